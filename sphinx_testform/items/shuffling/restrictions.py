"""Which of an item's options may change places.

The rules go by structure where they can, and err towards keeping an option where it was put.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal

from sphinx_testform.items.item import BLANK, OPTION_LETTERS, Item
from sphinx_testform.items.shuffling import words
from sphinx_testform.items.shuffling.labels import DIGITS, LATIN, Alphabet, Label, labels_in, prose
from sphinx_testform.items.shuffling.stock_options import is_wording

Harm = Literal["sure", "possible", "none"]

# What may stand between two labels in a list: a comma, a sign, "and", "as well as".
_LINK = re.compile(r"[\s().,;、·・/&+'’׳־-]*(?:[^\W\d]{1,6}[\s(),-]*){0,3}")
_DIGIT_LINK = re.compile(
    r"\)?\.?(?:[,;] |、|,? ?(?:&|[^\W\d]{2,5}|[^\W\dx]) ?| \+ |(?<=\)) ?)[(#]?"
)
_FORMULA = re.compile(r"[=<>≤≥≠^×÷√→§]")
_LONGEST_NEGATION = 6
_LONGEST_VERDICT_WORDS = 7


@dataclass(frozen=True, slots=True)
class Restriction:
    """A reason why some options keep their places, and the harm that moving them would do."""

    options: frozenset[int]
    reason: str
    harm: Harm
    by_letter: bool = False


def restrictions(item: Item) -> tuple[Restriction, ...]:
    every = frozenset(range(len(item.options)))
    found = _restrictions(item.options, item.stem, item.rationale, item.key)
    if not item.shuffle:
        return (Restriction(every, "it has shuffle: no", "sure"), *found)
    if not item.key and not (item.layout and item.layout.shares_options):
        return (Restriction(every, "it has no key", "sure"), *found)
    if item.stock_options:
        stock = frozenset(sorted(every)[-item.stock_options :])
        return (*found, Restriction(stock, "many items of the bank end the same way", "none"))
    return found


def movable_options(item: Item) -> tuple[int, ...]:
    """Indexes of the options that may be shuffled among themselves."""
    fixed = frozenset().union(*(each.options for each in restrictions(item)))
    movable = tuple(index for index in range(len(item.options)) if index not in fixed)
    return movable if len(movable) > 1 else ()


def broken_restriction(item: Item, order: str) -> Restriction | None:
    """The gravest restriction that printing the bank's letters in this order goes against."""
    moved = {index for index, letter in enumerate(order) if OPTION_LETTERS.find(letter) != index}
    broken = (each for each in restrictions(item) if each.options & moved)
    return min(broken, key=lambda each: ("sure", "possible", "none").index(each.harm), default=None)


def letter_citation(item: Item) -> str | None:
    """Where the item names options as A, B, C, which is wrong under any other labels."""
    of_parts = (_restrictions(part.options, part.stem, "", part.key) for part in item.parts)
    found = (each for group in (restrictions(item), *of_parts) for each in group)
    return next((each.reason for each in found if each.by_letter), None)


@lru_cache(maxsize=4096)
def _restrictions(
    options: tuple[str, ...], stem: str, rationale: str, key: str
) -> tuple[Restriction, ...]:
    if len(options) < 2:
        return ()
    texts = _Texts(options, stem, rationale)
    every = frozenset(range(len(options)))
    found = [
        Restriction(every, reason, harm, by_letter)
        for reason, harm, by_letter in (
            *texts.citing_phrases(),
            *texts.citing_options(),
            *texts.citing_prose(key),
            *texts.self_labelled(),
        )
    ]
    if _is_yes_or_no(texts.options, stem):
        found.append(Restriction(every, "its options are a pair such as True and False", "none"))
    return (*found, *_closing_options(texts))


