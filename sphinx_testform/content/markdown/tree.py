"""Parses Markdown with markdown-it, and turns its tokens into our tree."""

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
from sphinx_testform.content.lettered_lists import SourceLine, build_paragraph_or_list
from sphinx_testform.content.limits import NESTING
from sphinx_testform.content.markdown.block_rules import add_block_rules
from sphinx_testform.content.markdown.environments import parse_environment
from sphinx_testform.content.markdown.inline_rules import add_inline_rules
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.content.walk import inline_text
from sphinx_testform.items.conventions import TextConventions

# Past this depth markdown-it drops text. Our own, lower limit refuses it first, though a list
# takes two levels here.
_PARSER_NESTING = 2 * NESTING + 10
_STYLES: dict[str, Any] = {"em": "emphasis", "strong": "strong", "s": "strike"}
# A text that is all one formula in double dollar signs.
_ONE_FORMULA = re.compile(r"\$\$((?:\\.|[^$\\])+)\$\$")
_WEB_ADDRESS = re.compile(r"https?://|mailto:|www\.")
# What follows the backticks of one of MyST's directives, as in "{figure} map.png".
_DIRECTIVE = re.compile(r"\{(?P<name>[\w:-]+)\}(?P<argument>.*)")
# A line with one of a directive's options, such as ":width: 4cm".
_DIRECTIVE_OPTION = re.compile(r"^:(?P<name>[\w-]+):(?P<value>.*)\n?", re.MULTILINE)
_FIGURE_OPTIONS = {"alt", "width", "height", "align"}


class _Markdown(MarkdownIt):
    """A parser that leaves addresses as typed. They are printed or checked, and never followed."""

    def validateLink(self, url: str) -> bool:
        """Accept any address."""
        return True

    def normalizeLink(self, url: str) -> str:
        """Leave an address without percent-encoding."""
        return url

    def normalizeLinkText(self, link: str) -> str:
        """Leave the text of an autolink undecoded."""
        return link


@cache
def _make_parser() -> MarkdownIt:
    """Return the one parser: CommonMark with tables, footnotes and our own rules, and no HTML."""
    parser = _Markdown("commonmark", {"html": False, "maxNesting": _PARSER_NESTING})
    parser.enable(["table", "strikethrough"])
    parser.disable("text_join")  # An escaped character stays apart, so that it stays as it is.
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    add_block_rules(parser)
    add_inline_rules(parser)
    return parser


def parse_markdown(text: str, finder: ImageFinder, conventions: TextConventions) -> Blocks:
    """Parse a text in Markdown. One line has only inline markup, or is a displayed formula."""
    if not text.strip("$"):
        return building.make_paragraph([nodes.Text(text)])
    env: dict[str, Any] = {"conventions": conventions}
    if "\n" in text:
        tokens = _make_parser().parse(text + "\n", env)
        notes = [token for token in tokens if token.type == "footnote_reference_open"]
        note_labels = building.assign_note_labels([note.meta["label"] for note in notes])
        return _TokenConverter(finder, env, note_labels).convert_blocks(_nest_tokens(tokens))
    if formula := _ONE_FORMULA.fullmatch(text):
        return (nodes.DisplayMath(standardize_tex(formula[1], conventions)),)
    return _TokenConverter(finder, env, note_labels={}).parse_paragraph(text)


def _nest_tokens(tokens: Sequence[Token]) -> list[SyntaxTreeNode]:
    """Turn a flat list of tokens into trees, unless their inline markup is nested too deep."""
    for token in tokens:
        if not token.children:
            continue
        depth = 0
        for child in token.children:
            depth += child.nesting
            building.check_depth(depth)
    return SyntaxTreeNode(tokens).children


