"""Page breaks for a given order, against every way to break it."""

import random

import numpy as np
import pytest

from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.flow import flow
from sphinx_testform.assembly.page_breaks import paginate
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.forms.form import Spot
from sphinx_testform.forms.pagination import Box, fill_columns
from sphinx_testform.verifier import verify
from tests.assembly.enumeration import orders, pagings
from tests.assembly.random_problems import random_problem


@pytest.mark.parametrize(
    ("boxes", "spots"),
    [
        ([Box(6), Box(4), Box(1)], [(1, 1), (1, 1), (2, 1)]),
        ([Box(6, 2), Box(5, 2), Box(6, 2)], [(1, 1), (1, 2), (2, 1)]),
        ([Box(6), Box(2, keep=3), Box(3)], [(1, 1), (2, 1), (2, 1)]),
        ([Box(6), Box(2, keep=9), Box(9)], [(1, 1), (1, 1), (2, 1)]),
        ([Box(1, 2), Box(1, 2, "column"), Box(1, 1, "page")], [(1, 1), (1, 2), (2, 1)]),
        ([Box(1, 1, "right-page"), Box(1, 2, "right-page")], [(2, 1), (4, 1)]),
    ],
)
def test_each_column_takes_all_that_it_can(boxes, spots):
    assert list(fill_columns(boxes, 10)) == [Spot(*spot) for spot in spots]


def paper_cases():
    for seed in range(150):
        problem = random_problem(seed)
        if problem.spec.on_paper and len(problem.spec.forms) == 1:
            every = list(orders(problem, "A"))
            for order in random.Random(seed).sample(every, min(4, len(every))):
                yield problem, order


def test_the_dynamic_program_and_the_flow_agree_with_every_way_to_break_pages():
    outcomes = {"none": 0, "flowed": 0, "broken early": 0}
    for problem, order in paper_cases():
        compiler = Compiler(problem)
        (compiled,) = compiler.compiled().forms

        def cost(form, problem=problem):
            verdict = verify(problem, {"A": form})
            checks = [
                each
                for each in verdict.checks
                if each.rule.needs_paper and "too close" not in each.subject
            ]
            if any(each.miss and not each.rule.is_soft for each in checks):
                return None
            assert not any("page" in each and "rule" not in each for each in verdict.violations)
            return round(sum(each.miss * (each.rule.weight or 0) for each in checks), 6), form.pages

        forms = list(pagings(problem, "A", order, every=True))
        items = compiler.locate(forms[0])
        best, layout = min(filter(None, map(cost, forms)), default=None), paginate(compiled, items)
        assert (layout and cost(layout.to_form("A"))) == best
        if layout is None:
            outcomes["none"] += 1
        elif compiled.on_pages:
            outcomes["broken early"] += best[1] > min(form.pages for form in forms)
        else:
            batch = flow(compiled.fixed(layout.sizes), items[None], np.zeros((1, len(items)), bool))
            boxes = layout.boxes.boxes
            filled = Layout(
                layout.pool, items, tuple(fill_columns(boxes, 10, layout.pool.parity))
            ).batch
            for field in ("page", "last_page", "opening"):
                assert getattr(batch, field).tolist() == getattr(filled, field).tolist()
            outcomes["flowed"] += 1
    assert min(outcomes.values()) >= 3, outcomes
