"""Marking schemes in what candidates are told, in the keys, and in a practice form."""

import csv
import io
import json
import random
import re
from pathlib import Path

import numpy as np
import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import Location
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.key_rules import SchemeWriter
from sphinx_testform.edition.key_table import AnswerKey
from sphinx_testform.edition.notices import Notices
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.paper.documents.key_csv import write_key_csv
from sphinx_testform.paper.latex.blocks import WHOLE, BlockWriter
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.reported import report_scores
from sphinx_testform.scoring.sittings import Cohort, Sitting
from sphinx_testform.screen.rendering import read_static_files
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.words import format_exact, load_words
from tests.screen.driving import check, choose, press, start, submit, written

BANK = Path(__file__).with_name("every_scheme.yaml").read_text(encoding="utf-8")
CALIBRATED = BANK.replace(", area:", ", a: 1.1, b: 0.2, area:")
SHUFFLES = {"a-either": "DCBA", "b-partial": "CADB", "c-all": "EDCBA", "f-match": "CAB"}
MARKING = {"wrong": -0.25, "multiple": "partial"}
SECOND = {"choose": 2, "marking": {"wrong": -0.5, "least_total": 0, "levels": {"Secure": 4}}}
SPEC = {
    "delivery": "computer",
    "bonus": 'topic == "extra"',
    "marking": MARKING | {"least_total": 0, "levels": {"Pass": "50%", "Merit": 12}},
    "sections": [{"name": "I", "length": 7}, {"name": "II", "length": 4, **SECOND}],
}
ON_A_SCALE = {
    "irt_scale": 1,
    "scale": {"slope": 100, "intercept": 500, "min": 300, "max": 700},
    "marking": MARKING | {"levels": {"of": "scale", "Low": 420, "High": 520}},
    "sections": [{"name": "I", "length": 7}, {"name": "II", "length": 4}],
}
PRACTICE = {"screen": {"practice": True}}
TYPED = ["Co", "CO", "cobalt", "carbon", "hydrogen", "oxygen", "ozone", "26", "27", "28", "many"]


def make_edition(folder, bank=BANK, **fields):
    """One shuffled form of the whole bank, in its order."""
    (folder / "bank.yaml").write_text(bank, encoding="utf-8")
    items = read_bank([folder / "bank.yaml"], [], markup="markdown")
    placements = tuple(
        Placement(id_, None, SHUFFLES.get(id_), section="I" if id_ < "h" else "II")
        for id_ in items.items
    )
    assembly = Assembly("feasible", (), {"A": Form("A", placements)})
    return Edition("chemistry", Problem(items, parse_spec(SPEC | fields)), assembly)


def test_candidates_are_told_the_rules(tmp_path):
    edition = make_edition(tmp_path)
    questions = edition.questions(edition.form("A"))
    notices = Notices(edition.spec, load_words("booklet", "en", {}))
    cover = notices.list_for_cover(questions)
    assert re.match("I: .* costs 25% ", cover[0])
    assert re.match("II: .* costs 50% ", cover[1])
    assert cover[4].startswith("II: Answer 2 of the 3 questions that are not a bonus.")
    assert {q.number: text for q in questions if (text := notices.describe_question(q))} == {
        4: "Capital and small letters count.",
        5: "The answers may be in any order. Each counts once.",
        7: "Bonus question.",
        11: "Bonus question.",
    }


def test_a_form_that_is_not_practice_tells_no_key_and_no_partial_credit(tmp_path):
    def publish(name, bank, unscored):
        edition = make_edition(tmp_path, bank, unscored=f'id == "{unscored}"')
        return written(edition, tmp_path / name)

    changed = BANK.replace("key: A | C}", 'key: B, partial_credit: "A: -1"}')
    changed = changed.replace(', partial_credit: "B: 0.5; D: -1"', "")
    assert publish("one", BANK, "h-two") == publish("other", changed, "g-bonus")


def test_the_key_has_the_scheme_by_printed_label(tmp_path):
    edition = make_edition(tmp_path)
    text = write_key_csv(AnswerKey(edition), edition.spec, edition.form("A"))
    rows = list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"))))
    assert list(rows[0])[:7] == ["position", "id", "key", "page", "section", "number", "points"]
    assert [(row["key"], row["marking"]) for row in rows[:4]] == [
        ("B | D", "other option: −0.25"),
        ("B", "D: 1; C: −2; other option: −0.5"),
        ("BCE", "each right +2/3, each wrong −2/3, at least 0"),
        ("Co", "“cobalt”: 0.25; capitals count"),
    ]
    assert rows[5]["marking"] == "(a), (b) other option: −0.25"
    assert re.fullmatch("Maximum: 16. .* Pass ≥ 8; Merit ≥ 12.", rows[0]["form_rules"])
    assert rows[7]["section_rules"].startswith("Maximum: 7. Count the best 2 of the 3 questions.")


