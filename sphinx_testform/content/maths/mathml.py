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
from sphinx_testform.content.maths.formula import formula_tree
from sphinx_testform.content.maths.symbols import SYMBOLS, TAKES_LIMITS
from sphinx_testform.content.maths.tree import Command, Fenced, Grid, Node, Row, Scripted, Words

_SPACING = {"binary": (0.222, 0.222), "relation": (0.278, 0.278), "comma": (0, 0.167)}
_OPERANDS = ("letter", "digit", "plain", "close", "fenced")
_SIDES = {"l": "left", "c": "center", "r": "right"}
_RULE = "0.06em solid"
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
        source = _tag("annotation", escape(tex), encoding="application/x-tex")
        body = _tag("semantics", body + source)
    attributes = {"display": "block" * display, "class": "tf-wraps" * wraps}
    return _tag("math", body, xmlns="http://www.w3.org/1998/Math/MathML", **attributes)


def _tag(name: str, content: str = "", **attributes: str) -> str:
    given = "".join(f' {key}="{value}"' for key, value in attributes.items() if value)
    return f"<{name}{given}>{content}</{name}>"


def _operator(text: str, spacing: tuple[float, float] = (0, 0), **attributes: str) -> str:
    left, right = spacing
    return _tag("mo", escape(text), lspace=f"{left}em", rspace=f"{right}em", **attributes)


def _space(ems: float) -> str:
    if ems < 0:
        return _tag("mspace", style=f"margin-left:{ems}em")
    return _tag("mspace", width=f"{ems}em")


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
                written.append(_space(0.167))
            left, right = (0, 0) if look.in_script else _SPACING.get(role, (0, 0))
            left = left if before not in ("", "relation", "open") else 0
            right = right if after not in ("", "relation", "close") else 0
            written.append(_node(node, look, (left, right)))
            before = role or before
            if role in _SPACING:
                breaks.append(len(written))
    if wraps and not wrappers:
        parts = pairwise([*breaks, len(written)])
        written = [_tag("mrow", "".join(written[start:end])) for start, end in parts]
    for start, attributes in reversed(wrappers):
        written[start:] = [_tag("mstyle", "".join(written[start:]), **attributes)]
    return _tag("mrow", "".join(written))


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
            written = _fenced(left, _row(body, look), right)
        case Words():
            written = _words(node, look)
        case Grid():
            written = _grid(node, look)
        case _:
            written = _row(node, look)
    return _space(spacing[0]) + written + _space(spacing[1]) if any(spacing) else written


def _symbol(name: str, look: _Look, spacing: tuple[float, float]) -> str:
    if name in commands.SPACES:
        return _space(commands.SPACES[name])
    if _is_number(name):
        return _tag("mn", _in_alphabet(name, look))
    role, text = SYMBOLS[name]
    if role == "letter":
        is_upright = look.alphabet == "UPRIGHT" and text.isascii()
        return _tag("mi", _in_alphabet(text, look), mathvariant="normal" * is_upright)
    if role == "function" or (role == "plain" and text.isalpha()):
        return _tag("mi", _in_alphabet(text, look), mathvariant="normal")
    return _operator(text, spacing, stretchy="" if role == "large" else "false")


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
            written = _operator(SYMBOLS[base].text, movablelimits=str(not stacked).lower())
        tags = ("munder", "mover", "munderover")
    else:
        tags = ("msub", "msup", "msubsup")
    scripts = [_row(script, small) for script in (node.below, node.above) if script is not None]
    return _tag(tags[2 if len(scripts) == 2 else node.below is None], written + "".join(scripts))


def _fenced(left: str, body: str, right: str) -> str:
    left, right = (_operator(text, stretchy="true") if text else "" for text in (left, right))
    return _tag("mrow", left + body + right)


def _command(command: Command, look: _Look) -> str:
    name = command.name
    if not command.arguments:
        return _sized(command)
    inner = replace(
        look,
        alphabet="UPRIGHT" if name == r"\operatorname" else commands.FONTS.get(name, look.alphabet),
        hidden=look.hidden or name in commands.PHANTOMS,
    )
    first, *others = (_row(argument, inner) for argument in command.arguments)
    option = _row(command.option, look) if command.option else ""
    if name in commands.FRACTIONS:
        return _fraction(name, first + others[0])
    if name in commands.STACKS:
        return _tag("munder" if name == r"\underset" else "mover", others[0] + first)
    if name in commands.ARROWS:
        # Chromium can drop the head of an arrow that it stretches to fit a label.
        arrow = _operator(commands.ARROWS[name], stretchy="false")
        label = _tag("mpadded", first, voffset="-0.6em")
        return _tag("munderover" if option else "mover", arrow + option + label)
    if name == r"\sqrt":
        return _tag("mroot" if option else "msqrt", first + option)
    if name == r"\not":
        struck = SYMBOLS[str(command.arguments[0][0])].text + "\u0338"
        return _operator(unicodedata.normalize("NFC", struck), stretchy="false")
    return _decorated(name, first)


