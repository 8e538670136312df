"""Turns docutils nodes into our tree: those of an rst item, or of a directive's instructions."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

from docutils import nodes as rst

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.lettered_lists import SourceLine, build_paragraph_or_list
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions

_Alignment = Literal["left", "center", "right"]
_TableRow = tuple[Inlines, ...]

_STYLES: dict[type, Any] = {
    rst.emphasis: "emphasis",
    rst.title_reference: "emphasis",
    rst.strong: "strong",
    rst.subscript: "subscript",
    rst.superscript: "superscript",
}
# Nodes that print nothing.
_INVISIBLE = (rst.comment, rst.substitution_definition, rst.system_message, rst.pending, rst.label)
# Nodes that print only as their children.
_CONTAINERS = (
    rst.section,
    rst.container,
    rst.compound,
    rst.legend,
    rst.definition_list,
    rst.definition_list_item,
    rst.field_list,
    rst.field,
    rst.field_body,
    rst.option_list,
    rst.option_list_item,
    rst.description,
)
# Nodes that print set off, as a quote.
_QUOTES: Any = (rst.block_quote, rst.definition, rst.Admonition, rst.topic)
_EM_SPACE = "\u2003"


def from_doctree(doctree: Sequence[rst.Node], folder: Path, project: Path | None) -> Blocks:
    """Convert docutils nodes to blocks.

    An image's path starts from `folder`, or from `project` if it begins with a slash.
    """
    return DoctreeConverter(ImageFinder(folder, project)).convert_blocks(doctree)


class DoctreeConverter:
    """Converts the docutils nodes of one text, and refuses those that a test cannot show."""

    def __init__(self, finder: ImageFinder, conventions: TextConventions = NO_CONVENTIONS) -> None:
        self._finder = finder
        self._conventions = conventions
        self._depth = 0

    def convert_blocks(self, doctree: Sequence[rst.Node]) -> Blocks:
        """Convert sibling nodes to blocks, with their footnotes last."""
        self._depth += 1
        building.check_depth(self._depth)
        blocks: list[Block] = []
        for node in doctree:
            blocks += self._convert_block(node)
        self._depth -= 1
        return building.move_notes_last(blocks)

    def _convert_block(self, node: Any) -> Sequence[Block]:
        """Convert one node to any number of blocks."""
        if _is_invisible(node):
            return []
        if isinstance(node, _CONTAINERS):
            return self.convert_blocks(node.children)
        if isinstance(node, _QUOTES):
            return [nodes.Quote(self.convert_blocks(node.children))]
        match node:
            case rst.paragraph() | rst.term() | rst.classifier() | rst.caption():
                return self._convert_paragraph(node)
            case rst.title() | rst.subtitle() | rst.rubric() | rst.TextElement(tagname="centered"):
                return [nodes.Heading(self._convert_children(node))]
            case rst.field_name():
                return building.make_paragraph([*self._convert_children(node), nodes.Text(":")])
            case rst.option_group():
                return building.make_paragraph([building.make_text(node.astext())])
            case rst.attribution():
                return building.make_paragraph([nodes.Text("— "), *self._convert_children(node)])
            case rst.line_block():
                return building.make_paragraph(building.join_lines(self._convert_line_block(node)))
            case rst.math_block():
                return self._convert_math_block(node)
            case rst.literal_block() | rst.doctest_block():
                return [building.make_code_block(node.astext())]
            case rst.bullet_list() | rst.enumerated_list():
                entries = tuple(self.convert_blocks(entry.children) for entry in node.children)
                return [nodes.ItemList(entries, _make_list_labels(node))]
            case rst.table():
                return [self._convert_table(node)]
            case rst.figure():
                return self._convert_figure(node)
            case rst.footnote() | rst.citation():
                label_node = node.next_node(rst.label)
                label = label_node.astext() if label_node else "*"
                return [nodes.Note(label, self.convert_blocks(node.children))]
            case rst.transition():
                return [nodes.Divider()]
            case rst.Inline() | rst.Text():
                return building.make_paragraph(self._convert_inline(node))
        raise _diagnose_unsupported(node)

    def _convert_paragraph(self, paragraph: rst.Element) -> Blocks:
        """Convert a paragraph line by line, since its lines may be a lettered list.

        MyST puts displayed maths inside the paragraph around it, which is then split in two.
        """
        blocks: list[Block] = []
        lines: list[list[Inline]] = [[]]
        for child in paragraph.children:
            if isinstance(child, rst.math_block):
                blocks += self._build_blocks_from_lines(lines)
                blocks += self._convert_block(child)
                lines = [[]]
            elif isinstance(child, rst.Text):
                rest_of_line, *new_lines = child.astext().split("\n")
                lines[-1].append(building.make_text(rest_of_line))
                for line in new_lines:
                    lines.append([building.make_text(line)])
            else:
                lines[-1] += self._convert_inline(child)
        blocks += self._build_blocks_from_lines(lines)
        return tuple(blocks)

    def _build_blocks_from_lines(self, lines: Sequence[Sequence[Inline]]) -> Blocks:
        source_lines = [SourceLine(building.merge_texts(line)) for line in lines]
        return build_paragraph_or_list(source_lines, detects_lists=self._conventions.detects_lists)

    def _convert_line_block(self, block: rst.Element, indent: str = "") -> Iterator[Inlines]:
        """Yield each line, indented by an em for each level of nesting."""
        for child in block.children:
            if isinstance(child, rst.line_block):
                yield from self._convert_line_block(child, indent + _EM_SPACE)
            else:
                yield (nodes.Text(indent), *self._convert_children(child))

    def _convert_math_block(self, block: rst.math_block) -> Sequence[Block]:
        """Convert displayed maths, in which an empty line separates two formulas."""
        formulas = [part for part in block.astext().split("\n\n") if part.strip()]
        return [nodes.DisplayMath(standardize_tex(tex, self._conventions)) for tex in formulas]

    def _convert_figure(self, figure: rst.figure) -> Sequence[Block]:
        """Convert a figure with its caption. Its legend follows as ordinary blocks."""
        image = figure.next_node(rst.image)
        if image is None:
            return self.convert_blocks(figure.children)
        captions = [child for child in figure.children if isinstance(child, rst.caption)]
        legends = [child for child in figure.children if isinstance(child, rst.legend)]
        caption = building.join_lines(map(self._convert_children, captions))
        return [nodes.Figure(self._convert_image(image), caption), *self.convert_blocks(legends)]

    def _convert_table(self, table: Any) -> nodes.Table:
        """Convert a table. A column is aligned as the first cell in it is."""
        head: list[_TableRow] = []
        body: list[_TableRow] = []
        alignments: list[_Alignment] = []
        for row in table.findall(rst.row):
            cells = self._convert_table_row(row)
            if isinstance(row.parent, rst.thead):
                head.append(cells)
            else:
                body.append(cells)
            for cell in row.children[len(alignments) :]:
                alignments.append(_read_alignment(cell))
        titles = [child for child in table.children if isinstance(child, rst.title)]
        return nodes.Table(
            head=tuple(building.pad_row(row, len(alignments)) for row in head),
            body=tuple(building.pad_row(row, len(alignments)) for row in body),
            alignments=tuple(alignments),
            caption=building.join_lines(map(self._convert_children, titles)),
        )

    def _convert_table_row(self, row: Any) -> _TableRow:
        if any(cell.get("morecols") or cell.get("morerows") for cell in row.children):
            raise Diagnostic("a table has merged cells; give every row a cell per column")
        return tuple(building.flatten(self.convert_blocks(cell.children)) for cell in row.children)

    def _convert_image(self, image: rst.image) -> nodes.Image:
        return self._finder.find_image(
            image["uri"],
            alt=str(image.get("alt", "")),
            width=str(image.get("width", "")),
            height=str(image.get("height", "")),
            scale=image.get("scale", 100) / 100,
        )

    def _convert_children(self, parent: rst.Node) -> Inlines:
        """Convert the inline children of a node."""
        inlines: list[Inline] = []
        for child in parent.children:
            inlines += self._convert_inline(child)
        return building.merge_texts(inlines)

    def _convert_inline(self, node: Any) -> Sequence[Inline]:
        """Convert one node to any number of inlines."""
        if _is_invisible(node):
            return []
        if style := _find_style(node):
            return [nodes.Styled(style, self._convert_children(node))]
        match node:
            case rst.Text() | rst.problematic():
                return [building.make_text(node.astext())]
            case rst.literal():
                text = building.make_text(node.astext())
                is_cross_reference = "xref" in node["classes"]
                return [text if is_cross_reference else nodes.Code(text.text)]
            case rst.math():
                return [nodes.Math(standardize_tex(node.astext(), self._conventions))]
            case rst.image():
                return [self._convert_image(node)]
            case rst.footnote_reference() | rst.citation_reference():
                return [_convert_note_mark(node)]
            case rst.reference():
                return self._convert_reference(node)
            case rst.raw():
                return _convert_raw(node)
            case rst.inline() if node.get("passage_role") == "question":
                words, item_id = building.split_question_role(node.astext())
                return [nodes.QuestionWords(item_id, (building.make_text(words),))]
            case rst.inline() if "passage_role" in node:
                return [building.make_mark_or_reference(node["passage_role"], node.astext())]
            case rst.Element() if isinstance(node, rst.Inline):
                return self._convert_children(node)
        raise _diagnose_unsupported(node)

    def _convert_reference(self, reference: Any) -> Inlines:
        """Convert a link. One without a target is a word and a blank, as in `cat_`."""
        address = reference.get("refuri")
        needs_target = "refname" in reference or (reference.get("anonymous") and not address)
        if needs_target:
            document = reference.document
            target_id = document.nameids.get(reference.get("refname"))
            target = document.ids.get(target_id)
            if target is None:
                return (building.make_text(reference.rawsource or reference.astext()),)
            address = target.get("refuri")
        label = self._convert_children(reference)
        if not address:
            return label
        return building.spell_out_link(label, reference.astext(), address)


def _is_invisible(node: Any) -> bool:
    # An index entry is Sphinx's node, so it is known only by its name.
    return isinstance(node, _INVISIBLE) or node.tagname == "index"


def _find_style(node: rst.Node) -> Any:
    """Return the style for the node's class or its nearest base class, or `None`."""
    for node_class in type(node).__mro__:
        if node_class in _STYLES:
            return _STYLES[node_class]
    return None


