"""A teacher's own table, and what is said of the columns that are not read."""

import pytest

from tests.cli.test_proof import text_of
from tests.projects import Project

BANK = """Question,A,B,Answer,Marks
Which is a metal?,iron,wood,A,2
Tin is a metal.,,,TRUE,1
How many legs has an ant?,,,6,1
Explain rust.,,,Oxygen,3
"""
SPEC = "delivery: computer\nlength: 4\nbooklet: {points: true}\n"
MAPPED = SPEC + "bank: {columns: {Marks: points}}\n"
SETTING = '"bank: {columns: {marks: points}}"'


@pytest.fixture
def project(tmp_path):
    project = Project.create(tmp_path, SPEC)
    project.write("bank.csv", BANK)
    return project


def test_a_proof_names_unread_points_and_doubtful_types(project):
    project.write("bank.csv", BANK.replace("Marks", "Weight"))
    result = project.testform("proof", ".", "quiz", "--to", "proof.pdf")
    result.expect(0, "{weight: points}", "options True and False", '"number" in a column')
    assert "row 5" not in result.output
    assert text_of(project.folder / "proof.pdf").count("This is a written response") == 2


def test_a_build_names_the_likely_columns(project):
    project.write("bank.csv", BANK.replace("Answer", "Right answer"))
    project.build("dummy").expect(0, SETTING, "{columns: {right_answer: key}}")


def test_a_rule_is_told_the_name_of_its_column(project):
    project.write("spec.yaml", MAPPED + "rules: [{rule: require, that: marks < 9}]")
    project.testform("update", ".").expect(2, "it is now called points")
    project.write("spec.yaml", SPEC + "rules: [{rule: require, that: points < 9}]")
    project.testform("update", ".").expect(2, SETTING)


def test_made_ids_are_explained_where_they_matter(project):
    project.write("spec.yaml", MAPPED)
    assert "no points" not in project.testform("update", ".").expect(0, "have no ids").output
    project.write("scans.csv", "candidate,responses\nc,A\n")
    result = project.testform("score", ".", "quiz", "scans.csv", "--to", "out")
    assert "no ids" not in result.expect(0, 'on A; "Explain rust.")').output
    project.write("bank.csv", BANK.replace("rust", "rusting"))
    project.testform("check", ".").expect(1, "is not in the bank", "edited is a new item")
