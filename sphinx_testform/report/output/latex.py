"""The report as LaTeX, for any engine. It needs the package `testformtext`."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

from sphinx_testform.common.files import write_atomically
from sphinx_testform.content.walk import images, plain_text
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.latex.text import escape, text_latex
from sphinx_testform.report.charts import canvas
from sphinx_testform.report.elements import (
    UNBROKEN,
    Cell,
    ChapterTitle,
    Chart,
    DataTable,
    Element,
    Prose,
    Rich,
    Strong,
    Title,
    continues,
)
from sphinx_testform.report.output.widths import column_shares, follows_numbers

_FOLDER = "testform-charts"
_UNSPLIT_ROWS = 14
_MOST_LINES_IN_A_ROW = 32
_LONG_RUN = re.compile(rf"\S{{{UNBROKEN}}}(?=\S)")
# What `escape` leaves as typed. Every engine has Latin-1's letters, and our own punctuation.
_BARE = re.compile(r"(\\testform(?:char|accented)\{[^}]*\})|[^\0-\x7fÀ-ÏÑ-Ýà-ïñ-ý–—‘’“”…]")


def latex_of(elements: Sequence[Element], outdir: Path, name: str) -> str:
    """Writes the drawings, if there are any, as the pages of one PDF under `outdir`."""
    writer = _LatexReport(outdir)
    body = "\n".join(
        _breakpoint(elements, index) + writer.element(element)
        for index, element in enumerate(elements)
    )
    file = f"{_FOLDER}/{hashlib.sha256(name.encode()).hexdigest()[:16]}.pdf"
    if writer.drawings:
        write_atomically(outdir / file, canvas.as_pdf(writer.drawings))
    macros = Path(__file__).with_name("report.tex").read_text(encoding="utf-8")
    return (
        f"\\par\\begingroup\\makeatletter\n{macros}\\makeatother\n"
        f"\\def\\reviewfile{{{file}}}\n{body}\n\\par\\endgroup\\bigskip\n"
    )


def _breakpoint(elements: Sequence[Element], index: int) -> str:
    """A page may not end between a heading and what it heads, nor early in a table."""
    before = elements[index - 1] if index else None
    introduced = isinstance(before, Prose) and isinstance(elements[index], Chart)
    if introduced or isinstance(before, Title | ChapterTitle):
        return r"\nobreak "
    return rf"\reviewroom{{{_room(elements[index:])}}}"


def _room(elements: Sequence[Element]) -> int:
    match elements:
        case [Title() | ChapterTitle(), *following]:
            return 3 + _room(following)
        case [DataTable(rows=rows), *_]:
            return 4 + (len(rows) if len(rows) <= _UNSPLIT_ROWS else 4)
    return 3


class _LatexReport:
    def __init__(self, outdir: Path) -> None:
        self.outdir = outdir
        self.long_cells: list[str] = []
        self.drawings: list[canvas.Drawing] = []
        self.glyph_pages: dict[str, int] = {}

    def element(self, element: Element) -> str:
        match element:
            case Title(text, subtitle):
                return rf"\reviewtitle{{{self._text(text)}}}{{{self._text(subtitle)}}}"
            case ChapterTitle(text):
                return rf"\reviewheading{{{self._text(text)}}}"
            case Prose(text):
                return rf"{{\interlinepenalty10000 {self._text(text)}\par}}"
            case DataTable():
                return self._table(element)
            case Chart():
                caption, note = self._text(element.caption), self._text(element.note)
                return rf"\reviewchart{{{caption}}}{{{self._page(element.draw)}}}{{{note}}}"

    def _page(self, drawing: canvas.Drawing) -> int:
        self.drawings.append(drawing)
        return len(self.drawings)

    def _table(self, table: DataTable) -> str:
        columns = "".join(
            rf">{{\review{column.align}{{{int(follows_numbers(table, index))}em}}}}"
            rf"p{{\dimexpr{share - 0.0001:.4f}\linewidth-2\tabcolsep\relax}}"
            for index, (column, share) in enumerate(
                zip(table.columns, column_shares(table), strict=True)
            )
        )
        head = self._row([Strong(column.title) for column in table.columns])
        self.long_cells = []
        caption, width = self._text(table.caption), sum(column_shares(table))
        lines = [
            rf"\reviewtable{{{caption}}}{{\reviewtablesize\begin{{longtable}}{{{columns}}}",
            rf"\hline{head}\hline\endfirsthead",
            rf"\reviewcontinued{{{len(table.columns)}}}{{{width:.2f}}}{{{caption}, continued}}",
            rf"\hline{head}\hline\endhead\hline\endlastfoot",
            *self._body(table),
            # Each long table takes a number, and these have none to show.
            r"\end{longtable}\addtocounter{table}{-1}}",
        ]
        if table.note:
            lines.append(rf"\reviewnote{{{self._text(table.note)}}}")
        return "\n".join(lines + self.long_cells)

    def _body(self, table: DataTable) -> Iterator[str]:
        hairline = rf"\reviewhairline{{{len(table.columns)}}}"
        for index, (row, below) in enumerate(pairwise([*table.rows, ["end"]])):
            above = hairline if index and not continues(row) else ""
            # The star keeps a row with the first that continues it.
            yield above + self._row(row) + "*" * (continues(below) and not continues(row))

    def _row(self, cells: Sequence[Cell]) -> str:
        return r"\relax " + " & ".join(map(self._cell, cells)) + r"\tabularnewline"

    def _cell(self, cell: Cell) -> str:
        match cell:
            case Rich():
                return self._rich(cell)
            case Strong(text):
                return rf"\textbf{{{self._lines(text)}}}"
        return self._lines(cell)

    def _lines(self, text: str) -> str:
        return r"\newline ".join(self._text(line) for line in text.split("\n") if line.strip())

    def _rich(self, cell: Rich) -> str:
        """A row cannot run over a page, so what might be too tall follows the table."""
        pictures = list(images(cell.blocks))
        copy_images(pictures, self.outdir)
        latex = self._with_spares(text_latex(cell.blocks))
        lines = sum(1 + len(line) // 45 for line in plain_text(cell.blocks).splitlines())
        if lines + sum(picture.height / 10 for picture in pictures) <= _MOST_LINES_IN_A_ROW:
            return rf"\reviewrich{{{latex}}}"
        note = f"Note {len(self.long_cells) + 1}"
        self.long_cells.append(rf"\reviewroom{{4}}\reviewtable{{{note}}}{{\footnotesize{latex}}}")
        return f"See {note.lower()} after this table."

    def _text(self, text: str) -> str:
        text = _LONG_RUN.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)
        return self._with_spares(escape(text))

    def _with_spares(self, latex: str) -> str:
        """A report names items that cannot be printed, so it must survive any character."""
        return _BARE.sub(lambda found: found[1] or self._character(found[0]), latex)

    def _character(self, character: str) -> str:
        spare = rf"\testformmissing{{{ord(character):04X}}}"
        if unicodedata.bidirectional(character) in ("R", "AL"):
            return spare  # TeX would set the word backwards.
        if unicodedata.east_asian_width(character) in "WF":
            return rf"\reviewwide{{{character}}}{{{spare}}}"
        if character.isprintable() and character in canvas.drawable_characters():
            if character not in self.glyph_pages:
                self.glyph_pages[character] = self._page(
                    partial(canvas.draw_glyph, glyph=character)
                )
            spare = rf"\reviewglyph{{{self.glyph_pages[character]}}}"
        return rf"\reviewchar{{{character}}}{{{spare}}}"
