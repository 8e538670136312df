"""The paper's model for one form, with `x[i, r, p]` split into `x[i, r]` and breaks.

Nothing here is indexed by page. Each block may turn a column, a page or a spread, and running
totals of lines, columns, pages or items start again at the turns.
"""

import math
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from sphinx_testform.assembly.mip.program import Expression, Variable, total
from sphinx_testform.assembly.mip.reference import RankedForm
from sphinx_testform.assembly.primitives import PageTally, Together


class CompactForm(RankedForm):
    """`turns` has, for sheets of each number of columns, a variable by rank and block."""

    def _declare(self) -> None:
        seats = self.form.plan.seats[:, self.firsts]
        self.x = [[[] for _ in self.ranks] for _ in self.classes]
        variables = self.program.block("x_ir", int(seats.sum()), whole=True)
        for (r, i), variable in zip(np.argwhere(seats).tolist(), variables, strict=True):
            self.x[i][r].append(variable)

    def _page(self) -> None:
        pool, program = self.pool, self.program
        heights = [
            [*self.by_piece(r, pool.piece_table), self.at(r, pool.heights)] for r in self.ranks
        ]
        spreads = [each.pages for each in self.form.plan.on_pages if isinstance(each, Together)]
        widths = sorted({1, pool.columns, pool.columns * max(spreads, default=1)})
        self.turns = {
            w: [program.block("turn", len(h), whole=True) for h in heights] for w in widths
        }
        turns = {width: list(chain(*self.turns[width])) for width in widths}
        self._running(list(chain(*heights)), turns[1], pool.column_lines)
        pages = 1 + total(turns[pool.columns])
        for half, whole in pairwise(widths):
            for inner, outer in zip(turns[half], turns[whole], strict=True):
                program.at_most(outer, inner)
            halves = [inner - outer for inner, outer in zip(turns[half], turns[whole], strict=True)]
            on_second = self._running(halves, turns[whole], 1)
            if half == pool.columns:
                pages = 1 + 2 * total(turns[whole]) + on_second
        program.at_most(pages, self.pages)
        for r in self.ranks:  # Nothing turns before a piece that is not there, or at the start.
            printed = self.by_piece(r, pool.piece_table > 0)
            for turn, there in zip(self.turns[1][r], printed, strict=False):
                program.at_most(turn, there)
        program.add(turns[1][0], high=0)
        program.at_most(self.turns[1][0][-1], sum(self.by_piece(0, pool.piece_table > 0)[:1]))

    def _running(
        self, amounts: Sequence[Expression], restarts: Sequence[Expression], most: float
    ) -> Variable:
        """Keeps a running total to at most `most`, and returns its last value."""
        totals = self.program.block("running", len(amounts), high=most)
        for before, now, amount, restart in zip(
            [0, *totals], totals, amounts, restarts, strict=False
        ):
            self.program.at_most(amount, now)
            self.program.at_most(before + amount - most * restart, now)
        return totals[-1]

    def page_tally(self, tally: PageTally) -> None:
        program, places = self.program, tally.places(len(self.ranks)).tolist()
        members = [self.at(r, self.pool.mask(tally.members)) for r in places]
        turns = self.turns[self.pool.columns]
        between = [list(chain(*turns[a + 1 : b + 1])) for a, b in pairwise(places)]
        fresh = [1, *(program.any_of(each) for each in between)]
        if places and tally.high < math.inf:
            self._running([m - self.form.miss(tally.weight) for m in members], fresh, tally.high)
        if places and tally.low > 0:
            lacking = program.block("lacking", len(places), high=tally.low)
            for before, now, member, new in zip(
                [0, *lacking], lacking, members, fresh, strict=False
            ):
                found = member + self.form.miss(tally.weight)
                program.at_most(before + tally.low * new - found, now)
                program.at_most(before, tally.low * (1 - new))
            program.add(lacking[-1], high=0)

    def together(self, stimuli: list[int], width: int, miss: Expression) -> None:
        listed = np.isin(np.arange(len(self.pool.pieces) + 1), stimuli)
        for r, turns in enumerate(self.turns[width]):
            printed = self.by_piece(r, (self.pool.piece_table > 0) & listed)
            follows = self.follows(r, stimuli) + sum(printed[:1])
            for turn, joined in [*zip(turns[1:], printed[1:], strict=False), (turns[-1], follows)]:
                self.program.add(turn + joined - miss, high=1)
