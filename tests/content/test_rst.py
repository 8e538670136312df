import pytest
from docutils.parsers.rst import directives, roles
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.doctree import from_doctree
from sphinx_testform.content.nodes import CodeBlock, DisplayMath, Quote
from sphinx_testform.content.walk import plain_text
from tests.content.helpers import formulas, html, rst

TABLES = [
    ".. list-table::\n   :header-rows: 1\n\n   * - a\n     - b\n   * - 1\n     - 2",
    ".. csv-table::\n   :header: a, b\n\n   1, 2",
    "+---+---+\n| a | b |\n+===+===+\n| 1 | 2 |\n+---+---+",
    "== ==\na  b\n== ==\n1  2\n== ==",
]


def test_inline_markup():
    blocks = rst(r"*a* **b** ``c\d`` H\ :sub:`2`\ O :math:`\frac{1}{2}`")
    assert "<em>a</em> <strong>b</strong> <code>c\\d</code> H<sub>2</sub>O" in html(blocks)
    assert formulas(blocks) == [r"\frac{1}{2}"]


@pytest.mark.parametrize("typed", TABLES)
def test_every_kind_of_table(typed):
    (table,) = rst(typed)
    assert (len(table.head), plain_text((table,))) == (1, "a | b\n1 | 2")


@pytest.mark.parametrize("cell", ["-", "+", "- 5", "4.", "A. Lincoln"])
def test_a_cell_that_looks_like_a_list_prints_as_typed(cell):
    assert plain_text(rst(f".. csv-table::\n\n   x, {cell}")).rstrip() == f"x | {cell}"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("(iv) a\n(v) b", "(iv) a\n(v) b"),
        ("C. a\nD. b", "C. a\nD. b"),
        ("Fill in:\n\n______\n\nNow.", "Fill in:\n\n______\n\nNow."),
        ("Fill in:\n\n__ + 3 = 7", "Fill in:\n\n__ + 3 = 7"),
        ("- __ is red\n- __ is not", "• __ is red\n• __ is not"),
        (".. csv-table::\n\n   __ + 3, __, ______", "__ + 3 | __ | ______"),
        (".. code::\n\n   if x:\n     ____", "if x:\n  ____"),
        ("A [#]_ b.\n\n.. [#] Note\n\nEnd", "A [1] b.\n\nEnd\n\n[1] Note"),
        ("|a| |x|\n\n.. |a| replace:: Ann", "Ann |x|"),
        ("| one\n|   two", "one\n\u2003two"),
        ("`NASA <https://example.org>`_", "NASA (https://example.org)"),
        ("Use:\n\n-x  if negative", "Use:\n\n-x\n\nif negative"),
    ],
)
def test_blocks_read_as_typed(typed, expected):
    assert plain_text(rst(typed)) == expected


def test_code_and_maths_directives():
    blocks = rst(".. code-block:: python\n\n   x = 1\n\n.. math:: a^2\n\n   b^2")
    assert blocks == (CodeBlock("x = 1"), DisplayMath("a^2"), DisplayMath("b^2"))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (".. include:: secret.txt", 'directive "include" is not allowed'),
        (".. raw:: html\n\n   <script>", 'directive "raw" is not allowed'),
        ("- a\n\n  .. role:: x(raw)", 'directive "role" is not allowed'),
        ("|x|\n\n.. |x| date::", 'directive "date" is not allowed'),
        (".. csv-table::\n\n   .. raw:: html", 'directive "raw" is not allowed'),
        (":download:`secret.txt`", 'role "download" is not allowed'),
        (".. csv-table::\n   :file: secret.txt", "deactivated"),
        (r"Find \frac{1}{2}", r"\\frac would lose its backslash"),
        ("a\n\n.. image: x.png", "is a comment"),
        ("+---+---+\n| a     |\n+---+---+\n| 1 | 2 |\n+---+---+", "merged cells"),
        ("|a|\n\n.. |a| replace:: |a| |a|", "substitutions are nested"),
        ("*a " * 300, "never closed"),
        ("${" * 2000, "with no space"),
        ("a\n\n" + "- " * 400 + "x", "nested"),
    ],
    ids=lambda value: value[:25],
)
def test_refusals_give_the_cause(typed, cause):
    with pytest.raises(Diagnostic, match=cause):
        rst(typed)


def test_instructions_take_a_centred_line_and_name_what_they_cannot_take(tmp_path):
    assert plain_text(from_doctree([addnodes.centered("", "Go")], tmp_path, None)) == "Go"
    with pytest.raises(Diagnostic, match='cannot show "only"'):
        from_doctree([addnodes.only()], tmp_path, None)


def test_the_registries_of_docutils_are_neither_read_nor_changed(monkeypatch):
    monkeypatch.setattr(directives, "_directives", {"math": None})
    monkeypatch.setattr(roles, "_roles", {"": None, "sub": None})
    assert plain_text(rst("`a` :sub:`b`\n\n- c\n\n  .. math:: d")) == "a b\n\n• c\n\nd"
    assert directives._directives == {"math": None}
    assert roles._roles == {"": None, "sub": None}


@pytest.mark.parametrize(
    ("name", "source"),
    [
        (
            "index.rst",
            ".. _top:\n\nPress :kbd:`N`, see :ref:`here <top>` [#]_.\n\n.. hidden\n\n"
            ".. warning:: No :math:`x^2`.\n\n.. [#] Later",
        ),
        (
            "index.md",
            "(top)=\nPress {kbd}`N`, see {ref}`here <top>` [^a].\n\n% hidden\n\n"
            "```{warning}\nNo {math}`x^2`.\n```\n\n[^a]: Later",
        ),
    ],
)
def test_instructions_from_the_project_s_own_parser(tmp_path, name, source):
    (tmp_path / "conf.py").write_text(
        "extensions = ['myst_parser']\nmyst_footnote_transition = False"
    )
    (tmp_path / name).write_text(source)
    with docutils_namespace():
        app = Sphinx(tmp_path, tmp_path, tmp_path / "out", tmp_path / "trees", "dummy", status=None)
        app.build()
        blocks = from_doctree(app.env.get_doctree("index").children, tmp_path, tmp_path)
    assert plain_text(blocks) == "Press N, see here [1].\n\nNo x^2.\n\n[1] Later"
    assert isinstance(blocks[1], Quote)
