"""Parses the HTML and plain text that editors really produce, losing no character of it."""

import html
import re

from lxml import etree

from sphinx_testform.exchange.drafts import Unfit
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
    "apply ci cn maction merror mglyph mlabeledtr mlongdiv mstack [a-z]+:[a-z]+"
).replace(" ", "|")
_ATTRIBUTE = (
    r"""[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s<>"']++)"""
    "|allowfullscreen|alt|autoplay|controls|hidden|loop|muted|nowrap|reversed"
)
_TAG_OR_SIGN = re.compile(
    rf"(</?(?:{_ELEMENTS})(?:\s++(?:(?:{_ATTRIBUTE})\s*+)*+)?/?>|<!DOCTYPE[^<>]*+>)"
    r"|(<!--(?:(?!<!--).)*?-->|<\?xml[^<>]*+>|<!\[[^<>]*+>)"
    r"|<|&(?!#?\w+;)",
    re.IGNORECASE | re.DOTALL,
)
_BLOCK_TAG = re.compile(r"</?(p|div|br|table|ul|ol|pre|h[1-6]|blockquote|math)\b[^<>]*>", re.I)
# The MathType editor for Moodle stores MathML with other signs, to get it past HTML filters.
_WIRIS = r"«math\b(?:(?!«math\b).)*?«/math»"
_WIRIS_MATHS = re.compile(rf"<img\b[^<>«]*+({_WIRIS})[^<>]*+>|({_WIRIS})", re.DOTALL)
_WIRIS_SIGNS = str.maketrans("«»¨§`", "<>\"&'")
_CONTROL_CODE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def from_html(source: str) -> Element:
    """A < that starts no real tag is text: a browser would swallow the rest of `x<y`."""
    if found := _CONTROL_CODE.search(source):
        raise Unfit(f"its text has the control character U+{ord(found[0]):04X}")
    source = _WIRIS_MATHS.sub(lambda maths: (maths[1] or maths[2]).translate(_WIRIS_SIGNS), source)
    escaped = _TAG_OR_SIGN.sub(lambda m: m[1] or ("" if m[2] else html.escape(m[0])), source)
    escaped = re.sub(r"</?(html|body)\b[^<>]*>|<!DOCTYPE[^<>]*>", "", escaped, flags=re.IGNORECASE)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(f"<html><body><div>{escaped}".encode(), parser)
    if nesting(root) > DEEPEST:
        raise Unfit(f"its HTML is nested over {DEEPEST} levels deep")
    return root


def from_plain(source: str) -> Element:
    return from_html(_with_breaks(html.escape(source)))


def from_loose_html(source: str) -> Element:
    """Typed text that may have some tags: its line ends count, unless it is laid out in HTML."""
    return from_html(source if _BLOCK_TAG.search(source) else _with_breaks(source))


def _with_breaks(source: str) -> str:
    return "<br>".join(line.strip() for line in source.strip().split("\n"))
