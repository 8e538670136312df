"""The versions of one form."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.blueprint import Layout
from sphinx_testform.assembly.compiler import to_forms
from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.pool import NONE, Ints
from sphinx_testform.assembly.solve import new_record
from sphinx_testform.assembly.versions.descent import Descent
from sphinx_testform.assembly.versions.likeness import Likeness
from sphinx_testform.assembly.versions.options import is_allowed, shuffled
from sphinx_testform.assembly.versions.printings import Printings
from sphinx_testform.forms import Form, Placement, Spot
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent

# Positions times printings, up to which the exact model is cheap enough to better a version.
_SMALL = 150


class Family:
    """`members` is the form and its versions so far. Each new one is unlike all of them."""

    def __init__(
        self,
        problem: Problem,
        form: Form,
        anchors: Sequence[str],
        previous: Sequence[Form],
        progress: Progress,
        deadline: float,
    ) -> None:
        self.problem, self.form, self.members = problem, form, {form.name: form}
        self.previous = {old.name: self._with_valid_options(old) for old in previous}
        self.printings = Printings(problem, form, anchors, self.previous.values())
        self.record = new_record(self.printings.problem, progress, deadline)
        (self.plan,) = self.record.blueprint.plans
        self.own = self._layout(self.printings.translated(form))

    def keep(self, name: str) -> None:
        """Adds a previous version with the least change, unless that makes it like another."""
        old, deadline = self.previous[name], self.record.clock.deadline
        before = {self.form.name: self.printings.translated(old)}
        (mended,) = mend(self.printings.problem, before, silent, deadline).forms.values()
        staying = dict(zip(before[self.form.name].ids, old.items, strict=True))
        self._seed(name)
        if (free := np.array([id_ not in staying for id_ in mended.ids])).any():
            mended = to_forms([name], [self._descent().refill(self._layout(mended), free)])[name]
        self._add(name, mended, staying)

    def make(self, name: str) -> bool:
        """Adds a new version. Says whether the rules leave room for one."""
        self._seed(name)
        descent = self._descent()
        layout = descent.run(self.own)
        if not descent.is_flawless(layout):
            layout = self._bettered(descent, layout)
        return self._add(name, to_forms([name], [layout])[name], {})

    def _bettered(self, descent: Descent, layout: Layout) -> Layout:
        likeness, pages = descent.likeness, self.own.pages

        def is_repeat(each: Layout) -> bool:
            return bool(likeness.repeats(each.order[None])[0])

        is_small = self.plan.length * self.plan.pool.size <= _SMALL
        if not (is_small or is_repeat(layout) or layout.pages > pages):
            return layout
        from sphinx_testform.assembly.versions.exact import unlike_version

        found = unlike_version(self.record, likeness, pages, insist=is_repeat(layout) and not pages)
        if found is None and pages and is_repeat(layout):
            found = unlike_version(self.record, likeness, None, insist=True)
        return min(layout, descent.run(found), key=descent.cost) if found else layout

    def _seed(self, name: str) -> None:
        self.record.random = RandomState(zlib.crc32(name.encode()))

    def _descent(self) -> Descent:
        ids, printings = self.plan.pool.ids, self.printings
        items = [printings.item(id_) for id_ in ids]
        keys = [printings.key(id_) for id_ in ids]
        numbers = {id_: number for number, id_ in enumerate(self.form.ids)}
        codes = {key: code if key else NONE for code, key in enumerate(sorted(set(keys)))}
        likeness = Likeness(
            self.plan,
            np.array([numbers[item.id] for item in items]),
            np.array([codes[key] for key in keys]),
            [self._order(printings.translated(member)) for member in self.members.values()],
        )
        return Descent(self.record, likeness, self.own, self._time_for_the_rest())

    def _time_for_the_rest(self) -> float:
        """The part of the time left that belongs to the versions after this one, of any form."""
        spec = self.problem.spec
        later_forms = len(spec.forms) - 1 - spec.forms.index(self.form.name)
        waiting = spec.versions.count - len(self.members) + later_forms * (spec.versions.count - 1)
        return self.record.clock.left * waiting / (waiting + 1)

    def _order(self, form: Form) -> Ints:
        return np.array([self.plan.pool.numbers[id_] for id_ in form.ids])

    def _layout(self, form: Form) -> Layout:
        """A form of printings on its own pages."""
        pool, order = self.plan.pool, self._order(form)
        spots: list[Spot] = []
        for placement, item, opens in zip(form.items, order, pool.opens_set(order), strict=True):
            if opens:
                spots += form.stimuli.get(pool.stimulus_ids[pool.stimulus[item]], ())
            spots += [placement.spot] if placement.spot else []
        columns = tuple((spot.page - 1) * pool.columns + spot.column - 1 for spot in spots)
        return Layout(pool, order, columns)

    def _add(self, name: str, printed: Form, staying: Mapping[str, Placement]) -> bool:
        items = tuple(
            replace(staying.get(each.id) or self._placement(each.id), spot=each.spot)
            for each in printed.items
        )
        version = Form(name, items, printed.stimuli, self.form.name)
        if any(_as_read(version) == _as_read(member) for member in self.members.values()):
            return False
        self.members[name] = version
        return True

    def _placement(self, printing: str) -> Placement:
        item = self.printings.item(printing)
        if not self.problem.spec.versions.shuffle_options:
            return Placement(item.id)
        others = [
            p.options for form in self.members.values() for p in form.items if p.id == item.id
        ]
        options = shuffled(item, self.printings.key(printing), others, self.record.random)
        return Placement(item.id, options=options)

    def _with_valid_options(self, old: Form) -> Form:
        """An item whose shuffle is no longer allowed goes back to the bank's order."""
        items, shuffles = self.problem.bank.items, self.problem.spec.versions.shuffle_options

        def checked(each: Placement) -> Placement:
            if shuffles and each.options and each.id in items:
                return (
                    each
                    if is_allowed(items[each.id], each.options)
                    else Placement(each.id, each.spot)
                )
            return Placement(each.id, each.spot)

        return replace(old, items=tuple(map(checked, old.items)))


def _as_read(form: Form) -> list[tuple[str, str | None]]:
    return [(placement.id, placement.options) for placement in form.items]
