"""The name that each header stands for."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from sphinx_testform.common.values import column_name
from sphinx_testform.items.bank import Unit
from sphinx_testform.items.responses import OPTION_LETTERS

OPTION_COLUMNS = tuple(f"option_{letter}" for letter in OPTION_LETTERS.lower())
OPTION_LISTS = ("options", "choices")
OTHER_OPTION_LISTS = (
    "alternatives",
    "answer_choices",
    "answer_options",
    "possible_answers",
    "endings",
)
P_VALUES = ("p_value", "pvalue", "p_val", "pval")
STEP = re.compile(r"b([1-9][0-9]{0,2})")

# For each name, the other headers that stand for it, the surest first.
_SYNONYMS: dict[Unit, dict[str, tuple[str, ...]]] = {
    "item": {
        "id": ("item_id", "question_id", "item_code", "identifier", "item"),
        "stem": ("item_stem", "question_stem", "question_text", "item_text", "question", "prompt"),
        "key": (
            "answer_key",
            "correct_answer",
            "correct_option",
            "correct_response",
            "answer",
            "correct",
        ),
        "stimulus": ("stimulus_id", "passage_id", "stid"),
        "rationale": ("explanation",),
        "enemies": ("enemy", "enemy_items"),
        "model": ("irt_model",),
        **{name: (f"irt_{name}", f"{name}_param", f"{name}_parameter") for name in "abcd"},
    },
    "stimulus": {
        "id": ("stimulus_id", "passage_id", "stid", "identifier", "stimulus"),
        "text": ("stimulus_text", "passage_text", "passage", "body"),
    },
}
_RANKED = {
    unit: {
        spelling.replace("_", ""): (name, rank)
        for name, others in synonyms.items()
        for rank, spelling in enumerate((name, *others))
    }
    for unit, synonyms in _SYNONYMS.items()
}
_OPTION = re.compile(r"(?:option|choice|opt|alternative)_?([a-r]|1?[1-9]|10)|answer_([a-j])")
_PROSE = frozenset({"id", "stem", "text", "rationale", "stimulus", *OPTION_COLUMNS})


@lru_cache(maxsize=4096)
def ranked_name(header: str, unit: Unit) -> tuple[str, int]:
    """The usual name of a header, and a rank that is 0 when the header is that very name."""
    name = column_name(header)
    if unit == "item" and (option := _OPTION.fullmatch(name)):
        label = option[1] or option[2]
        if label.isdigit():
            label = chr(ord("a") + int(label) - 1)
        return f"option_{label}", int(name != f"option_{label}")
    if re.fullmatch(r"b_[0-9]+", name):
        return name.replace("_", ""), 1
    return _RANKED[unit].get(name.replace("_", ""), (name, 0))


def usual_name(header: str, unit: Unit) -> str:
    return ranked_name(header, unit)[0]


def header_fit(names: Collection[str]) -> int:
    """2 if these usual names head a table with ids, 1 if one of questions with none, else 0."""
    if "id" in names:
        return 2
    return int("stem" in names)


def is_text(name: str) -> bool:
    """Whether the column holds one piece of text, to be kept as it is typed."""
    return name in _PROSE


def is_number(name: str, unit: Unit) -> bool:
    """Whether the column must hold numbers."""
    if unit == "stimulus":
        return name == "lines"
    return name in ("a", "b", "c", "d", "lines", "answer_lines") or bool(STEP.fullmatch(name))


class Renaming:
    """The spec's mapping of headers. It remembers which of its entries were of use."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self._columns = columns
        # A lone letter keeps its case, as A may be an option where a is a parameter.
        self._loosely = {name: header for header in columns if len(name := column_name(header)) > 1}
        self.option_lists = {header for header in columns if columns[header] in OPTION_LISTS}
        self.seen: set[str] = set()
        self.unused = set(columns)

    def entry_for(self, header: str) -> str | None:
        return header if header in self._columns else self._loosely.get(column_name(header))

    def renamed(self, header: str) -> str:
        entry = self.entry_for(header)
        return header if entry is None else self._columns[entry]

    def note(self, headers: list[str]) -> None:
        self.seen.update(headers)
        self.unused.difference_update(map(self.entry_for, headers))
