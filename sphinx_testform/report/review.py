"""The review report: what a psychometrician reads before signing the forms off."""

from collections.abc import Iterator, Sequence

from docutils import nodes

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.report.chapters import bank, curves, overlap, pages, rules, sequence, summary
from sphinx_testform.report.chapters.by_section import by_section
from sphinx_testform.report.chapters.comparison import against_two_stage
from sphinx_testform.report.elements import ChapterTitle, Element
from sphinx_testform.report.output import rendered
from sphinx_testform.report.target import OutputTarget
from sphinx_testform.verifier import verify


def report_nodes(
    edition: Edition,
    forms: Sequence[Form],
    target: OutputTarget,
    comparison: Assembly | None = None,
) -> list[nodes.Node]:
    """`comparison` holds the two-stage forms, when the report is to set them beside these."""
    name = ["report", edition.name, *(form.name for form in forms), str(bool(comparison))]
    return rendered(list(report_elements(edition, forms, comparison)), target, " ".join(name))


def report_elements(
    edition: Edition, forms: Sequence[Form], comparison: Assembly | None = None
) -> Iterator[Element]:
    verdict = verify(edition.problem, edition.assembly.forms)
    checks = rules.checks_on(verdict.checks, forms)
    yield summary.title(edition, forms)
    chapters = {
        "Summary": summary.summary(edition, forms, verdict, checks),
        "Sections": by_section(edition, forms),
        "Information": curves.information(edition, forms),
        "Expected score and standard error": curves.score_and_error(edition, forms),
        "Rules": rules.rules(edition, forms, checks),
        "Along the form": sequence.along_the_form(edition, forms),
        "Pages": pages.page_fill(edition, forms),
        "Overlap between forms": overlap.overlap(edition, forms),
        "Against the bank": bank.against_the_bank(edition, forms),
        "Against two-stage assembly": against_two_stage(edition, forms, comparison),
        "Items left out": bank.left_out(edition),
    }
    for heading, chapter in chapters.items():
        if elements := list(chapter):
            yield ChapterTitle(heading)
            yield from elements
