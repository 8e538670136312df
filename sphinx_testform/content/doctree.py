"""Turns docutils nodes into our tree: those of an rst item, or of a directive's instructions."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from docutils import nodes as rst

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.lettered_lists import SourceLine, paragraph_or_list
from sphinx_testform.content.maths.formula import checked_tex
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions

_STYLES: dict[type, Any] = {
    rst.emphasis: "emphasis",
    rst.title_reference: "emphasis",
    rst.strong: "strong",
    rst.subscript: "subscript",
    rst.superscript: "superscript",
}
_UNSEEN = (rst.comment, rst.substitution_definition, rst.system_message, rst.pending, rst.label)
_WRAPPERS = (
    *(rst.section, rst.container, rst.compound, rst.legend, rst.definition_list, rst.field_list),
    *(rst.definition_list_item, rst.field, rst.field_body),
    *(rst.option_list, rst.option_list_item, rst.description),
)
_SET_OFF: Any = (rst.block_quote, rst.definition, rst.Admonition, rst.topic)


def from_doctree(doctree: Sequence[rst.Node], folder: Path, project: Path | None) -> Blocks:
    """An image's path starts from `folder`, or from `project` if it begins with a slash."""
    return DoctreeConverter(ImageFinder(folder, project)).blocks(doctree)


