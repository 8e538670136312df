"""The findings in brief: whether the forms hold, and how good they are proven to be."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import isclose

from sphinx_testform.common.messages import format_count
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.totals import count_max_points
from sphinx_testform.forms.form import Form, Outcome
from sphinx_testform.report.chapters.reliability import explain_missing_reliability
from sphinx_testform.report.chapters.terms import tabulate_terms
from sphinx_testform.report.elements import (
    DataTable,
    Element,
    Prose,
    TableColumn,
    Title,
    make_number_columns,
)
from sphinx_testform.report.many_forms import pick_first_versions, summarize_rows
from sphinx_testform.report.measures import Difficulty, list_items, list_scored_items
from sphinx_testform.report.wording import (
    NOTHING,
    describe_clause,
    describe_kind,
    format_fixed,
    format_number,
    name_forms,
)
from sphinx_testform.spec import goals
from sphinx_testform.verifier import Check, Verdict

# A lock holds values rounded, so a smaller difference is no change.
_PRECISION = 1e-5
# A value that is above `good_enough` by no more than this counts as within it.
_GOOD_ENOUGH_SLACK = _PRECISION / 10


def make_title(edition: Edition, forms: Sequence[Form]) -> Title:
    """The title of the report on these forms."""
    delivery = "On paper" if edition.spec.on_paper else "On computer"
    return Title(edition.title, f"Review report · {name_forms(forms)} · {delivery}")


def summarize(
    edition: Edition, forms: Sequence[Form], verdict: Verdict, checks: Sequence[Check]
) -> Iterator[Element]:
    """The first chapter. `checks` are those of the verdict that bear on these forms."""
    outcomes = _find_standing_outcomes(edition, verdict)
    first_versions = pick_first_versions(forms)
    if original := edition.spec.same_as:
        yield Prose(
            f"This test is a twin of {original}, whose report has the rules and goals that chose "
            "the items and their order. Values here are from the twin's own bank and pages."
        )
    yield Prose(_describe_status(edition, outcomes))
    yield Prose(f"{_describe_compliance(verdict, checks)} {_describe_bank(edition)}")
    for violation in verdict.violations:
        yield Prose(f"Fault: {violation}.")
    if verdict.values:
        yield _tabulate_goals(edition, first_versions, verdict.values, outcomes)
        yield from tabulate_terms(edition, first_versions)
    yield _tabulate_forms(edition, first_versions)
    yield from explain_missing_reliability(edition, first_versions)


def _is_same_value(first: float, second: float) -> bool:
    """Whether two values of a goal agree to the precision of a lock."""
    return isclose(first, second, rel_tol=_PRECISION, abs_tol=_PRECISION)


def _find_standing_outcomes(edition: Edition, verdict: Verdict) -> Sequence[Outcome] | None:
    """What the solver recorded, unless a later edit has moved a goal and so voided its proof."""
    recorded = edition.assembly.objectives
    if [outcome.goal for outcome in recorded] != [goal.goal for goal in edition.spec.goals]:
        return None
    for outcome, value in zip(recorded, verdict.values, strict=False):
        if not _is_same_value(outcome.value, value):
            return None
    return recorded


def _describe_status(edition: Edition, outcomes: Sequence[Outcome] | None) -> str:
    """Sentences on how good the forms are proven to be. Void `outcomes` are None."""
    status = edition.assembly.status
    if outcomes is None:
        return (
            f"Status: {status} when assembled. The bank or the specification has changed since, "
            "so the values below are today's, and no bound is proven for them."
        )
    if not outcomes and edition.spec.same_as:
        return f"Status: {status}, as for {edition.spec.same_as}."
    if not outcomes:
        return (
            f"Status: {status}. The specification sets no goal, so any form that meets it serves."
        )
    if status == "feasible":
        return "Status: feasible. The result is not proven to be the best possible."
    claim = "each goal is proven to be at its best"
    if any(hasattr(goal, "good_enough") for goal in edition.spec.goals):
        claim += ", or is as near its target as the specification asks"
    return f"Status: optimal. For the bank as it stood at assembly, {claim}."


def _describe_compliance(verdict: Verdict, checks: Sequence[Check]) -> str:
    """A sentence on whether the rules are met."""
    if verdict.violations:
        return "The specification is not met."
    missed_rules = {id(check.rule) for check in checks if check.miss}
    if missed_rules:
        verb = "is" if len(missed_rules) == 1 else "are"
        return (
            f"Every hard rule is met; {format_count(len(missed_rules), 'soft rule')} {verb} missed."
        )
    return "Every rule is met." if checks else "No rules apply."


def _describe_bank(edition: Edition) -> str:
    """A sentence on the size of the bank, and on how much of it could not be used."""
    left_out_count = len(edition.problem.left_out.keys() & edition.bank.items.keys())
    return (
        f"The bank holds {format_count(len(edition.bank.items), 'item')}, "
        f"of which {left_out_count or 'none'} had to be left out of selection."
    )


def _tabulate_goals(
    edition: Edition,
    first_versions: Sequence[Form],
    values: Sequence[float],
    outcomes: Sequence[Outcome] | None,
) -> DataTable:
    """A row for each goal, with the value that is reached and any bound that still stands."""
    rows = []
    for index, (goal, value) in enumerate(zip(edition.spec.goals, values, strict=True)):
        # A goal's targets are given with its terms, or in its curve's chapter.
        words = describe_clause(goal, omit=("good_enough", "target"))
        bound = outcomes[index].bound if outcomes else None
        bound_cell = NOTHING if bound is None else format_number(bound)
        rows.append(
            [words, format_number(value), bound_cell, _describe_finding(goal, value, bound)]
        )

    explanations = dict.fromkeys(map(_explain_goal, edition.spec.goals))
    notes = [explanation for explanation in explanations if explanation]
    notes.append("The bound is a value that no form which meets the rules can beat.")
    if len(rows) > 1:
        notes.append("Goals stand in order of priority; a bound takes the earlier ones as fixed.")
    if len(edition.assembly.base_forms) > len(first_versions):
        notes.append("Values are for all the test's forms together.")
    columns = [
        TableColumn("Goal"),
        *make_number_columns("Reached", "Bound"),
        TableColumn("Finding"),
    ]
    return DataTable("Goals", columns, rows, " ".join(notes))


def _explain_goal(goal: goals.Goal) -> str:
    """A sentence on what a goal's value is, if its schema has one for editors."""
    description = (type(goal).__doc__ or "").partition("\n")[0]
    if isinstance(goal, goals.FewestPagesGoal) and goal.of == "longest":
        description = "The item pages of the form that has the most."
    elif isinstance(goal, goals.MatchGoal) and any(term.is_parallel for term in goal.parts):
        description = "The largest difference between two parallel forms"
        if not all(term.is_parallel for term in goal.parts):
            description += ", or between a form and its target"
        description += ", at any point."
    if not description:
        return ""
    return f"{describe_kind(goal.goal)}: {description[0].lower()}{description[1:]}"