class _Texts:
    """One item's texts. Each method yields reasons to keep all its options in their order."""

    def __init__(self, options: Sequence[str], stem: str, rationale: str) -> None:
        self.typed = [_unstyled(option) for option in options]
        self.typed_around = {"its stem": _unstyled(stem), "its rationale": _unstyled(rationale)}
        self.options = [prose(option) for option in options]
        self.stem, self.rationale = prose(stem), prose(rationale)
        self.labels = [labels_in(option) for option in self.options]

    @cached_property
    def stem_labels(self) -> dict[Alphabet, list[Label]]:
        return labels_in(self.stem)

    def citing_phrases(self) -> Iterator[tuple[str, Harm, bool]]:
        options = {f"option {OPTION_LETTERS[i]}": text for i, text in enumerate(self.typed)}
        for where, text in (self.typed_around | options).items():
            if words.CITES_A_LETTER.search(text):
                yield f"{where} names an option", "sure", True
            if words.CITES_A_POSITION.search(text):
                yield f"{where} names an option by its place", "sure", False
        for where, text in options.items():
            if words.LISTS_LETTERS.search(text):
                about_the_stem = all(labels.keys() & LATIN for labels in self.labels)
                yield f"{where} names other options", "sure", not about_the_stem
            if words.BY_POSITION.search(text) and not words.BY_POSITION.search(self.typed[0]):
                is_sure = words.VERDICT_WORD.search(text)
                yield f"{where} names others by place", "sure" if is_sure else "possible", False
        for where, text in (*options.items(), ("its rationale", self.rationale)):
            if words.PERHAPS_BY_POSITION.search(text) and not _is_about_the_others(text):
                yield f"{where} may name options by their places", "possible", False

    def citing_options(self) -> Iterator[tuple[str, Harm, bool]]:
        for own, (text, found) in enumerate(zip(self.options, self.labels, strict=True)):
            for alphabet, labels in found.items():
                others = [each for each in labels if own != each.index < len(self.options)]
                harm = self._citation(text, alphabet, others) if others else None
                if harm and not self._are_the_subject(alphabet, others):
                    verb = "names" if harm == "sure" else "may name"
                    reason = f"option {OPTION_LETTERS[own]} {verb} other options"
                    yield reason, harm, alphabet in LATIN

    def _citation(self, text: str, alphabet: Alphabet, labels: list[Label]) -> Harm | None:
        """Whether these labels, in one option, name other options."""
        link = _DIGIT_LINK if alphabet == DIGITS else _LINK
        is_short = len(text.split()) <= _LONGEST_VERDICT_WORDS
        has_verdict = is_short and words.VERDICT_WORD.search(text)
        is_terse = len(text.split()) <= (4 if has_verdict else 3)
        listed = [
            (one, other)
            for one, other in pairwise(labels)
            if one.index != other.index
            and (is_terse or not (one.is_word and other.is_word))
            and (one.start == other.start or link.fullmatch(text, one.end, other.start))
        ]
        plain = [label for label in labels if not label.is_word]
        if listed:
            rest = text[: listed[0][0].start] + text[listed[-1][1].end :]
            is_bare = not re.search(r"\w", rest) and listed[0][0].start != listed[0][1].start
            is_used = alphabet in self.stem_labels and any(
                not label.is_word for label in self.stem_labels[alphabet]
            )
            is_sure = (has_verdict or (is_bare and alphabet != DIGITS)) and not is_used
            if is_sure and self._free_of(alphabet) >= 2:
                return "sure"
            return None if _FORMULA.search(text) else "possible"
        if alphabet == DIGITS:
            return "possible" if _follows_option_word(text, labels) else None
        is_cited = has_verdict and (
            plain or len(text.split()) <= 3 or words.OPTION_WORD.search(text)
        )
        is_several = len({label.index for label in plain}) > 1 and not _FORMULA.search(text)
        is_marked = any(label.marked for label in labels) and not _FORMULA.search(text)
        is_named = _follows_option_word(text, plain)
        return "possible" if is_cited or is_several or is_marked or is_named else None

    def _free_of(self, alphabet: Alphabet) -> int:
        return sum(alphabet not in found for found in self.labels)

    def _are_the_subject(self, alphabet: Alphabet, cited: list[Label]) -> bool:
        """Labels that all the options use, such as I and II, name things in the stem."""
        if alphabet == DIGITS:
            counts = [len(re.findall(r"\d+(?:[.,]\d+)*", text)) for text in self.options]
        else:
            counts = [len(found.get(alphabet, ())) for found in self.labels]
        in_stem = {each.index for each in self.stem_labels.get(alphabet, ()) if not each.is_word}
        if isinstance(alphabet, tuple) and in_stem >= {label.index for label in cited}:
            return True
        is_defined = alphabet != DIGITS and in_stem >= {label.index for label in cited}
        return all(counts[:-1]) and (
            (counts[0] > 1 and counts[1] > 1) or (is_defined and counts[-1] > 0)
        )

    def citing_prose(self, key: str) -> Iterator[tuple[str, Harm, bool]]:
        """A label that follows a word such as "option", or that only the rationale has."""
        if words.OPTION_WORD.search(self.stem):
            for alphabet, found in self.stem_labels.items():
                if _follows_option_word(self.stem, self._offered(found)):
                    yield "its stem may name an option", "possible", alphabet in LATIN
        for alphabet, found in labels_in(self.rationale).items():
            labels = self._offered(found)
            keyed = [each for each in labels if OPTION_LETTERS[each.index] in key]
            is_cited = _follows_option_word(self.rationale, keyed if alphabet == DIGITS else labels)
            if not is_cited and alphabet != DIGITS and isinstance(alphabet, str):
                used = {
                    label.index
                    for elsewhere in (self.stem_labels, *self.labels)
                    for label in self._offered(elsewhere.get(alphabet, []))
                }
                is_cited = any(
                    (each.marked or each in keyed) and each.end - each.start == 1
                    for each in labels
                    if each.index not in used
                )
            if is_cited:
                yield "its rationale may name an option", "possible", alphabet in LATIN

    def _offered(self, labels: list[Label]) -> list[Label]:
        return [each for each in labels if each.index < len(self.options) and not each.is_word]

    def self_labelled(self) -> Iterator[tuple[str, Harm, bool]]:
        """Options that read A, B, C stand for the parts of a figure, and must not become "A. C"."""
        bare = "".join(option.strip("$(). ") for option in self.typed)
        if len(self.typed) > 2 and bare in OPTION_LETTERS:
            yield "its options are their own letters", "sure", False
        for alphabet in self.labels[0]:
            firsts = [found.get(alphabet, [None])[0] for found in self.labels]
            if all(
                label
                and label.index == index
                and label.start <= 1
                and (
                    label.marked
                    or re.match(r"[.:、](?!\d|$)", text[label.end :])
                    or (alphabet != DIGITS and label.end == len(text.rstrip(".")))
                )
                for index, (label, text) in enumerate(zip(firsts, self.options, strict=True))
            ):
                yield "its options carry labels of their own", "none", False


