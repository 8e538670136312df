"""Finds where an item's texts cite its options, by their labels or by their places.

Any such citation is a reason to keep all the item's options in their order.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling import words
from sphinx_testform.items.shuffling.labels import (
    DIGITS,
    LATIN,
    ROMAN,
    Alphabet,
    Label,
    extract_prose,
    find_labels,
)

# How certain it is that moving an option would spoil the item.
Harm = Literal["sure", "possible", "none"]

# What may stand between two labels in a list: a comma, a sign, "and", "as well as".
_LINK = re.compile(r"[\s().,;、·・/&+'’׳־-]*(?:[^\W\d]{1,6}[\s(),-]*){0,3}")
# The same for digits, more strictly, so that "1.2" and "2 x 3" are not lists.
_DIGIT_LINK = re.compile(
    r"\)?\.?(?:[,;] |、|,? ?(?:&|[^\W\d]{2,5}|[^\W\dx]) ?| \+ |(?<=\)) ?)[(#]?"
)
# A sign of mathematics, or the `§` that stands for a formula.
_FORMULA = re.compile(r"[=<>≤≥≠^×÷√→§]")
_ARITHMETIC_SIGN = re.compile(r"[+/·-]")
# 12 or 3.14 or 1,000
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
# What may stand between "option" and a label: a space, a bracket, "no.", or "is" in CJK scripts.
_OPTION_WORD_LINK = re.compile(r"[\s:#(“\"«]*(?:n[oº°r]\.? ?|№ ?|[为為是は])?")
_LONGEST_OPTION_WORD_LINK = 5
# What ends a label at the start of an option, as in "A. Paris" but not in "1.5".
_LABEL_END = re.compile(r"[.:、](?!\d|$)")
_EMPHASIS_MARKUP = re.compile(r"[*_`]")

# In a longer option, a word such as "correct" is taken to be about the subject.
_LONGEST_VERDICT_WORDS = 7
# In an option this short, even an everyday word such as "a" is taken for a label.
_LONGEST_TERSE_WORDS = 3
_LONGEST_TERSE_VERDICT_WORDS = 4


class Citation(NamedTuple):
    """A reason to keep all the options in order. It is `by_letter` if it relies on A, B, C."""

    reason: str
    harm: Harm
    by_letter: bool = False


class ItemTexts:
    """The texts of one item, in the two forms in which they are searched.

    A `typed_` text has lost only its emphasis and its extra spaces. The others are prose, with `§`
    for each picture or formula.
    """

    def __init__(self, options: Sequence[str], stem: str, rationale: str) -> None:
        self.typed_options = [_strip_emphasis(option) for option in options]
        self.typed_stem = _strip_emphasis(stem)
        self.typed_rationale = _strip_emphasis(rationale)
        self.options = [extract_prose(option) for option in options]
        self.stem = extract_prose(stem)
        self.rationale = extract_prose(rationale)
        self.option_labels = [find_labels(option) for option in self.options]

    @cached_property
    def stem_labels(self) -> dict[Alphabet, list[Label]]:
        """The possible labels in the stem, by alphabet."""
        return find_labels(self.stem)

    def keep_plausible(self, labels: Sequence[Label]) -> list[Label]:
        """The labels that name an option which the item has, and are not everyday words."""
        return [label for label in labels if label.index < len(self.options) and not label.is_word]


def find_citations(texts: ItemTexts, key: str) -> Iterator[Citation]:
    """Every reason that an item's texts give to keep all its options in their order."""
    yield from _find_citing_phrases(texts)
    yield from _find_citations_in_options(texts)
    yield from _find_citations_in_stem(texts)
    yield from _find_citations_in_rationale(texts, key)
    yield from _find_self_labelling(texts)


def _find_citing_phrases(texts: ItemTexts) -> Iterator[Citation]:
    """The citations that set phrases make, such as "option B" or "the first two"."""
    options = [
        (f"option {OPTION_LETTERS[index]}", text) for index, text in enumerate(texts.typed_options)
    ]
    stem_and_rationale = [("its stem", texts.typed_stem), ("its rationale", texts.typed_rationale)]
    for where, text in [*stem_and_rationale, *options]:
        if words.CITES_A_LETTER.search(text):
            yield Citation(f"{where} names an option", "sure", by_letter=True)
        if words.CITES_A_POSITION.search(text):
            yield Citation(f"{where} names an option by its place", "sure")

    first_option = texts.typed_options[0]
    for where, text in options:
        if words.LISTS_LETTERS.search(text):
            # Letters that every option uses name things in the stem.
            is_about_the_stem = all(labels.keys() & LATIN for labels in texts.option_labels)
            yield Citation(f"{where} names other options", "sure", by_letter=not is_about_the_stem)
        if words.BY_POSITION.search(text) and not words.BY_POSITION.search(first_option):
            harm: Harm = "sure" if words.VERDICT_WORD.search(text) else "possible"
            yield Citation(f"{where} names others by place", harm)

    for where, text in [*options, ("its rationale", texts.rationale)]:
        if words.PERHAPS_BY_POSITION.search(text) and not _is_about_the_others(text):
            yield Citation(f"{where} may name options by their places", "possible")


