"""Real Sphinx projects on disk, driven as a user would drive them."""

import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from pypdf import PdfReader

from tests.commands import CAN_FORK, run_module

INDEX = """\
Quiz
====

.. testform:: quiz
   :bank: bank.csv
   :spec: spec.yaml
   :markup: markdown

   Answer *every* question.
"""
PAPER_SPEC = """\
title: A quiz
length: 8
irt_scale: 1.7
page: {lines: 24}
rules:
  - {rule: count, each: topic, min: 3}
  - {rule: run, of: key, max: 2}
  - {rule: require, that: p_value >= 0.3, name: not too hard}
  - {rule: include, where: id == "Q00"}
  - {rule: information, theta: 0, min: 1}
"""
COMPUTER_SPEC = PAPER_SPEC.replace("page: {lines: 24}", "delivery: computer")
RATIONALE = "zanzibar"
NO_TEX = {"PATH": str(Path(sys.executable).parent)}


def item_row(number, **columns):
    """A model-written item with simulated parameters."""
    key = number % 4
    options = {
        f"option_{letter}": str(2 * number + 10 + i - key) for i, letter in enumerate("abcd")
    }
    return {
        "id": f"Q{number:02}",
        "topic": ("sums", "tables")[number // 4 % 2],
        "p_value": f"0.{50 + number}",
        "a": "1",
        "b": f"{(number % 5 - 2) / 4}",
        "key": "ABCD"[key],
        "stem": f"Wat is twice {number + 5}?" + "\n\nThink first." * (number % 2),
        **options,
        "rationale": f"Double it, as in {RATIONALE}.",
        **columns,
    }


@dataclass(frozen=True)
class Result:
    status: int
    output: str

    def expect(self, status, *phrases):
        assert self.status == status, self.output
        assert "Traceback" not in self.output, self.output
        for phrase in phrases:
            assert phrase in self.output, self.output
        return self


@dataclass(frozen=True)
class Project:
    folder: Path
    bank: str = "bank.csv"

    @classmethod
    def create(cls, folder, spec=PAPER_SPEC, index=INDEX, conf=""):
        project = cls(folder)
        conf = f'extensions = ["sphinx_testform"]\nexclude_patterns = ["_build"]\n{conf}\n'
        project.write("conf.py", f'project = "Site"\n{conf}')
        project.write("index.rst", index)
        project.write("spec.yaml", spec)
        project.write(".gitignore", "_build/\n")
        project.draw("black")
        rows = [item_row(number) for number in range(20)]
        rows[0]["stem"] += "\n\n![A bar](bar.png)"
        project.save_rows(rows)
        return project

    def copy(self, folder):
        return Project(Path(shutil.copytree(self.folder, folder)))

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def substitute(self, name, old, new):
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))

    def draw(self, colour):
        Image.new("RGB", (80, 12), colour).save(self.folder / "bar.png")

    def rows(self):
        with (self.folder / self.bank).open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    def row(self, id_):
        return next(row for row in self.rows() if row["id"] == id_)

    def save_rows(self, rows):
        with (self.folder / self.bank).open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, {name: None for row in rows for name in row})
            writer.writeheader()
            writer.writerows(rows)

    def edit(self, id_, **columns):
        self.save_rows([row | columns if row["id"] == id_ else row for row in self.rows()])

    @property
    def lock_path(self):
        return self.folder / "forms/quiz.lock.json"

    def lock(self):
        return json.loads(self.lock_path.read_bytes())

    def form(self, name="A"):
        return self.lock()["forms"][name]["items"]

    def ids(self, name="A"):
        return [item["id"] for item in self.form(name)]

    def pdf_pages(self, name, builder="latex"):
        pages = PdfReader(self.folder / "_build" / builder / name).pages
        return [" ".join(page.extract_text().split()) for page in pages]

    def start(self, *command, env=None):
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=os.environ | {"NO_COLOR": "1"} | (env or {}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, *command, env=None):
        process = self.start(*command, env=env)
        output, _ = process.communicate()
        return Result(process.returncode, output)

    def run_module(self, module, *arguments, env=None):
        """Python reads its own variables only as it starts."""
        if not CAN_FORK or any(name.startswith("PYTHON") for name in env or ()):
            return self.run(sys.executable, "-m", module, *arguments, env=env)
        env = os.environ | {"NO_COLOR": "1"} | (env or {})
        return Result(*run_module(module, arguments, self.folder, env))

    def build(self, target="html", *flags, env=None):
        return self.run_module("sphinx", "-M", target, ".", "_build", *flags, env=env)

    def testform(self, *arguments, env=None):
        return self.run_module("sphinx_testform", *arguments, env=env)

    def git(self, *arguments):
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        return self.run("git", *identity, *arguments).expect(0).output
