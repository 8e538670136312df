"""Change any one input: either `check` names it, or no printed file, screen or score changes.

The edits are made by walking the inputs, so that they need no list of what a lock should cover.
The items are model-written, and their parameters are made up.
"""

import json
import random
import shutil
import zipfile
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from sphinx_testform.common.errors import TestformError
from sphinx_testform.common.progress import silent
from sphinx_testform.exchange.qti_export import export_qti
from sphinx_testform.forms.problem import Problem
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.paper import outputs
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.scoring.command import score
from sphinx_testform.screen.output import write_forms
from sphinx_testform.workflow import locking
from sphinx_testform.workflow.lock_check import find_edits
from sphinx_testform.workflow.reading import read_inputs
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources

WRITTEN_BANK = """
- {id: C1, stem: 'Is 1.5 × $\\Rr$?', options: [tin, oak, ash, copper], key: A, rationale: Tin.}
- {id: E1, stem: 'Or?', response_type: choice, options: [fig, yam, pea], key: A | C,
   partial_credit: {B: 0.5}}
- {id: C2, stem: '![A bar](bar.svg)?', options: [red, tan, sky, copper], key: B, stimulus: P}
- {id: TF, stem: 'Pick one?', options: [salt, sugar], key: A, stimulus: P, points: 2}
- {id: X1, stem: 'Which float?', options: [cork, ice, lead, copper], key: AB}
- {id: N1, stem: 'Halve -7.', response_type: number, key: -3.5 ± 0.1, answer_lines: 1}
- {id: S1, stem: 'Name it.', response_type: short, key: dew | mist}
- {id: W1, stem: 'Why?', key: Heat., points: 3, answer_lines: 2, answer_space: grid}
- id: M1
  stem: Match them.
  options: [hive, nest, burrow]
  parts: [{stem: bee, key: A}, {stem: bird, key: B}]
- id: G1
  response_type: gaps
  stem: Ice ____ at ____ degrees.
  parts: [{options: [melts, boils], key: A}, {response_type: number, key: '0'}]
- {id: G2, response_type: gaps, stem: ____ and ____., parts: [{key: Na}, {key: Cl}]}
- id: T1
  stem: Two things.
  parts: [{stem: 'Which?', options: [up, down], key: B, points: 2}, {stem: 'Why?', answer_lines: 1}]
- {id: OFF, stem: 'On no form?', options: [aye, nay, perhaps], key: C, status: retired}
"""
BANK_WITHOUT_TEXT = """
- {id: B1, key: A, lines: 3, a: 1.1, b: -0.5}
- {id: B2, key: BD, lines: 4, a: 0.9, b: 0.5}
- {id: B3, lines: 5, model: GPC, a: 1, b1: 0, b2: 1}
- {id: B4, lines: 2, key: '12', response_type: number, a: 1, b: 0}
- {id: OFF, key: C, lines: 3, a: 1, b: 0, status: retired}
"""
SPEC = """
title: Quiz
irt_scale: 1.7
scale: {slope: 100, intercept: 500}
sections: [{name: I, title: Part I, directions: 'Earn -0.5 points.', minutes: 5}]
rules: [{rule: exclude, where: status == "retired"}]
booklet: {front: [front.md]}
bank: {macros: {Rr: R, spare: S}}
"""
SHUFFLED = {"versions": {"count": 2, "shuffle_options": "all"}}
PAPER = {"page": {"lines": 40}}
COMPUTER = {"delivery": "computer"}
PROJECTS = {
    "computer": (WRITTEN_BANK, COMPUTER | SHUFFLED | {"screen": {"practice": True}}),
    "paper": (WRITTEN_BANK, PAPER | SHUFFLED),
    "computer without text": (BANK_WITHOUT_TEXT, COMPUTER),
    "paper without text": (BANK_WITHOUT_TEXT, PAPER | {"sections": [{"name": "I", "lines": 2}]}),
}
# Each is given in turn to every entry of the bank, whether or not it means anything there.
COLUMNS = {
    **{"points": 4, "shuffle": "no", "answer_lines": 5, "answer_space": "blank", "lines": 6},
    **{"response_type": "choice", "enemies": "OFF", "rationale": "So.", "stimulus": "P"},
    **{"c": 0.2, "topic": "heat", "numbered": "lines"},
    **{"partial_credit": "C: 0.5", "answer_case": "exact", "answer_unit": "kg"},
    **{"answer_order": "any"},
}
# Each is given in turn to the spec, and to its section.
MARKING = [{"wrong": -0.25}, {"multiple": "partial"}, {"least_total": 1}, {"levels": {"Pass": 2}}]
SCALE = {"slope": 100, "intercept": 500}
SPEC_SETTINGS = [
    *((("marking",), marking) for marking in MARKING),
    *((("sections", 0, "marking"), marking) for marking in MARKING),
    (("sections", 0, "choose"), 2),
    (("bonus",), 'key == "A"'),
    (("scale",), SCALE | {"min": 480}),
    (("scale",), SCALE | {"max": 520}),
]
BANK_SETTINGS = {"keys": "option-text", "latex_text": True, "decimal": ",", "encoding": "cp1252"}
# Items for no form, each of which would change a guess about the rest of the bank.
NEWCOMERS = {
    "a stock last option": [
        {"stem": "Which?", "options": ["a b", "c d", "e f", "copper"], "key": "A"}
    ],
    "a pair such as True and False": [{"stem": "Or?", "options": ["salt", "sugar"], "key": "B"}],
    "a favourite key": [{"stem": "Is it?", "options": ["1", "2", "3"], "key": "A"}] * 30,
    "a later key": [{"key": "G", "lines": 3}],
}
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="5"/></svg>'
LOCK = "lock.json"


