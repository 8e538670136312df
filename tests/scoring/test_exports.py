"""Scanners' exports and fixed-width text. All are made up, in the layouts of the real ones."""

from pathlib import Path

import pytest
from hypothesis import strategies as st

from sphinx_testform.common.errors import InputError
from sphinx_testform.lock.records import record_spec
from sphinx_testform.tables.csv_writer import format_csv
from tests.bank.files import write
from tests.fuzzing import both_outcomes
from tests.scoring.scored import CHOICES, edition, scored

# The keys are ABCD on A, and ACCB on A-2.
VERSIONS = {"A": "P Q R S", "A-2": "S:DCBA R Q:CABD P:BACD"}
WITH_ESSAY = CHOICES + "- {id: W, stem: Why?, response_type: written, points: 5}\n"


def repeat(pattern, values="1234", between=","):
    return between.join(pattern.format(value) for value in values)


def points(found):
    assert found.refused == ""
    return {row["candidate"]: float(row["points"]) for row in found.scores}


# In each, the candidate answers A, B, nothing and A, and the scanner's key calls all of it right.
ANSWERS = ["A", "B", "", "A"]
EXPORTS = {
    "ZipGrade, full": "FirstName,StudentID,Key Version,"
    f"{repeat('Stu{0},PriKey{0},Points{0},Mark{0}')}\n"
    f"Al,17,A,{repeat('{0},{0},1,C', ANSWERS)}",
    "ZipGrade, older": "ZipGradeID,KeyVersion,"
    f"{repeat('Stu{0},Key{0},EarnedPt{0},PossPt{0}', '12345')}\n"
    f"17,1,{repeat('{0},{0},1,1', ANSWERS)},,,0,0",
    "ZipGrade, newer": "Student ID,External Ref,"
    f"{repeat('#{0} Student Response,#{0} Points Earned,#{0} Grade Mark')}\n"
    f"0,17,{repeat('{0},1,C', ANSWERS)}",
    "Gradescope": "Student ID,Status,Version,"
    f"{repeat('Question {0} Score,Question {0} Student Response(s)')}\n"
    f"17,Graded,A,{repeat('1.0,{0}', ANSWERS)}",
    "OMRChecker": "file_id,input_path,output_path,score,Roll,q1,q2,q3,q4\na.jpg,i,o,4,17,A,B,,A",
    "FormScanner": f"File name;ID.digit1;ID.digit2;{repeat('answers.Question00{}', between=';')}\n"
    "scan-1;1;7;A;B;C|D;A",
    "AMC, letters": f"Exam,A:id,Name,Mark,{repeat('Q{0},TICKED:Q{0}')}\n"
    f"3,17,Al,20,{repeat('1,{0}', ANSWERS)}",
    "AMC, boxes": f"Copie;A:id;Nom;Note;{repeat('{0};TICKED:{0}', 'SRQP', ';')}\n"
    '3;17;Al;"19,5";1;"1;0;0;0";1;"0;0;0;0";1;"0;1;0;0";1;"1;0;0;0"',
    "R": "candidate,Q1,Q2,Q3,Q4,Q5\n17,A,B,NA,A,BLANK",
    "pandas": "candidate,Q1,Q2,Q3,Q4\n17,1,2.0,,1",
    "digits": "candidate,responses\n17,12.1",
}  # fmt: skip


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_marked_by_our_key(name):
    assert points(scored(edition(), EXPORTS[name])) == {"17": 2}


def test_a_scanner_letters_the_options_and_the_versions_in_order():
    test = edition(forms=VERSIONS, labels=["ABCD", "FGHJ"])
    found = scored(test, f"StudentID,Key Version,{repeat('Stu{}')}\n1,B,A,C,C,B\n2,1,A,B,C,A")
    assert points(found) == {"1": 4, "2": 3} and "version B is read as form A-2" in found.said
    two_forms = edition(forms={"A": "P Q R S", "X": "S R Q P"})
    table = f"StudentID,Key Version,{repeat('Stu{}')}\n1,B,D,C,B,A"
    assert 'no form "B"' in scored(two_forms, table).refused


