"""Faults that are named, and do not stop a build."""

import pytest
import yaml
from PIL import Image

from tests.projects import Project

INDEX = """Site
====

.. testform:: quiz
   :bank: bank.yaml
   :spec: spec.yaml
   :markup: markdown
"""
RATIONALES = {
    "emoji": "💡 It is **less** dense.",
    "formula": "See $\\nosuch{x}$.\n\nSo $y = 2$.",
    "wide": "m" * 200 + " שלום",
    "sound": "Café: $x^2$.",
}
STEMS = {
    "shrunken": "![A table](wide.png)",
    "sized": "![A table](wide.png){width=100%}",
    "narrow": "![A table](small.png)",
    "undescribed": "![](small.png)",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("site"), index=INDEX)
    rows = [{"id": id_, "stem": "Why?", "rationale": text} for id_, text in RATIONALES.items()]
    rows += [{"id": id_, "stem": f"Read it.\n\n{text}"} for id_, text in STEMS.items()]
    project.write("bank.yaml", yaml.safe_dump(rows))
    wide = {"name": "I", "where": 'id != "narrow"', "length": len(rows) - 1}
    narrow = {"name": "II", "where": 'id == "narrow"', "length": 1, "columns": 2}
    project.write("spec.yaml", yaml.safe_dump({"sections": [wide, narrow]}))
    for name, width in (("wide.png", 1200), ("small.png", 700)):
        Image.new("L", (width, 20)).save(project.folder / name)
    return project, project.build("latex").expect(0).output


def named(output, kind):
    lines = [line for line in output.splitlines() if f"[testform.{kind}]" in line]
    return sorted(line.partition(": item ")[2].partition(":")[0] for line in lines)


def test_each_fault_is_named_once_by_its_kind(built):
    _, output = built
    assert named(output, "rationale") == ["emoji", "formula", "wide"]
    assert named(output, "figure") == ["narrow", "shrunken"]
    assert 'the image "wide.png" prints at 49% of its size' in output
    assert named(output, "alt_text") == ["undescribed"]


def test_the_key_shows_each_rationale_as_well_as_it_can(built):
    project, _ = built
    key = " ".join(project.pdf_pages("quiz-A-key.pdf"))
    for words in ("[electric light bulb] It is less dense.", "See $\\nosuch{x}$.", "[U+05E9]"):
        assert words in key
    assert "$y" not in key
    assert "m" * 200 in key.replace(" ", "")


def test_a_build_from_the_lock_warns_again_but_not_of_alt_text(built):
    output = built[0].build("latex").expect(0, "kept forms").output
    assert named(output, "rationale") == ["emoji", "formula", "wide"]
    assert (named(output, "figure"), named(output, "alt_text")) == (["narrow", "shrunken"], [])
