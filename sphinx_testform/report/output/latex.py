"""The report as LaTeX, for any engine and with only the packages that Sphinx loads."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sphinx_testform.files import write_atomically
from sphinx_testform.report.charts import canvas
from sphinx_testform.report.output.widths import column_shares, follows_numbers
from sphinx_testform.report.parts import (
    UNBROKEN,
    Cell,
    Chart,
    Heading,
    Indented,
    Paragraph,
    Part,
    Rich,
    Strong,
    Table,
    Title,
    cell_text,
    continues,
)

_FOLDER = "testform-charts"
_UNSPLIT_ROWS = 14


def latex_of(parts: Sequence[Part], outdir: Path, name: str) -> str:
    """Writes the drawings, if there are any, as the pages of one PDF under `outdir`."""
    writer = _Writer()
    body = "\n".join(
        _breakpoint(parts, index) + writer.part(part) for index, part in enumerate(parts)
    )
    file = f"{_FOLDER}/{hashlib.sha256(name.encode()).hexdigest()[:16]}.pdf"
    if writer.drawings:
        write_atomically(outdir / file, canvas.as_pdf(writer.drawings))
    macros = Path(__file__).with_name("report.tex").read_text(encoding="utf-8")
    return (
        f"\\par\\begingroup\\makeatletter\n{macros}\\makeatother\n"
        f"\\def\\reviewfile{{{file}}}\n{body}\n\\par\\endgroup\\bigskip\n"
    )


def _breakpoint(parts: Sequence[Part], index: int) -> str:
    """A page may not end between a heading and what it heads, nor early in a table."""
    before = parts[index - 1] if index else None
    introduced = isinstance(before, Paragraph) and isinstance(parts[index], Chart)
    if introduced or isinstance(before, Title | Heading):
        return r"\nobreak "
    return rf"\reviewroom{{{_room(parts[index:])}}}"


def _room(parts: Sequence[Part]) -> int:
    match parts:
        case [Title() | Heading(), *following]:
            return 3 + _room(following)
        case [Table(rows=rows), *_]:
            return 4 + (len(rows) if len(rows) <= _UNSPLIT_ROWS else 4)
    return 3


class _Writer:
    def __init__(self) -> None:
        self.drawings: list[canvas.Drawing] = []
        self.glyph_pages: dict[str, int] = {}

    def part(self, part: Part) -> str:
        match part:
            case Title(text, subtitle):
                return rf"\reviewtitle{{{self._text(text)}}}{{{self._text(subtitle)}}}"
            case Heading(text):
                return rf"\reviewheading{{{self._text(text)}}}"
            case Paragraph(text):
                return rf"{self._text(text)}\par"
            case Table():
                return self._table(part)
            case Chart():
                caption, note = self._text(part.caption), self._text(part.note)
                return rf"\reviewchart{{{caption}}}{{{self._page(part.draw)}}}{{{note}}}"

    def _page(self, drawing: canvas.Drawing) -> int:
        self.drawings.append(drawing)
        return len(self.drawings)

    def _table(self, table: Table) -> str:
        columns = "".join(
            rf">{{\review{column.align}{{{int(follows_numbers(table, index))}em}}}}"
            rf"p{{\dimexpr{share - 0.0001:.4f}\linewidth-2\tabcolsep\relax}}"
            for index, (column, share) in enumerate(
                zip(table.columns, column_shares(table), strict=True)
            )
        )
        head = self._row([Strong(column.title) for column in table.columns])
        hairline = rf"\reviewhairline{{{len(table.columns)}}}"
        rows = [
            (hairline if index and not continues(row) else "") + self._row(row)
            for index, row in enumerate(table.rows)
        ]
        caption, width = self._text(table.caption), sum(column_shares(table))
        lines = [
            rf"\reviewtable{{{caption}}}{{\footnotesize\begin{{longtable}}{{{columns}}}",
            rf"\hline{head}\hline\endfirsthead",
            rf"\reviewcontinued{{{len(table.columns)}}}{{{width:.2f}}}{{{caption}, continued}}",
            rf"\hline{head}\hline\endhead\hline\endlastfoot",
            *rows,
            # Each long table takes a number, and these have none to show.
            r"\end{longtable}\addtocounter{table}{-1}}",
        ]
        return "\n".join(lines + [rf"\reviewnote{{{self._text(table.note)}}}"] * bool(table.note))

    def _row(self, cells: Sequence[Cell]) -> str:
        heads_others = not any(cells[1:])
        return (
            r"\relax "
            + " & ".join(map(self._cell, cells))
            + r"\tabularnewline"
            + "*" * heads_others
        )

    def _cell(self, cell: Cell) -> str:
        if isinstance(cell, Rich):
            return self._text(cell_text(cell))
        if isinstance(cell, Strong):
            return rf"\textbf{{{self._text(cell.text)}}}"
        if isinstance(cell, Indented):
            return rf"\leftskip1em {self._text(cell.text)}"
        return self._text(cell)

    def _text(self, text: str) -> str:
        words = re.split(r"[ \t\r\n]+", unicodedata.normalize("NFC", text))
        return " ".join(
            (r"\allowbreak{}" if len(word) > UNBROKEN else "").join(map(self._character, word))
            for word in words
        )

    def _character(self, character: str) -> str:
        from sphinx.util.texescape import escape

        if character == "\N{NO-BREAK SPACE}":
            return "~"
        code = rf"\allowbreak{{}}[U+{ord(character):04X}]"
        if not character.isprintable():
            return code
        if character.isascii():
            return escape(character)
        if unicodedata.east_asian_width(character) in "WF":
            return rf"\reviewwide{{{character}}}{{{code}}}"
        if character not in canvas.drawable_characters():
            return rf"\reviewchar{{{character}}}{{{code}}}"
        if character not in self.glyph_pages:
            self.glyph_pages[character] = self._page(partial(canvas.draw_glyph, glyph=character))
        return rf"\reviewchar{{{character}}}{{\reviewglyph{{{self.glyph_pages[character]}}}}}"
