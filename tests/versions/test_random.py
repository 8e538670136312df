"""Seeded tiny problems over every rule kind, against the verifier and plain enumeration."""

import os
from dataclasses import replace
from itertools import combinations, permutations

import pytest

from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.errors import InfeasibleError
from sphinx_testform.forms.problem import WITHDRAWN
from sphinx_testform.verifier import verify
from tests.assembly.enumeration import pagings
from tests.assembly.random_problems import random_problem
from tests.versions.helpers import matches, versioned, with_versions

SEEDS = range(int(os.environ.get("TESTFORM_SEEDS", "50")))


def solved(count, shuffle):
    for seed in SEEDS:
        problem = with_versions(random_problem(seed), count, shuffle)
        try:
            yield seed, problem, solve(problem)
        except InfeasibleError:
            continue


def other_orders(problem, assembly, form):
    """Every unshuffled version that the verifier passes, but the form's own order."""
    copies = {
        f"{name}-2": replace(base, name=f"{name}-2", version_of=name)
        for name, base in assembly.forms.items()
    }
    for order in list(permutations(form.items))[1:]:
        for paged in pagings(problem, f"{form.name}-2", order):
            version = replace(paged, version_of=form.name)
            if not verify(problem, {**assembly.forms, **copies, version.name: version}).violations:
                yield version


def disorder(problem, form):
    pairs = combinations(map(problem.bank.items.get, form.ids), 2)
    return sum(
        a.stimulus is not None and a.stimulus == b.stimulus and a.id > b.id for a, b in pairs
    )


def cost(problem, form, version):
    more = max(disorder(problem, version) - disorder(problem, form), 0)
    return more, max(version.pages - form.pages, 0), matches([form.ids, version.ids])


def test_a_version_is_as_unlike_its_form_as_enumeration_allows():
    outcomes = set()
    for seed, problem, assembly in solved(2, shuffle=False):
        best = {
            name: min(
                (cost(problem, form, v) for v in other_orders(problem, assembly, form)),
                default=None,
            )
            for name, form in assembly.forms.items()
        }
        outcomes.add(None in best.values())
        if None in best.values():
            with pytest.raises(InfeasibleError, match="no other order"):
                versioned(problem, assembly)
            continue
        forms = versioned(problem, assembly)
        assert {name: cost(problem, forms[name], forms[f"{name}-2"]) for name in best} == best, seed
    assert outcomes == {True, False}


def test_shuffled_versions_hold_differ_and_outlast_mending():
    made = mended = 0
    for seed, problem, assembly in solved(3, shuffle=True):
        try:
            forms = versioned(problem, assembly)
        except InfeasibleError:
            continue
        made += 1
        for name in problem.spec.forms:
            family = [form for form in forms.values() if form.base_name == name]
            assert len({tuple((p.id, p.options) for p in f.items) for f in family}) == 3, seed
        assert versioned(problem, assembly, forms) == forms, seed
        pulled = replace(problem, left_out={**problem.left_out, forms["A"].ids[0]: WITHDRAWN})
        try:
            versioned(pulled, mend(pulled, assembly.forms), forms)
        except InfeasibleError:
            continue
        mended += 1
    assert made > len(SEEDS) / 3
    assert mended > len(SEEDS) / 6
