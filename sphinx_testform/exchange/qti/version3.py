"""QTI 3 is QTI 2.2 in other spelling: `qti-simple-choice` for `simpleChoice`."""

import re

from sphinx_testform.exchange.safe_xml import Element, tag


def respell(root: Element) -> None:
    """Gives every QTI 3 element, and its attributes, the names that QTI 2 has."""
    for element in root.iter():
        if tag(element).startswith("qti-"):
            element.tag = _camel_case(tag(element).removeprefix("qti-"))
            for name in [name for name in element.attrib if re.fullmatch(r"[a-z]+-[a-z-]+", name)]:
                element.set(_camel_case(name), element.attrib.pop(name))


def _camel_case(name: str) -> str:
    return re.sub(r"-([a-z])", lambda found: found[1].upper(), name) if name[:1].isalpha() else "_"
