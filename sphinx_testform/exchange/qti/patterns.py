"""Regular expressions for ranges of numbers, in XML Schema's dialect, which `patternMatch` takes.

QTI cannot turn a text into a number. A pattern is its only way to accept a number with its unit,
or with a decimal comma.
"""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

SPACES = " *"
_DIGIT = "[0-9]"
_RUN_OF_DIGITS = re.compile(r"(\[0-9\]){2,}(?!\*)")
# A number with more digits than this is not typed out in full.
_MOST_DIGITS = 30


def join_alternatives(patterns: Iterable[str]) -> str:
    """A pattern for any of these. It is empty if there are none."""
    distinct = list(dict.fromkeys(filter(None, patterns)))
    return f"({'|'.join(distinct)})" if len(distinct) > 1 else "".join(distinct)


def suit_tao(pattern: str) -> str:
    """The same pattern, spelt so that TAO's engine translates it rightly for PHP.

    TAO escapes each `^` and `/` unless a backslash is before it, but looks one byte too early for
    each extra byte of UTF-8. In brackets, a caret survives a second backslash. Where a slash could
    go without one, empty groups keep the backslashes out of reach.
    """
    respelt = {r"\s": " ", r"\^": r"[\^]"}
    pattern = re.sub(r"\\.", lambda escape: respelt.get(escape[0], escape[0]), pattern)

    def pad(slash: re.Match[str]) -> str:
        before = pattern[: slash.start()]
        extra_bytes = len(before.encode()) - len(before)
        is_at_risk = extra_bytes and re.search(r"[\\$]", before)
        return "()" * (extra_bytes // 2 + 1) + "/" if is_at_risk else "/"

    return re.sub("/", pad, pattern)


def describe_decimals(low: Fraction, high: Fraction, mark: str, separator: str = "") -> str:
    """A pattern for the decimals without a sign from `low` to `high`, which are not negative.

    `mark` is the pattern for the decimal mark, and `separator` for what may part thousands.
    """
    low, high = round_inwards(low, high)
    if low > high:
        return ""
    patterns = []
    for start, place, count in _split_range(low, high):
        whole, decimals = _split_digits(start)
        digits = [*whole.zfill(place + 1), *decimals.ljust(-place, "0")]
        if len(digits) > _MOST_DIGITS:
            continue
        point = max(len(whole), place + 1)
        index = point - 1 - place
        first = int(digits[index])
        digits[index] = f"[{first}-{first + count - 1}]" if count > 1 else str(first)
        head = _join_whole([*digits[: index + 1], *[_DIGIT] * place][:point], separator)
        if place >= 0:
            patterns.append(f"{head}({mark}{_DIGIT}*)?")
            continue
        patterns.append(f"{head}{mark}{''.join(digits[point : index + 1])}{_DIGIT}*")
        if first == 0:
            # 3.1 lies in the block of 3.10 to 3.14, but ends before its last digit.
            patterns.append(_describe_value(start, mark, separator))
    patterns.append(_describe_value(high, mark, separator))
    # PHP refuses a pattern with some thousands of classes, so a run of them is counted.
    pattern = _RUN_OF_DIGITS.sub(
        lambda run: f"{_DIGIT}{{{run[0].count(_DIGIT)}}}", join_alternatives(patterns)
    )
    return f"0*{pattern}" if pattern else ""


def round_inwards(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """The lowest and the highest decimal within a range. They cross if there is none, as at 1/3."""
    scale = 10**_MOST_DIGITS
    return Fraction(math.ceil(low * scale), scale), Fraction(math.floor(high * scale), scale)


def _split_range(low: Fraction, high: Fraction) -> Iterator[tuple[Fraction, int, int]]:
    """Split the numbers from `low` to below `high` into blocks that differ in one digit and after.

    Each block is its start, the power of ten of that digit, and how many values the digit takes.
    """
    start = low
    while start < high:
        # From 0, the first block stays below 1, so that no block has a leading zero.
        place = len(str(int(high))) if start else -1
        while start % (step := Fraction(10) ** place) or start + step > high:
            place -= 1
        count = min((high - start) // step, 10 - start // step % 10)
        yield start, place, count
        start += count * step


def _describe_value(value: Fraction, mark: str, separator: str) -> str:
    """A pattern for one decimal, with any zeros after it."""
    whole, decimals = _split_digits(value)
    if len(whole + decimals) > _MOST_DIGITS:
        return ""
    if not value:
        return f"(0({mark}0*)?|{mark}0+)"
    tail = f"{mark}{decimals}0*" if decimals else f"({mark}0*)?"
    return _join_whole(list(whole), separator) + tail


def _split_digits(value: Fraction) -> tuple[str, str]:
    """The digits of a decimal before and after its mark, without zeros at the outer ends."""
    digits = str(int(value * 10**_MOST_DIGITS)).zfill(_MOST_DIGITS)
    return digits[:-_MOST_DIGITS].lstrip("0"), digits[-_MOST_DIGITS:].rstrip("0")


def _join_whole(digits: list[str], separator: str) -> str:
    """The patterns of a whole number's digits in a row, or else in thousands with a separator."""
    ends = range(len(digits), 0, -3)
    groups = ["".join(digits[max(end - 3, 0) : end]) for end in reversed(ends)]
    return join_alternatives(["".join(groups), separator.join(groups)])