def _find_citations_in_options(texts: ItemTexts) -> Iterator[Citation]:
    """The citations that options make of other options, by labels of any alphabet."""
    for index, text in enumerate(texts.options):
        for alphabet, labels in texts.option_labels[index].items():
            cited = [
                label
                for label in labels
                if label.index != index and label.index < len(texts.options)
            ]
            if not cited:
                continue
            harm = _judge_labels(texts, text, alphabet, cited)
            if harm and not _are_labels_the_subject(texts, alphabet, cited):
                verb = "names" if harm == "sure" else "may name"
                reason = f"option {OPTION_LETTERS[index]} {verb} other options"
                yield Citation(reason, harm, by_letter=alphabet in LATIN)


def _judge_labels(
    texts: ItemTexts, option: str, alphabet: Alphabet, labels: Sequence[Label]
) -> Harm | None:
    """How certain it is that these labels, in one option, name other options. None if not."""
    if pairs := _find_listed_pairs(option, alphabet, labels):
        if _reads_as_list_of_options(texts, option, alphabet, pairs):
            return "possible" if _can_list_other_things(option, alphabet, pairs[0]) else "sure"
        return None if _FORMULA.search(option) else "possible"
    return "possible" if _can_name_options(option, alphabet, labels) else None


def _find_listed_pairs(
    option: str, alphabet: Alphabet, labels: Sequence[Label]
) -> list[tuple[Label, Label]]:
    """The neighbouring labels that are joined as in a list: "A and C", "1, 2" or "AB"."""
    link = _DIGIT_LINK if alphabet == DIGITS else _LINK
    most_words = _LONGEST_TERSE_VERDICT_WORDS if _has_verdict(option) else _LONGEST_TERSE_WORDS
    is_terse = len(option.split()) <= most_words
    pairs = []
    for first, second in pairwise(labels):
        if first.index == second.index:
            continue
        if first.is_word and second.is_word and not is_terse:
            continue
        is_one_token = first.start == second.start
        if is_one_token or link.fullmatch(option, first.end, second.start):
            pairs.append((first, second))
    return pairs


def _reads_as_list_of_options(
    texts: ItemTexts, option: str, alphabet: Alphabet, pairs: Sequence[tuple[Label, Label]]
) -> bool:
    """Whether the labels that an option lists read as those of other options.

    The list must come with a verdict, or be the whole option. Its alphabet must be absent from the
    stem and from at least two options.
    """
    first, second = pairs[0]
    _, last = pairs[-1]
    outside_the_list = option[: first.start] + option[last.end :]
    is_bare_list = not re.search(r"\w", outside_the_list) and first.start != second.start
    reads_as_citation = _has_verdict(option) or (is_bare_list and alphabet != DIGITS)
    is_used_in_stem = any(not label.is_word for label in texts.stem_labels.get(alphabet, ()))
    options_without_labels = sum(alphabet not in labels for labels in texts.option_labels)
    return reads_as_citation and not is_used_in_stem and options_without_labels >= 2


def _can_list_other_things(option: str, alphabet: Alphabet, pair: tuple[Label, Label]) -> bool:
    """Whether a list with no verdict may be algebra, as "a + b", or statements, as "I and II"."""
    first, second = pair
    has_sign = _ARITHMETIC_SIGN.search(option, first.end, second.start) is not None
    is_algebra = alphabet == LATIN[1] and has_sign
    return (is_algebra or alphabet in ROMAN) and not _has_verdict(option)


def _can_name_options(option: str, alphabet: Alphabet, labels: Sequence[Label]) -> bool:
    """Whether labels that form no list may still name other options."""
    if alphabet == DIGITS:
        return _is_after_option_word(option, labels)
    clear_labels = [label for label in labels if not label.is_word]
    if _has_verdict(option):
        is_terse = len(option.split()) <= _LONGEST_TERSE_WORDS
        if clear_labels or is_terse or words.OPTION_WORD.search(option):
            return True
    if not _FORMULA.search(option):
        names_several = len({label.index for label in clear_labels}) > 1
        if names_several or any(label.is_marked for label in labels):
            return True
    return _is_after_option_word(option, clear_labels)


