"""Line numbers on screen."""

from dataclasses import replace

from playwright.sync_api import expect

from tests.screen.driving import check, start
from tests.screen.editions import make_edition

SENTENCE = "The quick brown fox jumps over the lazy dog and keeps on running. "
PASSAGE = f"## Title\n\n{SENTENCE * 3}\n\n{SENTENCE * 4}*so {{mark}}`m`wary* {SENTENCE}"
ROW = {"id": "a", "stem": "Line {line}`m`", "options": "xy", "key": "A", "stimulus": "keeper"}
# By height alone, which is not how the player counts.
LINE_OF_WORD = """() => {
  const [first, second] = document.querySelectorAll(".passage p");
  const step = parseFloat(getComputedStyle(first).lineHeight);
  const word = new Range();
  word.selectNodeContents(second.querySelector("em").lastChild);
  const { top, bottom } = word.getBoundingClientRect();
  const middle = (top + bottom) / 2;
  const within = Math.ceil((middle - second.getBoundingClientRect().top) / step);
  return [Math.round(first.offsetHeight / step) + within, middle];
}"""


def numbered_edition(folder):
    edition = make_edition(folder, [ROW], {}, passage=PASSAGE)
    stimuli = {"keeper": replace(edition.bank.stimuli["keeper"], numbered="lines")}
    problem = replace(edition.problem, bank=replace(edition.bank, stimuli=stimuli))
    return replace(edition, problem=problem)


def test_a_reference_stays_true_at_any_width(page, publish):
    start(page, publish(numbered_edition))
    numbers = set()
    for width in (1400, 900, 330):
        page.set_viewport_size({"width": width, "height": 760})
        line, middle = page.evaluate(LINE_OF_WORD)
        expect(page.locator(".tf-reference")).to_have_text(str(line))
        label = page.locator(".tf-line-numbers .cited")
        expect(label).to_have_text(str(line))
        assert 0 < middle - label.bounding_box()["y"] < label.bounding_box()["height"]
        numbers.add(line)
    assert len(numbers) == 3
    check(page)
