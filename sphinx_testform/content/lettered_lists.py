"""Finds lists that a markup would run together as one paragraph, such as lines a. and b."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from sphinx_testform.content import building, nodes
from sphinx_testform.content.nodes import Blocks, Inline, Inlines
from sphinx_testform.content.walk import inline_text

# What counts the entries: a letter, a Roman numeral, or a number such as 12 or 1.2.
_COUNTER = r"[^\W\d_]|[ivx]{2,5}|[IVX]{2,5}|\d{1,3}(?:\.\d{1,2})?"
# The label at the start of an entry.
_LABEL = re.compile(
    # A bracket, or a word as in "Step 1:".
    r"(?P<opener>[(\[（]|[^\W\d_]+ (?=\w+:))?"
    rf"(?P<counter>{_COUNTER})"
    # As in "a. one", "a)one", "1、" or "I - one".
    r"(?P<closer>(?:\.?\)|[.\]:])(?=\s)|\)(?=\w)|[）、．]|\s?[-–—](?=\s[^\W\d_]{2}))"
    r"|(?P<circled>[①-⑳⑴-⒇ⓐ-ⓩⒶ-Ⓩ㉠-㉭])"
    r"|(?P<bullet>[•◦▪‣●○■□☐]|[-+*–—](?=\s))"
)
_FIRST_COUNTERS = ("a", "A", "i", "I", "1")
_ROMAN_NUMERALS = [building.format_numeral(number, "lowerroman") for number in range(1, 21)]
# Bullets that print as the standard one. Any other is kept as a label.
_STANDARD_BULLETS = ("•", "-", "+", "*")
# Bullets that could as well be signs or dashes.
_AMBIGUOUS_BULLETS = ("-", "+", "*", "–", "—")
# The last character of a line that introduces a list.
_INTRODUCERS = (":", "?", "：", "？")
# An editor that wraps prose leaves no line shorter than this, but the last.
_WRAPPED_CHARACTERS = 50


@dataclass(frozen=True)
class SourceLine:
    """A line of a paragraph as it was typed.

    `runs_on` is true unless a line break was asked for before it.
    """

    inlines: Inlines
    runs_on: bool = True


@dataclass(frozen=True)
class _ListLabel:
    """What looks like a label at the start of a line. A bullet or circled sign has no `counter`."""

    line_index: int
    text: str
    counter: str


def build_paragraph_or_list(
    lines: Sequence[SourceLine], depth: int = 0, *, detects_lists: bool = True
) -> Blocks:
    """Return the lines as one paragraph, or as a list with the paragraphs around it.

    Lines that are set apart already stay as they are. Labels stay as typed. Without
    `detects_lists` the lines are always one paragraph.
    """
    if len(lines) <= 1 or not detects_lists:
        return _build_paragraph(lines)
    texts = [inline_text(line.inlines) for line in lines]
    labels = _find_list_labels(texts)
    starts = [label.line_index for label in labels]
    would_run_together = any(start > 0 and lines[start].runs_on for start in starts)
    if not would_run_together:
        return _build_paragraph(lines)
    building.check_depth(depth)

    first_lines = [_remove_label(lines[label.line_index].inlines, label.text) for label in labels]
    if len(labels) == 1 or not all(first_lines):  # A label in bold, say, stays in its line.
        return _build_paragraph(_break_before(lines, starts))

    end = _find_list_end(texts, starts[-1])
    entries = []
    for first_line, (start, stop) in zip(first_lines, pairwise([*starts, end]), strict=True):
        entry_lines = [SourceLine(first_line), *lines[start + 1 : stop]]
        entries.append(build_paragraph_or_list(entry_lines, depth + 1))
    printed_labels = None
    if labels[0].text not in _STANDARD_BULLETS:
        printed_labels = tuple(label.text for label in labels)
    return (
        *build_paragraph_or_list(lines[: starts[0]], depth + 1),
        nodes.ItemList(tuple(entries), printed_labels),
        *build_paragraph_or_list(lines[end:], depth + 1),
    )


def is_new_sentence(previous_line: str, line: str) -> bool:
    """Whether a line straight after a list's last starts a sentence, and is not the rest of it."""
    starts_with_capital = line[:1].isalpha() and not line[0].islower()
    if not starts_with_capital or _LABEL.match(line):
        return False
    if len(previous_line) < _WRAPPED_CHARACTERS:
        return True
    # A long line may have been wrapped, so this takes more: it must end a sentence, and the
    # next must be a question or an introduction.
    return previous_line[-1] in ".;?!" and line.rstrip().endswith(("?", ":"))


