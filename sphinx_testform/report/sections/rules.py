"""Each rule's bounds against what the forms reach."""

from collections.abc import Iterator, Sequence

from sphinx_testform.edition import Edition
from sphinx_testform.errors import listing
from sphinx_testform.forms import Form
from sphinx_testform.report import wording
from sphinx_testform.report.parts import Cell, Column, Part, Strong, Table, number_columns
from sphinx_testform.report.wording import NOTHING, number
from sphinx_testform.spec.rules import BaseRule
from sphinx_testform.verifier import Check

_MOST_FORM_COLUMNS = 4
_MOST_ROWS_OF_A_COUNT = 15

# Each says what its rule's checks count. A kind that is not here is shown as the spec writes it.
_WORDS = {
    "count": "{Units}{scope}",
    "sum": "Sum of {of} over {units}{scope}",
    "mean": "Mean {of} of {units}{scope}",
    "require": "{Units}{scope} that fail {that}",
    "include": "Required {units}{scope} that are missing",
    "exclude": "Excluded {units}{scope}",
    "enemies": "Enemy {units}{scope}",
    "friends": "Friend {units}{scope} parted from the rest",
    "information": "Information of {units}{scope}",
    "score": "Expected score of {units}{scope}",
    "run": "{Units}{scope} beyond a run of {max} with the same {of}",
    "order": "{Units}{scope} out of order by {order}",
    "apart": "{Units}{scope} too close together",
    "together": "Sets{scope} that run over one {within}",
    "usage": "Uses of each of the {units}{scope}",
    "overlap": "{Units}{scope} shared by two forms",
    "anchors": "Anchor {units}{scope}",
}


def checks_on(checks: Sequence[Check], forms: Sequence[Form]) -> list[Check]:
    """A version answers for its own checks, and for what its form shares with the others."""
    names, bases = {form.name for form in forms}, {form.base_name for form in forms}
    return [c for c in checks if (bases if len(c.forms) > 1 else names).intersection(c.forms)]


def rules(edition: Edition, forms: Sequence[Form], checks: Sequence[Check]) -> Iterator[Part]:
    by_rule: dict[int, list[Check]] = {}
    for check in checks:
        by_rule.setdefault(id(check.rule), []).append(check)
    lines = [
        line
        for rule in edition.spec.rules
        if id(rule) in by_rule
        for line in _lines(rule, by_rule[id(rule)])
    ]
    if not lines:
        return
    by_form = len(forms) <= _MOST_FORM_COLUMNS
    if by_form:
        titles = ["Reached"] if len(forms) == 1 else [form.name for form in forms]
    else:
        titles = ["Lowest", "Highest"]
    rows: list[list[Cell]] = []
    for words, part, group in lines:
        values = [check.reached for check in group]
        extremes = [number(min(values)), number(max(values))]
        reached = [_reached(group, form) for form in forms] if by_form else extremes
        asked = wording.bounds(group[0].min, group[0].max)
        rows.append([words, part, asked, *reached, _finding(group, len(forms) > 1)])
    columns = [Column("Rule"), Column("For"), Column("Asked"), *number_columns(*titles)]
    columns.append(Column("Finding"))
    if not any(row[1] for row in rows):
        columns, rows = [columns[0], *columns[2:]], [[row[0], *row[2:]] for row in rows]
    note = "" if by_form else f"Lowest and highest are over the {len(forms)} forms."
    yield Table("Bounds against what was reached", columns, rows, note)


def _lines(rule: BaseRule, checks: Sequence[Check]) -> Iterator[tuple[str, str, list[Check]]]:
    """The rows of one rule: its words on the first, which part of it each is, and the checks."""
    each = getattr(rule, "each", None)
    subjects = {check.subject for check in checks}
    pooled = each in ("page", "stimulus") or (each and len(subjects) > _MOST_ROWS_OF_A_COUNT)
    groups: dict[tuple[str, float | None, float | None], list[Check]] = {}
    for check in checks:
        if pooled or rule.rule == "usage":
            part = f"each {each}" if each else ""
        else:
            part = _part(check) if each or rule.curve or len(subjects) > 1 else ""
        groups.setdefault((part, check.min, check.max), []).append(check)
    varies = len(groups) > len({part for part, _, _ in groups})
    for index, ((part, _, _), group) in enumerate(groups.items()):
        if varies:
            part += f", form {listing(dict.fromkeys(check.forms[0] for check in group))}"
        yield "" if index else _words(rule), part, group


def _part(check: Check) -> str:
    if check.rule.curve:
        return "θ = " + check.subject.rpartition(" ")[2].replace("-", "−")
    return wording.shortened(check.subject.partition(" with ")[2] or check.subject)


def _words(rule: BaseRule) -> str:
    units = "items" if rule.unit_counted == "item" else "stimuli"
    fields = {name: wording.shortened(str(value)) for name, value in rule}
    words = wording.shortened(rule.text)
    if rule.rule in _WORDS:
        words = _WORDS[rule.rule].format(
            **fields,
            units=units,
            Units=units.capitalize(),
            scope=wording.scope(rule),
            order=wording.sort_order(getattr(rule, "by", ())),
        )
        words = words.removesuffix(" of items").removesuffix(" over items")
    words = f"{rule.name}: {words}" if rule.name else words
    return words + (f" (soft, weight {number(rule.weight)})" if rule.weight else "")


def _reached(checks: Sequence[Check], form: Form) -> str:
    values = [check.reached for check in checks_on(checks, [form])]
    if not values:
        return NOTHING
    return " to ".join(dict.fromkeys([number(min(values)), number(max(values))]))


def _finding(checks: Sequence[Check], name_forms: bool) -> Cell:
    missed = [check for check in checks if check.miss]
    if not missed:
        return "Met"
    misses = [check.miss / check.miss_factor for check in missed]
    words = "Missed" if missed[0].rule.is_soft else "Broken"
    words += f" by {'up to ' if min(misses) < max(misses) else ''}{number(max(misses))}"
    names = dict.fromkeys(name for check in missed for name in check.forms)
    return Strong(f"{words} on {listing(names, 10)}" if name_forms else words)
