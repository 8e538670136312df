"""Greedy paging of many orders at once, for local search, and measures of how pages fill."""

from collections.abc import Iterator, Sequence

import numpy as np

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, union
from sphinx_testform.assembly.solution import Batch, Layout
from sphinx_testform.forms.pagination import begin_section, place_box

# `page_excess` weighs too many pages against broken rules, each of which costs about 1. An overlong
# order costs this much, so that even a line too many is worse than none.
_LEAST_EXCESS = 0.25
# It also costs this much for each column's worth of lines too many.
_EXCESS_PER_COLUMN = 12
# Lines past the last page count once more, divided by this, to break ties.
_OVERRUN_DIVISOR = 20
# A page group without sets packs more tightly, so it needs only this share of the spare lines.
_SPARE_WITHOUT_SETS = 0.25
# Added to a form's lines, so that a box at its very end still falls within the last column.
_END_MARGIN = 0.01


def flow(form: FormProblem, order: Ints, breaks: Mask, keeps_stimuli: bool = False) -> Batch:
    """Return the pages of many orders, one to a row, when each column takes all that it can.

    A page also ends where `breaks` says, and where a hard constraint plainly needs it to. With
    `keeps_stimuli`, it also ends before a stimulus that it would part from its first item.
    """
    pool, sizes, lines = form.pool, form.longest, form.pool.column_lines
    # Arrays here are by position and order. A place is the number of lines above it.
    shapes, stimuli = pool.shape[order.T], _find_stimulus_shapes(pool, order).T
    has_stimulus, has_break = union(stimuli.T).tolist(), union(breaks).tolist()
    rules = (rule.guard(pool, order, sizes) for rule in form.on_pages if rule.is_hard)
    guards = [guard for guard in rules if guard]
    stimulus_starts, item_starts, item_ends = np.empty((3, *shapes.shape), int)
    section_tops, section_bottoms, heading_ends = [], [], {}
    at, columns, end = np.zeros(len(order), int), 1, 0
    for number, (section, size) in enumerate(zip(pool.sections, sizes, strict=True)):
        at = begin_section(at, section.start, columns, section.columns, lines, pool.parity)
        columns, page_lines = section.columns, pool.page_lines(number)
        section_tops.append(at)
        start, end = end, end + size
        for position in range(start, end):
            shape, stimulus = shapes[position], stimuli[position]
            if has_break[position]:
                at = at + -at % page_lines * breaks[:, position]
            for guard in guards:
                at = guard(position, at, page_lines)
            if keeps_stimuli and has_stimulus[position]:
                need, room = pool.shape_lines[stimulus] + pool.pieces[0][shape], -at % page_lines
                at = at + room * ((need > room) & (need <= page_lines) & (stimulus > 0))
            if section.heading and position == start:
                following = pool.pieces[0][np.where(stimulus > 0, stimulus, shape)]
                at = heading_ends[number] = place_box(at, section.heading, lines, following)
            stimulus_starts[position] = at
            if has_stimulus[position]:
                at = at + pool.advance[stimulus, at % lines]
            item_starts[position] = at
            at = item_ends[position] = at + pool.advance[shape, at % lines]
        section_bottoms.append(at)

    page_lines_by_position = np.repeat([pool.page_lines(n) for n in range(len(sizes))], sizes)

    def find_pages(ends: Ints) -> Ints:
        return (ends.T - 1) // page_lines_by_position

    first_page = last_page = find_pages(item_ends)
    if len(pool.pieces) > 1:
        first_page = find_pages(place_box(item_starts, pool.pieces[0][shapes], lines))
    opening = first_page
    if any(has_stimulus):
        stimulus_page = find_pages(place_box(stimulus_starts, pool.pieces[0][stimuli], lines))
        opening = np.where(stimuli.T > 0, stimulus_page, first_page)
    section_page = opening[:, np.cumsum(sizes) - sizes]
    for number, heading_end in heading_ends.items():
        section_page[:, number] = (heading_end - 1) // pool.page_lines(number)
    used = [section_bottoms[group[-1]] - section_tops[group[0]] for group in pool.page_groups]
    return Batch(pool, order, sizes, first_page, last_page, opening, section_page, np.array(used))


def _find_stimulus_shapes(pool: Pool, order: Ints) -> Ints:
    """Return the shape of the stimulus that stands before each position, which is mostly 0."""
    return pool.set_shape[np.where(pool.opens_set(order), pool.stimulus[order], NONE)]


