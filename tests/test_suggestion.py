import pytest

from sphinx_testform.common.messages import suggest_name

KNOWN = ["versions", "length", "time_limit", "min", "max", "Re", "sin", "T12", "P01", "1PL", "mean"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(("lenght", "length"), ("version", "versions"), ("vresion", "versions"), ("mni", "min")),
        *(("Time Limit", "time_limit"), ("t12", "T12"), ("P1", "P01"), ("meen", "mean")),
    ],
)
def test_a_misspelling_gets_its_word(typed, meant):
    assert suggest_name(typed, KNOWN) == f' Did you mean "{meant}"?'


@pytest.mark.parametrize(
    "typed", ["sections", "strength", "ce", "mix", "T13", "T1", "5PL", "", "median"]
)
def test_another_word_gets_no_suggestion(typed):
    assert suggest_name(typed, KNOWN) == ""
