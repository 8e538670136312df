"""The model of Diao and van der Linden (2013) for one form, to be read beside their paper.

`x[i, r, p]` is 1 if item i stands at rank r on page p, and `y[p]` is 1 if page p is used. The
computer form drops p. With two columns to a page, p counts columns.

Content and information rules are sums over `form.x`, which is `x[i, r, p]` summed over r and p
(selection.py). Run limits are sums over windows of ranks (order_rules.py). Stimuli, which the
paper does not have, are blocks that stand before the first item of their set.
"""

import math
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from sphinx_testform.assembly.mip.program import Expression, Variable, total
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.pool import Floats, Ints
from sphinx_testform.assembly.primitives import PageTally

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
        self.opens = {s: self._opening(s) for s in self.pool.stimuli_of(form.items).tolist()}
        if most_pages:
            self.pages = self.program.variable("pages", 1, most_pages, whole=True)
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
        terms = [(x, float(own[i])) for i in own.nonzero()[0].tolist() for x in self.cells(i, r)]
        return total(*zip(*terms, strict=True)) if terms else 0

    def by_column(self, r: int, amounts: Floats) -> list[Expression]:
        """The same amount in the column that holds rank r, and 0 in the others."""
        own = amounts[self.firsts].astype(float).tolist()
        return [total([x[r][p] for x in self.x], own) for p in self.columns]

    def column_of(self, r: int) -> Block:
        return self.by_column(r, np.ones(self.pool.size))

    def _page(self) -> None:
        program, pool = self.program, self.pool
        y = program.block("y", len(self.columns) // pool.columns, whole=True)
        lines = [self.by_column(r, pool.heights) for r in self.ranks]
        self.pieces: list[list[Block]] = [[] for _ in self.ranks]
        for r in self.ranks:
            for height in self.by_piece(r, pool.piece_table):
                piece, piece_lines = self._piece(height)
                self.pieces[r].append(piece)
                lines.append(piece_lines)
        blocks = [block for r in self.ranks for block in (*self.pieces[r], self.column_of(r))]
        for block, following in pairwise(blocks):  # Pages never decrease along the ranks.
            program.add(sum(p * (following[p] - block[p]) for p in self.columns), low=0)
        for p in self.columns:  # What is on a page fits it, and opens it.
            program.at_most(
                sum(each[p] for each in lines), pool.column_lines * y[p // pool.columns]
            )
        for page, following in pairwise(y):
            program.at_most(following, page)
        program.equal(total(y), self.pages)

    # All that follows is for what the paper does not have.

    def _opening(self, stimulus: int) -> list[Variable]:
        """For each rank, 1 if the set starts there. It starts once at most, so it is unbroken."""
        there = [self.at(r, self.pool.stimulus == stimulus) for r in self.ranks]
        opens = self.program.block("opens", len(there))
        for start, before, now in zip(opens, [0, *there], there, strict=False):
            self.program.at_most(now - before, start)
        self.program.equal(total(opens), self.form.has_set(stimulus))
        return opens

    def follows(self, r: int, stimuli: list[int]) -> Expression:
        """1 if the item at rank r is of one of these stimuli, and not its first."""
        opens = sum(self.opens[stimulus][r] for stimulus in stimuli)
        return self.at(r, np.isin(self.pool.stimulus, stimuli)) - opens

    def by_piece(self, r: int, amounts: Floats) -> list[Expression]:
        """The amounts, given by piece and stimulus, of the stimulus that stands before rank r."""
        starts = [opens[r] for opens in self.opens.values()]
        most = max((len(self.pool.pieces[stimulus]) for stimulus in self.opens), default=0)
        return [total(starts, (1.0 * row).tolist()) for row in amounts[:most, list(self.opens)]]

    def _piece(self, height: Expression) -> tuple[Block, list[Variable]]:
        """Where a piece of a stimulus stands, and its lines in each column."""
        block = self.program.block("piece", len(self.columns), whole=True)
        lines = self.program.block("piece_lines", len(block), high=math.inf)
        self.program.add(total(block), 1, 1)
        self.program.equal(total(lines), height)
        for some, there in zip(lines, block, strict=True):
            self.program.at_most(some, self.pool.column_lines * there)
        return block, lines

    def page_tally(self, tally: PageTally) -> None:
        places, width = tally.places(len(self.ranks)).tolist(), self.pool.columns
        members = [self.by_column(r, self.pool.mask(tally.members)) for r in places]
        for page in (slice(p, p + width) for p in self.columns[::width]):
            used = self.program.any_of([sum(self.column_of(r)[page]) for r in places])
            count = sum(sum(rank[page]) for rank in members)
            self.form.bound(count, tally.low, tally.high, tally.weight, used)

    def together(self, stimuli: list[int], width: int, miss: Expression) -> None:
        """No edge of a sheet, `width` columns wide, parts an item from the rest of its set."""
        listed = np.isin(np.arange(len(self.pool.pieces) + 1), stimuli)
        for r in self.ranks:
            item, printed = (
                self.column_of(r),
                self.by_piece(r, (self.pool.piece_table > 0) & listed),
            )
            joins = list(zip(self.pieces[r][:1], printed, strict=False))
            joins += [(self.column_of(r - 1), self.follows(r, stimuli))] if r else []
            for (before, joined), edge in product(joins, self.columns[width::width]):
                self.program.add(sum(item[edge:]) - sum(before[edge:]) + joined - miss, high=1)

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
