"""The whole problem as one model, with a position for every item. Its solutions are forms."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip.model import AssemblyModel
from sphinx_testform.assembly.mip.paging import PagingModel
from sphinx_testform.assembly.mip.paper_model import is_in_the_paper, paper_model
from sphinx_testform.assembly.mip.positional import PositionalModel
from sphinx_testform.assembly.mip.rows import Variable
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.page_breaks import paginate
from sphinx_testform.assembly.pool import NONE, Floats, Ints, classes_of
from sphinx_testform.assembly.problem import CompiledProblem, FormProblem
from sphinx_testform.assembly.solution import Layout


class ExactModel(AssemblyModel):
    """Holds every form that is within `levels`, for a problem whose lengths are fixed.

    `as_published` builds the paper's own model, for each form that has nothing which it lacks.
    """

    def __init__(
        self, problem: CompiledProblem, levels: Levels, clock: Clock, as_published: bool = False
    ) -> None:
        self.levels, self.as_published = levels, as_published
        super().__init__(problem, list(levels), clock)

    def _arrange(self, objectives: Sequence[Objective]) -> None:
        for selection in self.selections:
            form = selection.form
            pages = _most_pages(form, self.problem, self.levels) if form.pool.on_paper else 0
            if self.as_published and is_in_the_paper(form) and len(selection.items):
                model = paper_model(selection, pages)
            else:
                model = PositionalModel(selection, _classes(form, self.problem, self.levels))
                if _is_paged(form, self.levels):
                    model.paging = PagingModel(model, pages)
                for row in form.implied:
                    if row.is_hard:
                        row.formulate(selection)
            for each in selection.in_force(form.on_order):
                each.formulate(model)
            self.positional.append(model)
        self._same_positions()

    def _same_positions(self) -> None:
        for anchors, own in self.anchors.items():
            forms = [self.positional[number] for number in anchors.forms if anchors.same_position]
            for one, other in combinations(sorted(forms, key=lambda each: -each.form.length), 2):
                for origin, anchor in own.items():
                    copies = self.pool.origin == origin
                    for r in one.positions:
                        theirs = other.at(r, copies) if r in other.positions else 0
                        self.add(
                            f"{anchors.name}_position", one.at(r, copies) - theirs + anchor <= 1
                        )

    def _branching(self) -> list[tuple[Sequence[Variable], bool]]:
        """Items, then positions from the first on, then page breaks."""
        if self.as_published:
            return []
        cells = (own.values() for model in self.positional for own in model.cells)
        groups = [each.x for each in self.selections] + [
            [x for xs in own for x in xs] for own in cells
        ]
        return super()._branching() + [(group, True) for group in groups]

    def layouts(self, values: Floats) -> list[Layout] | None:
        layouts = []
        for model in self.positional:
            pages = None
            if hasattr(model, "paging"):
                pages = round(values[self.instance.column(model.selection.pages)])
            layouts.append(paginate(model.form, model.order(values, self.instance), pages))
        return None if None in layouts else [layout for layout in layouts if layout]


def exact_size(problem: CompiledProblem, levels: Levels) -> int:
    """About how many variables and rows the exact model would have."""
    size = 0
    for form in problem.forms:
        pool, firsts = form.pool, [items[0] for items in _classes(form, problem, levels)]
        cells = int(form.seats[:, firsts].sum())
        size += cells + int(form.allowed.sum()) + 2 * form.length * len(pool.sets_of(form.allowed))
        if any(each.reads_order for each in problem.across_forms):
            size += cells * len(problem.forms) // 2
        if _is_paged(form, levels):
            pieces = len(pool.pieces) * bool(pool.set_shape.any())
            size += 4 * form.length * (1 + pieces + len(form.on_pages)) * pool.sections[0].columns
        size += sum(each.model_size(form) for each in levels if each.reads_order(form))
    return size


def _is_paged(form: FormProblem, objectives: Levels) -> bool:
    soft = any(each.reads_violations for each in objectives)
    return any(c.is_hard or soft for c in form.on_pages) or any(o.reads_pages for o in objectives)


def _classes(form: FormProblem, problem: CompiledProblem, objectives: Levels) -> list[Ints]:
    pool = form.pool
    traits = [
        pool.section,
        pool.stimulus,
        *(t for each in form.on_order for t in each.traits(pool)),
    ]
    traits += [pool.shape] * _is_paged(form, objectives)
    traits += [
        np.where(c.members, pool.origin, NONE) for c in problem.across_forms if c.reads_order
    ]
    traits += [t for each in objectives if each.reads_order(form) for t in each.traits(form)]
    return classes_of(traits, np.flatnonzero(form.allowed))


def _most_pages(form: FormProblem, problem: CompiledProblem, levels: Levels) -> int:
    """Enough pages for some best form."""
    pool = form.pool
    shapes = [pool.shape[form.allowed], pool.set_shape[pool.sets_of(form.allowed)]]

    def largest(amounts: Ints) -> int:
        return sum(int(np.sort(amounts[own])[-form.length :].sum()) for own in shapes)

    # At worst each box has a page, after a blank one.
    most = 2 * (largest((pool.pieces > 0).sum(axis=0)) + len(pool.sections))
    if is_in_the_paper(form):
        # Filled in turn, any two pages hold more than one could, and each is nearly full.
        tallest = pool.heights[form.allowed].max(initial=0)
        filled = max(pool.column_lines / 2, pool.column_lines - tallest + 1)
        most = min(form.length, math.floor(largest(pool.shape_lines) / filled) + 1)
    for objective, level in levels.items():
        if objective.reads_pages:
            most = int(min(most, level - (len(problem.forms) - 1)))
    return max(most, 1)
