"""Marks in a passage, and the references to them."""

import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.form_passages import prepare_passage
from sphinx_testform.content.html import to_html
from sphinx_testform.content.parsing import find_stray_question_ids, parse_item
from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.content.walk import plain_text
from tests.builders import make_bank

PASSAGE = """## A {mark}`title`title

One {mark}`wary`wary fox.

| a |
|-|
| b |

> Two {question}`big foxes <b>` ran.

- in a {mark}`listed`list

Three: the {mark}`answer`*real* cause of it."""


def bank_of(stem, passage=PASSAGE, numbered="lines", markup="markdown", **columns):
    rows = [{"id": "a", "stem": stem, "stimulus": "p", **columns}]
    rows.append({"id": "b", "stem": "Which?", "stimulus": "p"})
    return make_bank(rows, [{"id": "p", "text": passage, "numbered": numbered}], markup)


def stem_of(bank, id_="a"):
    return plain_text(parse_item(bank, bank.items[id_]).stem)


def test_paragraphs_count_running_text_and_a_list_goes_with_the_one_before():
    stem = "{paragraph}`wary` {paragraph}`listed` {paragraph}`answer`"
    bank = bank_of(stem, numbered="paragraphs")
    html = to_html(prepare_passage(bank, bank.stimuli["p"], {"a": 1}), str)
    assert stem_of(bank) == "1 2 3"
    assert all(number in html for number in ("1 </b>One", "2 </b>Two", "3 </b>Three"))
    assert html.count("tf-paragraph-number") == 3


def test_rst_has_the_same_roles():
    bank = bank_of("In :paragraph:`m`, :line:`m`", "One.\n\nTwo :mark:`m` words", markup="rst")
    assert stem_of(bank) == "In 2, [a]"


def test_a_line_is_tagged_where_nothing_lays_lines_out_and_no_tag_tells_the_answer():
    bank = bank_of("In line {line}`wary`", rationale="See line {line}`answer`.")
    html = to_html(prepare_passage(bank, bank.stimuli["p"], {"a": 4, "b": 9}), str)
    assert stem_of(bank) == "In line [b]"
    assert "<sup>[b]</sup>\u2060</span>wary" in html
    assert html.count("tf-place") == 1
    assert "answer" not in html
    assert ">9</sup><u>big foxes</u>" in html
    assert plain_text(prepare_rationale(bank, bank.items["a"])) == "See line [“real cause of…”]."


@pytest.mark.parametrize(
    ("bank", "cause"),
    [
        (bank_of("{line}`wery`"), 'mark "wery", which its passage does not have.*mean "wary"'),
        (bank_of("{line}`title`"), "where nothing is numbered"),
        (bank_of("{line}`wary`", numbered="paragraphs"), "give the stimulus numbered: lines"),
        (bank_of("{line}`wary`", stimulus=""), "has no stimulus"),
        (bank_of("{mark}`m`word"), "belongs in a stimulus"),
        (bank_of("Why?", "{mark}`m`one {mark}`m`two"), 'stimulus p: two marks are named "m"'),
        (bank_of("Why?", "See {line}`m`.\n\n{mark}`m`Two"), "before that mark"),
    ],
)
def test_a_reference_to_nothing_is_a_fault_of_its_item(bank, cause):
    with pytest.raises(Diagnostic, match=cause):
        stem_of(bank)


def test_after_a_slip_in_an_id_only_items_with_their_own_words_can_be_used():
    bank = bank_of("Why?", "{question}`One <aa>` and {question}`two <b>`")
    assert (stem_of(bank, "b"), find_stray_question_ids(bank, bank.stimuli["p"])) == (
        "Which?",
        ["aa"],
    )
    with pytest.raises(Diagnostic, match="underlines words for aa"):
        stem_of(bank)
