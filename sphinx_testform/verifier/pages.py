"""Checks a paper form's page plan: all that it prints is in order, on pages that hold it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from sphinx_testform.common.messages import join_names
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section

_BEFORE_FIRST_PAGE = Spot(0)


class _Block(NamedTuple):
    """An item or a stimulus, with the planned spots and the measured heights of its pieces."""

    kind: str
    id: str
    spots: tuple[Spot, ...]
    piece_lines: tuple[int, ...]


class _Piece(NamedTuple):
    """Something that is printed in one column: a heading, or a part of an item or stimulus."""

    name: str
    spot: Spot
    lines: int


def find_page_faults(problem: Problem, form: Form) -> Iterator[str]:
    """Yield the faults in the page plan of a paper form."""
    spec = problem.spec
    heights = problem.heights
    assert heights is not None
    for placement in form.items:
        if placement.spot is None:
            yield f"item {placement.id} has no page"
            return
        if placement.id not in heights.of(placement.section).items:
            yield f"item {placement.id} has no height"
            return

    pieces: list[_Piece] = []
    for section_name, placements in groupby(form.items, lambda placement: placement.section):
        blocks = _list_blocks(problem, form, heights.of(section_name), placements)
        yield from _find_miscounted_blocks(blocks)
        section_pieces = _split_into_pieces(blocks)

        section = spec.section(section_name) if section_name else None
        if section:
            heading = _find_heading(form, heights, section)
            yield from _find_heading_faults(form, heights, section, section_pieces[0])
            if heading:
                section_pieces.insert(0, heading)
            previous_spot = pieces[-1].spot if pieces else _BEFORE_FIRST_PAGE
            yield from _find_start_faults(spec, section, previous_spot, section_pieces[0].spot)
        yield from _find_impossible_spots(section_pieces, spec.columns_of(section))
        pieces += section_pieces

    yield from _find_stray_stimuli(problem, form)
    for previous, piece in pairwise(pieces):
        if piece.spot < previous.spot:
            yield f"{piece.name} is planned on page {piece.spot.page}, before what it follows"
    yield from _find_overfull_columns(pieces, heights.column_lines, spec.page.columns)


def _list_blocks(
    problem: Problem, form: Form, heights: Heights, placements: Iterable[Placement]
) -> list[_Block]:
    """Return these items in printed order, with each stimulus before its items."""
    items = problem.bank.items
    blocks = []
    for stimulus, members in groupby(placements, lambda placement: items[placement.id].stimulus):
        if stimulus is not None:
            spots = form.stimuli.get(stimulus, ())
            blocks.append(_Block("stimulus", stimulus, spots, heights.stimuli.get(stimulus, ())))
        for member in members:
            blocks.append(_Block("item", member.id, member.spots, heights.pieces(member.id)))
    return blocks


def _find_miscounted_blocks(blocks: Sequence[_Block]) -> Iterator[str]:
    """Yield a fault for each block that has more pieces than planned, or fewer."""
    for block in blocks:
        measured = len(block.piece_lines)
        planned = len(block.spots)
        if measured != planned:
            yield f"{block.kind} {block.id} has {measured} parts, not the planned {planned}"


def _split_into_pieces(blocks: Sequence[_Block]) -> list[_Piece]:
    """Return the pieces of these blocks, as far as they are both planned and measured."""
    pieces = []
    for block in blocks:
        for spot, lines in zip(block.spots, block.piece_lines, strict=False):
            pieces.append(_Piece(block.id, spot, lines))
    return pieces


def _find_heading(form: Form, heights: Heights, section: Section) -> _Piece | None:
    """Return a section's heading, if it takes any lines and has a spot in the plan."""
    lines = heights.headings.get(section.name, 0)
    if not lines or section.name not in form.headings:
        return None
    return _Piece(f"the heading of section {section.name}", form.headings[section.name], lines)


def _find_heading_faults(
    form: Form, heights: Heights, section: Section, first_piece: _Piece
) -> Iterator[str]:
    """Yield a fault if a heading is not as planned, or needlessly parted from what follows it."""
    name = f"the heading of section {section.name}"
    lines = heights.headings.get(section.name, 0)
    is_planned = section.name in form.headings
    if bool(lines) != is_planned:
        yield f"{name} takes {lines} lines, which is not as planned"
    elif is_planned:
        is_parted = form.headings[section.name] != first_piece.spot
        would_fit_together = lines + first_piece.lines <= heights.column_lines
        if is_parted and would_fit_together:
            yield f"{name} is parted from {first_piece.name}"


def _find_start_faults(
    spec: Spec, section: Section, previous_spot: Spot, first_spot: Spot
) -> Iterator[str]:
    """Yield the faults of a section that does not start where its `start` says."""
    name = f"section {section.name}"
    if section.start == "column" and first_spot <= previous_spot:
        yield f"{name} does not start a column"
    if section.start in ("page", "right-page") and first_spot.page <= previous_spot.page:
        yield f"{name} does not start a page"
    if section.start == "right-page" and not spec.booklet.is_right_page(first_spot.page):
        yield f"{name} does not start on a right-hand page"


def _find_impossible_spots(pieces: Sequence[_Piece], columns: int) -> Iterator[str]:
    """Yield a fault for each planned page or column that does not exist."""
    for spot in dict.fromkeys(piece.spot for piece in pieces):
        if spot.page < 1 or not 1 <= spot.column <= columns:
            yield f"there is no {_describe_spot(spot, columns)}"


def _find_stray_stimuli(problem: Problem, form: Form) -> Iterator[str]:
    needed_stimuli = {problem.bank.items[id_].stimulus for id_ in form.ids}
    for stimulus in form.stimuli:
        if stimulus not in needed_stimuli:
            yield f"stimulus {stimulus} has a place, but none of its items is on the form"


def _find_overfull_columns(
    pieces: Sequence[_Piece], column_lines: int, columns: int
) -> Iterator[str]:
    pieces_by_spot: dict[Spot, list[_Piece]] = {}
    for piece in pieces:
        pieces_by_spot.setdefault(piece.spot, []).append(piece)
    for spot in sorted(pieces_by_spot):
        lines = sum(piece.lines for piece in pieces_by_spot[spot])
        if lines > column_lines:
            names = join_names(piece.name for piece in pieces_by_spot[spot])
            yield (
                f"{_describe_spot(spot, columns)} is too full: {names} take {lines} lines, "
                f"and it holds {column_lines}"
            )


def _describe_spot(spot: Spot, columns: int) -> str:
    """Return a spot in words. The column is left out if it is the page's only one."""
    if columns > 1 or spot.column > 1:
        return f"page {spot.page}, column {spot.column}"
    return f"page {spot.page}"
