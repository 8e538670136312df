"""The files that an edition prints as."""

from collections.abc import Iterator
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import fixed_pages
from sphinx_testform.edition.key_table import AnswerKey
from sphinx_testform.paper.documents.answer_key import KeyWriter
from sphinx_testform.paper.documents.answer_sheet import SheetWriter
from sphinx_testform.paper.documents.booklet import LARGE_TYPE_POINTS, BookletWriter
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.inserts import Insert, fixed_inserts
from sphinx_testform.paper.documents.key_csv import write_key_csv, write_versions_csv
from sphinx_testform.paper.documents.large_print import large_blocks
from sphinx_testform.paper.documents.placed_blocks import planned_blocks
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.measuring.measurer import HeightMeasurer
from sphinx_testform.paper.measuring.rationales import printed_rationales, unprintable_keys
from sphinx_testform.paper.measuring.texts import writer_for

_KEY_ENDINGS = ("-key.pdf", "-key.csv", "-versions.csv")
_ENDINGS = (".pdf", "-answer-sheet.pdf", "-large.pdf", *_KEY_ENDINGS)


def tables(edition: Edition) -> Iterator[tuple[str, str]]:
    forms = edition.assembly.forms.values()
    with_versions = {form.version_of for form in forms}
    key = AnswerKey(edition)
    for form in forms:
        yield f"{edition.file_stem(form)}-key.csv", write_key_csv(key, edition.spec, form)
        if form.name in with_versions:
            yield (
                f"{edition.file_stem(form)}-versions.csv",
                write_versions_csv(key, edition.spec, edition.versions(form)),
            )


def key_names(edition: Edition) -> set[str]:
    """The files that no candidate may get."""
    forms = edition.assembly.forms.values()
    return {edition.file_stem(form) + ending for form in forms for ending in _KEY_ENDINGS}


def possible_names(edition: Edition) -> Iterator[str]:
    for form in edition.assembly.forms.values():
        yield from (edition.file_stem(form) + ending for ending in _ENDINGS)


def documents(
    runner: LatexRunner, cache: Path | None, edition: Edition, labelled: Edition, progress: Progress
) -> Iterator[Document]:
    """`labelled` is the edition with the labels that answer sheets and keys are to have."""
    assert edition.problem.heights is not None
    settings = edition.spec.booklet
    writer = writer_for(runner, edition.bank, edition.spec, edition.problem.heights.headings)
    rationales = printed_rationales(runner, cache, edition.bank, edition.items, progress)
    unprintable = unprintable_keys(runner, cache, edition.items, progress)
    keys = KeyWriter(labelled, AnswerKey(labelled), writer.word, rationales, unprintable)
    sheets = SheetWriter(labelled, writer.word)
    fixed = fixed_pages(edition.bank, edition.spec)
    front, back = list(fixed_inserts(fixed, "front")), list(fixed_inserts(fixed, "back"))
    try:
        large = {}
        if settings.large_print:
            measurer = HeightMeasurer(runner, cache, 1, LARGE_TYPE_POINTS)
            large = large_blocks(edition, writer, measurer, progress)
            if names := [each.name for each in fixed if each.drawings]:
                progress(f"large print enlarges no PDF page, so not those of {listing(names)}")
        for form in edition.assembly.forms.values():
            is_attached = settings.answer_sheet == "attached"
            sheet = [Insert("the answer sheet", sheets.latex(form))] if is_attached else []
            booklet = BookletWriter(edition, form, writer.word, front, sheet, back)
            yield booklet.document(runner, list(planned_blocks(edition, form, writer)))
            yield keys.document(runner, form)
            if not is_attached:
                yield sheets.document(runner, form)
            if large:
                yield booklet.document(runner, large[form.name], large=True)
    except Diagnostic as error:
        raise InputError(f"{edition.name} cannot be printed: {error}") from None
