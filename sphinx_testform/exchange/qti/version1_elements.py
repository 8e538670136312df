"""The elements of a QTI 1.2 item: its metadata, its responses, and its material as HTML."""

import html
import re
from collections.abc import Iterator
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.drafts import GAP
from sphinx_testform.exchange.safe_xml import Element, find_text, get_tag_name, read_inner_html
from sphinx_testform.exchange.text import html_source

_RESPONSE_TAGS = ("response_lid", "response_str", "response_num", "response_xy", "response_grp")
_TEXT_TAGS = ("mattext", "matemtext", "mat_formattedtext")
_WRAPPER_TAGS = ("material", "mat_extension", "solution", "solutionmaterial")
_UNPRINTABLE_TAGS = ("mataudio", "matvideo", "matapplet", "matref", "material_ref")


def read_metadata(holder: Element) -> dict[str, str]:
    """The metadata fields of an item, a section, a quiz or a bank, by label."""
    fields = {}
    for path in ("{*}itemmetadata/{*}qtimetadata/*", "{*}qtimetadata/*"):
        for field in holder.iterfind(path):
            fields[find_text(field, "fieldlabel")] = find_text(field, "fieldentry")
    return fields


def find_responses(item: Element) -> list[Element]:
    """The elements of the item that a candidate answers, such as <response_lid>."""
    elements = item.iterfind("{*}presentation//*")
    return [element for element in elements if get_tag_name(element) in _RESPONSE_TAGS]


def find_labels(response: Element) -> list[Element]:
    """The <response_label> elements of a response, which are its options."""
    return list(response.iterfind("{*}render_choice//{*}response_label"))


def is_description(item: Element) -> bool:
    """Whether the item is only text, with nothing to answer."""
    question_type = read_metadata(item).get("question_type", "text_only_question")
    return question_type == "text_only_question" and not find_responses(item)


def convert_to_html(holder: Element) -> str:
    """All that an element shows, as HTML, with a `GAP` for each response in it."""
    source = ""
    for piece in _convert_children(holder):
        would_join_words = re.search(r"\w\Z", source) and re.match(r"\w", piece)
        if would_join_words:
            source += " "
        source += piece
    return source


def _convert_children(holder: Element) -> Iterator[str]:
    """The HTML of each child that shows something. Options are not among those."""
    for child in holder:
        name = get_tag_name(child)
        if name in _TEXT_TAGS:
            yield _convert_text(child)
        elif name == "matimage":
            yield _convert_image(child)
        elif name == "matbreak":
            yield "<br>"
        elif name in _RESPONSE_TAGS:
            yield convert_to_html(child) + GAP
        elif name in ("flow", "flow_mat"):
            yield f"<div>{convert_to_html(child)}</div>"
        elif name in _UNPRINTABLE_TAGS:
            raise Diagnostic(f"it has <{name}>, which a form cannot show")
        elif name in _WRAPPER_TAGS:
            yield from _convert_children(child)


def _convert_text(element: Element) -> str:
    """The HTML of one of `_TEXT_TAGS`, which may hold plain text or HTML."""
    default_type = "html" if get_tag_name(element) == "mat_formattedtext" else "plain"
    is_declared_html = "html" in element.get("texttype", default_type).lower()
    if is_declared_html or len(element) > 0:
        text = read_inner_html(element)
    else:
        text = html_source.plain_as_html(element.text or "")
    if get_tag_name(element) == "matemtext":
        return f"<em>{text}</em>"
    return text


def _convert_image(element: Element) -> str:
    """The <img> for a <matimage>, which names a file or holds the image in base64."""
    source = element.get("uri")
    if not source:
        media_type = element.get("imagtype", "image/jpeg")
        source = f"data:{media_type};base64,{quote(element.text or '')}"
    return f'<img src="{html.escape(source)}">'
