"""Locks that are kept in this repository still open, and still match their sources."""

import csv
import json
from pathlib import Path
from shutil import copytree, ignore_patterns

import pytest

from sphinx_testform.lock.storage import format_lock, read_lock
from tests.projects import NO_TEX, Project

FORMAT_1 = Path(__file__).with_name("format1")
FORMAT_2 = Path(__file__).with_name("format2")
CF72106 = Path(__file__).with_name("cf72106")
CF72106_TESTS = ("boxes", "boxes-online", "exam", "exam-es", "exam-online", "plain", "practice")
EXAMPLE = Path(__file__).parents[2] / "example_site"


def copied(folder, tmp_path):
    return Project(Path(copytree(folder, tmp_path / "site", ignore=ignore_patterns("_build"))))


@pytest.mark.parametrize(
    ("number", "name"), [(1, "paper"), (1, "screen"), (2, "exam"), (2, "online")]
)
def test_a_stored_lock_is_read_whole(number, name):
    path = Path(__file__).with_name(f"format{number}") / f"forms/{name}.lock.json"
    assert read_lock(path).format == number
    assert format_lock(read_lock(path)) == path.read_text(encoding="utf-8")


def test_a_format_1_project_builds_unchanged(tmp_path):
    project = copied(FORMAT_1, tmp_path)
    project.testform("check", ".").expect(0, "paper.lock.json matches", "screen.lock.json matches")
    project.build("html", "-W", env=NO_TEX).expect(0, "kept forms/screen.lock.json")
    project.build("latex", "-W").expect(0, "kept forms/paper.lock.json")
    for name, form in read_lock(FORMAT_1 / "forms/paper.lock.json").forms.items():
        rows = [
            f"{number},{item.id},{item.key or ''},{item.page},{2 if item.id == '007' else 1}"
            for number, item in enumerate(form.items, 1)
        ]
        assert project.read(f"_build/latex/paper-{name}-key.csv").splitlines()[1:] == rows


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_2, CF72106], ids=lambda folder: folder.name)
def test_an_older_lock_gains_records_at_its_next_update_and_loses_nothing(folder, tmp_path):
    project = copied(folder, tmp_path)
    output = project.testform("update", ".").expect(0, "gained the records of format 3").output
    assert "Edits:" not in output
    for path in folder.glob("forms/*"):
        old, new = (
            json.loads(each.read_bytes()) for each in (path, project.folder / "forms" / path.name)
        )
        assert (old.pop("format"), new.pop("format")) == (new["release"], 3)
        assert holds_all_of(new, old), path.name
    assert "wrote" not in project.testform("update", ".").expect(0).output
    project.build("html", "-W", env=NO_TEX).expect(0)


def holds_all_of(new, old):
    if isinstance(old, dict):
        return all(name in new and holds_all_of(new[name], value) for name, value in old.items())
    return new == old


def test_a_format_2_project_builds_unchanged(tmp_path):
    project = copied(FORMAT_2, tmp_path)
    project.build("html", "-W", env=NO_TEX).expect(0, "kept forms/online.lock.json")
    project.build("booklets", "-W").expect(0, "kept forms/exam.lock.json")
    project.testform("check", ".").expect(0)
    lock = read_lock(FORMAT_2 / "forms/exam.lock.json")
    assert list(lock.forms) == ["Blue", "Red"]
    for name, form in lock.forms.items():
        key = csv.DictReader(project.read(f"_build/booklets/keys/exam-{name}-key.csv").splitlines())
        printed = dict.fromkeys((row["id"], int(row["page"])) for row in key)
        assert list(printed) == [(item.id, item.page) for item in form.items]


def test_a_project_locked_by_cf72106_builds_unchanged(tmp_path):
    project = copied(CF72106, tmp_path)
    kept = [f"kept forms/{name}.lock.json" for name in CF72106_TESTS]
    project.build("html", "-W", env=NO_TEX).expect(0, *kept)
    project.build("booklets", "-W").expect(0, *kept)
    project.testform("check", ".").expect(0)
    for name in CF72106_TESTS:
        lock = f"forms/{name}.lock.json"
        assert (project.folder / lock).read_bytes() == (CF72106 / lock).read_bytes()


@pytest.mark.parametrize("name", CF72106_TESTS)
def test_a_project_locked_by_cf72106_is_scored_as_that_release_scored_it(name, tmp_path):
    project = copied(CF72106, tmp_path)
    project.testform("score", ".", name, f"responses/{name}.csv", "--to", "results").expect(0)
    released = list(csv.reader(project.read(f"scores/{name}.csv").splitlines()))
    rows = csv.reader(project.read("results/scores.csv").splitlines())
    # Newer columns follow those of the release.
    assert [row[: len(released[0])] for row in rows] == released


def test_the_example_site_builds_from_its_locks(tmp_path):
    project = copied(EXAMPLE, tmp_path)
    project.testform("check", ".").expect(0)
    for builder in ("latex", "html"):
        output = project.build(builder, "-W").expect(0, "kept forms/grade5.lock.json").output
        assert "wrote forms" not in output
    assert {read_lock(path).status for path in project.folder.glob("forms/*")} == {"optimal"}
