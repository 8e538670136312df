"""Moodle's embedded answers, such as `{1:MULTICHOICE:=right~wrong}`."""

import html
import re
from collections.abc import Mapping
from functools import partial

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import GAP, PartDraft
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.moodle import questions
from sphinx_testform.exchange.moodle.questions import TextReader

HEAD = re.compile(r"([0-9]{0,6}(?:\.[0-9]{1,6})?):([A-Z_]{2,20}):")
_START = re.compile(r"\{" + HEAD.pattern)
_END = re.compile(r"(?<!\\)\}")
_KINDS = re.compile(
    r"(?P<number>NUMERICAL|NM)|(?P<short>SHORTANSWER|SA|MW)(?P<case>_?C)?"
    r"|(?:(?P<choice>MULTICHOICE|MC)|MULTIRESPONSE|MR)_?[VH]?(?P<shuffled>S)?"
)
_FEEDBACK_SIGN = re.compile(r"(?<![\\&])(?<!&amp;)#")
# Editors leave these where the writer broke a line between two answers.
_LAYOUT = r"(?:\s|&nbsp;|<br ?/?>)"
_GRADE = re.compile(rf"{_LAYOUT}*+(?:(=)(?=\s*\S)|%([-+0-9.,]+)%)")


def take_gaps(
    text: str, reader: TextReader, files: Mapping[str, str]
) -> tuple[str, list[PartDraft]]:
    """The text with a `GAP` for each embedded answer, and those answers."""
    pieces, gaps, position = [], [], 0
    while start := _START.search(text, position):
        end = _END.search(text, start.end())
        if end is None or _START.search(text, start.end(), end.start()):
            raise Diagnostic(f"its gap {start[0]} has no closing brace")
        pieces.append(text[position : start.start()])
        gaps.append(read_gap(text[start.start() + 1 : end.start()], reader, files))
        position = end.end()
    if not gaps:
        raise Diagnostic("it has no gap such as {1:SHORTANSWER:=word}")
    return GAP.join([*pieces, text[position:]]), gaps


def read_gap(source: str, reader: TextReader, files: Mapping[str, str]) -> PartDraft:
    """`source` is what stands between the braces."""
    weight, name, body = source.split(":", 2)
    if (kind := _KINDS.fullmatch(name)) is None:
        raise Diagnostic(f"gaps of the kind {name} are not imported")
    if body.count("\\(") > body.count("\\)"):
        raise Diagnostic("a } in a formula ends one of its gaps too soon. Write \\} there")
    entries = [entry for entry in re.split(r"(?<!\\)~", body) if entry.strip()]
    answers = [_answer(entry, reader, files) for entry in entries]
    draft = reader.draft
    if kind["number"]:
        gap = questions.numerical(draft, answers)
    elif kind["short"]:
        gap = questions.short_answer(draft, answers, is_gap=True)
        draft.notes += [grading.CASE_IS_LOST] if kind["case"] else []
    elif kind["choice"]:
        gap = grading.choice(draft, answers)
    else:
        gap = grading.choice(draft, grading.shared_equally(answers), single=False)
    gap.points = float(weight or 1)
    return grading.reordered(gap) if kind["shuffled"] else gap


def _answer(entry: str, reader: TextReader, files: Mapping[str, str]) -> GradedAnswer:
    percent = 0.0
    if grade := _GRADE.match(entry):
        percent, entry = 100 if grade[1] else questions.percent(grade[2]), entry[grade.end() :]
    text, *feedback = (
        re.sub(r"\\([}#~])", r"\1", piece) for piece in _FEEDBACK_SIGN.split(entry, maxsplit=1)
    )
    typed = " ".join(html.unescape(re.sub("<br ?/?>", " ", text)).split())
    return GradedAnswer(
        percent,
        typed,
        partial(reader.menu_entry, text, files),
        partial(reader.read, "".join(feedback), "html", files),
    )
