import re
from pathlib import Path

import pytest

from sphinx_testform.bank.entry_count import has_too_many_entries
from sphinx_testform.common import limits
from tests.bank.files import problem, read, workbook, write

ROWS = [["id", "x", "y"], *([f"Q{number}", "x", "y"] for number in range(4))]
CSV = "".join(",".join(row) + "\n" for row in ROWS)


@pytest.mark.parametrize(
    ("limit", "enough", "cause"),
    [("ITEMS", 4, "may have 3 rows"), ("COLUMNS", 3, "may have 2 columns"), ("CELLS", 12, "cells")],
)
def test_the_size_of_a_table(monkeypatch, limit, enough, cause):
    monkeypatch.setattr(limits, limit, enough)
    assert len(read(CSV).items) == 4
    monkeypatch.setattr(limits, limit, enough - 1)
    document = "".join(f"- {{id: Q{number}, x: x, y: y}}\n" for number in range(4))
    for file in (CSV, workbook(Items=ROWS), write("bank.yaml", document)):
        assert cause in problem(file)


ENTRY = '{"id": "Q#", "stem": "It\'s [not {", "options": ["x", "y", "z", "w", "v"]}'


@pytest.mark.parametrize(
    ("name", "start", "entry", "between", "end"),
    [
        ("bank.yaml", "# Ours\n---\n", "- id: Q#\n  options:\n  - x\n  - y", "\n", ""),
        ("bank.yaml", "items:\n", f"  - {ENTRY}", "\n\n", "\nstimuli:\n  - id: P\n"),
        ("bank.yaml", "items:\n", f"- {ENTRY}", "\n", "\nstimuli:\n- id: P\n"),
        ("bank.yaml", "", "Q#:\n  stem: |\n    - a\n    - b", "\n", ""),
        ("bank.yaml", "items: [", "{id: Q#, stem: '}]'}", ", ", "]"),
        ("bank.json", "[", ENTRY, ",", "]"),
        ("bank.json", '{\n"stimuli": [{"id": "P"}],\n"items": [\n', ENTRY, ",\n", "\n]}"),
        ("bank.jsonl", "", ENTRY, "\n", "\n"),
        ("bank.jsonl", "", ENTRY, " \n\n", ""),
    ],
)
def test_entries_are_counted_without_parsing(name, start, entry, between, end):
    text = start + between.join(entry.replace("#", str(n)) for n in range(4)) + end
    assert len(read(write(name, text)).items) == 4
    assert [has_too_many_entries(text, most) for most in (3, 4)] == [True, False]


def test_items_are_counted_over_all_files(monkeypatch):
    monkeypatch.setattr(limits, "ITEMS", 4)
    assert "The bank has 5 items" in problem(CSV, "id\nQ9\n")


def test_the_size_of_a_file(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 100)
    assert "a workbook may unpack to" in problem(workbook(Items=ROWS))
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "a file may be" in problem(CSV)


def test_the_length_of_a_text():
    longest = "x" * limits.TEXT_CHARACTERS
    assert read(f"id,stem\nQ1,{longest}\n").items["Q1"].stem == longest
    assert "item Q1: stem has 100,001 characters" in problem(f"id,stem\nQ1,{longest}x\n")
    assert "row 2: a cell has over 100,000" in problem(f"id,stem\nQ1,{longest * 2}\n")


@pytest.mark.parametrize("name", ["bank.yaml", "bank.json"])
def test_nesting(name):
    assert "levels deep" in problem(write(name, "[" * 100_000 + "]" * 100_000))


def test_aliases_that_multiply():
    levels = [f"n{n}: &n{n} [{', '.join([f'*n{n - 1}'] * 10)}]" for n in range(1, 10)]
    assert "aliases repeat" in problem(write("bank.yaml", "\n".join(["n0: &n0 x", *levels])))


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = set(re.findall(r"\d[\d,]*\d(?: MB)?|\d(?: MB)?", page))
    for name in filter(str.isupper, vars(limits)):
        value = getattr(limits, name)
        assert (f"{value // 2**20} MB" if name.endswith("BYTES") else f"{value:,}") in stated, name
