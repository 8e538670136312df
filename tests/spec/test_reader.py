from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import strategies as st

from sphinx_testform.common.errors import InputError
from sphinx_testform.spec.reader import load_spec, parse_spec
from sphinx_testform.spec.schema import build_json_schema
from tests.fuzzing import both_outcomes

FULL = """\
title: 2026
length: {A: 10, 2: 12}
forms: [A, 2]
irt_scale: 1.7
page: {lines: 50, columns: 2}
booklet: {pad_to: 4}
earlier: {last_year: old.lock.json}
rules:
  - {rule: count, each: Key, min: 2, positions: [1-3, 7], forms: A, weight: 2}
  - rule: information
    theta: [-1, 1]
    target: {A: [2, 3], 2: 4}
    tolerance: 0.5
  - {rule: order, by: [grade, -P value], values: [3, K]}
objectives:
  - {goal: maximin, theta: 0}
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "spec.yaml").write_text(text, encoding=encoding)
        return load_spec(tmp_path / "spec.yaml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_full_spec(load, encoding, tmp_path):
    spec = load(FULL, encoding)
    count, information, order = spec.rules
    assert (spec.title, spec.forms, spec.length_of("2")) == ("2026", ("A", "2"), (12, 12))
    assert (count.each, count.positions, count.forms) == ("key", {1, 2, 3, 7}, ("A",))
    assert information.bands("A") == [(1.5, 2.5), (2.5, 3.5)]
    assert information.bands("2") == [(3.5, 4.5), (3.5, 4.5)]
    assert (order.by, order.line) == (("grade", "-p_value"), 14)
    assert [goal.goal for goal in spec.goals] == ["maximin", "soft_rules"]
    assert spec.earlier_locks == {"last_year": [tmp_path / "old.lock.json"]}


def test_defaults(load):
    spec = load("length: 5\nrules:\npage:\n")
    assert (spec.delivery, spec.forms, spec.irt_scale) == ("paper", ("A",), None)
    assert (spec.solver.name, spec.solver.time_limit) == ("glpk", 60)
    assert [goal.goal for goal in spec.goals] == ["fewest_pages"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("titel: x", 'unknown field "titel". Did you mean "title"?'),
        ("solver: {timelimit: 3}", 'Did you mean "time_limit"?'),
        ("delivery: papr", 'Did you mean "paper"?'),
        ("rules: [{rule: cuont, min: 1}]", 'Did you mean "count"?'),
        ("rules: [{min: 1}]", '"rule" is missing'),
        ("rules: [{rule: count, mni: 1}]", 'Did you mean "min"?'),
        ("rules: [{rule: count}]", "give min, max or both"),
        ("rules: [{rule: count, min: 3, max: 2}]", "min 3 is above max 2"),
        ("rules: [{rule: count, min: 1.5}]", 'expected a whole number, not "1.5"'),
        ("rules: [{rule: count, min: 1, where: }]", "not a condition"),
        ("rules: [{rule: count, min: 1, where: null}]", "not a condition"),
        ("rules: [{rule: count, min: 1, positions: 0-3}]", "counted from 1"),
        ("rules: [{rule: count, min: 1, positions: 4-9}]", "past the end of a form of 5"),
        ("rules: [{rule: count, min: 1, forms: B}]", 'there is no form "B"'),
        ('rules: [{rule: exclude, where: id in ["a", "b"]}]', "quotes"),
        ("rules: [{rule: score, theta: [0, 1], min: [1, 2, 3]}]", "3 numbers for 2 theta"),
        ("rules: [{rule: score, theta: 0, target: 1}]", "target with tolerance"),
        ("rules: [{rule: score, theta: 0, min: 1}]", "irt_scale"),
        ("rules: [{rule: score, theta: nan, min: 1}]", "theta"),
        ("rules: [{rule: anchors, count: 1, weight: 1}]", "cannot be soft"),
        ("rules: [{rule: apart, where: x}]", "give a distance"),
        ("objectives: [{goal: maximize, of: information}]", "theta"),
        ("forms: [A, a]", 'two forms or versions are called "A"'),
        ("forms: [../A]", "file names"),
        ("versions: {shuffle_options: true}", "Set count to 2 or more"),
        ("words: {fomr: x}", 'Did you mean "form"?'),
        ("length: 6", '"length" is given twice'),
        ("title: " + "[" * 50 + "]" * 50, "nested more than"),
    ],
)
def test_a_fault_is_given_with_its_line(load, line, message):
    with pytest.raises(InputError) as raised:
        load(f"length: 5\n{line}\n")
    assert "spec.yaml, line 2: " in str(raised.value)
    assert message in str(raised.value)


def test_all_faults_come_at_once(load):
    with pytest.raises(InputError) as raised:
        load("rules:\n  - {rule: run}\n  - {rule: x}\n")
    assert len(raised.value.problems) == 4


def test_a_computer_form_has_no_pages(load):
    with pytest.raises(InputError, match="line 3: a computer form has no pages"):
        load("length: 5\ndelivery: computer\nobjectives: [{goal: fewest_pages}]")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.yaml: cannot read the spec"):
        load_spec(tmp_path / "none.yaml")


NAMES = "length rules objectives rule goal where theta target min of by forms page lines words"
WORDS = "1 -1 x A count match order information maximin null"
documents = st.recursive(
    st.none() | st.sampled_from(WORDS.split()),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(NAMES.split()), inner, max_size=4)
    ),
)


SOUND_RULE = {"rule": "count", "min": "1"}
changes = st.dictionaries(st.sampled_from(["min", "max", "forms", "each"]), documents, max_size=1)


@both_outcomes(documents, documents | changes.map(lambda fields: SOUND_RULE | fields))
def test_any_document_gives_a_spec_or_a_message(document, rule):
    spec = None
    for fields in (
        document,
        {"length": "3", "objectives": [rule]},
        {"length": "3", "rules": [rule]},
    ):
        try:
            spec = parse_spec(fields)
        except InputError as error:
            spec = None
            assert error.problems and all(each.startswith("spec") for each in error.problems)
    assert spec is None or [each.rule for each in spec.rules] == [rule["rule"]]
    return spec is not None


def as_an_editor_reads(text):
    return yaml.safe_load(text.replace(" 2: ", ' "2": ').replace("2026", '"2026"'))


def test_the_json_schema_accepts_a_spec_and_refuses_a_misspelling():
    validator = jsonschema.Draft202012Validator(build_json_schema())
    assert list(validator.iter_errors(as_an_editor_reads(FULL))) == []
    assert not validator.is_valid(as_an_editor_reads(FULL.replace("each:", "eech:")))


def test_the_example_specs_fit_the_json_schema():
    validator = jsonschema.Draft202012Validator(build_json_schema())
    paths = sorted(Path(__file__).parents[2].glob("example_site/specs/*.yaml"))
    faults = {
        path.name: [
            error.message for error in validator.iter_errors(yaml.safe_load(path.read_bytes()))
        ]
        for path in paths
    }
    assert len(paths) >= 5 and not any(faults.values()), faults


def test_the_public_specs_load_and_fit_the_json_schema(shared):
    paths = sorted(shared.glob("cases/*/*.yaml"))
    assert paths
    for path in paths:
        assert load_spec(path).rules
        jsonschema.validate(
            as_an_editor_reads(path.read_text(encoding="utf-8")), build_json_schema()
        )


@pytest.mark.parametrize(
    ("line", "stray"),
    [
        ("rules: [{rule: count, min: 2, max 4}]", "max 4"),
        ("rules: [{rule: count, min: 2, max:4}]", "max:4"),
        ("rules: [{rule: sum, of: x, max: 2,5}]", "5"),
        ("rules: [{rule: count, min: 1, forms: A, B}]", "B"),
        ("rules: [{rule: count, min: 1, positions: 1-3, 5}]", "5"),
        ("objectives: [{goal: ideal_order, by: category, title}]", "title"),
        ("versions: {count: 2, shuffle_options true}", "shuffle_options true"),
    ],
)
def test_what_a_comma_splits_off_is_refused_not_dropped(load, line, stray):
    with pytest.raises(InputError, match=f'line 3: "{stray}" stands alone. Inside braces a comma'):
        load(f"length: 5\nforms: [A, B]\n{line}\n")


def test_a_known_field_left_empty_takes_its_default(load):
    spec = load("length: 5\ntitle:\nsolver: {name: ~}\nrules: [{rule: count, min: 1, max: null}]")
    assert (spec.title, spec.solver.name, spec.rules[0].max) == ("", "glpk", None)


def test_an_unknown_field_is_refused_even_if_empty(load):
    with pytest.raises(InputError, match='unknown field "titel"'):
        load("length: 5\ntitel:\n")


def test_a_number_of_forms_names_them_and_a_list_gives_their_names(load):
    assert load("length: 5\nforms: 3").forms == ("1", "2", "3")
    assert load("length: 5\nforms: [3]").forms == ("3",)
