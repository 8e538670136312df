"""The report in ordinary nodes, for builders that get tables and words only."""

from collections.abc import Iterator, Sequence

from docutils import nodes

from sphinx_testform.report.elements import (
    Cell,
    ChapterTitle,
    Chart,
    DataTable,
    Element,
    Prose,
    Title,
    cell_text,
)
from sphinx_testform.report.output.widths import share_out_width

# The characters in a line, which a table's columns share.
_LINE_CHARACTERS = 70


def render_plain(elements: Sequence[Element]) -> Iterator[nodes.Node]:
    """The nodes for these elements. A chart gives only its table of values, if it has one."""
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
                yield from _render_table(element)
            case Chart(values=DataTable() as values):
                yield from _render_table(values)


def _render_table(table: DataTable) -> Iterator[nodes.Node]:
    """The nodes for a table's caption, the table itself and any note."""
    group = nodes.tgroup(cols=len(table.columns))
    for share in share_out_width(table):
        group += nodes.colspec(colwidth=max(1, int(_LINE_CHARACTERS * share)))
    group += nodes.thead("", _render_row([column.title for column in table.columns]))
    group += nodes.tbody("", *map(_render_row, table.rows))
    yield nodes.paragraph("", "", nodes.strong(text=table.caption))
    yield nodes.table("", group)
    if table.note:
        yield nodes.paragraph(text=table.note)


def _render_row(cells: Sequence[Cell]) -> nodes.row:
    entries = [nodes.entry("", nodes.paragraph(text=cell_text(cell))) for cell in cells]
    return nodes.row("", *entries)
