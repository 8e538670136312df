"""What looks like markup but is an answer, a price or a blank."""

from pathlib import Path

import pytest

from sphinx_testform.content.nodes import ContentError, LineBreak, Paragraph, Text
from sphinx_testform.content.parsing import item_content, parse
from sphinx_testform.content.walk import plain_text
from tests.builders import make_bank
from tests.content.helpers import formulas, markdown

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
    *("Price ($) and cost ($)", "$5 + $3 = $____", "$12 each, or $x for all", "$4 + $2 = $ ?"),
]


@pytest.mark.parametrize("markup", ["text", "markdown", "rst"])
@pytest.mark.parametrize("typed", ANSWERS + MONEY)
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
    ],
)
def test_maths_is_told_from_money(typed, expected):
    assert formulas(markdown(typed)) == expected


def test_text_keeps_every_character_and_line():
    typed = "a *b* $c$ \\d <e> &amp;\r\nf\n\n\ng"
    assert parse(typed, "text", Path(), None) == (
        Paragraph((Text("a *b* $c$ \\d <e> &amp;"), LineBreak(), Text("f"))),
        Paragraph((Text("g"),)),
    )


def test_a_control_character_is_named_with_its_place():
    with pytest.raises(ContentError, match=r'U\+001D after "bene"'):
        parse("bene\x1dfits", "text", Path(), None)


def test_an_option_that_is_one_formula_stays_beside_its_letter():
    bank = make_bank([{"id": "a", "stem": "?", "options": ["$$42$$"]}], markup="markdown")
    assert formulas(item_content(bank, bank.items["a"]).options[0]) == ["42"]


@pytest.mark.parametrize("option", [r"$\input{x}$", "<br>"])
def test_a_fault_names_its_option(option):
    bank = make_bank([{"id": "a", "stem": "?", "options": ["1", option]}], markup="markdown")
    with pytest.raises(ContentError, match=r"^option B: "):
        item_content(bank, bank.items["a"])
