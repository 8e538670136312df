"""Fonts that draw another character than the one stored: in Symbol, "m" is μ."""

import re

# The names of Symbol and its clones, which all have the same encoding.
_SYMBOL_FONT = re.compile(
    r"(?:euclid )?symbol ?(?:mt|ps|std)?|standard symbols (?:l|ps)", re.IGNORECASE
)
# The names of fonts of pictures and signs, whose encodings we do not have.
_PICTURE_FONT = re.compile(
    r".*(?:wingdings|webdings|dingbats).*|marlett|(?:mt|euclid) extra|euclid math.*|monotype sorts"
    r"|bookshelf symbol.*|ms outlook|ms reference specialty|wp (?:math|greek|typographic).*"
    r"|mathematica\d.*|mathematical ?pi.*",
    re.IGNORECASE,
)
# The Symbol encoding: runs of characters, each under the code of its first.
# What is left out is a piece of a tall bracket or the like.
_SYMBOL_RUNS = {
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    0x61: "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    0xA0: " ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…",
    0xBF: "↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑",
    0xF1: "⟩∫",
}
_SYMBOL_CHARACTERS = {
    code: character
    for first_code, run in _SYMBOL_RUNS.items()
    for code, character in enumerate(run, first_code)
}
# Such a font has the codes up to this one. It leaves any other character as it is.
_LAST_CODE = 0xFF
# Windows also stores such a font's characters this far up, in the private use area.
_PRIVATE_USE_OFFSET = 0xF000


def is_symbolic(font: str) -> bool:
    """Whether the font of this name draws other characters than those stored."""
    return bool(_SYMBOL_FONT.fullmatch(font) or _PICTURE_FONT.fullmatch(font))


def decode_font(text: str, font: str) -> str | None:
    """The characters that the font draws for the text, or None if we cannot tell."""
    if not font or text.isspace() or not is_symbolic(font):
        return text
    drawn = []
    for character in text:
        code = ord(character)
        if _PRIVATE_USE_OFFSET <= code <= _PRIVATE_USE_OFFSET + _LAST_CODE:
            code -= _PRIVATE_USE_OFFSET
        if code > _LAST_CODE or chr(code).isspace():
            drawn.append(chr(code))
        elif code in _SYMBOL_CHARACTERS and _SYMBOL_FONT.fullmatch(font):
            drawn.append(_SYMBOL_CHARACTERS[code])
        else:
            return None
    return "".join(drawn)
