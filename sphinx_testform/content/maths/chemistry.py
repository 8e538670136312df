r"""Translates the chemistry of mhchem's `\ce` to ordinary LaTeX, which the parser then checks.

An equation is a series of species, with signs such as + and -> between them. A species is an
optional amount and a formula, as in 2H2O.
"""

import re
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.limits import FORMULA_DEPTH
from sphinx_testform.content.maths import commands


class _Arrow(NamedTuple):
    """The TeX of a reaction's arrow alone, and any command that stretches it under a label."""

    plain: str
    stretching: str = ""


# An arrow comes before any other that it starts with, since they are tried in this order.
_ARROWS = {
    "<-->": _Arrow(r"\rightleftarrows"),
    "<=>>": _Arrow(r"\mathrel{\underset{\leftharpoondown}{\rightharpoonup}}"),
    "<<=>": _Arrow(r"\mathrel{\overset{\rightharpoonup}{\leftharpoondown}}"),
    "<->": _Arrow(r"\longleftrightarrow"),
    **dict.fromkeys(("<=>", "⇌"), _Arrow(r"\rightleftharpoons")),
    **dict.fromkeys(("->", "→", "⟶"), _Arrow(r"\longrightarrow", r"\xrightarrow")),
    **dict.fromkeys(("<-", "←"), _Arrow(r"\longleftarrow", r"\xleftarrow")),
}
# Bonds, as typed in a formula or in \bond{…}. Digits are bonds only in the latter.
_BONDS = {
    **dict.fromkeys(("-", "1", "−"), "{-}"),
    **dict.fromkeys(("=", "2"), "{=}"),
    **dict.fromkeys(("#", "3", "≡"), r"{\equiv}"),
    "...": r"{\cdots}",
    "->": r"{\rightarrow}",
    "<-": r"{\leftarrow}",
}
# The TeX of the parts of a formula that cannot take a count or a charge.
_NOT_ATOMS = {"(", "[", r"\{", ",", "{,}", ";", "/", *_BONDS.values()}
# Commands whose argument is not chemistry.
_VERBATIM_COMMANDS = {*commands.TEXT_STYLES, r"\color", r"\hspace"}
# How many characters on either side of a doubtful + a message quotes.
_QUOTED_AROUND_PLUS = 8

# What stands between species.
_SPACES = re.compile(" +")
_ARROW = re.compile("|".join(map(re.escape, _ARROWS)))
_BEFORE_SPACE_OR_END = r"(?= |$)"
# A plus, or another operator with a space after it. Without one, - and = are bonds.
_OPERATOR = re.compile(rf"(?:[-−=<>]|\\(?:pm|approx|times|cdot)){_BEFORE_SPACE_OR_END}|\+")
# ^ or (^) for a gas that escapes, and v or (v) for a precipitate.
_GAS_OR_SOLID = re.compile(rf"(?:\^|\(\^\)|(?P<solid>v|\(v\))){_BEFORE_SPACE_OR_END}")
_NEW_CELL_OR_ROW = re.compile(r"&|\\\\")

