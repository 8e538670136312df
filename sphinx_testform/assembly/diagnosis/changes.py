"""The ways in which each kind of rule can be loosened."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sphinx_testform.assembly.diagnosis.case import Case
from sphinx_testform.assembly.diagnosis.ladder import (
    LAST_RESORT,
    Change,
    Grid,
    Ladder,
    relative,
    round_step,
)
from sphinx_testform.assembly.diagnosis.reach import Reach
from sphinx_testform.bank.values import column_name, shown
from sphinx_testform.spec import rules
from sphinx_testform.spec.expression import Expression
from sphinx_testform.spec.fields import per_point, value_text

_NUMBER = r"(?<![\w.\"'])(?P<number>-?\d*\.?\d+)(?![\w.\"'])"
_THRESHOLDS = (
    re.compile(rf"(?P<column>[^\W\d]\w*)\s*(?P<sign>[<>])=?\s*{_NUMBER}"),
    re.compile(rf"{_NUMBER}\s*(?P<sign>[<>])=?\s*(?P<column>[^\W\d]\w*)"),
)


@dataclass(frozen=True)
class Editor:
    """Makes changes to one rule."""

    reach: Reach
    number: int

    @property
    def case(self) -> Case:
        return self.reach.case

    @property
    def rule(self) -> Any:
        return self.case.spec.rules[self.number]

    def edit(self, size: float, **fields: Any) -> Change:
        case = self.case.with_rule(self.number, **fields)
        old, new = (_typed(each.spec.rules[self.number], fields) for each in (self.case, case))
        rule = self.rule
        place = rule.label if rule.name or rule.line is None else f"line {rule.line}"
        return Change(
            self.number, f"{place}: change {old} to {new}", case, size, field=" ".join(fields)
        )

    def removal(self) -> Change:
        # Removing a usage or overlap rule would also take away its leave to share items.
        text = f"remove the rule {self.rule.label}"
        if self.rule.rule in ("usage", "overlap"):
            text = f"make the rule {self.rule.label} soft: add `weight: 1`"
        return Change(self.number, text, self.case.waiving(self.number), 2 * LAST_RESORT)

    def ladder(self, field: str, values: Sequence[Any], shifts: bool = False) -> Ladder:
        old = getattr(self.rule, field)
        return Ladder(values, lambda new: self.edit(relative(old, new), **{field: new}), shifts)

    def one_step(self, **fields: Any) -> Ladder:
        return Ladder([fields], lambda fields: self.edit(1, **fields))


def rule_ladders(reach: Reach, number: int) -> list[Ladder]:
    editor = Editor(reach, number)
    own = _LADDERS.get(editor.rule.rule, lambda *_: ())(editor, editor.rule)
    ladders = [*own, *_positions(editor, editor.rule), Ladder([0], lambda _: editor.removal())]
    return [ladder for ladder in ladders if len(ladder.values)]


def _typed(rule: rules.Rule, fields: dict[str, Any]) -> str:
    written = rule.model_dump(include=set(fields))
    if "," in written.get("positions", ""):
        written["positions"] = written["positions"].split(",")
    return " and ".join(f"`{name}: {value_text(written[name])}`" for name in fields)


def _counts(editor: Editor, rule: Any) -> Iterator[Ladder]:
    most = len(editor.case.spec.forms) if rule.rule == "usage" else editor.reach.places(rule)
    if rule.min:
        yield editor.ladder("min", range(min(rule.min - 1, most), -1, -1))
    if rule.max is not None:
        yield editor.ladder("max", range(rule.max + 1, most + 1))


def _totals(editor: Editor, rule: rules.TotalRule) -> Iterator[Ladder]:
    numbers = editor.reach.numbers(rule, rule.of)
    if not len(numbers):
        return
    least, most = numbers.min(), numbers.max()
    if rule.rule == "sum":
        least, most = (editor.reach.places(rule) * each for each in (min(least, 0), max(most, 0)))
    whole = rule.rule == "sum" and bool((numbers == numbers.round()).all())
    scale = abs(numbers).mean() * (editor.reach.places(rule) if rule.rule == "sum" else 1)
    step = 1 if whole else round_step(scale / 200)
    if rule.min is not None and rule.min > least:
        yield editor.ladder("min", Grid(rule.min, least, step))
    if rule.max is not None and rule.max < most:
        yield editor.ladder("max", Grid(rule.max, most, step))


def _curves(editor: Editor, rule: rules.CurveRule) -> Iterator[Ladder]:
    amounts = editor.reach.columns.curves(rule, rule.theta)
    tops = [editor.reach.total(rule, each)[1] for each in amounts]
    step = round_step(amounts.mean(axis=1).max() * editor.reach.places(rule) / 100)
    bands = [
        band for form in editor.case.spec.forms if rule.covers(form) for band in rule.bands(form)
    ]
    widest = max(*tops, *(abs(edge) for band in bands for edge in band if edge is not None))
    for field, sign in (("tolerance", 1), ("min", -1), ("max", 1)):
        if getattr(rule, field):
            yield _all_points(editor, field, sign, Grid(0, widest, step))
    for point, top in enumerate(tops if len(tops) > 1 or rule.target else ()):
        for field, end in (("min", 0), ("max", top)):
            yield from _one_point(editor, point, field, end, step)


def _all_points(editor: Editor, field: str, sign: int, amounts: Sequence[float]) -> Ladder:
    old = getattr(editor.rule, field)

    def moved(amount: float) -> Change:
        new = tuple(round(max(each + sign * amount, min(each, 0)), 9) for each in old)
        is_blunt = field != "tolerance" and len(editor.rule.theta) > 1
        return editor.edit(relative(max(old), max(new)) + LAST_RESORT * is_blunt, **{field: new})

    return Ladder(amounts, moved)


def _one_point(editor: Editor, point: int, side: str, end: float, step: float) -> Iterator[Ladder]:
    """Moves the target at one theta, or else that side of its band, towards `end`."""
    rule, field = editor.rule, "target" if editor.rule.target else side
    if not isinstance(getattr(rule, field), tuple):
        return
    old = per_point(getattr(rule, field), rule.theta, field)
    if (end > old[point]) != (side == "max"):
        return

    def with_point(numbers: Sequence[float], number: float) -> tuple[float, ...]:
        return (*numbers[:point], number, *numbers[point + 1 :])

    def moved(new: float) -> Change:
        return editor.edit(relative(old[point], new), **{field: with_point(old, new)})

    def stretched(new: float) -> Case:
        band = dict(zip(("min", "max"), zip(*rule.bands(""), strict=True), strict=True))
        band[side] = with_point(band[side], band[side][point] + new - old[point])
        return editor.case.with_rule(editor.number, target=None, tolerance=None, **band)

    values = Grid(old[point], end, step)
    yield Ladder(values, moved, True, stretched) if rule.target else Ladder(values, moved)


def _thresholds(editor: Editor, rule: Any) -> Iterator[Ladder]:
    """Moves a number in a condition, so that `require` lets in more and `exclude` bars fewer."""
    field = "that" if rule.rule == "require" else "where"
    condition = getattr(rule, field)
    for pattern, lower_lets_in in zip(_THRESHOLDS, "><", strict=True):
        for found in pattern.finditer(condition.text):
            if (column := column_name(found["column"])) in condition.as_numbers:
                downwards = (found["sign"] == lower_lets_in) == (field == "that")
                yield from _threshold(editor, field, found, column, downwards)


def _threshold(
    editor: Editor, field: str, found: re.Match[str], column: str, downwards: bool
) -> Iterator[Ladder]:
    old = float(found["number"])
    numbers = editor.reach.numbers(editor.rule.model_copy(update={"where": None}), column)
    if not len(numbers):
        return
    end = numbers.min() if downwards else numbers.max()

    def moved(new: float) -> Change:
        start, stop = found.span("number")
        text = found.string[:start] + shown(new) + found.string[stop:]
        return editor.edit(relative(old, new), **{field: Expression(text)})

    if (end < old) == downwards:
        whole = bool((numbers == numbers.round()).all())
        yield Ladder(Grid(old, end, 1 if whole else round_step(np.ptp(numbers) / 50)), moved)


def _run(editor: Editor, rule: rules.RunRule) -> Iterator[Ladder]:
    yield editor.ladder("max", range(rule.max + 1, editor.reach.places(rule)))


def _apart(editor: Editor, rule: rules.ApartRule) -> Iterator[Ladder]:
    if rule.distance:
        yield editor.ladder("distance", range(rule.distance - 1, 0 if rule.page else 1, -1))
    if rule.distance and rule.page:
        yield editor.one_step(page=False)


def _together(editor: Editor, rule: rules.TogetherRule) -> Iterator[Ladder]:
    if rule.within == "page":
        yield editor.one_step(within="spread")


def _anchors(editor: Editor, rule: rules.AnchorsRule) -> Iterator[Ladder]:
    spec = editor.case.spec
    shortest = min(spec.length_of(form) for form in spec.forms if rule.covers(form))
    most = min(shortest, int(editor.reach.columns.own_matches(rule).sum()))
    yield editor.ladder("count", range(min(rule.count - 1, most), 0, -1), shifts=True)
    yield editor.ladder("count", range(rule.count + 1, most + 1), shifts=True)
    if rule.same_position:
        yield editor.one_step(same_position=False)


def _positions(editor: Editor, rule: Any) -> Iterator[Ladder]:
    """More positions for a rule that wants items there, and fewer for one that restricts them."""
    old = sorted(getattr(rule, "positions", None) or ())
    if not old or rule.rule in ("sum", "mean", "information", "score"):
        return

    def moved(last: int) -> Change:
        new = frozenset([*(each for each in old if each <= last), *range(old[-1] + 1, last + 1)])
        return editor.edit(relative(len(old), len(new)), positions=new)

    spec = editor.case.spec
    if rule.rule == "include" or getattr(rule, "min", None):
        longest = max(spec.length_of(form) for form in spec.forms if rule.covers(form))
        yield Ladder(range(old[-1] + 1, longest + 1), moved, shifts=rule.rule != "include")
    else:
        yield Ladder(old[-2::-1], moved)


_LADDERS: dict[str, Callable[[Editor, Any], Iterator[Ladder]]] = {
    "count": _counts,
    "usage": _counts,
    "overlap": _counts,
    "sum": _totals,
    "mean": _totals,
    "information": _curves,
    "score": _curves,
    "require": _thresholds,
    "exclude": _thresholds,
    "run": _run,
    "apart": _apart,
    "together": _together,
    "anchors": _anchors,
}
