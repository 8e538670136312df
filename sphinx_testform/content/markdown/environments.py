"""LaTeX's tables and lists, which banks written in LaTeX have in their running text."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.limits import TABLE_COLUMNS
from sphinx_testform.content.maths.symbols import SYMBOLS
from sphinx_testform.content.nodes import Blocks, Inlines
from sphinx_testform.content.walk import descendants, inline_text

ENVIRONMENT = re.compile(r"\\(begin|end)\{(tabular|itemize|enumerate|description|center)\}")

_STRUCTURE = re.compile(r"\\(?:begin|end|item)(?![a-zA-Z])|\\.|[{}&]", re.DOTALL)
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_COLUMNS = re.compile(rf"\s*(?:\[[tbc]\]\s*)?(\{{(?:[^{{}}]|{_BRACED})*\}})")
_REPEATED = re.compile(rf"\*\{{(\d{{1,2}})\}}({_BRACED})")
_COLUMN = re.compile(r"([lcr])|([pmb])\{[^{}]*\}|[|\s]|@\{\s*\}|>\{(?:\\[a-z]+\s*)*\}")
_RULES = re.compile(r"(?:\s*(?:\\(?:hline|toprule|midrule|bottomrule)\b|\\cline\{[\d-]+\}))*")
_ROW_GAP = re.compile(r"\*?(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?")
_ONE_COLUMN = re.compile(rf"\s*\\multicolumn\{{1\}}{_BRACED}\{{(.*)\}}\s*", re.DOTALL)
_OPTION = re.compile(r"\s*\[((?:[^\[\]{}]|\{[^{}]*\})*)\]")
_COUNTERS = {
    "1": "arabic",
    "a": "loweralpha",
    "A": "upperalpha",
    "i": "lowerroman",
    "I": "upperroman",
}
_COUNTER_COMMANDS = {"arabic": "1", "alph": "a", "Alph": "A", "roman": "i", "Roman": "I"}
_PATTERN = re.compile(r"(\W*)([1aAiI])(\W*)")
_PATTERNS_BY_DEPTH = ("1.", "(a)", "i.", "A.")
_LIST_SPACING = re.compile(r"\s*(?:nosep|noitemsep|\w*(?:sep|margin|indent)\s*=.*)?\s*")
_ALIGNMENTS = {"c": "center", "r": "right"}


def environment_end(source: str, start: int, limit: int) -> int | None:
    """Where the environment that begins at `start` ends."""
    depth = 0
    for mark in ENVIRONMENT.finditer(source, start, limit):
        depth += 1 if mark[1] == "begin" else -1
        building.check_depth(depth)
        if not depth:
            return mark.end()
    return None


def environment(source: str, read: Callable[[str, int], Blocks], lists: int) -> Blocks:
    """`read` parses a cell or an entry that lies within so many numbered lists."""
    opening, *_, closing = ENVIRONMENT.finditer(source)
    name, body = opening[2], source[opening.end() : closing.start()]
    if closing[2] != name:
        raise Diagnostic(f"{opening[0]} is closed by {closing[0]}")
    if name == "center":
        return read(body, lists)
    if name == "tabular":
        return (_table(body, lambda cell: building.flattened(read(cell, lists))),)
    return (_list(name, body, lambda text: read(text, lists + (name == "enumerate")), lists),)


def _split(body: str, separator: str) -> Iterator[str]:
    """At each separator that no braces or inner environment enclose."""
    depth = start = 0
    for mark in _STRUCTURE.finditer(body):
        depth += (mark[0] in ("{", r"\begin")) - (mark[0] in ("}", r"\end"))
        if mark[0] == separator and depth <= 0:
            yield body[start : mark.start()]
            start = mark.end()
    yield body[start:]


def _table(body: str, read: Callable[[str], Inlines]) -> nodes.Table:
    if not (columns := _COLUMNS.match(body)):
        raise Diagnostic(r"\begin{tabular} needs its columns, such as {|l|c|}")
    alignments = _alignments(columns[1][1:-1])
    rows, ruled = [], []
    for number, typed in enumerate(_split(body[columns.end() :], "\\\\")):
        typed = _ROW_GAP.sub("", typed, count=1) if number else typed
        row = _RULES.sub("", typed, count=1)
        cells = [_cell(cell) for cell in _split(row, "&")]
        if len(cells) > len(alignments):
            raise Diagnostic(
                f"the table row {excerpt(row)} has more cells than its {len(alignments)} columns; "
                r"end each row with \\, and write \& for the sign"
            )
        if row.strip():
            ruled.append(row != typed)
            rows.append((*map(read, cells), *[()] * (len(alignments) - len(cells))))
    if not rows:
        raise Diagnostic("a tabular has no rows")
    # The first row is a header if a rule sets it apart from rows that have none between them.
    heads = int(ruled[1:2] == [True] and (r"\midrule" in body or set(ruled[2:]) == {False}))
    return nodes.Table(tuple(rows[:heads]), tuple(rows[heads:]), alignments)


def _cell(typed: str) -> str:
    if found := _ONE_COLUMN.fullmatch(typed):
        return found[1]
    if re.match(r"\s*\\multi(column|row)", typed):
        raise Diagnostic("a table has merged cells; give every row a cell per column")
    return typed


def _alignments(typed: str) -> tuple[Any, ...]:
    columns = _REPEATED.sub(lambda found: found[2][1:-1] * int(found[1]), typed[:1000])
    letters = [found[1] or found[2] for found in _COLUMN.finditer(columns)]
    alignments = tuple(_ALIGNMENTS.get(letter, "left") for letter in letters if letter)
    if _COLUMN.sub("", columns) or not 0 < len(alignments) <= TABLE_COLUMNS:
        raise Diagnostic(
            f"a tabular takes up to {TABLE_COLUMNS} columns of l, c, r and p{{…}}, "
            f"not {excerpt(typed)}"
        )
    return alignments


def _list(name: str, body: str, read: Callable[[str], Blocks], lists: int) -> nodes.ItemList:
    head, *typed = _split(body, r"\item")
    option = _OPTION.fullmatch(head.rstrip())
    if not typed or (head.strip() and not option):
        raise Diagnostic(rf"\begin{{{name}}} must be followed by \item, not {excerpt(body, 30)}")
    settings = [
        s for s in (option[1] if option else "").split(",") if not _LIST_SPACING.fullmatch(s)
    ]
    labels = _labels(name, settings, lists, read)
    entries, marks = [], []
    for entry in typed:
        own = _OPTION.match(entry)
        marks.append(_plain(own[1], read) if own else next(labels))
        entries.append(read(entry[own.end() :] if own else entry))
    return nodes.ItemList(tuple(entries), None if set(marks) <= {"•", "∙"} else tuple(marks))


def _labels(
    name: str, settings: list[str], lists: int, read: Callable[[str], Blocks]
) -> Iterator[str]:
    """As the packages enumerate and enumitem spell them: `[(i)]`, `[label=\\alph*), start=3]`."""
    pattern, number = _PATTERNS_BY_DEPTH[lists % 4] if name == "enumerate" else "•", 1
    for setting in map(str.strip, settings):
        if start := re.fullmatch(r"start\s*=\s*([1-9]\d{0,2})", setting):
            number = int(start[1])
        else:
            pattern = re.sub(r"\Alabel\s*=\s*", "", setting)
            pattern = re.sub(r"\\(\w+)\*", lambda f: _COUNTER_COMMANDS.get(f[1], f[0]), pattern)
            pattern = _plain(pattern, read)
    counted = _PATTERN.fullmatch(pattern)
    if any(map(str.isalnum, pattern)) and not counted:
        raise Diagnostic(
            rf"{name} takes a label such as [a)] or [label=(\roman*)], not [{pattern}]"
        )
    while True:
        if counted:
            yield counted[1] + building.numeral(number, _COUNTERS[counted[2]]) + counted[3]
        else:
            yield pattern
        number += 1


def _plain(label: str, read: Callable[[str], Blocks]) -> str:
    label = label.strip()
    if label.startswith("{") and label.endswith("}"):
        label = label[1:-1]
    inlines = building.flattened(read(label))
    match inlines:
        case (nodes.Math(tex),) if tex in SYMBOLS:
            return SYMBOLS[tex].text
    if not all(isinstance(node, nodes.Text | nodes.Styled) for node in descendants(inlines)):
        raise Diagnostic(f"the label {excerpt(label)} must be plain text; move it into its entry")
    return inline_text(inlines)
