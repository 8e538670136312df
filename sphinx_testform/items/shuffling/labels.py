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
ROMAN = (("I", "II", "III", "IV", "V", "VI"), ("i", "ii", "iii", "iv", "v", "vi"))
# Scripts with no spaces, in which a label touches the words around it.
_UNSPACED_ALPHABETS = ("甲乙丙丁戊", "アイウエオ", "ㄱㄴㄷㄹㅁ")
_ALPHABETS = (
    *LATIN,
    DIGITS,
    *_CIRCLED,
    *ROMAN,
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
_EVERYDAY_WORDS = frozenset("aeiавеه")
# Thai, Lao, Myanmar, Khmer, kana, Hangul and Chinese characters.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3131-\u318e\u3400-\u9fff\uac00-\ud7af"
)
# Accents, Hebrew and Arabic points, and the Indic scripts with their vowel signs.
_COMBINING_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0981-\u0dff"
# One character of a word, in a script that puts spaces between words.
_LETTER = rf"(?:[^\W\d_{_UNSPACED}{''.join(_CIRCLED)}]|[{_COMBINING_MARKS}])"
# A token is a label that needs no spaces round it, a run of katakana, Hangul or Thai, or a word
# or number such as `l'eau` or `3.14`.
_TOKEN = re.compile(
    rf"[{''.join(_CIRCLED)}甲乙丙丁戊ㄱ-ㅎ]|[ァ-ー]+|[가-힣]+|[\u0e00-\u0e7f]+"
    rf"|(?:{_LETTER}|\d|(?<=\d)[.,:/](?=\d)|(?<={_LETTER})['’](?={_LETTER}))+"
)
# An image, a directive, fenced code or a formula. The group is the formula's TeX.
_PICTURE_OR_FORMULA = re.compile(
    r"!\[[^\]]*\]\([^)]*\)|^\.\. .*|```.*?```|(?:\$\$?|:math:`|\\\()(.+?)(?:\$\$?|`|\\\))",
    re.MULTILINE,
)
# What only sets the font of a formula, as in \text{A}.
_TEX_FONT_MARKUP = re.compile(r"\\(?:text|mathrm|textbf|rm)\b|[{}]")
# A formula that holds only a label, or labels and words: `(B)`, `A and C`.
_LABELS_IN_FORMULA = re.compile(r"\(?\w\)?|[A-J(), ]*(?:[a-z]{2,} [A-J(), ]*)+")
_STYLE_MARKUP = re.compile(r"[*_`\\]")
# Turns full-width characters, such as Ａ, into ASCII.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# Capitals that may be a sentence's first word: the Latin A, and the Cyrillic A and Ve.
_SENTENCE_OPENERS = "A\u0410\u0412"
# The "and" that Arabic and Hebrew attach to the next word, and that Korean attaches to the last.
_AND_PREFIXES = "\u0648\u05d5"
_AND_SUFFIXES = "와과"
# The most labels that are read in a run of capitals such as ABD.
_LONGEST_RUN = 5

# The labels of a first option, a second, and so on.
Alphabet = str | tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Label:
    """A word in a text that could be an option's label.

    `index` is that of the option which it would name, and `start` and `end` are its place in the
    text. It `is_marked` if it has a bracket or a ring, and `is_word` if it may be an everyday word
    instead.
    """

    index: int
    start: int
    end: int
    is_marked: bool
    is_word: bool


def _index_spellings() -> dict[str, list[tuple[Alphabet, int]]]:
    """Each spelling of a label, with the alphabets that have it and its index in each."""
    places: dict[str, list[tuple[Alphabet, int]]] = {}
    for alphabet in _ALPHABETS:
        for index, label in enumerate(alphabet):
            for spelling in (label, *_LOOK_ALIKES.get(label, "")):
                places.setdefault(spelling, []).append((alphabet, index))
    # These two Cyrillic capitals are typed for the Latin C and B.
    places["С"] = [(LATIN[0], 2)]
    places["В"].append((LATIN[0], 1))
    return places


_PLACES_BY_SPELLING = _index_spellings()


def extract_prose(text: str) -> str:
    """The words of a text, with `§` for each picture or formula that is more than a label."""
    text = text.translate(_FULL_WIDTH)
    text = _PICTURE_OR_FORMULA.sub(_replace_picture_or_formula, text)
    text = _STYLE_MARKUP.sub("", text)
    return " ".join(text.split())


def _replace_picture_or_formula(match: re.Match[str]) -> str:
    """The labels that a formula spells, or `§` for anything else."""
    formula = _TEX_FONT_MARKUP.sub("", match[1] or "").strip()
    return formula if _LABELS_IN_FORMULA.fullmatch(formula) else "§"


def find_labels(text: str) -> dict[Alphabet, list[Label]]:
    """Every word that could be a label, by the alphabet that it would belong to.

    The text is one that `extract_prose` has returned.
    """
    labels: dict[Alphabet, list[Label]] = {}
    for token in _TOKEN.finditer(text):
        start, end = token.span()
        before = text[max(start - 2, 0) : start]
        after = text[end : end + 2]
        is_measurement = before.endswith(("°", "º")) or after.startswith(("%", "°"))
        if is_measurement:
            continue
        # The bracket in f(a) closes a function's argument, and marks no label.
        is_argument = before.endswith("(") and before[:1].isascii() and before[:1].isalpha()
        has_bracket = after.startswith(")") and not is_argument
        for spelling in _split_labels(token[0]):
            for alphabet, index in _PLACES_BY_SPELLING.get(spelling, ()):
                is_marked = has_bracket or alphabet in _CIRCLED
                is_word = not is_marked and _is_everyday_word(spelling, before, after)
                label = Label(index, start, end, is_marked, is_word)
                labels.setdefault(alphabet, []).append(label)
    return labels


def _is_everyday_word(spelling: str, before: str, after: str) -> bool:
    """Whether a label may be a word, given the two characters on either side of it."""
    if spelling in _EVERYDAY_WORDS:
        return True
    opens_sentence = not before.strip(" .!?:") and after[1:].islower()
    return opens_sentence and spelling in _SENTENCE_OPENERS


def _split_labels(word: str) -> list[str]:
    """The labels that one word may hold: two in `AB`, three in `1,2,3`, or one with its "and"."""
    if word in _PLACES_BY_SPELLING:
        return [word]
    if word[0].isdecimal():
        digits = "".join(map(_to_ascii_digit, word))
        # With only one comma, as in 1,2, it is taken for a decimal number.
        if len(digits) == 1 or digits.count(",") > 1:
            return digits.split(",")
        return []
    if len(word) == 2 and (word[0] in _AND_PREFIXES or word[1] in _AND_SUFFIXES):
        return [word.strip(_AND_PREFIXES + _AND_SUFFIXES)]
    is_run = word.isupper() and len(word) <= _LONGEST_RUN and list(word) == sorted(set(word))
    if is_run and all(letter in _PLACES_BY_SPELLING for letter in word):
        return list(word)
    return []


def _to_ascii_digit(character: str) -> str:
    """A digit of any script as 0 to 9. Any other character is unchanged."""
    return str(int(character)) if character.isdecimal() else character
