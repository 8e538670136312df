"""Each rule's bounds against what the forms reach, from the verifier's checks alone."""

import re
from collections.abc import Iterator, Sequence

from sphinx_testform.common.messages import join_names
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Element,
    Strong,
    TableColumn,
    make_number_columns,
)
from sphinx_testform.report.wording import (
    describe_clause,
    format_bounds,
    format_number,
    format_range,
    format_reached,
    shorten,
)
from sphinx_testform.spec.bounds import as_share
from sphinx_testform.spec.rules import BaseRule, CountRule, TotalRule
from sphinx_testform.verifier import Check

_MOST_FORM_COLUMNS = 4
_MOST_ROWS_OF_A_RULE = 15
_MOST_FORMS_NAMED = 10
# The fields of a rule that the columns Measure and Asked already give.
_TABULATED_FIELDS = ("min", "max", "theta", "target", "tolerance")
# A number in a text. It has a sign and decimals only if no word touches it: -1.5, but T-1.
_NUMBER = re.compile(r"((?<!\w)-?[0-9]+(?:\.[0-9]+)?|[0-9]+)")
# The points of a curve, and the columns that are named like them, with their symbols.
_THETA_SYMBOLS = {"theta": "θ", "stimulus.theta": "stimulus.θ"}

# The versions that each column of values covers, by its title.
_FormColumns = dict[str, list[Form]]


def select_checks(checks: Sequence[Check], forms: Sequence[Form]) -> list[Check]:
    """The checks that bear on any of these forms.

    A version answers for its own checks, and for what its form shares with the others.
    """
    names = {form.name for form in forms}
    base_names = {form.base_name for form in forms}
    selected = []
    for check in checks:
        is_across_forms = len(check.forms) > 1
        answering_names = base_names if is_across_forms else names
        if answering_names.intersection(check.forms):
            selected.append(check)
    return selected


def describe_rules(
    edition: Edition, forms: Sequence[Form], checks: Sequence[Check]
) -> Iterator[Element]:
    """The chapter that has a row for each thing that a rule measures, if there is any."""
    checks_by_rule: dict[int, list[Check]] = {}
    for check in checks:
        checks_by_rule.setdefault(id(check.rule), []).append(check)
    form_columns = _group_into_columns(forms)
    rows: list[list[Cell]] = []
    for rule in edition.spec.rules:
        rows += _make_rows(rule, checks_by_rule.get(id(rule), []), forms, form_columns)
    if not rows:
        return

    note = ""
    if not form_columns:
        value_titles = ["Lowest", "Highest"]
        note = f"Lowest and highest are over the {len(forms)} forms."
    elif len(forms) == 1:
        value_titles = ["Reached"]
    else:
        value_titles = list(form_columns)
        if len(form_columns) < len(forms):
            note = "A form's column covers all its versions."
    columns = [
        TableColumn("Rule"),
        TableColumn("Measure"),
        TableColumn("Asked"),
        *make_number_columns(*value_titles),
        TableColumn("Finding"),
    ]
    yield DataTable("Bounds against what was reached", columns, rows, note)


def _group_into_columns(forms: Sequence[Form]) -> _FormColumns:
    """A column for each version or, failing that, for each form. Too many forms get none."""
    if len(forms) <= _MOST_FORM_COLUMNS:
        return {form.name: [form] for form in forms}
    columns: _FormColumns = {}
    for form in forms:
        columns.setdefault(form.base_name, []).append(form)
    return columns if len(columns) <= _MOST_FORM_COLUMNS else {}


def _make_rows(
    rule: BaseRule, checks: Sequence[Check], forms: Sequence[Form], form_columns: _FormColumns
) -> Iterator[list[Cell]]:
    """The rows of one rule, of which only the first names it."""
    for index, (measure, row_checks) in enumerate(_group_by_measure(rule, checks)):
        yield [
            _describe_rule(rule) if index == 0 else "",
            measure,
            _describe_bounds(row_checks[0]),
            *_make_value_cells(row_checks, form_columns),
            _describe_finding(row_checks, with_form_names=len(forms) > 1),
        ]


