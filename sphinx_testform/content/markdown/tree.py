"""Turns markdown-it's tokens into our tree."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.footnote import footnote_plugin

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.emphasis import CONTEXT, is_emphasis
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.latex_text import typeset
from sphinx_testform.content.lettered_lists import SourceLine, paragraph_or_list
from sphinx_testform.content.limits import NESTING
from sphinx_testform.content.markdown.block_rules import add_block_rules
from sphinx_testform.content.markdown.environments import environment
from sphinx_testform.content.markdown.inline_rules import add_inline_rules
from sphinx_testform.content.maths.formula import checked_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.content.walk import inline_text
from sphinx_testform.items.conventions import TextConventions

_STYLES: dict[str, Any] = {"em": "emphasis", "strong": "strong", "s": "strike"}
_LATEX_BLOCKS = ("environment", "section")
_ONE_FORMULA = re.compile(r"\$\$((?:\\.|[^$\\])+)\$\$")
_DIRECTIVE = re.compile(r"\{([\w:-]+)\}(.*)")
_OPTION = re.compile(r"^:([\w-]+):(.*)\n?", re.MULTILINE)


class _Markdown(MarkdownIt):
    """Addresses stay as typed, since they are printed or checked here and never followed."""

    def validateLink(self, url: str) -> bool:
        return True

    def normalizeLink(self, url: str) -> str:
        return url

    def normalizeLinkText(self, link: str) -> str:
        return link


@cache
def _parser() -> MarkdownIt:
    # Past maxNesting the parser drops text. Our own, lower limit refuses it first.
    parser = _Markdown("commonmark", {"html": False, "maxNesting": 2 * NESTING + 10})
    parser.enable(["table", "strikethrough"])
    parser.disable("text_join")  # An escaped character stays apart, so that it stays as it is.
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    add_block_rules(parser)
    add_inline_rules(parser)
    return parser


def parse_markdown(text: str, finder: ImageFinder, conventions: TextConventions) -> Blocks:
    if not text.strip("$"):
        return building.paragraph([nodes.Text(text)])
    if "\n" in text:
        state: dict[str, Any] = {"conventions": conventions}
        tokens = _parser().parse(text + "\n", state)
        notes = (token for token in tokens if token.type == "footnote_reference_open")
        labels = building.note_labels([note.meta["label"] for note in notes])
        return _TokenConverter(finder, state, labels).blocks(_nested(tokens))
    if formula := _ONE_FORMULA.fullmatch(text):
        return (nodes.DisplayMath(checked_tex(formula[1], conventions)),)
    converter = _TokenConverter(finder, {"conventions": conventions}, {})
    return converter.paragraph(converter.line(text))


def _nested(tokens: Sequence[Token]) -> list[SyntaxTreeNode]:
    for token in tokens:
        depth = 0
        for child in token.children or ():
            depth += child.nesting
            building.check_depth(depth)
    return SyntaxTreeNode(tokens).children


@dataclass(frozen=True)
class _TokenConverter:
    """`_state` is markdown-it's `env`. `_lists` counts the numbered LaTeX lists around the text."""

    _finder: ImageFinder
    _state: dict[str, Any]
    _labels: dict[str, str]
    _lists: int = 0

    def line(self, text: str) -> SyntaxTreeNode:
        (line,) = _nested(_parser().parseInline(text.strip(" \n\t"), self._state))
        return line

    def blocks(self, parsed: Sequence[SyntaxTreeNode]) -> Blocks:
        return building.notes_last([block for node in parsed for block in self._block(node)])

    def paragraph(self, line: SyntaxTreeNode) -> Blocks:
        blocks: list[Block] = []
        for is_block, run in groupby(line.children, lambda node: node.type in _LATEX_BLOCKS):
            if is_block:
                blocks += (block for node in run for block in self._latex_block(node))
            else:
                blocks += paragraph_or_list(self._lines(run))
        if any(node.type in _LATEX_BLOCKS for node in line.children):
            return tuple(map(_trimmed, blocks))
        match blocks:
            case [nodes.Paragraph((nodes.Image() as image,))]:
                titles = (child.attrs.get("title") for child in line.children)
                if title := next(filter(None, titles), None):
                    return (nodes.Figure(image, (building.text(str(title)),)),)
        return tuple(blocks)

    def _lines(self, parsed: Iterable[SyntaxTreeNode]) -> list[SourceLine]:
        runs: list[tuple[list[Inline], bool]] = [([], True)]
        for node in parsed:
            if node.type not in ("softbreak", "hardbreak"):
                runs[-1][0].extend(self._inline(node))
            elif node.type == "hardbreak" or runs[-1][0]:  # A newline after <br> is no new line.
                runs.append(([], node.type == "softbreak"))
        return [SourceLine(building.joined(run), runs_on) for run, runs_on in runs]

    def _latex_block(self, node: SyntaxTreeNode) -> Blocks:
        if node.type == "section":
            return (nodes.Heading(self._inlines(self.line(node.content))),)
        return environment(node.content, self._latex, self._lists)

    def _latex(self, text: str, lists: int) -> Blocks:
        """A cell or an entry of an environment is LaTeX's text, whatever the bank says."""
        conventions = replace(self._state["conventions"], latex_text=True)
        inner = replace(self, _state=self._state | {"conventions": conventions}, _lists=lists)
        return inner.paragraph(inner.line(text))

    def _tex(self, typed: str) -> str:
        return checked_tex(typed, self._state["conventions"])

    def _block(self, node: SyntaxTreeNode) -> Sequence[Block]:
        match node.type:
            case "paragraph":
                return self.paragraph(node.children[0])
            case "heading":
                return [nodes.Heading(self._inlines(node.children[0]))]
            case "display_math":
                return [nodes.DisplayMath(self._tex(node.content))]
            case "code_block":
                return [building.code_block(node.content)]
            case "fence":
                return [self._fence(node.info.strip(), node.content)]
            case "blockquote":
                return [nodes.Quote(self.blocks(node.children))]
            case "bullet_list" | "ordered_list":
                entries = tuple(self.blocks(entry.children) for entry in node.children)
                labels = tuple(entry.info + entry.markup for entry in node.children)
                return [nodes.ItemList(entries, labels if node.type == "ordered_list" else None)]
            case "table":
                return [self._table(node)]
            case "footnote_reference":
                return [nodes.Note(self._labels[node.meta["label"]], self.blocks(node.children))]
            case "hr":
                return [nodes.Divider()]
        raise Diagnostic(f"Markdown's {node.type} is not allowed")

    def _table(self, table: SyntaxTreeNode) -> nodes.Table:
        head, *body = (row for section in table.children for row in section.children)
        alignments: Any = tuple(
            str(cell.attrs.get("style", "left")).removeprefix("text-align:")
            for cell in head.children
        )
        titles, *rows = (
            tuple(self._inlines(cell.children[0]) for cell in row.children) for row in (head, *body)
        )
        # Markdown has no table without a header, so writers leave it empty.
        return nodes.Table((titles,) if any(titles) or not rows else (), tuple(rows), alignments)

    def _fence(self, info: str, content: str) -> Block:
        """Code, or one of MyST's directives."""
        directive = _DIRECTIVE.match(info)
        if not directive:
            is_maths = info == "math"
            return (
                nodes.DisplayMath(self._tex(content)) if is_maths else building.code_block(content)
            )
        name, argument = directive[1], directive[2].strip()
        options = {}
        while option := _OPTION.match(content):
            options[option[1]], content = option[2].strip(), content[option.end() :]
        if name == "math":
            return nodes.DisplayMath(self._tex(f"{argument} {content}"))
        if name in ("code", "code-block") and not options:
            return building.code_block(content)
        if name in ("figure", "image") and options.keys() <= {"alt", "width", "height", "align"}:
            alt, width, height = (options.get(key, "") for key in ("alt", "width", "height"))
            image = self._finder.image(argument, alt, width, height)
            return nodes.Figure(image, self._inlines(self.line(content)))
        raise Diagnostic(
            f'the directive "{name}" is not allowed as written; use math, code-block with no '
            "options, or figure with alt, width and height"
        )

    def _inlines(self, parent: SyntaxTreeNode) -> Inlines:
        return building.joined(each for node in parent.children for each in self._inline(node))

    def _inline(self, node: SyntaxTreeNode) -> Iterator[Inline]:
        match node.type:
            case "text" if self._state["conventions"].latex_text and not _is_verbatim(node):
                yield building.text(typeset(node.content))
            case "text" | "text_special":
                yield building.text(node.content)
            case "softbreak":
                yield nodes.Text(" ")
            case "hardbreak":
                yield nodes.LineBreak()
            case "code_inline":
                yield nodes.Code(building.text(node.content).text)
            case "math":
                yield nodes.Math(self._tex(node.content))
            case "em" | "strong" if not _is_emphasis(node):
                yield from (nodes.Text(node.markup), *self._inlines(node), nodes.Text(node.markup))
            case "em" | "strong" | "s" | "styled":
                yield nodes.Styled(_STYLES.get(node.type, node.info), self._inlines(node))
            case "mark_role" | "line_role" | "paragraph_role":
                yield building.mark_or_reference(node.type.removesuffix("_role"), node.content)
            case "question":
                yield nodes.QuestionWords(node.info, self._inlines(node))
            case "texttt":
                yield nodes.Code(inline_text(self._inlines(node)).replace("\n", " "))
            case "environment" | "section":
                raise Diagnostic(
                    "a LaTeX table, list or title stands inside other markup; move it out"
                )
            case "link":
                yield from self._link(node)
            case "image":
                alt = inline_text(self._inlines(node)) or str(node.attrs.get("title", ""))
                sizes = (node.meta.get(key, "") for key in ("width", "height"))
                yield self._finder.image(str(node.attrs["src"]), alt, *sizes)
            case "footnote_ref":
                yield nodes.NoteMark(self._labels[node.meta["label"]])
            case _:
                raise Diagnostic(f"Markdown's {node.type} is not allowed")

    def _link(self, node: SyntaxTreeNode) -> Inlines:
        label, address = self._inlines(node), str(node.attrs["href"])
        title = f' "{node.attrs["title"]}"' if "title" in node.attrs else ""
        if re.match(r"https?://|mailto:|www\.", address):
            return (*building.link(label, inline_text(label), address), building.text(title))
        if node.markup == "autolink":  # As in <x:y>.
            return (building.text(f"<{address}>"),)
        return (nodes.Text("["), *label, building.text(f"]({address}{title})"))  # As in [a+b](c).


def _trimmed(block: Block) -> Block:
    """Without the spaces that stood beside an environment."""
    if not isinstance(block, nodes.Paragraph):
        return block
    children = list(block.children)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        if isinstance(text := children[end], nodes.Text):
            children[end] = nodes.Text(strip(text.text))
    return nodes.Paragraph(tuple(children))


def _is_verbatim(node: SyntaxTreeNode) -> bool:
    parent = node.parent
    return parent is not None and (parent.type == "texttt" or parent.markup == "autolink")


def _is_emphasis(node: SyntaxTreeNode) -> bool:
    opening, closing = (mark.meta for mark in node.nester_tokens or ())
    source, start, end = opening["source"], opening["run"], closing["run"]
    before, after = source[max(0, start[0] - CONTEXT) : start[0]], source[end[1] : end[1] + CONTEXT]
    return is_emphasis(before, node.markup, source[start[1] : end[0]], after)
