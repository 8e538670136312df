"""Every field of the schema, given every kind of wrong value, is explained in our own words."""

import re
from typing import get_origin

import pytest
from pydantic import ValidationError

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.yaml_reader import read_yaml
from sphinx_testform.spec.messages import CLAUSES, UNEXPLAINED, find_models
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.spec.schema import Spec

WRONG_VALUES = [
    *("", "x y", "-1", "0", "1.5", "1e99", "9" * 20, "9" * 5000, "nan", 1.5, True),
    *([], [None], [[]], ["-1"], [{}]),
    *({}, {"x": "y"}, {"x": []}, {"min": "-1"}, {1: 2}, {"a b": None}),
]
VALIDATOR_WORDS = re.compile(
    r"\b(Input|Tuple|List|String|Dictionary|Value) (should|error)|should (be|have|match)"
    r"|after validation|valid (integer|dictionary|string|number)|instance of|function-|\bNone\b"
)


def mutations(model, seen):
    """The fields of a model with one of them wrong, at any depth."""
    for name, field in model.model_fields.items():
        if (name, repr(field)) not in seen:  # Rules share most of their fields.
            seen.add((name, repr(field)))
            yield from ({name: value} for value in WRONG_VALUES)
        tag = {"rules": "rule", "objectives": "goal"}.get(name)
        for inner in find_models(field.annotation):
            kind = {tag: next(k for k, each in CLAUSES.items() if each is inner)} if tag else {}
            for fields in (*mutations(inner, seen), {"nosuch": "1"}):
                is_list = get_origin(field.annotation) is tuple
                yield {name: [kind | fields] if is_list else fields}


def test_no_mutation_of_a_spec_lets_the_validator_speak():
    kinds = set()
    for fields in (*mutations(Spec, set()), {"forms": list(range(3000))}):
        try:
            parse_spec({"length": "5"} | fields)
        except InputError as error:
            text = str(error)
            assert not VALIDATOR_WORDS.search(text), text
            assert UNEXPLAINED not in text and "here are ." not in text, fields
            if isinstance(error.__context__, ValidationError):
                kinds |= {fault["type"] for fault in error.__context__.errors()}
    assert kinds >= {"too_long", "too_short", "greater_than", "less_than_equal", "invalid_key"}
    assert len(kinds) >= 20, sorted(kinds)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("page: {columns: 3}", 'columns: expected 2 or less, not "3".'),
        ("irt_scale: 0", 'irt_scale: expected a number above 0, not "0".'),
        ("solver: {time_limit: 1e9}", 'time_limit: expected 1,000,000 or less, not "1e9".'),
        (f"forms: {list(range(3000))}", "forms: expected at most "),
        ("title: [a, b]", "title: expected text, not a list."),
        ("delivery: [paper]", "expected one word, not a list. The choices are paper, computer."),
        ("booklet: {pad_to: 3}", 'pad_to cannot be "3". The choices are 1, 2, 4.'),
        ("scale: {slope: 1, intercept: 0, x: 1}", "The fields here are slope, intercept, min"),
        ("sections: [{name: I, length: {mx: 3}}]", 'unknown field "mx". Did you mean "max"?'),
        ("objectives: [{goal: maximin, theta: x}]", "theta: expected a number, with a decimal"),
        ("versions: {shuffle_options: x}", 'expected true or false, or all, not "x".'),
        ("labels: [A, B, C]", "labels: write one letter or digit for each option"),
        ("language: Spanish", "language: expected a language code"),
    ],
)
def test_what_a_message_says(line, message):
    with pytest.raises(InputError) as raised:
        parse_spec(read_yaml(f"length: 5\n{line}\n", "spec"))
    (problem,) = raised.value.problems
    assert problem.startswith("spec, line 2: ") and message in problem


@pytest.mark.parametrize("name", ["last_year", "parallel"])
def test_a_target_by_form_takes_no_name(name):
    goal = {"goal": "match", "theta": 0, "target": {"A": name, "B": 3}}
    with pytest.raises(InputError) as refusal:
        parse_spec({"length": 4, "forms": ["A", "B"], "objectives": [goal]})
    (problem,) = refusal.value.problems
    assert f'target: a target by form takes only numbers, and A has "{name}".' in problem