def test_any_other_layout_is_mapped():
    settings = {
        "columns": {"seat no": "candidate", "Heft": "form", "Frage *": "*", "Typo": "test"},
        "forms": {"blau": "A-2"},
        "labels": "0123",
        "blank": 9,
    }
    test = edition(forms=VERSIONS, responses=settings)
    found = scored(test, f"Name,Seat No.,Heft,{repeat('Frage {}')}\nAl,17,Blau,0,2,9,1")
    assert points(found) == {"17": 3}
    assert 'headers of responses.columns: "Typo"' in found.said
    assert record_spec(test.spec) == record_spec(edition(forms=VERSIONS).spec)


@pytest.mark.parametrize(
    "settings",
    [
        {"fields": {"candidate": "9-1"}},
        {"fields": {"form": 3}},
        {"columns": {"a": "*"}},
        {"labels": "11"},
    ],
)
def test_faulty_settings_are_refused(settings):
    with pytest.raises(InputError, match="spec: "):
        edition(responses=settings)


def test_digits_are_never_shifted():
    from_zero = "candidate,responses\na,0123\nb,1123"
    for test in (edition(), edition(labels=["1234"])):
        found = scored(test, from_zero)
        assert not found.scores and "0 may be the first option" in found.refused
    assert points(scored(edition(responses={"blank": 0}), "candidate,responses\na,0234")) == {
        "a": 3
    }
    assert points(scored(edition(labels=["4321"]), "candidate,responses\na,4321")) == {"a": 4}
    assert "options are 1, 2, 3, 4" in scored(edition(), "candidate,responses\na,1235").refused


def test_a_scanners_points_count_only_for_written_answers():
    for answer in ("Q", "Stu"):
        table = f"Student ID,{repeat(answer + '{0},Points{0}', '12345')}\n"
        table += "1,A,1,B,1,A,1,A,1,E,3"
        found = scored(edition(WITH_ESSAY), table)
        assert points(found) == {"1": 5} and "overrides" not in found.said
        assert "disagree on 2 answers, and the key counts: R (1), S (1)" in found.said


@pytest.mark.parametrize("header", ["marks 3", "points 3"])
def test_a_persons_mark_overrides_the_key_and_is_named(header):
    found = scored(edition(), f"candidate,responses,{header}\na,ABAA,1\nb,ABCA,1\nc,ABAA,")
    assert points(found) == {"a": 3, "b": 3, "c": 2}
    assert "overrides the key for 1 answer: a on R" in found.said


def test_gradescopes_scores_join_its_responses():
    test = edition(WITH_ESSAY)
    answers = f"Student ID,Status,{repeat('Question {} Student Response(s)')}\n"
    answers += "1,Graded,A,B,C,A\n2,Missing,--"
    marks = "Name,SID,Status,1: Q4 (1.0 pts),2: Q5 (5.0 pts)\nAl,1,Graded,1.0,2.5\nBo,2,Missing"
    assert points(scored(test, marks, answers)) == {"1": 5.5, "2": 0}
    assert "which is worth 5" in scored(test, marks.replace("5.0 p", "10.0 p"), answers).refused
    assert "fit no question" in scored(test, marks.replace("Q5", "Q9"), answers).said


def test_points_without_answers_stand_with_a_warning():
    table = f"ZipGrade ID,Num Questions,Num Correct,{repeat('Q{}')}\n1,4,3,1,1,0,1"
    found = scored(edition(), table)
    assert points(found) == {"1": 3} and "no file has the answers" in found.said
    assert points(scored(edition(), table, "candidate,responses\n1,AAAA")) == {"1": 1}
    weighted = edition(CHOICES.replace("key: A", "key: A, points: 2"))
    assert "which is worth 2" in scored(weighted, table).refused


PREFIX = "700000001001010126001   5300 #0001    N "


