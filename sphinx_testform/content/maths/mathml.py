"""Writes a formula in MathML Core, the part of MathML that every browser draws.

Core has no `mathvariant` but `normal` and no `menclose`, so alphabets are Unicode's own
characters and boxes are CSS. Spacing follows TeX's rules, so that screen and paper agree.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape
from itertools import groupby, pairwise

from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.elements import (
    NO_SPACING,
    Spacing,
    write_boolean,
    write_decorated,
    write_element,
    write_fenced,
    write_fraction,
    write_grid_cell,
    write_operator,
    write_sized,
    write_space,
)
from sphinx_testform.content.maths.formula import parse_formula
from sphinx_testform.content.maths.spacing import (
    SPACING_BY_ROLE,
    THIN_SPACE,
    find_role,
    find_spacing,
    is_number,
    is_sign,
    is_thin_space_due,
)
from sphinx_testform.content.maths.symbols import SYMBOLS, TAKES_LIMITS
from sphinx_testform.content.maths.tree import Command, Fenced, Grid, Node, Row, Scripted, Words

# An inline formula with more characters of TeX than this may be broken across lines.
_LONGEST_UNBROKEN = 20
_COMBINING_SLASH = "\u0338"


@dataclass(frozen=True)
class _Context:
    """What the commands around a node mean for how it is written.

    `alphabet` is as in `commands.FONTS`, and empty for the usual italics.
    """

    alphabet: str = ""
    in_script: bool = False
    in_phantom: bool = False


@lru_cache(maxsize=5_000)
def to_mathml(tex: str, display: bool, tex_source: bool) -> str:
    """Return the `math` element for a checked formula, as a block if it is for `display`.

    With `tex_source`, it carries its TeX as an annotation.
    """
    can_wrap = not display and not tex_source and len(tex) > _LONGEST_UNBROKEN
    body = _write_row(parse_formula(tex), _Context(), can_wrap)
    if tex_source:
        annotation = write_element("annotation", escape(tex), encoding="application/x-tex")
        body = write_element("semantics", body + annotation)
    attributes = {"xmlns": "http://www.w3.org/1998/Math/MathML"}
    if display:
        attributes["display"] = "block"
    if can_wrap:
        attributes["class"] = "tf-wraps"
    return write_element("math", body, **attributes)


def _write_row(row: Row, context: _Context, can_wrap: bool = False) -> str:
    """Write a row of nodes, spaced as TeX would space them.

    Browsers never break a formula. With `can_wrap` it is in parts that a style sheet can wrap,
    unless a switch of colour or size spans them.
    """
    row = _join_digits(row)
    roles = [find_role(node) for node in row]
    elements: list[str] = []
    # Positions in `elements`: where each switch takes effect, and where a line may break.
    switches: list[tuple[int, dict[str, str]]] = []
    break_points = []
    previous_role = ""
    for index, node in enumerate(row):
        if attributes := _find_switch_attributes(node):
            switches.append((len(elements), attributes))
            continue
        if isinstance(node, str) and node in commands.FONT_SWITCHES:
            context = replace(context, alphabet=commands.FONT_SWITCHES[node])
            continue
        role = roles[index]
        next_role = _find_next_role(roles, index)
        if is_sign(previous_role, role, next_role):
            role = "plain"
        if is_thin_space_due(previous_role, role):
            elements.append(write_space(THIN_SPACE))
        spacing = NO_SPACING if context.in_script else find_spacing(previous_role, role, next_role)
        elements.append(_write_node(node, context, spacing))
        if role:
            previous_role = role
        if role in SPACING_BY_ROLE:
            break_points.append(len(elements))

    if can_wrap and not switches:
        spans = pairwise([0, *break_points, len(elements)])
        elements = [write_element("mrow", "".join(elements[start:end])) for start, end in spans]
    for start, attributes in reversed(switches):
        elements[start:] = [write_element("mstyle", "".join(elements[start:]), **attributes)]
    return write_element("mrow", "".join(elements))


def _find_next_role(roles: Sequence[str], index: int) -> str:
    """Return the first role after this index that is not empty, if there is one."""
    for role in roles[index + 1 :]:
        if role:
            return role
    return ""


def _join_digits(row: Row) -> Row:
    """Join digits into numbers, so that a screen reader says 25 and not two, five."""
    joined: list[Node] = []
    for node in row:
        base = node.base if isinstance(node, Scripted) else node
        if not (isinstance(base, str) and base.isdigit()):
            joined.append(node)
            continue
        number = base
        follows_decimal_point = len(joined) > 1 and joined[-1] == "." and is_number(joined[-2])
        if follows_decimal_point:
            number = f"{joined.pop()}{number}"
        if joined and is_number(joined[-1]):
            number = f"{joined.pop()}{number}"
        joined.append(replace(node, base=number) if isinstance(node, Scripted) else number)
    return tuple(joined)


def _find_switch_attributes(node: Node) -> dict[str, str]:
    """Return the attributes that a switch of colour or size gives to the rest of its row."""
    if isinstance(node, Command) and node.name == r"\color":
        return {"mathcolor": node.setting[0]}
    if isinstance(node, str) and node in commands.STYLES:
        is_display, script_level = commands.STYLES[node]
        return {"displaystyle": write_boolean(is_display), "scriptlevel": str(script_level)}
    return {}


def _write_node(node: Node, context: _Context, spacing: Spacing = NO_SPACING) -> str:
    """Write any node, with this much space around it."""
    match node:
        case str():
            return _write_symbol(node, context, spacing)
        case Scripted():
            element = _write_scripted(node, context)
        case Command():
            element = _write_command(node, context)
        case Fenced(left, body, right):
            element = write_fenced(left, _write_row(body, context), right)
        case Words():
            element = _write_words(node, context)
        case Grid():
            element = _write_grid(node, context)
        case _:
            element = _write_row(node, context)
    if spacing == NO_SPACING:
        return element
    space_before, space_after = spacing
    return write_space(space_before) + element + write_space(space_after)


def _write_symbol(name: str, context: _Context, spacing: Spacing) -> str:
    """Write a space, a number, a letter or an operator."""
    if name in commands.SPACES:
        return write_space(commands.SPACES[name])
    if is_number(name):
        return write_element("mn", _apply_alphabet(name, context))
    role, text = SYMBOLS[name]
    if role == "letter":
        is_upright = context.alphabet == "UPRIGHT" and text.isascii()
        variant = "normal" if is_upright else ""
        return write_element("mi", _apply_alphabet(text, context), mathvariant=variant)
    if role == "function" or (role == "plain" and text.isalpha()):
        return write_element("mi", _apply_alphabet(text, context), mathvariant="normal")
    if role == "large":
        return write_operator(text, spacing)
    return write_operator(text, spacing, stretchy="false")


def _apply_alphabet(text: str, context: _Context) -> str:
    """Return letters and digits in the current alphabet, or masked if they are in a phantom."""
    if context.in_phantom:
        return _mask(text)
    if context.alphabet in ("", "UPRIGHT"):
        return text
    return "".join(_find_variant(character, context.alphabet) for character in text)


def _mask(text: str) -> str:
    """Return a text with 0 for each digit and x for each letter.

    A phantom is often the answer, there to size a blank. The page's source must not tell it.
    """
    masked = []
    for character in text:
        if character.isdigit():
            masked.append("0")
        elif character.isalpha():
            masked.append("x")
        else:
            masked.append(character)
    return "".join(masked)


def _find_variant(character: str, alphabet: str) -> str:
    """Return a character in one of Unicode's mathematical alphabets, or itself if that lacks it."""
    name = unicodedata.name(character)
    for word in ("LATIN ", "GREEK ", "LETTER "):
        name = name.replace(word, "")
    prefixes = (
        f"MATHEMATICAL {alphabet}",
        # Letters that Unicode had before its mathematical alphabets keep their older names.
        alphabet.replace("FRAKTUR", "BLACK-LETTER"),
        # There are no bold italic digits, but there are bold ones.
        f"MATHEMATICAL {alphabet.split()[0]}",
    )
    for prefix in prefixes:
        try:
            return unicodedata.lookup(f"{prefix} {name}")
        except KeyError:
            continue
    return character


