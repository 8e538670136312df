"""Advice on what to write in place of a LaTeX command that is not supported."""

from sphinx_testform.common.messages import find_intended_name
from sphinx_testform.content.maths.commands import MATHS_COMMANDS

# Commands that reach files or reprogram TeX.
_FORBIDDEN_NAMES = (
    "input include def gdef edef xdef let csname catcode write openin read usepackage special"
)
_TEXT_ACCENTS = (r"\^", r"\'", r"\`", r"\"", r"\~", r"\=", r"\.")
# Each key lists the commands and environments that share the advice.
_ADVICE = {
    "SI si qty unit num numrange SIrange qtyrange pu": r"write a quantity as $3\,\mathrm{m/s}$",
    "ang": r"write $30^\circ$",
    "celsius degreeCelsius textcelsius": r"write $^\circ\mathrm{C}$",
    "ohm": r"write $\Omega$",
    "micro upmu": r"write $\mu$",
    "angstrom AA permil": "type the character itself",
    "ch cee cf chemform isotope": r"write chemistry as \ce{H2O}",
    "chemfig tikz draw tikzpicture circuitikz picture axis xymatrix": "use an image of the drawing",
    "newcommand renewcommand providecommand DeclareMathOperator": (
        "define commands in the spec, under bank.macros"
    ),
    "tag label ref eqref": r"type the number yourself, as in \qquad(1)",
    "abs": r"write \left| x \right|",
    "norm": r"write \left\| x \right\|",
    "bra ket braket": r"write \langle a \mid b \rangle",
    "dv odv derivative dd diff": r"write \frac{\mathrm{d}y}{\mathrm{d}x}",
    "pdv": r"write \frac{\partial y}{\partial x}",
    "nicefrac sfrac": r"write \tfrac{1}{2} or 1/2",
    "mathds mathbbm": r"write \mathbb{R} or \mathbf{1}",
    "R N Z Q C": r"write \mathbb{R} and the like, or define it in the spec, under bank.macros",
    "coloneqq coloneq": "write :=",
    "oiint oiiint": r"write \oint or \iint",
    "overarc wideparen overparen arc": r"write \overset{\frown}{AB}",
    "sout st": r"write \cancel{x}",
    "cancelto": r"write \cancel{x}^{0}",
    "prescript sideset": r"write {}^{14}_{6}\mathrm{C}",
    "root": r"write \sqrt[3]{x}",
    "atop": r"write \substack{a \\ b}",
    "cal": r"write \mathcal{A}",
    "arcsec arccot arccsc sech csch arsinh arcosh artanh cosec tr rank": (
        r"write it with \operatorname{…}"
    ),
    "eqnarray alignat flalign multline": "use aligned",
    "dcases rcases numcases": "use cases",
    "cline multicolumn multirow": r"give every row a cell for each column, and rule it with \hline",
    "includegraphics": "write an image in the bank's markup, such as ![alt text](figure.png)",
    "newline linebreak par vspace smallskip medskip bigskip noindent centering hfill": (
        "use a line break or a blank line"
    ),
    "verb lstinline verbatim lstlisting": "put code in backticks",
    "url href": "type the address itself",
    "footnote": "write a footnote in the bank's markup, such as [^1]",
    "tabular itemize enumerate description center": "put it outside the dollar signs",
    "table tabularx longtable": "write a tabular by itself",
    "item": r"put it in \begin{itemize} or \begin{enumerate}, outside maths",
}
_ADVICE_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}


def find_advice(name: str) -> str | None:
    """Return what to write in place of a command or an environment, if there is advice on it."""
    if len(name) <= 1:  # The letter R is not the command \R.
        return None
    return _ADVICE_BY_NAME.get(name.removeprefix("\\"))


def explain_unsupported(command: str) -> str:
    """Return the message for a command that a formula may not use."""
    if command == r"\textbackslash":
        return rf"{command} is not maths; write \backslash, or \$ for a dollar sign"
    if command == r"\textasciitilde":
        return rf"{command} could be a tilde or a space; write \sim or ~"
    if command in _TEXT_ACCENTS:
        return f"{command} is an accent for text; type the accented letter, or write ^ for a power"
    if command[1:] in _FORBIDDEN_NAMES.split():
        return f"the command {command} is not allowed; a formula can only print maths"
    if advice := find_advice(command):
        return f"the command {command} is not supported; {advice}"
    if intended := _find_intended_command(command):
        hint = f'Did you mean "{intended}"?'
    else:
        hint = "Write it another way, or define it in the spec, under bank.macros"
    return f"the command {command} is not supported. {hint}"


def _find_intended_command(command: str) -> str | None:
    """Return the command of which this is a misspelling, if there is one."""
    # Names are compared without their backslash, which would count as one of their letters.
    known_names = [name[1:] for name in MATHS_COMMANDS if name.startswith("\\")]
    name = find_intended_name(command[1:], known_names)
    return None if name is None else f"\\{name}"
