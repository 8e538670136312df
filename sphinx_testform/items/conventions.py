"""What a bank's text means beyond its markup, as the spec's `bank` section sets it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

# A TeX command: \vect, or a backslash and one other character.
_COMMAND = re.compile(r"\\[a-zA-Z]+|\\.")


@dataclass(frozen=True)
class TextConventions:
    """The macros of a bank, and whether its prose follows LaTeX's conventions.

    `macros` pairs each command, with its backslash, with its definition. `detects_lists` is whether
    lines such as "a. one" and "b. two" make a list, where the markup would run them together, and
    whether a sentence straight after a Markdown list ends that list. `has_decimal_commas` is
    whether `2,5` in a formula is one number.
    """

    macros: frozenset[tuple[str, str]] = frozenset()
    latex_text: bool = False
    detects_lists: bool = True
    has_decimal_commas: bool = False

    @cached_property
    def definitions(self) -> dict[str, str]:
        """The definition of each macro, by its command."""
        return dict(self.macros)

    def find_macros(self, texts: Iterable[str]) -> list[tuple[str, str]]:
        """The macros that these texts use, directly or through other macros."""
        if not self.macros:
            return []
        used: dict[str, str] = {}
        unread = list(texts)
        while unread:
            for command in _COMMAND.findall(unread.pop()):
                if command in self.definitions and command not in used:
                    used[command] = self.definitions[command]
                    unread.append(used[command])
        return sorted(used.items())


NO_CONVENTIONS = TextConventions()
