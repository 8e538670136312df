"""HTML, MathML and plain text keep their meaning on the way into Markdown."""

import html
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from PIL import Image

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content import nodes
from sphinx_testform.content.maths.formula import standardize_tex
from sphinx_testform.content.parsing import parse_item
from sphinx_testform.exchange.text.mathml import mathml_to_tex
from tests.exchange.samples import imported, moodle_question, moodle_quiz


def from_html(folder, stem):
    return imported("moodle", folder, moodle_quiz(moodle_question(stem)))


@pytest.mark.parametrize(
    ("source", "markdown"),
    [
        ("<p>a <b>bold </b>and <i>slanted</i></p><p>next</p>", "a **bold** and *slanted*\n\nnext"),
        (
            "H<sub>2</sub>O, 10<sup>3</sup>, <u>not</u>",
            "H<sub>2</sub>O, 10<sup>3</sup>, <u>not</u>",
        ),
        ('<span style="text-decoration: underline">not</span>', "<u>not</u>"),
        ("2<i>x</i>y", "2<em>x</em>y"),
        ("one<br>two", "one\\\ntwo"),
        ("<p>1. first</p><p>- second</p>", "1\\. first\n\n\\- second"),
        ("2*3*4 costs $5", "2\\*3\\*4 costs \\$5"),
        (r"Is \(x_1 &lt; y^2\)?", "Is $x_1 < y^2$?"),
        (r"So \[a+b\] then", "So\n\n$$a+b$$\n\nthen"),
        ("So $$a+b$$ then", "So $a+b$ then"),
        (r"Is $x$ in $\{1, \ldots\}$?", r"Is $x$ in $\{1, \ldots\}$?"),
        ("$a = 5; $b = 6; echo $a$b", r"\$a = 5; \$b = 6; echo \$a\$b"),
        ('<script type="math/tex">x^2</script> is', "$x^2$ is"),
        ("<ul><li>a</li><li>b<ol><li>c<li>d</ol></li></ul>", "- a\n- b\n\n  1. c\n  2. d"),
        ('<ol start="3"><li>a</li><li>b</li></ol>', "3. a\n4. b"),
        ('<ol type="I"><li>a</li><li>b</li></ol>', "I. a\n\nII. b"),
        ("<pre>if a:\n    b *= 2</pre>", "```\nif a:\n    b *= 2\n```"),
        ("It is <u>&nbsp; &nbsp; </u>.", "It is <u>____</u>."),
        ("if a:<br>&nbsp; &nbsp; b<p>&nbsp;c</p>", "if a:\\\n&nbsp;&nbsp;&nbsp;&nbsp;b\n\nc"),
        ("«math xmlns=¨m¨»«mi»x«/mi»«mo»§#60;«/mo»«mn»2«/mn»«/math»?", "$x<2$?"),
        ('<img data-mathml="«math»«mi»x«/mi»«/math»" src="x.svg">?', "$x$?"),
        ("<code>a[</code><code>1] </code><code>= 2</code> sets", "`a[1] = 2` sets"),
        ("Is<code> a&nbsp;&nbsp;b </code>so?", "Is `a  b` so?"),
        (r"Say <code>\(x\)</code> or <tt>2<sup>n</sup></tt>", r"Say `\(x\)` or `2`<sup>`n`</sup>"),
        ("<p>if a:</p><p style='padding-left: 40px'>b</p>", "if a:\n\n&nbsp;&nbsp;&nbsp;&nbsp;b"),
        ("<p>if a:</p><p>&nbsp;&nbsp;<b>stop</b></p>", "if a:\\\n&nbsp;&nbsp;**stop**"),
        ("<p style='margin-left: 30px'>all of it</p>", "all of it"),
        (f"<font face='Courier'>{'word ' * 30}</font>", " ".join(["word"] * 30)),
        ("if a:<br>&emsp;b", "if a:\\\n&nbsp;&nbsp;&nbsp;&nbsp;b"),
        ("\\(2 + 3 % three\n + 4\\) and \\(5\\%\n+ 6%\\)", r"$2 + 3 + 4$ and $5\% + 6%$"),
        ('<img class="equation_image" data-equation-content="x^2" src="/e/x">?', "$x^2$?"),
        ('<img class="texrender" alt="x_1" src="https://m.example/pix.php">?', "$x_1$?"),
        ('In <st1:place>Rome</st1:place><span class="sr-only">link</span>?', "In Rome?"),
        ("<table><tr><td><pre>a\n b</pre></td></tr></table>", "```\na\n b\n```"),
        ("<h3>Read</h3>", "Read\n==="),
        (
            r'<table><tr><th>a|b<th>\(|x|\)<tr><td>1<br>2<td align="right">3</table>',
            "| a\\|b | $\\|x\\|$ |\n| --- | --: |\n| 1<br>2 | 3 |",
        ),
        ('Which?<span style="display: none">It is B.</span>', "Which?"),
        ("<!--[if gte mso 9]><xml>B</xml><![endif]--><p>Which?<o:p></o:p></p>", "Which?"),
    ],
)
def test_html_becomes_readable_markdown(tmp_path, source, markdown):
    assert from_html(tmp_path, source).item.stem == markdown


