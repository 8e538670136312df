"""The commands and environments that a formula may use, besides symbols."""

from typing import NamedTuple

from sphinx_testform.content.maths.symbols import SPELLINGS, SYMBOLS

# Spaces, with their widths in ems.
SPACES = {
    "~": 0.333,
    "\\ ": 0.333,
    r"\,": 0.167,
    r"\:": 0.222,
    r"\;": 0.278,
    r"\!": -0.167,
    r"\thinspace": 0.167,
    r"\medspace": 0.222,
    r"\thickspace": 0.278,
    r"\negthinspace": -0.167,
    r"\enspace": 0.5,
    r"\quad": 1.0,
    r"\qquad": 2.0,
}
# The units that a length may have, for type of 10 points.
EMS_PER_UNIT = {
    "em": 1,
    "ex": 0.43,
    "mu": 1 / 18,
    "pt": 0.1,
    "bp": 0.1,
    "pc": 1.2,
    "mm": 0.285,
    "cm": 2.85,
    "in": 7.23,
}

# Commands that set their argument in an alphabet, which goes by its name in Unicode.
FONTS = {
    r"\mathrm": "UPRIGHT",
    r"\mathit": "ITALIC",
    r"\mathnormal": "",
    r"\mathbf": "BOLD",
    r"\boldsymbol": "BOLD ITALIC",
    r"\mathsf": "SANS-SERIF",
    r"\mathtt": "MONOSPACE",
    r"\mathbb": "DOUBLE-STRUCK",
    r"\mathcal": "SCRIPT",
    r"\mathscr": "SCRIPT",
    r"\mathfrak": "FRAKTUR",
}
# TeX's fonts have other symbols where these alphabets' small letters and digits would be.
CAPITALS_ONLY = (r"\mathbb", r"\mathcal", r"\mathscr")
# Switches that set the rest of their group in an alphabet.
FONT_SWITCHES = {
    r"\rm": "UPRIGHT",
    r"\it": "ITALIC",
    r"\bf": "BOLD",
    r"\sf": "SANS-SERIF",
    r"\tt": "MONOSPACE",
}
# Switches of size, with whether each is display style, and its script level.
STYLES = {
    r"\displaystyle": (True, 0),
    r"\textstyle": (False, 0),
    r"\scriptstyle": (False, 1),
    r"\scriptscriptstyle": (False, 2),
}
SWITCHES = {*FONT_SWITCHES, *STYLES}

# Commands whose argument is text, with their look in CSS.
TEXT_STYLES = {
    r"\text": "",
    r"\mbox": "",
    r"\textrm": "",
    r"\textup": "",
    r"\textnormal": "",
    r"\textbf": "font-weight:bold",
    r"\textit": "font-style:italic",
    r"\emph": "font-style:italic",
    r"\textsf": "font-family:sans-serif",
    r"\texttt": "font-family:monospace",
    r"\fbox": "border:0.06em solid;padding:0.25em",
}