def _group_by_measure(rule: BaseRule, checks: Sequence[Check]) -> list[tuple[str, list[Check]]]:
    """What each row of a rule measures, and its checks on all the forms."""
    scopes = list(dict.fromkeys(check.sections for check in checks))
    column = " and ".join(rule.each_columns) or getattr(rule, "each", None) or ""
    is_pooled = False
    if column:
        qualifiers = {check.qualifier for check in checks}
        # Pages and stimuli differ from form to form, so their rows would not line up.
        is_pooled = column in ("page", "stimulus") or len(qualifiers) > _MOST_ROWS_OF_A_RULE
        if isinstance(rule, CountRule) and rule.is_by_value:
            is_pooled = False  # Each value has its own bounds.
        checks = sorted(
            checks, key=lambda check: (scopes.index(check.sections), _make_sort_key(check))
        )

    groups: dict[tuple[str, object], list[Check]] = {}
    for check in checks:
        subject = _describe_pooled(check, column) if is_pooled else _typeset_subject(check)
        measure = shorten(subject)
        if len(scopes) > 1:
            measure = f"section {join_names(check.sections)}: {measure}"
        groups.setdefault((measure, check.written or (check.min, check.max)), []).append(check)

    # Forms with different bounds give one measure several rows, and then every row names its forms.
    measures = {measure for measure, _ in groups}
    needs_form_names = len(measures) < len(groups)
    rows = []
    for (measure, _), row_checks in groups.items():
        if needs_form_names:
            measure = f"{measure}, on {_list_form_names(row_checks)}"
        rows.append((measure, row_checks))
    return rows


def _make_sort_key(check: Check) -> list[str | float]:
    """The value of a check's group as its words and numbers in turn, which sorts 2 before 10."""
    value = check.qualifier.value if check.qualifier else ""
    pieces = _NUMBER.split(value.casefold())
    return [float(piece) if index % 2 else piece for index, piece in enumerate(pieces)]


def _describe_pooled(check: Check, column: str) -> str:
    """What a check measures for all of a column's values, such as `items on each page`."""
    if check.qualifier is None:
        return f"{check.quantity} each {column}"
    if isinstance(check.rule, TotalRule) and check.rule.of == column:
        return f"{check.rule.rule} of each {column}"
    return f"{check.quantity} {check.qualifier.preposition} each {column}"


def _typeset_subject(check: Check) -> str:
    """What a check measures, with `θ = −1` for `theta -1`."""
    if check.qualifier is None:
        return check.quantity
    preposition, name, value = check.qualifier
    is_one_word = len(value.split()) == 1
    if name not in _THETA_SYMBOLS or not is_one_word:
        return check.subject
    equation = "\N{NO-BREAK SPACE}".join([_THETA_SYMBOLS[name], "=", value.replace("-", "−")])
    return f"{check.quantity} {preposition} {equation}"


def _list_form_names(checks: Sequence[Check]) -> str:
    """The names of the forms that these checks are on, each given once."""
    names = dict.fromkeys(name for check in checks for name in check.forms)
    return join_names(names, _MOST_FORMS_NAMED)


def _describe_rule(rule: BaseRule) -> str:
    """A rule in words, with its weight if it is soft."""
    words = describe_clause(rule, omit=_TABULATED_FIELDS)
    if rule.weight:
        words += f" (soft, weight {format_number(rule.weight)})"
    return words


def _describe_bounds(check: Check) -> str:
    """A check's bounds in words, with any percentage as the spec gives it."""
    if check.written is None:
        return format_bounds(check.min, check.max)
    low, high = (
        f"{format_number(float(100 * as_share(bound)))}%" if isinstance(bound, str) else bound
        for bound in check.written
    )
    if low is None:
        return f"at most {high}"
    if high is None:
        return f"at least {low}"
    if isinstance(low, str) != isinstance(high, str):
        return f"at least {low}, at most {high}"  # "2 to 40%" would read as 2%.
    return f"exactly {low}" if low == high else f"{low} to {high}"


def _make_value_cells(checks: Sequence[Check], form_columns: _FormColumns) -> list[str]:
    """What each form reaches in one row or, with too many forms, the lowest and the highest."""
    if not form_columns:
        extremes = [pick(checks, key=lambda check: check.reached) for pick in (min, max)]
        return [format_reached(check.reached) + _format_out_of(check) for check in extremes]
    cells = []
    for versions in form_columns.values():
        form_checks = select_checks(checks, versions)
        text = format_range([check.reached for check in form_checks], format_reached)
        if form_checks:
            text += _format_out_of(form_checks[0])
        cells.append(text)
    return cells


def _format_out_of(check: Check) -> str:
    """What follows a count that a percentage bounds, such as ` of 20`. Other checks get nothing."""
    return f"\N{NO-BREAK SPACE}of\N{NO-BREAK SPACE}{check.out_of}" if check.written else ""


def _describe_finding(checks: Sequence[Check], *, with_form_names: bool) -> Cell:
    """Whether one row's bounds are met and, if not, by how much they are missed."""
    missed_checks = [check for check in checks if check.miss]
    if not missed_checks:
        return "Met"
    misses = [check.miss / check.miss_factor for check in missed_checks]
    amount = format_number(max(misses))
    if min(misses) < max(misses):
        amount = f"up to {amount}"
    verb = "Missed" if missed_checks[0].rule.is_soft else "Broken"
    words = f"{verb} by {amount}"
    if with_form_names:
        words += f" on {_list_form_names(missed_checks)}"
    return Strong(words)
