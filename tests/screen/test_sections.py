"""Each section has its own directions, numbers and clock, and a STOP is for good."""

import re

import lxml.html
from playwright.sync_api import expect

from sphinx_testform.screen.output import embed_preview
from tests.screen.driving import (
    check,
    choose,
    downloaded_rows,
    expect_heading,
    press,
    start,
    written,
)
from tests.screen.editions import SECTIONS, make_sectioned_edition, make_sectioned_paper_edition


def agree(page, name):
    press(page, name)
    page.get_by_role("dialog").get_by_role("button", name=name).click()


def expect_buttons(page, names):
    expect(page.locator("footer button:visible:enabled")).to_have_text(names)


def test_a_stop_leaves_no_way_back_even_after_a_reload(page, publish):
    page.set_viewport_size({"width": 320, "height": 640})
    url = publish(make_sectioned_edition, screen={"practice": True})
    start(page, url)
    expect(page.get_by_role("heading", name="Numbers")).to_be_focused()
    expect(page.get_by_role("timer")).to_be_hidden()
    check(page)
    press(page, "Start this section")
    choose(page, "A")
    press(page, "Next")
    expect_heading(page, "Question 2 of 2")
    press(page, "Next")
    expect(page.locator("#review .tile")).to_have_text(["1 Answered", "2 Not answered"])
    agree(page, "End this section")

    expect(page.get_by_text("Read first.")).to_be_visible()
    page.reload()
    expect_buttons(page, [])
    press(page, "Start this section")
    expect_heading(page, "Question 1 of 3")
    choose(page, "B")
    other = page.context.new_page()
    other.set_viewport_size({"width": 320, "height": 640})
    other.goto(url)
    press(other, "Continue this test")
    expect_buttons(other, ["Review", "Next"])
    press(other, "Directions")
    press(other, "Back to the questions")
    press(other, "Review")
    expect(other.locator("#review h3")).to_have_text(["II", "III"])
    check(other)
    press(other, "III, Question 3, Not answered")
    press(other, "Start this section")
    press(other, "Back")
    expect_heading(other, "Question 2 of 3")
    press(other, "Review")
    agree(other, "Submit the test")

    expect(other.locator("#end h3")).to_have_text(
        ["Numbers 1 of 2 correct", "II 0 of 1 correct", "III 0 of 1 correct"]
    )
    columns = ("position", "section", "number", "response")
    assert [" ".join(row[name] for name in columns) for row in downloaded_rows(other)] == [
        *("1 I 1 A", "2 I 2 ", "3 II 1 B", "4 II 2 ", "5 III 3 "),
    ]
    press(other, "Numbers, Question 1, Correct")
    expect(other.get_by_text("A half is two quarters.")).to_be_visible()


def test_a_page_kept_for_the_back_button_does_not_undo_a_stop(page, publish):
    start(page, publish(make_sectioned_edition))
    press(page, "Start this section")
    early = page.evaluate("attempt")
    press(page, "Review")
    agree(page, "End this section")
    expect_heading(page, "II")
    page.evaluate(
        """early => {
          const later = localStorage.getItem(storageKey);
          run(early);
          dispatchEvent(new PageTransitionEvent("pagehide", { persisted: true }));
          localStorage.setItem(storageKey, later);
          document.dispatchEvent(new Event("visibilitychange"));
          dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
        }""",
        early,
    )
    expect(page.get_by_text("Read first.")).to_be_visible()


def test_each_section_has_its_own_clock(page, publish):
    timer, notice = page.get_by_role("timer"), page.locator("#notice")
    page.clock.install()
    start(page, publish(make_sectioned_edition))
    page.clock.fast_forward("30:00")
    press(page, "Start this section")
    page.clock.fast_forward("06:10")
    page.reload()
    expect(timer).to_contain_text("Left in section 03:")
    page.clock.fast_forward("59:00")
    expect(notice).to_have_text("Time is up for “Numbers”.")
    expect_buttons(page, [])

    press(page, "Start this section")
    page.clock.fast_forward("05:10")
    press(page, "Next")
    press(page, "Next")
    press(page, "Start this section")
    expect(timer).to_be_hidden()
    page.clock.fast_forward("45:00")
    press(page, "Back")
    expect(timer).to_contain_text("14:")
    # As when a computer wakes: the deadline has passed, and the page has not yet seen it.
    page.evaluate("""() => {
      attempt.sectionDeadline = Date.now() - 1;
      const box = document.querySelector(".question:not([hidden]) textarea");
      box.value = "Too late";
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }""")
    expect(notice).to_have_text("Time is up for “II”.")
    press(page, "Back to the questions")
    expect_buttons(page, ["Review", "Next"])
    press(page, "Review")
    expect(page.locator("#review button")).to_have_text(["3 Not answered"])
    agree(page, "Submit the test")
    assert [row["response"] for row in downloaded_rows(page)] == [""] * 5


def test_the_tests_own_clock_runs_over_all_sections(page, publish):
    page.clock.install()
    start(page, publish(make_sectioned_edition, screen={"minutes": 12, "back": False}))
    press(page, "Start this section")
    expect(page.get_by_role("timer")).to_contain_text("Left in section")
    page.clock.fast_forward("10:10")
    press(page, "Start this section")
    expect(page.get_by_role("timer")).to_contain_text("Time left 01:")
    page.clock.fast_forward("02:00")
    expect_heading(page, "Time is up")
    assert downloaded_rows(page)[0]["ended_by"] == "time"


def test_numbers_that_run_on_are_counted_up_to_the_next_stop(tmp_path):
    sections = [SECTIONS[0] | {"first_number": 91}, {"name": "II", "length": 2}, SECTIONS[2]]
    page = written(make_sectioned_edition(tmp_path, sections), tmp_path / "site")["index.html"]
    shown = re.findall(r"Question (\d+ of \d+)", page.decode())
    assert shown == ["91 of 92", "92 of 92", "93 of 95", "94 of 95", "95 of 95"]


def test_the_preview_has_headings_stops_and_each_sections_columns(tmp_path):
    edition = make_sectioned_paper_edition(tmp_path, booklet={"points": True})
    root = lxml.html.fromstring(embed_preview(edition, edition.form("A"), ""))

    def texts(name, within=root):
        return [" ".join(each.text_content().split()) for each in within.find_class(name)]

    assert texts("tf-section") == [
        "Numbers Questions 1 to 2 · Time: 10 min · 2 points",
        "II Questions 1 to 2 · Time: 20 min · 2 points Read first.",
        "III Question 3 · 1 point",
    ]
    pages = root.xpath("//*[@data-page]")
    assert [len(page.find_class("tf-column")) for page in pages] == [1, 1, 0, 2]
    assert [texts("tf-number", page) for page in pages] == [["1."], ["2."], [], ["1.", "2.", "3."]]
    assert [bool(texts("tf-stop", page)) for page in pages] == [False, True, True, True]
    assert ["Numbers" in head for head in texts("tf-head")] == [True, True, False, False]
