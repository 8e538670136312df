"""What a candidate does, and checks that several tests share."""

import csv
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sphinx_testform.screen.output import write_form


def written(edition, folder):
    write_form(edition, edition.form("A"), folder)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start(page, url, name="Candidate 12"):
    page.goto(url)
    page.get_by_label("Name").fill(name)
    press(page, "Start the test")


def choose(page, letter):
    page.locator(f".question:visible input[value={letter}]").check()


def submit(page):
    press(page, "Review")
    press(page, "Submit the test")
    page.get_by_role("dialog").get_by_role("button", name="Submit the test").click()
    expect_heading(page, "You have finished")


def expect_heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible()


def downloaded_rows(page, copy=None):
    with page.expect_download() as waiting:
        press(page, "Download answers")
    if copy:
        waiting.value.save_as(copy)
    return csv_rows(Path(waiting.value.path()))


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def tab_to(page, control):
    for _ in range(30):
        if control.evaluate("control => control === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError("Tab never reaches it")


def check(page):
    """The screen passes axe, and nothing runs off its side."""
    assert violations(page) == []
    assert overflowing(page, "html, #screens, .questions, .passage") == []


def violations(page, within=None):
    """Axe is loaded once for a page, and sends back little: both take longer than its checks."""
    if page.evaluate("!window.axe"):
        page.evaluate(Axe().axe_script)
    passes, found = page.evaluate(
        """within => axe.run(within ?? document, {resultTypes: ["violations"]}).then(results => [
          results.passes.length,
          results.violations.map(({ id, nodes }) => [id, nodes.map(node => node.html)]),
        ])""",
        within,
    )
    assert passes, "axe found nothing to check"
    return found


def overflowing(page, selector):
    """The visible elements whose content is wider than they are."""
    assert page.locator(selector).count()
    return page.locator(selector).evaluate_all(
        "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).map(e => e.className)"
    )
