"""Small editions for the screen's tests."""

from dataclasses import replace
from pathlib import Path

import yaml
from PIL import Image, ImageDraw

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.content.parsing import parse
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement, Spot
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.spec.reader import load_spec, parse_spec
from tests.builders import make_bank

PASSAGE = "\n\n".join(
    f"On day {day} the keeper climbed the stairs, trimmed the lamp and wrote the weather in her "
    "book. The gulls had left the rock by noon, and she took that as a sign of wind."
    for day in range(1, 13)
)
SHAPES = {"right-triangle.png": 3, "wrong-square.png": 4, "wrong-pentagon.png": 5}
ROWS = [
    {
        "id": "sum",
        "stem": r"What is $\frac{1}{2} + \frac{1}{4}$?",
        "options": [r"$\frac{1}{6}$", r"$\frac{2}{6}$", r"$\frac{3}{4}$", "1."],
        "key": "C",
        "rationale": "A half is two quarters.",
    },
    {
        "id": "primes",
        "stem": "Which are prime?\n\n| Number | Factors |\n|--:|:-:|\n| 2 | ? |\n| 9 | ? |",
        "options": ["2", "9", "11", "15"],
        "key": "AC",
    },
    {
        "id": "gulls",
        "stem": "What does the keeper expect?",
        "options": ["Wind", "A visit from the mainland, with supplies for the winter", "Fog"],
        "key": "A",
        "stimulus": "keeper",
    },
    {"id": "why", "stem": "Why does she write?", "key": "To keep a record", "stimulus": "keeper"},
    {
        "id": "shape",
        "stem": "Which shape has three sides?",
        "options": [f"![]({name})" for name in SHAPES],
        "key": "A",
    },
]
EVERY_TYPE = Path(__file__).with_name("every_type.yaml").read_text(encoding="utf-8")
SHUFFLES = {"sum": "CADB"}
SPOTS = [Spot(1, 1), Spot(1, 1), Spot(2, 2), Spot(2, 2), Spot(3, 1)]


def draw_shapes(folder):
    for name, sides in SHAPES.items():
        picture = Image.new("RGB", (120, 120), "white")
        ImageDraw.Draw(picture).regular_polygon((60, 60, 50), sides, fill="#9bc", outline="black")
        picture.save(folder / name)


def make_edition(folder, rows=ROWS, shuffles=SHUFFLES, language="en", passage=PASSAGE, **fields):
    """A computer form of all the rows, in their order."""
    draw_shapes(folder)
    bank = make_bank(rows, [{"id": "keeper", "text": passage}], "markdown", folder)
    spec = parse_spec(
        {"title": "Autumn test", "delivery": "computer", "length": len(rows)} | fields
    )
    form = Form("A", tuple(Placement(row["id"], None, shuffles.get(row["id"])) for row in rows))
    instructions = parse("Answer **every** question.", "markdown", folder, None)
    assembly = Assembly("feasible", (), {"A": form})
    return Edition("autumn", Problem(bank, spec), assembly, instructions, language)


def make_typed_edition(folder, changed=lambda text: text, **fields):
    """One item of each type, with the match shuffled. On paper, two questions share a page."""
    (folder / "bank.yaml").write_text(changed(EVERY_TYPE), encoding="utf-8")
    bank = read_bank([folder / "bank.yaml"], [], markup="markdown")
    fields = {"title": "Midterm", "delivery": "computer", "length": len(bank.items)} | fields
    (folder / "spec.yaml").write_text(yaml.safe_dump(fields), encoding="utf-8")
    spec = load_spec(folder / "spec.yaml")
    placements = tuple(
        Placement(id_, Spot(index // 2 + 1) if spec.on_paper else None, {"c-match": "CAB"}.get(id_))
        for index, id_ in enumerate(bank.items)
    )
    heights = Heights(40, dict.fromkeys(bank.items, 8)) if spec.on_paper else None
    assembly = Assembly("feasible", (), {"A": Form("A", placements)})
    return Edition("midterm", Problem(bank, spec, heights), assembly)


SECTIONS = [
    {"name": "I", "title": "Numbers", "length": 2, "minutes": 10, "stop": True},
    {"name": "II", "length": 2, "first_number": 1, "minutes": 20, "directions": "Read *first*."},
    {"name": "III", "length": 1},
]


def make_sectioned_edition(folder, sections=SECTIONS, **fields):
    """Questions 1 and 2, a STOP, and then 1, 2 and 3 in two sections."""
    edition = make_edition(folder, sections=sections, **fields)
    placed = zip(edition.form("A").items, ["I", "I", "II", "II", "III"], strict=True)
    form = Form("A", tuple(replace(placement, section=name) for placement, name in placed))
    return replace(edition, assembly=Assembly("feasible", (), {"A": form}))


def make_sectioned_paper_edition(folder, **fields):
    """A blank page after the STOP, and then two sections on one page of two columns."""
    two = {"columns": 2, "start": "right-page"}, {"columns": 2, "start": "continue"}
    sections = [SECTIONS[0], SECTIONS[1] | two[0], SECTIONS[2] | two[1]]
    edition = make_sectioned_edition(folder, sections, delivery="paper", **fields)
    spots = [Spot(1), Spot(2), Spot(4, 2), Spot(4, 2), Spot(4, 2)]
    placed = zip(edition.form("A").items, spots, strict=True)
    items = tuple(replace(placement, spot=spot) for placement, spot in placed)
    headings = {"I": Spot(1), "II": Spot(4), "III": Spot(4, 2)}
    form = Form("A", items, {"keeper": (Spot(4),)}, headings=headings)
    narrow = Heights(40, dict.fromkeys(form.ids[2:], 10), {"keeper": (30,)})
    heights = Heights(
        40,
        dict.fromkeys(form.ids[:2], 8),
        headings={"I": 2, "II": 4, "III": 2},
        sections={"II": narrow, "III": narrow},
    )
    problem = replace(edition.problem, heights=heights)
    return replace(edition, problem=problem, assembly=Assembly("feasible", (), {"A": form}))


def make_paper_edition(folder, **fields):
    """Two columns, with the passage in two pieces."""
    edition = make_edition(folder, delivery="paper", page={"lines": 40, "columns": 2}, **fields)
    placed = zip(edition.form("A").items, SPOTS, strict=True)
    items = tuple(replace(placement, spot=spot) for placement, spot in placed)
    form = Form("A", items, {"keeper": (Spot(1, 2), Spot(2, 1))})
    heights = Heights(40, dict.fromkeys(form.ids, 8), {"keeper": (40, 20)})
    return replace(
        edition,
        problem=replace(edition.problem, heights=heights),
        assembly=Assembly("feasible", (), {"A": form}),
    )
