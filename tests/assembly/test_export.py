"""The master problem in a solver that knows nothing of us."""

import json
import math
import re
from pathlib import Path

import pyomo.environ as pyo
import pytest
import swiglpk as glpk

import sphinx_testform as testform
from benchmarks import simulation
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.export import build_master_model, format_as_lp
from sphinx_testform.assembly.mip.line_master import LineMaster
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.search.state import make_shadow_tests
from sphinx_testform.cli import main
from tests.assembly.banks import rows
from tests.assembly.judging import optimal_value
from tests.builders import make_problem


def glpk_optimum(path):
    glpk.glp_term_out(glpk.GLP_OFF)
    problem = glpk.glp_create_prob()
    assert glpk.glp_read_lp(problem, None, str(path)) == 0
    glpk.glp_simplex(problem, None)
    glpk.glp_intopt(problem, None)
    assert glpk.glp_mip_status(problem) == glpk.GLP_OPT
    return glpk.glp_mip_obj_val(problem)


def exported(bank, spec, path):
    assert not main(["model", "--bank", str(bank), "--spec", str(spec), "--to", str(path)])
    return glpk_optimum(path)


def test_the_command_and_the_function_give_a_model_with_our_optimum_and_our_names(tmp_path):
    fields = simulation.computer_spec(25) | {"objectives": [{"goal": "maximize", "theta": [0]}]}
    fields["rules"][0]["name"] = "number sense"
    simulation.write_bank(bank := tmp_path / "bank.csv", 200, 1)
    (spec := tmp_path / "spec.yaml").write_text(json.dumps(fields))
    inputs = testform.load_bank(bank), testform.load_spec(spec)
    best = testform.assemble(*inputs).objectives[0].value
    assert exported(bank, spec, tmp_path / "model.lp") == pytest.approx(best)
    assert "form(A).rule1_number_sense" in (tmp_path / "model.lp").read_text()

    model = testform.build_model(*inputs)
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 0})
    assert pyo.value(model.objective) == pytest.approx(best)
    form = model.form["A"]
    assert len(form.rule9_count) == 4
    assert len({id_ for id_ in form.pool if form.x[id_].value > 0.5} & set(inputs[0].items)) == 25


def test_ids_that_the_format_cannot_spell_stay_apart_and_pages_are_in_it(tmp_path):
    ids = ["é 1", "è 1", "e-1", "e_1", "1", "e1", "x" * 199 + "a", "x" * 199 + "b"]
    items = [{**row, "id": id_} for row, id_ in zip(rows(8), ids, strict=True)]
    problem = make_problem(items, length=7, page={"lines": 26})
    (tmp_path / "model.lp").write_text(format_as_lp(build_master_model(problem)))
    assert glpk_optimum(tmp_path / "model.lp") == optimal_value(problem)


def test_the_science_pool(shared, tmp_path):
    folder = shared / "cases" / "science"
    value = exported(folder / "bank.csv", folder / "most-information.yaml", tmp_path / "model.lp")
    assert value == pytest.approx(44.913319, abs=1e-6)


def test_each_component_of_the_masters_has_a_description_and_is_in_the_manual():
    items = [
        {**row, "stimulus": f"s{n // 3}", "enemies": ["m0000"]} for n, row in enumerate(rows(12))
    ]
    rules = [
        {"rule": "sum", "of": "a", "min": 1, "positions": "1-2"},
        {"rule": "order", "by": "stimulus", "sections": "II"},
    ]
    sections = [{"name": "I", "length": 3}, {"name": "II", "length": 2, "start": "right-page"}]
    problem = make_problem(items, forms=2, sections=sections, page={"lines": 50}, rules=rules)
    compiled, clock = Compiler(problem).compiled(), Clock(math.inf)
    masters = [
        Master(compiled, compiled.objectives, clock, layered=True),
        LineMaster(compiled, compiled.objectives, clock, make_shadow_tests(compiled.forms)),
    ]
    kinds = (pyo.Var, pyo.Constraint)
    components = [c for master in masters for c in master.block.component_objects(kinds)]
    assert all(component.doc for component in components)

    # A name that is taken gets a number, and a rule's or goal's rows have its name.
    names = {re.sub(r"(_\d+|_I+|_value)$", "", component.local_name) for component in components}
    names = {name for name in names if not name.startswith("rule")}
    manual = (Path(__file__).parents[2] / "docs/model.md").read_text(encoding="utf-8")
    assert len(names) > 25
    assert [name for name in names if not re.search(rf"\b{name}\b", manual)] == []
