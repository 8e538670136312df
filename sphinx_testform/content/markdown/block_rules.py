"""Block rules for markdown-it: displayed maths, and guards where CommonMark would drop text.

A rule is tried at line `first`, and may read up to line `limit`. It returns whether it applies.
With `silent`, markdown-it only asks whether the rule would end the block before it, and the rule
must change nothing.
"""

import re

from markdown_it import MarkdownIt, rules_block
from markdown_it.rules_block import StateBlock
from markdown_it.rules_block.table import escapedSplit, getLine

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.building import check_depth
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.lettered_lists import is_new_sentence
from sphinx_testform.content.limits import FORMULA_CHARACTERS
from sphinx_testform.content.markdown.environments import BEGIN_OR_END

# A line whose first sign CommonMark would take for the marker of a heading, list or quote.
_SIGN_LINE = re.compile(
    r"(#+|[-+*>]"  # The sign alone.
    r"|[-+] +\d[\d.,/ ]*"  # - 5
    r"|> ?[-−]?\d\S*( \S+)?"  # > 3 cm
    r"|>=.*) *"  # >= x
)
# How many lines after it are searched for the same marker, which would make it a list or quote.
_LINES_AHEAD = 2
# A line to write an answer on, which CommonMark would take for a rule.
_ANSWER_LINE = re.compile(r"_[_ ]*")
# The start of a link's definition, such as "[1]:".
_DEFINED_LABEL = re.compile(r"\[([^\]]+)\]:")
# What hides a \begin or \end: a code span, or an escaped backslash as in \\begin.
_CODE_OR_ESCAPE = re.compile(r"`[^`']*`|\\\\(?=begin)")
# The blocks that displayed maths can end without an empty line before it.
_ENDED_BY_MATHS = ["paragraph", "reference", "blockquote", "list"]


def add_block_rules(parser: MarkdownIt) -> None:
    """Add our block rules to a parser, and put guards around three of its own."""
    ruler = parser.block.ruler
    ruler.before("table", "display_math", _parse_display_math, {"alt": _ENDED_BY_MATHS})
    ruler.before("blockquote", "as_typed", _parse_literal_line)
    ruler.before("paragraph", "after_list", _is_sentence_after_list, {"alt": ["paragraph"]})
    ruler.at("paragraph", _parse_paragraph)
    ruler.at("table", _parse_table, {"alt": ["paragraph", "reference"]})
    ruler.at("reference", _parse_link_definition)


def _parse_display_math(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    r"""Parse a formula that has its lines to itself, in `$$…$$` or `\[…\]`."""
    # This rule is tried first at every block, so it also guards the depth. A list is two levels.
    check_depth(state.level // 2)
    first_line = getLine(state, first)
    if first_line.startswith("$$"):
        closer = "$$"
    elif first_line.rstrip() == r"\[":
        closer = r"\]"
    else:
        return False
    if silent and _is_inside_formula(state, first):
        return False
    search_end = state.eMarks[first] + FORMULA_CHARACTERS
    if state.src.find(closer, state.bMarks[first], search_end) < 0:
        return False

    tex_lines = []
    for number in range(first, limit):
        line = first_line[2:] if number == first else getLine(state, number)
        tex, found_closer, rest = line.partition(closer)
        tex_lines.append(tex)
        if not found_closer:
            continue
        formula = "\n".join(tex_lines)
        if rest.strip() or not formula.strip():
            return False
        if not silent:
            token = state.push("display_math", "", 0)
            token.content = formula
            state.line = number + 1
        return True
    return False


def _is_inside_formula(state: StateBlock, line: int) -> bool:
    """Whether the current block has left a `$$` open before this line."""
    return state.src.count("$$", state.bMarks[state.line], state.bMarks[line]) % 2 == 1


def _parse_literal_line(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Parse a line such as `- 5`, `> 3` or `____` as text, unless it starts a list or quote."""
    line = getLine(state, first)
    if _ANSWER_LINE.fullmatch(line):
        return rules_block.paragraph(state, first, limit, silent)
    if not _SIGN_LINE.fullmatch(line):
        return False
    for number in range(first + 1, min(first + 1 + _LINES_AHEAD, limit)):
        if getLine(state, number).startswith(line[0]):
            return False
    return rules_block.paragraph(state, first, limit, silent)


def _parse_paragraph(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Parse a paragraph, which runs on to the end of a LaTeX table or list that begins in it."""
    rules_block.paragraph(state, first, limit, silent)
    inline_token = state.tokens[-2]  # The last token closes the paragraph.
    lines = [inline_token.content]
    open_environments = _count_opened_environments(inline_token.content)
    while open_environments > 0 and state.line < limit:
        line = getLine(state, state.line)
        lines.append(line)
        open_environments += _count_opened_environments(line)
        state.line += 1
    inline_token.content = "\n".join(lines)
    return True


def _count_opened_environments(text: str) -> int:
    """Return how many more LaTeX environments a text begins than it ends."""
    if "\\" not in text:  # A fast path for most paragraphs.
        return 0
    marks = BEGIN_OR_END.finditer(_CODE_OR_ESCAPE.sub("", text))
    sides = [mark["side"] for mark in marks]
    return sides.count("begin") - sides.count("end")


def _is_sentence_after_list(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Whether a line at the margin starts a sentence, and so ends the list before it.

    CommonMark would add the line to the last entry. This rule only ends blocks, and parses none.
    """
    is_at_margin = 0 <= state.sCount[first] <= state.listIndent
    if not (silent and is_at_margin and state.env["conventions"].detects_lists):
        return False
    return is_new_sentence(getLine(state, first - 1), getLine(state, first))


def _parse_table(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Parse a table, and refuse a row with extra cells, which markdown-it would drop."""
    if not rules_block.table(state, first, limit, silent):
        return False
    if silent:
        return True
    column_count = len(_split_cells(getLine(state, first)))
    body_start = first + 2  # After the header and the line of dashes.
    for number in range(body_start, state.line):
        line = getLine(state, number)
        extra_cells = _split_cells(line)[column_count:]
        if any(cell.strip() for cell in extra_cells):
            raise Diagnostic(
                f"the table row {excerpt(line)} has more cells than the header's {column_count}; "
                r"add a column, or write \| for a bar inside a cell"
            )
    return True


def _split_cells(line: str) -> list[str]:
    """Return the cells of a table's row. A bar at either end of it is optional."""
    cells = escapedSplit(line.strip())
    start = 1 if cells[0] == "" else 0
    end = len(cells) - 1 if cells[-1] == "" else len(cells)
    return cells[start:end]


def _parse_link_definition(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Parse a line such as `[1]: Smith` as a link's definition, if a link or image names it."""
    definition = _DEFINED_LABEL.match(getLine(state, first))
    if not definition:
        return False
    label = re.escape(definition[1])
    # As in [text][label], [label][] or ![label].
    use = rf"\]\[{label}\]|\[{label}\]\[\]|!\[{label}\]"
    if not re.search(use, state.src, re.IGNORECASE):
        return False
    return rules_block.reference(state, first, limit, silent)
