"""Users' text as LaTeX in which every character prints as typed.

The document must load the package in `STYLE_FILE` (`testformtext`, see `copy_style`), and have
any images beside it (`images.copy_images`). Nothing here depends on a page layout.
"""

import re
import shutil
import unicodedata
from functools import cache
from itertools import pairwise
from pathlib import Path

from sphinx_testform.content import nodes
from sphinx_testform.content.blanks import code_lines
from sphinx_testform.content.walk import inline_text
from sphinx_testform.paper.latex.characters import SPELLED, accented, script, stand_in
from sphinx_testform.paper.latex.images import image_name
from sphinx_testform.paper.latex.scripts import unbreakable_runs

STYLE_FILE = Path(__file__).parents[1] / "tex" / "testformtext.sty"
GAP = "\\testformgap\n"
SMALL_GAP = "\\testformsmallgap\n"
_WIDE_GAP = "\\testformwidegap\n"
KEEP = "\\testformkeep\n"

_STYLES = {
    "emphasis": "textit",
    "strong": "textbf",
    "subscript": "textsubscript",
    "superscript": "textsuperscript",
}
_SPECIAL = re.compile(
    r"(?P<marked>[0-9A-Za-z\u00c0-\u024f][\u0300-\u036f]+)"
    r"|(?P<ligature>[-‐‑‒–](?=[-‐‑])|,(?=,)|<(?=<)|>(?=>)|[!?‘](?=‘)|’(?=’))"
    r"|(?P<space>(?<= ) )"
    r"|[^ !()*+,\-./0-9:;=?@A-Za-z]"
)
_LONG_WORD = re.compile(r"[^ ]{24,}")
# Never inside a number, nor between a sign and its digits.
_JOINT = re.compile(r"(?<=[/_&=—…|}])|(?<=[^\d ][-.,;–])(?!\d)|(?<=\.\.\.)")
_MATHS_JOINT = re.compile(r"\\.|,(?= )")
# TeX reads a line at a time, into a buffer of fixed size. The braces keep a following space.
_NEXT_LINE = "%\n{}"
_LONG_TEXT = 1000
_LONG_FORMULA = 30
_LONGEST_BLANK = 24
_LARGEST_POINTS = 4000


def copy_style(folder: Path) -> None:
    shutil.copyfile(STYLE_FILE, folder / STYLE_FILE.name)


