"""Reads a cell that holds all of an item's options, as exports of databases and data frames do."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from typing import Any

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
# Python and R put commas between the texts, and NumPy only spaces.
_LIST = rf"(?:\[|c?\()((?:\s*+(?:{_QUOTED})\s*+,?)++)\s*[\])]"
_TEXTS_AND_LABELS = re.compile(rf"""\{{.*?["']text["']: (?:array\()?({_LIST}).*\}}""", re.DOTALL)
_SEPARATORS = ("\n", "|", ";")
_PAIRED = re.compile(r"\$[^$]*\$|`[^`]*`|\([^()]*\)|\[[^][]*\]")
_LABEL = re.compile(r"\(?([A-Ja-j])[.):] +(?=\S)")


def option_list(cell: str) -> list[Any] | dict[str, Any] | None:
    """The options in a list as JSON, Python, NumPy, R or a typist writes it, or else None."""
    try:
        found = json.loads(cell, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        found = _printed_list(cell) or _separated(cell)
    return found if isinstance(found, list | dict) else None


def _printed_list(cell: str) -> list[str] | None:
    if labelled := _TEXTS_AND_LABELS.fullmatch(cell):
        labels = re.findall(r"\w+", cell.replace(labelled[1], ""))
        letters = [label for label in labels if len(label) == 1]
        cell = labelled[1] if letters == sorted(letters) else ""
    if not (found := re.fullmatch(_LIST, cell, re.DOTALL)):
        return None
    try:
        with warnings.catch_warnings(action="error"):
            return [ast.literal_eval(text) for text in re.findall(_QUOTED, found[1], re.DOTALL)]
    except (ValueError, SyntaxError):
        return None


def _separated(cell: str) -> list[str] | None:
    """The options in `A. iron; B. wood`, or in `iron | wood` where no bar can be part of one."""
    for separator in _SEPARATORS:
        pieces = [piece.strip() for piece in cell.split(separator) if piece.strip()]
        labels = [_LABEL.match(piece) for piece in pieces]
        letters = "".join(label[1].upper() if label else "?" for label in labels)
        if len(pieces) > 1 and "ABCDEFGHIJ".startswith(letters):
            return [_LABEL.sub("", piece, count=1) for piece in pieces]
    pieces = [piece.strip() for piece in cell.split("\n" if "\n" in cell else "|")]
    is_whole = all(
        piece and not re.search(r"[][(){}$`]", _PAIRED.sub("", piece)) for piece in pieces
    )
    return pieces if len(pieces) > 1 and is_whole else None


def holds_options(cells: Sequence[str]) -> bool:
    """Whether most filled cells are such lists, going by the first of them."""
    sample = [cell for cell in cells[:200] if cell] or [cell for cell in cells if cell][:200]
    lists = [cell for cell in sample if option_list(cell)]
    return 2 * len(lists) > len(sample)


def picks_an_option(key: str) -> bool:
    return re.fullmatch("[A-Ja-j0-9]", key) is not None
