"""Prepares an SVG for Typst, and refuses one of which a part would be left out when drawn."""

import re

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic

_SVG_NAMESPACE = "http://www.w3.org/2000/svg"
# An address within the file: an element's id, as in "#arrow", or an embedded raster image.
_INTERNAL_ADDRESS = re.compile(r"\s*(#|data:image/(png|jpe?g|gif|webp)[;,])", re.IGNORECASE)
_QUOTED_ADDRESS_LENGTH = 60
# Symbol, Wingdings or Webdings. In these a letter stands for another sign, and any other font
# would show the letter.
_SYMBOL_FONT = re.compile(r"""(?:^|[:,])\s*['"]?(Symbol|W[ie][nb]g?dings)\b""", re.IGNORECASE)
# Typst knows fonts only by name. The last of each list comes with it.
_FONTS_BY_FAMILY = {
    "serif": "'Times New Roman', 'Liberation Serif', 'TeX Gyre Termes', 'Libertinus Serif'",
    "monospace": "'Courier New', 'Liberation Mono', 'DejaVu Sans Mono'",
}
# One of those families as a word by itself, and not in "sans-serif" or a selector such as ".serif".
_GENERIC_FAMILY = re.compile(r"""(?<![-\w.#'"])(serif|monospace)(?![-\w'"])""")


def prepare_svg(content: bytes) -> bytes:
    """Return a checked SVG, with its entities resolved and fonts named for its generic families."""
    root = _parse_xml(content)
    if root.tag not in ("svg", f"{{{_SVG_NAMESPACE}}}svg"):
        raise Diagnostic("is not a picture in a known format; save it as SVG, PDF, PNG or JPEG")
    for element in root.iter(etree.Element):
        _check_element(element)
        for attribute in {"style", "font-family"}.intersection(element.attrib):
            element.set(attribute, _name_fonts(element.get(attribute)))
        if _strip_namespace(element.tag) == "style":
            element.text = _name_fonts(element.text or "")
    if root.tag == "svg":
        root.set("xmlns", _SVG_NAMESPACE)
    return etree.tostring(root, encoding="utf-8")


def _parse_xml(content: bytes) -> etree._Element:
    # An embedded photo can pass the parser's limits, which are also its guard against entities.
    # So they are lifted only where there is no entity, which null bytes (UTF-16) could hide.
    has_no_entities = b"<!ENTITY" not in content and b"\0" not in content
    parser = etree.XMLParser(
        resolve_entities="internal", no_network=True, huge_tree=has_no_entities
    )
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise Diagnostic(f"is damaged at line {error.lineno}; save it again as SVG") from None


def _check_element(element: etree._Element) -> None:
    """Refuse text that Typst would not draw, and any part that comes from another file."""
    tag = _strip_namespace(element.tag)
    if tag in ("foreignObject", "flowRoot") and "".join(element.itertext()).strip():
        raise Diagnostic(
            f"has text in a <{tag}>, which would not print; save it as PDF, or with plain SVG text"
        )
    if tag in ("image", "use", "feImage"):
        for attribute, address in element.attrib.items():
            if _strip_namespace(attribute) == "href" and not _INTERNAL_ADDRESS.match(address):
                raise Diagnostic(
                    f'takes a part from "{address[:_QUOTED_ADDRESS_LENGTH]}", and may not reach '
                    "other files; embed that part as PNG or JPEG, or as shapes"
                )


def _strip_namespace(name: str) -> str:
    """Return a name without the "{namespace}" that lxml puts before it."""
    return name.rpartition("}")[2]


def _name_fonts(style: str) -> str:
    """Return CSS with the names of fonts in place of generic families. Refuse a symbol font."""
    if symbol_font := _SYMBOL_FONT.search(style):
        raise Diagnostic(f"uses the font {symbol_font[1]}; save it with its text as paths")
    return _GENERIC_FAMILY.sub(lambda family: _FONTS_BY_FAMILY[family[0]], style)
