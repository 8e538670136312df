"""Turns QTI 3 into QTI 2.2, which differs in spelling: `qti-simple-choice` for `simpleChoice`."""

import re

from sphinx_testform.exchange.safe_xml import Element, get_tag_name

_HYPHENATED_NAME = re.compile(r"[a-z]+-[a-z-]+")


def respell(root: Element) -> None:
    """Give every QTI 3 element, and its attributes, the names that QTI 2 has."""
    for element in root.iter():
        name = get_tag_name(element)
        if not name.startswith("qti-"):
            continue
        element.tag = _convert_to_camel_case(name.removeprefix("qti-"))
        for attribute in list(element.attrib):
            if _HYPHENATED_NAME.fullmatch(attribute):
                element.set(_convert_to_camel_case(attribute), element.attrib.pop(attribute))


def _convert_to_camel_case(name: str) -> str:
    """`simpleChoice` for `simple-choice`; `_` if the result might not be a name that XML allows."""
    if not name[:1].isalpha():
        return "_"
    return re.sub(r"-([a-z])", lambda match: match[1].upper(), name)
