"""A formula as a stream of TeX tokens, with macros expanded, that is respelt while it is read."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import format_count
from sphinx_testform.content.characters import check_characters
from sphinx_testform.content.limits import FORMULA_CHARACTERS, MACRO_EXPANSIONS
from sphinx_testform.content.maths.symbols import SCRIPTS, SPELLINGS

# A command such as \alpha or \%, or any one character.
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
# A parameter such as #1 in a macro's definition, or any other token.
_PARAMETER_OR_TOKEN = re.compile(rf"#(?P<number>[1-9])|{_TOKEN.pattern}")
_WORD_COMMAND = re.compile(r"\\[a-zA-Z]+")
_WHITESPACE = re.compile(r"[ \t\n]+")
# How many tokens the macros of one formula may add in all.
_MOST_ADDED_TOKENS = 4 * FORMULA_CHARACTERS
# Tokens that cannot be the argument of a macro.
_NOT_AN_ARGUMENT = ("}", "&", "^", "_")


class Tokens:
    """The input of the parser, and the output that it leaves behind.

    Each token that is taken from the input goes to the output. The parser can change both, so
    that the output ends up as the formula in standard TeX. An empty string is the end of the input.

    `peek` and `take` read maths. `peek_text` and `take_text` read text, where spaces count and
    characters stay as typed.
    """

    def __init__(self, tex: str, macros: Mapping[str, str]) -> None:
        self._input = _tokenize(tex)[::-1]  # A stack, with the next token last.
        self._output: list[str] = []
        self._macros = macros
        self._expansion_count = 0
        self._added_token_count = 0

    # Reading

    def peek_text(self) -> str:
        """Return the next token as it was typed, once any macro is expanded."""
        while self._input and self._input[-1] in self._macros:
            self._expand_macro()
        return self._input[-1] if self._input else ""

    def peek(self) -> str:
        """Return the next token of maths, past any spaces, and in its standard spelling."""
        while token := self.peek_text():
            if token in SPELLINGS:
                self.respell(SPELLINGS[token])
            elif token in SCRIPTS:
                mark, _ = SCRIPTS[token]
                self._respell_script(mark)
            elif token == " ":
                self.take_text()
            else:
                break
        return token

    def take_text(self) -> str:
        """Move the token that `peek_text` gives to the output, and return it."""
        token = self.peek_text()
        if token:
            self._output.append(self._input.pop())
        return token

    def take(self) -> str:
        """Move the token that `peek` gives to the output, and return it."""
        self.peek()
        return self.take_text()

    def accept(self, token: str) -> bool:
        """Take the next token if it is this one, and return whether it was."""
        if self.peek() != token:
            return False
        self.take()
        return True

    def expect(self, token: str, complaint: str) -> None:
        """Take the next token, and refuse the formula unless it is this one."""
        if not self.accept(token):
            raise Diagnostic(complaint)

    def take_setting(self, command: str, opener: str = "{", closer: str = "}") -> str:
        """Take the brackets that come next, and return their text, which the caller must check."""
        self.expect(opener, f"{command} needs {opener}…{closer} after it")
        setting = ""
        while (token := self.take_text()) != closer:
            if not token:
                raise Diagnostic(f"the {opener} after {command} is never closed")
            setting += token
        return setting

    def extract_group(self, command: str) -> str:
        """Return the TeX in the braces that come next, and leave it out of the output."""
        group_start = self.output_length
        self.expect("{", f"{command} needs {{…}} after it")
        content_start = self.output_length
        depth = 1
        while depth > 0:
            token = self.take_text()
            if not token:
                raise Diagnostic(f"the {{ after {command} is never closed")
            if token == "{":
                depth += 1
            elif token == "}":
                depth -= 1
        tex = _join(self._output[content_start:-1])
        self.erase_from(group_start)
        return tex

    # Changing the input

    def insert(self, tex: str) -> None:
        """Put TeX before the next token."""
        self._input += _tokenize(tex)[::-1]

    def respell(self, tex: str) -> None:
        """Put other TeX in place of the next token."""
        self._input[-1:] = _TOKEN.findall(tex)[::-1]

    def _respell_script(self, mark: str) -> None:
        """Replace a run of Unicode's superscripts or subscripts, such as ⁻¹², with one script."""
        signs = ""
        while self.peek_text() in SCRIPTS:
            next_mark, sign = SCRIPTS[self._input[-1]]
            if next_mark != mark:
                break
            self._input.pop()
            signs += sign
        self.insert(f"{mark}{{{signs}}}")

    # Macros

    def group_macro(self) -> None:
        """If a macro comes next, expand it within braces, so that it is one whole argument."""
        next_token = next((token for token in reversed(self._input) if token != " "), "")
        if next_token in self._macros:
            self._skip_spaces()
            self._expand_macro(in_braces=True)

    def _expand_macro(self, in_braces: bool = False) -> None:
        """Replace the macro that comes next, and its arguments, with its definition."""
        name = self._input.pop()
        definition = _tokenize_definition(self._macros[name])
        parameters = [token for token in definition if isinstance(token, int)]
        argument_count = max(parameters, default=0)
        self._skip_spaces()
        arguments = [self._pop_macro_argument(name, argument_count) for _ in range(argument_count)]
        # The limit is checked before the parts are joined, since an argument can be repeated.
        parts = []
        for token in definition:
            parts.append(arguments[token - 1] if isinstance(token, int) else [token])
        self._expansion_count += 1
        self._added_token_count += sum(map(len, parts))
        if self._expansion_count > MACRO_EXPANSIONS or self._added_token_count > _MOST_ADDED_TOKENS:
            raise Diagnostic(f"{name} expands too far; a macro cannot use itself")
        if in_braces:
            parts = [["{"], *parts, ["}"]]
        for part in reversed(parts):
            self._input += reversed(part)

    def _pop_macro_argument(self, name: str, argument_count: int) -> list[str]:
        """Remove the next token or group from the input, and return it without its braces."""
        self._skip_spaces()
        argument = []
        depth = 0
        while self._input:
            if depth == 0 and self._input[-1] in _NOT_AN_ARGUMENT:
                break
            token = self._input.pop()
            argument.append(token)
            if token == "{":
                depth += 1
            elif token == "}":
                depth -= 1
            if depth == 0:
                return argument[1:-1] if argument[0] == "{" else argument
        raise Diagnostic(f"{name} needs {format_count(argument_count, 'argument')} in braces")

    def _skip_spaces(self) -> None:
        while self._input and self._input[-1] == " ":
            self._input.pop()

    # The output

    @property
    def output_length(self) -> int:
        """The position in the output that the next token will have."""
        return len(self._output)

    def write(self, tex: str) -> None:
        """Add TeX to the output."""
        self._output.append(tex)

    def group_if_any(self, start: int, tokens: Sequence[str]) -> None:
        """Put braces around the output from `start` on, if that has one of these tokens."""
        if any(token in tokens for token in self._output[start:]):
            self._output.insert(start, "{")
            self._output.append("}")

    def erase_from(self, start: int) -> None:
        """Remove the output from `start` on."""
        del self._output[start:]

    def spell_output(self) -> str:
        """Return the output as TeX."""
        tex = _join(self._output).strip(" ")
        # A trailing "\ " must not become a backslash that escapes the closing dollar sign.
        trailing_backslashes = len(tex) - len(tex.rstrip("\\"))
        if trailing_backslashes % 2 == 1:
            return tex + " {}"
        return tex


def collapse_spaces(tex: str) -> str:
    """Return TeX with one space for each run of spaces, tabs and newlines."""
    return _WHITESPACE.sub(" ", tex)


def _tokenize(tex: str) -> list[str]:
    return _TOKEN.findall(unicodedata.normalize("NFC", tex))


@lru_cache(maxsize=1_000)
def _tokenize_definition(tex: str) -> tuple[str | int, ...]:
    """Return a macro's tokens, with a number for each parameter."""
    tex = unicodedata.normalize("NFC", collapse_spaces(check_characters(tex)))
    tokens: list[str | int] = []
    for match in _PARAMETER_OR_TOKEN.finditer(tex):
        tokens.append(int(match["number"]) if match["number"] else match[0])
    return tuple(tokens)


def _join(tokens: Sequence[str]) -> str:
    """Return tokens as TeX, with a space wherever a letter would run into a command's name."""
    pieces = []
    previous = ""
    for token in tokens:
        if token[:1].isalpha() and _WORD_COMMAND.fullmatch(previous):
            pieces.append(" ")
        pieces.append(token)
        previous = token
    return "".join(pieces)
