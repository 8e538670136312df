"""Checks a finished PDF against its plan, by TeX's marks and by reading the PDF itself."""

import io
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from pypdf import PageObject, PdfReader, Transformation
from pypdf.errors import PyPdfError

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.content.drawings import find_unembedded_fonts
from sphinx_testform.forms.form import Spot
from sphinx_testform.paper.documents.document import Document, PagePlan
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript

_Point = tuple[float, float]

# TeX's scaled points in one point of a PDF.
_SCALED_POINTS = 65536 * 72.27 / 72
# How far text may start outside its area, above and to the right.
_SLACK_POINTS = 2
# Punctuation may hang to the left, and a placeholder of one line is drawn in the gap below it.
_OVERHANG_POINTS = 16
# The marked points round each piece in a page's content. The first ends in the block's number.
_START_MARK = "/TestformText"
_END_MARK = "/TestformEnd"


class _Area(NamedTuple):
    """The text area of a page, in points from the paper's bottom left corner."""

    left: float
    top: float
    width: float
    height: float


def find_differences(document: Document, transcript: Transcript, pdf: bytes) -> list[str]:
    """A message for each way in which a PDF is not as planned, or is not fit to print."""
    plan = document.plan
    if plan is not None:
        differences = [
            *_check_column_totals(document, plan, transcript),
            *_check_placed_marks(document, plan, transcript),
        ]
        if differences:
            return differences
    try:
        pages = list(PdfReader(io.BytesIO(pdf)).pages)
        fonts = sorted({name for page in pages for name in find_unembedded_fonts(page)})
        differences = [f"the font {name} is not embedded" for name in fonts]
        if plan is not None:
            differences += _check_pages(document, plan, transcript, pages)
    except PyPdfError as error:
        return [f"it cannot be read: {error}"]
    return differences


def _check_column_totals(
    document: Document, plan: PagePlan, transcript: Transcript
) -> Iterator[str]:
    """A message for each column that is planned to hold more lines than it has."""
    column_lines = transcript.column_lines
    for spot, group in groupby(plan.pieces, lambda piece: piece.spot):
        pieces = list(group)
        if sum(piece.lines for piece in pieces) > column_lines:
            subjects = join_names(document.subjects[piece.block_number] for piece in pieces)
            yield f"{_name_spot(spot)} is too full for {subjects}"


def _check_placed_marks(
    document: Document, plan: PagePlan, transcript: Transcript
) -> Iterator[str]:
    """A message for each block that TeX says it set otherwise than planned.

    The mark of a piece gives its block, page, column and lines, and whether any text is left over.
    """
    for block_number, pieces in groupby(plan.pieces, lambda piece: piece.block_number):
        subject = document.subjects[block_number]
        marks = transcript.marks["placed", block_number]
        is_finished = bool(marks) and not marks[-1][-1]
        if block_number in transcript.faults:
            yield f"{subject}: {transcript.faults[block_number]}"
        elif not is_finished:
            yield f"{subject} is not printed to its end"
        for piece, (_, page, column, lines, _) in zip(pieces, marks, strict=False):
            spot = Spot(page, column)
            if spot != piece.spot:
                yield f"{subject} is on {_name_spot(spot)}, not {_name_spot(piece.spot)}"
            elif lines != piece.lines:
                taken = format_count(lines, "line")
                yield f"{subject} takes {taken}, not the planned {piece.lines}"


def _check_pages(
    document: Document, plan: PagePlan, transcript: Transcript, pages: list[PageObject]
) -> Iterator[str]:
    """A message for each difference between the plan and what the PDF's pages really draw."""
    area_marks = transcript.marks["area", FURNITURE]
    ((front_page_count,),) = transcript.find_marks("front")
    expected_count = max(len(area_marks), front_page_count + plan.page_count)
    expected_count += -expected_count % plan.pad_to
    if len(pages) != expected_count:
        yield f"it has {format_count(len(pages), 'page')}, not the planned {expected_count}"
        return
    starts_right = front_page_count % 2 == 0
    if plan.starts_right is not None and plan.starts_right != starts_right:
        yield "page 1 is on the wrong side, so the wrong pages would face each other"

    front_blocks: list[int] = []
    back_blocks: list[int] = []
    # The cover and the front pages have numbers below 1.
    first_number = 1 - front_page_count
    for number, (page, area_mark) in enumerate(zip(pages, area_marks, strict=True), first_number):
        points_by_block = _find_drawn_points(page)
        if not _is_on_paper(points_by_block.pop(FURNITURE), page):
            yield f"a header or footer is off the paper on page {number}; widen the margins"
        area = _read_area(page, area_mark)
        if 1 <= number <= plan.page_count:
            yield from _check_planned_page(document, plan, number, points_by_block, area)
            continue
        if number < 1:
            front_blocks.extend(points_by_block)
        else:
            back_blocks.extend(points_by_block)
        for block_number in points_by_block.keys() - plan.whole_pages:
            if not _is_inside(points_by_block[block_number], area, columns=[1], column_count=1):
                yield f"{document.subjects[block_number]} is not wholly inside the margins"

    sides = (("front", front_blocks, plan.front), ("back", back_blocks, plan.back))
    for side, drawn_blocks, planned_blocks in sides:
        # A block that runs over several pages counts once.
        if tuple(block_number for block_number, _ in groupby(drawn_blocks)) != planned_blocks:
            yield f"the {side} does not hold the pages that are planned for it"


