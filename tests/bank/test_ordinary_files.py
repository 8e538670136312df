"""However a bank is saved, it reads as the clean file does."""

import json
import unicodedata

import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.items.item import Parameters
from tests.bank.files import column, content, only_item, problem, read, warning, workbook, write

HEADER = "id,category,p_value,a,b,key,stem,option_a,option_b,option_c\n"
ROWS = [
    '007,Número,0.536,1.25,-0.5,B,"Café: what is 3 ÷ 2, as José’s sum?",1/2,1.50,None\n',
    'Q2,Algebra,0.07,0.8,1.125,A,"One  \n""two""",NA,No,007\n',
    "Q3,Algebra,,,,,Explain.,,,\n",
]
CLEAN = HEADER + "".join(ROWS)
STEMS = ["Café: what is 3 ÷ 2, as José’s sum?", 'One  \n"two"', "Explain."]
GRID = [
    HEADER.strip().split(","),
    ["007", "Número", 0.536, 1.25, -0.5, "B", STEMS[0], "1/2", "1.50", "None"],
    ["Q2", "Algebra", 0.07, 0.8, 1.125, "A", STEMS[1], "NA", "No", "007"],
    ["Q3", "Algebra", None, None, None, None, STEMS[2], None, None, None],
]
YAML = """\
- id: 007
  category: Número
  p_value: 0.536
  irt: {a: 1.25, b: -0.50}
  key: b
  stem: 'Café: what is 3 ÷ 2, as José’s sum?'
  options: [1/2, 1.50, None]
- &algebra
  id: Q2
  category: Algebra
  P value: 7%
  a: .8
  b: 1.125
  answer: [A]
  question: |
    One\x20\x20
    "two"
  options: {A: NA, B: No, C: 007}
- {id: Q3, category: Algebra, stem: Explain., key: null, stimulus: ~, a: null}
"""


def delimited(delimiter, mark="."):
    def spelt(cell):
        if isinstance(cell, float):
            return str(cell).replace(".", mark)
        return '"' + cell.replace('"', '""') + '"' if cell else ""

    return "".join(delimiter.join(map(spelt, row)) + "\n" for row in GRID)


VARIANTS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": delimited(";", ","),
    "declared delimiter": "sep=;\n" + delimited(";"),
    "tabs": delimited("\t"),
    "title": "Item bank, spring\n\n" + CLEAN,
    "title that names the id": "Item,,,,,,,,,\n" + CLEAN,
    "empty rows": "\n" + HEADER + ",,,,,,,,,\n" + "\n".join(ROWS) + "\n\n",
    "empty columns": "".join("," + row[:-1] + ",,\n" for row in (HEADER, *ROWS)),
    "row numbers from R": "," + HEADER + "".join(f"{n},{row}" for n, row in enumerate(ROWS)),
    "repeated header": HEADER + HEADER.join(ROWS),
    "short row": CLEAN.replace("Explain.,,,", "Explain."),
    "totals": CLEAN + "Total,,0.606,2.05,0.625,,,,,\n",
    "row order": HEADER + "".join(reversed(ROWS)),
    "headers": " Item ID,CATEGORY,P.Value,A,B,Answer,Question,Choice 1,OptionB,Option (C)\n"
    + "".join(ROWS),
    "percent signs": CLEAN.replace("0.536", "53.6 %").replace("0.07", "7%"),
    "bare percent": CLEAN.replace("0.536", "53.6").replace("0.07", "7"),
    "loose keys": CLEAN.replace(",B,", ", b,").replace(",A,", ",(a) ,"),
    "NA": CLEAN.replace("Algebra,,,", "Algebra,NA,#N/A,NaN"),
    "typographic numbers": CLEAN.replace("-0.5", "−0.5").replace("0.536", "０．５３６"),
    "zero width": CLEAN.replace("Q2", "\ufeffQ\u200b2").replace("Algebra", "Al\u200dge\xadbra\xa0"),
    "combining": unicodedata.normalize("NFD", CLEAN),
}


def test_the_clean_file():
    bank = read(CLEAN)
    first, _, written = bank.items.values()
    assert [item.stem for item in bank.items.values()] == STEMS
    assert first.cells == dict(zip(GRID[0], GRID[1], strict=True))
    assert (first.options, first.key) == (("1/2", "1.50", "None"), "B")
    assert first.parameters == Parameters("2PL", 1.25, -0.5)
    assert str(written.source) == "bank.csv, row 4"
    assert (written.options, written.parameters, bank.warnings) == ((), None, ())


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_of_csv(name):
    bank = read(VARIANTS[name])
    assert (content(bank), bank.warnings) == (content(read(CLEAN)), ())


