"""Locks whose banks are read otherwise today. Release cf72106 made those of old-readings/."""

from pathlib import Path
from shutil import copy

import pytest

from tests.lock.test_blueprints import JOINED_LISTS
from tests.lock.test_stored_projects import copied
from tests.projects import NO_TEX

PROJECTS = Path(__file__).with_name("old-readings")
LISTS = "took a list in tags for one text"
PARAMETERS = 'did not understand "difficulty"'


@pytest.mark.parametrize(
    ("name", "notes"),
    [
        ("numbers", []),
        ("whole-entries", []),
        ("empty-lists", [LISTS, "item T3: tags changed"]),
        ("other-items", [PARAMETERS, "I3"]),
        ("both", [PARAMETERS, LISTS, "I3"]),
        ("goal", [LISTS, "the goal maximize has the value 0, not 9"]),
    ],
)
def test_a_released_lock_is_kept(tmp_path, name, notes):
    project = copied(PROJECTS / name, tmp_path)
    locked = project.lock_path.read_bytes()
    project.build("html", "-W", env=NO_TEX).expect(0, *notes)
    output = project.testform("check", ".").expect(0, *notes).output
    assert ("the next testform update" in output) == bool(notes)
    assert project.lock_path.read_bytes() == locked


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("bank.yaml", "[LO1, y]", "[LO12, y]"),
        ("spec.yaml", '"LO1" in', '"LO" in'),
        ("spec.yaml", "length: 2", """sections: [{name: I, length: 2, where: '"LO" in tags'}]"""),
    ],
)
def test_lists_as_text_excuse_no_later_edit(tmp_path, file, old, new):
    project = copied(PROJECTS / "whole-entries", tmp_path)
    project.substitute(file, old, new)
    output = project.testform("check", ".").expect(1, "no longer hold", "Undo the edit").output
    assert LISTS not in output and "still hold" not in output


def test_another_edit_keeps_the_old_reading_and_says_that_an_update_may_mend(tmp_path):
    project = copied(JOINED_LISTS, tmp_path)
    project.substitute("bank.yaml", "3 + 3?", "three and three?")
    phrases = "still hold as an earlier release read the bank", "accept it, and mend any form"
    project.testform("check", ".").expect(1, LISTS, *phrases)


def test_a_target_from_an_earlier_lock_is_an_ordinary_edit(tmp_path):
    project = copied(JOINED_LISTS, tmp_path)
    copy(project.lock_path, project.folder / "old.json")
    project.substitute("spec.yaml", "maximize, of: worth", "match, of: worth, target: last_year")
    project.write("spec.yaml", project.read("spec.yaml") + "earlier: {last_year: old.json}\n")
    project.testform("check", ".").expect(1, "last_year")
    project.write("responses.csv", "candidate,form,1,2\nx,A,A,A\n")
    project.testform("score", ".", "quiz", "responses.csv", "--to", "out").expect(0)
    project.testform("update", ".").expect(0)
    project.testform("score", ".", "quiz", "responses.csv", "--to", "again").expect(0)
