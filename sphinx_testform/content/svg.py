"""Refuses an SVG of which a part would be left out when it is drawn."""

import re

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic

_SVG = "http://www.w3.org/2000/svg"
_OWN_PART = re.compile(r"\s*(#|data:image/(png|jpe?g|gif|webp)[;,])", re.IGNORECASE)
# In these a letter stands for another sign, and any other font would show the letter.
_SYMBOL_FONT = re.compile(r"""(?:^|[:,])\s*['"]?(Symbol|W[ie][nb]g?dings)\b""", re.IGNORECASE)
# Typst knows fonts only by name. The last of each list comes with it.
_FAMILIES = {
    "serif": "'Times New Roman', 'Liberation Serif', 'TeX Gyre Termes', 'Libertinus Serif'",
    "monospace": "'Courier New', 'Liberation Mono', 'DejaVu Sans Mono'",
}
_GENERIC_FAMILY = re.compile(r"""(?<![-\w.#'"])(serif|monospace)(?![-\w'"])""")


def checked_svg(content: bytes) -> bytes:
    """With its entities resolved, and fonts named for its generic families."""
    # An embedded photo can pass the parser's limits, which are also its guard against entities.
    is_plain = b"<!ENTITY" not in content and b"\0" not in content
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, huge_tree=is_plain)
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise Diagnostic(f"is damaged at line {error.lineno}; save it again as SVG") from None
    if root.tag not in ("svg", f"{{{_SVG}}}svg"):
        raise Diagnostic("is not a picture in a known format; save it as SVG, PDF, PNG or JPEG")
    for element in root.iter(etree.Element):
        _check(element)
        for name in {"style", "font-family"}.intersection(element.attrib):
            element.set(name, _with_named_fonts(element.get(name)))
        if element.tag.rpartition("}")[2] == "style":
            element.text = _with_named_fonts(element.text or "")
    if root.tag == "svg":
        root.set("xmlns", _SVG)
    return etree.tostring(root, encoding="utf-8")


def _check(element: etree._Element) -> None:
    tag = element.tag.rpartition("}")[2]
    if tag in ("foreignObject", "flowRoot") and "".join(element.itertext()).strip():
        raise Diagnostic(
            f"has text in a <{tag}>, which would not print; save it as PDF, or with plain SVG text"
        )
    if tag in ("image", "use", "feImage"):
        for name, address in element.attrib.items():
            if name.rpartition("}")[2] == "href" and not _OWN_PART.match(address):
                raise Diagnostic(
                    f'takes a part from "{address[:60]}", and may not reach other files; '
                    "embed that part as PNG or JPEG, or as shapes"
                )


def _with_named_fonts(style: str) -> str:
    if found := _SYMBOL_FONT.search(style):
        raise Diagnostic(f"uses the font {found[1]}; save it with its text as paths")
    return _GENERIC_FAMILY.sub(lambda family: _FAMILIES[family[0]], style)
