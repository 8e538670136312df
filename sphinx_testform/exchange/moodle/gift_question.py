"""Reads one GIFT question. Every source here has its escaped signs hidden by `gift_syntax`."""

import inspect
import re
from functools import partial

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, make_plain_blocks
from sphinx_testform.exchange.grading import FULL_CREDIT, GradedAnswer
from sphinx_testform.exchange.moodle import cloze, gift_syntax, questions
from sphinx_testform.exchange.moodle.gift_syntax import (
    TRUE_FALSE_WORDS,
    restore_as_line,
    restore_signs,
)
from sphinx_testform.exchange.moodle.questions import TextReader

# The signs that start a right answer and a wrong one.
_ANSWER_SIGNS = ("=", "~")
_BEFORE_ANSWER_SIGN = re.compile(r"(?=[=~])")
_FORMAT_MARK = re.compile(r"\s*\[(html|moodle|plain|markdown)\]")
# The `%50%` after an answer's sign.
_WEIGHT = re.compile(r"\s*%([-+0-9.,]+)%")
# The start of an answer that may earn credit: `=`, or `~%`.
_CREDITED_START = re.compile(r"=|~\s*%")
# An = that looks like part of an equation: `x=2` or `x = 2`.
_EQUATION_SIGN = re.compile(r"\S=|= ")
# An = that looks like the start of another answer on the same line: `~Lyon =Paris`.
_RIGHT_ANSWER_SIGN = re.compile(r"\S\s+=[^\s=]")
# An answer such as `=C#` or `~F#`: a programming language or a musical note.
_SHARP_ANSWER = re.compile(r"[=~]\s*[A-G]#\s*")
_END_TAG_OR_BREAK = re.compile(r"</\w+>|<br ?/?>")


