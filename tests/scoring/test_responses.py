import datetime
import json
from pathlib import Path

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.scoring.command import score
from sphinx_testform.screen.output import compute_fingerprint
from tests.bank.files import workbook, write
from tests.bank.test_item_types import EVERY_TYPE
from tests.scoring.scored import CHOICES, edition, scored

# On A-2 the bank's keys D, C, B, A stand at A, C, C, B; with the labels, A, H, C, G.
VERSIONS = {"A": "P Q R S", "A-2": "S:DCBA R Q:CABD P:BACD"}
LABELS = ["ABCD", "FGHJ"]
TYPES = {"A": "C1 C2 M1:CAB G1 N1 S1 W1"}


def test_strings_are_read_through_versions_shuffles_and_labels():
    table = "candidate,form,responses\n1,A,AGCJ\n2,A-2,AHCG\n3,a-2, h*F\n4,A,B.C \n5,A,    \n"
    found = scored(edition(forms=VERSIONS, labels=LABELS), table)
    assert (found.column("points"), found.refused) == ([4, 4, 1, 1, 0], "")
    assert list(found.scores[2].values()) == ["3", "A-2", "1", "4"]
    # The bank's A is chosen by 1 and 2, and its B by 3 (printed first, as F) and 4. 5 is absent.
    assert [found.items["P"][f"share_{letter}"] for letter in "abcd"] == ["0.5", "0.5", "0", "0"]


@pytest.mark.parametrize(
    "table",
    [
        "Candidate;Form;1;2;3;4\r\n007;A-2;A;c;A,C;\r\n",
        "Results\n\nStudent ID,Version,Q04,Q01,Q02,Q03,Room\n007,A-2,BLANK,A,C,*,12\n",
        "candidate,form,P,Q,R,S\n007,A-2,.,MULT,C,A\n",
        "candidate, form, responses\n007, A-2, AC*.\n",
        "candidate,form,responses\n007,A-2,AC[AC]      \n",
    ],
)
def test_tables_as_scanners_save_them(table):
    found = scored(edition(forms=VERSIONS), table)
    assert ([list(row.values()) for row in found.scores], found.refused) == (
        [["007", "A-2", "2", "4"]],
        "",
    )


def test_a_workbook_keeps_the_blanks_at_the_ends_of_a_string():
    file = workbook(Scans=[["candidate", "responses"], [7, " 23 "], [8, 1234]])
    assert scored(edition(labels=["1234"]), file).column("points") == [2, 4]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x,A,ABC,", "responses has 3 places, and form A has 4 answers"),
        ("x,A,ABCDA,", "responses has 5 places"),
        ("x,A,ABCE,", 'question 4 has "E", but its labels are A, B, C, D'),
        ("x,B,ABCD,", 'there is no form "B"'),
        ("x,,ABCD,", "no form is given"),
        (",A,ABCD,", "no candidate is given"),
        ("x,A,ABCD,A", "form A has no such question"),
        ("x,A,ABCD,,,A", "more cells than there are headers"),
    ],
)
def test_a_row_that_does_not_fit_is_named_and_counts_for_nothing(row, cause):
    found = scored(edition(forms=VERSIONS), f"candidate,form,responses,5\nok,A,ABCD,\n{row}\n")
    assert "in.csv, row 3: " in found.refused and cause in found.refused
    assert [row["candidate"] for row in found.scores] == ["ok"]
    assert {row["n"] for row in found.items.values()} == {"1"}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("candidate,1,2,3\nx,A,B,C\n", "no column for question 4"),
        ("who,1,2,3,4\nx,A,B,C,D\n", 'no "candidate" column'),
        ("candidate,Frage eins\nx,A\n", "no file has their responses"),
        ("candidate,1,Q1,2,3,4\nx,A,A,B,C,D\n", "two columns are for question 1"),
        ("candidate,responses\n", "no responses"),
    ],
)
def test_nothing_is_written_when_nothing_fits(table, cause):
    assert cause in scored(edition(), table).refused
    assert not Path("out").exists()


def test_a_row_that_lost_an_answer_is_not_read_as_another_layout():
    test = edition(EVERY_TYPE, {"A": "C1 N1 C2"})
    found = scored(test, "candidate,responses,2\na,B.B,3.5\nb,A.B,3\nc,.B,3\n")
    assert found.column("points") == [4, 1] and '"c": responses has 2 places' in found.refused
    assert "ends before its last" in scored(edition(), "candidate,1,2,3,4\nx,A,C,D\n").refused


