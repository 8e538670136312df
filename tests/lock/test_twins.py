"""A translation and an online form that follow a paper test. The items are model-written."""

import json

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.workflow.dependencies import Dependencies
from sphinx_testform.workflow.sources import Sources
from tests.projects import NO_TEX, Project, item_row

ORIGINAL = """\
delivery: computer
length: 4
forms: [A, B]
labels: "1234"
unscored: status == "field"
versions: {count: 2, shuffle_options: true}
rules:
  - {rule: anchors, count: 1}
  - {rule: count, where: status == "field", min: 1, max: 1}
objectives: [{goal: minimize, of: p_value}]
"""
DIRECTIVE = "\n.. testform:: {0}\n   :bank: {1}.csv\n   :spec: {0}.yaml\n"
# By name, both twins would come before their original.
TESTS = {"quiz": "bank", "es": "es", "a-copy": "bank"}
OTHER_KEY, CITES_OPTIONS = "Q02", "Q03"


def translated(number):
    row = item_row(number, stem=f"¿Cuál es el doble de {number + 5}?")
    return {name: row[name] for name in row if name in ("id", "key", "stem") or "option" in name}


def spanish(project):
    return Project(project.folder, "es.csv")


def forms(project, test):
    lock = json.loads(project.read(f"forms/{test}.lock.json"))
    return {
        name: [(item["id"], item.get("options"), item["key"]) for item in form["items"]]
        for name, form in lock["forms"].items()
    }


def ids(project):
    """Of every test, once they are shown to agree."""
    assert forms(project, "quiz") == forms(project, "es") == forms(project, "a-copy")
    return {id_ for form in forms(project, "quiz").values() for id_, _, _ in form}


def locks(project):
    return {path.name: path.read_bytes() for path in project.folder.glob("forms/*")}


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    index = "Site\n====\n" + "".join(DIRECTIVE.format(*each) for each in TESTS.items())
    project = Project.create(tmp_path_factory.mktemp("twins"), index=index)
    project.write("quiz.yaml", ORIGINAL)
    project.write("es.yaml", "same_as: quiz\nlanguage: es\npage: {lines: 9}\n")
    project.write("a-copy.yaml", "same_as: es\ndelivery: computer\nlength: 4\n")
    project.save_rows([item_row(n, status="" if n % 4 else "field") for n in range(16)])
    spanish(project).save_rows([translated(n) for n in range(17) if n != 1])
    spanish(project).edit(OTHER_KEY, key="A")
    spanish(project).edit(CITES_OPTIONS, option_d="A y B son correctas")
    return project, project.build("booklets").expect(0).output


@pytest.fixture
def project(first_build, tmp_path):
    return first_build[0].copy(tmp_path / "site")


def test_twins_get_the_forms_that_every_bank_allows(first_build):
    project, output = first_build
    assert ids(project) == {"Q00", "Q03", "Q04", "Q05", "Q06", "Q07", "Q09"}
    assert "note: 1 item left out: missing from the bank of the twin es" in output
    assert "item Q02 is left out: the key is C in quiz, but A in es." in output
    shuffled = {id_ for form in forms(project, "es").values() for id_, order, _ in form if order}
    assert shuffled and CITES_OPTIONS not in shuffled

    pages = " ".join(project.pdf_pages("candidates/es-B-2.pdf", "booklets"))
    places = [pages.index(f"de {int(id_[1:]) + 5}?") for id_, _, _ in forms(project, "quiz")["B-2"]]
    assert places == sorted(places) and "Página" in pages
    key = project.read("_build/booklets/keys/es-B-2-key.csv").splitlines()[1:]
    labelled = [str("ABCD".index(letter) + 1) for _, _, letter in forms(project, "quiz")["B-2"]]
    assert [row.split(",")[2] for row in key] == labelled
    assert json.loads(project.read("forms/es.lock.json"))["items"]["Q00"]["scored"] == "no"
    project.testform("check", ".", env=NO_TEX).expect(0)


def test_a_change_of_items_reaches_every_twin(project):
    project.testform("replace", ".", "es", "Q05").expect(
        0, "quiz: wrote", "es: wrote", "a-copy: wrote"
    )
    assert "Q10" in ids(project) and "Q05" not in ids(project)

    spanish(project).save_rows([row for row in spanish(project).rows() if row["id"] != "Q06"])
    project.build().expect(1, "item Q06 is not in the bank", "twin of es, which could not be built")
    project.testform("update", ".", "es").expect(0, "quiz: wrote")
    assert "Q11" in ids(project) and "Q06" not in ids(project)
    project.testform("check", ".", env=NO_TEX).expect(0)


