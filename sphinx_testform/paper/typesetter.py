"""The way in: measures a bank, and prints an edition.

A bank without text is planned without TeX or Sphinx, so both are imported late.
"""

import shutil
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx_testform.bank.model import Bank, Item, Stimulus
from sphinx_testform.errors import InputError
from sphinx_testform.paper.scripts import one_cause_a_script
from sphinx_testform.paper.settings import Settings, shown
from sphinx_testform.problem import Heights, Problem
from sphinx_testform.progress import Progress, silent
from sphinx_testform.spec.schema import Spec

if TYPE_CHECKING:
    from sphinx_testform.edition import Edition
    from sphinx_testform.paper.figures import ShrunkenImage
    from sphinx_testform.paper.measurer import Result
    from sphinx_testform.paper.runner import LatexRunner

_MEASURED_WORDS = (
    *("choose_all", "continued", "refer_many", "refer_one"),
    *("answer_prompt", "one_point", "many_points"),
)


@dataclass(frozen=True)
class Measurement:
    """`unprintable` gives the cause for each item that has no height."""

    heights: Heights
    unprintable: dict[str, str]


class Typesetter:
    """`cache` is a folder. With `None`, nothing is kept between calls."""

    def __init__(self, settings: Settings, cache: Path | None = None) -> None:
        self._settings = settings
        self._cache = cache

    @classmethod
    def standalone(cls, engine: str = "pdflatex", cache: Path | None = None) -> "Typesetter":
        """As for a project whose conf.py sets nothing but the engine."""
        return cls(Settings(engine), cache)

    def is_installed(self) -> bool:
        return shutil.which(self._settings.engine) is not None

    def style_files(self) -> list[Path]:
        return self._settings.style_files()

    def layout(self, spec: Spec) -> dict[str, str]:
        """The user's own settings that heights depend on, by name."""
        layout = self._settings.described() | {"columns": str(spec.page.columns)}
        if "answer_lines" in spec.booklet.model_fields_set:
            layout["answer lines"] = str(spec.booklet.answer_lines)
        changed = (name for name in _MEASURED_WORDS if name in spec.words)
        return layout | {f"words {name}": shown(spec.words[name]) for name in changed}

    def measure(
        self,
        bank: Bank,
        spec: Spec,
        item_ids: Collection[str] | None = None,
        progress: Progress = silent,
    ) -> Measurement:
        """The heights of these items and their stimuli. `None` is the whole bank."""
        wanted = bank.items if item_ids is None else set(item_ids)
        items = [item for item in bank.items.values() if item.id in wanted]
        named = {item.stimulus for item in items}
        stimuli = [stimulus for stimulus in bank.stimuli.values() if stimulus.id in named]
        texts = [item for item in items if item.has_text], [each for each in stimuli if each.text]
        column = spec.page.lines
        if column is not None and not any(texts):
            return _measurement(column, items, stimuli, {})

        from sphinx_testform.paper.measuring import measure_texts

        column, results = measure_texts(self._runner, self._cache, bank, spec, *texts, progress)
        return _measurement(column, items, stimuli, results)

    def rationale_faults(self, bank: Bank, items: Sequence[Item]) -> dict[str, str]:
        """The cause, by item id, for each rationale that TeX cannot print as it is written."""
        from sphinx_testform.paper.rationales import printed_rationales

        found = printed_rationales(self._runner, self._cache, bank, items, silent)
        return {id_: each.fault for id_, each in found.items() if each.fault}

    def shrunken_images(
        self, bank: Bank, spec: Spec, owners: Sequence[Item | Stimulus]
    ) -> list["ShrunkenImage"]:
        from sphinx_testform.paper.figures import shrunken_images

        return list(shrunken_images(self._runner, self._cache, bank, spec, owners, silent))

    def print_edition(
        self,
        edition: "Edition",
        outdir: Path,
        progress: Progress = silent,
        warn: Callable[[str], None] = silent,
        keys_dir: Path | None = None,
    ) -> list[Path]:
        """Writes every form's files, or none. `CheckError` means that print and plan differ."""
        if not edition.spec.on_paper:
            raise InputError(f"{edition.name} is delivered by computer, and has no booklet.")

        from sphinx_testform.paper.printing import print_edition

        return print_edition(
            self._runner, self._cache, edition, outdir, keys_dir or outdir, progress, warn
        )

    def proof(
        self, problem: Problem, title: str, item_ids: Sequence[str], progress: Progress = silent
    ) -> bytes:
        from sphinx_testform.paper.proof import proof_pdf

        return proof_pdf(self._runner, self._cache, problem, title, item_ids, progress)

    @cached_property
    def _runner(self) -> "LatexRunner":
        from sphinx_testform.paper.runner import LatexRunner

        return LatexRunner(self._settings)


def _measurement(
    column: int,
    items: list[Item],
    stimuli: list[Stimulus],
    results: Mapping[tuple[str, str], "Result"],
) -> Measurement:
    def pieces(unit: str, text: Item | Stimulus) -> tuple[int, ...] | str:
        """The lines of each, or the cause that keeps the text from printing."""
        given = [min(column, left) for left in range(text.lines or 0, 0, -column)]
        result = results.get((unit, text.id), given)
        if isinstance(result, str):
            return result
        if (tallest := max(result, default=0)) > column:
            return (
                f"a part that cannot be split is too tall: it takes {tallest} lines, "
                f"and a column holds {column}"
            )
        return tuple(result)

    of_stimuli = {stimulus.id: pieces("stimulus", stimulus) for stimulus in stimuli}
    first, continued, unprintable = {}, {}, {}
    for item in items:
        if isinstance(fault := of_stimuli.get(item.stimulus or ""), str):
            unprintable[item.id] = f"its stimulus {item.stimulus}: {fault}"
        elif isinstance(lines := pieces("item", item), str):
            unprintable[item.id] = lines
        elif not lines:
            unprintable[item.id] = "it has no text to measure; give it a stem, or its lines"
        else:
            first[item.id] = lines[0]
            if lines[1:]:
                continued[item.id] = lines[1:]
    printable = {id_: lines for id_, lines in of_stimuli.items() if not isinstance(lines, str)}
    return Measurement(
        Heights(column, first, printable, continued), one_cause_a_script(unprintable)
    )
