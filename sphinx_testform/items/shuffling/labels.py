"""Finds what could be an option's label in a text: `B`, `b)`, `Б`, `②`, in any language."""

import re
from dataclasses import dataclass

LATIN = ("ABCDEFGHIJ", "abcdefghij")
DIGITS = "123456789"
_CIRCLED = (
    "①②③④⑤⑥⑦⑧⑨",
    "❶❷❸❹❺❻❼❽❾",
    "ⒶⒷⒸⒹⒺⒻⒼⒽ",
    "ⓐⓑⓒⓓⓔⓕⓖⓗ",
    "㉠㉡㉢㉣㉤",
    "⑴⑵⑶⑷⑸⑹",
    "㈠㈡㈢㈣㈤",
    "ⅠⅡⅢⅣⅤⅥ",
    "㉮㉯㉰㉱㉲",
)
_ROMAN = (("I", "II", "III", "IV", "V", "VI"), ("i", "ii", "iii", "iv", "v", "vi"))
# Scripts with no spaces, in which a label touches the words around it.
_UNSPACED_ALPHABETS = ("甲乙丙丁戊", "アイウエオ", "ㄱㄴㄷㄹㅁ")
_ALPHABETS = (
    *LATIN,
    DIGITS,
    *_CIRCLED,
    *_ROMAN,
    *_UNSPACED_ALPHABETS,
    *("АБВГДЕЖЗ", "абвгдежз", "ΑΒΓΔΕΖΗΘ", "αβγδεζηθ", "أبجده", "ابجده", "אבגדהו", "ԱԲԳԴԵ"),
    *(
        "աբգդե",
        "აბგდე",
        "कखगघङ",
        "अबसद",
        "কখগঘঙ",
        "অআইঈ",
        "அஆஇஈ",
        "అఆఇఈ",
        "ಅಆಇಈ",
        "કખગઘ",
        "កខគឃ",
        "ກຂຄງ",
        "กขคงจ",
        "가나다라마",
        "ሀለሐመሠ",
    ),
    ("الف", "ب", "ج", "د"),
)
# Typists mix the Latin, Cyrillic and Greek capitals that look alike.
_LOOK_ALIKES = {"А": "AΑ", "В": "BΒ", "С": "C", "Α": "AА", "Β": "BВ", "A": "АΑ", "B": "Β"}
# Labels that are also everyday words: an article, "and", "in".
_WORDS = frozenset("aeiавеه")
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3131-\u318e\u3400-\u9fff\uac00-\ud7af"
)
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0981-\u0dff"
_LETTER = rf"(?:[^\W\d_{_UNSPACED}{''.join(_CIRCLED)}]|[{_MARKS}])"
_TOKEN = re.compile(
    rf"[{''.join(_CIRCLED)}甲乙丙丁戊ㄱ-ㅎ]|[ァ-ー]+|[가-힣]+|[\u0e00-\u0e7f]+"
    rf"|(?:{_LETTER}|\d|(?<=\d)[.,:/](?=\d)|(?<={_LETTER})['’](?={_LETTER}))+"
)
_NOT_WORDS = re.compile(
    r"!\[[^\]]*\]\([^)]*\)|^\.\. .*|```.*?```|(?:\$\$?|:math:`|\\\()(.+?)(?:\$\$?|`|\\\))",
    re.MULTILINE,
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}

Alphabet = str | tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Label:
    """`index` is the option that it would name. A `marked` one has a bracket or a ring."""

    index: int
    start: int
    end: int
    marked: bool
    is_word: bool


def _places() -> dict[str, list[tuple[Alphabet, int]]]:
    places: dict[str, list[tuple[Alphabet, int]]] = {}
    for alphabet in _ALPHABETS:
        for index, label in enumerate(alphabet):
            for spelling in (label, *_LOOK_ALIKES.get(label, "")):
                places.setdefault(spelling, []).append((alphabet, index))
    places["С"] = [(LATIN[0], 2)]
    places["В"].append((LATIN[0], 1))
    return places


_PLACES = _places()


def prose(text: str) -> str:
    """The words of a text, with `§` for each picture or formula that is more than a label."""

    def kept(found: re.Match[str]) -> str:
        inner = re.sub(r"\\(?:text|mathrm|textbf|rm)\b|[{}]", "", found[1] or "").strip()
        return (
            inner if re.fullmatch(r"\(?\w\)?|[A-J(), ]*(?:[a-z]{2,} [A-J(), ]*)+", inner) else "§"
        )

    text = _NOT_WORDS.sub(kept, text.translate(_FULL_WIDTH))
    return " ".join(re.sub(r"[*_`\\]", "", text).split())


def labels_in(text: str) -> dict[Alphabet, list[Label]]:
    """Every word of the `prose` that is a label, by the alphabet that it would belong to."""
    found: dict[Alphabet, list[Label]] = {}
    for token in _TOKEN.finditer(text):
        start, end = token.span()
        before, after = text[max(start - 2, 0) : start], text[end : end + 2]
        if before.endswith(("°", "º")) or after.startswith(("%", "°")):
            continue
        is_argument = before.endswith("(") and before[:1].isascii() and before[:1].isalpha()
        marked = after.startswith(")") and not is_argument
        for spelling in _spellings(token[0]):
            for alphabet, index in _PLACES.get(spelling, ()):
                is_marked = marked or alphabet in _CIRCLED
                opens_sentence = (
                    spelling in "AАВ" and not before.strip(" .!?:") and after[1:].islower()
                )
                is_word = not is_marked and (spelling in _WORDS or opens_sentence)
                found.setdefault(alphabet, []).append(Label(index, start, end, is_marked, is_word))
    return found


def _spellings(word: str) -> list[str]:
    """The labels in one word: `AB` and `1,2` are two, and Arabic and Hebrew attach their "and"."""
    if word in _PLACES:
        return [word]
    if word[0].isdecimal():
        digits = "".join(str(int(each)) if each.isdecimal() else each for each in word)
        return digits.split(",") if len(digits) == 1 or digits.count(",") > 1 else []
    if (len(word) == 2 and word[0] in "وו") or (len(word) == 2 and word[1] in "와과"):
        return [word.strip("وו와과")]
    is_run = word.isupper() and len(word) < 6 and list(word) == sorted(set(word))
    return list(word) if is_run and all(letter in _PLACES for letter in word) else []
