"""From a project's lock to scores."""

from pathlib import Path

from tests.projects import COMPUTER_SPEC, INDEX, Project
from tests.scoring.scored import rows

TWIN = "\n.. testform:: digits\n   :bank: bank.csv\n   :spec: digits.yaml\n   :markup: markdown\n"


def test_the_keys_in_a_lock_earn_every_point_on_each_version_and_twin():
    spec = COMPUTER_SPEC + "versions: {count: 2, shuffle_options: true}\n"
    project = Project.create(Path(), spec, INDEX + TWIN)
    project.write("digits.yaml", "same_as: quiz\ndelivery: computer\nlabels: ['1234']\n")
    project.testform("update", ".").expect(0)
    first, second = ("".join(item["key"] for item in project.form(name)) for name in ("A", "A-2"))
    digits = second.translate(str.maketrans("ABCD", "1234"))
    table = f"a,A,{first},\nb,A-2,{second},\nc,A-2,.{digits[1:]},digits\nd,A,{digits},\n"
    project.write("scans.csv", "candidate,form,responses,test\n" + table)
    result = project.testform("score", ".", "quiz", "scan*.csv", "--to", "out")
    result.expect(2, "scored 3 candidates", "reliability", 'scans.csv, row 5: candidate "d"')
    assert [row["points"] for row in rows("out/scores.csv")] == ["8", "8", "7"]

    # A key is corrected afterwards, in a way that the spec's rules would not allow.
    project.save_rows([row | {"key": "A", "p_value": "0.1"} for row in project.rows()])
    keys = "".join("ABCD"[item.get("options", "ABCD").index("A")] for item in project.form("A-2"))
    project.write("scans.csv", f"candidate,form,responses\nb,A-2,{keys}\n")
    result = project.testform("score", ".", "quiz", "scans.csv", "--to", "out")
    result.expect(0, "scored as locked", "key changed from")
    assert [row["points"] for row in rows("out/scores.csv")] == ["8"]


def test_a_download_with_ten_or_more_questions_is_scored_by_position():
    project = Project.create(Path(), "delivery: computer\nlength: 12\n")
    project.testform("update", ".").expect(0)
    lines = ["test,form,attempt,candidate: Name,position,item,response"]
    for position, item in enumerate(project.form(), 1):
        response = "" if position == 10 else item["key"]
        lines.append(f"quiz,A,9b1f03c4,Ana,{position},{item['id']},{response}")
    project.write("download.csv", "\n".join(lines) + "\n")
    project.testform("score", ".", "quiz", "download.csv", "--to", "out").expect(0)
    assert [row["points"] for row in rows("out/scores.csv")] == ["11"]
    missed = [row["id"] for row in rows("out/items.csv") if float(row["p_value"]) == 0]
    assert missed == [project.ids()[9]]


def test_a_candidate_with_two_different_marks_for_one_answer_is_not_scored():
    project = Project.create(Path(), "delivery: computer\nlength: 2\n")
    project.save_rows(
        [
            {"id": "C1", "stem": "Which is even?", "option_a": "2", "option_b": "3", "key": "A"},
            {"id": "W1", "stem": "Explain why.", "points": "3"},
        ]
    )
    project.testform("update", ".").expect(0)
    project.write("scans.csv", "candidate,responses\nAna,A\nBo,A\n")
    project.write("marks1.csv", "candidate,W1\nAna,2\nBo,2\n")
    project.write("marks2.csv", "candidate,W1\nAna,2\nBo,3\n")
    files = ("scans.csv", "marks1.csv", "marks2.csv")
    result = project.testform("score", ".", "quiz", *files, "--to", "out")
    result.expect(2, 'candidate "Bo"', "marks2.csv gives other marks")
    assert [(row["candidate"], row["points"]) for row in rows("out/scores.csv")] == [("Ana", "3")]