def _describe_finding(goal: goals.Goal, value: float, bound: float | None) -> str:
    """How near a goal's value is proven to be to the best possible."""
    if bound is not None and _is_same_value(value, bound):
        return "The best possible"
    good_enough = getattr(goal, "good_enough", None)
    if good_enough is not None and value <= good_enough + _GOOD_ENOUGH_SLACK:
        return f"Within the {format_number(good_enough)} asked for"
    if bound is None:
        return "No bound is proven"
    return f"At most {format_number(abs(value - bound))} from the best possible"


def _tabulate_forms(edition: Edition, forms: Sequence[Form]) -> DataTable:
    """A row for each form, with its counts and its mean difficulty. Many forms are summed up."""
    scored_by_form = [list_scored_items(edition, form.ids) for form in forms]
    columns = _count_contents(edition, forms)
    formatters: list[Callable[[float], str]] = [format_number for _ in columns]
    notes = []
    if difficulty := Difficulty.choose(edition):
        columns[f"Mean {difficulty.name}"] = [difficulty.average(items) for items in scored_by_form]
        formatters.append(format_fixed)
        if any(len(difficulty.read_known(items)) < len(items) for items in scored_by_form):
            notes.append(f"The mean is over the items that have a {difficulty.name}.")
    if edition.spec.unscored is not None:
        notes.append("Unscored items count for neither points nor difficulty.")
    if edition.spec.bonus is not None:
        notes.append("Bonus items are in neither the points nor the difficulty.")

    values_by_form = {}
    for index, form in enumerate(forms):
        values_by_form[form.name] = [column[index] for column in columns.values()]
    rows = []
    for name, values in summarize_rows(values_by_form).items():
        cells = [formatter(value) for formatter, value in zip(formatters, values, strict=True)]
        rows.append([name, *cells])
    headers = [TableColumn("Form"), *make_number_columns(*columns)]
    return DataTable("Forms", headers, rows, " ".join(notes))


def _count_contents(edition: Edition, forms: Sequence[Form]) -> dict[str, Sequence[float]]:
    """Each count that matters for this test, by its title, with a value for each form."""
    columns: dict[str, Sequence[float]] = {"Items": [len(form.items) for form in forms]}
    if edition.spec.unscored is not None:
        columns["Unscored"] = [
            sum(not question.scored for question in edition.questions(form)) for form in forms
        ]
    if edition.spec.bonus is not None:
        columns["Bonus"] = [
            sum(question.is_bonus for question in edition.questions(form)) for form in forms
        ]
    if edition.spec.booklet.points:
        columns["Points"] = [count_max_points(edition.questions(form)) for form in forms]
    set_counts = [_count_item_sets(edition, form) for form in forms]
    if any(set_counts):
        columns["Item sets"] = set_counts
    if edition.spec.on_paper:
        columns["Item pages"] = [form.pages for form in forms]
    version_counts = Counter(form.base_name for form in edition.assembly.forms.values())
    if max(version_counts.values()) > 1:
        columns["Versions"] = [version_counts[form.base_name] for form in forms]
    return columns


def _count_item_sets(edition: Edition, form: Form) -> int:
    stimulus_ids = {item.stimulus for item in list_items(edition, form)}
    return len(stimulus_ids - {None})
