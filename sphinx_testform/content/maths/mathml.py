"""Writes a formula in MathML Core, the part of MathML that every browser draws.

Core has no `mathvariant` but `normal` and no `menclose`, so alphabets are Unicode's own
characters and boxes are CSS. Spacing follows TeX's rules, so that screen and paper agree.
"""

import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape
from itertools import groupby, pairwise

from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.elements import (
    decorated,
    fenced,
    fraction,
    grid_cell,
    operator,
    sized,
    space,
    tag,
)
from sphinx_testform.content.maths.formula import formula_tree
from sphinx_testform.content.maths.symbols import SYMBOLS, TAKES_LIMITS
from sphinx_testform.content.maths.tree import Command, Fenced, Grid, Node, Row, Scripted, Words

_SPACING = {"binary": (0.222, 0.222), "relation": (0.278, 0.278), "comma": (0, 0.167)}
_OPERANDS = ("letter", "digit", "plain", "close", "fenced")
_LONGEST_UNBROKEN = 20


@dataclass(frozen=True)
class _Look:
    alphabet: str = ""
    in_script: bool = False
    hidden: bool = False


@lru_cache(maxsize=5_000)
def to_mathml(tex: str, display: bool, tex_source: bool) -> str:
    wraps = not (display or tex_source) and len(tex) > _LONGEST_UNBROKEN
    body = _row(formula_tree(tex), _Look(), wraps)
    if tex_source:
        source = tag("annotation", escape(tex), encoding="application/x-tex")
        body = tag("semantics", body + source)
    attributes = {"display": "block" * display, "class": "tf-wraps" * wraps}
    return tag("math", body, xmlns="http://www.w3.org/1998/Math/MathML", **attributes)


def _row(row: Row, look: _Look, wraps: bool = False) -> str:
    """Browsers never break a formula. With `wraps` it is in parts that a style sheet can wrap."""
    row = _whole_numbers(row)
    roles = [_role(node) for node in row]
    written: list[str] = []
    wrappers: list[tuple[int, dict[str, str]]] = []
    before, breaks = "", [0]
    for index, (node, role) in enumerate(zip(row, roles, strict=True)):
        if switch := _switch(node):
            wrappers.append((len(written), switch))
        elif node in commands.FONT_SWITCHES:
            look = replace(look, alphabet=commands.FONT_SWITCHES[str(node)])
        else:
            after = next(filter(None, roles[index + 1 :]), "")
            if role == "binary" and not (before in _OPERANDS and after not in ("", "relation")):
                role = "plain"  # A sign, as in -3.
            if _needs_thin_space(before, role):
                written.append(space(0.167))
            left, right = (0, 0) if look.in_script else _SPACING.get(role, (0, 0))
            left = left if before not in ("", "relation", "open") else 0
            right = right if after not in ("", "relation", "close") else 0
            written.append(_node(node, look, (left, right)))
            before = role or before
            if role in _SPACING:
                breaks.append(len(written))
    if wraps and not wrappers:
        parts = pairwise([*breaks, len(written)])
        written = [tag("mrow", "".join(written[start:end])) for start, end in parts]
    for start, attributes in reversed(wrappers):
        written[start:] = [tag("mstyle", "".join(written[start:]), **attributes)]
    return tag("mrow", "".join(written))


def _whole_numbers(row: Row) -> Row:
    """Joins digits into numbers, so that a screen reader says 25 and not two, five."""
    joined: list[Node] = []
    for node in row:
        base = node.base if isinstance(node, Scripted) else node
        if isinstance(base, str) and base.isdigit():
            if joined[-1:] == ["."] and len(joined) > 1 and _is_number(joined[-2]):
                base = f"{joined.pop()}{base}"
            if joined and _is_number(joined[-1]):
                base = f"{joined.pop()}{base}"
            node = replace(node, base=base) if isinstance(node, Scripted) else base
        joined.append(node)
    return tuple(joined)


def _is_number(node: Node) -> bool:
    return isinstance(node, str) and node[0].isdigit()


def _role(node: Node) -> str:
    """How TeX spaces it. Spaces and switches have no role."""
    match node:
        case str():
            return SYMBOLS[node].role if node in SYMBOLS else "digit" if _is_number(node) else ""
        case Scripted(base):
            return _role(base)
        case Fenced():
            return "fenced"
        case Command(r"\not", ((symbol,),)):
            return _role(symbol)
        case Command(name, (_, (base,))) if name in commands.STACKS and name != r"\stackrel":
            return _role(base)
        case Command(name) if name in commands.ARROWS or name == r"\stackrel":
            return "relation"
        case Command(r"\color" | r"\hspace"):
            return ""
        case Command(name) if name in commands.BIG_DELIMITERS:
            return {"l": "open", "r": "close", "m": "relation"}.get(name[-1], "plain")
        case Command(name):
            return commands.ROLES.get(name, "plain")
    return "plain"


def _needs_thin_space(before: str, role: str) -> bool:
    if role in ("function", "large"):
        return before in (*_OPERANDS, "function", "large")
    return before in ("function", "large") and role in ("letter", "digit", "plain", "fenced")


def _switch(node: Node) -> dict[str, str]:
    """The attributes that this node gives to the rest of its row."""
    if isinstance(node, Command) and node.name == r"\color":
        return {"mathcolor": node.setting[0]}
    if isinstance(node, str) and node in commands.STYLES:
        display, level = commands.STYLES[node]
        return {"displaystyle": str(display).lower(), "scriptlevel": str(level)}
    return {}


