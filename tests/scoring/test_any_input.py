"""Any table is scored within its limits, or named."""

from hypothesis import strategies as st

from sphinx_testform.tables.csv_writer import format_csv
from tests.bank.test_item_types import EVERY_TYPE
from tests.fuzzing import both_outcomes
from tests.scoring.scored import edition, scored

HEADERS = st.sampled_from(
    ["1", "2", "3", "3a", "4", "4b", "5", "7", "W1a", "marks 6", "form", "9", ""]
)
CELLS = st.sampled_from(
    ["", "", "A", "b", "*", "1", "0,5", "A;B", "1;A", "[", "nan", "1e999", "=1"]
)
STRINGS = st.just("BBCB.A....") | st.text("AB.* [1]", min_size=4, max_size=11)


@both_outcomes(STRINGS, st.dictionaries(HEADERS, CELLS | st.text(max_size=3), max_size=3))
def test_any_row(responses, columns):
    test = edition(EVERY_TYPE, {"A": "C1 C2 M1:CAB G1 N1 S1 W1"})
    rows = [["candidate", "responses", *columns], ["x", responses, *columns.values()]]
    found = scored(test, format_csv(rows))
    assert bool(found.scores) != found.refused.startswith("in.csv")
    assert all(0 <= points <= 15 for points in found.column("points"))
    return bool(found.scores)
