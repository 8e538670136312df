"""The life of a locked form, in a git repository."""

import json
import sys

import pytest

from tests.projects import NO_TEX, Project, item_row

MEND = "testform update . quiz"


@pytest.fixture(scope="module")
def signed_off(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("origin"))
    project.build().expect(0, "wrote forms/quiz.lock.json")
    project.git("init", "-q")
    project.git("add", ".")
    project.git("commit", "-qm", "Sign off")
    return project


@pytest.fixture
def project(signed_off, tmp_path):
    signed_off.git("clone", "-q", ".", str(tmp_path / "clone"))
    return Project(tmp_path / "clone")


def lock_is_untouched(project):
    return project.git("status", "--porcelain", "forms") == ""


def some_item(project):
    """One that the spec does not insist on."""
    return next(id_ for id_ in project.ids() if id_ != "Q00")


def test_a_fresh_clone_builds_the_same_form_without_solving(project):
    project.testform("check", ".").expect(0, "matches its sources")
    assert project.git("status", "--porcelain", "--ignored") == ""
    project.build("html", "-W", env=NO_TEX).expect(0, "kept forms/quiz.lock.json")
    project.testform("check", ".", env=NO_TEX).expect(0, "not measured again")
    project.build("latex", "-W").expect(0, "kept forms/quiz.lock.json")
    pages = project.pdf_pages("quiz-A.pdf")
    assert len(project.form()) == 8
    for item in project.form():
        assert project.row(item["id"])["stem"].split("\n")[0] in pages[item["page"]]
    assert lock_is_untouched(project)


def test_a_typo_fix_is_named_until_it_is_accepted(project):
    id_, before = some_item(project), project.form()
    project.edit(id_, stem=project.row(id_)["stem"].replace("Wat", "What"))
    for _ in range(2):
        project.build().expect(0, "WARNING", f"item {id_}: text changed", MEND)
    assert "What is twice" in project.read("_build/html/testforms/quiz-A/index.html")
    project.testform("check", ".").expect(1, f"item {id_}: text changed")
    assert lock_is_untouched(project)

    project.testform("update", ".").expect(0, f"item {id_}: text changed")
    assert (project.form(), project.lock()["status"]) == (before, "optimal")
    assert project.git("diff", "--numstat", "forms").split()[:2] == ["1", "1"]
    project.testform("check", ".").expect(0)
    project.build("html", "-W").expect(0)


def test_an_item_that_outgrows_its_page_moves_only_page_breaks(project):
    before = project.form()
    id_ = next(item["id"] for item in before if item["page"] == 1)
    project.build("latex").expect(0)
    project.edit(id_, stem=project.row(id_)["stem"] + "\n\nMore." * 9)
    project.build("latex").expect(1, "page 1 is too full", f"item {id_}: height changed", MEND)
    assert lock_is_untouched(project)
    assert not (project.folder / "_build/latex/quiz-A.pdf").exists()

    project.testform("update", ".", "quiz").expect(0, "Page changed")
    assert project.ids() == [item["id"] for item in before]
    project.build("latex", "-W").expect(0)


def test_a_changed_key_is_named_and_reaches_the_printed_key(project):
    project.substitute("spec.yaml", "  - {rule: run, of: key, max: 2}\n", "")
    project.testform("update", ".").expect(0, "rule removed: run of key, max 2")
    project.edit("Q00", key="C")
    project.build("latex").expect(0, "item Q00: key changed from A to C")
    assert ",Q00,C," in project.read("_build/latex/quiz-A-key.csv")
    number = project.ids().index("Q00") + 1
    project.testform("update", ".").expect(0, f"Key changed: question {number} (Q00), from A to C")


def test_changed_keys_that_break_a_run_are_mended_by_order(project):
    before = project.ids()
    for id_, key in zip(before, "AAABCDBC", strict=True):
        project.edit(id_, key=key)
    project.build().expect(1, "run of key, max 2 (line 7) is broken", MEND)
    project.testform("update", ".").expect(0, "Moved")
    assert sorted(project.ids()) == sorted(before)
    assert sum(a != b for a, b in zip(before, project.ids(), strict=True)) == 2


def test_a_recalibration_keeps_the_form_while_its_rules_hold(project):
    id_, before = some_item(project), project.ids()
    project.edit(id_, a="1.1")
    project.build().expect(0, f"item {id_}: parameters changed from 2PL b=", "to 2PL a=1.1 b=")
    project.testform("update", ".").expect(0)
    assert (project.ids(), project.lock()["status"]) == (before, "feasible")

    project.edit(id_, p_value="0.1")
    project.build().expect(1, '"not too hard" (line 8) is broken', "to 0.1")
    project.testform("update", ".").expect(0, f"Out: {id_}")
    assert [a for a, b in zip(before, project.ids(), strict=True) if a != b] == [id_]


