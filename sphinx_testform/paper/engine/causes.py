"""Why a text cannot be printed, and what to do about a character that is missing."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

USE_XELATEX = 'use xelatex (latex_engine = "xelatex" in conf.py, or --engine)'

_EMOJI = range(0x1F000, 0x1FB00)
# When this many texts lack letters of one script, the script is named in place of each letter.
_FEWEST_OF_A_SCRIPT = 5
# By the first word of a character's Unicode name, where that is not the script's usual name.
_SCRIPT_NAMES = {"CJK": "Chinese", "HIRAGANA": "Japanese", "KATAKANA": "Japanese"}
# The last word of the name of the Noto font for a script. Any other script gets "SC".
_FONT_REGIONS = {"Hangul": "KR", "Japanese": "JP"}


@dataclass(frozen=True)
class Cause:
    """Why a text cannot be printed. `text` is for the user, and the other fields are for code.

    `tex_message` is what TeX itself said, if it stopped with an error. `character` is the one that
    is missing, if any. `engine_lacks_it` is true under pdflatex, where no font would help.
    """

    text: str
    tex_message: str = ""
    character: str = ""
    engine_lacks_it: bool = False

    def __str__(self) -> str:
        return self.text


def explain_missing_character(character: str, *, engine_lacks_it: bool) -> Cause:
    """The cause for a character that the engine or the font lacks, with what to do."""
    cause = Cause("", character=character, engine_lacks_it=engine_lacks_it)
    text = (
        f"{_name_culprit(cause)} has no character {_name_character(character)}; "
        f"replace it, or {_suggest_remedy(cause)}"
    )
    return replace(cause, text=text)


def merge_causes_by_script(causes: Mapping[str, Cause]) -> dict[str, Cause]:
    """The causes by id, reworded where many texts lack letters of the same script.

    A bank in a script that the font lacks thus gets one message, and not one for each letter.
    """
    ids_by_script = defaultdict(list)
    for id_, cause in causes.items():
        if cause.character.isalpha():
            ids_by_script[_name_script(cause.character)].append(id_)
    merged = dict(causes)
    for script, ids in ids_by_script.items():
        if len(ids) < _FEWEST_OF_A_SCRIPT:
            continue
        example = _name_character(causes[ids[0]].character)
        for id_ in ids:
            cause = causes[id_]
            text = (
                f"{_name_culprit(cause)} has no {script} characters, such as {example}; "
                f"{_suggest_remedy(cause)}"
            )
            merged[id_] = replace(cause, text=text)
    return merged


def _name_culprit(cause: Cause) -> str:
    """What it is that lacks the character."""
    return "pdflatex" if cause.engine_lacks_it else "the font"


def _name_character(character: str) -> str:
    """A character's code point and Unicode name, after the character itself if that shows."""
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f'"{character}" ({name})' if character.isprintable() else name


def _name_script(character: str) -> str:
    """The name of a character's script, such as "Cyrillic", or "Such" if Unicode gives none."""
    first_word = re.split("[ -]", unicodedata.name(character, "such"))[0]
    return _SCRIPT_NAMES.get(first_word, first_word.capitalize())


def _suggest_remedy(cause: Cause) -> str:
    """How to get a missing character printed."""
    from sphinx_testform.paper.latex.scripts import is_cjk  # Its patterns are slow to compile.

    if ord(cause.character) in _EMOJI:
        return "use an image of it"  # The usual fonts of xelatex lack these too.
    steps = []
    if cause.engine_lacks_it:
        steps.append(USE_XELATEX)
    if is_cjk(cause.character):
        region = _FONT_REGIONS.get(_name_script(cause.character), "SC")
        steps.append(
            "install a font that has it (on Debian or Ubuntu: sudo apt install fonts-noto-cjk) "
            'and name that in latex_elements["preamble"], as in '
            f"\\newcommand\\testformcjkfont{{Noto Serif CJK {region}}}"
        )
    return ", ".join(steps) or "set another font"