def escape(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    text = _LONG_WORD.sub(lambda word: _JOINT.sub("\u200b", word[0]).rstrip("\u200b"), text)
    latex = _SPECIAL.sub(_spelling, text)
    return latex.replace("}\\", "}%\n\\") if len(text) > _LONG_TEXT else latex


def text_latex(blocks: nodes.Blocks) -> str:
    """Blocks for any document, with the paragraph settings that they need."""
    return f"\\begin{{testformtext}}\n{blocks_latex(blocks)}\\end{{testformtext}}\n"


def blocks_latex(blocks: nodes.Blocks) -> str:
    """Blocks for use inside a `testformtext` environment."""
    parts = [_block(block) for block in blocks[:1]]
    for above, below in pairwise(blocks):
        parts += [gap_beside(above, below), _block(below)]
    return "".join(parts)


def gap_beside(*blocks: nodes.Block) -> str:
    """Figures, tables and formulas get more air than paragraphs."""
    for block in blocks:
        match block:
            case nodes.Figure() | nodes.Table() | nodes.DisplayMath():
                return _WIDE_GAP
            case nodes.Paragraph((nodes.Image(),)):
                return _WIDE_GAP
    return GAP


def inline_latex(inlines: nodes.Inlines, rules: tuple[str, ...] = ()) -> str:
    """`rules` are the underline and strike in force, which go word by word to let lines break."""
    return "".join(_inline(inline, rules) for inline in inlines)


def command(name: str, *arguments: object) -> str:
    """One of our macros, on a line of its own."""
    return f"\\testform{name}" + "".join(f"{{{each}}}" for each in arguments or [""]) + "%\n"


def mark_number(letter: str) -> int:
    """What TeX knows a mark by: 1 for a, and 27 for aa."""
    return (len(letter) - 1) * 26 + ord(letter[0]) - ord("a") + 1


def points(size: float) -> str:
    return f"{min(max(size, 0.1), _LARGEST_POINTS):.2f}bp"


def _spelling(found: re.Match[str]) -> str:
    match found.lastgroup:
        case "marked":
            spelled = accented(found[0])
            return rf"\testformaccented{{{found[0]}}}{{{spelled}}}" if spelled else found[0]
        case "ligature":
            return _character(found[0]) + r"\testformapart{}"
        case "space":
            return r"\ "
    return _character(found[0])


@cache
def _character(character: str) -> str:
    if character in SPELLED:
        return SPELLED[character]
    if spare := stand_in(character):
        latex = rf"\testformchar{{{character}}}{{{spare}}}"
        if found := script(character):
            side, plain = found[0], _character(found[1])
            return rf"\testform{side}script{{{ord(character):04X}}}{{{plain}}}{{{latex}}}"
        return latex
    if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffd\ufffe\uffff":
        return rf"\testformmissing{{{ord(character):04X}}}"
    return character


def _maths(tex: str) -> str:
    """A checked formula has characters beyond ASCII only where it holds text."""
    return re.sub(r"[^ -~]", lambda found: _character(found[0]), unicodedata.normalize("NFC", tex))


def _inline_maths(tex: str) -> str:
    """A long formula may also break after a comma or a space, or else shrink."""

    def loosened(found: re.Match[str]) -> str:
        return found[0] + r"\penalty2000 " if found[0] in (",", "\\ ") else found[0]

    if len(tex) <= _LONG_FORMULA:
        return rf"$\relax {_maths(tex)} $"
    return rf"\testformlongmath{{{_maths(_MATHS_JOINT.sub(loosened, tex))} }}"


def _inline(node: nodes.Inline, rules: tuple[str, ...]) -> str:
    match node:
        case nodes.Text(text) if rules:
            space = rf"\testform{rules[0]}space{{}}"
            return space.join(
                r"\allowbreak{}".join(_ruled(escape(run), rules) for run in unbreakable_runs(word))
                for word in text.split(" ")
            )
        case nodes.Text(text):
            return escape(text)
        case nodes.Styled(style, children) if style in _STYLES:
            return rf"\{_STYLES[style]}{{{inline_latex(children, rules)}}}"
        case nodes.Styled(style, children):
            return inline_latex(children, (*rules, style))
        case nodes.Code(text):
            return rf"\texttt{{{_inline(nodes.Text(text), rules)}}}"
        case nodes.Math(tex):
            return _ruled(_inline_maths(tex), rules) + _NEXT_LINE
        case nodes.LineBreak():
            return "\\testformnewline" + _NEXT_LINE
        case nodes.Image():
            return _image(node) + "{}"
        case nodes.NoteMark(label):
            return rf"\textsuperscript{{{escape(label)}}}"
        case nodes.Blank(_, length, label):
            return rf"\testformblank{{{escape(label)}}}{{{min(length, _LONGEST_BLANK)}}}"
        case nodes.Mark(name):
            return rf"\testformmark{{{mark_number(name)}}}"
        case nodes.MarkReference(_, name, number) if number in ("?", f"[{name}]"):
            return _ruled(rf"\testformlineof{{{mark_number(name)}}}", rules)
        case nodes.MarkReference(number=number):
            return _inline(nodes.Text(number), rules)
        case nodes.QuestionWords(_, children, number):
            words = inline_latex(children, (*rules, "asked"))
            return rf"\testformquestionwords{{{escape(number)}}}{{{words}}}"


def _ruled(latex: str, rules: tuple[str, ...]) -> str:
    for rule in rules if latex else ():
        latex = f"\\testform{rule}{{{latex}}}{_NEXT_LINE}"
    return latex


def _image(image: nodes.Image) -> str:
    shrink = min(1, _LARGEST_POINTS / max(image.width, image.height))
    width, height = points(image.width * shrink), points(image.height * shrink)
    asked = width if image.column_share is None else rf"{image.column_share:.4f}\linewidth"
    return command("image", image_name(image), width, height, asked)


def _block(node: nodes.Block) -> str:
    match node:
        case nodes.Paragraph((nodes.Image() as image,)):
            return command("figure", _image(image))
        case nodes.Paragraph(children, int(number)):
            return command("counted", number, inline_latex(children))
        case nodes.Paragraph(children):
            return command("paragraph", inline_latex(children))
        case nodes.Heading(children):
            return command("heading", inline_latex(children))
        case nodes.DisplayMath(tex):
            return command("display", _maths(tex) + " ")
        case nodes.CodeBlock(text, blanks):
            lines = code_lines(nodes.CodeBlock(text.rstrip("\n").expandtabs(4), blanks))
            return command("code", "".join(map(_code_line, lines)))
        case nodes.Quote(children):
            return command("quote", blocks_latex(children))
        case nodes.ItemList():
            return _list(node)
        case nodes.Table():
            return _table(node)
        case nodes.Figure(image, caption):
            below = KEEP + SMALL_GAP + command("caption", inline_latex(caption)) if caption else ""
            return command("figure", _image(image)) + below
        case nodes.Divider():
            return command("divider")
        case nodes.Note(label, children):
            return command("note", escape(label), blocks_latex(children))


def _code_line(line: nodes.Inlines) -> str:
    start = inline_text(line[:1])
    code = start.lstrip(" ")
    indent = escape("\u00a0") * (len(start) - len(code))
    return command("codeline", indent + escape(code) + inline_latex(line[1:]))


def _list(node: nodes.ItemList) -> str:
    labels = node.labels or ("•",) * len(node.entries)
    widest = escape(max(labels, key=len, default=""))
    return SMALL_GAP.join(
        command("entry", widest, escape(label), blocks_latex(entry))
        for label, entry in zip(labels, node.entries, strict=True)
    )


def _table(table: nodes.Table) -> str:
    rows = []
    last = len(table.head) + len(table.body) - 1
    for index, row in enumerate(table.head + table.body):
        in_head = index < len(table.head)
        cells = "".join(
            command("cell", alignment[0], ("\\bfseries " if in_head else "") + inline_latex(cell))
            for alignment, cell in zip(table.alignments, row, strict=True)
        )
        penalty = 0 if index == last else 10000 if in_head or index == last - 1 else 300
        rows.append(command("row", penalty, cells))
    above = command("caption", inline_latex(table.caption)) + KEEP + SMALL_GAP
    head, body = "".join(rows[: len(table.head)]), "".join(rows[len(table.head) :])
    return (above if table.caption else "") + command("table", len(table.alignments), head, body)
