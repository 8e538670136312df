"""Questions about the text of an HTML element that several parts of the reader ask."""

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, get_tag_name


def collect_text(element: Element) -> str:
    """All the text within an element, at any depth."""
    return "".join(element.itertext())


def count_characters(element: Element) -> int:
    """The number of characters within an element, apart from white space."""
    return sum(map(len, collect_text(element).split()))


def refuse_loose_text(element: Element) -> None:
    """Refuse a list, table or row that has text outside its children, which would be lost."""
    if count_characters(element) != sum(map(count_characters, element)):
        raise Diagnostic(f"it has text in <{get_tag_name(element)}> that is in no entry or cell")
