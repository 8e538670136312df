"""The structure of an HTML table: its rows, captions, header and alignment."""

from dataclasses import dataclass
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.exchange.text.html_elements import count_characters, refuse_loose_text
from sphinx_testform.exchange.text.html_styles import parse_classes, parse_css

Alignment = Literal["left", "center", "right"]


@dataclass(frozen=True)
class HtmlTable:
    """The elements of a table. Its rows are in the order in which they show, and none is empty."""

    captions: list[Element]
    rows: list[Element]

    @property
    def cells(self) -> list[Element]:
        """The cells of all the rows."""
        return [cell for row in self.rows for cell in row]

    @property
    def has_header_row(self) -> bool:
        """Whether the first row has a <th>, and is in <thead> or has no other text."""
        first_row = self.rows[0]
        if not any(get_tag_name(cell) == "th" for cell in first_row):
            return False
        if get_tag_name(first_row.getparent()) == "thead":
            return True
        return all(get_tag_name(cell) == "th" or not count_characters(cell) for cell in first_row)

    @property
    def alignments(self) -> tuple[Alignment, ...]:
        """The alignment of each column, which is taken from the last of the longest rows."""
        longest_row = max(reversed(self.rows), key=len)
        return tuple(_read_alignment(cell) for cell in longest_row)


def parse_table(element: Element) -> HtmlTable:
    """The structure of a <table>. One with merged cells, or with text outside them, is refused."""
    # The foot shows last, wherever it is written.
    parts = sorted(element, key=lambda part: get_tag_name(part) == "tfoot")
    rows = []
    for part in parts:
        candidates = [part] if get_tag_name(part) == "tr" else list(part)
        rows += [row for row in candidates if get_tag_name(row) == "tr" and len(row) > 0]
    captions = [part for part in parts if get_tag_name(part) == "caption"]
    table = HtmlTable(captions, rows)

    refuse_loose_text(element)
    for row in rows:
        refuse_loose_text(row)
    if count_characters(element) != sum(map(count_characters, table.cells + captions)):
        raise Diagnostic("its table has text outside the cells")
    if any(map(_is_merged, table.cells)):
        raise Diagnostic("its table has merged cells")
    return table


def _is_merged(cell: Element) -> bool:
    return cell.get("colspan", "1") != "1" or cell.get("rowspan", "1") != "1"


def _read_alignment(cell: Element) -> Alignment:
    """The alignment that a cell's style, attribute or class asks for."""
    requested = {parse_css(cell).get("text-align"), cell.get("align"), *parse_classes(cell)}
    if "right" in requested:
        return "right"
    if "center" in requested:
        return "center"
    return "left"
