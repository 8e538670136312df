"""Forms as the search holds them: orders of items, and the spots of their boxes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.pool import NONE, Ints, Pool, Sizes
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.pagination import Box


@dataclass(frozen=True)
class Batch:
    """Orders of one form, one to a row, so that many are judged at once.

    On paper, pages count from 0. `page` and `last_page` are where each item starts and ends, and
    `opening` where its stimulus starts, if that stands right before it. `section_page` is where
    each section starts, with its heading. `lines` is by page group
    and row: how far down its pages the group reaches.
    """

    pool: Pool
    order: Ints
    sizes: Sizes
    page: Ints = None  # type: ignore[assignment]
    last_page: Ints = None  # type: ignore[assignment]
    opening: Ints = None  # type: ignore[assignment]
    section_page: Ints = None  # type: ignore[assignment]
    lines: Ints = None  # type: ignore[assignment]

    @property
    def pages(self) -> Ints:
        return self.last_page[:, -1] + 1


class Boxes(NamedTuple):
    """All that an order prints. By position, the box at which its stimulus, if that stands right
    before it, starts; its own first box; and the box after its last."""

    boxes: list[Box]
    opening: Ints
    first: Ints
    end: Ints

    @classmethod
    def of(cls, pool: Pool, order: Ints) -> "Boxes":
        boxes: list[Box] = []
        marks, previous = [], NONE
        stimuli = pool.set_shape[np.where(pool.opens_set(order), pool.stimulus[order], NONE)]
        parts = (pool.section[order].tolist(), stimuli.tolist(), pool.shape[order].tolist())
        for section, stimulus, shape in zip(*parts, strict=True):
            style, heights = pool.sections[section], (*pool.shapes[stimulus], *pool.shapes[shape])
            own = [Box(height, style.columns) for height in heights]
            if section != previous:
                own[:0] = [Box(style.heading, style.columns, keep=heights[0])] * bool(style.heading)
                own[0], previous = own[0]._replace(start=style.start), section
            boxes += own
            end = len(boxes)
            marks.append((end - len(heights), end - len(pool.shapes[shape]), end))
        return cls(boxes, *np.array(marks).T)

    def find_section_edges(self, sizes: Sizes) -> Ints:
        """Return the box at which each section starts, and then the number of boxes."""
        return np.append(0, self.end)[np.cumsum([0, *sizes])]


@dataclass(frozen=True, eq=False)
class Layout:
    """One form. On paper, `spots` has the spot of each of its boxes."""

    pool: Pool
    order: Ints
    spots: tuple[Spot, ...] = ()

    @property
    def pages(self) -> int:
        return self.spots[-1].page if self.spots else 0

    @property
    def is_unpaged(self) -> bool:
        """Whether it is a paper form whose page breaks have not been chosen yet."""
        return self.pool.on_paper and not self.spots

    @cached_property
    def sizes(self) -> Sizes:
        return self.pool.sizes(self.order)

    @cached_property
    def boxes(self) -> Boxes:
        return Boxes.of(self.pool, self.order)

    @cached_property
    def batch(self) -> Batch:
        if not self.spots:
            return Batch(self.pool, self.order[None], self.sizes)
        _, opening, first, end = self.boxes
        page = np.array([[spot.page - 1 for spot in self.spots]])
        pages = page[:, first], page[:, end - 1], page[:, opening]
        section_page = page.take(self.boxes.find_section_edges(self.sizes)[:-1], 1, mode="clip")
        return Batch(self.pool, self.order[None], self.sizes, *pages, section_page)

    def to_form(self, name: str) -> Form:
        pool, spots = self.pool, self.spots
        placements, stimuli, headings, done = [], {}, {}, 0
        for position, item in enumerate(self.order.tolist()):
            opening, first, end = (each[position] for each in self.boxes[1:]) if spots else (0,) * 3
            section = pool.sections[pool.section[item]].name
            if done < opening:
                headings[section or ""] = spots[done]
            if opening < first:
                stimulus = pool.stimulus_ids[pool.set_origin[pool.stimulus[item]]]
                stimuli[stimulus] = spots[opening:first]
            spot, *continued = spots[first:end] or [None]
            id_ = pool.ids[pool.origin[item]]
            placements.append(Placement(id_, spot, None, tuple(filter(None, continued)), section))
            done = end
        return Form(name, tuple(placements), stimuli, headings=headings)

    @classmethod
    def on_own_pages(cls, pool: Pool, order: Ints, form: Form) -> "Layout | None":
        """A locked form's `order` on the pages that it has, if all that they hold still fits."""
        if not pool.on_paper:
            return cls(pool, order)
        boxes, opening, first, end = Boxes.of(pool, order)
        spots: list[Spot] = []
        for position, placement in enumerate(form.items):
            own = [placement.spot, *placement.continued] if placement.spot else []
            if len(own) != end[position] - first[position]:
                return None
            if opening[position] < first[position]:
                stimulus = pool.set_origin[pool.stimulus[order[position]]]
                own[:0] = form.stimuli.get(pool.stimulus_ids[stimulus], ())
            if len(spots) < opening[position] and placement.section in form.headings:
                spots.append(form.headings[placement.section or ""])
            spots += own
            if len(spots) != end[position]:
                return None
        return cls(pool, order, tuple(spots)) if _fits(pool, boxes, spots) else None


def _fits(pool: Pool, boxes: Sequence[Box], spots: Sequence[Spot]) -> bool:
    before, used = Spot(0, 0), 0
    for box, following, spot in zip(boxes, [*spots[1:], None], spots, strict=True):
        used = box.lines + used * (spot == before)
        starts = {
            "continue": spot >= before,
            "column": spot > before,
            "page": spot.page > before.page,
            "right-page": spot.page > before.page and (spot.page + pool.parity) % 2 == 0,
        }
        is_parted = 0 < box.keep <= pool.column_lines - box.lines and following != spot
        if is_parted or not starts[box.start] or used > pool.column_lines:
            return False
        if spot.page < 1 or not 1 <= spot.column <= box.columns:
            return False
        before = spot
    return True
