"""Checks a formula, and spells it so that every TeX engine and the browser print the same."""

import re
from functools import lru_cache

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import listing
from sphinx_testform.content.characters import checked_characters, excerpt
from sphinx_testform.content.limits import FORMULA_CHARACTERS
from sphinx_testform.content.maths.parser import FormulaParser
from sphinx_testform.content.maths.tree import Row
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions

_STRUCTURE = re.compile(r"\\begin\b|\\end\b|\\.|[{}&]")

# Converters such as Pandoc escape a formula that they take for text, so that \% arrives as
# \textbackslash\%. Only spellings with no other meaning in maths are undone.
_WAS_ESCAPED = re.compile(r"\\text(backslash|asciitilde|less|greater|bar)|\\_\{|\\\^\{\}")
_UNESCAPES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\textbackslash(\{\} |\{\}$|~)", r"\\ "),
        (r"(?!(?<=\{)\\textbackslash\})\\textbackslash(?!\{\})\\?([%#&_{}$])", r"\\\1"),
        (r"\\\^\{\}", "^"),
        (r"(?<=[A-Za-z)}])\\_(?=[{A-Za-z0-9])", "_"),
    )
]
_TILDES = r"(?:\\textasciitilde(?:\{\})? *)+"
_TILDES_AS_SPACE = re.compile(
    rf"{_TILDES}(?=$|\}}|\\(?:text|mathrm|rm|boxed)\b)|(?:(?<=\\rm)|(?<=\\rm )){_TILDES}"
    rf"|\\textasciitilde{_TILDES}"
)
_EMPTIED_SUPERSCRIPT = re.compile(r"(?<!\\)\^\{\}(?=[A-Za-z0-9]|\\(circ|prime|text|frac)(?![a-z]))")


@lru_cache(maxsize=20_000)
def checked_tex(typed: str, conventions: TextConventions = NO_CONVENTIONS) -> str:
    """The formula as TeX that needs only amsmath, amssymb, xcolor, cancel and a script font."""
    tex = re.sub(r"[ \t\n]+", " ", checked_characters(typed)).lstrip(" ")
    return _read(_in_rows(_unescaped(tex)), typed, conventions)[1]


def formula_tree(tex: str) -> Row:
    return _read(tex, tex, NO_CONVENTIONS)[0]


def _read(tex: str, typed: str, conventions: TextConventions) -> tuple[Row, str]:
    try:
        if len(tex) > FORMULA_CHARACTERS:
            raise Diagnostic(f"it is longer than {FORMULA_CHARACTERS:,} characters")
        if "^^" in tex:
            raise Diagnostic("^^ is not allowed; write one ^ for a superscript")
        parser = FormulaParser(tex, conventions.definitions)
        row, spelt = parser.formula(), parser.tokens.spelt() or "{}"
        if len(spelt) > FORMULA_CHARACTERS:
            raise Diagnostic(f"it grows past {FORMULA_CHARACTERS:,} characters when spelt out")
        return row, spelt
    except Diagnostic as error:
        macros = [name for name, _ in conventions.macros_in([tex])]
        using = f" (which uses {listing(macros, 5)} of bank.macros)" if macros else ""
        raise Diagnostic(f"in the formula {excerpt(typed)}{using}, {error}") from None


def _unescaped(tex: str) -> str:
    if _WAS_ESCAPED.search(tex):
        tex = re.sub(r"\\textbackslash\\textbackslash(\{\})?", r"\\\\ ", tex)
        if r"\begin" in tex:
            tex = re.sub(r"(?<!\\textbackslash)\\&", "&", tex)
        for pattern, replacement in _UNESCAPES:
            tex = pattern.sub(replacement, tex)
        if r"\text{\textasciitilde}" not in tex:
            tex = _TILDES_AS_SPACE.sub(lambda found: "~" * found[0].count("tilde"), tex)
    return _EMPTIED_SUPERSCRIPT.sub("^", tex)


def _in_rows(tex: str) -> str:
    """Gives a formula of several lines the environment that Sphinx and MathJax would imply."""
    depth, outermost = 0, set()
    for token in _STRUCTURE.findall(tex):
        depth += (token in ("{", r"\begin")) - (token in ("}", r"\end"))
        if depth == 0:
            outermost.add(token)
    if "\\\\" not in outermost:
        return tex
    name = "aligned" if "&" in outermost else "gathered"
    return rf"\begin{{{name}}}{tex}\end{{{name}}}"
