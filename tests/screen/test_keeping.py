"""Answers are neither lost nor given to the wrong form or candidate."""

import pytest
from playwright.sync_api import expect

from tests.screen.driving import choose, downloaded_rows, expect_heading, press, start, submit
from tests.screen.editions import ROWS

SAVED = "There are saved answers"


def test_a_reload_keeps_answers_flags_and_place(page, publish):
    start(page, publish())
    press(page, "Next")
    choose(page, "C")
    press(page, "Flag")
    page.reload()
    expect_heading(page, "Question 2 of 5")
    expect(page.get_by_role("checkbox", name="C 11")).to_be_checked()
    expect(page.get_by_role("button", name="Flag")).to_have_attribute("aria-pressed", "true")


def test_the_next_candidate_is_told_and_starts_clean(page, publish):
    url = publish()
    start(page, url)
    choose(page, "B")
    later = page.context.new_page()
    page.close()
    later.goto(url)
    expect_heading(later, SAVED)
    expect(later.locator("#saved")).to_contain_text("Candidate 12")
    press(later, "Start a new test")
    press(later, "Delete them")
    expect(later.get_by_label("Name")).to_have_value("")
    press(later, "Start the test")
    expect_heading(later, "Question 1 of 5")
    expect(later.locator("input:checked:visible")).to_have_count(0)


def test_a_second_tab_takes_over_from_the_first(page, publish):
    url = publish()
    start(page, url)
    choose(page, "B")
    second = page.context.new_page()
    second.goto(url)
    press(second, "Continue this test")
    expect(second.locator("input[name=q1][value=B]")).to_be_checked()
    choose(second, "C")
    expect_heading(page, SAVED)


@pytest.mark.parametrize("change", [{"shuffles": {}}, {"rows": ROWS[::-1]}, {"rows": ROWS[:2]}])
def test_answers_are_not_applied_to_a_changed_form_but_can_be_handed_in(page, publish, change):
    start(page, publish())
    choose(page, "A")
    publish(**change)
    page.reload()
    expect_heading(page, SAVED)
    expect(page.get_by_role("button")).to_have_text(["Download answers", "Start a new test"])
    first = downloaded_rows(page)[0]
    assert (first["item"], first["bank_response"]) == ("sum", "C")


def test_an_attempt_saved_by_the_first_release_goes_on(page, publish):
    answer = {"letters": "ABCDEFGHIJ", "written": False, "response": "", "milliseconds": 0}
    answers = [answer | {"id": row["id"], "flagged": False} for row in ROWS]
    answers[0] |= {"letters": "CADB", "response": "A", "milliseconds": 1500}
    answers[3] |= {"written": True, "response": "Habit"}
    attempt = {
        "id": "9b1f03c47d2e6a58",
        "fingerprint": "8464e3d63cc9d945",
        "candidate": [["Name", "Candidate 12"]],
        "started": 1777885212000,
        **dict.fromkeys(["deadline", "finished", "endedBy"]),
        **{"position": 3, "sent": False, "downloaded": False, "answers": answers},
    }
    page.goto(publish())
    page.evaluate("attempt => localStorage.setItem(storageKey, JSON.stringify(attempt))", attempt)
    page.reload()
    press(page, "Continue this test")
    expect(page.get_by_role("textbox")).to_have_value("Habit")
    submit(page)
    first = downloaded_rows(page)[0]
    assert ",".join(first) == (
        "test,form,fingerprint,attempt,started,finished,ended_by,candidate: Name,"
        "position,item,response,bank_response,seconds,flagged"
    )
    assert list(first.values())[-6:] == ["1", "sum", "A", "C", "1.5", "false"]


def test_the_test_runs_without_storage(page, publish):
    page.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw Error() }})")
    start(page, publish())
    expect(page.get_by_role("alert")).to_contain_text("cannot save")
    choose(page, "D")
    submit(page)
    assert downloaded_rows(page)[0]["response"] == "D"


def test_damaged_storage_is_ignored(page, publish):
    page.goto(publish())
    for damage in ("{", "null", '{"answers": 3}'):
        page.evaluate("damage => localStorage.setItem(storageKey, damage)", damage)
        page.reload()
        assert page.evaluate("localStorage.getItem(storageKey)") == damage
        expect(page.get_by_role("button", name="Start the test")).to_be_visible()


@pytest.mark.parametrize("failure", [500, 302])
def test_a_failed_post_loses_nothing_and_is_tried_again(page, publish, server, failure):
    publish(screen={"post_to": "collect"})
    server.status = failure
    start(page, server.url)
    choose(page, "A")
    submit(page)
    expect(page.locator("#delivery")).to_contain_text("could not be sent")
    page.reload()
    expect(page.locator("#delivery")).to_contain_text("could not be sent")
    assert downloaded_rows(page)[0]["response"] == "A"
    server.status = 204
    press(page, "Try again")
    expect(page.locator("#delivery")).to_contain_text("have been received")
    page.reload()
    expect(page.locator("#delivery")).to_contain_text("have been received")
    assert server.posts == [server.posts[0]] * 3
    assert server.posts[0]["candidate"] == {"Name": "Candidate 12"}
    assert server.posts[0]["responses"][0]["bank_response"] == "C"


def test_answers_are_sent_when_the_network_returns(page, publish, server):
    publish(screen={"post_to": server.url + "collect"})
    start(page, server.url)
    page.context.set_offline(True)
    submit(page)
    expect(page.locator("#delivery")).to_contain_text("could not be sent")
    page.context.set_offline(False)
    expect(page.locator("#delivery")).to_contain_text("have been received")
    assert len(server.posts) == 1
