"""Writing systems beyond Latin: where their lines may break, and what to do without a font."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

USE_XELATEX = 'use xelatex (latex_engine = "xelatex" in conf.py, or --engine)'

_HANGUL = "\uac00-\ud7a3"
_CJK = (
    "\u1100-\u11ff\u2e80-\u2fdf\u3001-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff01-\uffe6"
    f"{_HANGUL}\U00020000-\U000323af"
)
# The line-breaking prohibitions that Chinese and Japanese share (kinsoku).
_NEVER_FIRST = (
    "、。，．：；！？％）］｝〉》」』】〕〗〙〛〞〟・ー々〻ゝゞヽヾ〜～゛゜｡､｣ｰ"
    "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ"
)
_NEVER_LAST = "（［｛〈《「『【〔〖〘〚〝｢￥＄￡(“‘"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_CHARACTER = re.compile(rf"\\testformchar\{{([{_CJK}])\}}{_BRACED}|([{_CJK}])")
_LATIN_START = re.compile(
    r"[0-9A-Za-z(“‘$]|\\_|\\testform(mark|blank|longmath|underline|strike|lineof|questionwords)"
)
_BREAK = re.compile(
    rf"(?<=[^{_NEVER_LAST}])(?=[{_CJK}])(?![{_NEVER_FIRST}{_HANGUL}\u1100-\u11ff\u3099\u309a])"
)
_INSIDE_KOREAN = re.compile(f"[{_HANGUL}]{{2}}")
_NAMED_CHARACTER = re.compile(r'character ("(.)" \(U\+[^)]*\)); replace it, or ')
_EMOJI = range(0x1F000, 0x1FB00)
_FEWEST_OF_A_SCRIPT = 5
_SCRIPT_NAMES = {"CJK": "Chinese", "HIRAGANA": "Japanese", "KATAKANA": "Japanese"}


def with_cjk_breaks(latex: str) -> str:
    """For XeTeX and LuaTeX, which by themselves break only at spaces and keep to one font."""

    def marked_up(found: re.Match[str]) -> str:
        character = found[1] or found[2]
        pair = latex[found.start() - 1] + character
        before = after = ""
        if _BREAK.match(pair, 1):
            before = r"\testformwrap{0}"
        elif _INSIDE_KOREAN.match(pair):
            before = r"\testformwrap{200}"  # Korean breaks at its spaces if it can.
        if character in _NEVER_LAST:
            after = r"\testformwrap{10000}"
        elif _LATIN_START.match(latex, found.end()) and not _INSIDE_KOREAN.match(character * 2):
            after = r"\testformwrap{0}"
        # TeX reads a line at a time, into a buffer of fixed size.
        return f"{before}\\testformcjk%\n{{{character}}}{{{found[0]}}}{after}"

    return _CHARACTER.sub(marked_up, latex)


def unbreakable_runs(word: str) -> list[str]:
    """The word itself, unless it is Chinese or Japanese."""
    return _BREAK.split(word)


def missing_character(character: str, engine_lacks_it: bool) -> str:
    """The cause, and what to do. `engine_lacks_it` is for pdflatex, where no font would help."""
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    shown = f'"{character}" ({name})' if character.isprintable() else name
    steps = [USE_XELATEX] if engine_lacks_it else []
    if ord(character) in _EMOJI:
        steps = ["use an image of it"]  # The usual fonts of xelatex lack these too.
    elif re.fullmatch(f"[{_CJK}]", character):
        region = {"Hangul": "KR", "Japanese": "JP"}.get(_script(character), "SC")
        steps.append(
            "install a font that has it (on Debian or Ubuntu: sudo apt install fonts-noto-cjk) "
            'and name that in latex_elements["preamble"], as in '
            f"\\newcommand\\testformcjkfont{{Noto Serif CJK {region}}}"
        )
    return (
        f"{'pdflatex' if engine_lacks_it else 'the font'} has no character {shown}; "
        f"replace it, or {', '.join(steps) or 'set another font'}"
    )


def one_cause_a_script(causes: Mapping[str, str]) -> dict[str, str]:
    """A bank in a script that the font lacks gets one message, and not one for each letter."""
    by_script = defaultdict(list)
    for id_, cause in causes.items():
        if (found := _NAMED_CHARACTER.search(cause)) and found[2].isalpha():
            by_script[_script(found[2])].append((id_, found))
    merged = dict(causes)
    for script, members in by_script.items():
        if len(members) >= _FEWEST_OF_A_SCRIPT:
            words = f"{script} characters, such as {members[0][1][1]}; "
            merged |= {id_: causes[id_].replace(found[0], words) for id_, found in members}
    return merged


def _script(character: str) -> str:
    first_word = re.split("[ -]", unicodedata.name(character, "such"))[0]
    return _SCRIPT_NAMES.get(first_word, first_word.capitalize())
