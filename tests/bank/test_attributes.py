import pytest

from tests.bank.files import column, problem, read, warning


def attribute(cells, beside="", name="x", **options):
    rows = "".join(f'Q{number},"{cell}","{beside}"\n' for number, cell in enumerate(cells))
    return column(read(f"id,{name},b\n{rows}", **options), name)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "2.50", "NA", ""], [1.0, 2.5, None, None]),
        (["3", "3.0", "0.5", "0.50"], [3.0, 3.0, 0.5, 0.5]),
        (["007", "7", "NA"], ["007", "7", None]),
        (["1.1", "1.10"], ["1.1", "1.10"]),
        (["1E2", "3E1"], ["1E2", "3E1"]),
        (["1e-3", "50%"], [0.001, 0.5]),
        (["12345678901234567", "1"], ["12345678901234567", "1"]),
        (["NA", "Algebra", "None"], ["NA", "Algebra", "None"]),
        (["3,4", "5"], ["3,4", "5"]),
        (["0,5", "3,4"], [0.5, 3.4]),
        (["1,200.5", "1,300"], [1200.5, 1300.0]),
        (["0,5", "0,25", "soon", "NA"], ["0.5", "0.25", "soon", None]),
        (["Number\xa0sense"], ["Number sense"]),
        (["inf", "1"], ["inf", "1"]),
    ],
)
def test_a_column_is_numbers_only_if_nothing_is_lost(cells, values):
    assert attribute(cells) == values


def test_the_rest_of_the_file_or_the_spec_settles_the_decimal_mark():
    assert attribute(["1,234"], beside="0,5") == [1.234]
    assert attribute(["1,234"], beside="0.5") == [1234.0]
    assert attribute(["1,234"], decimal=",") == [1.234]
    assert attribute(["1,234"], decimal=".") == [1234.0]
    assert attribute(["1.234"], decimal=",") == [1234.0]
    assert attribute(["1.234"]) == [1.234]
    assert attribute(["1.234", "1.5"], decimal=",") == [1.234, 1.5]


@pytest.mark.parametrize("text", ['id,x\nQ1,"1,234"\n', "id;x;b\nQ1;1.234;0,5\n"])
def test_a_number_with_two_meanings_is_refused(text):
    message = problem(text)
    assert message.startswith("bank.csv, row 2: item Q1: x is") and "decimal:" in message


def test_a_column_has_one_type_in_all_files():
    assert column(read("id,grade\nQ1,1\n", "id,grade\nQ2,K\n"), "grade") == ["1", "K"]


def test_each_file_has_its_own_scale_of_p_values():
    bank = read("id,p_value\nQ1,0.4\n", "id,p_value\nQ2,40\nQ3,1\nQ4,99\n")
    assert column(bank, "p_value") == [0.4, 0.4, 0.01, 0.99]


def test_one_p_value_out_of_range_is_named_and_scales_nothing():
    text = "id,p_value\nQ1,0.4\nQ2,0.5\nQ3,45\n"
    assert column(read(text), "p_value") == [0.4, 0.5, 45]
    assert "Q3 (45; bank.csv, row 4)" in warning(text)
