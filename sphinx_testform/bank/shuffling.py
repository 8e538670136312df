"""Which of an item's options may change places.

Every pattern errs towards keeping an option where its writer put it.
"""

import re
from functools import lru_cache

from sphinx_testform.bank.model import Item

_ABOUT_THE_OTHERS = re.compile(
    r"\b(?:(?:none|all|both|neither|any|either|each|one|two|some) of (?:the )?"
    r"(?:above|below|these|those|them|options|answers|choices|alternatives|statements|others?"
    r"|listed|given|following|preceding|previous|foregoing)\b"
    r"|(?:none|all) of the (?:two|three|four|five)\W*$|(?:all|none|both|as) (?:the )?above"
    r"|(?:all|both|none|neither|no) (?:\w+ ){0,3}(?:correct|true|false)\b"
    r"|the (?:above|former|latter)\b|(?:options?|answers?|choices?) (?:above|below|listed)"
    r"|(?:nenhuma?|tod[ao]s|ningun[ao]|ambas)\b.{0,40}"
    r"\b(?:anteriores|acima|alternativas|opciones|opções|respostas|respuestas|correc?tas?)"
    r"|(?:aucune?|toutes|tous)\b.{0,40}\b(?:ces|ci-dessus|précédente?s|réponses)"
    r"|(?:keine[rs]?|alle)\b.{0,40}\b(?:genannten|obigen|antworten)"
    r"|(?:nessun[ao]|tutt[ei])\b.{0,40}\b(?:precedenti|queste|risposte)"
    r"|(?:geen|alle)\b.{0,40}\bbovenstaande"
    r"|n\.?[dr]\.?a\.?$)|перечисленн|以上(?:都|皆|均|全)"
    r"|^\W*(?:both|neither|none|all|other|all (?:two|three|four)|(?:i )?do(?: not|n.t) know)\W*$",
    re.IGNORECASE,
)
_LETTER = r"(?:[A-J]|\([A-Ja-j]\))"
_AND = r"(?:and|or|nor|&|e|ou|y|o|et|und|oder)"
_CITES_AN_OPTION = re.compile(
    rf"\b(?i:options?|choices?|answers?|distractors?|alternativ[ae]s?|opci[oó]n|opção|letra)"
    rf"(?: is|:)? {_LETTER}(?!\w)"
    rf"|(?<![\w$]){_LETTER} is (?:not |the )?(?:correct|incorrect|right|wrong)\b"
    r"|\b(?i:(?:first|second|third|fourth|last) (?:option|choice))\b"
)
_NAMES_OPTIONS = re.compile(
    rf"(?<![\w$]){_LETTER}(?:,? {_AND} |&){_LETTER}(?![\w$])"
    rf"|^\W*(?i:(?:both|either|neither|only) )?[a-j]\)?(?:, [a-j]\)?)*,? (?:and|or|nor|&) [a-j]\)?"
    r"(?i: only| both|(?: are| is) \w+)?\W*$"
    rf"|^(?:(?i:only) {_LETTER}|[A-HJ] (?i:only)|{_LETTER}(?:, ?{_LETTER})+)\.?$"
)
# The first option of a grammar item, which stands for the text as it is.
_UNCHANGED = re.compile(r"\W*no change\W*", re.IGNORECASE)


def movable_options(item: Item) -> tuple[int, ...]:
    """Indexes of the options that may be shuffled among themselves."""
    if not item.shuffle or not (item.key or item.response_type == "match"):
        return ()
    return _movable(item.options, item.stem, item.rationale)


@lru_cache(maxsize=4096)
def _movable(marked_up: tuple[str, ...], stem: str, rationale: str) -> tuple[int, ...]:
    options = [_plain(option) for option in marked_up]
    if any(map(_CITES_AN_OPTION.search, (_plain(stem), _plain(rationale), *options))):
        return ()
    if any(map(_NAMES_OPTIONS.search, options)) or _are_their_own_letters(options):
        return ()
    fixed = (i for i, option in enumerate(options) if _ABOUT_THE_OTHERS.search(option))
    # "All of the above" changes its meaning if a later option moves above it.
    above = options[: next(fixed, len(options))]
    movable = tuple(i for i, option in enumerate(above) if not _UNCHANGED.fullmatch(option))
    return movable if len(movable) > 1 else ()


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[*_`]", "", text).split())


def _are_their_own_letters(options: list[str]) -> bool:
    """Options that read A, B, C stand for the parts of a figure, and must not become "A. C"."""
    return len(options) > 2 and "".join(option.strip("$(). ") for option in options) in "ABCDEFGHIJ"