def _convert_note_mark(reference: Any) -> Inline:
    """Convert a footnote's mark. One that no footnote answers, as in `[1]_`, stays as typed."""
    label = reference.astext()
    known_names = reference.document.nameids if reference.document else {}
    has_note = "refid" in reference or reference.get("refname") in known_names
    if label and has_note:
        return nodes.NoteMark(label)
    return building.make_text(reference.rawsource or f"[{label}]")


def _convert_raw(node: rst.raw) -> Sequence[Inline]:
    """Convert a raw line break, drop a comment, and refuse any other raw markup.

    MyST writes a line break once for HTML and once for LaTeX, so the second is dropped.
    """
    markup = node.astext().strip()
    if markup in ("<br>", "<br/>", "<br />"):
        return [nodes.LineBreak()]
    is_comment = markup.startswith("<!--") and markup.endswith("-->")
    if markup == "\\\\" or is_comment:
        return []
    raise Diagnostic("raw HTML or LaTeX is not allowed; write it in ordinary markup")


def _diagnose_unsupported(node: Any) -> Diagnostic:
    """Return the diagnostic for a node that has no counterpart in our tree."""
    kind = node.tagname.replace("_", " ")
    return Diagnostic(f'a test cannot show "{kind}"; use paragraphs, lists, tables and images')


def _read_alignment(cell: rst.Element) -> _Alignment:
    """Return a cell's alignment, which MyST gives as a class."""
    if "text-center" in cell["classes"]:
        return "center"
    if "text-right" in cell["classes"]:
        return "right"
    return "left"


def _make_list_labels(list_node: rst.Element) -> tuple[str, ...] | None:
    """Return the label of each entry, such as `(ii)`, or `None` for bullets."""
    if isinstance(list_node, rst.bullet_list):
        return None
    kind = list_node.get("enumtype", "arabic")
    start = int(list_node.get("start", 1))
    prefix = list_node.get("prefix", "")
    suffix = list_node.get("suffix", ".")
    numbers = range(start, start + len(list_node.children))
    return tuple(prefix + building.format_numeral(number, kind) + suffix for number in numbers)
