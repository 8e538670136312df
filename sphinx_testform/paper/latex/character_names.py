"""Makes any text printable, by naming the characters that the font lacks."""

import re

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.rationales import name_character
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.text import command, escape

_DOUBTFUL_CHARACTER = re.compile(
    # A character that has a stand-in already. It is matched only to be passed over.
    r"\\testform(?:char|accented)\{[^}]*\}"
    # One that no font has, by its code point, as in \testformmissing{FFFD}.
    r"|\\testformmissing\{(?P<code>\w+)\}"
    # Any other beyond ASCII.
    r"|(?P<bare>[^\0-\x7f])"
)


def add_character_names(latex: str) -> str:
    """The LaTeX, changed so that a character which the font lacks prints as its name.

    A table or formula in it that is too wide shrinks as far as it must.
    """
    return command("anywidth", _DOUBTFUL_CHARACTER.sub(_add_name, latex))


def _add_name(match: re.Match[str]) -> str:
    """What takes the place of a match of `_DOUBTFUL_CHARACTER`."""
    if match["code"]:
        return _write_name(chr(int(match["code"], 16)))
    character = match["bare"]
    if not character:
        return match[0]
    try:
        check_direction(character)
    except Diagnostic:
        return _write_name(character)  # The font may have it, but it would print backwards.
    return rf"\testformchar{{{character}}}{{{_write_name(character)}}}"


def _write_name(character: str) -> str:
    return rf"{escape(name_character(character))}\testformbreak{{}}"
