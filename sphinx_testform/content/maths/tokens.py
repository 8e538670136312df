"""A formula as a list of TeX tokens that can be respelt while it is read."""

import re
import unicodedata

from sphinx_testform.content.maths.symbols import SCRIPTS, SPELLINGS
from sphinx_testform.content.nodes import ContentError

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_WORD_COMMAND = re.compile(r"\\[a-zA-Z]+")


class Tokens:
    def __init__(self, tex: str) -> None:
        self._ahead = _TOKEN.findall(unicodedata.normalize("NFC", tex))[::-1]
        self._read: list[str] = []

    def peek_text(self) -> str:
        """The next token as it was typed, or nothing at the end."""
        return self._ahead[-1] if self._ahead else ""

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
        self._ahead += [*f"{mark}{{{signs}}}"][::-1]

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
            raise ContentError(complaint)

    def take_setting(self, command: str, opener: str = "{", closer: str = "}") -> str:
        """The text in the brackets that come next, which the caller must check."""
        self.expect(opener, f"{command} needs {opener}…{closer} after it")
        setting = ""
        while (token := self.take_text()) != closer:
            if not token:
                raise ContentError(f"the {opener} after {command} is never closed")
            setting += token
        return setting

    def respell(self, tex: str) -> None:
        """Puts other TeX in place of the next token."""
        self._ahead[-1:] = _TOKEN.findall(tex)[::-1]

    def write(self, tex: str) -> None:
        """Adds TeX after what was read."""
        self._read.append(tex)

    def mark(self) -> int:
        return len(self._read)

    def erase_from(self, mark: int) -> None:
        del self._read[mark:]

    def spelt(self) -> str:
        """All that was read, as TeX."""
        pieces = []
        for before, token in zip(["", *self._read], self._read, strict=False):
            joins = token[:1].isalpha() and _WORD_COMMAND.fullmatch(before)
            pieces.append(" " + token if joins else token)
        tex = "".join(pieces).strip(" ")
        # A trailing "\ " must not become a backslash that escapes the closing dollar sign.
        return tex + " {}" if (len(tex) - len(tex.rstrip("\\"))) % 2 else tex
