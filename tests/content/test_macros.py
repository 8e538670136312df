import pytest

from sphinx_testform import assemble, load_bank
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.spec.reader import parse_spec
from tests.content.helpers import conventions, formulas, markdown, rst, signs

MACROS = {
    "Rr": r"\mathbb{R}",
    "vect": r"\overrightarrow{#1}",
    "pair": r"\left(#1, #2\right)",
    "plane": r"\Rr^2",
    "AB": "A+B",
    "le": r"\leqslant",
    "water": r"\ce{H2O}",
    "unit": "cm",
    "half": r"\ensuremath{\tfrac12}\xspace",
    "loop": r"a\loop",
    "twice": "#1#1",
    "steal": r"\input{#1}",
    "open": "{",
    "hat": "^",
}


def expanded(typed):
    return standardize_tex(typed, conventions(**MACROS))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (r"x \in \Rr", r"x \in \mathbb{R}"),
        (r"\vect{AB} \vect u", r"\overrightarrow{AB} \overrightarrow{u}"),
        (r"\pair{\vect{a}}{\frac{1}{2}}", r"\left(\overrightarrow{a}, \frac{1}{2}\right)"),
        (r"\half", r"{\tfrac12}"),
        (r"\plane", r"\mathbb{R}^2"),
        (r"\sqrt\AB \frac 1\AB", r"\sqrt{A+B}\frac 1{A+B}"),
        (r"a \le b \left( \right)", r"a \leqslant b \left( \right)"),
        (r"\text{5 \unit}", r"\text{5 cm}"),
        (r"\twice\alpha x", r"\alpha\alpha x"),
    ],
)
def test_macros_expand_as_in_latex(typed, expected):
    assert expanded(typed) == expected


def test_macros_reach_every_formula_of_every_markup():
    assert formulas(markdown(r"$\Rr$ \(\Rr\)", **MACROS)) == [r"\mathbb{R}"] * 2
    assert formulas(rst(r":math:`\Rr`", **MACROS)) == [r"\mathbb{R}"]
    assert markdown("a\n\n$$\n\\Rr\n$$", **MACROS)[1].tex == r"\mathbb{R}"
    assert signs(expanded(r"\water")) == "H_{2}O"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"\loop", r"\\loop expands too far"),
        (r"\twice{" * 30 + "x" + "}" * 30, "expands too far"),
        (r"\Rr" * 900, "grows past 5,000 characters"),
        (r"\pair{1}", r"\\pair needs 2 arguments"),
        (r"\steal{x}", r"uses \\steal of bank.macros\), the command \\input is not allowed"),
        (r"\open x", "has no }"),
        (r"a\hat\hat 5c", "nothing to act on"),
    ],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        expanded(typed)


def test_a_text_uses_the_macros_of_its_macros():
    used = conventions(**MACROS).find_macros([r"$\plane \\vect \left$", r"\loop"])
    assert [name for name, _ in used] == [r"\Rr", r"\loop", r"\plane"]


@pytest.mark.parametrize(
    ("macros", "cause"),
    [
        ({"R2": "x"}, "letters"),
        ({"a": "{x"}, "braces"),
        ({"a": "#0"}, "#1 to #9"),
        ({"begin": "x"}, "cannot be redefined"),
        ({"a": "x", r"\a": "y"}, "twice"),
        ({"a": "\x08ar{x}"}, "single quotes"),
        ({"a": "\text{x}"}, "single quotes"),
        ({"a": "x" * 1001}, "longer than"),
    ],
)
def test_a_faulty_definition_is_named_in_the_spec(macros, cause):
    with pytest.raises(InputError, match=cause):
        parse_spec({"length": 1, "bank": {"macros": macros}})


def test_a_bank_that_was_loaded_without_the_spec_gets_its_macros(tmp_path):
    (tmp_path / "bank.csv").write_text("id,stem\nq,$\\Rr$\n")
    bank = load_bank(tmp_path / "bank.csv", markup="markdown")
    spec = parse_spec({"length": 1, "delivery": "computer", "bank": {"macros": {"Rr": "R"}}})
    assert list(assemble(bank, spec).item_ids) == ["q"]
