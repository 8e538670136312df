import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.spec import validation
from tests.builders import make_problem

ROWS = [
    {"id": "a", "category": "Algebra", "p_value": 0.5, "seconds": 30, "b": 0, "stimulus": "P"},
    {"id": "b", "category": "Data", "seconds": 40, "b": 1, "stimulus": "Q"},
    {"id": "c", "category": "Data", "p_value": 0.7},
]


def parts(*rules, rows=ROWS):
    stimuli = [{"id": "P", "words": 200}]
    problem = make_problem(rows, stimuli, length=2, irt_scale=1, rules=list(rules))
    return problem.bank, problem.spec


def test_an_unknown_column_gets_the_nearest_name():
    with pytest.raises(InputError, match=r'no column "pvalue"\. Did you mean "p_value"'):
        validation.check_columns(*parts({"rule": "require", "that": "pvalue > 0"}))


def test_unquoted_text_is_recognised():
    with pytest.raises(InputError, match=r'no column "algebra"\. Put text in quotes'):
        validation.check_columns(*parts({"rule": "exclude", "where": "category == Algebra"}))


def test_a_value_that_no_item_has_gets_a_suggestion():
    rule = {"rule": "exclude", "where": 'category in ["Algbra", "Data"] or seconds == "30"'}
    (warning,) = validation.find_unknown_values(*parts(rule))
    assert 'category "Algbra". Did you mean "Algebra"?' in warning


@pytest.mark.parametrize(
    ("rule", "ids"),
    [
        ({"rule": "sum", "of": "seconds", "max": 9}, ["c"]),
        ({"rule": "sum", "of": "seconds", "max": 9, "where": "present(b)"}, []),
        ({"rule": "sum", "of": "category", "max": 9}, ["a", "b", "c"]),
        ({"rule": "information", "theta": 0, "min": 0}, ["c"]),
        ({"rule": "order", "by": "-p_value"}, ["b"]),
        ({"rule": "sum", "of": "words", "unit": "stimulus", "max": 9}, ["b"]),
    ],
)
def test_items_that_lack_what_a_rule_needs_are_left_out(rule, ids):
    assert sorted(validation.find_lacking_items(*parts(rule))) == ids


def test_a_gap_that_makes_a_condition_false_is_named_unless_guarded():
    (warning,) = validation.find_blind_spots(
        *parts({"rule": "exclude", "where": "p_value < 0.2"}), {}
    )
    assert "p_value is missing for 1 item (b)" in warning
    guarded = {"rule": "exclude", "where": "present(p_value) and p_value < 0.2"}
    assert not list(validation.find_blind_spots(*parts(guarded), {}))


def test_a_required_item_that_is_left_out_is_named_with_its_cause():
    bank, spec = parts({"rule": "include", "where": 'category == "Data"'})
    (message,) = validation.find_required_but_left_out(
        bank, spec, {"a": "x", "c": "it is too tall"}
    )
    assert "requires c, which cannot be used: it is too tall" in message


def test_values_that_differ_only_in_case_are_named():
    rows = [*ROWS, {"id": "d", "category": "data"}]
    (warning,) = validation.find_similar_spellings(
        *parts({"rule": "run", "of": "category", "max": 1}, rows=rows)
    )
    assert 'category "Data" and "data"' in warning


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"rule": "require", "that": "category != B"}, r"category \(text\) with the column b"),
        ({"rule": "exclude", "where": "category > 2020-11-11"}, "category is used as a number"),
        ({"rule": "sum", "of": "category", "max": 9}, "category is used as a number"),
    ],
)
def test_text_is_not_taken_for_a_number(rule, message):
    with pytest.raises(InputError, match=message):
        validation.check_columns(*parts(rule))


def test_two_columns_of_one_kind_compare():
    bank, spec = parts({"rule": "exclude", "where": "seconds > b and category != id"})
    validation.check_columns(bank, spec)
    assert [id_ for id_, row in bank.rows().items() if spec.rules[0].where.holds(row)] == ["a", "b"]


def test_a_number_that_matches_several_codes_is_named():
    rows = [{"id": "a", "standard": "1.1"}, {"id": "b", "standard": "1.10"}]
    rule = {"rule": "exclude", "where": "standard == 1.10"}
    (warning,) = validation.find_unknown_values(*parts(rule, rows=rows))
    assert '"1.1", "1.10"' in warning
