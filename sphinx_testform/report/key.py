"""The answer key of each form, and a table across its versions."""

from collections.abc import Iterator, Sequence

from docutils import nodes

from sphinx_testform.bank.model import Item
from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import ContentError
from sphinx_testform.content.parsing import rationale_content
from sphinx_testform.edition import Edition, Question
from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Element,
    Rich,
    Strong,
    TableColumn,
    Title,
)
from sphinx_testform.report.output import rendered
from sphinx_testform.report.target import OutputTarget
from sphinx_testform.report.wording import NOTHING, distinct_forms, form_names


def key_nodes(edition: Edition, forms: Sequence[Form], target: OutputTarget) -> list[nodes.Node]:
    name = ["key", edition.name, *(form.name for form in forms)]
    return rendered(list(key_elements(edition, forms)), target, " ".join(name))


def key_elements(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    yield Title(edition.title, f"Answer key · {form_names(forms)}")
    for first in distinct_forms(forms):
        versions = [form for form in forms if form.base_name == first.base_name]
        yield from (_key_table(edition, form) for form in versions)
        if len(versions) > 1:
            yield from _across_versions(edition, versions).in_strips()


def _key_table(edition: Edition, form: Form) -> DataTable:
    questions = edition.questions(form)
    columns = [TableColumn("Position", "right"), TableColumn("Item"), TableColumn("Key")]
    rows: list[list[Cell]] = [[str(q.number), q.item.id, Strong(_key(q))] for q in questions]
    if form.pages:
        columns.append(TableColumn("Page", "right"))
        rows = [[*row, str(q.placement.page)] for row, q in zip(rows, questions, strict=True)]
    explained = [question for question in questions if question.item.rationale]
    if explained:
        columns.append(TableColumn("Rationale"))
        for row, question in zip(rows, questions, strict=True):
            row.append(_rationale(edition, question.item))
    return DataTable(f"Form {form.name}", columns, rows, _relettering(explained))


def _key(question: Question) -> str:
    return (", ".join(question.key) if question.item.options else question.key) or NOTHING


def _rationale(edition: Edition, item: Item) -> Cell:
    try:
        blocks = rationale_content(edition.bank, item)
        # Fails here, where the item is known, rather than when the table is written.
        to_html(blocks, lambda image: portable(image)[1])
    except ContentError as error:
        raise InputError(f"{item.source}: item {item.id}: {error}") from None
    return Rich(blocks) if blocks else ""


def _relettering(questions: Sequence[Question]) -> str:
    if all(question.option_order == sorted(question.option_order) for question in questions):
        return ""
    return (
        "Options are shuffled on this form, and each key is the letter as printed. "
        "A rationale that names an option by letter means the bank's order."
    )


def _across_versions(edition: Edition, versions: Sequence[Form]) -> DataTable:
    places = [
        {q.item.id: f"{q.number} {_brief_key(q)}" for q in edition.questions(form)}
        for form in versions
    ]
    return DataTable(
        f"Form {versions[0].base_name} across its versions",
        [TableColumn("Item"), *(TableColumn(form.name, "right") for form in versions)],
        [[id_, *(place[id_].strip() for place in places)] for id_ in versions[0].ids],
        "Each cell gives the item's position and its key as printed in that version.",
    )


def _brief_key(question: Question) -> str:
    """A written answer is the same in every version, and may be too long for a narrow column."""
    return question.key if question.item.options or len(question.key) == 1 else ""
