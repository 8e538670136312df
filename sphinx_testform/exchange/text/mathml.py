"""Presentation MathML to TeX. What it does not know is refused, never left out."""

import re
import unicodedata

from docutils.utils.math.unichar2tex import uni2tex_table

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.exchange.safe_xml import Element, tag

_TEX_ENCODINGS = frozenset({"application/x-tex", "application/x-latex", "tex", "latex"})
_GROUPS = frozenset({"math", "mrow", "mstyle", "mpadded", "mtd"})
_FUNCTIONS = re.compile(
    r"(arc)?(sin|cos|tan)|(sin|cos|tan|cot)h|cot|sec|csc|log|ln|lg|exp|lim|min|max|sup|inf|det|gcd"
)
_CHARACTERS = {
    **{char: f"\\{char}" for char in "{}%#&$_"},
    **dict.fromkeys("\u2061\u2062\u2063\u2064\u200b", ""),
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
_IN_TEXT = {
    **{char: f"\\{char}" for char in "{}%#&$_"},
    "\\": r"}\backslash\text{",
    "^": r"}\wedge\text{",
    "~": r"}\sim\text{",
    "\u00a0": " ",
}
_VARIANTS = {
    "normal": "mathrm",
    "bold": "mathbf",
    "bold-italic": "boldsymbol",
    "double-struck": "mathbb",
    "script": "mathcal",
    "fraktur": "mathfrak",
    "sans-serif": "mathsf",
    "monospace": "mathtt",
}
_OVER = {
    **dict.fromkeys("¯‾―_\u0305\u0304\u0332", "overline"),
    **dict.fromkeys("^ˆ\u0302", "widehat"),
    **dict.fromkeys("~˜\u0303", "widetilde"),
    **dict.fromkeys("→\u20d7", "overrightarrow"),
    **dict.fromkeys(".˙\u0307", "dot"),
    "¨": "ddot",
    "↔": "overleftrightarrow",
    "⏞": "overbrace",
}
_UNDER = {**dict.fromkeys("¯‾―_\u0332", "underline"), "⏟": "underbrace"}
_ENCLOSURES = {"box": "boxed", "top": "overline", "bottom": "underline", "radical": "sqrt"}
_FENCES = frozenset("()[]{}|‖⟨⟩⌊⌋⌈⌉")
_TAKES_LIMITS = re.compile(r"\\(sum|prod|lim|max|min|sup|inf|bigcup|bigcap) ?")


def mathml_to_tex(math: Element) -> str:
    return _tex(math)


def _tex(element: Element) -> str:
    name = tag(element)
    if name in ("mi", "mn", "mo", "mtext", "ms"):
        return _token(element, name)
    if name == "semantics":
        return _annotated(element)
    if "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
        raise Diagnostic(f"its MathML has loose text in <{name}>")
    if name == "mtable":
        return _table(element)
    if name == "mmultiscripts":
        return _multiscripts(element)
    parts = [_tex(child) for child in element]
    whole = "".join(parts)
    match name, parts:
        case _ if name in _GROUPS:
            return _varied(element, _stretched(element, parts))
        case "mfrac", [top, bottom] if re.fullmatch(r"0[a-z]*", element.get("linethickness", "")):
            return rf"\begin{{matrix}}{top} \\ {{{bottom}}}\end{{matrix}}"
        case "mfrac", [top, bottom]:
            return rf"\frac{{{top}}}{{{bottom}}}"
        case "msqrt", _:
            return rf"\sqrt{{{whole}}}"
        case "mroot", [base, index]:
            return rf"\sqrt[{_base(index)}]{{{base}}}"
        case "msup", [base, above] if above in ("'", "''", _CHARACTERS["°"]):
            return _base(base) + above.removeprefix("{}")
        case "msup", [base, above]:
            return f"{_base(base)}^{{{above}}}"
        case "msub", [base, below]:
            return f"{_base(base)}_{{{below}}}"
        case "msubsup", [base, below, above]:
            return f"{_base(base)}_{{{below}}}^{{{above}}}"
        case "munder", [base, below]:
            return _under(base, below, element[1])
        case "mover", [base, above]:
            return _over(base, above, element[1])
        case "munderover", [base, below, above] if _TAKES_LIMITS.fullmatch(base):
            return f"{base.strip()}_{{{below}}}^{{{above}}}"
        case "munderover", [base, below, above]:
            return _over(_under(base, below, element[1]), above, element[2])
        case "mfenced", _:
            return _fenced(element, parts)
        case "menclose", _ if element.get("notation") in _ENCLOSURES:
            return rf"\{_ENCLOSURES[element.get('notation')]}{{{whole}}}"
        case "mphantom", _:
            return rf"\phantom{{{whole}}}"
        case "mspace", []:
            return r"\;"
        case "none", []:
            return ""
    raise Diagnostic(f"its MathML has a <{name}> that cannot be turned into TeX")


def _annotated(semantics: Element) -> str:
    for child in semantics:
        is_tex = tag(child) == "annotation" and child.get("encoding", "").lower() in _TEX_ENCODINGS
        if is_tex and (child.text or "").strip():
            return str(child.text)
    return "".join(_tex(child) for child in semantics if not tag(child).startswith("annotation"))


def _token(element: Element, name: str) -> str:
    if len(element):
        raise Diagnostic(f"its MathML has a <{tag(element[0])}> inside <{name}>")
    text = re.sub(r"[ \t\r\n]+", " ", element.text or "")
    if name in ("mtext", "ms"):
        words = "".join(_IN_TEXT.get(char, char) for char in text)
        return rf'\text{{"{words}"}}' if name == "ms" else rf"\text{{{words}}}"
    text = text.strip(" ")
    if _FUNCTIONS.fullmatch(text):
        return f"\\{text} "
    tex = _symbols(text)
    if name == "mn":
        tex = tex.replace(",", "{,}")
    elif len(text) > 1 and text.isalpha() and not element.get("mathvariant"):
        return rf"\mathrm{{{tex}}}" if name == "mi" else rf"\operatorname{{{tex}}}"
    return _varied(element, tex)


def _symbols(text: str) -> str:
    chars = unicodedata.normalize("NFC", text)
    return "".join(_CHARACTERS.get(char, uni2tex_table.get(ord(char), char)) for char in chars)


def _varied(element: Element, tex: str) -> str:
    command = _VARIANTS.get(element.get("mathvariant"))
    if command is None or (command == "mathrm" and not re.fullmatch(r"[A-Za-z]+", tex)):
        return tex
    return rf"\{command}{{{tex}}}"


def _base(tex: str) -> str:
    return tex.strip() if re.fullmatch(r"\w|[0-9.]+|\\[A-Za-z]+ ?", tex) else f"{{{tex}}}"


def _under(base: str, below: str, mark: Element) -> str:
    if command := _UNDER.get(_mark(mark)):
        return rf"\{command}{{{base}}}"
    if _TAKES_LIMITS.fullmatch(base):
        return f"{base.strip()}_{{{below}}}"
    return rf"\underset{{{below}}}{{{base}}}"


def _over(base: str, above: str, mark: Element) -> str:
    command = _OVER.get(_mark(mark))
    return rf"\{command}{{{base}}}" if command else rf"\overset{{{above}}}{{{base}}}"


def _mark(element: Element) -> str:
    return "".join(element.itertext()).strip()


def _stretched(row: Element, parts: list[str]) -> str:
    """MathML's brackets grow by themselves; TeX's must be told to."""
    whole = "".join(parts)
    fences = [i for i, child in enumerate(row) if tag(child) == "mo" and _mark(child) in _FENCES]
    if re.search(r"\\(frac|begin)", whole):
        if fences == [0, len(parts) - 1]:
            return rf"\left{parts[0]}{''.join(parts[1:-1])}\right{parts[-1]}"
        if fences == [0]:
            return rf"\left{whole}\right."
    return whole


def _fenced(element: Element, parts: list[str]) -> str:
    separators = "".join(element.get("separators", ",").split()) or "\u200b"
    inner = "".join(
        (_symbols(separators[min(index, len(separators)) - 1]) if index else "") + part
        for index, part in enumerate(parts)
    )
    left, right = (element.get("open", "(").strip(), element.get("close", ")").strip())
    if not {left, right} <= _FENCES | {""}:
        return _symbols(left) + inner + _symbols(right)
    return rf"\left{_symbols(left) or '.'}{inner}\right{_symbols(right) or '.'}"


def _table(table: Element) -> str:
    if any(tag(row) != "mtr" for row in table) or any(
        {"columnspan", "rowspan", "columnlines", "rowlines"} & set(each.attrib)
        for each in table.iter()
    ):
        raise Diagnostic("its MathML has a table with labels, rules or merged cells")
    # The braces keep a cell's [ from being read as the length of the line break.
    cells = [[re.sub(r"^(?=[\[*])", "{}", _tex(cell)) for cell in row] for row in table]
    body = r" \\ ".join(" & ".join(row) for row in cells)
    columns = table.get("columnalign", "center")[:1] * max(map(len, cells), default=1)
    return rf"\begin{{array}}{{{columns}}}{body}\end{{array}}"


def _multiscripts(element: Element) -> str:
    """One pair of scripts after the base and one before it, as for an isotope."""
    names = [tag(child) for child in element]
    split = names.index("mprescripts") if "mprescripts" in names else len(names)
    after, before = element[1:split], element[split + 1 :]
    if split == 0 or not {len(after), len(before)} <= {0, 2}:
        raise Diagnostic("its MathML has a <mmultiscripts> that cannot be turned into TeX")

    def scripts(pair: list[Element]) -> str:
        marked = zip("_^", map(_tex, pair), strict=False)
        return "".join(f"{sign}{{{tex}}}" for sign, tex in marked if tex)

    return ("{}" if before else "") + scripts(before) + _base(_tex(element[0])) + scripts(after)