def _find_list_end(texts: Sequence[str], last_entry_start: int) -> int:
    """Return the index of the first line after a list, or the number of lines."""
    for index in range(last_entry_start + 1, len(texts)):
        if is_new_sentence(texts[index - 1], texts[index]):
            return index
    return len(texts)


def _find_list_labels(texts: Sequence[str]) -> list[_ListLabel]:
    """Return the labels of the first list in these lines, or none if there is no list."""
    labels_by_shape: dict[tuple[object, ...], list[_ListLabel]] = {}
    for index, text in enumerate(texts):
        match = _LABEL.match(text)
        if not match:
            continue
        counter = match["counter"] or ""
        # The labels of one list agree in all of these.
        shape = (
            match["opener"],
            match["closer"],
            match["bullet"],
            counter.isupper(),
            counter[:1].isdigit(),
            bool(match["circled"]),
        )
        labels_by_shape.setdefault(shape, []).append(_ListLabel(index, match[0], counter))
    for labels in labels_by_shape.values():
        if _is_list(labels, texts):
            return labels
    return []


def _is_list(labels: Sequence[_ListLabel], texts: Sequence[str]) -> bool:
    """Whether labels of one shape make a list. An initial or a year may start a line too."""
    first = labels[0]
    if labels[-1].line_index == 0:
        return False
    if not first.counter and first.text not in _AMBIGUOUS_BULLETS:
        return True
    if any(below.line_index == above.line_index + 1 for above, below in pairwise(labels)):
        return True
    if first.line_index > 0:
        preceding_character = texts[first.line_index - 1].rstrip()[-1:]
        if preceding_character in _INTRODUCERS and first.counter in _FIRST_COUNTERS:
            return True
        if preceding_character.isalnum():  # A sentence runs on into the line.
            return False
    return len(labels) > 1 and _is_next_counter(first.counter, labels[1].counter)


def _is_next_counter(first: str, second: str) -> bool:
    """Whether the second counter follows the first, as a number, a letter or a Roman numeral."""
    first, second = first.lower(), second.lower()
    if first.isdecimal() and second.isdecimal():
        return int(second) == int(first) + 1
    if len(first) == len(second) == 1 and ord(second) == ord(first) + 1:
        return True
    return (first, second) in pairwise(_ROMAN_NUMERALS)


def _remove_label(inlines: Inlines, label: str) -> Inlines:
    """Return a line without its label, or nothing if the label is not plain text."""
    match inlines:
        case (nodes.Text(text), *rest) if text.startswith(label):
            return building.merge_texts((nodes.Text(text.removeprefix(label).lstrip()), *rest))
    return ()


def _break_before(lines: Sequence[SourceLine], indices: Iterable[int]) -> list[SourceLine]:
    """Return the lines, with a line break before those at these indices."""
    broken_lines = list(lines)
    for index in indices:
        broken_lines[index] = replace(lines[index], runs_on=False)
    return broken_lines


def _build_paragraph(lines: Sequence[SourceLine]) -> Blocks:
    """Make a paragraph of lines, with a space or a line break between each and the next."""
    inlines: list[Inline] = []
    for index, line in enumerate(lines):
        if index > 0:
            inlines.append(nodes.Text(" ") if line.runs_on else nodes.LineBreak())
        inlines += line.inlines
    return building.make_paragraph(inlines)
