"""What an element's tag, class and style say about how it looks."""

import re
from typing import Any, Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, tag
from sphinx_testform.exchange.text.runs import CODE

POINTS_PER_PIXEL = 0.75
# What is passed down like a style, but shows in white space alone.
SPACED, INDENT = "spaced", "indent"
STYLE_TAGS = {
    **dict.fromkeys(["b", "strong"], "strong"),
    **dict.fromkeys(["i", "em", "cite", "dfn", "var"], "emphasis"),
    **dict.fromkeys(["u", "ins"], "underline"),
    **dict.fromkeys(["s", "strike", "del"], "strike"),
    **dict.fromkeys(["code", "tt", "kbd", "samp"], CODE),
    "sub": "subscript",
    "sup": "superscript",
}
_STYLE_RULES = [
    ("font-weight", "bold|[6-9]00", "strong"),
    ("font-style", "italic|oblique", "emphasis"),
    ("text-decoration", "underline", "underline"),
    ("border-bottom", "solid|dotted|dashed", "underline"),
    ("text-decoration", "line-through", "strike"),
    ("vertical-align", "sub", "subscript"),
    ("vertical-align", "super", "superscript"),
    ("white-space", "pre(?!-line)|break-spaces", SPACED),
]
_FIXED_WIDTH = re.compile(r"mono(?!type)|courier|consolas|menlo|monaco|lucida console", re.I)
# Some write whole questions in Courier. Maths, or a line too long for code, gives them away.
_IS_PROSE = re.compile(r"\\[(\[]|\$\$|^.{120}", re.MULTILINE)
# For screen readers alone, or the second copy of a formula that was pasted as it was shown.
_HIDDEN_CLASSES = frozenset(
    {"accesshide", "sr-only", "visually-hidden", "screenreader-only", "hidden-readable"}
    | {"katex-html", "MathJax_Preview", "d-none"}
)
_ROMAN = [(100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv")]
_LIST_TYPES = {"lower-alpha": "a", "upper-alpha": "A", "lower-roman": "i", "upper-roman": "I"}


def _css(element: Element) -> dict[str, str]:
    pairs = (rule.partition(":") for rule in element.get("style", "").lower().split(";"))
    return {name.strip().removesuffix("-line"): value.strip() for name, _, value in pairs}


def _classes(element: Element) -> set[str]:
    """Without the prefixes that platforms give them, as in `qti-underline`."""
    return {re.sub("^(qti|txt|text|tf)-", "", name) for name in element.get("class", "").split()}


def is_hidden(element: Element) -> bool:
    css = _css(element)
    unseen = css.get("display") == "none" or css.get("visibility") == "hidden"
    return unseen or element.get("hidden") is not None or bool(_classes(element) & _HIDDEN_CLASSES)


def indent_steps(element: Element) -> int:
    """How often an editor's indent button was pressed. A step is 30 or 40 pixels."""
    css = _css(element)
    sides = (css.get(f"{side}-left", "") for side in ("margin", "padding"))
    pixels = sum(int(found[1]) for side in sides if (found := re.fullmatch(r"(\d{1,3})px", side)))
    if css.get("text-indent", "").startswith("-"):
        return 0
    return pixels // (40 if pixels % 40 == 0 else 30)


def styles_within(element: Element, outer: tuple[Any, ...], notes: list[str]) -> tuple[Any, ...]:
    if not element.attrib and tag(element) not in (*STYLE_TAGS, "mark"):
        return outer
    css = _css(element)
    font = css.get("font-family", element.get("face", ""))
    if re.match(r"\W*(symbol|w\w+dings)", font, re.I):
        raise Diagnostic("it uses a symbol font, whose letters would print as other signs")
    if "overline" in css.get("text-decoration", ""):
        raise Diagnostic("it has overlined text; write that as maths")
    if tag(element) == "mark" or element.get("color") or {"color", "background-color"} & set(css):
        notes.append("colour and highlighting are not kept")
    styles = [STYLE_TAGS[tag(element)]] if tag(element) in STYLE_TAGS else []
    if tag(element) != "span":
        css.pop("border-bottom", None)
    styles += [style for name, words, style in _STYLE_RULES if re.search(words, css.get(name, ""))]
    styles += sorted(_classes(element) & {"underline", "strike"})
    if _FIXED_WIDTH.search(font) and not any(map(_IS_PROSE.search, element.itertext())):
        styles.append(CODE)
    # Only a script is changed by being applied twice.
    new = [style for style in dict.fromkeys(styles) if style not in outer or "script" in style]
    return tuple(sorted((*outer, *new), key=lambda style: style == CODE))


def alignment(cell: Element) -> Literal["left", "center", "right"]:
    asked = {_css(cell).get("text-align"), cell.get("align"), *_classes(cell)}
    return "right" if "right" in asked else "center" if "center" in asked else "left"


def image_size(image: Element) -> tuple[float, float, float | None]:
    """Width and height in points, 0 where not given, and the width as a share of the column."""
    width, height = (
        re.fullmatch(
            r"([0-9]{1,5}(?:\.[0-9]+)?)(px|%)?", _css(image).get(side, image.get(side, ""))
        )
        for side in ("width", "height")
    )
    if width and width[2] == "%":
        return 0, 0, min(float(width[1]) / 100, 1) or None
    across, down = (
        float(side[1]) * POINTS_PER_PIXEL if side and side[2] != "%" else 0
        for side in (width, height)
    )
    return across, down, None


def list_labels(element: Element, entries: list[Element]) -> tuple[str, ...] | None:
    """Options such as "I and III only" depend on these."""
    css = _css(element)
    named = css.get("list-style-type", css.get("list-style", "")).replace("latin", "alpha")
    kind = _LIST_TYPES.get(named, element.get("type", "1"))
    if tag(element) == "ul" and named not in _LIST_TYPES:
        return None
    step = 1 if element.get("reversed") is None else -1
    number = _whole(element.get("start"), 1 if step == 1 else len(entries))
    labels = []
    for entry in entries:
        number = _whole(entry.get("value"), number)
        labels.append(_numeral(number, kind) + ".")
        number += step
    return tuple(labels)


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,4}", text) else default


def _numeral(number: int, kind: str) -> str:
    if kind in ("a", "A") and 1 <= number <= 26:
        return chr(ord(kind) + number - 1)
    if kind not in ("i", "I") or number < 1:
        return str(number)
    numeral = ""
    for worth, letters in [*_ROMAN, (1, "i")]:
        times, number = divmod(number, worth)
        numeral += letters * times
    return numeral.upper() if kind == "I" else numeral