def _check_planned_page(
    document: Document,
    plan: PagePlan,
    page_number: int,
    points_by_block: dict[int, list[_Point]],
    area: _Area,
) -> Iterator[str]:
    """Messages unless a page draws its planned blocks, in order and each inside its columns."""
    spots_by_block: dict[int, list[Spot]] = defaultdict(list)
    for piece in plan.pieces:
        if piece.spot.page == page_number:
            spots_by_block[piece.block_number].append(piece.spot)
    column_count = plan.columns[page_number - 1]
    for planned_block, drawn_block in zip_longest(spots_by_block, points_by_block):
        if planned_block != drawn_block:
            yield f"page {page_number} does not hold what is planned for it"
            return
        spots = spots_by_block[planned_block]
        columns = [spot.column for spot in spots]
        if not _is_inside(points_by_block[planned_block], area, columns, column_count):
            subject = document.subjects[planned_block]
            yield f"{subject} is not wholly inside {_name_spot(spots[-1])}"


def _name_spot(spot: Spot) -> str:
    return f"page {spot.page}, column {spot.column}"


def _read_area(page: PageObject, area_mark: tuple[int, ...]) -> _Area:
    """A page's text area, from TeX's mark, which measures from the paper's top left corner."""
    left, top_margin, width, height = (size / _SCALED_POINTS for size in area_mark)
    return _Area(left, float(page.mediabox.top) - top_margin, width, height)


def _is_on_paper(points: list[_Point], page: PageObject) -> bool:
    paper = page.mediabox
    return all(paper.left < x < paper.right and paper.bottom < y < paper.top for x, y in points)


def _is_inside(points: list[_Point], area: _Area, columns: list[int], column_count: int) -> bool:
    """Whether there are points, and all lie within these columns of the area."""
    left = area.left + area.width * (min(columns) - 1) / column_count - _OVERHANG_POINTS
    right = area.left + area.width * max(columns) / column_count + _SLACK_POINTS
    bottom = area.top - area.height - _OVERHANG_POINTS
    top = area.top + _SLACK_POINTS
    return bool(points) and all(left <= x <= right and bottom <= y <= top for x, y in points)


def _find_drawn_points(page: PageObject) -> dict[int, list[_Point]]:
    """Where each run of letters and each image starts, by the number of the block that it is in."""
    points: dict[int, list[_Point]] = defaultdict(list, {FURNITURE: []})
    contents = page.get_contents()
    if contents is None:
        return points
    block_number = FURNITURE
    # The stack of the page's coordinate systems, and the start of the line within the last.
    frames = [Transformation()]
    line = Transformation()
    for operands, operator in contents.operations:
        match operator:
            case b"q":  # Save the graphics state.
                frames.append(frames[-1])
            case b"Q":  # Restore it.
                frames.pop()
            case b"cm":  # Change the coordinate system.
                frames[-1] = _read_matrix(operands).transform(frames[-1])
            case b"BT":  # Begin text.
                line = Transformation()
            case b"Tm":  # Set the start of the line.
                line = _read_matrix(operands)
            case b"Td" | b"TD":  # Move it.
                line = _read_matrix([1, 0, 0, 1, *operands]).transform(line)
            case b"Tj" | b"TJ":  # Show text.
                points[block_number].append(frames[-1].apply_on(line.apply_on((0.0, 0.0))))
            case b"Do" if block_number != FURNITURE:  # Draw an image.
                points[block_number].append(frames[-1].apply_on((0.0, 0.0)))
            case b"MP" if operands[0].startswith(_START_MARK):
                block_number = int(operands[0].removeprefix(_START_MARK))
            case b"MP" if operands[0] == _END_MARK:
                block_number = FURNITURE
    return points


def _read_matrix(numbers: list[Any]) -> Transformation:
    a, b, c, d, e, f = map(float, numbers)
    return Transformation((a, b, c, d, e, f))
