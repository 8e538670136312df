"""The answer key, as a PDF and as CSV, with the table across a form's versions."""

from collections.abc import Iterator, Sequence

from sphinx_testform.bank.model import OPTION_LETTERS
from sphinx_testform.bank.spreadsheet import csv_text
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, ContentError
from sphinx_testform.content.parsing import rationale_content
from sphinx_testform.content.walk import images
from sphinx_testform.edition import Edition, Question
from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form
from sphinx_testform.paper.blocks import BlockWriter
from sphinx_testform.paper.booklet import page_label, pdf_title
from sphinx_testform.paper.characters import check_direction
from sphinx_testform.paper.document import Document
from sphinx_testform.paper.latex import KEEP, SMALL_GAP, blocks_latex, command, escape
from sphinx_testform.paper.runner import LatexRunner

_ROWS_IN_A_TABLE = 25
_VERSIONS_IN_A_TABLE = 6
_LONGEST_KEY_IN_A_TABLE = 10


def key_csv(edition: Edition, form: Form) -> str:
    rows = ((q.number, q.item.id, q.key, q.placement.page) for q in edition.questions(form))
    return csv_text([("position", "id", "key", "page"), *rows])


def versions_of(edition: Edition, form: Form) -> list[Form]:
    """The form that the spec lists, then its other versions."""
    names = [form.base_name, *edition.spec.version_names(form.base_name)]
    return [edition.assembly.forms[name] for name in names if name in edition.assembly.forms]


def versions_csv(edition: Edition, form: Form) -> str:
    versions = versions_of(edition, form)
    head = [f"{each.name} {column}" for each in versions for column in ("position", "key")]
    rows = (
        [across[0].item.id, *(cell for q in across for cell in (q.number, q.key))]
        for across in _across(edition, form, versions)
    )
    return csv_text([["id", *head], *rows])


def key_document(
    runner: LatexRunner, edition: Edition, form: Form, writer: BlockWriter
) -> Document:
    questions = edition.questions(form)
    label = writer.word("form", form=form.name)
    notes = {q.number: note for q in questions if (note := _note(edition, q))}
    body = [
        command("running", escape(edition.title), label),
        command("foot", page_label(writer, r"\thepage{}"), writer.word("confidential")),
        command("top", f"{writer.word('answer_key')} · {label}"),
        *_key_tables(questions, writer),
        *_version_tables(edition, form, writer),
        command("section", writer.word("rationales")) if notes else "",
    ]
    for number, note in notes.items():
        text = _rationale(questions[number - 1], note, writer)
        body += [command("about", number), command("rationale", number, text)]
    return Document(
        file=f"{edition.file_stem(form)}-key.pdf",
        source=runner.document("".join(body) + command("about", 0), title=pdf_title(edition, form)),
        subjects={q.number: f"the key or rationale of item {q.item.id}" for q in questions},
        images=tuple(image for note in notes.values() for image in images(note)),
    )


def _short_key(question: Question) -> str:
    return question.key if len(question.key) <= _LONGEST_KEY_IN_A_TABLE else ""


def _note(edition: Edition, question: Question) -> Blocks:
    """A key too long for the table, and the rationale."""
    item = question.item
    try:
        note = rationale_content(edition.bank, item)
        if question.key and not _short_key(question):
            note = (nodes.Paragraph((nodes.Text(" ".join(question.key.split())),)), *note)
        check_direction(item.key + item.rationale)
    except ContentError as error:
        raise InputError(f"{item.source}: item {item.id}: {error}") from None
    return note


def _rationale(question: Question, note: Blocks, writer: BlockWriter) -> str:
    key = _short_key(question)
    lead = f"{writer.word('key')}: {escape(key)}\\quad " if key else ""
    text = command("heading", rf"\sffamily {lead}\textmd{{{escape(question.item.id)}}}")
    text += SMALL_GAP + blocks_latex(note)
    if question.option_order != sorted(question.option_order):
        # A rationale that names an option uses the bank's letter for it.
        pairs = zip(question.placement.options or "", OPTION_LETTERS, strict=False)
        moves = ", ".join(f"{bank}→{printed}" for bank, printed in sorted(pairs))
        text += KEEP + SMALL_GAP + command("hint", writer.word("shuffled", letters=moves))
    return text


def _key_cell(question: Question, writer: BlockWriter) -> str:
    return _short_key(question) or (writer.words["see_below"] if question.key else "–")


def _key_tables(questions: Sequence[Question], writer: BlockWriter) -> Iterator[str]:
    head = [writer.words[name] for name in ("question", "key", "page", "item")]
    rows = [
        [str(q.number), _key_cell(q, writer), str(q.placement.page), q.item.id] for q in questions
    ]
    if len(rows) < 10:
        yield from _tables(head, rows)
        return
    for start in range(0, len(rows), 2 * _ROWS_IN_A_TABLE):
        both = rows[start : start + 2 * _ROWS_IN_A_TABLE]
        middle = (len(both) + 1) // 2
        halves = (both[:middle], both[middle:])
        yield command("pair", *(_table(head, half) if half else "" for half in halves))


def _version_tables(edition: Edition, form: Form, writer: BlockWriter) -> Iterator[str]:
    versions = versions_of(edition, form)
    if len(versions) == 1:
        return
    yield command("section", writer.word("across_versions"))
    for start in range(0, len(versions), _VERSIONS_IN_A_TABLE):
        some = versions[start : start + _VERSIONS_IN_A_TABLE]
        rows = [
            [across[0].item.id, *(f"{q.number}: {_key_cell(q, writer)}" for q in across)]
            for across in _across(edition, form, some)
        ]
        yield from _tables([writer.words["item"], *(each.name for each in some)], rows)


def _across(edition: Edition, form: Form, versions: Sequence[Form]) -> list[list[Question]]:
    """Each item of the form, as a question of each version."""
    by_id = [{q.item.id: q for q in edition.questions(version)} for version in versions]
    return [[questions[id_] for questions in by_id] for id_ in form.ids]


def _tables(head: list[str], rows: list[list[str]]) -> Iterator[str]:
    for start in range(0, len(rows), _ROWS_IN_A_TABLE):
        yield command("together", _table(head, rows[start : start + _ROWS_IN_A_TABLE]))


def _table(head: list[str], rows: list[list[str]]) -> str:
    first, *others = (tuple((nodes.Text(cell),) for cell in row) for row in (head, *rows))
    table = nodes.Table((first,), tuple(others), tuple("center" for _ in head))
    return rf"\sffamily{blocks_latex((table,))}"
