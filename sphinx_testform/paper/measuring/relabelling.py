r"""Finds out what a project's own `\testformletter` prints, so that sheets and keys can agree."""

import io
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.engine.settings import Settings, read_style
from sphinx_testform.paper.latex.text import command, escape

_HOOK = "testformletter"
_LETTERS_AND_DIGITS = re.compile(r"[^\W_]+")


def relabel_as_printed(
    runner: LatexRunner, cache: Path | None, edition: Edition, warn: Callable[[Diagnostic], None]
) -> Edition:
    """The edition with the option labels that its booklets really show.

    It is unchanged, with a warning, if those are not distinct single characters.
    """
    if not _has_hook(runner.settings):
        return edition
    printed = _read_printed_labels(runner, cache, _list_used_labels(edition))
    changed = {label: text for label, text in printed.items() if label not in text.split()}
    if not changed:
        return edition

    label_sets = edition.spec.labels or (OPTION_LETTERS,)
    printed_sets = []
    for labels in label_sets:
        printed_sets.append([printed[label] for label in labels if label in printed])
    if not all(map(_can_be_labels, printed_sets)):
        warn(_explain_change(changed, ", which the answer sheets and keys cannot follow.", "ABCD"))
        return edition
    if any(label.casefold() != text.casefold() for label, text in changed.items()):
        effect = (
            ". The printed answer sheets and keys follow it, but previews, testform-key and "
            "scoring cannot."
        )
        suggestion = ", ".join(f'"{"".join(texts)}"' for texts in printed_sets)
        warn(_explain_change(changed, effect, suggestion))
    new_sets = tuple(labels.translate(str.maketrans(changed)) for labels in label_sets)
    spec = edition.spec.model_copy(update={"labels": new_sets})
    return replace(edition, problem=replace(edition.problem, spec=spec))


def _has_hook(settings: Settings) -> bool:
    """Whether the project's LaTeX mentions the macro that prints a label."""
    styles = [read_style(path).decode(errors="replace") for path in settings.list_style_files()]
    return any(_HOOK in latex for latex in (*settings.elements.values(), *styles))


def _list_used_labels(edition: Edition) -> list[str]:
    """Every label that some booklet prints beside an option, sorted."""
    labels: set[str] = set()
    for form in edition.assembly.forms.values():
        for question in edition.questions(form):
            if question.item.has_text:
                labels.update(*(slot.labels for slot in question.slots))
    return sorted(labels)


def _can_be_labels(texts: Sequence[str]) -> bool:
    """Whether the texts are single characters, and all different."""
    return all(len(text) == 1 for text in texts) and len(set(texts)) == len(texts)


def _explain_change(changed: Mapping[str, str], effect: str, suggestion: str) -> Diagnostic:
    """The warning that labels print otherwise. `suggestion` is a value for the spec's `labels`."""
    changes = ", ".join(f'{label} as "{text}"' for label, text in changed.items())
    return Diagnostic(
        rf"the project's \{_HOOK} prints the option labels {changes}{effect} Name the labels in "
        rf"the spec, as in labels: [{suggestion}], and let \{_HOOK} only dress them.",
        Kind.REDEFINED_LABELS,
    )


def _read_printed_labels(
    runner: LatexRunner, cache: Path | None, labels: list[str]
) -> dict[str, str]:
    """The letters and digits that each label prints as, read from a page of its own.

    If TeX fails, there are none. The fault is then reported when the booklet is printed.
    """
    pages = (command("paragraph", command("letter", escape(label))) for label in labels)
    source = runner.write_source("\\pagestyle{empty}" + "\\newpage\n".join(pages))
    store = Cache(cache, f"labels-{digest(runner.digest, source)[:16]}")
    printed = store.read()
    if printed or not labels:
        return printed
    with (
        runner.open_work_folder() as folder,
        runner.run_sources(folder, [source], pdf=True) as runs,
    ):
        for _, run, transcript in runs:
            if run.status == 0 and not transcript.faults:
                page_words = _read_page_words(folder / f"{run.name}.pdf")
                printed = dict(zip(labels, page_words, strict=False))
    store.write(printed)
    return printed


def _read_page_words(path: Path) -> list[str]:
    """The words on each page of a PDF, without punctuation and with spaces between them."""
    from pypdf import PdfReader

    page_words = []
    for page in PdfReader(io.BytesIO(path.read_bytes())).pages:
        text = unicodedata.normalize("NFKC", page.extract_text())
        page_words.append(" ".join(_LETTERS_AND_DIGITS.findall(text)))
    return page_words