def test_an_item_deleted_from_the_bank_is_replaced_in_its_place(project):
    id_, before = some_item(project), project.ids()
    project.save_rows([row for row in project.rows() if row["id"] != id_])
    project.build().expect(1, f"item {id_} is not in the bank", MEND)
    project.testform("check", ".").expect(1, id_)
    project.testform("update", ".").expect(0, f"Out: {id_}", "In: ")
    assert [a for a, b in zip(before, project.ids(), strict=True) if a != b] == [id_]


def test_a_pulled_item_stays_out(project):
    id_ = some_item(project)
    project.write("old.json", project.read("forms/quiz.lock.json"))
    project.testform("replace", ".", "quiz", id_).expect(0, f"Out: {id_}", "Withdrawn")
    project.testform("diff", "old.json", "forms/quiz.lock.json").expect(0, f"Out: {id_}", "In: ")
    project.testform("check", ".").expect(0)
    project.testform("update", ".", "--fresh").expect(0)
    assert id_ not in project.ids()
    assert project.lock()["withdrawn"] == [id_]


def test_a_replacement_that_cannot_be_made_changes_nothing(project):
    project.testform("replace", ".", "quiz", "Q00").expect(1, "requires Q00")
    project.testform("replace", ".", "quiz", "Q000").expect(2, 'Did you mean "Q00"?')
    project.testform("replace", ".", "quizz", "Q00").expect(2, 'Did you mean "quiz"?')
    assert lock_is_untouched(project)


def test_a_grown_and_reordered_bank_changes_nothing(project):
    newcomers = [item_row(number, stem="Short.", status="new") for number in range(20, 40)]
    project.save_rows((project.rows() + newcomers)[::-1])
    project.substitute("spec.yaml", "rules:", "solver: {time_limit: 5} # a remark\nrules:")
    project.build("html", "-W").expect(0, "kept")
    project.testform("check", ".").expect(0)
    project.testform("update", ".").expect(0, "up to date")
    assert lock_is_untouched(project)


def test_a_new_topic_in_the_bank_does_not_undo_a_locked_form(project):
    project.save_rows([*project.rows(), item_row(30, topic="shapes")])
    project.build().expect(0, "the forms are kept", "topic shapes")
    project.testform("check", ".").expect(0)
    assert lock_is_untouched(project)


def test_every_kind_of_edit_is_named(project):
    project.draw("red")
    project.edit("Q00", option_b="99", rationale="Other.", topic="sums")
    project.substitute("spec.yaml", "A quiz", "The quiz")
    project.substitute("spec.yaml", "min: 3", "min: 2")
    project.substitute("index.rst", "*every*", "*no*")
    project.substitute("conf.py", '"Site"', '"Site"\nlatex_elements = {"papersize": "a4paper"}')
    project.testform("check", ".").expect(
        1,
        "item Q00: image changed",
        "item Q00: options changed",
        "item Q00: rationale changed",
        'title changed from "A quiz" to "The quiz"',
        "rule added: count each topic, min 2",
        "instructions to the candidate changed",
        "a4paper",
    )


def test_a_drafting_team_updates_on_every_build(project):
    project.substitute("spec.yaml", "length: 8", "length: 9")
    project.build("html", "-W", "-D", "testform_update=1").expect(0, "In: ")
    assert len(project.ids()) == 9


def test_the_same_inputs_give_the_same_bytes(project):
    project.save_rows(project.rows()[::-1])
    project.lock_path.unlink()
    project.testform("check", ".").expect(1, "there is no lock")
    project.build(env={"PYTHONHASHSEED": "4711"}).expect(0, "wrote")
    assert lock_is_untouched(project)


def test_two_builds_at_once_solve_once(project):
    project.lock_path.unlink()
    builds = [
        project.start(sys.executable, "-m", "sphinx", "-M", "html", ".", f"_build/{name}")
        for name in "ab"
    ]
    outputs = [build.communicate()[0] for build in builds]
    assert [build.returncode for build in builds] == [0, 0], outputs
    assert sum("wrote forms" in output for output in outputs) == 1
    assert lock_is_untouched(project)