def page_excess(form: FormProblem, batch: Batch) -> Floats:
    """Return how far each order overruns the form's `target_pages`.

    It is counted in lines, since most moves leave the number of pages as it is.
    """
    pool, edges = form.pool, np.cumsum([0, *batch.sizes])
    excess = np.zeros(len(batch.order))
    for group, used, pages in zip(pool.page_groups, batch.lines, form.target_pages, strict=True):
        overrun = used - pages * pool.page_lines(group[0])
        if (overrun > 0).any():
            order = batch.order[:, edges[group[0]] : edges[group[-1] + 1]]
            overflow = _measure_overflow(
                pool, order, group, pages * pool.sections[group[0]].columns
            )
            lines = np.minimum(overrun, overflow) + overrun / _OVERRUN_DIVISOR
            excess += np.where(overrun > 0, lines, 0)
    return _LEAST_EXCESS + _EXCESS_PER_COLUMN * excess / pool.column_lines


def _measure_overflow(pool: Pool, order: Ints, group: range, columns: int) -> Floats:
    """Return the lines by which columns run over when each order is cut into that many even ones.

    Unlike the length of the flowed form, this changes little when the order changes little.
    """
    heights = pool.heights[order]
    if len(pool.pieces) > 1 or len(pool.set_origin):
        shapes = np.dstack([_find_stimulus_shapes(pool, order), pool.shape[order]])
        heights = pool.pieces.T[shapes].reshape(len(order), -1)
        heights = heights[:, heights.any(axis=0)]
    heights[:, 0] += sum(pool.sections[number].heading for number in group)
    ends = heights.cumsum(axis=1)
    # Each box goes to the column that its middle falls in.
    column = ((ends - heights / 2) * (columns / (ends[:, -1:] + _END_MARGIN))).astype(int)
    column += columns * np.arange(len(order))[:, None]
    lines = np.bincount(column.ravel(), heights.ravel(), columns * len(order))
    return np.maximum(lines - pool.column_lines, 0).reshape(-1, columns).sum(axis=1)


def _count_fixed_lines(pool: Pool, selected: Mask, group: range) -> tuple[Mask, int]:
    """Return the items of a page group, and the lines of its headings and a form's stimuli."""
    items = (pool.section >= group[0]) & (pool.section <= group[-1])
    stimuli = pool.shape_lines[pool.set_shape[pool.sets_of(selected & items)]].sum()
    return items, int(stimuli) + sum(pool.sections[number].heading for number in group)


def pages_filled(pool: Pool, selected: Mask) -> Floats:
    """Return, by page group, the pages that a selection would fill if no line were left empty."""
    pages = []
    for group in pool.page_groups:
        items, fixed_lines = _count_fixed_lines(pool, selected, group)
        pages.append(
            (fixed_lines + pool.heights[selected & items].sum()) / pool.page_lines(group[0])
        )
    return np.array(pages)


def fewest_pages(layout: Layout, stretch: float = 1) -> int:
    """Return the fewest pages that a form's items could take, were pages longer by that factor."""
    filled = pages_filled(layout.pool, layout.pool.mask(layout.order)) / stretch
    return layout.pool.total_pages(np.ceil(filled).astype(int).tolist())


def weigh_spare_lines(form: FormProblem) -> Floats:
    """Return, by page group, its share of the spare lines that the hardest one to pack needs.

    Items that may stand anywhere fill pages far better than sets do.
    """
    pool = form.pool
    sections = pool.section[form.allowed & (pool.stimulus != NONE)]
    has_sets = np.array([np.isin(sections, group).any() for group in pool.page_groups])
    return np.where(has_sets | ~has_sets.any(), 1.0, _SPARE_WITHOUT_SETS)


def page_rows(
    form: FormProblem, selected: Mask, group_pages: Sequence[int], spare_lines: Floats | None = None
) -> Iterator[Linear]:
    """Yield the rows by which each page group's items fit what its pages have left for them.

    `spare_lines`, by group, stay empty. Where they are negative, the group may run over.
    """
    pool = form.pool
    spare_lines = np.zeros(len(group_pages)) if spare_lines is None else spare_lines
    for group, pages, spare in zip(pool.page_groups, group_pages, spare_lines, strict=True):
        items, fixed_lines = _count_fixed_lines(pool, selected, group)
        room = pages * pool.page_lines(group[0]) - fixed_lines - spare
        heights = pool.heights[items] * 1.0
        yield Linear(np.flatnonzero(items), high=room, amounts=heights, name="pages")
        if spare >= 0:
            columns = pages * pool.sections[group[0]].columns
            yield from _require_short_items(pool, items, int((selected & items).sum()), columns)


def _require_short_items(pool: Pool, items: Mask, length: int, columns: int) -> Iterator[Linear]:
    """Unless the items share out evenly, some columns hold one more, so enough must be short."""
    per_column, fuller_columns = divmod(length, columns)
    if fuller_columns and per_column and len(pool.pieces) == 1:
        count = fuller_columns * (per_column + 1)
        room = fuller_columns * pool.column_lines
        height = room // count + 1
        short = np.flatnonzero(items & (pool.heights < height))
        savings = 1.0 * height - pool.heights[short]
        yield Linear(short, low=count * height - room, amounts=savings, name="short_items")
