"""Tells maths from money, from code and from escaped brackets.

The tests here look at three texts: `before` the first delimiter, `inside` the pair, and `after`
the second.
"""

import re

from sphinx_testform.content.limits import FORMULA_DEPTH

# How many characters on either side of a pair of dollar signs `is_formula` is given.
CONTEXT = 40

# A brace, a dollar sign, or an escape to step over. Converters such as Pandoc write a formula's
# \$ as \textbackslash$.
_BRACE_OR_DOLLAR = re.compile(r"\\textbackslash\$(?=[.,]?\d|\$\$)|\\.|[{}$]", re.DOTALL)

# Signs of money and of prose.
# The letters that end a text before a currency's dollar sign, as in US$, R$ or Cr$.
_CURRENCY = re.compile(r"(?<![A-Za-z$\\])([A-Z]{1,3}|N?C[rz]|Rs|Mex)\Z")
# How many characters before the closing dollar sign are searched for those.
_CURRENCY_CONTEXT = 4
# The start of a number, such as 5, -5 or .5.
_AMOUNT = re.compile(r"\s*[-−]?[.,]?\d")
_TWO_LETTERS = re.compile(r"[^\W\d_]{2}")
# A word in small letters between spaces, as in "5 and 6" or "5 (in US".
_PROSE = re.compile(r"\s[a-zà-ÿ]{2,}\s|\s\([a-z]{2,}\s")
# A word of three or more letters, with a space after it.
_SPACED_WORD = re.compile(r"(?:\A|\s)[^\W\d_]{3,}\s")
# Two words in a row, of which one has three or more letters.
_PHRASE = re.compile(r"[^\W\d_]{3},? +[^\W\d_]{2}|[^\W\d_]{2},? +[^\W\d_]{3}")
# Escapes such as \( and \*, blanks, and closing HTML tags. No formula holds these, so the dollar
# signs on either side are not a pair.
_OTHER_MARKUP = re.compile(r"(?<!\\)\\[(\[*]|__[_a-z]|</(?:su[bp]|[biu])>")

# Signs of TeX.
_COMMAND = re.compile(r"\\[a-zA-Z]")
# A command with a simple argument, such as \text{and so}.
_COMMAND_WITH_ARGUMENT = re.compile(r"\\[a-zA-Z]+\{[^{}]*\}")
# A command, a superscript, a group or a subscript.
_TEX = re.compile(r"\\[a-zA-Z]|[\^{]|_\w")
# A command, a superscript, an equation, or a subscript such as x_1 or a_n.
_BRACKETED_TEX = re.compile(r"\\[a-zA-Z]|(?<!\\)[\^=]|_[{0-9]|\b[a-zA-Z]_[a-zA-Z]\b")
# A formula that is the first part of a word, as in $x-$axis.
_HYPHENATED = re.compile(r"(?:[A-Za-z]{1,2}|\d+)-\$[a-z]{3}")

# Signs of code.
# What follows the dollar sign of a variable, as in $a, $_GET or ${name}.
_VARIABLE = re.compile(r"[A-Za-z]|_[A-Za-z]{2}|\{[A-Za-z_]\w*[}:#%\[]")
# A name that is too long to be a product of letters, as in $HOME, $total or ${a}.
_LONG_NAME = re.compile(r"[A-Z_]{4,}|[a-z]\w{3,}|\{\w+\}")
# What follows the dollar sign of a shell's substitution, as in $(pwd) or $((sum)).
_SUBSTITUTION = re.compile(r"\(\(?[a-z]{2}")
# What can follow any dollar sign in a shell, as in $a, $1, $? or $@.
_SHELL_PARAMETER = re.compile(r"[\w{(?#@]")
# The start of an argument or a substitution, as in $1 or $(date).
_DIGIT_OR_BRACKET = re.compile(r"[\d(]")
# An operator, an opening bracket or a space at the end, where an operand must follow.
_UNFINISHED = re.compile(r"""[-+*/=<>.,;:&|%(\[{\s"_]\Z""")
# A spreadsheet's column, as in $A$1.
_CELL_COLUMN = re.compile(r"[A-Z]{1,2}")
# A command that prints what follows, as in: echo "
_PRINT_COMMAND = re.compile(r"""\b(?:echo|printf?) ["']?\Z""")
# The name of an object in R, just before the dollar sign of df$x.
_R_OBJECT = re.compile(r"[A-Za-z][A-Za-z0-9_.]*\Z")
# A regular expression from its ^ up to its dollar sign.
_ANCHORED_PATTERN = re.compile(r"""(?:\A|[\s/"'(])\^[^\s$]+\Z""")


def is_bracketed_formula(inside: str, closer: str) -> bool:
    r"""Whether `\(…\)` or `\[…\]` is maths. To Markdown itself they are brackets: `\[sic\]`."""
    if _BRACKETED_TEX.search(inside):
        return True
    if not inside.strip() or _PHRASE.search(inside):
        return False
    if closer == r"\)":
        return True
    is_padded = inside.startswith(" ") and inside.endswith(" ")
    return is_padded and any(character.isalnum() for character in inside)


