"""The conditions under which QTI finds a typed answer right, and the spellings that it lists."""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from sphinx_testform.exchange.qti import patterns
from sphinx_testform.exchange.qti.expressions import combine, write_float, write_variable
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.patterns import SPACES
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.number_keys import NumberKey
from sphinx_testform.items.responses import Number, Response
from sphinx_testform.items.short_keys import list_plain_spellings, make_schema_pattern
from sphinx_testform.items.typed_numbers import fold_unit
from sphinx_testform.items.typed_text import TO_RAISED, make_plain

# The tolerance of a key's answer, and what parts the ends of a range.
_TOLERANCE = re.compile(r"(?:±|\+/?-|\([−-][^)]*,).*")
_RANGE = re.compile(r" to |\.\.|…")
# A number that any platform reads as a float.
_FLOAT = re.compile(r"[-−+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_MINUS = "[-−–]"
_OTHER_MARK = {".": ",", ",": "."}
# An entry whose value depends on the decimal mark, with any sign or unit.
_TWO_WAY = "[^0-9]*[1-9][0-9]{0,2}[.,][0-9]{3}([^0-9.,].*)?"
# A fraction is accepted in its lowest terms, and multiplied out by up to this.
_LARGEST_FACTOR = 10
_MOST_EXPONENTS = 6


def is_float(response: Response) -> bool:
    """Whether a response needs no more than QTI's float: plain decimals, with a point."""
    if not isinstance(response, Number) or response.unit or response.scheme.decimal_mark != ".":
        return False
    answers = [response, *(answer for answer, _ in response.partial_answers)]
    return not response.key or all(
        _FLOAT.fullmatch(text) and answer.is_right(text)
        for answer in answers
        for text in _list_written_numbers(answer.key)
    )


def list_spellings(response: Response) -> list[str]:
    """Right answers as a candidate may type them."""
    if isinstance(response, Number) and response.right_answers:
        written = _list_written_numbers(response.printed_key)
        values = [str(answer.value) for answer in response.right_answers]
        texts = [*written, *map(make_plain, written), *values]
    else:
        texts = list(list_plain_spellings(response.key))
    return list(filter(response.is_right, dict.fromkeys(texts)))


def choose_spelling(response: Response) -> list[str]:
    """The key's first answer in a keyboard's signs, for a platform that takes only one."""
    spellings = list_spellings(response)
    return list(filter(response.is_right, map(make_plain, spellings[:1]))) or spellings[:1]


def _list_written_numbers(key: str) -> list[str]:
    """The numbers of a key as it spells them, without their tolerances."""
    answers = (_TOLERANCE.sub("", answer) for answer in key.split("|"))
    return [text.strip() for answer in answers for text in _RANGE.split(answer)]


def list_number_keys(response: Response) -> tuple[NumberKey, ...]:
    """Each right number with its range. A key that is no number has none."""
    return response.right_answers if isinstance(response, Number) else ()


def write_float_test(name: str, response: Response) -> Element:
    """The condition that a variable of floats holds a right number."""
    return combine("or", [_test_range(name, answer) for answer in list_number_keys(response)])


def _test_range(name: str, answer: NumberKey) -> Element:
    if answer.low == answer.high:
        return Q.equal(write_variable(name), write_float(answer.value), toleranceMode="exact")
    # Both ends are written out: a platform's own 3.14 - 0.01 is not quite 3.13.
    at_least = Q.gte(write_variable(name), write_float(answer.low))
    at_most = Q.lte(write_variable(name), write_float(answer.high))
    return Q("and", at_least, at_most)


def write_text_test(name: str, response: Response) -> Element:
    """The condition that a variable of text holds a right answer."""
    if isinstance(response, Number) and response.right_answers:
        return _test_number_text(name, response)
    return _test_pattern(name, make_schema_pattern(response.key, response.is_case_exact))


def _test_pattern(name: str, pattern: str) -> Element:
    # An answer that no entry can match has no pattern.
    if not pattern:
        return Q.baseValue("false", baseType="boolean")
    return Q.patternMatch(write_variable(name), pattern=patterns.suit_tao(pattern))


def _test_number_text(name: str, response: Number) -> Element:
    """The condition that a text spells a right number.

    A decimal may have the other mark than the test's, unless it has the shape of 2.500 or 2,500.
    """
    mark = response.scheme.decimal_mark
    unit = _describe_unit(response)
    usual = [
        *_describe_decimals(response, mark, unit),
        *_describe_standard_forms(response, unit),
        _describe_texts(_list_exact(response)),
    ]

    def test_any(numbers: Iterable[str]) -> Element:
        number = patterns.join_alternatives(numbers)
        unit_after = f"({unit})?" if unit else ""
        return _test_pattern(name, number and SPACES + number + unit_after + SPACES)

    with_other_mark = list(_describe_decimals(response, _OTHER_MARK[mark], unit))
    if not any(with_other_mark):
        return test_any(usual)
    is_plain = Q("not", _test_pattern(name, _TWO_WAY))
    return Q("or", test_any(usual), Q("and", test_any(with_other_mark), is_plain))


def _describe_decimals(response: Number, mark: str, unit: str) -> Iterator[str]:
    """Patterns for the right decimals and percentages that have this decimal mark."""
    separator = f"[{_OTHER_MARK[mark]} ']"
    for answer in response.right_answers:
        for factor, suffix in _list_scales(response, answer):
            low, high = answer.low * factor, answer.high * factor
            yield _describe_range(low, high, f"[{mark}]", suffix, unit, separator)


def _describe_standard_forms(response: Number, unit: str) -> Iterator[str]:
    """Patterns for the right numbers as a digit with decimals, times a power of ten."""
    for answer in response.right_answers:
        for exponent in _list_exponents(answer):
            low, high = (end / Fraction(10) ** exponent for end in (answer.low, answer.high))
            yield _describe_range(low, high, "[.,]", _describe_power(exponent), unit)


def _list_exact(response: Number) -> Iterator[str]:
    """The right answers that are fractions or powers: as written, and as other fractions."""
    yield from (text for text in list_spellings(response) if re.search(r"[^-\d.,%]", text))
    if "/" not in make_plain(response.key).replace("+/-", ""):
        return
    for answer in response.right_answers:
        numerator, denominator = answer.value.as_integer_ratio()
        whole, rest = divmod(abs(numerator), denominator)
        if whole and rest:
            yield f"{'-' * (numerator < 0)}{whole} {rest}/{denominator}"
        for factor in range(1, _LARGEST_FACTOR + 1):
            yield f"{numerator * factor}/{denominator * factor}"


def _list_scales(response: Number, answer: NumberKey) -> Iterator[tuple[int, str]]:
    """Each factor by which a right decimal may be typed, with the pattern of what follows it."""
    yield 1, ""
    if response.unit:
        return
    for factor in (100, 1):
        percentage = f"{float(answer.value * factor):.15e}%"
        if response.is_right(percentage):
            yield factor, SPACES + "%"


def _list_exponents(answer: NumberKey) -> range:
    """The exponents that right answers have in standard form."""
    ends = [abs(end) for end in (answer.low, answer.high) if end]
    if not ends:
        return range(0)
    exponents = [
        math.floor(math.log10(end.numerator) - math.log10(end.denominator) + 1e-12) for end in ends
    ]
    return range(min(exponents), max(exponents) + 1)[:_MOST_EXPONENTS]


def _describe_power(exponent: int) -> str:
    """A pattern for what follows 6.02 in 6.02e23, 6.02 x 10^23 and the like."""
    digits = f"{_MINUS if exponent < 0 else '[+]?'}0?{abs(exponent)}"
    after_caret = f"{SPACES}\\^{SPACES}({digits}|[(]{digits}[)])"
    raised = str(exponent).translate(TO_RAISED)
    return f"{SPACES}([eE]{digits}|[xX×*·]{SPACES}10({after_caret}|{raised}))"


def _describe_range(
    low: Fraction, high: Fraction, mark: str, suffix: str, unit: str, separator: str = ""
) -> str:
    """A pattern for the decimals of a range, with their sign and any unit before them."""
    unit_before = f"({unit})?" if unit else ""
    zero = Fraction(0)
    signed = []
    for sign, least, most in (("[+]?", low, high), (_MINUS, -high, -low)):
        if most >= 0 and (
            digits := patterns.describe_decimals(max(least, zero), most, mark, separator)
        ):
            signed.append(sign + SPACES + unit_before + digits + suffix)
    return patterns.join_alternatives(signed)


def _describe_unit(response: Number) -> str:
    """A pattern for the unit, or nothing if there is none."""
    if not response.unit:
        return ""
    number = response.right_answers[0].value
    units = [
        unit
        for text in (response.unit, fold_unit(response.unit))
        for unit in (text, text.lower(), text.upper(), text.capitalize())
        if response.is_right(f"{number} {unit}")
    ]
    return _describe_texts(units)


def _describe_texts(texts: Iterable[str]) -> str:
    """A pattern for some texts with their own capitals, and with any spaces that do not count."""
    key = " | ".join(dict.fromkeys(texts))
    return make_schema_pattern(key, keeps_case=True) if key else ""
