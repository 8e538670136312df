"""Every edit that reaches a candidate or a score is named."""

import json
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Item
from sphinx_testform.lock.changes import Effect, compare_records, compare_sources
from sphinx_testform.lock.diff import describe_difference
from sphinx_testform.lock.items import record_item
from sphinx_testform.lock.model import NEWEST_FORMAT
from sphinx_testform.lock.records import make_lock
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec.reader import load_spec, parse_spec
from sphinx_testform.workflow.reading import read_inputs
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources
from tests.builders import make_bank

CHOICE = {"id": "C", "stem": "Which is $\\Rr$?", "options": ["red", "tan", "blue"], "key": "A"}
MATCH = {
    "id": "M",
    "stem": "Match them.",
    "options": ["nitrate", "sulfate", "acetate"],
    "response_type": "match",
    "parts": [{"stem": "SO4", "key": "B"}, {"stem": "NO3", "key": "A"}],
}
WRITTEN = {"id": "W", "stem": "Why?", "key": "7", "stimulus": "P"}
SVG = '<svg xmlns="http://www.w3.org/2000/svg"\n width="9" height="9"><rect width="5"/></svg>\n'


@pytest.fixture
def lock_of(tmp_path, monkeypatch):
    """The lock of a form that has all the items."""
    monkeypatch.chdir(tmp_path)

    def lock_of(items=(CHOICE, WRITTEN), passage=(), page="Samples.", shuffled=None, **spec):
        files = {
            "bank.yaml": list(items),
            "passages.yaml": [{"id": "P", "text": "Once.", **dict(passage)}],
            "spec.yaml": {"delivery": "computer", "length": len(items), **spec},
        }
        for name, content in files.items():
            Path(name).write_text(yaml.safe_dump(content), encoding="utf-8")
        Path("page.md").write_bytes(page.encode())
        bank, passages, spec_file = map(Path, files)
        sources = Sources(bank=(bank,), stimuli=(passages,), spec=spec_file, markup="markdown")
        test = read_inputs(sources, Typesetter.standalone(), Reporter())
        form = Form("A", tuple(Placement(id_, None, shuffled) for id_ in test.bank.items))
        edition = test.edition(Problem(test.bank, test.spec), Assembly("optimal", (), {"A": form}))
        return make_lock(edition, test.layout, ())

    return lock_of


def changes(old, new):
    return [change.text for change in compare_sources(old, new)]


@pytest.mark.parametrize(
    "fields",
    [
        {"items": [CHOICE | {"points": 1, "position": 4, "enemies": "X", "lines": 3}, WRITTEN]},
        {"bank": {"prefer": "bank.yaml", "macros": {"unused": "x"}}},
        {"solver": {"time_limit": 5}},
    ],
)
def test_what_no_candidate_sees_or_earns_is_not_recorded(lock_of, fields):
    assert lock_of(**fields) == lock_of()


def test_a_new_field_is_recorded_without_a_word_in_the_lock_code(lock_of):
    @dataclass(frozen=True, kw_only=True)
    class ItemWithUnit(Item):
        calculator: str = ""

    bank, spec = make_bank([{"id": "Q"}]), parse_spec({"length": 1})
    assert record_item(bank, spec, ItemWithUnit(id="Q"), ()) == {}
    record = record_item(bank, spec, ItemWithUnit(id="Q", calculator="m/s"), ())
    (change,) = compare_records("item", {"Q": {}}, {"Q": record}, NEWEST_FORMAT)
    assert change.text == "item Q: calculator changed from none to m/s"
    assert change.effect == Effect.HEIGHTS | Effect.RULES


