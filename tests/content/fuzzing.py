"""Generated input for the parsers. Each generator takes a `random.Random`."""

import re

from sphinx_testform.content.maths import commands
from tests.content.formulas import FORMULAS

MATHS = [
    *"xy12+=(),[]|'^_^_{}{}{}&%#$ ~*.°²⁻₁é\\\n",
    *r"""\frac \sqrt \left \right \middle \text \mathrm \hat \bar \not \sum \limits \over \\ \rm
    \big \alpha \displaystyle \begin{cases} \end{cases} \hline \underbrace \pmod \color{red}
    \hspace{1em} \operatorname \boxed \overset \xrightarrow \, \sin \cancel \mathscr \ce \ce{H2}
    \begin{array}{c|c} \end{array} \substack \rule \textbackslash \phantom \textcolor""".split(),  # noqa: SIM905
]
CHEMISTRY = [
    *"HHOCne2213+-+-=#()[]{}^^__.*/    v$,&'°²%",
    *r"""Na -> <- <=> <=>> <--> ->[ ][ (aq) ^{2+} ^{14}_{6} \Delta \ce{ \bond{-} \frac \text{ \\
    \overset{a} \cdot $x$ 1/2 \color{red} \sqrt \left( \right) \, \circ \rm \over""".split(),  # noqa: SIM905
]
MARKUP = [
    *"\n\n\n  *_`$\\{}[]()<>|~^#-+=:!&\"'.1aé中\t",
    *("\n\n", "$$", "**", "```", "<b>", "</b>", "<br>", r"\uline{", r"\frac", "[^1]", "[^1]: "),
    *("![", "](", "\n|-|-|\n", "1. ", "- ", "> ", "&#0;", "&#10;", "<script>", "\n   ", "::", "`_"),
    *(
        ".. ",
        ".. math:: ",
        ".. csv-table::\n\n   ",
        ".. list-table::\n\n   * - ",
        ":math:`",
        "[#]_",
    ),
    *(".. [#] ", ".. |a| replace:: ", "|a|", ".. figure:: ", "\n====\n", ".. _a: ", "a_", "a__"),
    *("\na. ", "\nb. ", "\n(i) ", "\n• ", "{mark}`m`", "{question}`", " <a>`", r"\(", r"\)", "``"),
    *(r"\item ", r"\item[", r"\begin{itemize}\item", r"\end{itemize}", r"\begin{tabular}{cc}"),
    *(
        r"\end{tabular}",
        r"\\",
        r"\hline",
        r"\begin{center}",
        r"\end{center}",
        r"\ce{",
        r"\section{",
    ),
    *(r"\begin{enumerate}[", r"\end{enumerate}", r"\texttt{", r"\'", ":mark:`", ":question:`"),
]
MACRO_NAMES = [r"\A", r"\B", r"\vec", r"\leq"]


def soup(chance, pieces, most, gap=""):
    return gap.join(chance.choices(pieces, k=chance.randint(1, most)))


def mutated(chance, text, pieces):
    """Right input with a few slips, which gets further into a parser than a soup does."""
    tokens = re.findall(r"\\[a-zA-Z]+ ?|\\.|.", text)
    for _ in range(chance.randint(1, 2)):
        place = chance.randrange(len(tokens))
        tokens[place : place + chance.randint(0, 1)] = [chance.choice(["", *pieces]) + " "]
    return "".join(tokens)


def formula(chance):
    if chance.random() < 0.15:
        return mutated(chance, chance.choice(FORMULAS), MATHS)
    rare = chance.choice([*commands.ARGUMENT_COUNTS, *commands.TEXT_STYLES])
    return soup(chance, [*MATHS, rare, rare + "{A}"], 7, " ")


def equation(chance):
    return rf"\ce{{{soup(chance, CHEMISTRY, 9)}}}"


def formula_with_macros(chance):
    """The formula, and its macros as pairs."""
    pieces = [*MATHS[::3], *MACRO_NAMES * 2, *"ab{}", "{a}", "{a}"]
    macros = frozenset(
        (name, soup(chance, [*pieces, *("#1", "#1", "#2") * 2], 4, " ")) for name in MACRO_NAMES
    )
    return f"{chance.choice(MACRO_NAMES)} {soup(chance, pieces, 4, ' ')}", macros


def markup_text(chance):
    return soup(chance, MARKUP, chance.choice([6, 25]))
