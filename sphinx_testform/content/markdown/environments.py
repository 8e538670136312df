"""Parses LaTeX's tables and lists, which banks written in LaTeX have in their running text."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count, repeat
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.characters import SHORT_EXCERPT, excerpt
from sphinx_testform.content.limits import TABLE_COLUMNS
from sphinx_testform.content.maths.symbols import SYMBOLS
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import inline_text, walk_nodes

# Parses the text of a cell, an entry or a label.
_TextParser = Callable[[str], Blocks]

# Either end of an environment that running text may have.
BEGIN_OR_END = re.compile(
    r"\\(?P<side>begin|end)\{(?P<name>tabular|itemize|enumerate|description|center)\}"
)

# What nests or separates the parts of an environment, or an escape to step over.
_STRUCTURE = re.compile(r"\\(?:begin|end|item)(?![a-zA-Z])|\\.|[{}&]", re.DOTALL)
# A group in braces, which may hold one more level of them.
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"

# The arguments of \begin{tabular}, such as [t]{|l|p{2cm}|}.
_TABULAR_ARGUMENTS = re.compile(rf"\s*(?:\[[tbc]\]\s*)?(\{{(?:[^{{}}]|{_BRACED})*\}})")
# How many characters of the columns' specification are read.
_LONGEST_COLUMN_SPEC = 1000
# Columns that are repeated, as in *{3}{c|}.
_REPEATED_COLUMNS = re.compile(rf"\*\{{(\d{{1,2}})\}}({_BRACED})")
# A column such as c or p{2cm}, or what is ignored between columns: |, @{} and >{\bfseries}.
_COLUMN = re.compile(r"([lcr])|([pmb])\{[^{}]*\}|[|\s]|@\{\s*\}|>\{(?:\\[a-z]+\s*)*\}")
_ALIGNMENTS = {"c": "center", "r": "right"}
# Any horizontal rules at the start of a row.
_RULES = re.compile(r"(?:\s*(?:\\(?:hline|toprule|midrule|bottomrule)\b|\\cline\{[\d-]+\}))*")
# Any options of the \\ before a row, as in \\*[2pt].
_ROW_GAP = re.compile(r"\*?(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?")
# A cell that only sets its own alignment, as in \multicolumn{1}{c}{text}.
_ONE_COLUMN_CELL = re.compile(rf"\s*\\multicolumn\{{1\}}{_BRACED}\{{(.*)\}}\s*", re.DOTALL)
_MERGED_CELL = re.compile(r"\s*\\multi(column|row)")

# The option in square brackets after \begin{…} or \item.
_OPTION = re.compile(r"\s*\[((?:[^\[\]{}]|\{[^{}]*\})*)\]")
# A setting that is empty or only about spacing, such as nosep or leftmargin=1cm.
_SPACING_SETTING = re.compile(r"\s*(?:nosep|noitemsep|\w*(?:sep|margin|indent)\s*=.*)?\s*")
_START_SETTING = re.compile(r"start\s*=\s*([1-9]\d{0,2})")
_LABEL_KEY = re.compile(r"\Alabel\s*=\s*")
# A template shows a list's labels by the first of them, such as "(a)".
_COUNTING_TEMPLATE = re.compile(r"(?P<prefix>\W*)(?P<counter>[1aAiI])(?P<suffix>\W*)")
# LaTeX's own templates, from the outermost numbered list inwards.
_DEFAULT_TEMPLATES = ("1.", "(a)", "i.", "A.")
_NUMERAL_KINDS = {
    "1": "arabic",
    "a": "loweralpha",
    "A": "upperalpha",
    "i": "lowerroman",
    "I": "upperroman",
}
# How enumitem writes a counter, as in \alph*, and the same counters in a template.
_COUNTER_COMMAND = re.compile(r"\\(\w+)\*")
_COUNTERS_BY_COMMAND = {"arabic": "1", "alph": "a", "Alph": "A", "roman": "i", "Roman": "I"}
_BULLETS = {"•", "∙"}


def find_environment_end(source: str, start: int, limit: int) -> int | None:
    """Return the position just after the environment that begins at `start`, if it ends."""
    depth = 0
    for mark in BEGIN_OR_END.finditer(source, start, limit):
        depth += 1 if mark["side"] == "begin" else -1
        building.check_depth(depth)
        if depth == 0:
            return mark.end()
    return None


def parse_environment(
    source: str, parse_text: Callable[[str, int], Blocks], enumerate_depth: int
) -> Blocks:
    r"""Parse one environment, from its `\begin` to its `\end`.

    `enumerate_depth` counts the numbered lists around it. `parse_text` parses a cell or an entry,
    given the number of such lists around that.
    """
    opening, *_, closing = BEGIN_OR_END.finditer(source)
    name = opening["name"]
    if closing["name"] != name:
        raise Diagnostic(f"{opening[0]} is closed by {closing[0]}")
    body = source[opening.end() : closing.start()]
    inner_depth = enumerate_depth + 1 if name == "enumerate" else enumerate_depth

    def parse_inner_text(text: str) -> Blocks:
        return parse_text(text, inner_depth)

    if name == "center":
        return parse_inner_text(body)
    if name == "tabular":
        return (_parse_table(body, parse_inner_text),)
    return (_parse_list(name, body, parse_inner_text, enumerate_depth),)


def _split(body: str, separator: str) -> Iterator[str]:
    """Split a text at each separator that no braces or inner environment enclose."""
    depth = 0
    start = 0
    for mark in _STRUCTURE.finditer(body):
        if mark[0] in ("{", r"\begin"):
            depth += 1
        elif mark[0] in ("}", r"\end"):
            depth -= 1
        elif mark[0] == separator and depth <= 0:
            yield body[start : mark.start()]
            start = mark.end()
    yield body[start:]


def _parse_table(body: str, parse_text: _TextParser) -> nodes.Table:
    r"""Parse what stands between `\begin{tabular}` and its `\end`."""
    arguments = _TABULAR_ARGUMENTS.match(body)
    if not arguments:
        raise Diagnostic(r"\begin{tabular} needs its columns, such as {|l|c|}")
    alignments = _parse_alignments(arguments[1][1:-1])
    rows = []
    has_rule_above = []
    for index, typed_row in enumerate(_split(body[arguments.end() :], "\\\\")):
        if index > 0:
            typed_row = _ROW_GAP.sub("", typed_row, count=1)
        row = _RULES.sub("", typed_row, count=1)
        cell_texts = [_unwrap_cell(cell) for cell in _split(row, "&")]
        if len(cell_texts) > len(alignments):
            raise Diagnostic(
                f"the table row {excerpt(row)} has more cells than its {len(alignments)} columns; "
                r"end each row with \\, and write \& for the sign"
            )
        if row.strip():
            has_rule_above.append(row != typed_row)
            cells = [building.flatten(parse_text(text)) for text in cell_texts]
            rows.append(building.pad_row(cells, len(alignments)))
    if not rows:
        raise Diagnostic("a tabular has no rows")
    if _has_header(body, has_rule_above):
        return nodes.Table((rows[0],), tuple(rows[1:]), alignments)
    return nodes.Table((), tuple(rows), alignments)


def _has_header(body: str, has_rule_above: Sequence[bool]) -> bool:
    r"""Whether a table's first row is a header.

    It is if a rule sets it apart from rows that have none between them, or from any rows in a
    table that uses `\midrule`.
    """
    if len(has_rule_above) < 2 or not has_rule_above[1]:
        return False
    if r"\midrule" in body:
        return True
    later_rules = has_rule_above[2:]
    return bool(later_rules) and not any(later_rules)


def _unwrap_cell(typed: str) -> str:
    r"""Return a cell's text without a `\multicolumn{1}` around it. Refuse a merged cell."""
    if wrapped := _ONE_COLUMN_CELL.fullmatch(typed):
        return wrapped[1]
    if _MERGED_CELL.match(typed):
        raise Diagnostic("a table has merged cells; give every row a cell per column")
    return typed


