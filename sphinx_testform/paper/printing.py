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
from sphinx_testform.common.files import shown_path, write_atomically
from sphinx_testform.common.messages import bullets, counted
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.paper import outputs
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.runner import LatexRunner, digest
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.measuring.measurer import forget_heights
from sphinx_testform.paper.measuring.relabelling import as_labelled_in_print
from sphinx_testform.paper.measuring.texts import check_page_lines

_FEWEST_BETWEEN_REPORTS = 20
_MOST_REPORTS = 50
_FURNITURE = "the title, the instructions, a candidate field, an id, a label, a key or a fixed word"


def print_edition(
    runner: LatexRunner,
    cache: Path | None,
    edition: Edition,
    outdir: Path,
    keys_dir: Path,
    progress: Progress,
    warn: Callable[[Diagnostic], None],
) -> list[Path]:
    """Whatever fails, no file of an earlier plan is left to be taken for this one."""
    record = Cache(cache, f"printed-{digest(edition.name, str(outdir.resolve()))[:16]}")
    earlier = record.read()
    folders = dict.fromkeys(outputs.key_names(edition), keys_dir)

    def path(name: str) -> Path:
        return folders.get(name, outdir) / name

    try:
        labelled = as_labelled_in_print(runner, cache, edition, warn)
        tables = {name: text.encode() for name, text in outputs.tables(labelled)}
        documents = list(outputs.documents(runner, cache, edition, labelled, progress))
        input_digests = {document.file: _input_digest(runner, document) for document in documents}
        _check_names([*(document.file for document in documents), *tables])
        stale = [
            each for each in documents if not _is_current(path(each.file), input_digests, earlier)
        ]
        unwanted = {each.file for each in stale} | (earlier.keys() - input_digests - tables.keys())
        if failures := _remove({outdir, keys_dir}, unwanted):
            raise InputError(*failures)
        written = {}
        with closing(_compiled(runner, cache, edition, stale, progress)) as pdfs:
            for name, content in chain(pdfs, tables.items()):
                _write(path(name), content)
                written[name] = [input_digests.get(name), digest(content)]
    except (InputError, CheckError):
        _remove({outdir, keys_dir}, {*earlier, *outputs.possible_names(edition)})
        raise
    record.write({name: written.get(name) or earlier[name] for name in (*input_digests, *tables)})
    return [path(name) for name in (*input_digests, *tables)]


def _check_names(names: list[str]) -> None:
    for name, uses in Counter(name.casefold() for name in names).items():
        if uses > 1:
            raise InputError(f"two printed files would be named {name}; rename a form.")


def _input_digest(runner: LatexRunner, document: Document) -> str:
    moment = os.environ.get("SOURCE_DATE_EPOCH", "")
    return digest(runner.digest, document.source, repr(document.plan), moment)


def _is_current(path: Path, input_digests: dict[str, str], earlier: dict[str, Any]) -> bool:
    try:
        return earlier.get(path.name) == [input_digests[path.name], digest(path.read_bytes())]
    except OSError:
        return False


def _remove(folders: set[Path], names: set[str]) -> list[str]:
    """Removes all that it can, and names the rest: Windows keeps a file that a viewer has open."""
    failures = []
    for path in sorted(folder / Path(name).name for folder in folders for name in names):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            failures.append(_unwritable(path, error))
    return failures


def _write(path: Path, content: bytes) -> None:
    try:
        if not path.is_file() or path.read_bytes() != content:
            write_atomically(path, content)
    except OSError as error:
        raise InputError(_unwritable(path, error)) from None


def _unwritable(path: Path, error: OSError) -> str:
    return f"{shown_path(path)} cannot be written: {error.strerror}. Close it if it is open."


def _compiled(
    runner: LatexRunner,
    cache: Path | None,
    edition: Edition,
    documents: list[Document],
    progress: Progress,
) -> Generator[tuple[str, bytes], None, None]:
    """Each PDF by its name, once all have passed. Until then they wait on disk, not in memory."""
    if not documents:
        return
    progress(f"printing {counted(len(documents), 'PDF')} with {runner.settings.engine}")

    from sphinx_testform.paper.preflight import differences

    by_source = {document.source: document for document in documents}
    step = max(_FEWEST_BETWEEN_REPORTS, len(documents) // _MOST_REPORTS)
    pdfs = {}
    with runner.work_folder() as folder:
        copy_images((image for document in documents for image in document.images), folder)
        for name, content in {n: c for each in documents for n, c in each.files.items()}.items():
            (folder / name).write_bytes(content)
        (folder / "passed").mkdir()
        with runner.running(folder, by_source, pdf=True) as runs:
            for source, run, transcript in runs:
                document = by_source[source]
                _check_run(edition, document, transcript)
                path = folder / f"{run.name}.pdf"
                pdf = path.read_bytes() if run.status == 0 and path.is_file() else b""
                if faults := differences(document, transcript, pdf):
                    forget_heights(cache)
                    raise CheckError(
                        f"{document.file} differs from its plan, and was not written:\n"
                        f"{bullets(faults)}\nIf TeX or its fonts have changed, build again: "
                        "the items will be measured anew."
                    )
                pdfs[document.file] = folder / "passed" / path.name
                pdfs[document.file].write_bytes(pdf)
                with suppress(OSError):  # A virus scanner may hold it.
                    path.unlink()
                if len(pdfs) % step == 0:
                    progress(f"printed {len(pdfs)} of {len(documents)}")
        yield from ((name, path.read_bytes()) for name, path in pdfs.items())


def _check_run(edition: Edition, document: Document, transcript: Transcript) -> None:
    if document.plan and not document.plan.is_large:
        check_page_lines(edition.spec, transcript.all_marks("holds")[0][0])
        if any(covers > 1 for (covers,) in transcript.all_marks("covers")):
            raise InputError(
                f"{document.file}: the cover does not fit on one page, even in smaller type. "
                "Shorten the instructions, or ask for fewer booklet.candidate_fields."
            )
    # A booklet's own texts were measured without a fault, so there one is a failed check.
    unmeasured = {FURNITURE: _FURNITURE} | document.unmeasured
    faults = [
        f"{unmeasured[n]}: {cause}" for n, cause in transcript.faults.items() if n in unmeasured
    ]
    if faults:
        raise InputError(f"{document.file} cannot be printed:\n{bullets(faults)}")
