"""The report as LaTeX, for any engine. It needs the package `testformtext`."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from sphinx_testform.common.files import write_atomically
from sphinx_testform.content.walk import find_images, plain_text
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.latex.text import escape, write_text
from sphinx_testform.report.charts import canvas
from sphinx_testform.report.elements import (
    LONGEST_UNBROKEN_TEXT,
    Cell,
    ChapterTitle,
    Chart,
    DataTable,
    Element,
    Prose,
    Rich,
    Strong,
    Title,
    is_continuation,
)
from sphinx_testform.report.output.widths import is_text_after_numbers, share_out_width

_FOLDER = "testform-charts"

# The lines of room that a page must have left for an element to begin on it.
_HEADING_LINES = 3
_TABLE_HEAD_LINES = 4
_OTHER_LINES = 3
# A table of up to this many rows stays on one page. A longer one begins with at least a few.
_MOST_UNSPLIT_ROWS = 14
_LEAST_FIRST_ROWS = 4

# The height of a cell of item text is estimated from its characters and its pictures.
_MOST_LINES_IN_A_ROW = 32
_CHARACTERS_IN_A_LINE = 45
_POINTS_IN_A_LINE = 10

# Shares are rounded to four decimals, and must not then add up to more than the line.
_ROUNDING_ALLOWANCE = 0.0001
# As much of a long word as stays on one line. A break is allowed after it.
_LONG_RUN = re.compile(rf"\S{{{LONGEST_UNBROKEN_TEXT}}}(?=\S)")
# A character that `escape` leaves as typed, and that an engine may lack. Every engine has Latin-1's
# letters, and our own punctuation. The group matches a character that is already in a command.
_RISKY_CHARACTER = re.compile(
    r"(\\testform(?:char|accented)\{[^}]*\})|[^\0-\x7fÀ-ÏÑ-Ýà-ïñ-ý–—‘’“”…]"
)


def render_latex(elements: Sequence[Element], outdir: Path, name: str) -> str:
    """The LaTeX for these elements, with the macros that it uses.

    The drawings, if there are any, are written as the pages of one PDF under `outdir`.
    """
    writer = _LatexReport(outdir)
    body = "\n".join(
        _control_page_break(elements, index) + writer.render_element(element)
        for index, element in enumerate(elements)
    )
    digest = hashlib.sha256(name.encode()).hexdigest()
    file = f"{_FOLDER}/{digest[:16]}.pdf"
    if writer.drawings:
        write_atomically(outdir / file, canvas.render_pdf(writer.drawings))
    macros = Path(__file__).with_name("report.tex").read_text(encoding="utf-8")
    return (
        f"\\par\\begingroup\\makeatletter\n{macros}\\makeatother\n"
        f"\\def\\reviewfile{{{file}}}\n{body}\n\\par\\endgroup\\bigskip\n"
    )


def _control_page_break(elements: Sequence[Element], index: int) -> str:
    """The command that forbids a page break before an element, or asks for room for it.

    A page may not end between a heading and what it heads, nor early in a table.
    """
    previous = elements[index - 1] if index else None
    is_introduced_chart = isinstance(previous, Prose) and isinstance(elements[index], Chart)
    if is_introduced_chart or isinstance(previous, Title | ChapterTitle):
        return r"\nobreak "
    return rf"\reviewroom{{{_count_lines_needed(elements[index:])}}}"


def _count_lines_needed(elements: Sequence[Element]) -> int:
    """The lines that the first of these elements needs on a page, with what must follow it."""
    match elements:
        case [Title() | ChapterTitle(), *following]:
            return _HEADING_LINES + _count_lines_needed(following)
        case [DataTable(rows=rows), *_]:
            first_rows = len(rows) if len(rows) <= _MOST_UNSPLIT_ROWS else _LEAST_FIRST_ROWS
            return _TABLE_HEAD_LINES + first_rows
    return _OTHER_LINES


def _declare_columns(table: DataTable, shares: Sequence[float]) -> str:
    """The column specification of a `longtable`, given each column's share of the line."""
    declarations = []
    for index, (column, share) in enumerate(zip(table.columns, shares, strict=True)):
        indent = "1em" if is_text_after_numbers(table, index) else "0em"
        width = rf"\dimexpr{share - _ROUNDING_ALLOWANCE:.4f}\linewidth-2\tabcolsep\relax"
        declarations.append(rf">{{\review{column.align}{{{indent}}}}}p{{{width}}}")
    return "".join(declarations)