def _are_labels_the_subject(texts: ItemTexts, alphabet: Alphabet, cited: Sequence[Label]) -> bool:
    """Whether the cited labels name things in the stem, and not options.

    Labels that all the options use do so, such as I and II. The last option need not use them.
    """
    stem_labels = texts.stem_labels.get(alphabet, ())
    indexes_in_stem = {label.index for label in stem_labels if not label.is_word}
    are_in_stem = indexes_in_stem >= {label.index for label in cited}
    has_long_labels = isinstance(alphabet, tuple)  # Roman numerals, for example.
    if has_long_labels and are_in_stem:
        return True

    if alphabet == DIGITS:
        counts = [len(_NUMBER.findall(option)) for option in texts.options]
    else:
        counts = [len(labels.get(alphabet, ())) for labels in texts.option_labels]
    if not all(counts[:-1]):
        return False
    if counts[0] > 1 and counts[1] > 1:
        return True
    return alphabet != DIGITS and are_in_stem and counts[-1] > 0


def _find_citations_in_stem(texts: ItemTexts) -> Iterator[Citation]:
    """The citations that the stem makes by a label after a word such as "option"."""
    if not words.OPTION_WORD.search(texts.stem):
        return
    for alphabet, labels in texts.stem_labels.items():
        if _is_after_option_word(texts.stem, texts.keep_plausible(labels)):
            yield Citation("its stem may name an option", "possible", by_letter=alphabet in LATIN)


def _find_citations_in_rationale(texts: ItemTexts, key: str) -> Iterator[Citation]:
    """The citations that the rationale makes, by labels of any alphabet."""
    for alphabet, labels in find_labels(texts.rationale).items():
        if _can_rationale_name_options(texts, alphabet, texts.keep_plausible(labels), key):
            reason = "its rationale may name an option"
            yield Citation(reason, "possible", by_letter=alphabet in LATIN)


def _can_rationale_name_options(
    texts: ItemTexts, alphabet: Alphabet, labels: Sequence[Label], key: str
) -> bool:
    """Whether a label follows a word such as "option", or is one that only the rationale has."""
    key_labels = [label for label in labels if OPTION_LETTERS[label.index] in key]
    if alphabet == DIGITS:
        return _is_after_option_word(texts.rationale, key_labels)
    if _is_after_option_word(texts.rationale, labels):
        return True
    if isinstance(alphabet, tuple):
        return False

    indexes_in_question: set[int] = set()
    for labels_by_alphabet in (texts.stem_labels, *texts.option_labels):
        plausible_labels = texts.keep_plausible(labels_by_alphabet.get(alphabet, []))
        indexes_in_question.update(label.index for label in plausible_labels)
    for label in labels:
        is_new = label.index not in indexes_in_question
        stands_alone = label.end - label.start == 1
        if is_new and stands_alone and (label.is_marked or label in key_labels):
            return True
    return False


def _find_self_labelling(texts: ItemTexts) -> Iterator[Citation]:
    """The citations that options make of themselves, by being or bearing their own labels.

    Options that read A, B, C stand for the parts of a figure, and must not become "A. C".
    """
    letters = "".join(option.strip("$(). ") for option in texts.typed_options)
    if len(texts.options) > 2 and letters in OPTION_LETTERS:
        yield Citation("its options are their own letters", "sure")
    for alphabet in texts.option_labels[0]:
        if all(_has_own_label(texts, index, alphabet) for index in range(len(texts.options))):
            yield Citation("its options carry labels of their own", "none")


def _has_own_label(texts: ItemTexts, index: int, alphabet: Alphabet) -> bool:
    """Whether the option with this index opens with its label, as a second does with "(b)"."""
    labels = texts.option_labels[index].get(alphabet)
    if not labels:
        return False
    label = labels[0]
    opens_the_option = label.start <= 1  # A bracket may come first.
    if label.index != index or not opens_the_option:
        return False
    option = texts.options[index]
    if label.is_marked or _LABEL_END.match(option[label.end :]):
        return True
    is_whole_option = label.end == len(option.rstrip("."))
    return is_whole_option and alphabet != DIGITS


def _has_verdict(option: str) -> bool:
    """Whether an option is short and has a word such as "correct" or "only"."""
    is_short = len(option.split()) <= _LONGEST_VERDICT_WORDS
    return is_short and bool(words.VERDICT_WORD.search(option))


def _is_after_option_word(text: str, labels: Sequence[Label]) -> bool:
    """Whether any of these labels directly follows a word such as "option"."""
    for option_word in words.OPTION_WORD.finditer(text):
        end = option_word.end()
        for label in labels:
            is_near = 0 <= label.start - end <= _LONGEST_OPTION_WORD_LINK
            if is_near and _OPTION_WORD_LINK.fullmatch(text[end : label.start]):
                return True
    return False


def _is_about_the_others(text: str) -> bool:
    """Whether a text has, or may have, a phrase such as "all of the above"."""
    return bool(words.ABOUT_THE_OTHERS.search(text) or words.PERHAPS_ABOUT_THE_OTHERS.search(text))


def _strip_emphasis(text: str) -> str:
    """A text without the markup of emphasis and code, and with single spaces."""
    return " ".join(_EMPHASIS_MARKUP.sub("", text).split())
