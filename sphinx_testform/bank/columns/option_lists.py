"""Parses a cell that holds all of an item's options, as exports of databases and frames have."""

import ast
import json
import re
import warnings
from collections.abc import Sequence

from sphinx_testform.bank.entries import Options
from sphinx_testform.items.responses import OPTION_LETTERS

# A text in single or double quotes, with backslash escapes.
_QUOTED_TEXT = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
# Such as ['iron', 'wood'] or c("iron", "wood"). Python and R put commas between the texts, and
# NumPy only spaces.
_PRINTED_LIST = rf"(?:\[|c?\()(?P<texts>(?:\s*+(?:{_QUOTED_TEXT})\s*+,?)++)\s*[\])]"
# Such as {'text': array(['iron', 'wood']), 'label': array(['A', 'B'])}.
_TEXTS_AND_LABELS = re.compile(
    rf"""\{{.*?["']text["']: (?:array\()?(?P<list>{_PRINTED_LIST}).*\}}""", re.DOTALL
)
_SEPARATORS = ("\n", "|", ";")
# Mathematics, code or brackets that open and close: $x$, `x`, (x) or [x].
_PAIRED_SPAN = re.compile(r"\$[^$]*\$|`[^`]*`|\([^()]*\)|\[[^][]*\]")
_SPAN_DELIMITER = re.compile(r"[][(){}$`]")
# The label before an option's text: "A. ", "(b) " or "C: ".
_OPTION_LABEL = re.compile(r"\(?(?P<letter>[A-Ja-j])[.):] +(?=\S)")
_SAMPLE_SIZE = 200


def parse_option_list(cell: str) -> Options | None:
    """The options in a list as JSON, Python, NumPy, R or a typist writes it, or else None."""
    try:
        value = json.loads(cell, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        return _parse_printed_list(cell) or _split_at_labels(cell) or _split_at_lines_or_bars(cell)
    return value if isinstance(value, list | dict) else None


def _parse_printed_list(cell: str) -> list[str] | None:
    """The texts in a list as Python, NumPy or R prints it, or None."""
    printed_list = cell
    if labelled_match := _TEXTS_AND_LABELS.fullmatch(cell):
        printed_list = labelled_match["list"]
        other_words = re.findall(r"\w+", cell.replace(printed_list, ""))
        labels = [word for word in other_words if len(word) == 1]
        # The labels are dropped, which is safe only if they are in order.
        if labels != sorted(labels):
            return None
    list_match = re.fullmatch(_PRINTED_LIST, printed_list, re.DOTALL)
    if not list_match:
        return None
    literals = re.findall(_QUOTED_TEXT, list_match["texts"], re.DOTALL)
    try:
        # Python only warns of an unknown escape.
        with warnings.catch_warnings(action="error"):
            return [ast.literal_eval(literal) for literal in literals]
    except (ValueError, SyntaxError):
        return None


def _split_at_labels(cell: str) -> list[str] | None:
    """The options in a cell such as `A. iron; B. wood`, without their labels, or None."""
    for separator in _SEPARATORS:
        pieces = [piece.strip() for piece in cell.split(separator) if piece.strip()]
        labels = [_OPTION_LABEL.match(piece) for piece in pieces]
        if len(pieces) < 2 or None in labels:
            continue
        letters = "".join(label["letter"].upper() for label in labels if label)
        if OPTION_LETTERS.startswith(letters):
            return [_OPTION_LABEL.sub("", piece, count=1) for piece in pieces]
    return None


def _split_at_lines_or_bars(cell: str) -> list[str] | None:
    """The options in `iron | wood` or on separate lines, or None if a cut may be inside one."""
    separator = "\n" if "\n" in cell else "|"
    pieces = [piece.strip() for piece in cell.split(separator)]
    if len(pieces) > 1 and all(map(_is_whole_option, pieces)):
        return pieces
    return None


def _is_whole_option(piece: str) -> bool:
    """Whether a piece has text, and leaves no mathematics, code or bracket open."""
    return bool(piece) and not _SPAN_DELIMITER.search(_PAIRED_SPAN.sub("", piece))


def has_option_lists(cells: Sequence[str]) -> bool:
    """Whether most filled cells of a column are lists of options, going by the first of them."""
    sample = [cell for cell in cells[:_SAMPLE_SIZE] if cell]
    if not sample:
        sample = [cell for cell in cells if cell][:_SAMPLE_SIZE]
    lists = [cell for cell in sample if parse_option_list(cell)]
    return 2 * len(lists) > len(sample)


def is_option_label(key: str) -> bool:
    """Whether a key is a single letter or digit that could pick an option."""
    return re.fullmatch("[A-Ja-j0-9]", key) is not None