# The parts of a species.
_AMOUNT = re.compile(
    r"(?P<numerator>\d+)/(?P<denominator>\d+)"  # 1/2
    r"|\(\d+/\d+\)"  # (1/2)
    r"|[-−]?\d+(?:[.,]\d+)?(?:[nx](?![a-z]))?"  # 2, 0.5 or 2n
    r"|[nxyz](?= ?[A-Z(\[])"  # The n of nH2O.
)
# Any space between an amount and its formula. The v of a precipitate is not a formula.
_GAP_BEFORE_FORMULA = re.compile(r" ?(?=[A-Za-z(\[]|\\[a-zA-Z]|\^[{\d])(?!\(?v\)?(?: |$))")
_LETTERS = re.compile(r"[A-Za-z]+")
# The number after an atom, as in H2 or Fe0.95.
_COUNT = re.compile(r"0\.\d+|\d+")
# The start of a state of matter, such as (aq).
_STATE = r"\((?:aq|[slg]|cr|am|sol|ac)\b"
# Signs at the end of a formula, as in Na+ or Cl-(aq). Within one, a minus is a bond.
_CHARGE = re.compile(rf"(?:\++|[-−]+)(?=$|[ )\],;/}}]|{_STATE}|{_ARROW.pattern})(?!>)")
# The dot of an addition compound, as in CuSO4.5H2O or CuSO4*5H2O.
_ADDUCT_DOT = re.compile(r" ?(?:[*·•]|\.(?=[ \dA-Z(\[nx])|\\cdot(?![a-z])) ?(?=.)")
_MATHS = re.compile(r"\$(?P<tex>[^$]*)\$")
_COMMAND = re.compile(r"\\[a-zA-Z]+ ?|\\.")
# A bracket, or an escape to step over.
_BRACKET = re.compile(r"\\.|[{}\[\]]")

# Scripts without braces.
_SIGNED_NUMBER = re.compile(r"[-+−]\d+")
_BARE_SUPERSCRIPT = re.compile(
    r"[.*]?\d*[-+−](?!>)"  # A charge such as 2+, perhaps after the dot of a radical.
    r"|[-+−]?\d+"
    r"|[IVX]+"  # An oxidation state.
    r"|\\circ (?=[CF]\b)"  # Degrees, with the space before their scale.
    r"|\\[a-zA-Z]+"
    r"|[^\s\\{}^_]"
)
_BARE_SUBSCRIPT = re.compile(r"[-+−]?\d+|\\[a-zA-Z]+|[^\s\\{}^_]")
# What may need translating in a script: maths, text, a command, letters, or a dot outside a number.
_SCRIPT_PART = re.compile(r"\$[^$]*\$|\\(?:text|mathrm)\{[^{}]*\}|\\[a-zA-Z]+|[A-Za-z]+|\.(?!\d)")
_INTEGER = re.compile(r"[-+]?\d+")


def translate_chemistry(typed: str, depth: int = 0) -> str:
    r"""Return ordinary LaTeX for the argument of `\ce`. `depth` counts the arguments around it."""
    if depth > FORMULA_DEPTH:
        raise Diagnostic(f"it is nested more than {FORMULA_DEPTH} deep")
    return _EquationReader(typed.strip(" "), depth).read_equation()


