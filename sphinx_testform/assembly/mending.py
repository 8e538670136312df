"""The least change to locked forms that makes every rule hold again."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from sphinx_testform.assembly.aims import Moves, Total
from sphinx_testform.assembly.blueprint import Blueprint, Layout, Plan, blocks, meets
from sphinx_testform.assembly.contest import Record
from sphinx_testform.assembly.paging import repaginate
from sphinx_testform.assembly.pool import NONE, Ints, Pool
from sphinx_testform.assembly.primitives import pin
from sphinx_testform.assembly.search import bound_aims, optimise, rounds
from sphinx_testform.assembly.solve import new_record, require_forms, to_assembly
from sphinx_testform.forms import Assembly, Form, Spot
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent

# Rounds of search for each measure of change, and for each goal, when no proof comes sooner.
_PATIENCE = 3


def mend(
    problem: Problem,
    previous: Mapping[str, Form],
    progress: Progress = silent,
    deadline: float | None = None,
) -> Assembly:
    """Changes page breaks if that is enough, else order, else items."""
    record = new_record(problem, progress, deadline)
    blueprint = record.blueprint
    locked = {n: previous[name] for n, name in enumerate(problem.spec.forms) if name in previous}
    record.best = _repaged(blueprint, locked)
    if record.best is None:
        changed = _least_change(record, locked)
        require_forms(problem, changed)
        record.best = [
            _settled(plan, layout, locked.get(plan.number))
            for plan, layout in zip(blueprint.plans, changed.best or (), strict=True)
        ]
    bound_aims(record)
    return to_assembly(problem, record)


def _order(plan: Plan, form: Form) -> Ints:
    """The form's items by number, with `NONE` for each that it may no longer have."""
    order = np.array([plan.pool.numbers.get(id_, NONE) for id_ in form.ids], int)
    return np.where(np.append(plan.allowed, False)[order], order, NONE)


def _repaged(blueprint: Blueprint, locked: Mapping[int, Form]) -> list[Layout] | None:
    layouts = []
    for plan in blueprint.plans:
        form = locked.get(plan.number)
        order = _order(plan, form) if form else np.zeros(0, int)
        if not form or len(order) != plan.length or NONE in order:
            return None
        if (layout := _same_order(plan, order, form)) is None:
            return None
        layouts.append(layout)
    return layouts if blueprint.holds(layouts) else None


def _same_order(plan: Plan, order: Ints, form: Form) -> Layout | None:
    if not plan.pool.on_paper:
        return Layout(plan.pool, order)
    layout = _as_locked(plan.pool, order, form)
    if layout and meets(plan.on_pages, layout.batch):
        return layout
    return repaginate(plan, order, [(placement.page or 0) - 1 for placement in form.items])


def _as_locked(pool: Pool, order: Ints, form: Form) -> Layout | None:
    """The form's own pages, if all that is planned for them still fits."""
    spots: list[Spot] = []
    for placement, item, opens in zip(form.items, order, pool.opens_set(order), strict=True):
        if opens:
            pieces = form.stimuli.get(pool.stimulus_ids[pool.stimulus[item]], ())
            if len(pieces) != len(pool.pieces[pool.stimulus[item]]):
                return None
            spots += pieces
        if placement.spot is None:
            return None
        spots.append(placement.spot)
    if not all(spot.page >= 1 and 1 <= spot.column <= pool.columns for spot in spots):
        return None
    columns = [(spot.page - 1) * pool.columns + spot.column - 1 for spot in spots]
    fullest = np.bincount(columns, blocks(pool, order)[0]).max()
    if columns != sorted(columns) or fullest > pool.column_lines:
        return None
    return Layout(pool, order, tuple(columns))


def _settled(plan: Plan, layout: Layout, form: Form | None) -> Layout:
    """The same order, on pages as like the locked ones as they can be."""
    if form is None or not plan.pool.on_paper:
        return layout
    if np.array_equal(layout.order, _order(plan, form)):
        return _same_order(plan, layout.order, form) or layout
    pages = {placement.id: (placement.page or 0) - 1 for placement in form.items}
    before = [pages.get(plan.pool.ids[item], NONE) for item in layout.order]
    return repaginate(plan, layout.order, before, keep=layout) or layout


def _least_change(record: Record, locked: Mapping[int, Form]) -> Record:
    """First tries to fill the gaps alone, since nothing changes less than that."""
    blueprint = record.blueprint
    new = np.zeros((len(blueprint.plans), blueprint.pool.size))
    before = {}
    gaps = lacking = 0
    for number, form in locked.items():
        plan = blueprint.plans[number]
        order = _order(plan, form)
        new[number] = ~plan.pool.mask(order[order != NONE])
        before[number] = np.append(order, np.full(plan.length, NONE))[: plan.length]
        gaps += int((before[number] == NONE).sum())
        lacking += max(0, plan.length - int((order != NONE).sum()))
    aims = (
        Total(new, name="items changed", least=lacking),
        Moves(before, name="positions changed", least=gaps),
        *blueprint.aims,
    )
    attempts = [replace(blueprint, aims=aims, plans=tuple(p.narrowed() for p in blueprint.plans))]
    if gaps == lacking and (gaps or len(locked) < len(blueprint.plans)):
        plans = tuple(_in_place(plan, before.get(plan.number)) for plan in blueprint.plans)
        attempts.insert(0, replace(blueprint, aims=aims, plans=plans))
    for attempt in attempts:
        result = record.about(attempt)
        optimise(result, partial(rounds, patience=_PATIENCE))
        if not result.is_impossible:
            break
    return result


def _in_place(plan: Plan, before: Ints | None) -> Plan:
    if before is None:
        return plan
    pins = [pin(item, position) for position, item in enumerate(before.tolist()) if item != NONE]
    return plan.narrowed(None if NONE in before else plan.pool.mask(before), pins)
