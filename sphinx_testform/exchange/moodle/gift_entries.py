"""Divides a GIFT file into its entries, as the writer meant them: blank lines may be misplaced."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

CATEGORY = "$CATEGORY"

_TITLE = re.compile(r"\s*::.*?::")
# The place between one question's closing brace and the next one's title, on the same line.
_TITLE_AFTER_ANSWERS = re.compile(r"(?<=\})(?<!\\\})(?=[ \t]*::[^:{}]*::)")
# Where a listing of code starts or ends: at <pre>, at </pre>, or at a Markdown fence.
_LISTING_EDGE = re.compile(
    r"(?P<pre_start><pre\b)|(?P<pre_end></pre>)|^\s*(?:\[markdown\])?```(?!.*`)", re.IGNORECASE
)
_WHOLE_LISTING = re.compile(r"<pre\b(?:(?!<pre\b).)*?</pre>|```.*?```", re.DOTALL)
# One pair of braces with no text before it, and none after it on its last line.
_ANSWERS_ALONE = re.compile(r"\s*\{(?:\\.|[^{}\\])*+\}(?:\n|\Z)")
# Any escaped character, or a brace. Only the brace is captured.
_ESCAPE_OR_BRACE = re.compile(r"\\.|([{}])")
_MOST_PARAGRAPHS_IN_AN_ENTRY = 50

# Lines with no blank line between them, each with its number.
_Paragraph = list[tuple[int, str]]


@dataclass
class GiftEntry:
    """A question, description or category. `line_number` is that of its first text."""

    line_number: int = 0
    lines: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # These two describe the lines that have been added so far.
    ends_in_listing: bool = False
    has_brace: bool = False

    @property
    def text(self) -> str:
        """The entry without its comments."""
        return "\n".join(self.lines)

    @property
    def is_category(self) -> bool:
        """Whether the entry names the category of the questions after it."""
        return _is_category(self.lines[0])

    def add_line(self, line_number: int, line: str) -> None:
        """Add a line to the text or to the comments. In a listing, // starts no comment."""
        if _is_comment(line) and not self.ends_in_listing:
            self.comments.append(line)
            if self.lines and not self.has_brace:
                self.notes.append("a line of its text starts with //, and was taken as a comment")
            return
        if line.strip() or self.lines:
            if not self.line_number:
                self.line_number = line_number
            self.lines.append(line.rstrip())
            if "{" in _find_braces(line):
                self.has_brace = True
        for edge in _LISTING_EDGE.finditer(line):
            if edge["pre_start"]:
                self.ends_in_listing = True
            elif edge["pre_end"]:
                self.ends_in_listing = False
            else:
                self.ends_in_listing = not self.ends_in_listing


def split_entries(text: str) -> Iterator[GiftEntry]:
    """The entries of a GIFT file. Each is one paragraph, and any more that it plainly needs."""
    paragraphs = list(_split_paragraphs(text))
    continuations = [_read_as_continuation(paragraph) for paragraph in paragraphs]
    start = 0
    while start < len(paragraphs):
        texts_ahead = []
        for continuation in continuations[start + 1 : start + _MOST_PARAGRAPHS_IN_AN_ENTRY]:
            if continuation is None:
                break
            texts_ahead.append(continuation)

        end = start + 1
        entry = _join_paragraphs(paragraphs[start:end])
        while texts_ahead and _is_unfinished(entry, texts_ahead):
            del texts_ahead[0]
            end += 1
            entry = _join_paragraphs(paragraphs[start:end])
        if entry.lines:
            yield entry
        start = end


def _split_paragraphs(text: str) -> Iterator[_Paragraph]:
    """The paragraphs of the file.

    A title or a category starts one even where no blank line does, and a category ends one.
    """
    paragraph: _Paragraph = []
    for line_number, line in _number_lines(text):
        follows_category = bool(paragraph) and _is_category(paragraph[-1][1])
        if not line.strip() or follows_category:
            finished_length = len(paragraph)
        elif _is_entry_start(line):
            # The comments above a title are about its question.
            finished_length = len(paragraph) - _count_closing_comments(paragraph)
        else:
            finished_length = 0
        if finished_length:
            yield paragraph[:finished_length]
            paragraph = paragraph[finished_length:]
        if line.strip():
            paragraph.append((line_number, line))
    if paragraph:
        yield paragraph


def _number_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. A line is cut in two before a title that follows answers."""
    for line_number, line in enumerate(text.split("\n"), 1):
        for piece in _TITLE_AFTER_ANSWERS.split(line):
            yield line_number, piece


def _count_closing_comments(paragraph: _Paragraph) -> int:
    """The number of comment lines at the end of the paragraph."""
    count = 0
    for _, line in reversed(paragraph):
        if not _is_comment(line):
            break
        count += 1
    return count


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("//")


def _is_category(line: str) -> bool:
    return line.lstrip().startswith(CATEGORY)


def _is_entry_start(line: str) -> bool:
    """Whether the line can only be the first of an entry: it has a title or names a category."""
    return bool(_TITLE.match(line)) or _is_category(line)


def _read_as_continuation(paragraph: _Paragraph) -> str | None:
    """The paragraph's text, or `None` if it cannot go on from the paragraph before it."""
    if any(_is_entry_start(line) for _, line in paragraph):
        return None
    return _join_paragraphs([paragraph]).text


def _join_paragraphs(paragraphs: list[_Paragraph]) -> GiftEntry:
    """One entry made of these paragraphs, with a blank line between each and the next."""
    entry = GiftEntry()
    for index, paragraph in enumerate(paragraphs):
        if index > 0:
            entry.add_line(0, "")
        for line_number, line in paragraph:
            entry.add_line(line_number, line)
    if len(paragraphs) > 1:
        entry.notes.append("it has a blank line inside it, and was read as one question")
    return entry


def _is_unfinished(entry: GiftEntry, texts_ahead: list[str]) -> bool:
    """Whether the entry goes on into the next paragraph, judging by the paragraphs ahead."""
    if not entry.lines or entry.is_category:
        return False
    following_text = "\n".join(texts_ahead)
    if entry.ends_in_listing:
        return _has_listing_end(following_text)
    if _has_open_brace(entry.text):
        return _find_braces(following_text).startswith("}")
    if _has_answers(entry.text):
        return False
    if _ANSWERS_ALONE.match(following_text):
        return True
    # A title stands for all up to the next, if there is just one question in that.
    if not _TITLE.match(entry.text):
        return False
    return sum(_has_answers(text) for text in texts_ahead) == 1


def _has_listing_end(text: str) -> bool:
    """Whether the text ends a listing before it starts one."""
    for line in text.split("\n"):
        if edge := _LISTING_EDGE.search(line):
            return not edge["pre_start"]
    return False


def _has_answers(text: str) -> bool:
    """Whether the text opens a brace outside its listings."""
    return "{" in _find_braces(_WHOLE_LISTING.sub("", text))


def _has_open_brace(text: str) -> bool:
    """Whether the text opens more braces than it closes."""
    braces = _find_braces(text)
    return braces.count("{") > braces.count("}")


def _find_braces(text: str) -> str:
    """The braces of the text that are not escaped, in order, such as `{}{`."""
    return "".join(_ESCAPE_OR_BRACE.findall(text))
