"""Seeded tiny problems that cannot be met, over every rule kind."""

import os
import re
import time
from dataclasses import replace

import pytest

from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.errors import InfeasibleError
from sphinx_testform.common.progress import silent
from sphinx_testform.common.yaml_reader import read_yaml
from sphinx_testform.infeasibility import explain
from sphinx_testform.infeasibility.case import Case, Given
from sphinx_testform.infeasibility.diagnosis import diagnose
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.verifier import verify
from tests.assembly.enumeration import solutions
from tests.assembly.random_problems import random_problem

SEEDS = range(int(os.environ.get("TESTFORM_SEEDS", "90")))


def is_possible(problem):
    try:
        forms = solve(problem).forms
    except InfeasibleError:
        return False
    assert verify(problem, forms).violations == ()
    return True


def numbered(problem):
    """The problem without its goals, and with each rule named after its place."""
    rules = [rule.model_copy(update={"name": f"r{n}"}) for n, rule in enumerate(problem.spec.rules)]
    spec = problem.spec.model_copy(update={"rules": tuple(rules), "objectives": ()})
    return replace(problem, spec=spec)


@pytest.fixture(scope="module")
def impossible():
    problems = {seed: numbered(random_problem(seed)) for seed in SEEDS}
    found = {seed: problem for seed, problem in problems.items() if not is_possible(problem)}
    assert len(found) > len(SEEDS) / 5
    return found


def test_each_conflict_is_impossible_and_minimal(impossible):
    named = set()
    for seed, problem in impossible.items():
        for conflict in diagnose(
            FeasibilityOracle(silent, time.monotonic() + 600), Case(problem)
        ).conflicts:
            assert conflict.demands and not conflict.doubtful, seed
            assert next(solutions(conflict.case.to_problem()), None) is None, seed
            named.update(conflict.demands)
            for demand in set(conflict.demands) - {Given.LENGTH, Given.SETS}:
                if demand not in conflict.case.anchors:
                    assert is_possible(conflict.case.waive(demand).to_problem()), (seed, demand)
    assert {Given.LENGTH, Given.NO_SHARING, Given.LEFT_OUT} <= named


def typed_in(problem, advice):
    """The problem after a user has followed these lines of a message."""
    document, bank = problem.spec.model_dump(mode="json", exclude_defaults=True), problem.bank
    rules = {rule["name"]: rule for rule in document.get("rules", ())}
    for line in advice:
        name = re.search(r'"(r\d+)"', line)
        quoted = [read_yaml(text, "advice") for text in re.findall("`(.*?)`", line)]
        if line.startswith("remove"):
            del rules[name[1]]
        elif line.startswith("mend"):
            problem = replace(problem, left_out={})
        elif name:
            rules[name[1]].update(quoted[-1])
        elif "length" in line:
            document.update(quoted[-1])
        elif ": add `{" in line:
            rules[line] = quoted[-1]
        else:
            pairs = [set(pair) for pair in re.findall(r"(i\d) and (i\d)", line)]
            items = {
                id_: replace(item, enemies=tuple(e for e in item.enemies if {id_, e} not in pairs))
                for id_, item in bank.items.items()
            }
            bank = replace(bank, items=items)
    spec = parse_spec({**document, "rules": list(rules.values())})
    return replace(problem, bank=bank, spec=spec)


def test_the_advice_works_as_typed(impossible):
    helpless = []
    for seed, problem in impossible.items():
        lead, *advice = explain(problem).partition("The whole spec can be met")[2].split("\n  - ")
        if not advice:
            helpless.append(seed)
        elif "any one of" in lead:
            assert all(is_possible(typed_in(problem, [line])) for line in advice), seed
        else:
            assert is_possible(typed_in(problem, advice)), seed
    assert helpless == []
