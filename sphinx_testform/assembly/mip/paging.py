"""Exact page breaks for a positional model.

Nothing is indexed by page. Each box (a heading, or a piece of a stimulus or item) has a binary that
says whether it starts a column, and a running total of lines starts again at those turns:

    lines[b] <= running[b] <= L
    running[b - 1] + lines[b] - L * column_turn[b] <= running[b]

The pages are then one more than the page turns.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.mip.block import Expression, Variable, total
from sphinx_testform.assembly.mip.positional import PositionalModel
from sphinx_testform.assembly.pool import Floats, union
from sphinx_testform.forms.pagination import Start

_TURN = "only a printed box turns a column, and a page turns with a column"
_SECTION_START = "a section starts a column, a page or a right-hand page, as it asks"


class _BoxSlot(NamedTuple):
    """A place for a box, at or before a position. No box stands there if `is_printed` is 0."""

    position: int
    lines: Expression
    is_printed: Expression
    start: Start = "continue"


class PagingModel:
    """The page breaks of one form, on the block of its positional `model`.

    `column_turn` and `page_turn` are by box. `first_box` has, by position, the item's first box.
    """

    def __init__(self, model: PositionalModel, most_pages: int) -> None:
        self.model = model
        self.pool = pool = model.pool
        self._sections = model.form.section_by_position.tolist()
        self.boxes: list[_BoxSlot] = []
        self.first_box: list[int] = []
        self._list_boxes()

        self.column_turn = model.add_variables(
            "column_turn", len(self.boxes), integer=True, doc="the box starts a column"
        )
        self.page_turn = self.column_turn
        lines = [box.lines for box in self.boxes]
        doc = "what is in a column fits it"
        self.limit_running_total("column_lines", lines, self.column_turn, pool.column_lines, doc)
        if any(style.columns > 1 for style in pool.sections):
            self._add_second_columns()
        self._restrict_turns()
        self._keep_headings()

        pages = model.add_variable("pages", 1, most_pages, integer=True, doc="the form's pages")
        model.selection.pages = pages
        self._page_by_box = self._add_sides() if model.form.may_have_blank_pages else None
        last_page = self.get_page(len(self.boxes) - 1)
        model.add_rows("page_count", last_page + 1 <= pages, doc="pages reaches the last box")

    def _list_boxes(self) -> None:
        """List the places for boxes: at each position a heading, a stimulus and an item."""
        model, pool = self.model, self.pool
        has_piece = union(pool.pieces.T[pool.shape[model.items]])
        has_piece[0] = True  # Even if no item is allowed, so that the model can be refuted.
        for position, section in enumerate(self._sections):
            if position == 0 or section != self._sections[position - 1]:
                style = pool.sections[section]
                start: Start = style.start if position else "continue"
                self.boxes.append(_BoxSlot(position, style.heading, 1, start))

            piece_lines = self._express_stimulus(position, pool.pieces)
            are_printed = self._express_stimulus(position, pool.pieces > 0)
            for lines, is_printed in zip(piece_lines, are_printed, strict=True):
                self.boxes.append(_BoxSlot(position, lines, is_printed))

            self.first_box.append(len(self.boxes))
            for lines_by_shape in pool.pieces[has_piece]:
                heights = lines_by_shape[pool.shape]
                lines, is_printed = model.at(position, heights), model.at(position, heights > 0)
                self.boxes.append(_BoxSlot(position, lines, is_printed))

    def _express_stimulus(
        self, position: int, amounts: Floats, sets: Sequence[int] | None = None
    ) -> list[Expression]:
        """Return an amount for each piece of the stimulus that stands before a position.

        `amounts` are by piece and shape. With `sets`, the stimuli of other sets count for 0.
        """
        pool, opens = self.pool, self.model.opens
        most_pieces = max((len(pool.shapes[pool.set_shape[n]]) for n in opens), default=0)
        sets = list(opens) if sets is None else sets
        starts = [opens[number][position] for number in sets]
        by_piece = amounts[:most_pieces, pool.set_shape[sets]] * 1.0
        return [total(starts, piece.tolist()) for piece in by_piece]

    def limit_running_total(
        self,
        name: str,
        amounts: Sequence[Expression],
        restarts: Sequence[Expression],
        most: float,
        doc: str,
    ) -> None:
        """Keep a running total of amounts within `most`. It starts again where a restart is 1."""
        totals = self.model.add_variables(
            f"{name}_running", len(amounts), high=most, doc="the total since the last turn"
        )
        steps = zip([0, *totals], totals, amounts, restarts, strict=False)
        for before, now, amount, restart in steps:
            rows = amount <= now, before + amount - most * restart <= now
            self.model.add_rows(name, *rows, doc=doc)

    def _add_second_columns(self) -> None:
        """Give page turns their own variables. On two columns, every other turn must be one."""
        self.page_turn = self.model.add_variables(
            "page_turn", len(self.boxes), integer=True, doc="the box starts a page"
        )
        turns = list(zip(self.column_turn, self.page_turn, strict=True))
        for box, (column, page) in zip(self.boxes, turns, strict=True):
            has_two_columns = self.pool.sections[self._sections[box.position]].columns > 1
            row = page <= column if has_two_columns else page == column
            self.model.add_rows("turn", row, doc=_TURN)
        within_page = [column - page for column, page in turns]
        doc = "a page turns one column at most"
        self.limit_running_total("columns", within_page, self.page_turn, 1, doc)

    def _restrict_turns(self) -> None:
        """Forbid turns at boxes that are not there, and force those that sections ask for."""
        model = self.model
        for box, column, page in zip(self.boxes, self.column_turn, self.page_turn, strict=True):
            model.add_rows("turn", column <= box.is_printed, doc=_TURN)
            if box.start != "continue":
                turn = column if box.start == "column" else page
                model.add_rows("section_start", turn == 1, doc=_SECTION_START)
        model.add_rows("turn", self.column_turn[0] == 0, doc=_TURN)

    def _keep_headings(self) -> None:
        """Forbid a turn right after a heading, unless no column could hold it with the next box."""
        model, pool = self.model, self.pool
        stimulus_shape = pool.set_shape[pool.stimulus]
        next_lines = pool.pieces[0][np.where(stimulus_shape > 0, stimulus_shape, pool.shape)]
        for position in np.flatnonzero(np.diff(self._sections, prepend=-1)).tolist():
            heading = pool.sections[self._sections[position]].heading
            may_part = model.at(position, next_lines + heading > pool.column_lines)
            stimulus = self._express_stimulus(position, pool.pieces > 0)
            item_box = self.first_box[position]
            rows = [self.column_turn[item_box - len(stimulus)] <= may_part]
            if stimulus:
                rows.append(self.column_turn[item_box] <= may_part + stimulus[0])
            model.add_rows("heading_kept", *rows, doc="a heading stays with what follows it")

    def _add_sides(self) -> list[Expression]:
        """Add each box's spread and side, with blank pages, and return its page from 0."""
        model, parity, count = self.model, self.pool.parity, len(self.boxes)
        self.spread = model.add_variables(
            "spread", count, high=math.inf, integer=True, doc="the spread that the box is on"
        )
        is_right = model.add_variables(
            "right_hand", count, integer=True, doc="the box is on a right-hand page"
        )
        sides = zip(self.spread, is_right, strict=True)
        pages = [2 * spread + side - parity for spread, side in sides]

        doc = "a page turn moves on by one page, or by two if one is left blank"
        starts_right = self.pool.sections[0].start == "right-page"
        has_spreads = any(constraint.pages == 2 for constraint in model.form.on_pages)
        if parity and has_spreads and not starts_right:
            # The first page is a right-hand one, and may be left blank for the sake of a spread.
            model.add_rows("sides", self.spread[0] + is_right[0] == 1, doc=doc)
        else:
            model.add_rows(
                "sides", self.spread[0] == 0, is_right[0] == int(starts_right or parity), doc=doc
            )
        for number, box in enumerate(self.boxes[1:], 1):
            step, turn = pages[number] - pages[number - 1], self.page_turn[number]
            model.add_rows("sides", turn <= step, step <= 2 * turn, doc=doc)
            if box.start == "right-page":
                model.add_rows("section_start", is_right[number] == 1, doc=_SECTION_START)
            else:
                # Any other blank page serves to bring a set to the left of a spread.
                may_skip = 1 - is_right[number] if has_spreads else 0
                model.add_rows("sides", step - turn <= may_skip, doc=doc)
        return pages

    def get_page(self, box: int) -> Expression:
        """Return the page that a box is on, counted from 0."""
        if self._page_by_box is not None:
            return self._page_by_box[box]
        return total(self.page_turn[: box + 1])

    def find_boxes(self, sections: range) -> range:
        """Return the indices in `boxes` of all that a run of neighbouring sections prints.

        They go from the first section's heading to the last piece of the last section's last item.
        """
        sections_by_box = [self._sections[box.position] for box in self.boxes]
        start = bisect_left(sections_by_box, sections[0])
        return range(start, bisect_right(sections_by_box, sections[-1]))

    def get_page_turns(self, first: int, second: int) -> list[Variable]:
        """Return the page turns between the starts of the items at two positions."""
        return self.page_turn[self.first_box[first] + 1 : self.first_box[second] + 1]

    def get_turn(self, box: int, pages: int) -> Expression:
        """Return an expression that is 1 if a box starts a page, or a spread if `pages` is 2."""
        return self.page_turn[box] if pages == 1 else self.spread[box] - self.spread[box - 1]

    def list_continuing_boxes(self, sets: list[int]) -> Iterator[tuple[int, Expression]]:
        """Yield boxes, each with an expression that is 1 if it continues one of these sets."""
        model, pool = self.model, self.pool
        members = np.isin(pool.stimulus, sets)
        for position, item_box in enumerate(self.first_box):
            stimulus = self._express_stimulus(position, pool.pieces > 0, sets)
            yield from enumerate(stimulus[1:], item_box - len(stimulus) + 1)

            # An item continues its set unless it opens one that prints no stimulus.
            opens_set = sum(model.opens[number][position] for number in sets)
            yield item_box, model.at(position, members) - opens_set + sum(stimulus[:1])

            for box in range(item_box + 1, len(self.boxes)):
                if self.boxes[box].position != position:
                    break
                yield box, model.at(position, members)
