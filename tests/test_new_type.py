"""A made-up type of item works from the bank to the score, with nothing but its class."""

import csv
from pathlib import Path

import pytest

from sphinx_testform.bank.columns import reserved
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.key_table import AnswerKey
from sphinx_testform.items import responses
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.scoring.command import score
from sphinx_testform.workflow import locking
from sphinx_testform.workflow.reading import read_inputs
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources

BANK = """id,stem,option_a,option_b,option_c,key,response_type
R1,Least first.,two,three,one,"c, a, b",ranking
C1,Which is even?,1,2,3,B,
"""
SPEC = "delivery: computer\nlength: 2\nlabels: [FGH]\nversions: {count: 4, shuffle_options: all}\n"


class Ranking(responses.OptionResponse):
    name = "ranking"
    takes_several = True

    def check_key(self):
        if sorted(self.key) != sorted(self.letters):
            raise Diagnostic("a ranking names each option once.")

    def gives_key_away(self, letters):
        return letters == self.key


@pytest.fixture(autouse=True)
def with_ranking(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(responses.RESPONSE_TYPES, Ranking.name, Ranking)
    monkeypatch.setitem(
        reserved._ALLOWED_WORDS["item"], "response_type", (*responses.TYPE_NAMES, "ranking")
    )


def read(*banks):
    paths = tuple(Path(f"bank{number}.csv") for number in range(len(banks)))
    for path, text in zip(paths, banks, strict=True):
        path.write_text(text)
    Path("spec.yaml").write_text(SPEC)
    sources = Sources(bank=paths, spec=Path("spec.yaml"), lock=Path("lock.json"))
    return read_inputs(sources, Typesetter.standalone(), Reporter())


def test_its_key_and_its_marks_follow_every_shuffle():
    edition = locking.update(read(BANK))
    rows, orders = ["candidate,form,R1,C1"], set()
    for form in edition.assembly.forms.values():
        (question,) = (each for each in edition.questions(form) if each.item.id == "R1")
        labels = {option.text[0].children[0].text: option.label for option in question.body.options}
        right = labels["one"] + labels["two"] + labels["three"]
        assert right != "FGH"
        assert AnswerKey(edition).table(form).rows[question.position - 1].whole_key == right
        rows += [
            f"right {form.name},{form.name},{right},",
            f"wrong {form.name},{form.name},{right[::-1]},",
        ]
        orders.add(right)
    assert len(orders) == 4
    Path("answers.csv").write_text("\n".join(rows))
    score(edition, [Path("answers.csv")], Path("out"), print, print)
    scores = csv.DictReader(Path("out/scores.csv").read_text("utf-8-sig").splitlines())
    assert [row["points"] for row in scores] == ["1", "0"] * 4


def test_the_lock_names_an_edit_to_the_order_of_its_key():
    locking.update(read(BANK))
    with pytest.raises(locking.CheckError, match="item R1: key changed from CAB to CBA"):
        locking.check(read(BANK.replace("c, a, b", "c, b, a")))


def test_a_corrected_key_reshuffles_a_version_that_would_show_it():
    forms = locking.update(read(BANK)).assembly
    shown = min(forms.option_orders["R1"])
    edited = read(BANK.replace("c, a, b", shown))
    with pytest.raises(locking.CheckError, match="no longer hold"):
        locking.check(edited)
    assert shown not in locking.update(edited).assembly.option_orders["R1"]


def test_it_checks_its_own_key_and_files_must_agree_on_the_order():
    with pytest.raises(InputError, match="item R1: a ranking names each option once"):
        read(BANK.replace("c, a, b", "c, a"))
    with pytest.raises(InputError, match="the files disagree on key"):
        read(BANK, "id,key\nR1,ABC\n")
