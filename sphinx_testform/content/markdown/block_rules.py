"""Block rules for markdown-it: displayed maths, and guards where CommonMark would drop text."""

import re

from markdown_it import MarkdownIt, rules_block
from markdown_it.rules_block import StateBlock
from markdown_it.rules_block.table import escapedSplit, getLine

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.building import check_depth
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.lettered_lists import ends_list
from sphinx_testform.content.limits import FORMULA_CHARACTERS
from sphinx_testform.content.markdown.environments import ENVIRONMENT

_NOT_A_MARKER = re.compile(r"(#+|[-+*>]|[-+] +\d[\d.,/ ]*|> ?[-−]?\d\S*( \S+)?|>=.*) *")
_ANSWER_LINE = re.compile(r"_[_ ]*")
_DEFINED_LABEL = re.compile(r"\[([^\]]+)\]:")
_CODE_SPAN = re.compile(r"`[^`']*`|\\\\(?=begin)")
_INTERRUPTS = ["paragraph", "reference", "blockquote", "list"]


def add_block_rules(parser: MarkdownIt) -> None:
    ruler = parser.block.ruler
    ruler.before("table", "display_math", _display_math, {"alt": _INTERRUPTS})
    ruler.before("blockquote", "as_typed", _as_typed)
    ruler.before("paragraph", "after_list", _after_list, {"alt": ["paragraph"]})
    ruler.at("paragraph", _paragraph)
    ruler.at("table", _whole_table, {"alt": ["paragraph", "reference"]})
    ruler.at("reference", _used_reference)


def _display_math(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """A formula with its lines to itself."""
    check_depth(state.level // 2)
    opening = getLine(state, first)
    closer = "$$" if opening.startswith("$$") else r"\]" if opening.rstrip() == r"\[" else None
    if closer is None or (silent and _closes_a_formula(state, first)):
        return False
    if state.src.find(closer, state.bMarks[first], state.eMarks[first] + FORMULA_CHARACTERS) < 0:
        return False
    lines = []
    for number in range(first, limit):
        line = opening[2:] if number == first else getLine(state, number)
        tex, found, rest = line.partition(closer)
        lines.append(tex)
        if found:
            if rest.strip() or not "".join(lines).strip():
                return False
            if not silent:
                state.push("display_math", "", 0).content = "\n".join(lines)
                state.line = number + 1
            return True
    return False


def _closes_a_formula(state: StateBlock, line: int) -> bool:
    return state.src.count("$$", state.bMarks[state.line], state.bMarks[line]) % 2 == 1


def _as_typed(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """A line such as `- 5`, `> 3` or `____` is text, unless it starts a longer list or quote."""
    line = getLine(state, first)
    following = (getLine(state, number) for number in range(first + 1, min(first + 3, limit)))
    stands_alone = not any(other.startswith(line[:1]) for other in following)
    if _ANSWER_LINE.fullmatch(line) or (_NOT_A_MARKER.fullmatch(line) and stands_alone):
        return rules_block.paragraph(state, first, limit, silent)
    return False


def _paragraph(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """A paragraph runs on to the end of a LaTeX table or list that begins in it."""
    rules_block.paragraph(state, first, limit, silent)
    inline = state.tokens[-2]
    depth = _opened(inline.content)
    lines = [inline.content]
    while depth > 0 and state.line < limit:
        lines.append(getLine(state, state.line))
        depth += _opened(lines[-1])
        state.line += 1
    inline.content = "\n".join(lines)
    return True


def _opened(text: str) -> int:
    marks = ENVIRONMENT.findall(_CODE_SPAN.sub("", text)) if "\\" in text else []
    return sum(1 if side == "begin" else -1 for side, _ in marks)


def _after_list(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """Ends a list before a sentence at the margin, which CommonMark would add to the last entry."""
    is_lazy = silent and 0 <= state.sCount[first] <= state.listIndent
    return is_lazy and ends_list(getLine(state, first - 1), getLine(state, first))


def _whole_table(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    if not rules_block.table(state, first, limit, silent):
        return False
    if not silent:
        columns = len(_cells(getLine(state, first)))
        for line in (getLine(state, number) for number in range(first + 2, state.line)):
            if any(cell.strip() for cell in _cells(line)[columns:]):
                raise Diagnostic(
                    f"the table row {excerpt(line)} has more cells than the header's {columns}; "
                    r"add a column, or write \| for a bar inside a cell"
                )
    return True


def _cells(line: str) -> list[str]:
    cells = escapedSplit(line.strip())
    return cells[cells[0] == "" : len(cells) - (cells[-1] == "")]


def _used_reference(state: StateBlock, first: int, limit: int, silent: bool) -> bool:
    """A line such as `[1]: Smith` is a link's definition only if a link or image names it."""
    found = _DEFINED_LABEL.match(getLine(state, first))
    if not found:
        return False
    label = re.escape(found[1])
    is_used = re.search(rf"\]\[{label}\]|\[{label}\]\[\]|!\[{label}\]", state.src, re.IGNORECASE)
    return bool(is_used) and rules_block.reference(state, first, limit, silent)
