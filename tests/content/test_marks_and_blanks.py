from dataclasses import replace

import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.blanks import insert_blanks
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import (
    Blank,
    LineBreak,
    Mark,
    MarkReference,
    Paragraph,
    QuestionWords,
    Text,
)
from sphinx_testform.content.parsing import parse_item
from sphinx_testform.content.walk import plain_text, replace_nodes, walk_nodes
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Part
from tests.content.helpers import html, markdown, rst


def in_rst(typed):
    return rst(typed.replace("{", ":").replace("}", ":"))


@pytest.mark.parametrize("read", [markdown, in_rst])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("was {mark}`w` wary", (Text("was "), Mark("w"), Text("wary"))),
        ("{mark}`w` Wary", (Mark("w"), Text("Wary"))),
        ("the end {mark}`e`", (Text("the end"), Mark("e"))),
        ("line {line}`w`.", (Text("line "), MarkReference("line", "w"), Text("."))),
        ("{paragraph}`a b`", (MarkReference("paragraph", "a b"),)),
        ("{question}`a < b <E07>`!", (QuestionWords("E07", (Text("a < b"),)), Text("!"))),
    ],
)
def test_passage_roles(read, typed, expected):
    assert read(typed) == (Paragraph(expected),)


def test_a_mark_at_the_end_of_a_verse_goes_with_the_next_word():
    assert markdown("one{mark}`m`\\\ntwo")[0].children[1:] == (LineBreak(), Mark("m"), Text("two"))


@pytest.mark.parametrize("read", [markdown, in_rst])
@pytest.mark.parametrize(
    ("typed", "cause"),
    [("{question}`words`", "the id of an item"), ("{mark}`m`\n\nNext", "paragraph by itself")],
)
def test_faulty_roles_are_named(read, typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        read(typed)


def test_question_words_are_plain_until_they_have_a_number():
    def numbered(node):
        return [replace(node, number="7") if isinstance(node, QuestionWords) else node]

    blocks = markdown("- {question}`*these* words <E07>`\n- b")
    assert "<p><em>these</em> words</p>" in html(blocks)
    assert ">7</sup><u><em>these</em> words</u>" in html(replace_nodes(blocks, numbered))


def test_blanks_are_numbered_in_reading_order_through_tables_and_code():
    typed = "A ____ `f(___)`\n\n| a |\n|-|\n| _____ |\n\n```\ndef __init__(___):\n```"
    stem = insert_blanks(markdown(typed), [""] * 4)
    blanks = [(node.label, node.length) for node in walk_nodes(stem) if isinstance(node, Blank)]
    assert blanks == [("a", 4), ("b", 3), ("c", 5), ("d", 3)]
    assert plain_text(stem) == plain_text(markdown(typed))
    filled = to_html(stem, str, blank=lambda blank: f"[{blank.index}]")
    assert "<code>f(</code>[1]<code>)</code>" in filled
    assert "def __init__([3]):" in filled


def test_blanks_must_match_the_parts():
    with pytest.raises(Diagnostic, match=r"1 blank for 2 parts; .* outside any formula"):
        insert_blanks(markdown(r"____ and $x = \_\_\_$"), ["", ""])


def test_an_item_s_content_has_its_parts_and_a_fault_names_the_part():
    def content(option):
        parts = (Part(key="1", declared_type="number"), Part(options=("*a*", option), key="A"))
        item = Item(id="g", stem="____ or ____", parts=parts, declared_type="gaps")
        return parse_item(Bank({"g": item}, markup="markdown"), item)

    assert content("b").stem[0].children == (Blank(0, 4, "a"), Text(" or "), Blank(1, 4, "b"))
    assert list(map(plain_text, content("b").texts)) == ["____ or ____", "", "", "a", "b"]
    with pytest.raises(Diagnostic, match=r"^part 2, option B: "):
        content("$x^$")
