"""The findings in brief: whether the forms hold, and how good they are proven to be."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose
from operator import call

from sphinx_testform.common.messages import counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form, Outcome
from sphinx_testform.report import wording
from sphinx_testform.report.chapters.terms import terms_table
from sphinx_testform.report.elements import (
    DataTable,
    Element,
    Prose,
    TableColumn,
    Title,
    number_columns,
)
from sphinx_testform.report.many_forms import extremes
from sphinx_testform.report.measures import Difficulty, items_of, scored_items
from sphinx_testform.report.wording import NOTHING, fixed, number
from sphinx_testform.spec import goals
from sphinx_testform.verifier import Check, Verdict

# A lock holds values rounded, so a smaller difference is no change.
_PRECISION = 1e-5


def title(edition: Edition, forms: Sequence[Form]) -> Title:
    delivery = "On paper" if edition.spec.on_paper else "On computer"
    return Title(edition.title, f"Review report · {wording.form_names(forms)} · {delivery}")


def summary(
    edition: Edition, forms: Sequence[Form], verdict: Verdict, checks: Sequence[Check]
) -> Iterator[Element]:
    outcomes = _standing_outcomes(edition, verdict)
    if original := edition.spec.same_as:
        yield Prose(
            f"This test is a twin of {original}, whose report has the rules and goals that chose "
            "the items and their order. Values here are from the twin's own bank and pages."
        )
    yield Prose(_status(edition, outcomes))
    yield Prose(f"{_compliance(verdict, checks)} {_source(edition)}")
    yield from (Prose(f"Fault: {violation}.") for violation in verdict.violations)
    if verdict.values:
        yield _goals_table(edition, forms, verdict.values, outcomes)
        yield from terms_table(edition, wording.distinct_forms(forms))
    yield _forms_table(edition, wording.distinct_forms(forms))


def _same(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=_PRECISION, abs_tol=_PRECISION)


def _standing_outcomes(edition: Edition, verdict: Verdict) -> Sequence[Outcome] | None:
    """What the solver recorded, unless a later edit has moved a goal and so voided its proof."""
    recorded = edition.assembly.objectives
    if [outcome.goal for outcome in recorded] != [goal.goal for goal in edition.spec.goals]:
        return None
    return recorded if all(map(_same, (each.value for each in recorded), verdict.values)) else None


def _status(edition: Edition, outcomes: Sequence[Outcome] | None) -> str:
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
    accepted = any(hasattr(goal, "good_enough") for goal in edition.spec.goals)
    return (
        "Status: optimal. For the bank as it stood at assembly, each goal is proven to be at its "
        f"best{', or is as near its target as the specification asks' if accepted else ''}."
    )


def _compliance(verdict: Verdict, checks: Sequence[Check]) -> str:
    if verdict.violations:
        return "The specification is not met."
    missed = {id(check.rule) for check in checks if check.miss}
    if missed:
        verb = "is" if len(missed) == 1 else "are"
        return f"Every hard rule is met; {counted(len(missed), 'soft rule')} {verb} missed."
    return "Every rule is met." if checks else "No rules apply."


def _source(edition: Edition) -> str:
    left_out = len(edition.problem.left_out.keys() & edition.bank.items.keys())
    return (
        f"The bank holds {counted(len(edition.bank.items), 'item')}, "
        f"of which {left_out or 'none'} had to be left out of selection."
    )


def _goals_table(
    edition: Edition,
    forms: Sequence[Form],
    values: Sequence[float],
    outcomes: Sequence[Outcome] | None,
) -> DataTable:
    rows = []
    for index, (goal, value) in enumerate(zip(edition.spec.goals, values, strict=True)):
        bound = outcomes[index].bound if outcomes else None
        shown = NOTHING if bound is None else number(bound)
        rows.append([_goal_words(goal), number(value), shown, _finding(goal, value, bound)])
    notes = list(filter(None, dict.fromkeys(map(_meaning, edition.spec.goals))))
    notes += ["The bound is a value that no form which meets the rules can beat."]
    if len(rows) > 1:
        notes.append("Goals stand in order of priority; a bound takes the earlier ones as fixed.")
    if len(edition.assembly.base_forms) > len(wording.distinct_forms(forms)):
        notes.append("Values are for all the test's forms together.")
    columns = [TableColumn("Goal"), *number_columns("Reached", "Bound"), TableColumn("Finding")]
    return DataTable("Goals", columns, rows, " ".join(notes))


def _goal_words(goal: goals.Goal) -> str:
    """Its targets are with its terms, or in its curve's chapter."""
    return wording.clause_words(goal, leaving=("good_enough", "target"))


def _meaning(goal: goals.Goal) -> str:
    """What the goal's value is, as its schema tells editors."""
    description = (type(goal).__doc__ or "").partition("\n")[0]
    kind = goal.goal.replace("_", " ").capitalize()
    return description and f"{kind}: {description[0].lower()}{description[1:]}"


def _finding(goal: goals.Goal, value: float, bound: float | None) -> str:
    if bound is not None and _same(value, bound):
        return "The best possible"
    good_enough = getattr(goal, "good_enough", None)
    if good_enough is not None and value <= good_enough + _PRECISION / 10:
        return f"Within the {number(good_enough)} asked for"
    if bound is None:
        return "No bound is proven"
    return f"At most {number(abs(value - bound))} from the best possible"


def _forms_table(edition: Edition, forms: Sequence[Form]) -> DataTable:
    items = [items_of(edition, form) for form in forms]
    columns: dict[str, Sequence[float]] = {"Items": [len(each) for each in items]}
    scored = [scored_items(edition, form.ids) for form in forms]
    if edition.spec.unscored is not None:
        columns["Unscored"] = [len(a) - len(b) for a, b in zip(items, scored, strict=True)]
    if edition.spec.booklet.points:
        columns["Points"] = [sum(item.points for item in each) for each in scored]
    sets = [len({item.stimulus for item in each} - {None}) for each in items]
    if any(sets):
        columns["Item sets"] = sets
    if edition.spec.on_paper:
        columns["Item pages"] = [form.pages for form in forms]
    versions = Counter(form.base_name for form in edition.assembly.forms.values())
    if max(versions.values()) > 1:
        columns["Versions"] = [versions[form.base_name] for form in forms]
    formats = [number] * len(columns)
    note = ""
    if difficulty := Difficulty.of(edition):
        columns[f"Mean {difficulty.name}"] = [difficulty.mean(each) for each in scored]
        formats.append(fixed)
        if any(len(difficulty.values(each)) < len(each) for each in scored):
            note = f"The mean is over the items that have a {difficulty.name}. "
    if edition.spec.unscored is not None:
        note += "Unscored items count for neither points nor difficulty."
    values = {form.name: [each[i] for each in columns.values()] for i, form in enumerate(forms)}
    rows = [[name, *map(call, formats, row)] for name, row in extremes(values).items()]
    return DataTable("Forms", [TableColumn("Form"), *number_columns(*columns)], rows, note.strip())
