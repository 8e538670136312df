from playwright.sync_api import expect

from tests.screen.driving import choose, downloaded_rows, expect_heading, press, start, submit
from tests.screen.editions import ROWS


def test_a_whole_test_from_a_folder_with_no_network(page, publish):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    start(page, publish())
    expect(page.locator(".question:visible")).to_have_count(1)
    choose(page, "A")
    press(page, "Flag")
    press(page, "Next")
    choose(page, "C")
    choose(page, "A")
    press(page, "Next")
    choose(page, "B")
    press(page, "Clear answer")
    press(page, "Next")
    page.get_by_role("textbox", name="Your answer").fill('She says "so",\nthen stops é')
    expect(page.locator("#progress")).to_have_text("3 of 5 answered")
    submit(page)
    rows = downloaded_rows(page)
    columns = ("position", "item", "response", "bank_response", "flagged")
    assert [tuple(row[name] for name in columns) for row in rows] == [
        ("1", "sum", "A", "C", "true"),
        ("2", "primes", "AC", "AC", "false"),
        ("3", "gulls", "", "", "false"),
        ("4", "why", 'She says "so",\nthen stops é', "", "false"),
        ("5", "shape", "", "", "false"),
    ]
    assert {(row["test"], row["form"], row["candidate: Name"]) for row in rows} == {
        ("autumn", "A", "Candidate 12")
    }
    assert all(url.startswith(("file:", "blob:")) for url in requests)
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    assert any(url.endswith("maths.ttf") for url in requests)


def test_the_passage_stands_beside_its_items_and_keeps_its_place(page, publish):
    start(page, publish())
    press(page, "Review")
    press(page, "Question 3, Not answered")
    passage = page.locator(".passage")
    box = passage.bounding_box()
    assert box["x"] + box["width"] <= page.locator(".question:visible").bounding_box()["x"]
    passage.evaluate("pane => pane.scrollTop = 200")
    press(page, "Next")
    assert passage.evaluate("pane => pane.scrollTop") == 200


def test_with_back_off_a_question_cannot_be_reached_again(page, publish):
    start(page, publish(rows=ROWS[:2], screen={"back": False}))
    press(page, "Next")
    press(page, "Cancel")
    expect_heading(page, "Question 1 of 2")
    press(page, "Next")
    press(page, "Leave it blank")
    expect_heading(page, "Question 2 of 2")
    page.reload()
    choose(page, "A")
    expect(page.get_by_role("button")).to_have_text(["Clear answer", "Next"])
    press(page, "Next")
    expect(page.get_by_role("button")).to_have_text(["Submit the test"])


def test_the_timer_survives_a_reload_and_ends_the_test(page, publish):
    page.clock.install()
    start(page, publish(screen={"minutes": 10}))
    choose(page, "B")
    page.clock.fast_forward("06:00")
    press(page, "Next")
    page.reload()
    expect(page.get_by_role("timer")).to_contain_text("03:")
    expect(page.locator("#announcement")).to_have_text("Time left: 4 min")
    page.clock.fast_forward("04:00")
    expect_heading(page, "Time is up")
    first = downloaded_rows(page)[0]
    assert (first["response"], first["ended_by"]) == ("B", "time")
    assert 360 <= float(first["seconds"]) < 420


def test_listed_candidate_fields_must_be_filled(page, publish):
    start(page, publish(screen={"candidate_fields": ["Name", "School"]}))
    expect(page.get_by_label("School")).to_be_focused()
    expect(page.locator(".question:visible")).to_have_count(0)


def test_no_cell_becomes_a_formula(page, publish):
    start(page, publish(rows=[{"id": "+x", "stem": "Why?"}]), name="@a")
    page.get_by_role("textbox").fill("=1+1")
    submit(page)
    (row,) = downloaded_rows(page)
    assert (row["item"], row["response"], row["candidate: Name"]) == ("'+x", "'=1+1", "'@a")
    assert page.evaluate("['-5', 'a;=1'].map(csvCell)") == ["-5", '"a;\'=1"']


def test_practice_scores_by_the_printed_key_and_explains(page, publish):
    start(page, publish(screen={"practice": True}))
    expect(page.get_by_text("A half is two quarters.")).to_be_attached()
    expect(page.get_by_text("A half is two quarters.")).to_be_hidden()
    choose(page, "A")
    press(page, "Next")
    choose(page, "A")
    submit(page)
    expect(page.locator("#score")).to_have_text("1 of 4 correct")
    press(page, "Question 1, Correct")
    expect(page.get_by_text("A half is two quarters.")).to_be_visible()
    press(page, "Next")
    expect(page.locator(".feedback:visible")).to_contain_text("Incorrect Answer: A, C")
    expect(page.get_by_role("checkbox").first).to_be_disabled()


def test_markup_in_a_title_or_word_is_text(page, publish):
    title = "</script><b>x</b> & {{ y }}"
    page.goto(publish(title=title, words={"start": title}))
    expect(page.locator("h1")).to_have_text(title)
    press(page, title)
    expect_heading(page, "Question 1 of 5")
