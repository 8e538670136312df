"""The lock covers every sign and style of the instructions, wherever they were typed."""

import pytest

from tests.projects import COMPUTER_SPEC, INDEX, Project

RULES = """\
You have 1.5 hours -- or |time|. A wrong answer
earns -0.25 points. Take a 5' rod, *not* a ``x + y``.

.. A comment.
"""


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    index = INDEX.replace("Answer *every* question.", ".. include:: rules.txt")
    conf = 'rst_prolog = ".. |time| replace:: 1:30"'
    project = Project.create(tmp_path_factory.mktemp("origin"), COMPUTER_SPEC, index, conf)
    project.write("rules.txt", RULES)
    project.build("text").expect(0, "wrote forms")  # This builder has no smart quotes.
    return project


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("rules.txt", "1.5", "15"),
        ("rules.txt", "-0.25", "+0.25"),
        ("rules.txt", "5'", '5"'),
        ("rules.txt", "*not* a", "not *a*"),
        ("rules.txt", "x + y", "x  + y"),
        ("rules.txt", "points. Take", "points.\n\nTake"),
        ("conf.py", "1:30", "1.30"),
        ("conf.py", "rst_prolog", "smartquotes = False\nrst_prolog"),
    ],
)
def test_an_edit_is_named(locked, tmp_path, file, old, new):
    project = locked.copy(tmp_path / "site")
    project.substitute(file, old, new)
    project.testform("check", ".").expect(1, "the instructions to the candidate changed")


def test_other_builders_rewrapped_lines_and_comments_are_no_edit(locked, tmp_path):
    project = locked.copy(tmp_path / "site")
    project.substitute("rules.txt", "A wrong answer\nearns", "A wrong\nanswer earns")
    project.substitute("rules.txt", "A comment.", "Another!")
    project.build("html", "-W", "-E").expect(0, "kept forms")
    project.testform("check", ".").expect(0)


def test_the_hashes_are_those_that_released_locks_hold(locked):
    """If this fails, every project's instructions would seem edited after an upgrade."""
    layout = locked.lock()["layout"]
    assert (layout["instructions"], layout["instructions in full"]) == (
        "22a63f80b958",
        "9b9684375058",
    )


def test_a_command_without_the_project_keeps_their_record(locked, tmp_path):
    project = locked.copy(tmp_path / "site")
    project.edit("Q00", rationale="Another.")
    files = ("--bank", "bank.csv", "--spec", "spec.yaml", "--lock", "forms/quiz.lock.json")
    project.testform("assemble", *files, "--markup", "markdown", "--update").expect(0, "wrote")
    assert project.lock()["layout"] == locked.lock()["layout"]


def test_a_lock_that_lacks_them_says_so_until_it_is_updated(locked, tmp_path):
    project = locked.copy(tmp_path / "site")
    project.lock_path.unlink()
    files = ("--bank", "bank.csv", "--spec", "spec.yaml", "--lock", "forms/quiz.lock.json")
    project.testform("assemble", *files, "--markup", "markdown").expect(0)
    project.testform("check", ".").expect(0, "an edit to the instructions may pass")
    project.testform("update", ".").expect(0, "gained a record of the instructions")
    assert "note" not in project.testform("check", ".").expect(0).output
