"""The labels of an HTML list, and the blocks that show a list in our Markdown."""

import re
from collections.abc import Iterator
from string import ascii_lowercase

from sphinx_testform.content import nodes
from sphinx_testform.exchange.drafts import make_plain_blocks
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.exchange.text.html_styles import parse_css

# The value of <ol type="…"> that each of CSS's list styles stands for.
_LIST_TYPES = {"lower-alpha": "a", "upper-alpha": "A", "lower-roman": "i", "upper-roman": "I"}
_ROMAN_NUMERALS = {
    100: "c",
    90: "xc",
    50: "l",
    40: "xl",
    10: "x",
    9: "ix",
    5: "v",
    4: "iv",
    1: "i",
}
_ENTRY_NUMBER = re.compile(r"[0-9]{1,4}")


def make_list_labels(element: Element, entries: list[Element]) -> tuple[str, ...] | None:
    """The labels that a browser gives a list's entries, such as "iii.", or None for bullets.

    Options such as "I and III only" depend on these.
    """
    css = parse_css(element)
    list_style = css.get("list-style-type", css.get("list-style", "")).replace("latin", "alpha")
    if get_tag_name(element) == "ul" and list_style not in _LIST_TYPES:
        return None
    list_type = _LIST_TYPES.get(list_style, element.get("type", "1"))
    is_reversed = element.get("reversed") is not None
    number = _parse_number(element.get("start"), default=len(entries) if is_reversed else 1)
    labels = []
    for entry in entries:
        number = _parse_number(entry.get("value"), default=number)
        labels.append(_format_numeral(number, list_type) + ".")
        number += -1 if is_reversed else 1
    return tuple(labels)


def _parse_number(text: str | None, default: int) -> int:
    if text and _ENTRY_NUMBER.fullmatch(text):
        return int(text)
    return default


def _format_numeral(number: int, list_type: str) -> str:
    """The number as a letter or a Roman numeral, if the list asks for one and there is one."""
    if list_type in ("a", "A") and 1 <= number <= len(ascii_lowercase):
        numeral = ascii_lowercase[number - 1]
    elif list_type in ("i", "I") and number >= 1:
        numeral = _format_roman(number)
    else:
        return str(number)
    return numeral.upper() if list_type.isupper() else numeral


def _format_roman(number: int) -> str:
    numeral = ""
    for value, letters in _ROMAN_NUMERALS.items():
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral


def make_list_blocks(
    entries: tuple[nodes.Blocks, ...], labels: tuple[str, ...] | None
) -> Iterator[nodes.Block]:
    """The blocks that show a list.

    Markdown's lists have bullets or numbers, and two entries or more. Any other list becomes
    paragraphs, with its labels as text.
    """
    has_markdown_labels = labels is None or all(label[0].isdigit() for label in labels)
    if len(entries) > 1 and has_markdown_labels:
        yield nodes.ItemList(entries, labels)
        return
    if labels is None:
        labels = ("•",) * len(entries)
    for label, entry in zip(labels, entries, strict=True):
        match entry:
            case (nodes.Paragraph(first_line), *later_blocks):
                yield nodes.Paragraph((nodes.Text(f"{label} "), *first_line))
                yield from later_blocks
            case _:
                yield from make_plain_blocks(label)
                yield from entry
