"""Reads and writes shares of an item's points, and the lists of answers that earn them."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import quote
from sphinx_testform.items.responses import PartialCredit

_VULGAR_FRACTIONS = {"½": 1 / 2, "⅓": 1 / 3, "⅔": 2 / 3, "¼": 1 / 4, "¾": 3 / 4}
# Such as 0.5, 0,5, -1/3, 50% or ½.
_SHARE = (
    r"(?P<sign>[-+−–]?)\s?(?:(?P<vulgar>[½⅓⅔¼¾])"
    r"|(?P<number>[0-9]{1,9}(?:[.,][0-9]{1,20})?|[.,][0-9]{1,20})"
    r"(?:\s?/\s?(?P<divisor>[1-9][0-9]{0,8})|\s?(?P<percent>[%％]))?)"
)
_SHARE_ALONE = re.compile(_SHARE)
# What follows an answer: a colon, the share, and the separator before the next answer.
_AFTER_ANSWER = rf"""[:：]\s*+(?P<mark>["']?)(?P<share>{_SHARE})(?P=mark)[^\S\n]*+"""
_AFTER_ANSWER += r"(?:(?:[;；\n]|,(?![0-9]))[\s;]*+|\Z)"
_ENTRY = re.compile(
    r"""(?:(?P<double>"(?:[^"\\]|\\.)*+")\s*+|'(?P<single>[^']*+)'\s*+|(?P<bare>[^\n]+?))"""
    + _AFTER_ANSWER
)
_COLON_AND_SHARE = re.compile(_AFTER_ANSWER)
_BRACED = re.compile(r"\{(.*)\}", re.DOTALL)
# An answer such as `tin: half; zinc` is more likely two entries, of which the first is faulty.
_TWO_ENTRIES = re.compile(r"[:：](?:\s|.*[;；])|=\s*[-0-9.,/%]+\s*[;；]")
_NEEDS_QUOTES = re.compile(r"""[:：;；\n]|\A["'{]""")


def parse_share(text: str) -> float | None:
    """The number that a text such as `0,5`, `-1/3` or `50%` stands for, or None."""
    match = _SHARE_ALONE.fullmatch(text.strip())
    if match is None:
        return None
    if match["vulgar"]:
        size = _VULGAR_FRACTIONS[match["vulgar"]]
    else:
        divisor = 100 if match["percent"] else int(match["divisor"] or 1)
        size = float(match["number"].replace(",", ".")) / divisor
    return -size if size and match["sign"] not in ("", "+") else size


def has_shares(cell: str) -> bool:
    """Whether a cell gives a share to some answer, as `B: 0.5` does and `yes` does not."""
    return _COLON_AND_SHARE.search(_remove_braces(cell)) is not None


@lru_cache(maxsize=4096)
def parse_partial_credit(cell: str) -> PartialCredit:
    """Each answer of a cell such as `B: 0.5; D: -1`, as it is typed, with its share."""
    text, start = _remove_braces(cell), 0
    credits = []
    while start < len(text):
        match = _ENTRY.match(text, start)
        answer = _read_answer(match) if match else ""
        if match is None or not answer:
            raise Diagnostic(
                f"partial_credit is {quote(cell)}. Give each answer with its share of the points, "
                'as in "B: 0.5; D: -1". Put quotes round an answer that holds a colon.'
            )
        share = parse_share(match["share"])
        if share is None or not -1 <= share <= 1:
            raise Diagnostic(
                f"partial_credit gives {quote(answer)} {match['share']}. Give a share of the "
                "points from -1 to 1, such as 0.5, 1/2 or 50%."
            )
        credits.append((answer, share))
        start = match.end()
    return tuple(credits)


def format_partial_credit(credits: Iterable[tuple[str, float | str]]) -> str:
    """The cell that gives these answers these shares."""
    entries = []
    for answer, share in credits:
        if _NEEDS_QUOTES.search(answer):
            answer = json.dumps(answer, ensure_ascii=False)
        if not isinstance(share, str):
            share = f"{share:.9f}".rstrip("0").removesuffix(".")
        entries.append(f"{answer}: {share}")
    return "; ".join(entries)


def _remove_braces(cell: str) -> str:
    """A cell without the braces of a mapping that was typed into it."""
    braced = _BRACED.fullmatch(cell.strip())
    return (braced[1] if braced else cell).strip()


def _read_answer(entry: re.Match[str]) -> str:
    """An entry's answer without its quotes. It is empty if it cannot be told from its neighbour."""
    if entry["bare"]:
        return "" if _TWO_ENTRIES.search(entry["bare"]) else entry["bare"].strip()
    if not entry["double"]:
        return entry["single"].strip()
    # Only these are escapes, so that TeX such as \frac keeps its backslash.
    return re.sub(r'\\(["\\])', r"\1", entry["double"][1:-1]).strip()
