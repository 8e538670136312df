"""Banks that were not written for this project."""

import csv
import io
import json
import zipfile
from pathlib import Path

import pytest

from sphinx_testform.bank.loader import read_rows_with_ids
from sphinx_testform.tables.csv_writer import format_csv
from tests.bank.files import column, content, only_item, problem, read, warning, workbook, write

HEADER = ["Question", "Choice 1", "Choice 2", "Answer"]
ROWS = [["Which is a metal?", "iron", "wood", "A"], ["Which is a metal?", "tin", "oak", "A"]]


def table(*rows):
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()


def test_ids_are_made_from_the_text_alone():
    bank = read(table(HEADER, *ROWS))
    # printf 'Which is a metal?\0iron\0wood' | sha256sum
    assert bank.items["qdfe85c887a"].options == ("iron", "wood")
    assert "testform ids" in bank.warnings[0].text
    more = [["Title"], HEADER, ROWS[1], ["Explain rust."], [*ROWS[0][:3], "B"], ["Say why, too."]]
    assert set(bank.items) < set((grown := read(workbook(Items=more))).items)
    assert len(grown.items) == 4
    as_yaml = write("bank.yaml", "- {stem: Which is a metal?, options: [iron, wood], key: A}")
    assert (
        only_item(as_yaml).id
        == only_item(table(["id", *HEADER], ["", *ROWS[0]])).id
        == "qdfe85c887a"
    )


def test_rows_with_the_same_text_get_ids_whatever_their_order():
    twins = [ROWS[0], [*ROWS[0][:3], "B"]]
    assert content(read(table(HEADER, *twins))) == content(read(table(HEADER, *twins[::-1])))
    assert len(read(table(HEADER, *twins), table(HEADER, *twins)).items) == 4


def test_a_row_with_no_question_is_named_and_skipped():
    bank = read(table(["No", *HEADER], [1, *ROWS[0]], [2], [3, *ROWS[1]], [6, "Total"]))
    assert (
        len(bank.items) == 2
        and "no question are not read: bank.csv, row 3" in bank.warnings[0].text
    )


def test_made_ids_can_be_kept():
    rows = [[*HEADER, "b"], ["-Half?", 0.5, 2, "A", 0.126]]
    file = workbook(formats={"B2": "0%", "E2": "0.0"}, Items=rows)
    kept = read(format_csv(read_rows_with_ids(file)))
    assert (content(kept), kept.warnings) == (content(read(file)), ())


def test_a_sheet_with_ids_is_chosen_before_one_without():
    assert only_item(workbook(Drafts=[HEADER, *ROWS], Items=[["id"], ["Q1"]])).id == "Q1"


@pytest.mark.parametrize(
    "cell",
    [
        '["iron", "it\'s, wood"]',
        "['iron', \"it's, wood\"]",
        "['iron'\n \"it's, wood\"]",
        'c("iron", "it\'s, wood")',
        "{'text': array(['iron', \"it's, wood\"], dtype=object), 'label': array(['A', 'B'])}",
        '[{"label": "B", "text": "it\'s, wood"}, {"label": "A", "text": "iron"}]',
        "A) iron; B) it's, wood",
        "iron | it's, wood",
    ],
)
def test_a_column_of_choices(cell):
    bank = read(table(["id", "question", "choices", "answer"], ["Q", "Which?", cell, "A"]))
    assert (bank.items["Q"].options, bank.warnings) == (("iron", "it's, wood"), ())


def test_keys_that_count_from_zero():
    rows = [["id", "question", "choices", "answer"], ["Q", "?", "['1', '5']", 1]]
    assert "is a number" in problem(table(*rows))
    bank = read(table(*rows, ["R", "?", "['x', 'y']", 0]))
    assert column(bank, "key") == ["B", "A"]
    assert "keys: from-0" in bank.warnings[0].text


@pytest.mark.parametrize(
    ("name", "cell"), [("choices", "iron, wood"), ("choices", "P(A|B)"), ("opts", "['x', 'y']")]
)
def test_options_that_are_not_read_are_named(name, cell):
    assert f'column "{name}"' in warning(table(["id", "stem", name, "key"], ["Q", "?", cell, "A"]))


@pytest.mark.parametrize(("name", "cell"), [("choices", "4"), ("alternatives", "color|colour")])
def test_columns_that_only_sound_like_options(name, cell):
    bank = read(table(["id", "stem", name, "key"], ["Q", "?", cell, "color"]))
    assert (bank.items["Q"].options, bank.warnings) == ((), ())


def test_a_list_can_be_named_as_the_options():
    file = write("bank.yaml", "- {id: Q, stem: x, opciones: ['a, b', c], key: B}")
    assert only_item(file, columns={"opciones": "options"}).options == ("a, b", "c")