def _follows_option_word(text: str, labels: Sequence[Label]) -> bool:
    ends = [found.end() for found in words.OPTION_WORD.finditer(text)]
    return any(
        re.fullmatch(r"[\s:#(“\"«]*(?:n[oº°r]\.? ?|№ ?|[为為是は])?", text[end : label.start])
        for label in labels
        for end in ends
        if 0 <= label.start - end < 6
    )


def _closing_options(texts: _Texts) -> Iterator[Restriction]:
    """An option such as "All of the above" changes its meaning if a later one moves above it."""
    count = len(texts.typed)
    for index, option in enumerate(texts.typed):
        onwards, name = frozenset(range(index, count)), f"option {OPTION_LETTERS[index]}"
        if words.UNCHANGED.fullmatch(option):
            yield Restriction(frozenset({index}), f"{name} stands for the text as it is", "sure")
        elif words.ABOUT_THE_OTHERS.search(option):
            yield Restriction(onwards, f"{name} is about the others", "sure")
        elif index > 1 and words.PERHAPS_ABOUT_THE_OTHERS.search(option):
            yield Restriction(onwards, f"{name} may be about the others", "possible")
    *others, last = texts.options
    if count > 2 and is_wording(last) and all(map(_is_quantity, others)):
        yield Restriction(frozenset({count - 1}), "only its last option is in words", "none")


def _is_about_the_others(text: str) -> bool:
    return bool(words.ABOUT_THE_OTHERS.search(text) or words.PERHAPS_ABOUT_THE_OTHERS.search(text))


def _is_quantity(text: str) -> bool:
    return bool(re.search(r"[\d§]", text)) and len(re.findall(r"[^\W\d]{2,}", text)) <= 2


def _is_yes_or_no(options: Sequence[str], stem: str) -> bool:
    """Also with a third option, such as "Not given"."""
    pair = sorted(map(words.bare, options[:2]), key=len)
    if len(options) > 3:
        return False
    if frozenset(pair) in words.YES_NO_PAIRS:
        return True
    short, long = pair
    if len(options) > 2 or not all(map(is_wording, options)) or len(short.split()) > 1:
        return False
    is_negated = short in long and len(long) - len(short) <= _LONGEST_NEGATION
    # One word each, after a statement that neither asks nor leaves a blank, is a verdict on it.
    is_statement = stem.endswith((".", "。", "।")) and not re.search(r"[?？؟]|\.\.", stem)
    return is_negated or (is_statement and " " not in long and not BLANK.search(stem))


def _unstyled(text: str) -> str:
    return " ".join(re.sub(r"[*_`]", "", text).split())
