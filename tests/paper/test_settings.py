"""What is taken from a real Sphinx project."""

import io

import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import choice, page_texts, paper_spec, printed

HOUSE_STYLE = """
latex_additional_files = ["house.sty"]
latex_elements = {"papersize": "a4paper", "preamble": "\\\\usepackage{house}\\n", "author": "Us"}
def setup(app):
    app.add_latex_package("bm")
"""


@pytest.fixture
def project(tmp_path):
    def make(conf="", builder="html"):
        (tmp_path / "conf.py").write_text(conf)
        (tmp_path / "index.rst").write_text("Title\n=====\n")
        out = tmp_path / "_build"
        with docutils_namespace():
            return Sphinx(tmp_path, tmp_path, out, out / builder, builder, None, io.StringIO())

    return make


def test_standalone_equals_a_default_project_under_any_builder(project, tmp_path, tex_runs):
    bank, spec, cache = make_bank([choice("a")]), paper_spec(), tmp_path / "cache"
    dressed = (
        "project, release, today = 'Other', '2.0', 'never'\n"
        "def setup(app):\n"
        "    app.add_latex_package('pdfpages')\n"
        "    app.add_latex_package('testformtext')\n"
    )
    standalone = Typesetter.standalone(cache=cache)
    expected = standalone.measure(bank, spec)
    for app in (project(), project(dressed, "latex")):
        tags = set(app.tags)
        typesetter = Typesetter(Settings.from_project(app), cache)
        assert typesetter.measure(bank, spec) == expected
        assert typesetter.layout(spec) == standalone.layout(spec)
        assert set(app.tags) == tags
    assert len(tex_runs) == 1


def test_layout_names_the_users_settings(project, tmp_path):
    style = tmp_path / "house.sty"
    style.write_bytes(b"% one\n")
    typesetter = Typesetter(Settings.from_project(project(HOUSE_STYLE)), None)
    spec = paper_spec(page={"columns": 2}, words={"continued": "more", "stop": "End"})
    layout = typesetter.layout(spec)
    hashed = {name: layout[name] for name in ("latex_elements preamble", "file house.sty")}
    assert layout == hashed | {
        "engine": "pdflatex",
        "paper": "a4paper",
        "type size": "10pt",
        "language": "en",
        "package bm": "loaded",
        "columns": "2",
        "words continued": "more",
    }
    assert typesetter.list_style_files() == [style]
    style.write_bytes(b"% one\r\n")
    assert typesetter.layout(spec) == layout
    style.write_bytes(b"% two\n")
    assert typesetter.layout(spec)["file house.sty"] != layout["file house.sty"]


def test_a_project_restyles_its_booklets(project, tmp_path):
    (tmp_path / "house.sty").write_text(
        r"\newcommand\testformnumber[1]{Q#1}\newcommand\testformletter[1]{(#1)}"
        r"\newcommand\testformlogo{$\bm{7}$ Board}\newcommand\testformcolor{blue}"
        r"\newcommand\testformsetup{\geometry{margin=2cm}}\newcommand\testformfont{\sffamily}"
    )
    typesetter = Typesetter(Settings.from_project(project(HOUSE_STYLE)), None)
    measurement = printed(make_bank([choice("a")]), tmp_path / "out", typesetter=typesetter)
    cover, page = page_texts(tmp_path / "out" / "test-A.pdf")
    assert measurement.heights.column_lines == 60
    assert cover.startswith("7 Board")
    assert "Q1 Which is it? (A) red (B) green" in page
