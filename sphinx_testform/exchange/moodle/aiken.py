"""Aiken: a question, options lettered from A, and a line such as `ANSWER: B`."""

import re
from collections.abc import Iterator
from string import ascii_uppercase

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.exchange.drafts import ItemDraft
from sphinx_testform.exchange.grading import keyed_options
from sphinx_testform.exchange.item_types import set_single
from sphinx_testform.exchange.moodle.questions import MoodleFile, TextReader

_OPTION = re.compile(r"\s*([A-Za-z])[.)]\s*(.*)")
_ANSWER = re.compile(r"\s*ANSWER\s*:\s*(.*)", re.IGNORECASE)


def read_aiken(text: str, file: MoodleFile) -> None:
    for number, lines in _questions(text):
        with file.draft_bank.question(Location(file.name, number), lines[0].strip()) as draft:
            _fill(draft, lines, TextReader(file, draft))


def _questions(text: str) -> Iterator[tuple[int, list[str]]]:
    """A question ends at its answer or, lacking one, where text follows options and a gap."""
    lines: list[str] = []
    start, after_gap, has_options = 0, False, False
    for number, line in enumerate(map(str.rstrip, text.split("\n")), 1):
        if not line:
            after_gap = True
            continue
        option, answer = _OPTION.match(line), _ANSWER.match(line)
        if after_gap and has_options and not option and not answer:
            yield start, lines
            lines = []
        if not lines:
            start, has_options = number, False
        has_options |= bool(lines and option and option[1] in "Aa")
        lines.append(line)
        after_gap = False
        if answer:
            yield start, lines
            lines, has_options = [], False
    if lines:
        yield start, lines


def _fill(draft: ItemDraft, lines: list[str], reader: TextReader) -> None:
    answer = _ANSWER.match(lines[-1])
    if answer is None:
        raise Diagnostic("it has no ANSWER: line")
    marked = [_OPTION.match(line) for line in lines[:-1]]
    starts = [i for i, found in enumerate(marked) if i and found and found[1] in "Aa"]
    if not starts:
        raise Diagnostic("it lacks a question followed by options from A")
    # The question may have a list of its own, lettered in the other case.
    first = starts[-1]
    if any(lines[start].lstrip()[0] == lines[first].lstrip()[0] for start in starts[:-1]):
        raise Diagnostic("it has two options A; an ANSWER: line may be missing")
    options = [found for found in marked[first:] if found]
    letters = "".join(option[1] for option in options).upper()
    if len(options) < len(marked) - first or not ascii_uppercase.startswith(letters):
        raise Diagnostic("its options are not one to a line, lettered A, B, C and so on")
    right = re.split(r"\s*[,;\s]\s*", answer[1].upper().rstrip(".) "))
    if not set(right) <= set(letters):
        raise Diagnostic(f'the answer "{answer[1]}" is not the letter of an option')
    texts = [reader.read(option[2], "plain") for option in options]
    response = keyed_options(texts, [letter in right for letter in letters], len(set(right)) > 1)
    set_single(draft, reader.read("\n".join(lines[:first]), "plain"), response)
