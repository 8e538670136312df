"""Exact page breaks for a positional model. Nothing is indexed by page.

Each box may turn a column or a page, and running totals of lines start again at the turns.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.mip.positional import PositionalModel
from sphinx_testform.assembly.mip.rows import Expression, Variable, total
from sphinx_testform.assembly.pool import Floats
from sphinx_testform.forms.pagination import Start


class _Place(NamedTuple):
    """Where a box may stand, at or before a position. It is not there if `printed` is 0."""

    position: int
    lines: Expression
    printed: Expression
    start: Start = "continue"


class PagingModel:
    """`column_turn` and `page_turn` are by box. `first` is each position's item's first box."""

    def __init__(self, model: PositionalModel, most_pages: int) -> None:
        self.model, pool = model, model.pool
        self.boxes: list[_Place] = []
        self.first: list[int] = []
        sections = np.repeat(range(len(pool.sections)), model.form.longest).tolist()
        for r, section in enumerate(sections):
            style = pool.sections[section]
            if not r or section != sections[r - 1]:
                self.boxes.append(_Place(r, style.heading, 1, style.start if r else "continue"))
            pieces = zip(
                self._of_stimulus(r, pool.pieces),
                self._of_stimulus(r, pool.pieces > 0),
                strict=True,
            )
            self.boxes += [_Place(r, *piece) for piece in pieces]
            self.first.append(len(self.boxes))
            for row in pool.pieces[pool.pieces[:, pool.shape[model.items]].any(axis=1)]:
                self.boxes.append(
                    _Place(r, model.at(r, row[pool.shape]), model.at(r, row[pool.shape] > 0))
                )
        self.column_turn = model.variables("column_turn", len(self.boxes), integer=True)
        self.page_turn = self.column_turn
        self.running_total(
            "column_lines", [box.lines for box in self.boxes], self.column_turn, pool.column_lines
        )
        if any(style.columns > 1 for style in pool.sections):
            self._second_columns(
                [pool.sections[sections[box.position]].columns for box in self.boxes]
            )
        for box, column, page in zip(self.boxes, self.column_turn, self.page_turn, strict=True):
            model.add("turn", column <= box.printed)
            if box.start != "continue":
                model.add("section_start", (column if box.start == "column" else page) == 1)
        model.add("turn", self.column_turn[0] == 0)
        self._keep_headings(sections)
        pages = model.selection.pages = model.variable("pages", 1, most_pages, integer=True)
        right = [style.start == "right-page" for style in pool.sections]
        has_sides = any(right) or any(each.pages == 2 for each in model.form.on_pages)
        model.add(
            "page_count",
            (self._sides(right[0]) if has_sides else total(self.page_turn)) + 1 <= pages,
        )

    def _of_stimulus(
        self, r: int, amounts: Floats, sets: Sequence[int] | None = None
    ) -> list[Expression]:
        """The amounts, given by piece and shape, of the stimulus that stands before position r."""
        pool, opens = self.model.pool, self.model.opens
        most = max((len(pool.shapes[pool.set_shape[n]]) for n in opens), default=0)
        sets = list(opens) if sets is None else sets
        table = amounts[:most, pool.set_shape[sets]] * 1.0
        return [total([opens[n][r] for n in sets], row.tolist()) for row in table]

    def running_total(
        self, name: str, amounts: Sequence[Expression], restarts: Sequence[Expression], most: float
    ) -> None:
        totals = self.model.variables(f"{name}_running", len(amounts), high=most)
        for before, now, amount, restart in zip(
            [0, *totals], totals, amounts, restarts, strict=False
        ):
            self.model.add(name, amount <= now, before + amount - most * restart <= now)

    def _second_columns(self, columns: Sequence[int]) -> None:
        self.page_turn = self.model.variables("page_turn", len(self.boxes), integer=True)
        pairs = list(zip(self.column_turn, self.page_turn, strict=True))
        for (column, page), number in zip(pairs, columns, strict=True):
            self.model.add("turn", page <= column if number > 1 else page == column)
        self.running_total("columns", [column - page for column, page in pairs], self.page_turn, 1)

    def _keep_headings(self, sections: Sequence[int]) -> None:
        """Nothing turns right after a heading, unless no column could hold it with the next box."""
        model, pool = self.model, self.model.pool
        for r in np.flatnonzero(np.diff(sections, prepend=-1)).tolist():
            stimulus = pool.set_shape[pool.stimulus]
            following = pool.pieces[0][np.where(stimulus > 0, stimulus, pool.shape)]
            parted = model.at(r, following + pool.sections[sections[r]].heading > pool.column_lines)
            pieces = self._of_stimulus(r, pool.pieces > 0)
            model.add("heading_kept", self.column_turn[self.first[r] - len(pieces)] <= parted)
            if pieces:
                model.add("heading_kept", self.column_turn[self.first[r]] <= parted + pieces[0])

    def _sides(self, starts_right: bool) -> Expression:
        """Follows spreads and sides, with blank pages. Returns the last page's number from 0."""
        model, parity = self.model, self.model.pool.parity
        self.spread = model.variables("spread", len(self.boxes), high=math.inf, integer=True)
        right = model.variables("right_hand", len(self.boxes), integer=True)
        pages = [
            2 * spread + side - parity for spread, side in zip(self.spread, right, strict=True)
        ]
        model.add("sides", self.spread[0] == 0, right[0] == int(starts_right or parity))
        for n, box in enumerate(self.boxes[1:], 1):
            step = pages[n] - pages[n - 1]
            model.add("sides", self.page_turn[n] <= step, step <= 2 * self.page_turn[n])
            if box.start == "right-page":
                model.add("section_start", right[n] == 1)
        return pages[-1]

    def page_turns(self, one: int, other: int) -> list[Variable]:
        """Those between the first boxes of the items at two positions."""
        return self.page_turn[self.first[one] + 1 : self.first[other] + 1]

    def turn(self, box: int, pages: int) -> Expression:
        """1 if the box starts a page, or a spread if `pages` is 2."""
        return self.page_turn[box] if pages == 1 else self.spread[box] - self.spread[box - 1]

    def joins(self, sets: list[int]) -> Iterator[tuple[int, Expression]]:
        """Boxes, with 1 if each belongs to one of these sets and is not its first."""
        model, pool = self.model, self.model.pool
        members = np.isin(pool.stimulus, sets)
        for r, first in enumerate(self.first):
            pieces = self._of_stimulus(r, pool.pieces > 0, sets)
            yield from enumerate(pieces[1:], first - len(pieces) + 1)
            yield (
                first,
                model.at(r, members) - sum(model.opens[n][r] for n in sets) + sum(pieces[:1]),
            )
            for box in range(first + 1, len(self.boxes)):
                if self.boxes[box].position != r:
                    break
                yield box, model.at(r, members)