def test_a_killed_build_and_a_damaged_cache_do_no_harm(project):
    project.lock_path.unlink()
    build = project.start(sys.executable, "-u", "-m", "sphinx", "-M", "latex", ".", "_build")
    next(line for line in build.stdout if "testform quiz:" in line)
    build.kill()
    build.communicate()
    project.build("latex", "-W").expect(0)
    cached = [p for p in (project.folder / "_build/doctrees/testform").rglob("*") if p.is_file()]
    assert cached
    for path in cached:
        path.write_bytes(path.read_bytes()[:30])
    project.build("latex", "-W").expect(0)
    assert "A quiz" in project.pdf_pages("quiz-A.pdf")[0]
    assert lock_is_untouched(project)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: text.replace("\n", "\n<<<<<<< HEAD\n", 1), "line 2: the lock holds merge"),
        (lambda text: text.replace('"key"', '"options": "KLM", "key"', 1), "options has a wrong"),
        (lambda text: text.replace('"format": 3', '"format": 4'), "Upgrade sphinx-testform"),
    ],
)
def test_an_unreadable_lock_is_refused_and_left(project, damage, message):
    text = damage(project.read("forms/quiz.lock.json"))
    project.write("forms/quiz.lock.json", text)
    project.build("html", "-D", "testform_update=1").expect(1, "quiz.lock.json", message)
    project.testform("update", ".", "--fresh").expect(2, "quiz.lock.json", message)
    assert project.read("forms/quiz.lock.json") == text


def test_a_lock_edited_by_hand_is_held_to_the_bank(project):
    lock = project.lock()
    lock["forms"]["A"]["items"][0]["key"] = "J"
    project.write("forms/quiz.lock.json", json.dumps(lock))
    project.testform("check", ".").expect(1, "not J")
    lock["forms"]["A"]["items"][0]["id"] = next(
        row["id"] for row in project.rows() if row["id"] not in project.ids()
    )
    project.write("forms/quiz.lock.json", json.dumps(lock))
    project.testform("check", ".").expect(1, "has no record")


def test_a_locked_shuffle_that_is_wrong_is_named_and_undone(tmp_path):
    spec = "delivery: computer\nlength: 3\nversions: {count: 2, shuffle_options: true}\n"
    project = Project.create(tmp_path, spec)
    project.save_rows([item_row(1), item_row(2), item_row(3, option_d="a) y b) son correctas")])
    project.testform("update", ".").expect(0)
    lock, version = project.lock(), project.form("A-2")
    shuffled = next(each for each in lock["forms"]["A-2"]["items"] if each["id"] == "Q03")
    shuffled |= {"options": "DCBA", "key": "A"}  # As an earlier release could have it.
    project.write("forms/quiz.lock.json", json.dumps(lock))
    project.testform("check", ".").expect(1, "item Q03 is shuffled", "option D names other")
    project.testform("update", ".").expect(0, "Options reordered: Q03", "(Q03), from A to D")
    assert project.form("A-2") == version


def test_next_year_avoids_this_years_items_but_for_anchors(project):
    last_year = project.ids()
    project.git("mv", "forms/quiz.lock.json", "forms/2025.lock.json")
    carry_over = "  - {rule: count, where: last_year, min: 2, max: 2}\n"
    earlier = "earlier: {last_year: forms/2025.lock.json}\n"
    project.write("spec.yaml", project.read("spec.yaml") + carry_over + earlier)
    project.build("html", "-W").expect(0)
    assert len(set(project.ids()) & set(last_year)) == 2


def test_replacing_an_item_of_a_real_form_changes_two_at_most(shared, tmp_path):
    project = Project.create(tmp_path, (shared / "cases/naep/paper.yaml").read_text("utf-8"))
    project.write("bank.csv", (shared / "cases/naep/bank.csv").read_text("utf-8"))
    project.substitute("index.rst", "markdown", "text")
    project.build().expect(0)
    before = project.ids()
    project.testform("replace", ".", "quiz", before[2]).expect(0)
    assert before[2] not in project.ids()
    assert len(set(before) - set(project.ids())) <= 2


def test_a_redrawn_image_in_a_stimulus_is_named(tmp_path):
    index = "Quiz\n====\n\n.. testform:: quiz\n   :bank: bank.csv\n   :stimuli: stimuli.yaml\n"
    index += "   :spec: spec.yaml\n   :markup: markdown\n"
    project = Project.create(tmp_path, "delivery: computer\nlength: 2\n", index)
    project.save_rows([item_row(number, stimulus="chart") for number in range(2)])
    project.write("stimuli.yaml", "- {id: chart, text: '![A bar](bar.png)'}\n")
    project.testform("update", ".").expect(0)
    project.testform("check", ".").expect(0)
    project.draw("red")
    project.testform("check", ".").expect(1, "stimulus chart", "image")
