"""Tells the code page of text that is not Unicode.

Statistical detectors confuse the Latin code pages when few letters have accents, as in most
banks. Those are told apart by whether the letters belong to one language.
"""

import re

_WESTERN = "windows-1252"
_ALPHABETS = {
    _WESTERN: (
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
_OTHER_SCRIPTS = [
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950"),
]
_LEAST_COHERENCE = 0.2
_SYMBOLS = frozenset("ªºµ")
_MISREAD = re.compile(r"\ufffd|[A-Za-z][¡-¬®-±³µ¶¸-¿‡ˆ‰‹›˜ƒ][a-z]|[¡-ÿ]{4}")


def is_plainly_western(sample: bytes) -> bool:
    return _fits(sample, _WESTERN)


def likeliest_code_page(sample: bytes) -> str | None:
    """None when the text reads as no language in any code page."""
    for code_page in _ALPHABETS:
        if _fits(sample, code_page):
            return code_page
    beyond_ascii = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, beyond_ascii)) < 2 * len(beyond_ascii):
        return _WESTERN
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)
    best = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best and best.coherence >= _LEAST_COHERENCE else None


def _fits(sample: bytes, code_page: str) -> bool:
    text = sample.decode(code_page, "replace")
    letters = {letter for letter in set(text.lower()) if letter.isalpha() and not letter.isascii()}
    return not _MISREAD.search(text) and any(
        letters - _SYMBOLS <= set(alphabet) for alphabet in _ALPHABETS[code_page]
    )
