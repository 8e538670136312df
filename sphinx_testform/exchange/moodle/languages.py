"""Moodle's texts in several languages, of which a reader sees one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_MLANG = re.compile(
    r"\{\s*mlang\s+([\w, -]{1,200})\}((?:(?!\{\s*mlang\b).)*+)\{\s*mlang\s*\}", re.I | re.DOTALL
)
_SPAN = re.compile(r"<(/?)(span|lang)\b([^<>]*)>", re.IGNORECASE)
_LANG = re.compile(r"""(?<![\w:-])lang\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_OTHER = "other"


class _Translation(NamedTuple):
    start: int
    end: int
    languages: list[str]
    text: str


class LanguageFilter:
    """Keeps the language that was asked for, or else the first that the file has."""

    def __init__(self, language: str | None = None) -> None:
        self.language = _code(language) if language else None

    def __call__(self, text: str, notes: list[str]) -> str:
        if "lang" not in text.lower():
            return text
        blocks = [
            _Translation(*found.span(), list(map(_code, found[1].split(","))), found[2])
            for found in _MLANG.finditer(text)
        ]
        text = self._filtered(text, [blocks] if blocks else [], notes)
        return self._filtered(text, _span_groups(text), notes)

    def _filtered(self, text: str, groups: list[list[_Translation]], notes: list[str]) -> str:
        pieces, start = [], 0
        for group in groups:
            kept = self._chosen([code for each in group for code in each.languages], notes)
            follows_kept = False
            for each in group:
                between, is_kept = text[start : each.start], kept in each.languages
                if between.strip() or each is group[0]:
                    follows_kept = False
                elif not (is_kept and follows_kept):
                    between = ""  # It only parted two translations of the same words.
                follows_kept |= is_kept
                pieces += [between, each.text if is_kept else ""]
                start = each.end
        return "".join([*pieces, text[start:]])

    def _chosen(self, offered: list[str], notes: list[str]) -> str:
        wanted = self.language = self.language or offered[0]
        parent = wanted.partition("_")[0]
        kin = [code for code in offered if code.partition("_")[0] == parent]
        kept = next((c for c in (wanted, parent, *kin, _OTHER) if c in offered), offered[0])
        if kept in (*kin, _OTHER):
            notes.append(f'of its languages, "{wanted}" was kept; choose with --language')
        else:
            notes.append(f'some of its text is not in "{wanted}", so "{kept}" was kept')
        return kept


def _code(language: str) -> str:
    return language.strip().lower().replace("-", "_")


def _span_groups(text: str) -> list[list[_Translation]]:
    """Moodle chooses among spans that stand side by side, and always shows a lone one."""
    groups: list[list[_Translation]] = []
    for span in _spans(text):
        if not groups or text[groups[-1][-1].end : span.start].strip():
            groups.append([])
        groups[-1].append(span)
    return [group for group in groups if len(group) > 1]


def _spans(text: str) -> Iterator[_Translation]:
    depth, opening, language = 0, None, ""
    for found in _SPAN.finditer(text):
        if opening:
            depth += -1 if found[1] else 1
            if depth == 0:
                inner = text[opening.end() : found.start()]
                yield _Translation(opening.start(), found.end(), [language], inner)
                opening = None
        elif (named := _LANG.search(found[3])) and (
            "multilang" in found[3] or found[2].lower() == "lang"
        ):
            depth, opening, language = 1, found, _code(named[1])
