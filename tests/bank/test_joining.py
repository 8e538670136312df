from pathlib import Path

from tests.bank.files import column, content, only_item, problem, problems, read, warning, write

TEXT = "id,stem,option_a,option_b,key\nQ1,Which?,x,y,B\n"
SET = "id,stem,stimulus\nQ1,Why?,P1\nQ2,How?,N/A\n"
PASSAGE = "word " * 30


def test_files_are_stacked_and_joined_in_any_order():
    files = TEXT, "id,b,key\nQ1,0.50,b\nQ2,1,\n", "id,stem\nQ2,Why?\n"
    bank = read(*files)
    assert (column(bank, "b"), column(bank, "stem")) == ([0.5, 1], ["Which?", "Why?"])
    assert content(read(*reversed(files))) == content(bank)


def test_source_and_folder_are_those_of_the_text():
    item = only_item(write("stats/b.csv", "id,b\nQ1,0\n"), write("text/items.csv", TEXT))
    assert (item.folder, item.source.file) == (Path("text").resolve(), str(Path("text/items.csv")))


def test_a_file_given_twice_is_read_once():
    assert only_item(write("a.csv", TEXT), Path("a.csv").resolve()).key == "B"


def test_files_that_disagree():
    assert problem(TEXT, "id,key\nQ1,A\n").startswith(
        'bank1.csv, row 2: item Q1: the files disagree on key: "A" here, but "B" in bank.csv, row 2'
    )


def test_ids_that_a_spreadsheet_changed_are_named():
    assert "007 (bank.csv, row 2) and 7 (bank1.csv, row 2)" in warning("id\n007\n", "id,b\n7,1\n")


def test_all_problems_come_at_once():
    rows = "Q1,Which?,x,y,A\n\n,Which?,x,y,A\nQ2,Which?,x,y,E\nQ3,Which, then?,x,y,A\n"
    found = problems(TEXT + rows, Path("absent.csv"), "name\nQ1\n", "id,b\nQ1,hard\n")
    assert sorted(message.split(". ")[0] for message in found) == [
        "absent.csv: there is no such file",
        "bank.csv, row 3: item Q1: duplicate id, also in bank.csv, row 2",
        "bank.csv, row 5: there is no id",
        'bank.csv, row 6: item Q2: the key is "E", but there is no such option: '
        "they run from A to B",
        'bank.csv, row 7: the row that starts "Q3" has more cells than there are headers',
        'bank2.csv: there is no "id" column among "name"',
        'bank3.csv, row 2: item Q1: b is "hard", which is not a number',
    ]


def test_broken_tables():
    assert "row 3: a cell starts with a double quote" in problem('id,stem\nQ1,x\nQ2,"y\nQ3,z\n')
    assert "row 2: the row that starts" in problem("id,stem,x\nQ1,So, why?,\nQ2,a,\nQ3,b,\n")
    assert 'row 2: "y" is in a column with no header' in problem("id,,stem\nQ1,y,x\n")
    assert 'two columns stand for "key"' in problem("id,key,Key\nQ1,A,B\n")
    assert "the file is empty" in problem(",,\n")
    assert "the bank has no items" in problem("id,stem\n")


def test_without_stimuli_the_column_only_groups():
    bank = read(SET)
    assert (bank.sets, bank.stimuli["P1"].text) == ({"P1": ("Q1",)}, "")


def test_stimuli_in_each_shape():
    for file in (
        write("s.csv", "Passage ID,Passage\nP1,Once.\n"),
        write("list.yaml", "- {id: P1, text: Once.}"),
        write("named.yaml", "stimuli:\n  P1: {text: Once.}"),
        write("bare.json", '{"P1": "Once."}'),
    ):
        assert read(SET, stimuli=[file]).stimuli["P1"].cells == {"id": "P1", "text": "Once."}


def test_one_file_holds_items_and_stimuli():
    file = write(
        "a.yaml", "stimuli: [{id: P1, text: Once., words: 1}]\nitems: {Q1: {stimulus: P1}}"
    )
    assert read(file).rows()["Q1"]["stimulus.words"] == 1
    assert read(file, stimuli=[file]).stimuli["P1"].text == "Once."


def test_an_unknown_stimulus_is_refused():
    message = problem(SET, stimuli=[write("s.csv", "id,text\nP01,Once.\n")])
    assert 'item Q1: there is no stimulus "P1"' in message and 'Did you mean "P01"?' in message


def test_a_passage_that_would_not_be_printed_is_named():
    assert "would not be printed" in problem(f"id,stimulus\nQ1,{PASSAGE}\n")
    assert 'no "text"' in warning(SET, stimuli=[write("s.csv", f"id,story\nP1,{PASSAGE}\n")])
    assert "names one of the stimuli" in warning(TEXT, stimuli=[write("s.csv", "id,text\nP1,x\n")])