def in_sections():
    sections = [{"name": "I", "length": 1}, {"name": "II", "length": 3, "first_number": 1}]
    return edition(forms={"A": "P/I S/II Q/II R/II"}, sections=sections, labels=LABELS)


@pytest.mark.parametrize(
    "headers", ["responses", "1,2,3,4", "1,1,2,3", "I.1,II.1,II.2,II.3", "Part I Q1,II-1,Q,II 03"]
)
def test_points_by_section(headers):
    cells = "ADGA" if headers == "responses" else "A,D,G,A"
    assert scored(in_sections(), f"candidate,{headers}\nx,{cells}\n").scores == [
        {
            "candidate": "x",
            "form": "A",
            "points": "3",
            "max_points": "4",
            "points_I": "1",
            "points_II": "2",
        }
    ]


def test_a_number_that_two_sections_have_is_not_guessed():
    refused = scored(in_sections(), "candidate,responses,marks 1\nx,ADGA,0\n").refused
    assert "Put the section in the header, as in II.3" in refused


def test_points_and_unscored_items():
    bank = CHOICES.replace("key: A", "key: A, points: 2.5").replace("key: D", "key: D, new: yes")
    found = scored(edition(bank, unscored="new"), "candidate,responses\na,ABCD\nb,AAAA\nc,DDDD\n")
    assert (found.column("points"), found.column("max_points")) == ([4.5, 2.5, 0], [4.5] * 3)
    assert float(found.items["S"]["p_value"]) == pytest.approx(2 / 3)


def test_every_type_with_marks_for_what_is_written():
    table = (
        "candidate,1,2,3a,3b,4a,4b,5,6,7a,7b,6 marks\n"
        "all,B,B,C,B,100,A,7/2,Osmosis,2,3,\n"
        'some,B,AB,C,A,"100,0",B,3.4,osmossis,"1,5",0,0.5\n'
        "waits,,,,,,,,,,1,\n"
        "over,B,B,C,B,100,A,3.5,osmosis,3,3,\n"
        "dated,B,B,C,B,100,A,2-Jul,osmosis,2,3,\n"
    )
    found = scored(edition(EVERY_TYPE, TYPES), table)
    # The second has 1 + 0 + 0.5 of the match + 1 of the gaps + 0 + a mark of 0.5 + 1.5.
    assert (found.column("points"), found.column("max_points")) == ([15, 4.5, 1], [15] * 3)
    assert found.column("unmarked_points") == [0, 0, 2]
    assert "answers to W1 (question 7 on A; " in found.said
    assert "still need marks, for 1 candidate" in found.said
    assert 'the mark for question 7a is "3", not a number from 0 to 2' in found.refused
    assert 'turned the answer to question 5 into "2-Jul"' in found.refused
    assert (found.items["W1"]["n"], found.items["W1"]["p_value"]) == ("2", "0.65")


@pytest.mark.parametrize(
    "table",
    [
        "candidate,1,2,3,4,5,6,7\nx,B,B,CB,100;A,3.5,osmosis,4\n",
        "candidate,responses,4a,5,6,W1\nx,BBCBA,100,3.5,osmosis,4\n",
        "candidate,responses,4a,5,6,2\nx,B*CB.A..13,100,3.5,osmosis,B\n",
        "candidate,responses,3,4,5,6,marks_7\nx,BB.....,C;B,100;A,3.5,osmosis,4\n",
    ],
)
def test_parts_in_one_column_or_in_the_string(table):
    found = scored(edition(EVERY_TYPE, TYPES), table)
    assert (found.column("points"), found.refused) == ([14], "")


def test_a_double_mark_does_not_say_which_of_several_answers():
    assert (
        "does not say which"
        in scored(edition(EVERY_TYPE, {"A": "C1 C2"}), "candidate,responses\nx,B*\n").refused
    )


def test_a_date_in_a_workbook_is_no_answer():
    file = workbook(Scans=[["candidate", 1], ["x", datetime.date(2026, 7, 2)], ["y", 3.5]])
    found = scored(edition(EVERY_TYPE, {"A": "N1"}), file)
    assert found.column("points") == [2] and 'candidate "x"' in found.refused


