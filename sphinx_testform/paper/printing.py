"""Prints an edition: writes its sources, runs those that changed, checks and hands them over."""

import os
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import CheckError, InputError
from sphinx_testform.common.files import format_path, write_atomically
from sphinx_testform.common.messages import format_count, itemize
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.paper import outputs
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.measuring.measurer import forget_heights
from sphinx_testform.paper.measuring.relabelling import relabel_as_printed
from sphinx_testform.paper.measuring.texts import check_page_lines

# Progress is reported after this many PDFs, or after more if there would be too many reports.
_FEWEST_BETWEEN_REPORTS = 20
_MOST_REPORTS = 50
# What a fault outside every block may be in.
_FURNITURE_SUBJECT = (
    "the title, the instructions, a candidate field, an id, a label, a key or a fixed word"
)


def print_edition(
    runner: LatexRunner,
    cache: Path | None,
    edition: Edition,
    outdir: Path,
    keys_dir: Path,
    progress: Progress,
    warn: Callable[[Diagnostic], None],
) -> list[Path]:
    """Write the edition's PDF and CSV files, and return their paths.

    A PDF is printed again only if its input has changed, or the file itself has. Whatever fails,
    no file of an earlier plan is left to be taken for this one.
    """
    # For each file by name, the record has the digests of its input and of its content.
    record = Cache(cache, f"printed-{digest(edition.name, str(outdir.resolve()))[:16]}")
    old_entries = record.read()
    key_names = outputs.name_key_files(edition)
    folders = {outdir, keys_dir}

    def locate(name: str) -> Path:
        folder = keys_dir if name in key_names else outdir
        return folder / name

    try:
        relabelled = relabel_as_printed(runner, cache, edition, warn)
        tables = {name: text.encode() for name, text in outputs.write_tables(relabelled)}
        documents = list(outputs.write_documents(runner, cache, edition, relabelled, progress))
        input_digests = {document.file: _digest_input(runner, document) for document in documents}
        names = [*(document.file for document in documents), *tables]
        _check_names(names)

        stale_documents = [
            document
            for document in documents
            if not _is_current(locate(document.file), input_digests, old_entries)
        ]
        stale_names = {document.file for document in stale_documents}
        obsolete_names = old_entries.keys() - names
        if failures := _remove_files(folders, stale_names | obsolete_names):
            raise InputError(*failures)

        new_entries = {}
        with closing(_print_pdfs(runner, cache, edition, stale_documents, progress)) as pdfs:
            for name, content in chain(pdfs, tables.items()):
                _write_if_changed(locate(name), content)
                new_entries[name] = [input_digests.get(name), digest(content)]
    except (InputError, CheckError):
        _remove_files(folders, {*old_entries, *outputs.name_possible_files(edition)})
        raise
    entries = old_entries | new_entries
    record.write({name: entries[name] for name in names})
    return [locate(name) for name in names]


def _check_names(names: list[str]) -> None:
    """Raise `InputError` if two files would have one name on a file system that ignores case."""
    for name, uses in Counter(name.casefold() for name in names).items():
        if uses > 1:
            raise InputError(f"two printed files would be named {name}; rename a form.")


def _digest_input(runner: LatexRunner, document: Document) -> str:
    """A hash of all that a PDF is made from and checked against."""
    date = os.environ.get("SOURCE_DATE_EPOCH", "")
    return digest(runner.digest, document.source, repr(document.plan), date)


def _is_current(path: Path, input_digests: dict[str, str], old_entries: dict[str, Any]) -> bool:
    """Whether a file was made from the same input, and has not been changed since."""
    try:
        content = path.read_bytes()
    except OSError:
        return False
    return old_entries.get(path.name) == [input_digests[path.name], digest(content)]