@pytest.mark.parametrize(
    "lines",
    [
        ["1001 ABCD", "1002 AB"],
        ["1001ABCD    ", "1002AB *    "],
        ["1001 1234", "1002 12*1"],
        ["LEE      ANN 1001 07 ABCD 100", "DE LA O  BO  1002 07 AB.A  50"],
        [
            PREFIX + "KEY           ABCD",
            PREFIX + "LEE ANN  1001 ABCD",
            PREFIX + "ORR BO   1002 ABD",
            PREFIX,
        ],
        ["00000 ABCD", " 1001 ABCD", " 1002 AB A"],
    ],
)
def test_fixed_width_text_with_a_plain_layout(lines):
    found = scored(edition(), write("scan.dat", "\r\n".join(lines)))
    assert points(found) == {"1001": 4, "1002": 2} and "read as fixed-width" in found.said


@pytest.mark.parametrize("between", ["", " "])
def test_fixed_width_text_with_versions(between):
    write("scans/a.sdf", f"1001{between}A{between}ABCD\n1002{between}B{between}ACCA\n")
    assert points(scored(edition(forms=VERSIONS), Path("scans"))) == {"1001": 4, "1002": 3}


@pytest.mark.parametrize(
    "text",
    [
        "1001  BCD\n1002  BCA",  # Nobody has a first answer, or nobody a last.
        "1001 AABC\n1002 AABC",  # The same, after the form's name.
        "1001 ABCD\n1002 ABCDA",
        "1001 AACA",
        "1001 B  A",
        "1001 ABCDAB\n1002 ABCDAB",
        "10071234\n10081231",
        "1001 AB CD A\n1002 AB CD B",
    ],
)
def test_fixed_width_text_in_doubt_is_refused(text):
    found = scored(edition(), write("scan.txt", text))
    assert not found.scores and "responses: {fields:" in found.refused


def test_fields_from_the_spec():
    fields = {"candidate": "1-4", "form": 5, "responses": "6-11", "marks 5": "12-14"}
    test = edition(WITH_ESSAY, responses={"fields": fields})
    found = scored(test, write("scan.dat", "10071 234  2.5\n1008112\n"))
    assert points(found) == {"1007": 5.5, "1008": 2}


def test_a_text_file_with_a_header_is_still_a_table():
    assert points(scored(edition(), write("in.txt", "ID\tresponses\n1\tABCA"))) == {"1": 3}


ROWS = st.lists(st.text("ABCD .*", min_size=4, max_size=4), min_size=1, max_size=6)


@both_outcomes(
    ROWS, st.sampled_from(["", " ", " SMITH ", "  07  "]), st.sampled_from(["", "  ", " 75"])
)
def test_fixed_width_text_is_read_rightly_or_refused(strings, before, after):
    lines = [f"{9070 + row}{before}{string}{after}" for row, string in enumerate(strings)]
    found = scored(edition(), write("scan.dat", "\n".join(lines)))
    if found.scores:
        expected = [sum(map(str.__eq__, string, "ABCD")) for string in strings]
        assert [value or 0 for value in found.column("points")] == expected
    return bool(found.scores)


HEADERS = st.sampled_from(
    [
        *("Stu1", "Points1", "Mark1", "TICKED:Q2", "Q2", "5: W (5.0 pts)", "1.2: (1 pt)", "Status"),
        *("File name", "a.Question003", "Key Version", "Num Correct", "Num Questions", "score 5"),
    ]
)
CELLS = st.sampled_from(
    ["", "A", "1", "0", "0;1", "--", "Missing", "ABS", "-1", "Mean", "²", "1e999"]
)


@both_outcomes(st.sampled_from(["x", "Max", "00000"]), st.dictionaries(HEADERS, CELLS, max_size=4))
def test_any_export(candidate, columns):
    rows = [["id", "responses", *columns], [candidate, "ABC.", *columns.values()]]
    found = scored(edition(WITH_ESSAY), format_csv(rows))
    assert bool(found.scores) != bool(found.refused)
    return bool(found.scores)