@pytest.mark.parametrize(
    ("fields", "change"),
    [
        ({"labels": "1234"}, "spec: labels changed from the default to 1234"),
        ({"length": {"max": 2}}, "spec: length changed from 2 to {max: 2}"),
        ({"versions": {"names": ["Azul", "Rosa"]}}, "names: [Azul, Rosa]"),
        ({"versions": {"shuffle_options": "all"}}, "{shuffle_options: all}"),
        ({"rules": [{"rule": "friends", "each": "stimulus"}]}, "rule added: friends each stimulus"),
        ({"rules": [{"rule": "require", "that": "position < 3"}]}, "rule added: require"),
        ({"sections": [{"name": "I"}]}, "spec: sections changed from none to I"),
        ({"language": "es"}, 'spec: language changed from the default to "es"'),
        ({"unscored": 'id == "C"'}, "item C: scored changed from yes to no"),
        ({"booklet": {"points": True}}, "spec: booklet changed from the default to {points: true}"),
        ({"booklet": {"back": "page.md"}}, "spec: booklet changed from the default to {back: "),
        ({"bank": {"macros": {"Rr": "R"}}}, "item C: macros changed"),
        ({"bank": {"latex_text": True}}, "layout: latex_text changed from none to true"),
        ({"passage": {"numbered": "lines"}}, "stimulus P: numbered changed from none to lines"),
        ({"items": [CHOICE | {"response_type": "multiple"}]}, "item C: response_type changed"),
        ({"items": [CHOICE | {"points": 2}]}, "item C: points changed from 1 to 2"),
        ({"items": [CHOICE | {"shuffle": "no"}]}, "item C: shuffle changed from yes to no"),
        ({"items": [CHOICE | {"response_type": "choice"}]}, "item C: declared type changed"),
        ({"items": [WRITTEN | {"answer_space": "grid"}]}, "space changed from lines to grid"),
    ],
)
def test_an_edit_is_named(lock_of, fields, change):
    old, new = lock_of(), lock_of(**fields)
    assert any(change in text for text in changes(old, new)), changes(old, new)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda parts: parts[0].update(key="C"), ["part 1 key changed from B to C"]),
        (lambda parts: parts[1].update(stem="NO2"), ["part 2 text changed"]),
        (
            lambda parts: parts.insert(0, {"stem": "AcO", "key": "C"}),
            ["parts changed from 2 to 3"],
        ),
        (
            lambda parts: [part.update(points=n) for n, part in enumerate(parts, 1)],
            [
                "part 1 points changed from 0.5 to 1",
                "part 2 points changed from 0.5 to 2",
                "points changed from 1 to 3",
            ],
        ),
    ],
)
def test_an_edit_to_a_part_is_named(lock_of, edit, expected):
    edited = deepcopy(MATCH)
    edit(edited["parts"])
    assert changes(lock_of([MATCH]), lock_of([edited])) == [f"item M: {t}" for t in expected]


def test_the_keys_of_parts_follow_a_shuffle(lock_of):
    old, new = lock_of([MATCH]), lock_of([MATCH], shuffled="BCA")
    assert new.forms["A"].items[0].part_keys == ["A", "C"]
    assert "Key changed: question 1 (M), from B; A to A; C." in describe_difference(old, new)


def test_points_are_compared_only_where_both_locks_have_them(lock_of):
    two, three = (lock_of([CHOICE | {"points": points}]) for points in (2, 3))
    assert changes(two.model_copy(update={"format": 1}), three) == []
    assert changes(two.model_copy(update={"format": 2}), three) == [
        "item C: points changed from 2 to 3"
    ]


def test_an_edit_to_a_fixed_page_is_named_and_line_endings_are_none(lock_of):
    fields = {"booklet": {"front": "page.md"}, "items": [CHOICE | {"stem": "![A box](box.svg)"}]}
    Path("box.svg").write_bytes(SVG.encode())
    old = lock_of(page="One.\n\n![A box](box.svg)\n", **fields)
    assert "image" in old.items["C"]
    assert changes(old, lock_of(page="Two.", **fields)) == ["fixed page page.md changed"]
    Path("box.svg").write_bytes(SVG.replace("\n", "\r\n").encode())
    assert lock_of(page="One.\r\n\r\n![A box](box.svg)\r\n", **fields) == old


def test_a_new_row_is_no_edit_to_the_items_below_it(lock_of):
    rules = [{"rule": "order", "by": "bank_order"}]
    old, new = lock_of([CHOICE], rules=rules), lock_of([WRITTEN, CHOICE], rules=rules, length=1)
    assert changes(old, new) == []


def test_an_edit_to_a_macro_names_each_text_that_comes_to_use_it(lock_of):
    def locked(**macros):
        texts = {"passage": {"text": r"$\Rr$"}, "page": r"$\Rr$", "booklet": {"back": "page.md"}}
        return lock_of(bank={"macros": {"Rr": r"\set R", **macros}}, **texts)

    old = locked(set=r"\mathbb{#1}")
    assert changes(old, locked(set=r"\mathbb{#1}", spare="x")) == []
    item, stimulus, page = changes(old, locked(set=r"\mathbf{#1}"))
    assert (item, stimulus) == ("item C: macros changed", "stimulus P: macros changed")
    assert "page.md" in page


def test_a_spec_is_recorded_with_the_values_of_format_1_and_in_a_fixed_order():
    spec = load_spec(Path(__file__).with_name("every_field.yaml"))
    edition = Edition("all", Problem(make_bank([{"id": "1"}]), spec), Assembly("feasible", (), {}))
    lock = make_lock(edition, {}, ())
    expected = json.loads(Path(__file__).with_name("every_field.json").read_bytes())
    assert json.dumps(lock.spec.model_dump(exclude_defaults=True)) == json.dumps(expected)
