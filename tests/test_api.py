import json

import numpy as np
import pytest

import sphinx_testform as testform
from tests.projects import COMPUTER_SPEC, Project


def test_load_assemble_verify(tmp_path):
    project = Project.create(tmp_path, COMPUTER_SPEC)
    bank = testform.load_bank(tmp_path / "*.csv", markup="markdown")
    fields = {"delivery": "computer", "length": 3}
    spec = testform.load_spec(fields | {"objectives": [{"goal": "maximize", "of": "p_value"}]})
    assembly = testform.assemble(bank, spec)
    assert (assembly.status, sorted(assembly.forms["A"].ids)) == ("optimal", ["Q17", "Q18", "Q19"])
    assert assembly.objectives[0].value == pytest.approx(2.04)
    assert testform.verify(bank, spec, assembly) == []

    project.testform("update", ".").expect(0)
    locked = testform.load_lock(project.lock_path)
    assert testform.verify(bank, testform.load_spec(tmp_path / "spec.yaml"), locked) == []
    assert testform.verify(bank, spec, locked) == [
        "form A: it has 8 items, and the spec asks for 3"
    ]
    with pytest.raises(testform.InfeasibleError):
        testform.assemble(bank, testform.load_spec(fields | {"length": 21}))


def test_the_public_names_all_exist():
    assert all(getattr(testform, name) for name in testform.__all__)
    with pytest.raises(AttributeError):
        testform.solve  # noqa: B018


def test_a_spec_takes_arrays_and_ranges():
    goal = {"goal": "match", "theta": np.linspace(-1, 1, 3), "target": np.array([1, 2, 1])}
    rule = {"rule": "count", "min": np.int64(1), "positions": range(1, 3)}
    spec = testform.load_spec({"length": 3, "irt_scale": 1, "rules": [rule], "objectives": [goal]})
    assert (spec.objectives[0].theta, spec.rules[0].positions) == ((-1, 0, 1), {1, 2})


def test_an_earlier_stimulus_is_known_after_its_items_have_left_the_bank(tmp_path):
    lock = {"format": 1, "status": "optimal", "objectives": [], "stimuli": {"P": {}}}
    lock["forms"] = {"A": {"items": [{"id": "retired"}]}}
    (tmp_path / "old.json").write_text(json.dumps(lock))
    (tmp_path / "bank.csv").write_text("id,stimulus,p\nnew,P,0.9\nother,Q,0.1\n")
    spec = {
        "delivery": "computer",
        "length": 1,
        "earlier": {"old": tmp_path / "old.json"},
        "rules": [{"rule": "exclude", "where": "stimulus.old"}],
        "objectives": [{"goal": "maximize", "of": "p"}],
    }
    result = testform.assemble(testform.load_bank(tmp_path / "bank.csv"), testform.load_spec(spec))
    assert result.forms["A"].ids == ["other"]
