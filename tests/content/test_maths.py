import random
import re
import subprocess

import pytest
from fontTools.ttLib import TTFont
from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.maths.mathml import to_mathml
from sphinx_testform.content.maths.symbols import SCRIPTS, SPELLINGS, SYMBOLS
from sphinx_testform.content.nodes import Math
from sphinx_testform.paper.latex.text import copy_style, write_inlines
from sphinx_testform.screen.rendering import MATHS_FONT
from tests.content import fuzzing
from tests.content.formulas import FORMULAS
from tests.content.helpers import accepted


def shown(tex):
    return "".join(etree.fromstring(to_mathml(standardize_tex(tex), False, False)).itertext())


def every_command():
    yield from (*SYMBOLS, *commands.SPACES, *commands.FONT_SWITCHES, *commands.STYLES)
    yield from (f"x{typed} A" for typed in (*SPELLINGS, *SCRIPTS))
    yield from (name + "{A}" * count for name, count in commands.ARGUMENT_COUNTS.items())
    yield from (name + "{a}" for name in commands.TEXT_STYLES)
    yield from (name + "(" for name in commands.BIG_DELIMITERS)
    yield from (rf"\color{{{colour}}} x" for colour in commands.COLOURS)
    for name in commands.ENVIRONMENTS.keys() - {"array"}:
        yield rf"\begin{{{name}}} a \\ b \end{{{name}}}"


def random_formulas():
    chance = random.Random(1)
    typed = [each(chance) for each in (fuzzing.formula, fuzzing.formula, fuzzing.equation) * 1_500]
    return accepted(standardize_tex, typed).values()


def test_tex_prints_whatever_is_allowed(tmp_path):
    allowed = [*map(standardize_tex, [*FORMULAS, *every_command()]), *random_formulas()]
    assert len(allowed) > 1_500
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{testformtext}"
    body = "\n".join(rf"\setbox0\hbox{{{write_inlines((Math(tex),))}}}" for tex in allowed)
    source = f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}"
    (tmp_path / "all.tex").write_text(source, encoding="utf-8")
    copy_style(tmp_path)
    run = ["pdflatex", "-interaction=batchmode", "-no-shell-escape", "all.tex"]
    status = subprocess.run(run, cwd=tmp_path, capture_output=True, timeout=300).returncode
    log = (tmp_path / "all.log").read_text(errors="replace")
    faults = re.findall(r"(?ms)^!.*?^l\.\d+[^\n]*|^Missing char[^\n]*|^[^\n]*invalid in math", log)
    assert not faults
    assert status == 0


def test_the_screen_s_font_has_every_symbol():
    needed = set("".join(map(shown, [*FORMULAS, *every_command()])))
    assert len(needed) > 400
    with TTFont(MATHS_FONT) as font:
        assert {each for each in needed if ord(each) not in font.getBestCmap()} == set()


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (r"50% of #1", "50%of#1"),
        (r"a<b \text{ <i> & c}", "a<b\u00a0<i>\u00a0&\u00a0c"),
        (r"\mathbb{R} \mathbf{v} \mathcal{A}", "ℝ𝐯𝒜"),
        (r"\not= \not\in -1", "≠∉−1"),
        (r"\begin{aligned}[a] & b \\ *c \end{aligned}", "[a]b∗c"),
        (r"\underline{\phantom{42 cm}}", "00xx_"),
    ],
)
def test_symbols_reach_the_screen(typed, expected):
    assert shown(typed) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (r"5% \lt x", r"5\% < x"),
        ("πr² − 1", r"\pi r^{2} - 1"),
        ("10⁻¹² x₁₀²", "10^{-12} x_{10}^{2}"),
        ("área", r"\text{á}rea"),
        (r"a \\ b", r"\begin{gathered}a \\ b\end{gathered}"),
        (r"\text{\textbackslash}", r"\text{\textbackslash}"),
        (r"10\textbackslash\%", r"10\%"),
        (r"a\_{1} \textless 20\textasciitilde\text{g}", r"a_{1} < 20~\text{g}"),
        (r"50^{}\circ a^{}\frac12", r"50^{\circ} a^{\frac12}"),
        (
            r"\begin{cases}a\textbackslash\textbackslash\& b\end{cases}",
            r"\begin{cases}a\\ & b\end{cases}",
        ),
        (r"3\_5 + x^{}_1", r"3\_5 + x^{}_1"),
    ],
)
def test_spelling_is_made_standard(typed, expected):
    assert standardize_tex(typed) == expected


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"\input{bank.csv}", r"\\input is not allowed"),
        (r"\def\x{1}", r"\\def is not allowed"),
        (r"\fraq12", r'Did you mean "\\frac"'),
        (r"\SI{3}{m}", r"\\SI is not supported; write a quantity as \$3\\,\\mathrm"),
        (r"\text{\SI{3}{m}}", r"\\SI is not supported; write a quantity"),
        (r"\oiint", r"not supported; write \\oint or \\iint"),
        (r"\newcommand{\x}{1}", "under bank.macros"),
        (r"\Rr", r"\\Rr is not supported. Write it another way"),
        (r"\begin{tikzpicture}", "use an image"),
        (r"^^5cinput{x}", r"\^\^ is not allowed"),
        (r"\text{\input{x}}", r"\\input cannot stand inside"),
        (r"\text{a $\gdef\x{}$}", r"\\gdef is not allowed"),
        (r"\begin{document}", 'environment "document" is not allowed'),
        (r"\begin{array}{@{\input x}l}a\end{array}", "only l, c, r"),
        (r"\begin{cases}a\end{matrix}", "another environment"),
        (r"\begin{cases}a&b&c\end{cases}", "has only 2"),
        (r"\hspace{900cm}", "takes lengths from"),
        (r"\rule{\textwidth}{1em}", "needs a length"),
        (r"a\\[-9em]b", "takes lengths from"),
        (r"\color{white}x", "takes one of"),
        (r"\mathbb{r}", "only the capital letters"),
        (r"1\textasciitilde5", "a tilde or a space"),
        ("{x", "has no }"),
        ("x}", "has no {"),
        ("a & b", "stands outside"),
        ("x^2^3", r"two of \^"),
        (r"\left( x", r"has no \\right"),
        (r"\text{$" * 8 + "x" + "$}" * 8, "nested more than 5"),
        ("{" * 100 + "}" * 100, "nested more than"),
    ],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        standardize_tex(typed)