def test_the_score_table_follows_the_scheme(tmp_path):
    edition = make_edition(tmp_path, CALIBRATED, **ON_A_SCALE)
    rows = build_score_table(edition, edition.form("A")).rows()
    assert (rows[0].points, rows[0].scale, rows[-1].points, rows[-1].scale) == (0, 300, 18, 700)
    assert 0.25 in [row.points for row in rows]
    # All items are alike, so a scale score of 520 is at their difficulty, and half of the points.
    rules = SchemeWriter.in_english(edition).list_form_rules(
        AnswerKey(edition).table(edition.form("A"))
    )
    assert "High ≥ 9 (Scale 520)." in rules[-2]

    with_choice = make_edition(tmp_path, CALIBRATED, irt_scale=1)
    assert build_score_table(with_choice, with_choice.form("A")) is None


def test_a_level_of_the_scale_may_start_between_whole_marks(tmp_path):
    bank = CALIBRATED.replace("options: [HCl, NaOH, KCl], key: A", "response_type: written")
    edition = make_edition(tmp_path, bank, **ON_A_SCALE)
    # A score of 549.995 is reported as 550. Its theta is 0.29995 above every item's difficulty.
    expected = 18 / (1 + np.exp(-1.1 * 0.29995))
    least = build_score_table(edition, edition.form("A")).find_least_points(550)
    assert least == pytest.approx(expected, abs=2e-4)


def test_notices_are_in_the_blocks_that_are_measured(tmp_path):
    edition = make_edition(tmp_path, booklet={"points": True})
    writer = BlockWriter(edition.bank, edition.spec, Wording(load_words("booklet", "en", {})))
    section = edition.sections(edition.form("A"))[1]
    measured = writer.write_heading(section.section, WHOLE).latex
    printed = writer.write_heading(section.section, WHOLE, section.questions).latex
    assert "7 points" in printed
    assert "Answer 2 of the 3 questions" in printed
    assert all("testformchoosing" in latex and "costs 50" in latex for latex in (measured, printed))
    assert "Bonus question." in writer.write_item(edition.bank.items["k-bonus"], WHOLE).latex


@pytest.mark.parametrize(
    ("value", "text"),
    [(10, "10"), (0, "0"), (-0.0625, "−0,0625"), (-1 / 12, "−1/12"), (7 / 3, "2 1/3")],
)
def test_points_in_a_key_are_exact(value, text):
    assert format_exact(value, ",") == text


def draw_entry(slot, chance):
    if chance.random() < 0.2:
        return ""
    if slot.shows_several:
        return "".join(label for label in slot.labels if chance.random() < 0.5)
    return chance.choice(slot.labels or TYPED)


@pytest.mark.parametrize("fields", [{}, ON_A_SCALE])
def test_a_practice_form_has_the_totals_and_levels_of_score(page, tmp_path, fields):
    edition = make_edition(tmp_path, CALIBRATED, **PRACTICE, **fields)
    form, chance = edition.form("A"), random.Random(1)
    attempts = [
        [[draw_entry(slot, chance) for slot in q.slots] for q in edition.questions(form)]
        for _ in range(400)
    ]
    sheet = AnswerSheet(edition, form)
    cohort = Cohort(sheet, [Sitting(str(n), Location("responses"), n) for n in range(400)])
    by_sitting = [[entry for entries in attempt for entry in entries] for attempt in attempts]
    for index, entries in enumerate(zip(*by_sitting, strict=True)):
        cohort.enter_responses(index, list(entries))
    scores = FormScores(sheet, [cohort])
    (reported,) = report_scores([scores])

    files = written(edition, tmp_path / "site")
    settings = re.search('application/json">(.*)</script>', files["index.html"].decode())[1]
    page.add_script_tag(content=read_static_files("typed.js", "marking.js", "totals.js"))
    totals = page.evaluate(
        """([{ keys, scheme }, attempts]) => attempts.map((attempt) => sumForm(
          scheme, attempt.map((entries, n) => markQuestion(keys[n], entries, scheme.questions[n]))
        ))""",
        [json.loads(settings), attempts],
    )
    np.testing.assert_allclose([total["earned"] for total in totals], scores.totals, atol=1e-8)
    assert {total["points"] for total in totals} == {scores.max_points}
    assert [total["level"] for total in totals] == reported.levels[""]
    assert len(set(reported.levels[""])) > 1
    if "II" in reported.levels:
        assert [total["bySection"][1]["level"] for total in totals] == reported.levels["II"]


def test_feedback_follows_the_scheme(page, publish):
    start(page, publish(make_edition, **PRACTICE))
    press(page, "Start this section")
    for answer in ["D", "D", "BC", ["CO"], ["oxygen", "oxygen", "carbon"], [], ["26"]]:
        for index, entry in enumerate(answer):
            if isinstance(answer, str):
                choose(page, entry)
            else:
                page.locator(".question:visible input").nth(index).fill(entry)
        press(page, "Next")
    press(page, "Start this section")
    for label in "ABA":
        choose(page, label)
        press(page, "Next")
    submit(page)
    # The first section has 1 + 1 + 4/3 + 0 + 2/3 + 0 + 1, and the second 4 + 3.
    assert page.inner_text("#score") == "Points: 12 of 16"
    assert page.inner_text("#level") == "Level: Merit"
    assert "Not counted" in page.locator("#result-tiles button").nth(9).inner_text()
    check(page)
    page.locator("#result-tiles button").nth(4).click()
    assert page.locator(".question:visible .answer").all_inner_texts() == [
        "(a) Correct. Answer: oxygen",
        "(b) Incorrect. Answer: hydrogen",
        "(c) Correct. Answer: carbon",
    ]
