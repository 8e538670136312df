"""Chinese, Japanese and Korean (CJK) text: where its lines may break."""

import re

# These four are the insides of character classes.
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

# A group in braces, with groups up to two deep inside it.
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
# A CJK character, either with its stand-in, as in \testformchar{？}{?}, or bare.
_CHARACTER = re.compile(rf"\\testformchar\{{([{_CJK}])\}}{_BRACED}|([{_CJK}])")
# The start of a Latin word, a number, a formula, or a macro that sets something like a word.
_LATIN_START = re.compile(
    r"[0-9A-Za-z(“‘$]|\\_|\\testform(mark|blank|longmath|underline|strike|lineof|questionwords)"
)
# The place before a Chinese or Japanese character at which a line may break.
_BREAK = re.compile(
    rf"(?<=[^{_NEVER_LAST}])(?=[{_CJK}])(?![{_NEVER_FIRST}{_HANGUL}\u1100-\u11ff\u3099\u309a])"
)
_HANGUL_SYLLABLE = re.compile(f"[{_HANGUL}]")
_INSIDE_KOREAN = re.compile(f"[{_HANGUL}]{{2}}")

# The number is TeX's penalty for a break there.
_FREE_BREAK = r"\testformwrap{0}"
_RELUCTANT_BREAK = r"\testformwrap{200}"
_NO_BREAK = r"\testformwrap{10000}"


def is_cjk(character: str) -> bool:
    """Whether a character is Chinese, Japanese or Korean, or their punctuation."""
    return re.fullmatch(f"[{_CJK}]", character) is not None


def add_cjk_breaks(latex: str) -> str:
    """The LaTeX with each CJK character marked up for its font, and for the breaks round it.

    This is for XeTeX and LuaTeX, which by themselves break only at spaces and keep to one font.
    """

    def mark_up(match: re.Match[str]) -> str:
        character = match[1] or match[2]
        pair = latex[match.start() - 1] + character
        before = after = ""
        if _BREAK.match(pair, 1):
            before = _FREE_BREAK
        elif _INSIDE_KOREAN.match(pair):
            before = _RELUCTANT_BREAK  # Korean breaks at its spaces if it can.
        if character in _NEVER_LAST:
            after = _NO_BREAK
        elif _LATIN_START.match(latex, match.end()) and not _HANGUL_SYLLABLE.match(character):
            after = _FREE_BREAK
        # TeX reads a line at a time, into a buffer of fixed size.
        return f"{before}\\testformcjk%\n{{{character}}}{{{match[0]}}}{after}"

    return _CHARACTER.sub(mark_up, latex)


def split_at_breaks(word: str) -> list[str]:
    """The runs of a word between which a line may break. Only Chinese and Japanese have several."""
    return _BREAK.split(word)
