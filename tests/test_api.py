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
