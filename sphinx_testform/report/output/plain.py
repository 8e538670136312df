"""The report in ordinary nodes, for builders that get tables and words only."""

from collections.abc import Iterator, Sequence

from docutils import nodes

from sphinx_testform.report.elements import (
    ChapterTitle,
    Chart,
    DataTable,
    Element,
    Prose,
    Title,
    cell_text,
)
from sphinx_testform.report.output.widths import column_shares


def plain_nodes(elements: Sequence[Element]) -> Iterator[nodes.Node]:
    for element in elements:
        match element:
            case Title(text, subtitle):
                yield nodes.rubric(text=text)
                yield nodes.paragraph(text=subtitle)
            case ChapterTitle(text):
                yield nodes.rubric(text=text)
            case Prose(text):
                yield nodes.paragraph(text=text)
            case DataTable():
                yield from _table(element)
            case Chart(values=DataTable() as values):
                yield from _table(values)


def _table(table: DataTable) -> Iterator[nodes.Node]:
    group = nodes.tgroup(cols=len(table.columns))
    group += [nodes.colspec(colwidth=max(1, int(70 * share))) for share in column_shares(table)]
    group += nodes.thead("", _row([column.title for column in table.columns]))
    group += nodes.tbody("", *(_row([cell_text(cell) for cell in row]) for row in table.rows))
    yield nodes.paragraph("", "", nodes.strong(text=table.caption))
    yield nodes.table("", group)
    if table.note:
        yield nodes.paragraph(text=table.note)


def _row(texts: Sequence[str]) -> nodes.row:
    return nodes.row("", *(nodes.entry("", nodes.paragraph(text=text)) for text in texts))
