"""Parses the HTML and plain text that editors really produce, losing no character of it."""

import html
import re
import textwrap
from urllib.parse import quote

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import DEEPEST, Element, nesting

_ELEMENTS = (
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
_ATTRIBUTE = (
    r"""[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s<>"']++)"""
    "|allowfullscreen|alt|autoplay|controls|hidden|loop|muted|nowrap|reversed|data-[a-z0-9-]++"
)
TAG = rf"</?(?:{_ELEMENTS})(?:\s++(?:(?:{_ATTRIBUTE})\s*+)*+)?/?>"
_TAG_OR_SIGN = re.compile(
    rf"({TAG}|<!DOCTYPE[^<>]*+>)"
    r"|(<!--(?:(?!<!--).)*?-->|<\?xml[^<>]*+>|<!\[[^<>]*+>)"
    r"|<|&(?!#?\w+;)",
    re.IGNORECASE | re.DOTALL,
)
_BLOCK_TAG = re.compile(
    r"</?(?:p|div|br|hr|table|t[rdh]|thead|tbody|tfoot|caption|col|colgroup|[uod]l|li|d[dt]|pre"
    r"|h[1-6]|blockquote|center)\b",
    re.IGNORECASE,
)
_SVG = re.compile(r"<svg\b(?:(?!<svg\b).)*?</svg>", re.DOTALL)
_LAID_OUT = re.compile(
    r"(<pre\b(?:(?!<pre\b).)*?</pre>|<math\b(?:(?!<math\b).)*?</math>|<!--(?:(?!<!--).)*?-->"
    rf"|{_SVG.pattern}|{TAG})",
    re.IGNORECASE | re.DOTALL,
)
# The MathType editor for Moodle stores MathML with other signs, to get it past HTML filters.
_WIRIS = r"«math\b(?:(?!«math\b).)*?«/math»"
_WIRIS_MATHS = re.compile(rf"<img\b[^<>«]*+({_WIRIS})[^<>]*+>|({_WIRIS})", re.DOTALL)
_WIRIS_SIGNS = str.maketrans("«»¨§`", "<>\"&'")
_CONTROL_CODE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def from_html(source: str) -> Element:
    """A < that starts no real tag is text: a browser would swallow the rest of `x<y`."""
    if found := _CONTROL_CODE.search(source):
        raise Diagnostic(f"its text has the control character U+{ord(found[0]):04X}")
    source = _WIRIS_MATHS.sub(lambda maths: (maths[1] or maths[2]).translate(_WIRIS_SIGNS), source)
    source = _SVG.sub(_as_image, source)
    escaped = _TAG_OR_SIGN.sub(lambda m: m[1] or ("" if m[2] else html.escape(m[0])), source)
    escaped = re.sub(r"</?(html|body)\b[^<>]*>|<!DOCTYPE[^<>]*>", "", escaped, flags=re.IGNORECASE)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(f"<html><body><div>{escaped}".encode(), parser)
    if nesting(root) > DEEPEST:
        raise Diagnostic(f"its HTML is nested over {DEEPEST} levels deep")
    return root


def _as_image(svg: re.Match[str]) -> str:
    """An HTML parser would put SVG's names in lower case, which changes the drawing."""
    has_namespace = "xmlns=" in svg[0].partition(">")[0]
    drawing = svg[0] if has_namespace else '<svg xmlns="http://www.w3.org/2000/svg"' + svg[0][4:]
    title = re.search(r"<title>([^<>]*)</title>", drawing)
    alt = html.escape(html.unescape(title[1])) if title else ""
    return f'<img src="data:image/svg+xml,{quote(drawing)}" alt="{alt}">'


def from_plain(source: str) -> Element:
    return from_html(plain_as_html(source))


def plain_as_html(source: str) -> str:
    """A space at either end stays, since other text may stand beside it."""
    before, after = (" " * edge.isspace() for edge in (source[:1], source[-1:]))
    return before + _with_breaks(html.escape(trimmed(source))) + after


def from_loose_html(source: str) -> Element:
    """Typed text that may have some tags. Its line ends count, but not those that lay out HTML."""
    pieces = _LAID_OUT.split(trimmed(source))
    for index in range(0, len(pieces), 2):
        before = pieces[index - 1] if index else ""
        after = pieces[index + 1] if index + 1 < len(pieces) else ""
        text = pieces[index].rstrip() if _BLOCK_TAG.match(after) else pieces[index]
        if _BLOCK_TAG.match(before):
            # After <br> the next line's indent is still an indent.
            text = re.sub(r"\A[ \t]*\n" if before.lower()[:3] == "<br" else r"\A\s+", "", text)
            text = _with_indent(text)
        pieces[index] = _with_breaks(text)
    return from_html("".join(pieces))


def trimmed(source: str) -> str:
    """Without the margin that the file's own layout gave to every line."""
    return textwrap.dedent(source).strip()


def _with_breaks(source: str) -> str:
    first, *others = source.split("\n")
    return "<br>".join([first, *map(_with_indent, others)])


def _with_indent(line: str) -> str:
    return re.sub(r"\A[ \t]+", lambda indent: "\u00a0" * len(indent[0].expandtabs(4)), line)
