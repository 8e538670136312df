"""Corrections after an exam, and the checks on marking in specs, forms and twins.

The releases 95d9417 and cf72106 made the locks of marking/, from the bank and spec beside them.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest
import yaml

from sphinx_testform.common.diagnostics import Kind
from sphinx_testform.common.errors import CheckError, InputError
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.scoring.command import score
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.workflow import locking
from sphinx_testform.workflow.reading import read_inputs
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources

RELEASED = Path(__file__).with_name("marking")
CHOICE = {"stem": "Which?", "options": ["tin", "oak", "ash", "elm"], "key": "A"}


class Quiz:
    """A computer test in the working folder, with all that it has reported."""

    def __init__(self, items=None, spec="", name="quiz", original=None):
        self.name, self.original, self.warnings, self.said = name, original, [], []
        self.lock = Path(f"{name}.lock.json")
        if items:
            self.save(items)
            Path(f"{name}-spec.yaml").write_text(f"delivery: computer\n{spec}")

    def save(self, items):
        entries = [{"id": f"Q{number}", **item} for number, item in enumerate(items, 1)]
        Path(f"{self.name}.yaml").write_text(json.dumps(entries))

    def read(self):
        sources = Sources(
            bank=(Path(f"{self.name}.yaml"),), spec=Path(f"{self.name}-spec.yaml"), lock=self.lock
        )
        reporter = Reporter(self.said.append, self.warnings.append, self.said.append)
        original = self.original and self.original.read()
        return read_inputs(sources, Typesetter(Settings(), Path("cache")), reporter, original)

    def update(self):
        return locking.update(self.read())

    def list_credits(self, id_, *entries):
        """What each entry, in the bank's letters, earns on every form."""
        edition = locking.load_as_taken(self.read())
        credits = set()
        for form in edition.assembly.forms.values():
            (question,) = [q for q in edition.questions(form) if q.item.id == id_]
            response = question.slots[0].response
            labels = str.maketrans(response.letters, response.labels)
            credits.add(tuple(response.credit(entry.translate(labels)) for entry in entries))
        return credits

    @property
    def warned(self):
        return "\n".join(map(str, self.warnings))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


SHAPES = {
    "an item": lambda key: CHOICE | {"key": key},
    "a part": lambda key: {"stem": "Two.", "parts": [CHOICE | {"key": key}]},
    "no text": lambda key: {"key": key},
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("locked", "edited", "credits", "words"),
    [
        ("A", "A | C", (1, 1, 0), "key changed from A to A | C: one option is chosen"),
        ("A", "AC", (1, 1, 0), "locked as a one-answer question, and is scored as one"),
        ("AC", "A", (1, 0, 0), "locked as a choose-all question, and is scored as one"),
    ],
)
def test_a_question_is_scored_as_the_type_that_was_locked(shape, locked, edited, credits, words):
    versions = "versions: {count: 3, shuffle_options: all}" if shape == "an item" else ""
    quiz = Quiz([SHAPES[shape](locked)], f"length: 1\n{versions}")
    quiz.update()
    quiz.save([SHAPES[shape](edited)])
    assert quiz.list_credits("Q1", "A", "C", "AC") == {credits}
    assert words in quiz.warned


def test_accepting_an_option_changes_no_form_and_outlasts_an_update():
    items = [CHOICE | {"key": key, "stem": f"{key}{n}?"} for n in "12" for key in "ABCD"]
    rules = "rules: [{rule: count, each: key, min: 1, max: 1}]"
    quiz = Quiz(items, f"length: 4\nversions: {{count: 2, shuffle_options: all}}\n{rules}")
    before = quiz.update().assembly
    quiz.save([item | {"key": " | ".join({item["key"], "B"})} for item in items])
    with pytest.raises(CheckError, match="each of these earns the points"):
        locking.check(quiz.read())
    assert quiz.update().assembly == before
    locking.check(quiz.read())
    for id_ in before.item_ids:
        assert quiz.list_credits(id_, "B", "AB") == {(1, 0)}