def test_an_edit_to_a_twin_is_accepted_alone(project):
    project.edit("Q05", stem="Not yet reviewed.")
    spanish(project).edit("Q05", stem="¿Y el doble de 10?")
    before = locks(project)
    project.testform("update", ".", "es").expect(0, "item Q05: text changed")
    assert [name for name, lock in locks(project).items() if lock != before[name]] == [
        "es.lock.json"
    ]


def test_banks_that_disagree_fail_and_no_update_hides_it(project):
    before = locks(project)
    project.edit("Q05", key="D")
    spanish(project).edit("Q06", option_d="")
    faults = ("Q05: the key is D in quiz, but B in es", "options is 4 in quiz, but 3 in es")
    project.testform("check", ".", env=NO_TEX).expect(1, *faults)
    project.testform("update", ".").expect(1, *faults)
    assert locks(project) == before


def test_locks_that_drift_apart_fail_until_they_are_updated(project):
    lock = json.loads(project.read("forms/quiz.lock.json"))
    first, second, *rest = lock["forms"]["A"]["items"]
    lock["forms"]["A"]["items"] = [second, first, *rest]
    project.write("forms/quiz.lock.json", json.dumps(lock))
    drift = f"form A: position 1 has {first['id']}, but {second['id']} on quiz"
    project.build("booklets").expect(1, drift)
    assert not list(project.folder.glob("_build/booklets/*/es-*"))
    project.testform("update", ".").expect(0, f"Moved: {first['id']}")
    assert ids(project) and forms(project, "es")["A"][0][0] == second["id"]


@pytest.mark.parametrize(
    ("spec", "status", "message"),
    [
        ("length: 5", 2, "line 3: a twin has the length of its original, es.yaml"),
        ('rules: [{rule: exclude, where: id == "Q05"}]', 1, "belongs in quiz.yaml"),
    ],
)
def test_a_twin_cannot_ask_for_other_questions(project, spec, status, message):
    project.write("a-copy.yaml", f"same_as: es\ndelivery: computer\n{spec}\n")
    before = locks(project)
    project.testform("update", ".", "a-copy").expect(status, message)
    assert locks(project) == before


def dependencies(folder, **specs):
    for name, text in specs.items():
        (folder / f"{name}.yaml").write_text(text, encoding="utf-8")
    return Dependencies(
        {n: Sources(n, spec=folder / f"{n}.yaml", lock=folder / f"{n}.json") for n in specs}
    )


def test_tests_come_after_those_that_they_depend_on(tmp_path):
    found = dependencies(
        tmp_path,
        a="same_as: c",
        b="[",
        c="earlier: {old: [gone.json, e.json]}",
        d="same_as: a\nearlier: {old: f.json}",
        e="earlier: {old: c.json}",
        f="",
    )
    assert found.order() == ["e", "f", "c", "a", "b", "d"]
    assert (found.twins("c"), found.originals("d")) == (["a", "d"], ["a", "c"])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a", r"b\.yaml, line 1: same_as goes round in a circle: a is the same as b is the"),
        ("grade5", "circle: grade5 is the same as grade5"),
        ("c", r'c\.yaml, line 2: same_as: the project has no test "grad5"\. Did you mean "grade5"'),
    ],
)
def test_a_circle_or_an_unknown_name_is_explained(tmp_path, name, message):
    specs = {"a": "same_as: b", "b": "same_as: a", "c": "title: C\nsame_as: grad5"}
    found = dependencies(tmp_path, grade5="same_as: grade5", **specs)
    assert sorted(found.order()) == ["a", "b", "c", "grade5"]
    with pytest.raises(InputError, match=message):
        found.originals(name)


@pytest.mark.parametrize(
    ("key", "difference"),
    [
        ("7/2", None),
        ("35", "the key is 3.5 in quiz, but 35 in es"),
        ("3.5 ± 0.5", "the key is 3.5 in quiz, but 3 to 4 in es"),
    ],
)
def test_twins_must_accept_the_same_numbers(key, difference, tmp_path):
    index = "Site\n====\n" + DIRECTIVE.format("quiz", "bank") + DIRECTIVE.format("es", "es")
    project = Project.create(tmp_path, index=index)
    project.write("quiz.yaml", "delivery: computer\nlength: 1\n")
    project.write("es.yaml", "same_as: quiz\ndelivery: computer\nlanguage: es\n")
    row = {"id": "N1", "response_type": "number", "key": "3.5"}
    project.save_rows([row | {"stem": "Halve 7."}])
    spanish(project).save_rows([row | {"stem": "Divide 7 entre 2."}])
    project.testform("update", ".").expect(0)

    spanish(project).edit("N1", key=key)
    result = project.testform("update", ".")
    if difference is None:
        result.expect(0)
    else:
        result.expect(1, "N1", difference)
