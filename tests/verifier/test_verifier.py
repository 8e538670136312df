from dataclasses import replace
from typing import get_args

import pytest

from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.spec.rules import Rule
from sphinx_testform.verifier import verify
from tests.builders import make_form, make_problem

COLUMNS = ("id", "key", "topic", "n", "b", "lines", "stimulus")
ROWS = [
    dict(zip(COLUMNS, values, strict=True), options=["w", "x", "y", "None of the above"])
    for values in [
        ("a", "A", "x", 1, 0, 3, None),
        ("b", "A", "x", 2, 0, 3, None),
        ("c", "B", "y", 3, 0, 3, None),
        ("d", "B", "y", 4, 0, 6, None),
        ("p", "A", "x", 5, 0, 2, "P"),
        ("q", "B", "y", 6, 0, 2, "P"),
        ("r", "A", "y", 7, 0, 2, "R"),
    ]
]
STIMULI = [{"id": "P", "genre": "poem", "words": 80}, {"id": "R", "genre": "news", "words": 300}]


def judge(layout, *rules, rows=ROWS, stimuli=STIMULI, **spec):
    """Forms in `layout` are parted by slashes."""
    forms = {
        name: make_form(text, name) for name, text in zip("ABC", layout.split("/"), strict=False)
    }
    spec |= {"page": {"lines": 10}} if "|" in layout else {}
    length = {name: len(form.items) for name, form in forms.items()}
    problem = make_problem(
        rows,
        stimuli,
        **{"length": length, **spec},
        forms=list(forms),
        irt_scale=1,
        rules=list(rules),
    )
    return verify(problem, forms)


def rule(kind, **fields):
    return {"rule": kind, **fields}


X = 'topic == "x"'


@pytest.mark.parametrize(
    ("bounds", "asked"),
    [
        ({"min": 1, "max": "40%"}, "at least 1 and at most 1.6 (40% of 4)"),
        ({"min": "20%", "max": 2}, "at least 0.8 (20% of 4) and at most 2"),
        ({"min": "20%", "max": "40%"}, "0.8 to 1.6 (20% to 40% of 4)"),
        ({"min": "25%", "max": "25%"}, "exactly 1 (25% of 4)"),
        ({"max": "40%"}, "at most 1.6 (40% of 4)"),
    ],
)
def test_a_percentage_stands_beside_the_bound_that_it_gives(bounds, asked):
    (violation,) = judge("a b c p", rule("count", where=X, **bounds)).violations
    assert violation.endswith(f"where it asks for {asked}")


# A rule, forms that meet it, forms that do not, and by how much those miss.
CASES = [
    (rule("count", where=X, min=1, max=1), "a c d", "a b p", 2),
    (rule("count", where=X, max=0, positions="1-2"), "c d a", "c a d", 1),
    (rule("count", each="key", min=1), "a c", "a b", 1),
    (rule("count", each="stimulus", min=2), "a p q", "p r", 2),
    (rule("count", each="stimulus", where=X, min=1), "p a", "p r", 1),
    (rule("count", each="stimulus", where='genre == "poem"', min=2), "p q r", "p r", 1),
    (rule("count", each="page", min=2), "a b | c d", "a b c | d", 1),
    (rule("count", unit="stimulus", max=1), "p q a", "p r", 1),
    (rule("count", unit="stimulus", each="genre", min=1), "p r", "p q", 1),
    (rule("sum", of="n", max=4), "a c", "c d", 3),
    (rule("sum", of="words", unit="stimulus", max=100), "p q", "p r", 280),
    (rule("pages", max=2), "a | b c", "a | b | c", 1),
    (rule("pages", min=3), "a | b | c", "a b c |", 2),
    (rule("mean", of="n", min=2, where=X), "c d", "a b c", 1),
    (rule("require", that="n <= 2", positions="1-2"), "a b c", "c d a", 2),
    (rule("include", where="n <= 2"), "b c a", "c d a", 1),
    (rule("include", where='id == "P"', unit="stimulus"), "q a", "r a", 1),
    (rule("exclude", where='stimulus.genre == "poem"'), "r a", "p q", 2),
    (rule("enemies", where=X), "a c", "a b p", 2),
    (rule("friends", where=X), "c d", "a c", 1),
    (rule("information", theta=0, target=0.5, tolerance=0.1), "a b", "a b c", 0.15),
    (rule("score", theta=[0, 0], min=1.5), "a b c", "a b", 1),
    (rule("run", of="key", max=1), "a c | b", "a | b p", 2),
    (rule("run", of="stimulus", max=1), "a b p", "a p q", 1),
    (rule("order", by="-n"), "c b a", "c a b", 1),
    (rule("order", by=["topic", "n"], values=["y"]), "c d a", "a d c", 2),
    (rule("order", by="n", where=X), "a d c b", "b c d a", 1),
    (rule("order", by="genre", unit="stimulus"), "r a p", "p a r", 1),
    (rule("apart", where=X, distance=2), "a c b", "c a b", 1),
    (rule("apart", where=X, page=True), "a | b c", "a c b |", 1),
    (rule("together"), "a | p q", "a p | q", 1),
    (rule("together", within="spread"), "a p | q", "a | p | q", 1),
    (rule("usage", max=2), "a b / a c / c d", "a b / a c / a d", 1),
    (rule("usage", min=1, where="n <= 3"), "a b / c d", "a d / p q", 2),
    (rule("usage", max=1, unit="stimulus"), "p q / r a", "p a / q b", 1),
    (rule("overlap", min=1, max=1), "a b / a c / b c", "a b / a b / c d", 3),
    (rule("anchors", count=1, where=X), "a c / d a", "a c / d b", None),
    (rule("anchors", count=1, same_position=True), "a c / a d", "a c / d a", None),
]


