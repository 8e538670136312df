"""What Windows does differently, as far as it can be played on another system."""

import errno
import os
import sys
from pathlib import Path

import pytest

from sphinx_testform.cli import commands, main
from sphinx_testform.common import files
from sphinx_testform.common.errors import InputError
from sphinx_testform.lock.storage import read_lock, write_lock
from tests.projects import COMPUTER_SPEC, INDEX, Project

LOCK = Path(__file__).parents[1] / "lock/format1/forms/paper.lock.json"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(files, "_WAITS_ON_WINDOWS", (0, 0))
    for name in ("MSYSTEM", "PROMPT"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("variable", "word", "shown"),
    [
        (None, r"C:\exams\2026", r"C:\exams\2026"),
        (None, r"C:\My exams\Ann's", '"C:\\My exams\\Ann\'s"'),
        (None, "R&D", '"R&D"'),
        (None, "My exams\\", '"My exams\\\\"'),
        (None, r"\\host\$exams", r"'\\host\$exams'"),
        ("PROMPT", r"\\host\$exams", r'"\\host\$exams"'),
        ("MSYSTEM", r"C:\exams", r"'C:\exams'"),
    ],
)
def test_a_command_is_quoted_for_the_shell(windows, monkeypatch, variable, word, shown):
    monkeypatch.setenv(variable or "OTHER", "set")
    assert files.format_command(["testform", word]) == f"testform {shown}"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_lock_is_read_as_git_and_powershell_write_it(tmp_path, encoding):
    copy = tmp_path / "old.json"
    copy.write_text(LOCK.read_text("utf-8"), encoding=encoding, newline="\r\n")
    assert read_lock(copy) == read_lock(LOCK)


def test_a_file_that_is_held_is_waited_for_and_then_named(windows, monkeypatch, tmp_path):
    refusals, replace = [2], os.replace

    def held(source, target):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", held)
    path = tmp_path / "quiz.lock.json"
    write_lock(path, read_lock(LOCK))
    refusals[0] = 3
    with pytest.raises(InputError, match=r"quiz\.lock\.json: Access is denied\. Close it"):
        write_lock(path, read_lock(LOCK).model_copy(update={"withdrawn": ["X"]}))
    assert list(tmp_path.iterdir()) == [path]
    assert read_lock(path) == read_lock(LOCK)


def test_a_closed_pipe_ends_a_command_quietly(windows, monkeypatch, tmp_path):
    def closed(options):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setitem(commands.COMMANDS, "schema", closed)
    with (tmp_path / "out").open("w") as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["schema"]) == 141


def test_names_that_windows_cannot_keep_apart_or_at_all_are_refused(tmp_path):
    directive = INDEX.partition("\n\n")[2]
    others = "".join("\n" + directive.replace("quiz", name) for name in ("Quiz", "aux"))
    project = Project.create(tmp_path, COMPUTER_SPEC, INDEX + others)
    project.write("CONF.PY", project.read("conf.py"))  # As if file names ignored case.
    project.testform("update", ".").expect(2, "share one lock file", "no file called aux.lock.json")
    assert not (tmp_path / "forms").exists()


def test_an_id_that_the_console_cannot_show_is_no_crash(tmp_path):
    project = Project(tmp_path)
    lock = LOCK.read_text("utf-8")
    project.write("new.json", lock.replace(read_lock(LOCK).forms["A"].items[0].id, "题1"))
    legacy = {"PYTHONIOENCODING": "cp1252"}
    project.testform("diff", str(LOCK), "new.json", env=legacy).expect(0, r"In: \u98981")
