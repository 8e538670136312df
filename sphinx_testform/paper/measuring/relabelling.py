r"""Finds out what a project's own `\testformletter` prints, so that sheets and keys can agree."""

import io
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.runner import LatexRunner, digest
from sphinx_testform.paper.engine.settings import read_style
from sphinx_testform.paper.latex.text import command, escape

_HOOK = "testformletter"
_ADVICE = (
    rf"Name the labels in the spec, as in labels: [{{labels}}], and let \{_HOOK} only dress them."
)


def as_labelled_in_print(
    runner: LatexRunner, cache: Path | None, edition: Edition, warn: Callable[[Diagnostic], None]
) -> Edition:
    """The edition with the option labels that its booklets really show."""
    settings = runner.settings
    styles = (read_style(path).decode(errors="replace") for path in settings.style_files())
    if not any(_HOOK in text for text in (*settings.elements.values(), *styles)):
        return edition
    questions = (q for form in edition.assembly.forms.values() for q in edition.questions(form))
    slots = (slot for question in questions if question.item.has_text for slot in question.slots)
    used = sorted({label for slot in slots for label in slot.labels})
    shown = _shown(runner, cache, used)
    changed = {label: text for label, text in shown.items() if label not in text.split()}
    if not changed:
        return edition

    sets = edition.spec.labels or (OPTION_LETTERS,)
    in_use = [[shown[label] for label in each if label in shown] for each in sets]
    prints = ", ".join(f'{label} as "{text}"' for label, text in changed.items())
    if not all(len("".join(each)) == len(each) == len(set(each) - {""}) for each in in_use):
        text = (
            rf"the project's \{_HOOK} prints the option labels {prints}, which the answer sheets "
            f"and keys cannot follow. {_ADVICE.format(labels='ABCD')}"
        )
        warn(Diagnostic(text, Kind.REDEFINED_LABELS))
        return edition
    if any(label.casefold() != text.casefold() for label, text in changed.items()):
        labels = ", ".join(f'"{"".join(each)}"' for each in in_use)
        text = (
            rf"the project's \{_HOOK} prints the option labels {prints}. The printed answer "
            "sheets and keys follow it, but previews, testform-key and scoring cannot. "
            + _ADVICE.format(labels=labels)
        )
        warn(Diagnostic(text, Kind.REDEFINED_LABELS))
    relabelled = tuple(each.translate(str.maketrans(changed)) for each in sets)
    spec = edition.spec.model_copy(update={"labels": relabelled})
    return replace(edition, problem=replace(edition.problem, spec=spec))


def _shown(runner: LatexRunner, cache: Path | None, labels: list[str]) -> dict[str, str]:
    """Each label's letters and digits, read from a page of its own. A fault is left to print."""
    from pypdf import PdfReader

    pages = (command("paragraph", command("letter", escape(label))) for label in labels)
    source = runner.document("\\pagestyle{empty}" + "\\newpage\n".join(pages))
    store = Cache(cache, f"labels-{digest(runner.digest, source)[:16]}")
    if (shown := store.read()) or not labels:
        return shown
    with runner.work_folder() as folder, runner.running(folder, [source], pdf=True) as runs:
        for _, run, transcript in runs:
            if run.status == 0 and not transcript.faults:
                pdf = PdfReader(io.BytesIO((folder / f"{run.name}.pdf").read_bytes()))
                texts = (unicodedata.normalize("NFKC", page.extract_text()) for page in pdf.pages)
                words = (" ".join(re.findall(r"[^\W_]+", text)) for text in texts)
                shown = dict(zip(labels, words, strict=False))
    store.write(shown)
    return shown
