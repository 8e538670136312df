"""Reads XML from outside: no entities, no DTD, no network."""

import re
from collections.abc import Iterator
from html import escape
from html.entities import html5
from io import BytesIO
from itertools import islice
from typing import Any

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError

# An element of lxml, which has no type annotations.
Element = Any
# The most levels of nesting that XML or HTML may have.
DEEPEST = 100

_CDATA_OR_AMPERSAND = re.compile(
    rb"<!\[CDATA\[(?:.*?\]\]>|.*)"  # A CDATA section, in which & is only text.
    rb"|&(?P<name>[A-Za-z][A-Za-z0-9]{1,31};)"  # A named entity, such as &nbsp;
    rb"|&(?![#\w.:-]+;)",  # An & that starts no entity.
    re.DOTALL,
)
# What Word and PowerPoint leave in pasted text for a new line or page, and XML forbids.
_WORD_BREAKS = bytes.maketrans(b"\v\f", b"\n\n")
# The position with which libxml2 ends its messages.
_PARSER_POSITION = re.compile(r",? line \d+, column \d+$")
_SAFE_OPTIONS = {"resolve_entities": False, "load_dtd": False, "no_network": True}
_HAS_ENTITIES = "XML with entities of its own is not read. Remove its DOCTYPE"


def parse_xml(content: bytes, file: str) -> Element:
    """The root element of a file.

    A file that cannot be read raises a `Diagnostic`, whose location is a `Location` in that file.
    """
    content = content.lstrip()
    is_utf16_or_utf32 = b"\0" in content[:4]
    if not is_utf16_or_utf32:
        content = _CDATA_OR_AMPERSAND.sub(_repair_ampersand, content).translate(_WORD_BREAKS)
    try:
        if _has_entity_declarations(content):
            raise Diagnostic(_HAS_ENTITIES, location=Location(file))
        root = _parse_tree(content)
    except etree.XMLSyntaxError as error:
        cause = _PARSER_POSITION.sub("", error.msg or "it is empty").strip()
        location = Location(file, error.lineno or None)
        raise Diagnostic(f"this is not well-formed XML ({cause})", location=location) from None
    if next(root.iter(etree.Entity), None) is not None:
        raise Diagnostic(_HAS_ENTITIES, location=Location(file))
    if nesting(root) > DEEPEST:
        raise Diagnostic(f"XML may be nested {DEEPEST} levels deep", location=Location(file))
    return root


def parse_required_xml(content: bytes, file: str) -> Element:
    """The root element of the file that the user named. A fault in it stops the whole import."""
    try:
        return parse_xml(content, file)
    except Diagnostic as fault:
        raise InputError(f"{fault}.") from None


def _has_entity_declarations(content: bytes) -> bool:
    """Whether the DOCTYPE declares entities. Parsing stops at the first element."""
    events = etree.iterparse(BytesIO(content), events=("start",), recover=True, **_SAFE_OPTIONS)
    for _, root in islice(events, 1):
        dtd = root.getroottree().docinfo.internalDTD
        if dtd and dtd.entities():
            return True
    return False


def _parse_tree(content: bytes) -> Element:
    """The root element of well-formed XML, or of XML whose only faults are bad namespaces.

    Canvas writes a bad namespace in every quiz's settings, and nothing is lost by it.
    """
    # With no entities it is safe to lift libxml2's size limit, which an embedded image passes.
    options = {"huge_tree": True, "remove_comments": True, "remove_pis": True, **_SAFE_OPTIONS}
    parser = etree.XMLParser(**options)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        if {error.domain_name for error in parser.error_log} != {"NAMESPACE"}:
            raise
    return etree.fromstring(content, etree.XMLParser(recover=True, **options))


def _repair_ampersand(match: re.Match[bytes]) -> bytes:
    """Valid XML for one match of `_CDATA_OR_AMPERSAND`.

    Editors leave a bare &, and HTML's names such as &nbsp;, in XML that does not define them.
    """
    if match[0] == b"&":
        return b"&amp;"
    if not match["name"]:
        return match[0]
    characters = html5.get(match["name"].decode())
    if not characters:
        return match[0]
    return b"".join(b"&#%d;" % ord(character) for character in characters)


def nesting(root: Element) -> int:
    """The number of levels in the tree, counting the root's."""
    depth = 0
    level = [root]
    while level:
        depth += 1
        level = [child for element in level for child in element]
    return depth


def get_tag_name(element: Element) -> str:
    """The element's name without its namespace or prefix."""
    return element.tag.rpartition("}")[2].rpartition(":")[2]


def read_inner_html(element: Element) -> str:
    """The HTML that an element holds as text, or as elements where the writer forgot CDATA."""
    text = element.text or ""
    if len(element) == 0:
        return text
    # Tags in the text itself came from CDATA or entities, and are HTML as much as the rest.
    has_end_tag = re.search(r"</\w+>", text)
    if not has_end_tag:
        text = escape(text, quote=False)
    children = [etree.tostring(child, encoding="unicode", method="html") for child in element]
    return text + "".join(children)


def detach(element: Element) -> None:
    """Take the element out of its tree, and leave the text that follows it."""
    parent = element.getparent()
    previous = element.getprevious()
    following_text = element.tail or ""
    if previous is None:
        parent.text = (parent.text or "") + following_text
    else:
        previous.tail = (previous.tail or "") + following_text
    parent.remove(element)


def find_text(element: Element, path: str) -> str:
    """The trimmed text at a path such as `name/text`, in whatever namespace; empty if none."""
    return next(find_texts(element, path), "")


def find_texts(element: Element, path: str) -> Iterator[str]:
    """The trimmed text of every element at a path such as `tags/tag`, in whatever namespace."""
    any_namespace_path = "/".join(f"{{*}}{step}" for step in path.split("/"))
    for descendant in element.iterfind(any_namespace_path):
        yield "".join(descendant.itertext()).strip()
