import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import CodeBlock, DisplayMath, Note
from sphinx_testform.content.walk import plain_text
from tests.content.helpers import html, markdown


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("*a* **b** ~~c~~ `d`", "<em>a</em> <strong>b</strong> <s>c</s> <code>d</code>"),
        ("the *n*th k**A**", "the <em>n</em>th k<strong>A</strong>"),
        ("H<sub>2</sub>O<br><U>*x*</U>", "H<sub>2</sub>O<br/><u><em>x</em></u>"),
        ('<b onclick="x">a</b>', "&lt;b onclick=&quot;x&quot;&gt;a&lt;/b&gt;"),
        ("[NASA](https://example.org)", "NASA (https://example.org)"),
        ("[example.org](http://example.org/)", "example.org"),
        (r"it\textquotesingle s 19\textsuperscript{th} \#6", "it&#x27;s 19<sup>th</sup> #6"),
        (r"is~\uline{~~~~~~}~m", "is ____ m"),
        ("**Title.**Then **a  \n**", "<strong>Title.</strong>Then <strong>a<br/></strong>"),
        (
            "以**同样**继续，是**“重”**。长*宽*高",
            "以<strong>同样</strong>继续，是<strong>“重”</strong>。长*宽*高",
        ),
        ("，*多少 km*千米", "，<em>多少 km</em>千米"),
        ("H{sub}`2`O", "H<sub>2</sub>O"),
        (r"C:\\Users", r"C:\Users"),
    ],
)
def test_inline_markup(typed, expected):
    assert html(markdown(typed)) == f"<p>{expected}</p>"


def test_list_numbers_stay_as_typed():
    (numbered,) = markdown("3. a\n7. b\n7. c")
    assert numbered.labels == ("3.", "7.", "7.")
    assert "7." in html((numbered,))


def test_a_list_of_numbers_is_still_a_list():
    assert html(markdown("- 5\n- 6")) == "<ul><li><p>5</p></li><li><p>6</p></li></ul>"


def test_a_row_of_numbers_can_be_a_quote():
    assert "<blockquote>" in html(markdown("Scores:\n\n> 83, 76, 69, 62"))


def test_tables_keep_alignment_and_may_have_no_header():
    (table,) = markdown("| | |\n|:-:|--:|\n| a | b |\n| c |")
    assert (table.head, table.alignments) == ((), ("center", "right"))
    assert plain_text((table,)) == "a | b\nc | "


def test_maths_with_its_lines_to_itself_is_displayed():
    blocks = markdown("Solve\n$$\nx\n- 1\n= 2\n$$\nfor $$x$$.")
    assert blocks[1] == DisplayMath("x - 1 = 2")
    assert not isinstance(blocks[2], DisplayMath)


def test_footnotes_come_last_and_none_is_dropped():
    blocks = markdown("A[^why] b[^1]\n\n[^why]: First\n[^1]: Second\n[^spare]: Third\n\nEnd")
    assert [type(block) for block in blocks[2:]] == [Note] * 3
    assert plain_text(blocks) == "A[2] b[1]\n\nEnd\n\n[2] First\n\n[1] Second\n\n[3] Third"


def test_code_is_verbatim():
    assert markdown("```python\nif a:\n\t$x$ \\n\n```") == (CodeBlock("if a:\n    $x$ \\n"),)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"Find \frac{1}{2}", r"\\frac is LaTeX outside maths"),
        (r"Add \SI{3}{m}", r"\\SI is not supported, .* write a quantity"),
        (r"print(a\n)", r"\\n is not supported, .* code in backticks"),
        (r"is~$x$", "could be LaTeX's space"),
        ("says, ``no.'' and ``yes.''", "LaTeX's quotation marks"),
        ("$$x^2 and more", "opens no formula"),
        ("a | b\n-|-\n1 | 2 | 3", "more cells than the header's 2"),
        ("> a | b\n> -|-\n> 1 | 2 | 3", "more cells than the header's 2"),
        ("Pick <!-- it is B -->", "would reach candidates"),
        ("```{include} secrets.txt\n```", 'directive "include" is not allowed'),
        ("{download}`bank.csv`", 'role "download" is not allowed'),
        ("a\n" + ">" * 200 + " deep", "nested more than"),
        ("<b>" * 500 + "x" + "</b>" * 500, "nested more than"),
        ("*a " * 3000 + "b* " * 3000, "nested more than"),
        ("x" * 100_001, "longer than"),
    ],
    ids=lambda value: value[:25],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        markdown(typed)
