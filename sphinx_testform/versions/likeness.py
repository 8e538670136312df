"""How much a version has in common with the others, which is what a neighbour could copy."""

import numpy as np

from sphinx_testform.assembly.pool import NONE, Ints
from sphinx_testform.assembly.problem import FormProblem


class Likeness:
    """`keys` numbers each item's printed key, or is `NONE`. `others` start with the form's order.

    `same_item` and `same_key` are by position and item: how many others have that there, beyond
    what no item that may stand there can avoid.
    """

    def __init__(self, form: FormProblem, keys: Ints, own: Ints) -> None:
        self.form, self.origin, self.keys = form, form.pool.origin, keys
        self.others: list[Ints] = []
        # Given the items, a sort fixes each position's rank.
        self.seats, of_origin = form.seats.copy(), own[np.argsort(self.origin[own])]
        for each, ranks in form.sorts:
            if (ranks == ranks[of_origin][self.origin])[form.allowed].all():
                places = each.places(form.longest).at
                self.seats[places] &= ranks == ranks[own[places], None]
        self._matches = np.zeros((2, *self.seats.shape), int)
        self._followers = np.zeros((form.length, form.length), int)
        self._seen: set[bytes] = set()
        self.add(own)

    def add(self, order: Ints) -> None:
        self.others.append(order)
        self._seen.add(order.tobytes())
        self._followers[self.origin[order[:-1]], self.origin[order[1:]]] += 1
        for table, values in zip(self._matches, (self.origin, self.keys), strict=True):
            table += (values[order][:, None] == values) & (values != NONE)
        least = np.where(self.seats, self._matches, len(self.others)).min(axis=2, keepdims=True)
        self.same_item, self.same_key = np.maximum(self._matches - least, 0)

    def total(self, table: Ints, orders: Ints) -> Ints:
        return table[np.arange(self.form.length), orders].sum(axis=1)

    def repeats(self, orders: Ints) -> Ints:
        """Whether each order is one of the others."""
        return np.array([order.tobytes() in self._seen for order in orders])

    def same_neighbours(self, orders: Ints) -> Ints:
        """Items that follow the same item as in another version, as all do after a mere shift."""
        origins = self.origin[orders]
        return self._followers[origins[:, :-1], origins[:, 1:]].sum(axis=1)
