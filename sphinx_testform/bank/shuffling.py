"""Which of an item's options may change places."""

import re

from sphinx_testform.bank.model import Item

# Both patterns err towards keeping an option where its writer put it.
_ABOUT_THE_OTHERS = re.compile(
    r"\b(?:(?:none|all|both|neither|any|either|each) of (?:the )?"
    r"(?:above|these|those|them|options|answers|choices|others|preceding|previous|foregoing)"
    r"|(?:none|all) of the (?:two|three|four|five)\W*$|(?:all|none|both) (?:the )?above"
    r"|(?:nenhuma|todas|ninguna|ambas)\b.{0,40}\b(?:anteriores|acima|alternativas|opciones)"
    r"|(?:aucune?|toutes|tous)\b.{0,40}\b(?:ces|ci-dessus|précédente?s|réponses)"
    r"|(?:keine|alle)\b.{0,40}\b(?:genannten|obigen|antworten)"
    r"|n\.?d\.?a\.?$)|^\W*(?:both|neither|none|all)\W*$",
    re.IGNORECASE,
)
_LETTER = r"(?:[A-J]|\([A-Ja-j]\))"
_NAMES_OPTIONS = re.compile(
    rf"(?<![\w$]){_LETTER},? (?:and|or|nor|&|e|ou|y|o|et|und|oder) {_LETTER}(?![\w$])"
    rf"|\b(?i:options?|choices?|answers?|alternativas?) {_LETTER}(?!\w)"
    rf"|^\W*(?i:both )?[a-j](?:, [a-j])*,? (?:and|or) [a-j](?i: only)?\W*$"
)


def movable_options(item: Item) -> tuple[int, ...]:
    """Indexes of the options that may be shuffled among themselves."""
    if not item.shuffle or not item.key:
        return ()
    if any(_NAMES_OPTIONS.search(option) for option in item.options):
        return ()
    fixed = [i for i, option in enumerate(item.options) if _ABOUT_THE_OTHERS.search(option)]
    # "All of the above" changes its meaning if a later option moves above it.
    movable = tuple(range(min(fixed, default=len(item.options))))
    return movable if len(movable) > 1 else ()
