"""The bubble sheet that matches a booklet."""

import math
from collections.abc import Sequence

from sphinx_testform.bank.model import OPTION_LETTERS, Item
from sphinx_testform.edition import Edition
from sphinx_testform.forms import Form
from sphinx_testform.paper.blocks import BlockWriter
from sphinx_testform.paper.booklet import candidate_fields, page_label, pdf_title
from sphinx_testform.paper.document import Document
from sphinx_testform.paper.latex import command, escape
from sphinx_testform.paper.runner import LatexRunner

_ROWS_IN_A_GROUP = 5
_SHORTEST_COLUMN = 10
_USUAL_OPTIONS = 4


def answer_sheet(
    runner: LatexRunner, edition: Edition, form: Form, writer: BlockWriter
) -> Document:
    counts = _bubble_counts([question.item for question in edition.questions(form)])
    written = command("written", writer.word("in_booklet"))
    rows = [
        command("bubblerow", number, _bubbles(count) or written)
        for number, count in enumerate(counts, 1)
    ]
    # With groups of one height, the last column is never the longest.
    padded = rows + [command("bubblerow", "", "")] * _ROWS_IN_A_GROUP
    groups = "".join(
        command("bubblegroup", "".join(padded[start : start + _ROWS_IN_A_GROUP]))
        for start in range(0, len(rows), _ROWS_IN_A_GROUP)
    )
    label = writer.word("form", form=form.name)
    columns = math.ceil(len(rows) / _SHORTEST_COLUMN)
    body = [
        command("running", escape(edition.title), label),
        command("foot", page_label(writer, r"\thepage{}"), ""),
        command("top", f"{writer.word('answer_sheet')} · {label}"),
        candidate_fields(writer),
        command("directions", writer.word("fill_bubbles")),
        command("bubbles", max(*counts, _USUAL_OPTIONS), columns, groups),
    ]
    source = runner.document("".join(body), title=pdf_title(edition, form))
    return Document(f"{edition.file_stem(form)}-answer-sheet.pdf", source)


def _bubbles(count: int) -> str:
    return "".join(command("choice", letter) for letter in OPTION_LETTERS[:count])


def _bubble_counts(items: Sequence[Item]) -> list[int]:
    """Items with no text all get the same row, so that its length gives no key away."""
    lettered = {
        item.id: item.key
        for item in items
        if not item.has_text and item.key and set(item.key) <= set(OPTION_LETTERS)
    }
    last = max("".join(lettered.values()), default="A")
    shared = max(OPTION_LETTERS.index(last) + 1, _USUAL_OPTIONS)

    def count(item: Item) -> int:
        if item.has_text:
            return len(item.options)
        is_written = item.key or (item.parameters and item.parameters.steps)
        return shared if item.id in lettered or not is_written else 0

    return [count(item) for item in items]
