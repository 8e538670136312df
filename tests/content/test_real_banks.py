import re

import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.content.nodes import Math, Text
from sphinx_testform.content.parsing import item_content
from sphinx_testform.content.walk import descendants
from sphinx_testform.screen.output import unshowable


@pytest.mark.parametrize(
    ("case", "markup"),
    [("enem", "markdown"), ("competition", "markdown"), ("naep", "text"), ("passages", "text")],
)
def test_real_items_can_be_shown(shared, case, markup):
    folder = shared / "cases" / case
    bank = read_bank([folder / "bank.csv"], list(folder.glob("stimuli.csv")), markup=markup)
    assert len(unshowable(bank, bank.items)) <= len(bank.items) / 100


def test_stray_latex_is_rendered_or_refused(shared):
    bank = read_bank([shared / "cases/competition/rough.csv"], [], markup="markdown")
    shown = bank.items.keys() - unshowable(bank, bank.items).keys()
    assert len(shown) > len(bank.items) / 2
    for id_ in shown:
        content = item_content(bank, bank.items[id_])
        for node in descendants(sum(content.options, content.stem)):
            assert not (isinstance(node, Text) and re.search(r"[\\~{}]|\$\$", node.text))
            assert not (isinstance(node, Math) and "textbackslash" in node.tex)