def test_other_formats():
    records = [dict(zip(GRID[0], row, strict=True)) for row in GRID[1:]]
    by_id = {record["id"]: {k: v for k, v in record.items() if k != "id"} for record in records}
    for file in (
        workbook(Items=[["Spring bank"], [], *([None, *row] for row in GRID)]),
        write("list.yaml", YAML),
        write("wide.yml", YAML.encode("utf-16")),
        write("list.json", json.dumps(records)),
        write("items.json", json.dumps({"title": "Spring", "items": records})),
        write("by_id.json", json.dumps(by_id)),
    ):
        bank = read(file)
        assert (content(bank), bank.warnings) == (content(read(CLEAN)), ()), file


@pytest.mark.parametrize(
    ("encoding", "stem"),
    [
        ("cp1250", "Która liczba jest większa? Wskaż właściwą odpowiedź."),
        ("cp1250", "Které číslo je větší než tři?"),
        ("cp1254", "Aşağıdaki sayılardan hangisi büyüktür?"),
        ("cp1251", "Какое из следующих чисел является наибольшим? Выберите один правильный ответ."),
    ],
)
def test_a_guessed_code_page_is_named_until_it_is_declared(encoding, stem):
    raw = f"id,stem\nQ1,{stem}\n".encode(encoding)
    assert only_item(raw).stem == stem
    assert encoding[2:] in warning(raw)
    declared = read(raw, "id,stem\nQ2,é\n", encoding=encoding)
    assert (column(declared, "stem"), declared.warnings) == ([stem, "é"], ())


def test_a_code_page_that_cannot_be_told_is_refused():
    assert "encoding cannot be told" in problem("id,stem\nQ1,钙稽肩鞭钙稽肩鞭\n".encode("gbk"))


def test_a_stray_byte_does_not_make_utf8_a_code_page():
    assert "line 3: a character here is not valid" in problem("id\nçé\n".encode() + b"\xe9\n")


@pytest.mark.parametrize("text", ["می\u200cخواهم", "👩\u200d🔬", "5\xa0kg", "x²", "    a\n    b"])
def test_cleaning_keeps_what_has_meaning(text):
    assert only_item(f'id,stem\nQ1,"{text}"\n').stem == text


def test_quotes_are_characters_in_tsv_that_does_not_quote():
    assert only_item('id\tstem\nQ1\t"Go," he said. Who?\n').stem == '"Go," he said. Who?'


def test_the_spec_maps_other_headers():
    columns = {"Nr": "id", "frage": "stem", "Schwierigkeit": "b"}
    item = only_item("Bank\nNr;Frage;Schwierigkeit\n1;Wie?;0,5\n", columns=columns)
    assert item.cells == {"id": "1", "stem": "Wie?", "b": 0.5}
    assert 'Did you mean "Frage"?' in problem("id,Frage\n1,Wie?\n", columns={"Frge": "stem"})


def test_a_synonym_beside_the_name_itself_is_an_attribute():
    item = only_item("Item,id,Question,stem\n1,Q1,3,Why?\n")
    assert item.cells == {"id": "Q1", "item": 1.0, "question": 3.0, "stem": "Why?"}


def test_a_last_item_about_the_mean_is_not_a_total():
    assert column(read("topic,id,b\nMedian,Q1,0\nMean,Q2,1\n"), "topic") == ["Median", "Mean"]


def test_an_empty_column_is_still_known():
    assert read("id,note\nQ1,\n").empty_columns == {"note"}


def test_every_shared_bank_loads(shared):
    files = sorted(shared.glob("cases/*/bank*.csv"))
    banks = {file: read_bank([file], list(file.parent.glob("stimuli.csv"))) for file in files}
    sizes = {file.parent.name: len(bank.items) for file, bank in banks.items()}
    assert sizes.items() >= {"naep": 257, "enem": 1674, "passages": 206, "reading": 303}.items()
    assert [file.parent.name for file, bank in banks.items() if bank.warnings] == ["enem"]


def test_a_table_whose_first_header_is_par1_is_not_taken_for_parquet():
    assert list(read(write("bank.tsv", "PAR1\tid\n0.5\tQ1\n")).items) == ["Q1"]
