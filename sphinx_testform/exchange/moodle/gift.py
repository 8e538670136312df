"""Reads GIFT: questions between blank lines, with their answers in braces."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.exchange.descriptions import QuestionSequence
from sphinx_testform.exchange.drafts import ItemDraft
from sphinx_testform.exchange.moodle import gift_syntax
from sphinx_testform.exchange.moodle.gift_entries import CATEGORY, GiftEntry, split_entries
from sphinx_testform.exchange.moodle.gift_question import GiftQuestionReader
from sphinx_testform.exchange.moodle.gift_syntax import Span
from sphinx_testform.exchange.moodle.questions import MoodleFile, TextReader

# Moodle keeps these in a comment, as in `// [id:Q17] [tag:algebra]`.
_ID_MARK = re.compile(r"\[id:([^\[\]]+)\]")
_TAG_MARK = re.compile(r"\[tag:([^\[\]]+)\]")


def read_gift(text: str, file: MoodleFile) -> None:
    """Add the questions of a GIFT text to the file's draft bank."""
    category = ""
    sequence = QuestionSequence(file.draft_bank)
    for whole_entry in split_entries(text):
        if whole_entry.is_category:
            path = whole_entry.lines[0].lstrip().removeprefix(CATEGORY).lstrip(": ")
            category = file.parse_category(path)
            sequence.end_group()
            continue
        for entry, source in _separate_questions(whole_entry):
            location = Location(file.name, entry.line_number)
            first_line = gift_syntax.restore_as_line(source.split("\n")[0])
            is_description = gift_syntax.find_answer_spans(source) == []
            with sequence.add_entry(location, first_line, is_description) as draft:
                _add_metadata(draft, entry, category)
                if gift_syntax.has_reserved_characters(whole_entry.text):
                    raise Diagnostic("its text has a code that is no character")
                _read_question(source, draft, TextReader(file, draft))
    sequence.end_group()


def _add_metadata(draft: ItemDraft, entry: GiftEntry, category: str) -> None:
    """Give the draft its category, the id and tags in its comments, and the entry's notes."""
    comments = " ".join(entry.comments)
    if id_mark := _ID_MARK.search(comments):
        draft.id = id_mark[1].strip()
    draft.columns["category"] = category
    draft.columns["tags"] = ", ".join(_TAG_MARK.findall(comments))
    draft.notes += entry.notes


def _read_question(source: str, draft: ItemDraft, reader: TextReader) -> None:
    """Fill in the draft. If that fails, the reason also says whether questions ran together."""
    try:
        GiftQuestionReader(draft, reader).read(source)
    except Diagnostic as reason:
        set_count = gift_syntax.count_answer_sets(source)
        if set_count < 2:
            raise
        raise Diagnostic(
            f"{reason}. It has {set_count} sets of answers, so may be {set_count} questions"
        ) from None


def _separate_questions(entry: GiftEntry) -> Iterator[tuple[GiftEntry, str]]:
    """Each question of an entry, with its source in which escapes are hidden.

    An entry is one question, unless the writer left out the blank lines between several.
    """
    source = gift_syntax.hide_escapes(entry.text)
    spans = gift_syntax.find_answer_spans(source) or []
    if not _is_several_questions(source, spans):
        yield entry, source
        return
    notes = [*entry.notes, "no blank line parts it from its neighbour, and it was read alone"]
    # The last question also takes any text that follows its answers.
    ends = [span.end for span in spans[:-1]] + [len(source)]
    start = 0
    comments = entry.comments
    for end in ends:
        line_number = entry.line_number + source.count("\n", 0, start)
        question = replace(entry, line_number=line_number, comments=comments, notes=notes)
        yield question, source[start:end]
        start = end + len("\n")
        comments = []  # They are about the first question.


def _is_several_questions(source: str, spans: list[Span]) -> bool:
    """Whether the source has several sets of answers that each end a line, and no one title.

    Even under one title they are several if one is a match, which cannot be a gap.
    """
    if len(spans) < 2:
        return False
    has_match = any("->" in span.read_inside(source) for span in spans)
    if gift_syntax.TITLE.match(source) and not has_match:
        return False
    return all(gift_syntax.is_at_line_end(span, source) for span in spans)
