from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from sphinx_testform.content import nodes
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import ContentError
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import plain_text
from tests.content.helpers import html

MARKS = [
    *"\n\n\n  *_`$\\{}[]()<>|~^#-+=:!&\"'.1a",
    *("\n\n", "$$", "**", "```", "<b>", "</b>", "<br>", r"\uline{", r"\frac", "[^1]", "[^1]: "),
    *("![", "](", "\n|-|-|\n", "1. ", "- ", "> ", "&#0;", "&#10;", "<script>", "\n   ", "::", "`_"),
    *(
        ".. ",
        ".. math:: ",
        ".. csv-table::\n\n   ",
        ".. list-table::\n\n   * - ",
        ":math:`",
        "[#]_",
    ),
    *(".. [#] ", ".. |a| replace:: ", "|a|", ".. figure:: ", "\n====\n", ".. _a: ", "a_", "a__"),
]
markup_soup = st.lists(st.sampled_from(MARKS) | st.characters(), max_size=25).map("".join)
printable = st.text(
    st.characters(exclude_categories=["C", "Zl", "Zp"], exclude_characters="\ufffd")
)


def as_xml(markup):
    return etree.fromstring(f"<div>{markup}</div>")


@pytest.mark.parametrize("markup", ["text", "markdown", "rst"])
@settings(max_examples=400)
@given(text=markup_soup)
def test_any_text_gives_safe_xhtml_or_a_content_error(markup, text):
    with suppress(ContentError):
        for element in as_xml(html(parse(text, markup, Path(), None))).iter():
            assert element.tag not in ("script", "a", "style", "iframe")
            assert not any(name.startswith("on") for name in element.attrib)


@pytest.mark.parametrize("markup", ["markdown", "rst"])
@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from([*"\n*_`[]()<>|#-+=:!. ", "\n\n", "\n  ", "\n|-|\n", "é"]), max_size=20
    )
)
def test_no_letter_is_dropped(markup, parts):
    # The word after a code fence names a language, and is meant to vanish.
    text = "".join(parts).replace("```", "")
    with suppress(ContentError):
        assert plain_text(parse(text, markup, Path(), None)).count("é") == text.count("é")


@given(printable)
def test_text_stays_text_everywhere_in_html(text):
    image = nodes.Image(Path(), text, "", 1, 1)
    inlines = (nodes.Text(text), nodes.Code(text), nodes.NoteMark(text), image)
    blocks = (nodes.Paragraph(inlines), nodes.CodeBlock(text), nodes.ItemList(((),), (text,)))
    root = as_xml(to_html(blocks, lambda image: text))
    assert "".join(root.itertext()) == text * 5 + " "
    assert root.find(".//img").get("alt") == root.find(".//img").get("src") == text
