"""The fixed words of booklets and screens: a YAML file for each, with a section per language."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Literal, get_args

from sphinx_testform.common.messages import listing, suggestion
from sphinx_testform.common.yaml_reader import read_yaml

Medium = Literal["booklet", "screen"]
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


def words_for(medium: Medium, language: str, overrides: Mapping[str, str]) -> dict[str, str]:
    """English, overlaid with the language where we have it, then with the spec's own words."""
    catalogue = _catalogue(medium)
    words = dict(catalogue["en"])
    for name in (re.split("[_-]", language)[0], language.replace("-", "_")):
        words |= catalogue.get(name, {})
    return {name: overrides.get(name, text) for name, text in words.items()}


def fill(phrase: str, **values: object) -> str:
    """Puts values in place of `{name}`. Any other brace is ordinary text."""
    return _PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), phrase)


def word_problems(overrides: Mapping[str, str]) -> Iterator[str]:
    for name, text in overrides.items():
        english = _catalogue("booklet")["en"] | _catalogue("screen")["en"]
        if name not in english:
            yield f'words has no entry "{name}".{suggestion(name, english)}'
            continue
        phrases = (_catalogue(medium)["en"].get(name, "") for medium in get_args(Medium))
        offered = sorted(set(_PLACEHOLDER.findall(" ".join(phrases))))
        for placeholder in sorted(set(_PLACEHOLDER.findall(text)).difference(offered)):
            choices = listing(f"{{{known}}}" for known in offered) or "none"
            yield f'words: "{name}" cannot use {{{placeholder}}}. Its placeholders: {choices}.'


@cache
def _catalogue(medium: Medium) -> dict[str, dict[str, str]]:
    path = Path(__file__).with_name(f"{medium}.yaml")
    return read_yaml(path.read_text(encoding="utf-8"), path.name)