class _EquationReader:
    """Reads an equation from left to right.

    Each `read` method moves past its part and returns the TeX for it, which is empty if that part
    does not come next.
    """

    def __init__(self, typed: str, depth: int) -> None:
        self._typed = typed
        self._depth = depth
        self._position = 0

    def read_equation(self) -> str:
        """Read the whole text. Two species with no sign between them keep a space."""
        parts = []
        gap = ""
        while self._position < len(self._typed):
            if sign := self._read_sign():
                parts.append(sign)
                gap = ""
            else:
                parts.append(gap + self._read_amount() + self._read_formula())
                gap = "\\ "
            self._take(_SPACES)
        return " ".join(parts)

    def _peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._typed, self._position)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match a pattern at the current position, and move past the match."""
        match = self._peek(pattern)
        if match:
            self._position = match.end()
        return match

    def _is_at(self, *prefixes: str) -> bool:
        return self._typed.startswith(prefixes, self._position)

    def _take_enclosed(self, opener: str = "{", closer: str = "}") -> str | None:
        """Move past the brackets that come next and return their content, if any come next."""
        if not self._is_at(opener):
            return None
        content_start = self._position + 1
        depth = 0
        for bracket in _BRACKET.finditer(self._typed, self._position):
            if bracket[0] == opener:
                depth += 1
            elif bracket[0] == closer:
                depth -= 1
            if depth == 0:
                self._position = bracket.end()
                return self._typed[content_start : bracket.start()]
        raise Diagnostic(rf"a {opener} in \ce has no {closer}")

    def _read_sign(self) -> str:
        """Read what stands between two species."""
        if arrow := self._take(_ARROW):
            return self._read_arrow_labels(_ARROWS[arrow[0]])
        if operator := self._take(_OPERATOR):
            return operator[0]
        if self._position > 0 and (mark := self._take(_GAS_OR_SOLID)):
            return r"\,{\downarrow}" if mark["solid"] else r"\,{\uparrow}"
        if separator := self._take(_NEW_CELL_OR_ROW):
            return separator[0]
        return ""

    def _read_arrow_labels(self, arrow: _Arrow) -> str:
        """Read any labels after an arrow, as in `->[above][below]`. Return it with them."""
        above = translate_chemistry(self._take_enclosed("[", "]") or "", self._depth + 1)
        below = translate_chemistry(self._take_enclosed("[", "]") or "", self._depth + 1)
        if arrow.stretching and (above or below):
            option = f"[{{{below}}}]" if below else ""
            return rf"{arrow.stretching}{option}{{\;{above}\;}}"
        tex = arrow.plain
        if above:
            tex = rf"\overset{{{above}}}{{{tex}}}"
        if below:
            tex = rf"\underset{{{below}}}{{{tex}}}"
        return tex

    def _read_amount(self) -> str:
        """Read the number before a formula, and add the thin space that follows it in print."""
        amount = self._take(_AMOUNT)
        if not amount:
            return ""
        if amount["numerator"]:
            tex = rf"\tfrac{{{amount['numerator']}}}{{{amount['denominator']}}}"
        else:
            tex = amount[0].replace(",", "{,}")  # TeX would put a space after a decimal comma.
        is_degrees = self._is_at(r"^\circ", r"^{\circ}")
        if not is_degrees and self._take(_GAP_BEFORE_FORMULA):
            tex += r"\,"
        return tex

    def _read_formula(self) -> str:
        """Read a formula, up to a space, an arrow or the end of a cell."""
        tex = ""
        follows_atom = False
        while self._position < len(self._typed) and not self._peek(_ARROW):
            if follows_atom and self._take(_ADDUCT_DOT):
                tex += r"\,{\cdot}\," + self._read_amount()
                follows_atom = False
            elif self._is_at(" ", "&", "\\\\"):
                break
            elif scripts := self._read_scripts(follows_atom):
                tex += scripts
            else:
                part = self._read_part(follows_atom)
                tex += part
                follows_atom = part not in _NOT_ATOMS
        return tex

    def _read_scripts(self, follows_atom: bool) -> str:
        """Read a count and a charge after an atom, or a mass and an atomic number before one."""
        below = ""
        above = ""
        if follows_atom and (count := self._take(_COUNT)):
            below = count[0]
        while True:
            if not below and self._is_at("_"):
                below = self._read_script("_")
            elif not above and self._is_at("^"):
                above = self._read_script("^")
            elif follows_atom and not above and (charge := self._take(_CHARGE)):
                above = charge[0]
            else:
                break
        if follows_atom:
            return _write_scripts_after_atom(below, above)
        return _write_scripts_before_atom(below, above)

    def _read_script(self, mark: str) -> str:
        """Read the `_` or `^` that comes next and its script. Return the script alone."""
        self._position += len(mark)
        typed = self._take_enclosed()
        if typed is None:
            typed = self._take_bare_script(mark)
        if not typed:
            raise Diagnostic(rf"a {mark} in \ce has nothing to act on")
        return _SCRIPT_PART.sub(_translate_script_part, typed)

    def _take_bare_script(self, mark: str) -> str:
        """Move past a script that has no braces, and return it as typed."""
        if mark == "_":
            script = self._take(_MATHS) or self._take(_BARE_SUBSCRIPT)
        else:
            script = (
                self._take(_MATHS) or self._take(_SIGNED_NUMBER) or self._take(_BARE_SUPERSCRIPT)
            )
        return script[0] if script else ""

    def _read_part(self, follows_atom: bool) -> str:
        """Read letters, maths, text in braces, a command, or any one other character."""
        if letters := self._take(_LETTERS):
            return rf"\mathrm{{{letters[0]}}}"
        if maths := self._take(_MATHS):
            return f"{{{maths['tex']}}}"
        words = self._take_enclosed()
        if words is not None:
            return rf"\text{{{words}}}"
        if command := self._take(_COMMAND):
            return self._read_command_arguments(command[0])
        character = self._typed[self._position]
        if character == "+" and follows_atom:
            start = max(0, self._position - _QUOTED_AROUND_PLUS)
            place = excerpt(self._typed[start : self._position + _QUOTED_AROUND_PLUS])
            raise Diagnostic(
                f"the + in {place} could be a charge or a plus; write ^+, or put spaces around it"
            )
        self._position += 1
        if character.isdecimal():
            return character
        return _BONDS.get(character, character)

    def _read_command_arguments(self, typed_command: str) -> str:
        """Read the arguments of the command that was just taken. Return it with them."""
        name = typed_command if typed_command == "\\ " else typed_command.rstrip(" ")
        if name == r"\bond":
            bond = self._take_enclosed()
            if bond not in _BONDS:
                raise Diagnostic(r"\bond takes one of - = # ... -> <-")
            return _BONDS[bond]
        is_verbatim = name in _VERBATIM_COMMANDS
        if is_verbatim or name == r"\ce":
            argument_count = 1
        else:
            argument_count = commands.ARGUMENT_COUNTS.get(name, 0)
        tex = "" if name == r"\ce" else f"{name} "
        for _ in range(argument_count):
            argument = self._take_enclosed()
            if argument is None:
                raise Diagnostic(rf"{name} in \ce needs braces around each argument")
            if not is_verbatim:
                argument = translate_chemistry(argument, self._depth + 1)
            tex += f"{{{argument}}}"
        if typed_command != name and self._peek(_OPERATOR):
            self._position -= 1  # The space ends the command's name, and the species too.
        return tex


def _write_scripts_after_atom(count: str, charge: str) -> str:
    if count and charge:  # Chemists set the charge after the count, not above it.
        return f"_{{{count}}}{{}}^{{{charge}}}"
    if count:
        return f"_{{{count}}}"
    if charge:
        return f"^{{{charge}}}"
    return ""


def _write_scripts_before_atom(atomic_number: str, mass: str) -> str:
    if atomic_number and mass:  # Flush right, as in print.
        return f"{{}}^{{{_pad(mass, atomic_number)}}}_{{{_pad(atomic_number, mass)}}}"
    if atomic_number:
        return f"{{}}_{{{atomic_number}}}"
    if mass:
        return f"{{}}^{{{mass}}}"
    return ""


def _pad(number: str, stacked_with: str) -> str:
    """Return a number with invisible digits before it, if the one it is stacked with is longer."""
    shortfall = len(stacked_with) - len(number)
    if shortfall > 0 and _INTEGER.fullmatch(number) and _INTEGER.fullmatch(stacked_with):
        return rf"\phantom{{{stacked_with[:shortfall]}}}{number}"
    return number


def _translate_script_part(match: re.Match[str]) -> str:
    """Return the TeX for a part of a script.

    A dot is a radical's. Letters are upright, but a small letter alone is a variable, as in
    C_nH_{2n+2}, unless it is a state such as (g).
    """
    part = match[0]
    if part.startswith("$"):
        return f"{{{part[1:-1]}}}"
    if part == ".":
        return r"{\bullet}"
    if part.startswith("\\"):
        return part + " "
    is_state = match.string[match.start() - 1 : match.end() + 1] == f"({part})"
    is_variable = len(part) == 1 and part.islower() and not is_state
    return part if is_variable else rf"\mathrm{{{part}}}"