@dataclass(frozen=True)
class _TokenConverter:
    """Converts markdown-it's nodes for one text to ours.

    `env` is what markdown-it and the rules share while they parse. `note_labels` has the label
    to print for each footnote. `enumerate_depth` counts the numbered LaTeX lists around the text.
    """

    finder: ImageFinder
    env: dict[str, Any]
    note_labels: dict[str, str]
    enumerate_depth: int = 0

    @property
    def _conventions(self) -> TextConventions:
        return self.env["conventions"]

    def convert_blocks(self, siblings: Sequence[SyntaxTreeNode]) -> Blocks:
        """Convert block nodes, with their footnotes last."""
        blocks: list[Block] = []
        for node in siblings:
            blocks += self._convert_block(node)
        return building.move_notes_last(blocks)

    def parse_paragraph(self, text: str) -> Blocks:
        """Parse a text that has only inline markup, and convert it as a paragraph."""
        return self._convert_paragraph(self._parse_inline(text))

    def _parse_inline(self, text: str) -> SyntaxTreeNode:
        """Return a node whose children are the inline markup of a text."""
        tokens = _make_parser().parseInline(text.strip(" \n\t"), self.env)
        (inline_root,) = _nest_tokens(tokens)
        return inline_root

    def _convert_block(self, node: SyntaxTreeNode) -> Sequence[Block]:
        match node.type:
            case "paragraph":
                return self._convert_paragraph(node.children[0])
            case "heading":
                return [nodes.Heading(self._convert_children(node.children[0]))]
            case "display_math":
                return [self._make_display_math(node.content)]
            case "code_block":
                return [building.make_code_block(node.content)]
            case "fence":
                return [self._convert_fence(node.info.strip(), node.content)]
            case "blockquote":
                return [nodes.Quote(self.convert_blocks(node.children))]
            case "bullet_list" | "ordered_list":
                return [self._convert_list(node)]
            case "table":
                return [self._convert_table(node)]
            case "footnote_reference":
                label = self.note_labels[node.meta["label"]]
                return [nodes.Note(label, self.convert_blocks(node.children))]
            case "hr":
                return [nodes.Divider()]
        raise Diagnostic(f"Markdown's {node.type} is not allowed")

    def _convert_paragraph(self, inline_root: SyntaxTreeNode) -> Blocks:
        """Convert a paragraph, which may hold lettered lists and LaTeX's blocks.

        An image that is alone and has a title becomes a figure, with the title as its caption.
        """
        children = inline_root.children
        blocks: list[Block] = []
        for is_latex_block, run in groupby(children, _is_latex_block):
            if is_latex_block:
                for node in run:
                    blocks += self._convert_latex_block(node)
            else:
                lines, detects = self._convert_lines(run), self._conventions.detects_lists
                blocks += build_paragraph_or_list(lines, detects_lists=detects)
        if any(map(_is_latex_block, children)):
            return tuple(map(_trim_paragraph, blocks))
        match blocks:
            case [nodes.Paragraph((nodes.Image() as image,))]:
                for child in children:
                    if title := child.attrs.get("title"):
                        return (nodes.Figure(image, (building.make_text(str(title)),)),)
        return tuple(blocks)

    def _convert_lines(self, inline_nodes: Iterable[SyntaxTreeNode]) -> list[SourceLine]:
        """Convert inline nodes, and divide them into the lines in which they were typed."""
        lines = []
        inlines: list[Inline] = []
        runs_on = True
        for node in inline_nodes:
            if node.type not in ("softbreak", "hardbreak"):
                inlines += self._convert_inline(node)
            elif node.type == "hardbreak" or inlines:  # A newline after <br> is no new line.
                lines.append(SourceLine(building.merge_texts(inlines), runs_on))
                inlines = []
                runs_on = node.type == "softbreak"
        lines.append(SourceLine(building.merge_texts(inlines), runs_on))
        return lines

    def _convert_latex_block(self, node: SyntaxTreeNode) -> Blocks:
        if node.type == "section":
            return (nodes.Heading(self._convert_children(self._parse_inline(node.content))),)
        return parse_environment(node.content, self._parse_latex_text, self.enumerate_depth)

    def _parse_latex_text(self, text: str, enumerate_depth: int) -> Blocks:
        """Parse a cell or an entry of an environment as LaTeX's text, whatever the bank says."""
        env = self.env | {"conventions": replace(self._conventions, latex_text=True)}
        converter = replace(self, env=env, enumerate_depth=enumerate_depth)
        return converter.parse_paragraph(text)

    def _make_display_math(self, typed: str) -> nodes.DisplayMath:
        return nodes.DisplayMath(standardize_tex(typed, self._conventions))

    def _convert_list(self, node: SyntaxTreeNode) -> nodes.ItemList:
        """Convert a list. Numbers stay as typed, with their dot or bracket."""
        entries = tuple(self.convert_blocks(entry.children) for entry in node.children)
        if node.type == "bullet_list":
            return nodes.ItemList(entries)
        return nodes.ItemList(entries, tuple(entry.info + entry.markup for entry in node.children))

    def _convert_table(self, table: SyntaxTreeNode) -> nodes.Table:
        rows: list[SyntaxTreeNode] = []
        for head_or_body in table.children:
            rows += head_or_body.children
        alignments = tuple(map(_read_alignment, rows[0].children))
        header, *body = map(self._convert_table_row, rows)
        # Markdown has no table without a header, so writers leave it empty.
        if body and not any(header):
            return nodes.Table((), tuple(body), alignments)
        return nodes.Table((header,), tuple(body), alignments)

    def _convert_table_row(self, row: SyntaxTreeNode) -> tuple[Inlines, ...]:
        return tuple(self._convert_children(cell.children[0]) for cell in row.children)

    def _convert_fence(self, info: str, content: str) -> Block:
        """Convert a fenced block, which is code, maths or one of MyST's directives."""
        if directive := _DIRECTIVE.match(info):
            return self._run_directive(directive["name"], directive["argument"].strip(), content)
        if info == "math":
            return self._make_display_math(content)
        return building.make_code_block(content)

    def _run_directive(self, name: str, argument: str, content: str) -> Block:
        """Make the block for one of the directives that we allow, and refuse any other."""
        options = {}
        while option := _DIRECTIVE_OPTION.match(content):
            options[option["name"]] = option["value"].strip()
            content = content[option.end() :]
        if name == "math":
            return self._make_display_math(f"{argument} {content}")
        if name in ("code", "code-block") and not options:
            return building.make_code_block(content)
        if name in ("figure", "image") and options.keys() <= _FIGURE_OPTIONS:
            image = self.finder.find_image(
                argument,
                alt=options.get("alt", ""),
                width=options.get("width", ""),
                height=options.get("height", ""),
            )
            return nodes.Figure(image, self._convert_children(self._parse_inline(content)))
        raise Diagnostic(
            f'the directive "{name}" is not allowed as written; use math, code-block with no '
            "options, or figure with alt, width and height"
        )

    def _convert_children(self, parent: SyntaxTreeNode) -> Inlines:
        """Convert the inline children of a node."""
        inlines: list[Inline] = []
        for child in parent.children:
            inlines += self._convert_inline(child)
        return building.merge_texts(inlines)

    def _convert_inline(self, node: SyntaxTreeNode) -> Iterator[Inline]:
        match node.type:
            case "text" if self._conventions.latex_text and not _is_verbatim(node):
                yield building.make_text(typeset(node.content))
            case "text" | "text_special":
                yield building.make_text(node.content)
            case "softbreak":
                yield nodes.Text(" ")
            case "hardbreak":
                yield nodes.LineBreak()
            case "code_inline":
                yield nodes.Code(building.make_text(node.content).text)
            case "math":
                yield nodes.Math(standardize_tex(node.content, self._conventions))
            case "em" | "strong" if not _is_meant_as_emphasis(node):
                yield nodes.Text(node.markup)
                yield from self._convert_children(node)
                yield nodes.Text(node.markup)
            case "em" | "strong" | "s" | "styled":
                # Our own "styled" token names its style in `info`.
                style = _STYLES.get(node.type, node.info)
                yield nodes.Styled(style, self._convert_children(node))
            case "mark_role" | "line_role" | "paragraph_role":
                yield building.make_mark_or_reference(node.type.removesuffix("_role"), node.content)
            case "question":
                yield nodes.QuestionWords(node.info, self._convert_children(node))
            case "texttt":
                yield nodes.Code(inline_text(self._convert_children(node)).replace("\n", " "))
            case "environment" | "section":
                raise Diagnostic(
                    "a LaTeX table, list or title stands inside other markup; move it out"
                )
            case "link":
                yield from self._convert_link(node)
            case "image":
                yield self._convert_image(node)
            case "footnote_ref":
                yield nodes.NoteMark(self.note_labels[node.meta["label"]])
            case _:
                raise Diagnostic(f"Markdown's {node.type} is not allowed")

    def _convert_image(self, node: SyntaxTreeNode) -> nodes.Image:
        """Convert an image. Its title stands in for alt text that is missing."""
        alt = inline_text(self._convert_children(node)) or str(node.attrs.get("title", ""))
        return self.finder.find_image(
            str(node.attrs["src"]),
            alt=alt,
            width=node.meta.get("width", ""),
            height=node.meta.get("height", ""),
        )

    def _convert_link(self, node: SyntaxTreeNode) -> Inlines:
        """Convert a link to the web. What only looks like a link is put back as it was typed."""
        label = self._convert_children(node)
        address = str(node.attrs["href"])
        title = f' "{node.attrs["title"]}"' if "title" in node.attrs else ""
        if _WEB_ADDRESS.match(address):
            link = building.spell_out_link(label, inline_text(label), address)
            return (*link, building.make_text(title))
        if node.markup == "autolink":  # As in <x:y>.
            return (building.make_text(f"<{address}>"),)
        # As in [a+b](c).
        return (nodes.Text("["), *label, building.make_text(f"]({address}{title})"))