def _node(node: Node, look: _Look, spacing: tuple[float, float] = (0, 0)) -> str:
    if isinstance(node, str):
        return _symbol(node, look, spacing)
    match node:
        case Scripted():
            written = _scripted(node, look)
        case Command():
            written = _command(node, look)
        case Fenced(left, body, right):
            written = fenced(left, _row(body, look), right)
        case Words():
            written = _words(node, look)
        case Grid():
            written = _grid(node, look)
        case _:
            written = _row(node, look)
    return space(spacing[0]) + written + space(spacing[1]) if any(spacing) else written


def _symbol(name: str, look: _Look, spacing: tuple[float, float]) -> str:
    if name in commands.SPACES:
        return space(commands.SPACES[name])
    if _is_number(name):
        return tag("mn", _in_alphabet(name, look))
    role, text = SYMBOLS[name]
    if role == "letter":
        is_upright = look.alphabet == "UPRIGHT" and text.isascii()
        return tag("mi", _in_alphabet(text, look), mathvariant="normal" * is_upright)
    if role == "function" or (role == "plain" and text.isalpha()):
        return tag("mi", _in_alphabet(text, look), mathvariant="normal")
    return operator(text, spacing, stretchy="" if role == "large" else "false")


def _in_alphabet(text: str, look: _Look) -> str:
    if look.hidden:
        return _masked(text)
    return "".join(_variant(character, look.alphabet) for character in text)


def _masked(text: str) -> str:
    """A phantom is often the answer, there to size a blank. The page's source must not tell it."""
    return "".join("0" if each.isdigit() else "x" if each.isalpha() else each for each in text)


def _variant(character: str, alphabet: str) -> str:
    if alphabet in ("", "UPRIGHT"):
        return character
    name = unicodedata.name(character)
    for word in ("LATIN ", "GREEK ", "LETTER "):
        name = name.replace(word, "")
    # Letters that Unicode had before its mathematical alphabets keep their older names.
    older = alphabet.replace("FRAKTUR", "BLACK-LETTER")
    for prefix in (f"MATHEMATICAL {alphabet}", older, f"MATHEMATICAL {alphabet.split()[0]}"):
        try:
            return unicodedata.lookup(f"{prefix} {name}")
        except KeyError:
            continue
    return character


def _scripted(node: Scripted, look: _Look) -> str:
    base, small = node.base, replace(look, in_script=True)
    if node.above and all(each == r"\prime" for each in node.above):
        # The font's prime is small and raised already.
        primed = base if node.below is None else replace(node, above=None)
        return _row((primed, *node.above), look)
    if base == ():
        base = Command(r"\vphantom", (("x",),))  # Scripts need a height to stand at.
    written = _node(base, look)
    name = base.name if isinstance(base, Command) else base
    in_display_only = name in TAKES_LIMITS or (isinstance(base, Command) and "*" in base.setting)
    stacked = node.limits == r"\limits" or name in (r"\overbrace", r"\underbrace")
    if node.limits != r"\nolimits" and (stacked or in_display_only):
        if isinstance(base, str):
            written = operator(SYMBOLS[base].text, movablelimits=str(not stacked).lower())
        tags = ("munder", "mover", "munderover")
    else:
        tags = ("msub", "msup", "msubsup")
    scripts = [_row(script, small) for script in (node.below, node.above) if script is not None]
    return tag(tags[2 if len(scripts) == 2 else node.below is None], written + "".join(scripts))


def _command(command: Command, look: _Look) -> str:
    name = command.name
    if not command.arguments:
        return sized(command)
    inner = replace(
        look,
        alphabet="UPRIGHT" if name == r"\operatorname" else commands.FONTS.get(name, look.alphabet),
        hidden=look.hidden or name in commands.PHANTOMS,
    )
    first, *others = (_row(argument, inner) for argument in command.arguments)
    option = _row(command.option, look) if command.option else ""
    if name in commands.FRACTIONS:
        return fraction(name, first + others[0])
    if name in commands.STACKS:
        return tag("munder" if name == r"\underset" else "mover", others[0] + first)
    if name in commands.ARROWS:
        # Chromium can drop the head of an arrow that it stretches to fit a label.
        arrow = operator(commands.ARROWS[name], stretchy="false")
        return tag("munderover" if option else "mover", arrow + option + first)
    if name == r"\sqrt":
        return tag("mroot" if option else "msqrt", first + option)
    if name == r"\not":
        struck = SYMBOLS[str(command.arguments[0][0])].text + "\u0338"
        return operator(unicodedata.normalize("NFC", struck), stretchy="false")
    return decorated(name, first)


def _words(words: Words, look: _Look) -> str:
    written = []
    for is_text, parts in groupby(words.parts, lambda part: isinstance(part, str)):
        if is_text:
            # Browsers trim ordinary spaces here.
            text = "".join(map(str, parts)).replace(" ", "\u00a0")
            written.append(tag("mtext", escape(_masked(text) if look.hidden else text)))
        else:
            written += (_node(part, replace(look, alphabet="")) for part in parts)
    return tag("mrow", "".join(written), style=commands.TEXT_STYLES[words.command])


def _grid(grid: Grid, look: _Look) -> str:
    width = max(map(len, grid.rows), default=0)
    rows = []
    for number, row in enumerate(grid.rows):
        cells = []
        for column, cell in enumerate(row + ((),) * (width - len(row))):
            if grid.environment == "aligned" and column % 2:
                cell = ((), *cell)  # So that a leading = or + is spaced as within a line.
            cells.append(grid_cell(grid, number, column, _row(cell, look)))
        rows.append(tag("mtr", "".join(cells)))
    table = tag("mtable", "".join(rows))
    if grid.environment in ("aligned", "gathered"):
        return tag("mtable", "".join(rows), displaystyle="true")
    if grid.environment == "smallmatrix":
        return tag("mstyle", table, scriptlevel="1")
    left, right, _, _ = commands.ENVIRONMENTS[grid.environment]
    return fenced(left, table, right)
