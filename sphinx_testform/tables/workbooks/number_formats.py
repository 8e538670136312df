"""How a spreadsheet shows a number. Typing 50% or $5 stores 0.5 or 5, and a format."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_LITERAL = r'"[^"]*"|\\.|_.|\*.|\[\$[^\]]*\]|\[[A-Za-z]+\d*\]|[-+()$€£¥% ]'
_DECIMAL = re.compile(
    rf"(?P<before>(?:{_LITERAL})*)(?P<whole>(?:#+,)?#*0*)(?:\.(?P<fixed>0*)(?P<free>#*))?"
    rf"(?P<after>(?:{_LITERAL})*)"
)
_FRACTION = re.compile(r"(?P<mixed>#\\? )?\?+/(?P<digits>\?+)")
_LONGEST_FORMAT = 100
_EXACT = Context(prec=500, rounding=ROUND_HALF_UP)


def displayed(number: float, number_format: str) -> str | None:
    """The text in the cell, or None for a format that we cannot reproduce."""
    # A spreadsheet works to 15 digits: it shows 0.1 + 0.2 as 0.3.
    value = Decimal(f"{number:.15g}" if isinstance(number, float) else number)
    if number_format.lower() in ("general", "@"):
        return f"{value:f}"
    if len(number_format) > _LONGEST_FORMAT or not value.is_finite():
        return None
    sections = number_format.split(";")
    own = 1 if value < 0 else 2 if value == 0 else 0
    section = sections[own if own < len(sections) else 0]
    sign = "-" if value < 0 and len(sections) == 1 else ""
    if found := _FRACTION.fullmatch(section):
        return sign + _fraction(abs(value), found)
    if (found := _DECIMAL.fullmatch(section)) and "0" in found["whole"]:
        return (sign + _decimal(abs(value), found)).strip()
    return None


def _fraction(value: Decimal, found: re.Match[str]) -> str:
    fraction = Fraction(value).limit_denominator(10 ** len(found["digits"]) - 1)
    whole, part = divmod(fraction, 1)
    return f"{whole} {part}" if found["mixed"] and whole and part else str(fraction)


def _decimal(value: Decimal, found: re.Match[str]) -> str:
    before, after = (re.findall(_LITERAL, found[side]) for side in ("before", "after"))
    fixed, free = len(found["fixed"] or ""), len(found["free"] or "")
    value *= 100 ** (before + after).count("%")
    rounded = value.quantize(Decimal(10) ** -(fixed + free), context=_EXACT)
    whole, _, decimals = f"{rounded:{',' if ',' in found['whole'] else ''}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(fixed, "0")
    digits = whole.zfill(found["whole"].count("0")) + (f".{decimals}" if decimals else "")
    return "".join([*map(_literal, before), digits, *map(_literal, after)])


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "_*[":  # Padding and colours.
        return ""
    return token[1] if token[0] == "\\" else token.strip('"')
