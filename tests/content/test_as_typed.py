"""What looks like markup but is an answer, a price or a blank."""

from pathlib import Path

import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import LineBreak, Paragraph, Text
from sphinx_testform.content.parsing import parse, parse_item
from sphinx_testform.content.walk import plain_text
from tests.builders import make_bank
from tests.content.helpers import formulas, html, markdown, rst

ANSWERS = [
    *("1.", "24)", "- 5", "+ 2", "-", "> 3", ">= 3", "#", "# of cats", "*", "**", "---", "..."),
    *("2*3*4", "2 * 3 * 4", "x**2 + y**2", "A. Lincoln", "(a) and (b)", "I. only", ":)", "::"),
    *("____", "(___) and (___)", "a __, b __.", "c_t", "cat_", "x_1 + y_1", "(*) or (*)", "[1]_"),
    *("|x|", "|x| + |y|", "a<b and c>d", "<script>alert(1)</script>", "[1]: Smith", "[a+b](c)"),
    *("~5 km", "1~5", "A ~ B", "AT&T", "$$$", "<b>", "<x:y>", "5*", "1.50", "None", "(a)*(b)*(c)"),
]
MONEY = [
    *("R$ 5,00", "$5 and $6", "R$ 3,50 ≤ p < R$ 4,50", "R$5,00 e R$ 6,00", "$5-$10", "$5/$6"),
    *("5$ and 6$", "5$, 6$", "$ 5, $ 6", "5 $ + 6 $", "It costs $5 (in US$).", "$.50 or $.75"),
    *("R$ 5 for x_1, R$ 6", "$5 or x^2 for $6", "$HOME holds x_1 and $5"),
    *("Price ($) and cost ($)", "$5 + $3 = $____", "$12 each, or $x for all", "$4 + $2 = $ ?"),
]

STARS = [
    *(
        "(Z,*) is a group with a*b = a+b+2.",
        "(Z,*) and (Q,*)",
        "(Z, *) and (Q,*)",
        "{+,*} or {-,*}",
    ),
    *("/* missing */ so that /* body */ runs", "/*a*/ x /*b*/", "/** doc */ and /** more **/"),
    *("(* one *) (* two *)", "int *p = a*b;", "int *a, int* b", "char **a, char** b", "(*p)*(*q)"),
    *("a*b* or (a|b)*c*", "0*1*", ".*foo.*", "ls *.* here", "**/src/**", "x *= 2; y*=3"),
    *("a*(b+c)* is", "*p + 2*q", "2**x + y**-1", "x**2 + f(y)**", "*, + and -*", "f(*args, **kw)"),
    *("def __init__(self)", "if __name__ == '__main__':", "a.__spam__(b)", "{a}_1 + b_{2}"),
]
VARIABLES = [
    *("echo $HOME/$USER", "echo $a+$b", "echo $a$b", "$HOME$PATH", "${HOME}/${USER}", "${a}${b}"),
    *("$(pwd)/$(date)", "$HOME/$1", "$my_var and $other_var", "$x = $y;", "$_GET[$key]", "$1/$f"),
    *("$this->$name", "f($i,$total)", '"$a" "$b"', "=$A$1+$B$2", "=$A1*$B1", "=A$1+$B2", "$a-$b"),
    *("df$x + df$y", "mean(cars$mpg)/sd(cars$wt)", "^a$ or ^b$", "$first$last", "$PATH:$HOME"),
]


@pytest.mark.parametrize("markup", ["text", "markdown", "rst"])
@pytest.mark.parametrize("typed", ANSWERS + MONEY + STARS + VARIABLES)
def test_one_line_prints_as_typed(typed, markup):
    assert parse(typed, markup, Path(), None) == (Paragraph((Text(typed),)),)