@pytest.fixture(scope="module")
def printer(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    return Typesetter(Settings(), cache), LatexRunner(Settings()), cache


def make_files(name):
    bank, settings = PROJECTS[name]
    items, spec = yaml.safe_load(bank), yaml.safe_load(SPEC) | settings
    spec["sections"][0]["length"] = len(items) - 1
    passage = {"id": "P", "text": "It was 5 o'clock."} if "stem" in items[0] else {"id": "P"}
    stimuli = [passage] if "stem" in items[0] else []
    return deepcopy(
        {"bank.yaml": items, "stimuli.yaml": stimuli, "spec.yaml": spec}
        | {"front.md": "Add +1.", "bar.svg": SVG}
    )


def save(files):
    for name, content in files.items():
        text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
        Path(name).write_text(text, encoding="utf-8")


def read(files, typesetter):
    sources = Sources(
        bank=(Path("bank.yaml"),),
        stimuli=(Path("stimuli.yaml"),) if files["stimuli.yaml"] else (),
        spec=Path("spec.yaml"),
        lock=Path(LOCK),
        markup="markdown",
    )
    return read_inputs(sources, typesetter, Reporter())


def is_named(files, typesetter):
    try:
        test, lock = read(files, typesetter), read_lock(Path(LOCK))
        # `check` fails on any of these, but on paper it would first run TeX.
        edition = test.edition(Problem(test.bank, test.spec, lock.heights()), lock.assembly())
        if test.spec.on_paper and find_edits(test, lock, edition):
            return True
        locking.check(test)
    except TestformError:
        return True
    return False


def write_responses(edition, chance):
    """Each candidate gives a slot its key, another entry or none. A written one has a mark."""
    for form in edition.assembly.forms.values():
        slots = {
            f"{q.number}{slot.name}": slot for q in edition.questions(form) for slot in q.slots
        }
        rows = [["candidate", "form", *slots]]
        for number in range(12):
            entries = [
                chance.choice([slot.response.printed_key.split(" ")[0], *slot.labels[:2], ""])
                if slot.response.is_marked_by_key
                else chance.choice("01")
                for slot in slots.values()
            ]
            rows.append([f"{form.name}{number}", form.name, *entries])
        Path(f"responses-{form.name}.csv").write_text("\n".join(map(",".join, rows)))


def make_outputs(files, printer):
    """All that a candidate sees or earns, and the keys, by the name of its file."""
    typesetter, runner, cache = printer
    test = read(files, typesetter)
    edition = locking.load(test, measure=False)
    forms = edition.assembly.forms.values()
    shutil.rmtree("out", ignore_errors=True)
    write_forms(edition, [(form, Path("out", form.name)) for form in forms])
    score(locking.load_as_taken(test), sorted(Path().glob("responses-*")), Path("out"), id, id)
    made = {str(path): path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    if edition.spec.on_paper:
        made |= dict(outputs.write_tables(edition))
        for document in outputs.write_documents(runner, cache, edition, edition, silent):
            made[document.file] = document.source
    for form in forms if all(item.has_text for item in edition.items) else ():
        export_qti(edition, form, Path("form.zip"))
        with zipfile.ZipFile("form.zip") as package:
            # The manifest carries the bank's other columns along, and no candidate sees it.
            names = set(package.namelist()) - {"imsmanifest.xml"}
            made |= {f"{form.name}/{name}": package.read(name) for name in names}
    return made


def walk(value, path=()):
    yield path, value
    if isinstance(value, dict | list):
        for step, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from walk(child, (*path, step))


def edit(files, path, *replacement):
    """A copy of the files with a value set or, given none, taken out."""
    files = parent = deepcopy(files)
    for step in path[:-1]:
        parent = parent[step]
    if replacement:
        parent[path[-1]] = replacement[0]
    else:
        del parent[path[-1]]
    return files


def vary(value, chance):
    """Values that differ a little from this one."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [value + 1]
    if isinstance(value, str):
        value = value or " "
        place = chance.randrange(len(value))
        other = chance.choice("BC" if value.isupper() else "+-.3x")
        return {value[:place] + other + value[place + 1 :], value[1:] + value[0]} - {value}
    if isinstance(value, list) and len(value) > 1:
        place = chance.randrange(len(value) - 1)
        return [[*value[:place], value[place + 1], value[place], *value[place + 2 :]]]
    return []


def list_edits(files, chance):
    for path, value in list(walk(files))[1:]:
        for other in sorted(vary(value, chance), key=str):
            yield f"{path} = {other}", edit(files, path, other)
        if len(path) > 1:
            yield f"{path} taken out", edit(files, path)
        if isinstance(value, dict) and path[0] in ("bank.yaml", "stimuli.yaml"):
            for column, cell in COLUMNS.items():
                yield f"{path} given {column}", edit(files, (*path, column), cell)
    for path, setting in SPEC_SETTINGS:
        yield f"{path} = {setting}", edit(files, ("spec.yaml", *path), setting)
    yield "a wider bar", edit(files, ("bar.svg",), SVG.replace('width="5"', 'width="6"'))
    for name, setting in BANK_SETTINGS.items():
        yield f"bank setting {name}", edit(files, ("spec.yaml", "bank", name), setting)


@pytest.fixture(params=PROJECTS)
def locked(request, tmp_path, monkeypatch, printer):
    """The files of a project that has just been locked, and what it makes."""
    monkeypatch.chdir(tmp_path)
    files = make_files(request.param)
    save(files)
    write_responses(locking.update(read(files, printer[0])), random.Random(1))
    files[LOCK] = json.loads(Path(LOCK).read_bytes())
    return files, make_outputs(files, printer)


def test_any_edit_is_named_or_changes_nothing(locked, printer):
    files, before = locked
    chance = random.Random(2)
    edits = list(list_edits(files, chance))
    # A lock is mostly hashes, each much like the next.
    of_lock = [each for each in edits if LOCK in each[0]]
    edits = [each for each in edits if LOCK not in each[0]] + chance.sample(of_lock, 100)
    passed, unnoticed = [], []
    for name, edited in edits:
        save(edited)
        if not is_named(edited, printer[0]):
            passed.append(name)
            after = make_outputs(edited, printer)
            unnoticed += [
                (name, file) for file in before | after if after.get(file) != before.get(file)
            ]
    assert unnoticed == []
    assert 20 < len(passed) < len(edits) / 2


@pytest.mark.parametrize("newcomers", NEWCOMERS)
def test_an_item_that_is_on_no_form_changes_nothing(locked, printer, newcomers):
    files, before = locked
    for number, item in enumerate(NEWCOMERS[newcomers]):
        files["bank.yaml"].insert(0, {"id": f"NEW{number}", "status": "retired", **item})
    save({name: content for name, content in files.items() if name != LOCK})
    lock = Path(LOCK).read_bytes()
    assert not is_named(files, printer[0])
    assert make_outputs(files, printer) == before
    locking.update(read(files, printer[0]))
    assert Path(LOCK).read_bytes() == lock


@pytest.mark.parametrize("locked", ["computer without text"], indirect=True)
def test_a_strange_type_in_another_row_leaves_locked_items_their_types(locked, printer):
    files, before = locked
    files["bank.yaml"].append({"id": "NEW", "status": "retired", "response_type": "essay"})
    save(files)
    assert read(files, printer[0]).bank_as_read.items["B4"].response_type == "written"
    assert not is_named(files, printer[0])
    assert make_outputs(files, printer) == before


@pytest.mark.parametrize("locked", ["computer without text"], indirect=True)
def test_replacing_an_item_leaves_the_others_their_number_of_options(locked, printer):
    files, _ = locked
    files["bank.yaml"] += [
        {"id": "FAR", "key": "G", "status": "retired"},
        {"id": "NEW", "key": "B"},
    ]
    save(files)
    edition = locking.replace_items(read(files, printer[0]), ["B1"])
    offered = {q.item.id: q.body.labels for q in edition.questions(edition.form("A"))}
    assert (offered["B2"], offered["NEW"]) == ("ABCD", "ABCD")


def lock_plain_quiz(typesetter, *items, shuffles=True):
    """The files of a computer test that has just been locked."""
    rules = [{"rule": "exclude", "where": 'id == "OFF"'}]
    length = sum(item["id"] != "OFF" for item in items)
    spec = COMPUTER | {"length": length, "rules": rules}
    if shuffles:
        spec["versions"] = {"shuffle_options": "all"}
    files = {"bank.yaml": list(items), "stimuli.yaml": [], "spec.yaml": spec}
    save(files)
    locking.update(read(files, typesetter))
    return files


def make_choice(id_, key="A", **columns):
    return {"id": id_, "stem": f"{id_}?", "options": ["1", "2", "3"], "key": key, **columns}


@pytest.mark.parametrize(
    ("strange_word", "edits", "expected"),
    [
        ("MC", {}, ["choice", "choice"]),
        ("MC", {"response_type": "choice"}, ["multiple", "choice"]),
        ("multipel", {}, ["multiple", "choice"]),
    ],
)
def test_a_column_of_the_teams_own_stays_so_until_they_take_it_up(
    printer, tmp_path, monkeypatch, strange_word, edits, expected
):
    monkeypatch.chdir(tmp_path)
    items = [make_choice("Q1", response_type="multiple"), make_choice("Q2")]
    files = lock_plain_quiz(printer[0], *items, make_choice("OFF", response_type=strange_word))
    files["bank.yaml"] = [items[0], items[1] | edits]
    save(files)
    assert is_named(files, printer[0]) == ("multiple" in expected)
    edition = locking.update(read(files, printer[0]))
    assert [item.response_type for item in edition.items] == expected


def test_a_typo_in_one_column_does_not_release_another(printer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    item = make_choice("Q1", response_type="multiple")
    other = make_choice("OFF", response_type="MC", answer_space="gridd")
    files = lock_plain_quiz(printer[0], item, other)
    files["bank.yaml"] = [item, make_choice("OFF")]
    save(files)
    assert not is_named(files, printer[0])


@pytest.mark.parametrize(
    ("type_name", "typed", "before", "after", "key"),
    [
        ("multiple", "c, a", "choice", "MC", "AC"),
        ("multiple", "c, a", "MC", "choice", "c, a"),
        ("short", "b", "choice", "MC", "b"),
        ("short", "b", "MC", "choice", "B"),
    ],
)
def test_another_row_does_not_respell_a_locked_key(
    printer, tmp_path, monkeypatch, type_name, typed, before, after, key
):
    monkeypatch.chdir(tmp_path)
    item = {"id": "Q1", "key": typed, "response_type": type_name}
    other = {"id": "OFF", "key": "A"}
    files = lock_plain_quiz(printer[0], item, other | {"response_type": before}, shuffles=False)
    files["bank.yaml"] = [item, other | {"response_type": after}]
    save(files)
    assert not is_named(files, printer[0])
    assert [each.key for each in locking.update(read(files, printer[0])).items] == [key]

    files["bank.yaml"][0] = item | {"key": "c, b"}
    save(files)
    assert is_named(files, printer[0])


@pytest.mark.parametrize("fixed_count", [0, 6])
def test_keys_that_are_edited_to_one_letter_are_not_given_away(
    printer, tmp_path, monkeypatch, fixed_count
):
    monkeypatch.chdir(tmp_path)
    fixed = [make_choice(f"F{n}", "BC"[n % 2], shuffle="no") for n in range(fixed_count)]
    shuffled = [make_choice(f"Q{n}", "ABC"[n % 3]) for n in range(6)]
    files = lock_plain_quiz(printer[0], *shuffled, *fixed)

    def count_hidden_orders(edition):
        write_forms(edition, [(edition.form("A"), Path("out"))])
        return Path("out/index.html").read_text("utf-8").count('"letters": null')

    assert count_hidden_orders(locking.load(read(files, printer[0]), measure=False)) == 0
    files["bank.yaml"] = [item | {"key": "A"} for item in shuffled] + fixed
    save(files)
    total = len(files["bank.yaml"])
    assert count_hidden_orders(locking.load(read(files, printer[0]), measure=False)) == total
    assert count_hidden_orders(locking.update(read(files, printer[0]))) == total
    assert count_hidden_orders(locking.load(read(files, printer[0]), measure=False)) == total


def test_a_form_that_favours_one_key_hides_its_letters_whatever_the_bank_does(
    printer, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    others = [make_choice(f"R{n}", "BC"[n % 2], status="retired") for n in range(8)]
    rules = [{"rule": "exclude", "where": 'status == "retired"'}]
    spec = COMPUTER | SHUFFLED | {"length": 5, "rules": rules}
    items = [make_choice(f"Q{n}") for n in range(5)]
    files = {"bank.yaml": items + others, "stimuli.yaml": [], "spec.yaml": spec}
    save(files)
    edition = locking.update(read(files, printer[0]))
    write_forms(edition, [(edition.form("A"), Path("out"))])
    assert Path("out/index.html").read_text("utf-8").count('"letters": null') == 5


def test_items_that_are_never_shuffled_do_not_dilute_a_favoured_key(printer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fixed = [make_choice(f"F{n}", "B", shuffle="no") for n in range(6)]
    files = lock_plain_quiz(printer[0], *(make_choice(f"Q{n}") for n in range(8)), *fixed)
    lock = json.loads(Path(LOCK).read_bytes())
    assert lock["guesses"] == {"favours_one_key": True}

    # As the second release would have locked it.
    lock = {name: value for name, value in lock.items() if name not in ("release", "guesses")}
    del lock["forms"]["A"]["seal"]
    save({LOCK: lock | {"format": 2}})
    notes = []
    locking.check(replace(read(files, printer[0]), reporter=Reporter(notes.append)))
    assert ["hide_ids: true" in note for note in notes] == [True]
