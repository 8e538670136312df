from dataclasses import replace

import pytest

from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form, Placement, Spot
from sphinx_testform.report.key import key_elements
from tests.builders import make_form
from tests.report.editions import make_edition, tables

ROWS = [
    {"id": "one", "stem": "?", "options": "wxyz", "key": "A", "lines": 5},
    {"id": "two", "stem": "?", "options": "wxyz", "key": "BD", "lines": 5},
    {"id": "essay", "stem": "?", "key": "ABBA", "lines": 5},
]


def key_tables(edition, *names):
    return tables(key_elements(edition, [edition.form(name) for name in names]))


@pytest.fixture
def versions():
    placements = (
        Placement("essay", Spot(1)),
        Placement("two", Spot(2), "DCAB"),
        Placement("one", Spot(2), "BCAD"),
    )
    forms = [make_form("one two | essay"), Form("A-2", placements, version_of="A")]
    settings = {"count": 2, "shuffle_options": True}
    return make_edition(ROWS, forms, page={"lines": 10}, versions=settings)


def test_keys_follow_the_shuffled_options(versions):
    assert key_tables(versions, "A-2") == [
        [
            ["Position", "Item", "Key", "Page"],
            ["1", "essay", "ABBA", "1"],
            ["2", "two", "A, D", "2"],
            ["3", "one", "C", "2"],
        ]
    ]


def test_the_table_across_versions_gives_position_and_key(versions):
    assert key_tables(versions, "A", "A-2")[-1] == [
        ["Item", "A", "A-2"],
        ["one", "1 A", "3 C"],
        ["two", "2 BD", "2 AD"],
        ["essay", "3", "1"],
    ]


def test_a_computer_form_has_rationales_but_no_pages():
    edition = make_edition([ROWS[0] | {"rationale": "Since 1 < 2."}, {"id": "open"}], "one open")
    assert key_tables(edition, "A")[0] == [
        ["Position", "Item", "Key", "Rationale"],
        ["1", "one", "A", "Since 1 < 2."],
        ["2", "open", "–", ""],
    ]


def test_a_rationale_that_cannot_be_shown_names_its_item():
    edition = make_edition([ROWS[0] | {"rationale": "![plot](absent.png)"}], "one")
    bank = replace(edition.bank, markup="markdown")
    with pytest.raises(InputError, match=r"item one.*absent\.png"):
        key_tables(replace(edition, problem=replace(edition.problem, bank=bank)), "A")
