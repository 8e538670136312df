"""Holds a finished PDF against its plan, by TeX's marks and by reading the PDF itself."""

import io
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import Any

from pypdf import PageObject, PdfReader, Transformation
from pypdf.errors import PyPdfError

from sphinx_testform.common.messages import counted, listing
from sphinx_testform.content.drawings import unembedded_fonts
from sphinx_testform.forms.form import Spot
from sphinx_testform.paper.documents.document import Document, PagePlan, Piece
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript

Point = tuple[float, float]
# The left, top, width and height of the text area, in points.
Bounds = tuple[float, float, float, float]

_SCALED_POINTS = 65536 * 72.27 / 72
_SLACK_POINTS = 2
# Punctuation may hang to the left, and a placeholder of one line is drawn in the gap below it.
_OVERHANG_POINTS = 16
_TEXT_MARK = "/TestformText"
_END_MARK = "/TestformEnd"


def differences(document: Document, transcript: Transcript, pdf: bytes) -> list[str]:
    plan = document.plan
    if plan is not None and (faults := list(_mark_differences(document, plan, transcript))):
        return faults
    try:
        pages = list(PdfReader(io.BytesIO(pdf)).pages)
        fonts = sorted({name for page in pages for name in unembedded_fonts(page)})
        faults = [f"the font {name} is not embedded" for name in fonts]
        return faults + list(_page_differences(document, plan, transcript, pages) if plan else ())
    except PyPdfError as error:
        return [f"it cannot be read: {error}"]


def _mark_differences(document: Document, plan: PagePlan, transcript: Transcript) -> Iterator[str]:
    holds = transcript.all_marks("holds")[0][0]
    for _, group in groupby(plan.pieces, lambda piece: piece.spot):
        pieces = list(group)
        if sum(piece.lines for piece in pieces) > holds:
            names = listing(document.subjects[piece.text] for piece in pieces)
            yield f"{_place(pieces[0])} is too full for {names}"
    for text, planned in groupby(plan.pieces, lambda piece: piece.text):
        subject, marks = document.subjects[text], transcript.marks["placed", text]
        if text in transcript.faults:
            yield f"{subject}: {transcript.faults[text]}"
        elif not marks or marks[-1][-1]:
            yield f"{subject} is not printed to its end"
        for piece, (_, page, column, lines, _) in zip(planned, marks, strict=False):
            if Spot(page, column) != piece.spot:
                yield f"{subject} is on page {page}, column {column}, not {_place(piece)}"
            elif lines != piece.lines:
                yield f"{subject} takes {counted(lines, 'line')}, not the planned {piece.lines}"


def _page_differences(
    document: Document, plan: PagePlan, transcript: Transcript, pages: list[PageObject]
) -> Iterator[str]:
    areas = transcript.marks["area", FURNITURE]
    ((before,),) = transcript.all_marks("front")
    expected = max(len(areas), before + plan.pages)
    expected += -expected % plan.pad_to
    if len(pages) != expected:
        yield f"it has {counted(len(pages), 'page')}, not the planned {expected}"
        return
    if plan.starts_right not in (None, before % 2 == 0):
        yield "page 1 is on the wrong side, so the wrong pages would face each other"
    front: list[int] = []
    back: list[int] = []
    for number, (page, area) in enumerate(zip(pages, areas, strict=True), 1 - before):
        drawn = _drawn(page)
        box = page.mediabox
        if not all(box.left < x < box.right and box.bottom < y < box.top for x, y in drawn.pop(0)):
            yield f"a header or footer is off the paper on page {number}; widen the margins"
        if 1 <= number <= plan.pages:
            yield from _planned_page(document, plan, number, drawn, _bounds(page, area))
            continue
        (front if number < 1 else back).extend(drawn)
        for text in drawn.keys() - plan.whole_pages:
            if not _is_inside(drawn[text], _bounds(page, area), [1], 1):
                yield f"{document.subjects[text]} is not wholly inside the margins"
    for side, found, planned in (("front", front, plan.front), ("back", back, plan.back)):
        if tuple(text for text, _ in groupby(found)) != planned:
            yield f"the {side} does not hold the pages that are planned for it"


def _planned_page(
    document: Document, plan: PagePlan, number: int, drawn: dict[int, list[Point]], bounds: Bounds
) -> Iterator[str]:
    planned = [piece for piece in plan.pieces if piece.spot.page == number]
    for piece, text in zip_longest({each.text: each for each in planned}.values(), drawn):
        if piece is None or piece.text != text:
            yield f"page {number} does not hold what is planned for it"
            return
        columns = [each.spot.column for each in planned if each.text == text]
        if not _is_inside(drawn[text], bounds, columns, plan.columns[number - 1]):
            yield f"{document.subjects[text]} is not wholly inside {_place(piece)}"


def _place(piece: Piece) -> str:
    return f"page {piece.spot.page}, column {piece.spot.column}"


def _bounds(page: PageObject, area: tuple[int, ...]) -> Bounds:
    left, above, width, height = (size / _SCALED_POINTS for size in area)
    return left, float(page.mediabox.top) - above, width, height


def _is_inside(points: list[Point], bounds: Bounds, columns: list[int], of: int) -> bool:
    left, top, width, height = bounds
    least = left + width * (min(columns) - 1) / of - _OVERHANG_POINTS
    most = left + width * max(columns) / of + _SLACK_POINTS
    bottom = top - height - _OVERHANG_POINTS
    return bool(points) and all(
        least <= x <= most and bottom <= y <= top + _SLACK_POINTS for x, y in points
    )


def _drawn(page: PageObject) -> dict[int, list[Point]]:
    """Where each run of letters and each image starts, by the text that it is marked as."""
    drawn: dict[int, list[Point]] = defaultdict(list, {FURNITURE: []})
    text, frames, line = FURNITURE, [Transformation()], Transformation()
    contents = page.get_contents()
    for operands, operator in () if contents is None else contents.operations:
        match operator:
            case b"q":
                frames.append(frames[-1])
            case b"Q":
                frames.pop()
            case b"cm":
                frames[-1] = _matrix(operands).transform(frames[-1])
            case b"BT":
                line = Transformation()
            case b"Tm":
                line = _matrix(operands)
            case b"Td" | b"TD":
                line = _matrix([1, 0, 0, 1, *operands]).transform(line)
            case b"Tj" | b"TJ":
                drawn[text].append(frames[-1].apply_on(line.apply_on((0.0, 0.0))))
            case b"Do" if text != FURNITURE:
                drawn[text].append(frames[-1].apply_on((0.0, 0.0)))
            case b"MP" if operands[0].startswith(_TEXT_MARK):
                text = int(operands[0].removeprefix(_TEXT_MARK))
            case b"MP" if operands[0] == _END_MARK:
                text = FURNITURE
    return drawn


def _matrix(numbers: list[Any]) -> Transformation:
    a, b, c, d, e, f = map(float, numbers)
    return Transformation((a, b, c, d, e, f))