def find_closing_dollar(source: str, start: int, end: int) -> int | None:
    r"""Return the position of the next dollar sign that is not escaped, or `None`.

    One within braces, as in a formula's `\text{…}`, counts only if there is none outside them.
    """
    depth = 0
    first_in_braces = None
    for mark in _BRACE_OR_DOLLAR.finditer(source, start, end):
        if mark[0] == "{":
            depth += 1
        elif mark[0] == "}":
            depth -= 1
        elif mark[0] == "$":
            if depth <= 0:
                return mark.start()
            if first_in_braces is None:
                first_in_braces = mark.start()
        if depth > FORMULA_DEPTH and first_in_braces is not None:
            break
    return first_in_braces


def is_formula(before: str, inside: str, after: str) -> bool:
    """Whether two single dollar signs enclose maths, given the text around and between them."""
    if not inside.strip() or _is_code(before, inside, after):
        return False
    starts_as_amount = bool(_AMOUNT.match(inside))
    if starts_as_amount and after[:1].isdigit():  # $5 and $6
        return False
    if _OTHER_MARKUP.search(inside) and r"\text" not in inside:
        return False
    if _is_second_sign_an_opener(before, inside, after):
        return False
    if _TEX.search(inside):
        is_price_then_words = starts_as_amount and _PROSE.search(inside) and inside.endswith(" ")
        if not is_price_then_words:
            return True
    if inside != inside.strip():
        return _is_padded_formula(before, inside, after)
    if starts_as_amount and _has_currency_at_end(inside):  # R$5 e R$ 6; $5 (in US$)
        return not (_CURRENCY.search(before) or _PROSE.search(inside))
    if before[-1:].isdigit() and inside[-1].isdigit():  # 5$, 6$
        return inside[0] not in ",.;/-–)"
    is_each_sign_bracketed = inside[0] in ")]" and inside[-1] in "(["  # Price ($) and cost ($)
    return not is_each_sign_bracketed


def _has_currency_at_end(inside: str) -> bool:
    return bool(_CURRENCY.search(inside[-_CURRENCY_CONTEXT:]))


def _is_second_sign_an_opener(before: str, inside: str, after: str) -> bool:
    """Whether the second sign starts a price or a name, with words or a price before it."""
    starts_price = " " in inside and _has_currency_at_end(inside) and _AMOUNT.match(after)
    starts_word = inside[-1].isspace() and after[:1].isalnum()
    if not (starts_price or starts_word):
        return False
    if _AMOUNT.match(inside) and _CURRENCY.search(before):
        return True
    outside_commands = _COMMAND_WITH_ARGUMENT.sub("", inside)
    return bool(_SPACED_WORD.search(outside_commands))


def _is_code(before: str, inside: str, after: str) -> bool:
    """Whether the signs belong to a shell, PHP, R, a spreadsheet or a regular expression."""
    if _ANCHORED_PATTERN.search(before) and "^" in inside:  # ^a$ or ^b$
        return True
    if _COMMAND.search(inside):
        return False
    if _CELL_COLUMN.fullmatch(inside) and after[:1].isdigit():  # $A$1
        return True
    if _SUBSTITUTION.match(inside) and _SUBSTITUTION.match(after):  # $(pwd)/$(date)
        return True

    may_start_code = _VARIABLE.match(inside) or _SUBSTITUTION.match(inside) or inside[0].isdigit()
    if not may_start_code:
        return False
    if _PRINT_COMMAND.search(before) and _SHELL_PARAMETER.match(after):  # echo $a$b
        return True
    is_path = _LONG_NAME.match(inside) and inside[-1] in "/:"
    if is_path and _DIGIT_OR_BRACKET.match(after):  # $HOME/$1
        return True

    if not _VARIABLE.match(after) or _HYPHENATED.match(f"{inside}${after}"):
        return False
    if _UNFINISHED.search(inside):  # $a+$b
        return True
    if _has_two_r_objects(before, inside):
        return True
    are_long_names = _LONG_NAME.fullmatch(inside) and _LONG_NAME.match(after)  # $first$last
    return bool(are_long_names) and inside.isupper() == after[0].isupper()


def _has_two_r_objects(before: str, inside: str) -> bool:
    """Whether each sign follows the name of an object in R, as in `df$x + df$y`."""
    first = _R_OBJECT.search(before)
    second = _R_OBJECT.search(inside[-CONTEXT:])
    if not first or not second or second[0] == inside:
        return False
    # One or two letters could be maths, unless they are the same name again.
    return first[0] == second[0] or len(second[0]) > 2


def _is_padded_formula(before: str, inside: str, after: str) -> bool:
    """Whether signs with a space just inside one of them enclose maths.

    Such a space usually means money, but `$a = 4 $` is maths.
    """
    if _TWO_LETTERS.search(inside) or _CURRENCY.search(before) or before[-1:].isdigit():
        return False
    touches_next_word = after[:1].isalnum() or after[:1] in ("\\", "_")
    if inside[-1].isspace() and touches_next_word:
        return False
    last_character = inside.rstrip()[-1]
    if _AMOUNT.match(inside):
        return not _AMOUNT.match(after) and last_character not in "=,"
    is_each_sign_after_amount = before[-2:-1].isdigit() and last_character.isdigit()  # 5 $ + 6 $
    return not is_each_sign_after_amount
