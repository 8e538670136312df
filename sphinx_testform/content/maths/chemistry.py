r"""Spells the chemistry of mhchem's `\ce` in ordinary LaTeX, which the parser then checks."""

import re

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.limits import FORMULA_DEPTH
from sphinx_testform.content.maths import commands

# Each arrow alone, and the command that stretches it under a label, if there is one.
_ARROWS = {
    "<-->": (r"\rightleftarrows", ""),
    "<=>>": (r"\mathrel{\underset{\leftharpoondown}{\rightharpoonup}}", ""),
    "<<=>": (r"\mathrel{\overset{\rightharpoonup}{\leftharpoondown}}", ""),
    "<->": (r"\longleftrightarrow", ""),
    **dict.fromkeys(("<=>", "⇌"), (r"\rightleftharpoons", "")),
    **dict.fromkeys(("->", "→", "⟶"), (r"\longrightarrow", r"\xrightarrow")),
    **dict.fromkeys(("<-", "←"), (r"\longleftarrow", r"\xleftarrow")),
}
_BONDS = {
    **dict.fromkeys("-1−", "{-}"),
    **dict.fromkeys("=2", "{=}"),
    **dict.fromkeys("#3≡", r"{\equiv}"),
    "...": r"{\cdots}",
    "->": r"{\rightarrow}",
    "<-": r"{\leftarrow}",
}
_ARROW = re.compile("|".join(map(re.escape, _ARROWS)))
_ALONE = r"(?= |$)"
_OPERATOR = re.compile(rf"(?:[-−=<>]|\\(?:pm|approx|times|cdot)){_ALONE}|\+")
_GAS_OR_SOLID = re.compile(rf"(?:\^|\(\^\)|(v|\(v\))){_ALONE}")
_AMOUNT = re.compile(
    r"(?P<above>\d+)/(?P<below>\d+)|\(\d+/\d+\)|[-−]?\d+(?:[.,]\d+)?(?:[nx](?![a-z]))?"
    r"|[nxyz](?= ?[A-Z(\[])"
)
_SPECIES = re.compile(r" ?(?=[A-Za-z(\[]|\\[a-zA-Z]|\^[{\d])(?!\(?v\)?(?: |$))")
_LETTERS = re.compile(r"[A-Za-z]+")
_COUNT = re.compile(r"0\.\d+|\d+")
_STATE = r"\((?:aq|[slg]|cr|am|sol|ac)\b"
_CHARGE = re.compile(rf"(?:\++|[-−]+)(?=$|[ )\],;/}}]|{_STATE}|{_ARROW.pattern})(?!>)")
_ADDUCT = re.compile(r" ?(?:[*·•]|\.(?=[ \dA-Z(\[nx])|\\cdot(?![a-z])) ?(?=.)")
_BARE_ABOVE = re.compile(
    r"[.*]?\d*[-+−](?!>)|[-+−]?\d+|[IVX]+|\\circ (?=[CF]\b)|\\[a-zA-Z]+|[^\s\\{}^_]"
)
_SIGNED_NUMBER = re.compile(r"[-+−]\d+")
_BARE_BELOW = re.compile(r"[-+−]?\d+|\\[a-zA-Z]+|[^\s\\{}^_]")
_SCRIPT_PART = re.compile(r"\$[^$]*\$|\\(?:text|mathrm)\{[^{}]*\}|\\[a-zA-Z]+|[A-Za-z]+|\.(?!\d)")
_COMMAND = re.compile(r"\\[a-zA-Z]+ ?|\\.")
_NESTING = re.compile(r"\\.|[{}\[\]]")


def chemistry_tex(typed: str, depth: int = 0) -> str:
    if depth > FORMULA_DEPTH:
        raise Diagnostic(f"it is nested more than {FORMULA_DEPTH} deep")
    return _Equation(typed.strip(" "), depth).tex()


