"""Each rule's bounds against what the forms reach, from the verifier's checks alone."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from sphinx_testform.common.messages import listing
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.report import wording
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Element,
    Strong,
    TableColumn,
    number_columns,
)
from sphinx_testform.report.wording import number
from sphinx_testform.spec.rules import BaseRule
from sphinx_testform.verifier import Check

_MOST_FORM_COLUMNS = 4
_MOST_ROWS_OF_A_RULE = 15


def checks_on(checks: Sequence[Check], forms: Sequence[Form]) -> list[Check]:
    """A version answers for its own checks, and for what its form shares with the others."""
    names, bases = {form.name for form in forms}, {form.base_name for form in forms}
    return [c for c in checks if (bases if len(c.forms) > 1 else names).intersection(c.forms)]


def rules(edition: Edition, forms: Sequence[Form], checks: Sequence[Check]) -> Iterator[Element]:
    by_rule: dict[int, list[Check]] = {}
    for check in checks:
        by_rule.setdefault(id(check.rule), []).append(check)
    by_form = len(forms) <= _MOST_FORM_COLUMNS
    titles = ["Lowest", "Highest"]
    if by_form:
        titles = ["Reached"] if len(forms) == 1 else [form.name for form in forms]
    rows: list[list[Cell]] = []
    for rule in edition.spec.rules:
        for index, (measure, group) in enumerate(_measures(by_rule.get(id(rule), []))):
            values = [check.reached for check in group]
            extremes = [wording.reached(min(values)), wording.reached(max(values))]
            rows.append(
                [
                    "" if index else _words(rule),
                    measure,
                    wording.bounds(group[0].min, group[0].max),
                    *([_reached(group, form) for form in forms] if by_form else extremes),
                    _finding(group, len(forms) > 1),
                ]
            )
    if rows:
        columns = [*map(TableColumn, ("Rule", "Measure", "Asked")), *number_columns(*titles)]
        note = "" if by_form else f"Lowest and highest are over the {len(forms)} forms."
        caption = "Bounds against what was reached"
        yield DataTable(caption, [*columns, TableColumn("Finding")], rows, note)


def _measures(checks: Sequence[Check]) -> list[tuple[str, list[Check]]]:
    """The rows of one rule: what each measures, and its checks on all the forms."""
    subjects = {check.subject for check in checks}
    each = getattr(checks[0].rule, "each", None) if checks else None
    # Pages and stimuli differ from form to form, so their rows would not line up.
    is_pooled = each in ("page", "stimulus") or (each and len(subjects) > _MOST_ROWS_OF_A_RULE)
    scopes = list(dict.fromkeys(check.sections for check in checks))
    if each:
        checks = sorted(checks, key=lambda c: (scopes.index(c.sections), _natural(c.subject)))
    groups: dict[tuple[str, float | None, float | None], list[Check]] = {}
    for check in checks:
        measure = _pooled(check.subject, each or "") if is_pooled else check.subject
        place = f"section {listing(check.sections)}: " if len(scopes) > 1 else ""
        groups.setdefault((place + _typeset(measure), check.min, check.max), []).append(check)
    if len(groups) == len({measure for measure, _, _ in groups}):
        return [(measure, group) for (measure, _, _), group in groups.items()]
    return [(f"{measure}, on {_names(group)}", group) for (measure, _, _), group in groups.items()]


def _natural(text: str) -> list[str | float]:
    """So that 2 comes before 10."""
    pieces = re.split(r"((?<!\w)-?[0-9]+(?:\.[0-9]+)?|[0-9]+)", text.casefold())
    return [float(piece) if index % 2 else piece for index, piece in enumerate(pieces)]


def _pooled(subject: str, column: str) -> str:
    """`items on page 3` becomes `items on each page`."""
    return " ".join([*takewhile(column.__ne__, subject.split()), "each", column])


def _typeset(subject: str) -> str:
    at_theta = re.sub(
        r"\btheta (\S+)$", lambda found: "θ\xa0=\xa0" + found[1].replace("-", "−"), subject
    )
    return wording.shortened(at_theta)


def _names(checks: Sequence[Check]) -> str:
    return listing(dict.fromkeys(name for check in checks for name in check.forms), 10)


def _words(rule: BaseRule) -> str:
    words = wording.clause_words(rule, leaving=("min", "max", "theta", "target", "tolerance"))
    return words + (f" (soft, weight {number(rule.weight)})" if rule.weight else "")


def _reached(checks: Sequence[Check], form: Form) -> str:
    return wording.span((check.reached for check in checks_on(checks, [form])), wording.reached)


def _finding(checks: Sequence[Check], name_forms: bool) -> Cell:
    missed = [check for check in checks if check.miss]
    if not missed:
        return "Met"
    misses = [check.miss / check.miss_factor for check in missed]
    words = "Missed" if missed[0].rule.is_soft else "Broken"
    words += f" by {'up to ' if min(misses) < max(misses) else ''}{number(max(misses))}"
    return Strong(f"{words} on {_names(missed)}" if name_forms else words)
