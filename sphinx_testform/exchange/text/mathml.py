"""Converts presentation MathML to TeX. What it does not know is refused, never left out."""

import re
import unicodedata

from docutils.utils.math.unichar2tex import uni2tex_table

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.exchange.text.html_elements import collect_text

_TEX_ENCODINGS = frozenset({"application/x-tex", "application/x-latex", "tex", "latex"})
_TOKEN_TAGS = frozenset({"mi", "mn", "mo", "mtext", "ms"})
_ROW_TAGS = frozenset({"math", "mrow", "mstyle", "mpadded", "mtd"})
# The functions for which TeX has a command of the same name.
_FUNCTION_NAME = re.compile(
    r"(arc)?(sin|cos|tan)|(sin|cos|tan|cot)h|cot|sec|csc|log|ln|lg|exp|lim|min|max|sup|inf|det|gcd"
)
# The TeX for a character in maths, where docutils' table has none or an unsuitable one.
_MATHS_CHARACTERS = {
    **{char: f"\\{char}" for char in "{}%#&$_"},
    **dict.fromkeys("\u2061\u2062\u2063\u2064\u200b", ""),  # Invisible operators and space.
    **dict.fromkeys(" \u00a0", "\\ "),
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
    "−": "-",
    "′": "'",
    "″": "''",
    "°": r"{}^{\circ}",
    "·": r"\cdot ",
    "∣": "|",
}
# The TeX for a character inside \text{…}. Some have to leave the text and enter it again.
_TEXT_CHARACTERS = {
    **{char: f"\\{char}" for char in "{}%#&$_"},
    "\\": r"}\backslash\text{",
    "^": r"}\wedge\text{",
    "~": r"}\sim\text{",
    "\u00a0": " ",
}
# The TeX command for each value of `mathvariant`.
_FONT_COMMANDS = {
    "normal": "mathrm",
    "bold": "mathbf",
    "bold-italic": "boldsymbol",
    "double-struck": "mathbb",
    "script": "mathcal",
    "fraktur": "mathfrak",
    "sans-serif": "mathsf",
    "monospace": "mathtt",
}
# The TeX command for a mark that stands over its base, and for one that stands under it.
_OVER_ACCENTS = {
    **dict.fromkeys("¯‾―_\u0305\u0304\u0332", "overline"),
    **dict.fromkeys("^ˆ\u0302", "widehat"),
    **dict.fromkeys("~˜\u0303", "widetilde"),
    **dict.fromkeys("→\u20d7", "overrightarrow"),
    **dict.fromkeys(".˙\u0307", "dot"),
    "¨": "ddot",
    "↔": "overleftrightarrow",
    "⏞": "overbrace",
}
_UNDER_ACCENTS = {**dict.fromkeys("¯‾―_\u0332", "underline"), "⏟": "underbrace"}
# The TeX command for each `notation` of <menclose>.
_ENCLOSURES = {"box": "boxed", "top": "overline", "bottom": "underline", "radical": "sqrt"}
_FENCES = frozenset("()[]{}|‖⟨⟩⌊⌋⌈⌉")
_OPERATOR_WITH_LIMITS = re.compile(r"\\(sum|prod|lim|max|min|sup|inf|bigcup|bigcap) ?")
# Primes and the degree sign, which are raised already.
_RAISED_SIGNS = ("'", "''", _MATHS_CHARACTERS["°"])
# A letter, a number or a command, which needs no braces to take a script: x, 2.5, \alpha
_SINGLE_ATOM = re.compile(r"\w|[0-9.]+|\\[A-Za-z]+ ?")
_ZERO_LENGTH = re.compile(r"0[a-z]*")  # Such as 0 or 0px.
_TALL_CONTENT = re.compile(r"\\(frac|begin)")
_UNSUPPORTED_TABLE_ATTRIBUTES = frozenset({"columnspan", "rowspan", "columnlines", "rowlines"})


def mathml_to_tex(element: Element) -> str:
    """The TeX for a <math> element, or for any element inside one."""
    name = get_tag_name(element)
    if name in _TOKEN_TAGS:
        return _convert_token(element)
    if name == "semantics":
        return _convert_semantics(element)
    loose_texts = [element.text, *(child.tail for child in element)]
    if any(text and text.strip() for text in loose_texts):
        raise Diagnostic(f"its MathML has loose text in <{name}>")
    if name == "mtable":
        return _convert_table(element)
    if name == "mmultiscripts":
        return _convert_multiscripts(element)
    return _convert_layout(element, [mathml_to_tex(child) for child in element])


