import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.maths.mathml import to_mathml
from tests.content.helpers import formulas, markdown, rst, signs

EQUATIONS = {
    "H2O": "H_{2}O",
    "Ca(OH)2(aq)": "Ca(OH)_{2}(aq)",
    "2H2 + O2 -> 2 H2O": "2H_{2}+O_{2}⟶2H_{2}O",
    "1/2 O2 + 0.5N2": "12O_{2}+0.5N_{2}",
    "H+ + OH-(aq) <=> H2O": "H^{+}+OH^{−}(aq)⇌H_{2}O",
    "NH4+": "NH_{4}^{+}",
    "SO4^2- + Ba^{2+} -> BaSO4 v": "SO_{4}^{2−}+Ba^{2+}⟶BaSO_{4}↓",
    "[Fe(CN)6]^3-": "[Fe(CN)_{6}]^{3−}",
    "[AgCl2]-": "[AgCl_{2}]^{−}",
    "Cu^2+(aq) + 2e- -> Cu(s)": "Cu^{2+}(aq)+2e^{−}⟶Cu(s)",
    "Fe^{III} + Mn^{+7} + O^-2": "Fe^{III}+Mn^{+7}+O^{−2}",
    "^{227}_{90}Th+": "_{90}^{227}Th^{+}",
    "^14_6C -> ^14_7N + ^0_-1e": "_{6}^{14}C⟶_{7}^{14}N+_{−1}^{0}e",
    "CuSO4.5H2O": "CuSO_{4}⋅5H_{2}O",
    "CuSO4 * 5 H2O": "CuSO_{4}⋅5H_{2}O",
    "CH3-CH=CH2 + HC#CH": "CH_{3}−CH=CH_{2}+HC≡CH",
    "C_nH_{2n+2} + NO_x": "C_{n}H_{2n+2}+NO_{x}",
    "Cl^. + O2^{.-}": "Cl^{∙}+O_{2}^{∙−}",
    r"CaCO3 ->[\Delta] CaO + CO2 ^": "CaCO_{3}⟶ΔCaO+CO_{2}↑",
    "A <=>[H2O][{high p}] B <-> C <- D": "A⇌H_{2}Ohigh\u00a0pB⟷C⟵D",
    "A->B": "A⟶B",
    "Na+->Na": "Na^{+}⟶Na",
    r"$n$ H2O + \alpha-Fe": "nH_{2}O+α−Fe",
    r"\overset{+1}{H}_2O": "H+1_{2}O",
    r"A\bond{...}B": "A⋯B",
}


@pytest.mark.parametrize(("typed", "expected"), EQUATIONS.items())
def test_chemistry_reads_as_a_chemist_writes_it(typed, expected):
    assert signs(standardize_tex(rf"\ce{{{typed}}}")) == expected


def test_elements_are_upright_and_variables_are_not():
    mathml = to_mathml(standardize_tex(r"\ce{NO_x}"), False, False)
    assert '<mi mathvariant="normal">O</mi>' in mathml
    assert "<mi>x</mi>" in mathml


def test_chemistry_stands_wherever_maths_does_and_in_running_text():
    (water,) = formulas(markdown(r"$\ce{H2O}$"))
    assert formulas(markdown(r"Add \ce{H2O}.")) == formulas(rst(r":math:`\ce{H2O}`")) == [water]
    assert (
        signs(standardize_tex(r"\frac{[\ce{H+}]^2}{\ce{H2}} m_\ce{O2}"))
        == "[H^{+}]^{2}H_{2}m_{O_{2}}"
    )
    assert signs(standardize_tex(r"\text{of\ce{H2}}")) == "ofH_{2}"
    assert "aligned" in standardize_tex(r"\begin{align}\ce{A &-> B \\ &-> C}\end{align}")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"\ce{H2+O2}", "could be a charge or a plus"),
        (r"\ce{\input{x}}", r"\\input is not allowed"),
        (r"\ce{A^{\input x}}", r"\\input is not allowed"),
        (r"\ce{$\def\x{}$}", r"\\def is not allowed"),
        (r"\ce{A ->[B}", r"a \[ in \\ce has no \]"),
        (r"\ce{H_}", "nothing to act on"),
        (r"\ce H", r"needs \{…\}"),
        (r"\ce{" * 60 + "}" * 60, "nested more than"),
    ],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        standardize_tex(typed)
