"""Parses the HTML and plain text that editors really produce, losing no character of it."""

import html
import re
import textwrap
from urllib.parse import quote

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import DEEPEST, Element, nesting
from sphinx_testform.exchange.text.runs import INDENT_WIDTH, NO_BREAK_SPACE

# The names that count as tags. The last is for those with a prefix, such as o:p and m:math.
_ELEMENT_NAME = (
    "a abbr acronym address annotation annotation-xml applet article aside audio b bdi bdo big "
    "blockquote body br button canvas caption center cite code col colgroup dd del details dfn "
    "div dl dt em embed figcaption figure font footer form h1 h2 h3 h4 h5 h6 head header hr html "
    "i iframe img input ins kbd label li link main mark math menclose meta mfenced mfrac mi "
    "mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow ms mspace msqrt mstyle "
    "msub msubsup msup mtable mtd mtext mtr munder munderover nobr none object ol p param pre q "
    "rb rp rt ruby s samp script section select semantics small source span strike strong style "
    "sub summary sup svg table tbody td textarea tfoot th thead title tr tt u ul var video wbr "
    "apply ci cn maction merror mglyph mlabeledtr mlongdiv mstack nolink lang [a-z]+[0-9]?:[a-z]+"
).replace(" ", "|")
# An attribute with a value, or one of those that may stand without.
_ATTRIBUTE = (
    r"""[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s<>"']++)"""
    "|allowfullscreen|alt|autoplay|controls|hidden|loop|muted|nowrap|reversed|data-[a-z0-9-]++"
)
# A real tag, such as <td nowrap class="a"> or </p>. The "<b and c>" of "a<b and c>d" is none.
TAG = rf"</?(?:{_ELEMENT_NAME})(?:\s++(?:(?:{_ATTRIBUTE})\s*+)*+)?/?>"
_COMMENT = r"<!--(?:(?!<!--).)*?-->"
_MARKUP_OR_SIGN = re.compile(
    rf"(?P<tag>{TAG}|<!DOCTYPE[^<>]*+>)"
    rf"|(?P<unseen>{_COMMENT}|<\?xml[^<>]*+>|<!\[[^<>]*+>)"  # The last is Word's <![endif]>.
    r"|<|&(?!#?\w+;)",  # A sign that starts no tag and no entity.
    re.IGNORECASE | re.DOTALL,
)
_DOCUMENT_TAG = re.compile(r"</?(html|body)\b[^<>]*>|<!DOCTYPE[^<>]*>", re.IGNORECASE)
# The start of a tag that starts or ends a line.
_BLOCK_TAG = re.compile(
    r"</?(?:p|div|br|hr|table|t[rdh]|thead|tbody|tfoot|caption|col|colgroup|[uod]l|li|d[dt]|pre"
    r"|h[1-6]|blockquote|center)\b",
    re.IGNORECASE,
)
# Each of these three matches a whole element.
_PRE = r"<pre\b(?:(?!<pre\b).)*?</pre>"
_MATH = r"<math\b(?:(?!<math\b).)*?</math>"
_SVG = re.compile(r"<svg\b(?:(?!<svg\b).)*?</svg>", re.DOTALL)
# Markup within which a line end is no line break. Its one group makes `split` keep it.
_MARKUP = re.compile(f"({_PRE}|{_MATH}|{_COMMENT}|{_SVG.pattern}|{TAG})", re.IGNORECASE | re.DOTALL)
# The MathType editor for Moodle stores MathML with other signs, to get it past HTML filters.
# It stands by itself, or in an attribute of the image that shows it.
_WIRIS = r"«math\b(?:(?!«math\b).)*?«/math»"
_WIRIS_MATHS = re.compile(
    rf"<img\b[^<>«]*+(?P<in_image>{_WIRIS})[^<>]*+>|(?P<alone>{_WIRIS})", re.DOTALL
)
_WIRIS_SIGNS = str.maketrans("«»¨§`", "<>\"&'")
# The characters that XML cannot hold.
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def from_html(source: str) -> Element:
    """The tree of an HTML text.

    A < that starts no real tag is text, where a browser would swallow the rest of `x<y`.
    """
    if control := _CONTROL_CHARACTER.search(source):
        raise Diagnostic(f"its text has the control character U+{ord(control[0]):04X}")
    source = _WIRIS_MATHS.sub(_restore_mathml, source)
    source = _SVG.sub(_convert_svg_to_image, source)
    source = _MARKUP_OR_SIGN.sub(_escape_unless_markup, source)
    source = _DOCUMENT_TAG.sub("", source)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(f"<html><body><div>{source}".encode(), parser)
    if nesting(root) > DEEPEST:
        raise Diagnostic(f"its HTML is nested over {DEEPEST} levels deep")
    return root


