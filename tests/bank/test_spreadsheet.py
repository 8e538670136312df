import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from sphinx_testform.common.values import as_number
from sphinx_testform.tables.csv_writer import format_csv, remove_guard
from tests.bank.files import only_item


def test_numbers_stay_numbers_and_text_is_guarded():
    row = [-1.5, "-2", 3.0, 10, None, "=1+1", "-x", "@a", "plain"]
    assert format_csv([row]) == "-1.5,-2,3,10,,'=1+1,'-x,'@a,plain\r\n"


def test_excel_is_told_of_utf8_only_where_it_matters():
    assert format_csv([["é"]]) == "\ufeffé\r\n"


def test_apostrophes_that_a_writer_typed_are_kept():
    item = only_item("id,stem,option_a,option_b,option_c\nQ1,'Tis which?,'+','=' sign,'-x\n")
    assert (item.stem, item.options) == ("'Tis which?", ("'+'", "'=' sign", "-x"))


@given(st.text("'=+-@ \t\r\n\",1x", max_size=6))
def test_no_text_is_a_formula_and_all_text_comes_back(text):
    ((cell, _),) = csv.reader(io.StringIO(format_csv([[text, 0]]), newline=""))
    assert not cell.lstrip().startswith(tuple("=+-@")) or as_number(cell) is not None
    assert remove_guard(cell) == text
