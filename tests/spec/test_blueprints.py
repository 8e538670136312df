"""Blueprints as people write them: what is read, and what is said of a slip."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from sphinx_testform import api
from sphinx_testform.common.errors import InputError
from sphinx_testform.spec.reader import parse_spec
from tests.builders import make_bank

BANK = make_bank(
    {
        "id": f"i{n}",
        "area": ("algebra", "geometry")[n % 2],
        "dok": n % 3,
        "calc": ("no", "Yes")[n < 3],
    }
    for n in range(12)
)


def make_spec(folder, **rule):
    fields = {"delivery": "computer", "length": 4, "rules": [{"rule": "count", **rule}]}
    return parse_spec(fields, folder=folder)


def read_cells(folder, text):
    (folder / "plan.csv").write_text(text, encoding="utf-8")
    return list_cells(make_spec(folder, table="plan.csv"))


def list_cells(spec):
    return [(cell.label, cell.min, cell.max) for cell in spec.rules[0].cells]


def test_a_table_with_a_title_margins_notes_and_totals(tmp_path):
    text = (
        "Grade 5;;;;\nArea;DOK;Minimum;Max;# why\nalgebra;1;2;3;core\nalgebra;2;1;;\n"
        "algebra;Total;3;3;\ngeometry;;12,5 %;-;\n*;2;;2;\nnumber;1;;;\nAgreed in May;;;;\n"
    )
    assert read_cells(tmp_path, text) == [
        ("area = algebra, dok = 1", 2, 3),
        ("area = algebra, dok = 2", 1, None),
        ("area = algebra", 3, 3),
        ("area = geometry", "12.5%", None),
        ("dok = 2", None, 2),
    ]


@pytest.mark.parametrize("label", ["Total", "TOTAL:", ""])
def test_a_total_is_a_bound(tmp_path, label):
    rows = "area,min,max\nalgebra,20%,60%\ngeometry,30%,70%\n"
    assert read_cells(tmp_path, f"{rows}{label},50%,130%\n")[2:] == [("in all", "50%", None)]
    assert read_cells(tmp_path, rows + f"{label},90%,\n" * 2)[2:] == [("in all", "90%", None)]


@pytest.mark.parametrize("second_max", ["", "1"])
def test_a_subtotal_limits_items_that_its_rows_leave_free(tmp_path, second_max):
    rows = f"algebra,1,1,{1 if second_max else 2}\nalgebra,2,1,{second_max}\nalgebra,Total,,2\n"
    (tmp_path / "plan.csv").write_text(f"area,dok,min,max\n{rows}")
    rules = [
        {"rule": "count", "table": "plan.csv"},
        {"rule": "count", "where": 'area == "algebra"', "min": 4, "weight": 1},
    ]
    spec = parse_spec({"delivery": "computer", "length": 4, "rules": rules}, folder=tmp_path)
    ids = api.assemble(BANK, spec).item_ids
    assert sum(BANK.rows()[id_]["area"] == "algebra" for id_ in ids) == 2


def test_codes_that_are_equal_as_numbers_are_different_cells(tmp_path):
    (tmp_path / "plan.csv").write_text("standard,min,max\n3.1,1,1\n3.10,3,3\n")
    bank = make_bank({"id": f"i{n}", "standard": "3.10" if n else "3.1"} for n in range(4))
    assert len(api.assemble(bank, make_spec(tmp_path, table="plan.csv")).item_ids) == 4
    by_value = make_spec(tmp_path, each="standard", max={"3.1": 1, "3.10": 3})
    assert len(api.assemble(bank, by_value).item_ids) == 4


def test_a_star_between_rows_is_the_whole_form(tmp_path):
    assert read_cells(tmp_path, "area,min\na,1\n*,3\nb,1\n")[1] == ("in all", 3, None)


def test_a_header_may_have_a_full_width_percent_sign(tmp_path):
    assert read_cells(tmp_path, "area,max％\na,30\n") == [("area = a", None, "30%")]


def read_merged(folder, *references):
    """The cells of a workbook whose table has a title above it and an empty column before it."""
    workbook = Workbook()
    sheet = workbook.active
    for row in [("Plan",), ("area", "dok", "min", "max"), ("a", 1, 2, 4), ("a", 2, 1, 3)]:
        sheet.append((None, *row))
    for reference in references:
        sheet.merge_cells(reference)
    workbook.save(folder / "plan.xlsx")
    return list_cells(make_spec(folder, table="plan.xlsx"))


@pytest.mark.parametrize(
    ("reference", "place"),
    [("E3:E4", "3: max"), ("D3:D4", "3: min"), ("D4:E4", "4: min"), ("D3:E4", "3: min")],
)
def test_a_merged_bound_is_refused(tmp_path, reference, place):
    with pytest.raises(InputError, match=f"row {place} is a merged cell"):
        read_merged(tmp_path, reference)


def test_a_merged_title_or_value_is_read(tmp_path):
    assert read_merged(tmp_path, "B1:E1", "B3:B4") == [
        ("area = a, dok = 1", 2, 4),
        ("area = a, dok = 2", 1, 3),
    ]


def test_percent_cells_of_a_workbook_keep_their_digits(tmp_path):
    workbook = Workbook()
    sheet = workbook.create_sheet("Plan")
    for row in [("dok", "min", "max %"), (0, 1 / 3, 50), (1, 1, 1), (2, 25, 0.5)]:
        sheet.append(row)
    for name, number_format in {"B2": "0%", "C3": "0%", "B4": '0"%"', "C4": "0.0%"}.items():
        sheet[name].number_format = number_format
    sheet.append(("Total", "=SUM(B2:B4)"))
    workbook.save(tmp_path / "plan.xlsx")
    spec = make_spec(tmp_path, table="plan.xlsx#Plan")
    assert list_cells(spec) == [
        ("dok = 0", "33.33333333%", "50%"),
        ("dok = 1", 1, "100%"),
        ("dok = 2", "25%", "50%"),
    ]
    assert spec.table_files == [tmp_path / "plan.xlsx"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("area,dok,min\na,1,1\n,2,1\nb,1,1\n", "row 3: area is empty, which could mean"),
        ("dok,min\n1,1\n2,1\n1.0,2\n", "row 4: dok = 1.0 is in row 2 too"),
        ("area,min\na,0.2\n", 'row 2: min is "0.2". Write a whole number, or a percentage'),
        ("area,min %\na,0.5\n", 'row 2: min is "0.5". Write a whole number, or a percentage with'),
        ("area,max\na,120%\n", "row 2: max: expected a percentage from 0% to 100%"),
        ("area,min,max\na,3,2\n", "row 2: min 3 is above max 2"),
        ("area,1,2\na,3,2\n", "a blueprint has a row for each cell"),
        ("area,min,Minimum\na,3,2\n", 'two columns stand for "min"'),
        ("area,dok,min\na,1,2\nSubtotal,,7\nb,1,2\n", "row 3: this total names no value"),
        ("area,dok,min\na,1,2\nb,1,2\nSubtotal,,2\n", "row 4: this total names no value"),
        ("area,min\na,2\nTotal,7\nb,2\n", "row 3: this total names no value"),
        ("area,min\na,2\n,7\nb,2\n", "row 3: this total names no value"),
        ("area,min\n", "no row has a min or a max"),
    ],
)
def test_a_faulty_table_is_refused_by_row(tmp_path, text, message):
    with pytest.raises(InputError, match=r"plan\.csv") as refusal:
        read_cells(tmp_path, text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("rows", "row", "ending"),
    [
        ("a,,5\n,1,3\nb,,5\n,2,3\n", 3, " Do the same in row 5."),
        ("a,,5\nb,,5\n,2,3\n", 4, ""),
        ("a,,\n,1,3\n", 3, ""),
        ("a,1,1\na,2,1\n,3,1\n", 4, ""),
        ("a,1,1\na,2,1\n,Total,3\n", 4, ""),
    ],
)
def test_an_outline_is_refused_in_one_message(tmp_path, rows, row, ending):
    with pytest.raises(InputError) as refusal:
        read_cells(tmp_path, f"area,dok,min\n{rows}")
    (problem,) = refusal.value.problems
    assert f"row {row}: area is empty" in problem
    assert problem.endswith(f"Fill it in, with * for any.{ending}")


def test_a_blank_with_no_value_above_or_to_its_right_is_any_value(tmp_path):
    cells = read_cells(tmp_path, "area,dok,min\n,1,3\na,2,1\nb,,2\n")
    assert [label for label, _, _ in cells] == ["dok = 1", "area = a, dok = 2", "area = b"]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"table": "absent.csv"}, "absent.csv"),
        ({"table": "plan.csv", "min": 1}, "remove each, min and max"),
        ({"min": {"a": 1}}, "bounds by value need one column"),
        ({"each": ["area", "dok"], "min": {"a": 1}}, "for several, use a table"),
        ({"each": "area", "min": {"a": "x"}}, 'the bound for "a" must be a whole number'),
        ({"each": "area", "min": {"a": 3}, "max": 2}, "for area = a, min 3 is above max 2"),
        ({"each": "dok", "max": {"1": 1, "1.0": 5}}, 'max: "1" and "1.0" are the same value'),
        ({"each": "calc", "min": {"true": 1, "TRUE": 2}}, '"true" and "TRUE" are the same value'),
        ({"min": "30%", "max": "20%"}, "min 30% is above max 20%"),
        ({"min": "-5%"}, "min: expected a percentage from 0% to 100%"),
        ({"min": "many"}, 'min: expected a whole number, not "many"'),
        ({"each": "stimulus", "min": "5%"}, "takes whole numbers"),
        ({"each": ["stimulus", "dok"], "min": 1}, "cannot cross stimulus"),
        ({"each": [], "min": 1}, "each: expected a column"),
    ],
)
def test_a_faulty_rule_is_refused(tmp_path, rule, message):
    with pytest.raises(InputError) as refusal:
        make_spec(tmp_path, **rule)
    assert message in str(refusal.value)


def test_what_the_bank_lacks_is_named(tmp_path):
    (tmp_path / "plan.csv").write_text("area,max\nalgebra,3\ngeomtry,1\n")
    advice = 'no item in the bank has area "geomtry". Did you mean "geometry"'
    with pytest.warns(UserWarning, match=f"plan.csv, row 3: {advice}"):
        api.assemble(BANK, make_spec(tmp_path, table="plan.csv"))
    with pytest.warns(UserWarning, match=advice):
        api.assemble(BANK, make_spec(tmp_path, each="area", max={"geomtry": 1}))
    (tmp_path / "plan.csv").write_text("aera,max\nalgebra,3\n")
    with pytest.raises(InputError, match=r'It is a header in plan\.csv\. Did you mean "area"'):
        api.assemble(BANK, make_spec(tmp_path, table="plan.csv"))


def test_an_outline_with_its_groups_on_the_right_is_named(tmp_path):
    (tmp_path / "plan.csv").write_text("dok,area,min\n1,algebra,1\n2,,1\n")
    with pytest.warns(UserWarning, match="row 3: area is empty, which is read as any value"):
        api.assemble(BANK, make_spec(tmp_path, table="plan.csv"))


@pytest.mark.parametrize("rows", ["algebra,2,1\ngeometry,,1", "geometry,*,1", "Total,,4"])
def test_a_blank_that_is_no_outline_gets_no_warning(tmp_path, rows):
    (tmp_path / "plan.csv").write_text(f"area,dok,min\nalgebra,1,1\n{rows}\n")
    with warnings.catch_warnings(action="error"):
        assert len(api.assemble(BANK, make_spec(tmp_path, table="plan.csv")).item_ids) == 4


def test_a_value_called_total_is_not_taken_for_a_sum(tmp_path):
    (tmp_path / "plan.csv").write_text("area,min\npart,1\ntotal,1\n")
    bank = make_bank([{"id": "a", "area": "part"}, {"id": "b", "area": "total"}])
    with pytest.raises(InputError, match='"total" marks a row of totals'):
        api.assemble(bank, make_spec(tmp_path, table="plan.csv"))


@pytest.mark.parametrize(
    ("column", "bounds", "ids"),
    [
        ("calc", {True: 3, False: 1}, {"i0", "i1", "i2"}),
        ("dok", {2: 4}, {"i2", "i5", "i8", "i11"}),
        ("dok", {"2.0": "100%"}, {"i2", "i5", "i8", "i11"}),
    ],
)
def test_numbers_and_booleans_name_values(tmp_path, column, bounds, ids):
    with warnings.catch_warnings(action="error"):
        assembly = api.assemble(BANK, make_spec(tmp_path, each=column, min=bounds))
    assert ids <= set(assembly.item_ids)


CELLS = st.sampled_from(["", "*", "a", "1", "0", "Total", "20%", "1e999", "-1", "%", "2,5", "#"])


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.lists(CELLS, min_size=3, max_size=5), max_size=5))
def test_any_table_is_read_or_refused(tmp_path_factory, rows):
    text = "\n".join(["area;dok;min;max %", *map(";".join, rows)])
    try:
        assert read_cells(tmp_path_factory.getbasetemp(), text)
    except InputError as error:
        assert all("plan.csv" in problem for problem in error.problems)