@pytest.mark.parametrize(
    "source",
    [
        "<pre>if a:\n\tb\n\nc</pre>",
        "<pre><div>if a:</div><div>    b</div><div><br></div>c</pre>",
        "<code>\nif a:\n    b\n\nc\n</code>",
        "<p><code>if a:<br>&nbsp; &nbsp; b<br><br>c</code></p>",
        "<p><code>if a:</code></p>\n<p>&nbsp; &nbsp; <code>b</code></p><p>&nbsp;</p><code>c</code>",
        "<p><tt>if a:</tt></p><p style='margin-left: 30px'><tt>b</tt><br><br></p><tt>c</tt>",
        "<div style='font-family: Consolas, monospace; white-space: pre'><div><span>if</span>"
        " a:</div>\n<div><span>    b</span></div><br><div>c</div></div>",
    ],
)
def test_code_keeps_its_lines_and_indents_however_an_editor_saved_it(tmp_path, source):
    stem = from_html(tmp_path, f"<p>Run it.</p>{source}<p>So?</p>").item.stem
    assert stem == "Run it.\n\n```\nif a:\n    b\n\nc\n```\n\nSo?"


@pytest.mark.parametrize(
    ("source", "note"),
    [
        ("<pre>a <u>b</u></pre>", "underlining inside a listing"),
        ("\\(50%\n+ 1\\)", "start a comment"),
        (r"\(x % why\)", "kept as a sign"),
        ("Use the <b> tag?", "<b> is never closed"),
        ("12. Which?", "starts with a number"),
        ('a<span hidden="">b</span>', "hidden text"),
    ],
)
def test_what_may_change_the_meaning_is_named(tmp_path, source, note):
    assert note in from_html(tmp_path, source).notes


def test_drawings_come_over_as_files(tmp_path):
    svg = '<svg viewBox="0 0 9 9" width="9" height="9"><title>dot</title><circle r="4"/></svg>'
    Image.new("RGB", (9, 9)).save(tmp_path / "plan.pdf")
    result = from_html(tmp_path, f'{svg} <object type="application/pdf" data="plan.pdf"></object>')
    assert result.item.stem == "![dot](images/image.svg) ![](images/plan.pdf)"
    assert 'viewBox="0 0 9 9"' in (tmp_path / "out/images/image.svg").read_text()
    assert result.summary.notes == ()


@pytest.mark.parametrize("text", ["if x<y then", "a<b and c>d", "List<String> & a&b", "x <= 3"])
def test_a_sign_that_starts_no_tag_is_kept(tmp_path, text):
    assert from_html(tmp_path, text).shown()[0] == text


