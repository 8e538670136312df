"""Reads Aiken: a question, options lettered from A, and a line such as `ANSWER: B`."""

import re
from collections.abc import Iterator
from string import ascii_uppercase

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.exchange.drafts import ItemDraft
from sphinx_testform.exchange.grading import build_choice
from sphinx_testform.exchange.item_types import set_single
from sphinx_testform.exchange.moodle.questions import MoodleFile, TextReader

# `B. Paris` or `b) Paris`.
_OPTION_LINE = re.compile(r"\s*(?P<letter>[A-Za-z])[.)]\s*(?P<text>.*)")
_ANSWER_LINE = re.compile(r"\s*ANSWER\s*:\s*(?P<letters>.*)", re.IGNORECASE)
# What parts the letters in `A, C`, `A;C` or `A C`.
_LETTER_SEPARATOR = re.compile(r"\s*[,;\s]\s*")


def read_aiken(text: str, file: MoodleFile) -> None:
    """Add the questions of an Aiken text to the file's draft bank."""
    for line_number, lines in _split_questions(text):
        location = Location(file.name, line_number)
        with file.draft_bank.add_question(location, lines[0].strip()) as draft:
            _read_question(draft, lines, TextReader(file, draft))


def _split_questions(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number of each question's first line, and its lines that are not blank.

    A question ends at its answer. If it lacks one, it ends where other text follows its options
    after a blank line.
    """
    lines: list[str] = []
    first_line_number = 0
    follows_blank_line = False
    has_options = False
    for line_number, raw_line in enumerate(text.split("\n"), 1):
        line = raw_line.rstrip()
        if not line:
            follows_blank_line = True
            continue
        is_answer = _ANSWER_LINE.match(line)
        if follows_blank_line and has_options and not is_answer and not _OPTION_LINE.match(line):
            yield first_line_number, lines
            lines = []
        if not lines:
            first_line_number = line_number
            has_options = False
        elif _is_option_a(line):
            has_options = True
        lines.append(line)
        follows_blank_line = False
        if is_answer:
            yield first_line_number, lines
            lines = []
            has_options = False
    if lines:
        yield first_line_number, lines


def _is_option_a(line: str) -> bool:
    option = _OPTION_LINE.match(line)
    return option is not None and option["letter"] in "Aa"


def _read_question(draft: ItemDraft, lines: list[str], reader: TextReader) -> None:
    """Fill in the draft from the lines of one question."""
    answer = _ANSWER_LINE.match(lines[-1])
    if answer is None:
        raise Diagnostic("it has no ANSWER: line")
    first_option = _find_first_option(lines[:-1])
    option_texts = _parse_options(lines[first_option:-1])
    right_letters = set(_LETTER_SEPARATOR.split(answer["letters"].upper().rstrip(".) ")))
    if not right_letters <= option_texts.keys():
        raise Diagnostic(f'the answer "{answer["letters"]}" is not the letter of an option')

    options = [reader.read(text, "plain") for text in option_texts.values()]
    is_right = [letter in right_letters for letter in option_texts]
    response = build_choice(options, is_right, allows_several=len(right_letters) > 1)
    stem = reader.read("\n".join(lines[:first_option]), "plain")
    set_single(draft, stem, response)


def _find_first_option(lines: list[str]) -> int:
    """The index of the line with option A. The first line always belongs to the stem.

    The stem may have a list of its own, if that is lettered in the other case.
    """
    candidates = [index for index in range(1, len(lines)) if _is_option_a(lines[index])]
    if not candidates:
        raise Diagnostic("it lacks a question followed by options from A")
    *earlier_letters, last_letter = [lines[index].lstrip()[0] for index in candidates]
    if last_letter in earlier_letters:
        raise Diagnostic("it has two options A; an ANSWER: line may be missing")
    return candidates[-1]


def _parse_options(lines: list[str]) -> dict[str, str]:
    """The text of the option on each line, by its capital letter."""
    options = [option for option in map(_OPTION_LINE.match, lines) if option]
    letters = "".join(option["letter"] for option in options).upper()
    if len(options) < len(lines) or not ascii_uppercase.startswith(letters):
        raise Diagnostic("its options are not one to a line, lettered A, B, C and so on")
    return {option["letter"].upper(): option["text"] for option in options}
