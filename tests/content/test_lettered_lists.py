import pytest

from sphinx_testform.content.nodes import ItemList, Paragraph
from sphinx_testform.content.walk import plain_text
from tests.content.helpers import formulas, markdown, rst


@pytest.mark.parametrize("read", [markdown, rst])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize(
    "labels",
    [
        *("I.,II.,III.", "a.,b.", "A),B)", "(i),(ii)", "(a),(b)", "2.,3.", "(1),(2)", "1.1.,1.2."),
        *(
            "I.,III.",
            "I –,II –",
            "P:,Q:",
            "Step 1:,Step 2:",
            "а),б)",
            "α.,β.",
            "①,②",
            "（1）,（2）",
        ),
    ],
)
def test_labelled_lines_are_a_list(read, gap, labels):
    labels = tuple(labels.split(","))
    stem, found = read(f"Which are acids?{gap}" + "\n".join(f"{label} HCl" for label in labels))
    assert plain_text((stem,)) == "Which are acids?"
    assert found.labels == labels
    assert {plain_text(entry) for entry in found.entries} == {"HCl"}


@pytest.mark.parametrize("read", [markdown, rst])
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Of:\nI. HCl\nII. HF\nWhich is weak?", "Of:\n\nI. HCl\nII. HF\n\nWhich is weak?"),
        (
            "Of:\na. one that\nwraps\nb. two that\nwraps",
            "Of:\n\na. one that wraps\nb. two that wraps",
        ),
        ("Of\n• one\n• two", "Of\n\n• one\n• two"),
        ("Of\n- one\n- two", "Of\n\n• one\n• two"),
        ("Of:\n**I.** one\n**II.** two", "Of:\nI. one\nII. two"),
        ("Is it true?\nI. one\n\nII. two", "Is it true?\nI. one\n\nII. two"),
    ],
)
def test_what_stands_around_a_list_keeps_its_place(read, typed, expected):
    assert plain_text(read(typed)) == expected


@pytest.mark.parametrize("read", [markdown, rst])
@pytest.mark.parametrize(
    "typed",
    [
        "A speech by John\nF. Kennedy, in\n1961. It",
        "Start at point\nA. Then go\nto point\nB. Stop.",
        "It was\n– as it were –\ngone",
    ],
)
def test_wrapped_prose_is_no_list(read, typed):
    assert plain_text(read(typed)) == typed.replace("\n", " ")


def test_a_sentence_after_a_numbered_list_is_not_its_last_entry():
    assert plain_text(markdown("1. HCl\n2. HF\nChoose one.")) == "1. HCl\n2. HF\n\nChoose one."
    assert plain_text(markdown("1. a\n2. of\n   France")) == "1. a\n2. of France"


def test_lines_that_were_apart_already_stay_as_they_are():
    assert [type(block) for block in markdown("Of:  \na) x  \nb) y\n\nc) z")] == [Paragraph] * 2


def test_lists_nest_and_hold_markup_at_any_indentation():
    _, outer = markdown("Of:\n    I. $x$\n        a) *y*\n        b) z\n    II. w")
    assert outer.labels == ("I.", "II.")
    assert isinstance(outer.entries[0][1], ItemList)
    assert outer.entries[0][1].labels == ("a)", "b)")
    assert formulas((outer,)) == ["x"]
