"""`testform score`, a practice form and an independent marker give the same points.

The exams are random but seeded. Set MARKING_SEED to try others.
"""

import csv
import json
import os
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from tests.marking.exams import LAYOUTS, LETTERS, Setting, draw_exam
from tests.marking.marker import mark_test
from tests.projects import NO_TEX, Project

SEED = os.environ.get("MARKING_SEED", "5")
ON_SCREEN, ON_PAPER = 4, 36
# The files round points to four decimals, and the screen may round them to two.
FILE_ROUNDING, SCREEN_ROUNDING = 0.000051, 0.0051
VERSIONS = ["A", "A-2"]
SETTINGS = [
    Setting("en", ".", None),
    Setting("de", ",", ","),
    Setting("fr", ",", "."),
    Setting("es-MX", ".", ","),
    Setting("de-CH", ".", "."),
    Setting("pt-BR", ",", None),
    Setting("en", ",", ",", sets_mark=True),
]
DRIVER = "{" + Path(__file__).with_name("candidate.js").read_text(encoding="utf-8") + "}"
DIRECTIVE = """
.. testform:: exam{0}
   :bank: bank{0}.json
   :spec: spec{0}.yaml
   :markup: markdown
"""
every_exam = pytest.mark.parametrize(
    "number", range(len(SETTINGS)), ids=[f"{s.language}{s.mark}" for s in SETTINGS]
)


@cache
def get_exam(number):
    return draw_exam(SEED, number, SETTINGS[number], ON_SCREEN, ON_PAPER)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """One built site with all the exams."""
    project = Project(tmp_path_factory.mktemp("marking"))
    project.write("conf.py", 'extensions = ["sphinx_testform"]\n')
    numbers = range(len(SETTINGS))
    project.write("index.rst", "Exams\n=====\n" + "".join(map(DIRECTIVE.format, numbers)))
    for number in numbers:
        exam = get_exam(number)
        project.write(f"bank{number}.json", json.dumps(exam.bank, indent=1, ensure_ascii=False))
        project.write(f"spec{number}.yaml", json.dumps(exam.spec, default=float))
    project.build(env=NO_TEX).expect(0)
    return project


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    page.add_init_script(DRIVER + "localStorage.clear(); sessionStorage.clear();")
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    assert not errors


def open_form(page, project, number, version):
    page.goto(
        (project.folder / f"_build/html/testforms/exam{number}-{version}/index.html").as_uri()
    )


def make_entry(place, answer):
    """The text to type, or the words of the options to choose."""
    if not place.options:
        return answer.text
    return [place.options[LETTERS.index(letter)] for letter in sorted(answer.meaning or ())]


def make_entries(exam, answers):
    return {
        id_: list(map(make_entry, question.places, answers[id_]))
        for id_, question in exam.questions.items()
    }


def make_row(form, entries):
    """A candidate's cells, by the numbers and labels that their version shows."""
    row = {}
    for position, (id_, places) in enumerate(form, 1):
        for part, labels, entry in zip("abcd", places, entries[id_], strict=False):
            column = f"{position}{part if len(places) > 1 else ''}"
            row[column] = "".join(labels[word] for word in entry) if labels else entry
    return row


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return {row["candidate"]: row for row in csv.DictReader(stream)}


def compare_questions(exam, answers, points, expected, rounding):
    """A line for each question whose points are not the marker's."""
    rows = {row["id"]: row for row in exam.bank}
    return [
        f"{points[id_]} for {expected[id_]}: {make_entries(exam, answers)[id_]} to {rows[id_]}"
        for id_ in expected
        if abs(points[id_] - expected[id_]) > rounding
    ]


