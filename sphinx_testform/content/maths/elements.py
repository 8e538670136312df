"""MathML elements, made from parts that are already written."""

from html import escape

from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.tree import Command, Grid

_SIDES = {"l": "left", "c": "center", "r": "right"}
_RULE = "0.06em solid"

_LINE = (
    "transparent calc(50% - .8px),currentColor calc(50% - .2px) calc(50% + .2px),"
    "transparent calc(50% + .8px)"
)
_STROKES = {
    "updiagonalstrike": f"linear-gradient(to top left,{_LINE})",
    "downdiagonalstrike": f"linear-gradient(to top right,{_LINE})",
}
_KEEP_BACKGROUND = (
    "padding:0.1em;print-color-adjust:exact;forced-color-adjust:preserve-parent-color"
)


def tag(name: str, content: str = "", **attributes: str) -> str:
    given = "".join(f' {key}="{value}"' for key, value in attributes.items() if value)
    return f"<{name}{given}>{content}</{name}>"


def operator(text: str, spacing: tuple[float, float] = (0, 0), **attributes: str) -> str:
    left, right = spacing
    return tag("mo", escape(text), lspace=f"{left}em", rspace=f"{right}em", **attributes)


def space(ems: float) -> str:
    if ems < 0:
        return tag("mspace", style=f"margin-left:{ems}em")
    return tag("mspace", width=f"{ems}em")


def fenced(left: str, body: str, right: str) -> str:
    left, right = (operator(text, stretchy="true") if text else "" for text in (left, right))
    return tag("mrow", left + body + right)


def fraction(name: str, parts: str) -> str:
    if name.endswith("binom"):
        written = fenced("(", tag("mfrac", parts, linethickness="0"), ")")
    else:
        written = tag("mfrac", parts)
    if name[1] in "dct":
        return tag("mstyle", written, displaystyle=str(name[1] != "t").lower(), scriptlevel="0")
    return written


def sized(command: Command) -> str:
    name, (first, *others) = command.name, command.setting
    if name == r"\hspace":
        return space(float(first))
    if name == r"\rule":
        style = f"background:currentColor;position:relative;bottom:{others[1]}em;min-height:1px"
        return tag("mspace", width=f"{first}em", height=f"{others[0]}em", style=style)
    height = f"{commands.BIG_DELIMITERS[name]}em" if name != r"\middle" else ""
    return operator(first, stretchy="true", symmetric="true", minsize=height, maxsize=height)


def decorated(name: str, body: str) -> str:
    if name in commands.ACCENTS or name in commands.WIDE_OVER:
        mark = commands.ACCENTS.get(name) or commands.WIDE_OVER[name]
        stretchy = str(name in commands.WIDE_OVER).lower()
        accent = operator(mark, stretchy=stretchy, mathsize="70%" * (name == r"\vec"))
        return tag("mover", tag("mrow", body, style="padding-top:0.1em") + accent, accent="true")
    if name in commands.WIDE_UNDER:
        mark = operator(commands.WIDE_UNDER[name], stretchy="true")
        return tag("munder", body + mark, accentunder="true")
    if name in commands.MODULI:
        words = tag("mi", "mod") + space(0.333) + body
        return tag("mrow", space(0.5) + (fenced("(", words, ")") if name == r"\pmod" else words))
    if name in commands.PHANTOMS:
        flat = {r"\hphantom": {"height": "0em", "depth": "0em"}, r"\vphantom": {"width": "0em"}}
        return tag("mpadded", tag("mphantom", body), **flat.get(name, {}))
    if name in commands.CANCELS:
        # Chromium draws nothing for menclose, which other programs and screen readers need.
        strokes = commands.CANCELS[name]
        style = f"background:{','.join(_STROKES[stroke] for stroke in strokes)};{_KEEP_BACKGROUND}"
        return tag("menclose", body, notation=" ".join(strokes), style=style)
    if name == r"\mathscr":
        return tag("mrow", body, style="font-feature-settings:'ss01'")
    if name == r"\boxed":
        return tag("mstyle", body, displaystyle="true", style=f"border:{_RULE};padding:0.25em")
    return body


def grid_cell(grid: Grid, row: int, column: int, content: str) -> str:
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
    return tag("mtd", content, columnalign=side, style=";".join(style))
