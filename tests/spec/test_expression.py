import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_testform.spec.expression import Expression
from tests.fuzzing import both_outcomes

ROW = {
    "id": "007",
    "p": 0.6,
    "level": 3.0,
    "grade": "4",
    "category": "Algebra",
    "class": "x",
    "stem": "See [IMAGE 1]",
    "figure": "no",
    "stimulus.genre": "poem",
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.2 <= p <= 0.6", True),
        ("0.2 <= p < 0.6", False),
        ('category == "Algebra" and not level > 3', True),
        ('category == "algebra" or level != 3', False),
        ("level in [1, 3]", True),
        ('level in ["3"]', True),
        ("grade in (4, 5)", True),
        ("grade >= 4", True),
        ('id == "007"', True),
        ('id in ["7"]', False),
        ('category not in ["Data", "Number"]', True),
        ('"[IMAGE" in stem', True),
        ('"#" not in stem', True),
        ("level * 2 - 1 == 5 and level % 2 == 1 and level // 2 == 1 and 2 ** level == 8", True),
        ("0.1 + 0.2 == 0.3", True),
        ("abs(-p) == p and -1 < p", True),
        ("level / 0 > 1", False),
        ("9 ** 9 ** 9 ** 9 > 1", False),
        ("present(p) and not present(gap)", True),
        ("P == 0.6", True),
        ('`class` == "x"', True),
        ('stimulus.genre == "poem"', True),
        ("figure", False),
        ("figure == false", True),
        ("level", True),
        ("category > 3", False),
        ("category != 3", True),
    ],
)
def test_meaning(text, expected):
    assert Expression(text).holds(ROW) is expected


@pytest.mark.parametrize(
    "text",
    [
        "gap == 1",
        "gap != 1",
        "gap < 1",
        "gap + 1 > 0",
        "gap in [1]",
        "gap not in [1]",
        '"a" in gap',
    ],
)
def test_a_comparison_with_an_empty_cell_is_false(text):
    assert not Expression(text).holds(ROW)
    assert Expression(f"not ({text})").holds(ROW)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("level = 3", "not a condition"),
        ("", "not a condition"),
        ("(level == 3) & (p > 0)", '"and"'),
        ("p is None", "present"),
        ("level in [Algebra]", "quoted text"),
        ("level == 3 # or level == 4", "hide the rest"),
        ('open("spec.yaml")', "may use only"),
        ("category.upper", "may use only"),
        ("[x for x in stem]", "may use only"),
        ("not " * 60 + "p", "nested"),
        ("-" * 90_000 + "p", "nested"),
        ("p or " * 30_000 + "p", "characters"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_give_advice(text, advice):
    with pytest.raises(ValueError, match=advice):
        Expression(text)


def test_it_tells_what_it_reads():
    expression = Expression('present(a) and a > 1 and b in ["x", 2] and "y" == c')
    assert expression.columns == {"a", "b", "c"}
    assert (expression.guarded, expression.as_numbers) == ({"a"}, {"a"})
    assert expression.literals == [("b", "x"), ("b", 2.0), ("c", "y")]
    assert pickle.loads(pickle.dumps(expression)) == expression


sums = st.recursive(
    st.sampled_from(["x", "y", "0", "1", "2", "-3"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
    max_leaves=4,
)
comparisons = st.sampled_from(["<", "<=", "==", "!=", ">", ">="])
conditions = st.recursive(
    st.builds("{} {} {}".format, sums, comparisons, sums)
    | st.builds("{} {} {} {} {}".format, sums, comparisons, sums, comparisons, sums)
    | st.builds("{} in [0, 2, -3]".format, sums),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(["and", "or"]), inner)
        | st.builds("not {}".format, inner)
    ),
    max_leaves=4,
)


@given(conditions, st.integers(-4, 4), st.integers(-4, 4))
def test_on_numbers_it_agrees_with_python(text, x, y):
    expected = eval(text, {"x": x, "y": y})
    assert Expression(text).holds({"x": float(x), "y": float(y)}) == expected


TOKENS = "p level stem gap 0 1e999 2j b'x' 'a' ( ) [ ] , . ` + - ** / < == in not and if present"


PHRASES = st.lists(st.sampled_from(TOKENS.split()), max_size=7).map(" ".join)
OPERANDS = st.sampled_from(TOKENS.split()[:8])
OPERATORS = st.sampled_from(["+", "**", "/", "<", "==", "in", "not in", "and"])


@both_outcomes(
    st.text(max_size=30) | PHRASES | st.builds("{} {} {}".format, OPERANDS, OPERATORS, OPERANDS)
)
def test_any_text_gives_an_answer_or_a_refusal(text):
    try:
        expression = Expression(text)
    except ValueError as error:
        assert len(str(error).split()) > 2
        return False
    assert Expression(f"not ({text.strip()})").holds(ROW) is not expression.holds(ROW)
    return True


@pytest.mark.parametrize("text", ['category == "Data" or "Number"', "level == 1 or 2", '"Data"'])
def test_a_value_is_not_a_condition(text):
    with pytest.raises(ValueError, match="a value stands alone"):
        Expression(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("level in (13)", False),
        ("level in (3)", True),
        ('"é" != id and id in ("0071")', False),
        ('category not in ("Algebra II")', True),
        ('(category) in "Algebra II"', True),
    ],
)
def test_one_value_in_round_brackets_is_a_list(text, expected):
    assert Expression(text).holds(ROW) is expected
