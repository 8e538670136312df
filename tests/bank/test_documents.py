import pytest
import yaml

from sphinx_testform.common import yaml_reader
from sphinx_testform.common.yaml_reader import read_yaml
from tests.bank.files import only_item, problem, problems, read, warning, write


@pytest.fixture(autouse=True, params=["as installed", "without libyaml"])
def parser(request, monkeypatch):
    if request.param == "without libyaml":
        monkeypatch.setattr(yaml_reader, "_Parser", yaml.BaseLoader)


def bank(text):
    return write("bank.yaml", text)


def test_scalars_stay_as_typed_and_have_lines():
    document = read_yaml("a: [007, No, 1.50, 1:30, null]\n\nb:\nc: ''\n", "f")
    assert document == {"a": ["007", "No", "1.50", "1:30", "null"], "b": None, "c": ""}
    assert document.lines == {"a": 1, "b": 3, "c": 4}


def test_merged_defaults():
    text = "x: &x {grade: 5, topic: Area}\ny: &y {b: 1}\nitems:\n- {<<: [*x, *y], id: Q1, grade: 6}"
    assert only_item(bank(text)).cells == {"id": "Q1", "grade": 6, "topic": "Area", "b": 1}


def test_an_empty_field_with_no_name_is_skipped():
    assert only_item(bank("- {id: Q1, '': ''}")).cells == {"id": "Q1"}


def test_lists_and_groups_become_columns():
    item = only_item(bank("id: Q1\ntags: [x, y]\nsteps: [-1, 1]\nreview: {by: Z}\n"))
    assert item.cells == {"id": "Q1", "tags": "x, y", "b1": -1, "b2": 1, "review_by": "Z"}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("  stem: Note: this", "line 2: not valid YAML"),
        ("\tstem: x", "not tabs"),
        ("  stem: a\n  stem: b", 'line 3: "stem" is given twice'),
        ("  stem: !important rule", 'line 2: a "!" starts a tag'),
        ("  stem: *bold", "refers to nothing"),
        ("  stem: \x07", "line 2: YAML cannot hold the control character"),
        ("  stem: [0, 1]", "item Q1: stem must be text"),
        ("  options:\n  - Ratio: 2\n  - x", "item Q1: option A must be text"),
        ("  options:\n  - x\n  -\n  - z", "option B is empty"),
        ("  options: {A: x, Z: y}", '"Z" is not an option letter'),
        (f"  options: {list(range(11))}", "it has 11 options"),
        ("---\n- id: Q2", "a second document"),
        ("- just text", "line 2: expected fields"),
    ],
)
def test_faults_in_yaml(lines, cause):
    assert cause in problem(bank(f"- id: Q1\n{lines}\n"))


def test_text_that_yaml_swallows_is_named():
    assert '"#3?" (bank.yaml, line 2)' in warning(bank("- id: é\n  stem: Where is stop #3?\n"))
    assert "splits a number" in warning(bank("- {id: Q1, stem: x, key: A, options: [1,000, 20]}"))
    clean = "- id: Q1 # new\n  stem: Why  #2\n  key: A #sure\n  options: [1,2,3]\n"
    assert read(bank(clean)).warnings == ()


def test_faults_in_json():
    assert "bank.json, line 2: not valid JSON" in problem(write("bank.json", "[\n{id: 1}]"))
    assert "given twice" in problem(write("bank.json", '[{"id": 1, "b": 1, "b": 2}]'))
    found = problems(write("bank.json", '[{"id": 1, "stem": "\\ud800"}, {"id": 2, "b": true}]'))
    assert [message.split(": ")[0] for message in found] == [
        "bank.json, entry 1",
        "bank.json, entry 2",
    ]


@pytest.mark.parametrize("field", ["key: A, C", "stem: Of these, which?", "b: 0,5", "b 0.5"])
def test_what_a_comma_splits_off_in_braces_is_refused_not_dropped(field):
    message = problem(bank(f"- {{id: Q1, note: , {field}, options: [x, y, z]}}\n"))
    assert "line 1" in message and "stands alone" in message and "note" not in message
