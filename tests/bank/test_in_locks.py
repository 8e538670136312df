"""What the bank's rules on shuffling, order and ids do to a lock."""

import json
from pathlib import Path

import pytest

from sphinx_testform.cli import main
from tests.bank.files import write
from tests.projects import INDEX, Project

ASSEMBLE = [
    "assemble",
    "--bank",
    "bank.csv",
    "--spec",
    "spec.yaml",
    "--lock",
    "forms/quiz.lock.json",
]
BANK = """id,stem,option_a,option_b,option_c,key
ES,¿Cuál?,cobre,zinc,a) y b) son correctas,C
NL,Welke?,griep,mazelen,hepatitis A en B,C
TF,Ice floats.,True,False,,A
VC,Which?,iron,zinc,vitamin C,C
"""
SHUFFLED = "delivery: computer\nlength: 4\nversions: {count: 2, shuffle_options: true}\n"


@pytest.fixture
def project():
    project = Project.create(Path(), SHUFFLED, INDEX.replace("markdown", "text"))
    project.write("bank.csv", BANK)
    assert main(ASSEMBLE) == 0
    return project


def shuffles(project):
    return {item["id"]: item["options"] for item in project.form("A-2") if "options" in item}


def shuffle_in_lock(project, id_, options, key):
    lock = project.lock()
    item = next(item for item in lock["forms"]["A-2"]["items"] if item["id"] == id_)
    item.update(options=options, key=key)
    project.lock_path.write_text(json.dumps(lock))


@pytest.mark.parametrize(
    ("id_", "options", "key", "status", "said"),
    [
        ("ES", "CAB", "A", 1, "error: "),
        ("NL", "CAB", "A", 0, "warning: "),
        ("TF", "BA", "B", 0, "warning: "),
    ],
)
def test_a_wrong_shuffle_written_into_the_lock_is_named_and_mended(
    project, capsys, id_, options, key, status, said
):
    before = project.lock()["forms"]
    assert list(shuffles(project)) == ["VC"]
    shuffle_in_lock(project, id_, options, key)
    capsys.readouterr()
    assert main(ASSEMBLE) == status
    messages = capsys.readouterr().err
    assert messages.startswith(said) and f"item {id_}" in messages
    assert shuffles(project)[id_] == options

    assert main([*ASSEMBLE, "--update"]) == 0
    assert project.lock()["forms"] == before


def test_a_shuffle_that_an_edit_spoils_is_named_and_mended(project):
    project.testform("update", ".").expect(0)
    project.substitute("bank.csv", "vitamin C", "vitamin A en B")
    project.build().expect(0, "item VC: option C may name other options", "[testform.options]")
    project.testform("update", ".").expect(0, "Options reordered: VC")
    assert shuffles(project) == {}


def test_check_names_even_a_harmless_shuffle_written_into_the_lock(project):
    project.testform("update", ".").expect(0)
    shuffle_in_lock(project, "TF", "BA", "B")
    project.testform("check", ".").expect(1, "item TF: its options are a pair", "testform update")


def test_letters_under_other_labels_are_named(capsys):
    write("bank.csv", BANK)
    write("spec.yaml", SHUFFLED + "labels: ['1234']\n")
    assert main(ASSEMBLE) == 0
    messages = capsys.readouterr().err
    assert "bank.csv, row 2: item ES: option C names other options" in messages
    assert "item VC" not in messages


def test_a_form_in_the_order_of_the_bank():
    ids = [f"Q{number}" for number in (3, 12, 1, 10, 2)]
    write("bank.csv", "\n".join(["id", *ids]))
    write("spec.yaml", "delivery: computer\nlength: 5\nrules: [{rule: order, by: bank_order}]")
    assert main(ASSEMBLE) == 0
    assert Project(Path()).ids() == ids


def test_a_lock_outlives_sorting_and_an_edit_once_ids_are_kept(capsys):
    header, *rows = (line.partition(",")[2] for line in BANK.splitlines())
    write("bank.csv", "\n".join([header, *rows]))
    write("spec.yaml", SHUFFLED)
    assert main(ASSEMBLE) == 0
    write("sorted.csv", "\n".join([header, "New?,x,y,z,A", *reversed(rows)]))
    assert main(["ids", "sorted.csv", "--to", "bank.csv"]) == 2
    Path("bank.csv").unlink()
    assert main(["ids", "sorted.csv", "--to", "bank.csv"]) == 0
    capsys.readouterr()
    assert (main(ASSEMBLE), capsys.readouterr().err) == (0, "")
    Project(Path()).substitute("bank.csv", "Which?", "Which one?")
    assert main(ASSEMBLE) == 0
    assert "text changed" in capsys.readouterr().err


def test_a_new_twin_follows_a_shuffle_that_the_grown_bank_would_not_allow():
    twin = INDEX.partition("\n\n")[2].replace("quiz", "twin").replace("spec.yaml", "twin.yaml")
    spec = "delivery: computer\nlength: 3\nversions: {count: 3, shuffle_options: all}\n"
    project = Project.create(Path(), spec)
    rows = [f"Q{n},Which {n}?,a{'b' * n},c{'d' * n},tin,copper,A" for n in range(1, 5)]
    header = "id,stem,option_a,option_b,option_c,option_d,key"
    project.write("bank.csv", "\n".join([header, *rows[:3]]))
    project.testform("update", ".").expect(0)
    before = project.lock()
    orders = [
        item.get("options", "ABCD") for name in before["forms"] for item in project.form(name)
    ]
    assert not all(order.endswith("CD") for order in orders)

    project.write("bank.csv", "\n".join([header, *rows]))
    project.write("index.rst", f"{INDEX}\n{twin}")
    project.write("twin.yaml", "same_as: quiz\n")
    assert "note" not in project.build("html", "-W").expect(0, "wrote forms/twin").output
    project.testform("update", ".", "twin", "--fresh").expect(0)
    project.testform("update", ".").expect(0)
    assert project.lock() == before