def _sized(command: Command) -> str:
    name, (first, *others) = command.name, command.setting
    if name == r"\hspace":
        return _space(float(first))
    if name == r"\rule":
        style = f"background:currentColor;position:relative;bottom:{others[1]}em;min-height:1px"
        return _tag("mspace", width=f"{first}em", height=f"{others[0]}em", style=style)
    height = f"{commands.BIG_DELIMITERS[name]}em" if name != r"\middle" else ""
    return _operator(first, stretchy="true", symmetric="true", minsize=height, maxsize=height)


def _fraction(name: str, parts: str) -> str:
    if name.endswith("binom"):
        written = _fenced("(", _tag("mfrac", parts, linethickness="0"), ")")
    else:
        written = _tag("mfrac", parts)
    if name[1] in "dct":
        return _tag("mstyle", written, displaystyle=str(name[1] != "t").lower(), scriptlevel="0")
    return written


def _decorated(name: str, body: str) -> str:
    if name in commands.ACCENTS or name in commands.WIDE_OVER:
        mark = commands.ACCENTS.get(name) or commands.WIDE_OVER[name]
        stretchy = str(name in commands.WIDE_OVER).lower()
        accent = _operator(mark, stretchy=stretchy, mathsize="70%" * (name == r"\vec"))
        return _tag("mover", body + accent, accent="true")
    if name in commands.WIDE_UNDER:
        mark = _operator(commands.WIDE_UNDER[name], stretchy="true")
        return _tag("munder", body + mark, accentunder="true")
    if name in commands.MODULI:
        words = _tag("mi", "mod") + _space(0.333) + body
        return _tag("mrow", _space(0.5) + (_fenced("(", words, ")") if name == r"\pmod" else words))
    if name in commands.PHANTOMS:
        flat = {r"\hphantom": {"height": "0em", "depth": "0em"}, r"\vphantom": {"width": "0em"}}
        return _tag("mpadded", _tag("mphantom", body), **flat.get(name, {}))
    if name == r"\boxed":
        return _tag("mstyle", body, displaystyle="true", style=f"border:{_RULE};padding:0.25em")
    return body


def _words(words: Words, look: _Look) -> str:
    written = []
    for is_text, parts in groupby(words.parts, lambda part: isinstance(part, str)):
        if is_text:
            # Browsers trim ordinary spaces here.
            text = "".join(map(str, parts)).replace(" ", "\u00a0")
            written.append(_tag("mtext", escape(_masked(text) if look.hidden else text)))
        else:
            written += (_node(part, replace(look, alphabet="")) for part in parts)
    return _tag("mrow", "".join(written), style=commands.TEXT_STYLES[words.command])


def _grid(grid: Grid, look: _Look) -> str:
    width = max(map(len, grid.rows), default=0)
    rows = []
    for number, row in enumerate(grid.rows):
        cells = []
        for column, cell in enumerate(row + ((),) * (width - len(row))):
            if grid.environment == "aligned" and column % 2:
                cell = ((), *cell)  # So that a leading = or + is spaced as within a line.
            cells.append(_cell(grid, number, column, _row(cell, look)))
        rows.append(_tag("mtr", "".join(cells)))
    table = _tag("mtable", "".join(rows))
    if grid.environment in ("aligned", "gathered"):
        return _tag("mtable", "".join(rows), displaystyle="true")
    if grid.environment == "smallmatrix":
        return _tag("mstyle", table, scriptlevel="1")
    left, right, _, _ = commands.ENVIRONMENTS[grid.environment]
    return _fenced(left, table, right)


def _cell(grid: Grid, row: int, column: int, content: str) -> str:
    places = [place for place, letter in enumerate(grid.columns) if letter != "|"]
    place = places[column % len(places)]
    side = _SIDES[grid.columns[place]]
    ruled = {
        "top": row in grid.rules,
        "bottom": row + 1 == len(grid.rows) and row + 1 in grid.rules,
        "left": column == 0 and place > 0,
        "right": grid.columns[place + 1 : place + 2] == "|",
    }
    style = [f"border-{edge}:{_RULE}" for edge, has_rule in ruled.items() if has_rule]
    style.append(f"text-align:{side};text-align:-webkit-{side}")
    if grid.environment == "aligned":
        style.append(f"padding-left:{2 if column and side == 'right' else 0}em;padding-right:0")
    return _tag("mtd", content, columnalign=side, style=";".join(style))
