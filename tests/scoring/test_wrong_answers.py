"""The list of typed answers that earned nothing."""

from pathlib import Path

from tests.scoring.scored import edition, rows, scored

TYPED = (
    "- {id: N, response_type: number, stem: How many?, key: 12}\n"
    "- {id: S, response_type: short, stem: Which gas?, key: neon}\n"
)


def listed(*names):
    return [tuple(row[name] for name in names) for row in rows("out/typed-answers.csv")]


def test_spellings_and_versions_are_pooled_and_a_persons_marks_are_left_out():
    test = edition(TYPED + "- {id: C, options: [w, x], key: A}", {"A": "N S C", "A-2": "S N C"})
    table = (
        "candidate,form,1,2,marks N,3\na,A,a dozen,Argon,,\nb,A-2,argon,0.5,,\nc,A,1/2,argon,,\n"
        "d,A-2,neon,twelve,1,\ne,A,,xenon,,\nf,A-2,NEON,a dozen,,\ng,A,no idea,,0,\n"
    )
    found = scored(test, table)
    assert listed("id", "answer", "problem", "count", "other_spellings", "candidates") == [
        ("N", "a dozen", "unreadable", "2", "", "a, f"),
        ("N", "1/2", "wrong", "2", "0.5", "b, c"),
        ("S", "argon", "wrong", "3", "Argon", "a, b, c"),
        ("S", "xenon", "wrong", "1", "", "e"),
    ]
    assert (
        '2 typed answers could not be read, and earned nothing, for N (such as "a dozen")'
        in found.said
    )
    assert "answers of a, f in typed-answers.csv. To accept" in found.said


def test_an_accepted_answer_earns_its_points_and_leaves_the_list():
    test = edition(TYPED.replace("neon", "neon | argon"))
    assert scored(test, "candidate,N,S\na,12,Argon\n").column("points") == [2]
    assert not Path("out/typed-answers.csv").exists()


def test_every_unreadable_answer_is_listed_and_only_the_commonest_wrong_ones():
    answers = [*(f"about {n}" for n in range(30)), *range(100, 130), 129]
    scored(edition(TYPED), "candidate,N,S\n" + "".join(f"c{a},{a},\n" for a in answers))
    assert listed("problem") == [("unreadable",)] * 30 + [("wrong",)] * 10
    assert listed("answer", "count")[30] == ("129", "2")


def test_gaps_in_any_order_are_one_list_without_right_answers():
    bank = (
        "- {id: G, response_type: gaps, answer_order: any, stem: 'Name ___ and ___.',\n"
        "   parts: [{key: red}, {key: 7, response_type: number}]}\n"
    )
    table = "candidate,1a,1b\na,7,red\nb,red,red\nc,pink,7\nd,pink,8\ne,red,seven\n"
    found = scored(edition(bank), table)
    assert listed("part", "key", "answer", "problem", "candidates") == [
        ("any", "red; 7", "seven", "unreadable", "e"),
        ("any", "red; 7", "pink", "wrong", "c, d"),
        ("any", "red; 7", "8", "wrong", "d"),
    ]
    assert "1 typed answer could" in found.said


def test_twins_are_pooled_only_where_their_keys_agree():
    twin = edition(TYPED.replace("neon", "néon"), name="french")
    table = "candidate,test,N,S\na,quiz,13,argon\nb,french,13,argon\n"
    scored(edition(TYPED), table, twins={"french": twin}.get)
    assert listed("key", "count", "test") == [
        ("12", "2", "french, quiz"),
        ("neon", "1", "quiz"),
        ("néon", "1", "french"),
    ]


def test_twins_with_other_decimal_marks_are_not_pooled():
    twin = edition(TYPED, name="german", language="de")
    table = "candidate,test,N,S\na,quiz,1.200,\nb,german,1.200,\nc,german,1200,\nd,quiz,1.2,\n"
    scored(edition(TYPED), table, twins={"german": twin}.get)
    assert set(listed("candidates", "test")) == {("a, d", "quiz"), ("b, c", "german")}


def test_a_number_question_accepts_text_by_partial_credit():
    test = edition(TYPED.replace("key: 12", "key: 12, partial_credit: 'a dozen: 1'"))
    found = scored(test, "candidate,N,S\na,A dozen,neon\n")
    assert found.column("points") == [2] and "could not be read" not in found.said
