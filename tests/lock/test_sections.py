"""Sections in the lock, in `diff`, and in twins. The bank has heights in place of text."""

import json

import pytest

from tests.projects import NO_TEX, Project

SPEC = """\
page: {lines: 12}
versions: {names: [Azul, Rosa]}
sections:
  - {name: I, where: part == 1, length: 2, lines: 3, directions: {file: one.md}, minutes: 20}
  - {name: II, where: part == 2, length: 2, lines: 2, first_number: 1, columns: 2}
rules: [{rule: count, where: lines == 9, max: 1}]
"""
INDEX = "Site\n====\n" + "".join(
    f"\n.. testform:: {name}\n   :bank: bank.csv\n   :spec: {spec}\n"
    for name, spec in (("quiz", "spec.yaml"), ("online", "twins/online.yaml"))
)


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("sections"), SPEC, INDEX)
    heights = {"a": 4, "b": 5, "c": 9, "x": 5, "y": 5}
    project.save_rows(
        [{"id": i, "part": 1 + (i > "c"), "lines": n, "key": "A"} for i, n in heights.items()]
    )
    project.write("one.md", "Answer both.")
    project.write("twins/online.yaml", "same_as: quiz\ndelivery: computer\n")
    project.testform("update", ".").expect(0)
    return project


@pytest.fixture
def project(locked, tmp_path):
    return locked.copy(tmp_path / "site")


def places(project, test):
    forms = json.loads(project.read(f"forms/{test}.lock.json"))["forms"]
    return {name: [(i["section"], i["id"]) for i in form["items"]] for name, form in forms.items()}


def test_the_lock_has_each_items_section_and_each_heading(locked):
    form = locked.lock()["forms"]["Azul"]
    assert locked.lock()["format"] == 3
    assert sorted(places(locked, "quiz")["Azul"]) == [
        ("I", "a"),
        ("I", "b"),
        ("II", "x"),
        ("II", "y"),
    ]
    assert [(each["id"], each["page"], each.get("column")) for each in form["headings"]] == [
        ("I", 1, None),
        ("II", 2, 1),
    ]
    assert places(locked, "online") == places(locked, "quiz")
    locked.testform("check", ".", env=NO_TEX).expect(0)
    locked.build("text", env=NO_TEX).expect(0)
    assert "Answer both." in locked.read("_build/text/index.txt")


def test_edits_to_a_section_are_named_for_a_twin_too(project):
    project.write("one.md", "Answer one.")
    project.substitute("spec.yaml", "minutes: 20", "minutes: 25")
    output = project.testform("check", ".").expect(1).output
    assert output.count("the directions of section I changed") == 2
    assert output.count("spec: section I: minutes changed from 20 to 25") == 2


def test_a_replacement_is_told_by_printed_number_and_section(project):
    number = places(project, "quiz")["Azul"].index(("I", "b")) + 1
    project.testform("replace", ".", "quiz", "b").expect(
        0, f"Out: b, which was question {number} of section I.", "the heading of section II"
    )
    assert ("I", "c") in places(project, "online")["Rosa"]
    assert places(project, "online") == places(project, "quiz")


def test_versions_keep_their_items_and_order_under_other_names(project):
    project.testform("replace", ".", "quiz", "a").expect(0)
    before = places(project, "quiz")
    lock = project.lock() | {"withdrawn": []}  # Solving anew would bring it back.
    project.write("forms/quiz.lock.json", json.dumps(lock))
    project.substitute("spec.yaml", "names: [Azul, Rosa]", "count: 2")
    project.testform("update", ".").expect(0)
    assert places(project, "online") == {"A": before["Azul"], "A-2": before["Rosa"]}


def test_a_twin_keeps_the_sections_and_is_told_to_translate_them(project):
    twin = "same_as: quiz\ndelivery: computer\nlanguage: es\nsections:\n  - {name: I, title: Uno}\n"
    project.write("twins/online.yaml", twin)
    project.testform("update", ".", "online").expect(2, "line 4: a twin has the sections", "I, II")
    project.write("twins/online.yaml", twin + "  - {name: II}\n")
    project.testform("update", ".", "online").expect(
        0, "section I has the directions of quiz", 'title changed from the default to "Uno"'
    )


def test_a_diff_counts_on_from_an_earlier_sections_first_number(tmp_path):
    spec = """\
delivery: computer
sections:
  - {name: I, where: part == 1, length: 2, first_number: 11}
  - {name: II, where: part == 2, length: 1}
"""
    project = Project.create(tmp_path, spec)
    parts = {"a": 1, "b": 1, "x": 2, "y": 2}
    project.save_rows([{"id": id_, "part": part, "key": "A"} for id_, part in parts.items()])
    project.testform("update", ".").expect(0)
    project.write("old.json", project.read("forms/quiz.lock.json"))
    pulled = project.ids()[2]
    project.testform("replace", ".", "quiz", pulled).expect(0)
    project.testform("diff", "old.json", "forms/quiz.lock.json").expect(
        0, f"Out: {pulled}, which was question 13.", f"In: {project.ids()[2]}, as question 13."
    )
