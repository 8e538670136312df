"""Generated input gives a result or a clear error. Each test demands enough results to count."""

import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from sphinx_testform.content import nodes
from sphinx_testform.content.html import to_html
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.maths.mathml import to_mathml
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import plain_text
from sphinx_testform.items.conventions import TextConventions
from tests.content import fuzzing
from tests.content.helpers import accepted, html, signs

printable = st.text(
    st.characters(exclude_categories=["C", "Zl", "Zp"], exclude_characters="\ufffd")
)


def as_xml(markup):
    return etree.fromstring(f"<div>{markup}</div>")


def generated(generate, count):
    chance = random.Random(1)
    return [generate(chance) for _ in range(count)]


def with_macros(case):
    return standardize_tex(case[0], TextConventions(case[1]))


@pytest.mark.parametrize(
    ("generate", "read"),
    [
        (fuzzing.formula, standardize_tex),
        (fuzzing.equation, standardize_tex),
        (fuzzing.formula_with_macros, with_macros),
    ],
)
def test_any_formula_gives_mathml_and_tex_that_checks_again(generate, read):
    results = accepted(read, generated(generate, 1_200))
    assert 100 < len(results) < 1_100
    for tex in results.values():
        assert as_xml(to_mathml(tex, True, True)).findtext(".//{*}annotation") == tex
        assert signs(standardize_tex(tex)) == signs(tex)


@pytest.mark.parametrize(
    ("markup", "latex_text"),
    [("text", False), ("markdown", False), ("markdown", True), ("rst", False)],
)
def test_any_text_gives_safe_xhtml_or_a_content_error(markup, latex_text):
    def read(text):
        return html(parse(text, markup, Path(), None, TextConventions(latex_text=latex_text)))

    results = accepted(read, generated(fuzzing.markup_text, 600))
    assert len(results) > 100
    elements = list(as_xml("".join(results.values())).iter())
    assert {element.tag for element in elements}.isdisjoint(("script", "a", "style", "iframe"))
    assert not [name for element in elements for name in element.attrib if name.startswith("on")]


@pytest.mark.parametrize("markup", ["markdown", "rst"])
def test_no_letter_is_dropped(markup):
    def generate(chance):
        pieces = [*"\n*_`[]()<>|#-+=:!. ééé", "\n\n", "\n  ", "\n|-|\n", "\né. ", "\n(é) "]
        # The word after a code fence names a language, and is meant to vanish.
        return fuzzing.soup(chance, pieces, 20).replace("```", "")

    texts = [text for text in generated(generate, 700) if "é" in text]
    results = accepted(lambda text: plain_text(parse(text, markup, Path(), None)), texts)
    assert len(results) > 300
    assert [text for text, read in results.items() if read.count("é") != text.count("é")] == []


@given(printable)
def test_text_stays_text_everywhere_in_html(text):
    image = nodes.Image(Path(), text, "", 1, 1)
    inlines = (nodes.Text(text), nodes.Code(text), nodes.NoteMark(text), image)
    blocks = (nodes.Paragraph(inlines), nodes.CodeBlock(text), nodes.ItemList(((),), (text,)))
    root = as_xml(to_html(blocks, lambda image: text))
    assert "".join(root.itertext()) == text * 5 + " "
    assert root.find(".//img").get("alt") == root.find(".//img").get("src") == text