def test_a_table_without_a_header_has_none(tmp_path):
    result = from_html(tmp_path, "<table><tr><td>1<td>2<tr><td>3</table>")
    (table,) = parse_item(result.bank, result.item).stem
    assert table.head == ()
    assert result.shown()[0].split("\n") == ["1 | 2", "3 | "]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ('<table><tr><td colspan="2">a<tr><td>b<td>c</table>', "merged cells"),
        ('<font face="Symbol">p</font>', "symbol font"),
        ('<span style="text-decoration: overline">AB</span>', "overlined"),
        ('<audio controls><source src="a.mp3"></audio>', "<audio>"),
        ('<a href="@@PLUGINFILE@@/a.mp3">Listen</a>', "a.mp3"),
        ("<script>alert(1)</script>x", "script"),
        ('<svg><circle r="1"/>', "<svg>"),
        ("<div>" * 300 + "deep", "nested"),
        ("<ul><li>" * 45 + "deep" + "</li><li>x</li></ul>" * 45, "nested"),
        ("x" * 100_001, "100,000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_shown_is_skipped_with_its_reason(tmp_path, source, reason):
    with pytest.raises(InputError, match=reason):
        from_html(tmp_path, source)


def test_maths_that_cannot_print_is_kept_and_named(tmp_path):
    result = from_html(tmp_path, r"See \(\input{secret}\) *now*")
    assert result.item.stem == r"See $\input{secret}$ \*now\*"
    assert "cannot be printed" in str(result.summary)


SIGNS = st.lists(
    st.sampled_from([*"*_<>&#`~|![](){}-+=.:/'\"%^ 1aé−", "\\ ", "$5", "1.", "___", "<u>", "&lt;"]),
    min_size=1,
    max_size=12,
).map(lambda signs: " ".join("".join(signs).split()) or "x")


@given(
    st.lists(st.tuples(SIGNS, st.sampled_from(["span", "b", "i", "sup"])), min_size=1, max_size=3)
)
def test_any_text_stays_text(paragraphs):
    source = "".join(f"<p><{tag}>{html.escape(text)}</{tag}></p>" for text, tag in paragraphs)
    with tempfile.TemporaryDirectory() as folder:
        result = from_html(Path(folder), source)
    assert result.shown()[0] == "\n\n".join(text for text, _ in paragraphs)
    stem = parse_item(result.bank, result.item).stem
    assert all(isinstance(block, nodes.Paragraph) for block in stem)


@pytest.mark.parametrize(
    ("mathml", "tex"),
    [
        ("<mfrac><mn>1</mn><msqrt><mi>x</mi></msqrt></mfrac>", r"\frac{1}{\sqrt{x}}"),
        ("<mroot><mi>x</mi><mn>3</mn></mroot>", r"\sqrt[3]{x}"),
        ("<mi>π</mi><mo>&#x2062;</mo><mi>r</mi><mo>≤</mo><mn>1,5</mn>", r"\pi r\leq 1{,}5"),
        ("<msup><mrow><mi>a</mi><mi>b</mi></mrow><mn>10</mn></msup>", "{ab}^{10}"),
        ("<msup><mn>90</mn><mo>°</mo></msup>", r"90^{\circ}"),
        ("<mi>sin</mi><mi>x</mi><mo>−</mo><mn>5</mn><mo>%</mo>", r"\sin x-5\%"),
        ("<mover><mi>AB</mi><mo>¯</mo></mover>", r"\overline{\mathrm{AB}}"),
        ("<munderover><mo>∑</mo><mi>i</mi><mi>n</mi></munderover>", r"\sum_{i}^{n}"),
        ('<mfenced open="{" close="}"><mi>a</mi><mi>b</mi></mfenced>', r"\left\{a,b\right\}"),
        (
            '<mi mathvariant="double-struck">R</mi><mtext>5 $ &amp;</mtext>',
            r"\mathbb{R}\text{5 \$ \&}",
        ),
        (
            "<mmultiscripts><mi>C</mi><mprescripts/><mn>6</mn><mn>14</mn></mmultiscripts>",
            "{}_{6}^{14}C",
        ),
        (
            "<mo>(</mo><mtable><mtr><mtd><mn>1</mn></mtd><mtd><mn>2</mn></mtd></mtr></mtable>"
            "<mo>)</mo>",
            r"\left(\begin{array}{cc}1 & 2\end{array}\right)",
        ),
        ('<semantics><mi>x</mi><annotation encoding="TeX">x_1</annotation></semantics>', "x_1"),
    ],
)
def test_mathml_becomes_tex_that_can_print(mathml, tex):
    assert mathml_to_tex(etree.fromstring(f"<math>{mathml}</math>")) == tex
    assert standardize_tex(tex)


@pytest.mark.parametrize(
    "mathml",
    [
        "<apply><plus/><ci>x</ci></apply>",
        "<mfrac><mn>1</mn><mn>2</mn><mn>3</mn></mfrac>",
        "<mi>x</mi> + 1",
        '<menclose notation="longdiv"><mn>8</mn></menclose>',
    ],
)
def test_mathml_that_would_lose_a_symbol_is_refused(mathml):
    with pytest.raises(Diagnostic):
        mathml_to_tex(etree.fromstring(f"<math>{mathml}</math>"))