def _convert_layout(element: Element, parts: list[str]) -> str:
    """The TeX for an element that arranges its children, given the TeX of each child."""
    name = get_tag_name(element)
    content = "".join(parts)
    if name in _ROW_TAGS:
        return _apply_font(element, _stretch_fences(element, parts))
    match name, parts:
        case "mfrac", [top, bottom] if _ZERO_LENGTH.fullmatch(element.get("linethickness", "")):
            return rf"\begin{{matrix}}{top} \\ {{{bottom}}}\end{{matrix}}"
        case "mfrac", [top, bottom]:
            return rf"\frac{{{top}}}{{{bottom}}}"
        case "msqrt", _:
            return rf"\sqrt{{{content}}}"
        case "mroot", [base, index]:
            return rf"\sqrt[{_make_atom(index)}]{{{base}}}"
        case "msup", [base, above] if above in _RAISED_SIGNS:
            return _make_atom(base) + above.removeprefix("{}")
        case "msup", [base, above]:
            return f"{_make_atom(base)}^{{{above}}}"
        case "msub", [base, below]:
            return f"{_make_atom(base)}_{{{below}}}"
        case "msubsup", [base, below, above]:
            return f"{_make_atom(base)}_{{{below}}}^{{{above}}}"
        case "munder", [base, below]:
            return _put_under(base, below, element[1])
        case "mover", [base, above]:
            return _put_over(base, above, element[1])
        case "munderover", [base, below, above] if _OPERATOR_WITH_LIMITS.fullmatch(base):
            return f"{base.strip()}_{{{below}}}^{{{above}}}"
        case "munderover", [base, below, above]:
            return _put_over(_put_under(base, below, element[1]), above, element[2])
        case "mfenced", _:
            return _convert_fenced(element, parts)
        case "menclose", _ if element.get("notation") in _ENCLOSURES:
            command = _ENCLOSURES[element.get("notation")]
            return rf"\{command}{{{content}}}"
        case "mphantom", _:
            return rf"\phantom{{{content}}}"
        case "mspace", []:
            return r"\;"
        case "none", []:
            return ""
    raise Diagnostic(f"its MathML has a <{name}> that cannot be turned into TeX")


def _convert_semantics(semantics: Element) -> str:
    """The TeX that a formula is annotated with, or else that of its MathML."""
    for child in semantics:
        is_tex = (
            get_tag_name(child) == "annotation"
            and child.get("encoding", "").lower() in _TEX_ENCODINGS
        )
        if is_tex and (child.text or "").strip():
            return str(child.text)
    presentation = [
        child for child in semantics if not get_tag_name(child).startswith("annotation")
    ]
    return "".join(map(mathml_to_tex, presentation))


def _convert_token(element: Element) -> str:
    """The TeX for an identifier, a number, an operator, a text or a string in quotes."""
    name = get_tag_name(element)
    if len(element) > 0:
        raise Diagnostic(f"its MathML has a <{get_tag_name(element[0])}> inside <{name}>")
    text = re.sub(r"[ \t\r\n]+", " ", element.text or "")
    if name in ("mtext", "ms"):
        words = "".join(_TEXT_CHARACTERS.get(char, char) for char in text)
        if name == "ms":
            words = f'"{words}"'
        return rf"\text{{{words}}}"
    text = text.strip(" ")
    if _FUNCTION_NAME.fullmatch(text):
        return f"\\{text} "
    tex = _convert_characters(text)
    if name == "mn":
        # In braces, a comma has no space after it.
        return _apply_font(element, tex.replace(",", "{,}"))
    is_word = len(text) > 1 and text.isalpha()
    if is_word and not element.get("mathvariant"):
        command = "mathrm" if name == "mi" else "operatorname"
        return rf"\{command}{{{tex}}}"
    return _apply_font(element, tex)


def _convert_characters(text: str) -> str:
    """The TeX for characters in maths. One that has no command stays as it is."""
    pieces = []
    for char in unicodedata.normalize("NFC", text):
        if char in _MATHS_CHARACTERS:
            pieces.append(_MATHS_CHARACTERS[char])
        else:
            pieces.append(uni2tex_table.get(ord(char), char))
    return "".join(pieces)


def _apply_font(element: Element, tex: str) -> str:
    """The TeX in the font of the element's `mathvariant`. Only Latin letters are set upright."""
    command = _FONT_COMMANDS.get(element.get("mathvariant"))
    if command is None:
        return tex
    if command == "mathrm" and not re.fullmatch(r"[A-Za-z]+", tex):
        return tex
    return rf"\{command}{{{tex}}}"


def _make_atom(tex: str) -> str:
    """The TeX as one unit that can take a script, which is in braces unless it is one already."""
    if _SINGLE_ATOM.fullmatch(tex):
        return tex.strip()
    return f"{{{tex}}}"


