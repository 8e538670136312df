import pytest

from sphinx_testform.bank.model import Item
from sphinx_testform.bank.shuffling import movable_options


def movable(*options, **fields):
    return movable_options(Item("Q1", options=options, **{"key": "A", **fields}))


@pytest.mark.parametrize(
    "last",
    [
        *("None of the above", "_All of the above._", "none\xa0of these", "Both", "All three"),
        *("All are correct", "No answer is correct", "None of the\nanswers listed", "I don't know"),
        *("Nenhuma das anteriores", "Ninguna es correcta", "Aucune de ces réponses", "以上都不对"),
    ],
)
def test_an_option_about_the_others_stays_last(last):
    assert movable("x", "y", "z", last) == (0, 1, 2)


@pytest.mark.parametrize(
    "option",
    [
        *("Both A and B", "(a) or (c)", "Neither a nor b", "Both a and b are true", "A, B"),
        *("**A** and **C**", "A&B", "B only", "The same as option B"),
    ],
)
def test_nothing_moves_when_an_option_names_others(option):
    assert movable("x", "y", "z", option) == ()


@pytest.mark.parametrize(
    "option",
    ["All of the students left", "A dog and a cat", "I only", "I and II", "$a + b$", "Vitamin A"],
)
def test_ordinary_options_move(option):
    assert movable("x", "y", option) == (0, 1, 2)


def test_options_do_not_cross_one_that_refers_to_those_above():
    assert movable("x", "y", "All of the above", "z") == (0, 1)
    assert movable("x", "None of the above") == ()


def test_no_change_stays_first():
    assert movable("NO CHANGE", "x", "y") == (1, 2)


def test_letters_that_the_stem_or_rationale_cite_stay_true():
    assert movable("x", "y", stem="Look at option B first.") == ()
    assert movable("x", "y", rationale="A is correct, as x is less.") == ()
    assert movable("x", "y", stem="Points A and B lie on a line.") == (0, 1)
    assert movable("$A$", "$B$", "$C$") == ()


def test_opting_out():
    assert movable("x", "y", shuffle=False) == movable("x", "y", key="") == movable() == ()