@pytest.mark.parametrize("line", ["- 5", "> 3", "#", "*", "____", "[1]: Smith", "2*3*4", "7."])
def test_a_line_among_others_is_not_lost(line):
    assert plain_text(markdown(f"Before\n\n{line}\n\nAfter")) == f"Before\n\n{line}\n\nAfter"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Pay $5 for $x$ pens", ["x"]),
        ("Of $5, $x$ is tax", ["x"]),
        ("$9$ cats and $6$ dogs", ["9", "6"]),
        ("If $a = 4 $ and $b = 2 $, then", ["a = 4", "b = 2"]),
        ("R$ 5 for $n$", ["n"]),
        (r"$\$5 + \$6$", [r"\$5 + \$6"]),
        (r"$$54\div$$$$=3$$.", [r"54\div", "=3"]),
        (r"$a*b*c$ and \(x_1\) \[sic\]", ["a*b*c", "x_1"]),
        (r"$\text{if $x$ is odd}$", [r"\text{if $x$ is odd}"]),
        (r"\$5 and &#36;x&#36;", []),
        ("the $n$th term, $x$-axis, $y-$axis, $5$cm, $AB$is", ["n", "x", "y-", "5", "AB"]),
        (r"$x=$5, $\pm$a, $2-$digit, of$x$is", ["x=", r"\pm", "2-", "x"]),
        (r"$\textbackslash$5$ or $$\textbackslash$$$", [r"\$5", r"\$"]),
        ("$HOME/$USER and $x$", ["x"]),
        (r"\(ABC\), \(mgh\), \((u_n)\), \(u_n\)", ["ABC", "mgh", "(u_n)", "u_n"]),
        (r"\(50\%\), \(\{1\}\), \(mass / time\)", [r"50\%", r"\{1\}", "mass / time"]),
        (r"\[ x + y \] \[u_n\]", ["x + y", "u_n"]),
        (r"\(see the table\) \[1\] a\[i\] \[ … \] \[ the king \]", []),
    ],
)
def test_maths_is_told_from_money_code_and_brackets(typed, expected):
    assert formulas(markdown(typed)) == expected


def test_text_keeps_every_character_and_line():
    typed = "a *b* $c$ \\d <e> &amp;\r\nf\n\n\ng"
    assert parse(typed, "text", Path(), None) == (
        Paragraph((Text("a *b* $c$ \\d <e> &amp;"), LineBreak(), Text("f"))),
        Paragraph((Text("g"),)),
    )


def test_a_control_character_is_named_with_its_place():
    with pytest.raises(Diagnostic, match=r'U\+001D after "bene"'):
        parse("bene\x1dfits", "text", Path(), None)


def test_an_option_that_is_one_formula_stays_beside_its_letter():
    bank = make_bank([{"id": "a", "stem": "?", "options": ["$$42$$"]}], markup="markdown")
    assert formulas(parse_item(bank, bank.items["a"]).options[0]) == ["42"]


@pytest.mark.parametrize("option", [r"$\input{x}$", "<br>"])
def test_a_fault_names_its_option(option):
    bank = make_bank([{"id": "a", "stem": "?", "options": ["1", option]}], markup="markdown")
    with pytest.raises(Diagnostic, match=r"^option B: "):
        parse_item(bank, bank.items["a"])


@pytest.mark.parametrize("read", [markdown, rst])
@pytest.mark.parametrize(
    "typed",
    [
        *(
            "*not*",
            "(*in vitro*)",
            "“*Go!*”",
            "*a*/*b*",
            "*f(x)*, *g*",
            "*in vitro*-grown",
            "*1984*",
        ),
        *(
            "**Note:** a",
            "**(a)** b",
            "a*b is *not* c",
            "*...and so*",
            "*x*-axis",
            "the *int* type",
        ),
    ],
)
def test_emphasis_is_still_emphasis(read, typed):
    assert html(read(typed)).count("*") == typed.count("a*b")


@pytest.mark.parametrize("typed", [r"\(ABC\)", r"so \[x + 1\]", r"A \ B", r"group \1"])
def test_rst_names_a_backslash_that_would_vanish(typed):
    with pytest.raises(Diagnostic, match="would lose its backslash"):
        rst(typed)
