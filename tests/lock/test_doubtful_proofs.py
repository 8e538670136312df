"""Locks whose optimum the second release may have proven falsely.

That release locked `false-optimum`. It claims 54, where forms worth 72 exist.
"""

import json
from pathlib import Path
from shutil import copytree

import pytest

from sphinx_testform.lock.model import Lock
from sphinx_testform.workflow.proofs import read_standing_assembly
from tests.projects import Project

STORED = Path(__file__).with_name("false-optimum")
NOTE = "claim that they are optimal may be wrong"


@pytest.fixture
def project(tmp_path):
    return Project(Path(copytree(STORED, tmp_path / "site")))


def test_the_forms_are_kept_with_one_note_and_the_report_claims_no_proof(project):
    for result in (project.build("text", "-W"), project.testform("check", ".")):
        result.expect(0, "testform update . quiz --fresh")
        assert result.output.count(NOTE) == 1
    for path in STORED.glob("forms/*"):
        assert (project.folder / "forms" / path.name).read_bytes() == path.read_bytes()
    report = project.read("_build/text/index.txt")
    assert report.count("Status: feasible") == 2
    assert "No bound is proven" in report
    assert "optimal" not in report


@pytest.mark.parametrize("edit", ["", "title: Retitled\n"])
def test_an_update_keeps_the_forms_and_drops_the_claim(project, edit):
    ids = project.ids()
    project.write("spec.yaml", project.read("spec.yaml") + edit)
    project.testform("update", ".").expect(0, NOTE, "Status was optimal, is now feasible.")
    assert project.ids() == ids
    assert project.lock()["objectives"] == [{"goal": "maximize", "value": 54, "bound": None}]
    assert json.loads(project.read("forms/copy.lock.json"))["status"] == "feasible"
    assert "note" not in project.testform("check", ".").expect(0).output


def test_solving_again_finds_the_true_optimum(project):
    project.testform("update", ".", "quiz", "--fresh").expect(0)
    assert (project.lock()["status"], project.lock()["objectives"][0]["value"]) == ("optimal", 72)
    assert "note" not in project.testform("check", ".").expect(0).output


def test_without_a_project_the_note_names_the_flag(project):
    files = ("--bank", "bank.csv", "--spec", "spec.yaml", "--lock", "forms/quiz.lock.json")
    project.testform("assemble", *files).expect(0, NOTE, "assemble command, with --fresh")


USAGE = {"rule": "usage", "max": 2}
FOR_A_AND_B = USAGE | {"forms": ["A", "B"]}
ANCHORS = {"rule": "anchors", "count": 1}
SETS_C_APART = {"rule": "count", "min": 1, "forms": ["C"]}


def is_doubted(rules, goal="maximize", value=5, **fields):
    lock = Lock.model_validate(
        {
            "format": 2,
            "status": "optimal",
            "objectives": [{"goal": goal, "value": value, "bound": value}],
            "forms": {name: {"items": []} for name in "ABC"},
            "spec": {"rules": rules, "sections": [{"name": "S1"}, {"name": "S2"}]},
            **fields,
        }
    )
    return read_standing_assembly(lock) != lock.assembly()


@pytest.mark.parametrize(
    "rules",
    [
        [FOR_A_AND_B],
        [{"rule": "overlap", "max": 2, "forms": ["A", "B"]}],
        [FOR_A_AND_B, USAGE | {"where": "easy"}],
        [USAGE | {"sections": ["S1"]}, SETS_C_APART],
        [ANCHORS, ANCHORS | {"forms": ["A", "B"]}],
        [ANCHORS, USAGE | {"forms": ["C"]}],
    ],
)
def test_a_proof_is_doubted_where_like_forms_may_share_what_another_may_not(rules):
    assert is_doubted(rules)
    assert not is_doubted(rules, format=3, release=3)


@pytest.mark.parametrize(
    "rules",
    [
        [SETS_C_APART],
        [USAGE | {"where": "easy"}, SETS_C_APART],
        [USAGE | {"forms": ["A", "B", "C"]}, SETS_C_APART],
        [FOR_A_AND_B, USAGE],
        [FOR_A_AND_B | {"unit": "stimulus"}],
        [USAGE | {"forms": ["A", "C"]}, SETS_C_APART],
        [USAGE | {"sections": ["S1"]}],
        [ANCHORS | {"forms": ["A", "B"]}],
    ],
)
def test_other_proofs_stand(rules):
    assert not is_doubted(rules)


def make_goals(*kinds, bound=5):
    return [{"goal": kind, "value": 5, "bound": bound} for kind in kinds]


def test_a_bound_on_a_third_goal_is_doubted():
    goals = make_goals("minimize", "maximize")
    assert is_doubted([], objectives=goals + make_goals("fewest_pages"))
    assert not is_doubted([], objectives=goals + make_goals("fewest_pages"), format=3, release=3)
    assert not is_doubted([], objectives=goals)
    assert not is_doubted([], objectives=goals + make_goals("fewest_pages", bound=None))
    assert not is_doubted([], objectives=goals + make_goals("soft_rules", bound=0))


SPREAD = {"rule": "together", "within": "spread"}
TWO_SIDED = {"two_sided": True}
SETS = {"rule": "count", "unit": "stimulus", "min": 2}
PARTS = [{"name": "I", "where": "part == 1"}, {"name": "II", "where": "part == 2"}]


@pytest.mark.parametrize(
    ("spec", "is_in_doubt"),
    [
        ({"rules": [SPREAD], "booklet": TWO_SIDED}, True),
        ({"rules": [SPREAD]}, False),
        ({"rules": [{"rule": "together"}], "booklet": TWO_SIDED}, False),
        ({"rules": [SETS | {"sections": ["I"]}], "sections": PARTS}, True),
        ({"rules": [SETS | {"sections": "each"}], "sections": PARTS}, True),
        ({"rules": [SETS | {"sections": ["II"]}], "sections": PARTS}, False),
        ({"rules": [SETS], "sections": PARTS}, False),
        ({"rules": [SETS | {"sections": ["I"]}], "sections": [PARTS[0], {"name": "II"}]}, False),
    ],
)
def test_a_proof_is_doubted_where_the_model_could_miss_a_set(spec, is_in_doubt):
    assert is_doubted([], spec=spec) == is_in_doubt


def test_a_goal_that_is_plainly_met_needs_no_proof():
    assert not is_doubted([FOR_A_AND_B], "match", 0.04)
    assert is_doubted([FOR_A_AND_B], "match", 0.06)
