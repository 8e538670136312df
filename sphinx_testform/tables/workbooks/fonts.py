"""Fonts that draw another character than the one stored: in Symbol, "m" is μ."""

import re

_SYMBOL = re.compile(r"(?:euclid )?symbol ?(?:mt|ps|std)?|standard symbols (?:l|ps)", re.IGNORECASE)
_PICTURES = re.compile(
    r".*(?:wingdings|webdings|dingbats).*|marlett|(?:mt|euclid) extra|euclid math.*|monotype sorts"
    r"|bookshelf symbol.*|ms outlook|ms reference specialty|wp (?:math|greek|typographic).*"
    r"|mathematica\d.*|mathematical ?pi.*",
    re.IGNORECASE,
)
# The Symbol encoding by runs of codes. What is left out is a piece of a tall bracket or the like.
_SYMBOL_RUNS = {
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    0x61: "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    0xA0: " ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…",
    0xBF: "↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑",
    0xF1: "⟩∫",
}
_DRAWN = {
    first + offset: character
    for first, run in _SYMBOL_RUNS.items()
    for offset, character in enumerate(run)
}
# Windows also stores such a font's characters this far up, in the private use area.
_PRIVATE = 0xF000


def is_symbolic(font: str) -> bool:
    return bool(_SYMBOL.fullmatch(font) or _PICTURES.fullmatch(font))


def as_drawn(text: str, font: str) -> str | None:
    """The characters that the font shows for the text, or None if we cannot tell."""
    if not font or text.isspace() or not is_symbolic(font):
        return text
    drawn = []
    for character in text:
        code = ord(character) - _PRIVATE * (_PRIVATE <= ord(character) <= _PRIVATE + 0xFF)
        if code > 0xFF or chr(code).isspace():
            drawn.append(chr(code))
        elif code in _DRAWN and _SYMBOL.fullmatch(font):
            drawn.append(_DRAWN[code])
        else:
            return None
    return "".join(drawn)
