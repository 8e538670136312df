from dataclasses import replace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.items.item import Part
from tests.builders import make_problem

OPTIONS = ("w", "x", "y", "z")


def questions(rows, orders, parts=(), **spec):
    problem = make_problem(rows, length=len(rows), **spec)
    last = problem.bank.items[rows[-1]["id"]]
    problem.bank.items[last.id] = replace(last, parts=tuple(parts))
    form = Form("A", tuple(Placement(r["id"], None, o) for r, o in zip(rows, orders, strict=True)))
    return Edition("test", problem, Assembly("optimal", (), {"A": form})).questions(form)


def test_labels_are_taken_in_turn_and_the_key_follows_a_shuffle():
    rows = [
        {"id": "1", "options": OPTIONS, "key": "B"},
        {"id": "2", "options": OPTIONS, "key": "AD"},
        {"id": "3", "stem": "Which blood group?", "key": "AB"},
        {"id": "4", "key": "C"},
    ]
    found = questions(rows, [None, "DBAC", None, None], labels=["ABCDE", "FGHJK"])
    assert [(q.body.labels, q.response.printed_key, q.key_places) for q in found] == [
        ("ABCD", "B", (1,)),
        ("FGHJ", "FH", (0, 2)),
        ("", "AB", ()),
        ("FGHJ", "H", (2,)),
    ]


def test_the_rows_of_a_match_follow_the_shuffle_of_its_options():
    rows = [
        Part(stem="p", key="A", declared_type="choice"),
        Part(stem="q", key="D", declared_type="choice"),
    ]
    (question,) = questions([{"id": "1", "options": OPTIONS}], ["DCAB"], rows, labels="1234")
    assert [(s.name, s.labels, s.response.printed_key) for s in question.slots] == [
        ("a", "1234", "3"),
        ("b", "1234", "1"),
    ]


def test_a_part_has_its_own_options_or_its_key_as_typed():
    parts = [Part(options=("p", "q"), key="B"), Part(key="A", declared_type="short")]
    (question,) = questions([{"id": "1", "stem": "Both."}], [None], parts, labels="1234")
    assert [(s.labels, s.response.printed_key) for s in question.slots] == [("12", "2"), ("", "A")]


def test_an_unscored_question_shows_its_points_and_earns_none():
    rows = [{"id": "1", "status": "field"}, {"id": "2", "status": "live"}]
    found = questions(rows, [None, None], unscored='status == "field"')
    assert [(q.scored, q.points, q.scored_points) for q in found] == [(False, 1, 0), (True, 1, 1)]