def _parse_alignments(column_spec: str) -> tuple[Any, ...]:
    """Return the alignment of each column in a specification such as `|l|c|`."""
    expanded_spec = _REPEATED_COLUMNS.sub(_repeat_columns, column_spec[:_LONGEST_COLUMN_SPEC])
    alignments = []
    for column in _COLUMN.finditer(expanded_spec):
        if letter := column[1] or column[2]:
            alignments.append(_ALIGNMENTS.get(letter, "left"))
    unknown_text = _COLUMN.sub("", expanded_spec)
    if unknown_text or not 0 < len(alignments) <= TABLE_COLUMNS:
        raise Diagnostic(
            f"a tabular takes up to {TABLE_COLUMNS} columns of l, c, r and p{{…}}, "
            f"not {excerpt(column_spec)}"
        )
    return tuple(alignments)


def _repeat_columns(match: re.Match[str]) -> str:
    """Write out `*{3}{c}` as `ccc`."""
    times, braced_columns = match.groups()
    return braced_columns[1:-1] * int(times)


def _parse_list(
    name: str, body: str, parse_text: _TextParser, enumerate_depth: int
) -> nodes.ItemList:
    """Parse the body of an `itemize`, `enumerate` or `description`."""
    head, *typed_entries = _split(body, r"\item")
    option = _OPTION.fullmatch(head.rstrip())
    if not typed_entries or (head.strip() and not option):
        raise Diagnostic(
            rf"\begin{{{name}}} must be followed by \item, not {excerpt(body, SHORT_EXCERPT)}"
        )
    settings = option[1].split(",") if option else []
    automatic_labels = _generate_labels(name, settings, enumerate_depth, parse_text)
    labels = []
    entries = []
    for typed_entry in typed_entries:
        if typed_label := _OPTION.match(typed_entry):
            labels.append(_parse_label(typed_label[1], parse_text))
            entries.append(parse_text(typed_entry[typed_label.end() :]))
        else:
            labels.append(next(automatic_labels))
            entries.append(parse_text(typed_entry))
    if _BULLETS.issuperset(labels):
        return nodes.ItemList(tuple(entries))
    return nodes.ItemList(tuple(entries), tuple(labels))