def _is_latex_block(node: SyntaxTreeNode) -> bool:
    """Whether a node that was parsed as inline markup is LaTeX's table, list or title."""
    return node.type in ("environment", "section")


def _trim_paragraph(block: Block) -> Block:
    """Return a paragraph without the spaces that stood beside an environment."""
    if not isinstance(block, nodes.Paragraph):
        return block
    children = list(block.children)
    if isinstance(children[0], nodes.Text):
        children[0] = nodes.Text(children[0].text.lstrip())
    if isinstance(children[-1], nodes.Text):
        children[-1] = nodes.Text(children[-1].text.rstrip())
    return nodes.Paragraph(tuple(children))


def _read_alignment(cell: SyntaxTreeNode) -> Any:
    """Return a cell's alignment, which markdown-it gives as CSS."""
    return str(cell.attrs.get("style", "left")).removeprefix("text-align:")


def _is_verbatim(node: SyntaxTreeNode) -> bool:
    """Whether text is code or an address, in which dashes and quotation marks stay as typed."""
    parent = node.parent
    return parent is not None and (parent.type == "texttt" or parent.markup == "autolink")


def _is_meant_as_emphasis(node: SyntaxTreeNode) -> bool:
    """Whether a pair of stars or underscores is emphasis, to judge by the source around it."""
    assert node.nester_tokens is not None
    opening, closing = node.nester_tokens
    source = opening.meta["source"]
    opening_start, opening_end = opening.meta["run"]
    closing_start, closing_end = closing.meta["run"]
    before = source[max(0, opening_start - CONTEXT) : opening_start]
    inside = source[opening_end:closing_start]
    after = source[closing_end : closing_end + CONTEXT]
    return is_emphasis(before, node.markup, inside, after)