def _remove_files(folders: set[Path], names: set[str]) -> list[str]:
    """Remove these files from each folder, and return a message for each one that stays.

    Windows keeps a file that a viewer has open.
    """
    failures = []
    for path in sorted(folder / Path(name).name for folder in folders for name in names):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            failures.append(_explain_unwritable(path, error))
    return failures


def _write_if_changed(path: Path, content: bytes) -> None:
    try:
        if not path.is_file() or path.read_bytes() != content:
            write_atomically(path, content)
    except OSError as error:
        raise InputError(_explain_unwritable(path, error)) from None


def _explain_unwritable(path: Path, error: OSError) -> str:
    return f"{format_path(path)} cannot be written: {error.strerror}. Close it if it is open."


def _print_pdfs(
    runner: LatexRunner,
    cache: Path | None,
    edition: Edition,
    documents: list[Document],
    progress: Progress,
) -> Generator[tuple[str, bytes], None, None]:
    """The name and the content of each document's PDF, once all have passed their checks.

    Until then they wait on disk, not in memory.
    """
    if not documents:
        return
    progress(f"printing {format_count(len(documents), 'PDF')} with {runner.settings.engine}")
    documents_by_source = {document.source: document for document in documents}
    report_interval = max(_FEWEST_BETWEEN_REPORTS, len(documents) // _MOST_REPORTS)
    passed_paths = {}
    with runner.open_work_folder() as folder:
        _copy_included_files(documents, folder)
        passed_folder = folder / "passed"
        passed_folder.mkdir()
        with runner.run_sources(folder, documents_by_source, pdf=True) as runs:
            for source, run, transcript in runs:
                document = documents_by_source[source]
                _check_run(edition, document, transcript)
                path = folder / f"{run.name}.pdf"
                pdf = path.read_bytes() if run.status == 0 and path.is_file() else b""
                _check_against_plan(cache, document, transcript, pdf)
                passed_paths[document.file] = passed_folder / path.name
                passed_paths[document.file].write_bytes(pdf)
                with suppress(OSError):  # A virus scanner may hold it.
                    path.unlink()
                if len(passed_paths) % report_interval == 0:
                    progress(f"printed {len(passed_paths)} of {len(documents)}")
        for name, path in passed_paths.items():
            yield name, path.read_bytes()


def _copy_included_files(documents: list[Document], folder: Path) -> None:
    """Put the images and the PDF pages that the documents include into the folder, each once."""
    copy_images((image for document in documents for image in document.images), folder)
    files: dict[str, bytes] = {}
    for document in documents:
        files.update(document.files)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _check_run(edition: Edition, document: Document, transcript: Transcript) -> None:
    """Raise `InputError` for the faults of a run that the user can mend."""
    if document.plan and not document.plan.is_large:
        check_page_lines(edition.spec, transcript.column_lines)
        if any(cover_pages > 1 for (cover_pages,) in transcript.find_marks("covers")):
            raise InputError(
                f"{document.file}: the cover does not fit on one page, even in smaller type. "
                "Shorten the instructions, or ask for fewer booklet.candidate_fields."
            )
    # A booklet's planned blocks were measured without a fault, so a fault in one is a failed check.
    subjects = {FURNITURE: _FURNITURE_SUBJECT} | document.unmeasured_subjects
    faults = [
        f"{subjects[number]}: {cause}"
        for number, cause in transcript.faults.items()
        if number in subjects
    ]
    if faults:
        raise InputError(f"{document.file} cannot be printed:\n{itemize(faults)}")


def _check_against_plan(
    cache: Path | None, document: Document, transcript: Transcript, pdf: bytes
) -> None:
    """Raise `CheckError` if a PDF differs from its plan, and forget the heights behind that."""
    from sphinx_testform.paper.preflight import find_differences

    if differences := find_differences(document, transcript, pdf):
        forget_heights(cache)
        raise CheckError(
            f"{document.file} differs from its plan, and was not written:\n"
            f"{itemize(differences)}\nIf TeX or its fonts have changed, build again: "
            "the items will be measured anew."
        )
