"""Guesses the code page of text that is not Unicode.

Statistical detectors confuse the Latin code pages when few letters have accents, as in most
banks. Those are told apart by whether the letters belong to one language.
"""

import re

WESTERN = "windows-1252"
# The letters beyond ASCII of each language, under its code page. The first page that fits wins.
_ALPHABETS = {
    WESTERN: (
        "áàâãçéêíóôõúü",  # Portuguese
        "áéíñóúü",  # Spanish
        "àâæçéèêëîïôœùûüÿ",  # French
        "äöüßé",  # German
        "àèéìòóù",  # Italian
        "àçèéíïòóúü",  # Catalan
        "åäæöøé",  # Nordic
        "áäâçéëíïñóôöúü",  # Dutch, and names and loan words in English
    ),
    "windows-1250": (
        "ąćęłńóśźż",  # Polish
        "áäčďéěíĺľňóôŕřšťúůýž",  # Czech and Slovak
        "áéíóöőúüű",  # Hungarian
        "ăâîşţ",  # Romanian
        "čćđšž",  # Croatian and Slovene
    ),
    "windows-1254": ("âçğıîöşûü",),  # Turkish
    "windows-1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),  # Lithuanian, Latvian, Estonian
}
_NON_LATIN_CODE_PAGES = [
    "cp1251",  # Cyrillic
    "cp1253",  # Greek
    "cp1255",  # Hebrew
    "cp1256",  # Arabic
    "cp874",  # Thai
    "cp932",  # Japanese
    "gb18030",  # Simplified Chinese
    "cp949",  # Korean
    "cp950",  # Traditional Chinese
]
# How well, from 0 to 1, the detector must find the text to fit a language.
_LEAST_COHERENCE = 0.2
# Unicode counts these as letters, but any language may use them as signs.
_LETTER_LIKE_SIGNS = frozenset("ªºµ")
# What shows that text was decoded with the wrong code page.
_MISREAD = re.compile(
    r"\ufffd"  # A byte that the code page does not have.
    r"|[A-Za-z][¡-¬®-±³µ¶¸-¿‡ˆ‰‹›˜ƒ][a-z]"  # A sign inside a word, as in "s³owo".
    r"|[¡-ÿ]{4}"  # Four accented letters or signs in a row, as in "Ïðèâåò".
)


def is_plainly_western(sample: bytes) -> bool:
    """Whether the text reads as one Western European language in windows-1252."""
    return _is_one_language(sample, WESTERN)


def guess_code_page(sample: bytes) -> str | None:
    """The likeliest code page of the text, or None if it reads as no language in any."""
    for code_page in _ALPHABETS:
        if _is_one_language(sample, code_page):
            return code_page
    # In Latin text most bytes beyond ASCII stand alone. In other scripts they make whole words.
    non_ascii_runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, non_ascii_runs)) < 2 * len(non_ascii_runs):
        return WESTERN
    return _detect_non_latin_code_page(sample)


def _detect_non_latin_code_page(sample: bytes) -> str | None:
    """The code page that a statistical detector finds for the words beyond ASCII, if any."""
    from charset_normalizer import from_bytes

    # In East Asian code pages, a character's second byte may be as low as 0x40.
    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)
    best = from_bytes(b" ".join(words), cp_isolation=_NON_LATIN_CODE_PAGES).best()
    if best and best.coherence >= _LEAST_COHERENCE:
        return best.encoding
    return None


def _is_one_language(sample: bytes, code_page: str) -> bool:
    """Whether the text, read in a Latin code page, has only the letters of one language."""
    text = sample.decode(code_page, "replace")
    if _MISREAD.search(text):
        return False
    letters = {char for char in set(text.lower()) if char.isalpha() and not char.isascii()}
    letters -= _LETTER_LIKE_SIGNS
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS[code_page])
