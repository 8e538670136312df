"""Projects that the first release locked, and that later ones would read or judge otherwise.

Each folder of 95d9417/ built with -W under that release. Their items are model-written.
"""

import json
from pathlib import Path
from shutil import copytree

import pytest

from tests.projects import Project

STORED = Path(__file__).with_name("95d9417")
CORRECTED = {"shuffle-sure": "must keep its place", "rst-backslash": "cannot be used"}
REFUSED_TODAY = ("type-refused", "choices-attribute", "header-above-header")
SOUND = sorted(folder.name for folder in STORED.iterdir() if folder.name not in CORRECTED)


def open_stored(name, tmp_path):
    return Project(Path(copytree(STORED / name, tmp_path / "site")))


def read_lock(project):
    (path,) = project.folder.glob("forms/*")
    return json.loads(path.read_bytes())


def list_places(project):
    forms = read_lock(project)["forms"]
    fields = ("id", "page", "options", "key")
    return {name: [list(map(item.get, fields)) for item in forms[name]["items"]] for name in forms}


@pytest.mark.parametrize("name", SOUND)
def test_an_unedited_project_passes_and_keeps_its_forms_through_an_update(name, tmp_path):
    project = open_stored(name, tmp_path)
    places = list_places(project)
    project.build("booklets", "-W").expect(0, "kept forms")
    project.testform("check", ".").expect(0)
    project.build("html", "-W", "-D", "testform_update=1").expect(0)
    assert list_places(project) == places
    assert read_lock(project)["format"] == (1 if name in REFUSED_TODAY else 3)
    project.testform("check", ".").expect(0)


@pytest.mark.parametrize(("name", "cause"), CORRECTED.items())
def test_a_real_misprint_or_wrong_key_is_put_down_to_the_upgrade(name, cause, tmp_path):
    result = open_stored(name, tmp_path).testform("check", ".")
    result.expect(1, cause, "Nothing was edited: an upgrade of sphinx-testform corrected")
    assert "Undo the edit" not in result.output


def test_lines_stay_run_together_until_their_item_is_edited(tmp_path):
    project = open_stored("list-lettered", tmp_path)
    project.testform("update", ".").expect(0)
    project.build("booklets", "-W").expect(0)
    page = project.read("_build/booklets/keys/quiz-A-key.csv")
    assert page.splitlines()[1:] == [
        f"{n},{id_},{key},1" for n, (id_, _, _, key) in enumerate(list_places(project)["A"], 1)
    ]
    project.build("text", "-W").expect(0)
    assert "steps. a. Double 3. b. Add 1." in project.read("_build/text/index.txt")

    project.substitute("bank.yaml", "Double 3.", "Treble 2.")
    project.testform("update", ".").expect(0, "item B: text changed", "item B: height changed")
    records = read_lock(project)["items"]
    assert [id_ for id_ in records if "detects_lists" in records[id_]] == ["A"]


def test_a_column_gains_its_meaning_only_at_an_update_that_names_it(tmp_path):
    project = open_stored("type-and-lopsided-key", tmp_path)
    change = "item W1: response_type changed from none to short"
    project.testform("check", ".").expect(0, "next testform update will make", change)
    project.testform("update", ".").expect(0, change)
    assert read_lock(project)["items"]["W1"]["response_type"] == "short"


def test_forms_that_an_upgrade_mends_count_as_chosen_now(tmp_path):
    project = open_stored("shuffle-sure", tmp_path)
    project.substitute("bank.yaml", "- id: Q2\n", "- id: Q2\n  response_type: multiple\n")
    project.testform("update", ".").expect(0, "Options reordered")
    assert read_lock(project)["release"] == 3


def test_newer_advice_is_a_note_until_the_forms_are_chosen_again(tmp_path):
    project = open_stored("type-and-lopsided-key", tmp_path)
    project.build("html", "-W").expect(0, "note: the key of form A is lopsided")
    project.testform("update", ".", "--fresh").expect(0, "warning: quiz: the key of form A")
    project.build("html", "-W").expect(1, "lopsided")


def test_an_edit_still_fails_beside_what_the_upgrade_changed(tmp_path):
    project = open_stored("type-and-lopsided-key", tmp_path)
    project.substitute("bank.csv", "What is 1 + 1?", "What is 1 - 1?")
    project.testform("check", ".").expect(1, "item Q1: text changed")
    project.build("html", "-W").expect(1, "item Q1: text changed")


def test_newer_advice_applies_once_an_edit_is_accepted(tmp_path):
    project = open_stored("shuffle-possible", tmp_path)
    project.testform("update", ".").expect(0)
    assert read_lock(project)["release"] == 1
    project.write("spec.yaml", project.read("spec.yaml") + "\nlabels: [FGHJK]\n")
    project.testform("update", ".").expect(0, "labels changed")
    assert read_lock(project)["release"] == 3


def test_no_lock_is_written_from_the_old_reading_of_a_bank_that_is_refused(tmp_path):
    project = open_stored("type-refused", tmp_path)
    before = read_lock(project)
    project.write("spec.yaml", project.read("spec.yaml") + "\ntitle: Another\n")
    project.testform("update", ".").expect(2, "response_type")
    project.testform("update", ".", "--fresh").expect(2, "response_type")
    assert read_lock(project) == before


def test_a_faulty_row_is_an_error_once_the_lock_has_its_records(tmp_path):
    project = open_stored("type-and-lopsided-key", tmp_path)
    project.testform("update", ".").expect(0)
    project.write("bank.csv", project.read("bank.csv") + "N9,How many?,,,,,about 3,number\n")
    project.testform("update", ".").expect(2, "item N9", "not plainly a number")