# Accents of a fixed width, with the character that shows each.
ACCENTS = {
    r"\hat": "ˆ",
    r"\check": "ˇ",
    r"\tilde": "˜",
    r"\acute": "´",
    r"\grave": "`",
    r"\dot": "˙",
    r"\ddot": "¨",
    r"\dddot": "…",
    r"\breve": "˘",
    r"\bar": "¯",
    r"\mathring": "˚",
    r"\vec": "→",
}
# Marks that stretch over or under their argument.
WIDE_OVER = {
    r"\widehat": "\u0302",
    r"\widetilde": "~",
    r"\overline": "‾",
    r"\overrightarrow": "\u20d7",
    r"\overleftarrow": "\u20d6",
    r"\overleftrightarrow": "\u20e1",
    r"\overbrace": "⏞",
}
WIDE_UNDER = {
    r"\underline": "_",
    r"\underrightarrow": "⟶",
    r"\underleftarrow": "⟵",
    r"\underbrace": "⏟",
}
# Arrows that stretch under a label.
ARROWS = {r"\xrightarrow": "⟶", r"\xleftarrow": "⟵"}
# Commands that make TeX space their argument as a symbol of this role.
ROLES = {
    r"\mathord": "plain",
    r"\mathbin": "binary",
    r"\mathrel": "relation",
    r"\mathop": "function",
    r"\operatorname": "function",
}
PHANTOMS = (r"\phantom", r"\hphantom", r"\vphantom")
# Commands that strike out their argument, with their strokes as MathML names them.
CANCELS = {
    r"\cancel": ("updiagonalstrike",),
    r"\bcancel": ("downdiagonalstrike",),
    r"\xcancel": ("updiagonalstrike", "downdiagonalstrike"),
}
MODULI = (r"\pmod", r"\mod")
FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\binom", r"\dbinom", r"\tbinom")
# Commands that stand between the two parts, with the usual command that does the same.
INFIX_FRACTIONS = {r"\over": r"\frac", r"\choose": r"\binom"}
# Commands that set their first argument over or under the second.
STACKS = (r"\overset", r"\stackrel", r"\underset")
# Commands such as \big and \Biggl, with the height in ems of the delimiter after them.
BIG_DELIMITERS = {
    rf"\{name}{side}": height
    for name, height in (("big", 1.2), ("Big", 1.8), ("bigg", 2.4), ("Bigg", 3.0))
    for side in ("", "l", "r", "m")
}
COLOURS = ("black", "blue", "brown", "gray", "green", "magenta", "orange", "purple", "red", "teal")

# How many arguments of maths each command takes.
ARGUMENT_COUNTS = {
    **dict.fromkeys((*FONTS, *ACCENTS, *WIDE_OVER, *WIDE_UNDER, *ARROWS, *ROLES), 1),
    **dict.fromkeys((*PHANTOMS, *CANCELS, *MODULI, r"\sqrt", r"\boxed", r"\not"), 1),
    **dict.fromkeys((*FRACTIONS, *STACKS), 2),
}
# TeX may set the arguments of these up to four times, so nesting them takes exponential time.
# \root stands for \sqrt with an index.
SET_REPEATEDLY = {
    *TEXT_STYLES,
    *ACCENTS,
    *WIDE_OVER,
    *WIDE_UNDER,
    *ARROWS,
    *PHANTOMS,
    *CANCELS,
    *STACKS,
    r"\boldsymbol",
    r"\root",
}
# Commands that may have an argument in square brackets.
TAKES_OPTION = (r"\sqrt", *ARROWS)

# The commands of maths. Messages use them to explain one outside maths, or a misspelling.
MATHS_COMMANDS = {
    *SYMBOLS,
    *SPELLINGS,
    *SWITCHES,
    *SPACES,
    *ARGUMENT_COUNTS,
    *TEXT_STYLES,
    *BIG_DELIMITERS,
    *INFIX_FRACTIONS,
    r"\left",
    r"\right",
    r"\begin",
    r"\end",
    r"\substack",
    r"\color",
    r"\textcolor",
    r"\hspace",
    r"\rule",
    r"\limits",
    r"\ce",
}


class Environment(NamedTuple):
    """The layout of an environment: its delimiters, and its columns.

    `columns` has letters of alignment, which repeat. `max_columns` is the most that TeX takes.
    """

    left: str
    right: str
    columns: str
    max_columns: int


ENVIRONMENTS = {
    "matrix": Environment("", "", "c", 10),
    "smallmatrix": Environment("", "", "c", 10),
    "pmatrix": Environment("(", ")", "c", 10),
    "bmatrix": Environment("[", "]", "c", 10),
    "Bmatrix": Environment("{", "}", "c", 10),
    "vmatrix": Environment("|", "|", "c", 10),
    "Vmatrix": Environment("‖", "‖", "c", 10),
    "cases": Environment("{", "", "l", 2),
    "aligned": Environment("", "", "rl", 20),
    "gathered": Environment("", "", "c", 1),
    "array": Environment("", "", "c", 40),
}
# Environments that must stand alone, with the one that does the same inside a formula.
INNER_ENVIRONMENTS = {
    "align": "aligned",
    "split": "aligned",
    "gather": "gathered",
    "equation": "gathered",
    "displaymath": "gathered",
}
