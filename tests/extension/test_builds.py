import re
import sys
import textwrap

import pytest

from tests.projects import COMPUTER_SPEC, INDEX, NO_TEX, PAPER_SPEC, RATIONALE, Project

PLAYER = "_build/html/testforms/quiz-A/index.html"
REVIEW = "\n.. testform-key:: quiz\n\n.. testform-report:: quiz\n"


@pytest.fixture
def paper(tmp_path):
    return Project.create(tmp_path)


@pytest.fixture
def computer(tmp_path):
    return Project.create(tmp_path, COMPUTER_SPEC)


def files_with(folder, word):
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    return [path.name for path in files if word.encode() in path.read_bytes()]


def test_latexpdf_gives_a_booklet_a_key_and_the_same_pages_in_the_projects_pdf(paper):
    paper.build("latexpdf", "-W").expect(0)
    booklet, site = paper.pdf_pages("quiz-A.pdf"), paper.pdf_pages("site.pdf")
    assert len(booklet) == 1 + paper.lock()["objectives"][0]["value"]
    assert "Answer every question." in booklet[0]
    squeezed = [page.replace(" ", "") for page in site]
    assert all(page.replace(" ", "") in squeezed for page in booklet)
    assert RATIONALE in " ".join(paper.pdf_pages("quiz-A-key.pdf"))
    assert RATIONALE not in " ".join(booklet + site)


def test_pages_and_a_key_in_a_note_follow_it_in_the_projects_pdf(tmp_path):
    title, _, directives = INDEX.partition("\n\n")
    note = textwrap.indent(f"{directives}\n.. testform-key:: quiz\n", "   ")
    conf = r'latex_elements = {"preamble": r"\usepackage[final]{pdfpages}"}'
    project = Project.create(tmp_path, index=f"{title}\n\n.. note::\n\n{note}", conf=conf)
    project.build("latexpdf", "-W").expect(0)
    booklet, site = (
        [page.replace(" ", "") for page in project.pdf_pages(name)]
        for name in ("quiz-A.pdf", "site.pdf")
    )
    start = site.index(booklet[0])
    assert site[start : start + len(booklet)] == booklet
    assert RATIONALE in site[start + len(booklet)]


@pytest.mark.parametrize("spec", [PAPER_SPEC, COMPUTER_SPEC], ids=["paper", "computer"])
def test_no_key_is_anywhere_in_the_html_folder(tmp_path, spec):
    """Two sites that differ only in their keys come out the same."""
    project = Project.create(tmp_path / "one", re.sub(r".*of: key.*\n", "", spec))
    command = ("sphinx", "-b", "html", ".", "_build")
    project.run_module(*command).expect(0)
    assert (project.folder / "_build/.doctrees").is_dir()
    assert files_with(project.folder / "_build", RATIONALE) == []

    other = project.copy(tmp_path / "other")
    other.save_rows([row | {"key": "B"} for row in other.rows()])
    other.run_module(*command).expect(0, "key changed")
    assert files_with(other.folder / "_build", "key changed") == []
    files = (path for path in (project.folder / "_build").rglob("*") if path.is_file())
    names = [path.relative_to(project.folder) for path in files if ".doctrees" not in path.parts]
    assert "_build/testforms/quiz-A/index.html" in [name.as_posix() for name in names]
    for name in names:
        assert (project.folder / name).read_bytes() == (other.folder / name).read_bytes(), name


def test_a_bank_in_a_published_folder_is_refused(computer):
    computer.write("_static/bank.csv", computer.read("bank.csv"))
    computer.substitute("index.rst", "bank.csv", "_static/bank.csv")
    computer.build("html", "-D", "html_static_path=_static").expect(1, "holds keys")
    assert files_with(computer.folder / "_build", RATIONALE) == []


def test_a_second_published_folder_is_not_copied_either(computer):
    computer.build().expect(0)
    computer.write("_static/bank.csv", computer.read("bank.csv"))
    computer.substitute("index.rst", "bank.csv", "_static/bank.csv")
    settings = ("-D", "html_static_path=_static", "-D", "html_extra_path=forms")
    computer.build("html", *settings).expect(1, "holds keys")
    assert files_with(computer.folder / "_build", RATIONALE) == []
    assert not list(computer.folder.glob("_build/**/*.lock.json"))


def test_keys_show_only_where_asked_and_go_when_the_directive_goes(computer):
    computer.write("index.rst", INDEX + "\n.. only:: review\n\n   .. testform-key:: quiz\n")
    computer.build("html", "-W", "-t", "review").expect(0)
    assert RATIONALE in computer.read("_build/html/index.html")
    computer.build("html", "-W").expect(0)
    assert files_with(computer.folder / "_build", RATIONALE) == []


def test_a_computer_form_needs_no_tex(computer):
    computer.build("html", "-W", env=NO_TEX).expect(0)
    assert "testforms/quiz-A/index.html" in computer.read("_build/html/index.html")
    assert "Wat is twice 5?" in computer.read(PLAYER)


def test_missing_tex_fails_a_paper_form_clearly(paper):
    paper.build(env=NO_TEX).expect(1, "pdflatex")
    assert not paper.lock_path.exists()


@pytest.mark.parametrize("spec", [PAPER_SPEC, COMPUTER_SPEC], ids=["paper", "computer"])
def test_other_builders_show_what_they_can(tmp_path, spec):
    project = Project.create(tmp_path, spec, INDEX + REVIEW, 'version = "1"\ncopyright = "none"')
    for builder in ("text", "epub", "linkcheck", "man", "singlehtml", "gettext", "latexpdf"):
        project.build(builder).expect(0, "forms/quiz.lock.json")
    for file in ("text/index.txt", "epub/index.xhtml", "man/site.1"):
        assert "Wat is twice 5?" in project.read(f"_build/{file}")
        assert RATIONALE in project.read(f"_build/{file}")
    assert "testforms/quiz-A/" in project.read("_build/singlehtml/index.html")
    assert RATIONALE in " ".join(project.pdf_pages("site.pdf"))
    catalogue = project.read("_build/gettext/index.pot")
    assert 'msgid "Answer *every* question."' in catalogue
    assert "Wat is" not in catalogue and RATIONALE not in catalogue


