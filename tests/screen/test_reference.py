"""Fixed pages, and tests of many forms."""

from dataclasses import replace

import lxml.html
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import expect

from sphinx_testform.screen.output import embed_forms, embed_preview, write_forms
from tests.projects import Project
from tests.screen.driving import check, expect_heading, press, start
from tests.screen.editions import make_edition, make_typed_edition

BOOKLET = {"front": "samples.md", "back": "formulas.pdf"}


@pytest.fixture
def fixed_files(tmp_path):
    (tmp_path / "samples.md").write_text("# Samples\n\nWhat is $1 + 1$?")
    figure = Figure(figsize=(8.5, 11))
    figure.text(0.1, 0.9, "Area of a circle")
    figure.savefig(tmp_path / "formulas.pdf")


def test_fixed_pages_are_within_reach_during_the_test(page, publish, fixed_files):
    start(page, publish(make_typed_edition, booklet=BOOKLET))
    press(page, "Reference")
    pane = page.get_by_role("region", name="Reference")
    expect(pane.get_by_role("heading")).to_have_text(["Reference", "Samples"])
    expect(pane.get_by_role("img")).not_to_have_js_property("naturalWidth", 0)
    pane.get_by_text("This page as text").click()
    expect(pane.get_by_text("Area of a circle")).to_be_visible()
    page.get_by_role("textbox").fill("3")
    press(page, "Next")
    expect(pane).to_be_visible()
    page.set_viewport_size({"width": 320, "height": 640})
    check(page)
    pane.get_by_role("link").press("Escape")
    expect(page.get_by_role("button", name="Reference")).to_be_focused()
    press(page, "Reference")
    press(page, "Next")
    expect_heading(page, "Question 3 of 6")


def test_the_preview_has_fixed_pages_before_and_after_the_questions(tmp_path, fixed_files):
    edition = make_typed_edition(tmp_path, delivery="paper", booklet=BOOKLET)
    root = lxml.html.fromstring(embed_preview(edition, edition.form("A"), ""))
    _, front, *items, back = root.find_class("tf-page")
    assert "Samples" in front.text_content()
    assert [page.get("data-page") for page in items] == ["1", "2", "3"]
    assert back.find("img").get("alt") == "Area of a circle"


def test_many_versions_are_listed_and_share_their_files(tmp_path):
    edition = make_edition(tmp_path)
    forms = [replace(edition.form("A"), name=f"Azul-{number}") for number in range(1000)]
    root = lxml.html.fromstring(embed_forms(edition, [(form, form.name) for form in forms]))
    assert [frame.get("src") for frame in root.iter("iframe")] == ["Azul-0/index.html"]
    assert root.xpath("//details//a/@href") == [f"{form.name}/index.html" for form in forms]

    write_forms(edition, [(form, tmp_path / form.name) for form in forms[:2]])
    one, other = tmp_path / "Azul-0", tmp_path / "Azul-1"
    assert (one / "player.js").samefile(other / "player.js")
    assert "Form Azul-1" in (other / "index.html").read_text(encoding="utf-8")


def test_the_projects_pdf_has_one_note_for_many_computer_forms(tmp_path):
    spec = "delivery: computer\nlength: 1\nforms: 31\nrules: [{rule: usage, max: 31}]\n"
    project = Project.create(tmp_path, spec)
    project.build("latex").expect(0)
    source = project.read("_build/latex/site.tex")
    assert source.count("given from the HTML edition") == source.count("The 31 forms of quiz") == 1