def _generate_labels(
    name: str, settings: Sequence[str], enumerate_depth: int, parse_text: _TextParser
) -> Iterator[str]:
    r"""Yield the labels for a list's entries that have none of their own, without end.

    The settings are as the packages enumerate and enumitem spell them, such as `[(i)]` and
    `[label=\alph*), start=3]`. They are not checked until the first label is asked for.
    """
    template = "•"
    if name == "enumerate":
        template = _DEFAULT_TEMPLATES[enumerate_depth % len(_DEFAULT_TEMPLATES)]
    first_number = 1
    for setting in settings:
        if _SPACING_SETTING.fullmatch(setting):
            continue
        if start := _START_SETTING.fullmatch(setting.strip()):
            first_number = int(start[1])
        else:
            template = _parse_template(setting.strip(), parse_text)

    if parts := _COUNTING_TEMPLATE.fullmatch(template):
        kind = _NUMERAL_KINDS[parts["counter"]]
        for number in count(first_number):
            yield parts["prefix"] + building.format_numeral(number, kind) + parts["suffix"]
    elif any(character.isalnum() for character in template):
        raise Diagnostic(
            rf"{name} takes a label such as [a)] or [label=(\roman*)], not [{template}]"
        )
    else:
        yield from repeat(template)


def _parse_template(setting: str, parse_text: _TextParser) -> str:
    r"""Return the template that a setting gives, such as "(a)" for `label=(\alph*)`."""
    label = _LABEL_KEY.sub("", setting)
    label = _COUNTER_COMMAND.sub(lambda match: _COUNTERS_BY_COMMAND.get(match[1], match[0]), label)
    return _parse_label(label, parse_text)


def _parse_label(label: str, parse_text: _TextParser) -> str:
    """Return a label as plain text. It may be styled words, or a formula of one symbol."""
    label = label.strip()
    if label.startswith("{") and label.endswith("}"):
        label = label[1:-1]
    inlines = building.flatten(parse_text(label))
    match inlines:
        case (nodes.Math(tex),) if tex in SYMBOLS:
            return SYMBOLS[tex].text
    if not all(isinstance(node, nodes.Text | nodes.Styled) for node in walk_nodes(inlines)):
        raise Diagnostic(f"the label {excerpt(label)} must be plain text; move it into its entry")
    return inline_text(inlines)
