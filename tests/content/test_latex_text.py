"""LaTeX in running text: tables, lists, ties, quotes and dashes."""

from pathlib import Path

import pytest

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import plain_text
from tests.content.helpers import conventions, formulas, html, markdown


@pytest.mark.parametrize("markup", ["text", "markdown", "rst"])
def test_ties_quotes_and_dashes_are_latex_s_once_the_bank_says_so(markup):
    typed = "did~not, pages 1--3 --- it's ``so''~ ~x ----"
    blocks = parse(typed, markup, Path(), None, conventions(latex_text=True))
    assert plain_text(blocks) == "did not, pages 1–3 — it’s “so” x ----"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("``a'' and ``b'', `c' and `d'", "“a” and “b”, ‘c’ and ‘d’"),
        ("`i--` and `f('~')`", "<code>i--</code> and <code>f(&#x27;~&#x27;)</code>"),
        (r"\~5 \-\- o\textquotesingle c \texttt{--a}", "~5 -- o&#x27;c <code>--a</code>"),
        (r"caf\'e \"{o} \c{c} \~n", "café ö ç ñ"),
        (r"one\\ two\ x", "one<br/>two x"),
        ("a~~b~~c", "a b c"),
        ("<http://a.b/~c--d>", "http://a.b/~c--d"),
    ],
)
def test_latex_text_leaves_code_and_escapes_alone(typed, expected):
    assert html(markdown(typed, latex_text=True)) == f"<p>{expected}</p>"


def test_latex_text_leaves_maths_alone_and_is_off_by_default():
    assert formulas(markdown("$f''(1--3)~x$", latex_text=True)) == ["f''(1--3)~x"]
    assert plain_text(markdown("1--3 it's *a*")) == "1--3 it's a"


def test_a_thin_space_is_no_comma():
    assert plain_text(markdown(r"1\,000")) == "1\u202f000"


@pytest.mark.parametrize("newline", [" ", "\n", "\n\n", "\n    "])
def test_a_tabular_is_a_table_in_its_sentence(newline):
    lines = [
        r"See \begin{center}\begin{tabular}{|l|*{2}{c|}p{2cm}|}\hline",
        r"$x$ & \textbf{a}~b & \multicolumn{1}{c}{R\&D} \\ \hline",
        r"- 1 & $\begin{matrix}1&2\\3&4\end{matrix}$ & 5\% & d \\[2pt]",
        r"& 2 \\ \hline",
        r"\end{tabular}\end{center} Which?",
    ]
    before, table, after = markdown(newline.join(lines))
    assert (before, after) == (Paragraph((Text("See"),)), Paragraph((Text("Which?"),)))
    assert (table.alignments, len(table.head)) == (("left", "center", "center", "left"), 1)
    assert plain_text((table,)).split("\n") == [
        "x | a b | R&D | ",
        r"- 1 | \begin{matrix}1&2\\3&4\end{matrix} | 5% | d",
        " | 2 |  | ",
    ]


@pytest.mark.parametrize(
    ("opening", "labels"),
    [
        ("{itemize}", None),
        ("{itemize}[label=--, nosep]", ("–", "–")),
        ("{enumerate}", ("1.", "2.")),
        ("{enumerate}[(i)]", ("(i)", "(ii)")),
        (r"{enumerate}[label=\Alph*), start=3]", ("C)", "D)")),
    ],
)
def test_a_latex_list_has_latex_s_labels(opening, labels):
    name = opening.partition("}")[0]
    (found,) = markdown(f"\\begin{opening}\n\\item $x$ one\n\n\\item two\n\\end{name}}}")
    assert found.labels == labels
    assert [plain_text(entry) for entry in found.entries] == ["x one", "two"]


def test_latex_lists_nest_and_take_labels_of_their_own():
    inner = r"\begin{enumerate}\item b \item[$\star$] c \item d\end{enumerate}"
    (outer,) = markdown(rf"\begin{{enumerate}}\item a {inner} \item e\end{{enumerate}}")
    assert (outer.labels, outer.entries[0][1].labels) == (("1.", "2."), ("(a)", "⋆", "(b)"))


def test_a_section_is_a_heading():
    assert (
        html(markdown(r"\section*{Text 1} Once")) == '<h3 class="tf-heading">Text 1</h3><p>Once</p>'
    )


def test_an_environment_in_code_is_code():
    typed = "Type `\\begin{itemize}`.\n\n- a\n- b\n\n```\n\\begin{tabular}\n```"
    assert plain_text(markdown(typed)) == "Type \\begin{itemize}.\n\n• a\n• b\n\n\\begin{tabular}"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"\begin{tabular}{c} a & b \end{tabular}", "more cells than its 1"),
        (r"\begin{tabular}{r@{.}l} 1 & 5 \end{tabular}", "columns of l, c, r"),
        (r"\begin{tabular}{cc} \multicolumn{2}{c}{a} \end{tabular}", "merged cells"),
        (r"\begin{tabular}{c} \input{x} \end{tabular}", r"\\input is not supported"),
        (r"$\begin{tabular}{c} a \end{tabular}$", "outside the dollar signs"),
        (r"\begin{itemize} a \item b \end{itemize}", r"followed by \\item"),
        (r"\begin{itemize} \item a", r"has no \\end\{itemize\}"),
        (r"\begin{itemize} \item a \end{enumerate}", "is closed by"),
        (r"\begin{enumerate}[resume] \item a \end{enumerate}", "takes a label such as"),
        (r"\begin{itemize}\item" * 50 + r"\end{itemize}" * 50, "nested more than"),
        ("did~not", "or set latex_text"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        markdown(typed)
