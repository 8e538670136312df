"""GIFT: questions between blank lines, with their answers in braces."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.errors import Location
from sphinx_testform.exchange.drafts import BLANK, Harvest, ItemDraft, Unfit, plain
from sphinx_testform.exchange.moodle import questions
from sphinx_testform.exchange.moodle.questions import GradedAnswer, TextReader
from sphinx_testform.exchange.package import Package

# While a question is taken apart, each escaped sign is one of Unicode's noncharacters.
_SIGNS = "\\:#={}~n"
_STAND_INS = "".join(map(chr, range(0xFDD0, 0xFDD0 + len(_SIGNS))))
_RESTORED = str.maketrans(_STAND_INS, _SIGNS.replace("n", "\n"))
_TEX_WITH_N = r"n(?:e|eq|eg|u|ot|otin|abla|leq|geq|mid|parallel|subseteq)(?![A-Za-z])"
_ESCAPE = re.compile(r"\\([\\:#={}~n])")
_FORMAT = re.compile(r"\s*\[(html|moodle|plain|markdown)\]")
_MATHS = re.compile(r"\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]|\$\$[^$]*\$\$", re.DOTALL)


def read_gift(text: str, file: str, folder: Package, harvest: Harvest) -> None:
    category = ""
    for lines in _paragraphs(text):
        comments = " ".join(line for _, line in lines if line.startswith("//"))
        lines = [(number, line) for number, line in lines if not line.startswith("//")]
        while lines and lines[0][1].startswith("$CATEGORY:"):
            category = questions.category_name(lines.pop(0)[1].removeprefix("$CATEGORY:"))
        if not lines:
            continue
        with harvest.question(Location(file, lines[0][0]), lines[0][1]) as draft:
            draft.id = next(iter(re.findall(r"\[id:([^\[\]]+)\]", comments)), "").strip()
            draft.columns["category"] = category
            draft.columns["tags"] = ", ".join(re.findall(r"\[tag:([^\[\]]+)\]", comments))
            source = _hidden("\n".join(line for _, line in lines))
            _GiftQuestion(draft, TextReader(harvest, folder, draft)).read(source)


def _paragraphs(text: str) -> Iterator[list[tuple[int, str]]]:
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    return (list(lines) for filled, lines in groupby(numbered, lambda x: bool(x[1])) if filled)


def _hidden(source: str) -> str:
    if set(source) & set(_STAND_INS):
        raise Unfit("its text has a code that is no character")
    # In maths, a writer's \neq is not a line end followed by "eq".
    lone_command = rf"(?<!\\)\\(?={_TEX_WITH_N})"
    source = _MATHS.sub(lambda maths: re.sub(lone_command, _STAND_INS[0], maths[0]), source)
    return _ESCAPE.sub(lambda found: _STAND_INS[_SIGNS.index(found[1])], source)


def _typed(text: str) -> str:
    return " ".join(text.translate(_RESTORED).split())


class _GiftQuestion:
    def __init__(self, draft: ItemDraft, reader: TextReader) -> None:
        self.draft, self.reader = draft, reader
        self.format = "moodle"

    def read(self, source: str) -> None:
        if source.startswith("::") and "::" in source[2:]:
            name, _, source = source[2:].partition("::")
            self.draft.name = self.draft.columns["title"] = _typed(name)
        if found := _FORMAT.match(source):
            self.format, source = found[1], source[found.end() :]
        parts = re.fullmatch(r"([^{}]*)\{([^{}]*)\}([^{}]*)", source)
        if parts is None and not set(source) & set("{}"):
            raise Unfit("it is a description, with no answers in braces")
        if parts is None:
            raise Unfit(
                "it does not have exactly one pair of braces. Write \\{ and \\} in its text, "
                "and keep blank lines between questions and out of them"
            )
        before, answers, after = parts.groups()
        answers, _, general = answers.partition("####")
        self.draft.add_feedback(partial(self.text, general))
        self.answers(answers.strip())
        self.draft.stem = self.text(before + (BLANK + after if after.strip() else ""))

    def text(self, source: str) -> Blocks:
        found = _FORMAT.match(source)
        text = source[found.end() if found else 0 :].translate(_RESTORED)
        return self.reader.read(text, found[1] if found else self.format)

    def answers(self, source: str) -> None:
        first, *feedback = (part.strip() for part in source.split("#", 2))
        if source.startswith("#"):
            self.numerical(source[1:].strip())
        elif "~" in source:
            answers = self.listed(source)
            questions.set_choice(self.draft, answers, single="=" in source)
        elif "=" in source and "->" in source:
            raise Unfit("matching questions are not imported")
        elif first.upper() in ("T", "TRUE", "F", "FALSE"):
            self.true_false(first.upper().startswith("T"), *feedback)
        elif source:
            questions.set_short_answer(self.draft, self.listed(_led(source)))

    def listed(self, source: str) -> list[GradedAnswer]:
        lead, *entries = re.split(r"(?=[=~])", source)
        if lead.strip():
            raise Unfit(f'the answer "{_typed(lead)}" starts with neither = nor ~')
        _check_line_starts(source)
        return [self.answer(entry) for entry in entries]

    def answer(self, entry: str) -> GradedAnswer:
        text, _, feedback = entry[1:].partition("#")
        percent = 100.0 if entry[0] == "=" else 0.0
        if weight := re.match(r"\s*%([-+0-9.,]+)%", text):
            percent, text = questions.percent(weight[1]), text[weight.end() :]
        typed = _typed(_FORMAT.sub("", text, count=1))
        return GradedAnswer(percent, typed, partial(self.text, text), partial(self.text, feedback))

    def true_false(self, truth: bool, if_wrong: str = "", if_right: str = "") -> None:
        answers = []
        for value in (True, False):
            feedback = partial(self.text, if_right if value == truth else if_wrong)
            answers.append(
                GradedAnswer(100 * (value == truth), "", partial(plain, str(value)), feedback)
            )
        questions.set_true_false(self.draft, answers)

    def numerical(self, source: str) -> None:
        answers = []
        for answer in self.listed(_led(source)):
            number, _, tolerance = answer.text.replace("..", " to ").partition(":")
            shown = questions.with_tolerance(number.strip(), tolerance.strip())
            answers.append(answer._replace(text=shown))
        questions.set_short_answer(self.draft, answers)


def _led(source: str) -> str:
    """A lone answer may go without its sign."""
    return source if source.startswith(("=", "~")) else "=" + source


def _check_line_starts(source: str) -> None:
    """With one answer to a line, `~x = 2` is an equation, though GIFT makes "2" the key."""
    lines = [line for line in source.split("\n") if line.startswith(("=", "~"))]
    if len(lines) > 1 and any("=" in line[1:] and "~" not in line[1:] for line in lines):
        raise Unfit("an answer has = inside it, which would start a right answer. Write \\= there")
