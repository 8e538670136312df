"""Each rule's bounds against what the forms reach."""

from collections.abc import Iterator, Sequence

from sphinx_testform.bank.values import sort_key
from sphinx_testform.edition import Edition
from sphinx_testform.errors import listing
from sphinx_testform.forms import Form
from sphinx_testform.report import wording
from sphinx_testform.report.parts import Cell, Column, Indented, Part, Strong, Table, number_columns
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
    "usage": "Uses of each {unit}{scope}",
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
    by_form = len(forms) <= _MOST_FORM_COLUMNS
    titles = ["Lowest", "Highest"]
    if by_form:
        titles = ["Reached"] if len(forms) == 1 else [form.name for form in forms]
    rows: list[list[Cell]] = []
    for rule in edition.spec.rules:
        parts = _parts(rule, by_rule.get(id(rule), []))
        if len(parts) > 1:
            rows.append([_words(rule, ""), *[""] * (len(titles) + 2)])
        for part, group in parts:
            values = [check.reached for check in group]
            extremes = [_value(min(values)), _value(max(values))]
            rows.append(
                [
                    Indented(part) if len(parts) > 1 else _words(rule, part),
                    wording.bounds(group[0].min, group[0].max),
                    *([_reached(group, form) for form in forms] if by_form else extremes),
                    _finding(group, len(forms) > 1),
                ]
            )
    if rows:
        columns = [Column("Rule"), Column("Asked"), *number_columns(*titles), Column("Finding")]
        note = "" if by_form else f"Lowest and highest are over the {len(forms)} forms."
        yield Table("Bounds against what was reached", columns, rows, note)


def _parts(rule: BaseRule, checks: Sequence[Check]) -> list[tuple[str, list[Check]]]:
    """The rows of one rule: what part of it each is, and its checks on all the forms."""
    each = getattr(rule, "each", None)
    subjects = {check.subject for check in checks}
    pooled = each in ("page", "stimulus") or (each and len(subjects) > _MOST_ROWS_OF_A_COUNT)
    groups: dict[tuple[str, float | None, float | None], list[Check]] = {}
    if each:  # So that 2 comes before 10.
        checks = sorted(checks, key=lambda check: sort_key(check.subject.partition(f" {each} ")[2]))
    for check in checks:
        if pooled or rule.rule == "usage":
            part = f"per {each}" if each else ""
        else:
            part = _part(check) if each or rule.curve or len(subjects) > 1 else ""
        groups.setdefault((part, check.min, check.max), []).append(check)
    if len(groups) == len({part for part, _, _ in groups}):
        return [(part, group) for (part, _, _), group in groups.items()]
    return [(f"{part}, on {_names(group)}", group) for (part, _, _), group in groups.items()]


def _names(checks: Sequence[Check]) -> str:
    return listing(dict.fromkeys(name for check in checks for name in check.forms), 10)


def _part(check: Check) -> str:
    if check.rule.curve:
        return "at θ = " + check.subject.rpartition(" ")[2].replace("-", "−")
    if value := check.subject.partition(" with ")[2]:
        return wording.shortened(f"with {value}")
    return check.subject


def _words(rule: BaseRule, part: str) -> str:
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
    words = ": ".join(filter(None, [rule.name, f"{words} {part}".strip()]))
    return words + (f" (soft, weight {number(rule.weight)})" if rule.weight else "")


def _reached(checks: Sequence[Check], form: Form) -> str:
    values = [check.reached for check in checks_on(checks, [form])]
    if not values:
        return NOTHING
    return " to ".join(dict.fromkeys([_value(min(values)), _value(max(values))]))


def _value(value: float) -> str:
    return number(value) if value == int(value) or abs(value) < 0.01 else wording.fixed(value, 3)


def _finding(checks: Sequence[Check], name_forms: bool) -> Cell:
    missed = [check for check in checks if check.miss]
    if not missed:
        return "Met"
    misses = [check.miss / check.miss_factor for check in missed]
    words = "Missed" if missed[0].rule.is_soft else "Broken"
    words += f" by {'up to ' if min(misses) < max(misses) else ''}{number(max(misses))}"
    return Strong(f"{words} on {_names(missed)}" if name_forms else words)