class DoctreeConverter:
    def __init__(self, finder: ImageFinder, conventions: TextConventions = NO_CONVENTIONS) -> None:
        self._finder, self._conventions = finder, conventions
        self._depth = 0

    def blocks(self, doctree: Sequence[rst.Node]) -> Blocks:
        self._depth += 1
        building.check_depth(self._depth)
        blocks = [block for node in doctree for block in self._block(node)]
        self._depth -= 1
        return building.notes_last(blocks)

    def _block(self, node: Any) -> Sequence[Block]:
        if isinstance(node, _UNSEEN) or node.tagname == "index":
            return []
        if isinstance(node, _WRAPPERS):
            return self.blocks(node.children)
        if isinstance(node, _SET_OFF):
            return [nodes.Quote(self.blocks(node.children))]
        match node:
            case rst.paragraph() | rst.term() | rst.classifier() | rst.caption():
                return self._paragraph(node)
            case rst.title() | rst.subtitle() | rst.rubric() | rst.TextElement(tagname="centered"):
                return [nodes.Heading(self._inlines(node))]
            case rst.field_name():
                return building.paragraph([*self._inlines(node), nodes.Text(":")])
            case rst.option_group():
                return building.paragraph([building.text(node.astext())])
            case rst.attribution():
                return building.paragraph([nodes.Text("— "), *self._inlines(node)])
            case rst.line_block():
                return building.paragraph(building.lines(self._lines(node)))
            case rst.math_block():
                parts = (part for part in node.astext().split("\n\n") if part.strip())
                return [nodes.DisplayMath(checked_tex(part, self._conventions)) for part in parts]
            case rst.literal_block() | rst.doctest_block():
                return [building.code_block(node.astext())]
            case rst.bullet_list() | rst.enumerated_list():
                entries = tuple(self.blocks(entry.children) for entry in node.children)
                return [nodes.ItemList(entries, _labels(node))]
            case rst.table():
                return [self._table(node)]
            case rst.figure():
                return self._figure(node)
            case rst.footnote() | rst.citation():
                label = node.next_node(rst.label)
                return [nodes.Note(label.astext() if label else "*", self.blocks(node.children))]
            case rst.transition():
                return [nodes.Divider()]
            case rst.Inline() | rst.Text():
                return building.paragraph(self._inline(node))
        raise _not_allowed(node)

    def _paragraph(self, node: rst.Element) -> Blocks:
        """MyST puts displayed maths inside the paragraph around it."""
        blocks: list[Block] = []
        lines: list[list[Inline]] = [[]]

        def ended() -> Blocks:
            return paragraph_or_list([SourceLine(building.joined(line)) for line in lines])

        for child in node.children:
            if isinstance(child, rst.math_block):
                blocks += [*ended(), *self._block(child)]
                lines = [[]]
            elif isinstance(child, rst.Text):
                first, *others = map(building.text, child.astext().split("\n"))
                lines[-1].append(first)
                lines += ([other] for other in others)
            else:
                lines[-1] += self._inline(child)
        return (*blocks, *ended())

    def _lines(self, block: rst.Element, indent: str = "") -> Iterator[Inlines]:
        for child in block.children:
            if isinstance(child, rst.line_block):
                yield from self._lines(child, indent + "\u2003")
            else:
                yield (nodes.Text(indent), *self._inlines(child))

    def _figure(self, figure: rst.figure) -> Sequence[Block]:
        image = figure.next_node(rst.image)
        if image is None:
            return self.blocks(figure.children)
        captions = [child for child in figure.children if isinstance(child, rst.caption)]
        legends = [child for child in figure.children if isinstance(child, rst.legend)]
        caption = building.lines(map(self._inlines, captions))
        return [nodes.Figure(self._image(image), caption), *self.blocks(legends)]

    def _table(self, table: Any) -> nodes.Table:
        head: list[tuple[Inlines, ...]] = []
        body: list[tuple[Inlines, ...]] = []
        alignments: list[Any] = []
        for row in table.findall(rst.row):
            if any(cell.get("morecols") or cell.get("morerows") for cell in row.children):
                raise Diagnostic("a table has merged cells; give every row a cell per column")
            cells = tuple(building.flattened(self.blocks(cell.children)) for cell in row.children)
            (head if isinstance(row.parent, rst.thead) else body).append(cells)
            alignments += map(_alignment, row.children[len(alignments) :])
        head, body = (
            [row + ((),) * (len(alignments) - len(row)) for row in rows] for rows in (head, body)
        )
        titles = (self._inlines(child) for child in table.children if isinstance(child, rst.title))
        return nodes.Table(tuple(head), tuple(body), tuple(alignments), building.lines(titles))

    def _image(self, node: rst.image) -> nodes.Image:
        alt, width, height = (str(node.get(key, "")) for key in ("alt", "width", "height"))
        return self._finder.image(node["uri"], alt, width, height, node.get("scale", 100) / 100)

    def _inlines(self, parent: rst.Node) -> Inlines:
        return building.joined(each for child in parent.children for each in self._inline(child))

    def _inline(self, node: Any) -> Sequence[Inline]:
        if isinstance(node, _UNSEEN) or node.tagname == "index":
            return []
        if style := next((_STYLES[kind] for kind in type(node).__mro__ if kind in _STYLES), None):
            return [nodes.Styled(style, self._inlines(node))]
        match node:
            case rst.Text() | rst.problematic():
                return [building.text(node.astext())]
            case rst.literal():
                code = building.text(node.astext())
                return [code if "xref" in node["classes"] else nodes.Code(code.text)]
            case rst.math():
                return [nodes.Math(checked_tex(node.astext(), self._conventions))]
            case rst.image():
                return [self._image(node)]
            case rst.footnote_reference() | rst.citation_reference():
                return [self._note_mark(node)]
            case rst.reference():
                return self._reference(node)
            case rst.raw():
                return _raw(node)
            case rst.inline() if node.get("passage_role") == "question":
                words, item_id = building.words_and_id(node.astext())
                return [nodes.QuestionWords(item_id, (building.text(words),))]
            case rst.inline() if "passage_role" in node:
                return [building.mark_or_reference(node["passage_role"], node.astext())]
            case rst.Element() if isinstance(node, rst.Inline):
                return self._inlines(node)
        raise _not_allowed(node)

    def _note_mark(self, node: Any) -> Inline:
        """Brackets that no footnote answers, as in `[1]_`, stay as typed."""
        known = node.document.nameids if node.document else {}
        if node.astext() and ("refid" in node or node.get("refname") in known):
            return nodes.NoteMark(node.astext())
        return building.text(node.rawsource or f"[{node.astext()}]")

    def _reference(self, node: Any) -> Inlines:
        address = node.get("refuri")
        if "refname" in node or (node.get("anonymous") and not address):
            target = node.document.ids.get(node.document.nameids.get(node.get("refname")))
            if target is None:  # A blank after a word, as in `cat_`.
                return (building.text(node.rawsource or node.astext()),)
            address = target.get("refuri")
        label = self._inlines(node)
        return building.link(label, node.astext(), address) if address else label


def _raw(node: rst.raw) -> Sequence[Inline]:
    """MyST writes a line break once for HTML and once for LaTeX."""
    markup = node.astext().strip()
    if markup in ("<br>", "<br/>", "<br />"):
        return [nodes.LineBreak()]
    if markup == "\\\\" or (markup.startswith("<!--") and markup.endswith("-->")):
        return []
    raise Diagnostic("raw HTML or LaTeX is not allowed; write it in ordinary markup")


def _not_allowed(node: Any) -> Diagnostic:
    kind = node.tagname.replace("_", " ")
    return Diagnostic(f'a test cannot show "{kind}"; use paragraphs, lists, tables and images')


def _alignment(cell: rst.Element) -> str:
    return next((side for side in ("center", "right") if f"text-{side}" in cell["classes"]), "left")


def _labels(entries: rst.Element) -> tuple[str, ...] | None:
    if isinstance(entries, rst.bullet_list):
        return None
    kind, start = entries.get("enumtype", "arabic"), int(entries.get("start", 1))
    return tuple(
        entries.get("prefix", "") + building.numeral(number, kind) + entries.get("suffix", ".")
        for number in range(start, start + len(entries.children))
    )
