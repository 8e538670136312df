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
from sphinx_testform.content.blanks import split_code_lines
from sphinx_testform.content.walk import inline_text
from sphinx_testform.paper.latex.characters import (
    SPELLED,
    split_script_character,
    write_stand_in,
    write_with_accents,
)
from sphinx_testform.paper.latex.images import name_image
from sphinx_testform.paper.latex.scripts import split_at_breaks

STYLE_FILE = Path(__file__).parents[1] / "tex" / "testformtext.sty"
# The vertical spaces between blocks.
GAP = "\\testformgap\n"
SMALL_GAP = "\\testformsmallgap\n"
_WIDE_GAP = "\\testformwidegap\n"
# Forbids a cut between two blocks.
KEEP = "\\testformkeep\n"

# The styles that are a LaTeX command. The others are rules, which are drawn word by word.
_STYLES = {
    "emphasis": "textit",
    "strong": "textbf",
    "subscript": "textsubscript",
    "superscript": "textsuperscript",
}
# What cannot go to TeX as it is.
_SPECIAL = re.compile(
    # A Latin letter or a digit with combining marks.
    r"(?P<marked>[0-9A-Za-z\u00c0-\u024f][\u0300-\u036f]+)"
    # The first of two characters that a font would join, as it makes a dash of --.
    r"|(?P<ligature>[-‐‑‒–](?=[-‐‑])|,(?=,)|<(?=<)|>(?=>)|[!?‘](?=‘)|’(?=’))"
    # A space after a space.
    r"|(?P<space>(?<= ) )"
    # Any character but the plain ones of ASCII.
    r"|[^ !()*+,\-./0-9:;=?@A-Za-z]"
)
# A word that may be too wide for a column, such as a URL.
_LONG_WORD = re.compile(r"[^ ]{24,}")
# Where a long word may break: after punctuation, but never inside a number, nor between a sign
# and its digits.
_JOINT = re.compile(r"(?<=[/_&=—…|}])|(?<=[^\d ][-.,;–])(?!\d)|(?<=\.\.\.)")
_ZERO_WIDTH_SPACE = "\u200b"
# A comma before a space, or a backslash with the next character, so that \, is not taken for one.
_MATHS_JOINT = re.compile(r"\\.|,(?= )")
# TeX reads a line at a time, into a buffer of fixed size. The braces keep a following space.
_NEXT_LINE = "%\n{}"
# In characters. A longer text is spread over several lines of source.
_LONG_TEXT = 1000
# In characters of TeX. A longer formula may break or shrink.
_LONG_FORMULA = 30
# In underscores.
_LONGEST_BLANK = 24
# Lengths are kept within these, which TeX can compute with.
_SMALLEST_POINTS = 0.1
_LARGEST_POINTS = 4000
_LETTERS_IN_ALPHABET = 26
_TAB_WIDTH = 4
# The replacement character, and two code points that are no characters.
_NON_CHARACTERS = "\ufffd\ufffe\uffff"
# TeX's penalties for a cut after a row of a table. The last row is told by having none.
_AFTER_LAST_ROW = 0
_DISCOURAGE_CUT = 300
_FORBID_CUT = 10000


def copy_style(folder: Path) -> None:
    """Put the package that this module's LaTeX needs into a folder."""
    shutil.copyfile(STYLE_FILE, folder / STYLE_FILE.name)


def escape(text: str) -> str:
    """Plain text as LaTeX, with places to break inside its long words."""
    text = unicodedata.normalize("NFC", text)
    text = _LONG_WORD.sub(_add_word_breaks, text)
    latex = _SPECIAL.sub(_write_special, text)
    if len(text) > _LONG_TEXT:
        return latex.replace("}\\", "}%\n\\")
    return latex


def write_text(blocks: nodes.Blocks) -> str:
    """Blocks as LaTeX for any document, with the paragraph settings that they need."""
    return f"\\begin{{testformtext}}\n{write_blocks(blocks)}\\end{{testformtext}}\n"


def write_blocks(blocks: nodes.Blocks) -> str:
    """Blocks as LaTeX for use inside a `testformtext` environment."""
    if not blocks:
        return ""
    parts = [_write_block(blocks[0])]
    for above, below in pairwise(blocks):
        parts += [gap_beside(above, below), _write_block(below)]
    return "".join(parts)


def gap_beside(*blocks: nodes.Block) -> str:
    """The vertical space next to these blocks. Figures, tables and formulas get a wider one."""
    for block in blocks:
        match block:
            case nodes.Figure() | nodes.Table() | nodes.DisplayMath():
                return _WIDE_GAP
            case nodes.Paragraph((nodes.Image(),)):
                return _WIDE_GAP
    return GAP


