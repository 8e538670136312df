"""Checks a formula, and spells it so that every TeX engine and the browser print the same."""

import re
from functools import lru_cache

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names
from sphinx_testform.content.characters import check_characters, excerpt
from sphinx_testform.content.limits import FORMULA_CHARACTERS
from sphinx_testform.content.maths.parser import FormulaParser
from sphinx_testform.content.maths.tokens import collapse_spaces
from sphinx_testform.content.maths.tree import Row
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions

_MOST_MACROS_LISTED = 5
# What nests or separates the rows and cells of a formula, or an escape to step over.
_STRUCTURE = re.compile(r"\\begin\b|\\end\b|\\.|[{}&]")
# A comma within a number, after which TeX would put a space. That of 1,2,3 or x_1,2 parts a list.
_DECIMAL_COMMA = re.compile(r"(?<![\d_^])(?<!\d,)(\d+),(\d+)(?!,?\d)")

# Converters such as Pandoc escape a formula that they take for text, so that \% arrives as
# \textbackslash\%. Only spellings with no other meaning in maths are undone.
_SIGN_OF_ESCAPING = re.compile(r"\\text(backslash|asciitilde|less|greater|bar)|\\_\{|\\\^\{\}")
_ESCAPED_NEW_ROW = re.compile(r"\\textbackslash\\textbackslash(\{\})?")
_ESCAPED_NEW_CELL = re.compile(r"(?<!\\textbackslash)\\&")
_ESCAPED_SPACE = re.compile(r"\\textbackslash(\{\} |\{\}$|~)")
# A sign such as \% that was escaped again. In {\textbackslash} the brace only closes a group.
_TWICE_ESCAPED_SIGN = re.compile(
    r"(?!(?<=\{)\\textbackslash\})\\textbackslash(?!\{\})\\?([%#&_{}$])"
)
# An underscore between a symbol and its subscript, as in x\_1, which cannot be a blank.
_ESCAPED_SUBSCRIPT = re.compile(r"(?<=[A-Za-z)}])\\_(?=[{A-Za-z0-9])")
_ESCAPED_TILDES = r"(?:\\textasciitilde(?:\{\})? *)+"
# Tildes that can only have been spaces.
_ESCAPED_TIES = re.compile(
    # At the end of a group, or before text such as a unit.
    rf"{_ESCAPED_TILDES}(?=$|\}}|\\(?:text|mathrm|rm|boxed)\b)"
    # After \rm.
    rf"|(?:(?<=\\rm)|(?<=\\rm )){_ESCAPED_TILDES}"
    # Two or more in a row.
    rf"|\\textasciitilde{_ESCAPED_TILDES}"
)
# A superscript mark that kept the braces of its escape, as in x^{}2 or 90^{}\circ.
_EMPTIED_SUPERSCRIPT = re.compile(r"(?<!\\)\^\{\}(?=[A-Za-z0-9]|\\(circ|prime|text|frac)(?![a-z]))")


@lru_cache(maxsize=20_000)
def standardize_tex(typed: str, conventions: TextConventions = NO_CONVENTIONS) -> str:
    """Return a formula in standard TeX with its macros expanded, or refuse it.

    The result needs only amsmath, amssymb, xcolor, cancel and a script font.
    """
    tex = collapse_spaces(check_characters(typed)).lstrip(" ")
    tex = _wrap_rows(_undo_escaping(tex))
    _tree, standard_tex = _parse(tex, typed, conventions)
    if conventions.has_decimal_commas:
        return _DECIMAL_COMMA.sub(r"\1{,}\2", standard_tex)
    return standard_tex


def parse_formula(tex: str) -> Row:
    """Return the tree of a formula that `standardize_tex` has spelt."""
    tree, _standard_tex = _parse(tex, tex, NO_CONVENTIONS)
    return tree


def _parse(tex: str, typed: str, conventions: TextConventions) -> tuple[Row, str]:
    """Return a formula's tree and its standard spelling. A diagnostic quotes it as `typed`."""
    try:
        if len(tex) > FORMULA_CHARACTERS:
            raise Diagnostic(f"it is longer than {FORMULA_CHARACTERS:,} characters")
        if "^^" in tex:  # TeX reads this as the code of any character.
            raise Diagnostic("^^ is not allowed; write one ^ for a superscript")
        parser = FormulaParser(tex, conventions.definitions)
        tree = parser.parse()
        standard_tex = parser.tokens.spell_output() or "{}"
        if len(standard_tex) > FORMULA_CHARACTERS:
            raise Diagnostic(f"it grows past {FORMULA_CHARACTERS:,} characters when spelt out")
        return tree, standard_tex
    except Diagnostic as error:
        place = f"in the formula {excerpt(typed)}"
        macro_names = [name for name, _ in conventions.find_macros([tex])]
        if macro_names:
            place += f" (which uses {join_names(macro_names, _MOST_MACROS_LISTED)} of bank.macros)"
        raise Diagnostic(f"{place}, {error}") from None


def _undo_escaping(tex: str) -> str:
    """Return a formula as it was before a converter escaped it as text."""
    if _SIGN_OF_ESCAPING.search(tex):
        tex = _ESCAPED_NEW_ROW.sub(r"\\\\ ", tex)
        if r"\begin" in tex:
            tex = _ESCAPED_NEW_CELL.sub("&", tex)
        tex = _ESCAPED_SPACE.sub(r"\\ ", tex)
        tex = _TWICE_ESCAPED_SIGN.sub(r"\\\1", tex)
        tex = tex.replace(r"\^{}", "^")
        tex = _ESCAPED_SUBSCRIPT.sub("_", tex)
        if r"\text{\textasciitilde}" not in tex:
            tex = _ESCAPED_TIES.sub(lambda tildes: "~" * tildes[0].count("tilde"), tex)
    return _EMPTIED_SUPERSCRIPT.sub("^", tex)


def _wrap_rows(tex: str) -> str:
    """Give a formula of several lines the environment that Sphinx and MathJax would imply."""
    depth = 0
    outermost_tokens = set()
    for token in _STRUCTURE.findall(tex):
        if token in ("{", r"\begin"):
            depth += 1
        elif token in ("}", r"\end"):
            depth -= 1
        elif depth == 0:
            outermost_tokens.add(token)
    if "\\\\" not in outermost_tokens:
        return tex
    environment = "aligned" if "&" in outermost_tokens else "gathered"
    return rf"\begin{{{environment}}}{tex}\end{{{environment}}}"
