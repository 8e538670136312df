"""Lists that a markup would run together as one paragraph, such as lines that start a. and b."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sphinx_testform.content import building, nodes
from sphinx_testform.content.nodes import Blocks, Inline, Inlines
from sphinx_testform.content.walk import inline_text

_COUNTER = r"[^\W\d_]|[ivx]{2,5}|[IVX]{2,5}|\d{1,3}(?:\.\d{1,2})?"
_LABEL = re.compile(
    rf"(?P<opener>[(\[（]|[^\W\d_]+ (?=\w+:))?(?P<counter>{_COUNTER})"
    r"(?P<closer>(?:\.?\)|[.\]:])(?=\s)|\)(?=\w)|[）、．]|\s?[-–—](?=\s[^\W\d_]{2}))"
    r"|(?P<circled>[①-⑳⑴-⒇ⓐ-ⓩⒶ-Ⓩ㉠-㉭])|(?P<bullet>[•◦▪‣●○■□☐]|[-+*–—](?=\s))"
)
_FIRST_COUNTERS = ("a", "A", "i", "I", "1")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()  # noqa: SIM905
# An editor that wraps prose leaves no line shorter than this, but the last.
_WRAPPED_CHARACTERS = 50


@dataclass(frozen=True)
class SourceLine:
    """A line of a paragraph as typed. `runs_on` unless a line break was asked for before it."""

    inlines: Inlines
    runs_on: bool = True


@dataclass(frozen=True)
class _ListLabel:
    line: int
    text: str
    counter: str


def paragraph_or_list(lines: Sequence[SourceLine], depth: int = 0) -> Blocks:
    """Lines that are set apart already stay as they are. Labels stay as typed."""
    texts = [inline_text(line.inlines) for line in lines] if len(lines) > 1 else []
    labels = _list_labels(texts)
    if not any(label.line and lines[label.line].runs_on for label in labels):
        return building.paragraph(_joined(lines))
    building.check_depth(depth)
    firsts = [_without_label(lines[label.line].inlines, label.text) for label in labels]
    if len(labels) == 1 or not all(firsts):  # A label in bold, say, stays in its line.
        starts = {label.line for label in labels}
        apart = (SourceLine(x.inlines, x.runs_on and n not in starts) for n, x in enumerate(lines))
        return building.paragraph(_joined(apart))
    rest = range(labels[-1].line + 1, len(lines))
    end = next((n for n in rest if ends_list(texts[n - 1], texts[n])), len(lines))
    spans = pairwise([*(label.line for label in labels), end])
    entries = tuple(
        paragraph_or_list([SourceLine(first), *lines[start + 1 : stop]], depth + 1)
        for first, (start, stop) in zip(firsts, spans, strict=True)
    )
    marks = tuple(label.text for label in labels)
    return (
        *paragraph_or_list(lines[: labels[0].line], depth + 1),
        nodes.ItemList(entries, None if marks[0] in "•-+*" else marks),
        *paragraph_or_list(lines[end:], depth + 1),
    )


def ends_list(last: str, line: str) -> bool:
    """Whether a line straight after a list's last is a new sentence, and not the rest of it."""
    starts_sentence = line[:1].isalpha() and not line[0].islower() and not _LABEL.match(line)
    is_wrapped = len(last) >= _WRAPPED_CHARACTERS and not line.rstrip().endswith(("?", ":"))
    is_unfinished = len(last) >= _WRAPPED_CHARACTERS and last[-1] not in ".;?!"
    return starts_sentence and not (is_wrapped or is_unfinished)


def _list_labels(texts: Sequence[str]) -> list[_ListLabel]:
    """The labels of the first list, if there is one. An initial or a year may start a line too."""
    by_shape: dict[tuple[object, ...], list[_ListLabel]] = {}
    for number, text in enumerate(texts):
        if found := _LABEL.match(text):
            counter = found["counter"] or ""
            kind = (counter.isupper(), counter[:1].isdigit(), bool(found["circled"]))
            shape = (found["opener"], found["closer"], found["bullet"], *kind)
            by_shape.setdefault(shape, []).append(_ListLabel(number, found[0], counter))
    for labels in by_shape.values():
        first = labels[0]
        lead = texts[first.line - 1].rstrip()[-1:] if first.line else ":"
        is_announced = lead in (":", "?", "：", "？") and first.counter in _FIRST_COUNTERS
        if labels[-1].line and (
            (is_announced and first.line)
            or (not first.counter and first.text not in "-+*–—")
            or any(below.line == above.line + 1 for above, below in pairwise(labels))
            or (not lead.isalnum() and len(labels) > 1 and _is_next(first, labels[1]))
        ):
            return labels
    return []


def _is_next(above: _ListLabel, below: _ListLabel) -> bool:
    first, second = above.counter.lower(), below.counter.lower()
    if first.isdecimal() and second.isdecimal():
        return int(second) == int(first) + 1
    is_next_letter = len(first) == len(second) == 1 and ord(second) == ord(first) + 1
    return is_next_letter or (first, second) in pairwise(_ROMAN)


def _without_label(inlines: Inlines, label: str) -> Inlines:
    match inlines:
        case (nodes.Text(text), *rest) if text.startswith(label):
            return building.joined((nodes.Text(text.removeprefix(label).lstrip()), *rest))
    return ()


def _joined(lines: Iterable[SourceLine]) -> list[Inline]:
    space, line_break = nodes.Text(" "), nodes.LineBreak()
    return [x for line in lines for x in (space if line.runs_on else line_break, *line.inlines)][1:]
