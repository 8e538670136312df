from dataclasses import replace

import pytest

from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.report.key import list_key_elements
from tests.builders import make_form
from tests.report.editions import make_edition, tables
from tests.screen.editions import make_typed_edition

ROWS = [
    {"id": "one", "stem": "?", "options": "wxyz", "key": "A", "lines": 5},
    {"id": "two", "stem": "?", "options": "wxyz", "key": "BD", "lines": 5},
    {"id": "essay", "stem": "?", "key": "ABBA", "lines": 5},
]


def key_tables(edition, *names):
    return tables(list_key_elements(edition, [edition.form(name) for name in names]))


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


def test_a_rationale_that_cannot_be_read_is_shown_as_typed():
    edition = make_edition([ROWS[0] | {"rationale": "![plot](absent.png)"}], "one")
    bank = replace(edition.bank, markup="markdown")
    (table,) = key_tables(replace(edition, problem=replace(edition.problem, bank=bank)), "A")
    assert table[1][-1] == "![plot](absent.png)"


def test_every_type_has_its_key_with_labels_points_and_what_is_unscored(tmp_path):
    fields = {"labels": ["ABCD", "FGHJ"], "unscored": 'id == "b-short"'}
    edition = make_typed_edition(tmp_path, booklet={"points": True}, **fields)
    (table,) = key_tables(edition, "A")
    assert [[cell.replace("\xa0", " ") for cell in row[1:4]] for row in table] == [
        ["Item", "Key", "Points"],
        ["a-number", "3.5 ± 0.01", "2"],
        ["b-short (unscored)", "osmosis | diffusion", "–"],
        ["c-match", "(a) B\n(b) C", "1"],
        ["d-gaps", "(a) 100\n(b) G\n(c) F\n(d) range", "1"],
        ["e-parts", "(a) 0.99 to 1\n(b) A\n(c) A plateau", "2 + 1 + 3 = 6"],
        ["f-multiple", "G", "1"],
    ]
    assert "Points that count: 11." in list(list_key_elements(edition, [edition.form("A")]))[1].note


def test_labels_that_are_digits_are_kept_apart_from_numbers(versions):
    spec = versions.spec.model_copy(update={"labels": ("1234",)})
    edition = replace(versions, problem=replace(versions.problem, spec=spec))
    assert key_tables(edition, "A", "A-2")[-1][2] == ["two", "2: 2,4", "2: 1,4"]


def test_many_versions_take_a_row_each(versions):
    shuffled = versions.form("A-2")
    forms = [versions.form("A"), *(replace(shuffled, name=f"V{n}") for n in range(999))]
    full, brief = tables(list_key_elements(versions, forms))
    assert len(full) == 4
    assert len(brief) == 1001
    assert [brief[1][1].split(), brief[-1][1].split()] == [
        ["[1]", "A", "[2]", "BD", "[3]"],
        ["[1]", "[2]", "AD", "[3]", "C"],
    ]


def test_many_forms_take_a_row_each_and_give_each_item_once(versions):
    forms = [replace(versions.form("A-2"), name=str(n), version_of=None) for n in range(31)]
    brief, items = tables(list_key_elements(versions, forms))
    assert len(brief) == 32
    assert items[1:] == [["essay", "ABBA"], ["one", "A"], ["two", "B, D"]]
