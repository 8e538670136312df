"""Numbers, short answers, matching, gaps and parts, with labels, points and unscored items."""

import json
import re

import pytest
from playwright.sync_api import expect

from sphinx_testform import assemble
from sphinx_testform.extension.outline import make_outline
from sphinx_testform.scoring.command import score
from sphinx_testform.screen.output import compute_fingerprint, embed_preview
from tests.screen.driving import (
    check,
    csv_rows,
    downloaded_rows,
    press,
    start,
    submit,
    tab_to,
    written,
)
from tests.screen.editions import make_typed_edition

LABELS = ["ABCD", "FGHJ"]


def test_every_type_by_keyboard_on_a_phone_to_its_marks_and_its_file(page, publish, tmp_path):
    def enter(role, name, keys):
        tab_to(page, page.get_by_role(role, name=name))
        page.keyboard.type(keys)

    def go_on():
        check(page)
        press(page, "Next")

    page.set_viewport_size({"width": 320, "height": 640})
    fields = {"labels": LABELS, "booklet": {"points": True}, "screen": {"practice": True}}
    page.goto(publish(make_typed_edition, **fields))
    expect(page.locator("#start .facts")).to_contain_text("12 points")
    press(page, "Start the test")
    expect(page.locator(".points:visible")).to_have_text("2 points")
    enter("textbox", "Your answer, as a number", "7/2")
    go_on()
    enter("textbox", "Your answer", " Osmosis")
    press(page, "Next")
    enter("combobox", "(a) NO₃⁻", "B")
    enter("combobox", "(b) SO₄²⁻", "A")
    go_on()
    enter("textbox", "Gap (a)", "1e2")
    enter("combobox", "Gap (b)", "pol")
    enter("combobox", "Gap (c)", "F")
    page.reload()
    expect(page.get_by_role("textbox", name="Gap (a)")).to_have_value("1e2")
    go_on()
    enter("textbox", "(a) Your answer", "-1 mol")
    expect(page.locator(".number-note:visible")).to_contain_text("“-1 mol” is not a number")
    enter("radio", "A water", " ")
    enter("textbox", "(c) Your answer", "Up")
    press(page, "Clear choices")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    page.get_by_role("radio", name="A water").check()
    expect(page.locator("textarea:visible")).to_have_value("Up")
    page.locator("textarea:visible").fill("")
    go_on()
    enter("checkbox", "G 2", " ")
    press(page, "Next")
    expect(page.get_by_role("button", name="Question 4, Partly answered")).to_be_visible()
    press(page, "Back")
    submit(page)

    expect(page.locator("#score")).to_have_text("Points: 6.25 of 9")
    results = ["Correct", "Correct", *["Partly correct"] * 3, "Correct"]
    expect(page.locator("#result-tiles .tile")).to_contain_text(results)
    columns = ("position", "part", "response", "bank_response")
    rows = downloaded_rows(page, tmp_path / "answers.csv")
    assert [tuple(row[name] for name in columns) for row in rows] == [
        ("1", "", "7/2", ""),
        ("2", "", " Osmosis", ""),
        ("3", "1", "B", ""),
        ("3", "2", "A", ""),
        ("4", "1", "1e2", ""),
        ("4", "2", "G", "B"),
        ("4", "3", "F", "A"),
        ("4", "4", "", ""),
        ("5", "1", "'-1 mol", ""),
        ("5", "2", "A", "A"),
        ("5", "3", "", ""),
        ("6", "", "G", "B"),
    ]
    edition = make_typed_edition(tmp_path, **fields)
    score(edition, [tmp_path / "answers.csv"], tmp_path / "scores", print, pytest.fail)
    assert csv_rows(tmp_path / "scores/scores.csv")[0]["points"] == "6.25"
    press(page, "Question 3, Partly correct")
    expect(page.locator(".feedback:visible")).to_have_text(
        "Partly correct Points: 0.5 of 1 (a) Correct. Answer: B (b) Incorrect. Answer: C"
    )
    check(page)


def test_the_folder_is_the_same_whatever_the_keys_of_any_type(tmp_path):
    def other_keys(text):
        swapped = re.sub(r"key: ([AB])\}", lambda key: f"key: {'AB'[key[1] == 'A']}}}", text)
        return re.sub(r"key: (3\.5 ± 0\.01|osmosis|100|range|0\.99 to 1)", "key: 42", swapped)

    for delivery in ("computer", "paper"):
        one = make_typed_edition(tmp_path, delivery=delivery)
        other = make_typed_edition(tmp_path, other_keys, delivery=delivery)
        keys = [[part.key for part in e.bank.items["d-gaps"].parts] for e in (one, other)]
        assert keys == [["100", "B", "A", "range"], ["42", "A", "B", "42"]]
        files = written(one, tmp_path / "a")
        assert files == written(other, tmp_path / "b")
        # The bank's order of a match's options is that of its rows.
        assert b"sulfate" in files["index.html"]
        assert b"CAB" not in files["index.html"]


