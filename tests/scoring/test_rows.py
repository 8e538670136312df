"""Rows of totals and absentees, twins' names, marks, and sheets under the wrong form."""

import random

import pytest

from tests.scoring.scored import CHOICES, edition, scored

NUMBERS = "".join(
    f"- {{id: N{n}, response_type: number, stem: How many?, key: {n}}}\n" for n in (1, 2)
)
VERSIONS = {"A": "P Q R S", "A-2": "S R Q P"}


def candidates(found):
    assert found.refused == ""
    return [row["candidate"] for row in found.scores]


@pytest.mark.parametrize(
    "row", ["Average,2,3.5", "TOTAL:,4,7", "Mean,2,3.5", "Max,3,5", "Answer Key,1,2"]
)
def test_a_row_of_totals_is_named_and_left_out(row):
    found = scored(edition(NUMBERS), f"candidate,N1,N2\nAl,1,2\nBo,3,5\n{row}")
    assert candidates(found) == ["Al", "Bo"] and "in.csv, row 4" in found.said


def test_a_total_of_every_column():
    assert candidates(scored(edition(NUMBERS), "file,id,N1,N2\na,7,1,2\nTotal,7,1,2")) == ["7"]


def test_candidates_called_mean_and_max():
    found = scored(edition(NUMBERS), "candidate,N1,N2\nAl,1,2\nBo,3,5\nMax,1,2\nMean,1,2")
    assert candidates(found) == ["Al", "Bo", "Max", "Mean"] and "scored as candidates" in found.said
    table = "name,1,2,3,4\nMax,A,B,C,D\nMean,A,B,C,C\nMean,1,1,1,0.5"
    assert candidates(scored(edition(), table + "\nAl,A,A,A,A")) == ["Max", "Mean", "Al"]
    found = scored(edition(), "name,responses\nAl,AAAA\nMax,AAAA", "name,marks 2\nAl,0\nMax,1")
    assert found.column("points") == [1, 2]


@pytest.mark.parametrize(
    "row", ["x,A,absent,,,,", "x,,ABS,ABS,ABS,ABS,", "x,--,,,,,Missing", "x,Absent", "x,,,,,,"]
)
def test_an_absentee_is_no_error(row):
    found = scored(edition(forms=VERSIONS), f"id,form,1,2,3,4,status\n{row}\ny,A,A,B,C,D,")
    assert candidates(found) == ["x", "y"] and found.items["P"]["n"] == "1"


def test_absent_may_be_an_answer():
    test = edition("- {id: S, response_type: short, stem: Not here?, key: absent | NA}\n")
    assert scored(test, "id,1\nx,absent\ny,NA").column("points") == [1, 1]


def test_an_absentee_who_sat_later_is_scored_once():
    found = scored(edition(), "id,responses\nx,absent", "id,responses\nx,ABCD")
    assert found.column("points") == [4]


def test_marks_of_a_candidate_who_missed_one_paper():
    test = edition(CHOICES + "- {id: W, stem: Why?, response_type: written, points: 5}\n")
    answers = "id,responses\nx,absent\ny,ABCD\nz,absent"
    found = scored(test, answers, "id,W,note\nx,3,\ny,0,absent\nz,0,")
    assert found.column("points") == [3, 4, 0] and "need marks" not in found.said
    assert (found.refused, found.items["W"]["n"]) == ("", "2")


def test_the_names_of_twins():
    twin = edition(CHOICES.replace("key: A", "key: B"), name="quiz-es")
    table = "id,test,responses\n1,Quiz-ES,BBCD\n2,QUIZ,BBCD\n3,es,BBCD"
    found = scored(edition(), table, twins={"quiz-es": twin}.get, twin_names=["quiz-es"])
    assert found.column("points") == [4, 3] and 'there is no test "es"' in found.refused
    assert scored(edition(), table).column("points") == [3, 3, 3]


def test_a_mark_may_be_as_low_as_the_scheme_goes():
    table = "id,responses,marks 1\na,ABCD,-0.33\nb,ABCD,-0.5"
    found = scored(edition(marking={"wrong": -1 / 3}), table)
    assert found.column("points") == [2.6667] and "from -0.333333 to 1" in found.refused
    assert not scored(edition(), table).scores
    penalty = edition(CHOICES.replace("key: A", 'key: A, partial_credit: "D: -1"'))
    assert scored(penalty, table).column("points") == [2.67, 2.5]


def test_questions_that_nobody_chose_need_no_column():
    test = edition(
        forms={"A": "P/I Q/I R/I S/I"}, sections=[{"name": "I", "length": 4, "choose": 2}]
    )
    found = scored(test, "id,1,2,4\na,A,,D\nb,,B,")
    assert found.column("points") == [2, 1] and "need marks" not in found.said
    assert "no column for question 2" in scored(test, "id,1\na,A").refused


@pytest.mark.parametrize(
    ("cell", "points"),
    [
        ("f(a;b);x", [2]),
        ("P(A|B);x", [1]),
        ("P(A|B)|x", [1]),
        ("|y|;x", [1]),
        ("y|x", [1]),
        ("P(A|B)", []),
    ],
)
def test_a_typed_answer_in_a_cell_of_parts_stays_whole(cell, points):
    bank = (
        "- id: G\n  stem: Name them.\n  parts:\n"
        "    - {stem: First, response_type: short, key: f(a;b)}\n"
        "    - {stem: Second, response_type: short, key: x}\n"
    )
    assert scored(edition(bank), f"id,1\na,{cell}").column("points") == points


@pytest.fixture
def long_test():
    """A test with a version, and another form of the same length. Also the key of each."""
    draw = random.Random(1)
    keys = {f"I{n}": draw.choice("ABCD") for n in range(60)}
    bank = "".join(
        f"- {{id: {id_}, stem: Which?, options: [w, x, y, z], key: {key}}}\n"
        for id_, key in keys.items()
    )
    ids = list(keys)
    forms = {"A": ids[:30], "A-2": ids[29::-1], "B": ids[30:]}
    test = edition(bank, {name: " ".join(form) for name, form in forms.items()})
    return test, {name: [keys[id_] for id_ in form] for name, form in forms.items()}


def simulate(key, form, count, knows, prefix="c"):
    draw = random.Random(prefix)
    return [
        f"{prefix}{n},{form},"
        + "".join(right if draw.random() < knows else draw.choice("ABCD") for right in key)
        for n in range(count)
    ]


def test_a_sheet_under_the_wrong_form_is_named_and_guessers_are_not(long_test):
    test, keys = long_test
    rows = simulate(keys["A"], "A", 100, 0.6) + simulate(keys["A"], "A", 100, 0, "guess")
    rows += simulate(keys["A-2"], "A", 1, 0.7, "version") + simulate(keys["B"], "A", 1, 0.7, "form")
    found = scored(test, "\n".join(["id,form,responses", *rows]))
    named = [line.split() for line in found.said.splitlines() if "right as form" in line]
    assert [(words[1], words[-1]) for words in named] == [("version0", "A-2"), ("form0", "B")]


def test_a_whole_file_under_the_wrong_form_is_named_once(long_test):
    test, keys = long_test
    found = scored(test, "\n".join(["id,form,responses", *simulate(keys["B"], "A", 40, 0.4)]))
    assert "in.csv, the 40 sheets of form A together" in found.said
    assert found.said.count("as form B") == 1
