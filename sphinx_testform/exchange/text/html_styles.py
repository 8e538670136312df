"""What an HTML element's tag, class and style say about how it looks."""

import re
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.exchange.text.runs import CODE, SCRIPTS, Styles

POINTS_PER_PIXEL = 0.75
# These two are passed down like styles, but show in white space alone.
KEEP_SPACES = "keep spaces"
INDENT = "indent"  # Once for each step.
STYLES_BY_TAG = {
    **dict.fromkeys(["b", "strong"], "strong"),
    **dict.fromkeys(["i", "em", "cite", "dfn", "var"], "emphasis"),
    **dict.fromkeys(["u", "ins"], "underline"),
    **dict.fromkeys(["s", "strike", "del"], "strike"),
    **dict.fromkeys(["code", "tt", "kbd", "samp"], CODE),
    "sub": "subscript",
    "sup": "superscript",
}
# A CSS property, a pattern for its value, and the style that these give.
_CSS_RULES = [
    ("font-weight", "bold|[6-9]00", "strong"),
    ("font-style", "italic|oblique", "emphasis"),
    ("text-decoration", "underline", "underline"),
    ("border-bottom", "solid|dotted|dashed", "underline"),
    ("text-decoration", "line-through", "strike"),
    ("vertical-align", "sub", "subscript"),
    ("vertical-align", "super", "superscript"),
    ("white-space", "pre(?!-line)|break-spaces", KEEP_SPACES),
]
_FIXED_WIDTH_FONT = re.compile(r"mono(?!type)|courier|consolas|menlo|monaco|lucida console", re.I)
# Symbol, Wingdings or Webdings at the start of a list of fonts.
_SYMBOL_FONT = re.compile(r"\W*(symbol|w\w+dings)", re.IGNORECASE)
# Some write whole questions in Courier. Maths, or a line too long for code, gives them away.
_SIGN_OF_PROSE = re.compile(r"\\[(\[]|\$\$|^.{120}", re.MULTILINE)
# For screen readers alone, or the second copy of a formula that was pasted as it was shown.
_HIDDEN_CLASSES = frozenset(
    {"accesshide", "sr-only", "visually-hidden", "screenreader-only", "hidden-readable"}
    | {"katex-html", "MathJax_Preview", "d-none"}
)
_CLASS_PREFIX = re.compile("^(qti|txt|text|tf)-")
# One press of an editor's indent button gives either of these.
_WIDE_INDENT_PIXELS = 40
_NARROW_INDENT_PIXELS = 30
_INDENT_LENGTH = re.compile(r"(?P<pixels>\d{1,3})px")
# Such as 120, 120.5px or 50%.
_IMAGE_LENGTH = re.compile(r"(?P<number>[0-9]{1,5}(?:\.[0-9]+)?)(?P<unit>px|%)?")


class ImageSize(NamedTuple):
    """Width and height in points, 0 where not given, and the width as a share of the column."""

    width: float
    height: float
    column_share: float | None


def parse_css(element: Element) -> dict[str, str]:
    """The properties in an element's `style`, in lower case.

    `text-decoration-line` counts as `text-decoration`.
    """
    properties = {}
    for declaration in element.get("style", "").lower().split(";"):
        name, _, value = declaration.partition(":")
        properties[name.strip().removesuffix("-line")] = value.strip()
    return properties


def parse_classes(element: Element) -> set[str]:
    """An element's classes, without the prefixes that platforms add, as in `qti-underline`."""
    return {_CLASS_PREFIX.sub("", name) for name in element.get("class", "").split()}


def is_hidden(element: Element) -> bool:
    """Whether an element's style, attribute or class keeps it from being seen."""
    css = parse_css(element)
    return (
        css.get("display") == "none"
        or css.get("visibility") == "hidden"
        or element.get("hidden") is not None
        or not _HIDDEN_CLASSES.isdisjoint(parse_classes(element))
    )


def count_indent_steps(element: Element) -> int:
    """How often an editor's indent button was pressed for an element. A hanging indent is none."""
    css = parse_css(element)
    if css.get("text-indent", "").startswith("-"):
        return 0
    pixels = 0
    for name in ("margin-left", "padding-left"):
        if length := _INDENT_LENGTH.fullmatch(css.get(name, "")):
            pixels += int(length["pixels"])
    if pixels % _WIDE_INDENT_PIXELS == 0:
        return pixels // _WIDE_INDENT_PIXELS
    return pixels // _NARROW_INDENT_PIXELS


def remove_indent(styles: Styles) -> Styles:
    """The styles without any step of indent."""
    return tuple(style for style in styles if style != INDENT)


def add_element_styles(element: Element, outer_styles: Styles, notes: list[str]) -> Styles:
    """The styles of the text inside an element, given those around it.

    Formatting whose loss would change the meaning is refused. Colour is dropped, with a note.
    """
    name = get_tag_name(element)
    if not element.attrib and name not in STYLES_BY_TAG and name != "mark":  # A fast path.
        return outer_styles
    css = parse_css(element)
    font = css.get("font-family", element.get("face", ""))
    if _SYMBOL_FONT.match(font):
        raise Diagnostic("it uses a symbol font, whose letters would print as other signs")
    if "overline" in css.get("text-decoration", ""):
        raise Diagnostic("it has overlined text; write that as maths")
    if name == "mark" or element.get("color") or "color" in css or "background-color" in css:
        notes.append("colour and highlighting are not kept")
    styles = list(outer_styles)
    for style in _find_declared_styles(element, css, font):
        # Only a script is changed by being applied twice.
        if style not in outer_styles or style in SCRIPTS:
            styles.append(style)
    # Code goes last, which is innermost, because it can hold no other style.
    return tuple(sorted(styles, key=lambda style: style == CODE))


def _find_declared_styles(element: Element, css: dict[str, str], font: str) -> list[str]:
    """The distinct styles that an element sets itself, by its tag, CSS, classes and font."""
    name = get_tag_name(element)
    styles = []
    if name in STYLES_BY_TAG:
        styles.append(STYLES_BY_TAG[name])
    for css_property, pattern, style in _CSS_RULES:
        if css_property == "border-bottom" and name != "span":
            continue  # Under a block or a cell it is a rule, not an underline.
        if re.search(pattern, css.get(css_property, "")):
            styles.append(style)
    styles += sorted(parse_classes(element) & {"underline", "strike"})
    if _FIXED_WIDTH_FONT.search(font) and not any(map(_SIGN_OF_PROSE.search, element.itertext())):
        styles.append(CODE)
    return list(dict.fromkeys(styles))


def read_image_size(image: Element) -> ImageSize:
    """The size that an image's style, or else its attributes, ask for."""
    css = parse_css(image)
    width = _IMAGE_LENGTH.fullmatch(css.get("width", image.get("width", "")))
    height = _IMAGE_LENGTH.fullmatch(css.get("height", image.get("height", "")))
    if width and width["unit"] == "%":
        share = min(float(width["number"]) / 100, 1)
        return ImageSize(0, 0, share or None)
    return ImageSize(_convert_to_points(width), _convert_to_points(height), None)


def _convert_to_points(length: re.Match[str] | None) -> float:
    """A length in pixels as points. One that is missing, or is a percentage, gives 0."""
    if length is None or length["unit"] == "%":
        return 0
    return float(length["number"]) * POINTS_PER_PIXEL