def test_either_keys_are_shuffled_under_a_rule_on_keys():
    item = CHOICE | {"key": "A | C", "response_type": "choice"}
    rules = "rules: [{rule: count, each: key, min: 1}]"
    quiz = Quiz([item] * 4, f"length: 4\nversions: {{count: 3, shuffle_options: all}}\n{rules}")
    quiz.update()
    assert quiz.list_credits("Q2", "A", "B", "C") == {(1, 0, 1)}
    assert quiz.warnings == []


def test_a_barred_key_without_a_type_is_choose_all_and_named():
    quiz = Quiz([CHOICE | {"key": "A | C"}], "length: 1")
    quiz.update()
    assert [warning.kind for warning in quiz.warnings] == [Kind.BARRED_KEY]
    assert quiz.list_credits("Q1", "A", "AC") == {(0, 1)}


def test_a_change_of_type_is_named():
    quiz = Quiz([CHOICE], "length: 1")
    quiz.update()
    quiz.save([CHOICE | {"key": "A, C"}])
    with pytest.raises(CheckError, match="was a one-answer question, and is now a choose-all"):
        locking.check(quiz.read())


def test_a_voided_question_leaves_the_scores():
    quiz = Quiz([CHOICE, CHOICE], "length: 2")
    quiz.update()
    Path("quiz-spec.yaml").write_text('delivery: computer\nlength: 2\nunscored: id == "Q1"')
    Path("answers.csv").write_text("candidate,1,2\nAda,A,A\n")
    score(locking.load_as_taken(quiz.read()), [Path("answers.csv")], Path("out"), id, id)
    (row,) = csv.DictReader(Path("out/scores.csv").read_text("utf-8-sig").splitlines())
    assert (row["points"], row["max_points"]) == ("1", "1")
    assert "item Q1: scored changed from yes to no" in quiz.warned


@pytest.mark.parametrize("release", ["95d9417", "cf72106"])
def test_a_released_lock_keeps_its_own_columns_and_its_types(release):
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    quiz = Quiz()
    shutil.copy(f"{release}.lock.json", quiz.lock)
    edition = locking.load(quiz.read(), measure=False)
    locking.check(quiz.read())
    assert quiz.warnings == []
    assert edition.assembly.forms == read_lock(quiz.lock).assembly().forms
    assert not any(item.partial_credit or item.answer_unit for item in edition.items)

    Path("quiz-spec.yaml").write_text("delivery: computer\nlength: 3")
    bank = Path("quiz.yaml")
    bank.write_text(bank.read_text().replace("key: A,", "key: A | C,"))
    assert quiz.list_credits("Q1", "A", "C", "AC") == {(1, 1, 0)}


def test_bonus_items_are_left_out_of_sums():
    items = [CHOICE | {"points": points, "a": 1, "b": 0} for points in (2, 3, 5)]
    rules = [
        {"rule": "sum", "of": "points", "min": 2, "max": 2},
        {"rule": "information", "theta": [0], "max": 0.3},
    ]
    spec = {"length": 2, "irt_scale": 1, "bonus": "points == 5", "rules": rules}
    assert set(Quiz(items, yaml.dump(spec)).update().assembly.item_ids) == {"Q1", "Q3"}


@pytest.mark.parametrize(("typed", "share"), [("-1/3", -1 / 3), ("-25%", -0.25), (-1, -1)])
def test_a_penalty_may_be_a_fraction_or_a_percentage(typed, share):
    assert parse_spec({"length": 2, "marking": {"wrong": typed}}).marking.wrong == share


