import subprocess
from dataclasses import replace
from functools import partial

import lxml.html
import pytest
from docutils import nodes
from PIL import Image
from pypdf import PdfReader

from sphinx_testform.forms.form import Assembly
from sphinx_testform.items.item import Part
from sphinx_testform.report.key import render_key
from sphinx_testform.report.review import render_report
from sphinx_testform.report.target import OutputTarget
from tests.builders import make_form
from tests.report.editions import build, make_edition, simulated_rows
from tests.screen.driving import violations

TITLE = r"R&D <b>50%</b> #1 \input{x} ~^ -- 'a' "
STRANDS = ("$3 and $4_x", r"<script>\relax", "Геометрия", "代数")
RATIONALE = (
    "Zebra $x^2$ and **half** ≥ 1.\n\n![A square](square.png)\n\n| p | q |\n|--|--|\n| 1 | 2 |"
)


def paged(first, name):
    ids = [f"i{number}" for number in range(first, first + 12)]
    return make_form(" | ".join(" ".join(ids[n : n + 4]) for n in (0, 4, 8)), name)


@pytest.fixture
def edition(tmp_path):
    Image.new("RGB", (60, 40), "grey").save(tmp_path / "square.png")
    rows = simulated_rows(40, STRANDS)
    rows[0]["rationale"] = RATIONALE
    rows[2]["rationale"] = "Step after step. " * 400 + "Finis."
    rows[1]["stem"] = "![A square](square.png)"
    rows[39]["id"] = "a_very_long_identifier_" * 8
    edition = make_edition(
        rows,
        [paged(0, "A"), paged(10, "B_2")],
        title=TITLE,
        page={"lines": 50},
        irt_scale=1.7,
        left_out={rows[39]["id"]: "no glyph for 中 or א"},
        rules=[
            {"rule": "count", "each": "strand", "min": 4, "weight": 1, "name": "[$cover]"},
            {"rule": "overlap", "max": 2},
            {"rule": "information", "theta": [-1, 0, 1], "target": 6, "tolerance": 4},
        ],
    )
    items = {id_: replace(item, folder=tmp_path) for id_, item in edition.bank.items.items()}
    items["i3"] = replace(items["i3"], key="", parts=(Part(key="[first"), Part(key="second")))
    bank = replace(edition.bank, items=items, markup="markdown")
    return replace(edition, problem=replace(edition.problem, bank=bank))


def both(edition):
    forms = list(edition.assembly.forms.values())
    comparison = Assembly("optimal", (), {"A": paged(20, "A"), "B_2": paged(25, "B_2")})
    return lambda target: [
        *render_report(edition, forms, target, comparison),
        *render_key(edition, forms, target),
    ]


def test_html_is_self_contained_and_keeps_text_as_text(edition, tmp_path):
    out = build(tmp_path, "html", both(edition))
    report, key = lxml.html.parse(out / "index.html").getroot().find_class("testform-review")
    assert report.findtext("h2") == TITLE
    assert all(strand in report.text_content() for strand in STRANDS)
    assert set(STRANDS[:3]) <= {text.text for text in report.iter("text")}
    assert not report.xpath(".//script | .//b | .//*[@id] | .//svg//style | .//use")
    assert [bool(svg.get("aria-label")) for svg in report.iter("svg")] == [True] * 9
    with_a_figure = report.xpath("//table[caption='Profile of the items']//td[6]/text()")
    assert with_a_figure == ["3%", "8%", "0%"]
    assert key.find(".//img").get("src").startswith("data:image/png;base64,")
    assert key.find(".//math") is not None
    files = (path for path in out.rglob("*") if path.is_file())
    assert [path.name for path in files if b"zebra" in path.read_bytes().lower()] == ["index.html"]


def test_html_is_accessible_and_fits_a_narrow_column(edition, tmp_path, browser):
    page = browser.new_page(viewport={"width": 1000, "height": 800})
    page.goto((build(tmp_path, "html", both(edition)) / "index.html").as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert violations(page, ".testform-review") == []
    too_wide = "parts => parts.filter(each => each.scrollWidth > each.clientWidth + 1).length"
    assert page.locator(".testform-review .review-table").count() > 10
    assert page.eval_on_selector_all(".review-table", too_wide) == 0
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.eval_on_selector_all(".testform-review", too_wide) == 0


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex", "lualatex"])
def test_pdf_prints_every_character_within_the_margins(edition, tmp_path, engine):
    out = build(tmp_path, "latex", both(edition), latex_engine=engine)
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "review.tex"]
    run = subprocess.run(command, cwd=out, capture_output=True, timeout=300, check=False)
    log = (out / "review.log").read_text(errors="replace")
    assert run.returncode == 0, log[-2000:]
    assert "Missing character" not in log
    assert "Overfull" not in log
    pages = PdfReader(out / "review.pdf").pages
    text = "".join("".join(page.extract_text() for page in pages).split())
    for expected in (
        TITLE,
        *STRANDS[:3],
        "[$cover]",
        "[U+4EE3][U+6570]",
        "[U+05D0]",
        "Zebra",
        "Finis",
        "(a) [first (b) second",
        "B_2",
    ):
        assert "".join(expected.split()) in text


def typeset(folder, make_nodes, **elements):
    out = build(folder, "latex", make_nodes, latex_elements=elements)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "review.tex"]
    subprocess.run(command, cwd=out, capture_output=True, timeout=300, check=True)
    assert "Overfull \\hbox" not in (out / "review.log").read_text(errors="replace")
    return [page.extract_text() for page in PdfReader(out / "review.pdf").pages]


@pytest.mark.parametrize("elements", [{"papersize": "a5paper"}, {"extraclassoptions": "twocolumn"}])
def test_a_key_fits_small_paper_and_a_pdf_in_two_columns(edition, tmp_path, elements):
    pages = typeset(tmp_path, partial(render_key, edition, [edition.form("A")]), **elements)
    assert "Zebra" in "".join(pages)


def test_the_projects_heading_stays_with_its_key(edition, tmp_path):
    def keys_ever_lower_on_the_page(target):
        for lines in range(2, 16, 2):
            start = rf"\clearpage\vspace*{{\dimexpr\textheight-{lines}\baselineskip}}x\par"
            yield nodes.raw("", start + r"\section{Marking}", format="latex")
            yield from render_key(edition, [edition.form("B_2")], target)

    pages = typeset(
        tmp_path, keys_ever_lower_on_the_page, preamble=r"\renewcommand\sectionmark[1]{}"
    )
    assert ["Position" in page for page in pages if "Marking" in page] == [True] * 7


def test_charts_are_the_same_bytes_whatever_the_projects_plot_settings(edition, tmp_path):
    import matplotlib

    forms = [edition.form("A")]
    render_report(edition, forms, OutputTarget("latex", tmp_path / "one"))
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        render_report(edition, forms, OutputTarget("latex", tmp_path / "two"))
        assert matplotlib.rcParams["font.size"] == 30
    (one,), (two,) = ((tmp_path / name).rglob("*.pdf") for name in ("one", "two"))
    assert one.read_bytes() == two.read_bytes()
    assert b"/FontFile2" in one.read_bytes()
    assert b"Date" not in one.read_bytes()


@pytest.mark.parametrize(
    ("builder", "file"), [("text", "index.txt"), ("man", "review.1"), ("epub", "index.xhtml")]
)
def test_other_builders_get_tables_and_words(edition, tmp_path, builder, file):
    text = (build(tmp_path, builder, both(edition)) / file).read_text(encoding="utf-8")
    assert all(word in text for word in ("Zebra", "Геометрия", "Missed", "i21"))
    assert "<svg" not in text
