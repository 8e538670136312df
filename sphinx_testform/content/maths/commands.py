"""The commands and environments that a formula may use, besides symbols."""

# Widths in ems.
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

# Alphabets go by their names in Unicode.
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
FONT_SWITCHES = {
    r"\rm": "UPRIGHT",
    r"\it": "ITALIC",
    r"\bf": "BOLD",
    r"\sf": "SANS-SERIF",
    r"\tt": "MONOSPACE",
}
# Whether each is display style, and its script level.
STYLES = {
    r"\displaystyle": (True, 0),
    r"\textstyle": (False, 0),
    r"\scriptstyle": (False, 1),
    r"\scriptscriptstyle": (False, 2),
}
# Each with its look in CSS.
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
ARROWS = {r"\xrightarrow": "⟶", r"\xleftarrow": "⟵"}
ROLES = {
    r"\mathord": "plain",
    r"\mathbin": "binary",
    r"\mathrel": "relation",
    r"\mathop": "function",
    r"\operatorname": "function",
}
PHANTOMS = (r"\phantom", r"\hphantom", r"\vphantom")
# Each with its strokes, as MathML names them.
CANCELS = {
    r"\cancel": ("updiagonalstrike",),
    r"\bcancel": ("downdiagonalstrike",),
    r"\xcancel": ("updiagonalstrike", "downdiagonalstrike"),
}
MODULI = (r"\pmod", r"\mod")
FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\binom", r"\dbinom", r"\tbinom")
INFIX_FRACTIONS = {r"\over": r"\frac", r"\choose": r"\binom"}
STACKS = (r"\overset", r"\stackrel", r"\underset")
# Heights in ems.
BIG_DELIMITERS = {
    rf"\{name}{side}": height
    for name, height in (("big", 1.2), ("Big", 1.8), ("bigg", 2.4), ("Bigg", 3.0))
    for side in ("", "l", "r", "m")
}
COLOURS = ("black", "blue", "brown", "gray", "green", "magenta", "orange", "purple", "red", "teal")

ARGUMENT_COUNTS = {
    **dict.fromkeys((*FONTS, *ACCENTS, *WIDE_OVER, *WIDE_UNDER, *ARROWS, *ROLES), 1),
    **dict.fromkeys((*PHANTOMS, *CANCELS, *MODULI, r"\sqrt", r"\boxed", r"\not"), 1),
    **dict.fromkeys((*FRACTIONS, *STACKS), 2),
}
# TeX may set the arguments of these up to four times, so nesting them takes exponential time.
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
TAKES_OPTION = (r"\sqrt", *ARROWS)

# Each with its delimiters, the alignment of its columns, and the most columns that TeX takes.
ENVIRONMENTS = {
    "matrix": ("", "", "c", 10),
    "smallmatrix": ("", "", "c", 10),
    "pmatrix": ("(", ")", "c", 10),
    "bmatrix": ("[", "]", "c", 10),
    "Bmatrix": ("{", "}", "c", 10),
    "vmatrix": ("|", "|", "c", 10),
    "Vmatrix": ("‖", "‖", "c", 10),
    "cases": ("{", "", "l", 2),
    "aligned": ("", "", "rl", 20),
    "gathered": ("", "", "c", 1),
    "array": ("", "", "c", 40),
}
# Environments that must stand alone, with the one that does the same inside a formula.
INNER_ENVIRONMENTS = {
    "align": "aligned",
    "split": "aligned",
    "gather": "gathered",
    "equation": "gathered",
    "displaymath": "gathered",
}
