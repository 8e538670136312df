"""Editions with forms laid out by hand, and what scoring makes of responses to them."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.scoring.command import score
from sphinx_testform.spec.reader import parse_spec
from tests.bank.files import write

CHOICES = "".join(
    f"- {{id: {id_}, stem: Which?, options: [w, x, y, z], key: {key}}}\n"
    for id_, key in zip("PQRS", "ABCD", strict=True)
)


def edition(bank=CHOICES, forms=None, name="quiz", **spec):
    """A form is written `P Q:DCBA`, with a shuffle after the colon and a section after a slash."""
    items = read_bank([write("bank.yaml", bank)])
    made = {
        form: Form(
            form,
            tuple(
                Placement(id_, options=order or None, section=section or None)
                for id_, order, section in re.findall(r"(\w+):?(\w*)/?(\w*)", layout)
            ),
            version_of=form.partition("-")[0] if "-" in form else None,
        )
        for form, layout in (forms or {"A": " ".join(items.items)}).items()
    }
    fields = {"delivery": "computer", "length": len(made["A"].items), **spec}
    return Edition(name, Problem(items, parse_spec(fields)), Assembly("feasible", (), made))


@dataclass
class Scored:
    scores: list
    items: dict
    said: str
    refused: str

    def column(self, name):
        return [float(row[name]) if row[name] else None for row in self.scores]


def scored(test, *files, **options):
    """A file is a path, or the content of a CSV file."""
    paths = [
        f if isinstance(f, Path) else write(f"in{n or ''}.csv", f) for n, f in enumerate(files)
    ]
    said, refused = [], ""
    for old in Path("out").glob("*"):
        old.unlink()
    try:
        score(test, paths, Path("out"), said.append, said.append, **options)
    except InputError as error:
        refused = str(error)
    items = {row["id"]: row for row in rows("out/items.csv")}
    return Scored(rows("out/scores.csv"), items, "\n".join(map(str, said)), refused)


def rows(name):
    if not Path(name).exists():
        return []
    with Path(name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))
