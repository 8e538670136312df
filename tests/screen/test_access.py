import pytest
from playwright.sync_api import expect

from tests.screen.driving import (
    check,
    choose,
    expect_heading,
    press,
    start,
    submit,
    tab_to,
)

WIDE = "+".join(map(str, range(40)))
WIDE_TABLE = "|column" * 12 + "\n" + "|-" * 12 + "\n" + "|1" * 12


@pytest.mark.parametrize("width", [1200, 320])
def test_every_screen_fits_and_passes_axe(page, publish, width):
    page.set_viewport_size({"width": width, "height": 640})
    url = publish(screen={"practice": True, "minutes": 30})
    page.goto(url)
    check(page)
    press(page, "Start the test")
    choose(page, "B")
    press(page, "Flag")
    for _ in range(5):
        check(page)
        press(page, "Next")
    check(page)
    press(page, "Submit the test")
    check(page)
    page.locator("#confirm-yes").click()
    check(page)
    press(page, "Question 1, Incorrect")
    check(page)
    other = page.context.new_page()
    other.goto(url)
    check(other)


def test_wide_content_on_a_phone(page, publish):
    page.set_viewport_size({"width": 320, "height": 640})
    stem = f"${WIDE}$\n\n$${WIDE}$$\n\n{WIDE_TABLE}\n\n# Title\n\n```\n{'x' * 90}\n```"
    start(page, publish(rows=[{"id": "wide", "stem": stem, "options": ["a" * 90, f"${WIDE}$"]}]))
    check(page)
    submit(page)
    check(page)


def test_by_keyboard_alone(page, publish):
    def activate(name):
        tab_to(page, page.get_by_role("button", name=name, exact=True).last)
        page.keyboard.press("Enter")

    page.goto(publish())
    page.keyboard.press("Tab")
    page.keyboard.type("Candidate 12\n")
    expect(page.get_by_role("heading", name="Question 1 of 5")).to_be_focused()
    activate("Flag")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    activate("Next")
    tab_to(page, page.get_by_role("checkbox", name="C 11"))
    page.keyboard.press("Space")
    activate("Review")
    expect(page.get_by_role("button", name="Question 1, Answered, Flagged")).to_be_visible()
    activate("Question 4, Not answered")
    tab_to(page, page.locator(".passage"))
    page.keyboard.press("Tab")
    tab_to(page, page.get_by_role("textbox"))
    page.keyboard.type("Habit")
    activate("Review")
    activate("Submit the test")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect_heading(page, "You have finished")
    expect(page.locator("#end-facts dd")).to_have_text(["3", "2"])
    with page.expect_download():
        activate("Download answers")