@pytest.mark.parametrize(
    ("options", "key", "letters"),
    [
        (["iron", "wood"], "wood", "B"),
        (["True", "False"], "FALSE", "B"),
        (["36", "42"], "42", "B"),
        (["bus", "car", "cab"], "cab", "C"),
        (["iron", "wood", "tin"], "tin; iron", "AC"),
        (["iron", "wood"], "B. wood", "B"),
        (["B", "A"], "A", "A"),
    ],
)
def test_a_key_that_is_plainly_an_option(options, key, letters):
    row = {"id": "Q", "stem": "?", "options": options, "key": key}
    assert only_item(write("bank.json", json.dumps([row]))).key == letters


def test_keys_that_are_texts_settle_those_that_could_be_letters():
    start = "id,stem,option_a,option_b,option_c,key\nQ1,?,C,Go,Java,C\nQ2,?,2,1,3,1\n"
    assert column(read(start + "Q3,?,iron,wood,oak,oak\n"), "key") == ["A", "B", "C"]
    assert "no such option" in problem("id,stem,option_a,option_b,key\nQ,?,iron,wood,A. wood\n")


def test_a_key_that_could_be_either_among_mixed_keys_is_refused():
    rows = "Q1,?,C,Go,Java,C\nQ2,?,x,y,z,B\nQ3,?,iron,wood,oak,oak\n"
    assert "item Q1: " in problem("id,stem,option_a,option_b,option_c,key\n" + rows)


@pytest.mark.parametrize("name", ["bank.jsonl", "bank.ndjson", "bank.json"])
def test_json_lines(name):
    lines = [
        json.dumps({"id": id_, "question": "?", "options": [3, 4], "key": "B"}) for id_ in "QR"
    ]
    bank = read(write(name, "\ufeff" + "\r\n\r\n".join(lines)))
    assert content(bank) == content(read("id,stem,option_a,option_b,key\nQ,?,3,4,B\nR,?,3,4,B"))
    assert str(bank.items["R"].source) == f"{name}, line 3"
    assert "line 3: not valid JSON" in problem(write(name, "\n".join([*lines, "{"])))


def archive(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as files:
        files.writestr(member, "<x/>")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "held", "kind", "way"),
    [
        ("exam.docx", archive("word/document.xml"), "Word document", "spreadsheet"),
        ("exam.zip", archive("imsmanifest.xml"), "QTI package", "import qti"),
        ("exam.pdf", b"%PDF-1.7\n\0", "PDF", "spreadsheet"),
        ("one.Rmd", "Question\n========\nWhy, then?\n\nextype: num\n", "Rmd", "exams2moodle"),
        ("quiz.xml", '<?xml version="1.0"?>\n<quiz>', "Moodle XML", "import moodle"),
        ("quiz.txt", "Which?\nA. x\nB. y\nANSWER: A\n", "Aiken", "import aiken"),
        ("quiz.txt", "Which? {=x ~y}\n", "GIFT", "import gift"),
        ("bank.txt", '{"id": "Q", "stem": "x"}\n', "JSON", ".jsonl"),
        ("bank.xls", "<html><table>", "HTML", "XLSX"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_other_formats_are_named_with_a_way_forward(name, held, kind, way):
    message = problem(write(name, held))
    assert message.startswith(f"{name}: this is ") and kind in message and way in message


def test_preferred_files_win_where_they_have_a_value():
    items = write("items.csv", "id,p_value\nQ2,0.2\nQ1,0.1\nQ3,0.3\n")
    old = write("old/stats.csv", "id,p_value\nQ1,0.4\nQ2,0.5\n")
    new = write("new/stats.csv", "id,p_value\nQ1,0.6\nQ3,\n")
    bank = read(items, old, new, prefer=["../new/stats.csv", "old/*.csv"])
    assert column(bank, "p_value") == [0.6, 0.5, 0.3]
    assert column(bank.with_bank_order(), "bank_order") == [2, 1, 3]
    assert "the files disagree" in problem(items, old, new, prefer="stats.csv")
    assert 'names "stat.csv", which is not among' in problem(items, prefer=["stat.csv"])


def test_a_sheet_can_be_preferred():
    workbook(One=[["id", "x"], ["Q", 1]], Two=[["id", "x"], ["Q", 2]])
    sheets = Path("bank.xlsx#One"), Path("bank.xlsx#Two")
    assert only_item(*sheets, prefer=["bank.xlsx#two"]).cells["x"] == 2


def test_bank_order_follows_the_files_as_listed():
    bank = read("id,stimulus\nQ9,\nQ10,P\n", "id,stimulus\nQ1,P\nQ9,\n")
    assert "bank_order" not in bank.columns()
    assert column(bank.with_bank_order(), "bank_order") == [3, 2, 1]
    assert bank.with_bank_order().rows("stimulus")["P"]["bank_order"] == 2
    assert column(read("id,bank_order\nQ,7\n").with_bank_order(), "bank_order") == [7]