def _put_under(base: str, below: str, below_element: Element) -> str:
    """The TeX for a base with an accent, a limit or anything else under it."""
    if command := _UNDER_ACCENTS.get(_get_sign(below_element)):
        return rf"\{command}{{{base}}}"
    if _OPERATOR_WITH_LIMITS.fullmatch(base):
        return f"{base.strip()}_{{{below}}}"
    return rf"\underset{{{below}}}{{{base}}}"


def _put_over(base: str, above: str, above_element: Element) -> str:
    """The TeX for a base with an accent or anything else over it."""
    if command := _OVER_ACCENTS.get(_get_sign(above_element)):
        return rf"\{command}{{{base}}}"
    return rf"\overset{{{above}}}{{{base}}}"


def _get_sign(element: Element) -> str:
    """An element's own characters, such as an accent or a bracket, not converted to TeX."""
    return collect_text(element).strip()


def _stretch_fences(row: Element, parts: list[str]) -> str:
    """The TeX for a row, with the brackets round it made to grow if it is tall.

    MathML's brackets grow by themselves; TeX's must be told to.
    """
    content = "".join(parts)
    if not _TALL_CONTENT.search(content):
        return content
    fence_positions = [index for index, child in enumerate(row) if _is_fence(child)]
    if fence_positions == [0, len(parts) - 1]:
        opening, *inside, closing = parts
        return rf"\left{opening}{''.join(inside)}\right{closing}"
    if fence_positions == [0]:  # As the brace before a list of cases.
        return rf"\left{content}\right."
    return content


def _is_fence(element: Element) -> bool:
    return get_tag_name(element) == "mo" and _get_sign(element) in _FENCES


def _convert_fenced(element: Element, parts: list[str]) -> str:
    """The TeX for <mfenced>: its children between brackets, with separators between them."""
    separators = "".join(element.get("separators", ",").split())
    content = ""
    for index, part in enumerate(parts):
        if index > 0 and separators:
            # When the separators run out, the last is repeated.
            content += _convert_characters(separators[min(index, len(separators)) - 1])
        content += part
    opening = element.get("open", "(").strip()
    closing = element.get("close", ")").strip()
    opening_tex = _convert_characters(opening)
    closing_tex = _convert_characters(closing)
    can_stretch = all(sign in _FENCES for sign in (opening, closing) if sign)
    if can_stretch:
        return rf"\left{opening_tex or '.'}{content}\right{closing_tex or '.'}"
    return opening_tex + content + closing_tex


def _convert_table(table: Element) -> str:
    """The TeX array for <mtable>. All its columns are aligned as the first is."""
    has_other_rows = any(get_tag_name(row) != "mtr" for row in table)
    attribute_names = {name for element in table.iter() for name in element.attrib}
    if has_other_rows or attribute_names & _UNSUPPORTED_TABLE_ATTRIBUTES:
        raise Diagnostic("its MathML has a table with labels, rules or merged cells")
    rows = [" & ".join(map(_convert_cell, row)) for row in table]
    body = r" \\ ".join(rows)
    column_count = max(map(len, table), default=1)
    alignment_letter = table.get("columnalign", "center")[:1]
    return rf"\begin{{array}}{{{alignment_letter * column_count}}}{body}\end{{array}}"


def _convert_cell(cell: Element) -> str:
    tex = mathml_to_tex(cell)
    # The braces keep a cell's [ or * from being read as an option of the line break before it.
    if tex.startswith(("[", "*")):
        return "{}" + tex
    return tex


def _convert_multiscripts(element: Element) -> str:
    """The TeX for a base with up to one pair of scripts on each side, as an isotope has."""
    names = [get_tag_name(child) for child in element]
    divider = names.index("mprescripts") if "mprescripts" in names else len(names)
    scripts_after = element[1:divider]
    scripts_before = element[divider + 1 :]
    has_base = divider > 0
    if not has_base or len(scripts_after) not in (0, 2) or len(scripts_before) not in (0, 2):
        raise Diagnostic("its MathML has a <mmultiscripts> that cannot be turned into TeX")
    tex = ""
    if scripts_before:
        tex += "{}" + _convert_script_pair(*scripts_before)
    tex += _make_atom(mathml_to_tex(element[0]))
    if scripts_after:
        tex += _convert_script_pair(*scripts_after)
    return tex


def _convert_script_pair(subscript: Element, superscript: Element) -> str:
    """The TeX for a subscript and a superscript, either of which may be empty."""
    tex = ""
    if below := mathml_to_tex(subscript):
        tex += f"_{{{below}}}"
    if above := mathml_to_tex(superscript):
        tex += f"^{{{above}}}"
    return tex
