"""Editions made in memory, and a Sphinx project that shows ready-made nodes."""

import random
from dataclasses import replace

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Outcome
from sphinx_testform.paper.latex.text import copy_style
from sphinx_testform.report.elements import ChapterTitle, Chart, DataTable, Prose, cell_text
from sphinx_testform.report.target import OutputTarget
from sphinx_testform.verifier import verify
from tests.builders import make_form, make_problem


def make_edition(rows, forms, stimuli=(), status="optimal", bounds=None, left_out=None, **spec):
    """`forms` is a layout for `make_form`, or a list of forms. Bounds default to the values."""
    forms = [make_form(forms)] if isinstance(forms, str) else forms
    names = [form.name for form in forms if form.version_of is None]
    problem = make_problem(rows, stimuli, length=len(forms[0].items), forms=names, **spec)
    problem = replace(problem, left_out=left_out or {})
    by_name = {form.name: form for form in forms}
    values = verify(problem, by_name).values
    goals = [goal.goal for goal in problem.spec.goals]
    outcomes = tuple(map(Outcome, goals, values, bounds or values))
    return Edition("quiz", problem, Assembly(status, outcomes, by_name))


def simulated_rows(count, strands=("Algebra", "Geometry", "Number")):
    chance = random.Random(1)
    return [
        {
            "id": f"i{number}",
            "key": "ABCD"[number % 4],
            "strand": strands[number % len(strands)],
            "a": round(chance.uniform(0.6, 1.6), 2),
            "b": round(chance.gauss(0, 1), 2),
            "lines": chance.randint(4, 12),
        }
        for number in range(count)
    ]


def chapter(elements, heading):
    """The elements under a heading."""
    elements = list(elements)
    after = elements[elements.index(ChapterTitle(heading)) + 1 :]
    ends = [index for index, element in enumerate(after) if isinstance(element, ChapterTitle)]
    return after[: min(ends, default=len(after))]


def words(elements):
    return " ".join(element.text for element in elements if isinstance(element, Prose))


def tables(elements):
    """Each table, and each chart's values, as rows of text with the header first."""
    found = [element.values if isinstance(element, Chart) else element for element in elements]
    return [
        [[column.title for column in table.columns], *([*map(cell_text, r)] for r in table.rows)]
        for table in found
        if isinstance(table, DataTable)
    ]


def build(folder, builder, make_nodes, **config):
    """Builds a page that ends with `make_nodes(target)`, and returns the output folder."""
    source, out = folder / "source", folder / builder
    source.mkdir(parents=True, exist_ok=True)
    (source / "index.rst").write_text("Review\n======\n\nBefore.\n")
    config = {"project": "review", "version": "1", "copyright": "none", **config}

    def fill(app, doctree, docname):
        target = OutputTarget("epub" if builder == "epub" else app.builder.format, out)
        next(doctree.findall(nodes.section)).extend(make_nodes(target))

    with docutils_namespace():
        app = Sphinx(source, None, out, folder / "doctrees", builder, config, status=None)
        app.add_latex_package("testformtext")
        copy_style(out)
        app.connect("doctree-resolved", fill)
        app.build(force_all=True)
    return out
