"""Divides a GIFT file into its entries, as the writer meant them: blank lines may be misplaced."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

CATEGORY = "$CATEGORY"

_TITLE = re.compile(r"\s*::.*?::")
_TITLE_AFTER_ANSWERS = re.compile(r"(?<=\})(?<!\\\})(?=[ \t]*::[^:{}]*::)")
_LISTING_EDGE = re.compile(r"(<pre\b)|(</pre>)|^\s*(?:\[markdown\])?```(?!.*`)", re.IGNORECASE)
_MOST_BLANK_LINES = 50


@dataclass
class GiftEntry:
    """A question, description or category. `line` is that of its first text."""

    line: int = 0
    lines: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    in_listing: bool = False
    has_brace: bool = False

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def add(self, number: int, line: str) -> None:
        if line.lstrip().startswith("//") and not self.in_listing:
            self.comments.append(line)
            if self.lines and not self.has_brace:
                self.notes.append("a line of its text starts with //, and was taken as a comment")
            return
        if line.strip() or self.lines:
            self.line = self.line or number
            self.lines.append(line.rstrip())
            self.has_brace |= "{" in _braces(line)
        for edge in _LISTING_EDGE.finditer(line):
            self.in_listing = bool(edge[1]) or not (edge[2] or self.in_listing)


_Paragraph = list[tuple[int, str]]


def gift_entries(text: str) -> Iterator[GiftEntry]:
    paragraphs = list(_paragraphs(text))
    # None for a paragraph that cannot go on from the one before it.
    texts = [
        None if any(_starts_an_entry(line) for _, line in each) else _entry([each]).text
        for each in paragraphs
    ]
    start = 0
    while start < len(paragraphs):
        ahead = texts[start + 1 : start + _MOST_BLANK_LINES]
        rest = [text or "" for text in takewhile(lambda text: text is not None, ahead)]
        entry, length = _entry([paragraphs[start]]), 1
        while length <= len(rest) and _goes_on(entry, rest[length - 1 :]):
            length += 1
            entry = _entry(paragraphs[start : start + length])
        start += length
        if entry.lines:
            yield entry


def _paragraphs(text: str) -> Iterator[_Paragraph]:
    """A title or a category starts a paragraph even where no blank line does."""
    lines: _Paragraph = []
    for number, whole in enumerate(text.split("\n"), 1):
        for line in _TITLE_AFTER_ANSWERS.split(whole):
            ends = not line.strip() or (lines and lines[-1][1].lstrip().startswith(CATEGORY))
            if ends or _starts_an_entry(line):
                # The comments above a title are about its question.
                kept = len(lines)
                while not ends and kept and lines[kept - 1][1].lstrip().startswith("//"):
                    kept -= 1
                if kept:
                    yield lines[:kept]
                lines = lines[kept:]
            if line.strip():
                lines.append((number, line))
    if lines:
        yield lines


def _starts_an_entry(line: str) -> bool:
    return bool(_TITLE.match(line)) or line.lstrip().startswith(CATEGORY)


def _entry(paragraphs: list[_Paragraph]) -> GiftEntry:
    entry = GiftEntry()
    for index, paragraph in enumerate(paragraphs):
        if index:
            entry.add(0, "")
        for number, line in paragraph:
            entry.add(number, line)
    if len(paragraphs) > 1:
        entry.notes.append("it has a blank line inside it, and was read as one question")
    return entry


def _goes_on(entry: GiftEntry, rest: list[str]) -> bool:
    if not entry.lines or entry.lines[0].lstrip().startswith(CATEGORY):
        return False
    following = "\n".join(rest)
    if entry.in_listing:
        edge = next(filter(None, map(_LISTING_EDGE.search, following.split("\n"))), None)
        return edge is not None and not edge[1]
    if _depth(entry.text):
        return _braces(following).startswith("}")
    if _has_answers(entry.text):
        return False
    if re.match(r"\s*\{(?:\\.|[^{}\\])*+\}(?:\n|\Z)", following):
        return True
    # A title stands for all up to the next, if there is just one question in that.
    return bool(_TITLE.match(entry.text)) and sum(map(_has_answers, rest)) == 1


def _has_answers(text: str) -> bool:
    outside = re.sub(r"<pre\b(?:(?!<pre\b).)*?</pre>|```.*?```", "", text, flags=re.DOTALL)
    return "{" in _braces(outside)


def _braces(text: str) -> str:
    return "".join(re.findall(r"\\.|([{}])", text))


def _depth(text: str) -> int:
    braces = _braces(text)
    return max(0, braces.count("{") - braces.count("}"))
