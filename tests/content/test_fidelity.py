"""Every character of generated text reaches the screen and the page, and no other does."""

import random
import re
from collections import defaultdict

import pytest
from pypdf import PdfReader

from sphinx_testform.content.parsing import parse_item
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.screen.rendering import read_static_files
from tests.builders import make_bank
from tests.content.fidelity import characters, printed_text, screen_text
from tests.content.helpers import html, markdown
from tests.paper.helpers import ENGINES, SENTENCE, printed

# These read as typed in every markup, whatever stands in the same paragraph.
TYPED = [
    *("word", "Ação", "naïve", "“so”", "it's", "5%", "#3", "a&b", "x<y", "(a)", "[b]", "{c}", "–"),
    *("1--2", "a/b", "3.14", "π≤4", "10⁻¹²", "SO₄²⁻", "x_1", "^", "@", "|x|", "____", "=", "+"),
    *("2*3*4", "a * b", "(Z,*)", "a*b", "/* note */", "x**2", "__init__", "f(*)"),
]
# Any two bare dollar signs might be meant as a pair, so a text has one of these at most.
DOLLARS = ["$5 and $6", "R$ 5,00 for x_1 and R$ 6", "$HOME/$USER", "$a+$b", "$9"]
# Each with what it must show.
MARKDOWN = {
    **{"*not*": "not", "**all** of": "all of", "`a*b*`": "a*b*", "H<sub>2</sub>O": "H2O"},
    **{r"\(ABC\)": "ABC", r"\((u_n)\)": "(un)", r"\(x^2+1\)": "x2+1", r"\ce{H2O}": "H2O"},
    **{r"\*": "*", r"\$": "$", r"\[sic\]": "[sic]", "&lt;": "<", r"\textbf{so}": "so"},
}
RST = {"*not*": "not", "**all** of": "all of", "``a*b*``": "a*b*", ":math:`x^2+1`": "x2+1"}
PHRASES = {"text": {}, "markdown": MARKDOWN, "rst": RST}
LABELS = [("", "", ""), ("a.", "b.", "c."), ("I.", "II.", "III."), ("(i)", "(ii)", "(iii)")]


def generated_bank(markup, size):
    """A bank, and what each stem must show."""
    chance = random.Random(markup)
    phrases = [*zip(TYPED, TYPED, strict=True), *PHRASES[markup].items()]
    rows, expected = [], {}
    for number in range(size):
        lines = [
            [(label, label), ("Say", "Say"), *chance.choices(phrases, k=chance.randint(1, 5))]
            for label in ("", *chance.choice(LABELS))
        ]
        chance.choice(lines).append((chance.choice(DOLLARS),) * 2)
        typed, shown = (
            "\n".join(" ".join(phrase[side] for phrase in line).strip() for line in lines)
            for side in (0, 1)
        )
        rows.append({"id": f"{number:03}", "stem": f"Start {typed} end", "answer_lines": 0})
        expected[rows[-1]["id"]] = characters(f"Start {shown} end")
    return make_bank(rows, markup=markup), expected


@pytest.mark.parametrize("markup", PHRASES)
def test_the_screen_shows_what_was_typed(markup):
    bank, expected = generated_bank(markup, 300)
    stems = {id_: parse_item(bank, item).stem for id_, item in bank.items.items()}
    assert {id_: characters(screen_text(stem)) for id_, stem in stems.items()} == expected


def test_the_page_shows_what_was_typed(tmp_path):
    bank, expected = generated_bank("markdown", 120)
    assert not printed(bank, tmp_path).unprintable
    text = characters(printed_text(tmp_path / "test-A.pdf"))
    assert re.findall("Start.*?end", text) == list(expected.values())


@pytest.mark.parametrize("engine", ENGINES)
def test_scripts_have_one_size_and_wrapped_code_is_marked(engine, tmp_path):
    scripts = "Q⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ Q₀₁₂₃₄₅₆₇₈₉ₙ"
    code = f"```\nfirst\n    {SENTENCE * 3}\nlast\n```"
    rows = [{"id": "a", "stem": scripts}, {"id": "b", "stem": code}]
    printed(make_bank(rows, markup="markdown"), tmp_path, typesetter=Typesetter.standalone(engine))
    places = defaultdict(str)

    def note(text, page_matrix, text_matrix, font, size):
        places[round(size, 1), round(page_matrix[5] + text_matrix[5], 1)] += text.strip()

    PdfReader(tmp_path / "test-A.pdf").pages[1].extract_text(visitor_text=note)
    assert ["".join(text.split()) for text in places.values()].count("0123456789n") == 2
    text = printed_text(tmp_path / "test-A.pdf")
    assert "".join(scripts.split()) in "".join(text.split())
    _, *continued = text.partition("first")[2].partition("last")[0].strip().split("\n")
    assert [line[0] for line in continued] == ["↪", "↪"]


def test_the_screen_marks_each_further_line_of_wrapped_code(browser):
    code = html(markdown(f"```\nshort\n{SENTENCE}\n```"))
    page = browser.new_page(viewport={"width": 320, "height": 400})
    page.set_content(
        f"<style>{read_static_files('content.css')}</style><div class=tf><div class=tf-text>{code}"
    )
    short, long = page.locator(".tf-line").all()
    line = short.bounding_box()["height"]
    assert long.bounding_box()["height"] >= 2 * line
    marks = long.evaluate(
        "each => ({...['content', 'height'].map(name => getComputedStyle(each, '::before')[name])})"
    )
    assert marks["0"].startswith('"\\a ↪ ↪')
    assert float(marks["1"].removesuffix("px")) == pytest.approx(long.bounding_box()["height"])
    assert page.inner_text("pre") == f"short\n{SENTENCE}"
    page.close()
