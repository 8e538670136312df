"""What a bank's text means beyond its markup, as the spec's `bank` section sets it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

_COMMAND = re.compile(r"\\[a-zA-Z]+|\\.")


@dataclass(frozen=True)
class TextConventions:
    """`macros` pairs each command, with its backslash, with its definition."""

    macros: frozenset[tuple[str, str]] = frozenset()
    latex_text: bool = False

    @cached_property
    def definitions(self) -> dict[str, str]:
        return dict(self.macros)

    def macros_in(self, texts: Iterable[str]) -> list[tuple[str, str]]:
        """The macros that these texts use, directly or through other macros."""
        used: dict[str, str] = {}
        unread = list(texts) if self.macros else []
        while unread:
            for command in _COMMAND.findall(unread.pop()):
                if command in self.definitions and command not in used:
                    used[command] = self.definitions[command]
                    unread.append(used[command])
        return sorted(used.items())


NO_CONVENTIONS = TextConventions()