class _Equation:
    def __init__(self, typed: str, depth: int) -> None:
        self._typed, self._depth, self._at = typed, depth, 0

    def tex(self) -> str:
        parts, gap = [], ""
        while self._at < len(self._typed):
            if sign := self._sign():
                parts.append(sign)
                gap = ""
            else:
                parts.append(gap + self._amount() + self._formula())
                gap = "\\ "
            self._take(" +")
        return " ".join(parts)

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        if found := re.compile(pattern).match(self._typed, self._at):
            self._at = found.end()
        return found

    def _enclosed(self, opener: str = "{", closer: str = "}") -> str | None:
        if not self._typed.startswith(opener, self._at):
            return None
        depth = 0
        for mark in _NESTING.finditer(self._typed, self._at):
            depth += (mark[0] == opener) - (mark[0] == closer)
            if not depth:
                start, self._at = self._at + 1, mark.end()
                return self._typed[start : mark.start()]
        raise Diagnostic(rf"a {opener} in \ce has no {closer}")

    def _inner(self, typed: str) -> str:
        return chemistry_tex(typed, self._depth + 1)

    def _sign(self) -> str:
        """What stands between two species."""
        if arrow := self._take(_ARROW):
            return self._arrow(*_ARROWS[arrow[0]])
        if operator := self._take(_OPERATOR):
            return operator[0]
        if self._at and (mark := self._take(_GAS_OR_SOLID)):
            return r"\,{\downarrow}" if mark[1] else r"\,{\uparrow}"
        alignment = self._take(r"&|\\\\")
        return alignment[0] if alignment else ""

    def _arrow(self, arrow: str, stretched: str) -> str:
        above, below = (self._inner(self._enclosed("[", "]") or "") for _ in range(2))
        if stretched and (above or below):
            return stretched + (f"[{{{below}}}]" if below else "") + rf"{{\;{above}\;}}"
        arrow = rf"\overset{{{above}}}{{{arrow}}}" if above else arrow
        return rf"\underset{{{below}}}{{{arrow}}}" if below else arrow

    def _amount(self) -> str:
        if not (found := self._take(_AMOUNT)):
            return ""
        if found["above"]:
            amount = rf"\tfrac{{{found['above']}}}{{{found['below']}}}"
        else:
            amount = found[0].replace(",", "{,}")
        is_degrees = self._typed.startswith((r"^\circ", r"^{\circ}"), self._at)
        return amount + (r"\," if not is_degrees and self._take(_SPECIES) else "")

    def _formula(self) -> str:
        tex, has_atom = "", False
        while self._at < len(self._typed) and not _ARROW.match(self._typed, self._at):
            if has_atom and self._take(_ADDUCT):
                tex, has_atom = tex + r"\,{\cdot}\," + self._amount(), False
            elif self._typed.startswith((" ", "&", "\\\\"), self._at):
                break
            elif scripts := self._scripts(has_atom):
                tex += scripts
            else:
                part = self._part(has_atom)
                tex += part
                has_atom = part not in ("(", "[", r"\{", ",", "{,}", ";", "/", *_BONDS.values())
        return tex

    def _scripts(self, has_atom: bool) -> str:
        """A count and a charge after an atom, or a mass and an atomic number before one."""
        count = self._take(_COUNT) if has_atom else None
        below, above = count[0] if count else "", ""
        while True:
            if not below and self._take("_"):
                below = self._script("_", _BARE_BELOW)
            elif not above and self._take(r"\^"):
                signed = _SIGNED_NUMBER.match(self._typed, self._at)
                above = self._script("^", _SIGNED_NUMBER if signed else _BARE_ABOVE)
            elif has_atom and not above and (charge := self._take(_CHARGE)):
                above = charge[0]
            else:
                break
        if not has_atom and above and below:  # Flush right, as in print.
            return f"{{}}^{{{_padded(above, below)}}}_{{{_padded(below, above)}}}"
        # Chemists set the charge after the count, not above it.
        stagger = "{}" if below or not has_atom else ""
        lower = ("" if has_atom else "{}") + f"_{{{below}}}" if below else ""
        return lower + (f"{stagger}^{{{above}}}" if above else "")

    def _script(self, mark: str, bare: re.Pattern[str]) -> str:
        typed = self._enclosed()
        if typed is None and (found := self._take(r"\$[^$]*\$") or self._take(bare)):
            typed = found[0]
        if not typed:
            raise Diagnostic(rf"a {mark} in \ce has nothing to act on")
        return _SCRIPT_PART.sub(_script_part, typed)

    def _part(self, has_atom: bool) -> str:
        if letters := self._take(_LETTERS):
            return rf"\mathrm{{{letters[0]}}}"
        if maths := self._take(r"\$([^$]*)\$"):
            return f"{{{maths[1]}}}"
        if (words := self._enclosed()) is not None:
            return rf"\text{{{words}}}"
        if command := self._take(_COMMAND):
            return self._command(command[0])
        sign = self._typed[self._at]
        if sign == "+" and has_atom:
            place = excerpt(self._typed[max(0, self._at - 8) : self._at + 8])
            raise Diagnostic(
                f"the + in {place} could be a charge or a plus; write ^+, or put spaces around it"
            )
        self._at += 1
        return sign if sign.isdecimal() else _BONDS.get(sign, sign)

    def _command(self, typed: str) -> str:
        name = typed.rstrip(" ") if len(typed) > 2 else typed
        if name == r"\bond":
            if (bond := self._enclosed()) not in _BONDS:
                raise Diagnostic(r"\bond takes one of - = # ... -> <-")
            return _BONDS[bond]
        is_verbatim = name in commands.TEXT_STYLES or name in (r"\color", r"\hspace")
        count = 1 if is_verbatim or name == r"\ce" else commands.ARGUMENT_COUNTS.get(name, 0)
        tex = "" if name == r"\ce" else f"{name} "
        for _ in range(count):
            if (argument := self._enclosed()) is None:
                raise Diagnostic(rf"{name} in \ce needs braces around each argument")
            tex += f"{{{argument if is_verbatim else self._inner(argument)}}}"
        if typed != name and _OPERATOR.match(self._typed, self._at):
            self._at -= 1  # The space ends the command's name, and the species too.
        return tex


def _padded(number: str, other: str) -> str:
    spare = other[: max(0, len(other) - len(number))]
    is_plain = re.fullmatch(r"[-+]?\d+ [-+]?\d+", f"{number} {other}")
    return rf"\phantom{{{spare}}}{number}" if spare and is_plain else number


def _script_part(found: re.Match[str]) -> str:
    """A small letter alone is a variable, as in C_nH_{2n+2}. A dot is a radical's."""
    part = found[0]
    if part.startswith("$"):
        return f"{{{part[1:-1]}}}"
    if part == ".":
        return r"{\bullet}"
    is_state = found.string[found.start() - 1 : found.end() + 1] == f"({part})"
    is_upright = part.isalpha() and (is_state or len(part) > 1 or part.isupper())
    return rf"\mathrm{{{part}}}" if is_upright else part + " " * part.startswith("\\")