def _write_scripted(node: Scripted, context: _Context) -> str:
    """Write a node with its scripts beside it, or under and over it if they are limits."""
    if node.above and all(symbol == r"\prime" for symbol in node.above):
        # The font's prime is small and raised already.
        without_primes = node.base if node.below is None else replace(node, above=None)
        return _write_row((without_primes, *node.above), context)

    base = node.base
    if base == ():
        base = Command(r"\vphantom", (("x",),))  # Scripts need a height to stand at.
    always_has_limits = node.limits == r"\limits" or _is_brace(base)
    has_limits = node.limits != r"\nolimits" and (always_has_limits or _has_display_limits(base))
    if has_limits and isinstance(base, str):
        is_movable = write_boolean(not always_has_limits)
        content = write_operator(SYMBOLS[base].text, movablelimits=is_movable)
    else:
        content = _write_node(base, context)
    script_context = replace(context, in_script=True)
    for script in (node.below, node.above):
        if script is not None:
            content += _write_row(script, script_context)
    return write_element(_choose_script_element(node, has_limits), content)


def _is_brace(node: Node) -> bool:
    return isinstance(node, Command) and node.name in (r"\overbrace", r"\underbrace")


def _has_display_limits(node: Node) -> bool:
    r"""Whether a node's scripts are limits in a display, as for `\sum` and `\operatorname*`."""
    if isinstance(node, Command):
        return "*" in node.setting
    return node in TAKES_LIMITS


