"""Writes single MathML elements around parts that are already written."""

from html import escape

from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.tree import Command, Grid

# The space to the left and to the right of something, in ems.
Spacing = tuple[float, float]
NO_SPACING: Spacing = (0, 0)

_TEXT_ALIGNMENTS = {"l": "left", "c": "center", "r": "right"}
_RULE = "0.06em solid"
_DISPLAY_FRACTIONS = (r"\dfrac", r"\cfrac", r"\dbinom")
_TEXT_FRACTIONS = (r"\tfrac", r"\tbinom")
# The dimensions that each kind of phantom does not have.
_PHANTOM_SIZES = {
    r"\phantom": {},
    r"\hphantom": {"height": "0em", "depth": "0em"},
    r"\vphantom": {"width": "0em"},
}

# The colour stops of a CSS gradient that shows as one thin line through its middle.
_THIN_LINE = (
    "transparent calc(50% - .8px),currentColor calc(50% - .2px) calc(50% + .2px),"
    "transparent calc(50% + .8px)"
)
_STROKE_GRADIENTS = {
    "updiagonalstrike": f"linear-gradient(to top left,{_THIN_LINE})",
    "downdiagonalstrike": f"linear-gradient(to top right,{_THIN_LINE})",
}
# Keeps a background in print and in high-contrast modes.
_KEEP_BACKGROUND = (
    "padding:0.1em;print-color-adjust:exact;forced-color-adjust:preserve-parent-color"
)


def write_element(name: str, content: str = "", **attributes: str) -> str:
    """Write an element, leaving out attributes that are empty. Nothing is escaped here."""
    written = "".join(f' {key}="{value}"' for key, value in attributes.items() if value)
    return f"<{name}{written}>{content}</{name}>"


def write_boolean(value: bool) -> str:
    """Write the value of an attribute that is true or false."""
    return "true" if value else "false"


def write_operator(text: str, spacing: Spacing = NO_SPACING, **attributes: str) -> str:
    """Write an operator, with its spacing stated so that the browser adds none of its own."""
    left, right = spacing
    return write_element("mo", escape(text), lspace=f"{left}em", rspace=f"{right}em", **attributes)


def write_space(ems: float) -> str:
    """Write a horizontal space. A negative one is a margin, since a width cannot be."""
    if ems < 0:
        return write_element("mspace", style=f"margin-left:{ems}em")
    return write_element("mspace", width=f"{ems}em")


def write_fenced(left: str, body: str, right: str) -> str:
    """Write a body between delimiters that stretch to its height. Either may be empty."""
    if left:
        body = write_operator(left, stretchy="true") + body
    if right:
        body += write_operator(right, stretchy="true")
    return write_element("mrow", body)


def write_fraction(name: str, numerator: str, denominator: str) -> str:
    """Write the fraction or binomial coefficient of the command with this name."""
    if name.endswith("binom"):
        stack = write_element("mfrac", numerator + denominator, linethickness="0")
        fraction = write_fenced("(", stack, ")")
    else:
        fraction = write_element("mfrac", numerator + denominator)
    if name in _DISPLAY_FRACTIONS:
        return write_element("mstyle", fraction, displaystyle="true", scriptlevel="0")
    if name in _TEXT_FRACTIONS:
        return write_element("mstyle", fraction, displaystyle="false", scriptlevel="0")
    return fraction


def write_sized(command: Command) -> str:
    """Write a command that has only settings: a space, a rule, or a delimiter of some size."""
    if command.name == r"\hspace":
        (width,) = command.setting
        return write_space(float(width))
    if command.name == r"\rule":
        width, height, lift = command.setting
        style = f"background:currentColor;position:relative;bottom:{lift}em;min-height:1px"
        return write_element("mspace", width=f"{width}em", height=f"{height}em", style=style)
    (delimiter,) = command.setting
    if command.name == r"\middle":
        return write_operator(delimiter, stretchy="true", symmetric="true")
    size = f"{commands.BIG_DELIMITERS[command.name]}em"
    return write_operator(delimiter, stretchy="true", symmetric="true", minsize=size, maxsize=size)


def write_decorated(name: str, body: str) -> str:
    """Write the one argument of a command with what the command adds, such as an accent or a box.

    A command that only sets an alphabet or a role adds nothing.
    """
    if name in commands.ACCENTS:
        size = "70%" if name == r"\vec" else ""
        accent = write_operator(commands.ACCENTS[name], stretchy="false", mathsize=size)
        return _write_accented(body, accent)
    if name in commands.WIDE_OVER:
        return _write_accented(body, write_operator(commands.WIDE_OVER[name], stretchy="true"))
    if name in commands.WIDE_UNDER:
        mark = write_operator(commands.WIDE_UNDER[name], stretchy="true")
        return write_element("munder", body + mark, accentunder="true")
    if name in commands.MODULI:
        return _write_modulus(name, body)
    if name in commands.PHANTOMS:
        return write_element("mpadded", write_element("mphantom", body), **_PHANTOM_SIZES[name])
    if name in commands.CANCELS:
        return _write_struck_out(body, commands.CANCELS[name])
    if name == r"\mathscr":
        # Unicode has one script alphabet. This feature of the font selects the other shapes.
        return write_element("mrow", body, style="font-feature-settings:'ss01'")
    if name == r"\boxed":
        style = f"border:{_RULE};padding:0.25em"
        return write_element("mstyle", body, displaystyle="true", style=style)
    return body


def _write_accented(body: str, accent: str) -> str:
    base = write_element("mrow", body, style="padding-top:0.1em")
    return write_element("mover", base + accent, accent="true")


def _write_modulus(name: str, body: str) -> str:
    modulus = write_element("mi", "mod") + write_space(commands.SPACES["~"]) + body
    if name == r"\pmod":
        modulus = write_fenced("(", modulus, ")")
    return write_element("mrow", write_space(commands.SPACES[r"\enspace"]) + modulus)


def _write_struck_out(body: str, strokes: tuple[str, ...]) -> str:
    # Chromium draws nothing for menclose, which other programs and screen readers need. So the
    # strokes are a background as well.
    background = ",".join(_STROKE_GRADIENTS[stroke] for stroke in strokes)
    style = f"background:{background};{_KEEP_BACKGROUND}"
    return write_element("menclose", body, notation=" ".join(strokes), style=style)


def write_grid_cell(grid: Grid, row: int, column: int, content: str) -> str:
    """Write the cell at these indices, with its column's alignment and the rules around it."""
    # Where this column's letter stands in a specification such as "|r|l". The letters repeat.
    letter_positions = [index for index, letter in enumerate(grid.columns) if letter != "|"]
    position = letter_positions[column % len(letter_positions)]
    alignment = _TEXT_ALIGNMENTS[grid.columns[position]]
    is_last_row = row + 1 == len(grid.rows)
    has_rule_by_edge = {
        "top": row in grid.rules,
        "bottom": is_last_row and row + 1 in grid.rules,
        "left": column == 0 and position > 0,
        "right": grid.columns.startswith("|", position + 1),
    }
    styles = [f"border-{edge}:{_RULE}" for edge, has_rule in has_rule_by_edge.items() if has_rule]
    styles.append(f"text-align:{alignment};text-align:-webkit-{alignment}")
    if grid.environment == "aligned":
        # The two columns of an equation touch, and the next equation stands apart.
        starts_next_equation = column > 0 and alignment == "right"
        gap_ems = 2 if starts_next_equation else 0
        styles.append(f"padding-left:{gap_ems}em;padding-right:0")
    return write_element("mtd", content, columnalign=alignment, style=";".join(styles))