SCALE = "scale: {slope: 100, intercept: 500, max: 800}"


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("marking: {wrong: 0.25}", "write -0.25"),
        ("marking: {wrong: -25}", "from -1 to 0"),
        ("scale: {min: 200, max: 800}", "only limit the scores of a scale"),
        ("marking: {levels: {of: scale, Pass: 500}}", "but there is none"),
        (f"{SCALE}\nmarking: {{levels: {{of: scale, Top: 900}}}}", "the scale ends at 800"),
        ("sections: [{name: I, marking: {levels: {of: scale, P: 5}}}]", "no scale score of its"),
        ("sections: [{name: I, length: 3, choose: 3}]", "nothing to choose"),
        ("sections: [{name: I, length: 3, choose: 4}]", "nothing to choose"),
    ],
)
def test_a_spec_that_cannot_be_marked_is_refused(spec, words):
    with pytest.raises(InputError, match=words) as raised:
        parse_spec(yaml.safe_load(f"length: 3\n{spec}"))
    assert len(raised.value.problems) == 1


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("sections: [{name: I, choose: 2}]", "unequal points (Q"),
        ("sections: [{name: I, choose: 3}]", "offers 3 questions"),
        (
            'sections: [{name: I, choose: 1}]\nunscored: id == "Q1"\nbonus: points == 2',
            "unscored Q1",
        ),
        ("marking: {least_total: 5}", "above the maximum of 4"),
        ("marking: {levels: {Pass: 5}}", "nobody can earn more than 4"),
        ("marking: {levels: {Pass: 50%, Merit: 2}}", "Pass starts at 2 points, and Merit at 2"),
        ("marking: {levels: {Pass: 75%, Merit: 2}}", "Pass starts at 3 points, and Merit at 2"),
        ("marking: {levels: {Top: 4, Merit: 3, Pass: 50%}}\nbonus: points == 2", None),
    ],
)
def test_marking_that_does_not_fit_a_form_is_named(spec, words):
    quiz = Quiz([CHOICE | {"points": points} for points in (1, 1, 2)], f"length: 3\n{spec}")
    quiz.update()
    assert [warning.kind for warning in quiz.warnings] == [Kind.DOUBTFUL_MARKING] * bool(words)
    assert (words or "") in quiz.warned


def test_a_twin_may_only_rename_the_levels():
    sections = [{"name": "I", "length": 3, "choose": 2, "marking": {"least_total": 0}}]
    original = parse_spec({"sections": sections, "marking": {"wrong": -1, "levels": {"Pass": 1}}})
    twin = parse_spec({"same_as": "a", "marking": {"levels": {"Apto": 1}}}, original=original)
    assert (twin.marking.wrong, twin.marking.thresholds) == (-1, {"Apto": 1})
    for fields in (
        {"marking": {"wrong": 0}},
        {"marking": {"levels": {"Apto": 2}}},
        {"sections": [{"name": "I", "choose": 1}]},
        {"sections": [{"name": "I", "marking": {"multiple": "partial"}}]},
    ):
        with pytest.raises(InputError, match="only give the levels other names"):
            parse_spec({"same_as": "a", **fields}, original=original)


GAPS = {"response_type": "gaps", "stem": "___ or ___", "parts": [{"key": "a"}, {"key": "b"}]}


@pytest.mark.parametrize(
    ("item", "edit", "spec", "words"),
    [
        (CHOICE, {"partial_credit": "B: 0.5"}, "", "partial_credit is none in .*, but B: 0.5"),
        (GAPS, {"answer_order": "any"}, "", "answer_order is fixed in .*, but any"),
        (CHOICE, {}, 'bonus: id == "Q1"', "bonus is no in .*, but yes"),
    ],
)
def test_twins_must_agree_on_marks(item, edit, spec, words):
    quiz = Quiz([item], "length: 1")
    quiz.update()
    with pytest.raises(CheckError, match=words):
        Quiz([item | edit], f"same_as: quiz\n{spec}", "twin", quiz).update()


def test_an_option_that_only_one_twin_accepts_is_named():
    quiz = Quiz([CHOICE], "length: 1")
    quiz.update()
    twin = Quiz([CHOICE], "same_as: quiz", "twin", quiz)
    twin.update()
    quiz.save([CHOICE | {"key": "A | C"}])
    assert twin.list_credits("Q1", "A", "C") == {(1, 0)}
    assert "Make the same correction in both" in twin.warned
    twin.save([CHOICE | {"key": "A | C"}])
    locking.update(quiz.read(), [twin.read()])
    assert twin.list_credits("Q1", "A", "C", "AC") == {(1, 1, 0)}