def _restore_mathml(wiris: re.Match[str]) -> str:
    """Plain MathML for a formula as the MathType editor stores it."""
    stored = wiris["in_image"] or wiris["alone"]
    return stored.translate(_WIRIS_SIGNS)


def _convert_svg_to_image(svg: re.Match[str]) -> str:
    """An <img> that holds the drawing in its address, out of the HTML parser's reach.

    That parser would put SVG's names in lower case, which changes the drawing.
    """
    drawing = svg[0]
    start_tag = drawing.partition(">")[0]
    if "xmlns=" not in start_tag:
        drawing = '<svg xmlns="http://www.w3.org/2000/svg"' + drawing.removeprefix("<svg")
    title = re.search(r"<title>([^<>]*)</title>", drawing)
    alt = html.escape(html.unescape(title[1])) if title else ""
    return f'<img src="data:image/svg+xml,{quote(drawing)}" alt="{alt}">'


def _escape_unless_markup(match: re.Match[str]) -> str:
    """A tag as it is, nothing for a comment or the like, and an entity for a stray < or &."""
    if match["tag"]:
        return match["tag"]
    if match["unseen"]:
        return ""
    return html.escape(match[0])


def from_plain(source: str) -> Element:
    """The tree of a plain text, in which nothing is markup."""
    return from_html(plain_as_html(source))


def plain_as_html(source: str) -> str:
    """The HTML for a plain text, with its line breaks and indents.

    A space at either end stays, since other text may stand beside it.
    """
    space_before = " " if source[:1].isspace() else ""
    space_after = " " if source[-1:].isspace() else ""
    return space_before + _mark_line_breaks(html.escape(remove_margin(source))) + space_after


def from_loose_html(source: str) -> Element:
    """The tree of a typed text that may have some tags.

    Its line ends are line breaks, except for those that only lay out the HTML.
    """
    # Text and markup take turns in this list, with text first and last.
    pieces = _MARKUP.split(remove_margin(source))
    for index in range(0, len(pieces), 2):
        markup_before = pieces[index - 1] if index > 0 else ""
        markup_after = pieces[index + 1] if index + 1 < len(pieces) else ""
        pieces[index] = _convert_loose_text(pieces[index], markup_before, markup_after)
    return from_html("".join(pieces))


def _convert_loose_text(text: str, markup_before: str, markup_after: str) -> str:
    """The HTML for typed text between two tags. White space beside a block's tag is layout."""
    if _BLOCK_TAG.match(markup_after):
        text = text.rstrip()
    if _BLOCK_TAG.match(markup_before):
        if markup_before.lower().startswith("<br"):
            # After <br> the next line's indent is still an indent.
            text = _protect_indent(re.sub(r"\A[ \t]*\n", "", text))
        else:
            text = text.lstrip()
    return _mark_line_breaks(text)


def remove_margin(source: str) -> str:
    """The text without outer space, or the margin that its file's layout gave to every line."""
    return textwrap.dedent(source).strip()


def _mark_line_breaks(text: str) -> str:
    """The text with a <br> for each line end, and with the indent after it protected."""
    first_line, *later_lines = text.split("\n")
    return "<br>".join([first_line, *map(_protect_indent, later_lines)])


def _protect_indent(line: str) -> str:
    """The line with its indent in no-break spaces, which HTML does not collapse."""
    text = line.lstrip(" \t")
    indent = line[: len(line) - len(text)]
    return NO_BREAK_SPACE * len(indent.expandtabs(INDENT_WIDTH)) + text
