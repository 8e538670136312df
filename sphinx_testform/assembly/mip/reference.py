"""The model of Diao and van der Linden (2013) for one form, to be read beside their paper.

`x[i, r, p]` is 1 if item i stands at rank r on page p, and `y[p]` is 1 if page p is used. The
computer form drops p. With two columns to a page, p counts columns.

Content and information rules are sums over `form.x`, which is `x[i, r, p]` summed over r and p
(selection.py). Run limits are sums over windows of ranks (order_rules.py). Stimuli, which the
paper does not have, are blocks that stand before the first item of their set.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from sphinx_testform.assembly.mip.program import Expression, Variable, total
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.pool import Floats, Ints

# For each column, 1 if an item or a piece of a stimulus stands there.
Block = list[Expression]


class RankedForm:
    """Each i is a class of items that can change places unnoticed; in the paper, a single item.

    `most_pages` is 0 for a form that is not paged.
    """

    def __init__(self, form: Selection, classes: Sequence[Ints], most_pages: int) -> None:
        self.form, self.program, self.pool = form, form.program, form.pool
        self.classes = classes
        self.firsts = np.array([items[0] for items in classes], int)
        self.ranks = range(form.plan.length)
        self.columns = range(most_pages * self.pool.columns)
        self._declare()
        for r in self.ranks:  # Every rank holds one item.
            self.program.add(self.at(r, np.ones(self.pool.size)), 1, 1)
        for i, items in enumerate(classes):  # An item is used at most once.
            uses = total([x for r in self.ranks for x in self.cells(i, r)])
            self.program.equal(uses, form.sum(items))
        if most_pages:
            self.y = self.program.block("y", most_pages, whole=True)
            self._page()

    def _declare(self) -> None:
        pages = max(1, len(self.columns))
        self.x = [
            [self.program.block("x_irp", pages, whole=True) for _ in self.ranks]
            for _ in self.classes
        ]

    def cells(self, i: int, r: int) -> list[Variable]:
        """The variables that put i at rank r."""
        return self.x[i][r]

    def at(self, r: int, amounts: Floats) -> Expression:
        """The amount, given by item, of whichever item is at rank r."""
        own = amounts[self.firsts].astype(float)
        terms = [(x, float(own[i])) for i in np.flatnonzero(own) for x in self.cells(i, r)]
        return total(*zip(*terms, strict=True)) if terms else 0

    def by_column(self, r: int, amounts: Floats) -> list[Expression]:
        """The same amount in the column that holds rank r, and 0 in the others."""
        own = amounts[self.firsts].astype(float).tolist()
        return [total([x[r][p] for x in self.x], own) for p in self.columns]

    def column_of(self, r: int) -> Block:
        return self.by_column(r, np.ones(self.pool.size))

    def _page(self) -> None:
        lines = [self.by_column(r, self.pool.heights) for r in self.ranks]
        self.pieces: list[list[Block]] = []
        for r in self.ranks:
            self.pieces.append([self._new_block() for _ in self._piece_heights(r)])
            for piece, height in zip(self.pieces[r], self._piece_heights(r), strict=True):
                lines.append(self._shared_out(height, self.pool.column_lines, piece))
        blocks = [block for r in self.ranks for block in (*self.pieces[r], self.column_of(r))]
        for block, following in pairwise(blocks):
            self._in_order(block, following)
        for p in self.columns:  # What is on a page fits it, and opens it.
            used = sum(block[p] for block in lines)
            self.program.at_most(used, self.pool.column_lines * self.y[p // self.pool.columns])
        for page, following in pairwise(self.y):
            self.program.at_most(following, page)

    def _in_order(self, block: Block, following: Block) -> None:
        """Pages never decrease along the ranks."""
        self.program.add(sum(p * (following[p] - block[p]) for p in self.columns), low=0)

    @property
    def pages(self) -> Expression:
        return total(self.y)

    def past(self, block: Block, p: int) -> Expression:
        """1 if the block stands in column p or a later one."""
        return sum(block[p:])

    @cached_property
    def opens(self) -> dict[int, list[Variable]]:
        """For each stimulus and rank, 1 if its set starts there. A set starts once at most."""
        opens = {}
        for stimulus in self.pool.stimuli_of(self.form.items).tolist():
            there = [self.at(r, self.pool.stimulus == stimulus) for r in self.ranks]
            opens[stimulus] = self.program.block("opens", len(there))
            for start, before, now in zip(opens[stimulus], [0, *there], there, strict=False):
                self.program.at_most(now - before, start)
            self.program.equal(total(opens[stimulus]), self.form.has_set(stimulus))
        return opens

    def _piece_heights(self, r: int) -> list[Expression]:
        return self.by_piece(r, self.pool.piece_table)

    def by_piece(self, r: int, amounts: Floats) -> list[Expression]:
        """The amounts, given by piece and stimulus, of the stimulus that stands before rank r."""
        starts = [opens[r] for opens in self.opens.values()]
        most = max((len(self.pool.pieces[stimulus]) for stimulus in self.opens), default=0)
        return [total(starts, (1.0 * row).tolist()) for row in amounts[:most, list(self.opens)]]

    def _new_block(self) -> Block:
        columns = self.program.block("column", len(self.columns), whole=True)
        self.program.add(total(columns), 1, 1)
        return columns

    def _shared_out(self, amount: Expression, most: float, block: Block) -> list[Variable]:
        """An amount of at most `most`, put in the column where a block stands."""
        shares = self.program.block("share", len(block), high=math.inf)
        for share, there in zip(shares, block, strict=True):
            self.program.at_most(share, most * there)
        self.program.equal(total(shares), amount)
        return shares

    def order(self, values: Floats) -> Ints:
        chosen = values[self.program.numbered(self.form.x)] > 0.5
        waiting = [items[chosen[self.form.place[items]]].tolist() for items in self.classes]
        order = []
        for r in self.ranks:
            shares = [
                values[self.program.numbered(self.cells(i, r))].sum() for i in range(len(waiting))
            ]
            order.append(waiting[int(np.argmax(shares))].pop(0))
        return np.array(order)