def write_inlines(inlines: nodes.Inlines, rules: tuple[str, ...] = ()) -> str:
    """Inline nodes as LaTeX.

    `rules` are the underline and strike in force. They are drawn word by word, to let lines break.
    """
    return "".join(_write_inline(inline, rules) for inline in inlines)


def command(name: str, *arguments: object) -> str:
    r"""A call of our macro `\testformNAME`, which ends its line. With no arguments it gets `{}`."""
    groups = "".join(f"{{{argument}}}" for argument in arguments) or "{}"
    return f"\\testform{name}{groups}%\n"


def format_length(points: float) -> str:
    """A length in PDF points as a TeX dimension, within the limits that TeX can take."""
    limited = min(max(points, _SMALLEST_POINTS), _LARGEST_POINTS)
    return f"{limited:.2f}bp"


def _number_mark(name: str) -> int:
    """The number that TeX knows a mark by: 1 for a, and 27 for aa."""
    return (len(name) - 1) * _LETTERS_IN_ALPHABET + ord(name[0]) - ord("a") + 1


def _add_word_breaks(word: re.Match[str]) -> str:
    return _JOINT.sub(_ZERO_WIDTH_SPACE, word[0]).rstrip(_ZERO_WIDTH_SPACE)


def _write_special(special: re.Match[str]) -> str:
    """The LaTeX for a match of `_SPECIAL`."""
    text = special[0]
    match special.lastgroup:
        case "marked":
            with_accents = write_with_accents(text)
            return rf"\testformaccented{{{text}}}{{{with_accents}}}" if with_accents else text
        case "ligature":
            return _write_character(text) + r"\testformapart{}"
        case "space":
            return r"\ "
    return _write_character(text)


@cache
def _write_character(character: str) -> str:
    """One character as LaTeX, with a stand-in in case the font lacks it."""
    if character in SPELLED:
        return SPELLED[character]
    if stand_in := write_stand_in(character):
        latex = rf"\testformchar{{{character}}}{{{stand_in}}}"
        if script := split_script_character(character):
            side, sign = script
            plain = _write_character(sign)
            return rf"\testform{side}script{{{ord(character):04X}}}{{{plain}}}{{{latex}}}"
        return latex
    is_control_or_surrogate = unicodedata.category(character) in ("Cc", "Cs")
    if is_control_or_surrogate or character in _NON_CHARACTERS:
        return rf"\testformmissing{{{ord(character):04X}}}"
    return character


def _escape_maths(tex: str) -> str:
    """A formula with its characters beyond ASCII written as in text.

    A checked formula has such characters only where it holds text.
    """
    tex = unicodedata.normalize("NFC", tex)
    return re.sub(r"[^ -~]", lambda match: _write_character(match[0]), tex)


def _write_inline_maths(tex: str) -> str:
    """A formula in running text. A long one may also break after a comma or a space, or shrink."""
    if len(tex) <= _LONG_FORMULA:
        return rf"$\relax {_escape_maths(tex)} $"
    breakable = _MATHS_JOINT.sub(_add_maths_break, tex)
    return rf"\testformlongmath{{{_escape_maths(breakable)} }}"


def _add_maths_break(joint: re.Match[str]) -> str:
    if joint[0] in (",", "\\ "):
        return joint[0] + r"\penalty2000 "
    return joint[0]


def _write_inline(node: nodes.Inline, rules: tuple[str, ...]) -> str:
    """One inline node as LaTeX, with these rules drawn under or through it."""
    match node:
        case nodes.Text(text) if rules:
            return _write_ruled_text(text, rules)
        case nodes.Text(text):
            return escape(text)
        case nodes.Styled(style, children) if style in _STYLES:
            return rf"\{_STYLES[style]}{{{write_inlines(children, rules)}}}"
        case nodes.Styled(style, children):
            return write_inlines(children, (*rules, style))
        case nodes.Code(text):
            return rf"\texttt{{{_write_inline(nodes.Text(text), rules)}}}"
        case nodes.Math(tex):
            return _draw_rules(_write_inline_maths(tex), rules) + _NEXT_LINE
        case nodes.LineBreak():
            return "\\testformnewline" + _NEXT_LINE
        case nodes.Image():
            return _write_image(node) + "{}"
        case nodes.NoteMark(label):
            return rf"\textsuperscript{{{escape(label)}}}"
        case nodes.Blank(_, length, label, unit):
            blank = rf"\testformblank{{{escape(label)}}}{{{min(length, _LONGEST_BLANK)}}}"
            return f"{blank}~{escape(unit)}" if unit else blank
        case nodes.Mark(name):
            return rf"\testformmark{{{_number_mark(name)}}}"
        case nodes.MarkReference(name=name) if node.awaits_number:
            # Only TeX can know which line the mark falls on.
            return _draw_rules(rf"\testformlineof{{{_number_mark(name)}}}", rules)
        case nodes.MarkReference(number=number):
            return _write_inline(nodes.Text(number), rules)
        case nodes.QuestionWords(_, children, number):
            words = write_inlines(children, (*rules, "asked"))
            return rf"\testformquestionwords{{{escape(number)}}}{{{words}}}"