@every_exam
def test_score_agrees_with_the_marker(project, page, number):
    exam = get_exam(number)
    files = [f"responses{number}-{version}.csv" for version in VERSIONS]
    for start, version in enumerate(VERSIONS):
        open_form(page, project, number, version)
        form = page.evaluate("candidate.readForm()")
        rows = [
            {"candidate": f"c{n}", "form": version} | make_row(form, make_entries(exam, answers))
            for n, answers in list(enumerate(exam.candidates))[start :: len(VERSIONS)]
        ]
        replace(project, bank=files[start]).save_rows(rows)
    project.testform("score", ".", f"exam{number}", *files, "--to", f"out{number}").expect(0)
    scores = read_rows(project.folder / f"out{number}/scores.csv")
    item_points = read_rows(project.folder / f"out{number}/item-points.csv")

    optional = [q.id for section in exam.sections if section.choose for q in section.questions]
    for n, answers in enumerate(exam.candidates):
        marks = mark_test(exam.sections, exam.scheme, answers)
        row, cells = scores[f"c{n}"], item_points[f"c{n}"]
        for id_ in optional:
            if all(answer.meaning is None for answer in answers[id_]):
                cells[id_] = cells[id_] or "0"
        points = {id_: float(cells[id_]) for id_ in exam.questions}
        differences = compare_questions(exam, answers, points, marks.questions, FILE_ROUNDING)
        assert not differences, "\n".join(differences)
        assert float(row["max_points"]) == pytest.approx(marks.total.maximum)
        totals = {f"_{name}": total for name, total in marks.sections.items() if name}
        for suffix, total in (totals | {"": marks.total}).items():
            assert float(row[f"points{suffix}"]) == pytest.approx(
                float(total.points), abs=FILE_ROUNDING
            )
            assert row.get(f"level{suffix}", "") == total.level


def mark_for_practice(exam, answers):
    """A practice form leaves out written answers, and hides which questions are unscored."""
    sections = [
        replace(
            section,
            questions=[
                replace(q, is_unscored=False) for q in section.questions if q.layout != "written"
            ],
        )
        for section in exam.sections
    ]
    scheme = replace(exam.scheme, levels={}) if "unscored" in exam.spec else exam.scheme
    return mark_test(sections, scheme, answers)


def read_figures(text, mark):
    """The points earned and the maximum, which must be written with the test's decimal mark."""
    earned, maximum = re.findall(rf"[-−]?\d+(?:[{mark}]\d+)?", text)
    return [float(figure.replace(mark, ".").replace("−", "-")) for figure in (earned, maximum)]


@every_exam
def test_a_practice_form_agrees_with_the_marker(project, page, number):
    exam, mark = get_exam(number), SETTINGS[number].mark
    for n, answers in enumerate(exam.candidates[:ON_SCREEN]):
        open_form(page, project, number, VERSIONS[(n + number) % len(VERSIONS)])
        shown = page.evaluate("entries => candidate.sit(entries)", make_entries(exam, answers))

        marks = mark_for_practice(exam, answers)
        points = {id_: read_figures(shown["questions"][id_], mark)[0] for id_ in marks.questions}
        differences = compare_questions(exam, answers, points, marks.questions, SCREEN_ROUNDING)
        assert not differences, "\n".join(differences)
        total = [float(marks.total.points), float(marks.total.maximum)]
        assert read_figures(shown["score"], mark) == pytest.approx(total, abs=SCREEN_ROUNDING)
        assert "".join(re.findall("Pass|Merit", shown["level"])) == marks.total.level


def test_the_candidates_meet_every_kind():
    """This holds for the default seed. Another may miss a rare kind."""
    on_screen, in_score = set(), set()
    for exam in map(get_exam, range(len(SETTINGS))):
        for answers in exam.candidates[:ON_SCREEN]:
            on_screen |= mark_for_practice(exam, answers).rules
        for answers in exam.candidates:
            in_score |= mark_test(exam.sections, exam.scheme, answers).rules

    types = ["choice", "multiple", "number", "short"]
    lines = ["blank", "key", "credit", "negative credit", "wrong"]
    marked = ["decimal", "other mark", "three decimals", "thousands"]
    kinds = {
        *(f"layout: {layout}" for layout in LAYOUTS),
        *(f"{type_}: {line}" for type_ in types for line in lines),
        *(f"{type_}: second key" for type_ in ["choice", "number", "short"]),
        *(f"reordered: {type_}" for type_ in ["choice", "number", "short"]),
        *["choice: penalty", "multiple: partial", "short: capitals", "other capitals", "respelled"],
        *(f"{notation} with {mark}" for notation in marked for mark in ".,"),
        *["padded", "no zero", "spaced thousands", "Indian groups", "other digits", "unit"],
        *["fraction", "mixed number", "vulgar fraction", "percent"],
        *["e notation", "times ten", "power of ten"],
        *["bonus", "bonus beside choose", "choose: dropped a gain", "choose: dropped a loss"],
        *(f"{scope}: {rule}" for scope in ["test", "section"] for rule in ["floor", "negative"]),
        *["test: level", "test: no level", "test: exactly at a level"],
    }
    only_in_score = {"choice: double mark", "written: marked", "unscored"}
    only_in_score |= {"section: level", "section: no level", "section: exactly at a level"}
    assert kinds - on_screen == set()
    assert (kinds | only_in_score) - in_score == set()
