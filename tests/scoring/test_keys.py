"""The table from points to theta, in the key on paper and in HTML."""

from sphinx_testform.report.key import list_key_elements
from tests.builders import make_bank
from tests.paper.helpers import choice, page_texts, paper_spec, printed
from tests.scoring.scored import CHOICES, edition

SCALE = {"slope": 100, "intercept": 500}
# Four Rasch items with b = 0 have theta = ln(r / (4 - r)), and 0.3 and 3.7 stand in for the ends.
ROWS = [
    ["* 0", "−2.512", "248.8"],
    ["1", "−1.099", "390.1"],
    ["2", "0.000", "500.0"],
    ["3", "1.099", "609.9"],
    ["* 4", "2.512", "751.2"],
]


def test_in_html():
    test = edition(CHOICES.replace("key:", "b: 0, key:"), irt_scale=1, scale=SCALE)
    *_, table = list_key_elements(test, [test.form("A")])
    assert table.rows == ROWS


def test_on_paper(tmp_path):
    bank = make_bank([choice(id_, b=0) for id_ in "PQRS"])
    printed(bank, tmp_path, paper_spec(irt_scale=1, scale=SCALE))
    (page,) = page_texts(tmp_path / "test-A-key.pdf")
    assert "PointsThetaScale" + "".join(map("".join, ROWS)).replace(" ", "") in page.replace(
        " ", ""
    )