def _write_ruled_text(text: str, rules: tuple[str, ...]) -> str:
    """Underlined or struck text, ruled in runs between which a line may break."""
    words = []
    for word in text.split(" "):
        runs = [_draw_rules(escape(run), rules) for run in split_at_breaks(word)]
        words.append(r"\allowbreak{}".join(runs))
    ruled_space = rf"\testform{rules[0]}space{{}}"
    return ruled_space.join(words)


def _draw_rules(latex: str, rules: tuple[str, ...]) -> str:
    """An unbreakable run of LaTeX, inside the macro of each rule."""
    if not latex:
        return ""
    for rule in rules:
        latex = f"\\testform{rule}{{{latex}}}{_NEXT_LINE}"
    return latex


def _write_image(image: nodes.Image) -> str:
    """An image, with its natural size and the width that it asks for."""
    scale = min(1, _LARGEST_POINTS / max(image.width, image.height))
    width = format_length(image.width * scale)
    height = format_length(image.height * scale)
    asked_width = width if image.column_share is None else rf"{image.column_share:.4f}\linewidth"
    return command("image", name_image(image), width, height, asked_width)


def _write_block(node: nodes.Block) -> str:
    match node:
        case nodes.Paragraph((nodes.Image() as image,)):
            return command("figure", _write_image(image))
        case nodes.Paragraph(children, int(number)):
            return command("counted", number, write_inlines(children))
        case nodes.Paragraph(children):
            return command("paragraph", write_inlines(children))
        case nodes.Heading(children):
            return command("heading", write_inlines(children))
        case nodes.DisplayMath(tex):
            return command("display", _escape_maths(tex) + " ")
        case nodes.CodeBlock(text, blanks):
            listing = nodes.CodeBlock(text.rstrip("\n").expandtabs(_TAB_WIDTH), blanks)
            return command("code", "".join(map(_write_code_line, split_code_lines(listing))))
        case nodes.Quote(children):
            return command("quote", write_blocks(children))
        case nodes.ItemList():
            return _write_list(node)
        case nodes.Table():
            return _write_table(node)
        case nodes.Figure(image, caption):
            latex = command("figure", _write_image(image))
            if caption:
                latex += KEEP + SMALL_GAP + command("caption", write_inlines(caption))
            return latex
        case nodes.Divider():
            return command("divider")
        case nodes.Note(label, children):
            return command("note", escape(label), write_blocks(children))


def _write_code_line(line: nodes.Inlines) -> str:
    """One line of a listing, indented with spaces that TeX will not drop."""
    start = inline_text(line[:1])
    code = start.lstrip(" ")
    indent = escape("\u00a0") * (len(start) - len(code))
    return command("codeline", indent + escape(code) + write_inlines(line[1:]))


def _write_list(node: nodes.ItemList) -> str:
    """A numbered or bulleted list, whose entries are all indented by its longest label."""
    labels = node.labels or ("•",) * len(node.entries)
    longest_label = escape(max(labels, key=len, default=""))
    return SMALL_GAP.join(
        command("entry", longest_label, escape(label), write_blocks(entry))
        for label, entry in zip(labels, node.entries, strict=True)
    )


def _write_table(table: nodes.Table) -> str:
    """A table under its caption. It is never cut after its head, nor before its last row."""
    head_count = len(table.head)
    last_index = head_count + len(table.body) - 1
    rows = []
    for index, row in enumerate(table.head + table.body):
        is_head = index < head_count
        font = "\\bfseries " if is_head else ""
        cells = "".join(
            command("cell", alignment[0], font + write_inlines(cell))
            for alignment, cell in zip(table.alignments, row, strict=True)
        )
        if index == last_index:
            penalty = _AFTER_LAST_ROW
        elif is_head or index == last_index - 1:
            penalty = _FORBID_CUT
        else:
            penalty = _DISCOURAGE_CUT
        rows.append(command("row", penalty, cells))
    head, body = "".join(rows[:head_count]), "".join(rows[head_count:])
    latex = command("table", len(table.alignments), head, body)
    if table.caption:
        return command("caption", write_inlines(table.caption)) + KEEP + SMALL_GAP + latex
    return latex
