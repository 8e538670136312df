"""Reads XML from outside: no entities, no DTD, no network."""

import re
from collections.abc import Iterator
from html.entities import html5
from io import BytesIO
from typing import Any

from lxml import etree

from sphinx_testform.errors import InputError, Location

Element = Any
DEEPEST = 100

_CDATA_OR_ENTITY = re.compile(
    rb"<!\[CDATA\[(?:.*?\]\]>|.*)|&([A-Za-z][A-Za-z0-9]{1,31};)", re.DOTALL
)
_GUARDS = {"resolve_entities": False, "load_dtd": False, "no_network": True}


def parse_xml(content: bytes, file: str) -> Element:
    refusal = InputError(f"{file}: XML with entities of its own is not read. Remove its DOCTYPE.")
    content = _CDATA_OR_ENTITY.sub(_spelt_out, content.lstrip())
    try:
        _, first = next(etree.iterparse(BytesIO(content), events=("start",), **_GUARDS))
        if (dtd := first.getroottree().docinfo.internalDTD) and dtd.entities():
            raise refusal
        # With no entities it is safe to lift libxml2's size limit, which an embedded image passes.
        parser = etree.XMLParser(huge_tree=True, remove_comments=True, remove_pis=True, **_GUARDS)
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "it is empty").strip()
        place = Location(file, error.lineno or None)
        raise InputError(f"{place}: this is not well-formed XML ({cause}).") from None
    if next(root.iter(etree.Entity), None) is not None:
        raise refusal
    if nesting(root) > DEEPEST:
        raise InputError(f"{file}: XML may be nested {DEEPEST} levels deep.")
    return root


def _spelt_out(found: re.Match[bytes]) -> bytes:
    """Editors leave HTML's names, such as &nbsp;, in XML that does not define them."""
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


def text_at(element: Element, path: str) -> str:
    """The trimmed text at a path such as `name/text`, in whatever namespace."""
    return next(texts_at(element, path), "")


def texts_at(element: Element, path: str) -> Iterator[str]:
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return ("".join(found.itertext()).strip() for found in element.iterfind(steps))
