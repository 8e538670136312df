"""The answer key as CSV, and what the printed key shares with it."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from sphinx_testform.common.values import shown
from sphinx_testform.edition.edition import Edition, Question
from sphinx_testform.forms.form import Form
from sphinx_testform.tables.csv_writer import csv_text

_Cell = Callable[[Question], str | int | None]


def key_csv(edition: Edition, form: Form, has_points: bool) -> str:
    """The first four columns are always there, and in this order."""
    columns: dict[str, _Cell] = {
        "position": lambda question: question.position,
        "id": lambda question: question.item.id,
        "key": whole_key,
        "page": lambda question: question.placement.page,
    }
    if edition.spec.sections:
        columns["section"] = lambda question: question.placement.section
        columns["number"] = lambda question: question.number
    if has_points:
        columns["points"] = lambda question: shown(question.scored_points)
    if edition.spec.unscored is not None:
        columns["scored"] = lambda question: "yes" if question.scored else "no"
    rows = ([cell(each) for cell in columns.values()] for each in edition.questions(form))
    return csv_text([list(columns), *rows])


def versions_csv(edition: Edition, form: Form) -> str:
    versions = versions_of(edition, form)
    columns: dict[str, _Cell] = {"position": attrgetter("position"), "key": whole_key}
    shared: dict[str, _Cell] = {"id": attrgetter("item.id")}
    if edition.spec.sections:
        columns["number"], shared["section"] = attrgetter("number"), attrgetter("placement.section")
    head = [*shared, *(f"{each.name} {column}" for each in versions for column in columns)]
    rows = (
        [cell(row[0]) for cell in shared.values()]
        + [cell(each) for each in row for cell in columns.values()]
        for row in across(edition, form, versions)
    )
    return csv_text([head, *rows])


def whole_key(question: Question) -> str:
    """With parts, as in `(a) B; (b) 100`."""
    keys = (f"({part.letter}) {part.key}" for part in question.parts if part.key)
    return "; ".join(keys) or question.key


def shows_points(edition: Edition) -> bool:
    """A `points` column alone does not ask for them: it may be the bank's own attribute."""
    spec = edition.spec
    items = (edition.bank.items[id_] for id_ in edition.assembly.item_ids)
    has_types = any(item.parts or item.declared_type for item in items)
    return spec.booklet.points or spec.unscored is not None or has_types


def versions_of(edition: Edition, form: Form) -> list[Form]:
    """The form that the spec lists, then its other versions."""
    return [each for each in edition.assembly.forms.values() if each.base_name == form.base_name]


def across(edition: Edition, form: Form, versions: Sequence[Form]) -> list[list[Question]]:
    """Each item of the form, as a question of each version."""
    by_id = [{q.item.id: q for q in edition.questions(version)} for version in versions]
    return [[questions[id_] for questions in by_id] for id_ in form.ids]
