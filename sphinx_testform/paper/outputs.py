"""The files that an edition prints as."""

from collections.abc import Iterator
from pathlib import Path

from sphinx_testform.content.nodes import ContentError
from sphinx_testform.edition import Edition
from sphinx_testform.errors import InputError
from sphinx_testform.paper.answer_key import key_csv, key_document, versions_csv, versions_of
from sphinx_testform.paper.answer_sheet import answer_sheet
from sphinx_testform.paper.booklet import LARGE_TYPE_POINTS, booklet, planned_blocks
from sphinx_testform.paper.document import Document
from sphinx_testform.paper.large_print import large_blocks
from sphinx_testform.paper.measurer import HeightMeasurer
from sphinx_testform.paper.measuring import writer_for
from sphinx_testform.paper.runner import LatexRunner
from sphinx_testform.progress import Progress


def tables(edition: Edition) -> Iterator[tuple[str, str]]:
    for form in edition.assembly.forms.values():
        yield f"{edition.file_stem(form)}-key.csv", key_csv(edition, form)
        if form.version_of is None and len(versions_of(edition, form)) > 1:
            yield f"{edition.file_stem(form)}-versions.csv", versions_csv(edition, form)


def pdf_names(edition: Edition) -> Iterator[str]:
    for form in edition.assembly.forms.values():
        for kind in ("", "-key", "-answer-sheet", "-large"):
            yield f"{edition.file_stem(form)}{kind}.pdf"


def documents(
    runner: LatexRunner, cache: Path | None, edition: Edition, progress: Progress
) -> Iterator[Document]:
    writer = writer_for(runner, edition.bank, edition.spec)
    try:
        large = {}
        if edition.spec.booklet.large_print:
            measurer = HeightMeasurer(runner, cache, 1, LARGE_TYPE_POINTS)
            large = large_blocks(edition, writer, measurer, progress)
        for form in edition.assembly.forms.values():
            entries = list(planned_blocks(edition, form, writer))
            yield booklet(runner, edition, form, writer, entries)
            yield key_document(runner, edition, form, writer)
            yield answer_sheet(runner, edition, form, writer)
            if large:
                yield booklet(runner, edition, form, writer, large[form.name], large=True)
    except ContentError as error:
        raise InputError(f"{edition.name} cannot be printed: {error}") from None
