"""Decimal marks from the bank to the scores. Release cf72106 locked the project."""

from pathlib import Path

import pytest

from tests.lock.test_stored_projects import copied
from tests.projects import NO_TEX

PROJECT = Path(__file__).with_name("old-readings") / "decimal-commas"
# What that release wrote into the responses to this form.
FINGERPRINT = "4c56d316052380bc"


@pytest.fixture
def project(tmp_path):
    return copied(PROJECT, tmp_path)


def score(project):
    """The points of a candidate who types 2.500, and of one who types 2,500."""
    project.write("answers.csv", "candidate;N1;N2a;N2b;S1\npoint;2.500;;;\ncomma;2,500;;;\n")
    project.testform("score", ".", "quiz", "answers.csv", "--to", "out").expect(0)
    return [line.split(",")[2] for line in project.read("out/scores.csv").splitlines()[1:]]


def test_a_released_lock_is_kept_with_its_keys_corrected(project):
    locked = project.lock_path.read_bytes()
    project.build("html", "-W", env=NO_TEX).expect(0, 'N1 ("2.500" is now 2500)', "N2 part 1")
    project.testform("check", ".").expect(0)
    assert project.lock_path.read_bytes() == locked
    page = project.read("_build/html/testforms/quiz-A/index.html")
    assert FINGERPRINT in page
    assert '<mo lspace="0em" rspace="0em" stretchy="false">,</mo>' in page
    assert score(project) == ["1", "0"]
    project.substitute("bank.yaml", '"2.500"', '"2.600"')
    project.testform("check", ".").expect(1, "key changed from 2.500 to 2600")


def test_a_lock_notices_a_change_of_the_banks_mark(project):
    project.testform("update", ".").expect(0, 'these questions have ".": N2 (1.5)')
    project.substitute("spec.yaml", '","', '"."')
    project.testform("check", ".").expect(1, "key changed from 2500 to 2.500")


def test_answers_follow_the_language_of_the_project(project):
    project.substitute("spec.yaml", "language: de\n", "")
    project.write("conf.py", project.read("conf.py") + 'language = "it"\n')
    assert score(project) == ["1", "0"]
    project.substitute("conf.py", '"it"', '"es_MX"')
    assert score(project) == ["0", "1"]
