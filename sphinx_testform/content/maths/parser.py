r"""Parses a formula by recursive descent. What this grammar lacks never reaches TeX or a browser.

In outline:

    row       = (switch | atom script*)*
    script    = "^" atom | "_" atom | "'" | "\limits" | "\nolimits"
    atom      = symbol | "{" row "}" | command atom* | text-command "{" text "}"
              | "\left" delimiter row "\right" delimiter | "\begin" name grid "\end" name
    grid      = cells ("\\" cells)*
    cells     = row ("&" row)*
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.limits import FORMULA_DEPTH, FORMULA_STYLE_DEPTH
from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.advice import explain_unsupported, find_advice
from sphinx_testform.content.maths.chemistry import translate_chemistry
from sphinx_testform.content.maths.settings import (
    read_array_columns,
    read_colour,
    read_delimiter,
    read_environment_name,
    read_length,
)
from sphinx_testform.content.maths.symbols import SYMBOLS, TAKES_LIMITS, TEXT_CHARACTERS
from sphinx_testform.content.maths.tokens import Tokens
from sphinx_testform.content.maths.tree import Command, Fenced, Grid, Node, Row, Scripted, Words

_NEW_ROW = "\\\\"
# The tokens that end a row, with what to say where one is out of place.
_ROW_ENDS = {
    "": "it ends too early",
    "}": "a } has no { before it",
    "&": r"& stands outside a matrix or an aligned environment; write \& for the sign",
    _NEW_ROW: r"\\ stands outside a matrix or an aligned environment",
    "$": r"it has a $ inside; write \$ for the sign",
    r"\right": r"\right has no \left",
    r"\middle": r"\middle has no \left",
    r"\end": r"\end has no \begin",
}
_LIMIT_CONTROLS = (r"\limits", r"\nolimits")
_SCRIPT_MARKS = ("^", "_", "'", *_LIMIT_CONTROLS)
# Commands whose result can take limits.
_OPERATOR_COMMANDS = (r"\mathop", r"\operatorname", r"\overbrace", r"\underbrace")
# amsmath sets the arguments of these commands in no group of their own.
_UNGROUPED_COMMANDS = {*commands.FRACTIONS, *commands.STACKS, *commands.ROLES}
# So these, which act on their whole group, would reach beyond such an argument.
_GROUP_WIDE_COMMANDS = (*commands.INFIX_FRACTIONS, r"\color")
_TYPE_SIZE = re.compile(r"\\(tiny|small|normalsize|[lL]arge|LARGE|[hH]uge)")
# What shows that the TeX of some chemistry is an equation, and not one species.
_REACTION = re.compile(r" [+&] |arrow|harpoon")


class FormulaParser:
    """The parser of one formula. Afterwards, the output of its `tokens` is the standard TeX."""

    def __init__(self, tex: str, macros: Mapping[str, str]) -> None:
        self.tokens = Tokens(tex, macros)
        self._open_commands: list[str] = []

    def parse(self) -> Row:
        """Return the tree of the whole formula."""
        row = self._parse_row()
        if token := self.tokens.peek():
            raise Diagnostic(_ROW_ENDS[token])
        return row

    @contextmanager
    def _enter(self, command: str) -> Iterator[None]:
        """Count a command or a brace as open while its content is parsed, and limit the depth."""
        self._open_commands.append(command)
        if len(self._open_commands) > FORMULA_DEPTH:
            raise Diagnostic(f"it is nested more than {FORMULA_DEPTH} deep")
        style_depth = sum(name in commands.SET_REPEATEDLY for name in self._open_commands)
        if style_depth > FORMULA_STYLE_DEPTH:
            raise Diagnostic(f"text and styles are nested more than {FORMULA_STYLE_DEPTH} deep")
        yield
        self._open_commands.pop()

    def _expect_closer(self, closer: str, opener: str) -> None:
        """Take the token that must end the row just parsed. `opener` is as a message names it."""
        if self.tokens.accept(closer):
            return
        token = self.tokens.peek()
        if token in ("&", _NEW_ROW, "$"):
            raise Diagnostic(_ROW_ENDS[token])
        raise Diagnostic(f"{opener} has no {closer}")

    def _parse_row(self, until: str = "") -> Row:
        """Parse nodes up to, and without, a token that ends a row or the token `until`."""
        row: list[Node] = []
        fraction_command = ""
        numerator: Row = ()
        while True:
            token = self.tokens.peek()
            if token in _ROW_ENDS or token == until:
                break
            if token in commands.INFIX_FRACTIONS:
                if fraction_command:
                    raise Diagnostic(f"{token} comes twice in one group; use braces")
                fraction_command = commands.INFIX_FRACTIONS[self.tokens.take()]
                numerator = tuple(row)
                row = []
            elif _TYPE_SIZE.fullmatch(token):
                self.tokens.respell(" ")  # TeX too ignores these in maths.
            elif token == r"\ce":
                # With no braces, a long equation can break at its signs, or align at an &.
                tex = self._extract_chemistry()
                self.tokens.insert(tex if _REACTION.search(tex) else f"{{{tex}}}")
            elif token in commands.SWITCHES:
                row.append(self.tokens.take())
            elif token == r"\color":
                self.tokens.take()
                row.append(Command(token, setting=(read_colour(self.tokens, token),)))
            else:
                if token in _SCRIPT_MARKS:  # A script with nothing before it gets an empty base.
                    self.tokens.respell("{}" + token)
                row.append(self._parse_scripts(self._parse_atom()))
        if fraction_command:
            return (Command(fraction_command, (numerator, tuple(row))),)
        return tuple(row)

    def _parse_scripts(self, base: Node) -> Node:
        """Return a node with the subscript and superscript that follow it, if any do."""
        scripts: dict[str, Row] = {}
        limits = ""
        while (mark := self.tokens.peek()) in _SCRIPT_MARKS:
            if mark in _LIMIT_CONTROLS:
                if not _is_operator(base):
                    raise Diagnostic(rf"{mark} must follow an operator such as \sum")
                limits = self.tokens.take()
                continue
            side = "_" if mark == "_" else "^"
            if side in scripts:
                raise Diagnostic(f"one symbol has two of {side}; group them with braces")
            if mark == "'":
                scripts[side] = self._parse_primes()
            else:
                self.tokens.take()
                scripts[side] = self._parse_argument(mark)
        if not scripts:
            return base
        return Scripted(base, scripts.get("_"), scripts.get("^"), limits)

    def _parse_primes(self) -> Row:
        """Parse primes and any superscript after them, which together are one superscript."""
        start = self.tokens.output_length
        count = 0
        while self.tokens.accept("'"):
            count += 1
        if count > 1 or self.tokens.peek() == "^":
            # With a space among them, TeX sees two superscripts.
            self.tokens.erase_from(start)
            self.tokens.write("'" * count)
        primes = (r"\prime",) * count
        if self.tokens.accept("^"):
            return primes + self._parse_argument("^")
        return primes

    def _parse_argument(self, command: str) -> Row:
        """Parse one argument of a command or a script mark."""
        self.tokens.group_macro()
        token = self.tokens.peek()
        if token in _ROW_ENDS or token in _SCRIPT_MARKS or token in commands.SWITCHES:
            advice = r"; write \_ for a blank" if command == "_" else ""
            raise Diagnostic(f"{command} has nothing to act on{advice}")
        # Braces make TeX take the same argument as we do.
        is_letter_or_digit = token.isascii() and token.isalnum()
        needs_braces = token != "{" and not is_letter_or_digit
        if needs_braces:
            self.tokens.write("{")
        start = self.tokens.output_length
        atom = self._parse_atom()
        if command in _UNGROUPED_COMMANDS:
            self.tokens.group_if_any(start, _GROUP_WIDE_COMMANDS)
        if needs_braces:
            self.tokens.write("}")
        return atom if isinstance(atom, tuple) else (atom,)

    def _parse_atom(self) -> Node:
        """Parse a symbol, a group, or a command with its arguments."""
        token = self.tokens.peek()
        if token in SYMBOLS or token in commands.SPACES:
            return self.tokens.take()
        if token == r"\ce":
            self.tokens.insert(f"{{{self._extract_chemistry()}}}")
        elif len(token) == 1 and token not in "{\\":  # A character that maths lacks, such as é.
            self.tokens.respell(rf"\text{{{token}}}")
        name = self.tokens.take()
        if name in commands.ARGUMENT_COUNTS or name in commands.TEXT_STYLES:
            self.tokens.group_macro()
        has_root_index = name == r"\sqrt" and self.tokens.peek() == "["
        with self._enter(r"\root" if has_root_index else name):
            return self._parse_construct(name)

    def _extract_chemistry(self) -> str:
        r"""Remove the `\ce{…}` that comes next, and return ordinary TeX to put in its place."""
        start = self.tokens.output_length
        self.tokens.take()
        self.tokens.erase_from(start)
        self.tokens.group_macro()
        return translate_chemistry(self.tokens.extract_group(r"\ce"))

    def _parse_construct(self, name: str) -> Node:
        """Parse what belongs to the brace or command that was just taken, or refuse the command."""
        if name == "{":
            group = self._parse_row()
            self._expect_closer("}", "a {")
            return group
        if name in commands.ARGUMENT_COUNTS:
            return self._parse_command(name)
        if name in commands.TEXT_STYLES:
            return self._parse_words(name)
        if name in commands.BIG_DELIMITERS:
            return Command(name, setting=(read_delimiter(self.tokens, name),))
        match name:
            case r"\left":
                return self._parse_fenced()
            case r"\begin":
                return self._parse_environment()
            case r"\substack":
                self.tokens.expect("{", r"\substack needs {…} after it")
                grid = self._parse_grid("smallmatrix", columns="c", max_columns=1)
                self._expect_closer("}", "a {")
                return grid
            case r"\textcolor":
                switch = Command(r"\color", setting=(read_colour(self.tokens, name),))
                return (switch, *self._parse_argument(name))
            case r"\hspace" | r"\mspace":
                if name == r"\hspace":
                    self.tokens.accept("*")
                return Command(r"\hspace", setting=(read_length(self.tokens, name),))
            case r"\rule":
                return self._parse_rule()
        raise Diagnostic(explain_unsupported(name))

    def _parse_command(self, name: str) -> Command:
        """Parse the option and the arguments of a command whose arguments are maths."""
        option = None
        if name in commands.TAKES_OPTION and self.tokens.accept("["):
            option = self._parse_row(until="]")
            self._expect_closer("]", f"the [ after {name}")
        is_starred = name == r"\operatorname" and self.tokens.accept("*")
        arguments = tuple(self._parse_argument(name) for _ in range(commands.ARGUMENT_COUNTS[name]))
        first = arguments[0]
        if name in commands.CAPITALS_ONLY and not all(map(_is_capital, first)):
            raise Diagnostic(
                f"{name} has only the capital letters; put the rest outside its braces"
            )
        if name == r"\not" and not (len(first) == 1 and first[0] in SYMBOLS):
            raise Diagnostic(r"\not must stand before one symbol")
        return Command(name, arguments, option, setting=("*",) if is_starred else ())

    def _parse_rule(self) -> Command:
        r"""Parse the lengths of `\rule[lift]{width}{height}`."""
        lift = "0"
        if self.tokens.peek() == "[":
            lift = read_length(self.tokens, r"\rule", "[", "]")
        width = read_length(self.tokens, r"\rule")
        height = read_length(self.tokens, r"\rule")
        return Command(r"\rule", setting=(width, height, lift))

    def _parse_fenced(self) -> Fenced:
        r"""Parse what follows `\left`, up to the delimiter after its `\right`."""
        left = read_delimiter(self.tokens, r"\left")
        body = self._parse_row()
        while self.tokens.accept(r"\middle"):
            middle = Command(r"\middle", setting=(read_delimiter(self.tokens, r"\middle"),))
            body += (middle, *self._parse_row())
        self._expect_closer(r"\right", r"\left")
        right = read_delimiter(self.tokens, r"\right")
        return Fenced(left, body, right)

    def _parse_words(self, command: str) -> Words:
        r"""Parse the argument of a command such as `\text`."""
        if self.tokens.peek() != "{":
            self.tokens.respell(f"{{{self.tokens.peek()}}}")
        self.tokens.take()
        parts: list[str | Words | Row] = []
        with self._enter("{"):
            while self.tokens.peek_text() != "}":
                parts.append(self._parse_text_part(command))
        self.tokens.take()
        return Words(command, tuple(parts))

    def _parse_text_part(self, command: str) -> str | Words | Row:
        """Parse one character of text, or a group of text, or maths between dollar signs."""
        token = self.tokens.peek_text()
        if token == "{":
            return self._parse_words(r"\text")
        if token == r"\ce":
            self.tokens.insert(f"${{{self._extract_chemistry()}}}$")
        elif token in ("%", "#", "&", "_"):
            self.tokens.respell("\\" + token)

        token = self.tokens.take_text()
        if token in commands.TEXT_STYLES:
            return self._parse_words(token)
        if token == "$":
            row = self._parse_row()
            if not row:
                self.tokens.write("{}")  # Two dollar signs would open a display.
            self._expect_closer("$", f"the $ in {command}")
            return row
        if token in TEXT_CHARACTERS or token in commands.SPACES:
            if token[-1].isalpha():  # TeX drops the spaces after a command's name.
                while self.tokens.peek_text() == " ":
                    self.tokens.take_text()
            return TEXT_CHARACTERS.get(token, (token,))  # A space is a row of maths.
        if not token:
            raise Diagnostic(f"the {{ after {command} has no }}")
        if find_advice(token):
            raise Diagnostic(explain_unsupported(token))
        if token == "^" or token.startswith("\\"):
            raise Diagnostic(f"{token} cannot stand inside {command}{{…}}; move it outside")
        return token

    def _parse_environment(self) -> Grid:
        r"""Parse what follows `\begin`, up to the name after its `\end`."""
        name = read_environment_name(self.tokens, r"\begin")
        if name == "array":
            columns = read_array_columns(self.tokens)
            max_columns = len(columns.replace("|", ""))
        else:
            columns = commands.ENVIRONMENTS[name].columns
            max_columns = commands.ENVIRONMENTS[name].max_columns
        grid = self._parse_grid(name, columns, max_columns)
        self._expect_closer(r"\end", rf"\begin{{{name}}}")
        if read_environment_name(self.tokens, r"\end") != name:
            raise Diagnostic(rf"\begin{{{name}}} is closed by the \end of another environment")
        return grid

    def _parse_grid(self, name: str, columns: str, max_columns: int) -> Grid:
        """Parse rows of cells, and the rules between them. An empty last row is dropped."""
        rows: list[tuple[Row, ...]] = []
        rules = set()
        while True:
            while self.tokens.accept(r"\hline"):
                rules.add(len(rows))
            if self.tokens.peek() in ("[", "*"):
                self.tokens.write("{}")  # TeX would take either as an option, and not print it.
            cells = [self._parse_row()]
            while self.tokens.accept("&"):
                cells.append(self._parse_row())
            if len(cells) > max_columns:
                raise Diagnostic(
                    f"a row has {len(cells)} columns, and {name} has only {max_columns}"
                )
            rows.append(tuple(cells))
            if not self.tokens.accept(_NEW_ROW):
                break
            if self.tokens.peek_text() == "[":  # Extra space, which is only checked and passed on.
                read_length(self.tokens, _NEW_ROW, "[", "]")
        if rows[-1] == ((),):
            rows.pop()
        return Grid(name, columns, tuple(rows), frozenset(rules))


def _is_operator(node: Node) -> bool:
    r"""Whether `\limits` or `\nolimits` may follow a node."""
    if isinstance(node, Command):
        return node.name in _OPERATOR_COMMANDS
    if node in TAKES_LIMITS:
        return True
    return node in SYMBOLS and SYMBOLS[node].role in ("large", "function")


def _is_capital(node: Node) -> bool:
    return isinstance(node, str) and len(node) == 1 and node.isupper()
