"""The way in: measures a bank, and prints an edition.

A bank without text is planned without TeX or Sphinx, so both are imported late.
"""

import shutil
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.progress import Progress, silent
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.settings import Settings, shown
from sphinx_testform.paper.latex.scripts import one_cause_a_script
from sphinx_testform.paper.measuring.headings import given_headings, measured_headings
from sphinx_testform.spec.schema import Spec

if TYPE_CHECKING:
    from sphinx_testform.edition.edition import Edition
    from sphinx_testform.paper.engine.runner import LatexRunner
    from sphinx_testform.paper.measuring.figures import ShrunkenImage
    from sphinx_testform.paper.measuring.measurer import Result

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
        """The heights of these items and their stimuli. `None` is the whole bank.

        An item is unprintable only if it prints in no section that it may stand in.
        """
        wanted = bank.items if item_ids is None else set(item_ids)
        items = [item for item in bank.items.values() if item.id in wanted]
        headings = self._headings(bank, spec, progress)
        by_columns = {
            columns: self._measure(bank, spec, headings, columns, members, progress)
            for columns, members in _by_columns(bank, spec, items).items()
        }
        own = {
            section.name: by_columns[spec.columns_of(section)].heights
            for section in spec.sections
            if spec.columns_of(section) != spec.page.columns
        }
        printable = {id_ for each in by_columns.values() for id_ in each.heights.items}
        causes = {id_: why for each in by_columns.values() for id_, why in each.unprintable.items()}
        return Measurement(
            replace(by_columns[spec.page.columns].heights, headings=headings, sections=own),
            {id_: cause for id_, cause in causes.items() if id_ not in printable},
        )

    def _headings(self, bank: Bank, spec: Spec, progress: Progress) -> dict[str, int]:
        lines = given_headings(bank, spec)
        if sections := measured_headings(bank, spec):
            from sphinx_testform.paper.measuring.texts import measure_headings, writer_for

            writer = writer_for(self._runner, bank, spec)
            lines |= measure_headings(self._runner, self._cache, writer, sections, progress)
        return {each.name: lines[each.name] for each in spec.sections if lines[each.name]}

    def _measure(
        self,
        bank: Bank,
        spec: Spec,
        headings: Mapping[str, int],
        columns: int,
        items: list[Item],
        progress: Progress,
    ) -> Measurement:
        named = {item.stimulus for item in items}
        stimuli = [stimulus for stimulus in bank.stimuli.values() if stimulus.id in named]
        texts: list[Item | Stimulus] = [item for item in items if item.has_text]
        texts += [stimulus for stimulus in stimuli if stimulus.text]
        if spec.page.lines is not None and not texts:
            return _measurement(spec.page.lines, items, stimuli, {})

        from sphinx_testform.paper.measuring.texts import measure_texts, writer_for

        writer = writer_for(self._runner, bank, spec, headings)
        column, results = measure_texts(self._runner, self._cache, writer, columns, texts, progress)
        return _measurement(column, items, stimuli, results)

    def rationale_faults(self, bank: Bank, items: Sequence[Item]) -> dict[str, str]:
        """The cause, by item id, for each rationale that TeX cannot print as it is written."""
        from sphinx_testform.paper.measuring.rationales import printed_rationales

        found = printed_rationales(self._runner, self._cache, bank, items, silent)
        return {id_: each.fault for id_, each in found.items() if each.fault}

    def shrunken_images(
        self, bank: Bank, spec: Spec, columns: int, owners: Sequence[Item | Stimulus]
    ) -> list["ShrunkenImage"]:
        from sphinx_testform.paper.measuring.figures import shrunken_images

        return list(shrunken_images(self._runner, self._cache, bank, spec, columns, owners))

    def print_edition(
        self,
        edition: "Edition",
        outdir: Path,
        progress: Progress = silent,
        warn: Callable[[Diagnostic], None] = lambda diagnostic: None,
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
        from sphinx_testform.paper.documents.proof import proof_pdf

        return proof_pdf(self._runner, self._cache, problem, title, item_ids, progress)

    @cached_property
    def _runner(self) -> "LatexRunner":
        from sphinx_testform.paper.engine.runner import LatexRunner

        return LatexRunner(self._settings)


def _by_columns(bank: Bank, spec: Spec, items: list[Item]) -> dict[int, list[Item]]:
    """The items that may stand on a page of each number of columns, or else on the usual page."""
    found: dict[int, list[Item]] = {spec.columns_of(each): [] for each in (None, *spec.sections)}
    for item in items:
        sections = (each for each in spec.sections if each.matches(bank.rows()[item.id]))
        for columns in set(map(spec.columns_of, sections)) or {spec.page.columns}:
            found[columns].append(item)
    return found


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
