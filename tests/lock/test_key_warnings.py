import random

import pytest

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.key_warnings import warn_of_keys
from sphinx_testform.workflow.reporter import Reporter
from tests.builders import make_form, make_problem
from tests.projects import Project


def warnings(keys, options=4, **spec):
    rows = [{"id": str(n), "key": k, "options": "vwxyz"[:options]} for n, k in enumerate(keys)]
    problem = make_problem(rows, length=len(rows), **spec)
    assembly = Assembly("optimal", (), {"A": make_form(" ".join(row["id"] for row in rows))})
    found = []
    reporter = Reporter(
        show_warning=lambda warning: found.append(f"{warning.kind.category}: {warning}")
    )
    warn_of_keys(Edition("quiz", problem, assembly), reporter)
    return found


@pytest.mark.parametrize(
    ("keys", "fields", "phrase"),
    [
        ("A" * 5, {}, "5 of its 5 answers are A."),
        ("A" * 8, {"options": 0}, "8 of its 8 answers are A."),
        ("C" * 8, {"labels": ["ABCD", "FGHJ"]}, "8 of its 8 answers are C or H."),
        ("B" * 16 + "ACD" * 3, {}, "16 of its 25 answers are B."),
        ("A" * 10, {"options": 2}, "10 of its 10 answers are A."),
    ],
)
def test_a_lopsided_key_is_named(keys, fields, phrase):
    (warning,) = warnings(keys, **fields)
    assert warning.startswith("lopsided_key") and phrase in warning
    assert "shuffle_options: all" in warning


def test_fair_and_short_keys_are_not():
    draw = random.Random(1)
    drawn = [draw.choices("ABCD", k=length) for length in (10, 25, 60) for _ in range(30)]
    assert [keys for keys in (*drawn, "AAAA", "A" * 70 + "BCD" * 43) if warnings(keys)] == []
    assert warnings("A" * 14 + "B" * 6, options=2) == []


def test_the_warning_comes_on_every_build_and_can_be_suppressed(tmp_path):
    project = Project.create(tmp_path, "delivery: computer\nlength: 8\n")
    project.save_rows([row | {"key": "A"} for row in project.rows()])
    for _ in range(2):
        project.build("dummy").expect(0, "8 of its 8 answers are A")
    suppressed = ("html", "-W", "-D", "suppress_warnings=testform.lopsided_key")
    project.build(*suppressed).expect(0)
    project.build(*suppressed).expect(0, "no targets are out of date")
    project.build("html").expect(0, "8 of its 8 answers are A")


def test_an_item_with_more_options_than_labels_is_left_out():
    rows = [{"id": "four", "options": "wxyz"}, {"id": "five", "options": "vwxyz"}]
    problem = make_problem(rows, length=1, labels=["ABCDE", "FGHJ"])
    assert Inputs(problem.bank, problem.spec, None, Reporter()).problem().left_out == {
        "five": Diagnostic(
            "it has more options than the labels FGHJ have characters", Kind.UNUSABLE_ITEM
        )
    }