class _LatexReport:
    """Writes the elements of one report, and gathers the drawings that they refer to.

    `long_cells` are the cells of the current table that are set after it. `glyph_pages` gives the
    page of the drawings' PDF for each character that is drawn there.
    """

    def __init__(self, outdir: Path) -> None:
        self.outdir = outdir
        self.long_cells: list[str] = []
        self.drawings: list[canvas.Drawing] = []
        self.glyph_pages: dict[str, int] = {}

    def render_element(self, element: Element) -> str:
        """The LaTeX for one element."""
        match element:
            case Title(text, subtitle):
                return rf"\reviewtitle{{{self._escape(text)}}}{{{self._escape(subtitle)}}}"
            case ChapterTitle(text):
                return rf"\reviewheading{{{self._escape(text)}}}"
            case Prose(text):
                return rf"{{\interlinepenalty10000 {self._escape(text)}\par}}"
            case DataTable():
                return self._render_table(element)
            case Chart():
                caption = self._escape(element.caption)
                note = self._escape(element.note)
                page = self._add_drawing(element.draw)
                return rf"\reviewchart{{{caption}}}{{{page}}}{{{note}}}"

    def _add_drawing(self, drawing: canvas.Drawing) -> int:
        """Add a page to the PDF of drawings, and return its number."""
        self.drawings.append(drawing)
        return len(self.drawings)

    def _render_table(self, table: DataTable) -> str:
        """A table that may run over pages, followed by its note and its long cells."""
        self.long_cells = []
        shares = share_out_width(table)
        columns = _declare_columns(table, shares)
        head = self._render_row([Strong(column.title) for column in table.columns])
        caption = self._escape(table.caption)
        width = sum(shares)
        lines = [
            rf"\reviewtable{{{caption}}}{{\reviewtablesize\begin{{longtable}}{{{columns}}}",
            rf"\hline{head}\hline\endfirsthead",
            rf"\reviewcontinued{{{len(table.columns)}}}{{{width:.2f}}}{{{caption}, continued}}",
            rf"\hline{head}\hline\endhead\hline\endlastfoot",
            *self._render_body(table),
            # Each long table takes a number, and these have none to show.
            r"\end{longtable}\addtocounter{table}{-1}}",
        ]
        if table.note:
            lines.append(rf"\reviewnote{{{self._escape(table.note)}}}")
        return "\n".join(lines + self.long_cells)

    def _render_body(self, table: DataTable) -> Iterator[str]:
        """Each row, with a hairline above it unless it is the first or continues another."""
        hairline = rf"\reviewhairline{{{len(table.columns)}}}"
        for index, row in enumerate(table.rows):
            latex = self._render_row(row)
            if not is_continuation(row):
                if index > 0:
                    latex = hairline + latex
                is_last = index == len(table.rows) - 1
                if not is_last and is_continuation(table.rows[index + 1]):
                    latex += "*"  # The star keeps a row with the first that continues it.
            yield latex

    def _render_row(self, cells: Sequence[Cell]) -> str:
        return r"\relax " + " & ".join(map(self._render_cell, cells)) + r"\tabularnewline"

    def _render_cell(self, cell: Cell) -> str:
        match cell:
            case Rich():
                return self._render_rich(cell)
            case Strong(text):
                return rf"\textbf{{{self._render_lines(text)}}}"
        return self._render_lines(cell)

    def _render_lines(self, text: str) -> str:
        """A cell's text, with its line breaks and without its blank lines."""
        return r"\newline ".join(self._escape(line) for line in text.split("\n") if line.strip())

    def _render_rich(self, cell: Rich) -> str:
        """A cell of item text, or a reference to it.

        A row cannot run over a page, so what might be too tall follows the table.
        """
        pictures = list(find_images(cell.blocks))
        copy_images(pictures, self.outdir)
        latex = self._add_fallbacks(write_text(cell.blocks))
        typed_lines = plain_text(cell.blocks).splitlines()
        text_lines = sum(1 + len(line) // _CHARACTERS_IN_A_LINE for line in typed_lines)
        picture_lines = sum(picture.height / _POINTS_IN_A_LINE for picture in pictures)
        if text_lines + picture_lines <= _MOST_LINES_IN_A_ROW:
            return rf"\reviewrich{{{latex}}}"
        number = len(self.long_cells) + 1
        self.long_cells.append(
            rf"\reviewroom{{4}}\reviewtable{{Note {number}}}{{\footnotesize{latex}}}"
        )
        return f"See note {number} after this table."

    def _escape(self, text: str) -> str:
        """Plain text as LaTeX, in which a long word may break."""
        text = _LONG_RUN.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)
        return self._add_fallbacks(escape(text))

    def _add_fallbacks(self, latex: str) -> str:
        """LaTeX with a fallback for each character that an engine or its fonts may lack.

        A report names items that cannot be printed, so it must survive any character.
        """
        return _RISKY_CHARACTER.sub(
            lambda match: match[1] or self._render_character(match[0]), latex
        )

    def _render_character(self, character: str) -> str:
        """A character with its fallback: a drawing of it if possible, or else its code point."""
        fallback = rf"\testformmissing{{{ord(character):04X}}}"
        if unicodedata.bidirectional(character) in ("R", "AL"):
            return fallback  # TeX would set the word backwards.
        if unicodedata.east_asian_width(character) in ("W", "F"):
            return rf"\reviewwide{{{character}}}{{{fallback}}}"
        if character.isprintable() and character in canvas.load_drawable_characters():
            if character not in self.glyph_pages:
                drawing = partial(canvas.draw_glyph, glyph=character)
                self.glyph_pages[character] = self._add_drawing(drawing)
            fallback = rf"\reviewglyph{{{self.glyph_pages[character]}}}"
        return rf"\reviewchar{{{character}}}{{{fallback}}}"
