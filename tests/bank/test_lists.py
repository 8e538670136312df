"""Columns of lists: how they are read, and what rules make of them."""

import pickle
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sphinx_testform import api
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.lists import split_entries
from sphinx_testform.spec.expression import Expression

YAML = """\
- {id: T1, tags: [LO1, algebra], grades: [3], worth: 1}
- {id: T2, tags: [LO10, linear algebra], grades: [13, 4], worth: 5}
- {id: T3, tags: ["LO1, algebra"], grades: 4, worth: 4}
- {id: T4, tags: LO10, worth: 3}
- {id: T5, tags: [], worth: 0}
"""
CSV = 'id;tags;worth\nT1;LO1, algebra;1\nT2;LO10|linear algebra;5\nT3;"LO10";4\n'


def run(folder, name, text, *rules, length=1, **fields):
    """The ids that are chosen, and the warnings that are given."""
    (folder / name).write_text(text, encoding="utf-8")
    goals = [{"goal": "maximize", "of": "worth"}]
    spec = api.load_spec(
        {"delivery": "computer", "length": length, "rules": rules, "objectives": goals, **fields}
    )
    with warnings.catch_warnings(record=True, action="always") as caught:
        assembly = api.assemble(api.load_bank(folder / name, spec=spec), spec)
    return sorted(assembly.item_ids), "\n".join(str(warning.message) for warning in caught)


def require(condition):
    return {"rule": "require", "that": condition}


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("a, b;c | d\ne", ["a", "b", "c", "d", "e"]),
        ('["a", "b, c"]', ["a", "b, c"]),
        ("['a', \"Ohm's law\"]", ["a", "Ohm's law"]),
        ('c("a", "b")', ["a", "b"]),
        ("Ohm's law, Boyle's law,", ["Ohm's law", "Boyle's law"]),
        ("[]", []),
        ("['LO1' 'x, y'\n \"Ohm's law\"]", ["LO1", "x, y", "Ohm's law"]),
        ("['LO1' nan]", ["LO1", "nan"]),
        ("[1.e-03 2.e+00]", ["1.e-03", "2.e+00"]),
        ("[ 3 10]", ["3", "10"]),
        ("[linear algebra]", ["linear algebra"]),
    ],
)
def test_a_typed_list_is_split(text, entries):
    assert split_entries(text) == entries


@settings(max_examples=300, derandomize=True)
@given(st.text("ab ,;|\n\"'[]c()"))
def test_splitting_loses_no_letter(text):
    entries = split_entries(text)
    assert all(entry and entry == entry.strip() for entry in entries)
    assert "".join(entries).count("a") == text.count("a")


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ('"LO1" in tags', ["T1"]),
        ('"LO1, algebra" in tags', ["T3"]),
        ('"LO10" not in tags', ["T1", "T3"]),
        ('not ("LO10" in tags)', ["T1", "T3", "T5"]),
        ("3 in grades", ["T1"]),
        ("worth in grades", ["T3"]),
        ('tags == "LO10"', ["T4"]),
        ("grades >= 3", ["T1", "T3"]),
    ],
)
def test_conditions_go_by_whole_entries(tmp_path, condition, ids):
    (tmp_path / "bank.yaml").write_text(YAML)
    rows = pickle.loads(pickle.dumps(api.load_bank(tmp_path / "bank.yaml"))).rows()
    assert [id_ for id_, row in rows.items() if Expression(condition).holds(row)] == ids


@pytest.mark.parametrize("high", ["[12]", "12", "[12.0]"])
def test_lists_of_one_number_are_ordered_as_numbers(tmp_path, high):
    bank = f"- {{id: P, lo: [9], hi: {high}, worth: 1}}\n- {{id: Q, lo: [10], hi: [2], worth: 2}}"
    assert run(tmp_path, "bank.yaml", bank, require("lo < hi")) == (["P"], "")


def test_an_entry_with_a_comma_is_not_two_entries_to_the_solver(tmp_path):
    assert run(tmp_path, "bank.yaml", YAML, require('"LO1" in tags')) == (["T1"], "")


def test_each_counts_every_entry(tmp_path):
    rule = {"rule": "count", "each": "tags", "max": 1, "where": "present(tags)"}
    assert run(tmp_path, "bank.yaml", YAML, rule, length=3) == (["T1", "T2", "T3"], "")


def test_text_is_searched_with_a_warning_until_it_is_called_a_list(tmp_path):
    rule = require('"LO1" in tags')
    ids, warning = run(tmp_path, "bank.csv", CSV, rule)
    assert ids == ["T2"]
    assert '"LO1" is also found in "LO10"' in warning and "lists: [tags]" in warning
    assert run(tmp_path, "bank.csv", CSV, rule, bank={"lists": "Tags"}) == (["T1"], "")


def test_a_sign_for_no_value_that_forms_a_group_is_named(tmp_path):
    bank = "id,tags,worth\na,NA,1\nb,NA,2\nc,x,4\n"
    each = {"rule": "count", "each": "tags", "max": 1}
    _, warning = run(tmp_path, "bank.csv", bank, each, bank={"lists": ["tags"]})
    assert '"NA" in tags is an entry like any other' in warning


def test_plain_text_gets_no_warning(tmp_path):
    bank = 'id,topic,worth\na,linear algebra,1\nb,"rates, ratios",2\nc,algebra,0\n'
    each = {"rule": "count", "each": "topic", "max": 1}
    assert run(tmp_path, "bank.csv", bank, require('"algebra" in topic'), each) == (["a"], "")


def test_the_setting_holds_for_a_bank_that_was_loaded_without_it(tmp_path):
    (tmp_path / "bank.csv").write_text(CSV)
    rules = [{"rule": "count", "where": '"LO1" in tags', "min": 1, "max": 1}]
    spec = {"delivery": "computer", "length": 3, "rules": rules, "bank": {"lists": ["tags"]}}
    assert (
        len(api.assemble(api.load_bank(tmp_path / "bank.csv"), api.load_spec(spec)).item_ids) == 3
    )


@pytest.mark.parametrize(
    ("rule", "phrase"),
    [
        (require('tags != "LO10"'), 'To look for an entry, write "LO10" in tags'),
        (require('tags in ["LO10"]'), "this compares the whole list in tags"),
        (require('"LO1" not in tags'), '"not in" is false where tags is empty'),
        ({"rule": "exclude", "where": '"alg" in tags'}, 'tags has no entry "alg"'),
        ({"rule": "order", "by": "tags"}, "which are sorted whole"),
    ],
)
def test_a_doubtful_use_of_a_list_is_named(tmp_path, rule, phrase):
    assert phrase in run(tmp_path, "bank.yaml", YAML, rule)[1]


@pytest.mark.parametrize(("name", "phrase"), [("tag", 'Did you mean "tags"'), ("id", "of its own")])
def test_a_column_that_cannot_be_a_list_is_refused(tmp_path, name, phrase):
    with pytest.raises(InputError, match=phrase):
        run(tmp_path, "bank.csv", CSV, bank={"lists": [name]})


def test_numbers_beside_a_list_are_read_as_before(tmp_path):
    shares = ["50%", "NA", "[0.25]", "[]"]
    text = "".join(f"- {{id: T{n}, share: {share}}}\n" for n, share in enumerate(shares))
    (tmp_path / "bank.yaml").write_text(text)
    rows = api.load_bank(tmp_path / "bank.yaml").rows().values()
    assert [row.get("share") for row in rows] == ["0.5", None, "0.25", None]
