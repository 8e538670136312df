"""Rules on positions in the master: items are shared out among zones, but not put in order."""

from typing import Self

import numpy as np

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.draft import Slots
from sphinx_testform.assembly.mip.rows import Expression, Variable, total
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.pool import NONE, Floats, classes_of
from sphinx_testform.assembly.solvers.instance import Instance


class Zones:
    """A zone is the positions that every row treats alike, and a class the items that it does.

    `counts[z, c]` is how many items of class c stand in zone z.
    """

    @classmethod
    def if_needed(cls, model: SelectionModel) -> Self | None:
        """One hard count is already in the master as its implied rows."""
        rows = [each for each in model.in_force(model.form.on_order) if isinstance(each, Linear)]
        rows = [row for row in rows if row.when is None]
        is_said = len(rows) < 2 and all(row.is_hard and row.amounts is None for row in rows)
        return None if is_said or not model.form.is_fixed else cls(model, rows)

    def __init__(self, model: SelectionModel, rows: list[Linear]) -> None:
        self.model, pool, form = model, model.pool, model.form
        positions, sections = (
            np.arange(form.length),
            np.repeat(range(len(form.longest)), form.longest),
        )
        watched = [np.isin(positions, row.places(form.longest).at) for row in rows]
        amounts = [row.dense(pool) for row in rows]
        self.zones = classes_of([sections, *watched], positions)
        self.classes = classes_of([pool.section, pool.stimulus, *amounts], model.items)
        self.firsts = np.array([items[0] for items in self.classes], int)
        able = np.array([form.seats[zone[0], self.firsts] for zone in self.zones])
        pairs = [(z, c) for z, c in np.argwhere(able).tolist()]
        made = model.variables("in_zone", pairs, high=form.length, integer=model.is_integer)
        self.counts: dict[tuple[int, int], Variable] = dict(zip(pairs, made, strict=True))
        self._by_zone = [np.flatnonzero(row).tolist() for row in able]

        for z, zone in enumerate(self.zones):
            model.add("zone_size", self._sum(z, np.ones(pool.size)) == len(zone))
        for c, items in enumerate(self.classes):
            own = [self.counts[z, c] for z in np.flatnonzero(able[:, c]).tolist()]
            model.add("zone_link", total(own) == model.sum(items))
        has_set = self._sets_in_zones()
        for row, watches, amount in zip(rows, watched, amounts, strict=True):
            zones = [z for z, zone in enumerate(self.zones) if watches[zone[0]]]
            if not row.per_set:
                value = sum(self._sum(z, amount) for z in zones)
            else:
                value = sum(
                    float(amount[pool.sets[n][0]])
                    * model.any_of("set_in_zones", [own[z] for z in zones if z in own])
                    for n, own in has_set.items()
                )
            model.require(row, value, row.low, row.high)

    def _sum(self, z: int, amounts: Floats) -> Expression:
        classes = self._by_zone[z]
        return total([self.counts[z, c] for c in classes], amounts[self.firsts[classes]].tolist())

    def _sets_in_zones(self) -> dict[int, dict[int, Variable]]:
        """By set and zone, 1 if it stands there. One that is in two crosses an edge."""
        model, pool = self.model, self.model.pool
        parts: dict[int, dict[int, list[Variable]]] = {}
        for (z, c), count in self.counts.items():
            if (number := int(pool.stimulus[self.firsts[c]])) != NONE:
                parts.setdefault(number, {}).setdefault(z, []).append(count)
        limits = [
            limit
            for each in model.form.on_selection
            if each.is_hard
            for limit in each.set_limits(pool)
        ]
        found: dict[int, dict[int, Variable]] = {}
        crossings: list[Expression] = []
        for number, own in parts.items():
            least = max([1, *(low for n, low, _ in limits if n == number)])
            most = min([len(pool.sets[number]), *(high for n, _, high in limits if n == number)])
            there = found[number] = {
                z: model.variable("set_in_zone", integer=model.is_integer) for z in own
            }
            model.switches += there.values()
            crossings.append(crossing := sum(there.values()) - model.has_set(number))
            model.add("set_crossings", crossing >= 0)
            for z, counts in own.items():
                count = total(counts)
                model.add(
                    "set_in_zone_link",
                    there[z] <= count,
                    count <= min(most, len(self.zones[z])) * there[z],
                )
                model.add("set_in_zone_link", count >= least * there[z] - (least - 1) * crossing)
        zone_of = np.empty(model.form.length, int)
        for z, zone in enumerate(self.zones):
            zone_of[zone] = z
        edges = int(np.count_nonzero(np.diff(zone_of))) - (len(pool.sections) - 1)
        model.add("set_crossings", sum(crossings) <= edges)
        return found

    def slots(self, values: Floats, instance: Instance) -> Slots:
        """Each position asks for a class, as near as the solution has whole counts."""
        pool = self.model.pool
        layer_of, layers = np.full(pool.size, NONE), np.empty(self.model.form.length, int)
        for c, items in enumerate(self.classes):
            layer_of[items] = c
        for z, zone in enumerate(self.zones):
            classes = np.array(self._by_zone[z])
            counts = values[instance.columns(self.counts[z, c] for c in self._by_zone[z])].clip(0)
            own = classes[np.searchsorted(np.cumsum(counts), np.arange(len(zone)) + 0.499)]
            layers[zone] = own[np.argsort(pool.stimulus[self.firsts[own]], kind="stable")]
        return Slots(layers, np.full(len(layers), pool.heights.max()), layer_of, is_binding=False)
