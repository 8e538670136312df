import json
import zipfile

import pytest

from sphinx_testform import load_bank
from sphinx_testform.cli import main
from tests.projects import COMPUTER_SPEC, NO_TEX, Project

ASSEMBLE = ("assemble", "--bank", "bank.csv", "--spec", "spec.yaml", "--markup", "markdown")
ASSEMBLE += ("--lock", "forms/quiz.lock.json")


@pytest.fixture
def project(tmp_path):
    return Project.create(tmp_path, COMPUTER_SPEC)


def test_a_lock_from_assemble_is_one_that_a_build_accepts(tmp_path):
    project = Project.create(tmp_path)
    project.testform(*ASSEMBLE).expect(0, "optimal: fewest_pages")
    before = project.lock_path.read_bytes()
    project.build("latex", "-W").expect(0, "kept")
    assert project.lock_path.read_bytes() == before


def test_assemble_keeps_a_lock_unless_told(project):
    project.testform(*ASSEMBLE, env=NO_TEX).expect(0, "wrote")
    project.testform(*ASSEMBLE).expect(0, "Nothing was solved")
    project.substitute("spec.yaml", "length: 8", "length: 7")
    project.testform(*ASSEMBLE).expect(1, "no longer hold", "--update")
    assert len(project.ids()) == 8
    project.testform(*ASSEMBLE, "--update").expect(0, "Out: ")
    assert len(project.ids()) == 7


def test_a_question_that_is_on_a_form_twice_is_named(project):
    row = project.row("Q01")
    copy = row | {"id": "copy", "option_a": row["option_b"], "option_b": row["option_a"]}
    project.save_rows([row, copy, project.row("Q02")])
    project.write("spec.yaml", "delivery: computer\nlength: 3\n")
    output = project.testform(*ASSEMBLE).expect(0, "ask the same question").output
    assert "Q01" in output and "copy" in output and "Q02" not in output


def test_a_bank_of_statistics_is_paged_without_tex(project):
    project.save_rows(
        [{"id": f"{n:03}", "lines": lines} for n, lines in enumerate([6, 6, 4, 4, 9])]
    )
    project.write("spec.yaml", "length: 4\npage: {lines: 10}\n")
    project.testform(*ASSEMBLE, env=NO_TEX).expect(0)
    assert project.lock()["objectives"] == [{"goal": "fewest_pages", "value": 2, "bound": 2}]
    assert sorted(project.ids()) == ["000", "001", "002", "003"]


@pytest.mark.parametrize(
    ("old", "new", "flags", "status", "message"),
    [
        ("min: 3", "min: 5", (), 1, "count each topic, min 5 (line 6)"),
        ("p_value", "pvalue", (), 2, 'Did you mean "p_value"?'),
        ("", "", ("--bank", "none.csv"), 2, "none.csv"),
        ("", "", ("--solver", "nosuch"), 2, "nosuch"),
        ("", "", ("--time-limit", "-1"), 2, "seconds"),
        ("", "", ("--time-limit", "0.000001"), 3, "no form was found in"),
    ],
)
def test_exit_status(project, old, new, flags, status, message):
    project.substitute("spec.yaml", old, new)
    project.testform(*ASSEMBLE, *flags).expect(status, message)
    assert not project.lock_path.exists()


def test_init_writes_a_project_that_builds_and_overwrites_nothing(tmp_path):
    project = Project(tmp_path)
    project.testform("init", ".").expect(0, "sphinx-build -M booklets . _build")
    output = project.build("booklets", "-W").expect(0).output
    assert output.splitlines()[-4:] == [
        "For candidates, in _build/booklets/candidates:",
        "  quiz-A.pdf, quiz-A-answer-sheet.pdf",
        "Keys, for staff only, in _build/booklets/keys:",
        "  quiz-A-key.csv, quiz-A-key.pdf",
    ]
    assert len(list(tmp_path.glob("_build/booklets/**/*"))) == 6
    assert "Mathematics quiz" in project.pdf_pages("candidates/quiz-A.pdf", "booklets")[0]
    project.write("_build/booklets/candidates/old-A.pdf", "")
    project.build("booklets", env=NO_TEX).expect(0, "also holds old-A.pdf", "quiz-A-key.csv")
    project.testform("check", ".").expect(0)
    project.write("bank.yaml", "mine")
    project.testform("init", ".").expect(2, "nothing was written")
    assert project.read("bank.yaml") == "mine"


def test_a_folder_that_is_no_project_is_refused(project):
    project.testform("check", "forms").expect(2, "no conf.py")
    project.write("index.rst", "Empty\n=====\n")
    project.testform("check", ".").expect(2, "no document has a testform directive")
    project.write("conf.py", "raise RuntimeError('oops')")
    project.testform("check", ".").expect(2, "oops")