def test_the_folder_is_the_same_whichever_items_are_unscored_and_whatever_their_ids(tmp_path):
    def renamed(text):
        return text.replace("a-number", "a-field-test")

    for fields in ({}, {"screen": {"practice": True}}, {"delivery": "paper"}):
        fields |= {"booklet": {"points": True}}
        one = make_typed_edition(tmp_path, unscored='id == "e-parts"', **fields)
        other = make_typed_edition(tmp_path, renamed, unscored='id == "a-field-test"', **fields)
        assert [not each.scored for each in other.questions(other.form("A"))].index(True) == 0
        files = written(one, tmp_path / "a")
        assert b"12 points" in files["index.html"]
        assert files == written(other, tmp_path / "b")


def test_the_fingerprint_follows_parts_and_labels_and_is_the_pages(tmp_path):
    editions = [
        make_typed_edition(tmp_path),
        make_typed_edition(tmp_path, labels=LABELS),
        make_typed_edition(tmp_path, lambda text: text.replace("ozone", "air")),
        make_typed_edition(tmp_path, lambda text: text.replace("heat curve", "flame")),
    ]
    prints = [compute_fingerprint(each, each.form("A")) for each in editions]
    assert len(set(prints)) == 4
    assert json.dumps(prints[0]).encode() in written(editions[0], tmp_path / "a")["index.html"]


def test_parts_are_posted_and_a_part_left_out_is_asked_about(page, publish, server):
    publish(make_typed_edition, screen={"post_to": "collect", "back": False})
    start(page, server.url)
    for _ in range(2):
        page.get_by_role("textbox").fill("1")
        press(page, "Next")
    page.get_by_role("combobox").first.select_option("C. sulfate")
    press(page, "Next")
    expect(page.get_by_role("dialog")).to_contain_text("not answered all of this question")
    for _ in range(3):
        press(page, "Leave it blank")
        press(page, "Next")
    press(page, "Leave it blank")
    press(page, "Submit the test")
    page.locator("#confirm-yes").click()
    expect(page.locator("#delivery")).to_contain_text("have been received")
    rows = [(r["position"], r["part"], r["response"]) for r in server.posts[0]["responses"]]
    assert rows[:4] == [(1, None, "1"), (2, None, "1"), (3, 1, "C"), (3, 2, "")]


def test_the_preview_shows_each_type_with_its_labels_and_points(page, tmp_path):
    fields = {"delivery": "paper", "labels": LABELS, "booklet": {"points": True}, "language": "es"}
    edition = make_typed_edition(tmp_path, **fields)
    page.set_content(embed_preview(edition, edition.form("A"), ""))
    number, _, match, gaps, parts, multiple = page.locator(".tf-question").all()
    expect(number).to_contain_text("[2 puntos]")
    expect(number.locator(".tf-answer")).to_have_text("Respuesta:")
    expect(match.locator(".tf-option")).to_have_text(["A acetate", "B nitrate", "C sulfate"])
    expect(gaps.locator(".tf-part > b")).to_have_text(["(b)", "(c)"])
    expect(gaps.locator(".tf-option > b")).to_have_text(["F", "G"] * 2)
    expect(parts.locator(".tf-space-grid")).to_have_count(1)
    expect(multiple.locator(".tf-hint")).to_have_count(1)


def test_builders_of_plain_text_get_the_parts_and_labels_too(tmp_path):
    edition = make_typed_edition(tmp_path, labels=["1234"])
    match = make_outline(edition, edition.form("A"))[3]
    assert [line.astext() for line in match][1:] == [
        *("(1) acetate", "(2) nitrate", "(3) sulfate"),
        *("3(a) NO₃⁻", "3(b) SO₄²⁻"),
    ]


def test_gaps_with_the_same_options_share_one_list(tmp_path):
    def shared(text):
        return re.sub(r"\[not polar, polar\](.*\n.*)(\['.*'\])", r"\2\1\2", text)

    page = written(make_typed_edition(tmp_path, shared), tmp_path / "a")["index.html"].decode()
    assert re.findall(r'aria-label="Options for ([^"]*)', page) == ["(b), (c)"]


def test_a_grid_that_a_computer_form_cannot_give_is_named(tmp_path):
    edition = make_typed_edition(tmp_path)
    with pytest.warns(UserWarning, match="item e-parts: it has a grid to draw on"):
        assemble(edition.bank, edition.spec)
