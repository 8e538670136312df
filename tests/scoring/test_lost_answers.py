"""Answers, marks and candidates that scoring must not lose in silence."""

from pathlib import Path

from tests.bank.files import write
from tests.scoring.scored import edition, scored

MIXED = """
- {id: S1, response_type: short, stem: Cobalt?, key: Co}
- {id: C1, stem: Which?, options: [x, y], key: A}
- {id: W1, stem: Explain., points: 10}
"""
ESSAYS = "- {id: W1, stem: Explain., points: 10}\n- {id: W2, stem: Discuss., points: 10}\n"
SCAN = (
    "StudentID,Stu1,PriKey1,Points1,Stu2,PriKey2,Points2,Stu3,PriKey3,Points3\n11,,,0,A,A,1,,,0\n"
)


def test_a_second_file_fills_a_typed_answer_that_the_first_left_empty():
    result = scored(
        edition(MIXED, {"A": "S1 C1 W1"}), "candidate,1,2\n11,,A\n", "candidate,S1,W1\n11,Co,3\n"
    )
    assert result.column("points") == [5]


def test_two_files_must_agree_on_a_typed_answer():
    result = scored(
        edition(MIXED, {"A": "S1 C1 W1"}), "candidate,1,2\n11,Cb,A\n", "candidate,S1\n11,1\n"
    )
    assert 'with "1", and an earlier row or file with "Cb"' in result.refused


def test_a_scanners_zero_for_everyone_is_no_mark_for_an_essay():
    assert scored(edition(MIXED, {"A": "S1 C1 W1"}), SCAN).column("unmarked_points") == [10]


def test_na_is_an_answer_in_any_gap_if_one_key_is_na():
    bank = """
- {id: G, response_type: gaps, stem: ____ and ____, points: 2, answer_order: any,
   parts: [{key: K}, {key: "Na"}]}
"""
    result = scored(edition(bank), "candidate,1a,1b\nAnn,NA,K\nBo,K,NA\n")
    assert result.column("points") == [2, 2]


def test_a_pupil_called_max_may_come_top():
    result = scored(edition(ESSAYS), "candidate,W1,W2\nAnn,7,6\nMax,9,8\nCy,3,4\n")
    assert result.column("points") == [13, 17, 7]


def test_an_empty_row_on_an_essay_paper_awaits_its_marks():
    result = scored(edition(ESSAYS), "candidate,W1,W2\nAnn,7,6\nBo,,\n")
    assert result.column("unmarked_points") == [0, 20]


def test_files_of_a_folder_that_are_not_read_are_named():
    Path("in").mkdir()
    write("in/late.csv", "candidate,responses\n1,ABCD\n")
    write("in/scans.dat", "100234 ABCD\n")
    result = scored(edition(), Path("in"))
    assert result.column("points") == [4]
    assert "scans.dat" in result.said


def test_a_mark_in_a_percent_format_is_not_taken_for_points():
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["candidate", "W1", "W2"], ["Ann", 0.5, 3]):
        book.active.append(row)
    book.active["B2"].number_format = "0%"
    book.save("marks.xlsx")
    assert 'is "50%", not a number' in scored(edition(ESSAYS), Path("marks.xlsx")).refused
