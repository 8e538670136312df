"""Reads Moodle's embedded answers, such as `{1:MULTICHOICE:=right~wrong}`."""

import html
import re
from functools import partial

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import GAP, PartDraft
from sphinx_testform.exchange.grading import FULL_CREDIT, GradedAnswer
from sphinx_testform.exchange.moodle import questions
from sphinx_testform.exchange.moodle.questions import EmbeddedFiles, TextReader

# The points and the kind with which a gap starts, such as `1:MULTICHOICE:` or `:SA:`.
GAP_HEAD = re.compile(r"([0-9]{0,6}(?:\.[0-9]{1,6})?):([A-Z_]{2,20}):")
_GAP_START = re.compile(r"\{" + GAP_HEAD.pattern)
_GAP_END = re.compile(r"(?<!\\)\}")
# Moodle's kinds of gap, such as NM, SHORTANSWER_C or MCVS. V and H only set the layout on screen.
_GAP_KIND = re.compile(
    r"(?P<numerical>NUMERICAL|NM)"
    r"|(?P<shortanswer>SHORTANSWER|SA|MW)(?P<case_sensitive>_?C)?"
    r"|(?:(?P<multichoice>MULTICHOICE|MC)|MULTIRESPONSE|MR)_?[VH]?(?P<shuffled>S)?"
)
_ANSWER_SEPARATOR = re.compile(r"(?<!\\)~")
# A # that is neither escaped nor part of an entity such as &#160;
_FEEDBACK_SIGN = re.compile(r"(?<![\\&])(?<!&amp;)#")
_ESCAPED_SIGN = re.compile(r"\\([}#~])")
# Editors leave these where the writer broke a line between two answers.
_LAYOUT = r"(?:\s|&nbsp;|<br ?/?>)"
# `=` or `%50%` at the start of an answer. An `=` with nothing after it is the answer itself.
_GRADE = re.compile(rf"{_LAYOUT}*+(?:(?P<right>=)(?=\s*\S)|%(?P<percent>[-+0-9.,]+)%)")


def take_gaps(text: str, reader: TextReader, files: EmbeddedFiles) -> tuple[str, list[PartDraft]]:
    """The text with a `GAP` for each embedded answer, and those answers."""
    texts_between = []
    gaps = []
    position = 0
    while start := _GAP_START.search(text, position):
        end = _GAP_END.search(text, start.end())
        if end is None or _GAP_START.search(text, start.end(), end.start()):
            raise Diagnostic(f"its gap {start[0]} has no closing brace")
        texts_between.append(text[position : start.start()])
        between_braces = text[start.start() + 1 : end.start()]
        gaps.append(read_gap(between_braces, reader, files))
        position = end.end()
    if not gaps:
        raise Diagnostic("it has no gap such as {1:SHORTANSWER:=word}")
    texts_between.append(text[position:])
    return GAP.join(texts_between), gaps


def read_gap(source: str, reader: TextReader, files: EmbeddedFiles) -> PartDraft:
    """The response of one gap, from what stands between its braces."""
    points, kind_name, body = source.split(":", 2)
    kind = _GAP_KIND.fullmatch(kind_name)
    if kind is None:
        raise Diagnostic(f"gaps of the kind {kind_name} are not imported")
    if body.count("\\(") > body.count("\\)"):
        raise Diagnostic("a } in a formula ends one of its gaps too soon. Write \\} there")
    entries = [entry for entry in _ANSWER_SEPARATOR.split(body) if entry.strip()]
    answers = [_parse_answer(entry, reader, files) for entry in entries]

    draft = reader.draft
    if kind["numerical"]:
        gap = questions.grade_numerical(draft, answers)
    elif kind["shortanswer"]:
        gap = questions.grade_short_answer(draft, answers, is_gap=True)
        if kind["case_sensitive"]:
            grading.keep_case(draft, gap)
    elif kind["multichoice"]:
        gap = grading.grade_choice(draft, answers)
    else:
        answers = grading.share_credit_equally(answers)
        gap = grading.grade_choice(draft, answers, allows_several=True)
    gap.points = float(points or 1)
    if kind["shuffled"]:
        grading.sort_part_options(gap)
    return gap


def _parse_answer(entry: str, reader: TextReader, files: EmbeddedFiles) -> GradedAnswer:
    """One answer of a gap, such as `%50%Lyon#Not the capital`."""
    percent = 0.0
    if grade := _GRADE.match(entry):
        percent = FULL_CREDIT if grade["right"] else questions.parse_percent(grade["percent"])
        entry = entry[grade.end() :]
    pieces = [_ESCAPED_SIGN.sub(r"\1", piece) for piece in _FEEDBACK_SIGN.split(entry, maxsplit=1)]
    text = pieces[0]
    feedback = pieces[1] if len(pieces) > 1 else ""
    typed_text = html.unescape(re.sub("<br ?/?>", " ", text))
    return GradedAnswer(
        percent,
        " ".join(typed_text.split()),
        read_option=partial(reader.read_menu_entry, text, files),
        read_feedback=partial(reader.read, feedback, "html", files),
    )
