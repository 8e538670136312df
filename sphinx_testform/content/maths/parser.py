"""Reads a formula. What this grammar does not know never reaches TeX or a browser."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import listing
from sphinx_testform.content.limits import FORMULA_DEPTH, FORMULA_STYLE_DEPTH, LONGEST_SPACE_EMS
from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.advice import advice_for, unsupported
from sphinx_testform.content.maths.chemistry import chemistry_tex
from sphinx_testform.content.maths.symbols import (
    DELIMITERS,
    SPELLINGS,
    SYMBOLS,
    TAKES_LIMITS,
    TEXT_CHARACTERS,
)
from sphinx_testform.content.maths.tokens import Tokens
from sphinx_testform.content.maths.tree import Command, Fenced, Grid, Node, Row, Scripted, Words

_NEW_ROW = "\\\\"
_ENDS_ROW = {
    "": "it ends too early",
    "}": "a } has no { before it",
    "&": r"& stands outside a matrix or an aligned environment; write \& for the sign",
    _NEW_ROW: r"\\ stands outside a matrix or an aligned environment",
    "$": r"it has a $ inside; write \$ for the sign",
    r"\right": r"\right has no \left",
    r"\middle": r"\middle has no \left",
    r"\end": r"\end has no \begin",
}
_SWITCHES = {*commands.FONT_SWITCHES, *commands.STYLES}
_SCRIPT_MARKS = ("^", "_", "'", r"\limits", r"\nolimits")
_OPERATORS = (r"\mathop", r"\operatorname", r"\overbrace", r"\underbrace")
_LENGTH = re.compile(r" *(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)) *([a-z]{2}) *")
_TYPE_SIZE = re.compile(r"\\(tiny|small|normalsize|[lL]arge|LARGE|[hH]uge)")

_REACTION = re.compile(r" [+&] |arrow|harpoon")
_TEXT_ACCENTS = tuple("\\" + mark for mark in "^'`\"~=.")
MATHS_COMMANDS = {
    *(*SYMBOLS, *SPELLINGS, *_SWITCHES, *commands.SPACES, *commands.ARGUMENT_COUNTS),
    *(*commands.TEXT_STYLES, *commands.BIG_DELIMITERS, *commands.INFIX_FRACTIONS),
    *(r"\left", r"\right", r"\begin", r"\end", r"\substack", r"\color", r"\textcolor"),
    *(r"\hspace", r"\rule", r"\limits", r"\ce"),
}


class FormulaParser:
    def __init__(self, tex: str, macros: Mapping[str, str]) -> None:
        self.tokens = Tokens(tex, macros)
        self._open: list[str] = []

    def formula(self) -> Row:
        row = self._row()
        if token := self.tokens.peek():
            raise Diagnostic(_ENDS_ROW[token])
        return row

    @contextmanager
    def _inside(self, command: str) -> Iterator[None]:
        self._open.append(command)
        if len(self._open) > FORMULA_DEPTH:
            raise Diagnostic(f"it is nested more than {FORMULA_DEPTH} deep")
        if sum(name in commands.SET_REPEATEDLY for name in self._open) > FORMULA_STYLE_DEPTH:
            raise Diagnostic(f"text and styles are nested more than {FORMULA_STYLE_DEPTH} deep")
        yield
        self._open.pop()

    def _row(self, until: str = "") -> Row:
        row: list[Node] = []
        fraction: tuple[str, Row] | None = None
        while (token := self.tokens.peek()) not in _ENDS_ROW and token != until:
            if token in commands.INFIX_FRACTIONS:
                if fraction:
                    raise Diagnostic(f"{token} comes twice in one group; use braces")
                fraction, row = (commands.INFIX_FRACTIONS[self.tokens.take()], tuple(row)), []
            elif _TYPE_SIZE.fullmatch(token):
                self.tokens.respell(" ")  # TeX too ignores these in maths.
            elif token == r"\ce":
                # With no braces, a long equation can break at its signs, or align at an &.
                tex = self._chemistry()
                self.tokens.insert(tex if _REACTION.search(tex) else f"{{{tex}}}")
            elif token in _SWITCHES:
                row.append(self.tokens.take())
            elif token == r"\color":
                row.append(Command(self.tokens.take(), setting=(self._colour(token),)))
            else:
                if token in _SCRIPT_MARKS:
                    self.tokens.respell("{}" + token)
                row.append(self._scripted(self._atom()))
        return (Command(fraction[0], (fraction[1], tuple(row))),) if fraction else tuple(row)

    def _close(self, closer: str, opener: str) -> None:
        if not self.tokens.accept(closer):
            token = self.tokens.peek()
            misplaced = token in ("&", _NEW_ROW, "$")
            raise Diagnostic(_ENDS_ROW[token] if misplaced else f"{opener} has no {closer}")

    def _scripted(self, base: Node) -> Node:
        scripts: dict[str, Row] = {}
        limits = ""
        while (mark := self.tokens.peek()) in _SCRIPT_MARKS:
            if mark.endswith("limits"):
                if not _is_operator(base):
                    raise Diagnostic(rf"{mark} must follow an operator such as \sum")
                limits = self.tokens.take()
                continue
            side = "_" if mark == "_" else "^"
            if side in scripts:
                raise Diagnostic(f"one symbol has two of {side}; group them with braces")
            scripts[side] = self._primes() if mark == "'" else self._argument(self.tokens.take())
        if not scripts:
            return base
        return Scripted(base, scripts.get("_"), scripts.get("^"), limits)

    def _primes(self) -> Row:
        start, count = self.tokens.mark(), 0
        while self.tokens.accept("'"):
            count += 1
        if count > 1 or self.tokens.peek() == "^":
            self.tokens.erase_from(start)  # With a space among them, TeX sees two superscripts.
            self.tokens.write("'" * count)
        return (r"\prime",) * count + (self._argument("^") if self.tokens.accept("^") else ())

    def _argument(self, command: str) -> Row:
        self.tokens.group_macro()
        token = self.tokens.peek()
        if token in _ENDS_ROW or token in _SCRIPT_MARKS or token in _SWITCHES:
            advice = r"; write \_ for a blank" if command == "_" else ""
            raise Diagnostic(f"{command} has nothing to act on{advice}")
        # Braces make TeX take the same argument as we do.
        braced = token != "{" and not (token.isascii() and token.isalnum())
        if braced:
            self.tokens.write("{")
        start = self.tokens.mark()
        atom = self._atom()
        if command in (*commands.FRACTIONS, *commands.STACKS, *commands.ROLES):
            # amsmath sets these arguments in no group of their own.
            self.tokens.group_if_any(start, (*commands.INFIX_FRACTIONS, r"\color"))
        if braced:
            self.tokens.write("}")
        return atom if isinstance(atom, tuple) else (atom,)

    def _atom(self) -> Node:
        token = self.tokens.peek()
        if token in SYMBOLS or token in commands.SPACES:
            return self.tokens.take()
        if token == r"\ce":
            self.tokens.insert(f"{{{self._chemistry()}}}")
        elif len(token) == 1 and token not in "{\\":
            self.tokens.respell(rf"\text{{{token}}}")
        name = self.tokens.take()
        if name in commands.ARGUMENT_COUNTS or name in commands.TEXT_STYLES:
            self.tokens.group_macro()
        is_root = name == r"\sqrt" and self.tokens.peek() == "["
        with self._inside(r"\root" if is_root else name):
            return self._construct(name)

    def _chemistry(self) -> str:
        start = self.tokens.mark()
        self.tokens.take()
        self.tokens.erase_from(start)
        self.tokens.group_macro()
        return chemistry_tex(self.tokens.take_group(r"\ce"))

    def _construct(self, name: str) -> Node:
        if name == "{":
            group = self._row()
            self._close("}", "a {")
            return group
        if name in commands.ARGUMENT_COUNTS:
            return self._command(name)
        if name in commands.TEXT_STYLES:
            return self._words(name)
        if name in commands.BIG_DELIMITERS:
            return Command(name, setting=(self._delimiter(name),))
        match name:
            case r"\left":
                return self._fenced()
            case r"\begin":
                return self._environment()
            case r"\substack":
                self.tokens.expect("{", r"\substack needs {…} after it")
                return self._grid("smallmatrix", "c", 1, "}")
            case r"\textcolor":
                colour = Command(r"\color", setting=(self._colour(name),))
                return (colour, *self._argument(name))
            case r"\hspace" | r"\mspace":
                if name == r"\hspace":
                    self.tokens.accept("*")
                return Command(r"\hspace", setting=(self._length(name),))
            case r"\rule":
                raised = self._length(name, "[]") if self.tokens.peek() == "[" else "0"
                return Command(name, setting=(self._length(name), self._length(name), raised))
        raise Diagnostic(_unknown(name))

    def _command(self, name: str) -> Command:
        option = None
        if name in commands.TAKES_OPTION and self.tokens.accept("["):
            option = self._row(until="]")
            self._close("]", f"the [ after {name}")
        starred = name == r"\operatorname" and self.tokens.accept("*")
        arguments = tuple(self._argument(name) for _ in range(commands.ARGUMENT_COUNTS[name]))
        if name in commands.CAPITALS_ONLY and not all(map(_is_capital, arguments[0])):
            raise Diagnostic(
                f"{name} has only the capital letters; put the rest outside its braces"
            )
        if name == r"\not" and not (len(arguments[0]) == 1 and arguments[0][0] in SYMBOLS):
            raise Diagnostic(r"\not must stand before one symbol")
        return Command(name, arguments, option, ("*",) if starred else ())

    def _delimiter(self, command: str) -> str:
        token = self.tokens.take()
        if token not in DELIMITERS:
            raise Diagnostic(rf"{command} needs a bracket after it, such as ( or \{{, or a dot")
        return DELIMITERS[token]

    def _fenced(self) -> Fenced:
        left = self._delimiter(r"\left")
        body = self._row()
        while self.tokens.accept(r"\middle"):
            body += (Command(r"\middle", setting=(self._delimiter(r"\middle"),)), *self._row())
        self._close(r"\right", r"\left")
        return Fenced(left, body, self._delimiter(r"\right"))

    def _colour(self, command: str) -> str:
        colour = self.tokens.take_setting(command)
        if colour not in commands.COLOURS:
            raise Diagnostic(f"{command} takes one of {listing(commands.COLOURS)}")
        return colour

    def _length(self, command: str, brackets: str = "{}") -> str:
        found = _LENGTH.fullmatch(self.tokens.take_setting(command, *brackets))
        unit = found[2] if found else ""
        if not found or unit not in commands.EMS_PER_UNIT or (unit == "mu") != ("msp" in command):
            example = "9mu" if command == r"\mspace" else "2em or 1cm"
            raise Diagnostic(f"{command} needs a length such as {example}")
        ems = float(found[1]) * commands.EMS_PER_UNIT[unit]
        if not -1 <= ems <= LONGEST_SPACE_EMS:
            raise Diagnostic(f"{command} takes lengths from -1em to {LONGEST_SPACE_EMS}em")
        return f"{ems:.3f}"

    def _words(self, command: str) -> Words:
        if self.tokens.peek() != "{":
            self.tokens.respell(f"{{{self.tokens.peek()}}}")
        self.tokens.take()
        parts: list[str | Words | Row] = []
        with self._inside("{"):
            while self.tokens.peek_text() != "}":
                parts.append(self._word_part(command))
        self.tokens.take()
        return Words(command, tuple(parts))

    def _word_part(self, command: str) -> "str | Words | Row":
        token = self.tokens.peek_text()
        if token == "{":
            return self._words(r"\text")
        if token == r"\ce":
            self.tokens.insert(f"${{{self._chemistry()}}}$")
        elif token in ("%", "#", "&", "_"):
            self.tokens.respell("\\" + token)
        token = self.tokens.take_text()
        if token in commands.TEXT_STYLES:
            return self._words(token)
        if token == "$":
            if not (row := self._row()):
                self.tokens.write("{}")  # Two dollar signs would open a display.
            self._close("$", f"the $ in {command}")
            return row
        if token in TEXT_CHARACTERS or token in commands.SPACES:
            while token[-1].isalpha() and self.tokens.peek_text() == " ":
                self.tokens.take_text()
            return TEXT_CHARACTERS.get(token) or (token,)
        if not token:
            raise Diagnostic(f"the {{ after {command} has no }}")
        if advice_for(token):
            raise Diagnostic(_unknown(token))
        if token == "^" or token.startswith("\\"):
            raise Diagnostic(f"{token} cannot stand inside {command}{{…}}; move it outside")
        return token

    def _environment_name(self, command: str) -> str:
        start = self.tokens.mark()
        name = self.tokens.take_setting(command).removesuffix("*")
        name = commands.INNER_ENVIRONMENTS.get(name, name)
        if name not in commands.ENVIRONMENTS:
            advice = advice_for(name) or f"use one of {listing(commands.ENVIRONMENTS)}"
            raise Diagnostic(f'the environment "{name}" is not allowed; {advice}')
        self.tokens.erase_from(start)
        self.tokens.write(f"{{{name}}}")
        return name

    def _environment(self) -> Grid:
        name = self._environment_name(r"\begin")
        _, _, columns, most = commands.ENVIRONMENTS[name]
        if name == "array":
            columns = self.tokens.take_setting(r"\begin{array}").replace(" ", "")
            if not re.fullmatch(rf"\|*([lcr]\|*){{1,{most}}}", columns):
                raise Diagnostic("the columns of an array may be only l, c, r and |")
            most = len(columns.replace("|", ""))
        grid = self._grid(name, columns, most, r"\end")
        if self._environment_name(r"\end") != name:
            raise Diagnostic(rf"\begin{{{name}}} is closed by the \end of another environment")
        return grid

    def _grid(self, name: str, columns: str, most: int, closer: str) -> Grid:
        rows: list[tuple[Row, ...]] = []
        rules = set()
        while True:
            while self.tokens.accept(r"\hline"):
                rules.add(len(rows))
            if self.tokens.peek() in ("[", "*"):
                self.tokens.write("{}")  # TeX would take either as an option, and not print it.
            cells = [self._row()]
            while self.tokens.accept("&"):
                cells.append(self._row())
            if len(cells) > most:
                raise Diagnostic(f"a row has {len(cells)} columns, and {name} has only {most}")
            rows.append(tuple(cells))
            if not self.tokens.accept(_NEW_ROW):
                break
            if self.tokens.peek_text() == "[":
                self._length(_NEW_ROW, "[]")
        self._close(closer, rf"\begin{{{name}}}" if closer == r"\end" else "a {")
        return Grid(
            name, columns, tuple(rows[:-1] if rows[-1] == ((),) else rows), frozenset(rules)
        )


def _is_operator(node: Node) -> bool:
    if isinstance(node, Command):
        return node.name in _OPERATORS
    return node in TAKES_LIMITS or (node in SYMBOLS and SYMBOLS[node].role in ("large", "function"))


def _is_capital(node: Node) -> bool:
    return isinstance(node, str) and len(node) == 1 and node.isupper()


def _unknown(name: str) -> str:
    if name == r"\textbackslash":
        return rf"{name} is not maths; write \backslash, or \$ for a dollar sign"
    if name == r"\textasciitilde":
        return rf"{name} could be a tilde or a space; write \sim or ~"
    if name in _TEXT_ACCENTS:
        return f"{name} is an accent for text; type the accented letter, or write ^ for a power"
    return unsupported(name, MATHS_COMMANDS)