class GiftQuestionReader:
    """Fills in a draft from one question or description."""

    def __init__(self, draft: ItemDraft, reader: TextReader) -> None:
        self.draft = draft
        self.reader = reader
        # The format of the stem, and of every other text that does not name its own.
        self.text_format = "moodle"

    def read(self, source: str) -> None:
        """Read the title, the text and the answers."""
        source = self._take_title_and_format(source)
        texts, answer_sets = self._split_at_answers(source)
        if any("{" in piece for piece in texts + answer_sets):
            self.draft.notes.append("braces that hold no answers were kept as text")
        if not answer_sets:
            item_types.set_single(self.draft, self._read_text(texts[0]), PartDraft())
        elif len(answer_sets) > 1 or cloze.GAP_HEAD.match(answer_sets[0]):
            self._read_gaps(texts, answer_sets)
        else:
            text_before, text_after = texts
            self._read_single(text_before, answer_sets[0], text_after)

    def _take_title_and_format(self, source: str) -> str:
        """Record the `::title::` and the `[format]`, and return the rest of the source."""
        if title_mark := gift_syntax.TITLE.match(source):
            title = self.reader.file.translate_name(restore_as_line(title_mark[1]))
            self.draft.columns["title"] = title
            if title:
                self.draft.name = title
            source = source[title_mark.end() :]
        if format_mark := _FORMAT_MARK.match(source):
            self.text_format = format_mark[1]
            source = source[format_mark.end() :]
        return source

    def _split_at_answers(self, source: str) -> tuple[list[str], list[str]]:
        """The texts around the sets of answers, and those sets, which are one fewer.

        The sets lose their braces, and their general feedback goes to the draft.
        """
        spans = gift_syntax.find_answer_spans(source)
        if spans is None:
            raise Diagnostic(
                "its braces do not show where its answers are. Write \\{ and \\} in its text, "
                "and keep blank lines between questions and out of them"
            )
        texts = []
        answer_sets = []
        position = 0
        for span in spans:
            texts.append(source[position : span.start])
            inside = gift_syntax.hide_signs_in_markup(span.read_inside(source))
            answer_set, _, general_feedback = inside.partition("####")
            self.draft.add_feedback(partial(self._read_feedback, general_feedback))
            answer_sets.append(answer_set)
            position = span.end
        texts.append(source[position:])
        return texts, answer_sets

    def _read_gaps(self, texts: list[str], answer_sets: list[str]) -> None:
        """Read a question in which each set of answers is a gap."""
        gaps = [self._read_response(answer_set, is_gap=True) for answer_set in answer_sets]
        self.draft.notes.append("GIFT has no cloze, but each pair of braces was read as a gap")
        item_types.set_gaps(self.draft, self._read_text(GAP.join(texts)), gaps)

    def _read_single(self, text_before: str, answer_set: str, text_after: str) -> None:
        """Read a question with one set of answers, which leaves a blank if words follow it."""
        has_words_after = _END_TAG_OR_BREAK.sub("", text_after).strip()
        gap = GAP if has_words_after else ""
        stem = self._read_text(text_before + gap + text_after)
        if _is_match(answer_set):
            self._read_match(stem, answer_set)
        else:
            item_types.set_single(self.draft, stem, self._read_response(answer_set))

    def _read_text(self, source: str, is_option: bool = False) -> Blocks:
        """The content of a text, which may start with a `[format]` of its own."""
        text_format = self.text_format
        if format_mark := _FORMAT_MARK.match(source):
            text_format = format_mark[1]
            source = source[format_mark.end() :]
        return self.reader.read(restore_signs(source), text_format, is_option=is_option)

    def _read_feedback(self, source: str) -> Blocks:
        """The content of a piece of feedback.

        Writers line up its later lines under its first, so their indent is dropped, unless it
        has a listing.
        """
        if "<pre" not in source:
            source = inspect.cleandoc(source)
        return self._read_text(source)

    def _read_response(self, answer_set: str, is_gap: bool = False) -> PartDraft:
        """The response that a set of answers describes. Only its signs tell what kind it is."""
        answer_set = answer_set.strip()
        if not answer_set:
            return PartDraft()
        if cloze.GAP_HEAD.match(answer_set):
            return cloze.read_gap(gift_syntax.restore_for_cloze(answer_set), self.reader, {})
        if answer_set.startswith("#"):
            numbers = _add_missing_sign(answer_set[1:].strip())
            return questions.grade_numerical(self.draft, self._parse_answers(numbers))
        if "~" in answer_set:
            return self._read_choice(answer_set)
        if _is_match(answer_set):
            raise Diagnostic(
                "it has a match among other answers. Give the match a question of its own"
            )
        word, *feedback = [piece.strip() for piece in answer_set.split("#", 2)]
        if word in TRUE_FALSE_WORDS:
            return self._read_true_false(word.startswith("T"), *feedback)
        if word.upper() in TRUE_FALSE_WORDS:
            self.draft.notes.append(
                f"{{{word}}} is a short answer, as in Moodle; true or false takes capitals"
            )
        answers = self._parse_answers(_add_missing_sign(answer_set))
        return questions.grade_short_answer(self.draft, answers, is_gap)

    def _read_choice(self, answer_set: str) -> PartDraft:
        """A choice of one option if there is an = and full credit for one, or else of several."""
        entries = self._split_answers(answer_set)
        answers = [self._parse_answer(entry) for entry in entries]
        has_right_sign = any(entry.startswith("=") for entry in entries)
        has_full_credit = any(answer.percent >= FULL_CREDIT for answer in answers)
        is_single = has_right_sign and has_full_credit
        # Inside a line, a second = may be a sign that its writer forgot to escape.
        line_starts = [line.lstrip()[:1] for line in answer_set.splitlines()]
        if (
            sum(entry.startswith("=") for entry in entries) > max(line_starts.count("="), 1)
            and sum(answer.percent >= FULL_CREDIT for answer in answers) > 1
        ):
            raise Diagnostic(
                "any of several options seems right. If so, give each option a line of its own; "
                "if an = is part of an option, write \\="
            )
        return grading.grade_choice(self.draft, answers, allows_several=not is_single)

    def _read_true_false(
        self, truth: bool, feedback_if_wrong: str = "", feedback_if_right: str = ""
    ) -> PartDraft:
        """A choice between True and False, in that order."""
        answers = []
        for word, is_right in (("True", truth), ("False", not truth)):
            feedback = feedback_if_right if is_right else feedback_if_wrong
            answer = GradedAnswer(
                percent=FULL_CREDIT if is_right else 0,
                text="",
                read_option=partial(make_plain_blocks, word),
                read_feedback=partial(self._read_feedback, feedback),
            )
            answers.append(answer)
        self.draft.forbid_shuffling()
        return grading.grade_choice(self.draft, answers)

    def _read_match(self, stem: Blocks, answer_set: str) -> None:
        """Read pairs such as `=France -> Paris`. One with no row only adds a wrong option."""
        pairs = []
        options = []
        for entry in self._split_answers(answer_set):
            pair = entry[1:]
            row_source, arrow, option_source = pair.partition("->")
            if not arrow:
                raise Diagnostic(f'the pair "{restore_as_line(pair)}" lacks its ->')
            if "->" in option_source:
                raise Diagnostic(
                    f'the pair "{restore_as_line(pair)}" has -> twice. Write -&gt; in its text'
                )
            row = self._read_text(row_source)
            option = self.reader.read_menu_entry(restore_signs(option_source))
            if row:
                pairs.append((row, option))
            options.append(option)
        item_types.set_match(self.draft, stem, pairs, options)

    def _parse_answers(self, answer_set: str) -> list[GradedAnswer]:
        return [self._parse_answer(entry) for entry in self._split_answers(answer_set)]

    def _parse_answer(self, entry: str) -> GradedAnswer:
        """One answer, such as `~%50%Lyon#Not the capital`."""
        text, _, feedback = entry[1:].partition("#")
        percent: float = FULL_CREDIT if entry.startswith("=") else 0
        if weight := _WEIGHT.match(text):
            percent = questions.parse_percent(weight[1])
            text = text[weight.end() :]
        # Only after A to G is a last # text. Moodle's own export ends other answers with one.
        if _SHARP_ANSWER.fullmatch(entry):
            text += "#"
            self.draft.notes.append("a # that ends an answer was kept as text")
        typed_text = restore_as_line(_FORMAT_MARK.sub("", text, count=1))
        return GradedAnswer(
            percent,
            self.reader.keep_one_language(typed_text).strip(),
            read_option=partial(self._read_text, text, is_option=True),
            read_feedback=partial(self._read_feedback, feedback),
        )

    def _split_answers(self, answer_set: str) -> list[str]:
        """The source of each answer, with the = or ~ that starts it."""
        answer_set = re.sub(r"~[ \t]*=", "=", answer_set)  # `~=Paris` is one right answer.
        answer_set = self._hide_equation_signs(answer_set)
        before_first_sign, *entries = _BEFORE_ANSWER_SIGN.split(answer_set)
        if before_first_sign.strip():
            raise Diagnostic(
                f'the answer "{restore_as_line(before_first_sign)}" starts with neither = nor ~'
            )
        return entries

    def _hide_equation_signs(self, answer_set: str) -> str:
        """The answers, with an = hidden wherever the layout shows that it starts no answer.

        With one answer to a line, `~x = 2` is an equation, though GIFT makes "2" the key.
        """
        lines = answer_set.split("\n")
        unindented_lines = [line.lstrip() for line in lines]
        answer_lines = [line for line in unindented_lines if line.startswith(_ANSWER_SIGNS)]
        if len(answer_lines) < 2 or any("~" in line[1:] for line in answer_lines):
            return answer_set  # The answers are not one to a line.
        lines_with_equals = [line for line in unindented_lines if "=" in line[1:]]
        if not lines_with_equals or all(_is_list_of_right_answers(line) for line in answer_lines):
            return answer_set

        looks_like_answer = any(_RIGHT_ANSWER_SIGN.search(line) for line in lines_with_equals)
        has_other_key = any(_CREDITED_START.match(line) for line in answer_lines)
        if looks_like_answer or not has_other_key:
            raise Diagnostic(
                "an answer has = inside it, which would start a right answer. Write \\= there"
            )
        self.draft.notes.append("an = inside an answer was kept as text")
        return "\n".join(_hide_later_equals(line) for line in lines)


def _is_list_of_right_answers(line: str) -> bool:
    """Whether the line is such as `=colour =color`, in which every = plainly starts an answer."""
    return line.startswith("=") and not _EQUATION_SIGN.search(line)


def _hide_later_equals(line: str) -> str:
    """The line with every = hidden, except one that is its first character after the indent."""
    indent = len(line) - len(line.lstrip())
    return line[: indent + 1] + gift_syntax.hide_signs(line[indent + 1 :], "=")


def _is_match(answer_set: str) -> bool:
    """Whether the answers are two or more pairs to match. A lone `=p->next` is a short answer."""
    if "~" in answer_set or not answer_set.lstrip().startswith("="):
        return False
    return answer_set.count("->") > 1 and answer_set.count("=") > 1


def _add_missing_sign(answer_set: str) -> str:
    """The answers with = before the first, if it has no sign. A lone answer may go without."""
    if answer_set.startswith(_ANSWER_SIGNS):
        return answer_set
    return "=" + answer_set