def _choose_script_element(node: Scripted, has_limits: bool) -> str:
    if node.below is None:
        return "mover" if has_limits else "msup"
    if node.above is None:
        return "munder" if has_limits else "msub"
    return "munderover" if has_limits else "msubsup"


def _write_command(command: Command, context: _Context) -> str:
    """Write a command with its arguments."""
    if not command.arguments:
        return write_sized(command)
    name = command.name
    argument_context = _make_argument_context(name, context)
    arguments = [_write_row(argument, argument_context) for argument in command.arguments]
    if name in commands.FRACTIONS:
        numerator, denominator = arguments
        return write_fraction(name, numerator, denominator)
    if name in commands.STACKS:
        label, base = arguments
        return write_element("munder" if name == r"\underset" else "mover", base + label)

    (argument,) = arguments
    option = _write_row(command.option, context) if command.option else ""
    if name in commands.ARROWS:
        # Chromium can drop the head of an arrow that it stretches to fit a label.
        arrow = write_operator(commands.ARROWS[name], stretchy="false")
        return write_element("munderover" if option else "mover", arrow + option + argument)
    if name == r"\sqrt":
        return write_element("mroot" if option else "msqrt", argument + option)
    if name == r"\not":
        (symbol,) = command.arguments[0]
        negated = unicodedata.normalize("NFC", SYMBOLS[str(symbol)].text + _COMBINING_SLASH)
        return write_operator(negated, stretchy="false")
    return write_decorated(name, argument)


def _make_argument_context(name: str, context: _Context) -> _Context:
    """Return the context within the arguments of a command."""
    if name == r"\operatorname":
        return replace(context, alphabet="UPRIGHT")
    if name in commands.FONTS:
        return replace(context, alphabet=commands.FONTS[name])
    if name in commands.PHANTOMS:
        return replace(context, in_phantom=True)
    return context


def _write_words(words: Words, context: _Context) -> str:
    """Write text within a formula. Any maths in it starts again in the usual alphabet."""
    elements = []
    for is_text, parts in groupby(words.parts, lambda part: isinstance(part, str)):
        if is_text:
            # Browsers trim ordinary spaces here.
            text = "".join(map(str, parts)).replace(" ", "\u00a0")
            if context.in_phantom:
                text = _mask(text)
            elements.append(write_element("mtext", escape(text)))
        else:
            for part in parts:
                elements.append(_write_node(part, replace(context, alphabet="")))
    return write_element("mrow", "".join(elements), style=commands.TEXT_STYLES[words.command])


def _write_grid(grid: Grid, context: _Context) -> str:
    """Write an environment as a table, with empty cells to fill its short rows."""
    column_count = max(map(len, grid.rows), default=0)
    rows = []
    for row_index, row in enumerate(grid.rows):
        cells = []
        for column in range(column_count):
            cell = row[column] if column < len(row) else ()
            if grid.environment == "aligned" and column % 2 == 1:
                cell = ((), *cell)  # So that a leading = or + is spaced as within a line.
            cells.append(write_grid_cell(grid, row_index, column, _write_row(cell, context)))
        rows.append(write_element("mtr", "".join(cells)))
    if grid.environment in ("aligned", "gathered"):
        return write_element("mtable", "".join(rows), displaystyle="true")
    table = write_element("mtable", "".join(rows))
    if grid.environment == "smallmatrix":
        return write_element("mstyle", table, scriptlevel="1")
    environment = commands.ENVIRONMENTS[grid.environment]
    return write_fenced(environment.left, table, environment.right)
