"""The answer key of each form, and a table across its versions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from docutils import nodes

from sphinx_testform.content.rationales import shown_rationale
from sphinx_testform.edition.edition import Edition, FormSection, Question, QuestionPart
from sphinx_testform.edition.score_table import conversion
from sphinx_testform.forms.form import Form, Placement
from sphinx_testform.items.item import OPTION_LETTERS, Answerable, Item
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Element,
    Rich,
    Strong,
    TableColumn,
    Title,
    cell_text,
    number_columns,
)
from sphinx_testform.report.many_forms import are_many
from sphinx_testform.report.output import rendered
from sphinx_testform.report.target import OutputTarget
from sphinx_testform.report.wording import NOTHING, form_names, number

_Columns = list[tuple[TableColumn, Callable[[Question], Cell]]]
_JOIN = "\N{NO-BREAK SPACE}"


def key_nodes(edition: Edition, forms: Sequence[Form], target: OutputTarget) -> list[nodes.Node]:
    name = ["key", edition.name, *(form.name for form in forms)]
    return rendered(list(key_elements(edition, forms)), target, " ".join(name))


def key_elements(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    yield Title(edition.title, f"Answer key · {form_names(forms)}")
    families: dict[str, list[Form]] = {}
    for form in forms:
        families.setdefault(form.base_name, []).append(form)
    if are_many(families):
        yield from (_keys_in_brief(edition, forms), _items_in_use(edition, forms))
    elif are_many(forms):
        yield from (table for first, *_ in families.values() for table in _tables(edition, first))
        yield _keys_in_brief(edition, forms)
    else:
        for versions in families.values():
            yield from (table for form in versions for table in _tables(edition, form))
            if len(versions) > 1:
                yield from _across_versions(edition, versions).in_strips()
    if not are_many(families):
        for first, *_ in families.values():
            yield from _conversion_table(edition, first)


def _conversion_table(edition: Edition, form: Form) -> Iterator[DataTable]:
    if converter := conversion(edition, form):
        rows = converter.rows()
        titles = ("Points", "Theta", "Scale")[: len(rows[0].cells)]
        note = "Each theta is where the form's expected score equals the points."
        if any(row.is_extreme for row in rows):
            note += " A score with a star has no such theta, and takes the lowest or the highest."
        caption = f"Form {form.base_name}: from points to theta"
        yield DataTable(caption, number_columns(*titles), [row.cells for row in rows], note)


def _tables(edition: Edition, form: Form) -> Iterator[DataTable]:
    """One for each section. The notes on the whole form follow the last."""
    questions, sections = edition.questions(form), edition.sections(form)
    first = "Question" if edition.spec.sections else "Position"
    columns: _Columns = [
        (TableColumn(first, "right"), lambda question: str(question.number)),
        (TableColumn("Item"), _item_id),
        (TableColumn("Key"), _key),
    ]
    notes = []
    if edition.spec.booklet.points:
        columns.append((TableColumn("Points", "right"), _points))
        notes.append(f"Points that count: {_total(questions)}.")
    if not all(question.scored for question in questions):
        notes.append("Unscored items earn no points. Nothing that a candidate gets marks them.")
    if form.pages:
        columns.append((TableColumn("Page", "right"), lambda q: str(q.placement.page)))
    if explained := [question for question in questions if question.item.rationale]:
        columns.append((TableColumn("Rationale"), lambda q: _rationale(edition, q.item)))
        notes += _relettering(explained)
    for each in sections:
        caption = [f"Form {form.name}"]
        if each.section:
            caption.append(each.section.heading or each.section.name)
            caption += [f"Points: {_total(each.questions)}"] * edition.spec.booklet.points
        note = " ".join(notes) if each is sections[-1] else ""
        yield _table(" · ".join(caption), columns, each.questions, note)


def _total(questions: Sequence[Question]) -> str:
    return number(sum(question.scored_points for question in questions))


def _table(caption: str, columns: _Columns, questions: Sequence[Question], note: str) -> DataTable:
    rows = [[cell(question) for _, cell in columns] for question in questions]
    return DataTable(caption, [column for column, _ in columns], rows, note)


def _item_id(question: Question) -> Cell:
    return question.item.id if question.scored else Strong(f"{question.item.id} (unscored)")


def _key(question: Question) -> Cell:
    def spelt(keyed: Question | QuestionPart) -> str:
        return (", ".join(keyed.key) if keyed.key_indexes else keyed.key) or NOTHING

    lines = [f"({part.letter}){_JOIN}{spelt(part)}" for part in question.parts]
    return Strong("\n".join(lines) or spelt(question))


def _points(question: Question) -> str:
    if not question.scored:
        return NOTHING
    shares = [part.points for part in question.item.parts]
    total = number(question.points)
    return f"{' + '.join(map(number, shares))} = {total}" if len(set(shares)) > 1 else total


def _keys_in_brief(edition: Edition, forms: Sequence[Form]) -> DataTable:
    def entry(question: Question) -> str:
        number = f"[{question.number}{'*' * (not question.scored)}]"
        return _JOIN.join(filter(None, [number, _brief_key(question, typed=True)]))

    def keys(each: FormSection) -> str:
        name = [f"{each.section.name}:"] if each.section else []
        return " ".join([*name, *map(entry, each.questions)])

    return DataTable(
        f"The keys of all {len(forms):,} forms",
        [TableColumn("Form"), TableColumn("Question and key")],
        [[Strong(form.name), "\n".join(map(keys, edition.sections(form)))] for form in forms],
        "A star marks an unscored item. " * (edition.spec.unscored is not None)
        + "Written answers are not given. The directive's :form: option shows any form in full.",
    )


def _items_in_use(edition: Edition, forms: Sequence[Form]) -> DataTable:
    by_id = {q.item.id: q for form in forms for q in edition.questions(form)}
    questions = [
        replace(by_id[id_], placement=Placement(id_), all_labels=OPTION_LETTERS)
        for id_ in sorted(by_id)
    ]
    columns: _Columns = [(TableColumn("Item"), _item_id), (TableColumn("Key"), _key)]
    if edition.spec.booklet.points:
        columns.append((TableColumn("Points", "right"), _points))
    if any(question.item.rationale for question in questions):
        columns.append((TableColumn("Rationale"), lambda q: _rationale(edition, q.item)))
    return _table("The items in use", columns, questions, "Keys are in the bank's letters here.")


def _rationale(edition: Edition, item: Item) -> Cell:
    blocks = shown_rationale(edition.bank, item)
    return Rich(blocks) if blocks else ""


def _relettering(questions: Sequence[Question]) -> Iterator[str]:
    is_shuffled = any(q.option_order != sorted(q.option_order) for q in questions)
    if is_shuffled or any(not OPTION_LETTERS.startswith(q.labels) for q in questions):
        yield (
            f"Options are {'shuffled' if is_shuffled else 'relabelled'} on this form, and each key "
            "is as printed. A rationale that names an option by letter means the bank's A, B, C."
        )


def _across_versions(edition: Edition, versions: Sequence[Form]) -> DataTable:
    places = [{q.item.id: _numbered_key(q) for q in edition.questions(form)} for form in versions]
    return DataTable(
        f"Form {versions[0].base_name} across its versions",
        [TableColumn("Item"), *(TableColumn(form.name, "right") for form in versions)],
        [
            [_in_section(question), *(place[question.item.id] for place in places)]
            for question in edition.questions(versions[0])
        ],
        "Each cell gives the item's number and its key as printed in that version.",
    )


def _in_section(question: Question) -> Cell:
    """An item is in the same section in every version."""
    id_ = _item_id(question)
    return f"{question.section.name}: {cell_text(id_)}" if question.section else id_


def _numbered_key(question: Question) -> str:
    key = _brief_key(question)
    return f"{question.number}{':' * key[:1].isdigit()} {key}".strip()


def _brief_key(question: Question, *, typed: bool = False) -> str:
    """A typed answer is the same in every version, and may be too long for a narrow column."""

    def brief(keyed: Question | QuestionPart, asked: Answerable) -> str:
        if keyed.key_indexes:
            return ("," * (not keyed.key.isalpha())).join(keyed.key)
        is_short = len(keyed.key) == 1 or (typed and asked.response_type != "written")
        return keyed.key if is_short else ""

    keys = [brief(part, part.part) for part in question.parts] or [brief(question, question.item)]
    return "; ".join(key or NOTHING for key in keys) if any(keys) else ""
