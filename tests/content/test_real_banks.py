import re

import pytest

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.content.nodes import Math, Text
from sphinx_testform.content.parsing import parse_item
from sphinx_testform.content.walk import walk_nodes
from sphinx_testform.screen.output import find_unshowable_items


@pytest.mark.parametrize(
    ("case", "markup"),
    [("enem", "markdown"), ("competition", "markdown"), ("naep", "text"), ("passages", "text")],
)
def test_real_items_can_be_shown(shared, case, markup):
    folder = shared / "cases" / case
    bank = read_bank([folder / "bank.csv"], list(folder.glob("stimuli.csv")), markup=markup)
    assert sum(item.has_text for item in bank.items.values()) > 200
    assert len(find_unshowable_items(bank, bank.items)) <= len(bank.items) / 100


@pytest.mark.parametrize(("latex_text", "most_left_out"), [(False, 15), (True, 5)])
def test_stray_latex_is_rendered_or_refused(shared, latex_text, most_left_out):
    file, settings = shared / "cases/competition/rough.csv", BankFormat(latex_text=latex_text)
    bank = read_bank([file], [], markup="markdown", bank_format=settings)
    shown = bank.items.keys() - find_unshowable_items(bank, bank.items).keys()
    assert len(shown) >= 60 - most_left_out
    texts = (text for id_ in shown for text in parse_item(bank, bank.items[id_]).texts)
    found = [node for text in texts for node in walk_nodes(text)]
    words = " ".join(node.text for node in found if isinstance(node, Text))
    maths = " ".join(node.tex for node in found if isinstance(node, Math))
    assert "Kangaroo" in words and r"\times" in maths
    assert not re.search(r"[\\~{}]|\$\$", words)
    assert "textbackslash" not in maths
