import re
from dataclasses import replace
from pathlib import Path

import lxml.html
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import expect

from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import plain_text
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.screen.output import embed_player, embed_preview, write_form
from sphinx_testform.screen.pieces import cut_text
from tests.builders import make_form, make_problem
from tests.screen.driving import overflowing, violations
from tests.screen.editions import PASSAGE, make_edition, make_paper_edition

THEME = """<style>
  div.body p, div.body h2, div.body td, div.body b { margin: 3em; color: red; font: 30px cursive }
  div.body table, div.body img { border: 9px solid; float: right }
</style>"""
LOOKS = """all => all.map(each => {
  const { color, font, margin, border, float } = getComputedStyle(each);
  return [color, font, margin, border, float];
})"""


def show(page, folder, html):
    (folder / "page.html").write_text(f"<!DOCTYPE html><meta charset=utf-8>{html}", "utf-8")
    page.goto((folder / "page.html").as_uri())
    page.evaluate("document.fonts.ready")


@pytest.fixture
def fragment(tmp_path):
    edition = make_paper_edition(tmp_path)
    write_form(edition, edition.form("A"), tmp_path / "site")
    return embed_preview(edition, edition.form("A"), "site")


@pytest.mark.parametrize("width", [660, 320])
def test_each_block_is_whole_on_its_planned_page(page, tmp_path, fragment, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((tmp_path / "site/index.html").as_uri())
    numbers = [
        column.locator(".tf-number").all_inner_texts()
        for column in page.locator(".tf-column").all()
    ]
    assert numbers == [["1.", "2."], [], [], ["3.", "4."], ["5."], []]
    passage = page.locator(".tf-passage .tf-text").all_inner_texts()
    assert len(passage) == 2
    assert " ".join(passage).split() == PASSAGE.split()
    expect(page.locator(".tf-space-lines")).to_have_css("height", f"{4 * 26}px")
    assert overflowing(page, "html, .tf-page, .tf-column") == []
    assert violations(page) == []


@pytest.mark.parametrize("columns", [1, 2])
def test_four_options_stand_in_even_rows_at_any_width(page, tmp_path, columns):
    options = {"a": list("1234"), "b": ["![](wrong-square.png)"] * 4}
    rows = [{"id": id_, "stem": "Which?", "options": o, "key": "A"} for id_, o in options.items()]
    edition = make_edition(tmp_path, rows, {}, delivery="paper", page={"columns": columns})
    write_form(edition, make_form("a b |"), tmp_path / "site")
    page.goto((tmp_path / "site/index.html").as_uri())
    across = """all => all.map(({ children }) =>
      [...children].filter(each => each.offsetTop == children[0].offsetTop).length)"""
    for width in (320, 420, 460, 600, 640, 900, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator(".tf-options").evaluate_all(across) in ([2, 2], [4, 2])


def test_a_theme_and_the_preview_leave_each_other_alone(page, tmp_path, fragment):
    def looks(html, selector):
        show(page, tmp_path, f'<div class="body" style="width:660px">{html}</div>')
        assert page.locator(selector).count() > 5
        return page.locator(selector).evaluate_all(LOOKS)

    inside = ".tf-preview :is(p, h2, td, b, table, img)"
    assert looks(THEME + fragment, inside) == looks(fragment, inside)
    own = "<div id=own><p>a <b>b</b><table><tr><td>c</table><math><mi>x</math></div>"
    assert looks(own + fragment * 2, "#own *") == looks(own, "#own *")


def test_images_and_the_font_come_from_the_folder(page, tmp_path, fragment):
    show(page, tmp_path, fragment)
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)") == [120] * 3
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]


def test_a_bank_with_no_text_shows_labels_and_blank_pages(tmp_path):
    rows, stimuli = [{"id": "m", "lines": 5, "stimulus": "s"}], [{"id": "s", "lines": 10}]
    problem = make_problem(rows, stimuli, length=1, page={"lines": 20}, booklet={"pad_to": 4})
    edition = replace(make_edition(tmp_path), problem=problem)
    html = embed_preview(edition, make_form("m |", stimuli={"s": (Spot(1),)}), "")
    assert "Item m has no text" in html
    assert "Stimulus s has no text" in html
    assert html.count("intentionally blank") == 2


def test_a_question_that_runs_on_is_cut_over_its_pages_and_loses_nothing(tmp_path):
    code = [f"step({number})" for number in range(60)]
    stem = "Trace this.\n\n```\n" + "\n".join(code) + "\n```"
    rows = [{"id": "long", "stem": stem, "answer_lines": 25}]
    edition = make_edition(tmp_path, rows, delivery="paper", booklet={"points": True})
    heights = Heights(40, {"long": 40}, continued={"long": (40, 30)})
    edition = replace(edition, problem=replace(edition.problem, heights=heights))
    form = Form("A", (Placement("long", Spot(1), continued=(Spot(2), Spot(3))),))
    shown = lxml.html.fromstring(embed_preview(edition, form, "")).find_class("tf-question")
    listings = [re.findall(r"step\(\d+\)", each.text_content()) for each in shown]
    assert (listings[0] + listings[1], listings[2]) == (code, [])
    assert 35 <= len(listings[0]) <= 42
    lines = [each.xpath("string(.//*[contains(@class, 'tf-space')]/@style)") for each in shown]
    assert lines == ["", "--tf-lines:10", "--tf-lines:15"]
    for name, counts in {
        "points": [1, 0, 0],
        "continues": [1, 1, 0],
        "continued": [0, 1, 1],
    }.items():
        assert [len(each.find_class(f"tf-{name}")) for each in shown] == counts


def test_the_computer_form_runs_in_its_frame(page, tmp_path):
    edition = make_edition(tmp_path)
    write_form(edition, edition.form("A"), tmp_path / "site")
    show(page, tmp_path, embed_player(edition, edition.form("A"), "site/"))
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Start the test").click()
    expect(frame.get_by_role("heading", name="Question 1 of 5")).to_be_focused()
    expect(page.get_by_role("link")).to_have_attribute("href", "site/index.html")


@settings(max_examples=40)
@given(
    st.lists(st.integers(1, 70), min_size=1, max_size=3),
    st.lists(st.integers(1, 50), min_size=1, max_size=6),
)
def test_pieces_hold_every_word_once_and_in_order(lengths, heights):
    text = "\n\n".join(" ".join(f"w{n} *e{n}*" for n in range(length)) for length in lengths)
    blocks = parse(text, "markdown", Path(), None)
    cut = cut_text(blocks, heights)
    assert len(cut) == len(heights)
    assert " ".join(map(plain_text, cut)).split() == plain_text(blocks).split()


def test_a_paragraph_that_is_cut_has_its_number_once():
    cut = cut_text((Paragraph((Text("word " * 200),), 3),), [10, 10])
    assert [paragraph.number for (paragraph,) in cut] == [3, 0]
