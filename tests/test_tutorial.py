"""Follows docs/tutorial.md: saves its files, runs its commands, and holds it to what it shows."""

import re
import shlex
from pathlib import Path

from tests.projects import Project

TUTORIAL = Path(__file__).parents[1] / "docs/tutorial.md"
MODULES = {"testform": "sphinx_testform", "sphinx-build": "sphinx"}
# A block, with the file that is named at the end of the sentence before it.
BLOCK = re.compile(r"(?:`([\w./]+)`( holds)?:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def test_the_tutorial_does_what_it_says(tmp_path):
    project, steps = Project(tmp_path), []
    for file, is_result, language, text in BLOCK.findall(TUTORIAL.read_text("utf-8")):
        if language != "console":
            steps.append(file)
            if is_result:
                assert project.read(file).lstrip("\ufeff") == text
            else:
                project.write(file, text)
            continue
        for command, *shown in (each.splitlines() for each in text.split("$ ")[1:]):
            program, *arguments = shlex.split(command)
            if program == "cd":
                project = Project(project.folder / arguments[0])
            else:
                result = project.run_module(MODULES[program], *arguments).expect(0, *shown)
                assert "warning" not in result.output.lower(), result.output
    assert steps == ["questions.csv", "spec.yaml", "index.rst", "answers.csv", "results/scores.csv"]

    _, first, second = project.pdf_pages("candidates/autumn-A.pdf", "booklets")
    assert "Part I: Multiple choice" in first and "STOP" in first and "becomes a gas" in first
    assert "Part II: Written answers" in second and "Show your work" in second
