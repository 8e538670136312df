"""Tells maths from money, from code and from escaped brackets."""

import re

from sphinx_testform.content.limits import FORMULA_DEPTH

CONTEXT = 40

# Converters such as Pandoc write a formula's \$ as \textbackslash$.
_MARKS = re.compile(r"\\textbackslash\$(?=[.,]?\d|\$\$)|\\.|[{}$]", re.DOTALL)
_CURRENCY = re.compile(r"(?<![A-Za-z$\\])([A-Z]{1,3}|N?C[rz]|Rs|Mex)\Z")
_AMOUNT = re.compile(r"\s*[-−]?[.,]?\d")
_TEX = re.compile(r"\\[a-zA-Z]|[\^{]|_\w")
_WORD = re.compile(r"[^\W\d_]{2}")
_PROSE = re.compile(r"\s[a-zà-ÿ]{2,}\s|\s\([a-z]{2,}\s")
# No formula holds these, so the dollar signs on either side are not a pair.
_OTHER_MARKUP = re.compile(r"(?<!\\)\\[(\[*]|__[_a-z]|</(?:su[bp]|[biu])>")
_TEXT_COMMAND = re.compile(r"\\[a-zA-Z]+\{[^{}]*\}")
_SPACED_WORD = re.compile(r"(?:\A|\s)[^\W\d_]{3,}\s")
_COMMAND = re.compile(r"\\[a-zA-Z]")
_VARIABLE = re.compile(r"[A-Za-z]|_[A-Za-z]{2}|\{[A-Za-z_]\w*[}:#%\[]")
_SUBSTITUTION = re.compile(r"\(\(?[a-z]{2}")
_UNFINISHED = re.compile(r"""[-+*/=<>.,;:&|%(\[{\s"_]\Z""")
_NAME = re.compile(r"[A-Z_]{4,}|[a-z]\w{3,}|\{\w+\}")
_CELL_COLUMN = re.compile(r"[A-Z]{1,2}")
_HYPHENATED = re.compile(r"(?:[A-Za-z]{1,2}|\d+)-\$[a-z]{3}")  # $x-$axis
_PRINTED = re.compile(r"""\b(?:echo|printf?) ["']?\Z""")
_OWNER = re.compile(r"[A-Za-z][A-Za-z0-9_.]*\Z")
_ANCHORED = re.compile(r"""(?:\A|[\s/"'(])\^[^\s$]+\Z""")
_BRACKETED_TEX = re.compile(r"\\[a-zA-Z]|(?<!\\)[\^=]|_[{0-9]|\b[a-zA-Z]_[a-zA-Z]\b")
_PHRASE = re.compile(r"[^\W\d_]{3},? +[^\W\d_]{2}|[^\W\d_]{2},? +[^\W\d_]{3}")


def is_bracketed_formula(inside: str, closer: str) -> bool:
    r"""Whether `\(…\)` or `\[…\]` is maths. To Markdown itself they are brackets: `\[sic\]`."""
    if _BRACKETED_TEX.search(inside):
        return True
    if not inside.strip() or _PHRASE.search(inside):
        return False
    is_padded = inside[0] == inside[-1] == " " and any(map(str.isalnum, inside))
    return closer == r"\)" or is_padded


def closing_dollar(source: str, start: int, end: int) -> int | None:
    """Where the next dollar sign is that is not escaped, nor within a formula's `\\text{…}`."""
    depth, first = 0, None
    for mark in _MARKS.finditer(source, start, end):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if mark[0] == "$":
            if depth <= 0:
                return mark.start()
            first = first or mark.start()
        if depth > FORMULA_DEPTH and first:
            break
    return first


def is_formula(before: str, inside: str, after: str) -> bool:
    """Whether two single dollar signs enclose maths, given the text around and between them."""
    if not inside.strip() or _is_code(before, inside, after):
        return False
    starts_as_amount = bool(_AMOUNT.match(inside))
    if starts_as_amount and after[:1].isdigit():  # $5 and $6
        return False
    if _OTHER_MARKUP.search(inside) and r"\text" not in inside:
        return False
    if _opens_another(before, inside, after):
        return False
    if _TEX.search(inside) and not (
        starts_as_amount and _PROSE.search(inside) and inside[-1] == " "
    ):
        return True
    if inside != inside.strip():
        return _is_padded_formula(before, inside, after)
    if starts_as_amount and _CURRENCY.search(inside[-4:]):  # R$5 e R$ 6; $5 (in US$)
        return not (_CURRENCY.search(before) or _PROSE.search(inside))
    if before[-1:].isdigit() and inside[-1].isdigit():  # 5$, 6$
        return inside[0] not in ",.;/-–)"
    return not (inside[0] in ")]" and inside[-1] in "([")  # Price ($) and cost ($)


def _opens_another(before: str, inside: str, after: str) -> bool:
    """Whether the second sign starts a price or a name, with words or a price before it."""
    is_price = " " in inside and bool(_CURRENCY.search(inside[-4:]) and _AMOUNT.match(after))
    if not (is_price or (inside[-1].isspace() and after[:1].isalnum())):
        return False
    follows_price = _AMOUNT.match(inside) and _CURRENCY.search(before)
    return bool(follows_price or _SPACED_WORD.search(_TEXT_COMMAND.sub("", inside)))


def _is_code(before: str, inside: str, after: str) -> bool:
    """Whether the signs belong to a shell, PHP, R, a spreadsheet or a regular expression."""
    if _ANCHORED.search(before) and "^" in inside:  # ^a$ or ^b$
        return True
    if _COMMAND.search(inside):
        return False
    if _CELL_COLUMN.fullmatch(inside) and after[:1].isdigit():  # $A$1
        return True
    if _SUBSTITUTION.match(inside) and _SUBSTITUTION.match(after):  # $(pwd)/$(date)
        return True
    if not (_VARIABLE.match(inside) or _SUBSTITUTION.match(inside) or inside[0].isdigit()):
        return False
    if _PRINTED.search(before) and re.match(r"[\w{(?#@]", after):  # echo $a$b
        return True
    if _NAME.match(inside) and inside[-1] in "/:" and re.match(r"[\d(]", after):  # $HOME/$1
        return True
    if not _VARIABLE.match(after) or _HYPHENATED.match(f"{inside}${after}"):
        return False
    if _UNFINISHED.search(inside):  # $a+$b
        return True
    owner, other = _OWNER.search(before), _OWNER.search(inside[-CONTEXT:])
    if owner and other and other[0] != inside and (owner[0] == other[0] or len(other[0]) > 2):
        return True  # df$x + df$y
    return bool(
        _NAME.fullmatch(inside) and _NAME.match(after) and inside.isupper() == after[0].isupper()
    )


def _is_padded_formula(before: str, inside: str, after: str) -> bool:
    """A space just inside a dollar sign usually means money, but `$a = 4 $` is maths."""
    if _WORD.search(inside) or _CURRENCY.search(before) or before[-1:].isdigit():
        return False
    if inside[-1].isspace() and (after[:1].isalnum() or after[:1] in ("\\", "_")):
        return False
    if _AMOUNT.match(inside):
        return not _AMOUNT.match(after) and inside.rstrip()[-1] not in "=,"
    return not (before[-2:-1].isdigit() and inside.rstrip()[-1].isdigit())  # 5 $ + 6 $
