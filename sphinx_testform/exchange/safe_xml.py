"""Reads XML from outside: no entities, no DTD, no network."""

import re
from collections.abc import Iterator
from html import escape
from html.entities import html5
from io import BytesIO
from itertools import islice
from typing import Any

from lxml import etree

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError

Element = Any
DEEPEST = 100

_CDATA_OR_ENTITY = re.compile(
    rb"<!\[CDATA\[(?:.*?\]\]>|.*)|&([A-Za-z][A-Za-z0-9]{1,31};)|&(?![#\w.:-]+;)", re.DOTALL
)
# What Word and PowerPoint leave in pasted text for a new line or page, and XML forbids.
_WORD_BREAKS = bytes.maketrans(b"\v\f", b"\n\n")
_GUARDS = {"resolve_entities": False, "load_dtd": False, "no_network": True}


def parse_xml(content: bytes, file: str) -> Element:
    refusal = InputError(f"{file}: XML with entities of its own is not read. Remove its DOCTYPE.")
    content = content.lstrip()
    if b"\0" not in content[:4]:  # Not UTF-16 or UTF-32.
        content = _CDATA_OR_ENTITY.sub(_spelt_out, content).translate(_WORD_BREAKS)
    try:
        events = etree.iterparse(BytesIO(content), events=("start",), recover=True, **_GUARDS)
        for _, first in islice(events, 1):
            if (dtd := first.getroottree().docinfo.internalDTD) and dtd.entities():
                raise refusal
        root = _tree(content)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "it is empty").strip()
        place = Location(file, error.lineno or None)
        raise InputError(f"{place}: this is not well-formed XML ({cause}).") from None
    if next(root.iter(etree.Entity), None) is not None:
        raise refusal
    if nesting(root) > DEEPEST:
        raise InputError(f"{file}: XML may be nested {DEEPEST} levels deep.")
    return root


def _tree(content: bytes) -> Element:
    """A bad namespace, as Canvas writes in every quiz's settings, loses nothing."""
    # With no entities it is safe to lift libxml2's size limit, which an embedded image passes.
    options = {"huge_tree": True, "remove_comments": True, "remove_pis": True, **_GUARDS}
    parser = etree.XMLParser(**options)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        if {error.domain_name for error in parser.error_log} != {"NAMESPACE"}:
            raise
    return etree.fromstring(content, etree.XMLParser(recover=True, **options))


def _spelt_out(found: re.Match[bytes]) -> bytes:
    """Editors leave a bare &, and HTML's names such as &nbsp;, in XML that does not define them."""
    if found[0] == b"&":
        return b"&amp;"
    characters = html5.get(found[1].decode()) if found[1] else None
    return b"".join(b"&#%d;" % ord(char) for char in characters) if characters else found[0]


def nesting(root: Element) -> int:
    levels, level = 0, [root]
    while level:
        levels, level = levels + 1, [child for element in level for child in element]
    return levels


def tag(element: Element) -> str:
    """The element's name without its namespace or prefix."""
    return element.tag.rpartition("}")[2].rpartition(":")[2]


def html_within(element: Element) -> str:
    """HTML that an element holds as text, or as elements where the writer forgot CDATA."""
    if not len(element):
        return element.text or ""
    inner = (etree.tostring(child, encoding="unicode", method="html") for child in element)
    # Tags in the text itself came from CDATA or entities, and are HTML as much as the rest.
    is_html = re.search(r"</\w+>", element.text or "")
    return (element.text if is_html else escape(element.text or "", quote=False)) + "".join(inner)


def detach(element: Element) -> None:
    """Takes the element out, and leaves the text that follows it."""
    parent, before = element.getparent(), element.getprevious()
    if before is None:
        parent.text = (parent.text or "") + (element.tail or "")
    else:
        before.tail = (before.tail or "") + (element.tail or "")
    parent.remove(element)


def text_at(element: Element, path: str) -> str:
    """The trimmed text at a path such as `name/text`, in whatever namespace."""
    return next(texts_at(element, path), "")


def texts_at(element: Element, path: str) -> Iterator[str]:
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return ("".join(found.itertext()).strip() for found in element.iterfind(steps))
