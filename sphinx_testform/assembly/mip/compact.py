"""The paper's model for one form, in fewer variables and tighter rows."""

import math
from itertools import pairwise

import numpy as np

from sphinx_testform.assembly.mip.program import Expression
from sphinx_testform.assembly.mip.reference import Block, RankedForm
from sphinx_testform.assembly.pool import Floats


class CompactForm(RankedForm):
    """`x[i, r, p]` is split into `x[i, r]` and, for each block, which columns it is past."""

    def _declare(self) -> None:
        seats = self.form.plan.seats[:, self.firsts]
        self.x = [[[] for _ in self.ranks] for _ in self.classes]
        variables = self.program.block("x_ir", int(seats.sum()), whole=True)
        for (r, i), variable in zip(np.argwhere(seats).tolist(), variables, strict=True):
            self.x[i][r].append(variable)
        self._past: dict[int, list[Expression]] = {}
        self._blocks = [self._new_block() for _ in self.ranks] if self.columns else []

    def _new_block(self) -> Block:
        past = [1, *self.program.block("past", len(self.columns) - 1, whole=True), 0]
        for earlier, later in pairwise(past[1:-1]):
            self.program.at_most(later, earlier)
        block = [earlier - later for earlier, later in pairwise(past)]
        self._past[id(block)] = past
        return block

    def past(self, block: Block, p: int) -> Expression:
        return self._past[id(block)][p]

    def column_of(self, r: int) -> Block:
        return self._blocks[r]

    def by_column(self, r: int, amounts: Floats) -> list[Expression]:
        own = amounts[self.firsts][self.form.plan.seats[r, self.firsts]].astype(float)
        least, most = float(own.min(initial=math.inf)), float(own.max(initial=0))
        if least >= most:
            return [most * there for there in self._blocks[r]]
        shares = self._shared_out(self.at(r, amounts) - least, most - least, self._blocks[r])
        return [least * there + share for there, share in zip(self._blocks[r], shares, strict=True)]

    def _in_order(self, block: Block, following: Block) -> None:
        for p in self.columns[1:]:
            self.program.at_most(self.past(block, p), self.past(following, p))

    def _page(self) -> None:
        super()._page()
        for page, opened in enumerate(self.y):
            self.program.at_most(self.past(self._blocks[-1], page * self.pool.columns), opened)
        for r in self.ranks:  # A piece that is not there stays with its item.
            there = self.by_piece(r, self.pool.piece_table > 0)
            for piece, printed in zip(self.pieces[r], there, strict=True):
                for p in self.columns[1:]:
                    apart = self.past(self._blocks[r], p) - self.past(piece, p)
                    self.program.at_most(apart, printed)
