"""Moodle's texts in several languages, of which a reader sees one.

There are two notations: `{mlang de}Haus{mlang}`, and `<span lang="de" class="multilang">` or the
older `<lang lang="de">`.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

# `{mlang de, fr}text{mlang}`, with no other `{mlang` inside.
_MLANG_BLOCK = re.compile(
    r"\{\s*mlang\s+(?P<languages>[\w, -]{1,200})\}"
    r"(?P<text>(?:(?!\{\s*mlang\b).)*+)"
    r"\{\s*mlang\s*\}",
    re.IGNORECASE | re.DOTALL,
)
# The start tag or end tag of a <span> or a <lang>.
_SPAN_TAG = re.compile(r"<(?P<slash>/?)(?P<name>span|lang)\b(?P<attributes>[^<>]*)>", re.IGNORECASE)
# `lang="de"`, but not `xml:lang="de"` or `data-lang="de"`.
_LANG_ATTRIBUTE = re.compile(r"""(?<![\w:-])lang\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
# The code of a text for every language that has none of its own.
_FALLBACK_CODE = "other"


class _Translation(NamedTuple):
    """A piece of text for some languages. `start` and `end` take in the marks around it."""

    start: int
    end: int
    languages: list[str]
    text: str


class LanguageFilter:
    """Keeps the language that was asked for, or else the first that the file has."""

    def __init__(self, language: str | None = None) -> None:
        self.language = _normalize_code(language) if language else None

    def apply(self, text: str, notes: list[str]) -> str:
        """The text in one language. Each choice among translations adds a note."""
        if "lang" not in text.lower():  # A fast path: both notations have this word.
            return text
        if blocks := _find_mlang_blocks(text):
            text = self._filter_groups(text, [blocks], notes)
        return self._filter_groups(text, _group_spans(text), notes)

    def _filter_groups(self, text: str, groups: list[list[_Translation]], notes: list[str]) -> str:
        """The text with only one language left of each group of translations."""
        pieces = []
        position = 0
        for group in groups:
            language = self._choose_language(group, notes)
            # Whether a translation has been kept since the last text that all languages share.
            follows_kept = False
            for translation in group:
                between = text[position : translation.start]
                is_kept = language in translation.languages
                if between.strip() or translation is group[0]:
                    pieces.append(between)
                    follows_kept = False
                elif is_kept and follows_kept:
                    # Any other white space only parted two translations of the same words.
                    pieces.append(between)
                if is_kept:
                    pieces.append(translation.text)
                    follows_kept = True
                position = translation.end
        pieces.append(text[position:])
        return "".join(pieces)

    def _choose_language(self, group: list[_Translation], notes: list[str]) -> str:
        """The language of the group that is nearest to the wanted one.

        For `de_ch` that is `de_ch`, then `de`, then any other `de_`, then `other`, then the first.
        """
        offered = [code for translation in group for code in translation.languages]
        if not self.language:
            self.language = offered[0]
        wanted = self.language
        parent = wanted.partition("_")[0]
        variants = [code for code in offered if code.partition("_")[0] == parent]
        for code in (wanted, parent, *variants, _FALLBACK_CODE):
            if code in offered:
                notes.append(f'of its languages, "{wanted}" was kept; choose with --language')
                return code
        notes.append(f'some of its text is not in "{wanted}", so "{offered[0]}" was kept')
        return offered[0]


def _normalize_code(language: str) -> str:
    """A language code as Moodle spells it: `de-CH` is `de_ch`."""
    return language.strip().lower().replace("-", "_")


def _find_mlang_blocks(text: str) -> list[_Translation]:
    """The translations that are marked with `{mlang}`."""
    blocks = []
    for match in _MLANG_BLOCK.finditer(text):
        languages = [_normalize_code(code) for code in match["languages"].split(",")]
        blocks.append(_Translation(match.start(), match.end(), languages, match["text"]))
    return blocks


def _group_spans(text: str) -> list[list[_Translation]]:
    """The runs of two or more translated spans with only white space between them.

    Moodle chooses among spans that stand side by side, and always shows a lone one.
    """
    groups: list[list[_Translation]] = []
    previous_end = 0
    for span in _find_spans(text):
        if not groups or text[previous_end : span.start].strip():
            groups.append([])
        groups[-1].append(span)
        previous_end = span.end
    return [group for group in groups if len(group) > 1]


def _find_spans(text: str) -> Iterator[_Translation]:
    """The translations that are marked with tags. Spans inside one are part of its text."""
    start_tag = None
    language = ""
    depth = 0
    for tag in _SPAN_TAG.finditer(text):
        if start_tag is None:
            lang_attribute = _LANG_ATTRIBUTE.search(tag["attributes"])
            is_translation = "multilang" in tag["attributes"] or tag["name"].lower() == "lang"
            if lang_attribute and is_translation:
                start_tag = tag
                language = _normalize_code(lang_attribute[1])
                depth = 1
            continue
        depth += -1 if tag["slash"] else 1
        if depth == 0:
            inner_text = text[start_tag.end() : tag.start()]
            yield _Translation(start_tag.start(), tag.end(), [language], inner_text)
            start_tag = None