def test_export_and_import(project):
    export = ("export", "qti", ".", "quiz", "--form", "A", "--to", "quiz.zip")
    project.testform(*export).expect(1, "there is no lock")
    project.testform("update", ".").expect(0)
    project.testform(*export).expect(0)
    assert "imsmanifest.xml" in zipfile.ZipFile(project.folder / "quiz.zip").namelist()
    project.testform("import", "qti", "quiz.zip", "--to", "back").expect(0)
    back = load_bank(project.folder / "back/bank.yaml", markup="markdown").items
    assert {id_: back[id_].key for id_ in back} == {i["id"]: i["key"] for i in project.form()}


def test_export_says_what_a_platform_marks_differently(project):
    project.write("spec.yaml", "{length: 2, delivery: computer, marking: {least_total: 0}}")
    project.testform("update", ".").expect(0)
    project.testform("export", "qti", ".", "quiz", "--to", "quiz.zip").expect(0, "least_total")


def test_schema(capsys):
    assert main(["schema"]) == 0
    assert {"length", "rules", "same_as"} <= json.loads(capsys.readouterr().out)[
        "properties"
    ].keys()


def test_export_does_not_replace_a_file_of_another_kind(project):
    project.testform("update", ".").expect(0)
    bank = project.read("bank.csv")
    project.testform("export", "qti", ".", "quiz", "--to", "bank.csv").expect(2, "left as it is")
    assert project.read("bank.csv") == bank


def test_a_project_takes_over_a_computer_form_from_assemble(project):
    project.testform(*ASSEMBLE).expect(0)
    project.testform("check", ".").expect(0)
    project.testform("update", ".").expect(0, "wrote")
    assert "instructions" in project.lock()["layout"]


@pytest.mark.parametrize(
    ("path", "message"), [("forms/quiz.lock.json", "own lock"), ("old.json", "there is no lock")]
)
def test_an_earlier_lock_must_be_another_that_exists(project, path, message):
    project.write("spec.yaml", COMPUTER_SPEC + f"earlier: {{last_year: {path}}}\n")
    project.testform(*ASSEMBLE).expect(2, "spec.yaml: earlier", message)


def test_a_passage_that_comes_to_run_over_a_page_is_given_its_whole_height(project):
    project.write("bank.csv", "id,stimulus,lines\nQ1,P,2\n")
    project.write("passages.csv", "id,lines\nP,6\n")
    project.write("spec.yaml", "length: 1\npage: {lines: 10}\n")
    command = (*ASSEMBLE, "--stimuli", "passages.csv")
    project.testform(*command).expect(0)
    project.write("passages.csv", "id,lines\nP,14\n")
    project.testform(*command).expect(1, "height changed from 6 to 10 + 4 lines")


def test_an_item_that_only_the_calibration_has_stays_off_a_computer_form(project):
    goal = "objectives: [{goal: maximize, of: p}]"
    project.write("spec.yaml", f"delivery: computer\nlength: 1\n{goal}\n")
    project.write("calibration.csv", "id,p\nQ1,1\nQ2,2\nQ3,3\n")
    project.write("bank.csv", "id,stem\nQ1,One?\nQ2,Two?\n")
    command = (*ASSEMBLE, "--bank", "calibration.csv")
    project.testform(*command).expect(0, "item Q3 is left out: it has no text")
    assert project.ids() == ["Q2"]
    project.write("bank.csv", "id,stem\nQ1,One?\n")
    project.testform(*command).expect(1, "item Q2 cannot be used")
    project.testform(*command, "--update").expect(0, "In: Q1")


def test_a_form_planned_without_text_is_kept_while_the_text_is_written(project):
    project.write("spec.yaml", "delivery: computer\nlength: 2\n")
    project.write("bank.csv", "id,stem\nQ1,\nQ2,\n")
    project.testform(*ASSEMBLE).expect(0)
    project.write("bank.csv", "id,stem\nQ1,One?\nQ2,\n")
    project.testform(*ASSEMBLE).expect(0, "still hold")


def test_a_passage_that_would_no_longer_be_shown_is_said_to_be_removed(project):
    project.write("bank.csv", "id,stimulus,stem\nQ1,P,Why?\n")
    project.write("passages.csv", "id,text\nP,Because.\n")
    project.write("spec.yaml", "delivery: computer\nlength: 1\n")
    project.testform(*ASSEMBLE, "--stimuli", "passages.csv").expect(0)
    project.testform(*ASSEMBLE).expect(0, "stimulus P: text removed")
