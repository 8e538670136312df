import operator
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.testdesign.attributes import Attribute, AttributeTable
from sphinx_testform.exchange.testdesign.conditions import translate
from sphinx_testform.exchange.testdesign.r_syntax import parse_r
from sphinx_testform.spec.expression import Expression

COLUMNS = AttributeTable(
    "items.csv",
    (
        Attribute("X", "x", {"i": "1"}),
        Attribute("Y", "y", {"i": "1"}),
        Attribute("P VALUE", "p_value", {"i": "0.5"}),
        Attribute("CLASS", "class", {"i": "a"}),
        Attribute("2019", "2019", {"i": "1"}),
        Attribute("TYPE", "type", {"i": "MC"}, blank_is_text=True),
        Attribute("NEW", "new", {"i": "TRUE"}),
    ),
)


def translated(condition):
    (node,) = parse_r(condition)
    return Expression(translate(node, COLUMNS))


@pytest.mark.parametrize(
    ("r", "ours"),
    [
        ("X == 1 | X == 2 & Y > 3", "x == 1 or (x == 2 and y > 3)"),
        ("(X == 1 | X == 2) & Y > 3", "(x == 1 or x == 2) and y > 3"),
        ("!X == 1 & Y == 2", "x != 1 and y == 2"),
        ("!X %in% c(1L, 3:5)", "not (x in [1, 3, 4, 5])"),
        ("X %in% -1:1", "x in [-1, 0, 1]"),
        ("X %in% c(2:1, NA)", "x in [2, 1] or not present(x)"),
        ("!(X < 1 | is.na(Y))", "x >= 1 and present(y)"),
        ("p.value >= .5 & `P value` < 1e0", "p_value >= 0.5 and p_value < 1"),
        ("CLASS == 'it\\'s \"#1\"'", '`class` == "it\'s \\"#1\\""'),
        ("X2019 > -X^2", "`2019` > -x ** 2"),
        ("X * Y %% 2 - (X - 1) > abs(Y)", "x * (y % 2) - (x - 1) > abs(y)"),
        ('TYPE != "MC"', 'not (type == "MC")'),
        ('CLASS != "a"', '`class` != "a"'),
        ('TYPE == ""', "not present(type)"),
        ("NEW & !X", "new != false and x == 0"),
        ("NEW == 1 | X == T", "new == true or x == 1"),
        ('!grepl("M", TYPE)', 'not ("M" in type)'),
    ],
)
def test_translation(r, ours):
    assert translated(r).text == ours


@pytest.mark.parametrize(
    ("r", "advice"),
    [
        ("X = 1", "write =="),
        ("X == 1 && Y == 2", "write &"),
        ("X<-1", "assignment"),
        ("X == c(1, 2)", "%in%"),
        ("X == NA", "is.na"),
        ('TYPE < "M"', "locale"),
        ('grepl("^M", TYPE)', "plain text"),
        ('system("ls") == 0', '"system" cannot be translated'),
        ("TYEP == 1", 'Did you mean "TYPE"'),
        ("X %in% 1:1e9", "apart"),
        ("(" * 200 + "X" + ")" * 200, "nested"),
        ("X" + " + 1" * 2000, "nested"),
        ("xor(" * 20 + "NEW" + ", NEW)" * 20, "too long"),
        ('TYPE == "MC', "not closed"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_translated_gets_advice(r, advice):
    with pytest.raises(Diagnostic, match=advice):
        translated(r)


def test_a_long_list_of_alternatives_is_not_nesting():
    assert translated(" | ".join(f"X == {n}" for n in range(500))).holds({"x": 499.0})


SIGNS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}


# Each gives a condition in R, and a function with R's value for a row: True, False or None (NA).
def compared(name, sign, number):
    def value(row):
        return None if row[name] is None else SIGNS[sign](row[name], number)

    return f"{name.upper()} {sign} {number}", value


def member(name, values):
    listed = ", ".join("NA" if value is None else str(value) for value in values)
    return f"{name} %in% c({listed})", lambda row: row[name] in values


def negated(part):
    return f"!({part[0]})", lambda row: None if part[1](row) is None else not part[1](row)


def combined(sign, left, right):
    def value(row):
        values = {left[1](row), right[1](row)}
        if sign != "xor" and (sign == "|") in values:
            return sign == "|"
        return None if None in values else len(values) == 2 if sign == "xor" else sign == "&"

    return (
        f"xor({left[0]}, {right[0]})" if sign == "xor" else f"({left[0]} {sign} {right[0]})",
        value,
    )


NAMES, CELLS = st.sampled_from("xy"), [None, 1.0, 2.0]
CONDITIONS = st.recursive(
    st.builds(compared, NAMES, st.sampled_from(list(SIGNS)), st.integers(1, 2))
    | st.builds(member, NAMES, st.lists(st.sampled_from(CELLS), min_size=1, max_size=2))
    | NAMES.map(lambda name: (f"is.na({name})", lambda row: row[name] is None)),
    lambda parts: (
        parts.map(negated) | st.builds(combined, st.sampled_from(["&", "|", "xor"]), parts, parts)
    ),
    max_leaves=6,
)


@given(CONDITIONS)
def test_a_row_matches_just_where_r_gives_true(condition):
    r, value = condition
    ours = translated(r)
    for row in ({"x": x, "y": y} for x in CELLS for y in CELLS):
        assert ours.holds(row) == (value(row) is True)


TOKENS = [*"X()[],!&|:-^<\"'`\\ 1", "TYPE", "NEW", "==", "%in%", "c(", "NA", "T", '""', "1e999"]
TOKENS += ["%%", "%/%", "/", "*", "xor(", "abs(", "is.na(", "grepl(", "0", "2L", "1e308", "é", "\n"]
SOUND = [
    "X == 1 & !NEW",
    "X %in% c(1:3, NA)",
    'grepl("M", TYPE) | abs(Y) ^ 2 > -X',
    "xor(NEW, X < 2)",
]


def outcomes(chance, count):
    """For each of some damaged conditions, whether it was translated to one that can be used."""
    for _ in range(count):
        text = chance.choice([*SOUND, ""])
        for token in chance.choices(TOKENS, k=chance.choice([1, 1, 2, 6])):
            place = chance.randint(0, len(text))
            text = text[:place] + token + text[place + chance.choice([0, 1, 2]) :]
        try:
            ours = [translate(node, COLUMNS) for node in parse_r(text)]
        except Diagnostic as error:
            assert str(error), text
            yield False
        else:
            for each in ours:
                assert Expression(each).holds({"x": 1.0, "type": "MC"}) in (True, False), text
            yield True


def test_any_text_is_translated_or_refused():
    assert 100 < sum(outcomes(random.Random(1), 3000)) < 2900
