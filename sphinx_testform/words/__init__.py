"""The fixed words of booklets and screens: a YAML file for each, with a section per language."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Literal, get_args

from sphinx_testform.common.messages import join_names, suggest_name
from sphinx_testform.common.yaml_reader import read_yaml

Medium = Literal["booklet", "screen"]
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_MOST_DECIMALS = 4
_LARGEST_DENOMINATOR = 100
_NEGLIGIBLE = 1e-6


def load_words(medium: Medium, language: str, overrides: Mapping[str, str]) -> dict[str, str]:
    """The phrases of a booklet or a screen in one language, by name.

    English is overlaid with the language (`pt`) and its regional form (`pt_BR`) where we have
    them, and then with the spec's own words.
    """
    catalogue = _load_catalogue(medium)
    base_language = re.split("[_-]", language)[0]
    regional_language = language.replace("-", "_")
    words = dict(catalogue["en"])
    words |= catalogue.get(base_language, {})
    words |= catalogue.get(regional_language, {})
    words["decimal_mark"] = find_decimal_mark(language, overrides)
    return {name: overrides.get(name, phrase) for name, phrase in words.items()}


def find_decimal_mark(language: str, overrides: Mapping[str, str]) -> str:
    """The decimal mark that the spec's own words give, or else that of a language and region."""
    return overrides.get("decimal_mark") or _look_up_decimal_mark(language)


@cache
def _look_up_decimal_mark(language: str) -> str:
    """The mark in the Unicode CLDR, or a point. An unknown region has that of its language."""
    if language == "en":  # A fast path, as Babel is slow to load.
        return "."
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    subtags = re.split("[_-]", language.partition("@")[0])
    for count in range(len(subtags), 0, -1):
        with suppress(UnknownLocaleError, ValueError):
            locale = Locale.parse("_".join(subtags[:count]))
            return "," if get_decimal_symbol(locale) == "," else "."
    return "."


def fill(phrase: str, **values: object) -> str:
    """The phrase with a value in place of each `{name}`. Any other brace is ordinary text."""

    def substitute(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        return str(values[name]) if name in values else placeholder[0]

    return _PLACEHOLDER.sub(substitute, phrase)


def format_exact(value: float, decimal_mark: str) -> str:
    """A number that is not rounded: with up to four decimals, or else as a fraction such as 1/3."""
    text = f"{value:z.6f}".rstrip("0").rstrip(".")
    if len(text.partition(".")[2]) > _MOST_DECIMALS:
        fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(fraction - value) < _NEGLIGIBLE:
            whole, rest = divmod(abs(fraction), 1)
            terms = " ".join(str(term) for term in (whole, rest) if term)
            text = f"-{terms}" if value < 0 else terms
    return text.replace(".", decimal_mark).replace("-", "−")


def find_word_problems(overrides: Mapping[str, str]) -> Iterator[str]:
    """A message for each unknown name or placeholder in the spec's own words."""
    for name, phrase in overrides.items():
        english = _load_catalogue("booklet")["en"] | _load_catalogue("screen")["en"]
        if name not in english:
            yield f'words has no entry "{name}".{suggest_name(name, english)}'
            continue
        allowed = _find_allowed_placeholders(name)
        choices = join_names(f"{{{placeholder}}}" for placeholder in sorted(allowed)) or "none"
        used = set(_PLACEHOLDER.findall(phrase))
        for placeholder in sorted(used - allowed):
            yield f'words: "{name}" cannot use {{{placeholder}}}. Its placeholders: {choices}.'


def _find_allowed_placeholders(name: str) -> set[str]:
    """The placeholders that the English phrase of this name has, in either medium."""
    placeholders: set[str] = set()
    for medium in get_args(Medium):
        phrase = _load_catalogue(medium)["en"].get(name, "")
        placeholders.update(_PLACEHOLDER.findall(phrase))
    return placeholders


@cache
def _load_catalogue(medium: Medium) -> dict[str, dict[str, str]]:
    """The phrases of one medium, by language and then by name."""
    path = Path(__file__).with_name(f"{medium}.yaml")
    return read_yaml(path.read_text(encoding="utf-8"), path.name)
