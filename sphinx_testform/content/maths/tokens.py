"""A formula as a list of TeX tokens that can be respelt while it is read, with macros expanded."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import counted
from sphinx_testform.content.characters import checked_characters
from sphinx_testform.content.limits import FORMULA_CHARACTERS, MACRO_EXPANSIONS
from sphinx_testform.content.maths.symbols import SCRIPTS, SPELLINGS

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_WORD_COMMAND = re.compile(r"\\[a-zA-Z]+")


class Tokens:
    def __init__(self, tex: str, macros: Mapping[str, str]) -> None:
        self._ahead = _tokens(tex)[::-1]
        self._read: list[str] = []
        self._macros = macros
        self._expansions = self._added = 0

    def peek_text(self) -> str:
        """The next token as it was typed, or nothing at the end."""
        while self._ahead and self._ahead[-1] in self._macros:
            self._expand()
        return self._ahead[-1] if self._ahead else ""

    def group_macro(self) -> None:
        """Where an argument is due, a macro is the argument as a whole."""
        following = next((token for token in reversed(self._ahead) if token != " "), "")
        if following in self._macros:
            self._skip_spaces()
            self._expand("{", "}")

    def _expand(self, *braces: str) -> None:
        name = self._ahead.pop()
        definition = _definition(self._macros[name])
        count = max((token for token in definition if isinstance(token, int)), default=0)
        self._skip_spaces()
        arguments = [self._macro_argument(name, count) for _ in range(count)]
        parts = [arguments[t - 1] if isinstance(t, int) else [t] for t in definition]
        self._expansions += 1
        self._added += sum(map(len, parts))
        if self._expansions > MACRO_EXPANSIONS or self._added > 4 * FORMULA_CHARACTERS:
            raise Diagnostic(f"{name} expands too far; a macro cannot use itself")
        self._ahead += reversed([*braces[:1], *chain.from_iterable(parts), *braces[1:]])

    def _macro_argument(self, name: str, count: int) -> list[str]:
        self._skip_spaces()
        tokens, depth = [], 0
        while self._ahead and (depth or self._ahead[-1] not in ("}", "&", "^", "_")):
            tokens.append(self._ahead.pop())
            depth += (tokens[-1] == "{") - (tokens[-1] == "}")
            if not depth:
                return tokens[1:-1] if tokens[0] == "{" else tokens
        raise Diagnostic(f"{name} needs {counted(count, 'argument')} in braces")

    def _skip_spaces(self) -> None:
        while self._ahead[-1:] == [" "]:
            self._ahead.pop()

    def peek(self) -> str:
        """The next token of maths, where spaces do not count and spellings are made standard."""
        while token := self.peek_text():
            if token in SPELLINGS:
                self.respell(SPELLINGS[token])
            elif token in SCRIPTS:
                self._respell_script(SCRIPTS[token][0])
            elif token == " ":
                self.take_text()
            else:
                break
        return token

    def _respell_script(self, mark: str) -> None:
        """A run such as ⁻¹² is one exponent."""
        signs = ""
        while SCRIPTS.get(self.peek_text(), " ")[0] == mark:
            signs += SCRIPTS[self._ahead.pop()][1]
        self.insert(f"{mark}{{{signs}}}")

    def take_text(self) -> str:
        token = self.peek_text()
        if token:
            self._read.append(self._ahead.pop())
        return token

    def take(self) -> str:
        self.peek()
        return self.take_text()

    def accept(self, token: str) -> bool:
        return self.peek() == token and bool(self.take())

    def expect(self, token: str, complaint: str) -> None:
        if not self.accept(token):
            raise Diagnostic(complaint)

    def take_setting(self, command: str, opener: str = "{", closer: str = "}") -> str:
        """The text in the brackets that come next, which the caller must check."""
        self.expect(opener, f"{command} needs {opener}…{closer} after it")
        setting = ""
        while (token := self.take_text()) != closer:
            if not token:
                raise Diagnostic(f"the {opener} after {command} is never closed")
            setting += token
        return setting

    def take_group(self, command: str) -> str:
        """The TeX in the braces that come next, which is left out of what was read."""
        start, depth = self.mark(), 1
        self.expect("{", f"{command} needs {{…}} after it")
        inside = self.mark()
        while depth:
            if not (token := self.take_text()):
                raise Diagnostic(f"the {{ after {command} is never closed")
            depth += (token == "{") - (token == "}")
        tex = _joined(self._read[inside:-1])
        self.erase_from(start)
        return tex

    def insert(self, tex: str) -> None:
        """Puts TeX before the next token."""
        self._ahead += _tokens(tex)[::-1]

    def respell(self, tex: str) -> None:
        """Puts other TeX in place of the next token."""
        self._ahead[-1:] = _TOKEN.findall(tex)[::-1]

    def write(self, tex: str) -> None:
        """Adds TeX after what was read."""
        self._read.append(tex)

    def mark(self) -> int:
        return len(self._read)

    def group_if_any(self, mark: int, tokens: Sequence[str]) -> None:
        """Puts braces around what was read since the mark, if it has one of these tokens."""
        if any(token in tokens for token in self._read[mark:]):
            self._read[mark:] = ["{", *self._read[mark:], "}"]

    def erase_from(self, mark: int) -> None:
        del self._read[mark:]

    def spelt(self) -> str:
        """All that was read, as TeX."""
        tex = _joined(self._read).strip(" ")
        # A trailing "\ " must not become a backslash that escapes the closing dollar sign.
        return tex + " {}" if (len(tex) - len(tex.rstrip("\\"))) % 2 else tex


def _tokens(tex: str) -> list[str]:
    return _TOKEN.findall(unicodedata.normalize("NFC", tex))


@lru_cache(maxsize=1_000)
def _definition(tex: str) -> tuple[str | int, ...]:
    """A macro's tokens, with a number for each parameter."""
    tex = unicodedata.normalize("NFC", re.sub(r"[ \t\n]+", " ", checked_characters(tex)))
    found = re.finditer(rf"#([1-9])|{_TOKEN.pattern}", tex)
    return tuple(int(each[1]) if each[1] else each[0] for each in found)


def _joined(tokens: Sequence[str]) -> str:
    pieces = []
    for before, token in zip(["", *tokens], tokens, strict=False):
        joins = token[:1].isalpha() and _WORD_COMMAND.fullmatch(before)
        pieces.append(" " + token if joins else token)
    return "".join(pieces)