def record(test, form, name, responses, **fields):
    """As the released computer form posts it."""
    ids = test.form(form).ids
    return {
        "test": test.name,
        "form": form,
        "fingerprint": compute_fingerprint(test, test.form(form)),
        "attempt": f"by-{name}",
        "candidate": {"Name": name},
        "responses": [
            {"position": n, "item": id_, "response": response, "bank_response": None}
            for n, (id_, response) in enumerate(zip(ids, responses, strict=True), 1)
        ],
        **fields,
    }


def test_records_of_the_computer_form_count_once_each():
    test = edition(forms=VERSIONS)
    one, two = record(test, "A", "=1+1", "ABCA"), record(test, "A-2", "Bo", ["A", "C", "", "A"])
    write("posts/all.jsonl", "\n".join(map(json.dumps, [one, two, one])))
    write("posts/again.json", json.dumps([two], indent=1))
    found = scored(test, Path("posts"))
    assert [(row["candidate"], row["points"]) for row in found.scores] == [
        ("Bo", "2"),
        ("'=1+1", "3"),
    ]
    assert (found.refused, "changed" in found.said) == ("", False)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda each: each["responses"].pop(), "it has 3 answers, and form A has 4"),
        (lambda each: each["responses"][0].update(item="S"), "its question 1 is item S"),
        (lambda each: each["responses"][0].update(position=9), "no answer in the place of"),
        (lambda each: each["responses"][0].update(bank_response="B"), "in another order"),
        (lambda each: each["responses"][0].update(response=["A"]), "its labels are"),
        (lambda each: each.update(test="other", fingerprint="0"), 'attempt at the test "other"'),
        (lambda each: each.update(responses="ABCD"), "not a record"),
    ],
)
def test_a_record_that_does_not_fit_is_named(change, cause):
    test = edition()
    change(posted := record(test, "A", "Bo", "ABCD"))
    refused = scored(test, write("post.json", json.dumps(posted))).refused
    assert refused.startswith("post.json, entry 1: ") and cause in refused


def test_copies_of_an_attempt_that_differ_and_a_form_that_has_changed():
    test = edition()
    posts = [record(test, "A", "Bo", "ABCD"), record(test, "A", "Bo", "ABCA")]
    posts.append(record(test, "A", "Cy", "ABCD", fingerprint="0"))
    found = scored(test, write("posts.json", json.dumps(posts)))
    assert "has other answers in posts.json, entry 2" in found.refused
    assert found.column("points") == [4] and "has changed since it was taken by Cy" in found.said


def test_marks_from_another_file_complete_a_download():
    test = edition(EVERY_TYPE, {"A": "N1 W1", "A-2": "W1 N1"})
    download = (
        "\ufefftest,form,attempt,candidate: Name,candidate: No,position,part,item,response\r\n"
        "quiz,A-2,f1,Bo,12,1,1,,0.1 mol\r\n"
        "quiz,A-2,f1,Bo,12,1,2,,\r\nquiz,A-2,f1,Bo,12,2,,,'+7/2\r\n"
    )
    waiting = scored(test, download)
    assert (waiting.column("points"), waiting.column("unmarked_points")) == ([2], [2])
    found = scored(test, "candidate,W1a\n12,1.5\n13,1\n", download)
    assert found.scores == [
        {"candidate": "Bo / 12", "form": "A-2", "points": "3.5", "max_points": "7"}
    ]
    assert 'row 3: candidate "13"' in found.refused


def test_a_twin_is_scored_with_its_own_labels_and_pooled():
    twin = edition(name="online", labels=["1234"])
    posted = write("post.json", json.dumps(record(twin, "A", "Bo", "1233")))
    found = scored(edition(), "candidate,responses\nCy,ABCD\n", posted, twins={"online": twin}.get)
    assert [(row["test"], row["points"]) for row in found.scores] == [
        ("quiz", "4"),
        ("online", "3"),
    ]
    assert found.items["S"]["p_value"] == "0.5"


def test_a_bank_with_no_text():
    test = edition("- {id: P, key: B}\n- {id: Q, b1: -1, b2: 1}\n")
    found = scored(test, "candidate,responses\nx,B2\ny,E1\n")
    assert (found.column("points"), found.items["P"]["share_e"]) == ([3, 1], "0.5")


def test_a_bank_called_items_is_not_replaced():
    bank = write("items.csv", "id,stem\nQ,Why?\n")
    with pytest.raises(InputError, match="was not written by testform score"):
        score(edition(), [write("in.csv", "candidate,responses\nx,ABCD\n")], Path(), print, print)
    assert bank.read_text() == "id,stem\nQ,Why?\n"
