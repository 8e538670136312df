"""Shows a number as a spreadsheet does. Typing 50% or $5 stores 0.5 or 5, and a format."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

# One token of a format that stands before or after the digits.
_LITERAL = (
    r'"[^"]*"|\\.'  # Text in quotes, or one escaped character.
    r"|_.|\*."  # Padding: a space as wide as a character, or a character that fills the cell.
    r"|\[\$[^\]]*\]"  # A currency with its locale: [$€-407]
    r"|\[[A-Za-z]+\d*\]"  # A colour: [Red]
    r"|[-+()$€£¥% ]"  # A sign that needs no quotes.
)
# Such as $#,##0.00 or 0.0#%. A 0 is a digit that always shows, and a # one that may.
_DECIMAL_FORMAT = re.compile(
    rf"(?P<before>(?:{_LITERAL})*)"
    r"(?P<whole>(?:#+,)?#*0*)"
    r"(?:\.(?P<fixed>0*)(?P<optional>#*))?"
    rf"(?P<after>(?:{_LITERAL})*)"
)
# Such as ?/? for 3/2, or # ??/?? for 1 1/2.
_FRACTION_FORMAT = re.compile(r"(?P<mixed>#\\? )?\?+/(?P<denominator>\?+)")
_LONGEST_FORMAT = 100
# Enough digits for any float in any format, and the rounding that spreadsheets use.
_ROUNDING = Context(prec=500, rounding=ROUND_HALF_UP)


def format_number(number: float, number_format: str) -> str | None:
    """The text that a cell shows for the number, or None for a format that we cannot reproduce."""
    # A spreadsheet works to 15 digits: it shows 0.1 + 0.2 as 0.3.
    value = Decimal(f"{number:.15g}" if isinstance(number, float) else number)
    if number_format.lower() in ("general", "@"):
        return f"{value:f}"
    if len(number_format) > _LONGEST_FORMAT or not value.is_finite():
        return None
    sign, section = _choose_section(value, number_format)
    if fraction_format := _FRACTION_FORMAT.fullmatch(section):
        return sign + _format_fraction(abs(value), fraction_format)
    decimal_format = _DECIMAL_FORMAT.fullmatch(section)
    if decimal_format and "0" in decimal_format["whole"]:
        return (sign + _format_decimal(abs(value), decimal_format)).strip()
    return None


def _choose_section(value: Decimal, number_format: str) -> tuple[str, str]:
    """The sign to write first, and the section of the format that applies to the value.

    A format is `positive;negative;zero`, and its first section stands in for any that it lacks.
    A section for negative numbers has its own sign or brackets.
    """
    sections = number_format.split(";")
    if value < 0:
        if len(sections) > 1:
            return "", sections[1]
        return "-", sections[0]
    if value == 0 and len(sections) > 2:
        return "", sections[2]
    return "", sections[0]


def _format_fraction(value: Decimal, fraction_format: re.Match[str]) -> str:
    """The nearest fraction whose denominator has no more digits than the format allows."""
    largest_denominator = 10 ** len(fraction_format["denominator"]) - 1
    fraction = Fraction(value).limit_denominator(largest_denominator)
    whole, remainder = divmod(fraction, 1)
    if fraction_format["mixed"] and whole and remainder:
        return f"{whole} {remainder}"
    return str(fraction)


def _format_decimal(value: Decimal, decimal_format: re.Match[str]) -> str:
    """The digits of a value that is not negative, with the text that the format puts round them."""
    tokens_before = re.findall(_LITERAL, decimal_format["before"])
    tokens_after = re.findall(_LITERAL, decimal_format["after"])
    percent_signs = (tokens_before + tokens_after).count("%")
    value *= 100**percent_signs

    least_decimals = len(decimal_format["fixed"] or "")
    most_decimals = least_decimals + len(decimal_format["optional"] or "")
    rounded = value.quantize(Decimal(10) ** -most_decimals, context=_ROUNDING)
    has_thousands = "," in decimal_format["whole"]
    whole, _, decimals = format(rounded, ",f" if has_thousands else "f").partition(".")
    digits = whole.zfill(decimal_format["whole"].count("0"))
    decimals = decimals.rstrip("0").ljust(least_decimals, "0")
    if decimals:
        digits += f".{decimals}"

    prefix = "".join(map(_format_literal, tokens_before))
    suffix = "".join(map(_format_literal, tokens_after))
    return prefix + digits + suffix


def _format_literal(token: str) -> str:
    """The text that one `_LITERAL` token shows."""
    if token.startswith("[$"):
        currency, _, _locale = token[2:-1].partition("-")
        return currency
    if token.startswith(("_", "*", "[")):  # Padding and colours.
        return ""
    if token.startswith("\\"):
        return token[1]
    return token.strip('"')