@pytest.mark.parametrize(("builder", "file"), [("html", "index.html"), ("latex", "site.tex")])
def test_a_rebuild_with_nothing_changed_loads_no_solver_and_runs_no_tex(paper, builder, file):
    paper.build(builder).expect(0)
    command = (sys.executable, "-X", "importtime", "-m", "sphinx", "-M", builder, ".", "_build")
    output = paper.run(*command, env=NO_TEX).expect(0).output
    imported = set(re.findall(r"\| +(\w+)", output))
    assert "sphinx_testform" in imported
    assert not imported & {"pyomo", "swiglpk", "numpy", "pydantic"}
    assert builder == "latex" or "no targets are out of date" in output
    assert "quiz-A" in paper.read(f"_build/{builder}/{file}")


def test_edits_to_bank_spec_and_image_each_rebuild(computer):
    computer.substitute("conf.py", '"Site"', '"Site"\ntestform_update = True')
    computer.build().expect(0)
    computer.edit("Q00", option_a="eleventy")
    computer.build().expect(0)
    assert "eleventy" in computer.read(PLAYER)
    computer.substitute("spec.yaml", "A quiz", "Retitled")
    computer.build().expect(0)
    assert "Retitled" in computer.read(PLAYER)
    computer.draw("red")
    computer.build().expect(0, "item Q00: image changed")
    (computer.folder / PLAYER).unlink()
    computer.build().expect(0)
    assert "Retitled" in computer.read(PLAYER)


def test_a_parallel_build_with_myst_globs_and_one_form_shown(tmp_path):
    spec = re.sub(r".*include.*\n", "", COMPUTER_SPEC) + "forms: [A, B]\n"
    index = "Site\n====\n\n.. toctree::\n   :glob:\n\n   parts/*\n"
    project = Project.create(tmp_path, spec, index, 'extensions.append("myst_parser")')
    for number in range(8):
        project.write(f"parts/filler{number}.md", f"# Part {number}\n")
    project.write(
        "parts/quiz.md",
        "# Quiz\n\n(here)=\n```{testform} quiz\n:bank: ../ban*.csv\n:spec: /spec.yaml\n"
        ":markup: markdown\n:form: B\n\nUse a **pencil**.\n```\n",
    )
    project.write(
        "parts/answers.md",
        "# Key\n\n```{testform-key} quiz\n:form: A\n```\n\n```{testform-report} quiz\n```\n",
    )
    project.build("html", "-W", "-j", "2").expect(0)
    page = project.read("_build/html/parts/quiz.html")
    assert "../testforms/quiz-B/index.html" in page
    assert "quiz-A" not in page
    assert 'id="here"' in page
    assert "<strong>pencil</strong>" in project.read(PLAYER)
    assert RATIONALE in project.read("_build/html/parts/answers.html")

    project.write("parts/quiz.md", "# Quiz\n")
    project.write("parts/answers.md", "# Key\n")
    project.build("html", "-W").expect(0)
    assert not (project.folder / PLAYER).exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("index.rst", ":bank:", ":banks:", 'no option :banks:. Did you mean "bank"?'),
        ("index.rst", "   :spec: spec.yaml\n", "", "testform needs :spec:"),
        ("index.rst", "bank.csv", "none*.csv", "no file matches none*.csv"),
        ("index.rst", "markdown", "html", ':markup: cannot be "html"'),
        ("index.rst", "markdown", "markdown\n   :form: Z", 'there is no form "Z"'),
        ("index.rst", ":: quiz", ":: ../quiz", "needs a name of letters"),
        ("index.rst", "question.", "question.\n\n.. testform-key:: quis", 'Did you mean "quiz"?'),
        ("spec.yaml", "length", "lenght", 'line 2: unknown field "lenght"'),
        ("spec.yaml", "min: 3", "min: 5", "count each topic, min 5 (line 6)"),
        ("bank.csv", "Q03,sums,0.53,1,0.25,D", "Q03,sums,0.53,1,0.25,E", "Q03"),
    ],
)
def test_bad_input_fails_the_build_every_time(computer, file, old, new, message):
    computer.substitute(file, old, new)
    for _ in range(2):
        computer.build().expect(1, "index.rst:", message)


def test_an_unprintable_item_is_named_and_left_out_unless_required(paper):
    paper.edit("Q02", stem="Only TeX minds this: 🙂")
    paper.edit("Q04", stem="![gone](gone.png)")
    paper.build().expect(0, "item Q02 is left out", "item Q04 is left out", "gone.png")
    assert not {"Q02", "Q04"} & set(paper.ids())

    (paper.folder / "bar.png").unlink()
    paper.build().expect(1, "item Q00 cannot be used", "bar.png")
    paper.lock_path.unlink()
    paper.build().expect(1, "requires Q00, which cannot be used")


def test_the_two_stage_comparison_is_solved_once(paper):
    paper.write("index.rst", INDEX + "\n.. testform-report:: quiz\n   :compare: two-stage\n")
    paper.build("html", "-W").expect(0, "solving in two stages")
    assert "two-stage" in paper.read("_build/html/index.html").lower()
    assert "two stages" not in paper.build("latex", "-W").expect(0).output