@pytest.mark.parametrize(("fields", "good", "bad", "miss"), CASES, ids=str)
def test_rules(fields, good, bad, miss):
    assert judge(good, fields).violations == ()
    assert "is broken" in judge(bad, fields).violations[0]
    if miss is not None:
        soft = judge(bad, fields | {"weight": 2}, objectives=[{"goal": "soft_rules"}])
        assert soft.violations == ()
        assert soft.values == (pytest.approx(2 * miss),)


def test_every_rule_kind_has_a_case():
    models = get_args(get_args(Rule)[0])
    kinds = {kind for model in models for kind in get_args(model.__annotations__["rule"])}
    assert {fields["rule"] for fields, *_ in CASES} == kinds


@pytest.mark.parametrize(
    ("goal", "layout", "value"),
    [
        ({"goal": "fewest_pages"}, "a | b / c d |", 3),
        ({"goal": "fewest_pages", "of": "longest"}, "a | b / c d |", 2),
        ({"goal": "match", "theta": 0, "target": {"A": 0.4, "B": 1}}, "a b / c", 0.75),
        ({"goal": "maximize", "theta": [0, 0], "weights": [1, 3]}, "a b / c", 3),
        ({"goal": "minimize", "of": "n", "forms": "B"}, "a b / c", 3),
        ({"goal": "maximin", "theta": [0, 0], "weights": [1, 2]}, "a b / c", 0.125),
        ({"goal": "ideal_order", "by": "n"}, "d a c b", 4),
    ],
)
def test_goal_values(goal, layout, value):
    assert judge(layout, objectives=[goal]).values == (pytest.approx(value),)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("a a", "item a appears 2 times"),
        ("a z", "item z is not in the bank"),
        ("p a q", "stimulus P do not stand together"),
        ("a b d |", "page 1 is too full: a, b, d take 12 lines, and it holds 10"),
        ("a b / a c", "forms A and B share a"),
    ],
)
def test_what_holds_without_any_rule(layout, message):
    (violation,) = judge(layout).violations
    assert message in violation


def test_length_and_the_enemies_column():
    rows = [{"id": "a", "enemies": ["b"]}, {"id": "b", "enemies": ["a"]}]
    assert judge("a b", rows=rows, stimuli=(), length=3).violations == (
        "form A: it has 2 items, and the spec asks for 3",
        "form A: items a and b are enemies",
    )


def test_a_missing_value_never_counts_as_zero():
    rows = [{"id": "a", "n": 1}, {"id": "b"}]
    (violation,) = judge("a b", rule("sum", of="n", max=5), rows=rows, stimuli=()).violations
    assert "b has no n" in violation


def test_anchors_are_exempt_from_usage_and_nothing_else_is():
    anchors = rule("anchors", count=1)
    assert not judge("a b / a c / a d", anchors, rule("usage", max=1)).violations
    assert "share b" in judge("a b / a b / a d", anchors).violations[0]


def test_a_stimulus_counts_once_and_stands_before_its_items():
    problem = make_problem(ROWS, [{"id": "P", "lines": 16}], length=2, page={"lines": 10})

    def violations(stimulus_pages, layout):
        spots = {"P": tuple(map(Spot, stimulus_pages))}
        return " ".join(verify(problem, {"A": make_form(layout, stimuli=spots)}).violations)

    assert violations([1, 2], "| p q") == ""
    assert "too full" in violations([1, 1], "| p q")
    assert "before what it follows" in violations([1, 3], "| p q")
    assert "2 parts, not the planned 1" in violations([1], "| p q")


def test_versions_are_judged_by_their_printed_keys():
    versions = {"count": 2, "shuffle_options": True}
    problem = make_problem(ROWS, length=2, versions=versions, rules=[rule("run", of="key", max=1)])

    def violations(*placements):
        forms = {"A": make_form("a c"), "A-2": Form("A-2", placements, version_of="A")}
        return " ".join(verify(problem, forms).violations)

    c = Placement("c")
    assert violations(c, Placement("a", options="BCAD")) == ""
    assert "is broken" in violations(c, Placement("a", options="BACD"))
    assert "option D of item a is shuffled" in violations(c, Placement("a", options="ABDC"))
    assert "is shuffled as ABC" in violations(c, Placement("a", options="ABC"))
    assert "does not have the items" in violations(c, Placement("b"))
    assert "A-2 is in the spec" in verify(problem, {"A": make_form("a c")}).violations[0]


def test_an_item_that_is_left_out_cannot_be_on_a_form():
    problem = replace(make_problem(ROWS, length=1), left_out={"a": "it is too tall"})
    assert verify(problem, {"A": make_form("a")}).violations == (
        "form A: item a cannot be used: it is too tall",
    )
