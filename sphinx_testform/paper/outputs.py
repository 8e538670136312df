"""The files that an edition prints as."""

from collections.abc import Iterator
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import read_fixed_pages
from sphinx_testform.edition.key_table import AnswerKey
from sphinx_testform.paper.documents.answer_key import KeyWriter
from sphinx_testform.paper.documents.answer_sheet import SheetWriter
from sphinx_testform.paper.documents.booklet import LARGE_TYPE_POINTS, BookletWriter
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.inserts import Insert, write_fixed_inserts
from sphinx_testform.paper.documents.key_csv import write_key_csv, write_versions_csv
from sphinx_testform.paper.documents.large_print import place_large_blocks
from sphinx_testform.paper.documents.placed_blocks import place_blocks
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.measuring.measurer import HeightMeasurer
from sphinx_testform.paper.measuring.rationales import find_unprintable_keys, prepare_rationales
from sphinx_testform.paper.measuring.texts import make_block_writer

_KEY_ENDINGS = ("-key.pdf", "-key.csv", "-versions.csv")
_ENDINGS = (".pdf", "-answer-sheet.pdf", "-large.pdf", *_KEY_ENDINGS)


def write_tables(edition: Edition) -> Iterator[tuple[str, str]]:
    """The name and the text of each CSV file."""
    forms = edition.assembly.forms.values()
    names_with_versions = {form.version_of for form in forms}
    key = AnswerKey(edition)
    for form in forms:
        stem = edition.file_stem(form)
        yield f"{stem}-key.csv", write_key_csv(key, edition.spec, form)
        if form.name in names_with_versions:
            versions = edition.versions(form)
            yield f"{stem}-versions.csv", write_versions_csv(key, edition.spec, versions)


def name_key_files(edition: Edition) -> set[str]:
    """The names of the files that no candidate may get."""
    return _name_files(edition, _KEY_ENDINGS)


def name_possible_files(edition: Edition) -> set[str]:
    """The names of all the files that the edition's forms could have, with any settings."""
    return _name_files(edition, _ENDINGS)


def _name_files(edition: Edition, endings: tuple[str, ...]) -> set[str]:
    stems = map(edition.file_stem, edition.assembly.forms.values())
    return {stem + ending for stem in stems for ending in endings}


def write_documents(
    runner: LatexRunner,
    cache: Path | None,
    edition: Edition,
    relabelled: Edition,
    progress: Progress,
) -> Iterator[Document]:
    """The booklet, key, answer sheet and large-print booklet of each form, ready to print.

    `relabelled` is the edition with the labels that answer sheets and keys are to have.
    """
    assert edition.problem.heights is not None
    bank, spec = edition.bank, edition.spec
    writer = make_block_writer(runner, bank, spec, edition.problem.heights.headings)
    rationales = prepare_rationales(runner, cache, bank, edition.items, progress)
    unprintable = find_unprintable_keys(runner, cache, edition.items, progress)
    key_writer = KeyWriter(relabelled, AnswerKey(relabelled), writer.word, rationales, unprintable)
    sheet_writer = SheetWriter(relabelled, writer.word)
    fixed_files = read_fixed_pages(bank, spec)
    front = list(write_fixed_inserts(fixed_files, "front"))
    back = list(write_fixed_inserts(fixed_files, "back"))
    is_sheet_attached = spec.booklet.answer_sheet == "attached"
    try:
        large_blocks = {}
        if spec.booklet.large_print:
            measurer = HeightMeasurer(runner, cache, columns=1, type_size=LARGE_TYPE_POINTS)
            large_blocks = place_large_blocks(edition, writer, measurer, progress)
            if pdf_names := [file.name for file in fixed_files if file.drawings]:
                progress(
                    f"large print enlarges no PDF page, so not those of {join_names(pdf_names)}"
                )
        for form in edition.assembly.forms.values():
            sheet = []
            if is_sheet_attached:
                sheet.append(Insert("the answer sheet", sheet_writer.write(form)))
            booklet_writer = BookletWriter(edition, form, writer.word, front, sheet, back)
            yield booklet_writer.document(runner, list(place_blocks(edition, form, writer)))
            yield key_writer.document(runner, form)
            if not is_sheet_attached:
                yield sheet_writer.document(runner, form)
            if large_blocks:
                yield booklet_writer.document(runner, large_blocks[form.name], large=True)
    except Diagnostic as error:
        raise InputError(f"{edition.name} cannot be printed: {error}") from None
