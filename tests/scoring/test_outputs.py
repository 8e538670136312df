"""Which files in the folder of results are replaced, kept, removed and read."""

from pathlib import Path

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.scoring import outputs
from sphinx_testform.scoring.command import score
from tests.scoring.scored import edition, rows

BANK = "- {id: N, response_type: number, stem: How many?, key: 1}\n"
WRONG = "candidate,N\na,1\nb,2\n"
USUAL = {"scores.csv", "items.csv", "item-points.csv", "results.html"}


def run(source=".", to="."):
    said = []
    score(edition(BANK), [Path(source)], Path(to), said.append, said.append)
    return "\n".join(map(str, said))


def names():
    return {path.name for path in Path().glob("[!.]*.*")} - {"bank.yaml", "in.csv"}


def test_outputs_are_not_read_back_and_stale_ones_go():
    Path("in.csv").write_text(WRONG)
    assert run() == run()
    assert names() == USUAL | {"typed-answers.csv"}
    assert "scored 2 candidates" in run(to="elsewhere")
    Path("in.csv").write_text("candidate,N\na,1\n")
    run()
    assert names() == USUAL


@pytest.mark.parametrize("name", ["item-points.csv", "typed-answers.csv"])
def test_a_users_responses_with_an_outputs_name_are_read_and_kept(name):
    Path(name).write_text(WRONG)
    other_name = name.replace(".", "-2.")
    for _ in range(2):
        said = run()
        assert "scored 2 candidates" in said and f"The results are in {other_name}" in said
        assert Path(name).read_text() == WRONG
        assert names() == USUAL | {"typed-answers.csv", other_name}
    Path(name).rename("in.csv")
    run()
    assert names() == USUAL | {"typed-answers.csv"}


def test_edited_outputs_are_kept():
    Path("in.csv").write_text(WRONG)
    run()
    notes = Path("typed-answers.csv").read_text().replace("wrong", "accept it")
    Path("typed-answers.csv").write_text(notes)
    Path("results.html").write_text("mine")
    assert "scored 2 candidates" in run()
    assert Path("typed-answers.csv").read_text() == notes
    assert Path("results.html").read_text() == "mine"
    assert rows("typed-answers-2.csv")[0]["problem"] == "wrong"


def test_a_run_that_cannot_finish_leaves_files_that_the_next_replaces(monkeypatch):
    def write_all_but_the_page(path, content):
        if path.suffix == ".html":
            raise PermissionError(13, "Permission denied", str(path))
        write(path, content)

    write = outputs.write_atomically
    Path("in.csv").write_text(WRONG)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="html: cannot write"):
        patch.setattr(outputs, "write_atomically", write_all_but_the_page)
        run()
    run()
    assert names() == USUAL | {"typed-answers.csv"}
