"""The proof sheet: items as they will print, each with all that the bank says of it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from sphinx_testform.bank.doubts import suggest_response_type
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import format_count
from sphinx_testform.common.progress import Progress
from sphinx_testform.common.values import format_value
from sphinx_testform.content.nodes import Image
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.key_table import KeyRow
from sphinx_testform.edition.question import Question
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import BANK_ORDER
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.engine.transcript import FURNITURE
from sphinx_testform.paper.latex.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.latex.character_names import add_character_names
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.latex.passages import attach_cited_passage
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.measuring.rationales import (
    PrintedRationale,
    prepare_rationales,
)
from sphinx_testform.paper.measuring.texts import make_block_writer

_MACROS = Path(__file__).parents[1] / "tex" / "proof.tex"
# The columns that are not listed among the attributes.
_SHOWN_OTHERWISE = re.compile(
    rf"id|stem|text|key|rationale|options?(_[a-j])?|stimulus|{BANK_ORDER}"
)
# In characters. A longer value from the bank is cut short.
_LONGEST_VALUE = 300


def print_proof(
    runner: LatexRunner,
    cache: Path | None,
    problem: Problem,
    title: str,
    item_ids: Sequence[str],
    progress: Progress,
) -> bytes:
    """The proof of these items, as a PDF. The problem's heights must cover them."""
    items = [problem.bank.items[item_id] for item_id in item_ids]
    rationales = prepare_rationales(runner, cache, problem.bank, items, progress)
    headings = problem.heights.headings if problem.heights else {}
    block_writer = make_block_writer(runner, problem.bank, problem.spec, headings)
    proof = _ProofWriter(problem, block_writer, rationales)
    body = _MACROS.read_text(encoding="utf-8") + "".join(proof.write_body(title, items))
    source = runner.write_source(body, problem.spec.page.columns, title=f"{title} (proof)")
    progress(f"printing {format_count(len(items), 'item')} with {runner.settings.engine}")
    with runner.open_work_folder() as folder:
        copy_images(proof.images, folder)
        with runner.run_sources(folder, [source], pdf=True) as runs:
            _, run, transcript = next(runs)
        path = folder / f"{run.name}.pdf"
        if run.status == 0 and path.is_file():
            return path.read_bytes()
    number, cause = next(iter(transcript.faults.items()), (FURNITURE, "TeX gave no reason"))
    raise InputError(f"the proof cannot be printed: {proof.name_entry(number)}: {cause}")


@dataclass(frozen=True)
class _ProofWriter:
    """Writes a proof as LaTeX, with an entry for each item and each stimulus.

    `images` and `subjects` grow as the body is written. The subjects are what messages call the
    entries, which TeX knows by their numbers from 1.
    """

    problem: Problem
    block_writer: BlockWriter
    rationales: Mapping[str, PrintedRationale]
    images: list[Image] = field(default_factory=list)
    subjects: list[str] = field(default_factory=list)

    def name_entry(self, number: int) -> str:
        """What a message calls the entry with this number."""
        if 1 <= number <= len(self.subjects):
            return self.subjects[number - 1]
        return "its first page"

    def write_body(self, title: str, items: Sequence[Item]) -> Iterator[str]:
        """The items that cannot be used, and then all that can be printed, usable or not."""
        word = self.block_writer.word
        yield command("running", _write_text(title), "Proof")
        yield command("foot", word.write_page_label(r"\thepage{}"), word("confidential"))
        yield command("top", f"Proof of {format_count(len(items), 'item')}")
        unusable = [item for item in items if item.id in self.problem.left_out]
        if unusable:
            yield command("section", f"{format_count(len(unusable), 'item')} cannot be used")
        for item in unusable:
            yield from self._write_unusable(item)
        questions = self._build_questions(items)
        if unusable and questions:
            yield command("section", "As they will print")
        for stimulus_id, group in groupby(questions, lambda question: question.item.stimulus):
            members = list(group)
            if stimulus_id is not None:
                yield from self._write_stimulus(self.problem.bank.stimuli[stimulus_id], members)
            for question in members:
                yield from self._write_question(question)

    def _build_questions(self, items: Sequence[Item]) -> list[Question]:
        """The items that can be printed, numbered, and all with the labels of a first question."""
        builder = QuestionBuilder(self.problem.bank, self.problem.spec)
        labels = self.problem.spec.labels_for(1)
        measured = [item for item in items if self._find_setting(item)]
        printable = [
            item
            for item in measured
            if _has_enough_labels(builder.build_unplaced(item, labels=labels))
        ]
        return [
            builder.build_unplaced(item, number, labels)
            for number, item in enumerate(_bring_sets_together(printable), 1)
        ]

    def _write_unusable(self, item: Item) -> Iterator[str]:
        """The entry that says why an item cannot be used."""
        reason = str(self.problem.left_out[item.id])
        yield self._start_entry(item, [])
        yield command("note", "Why", _write_cause(reason))
        if item.stem:
            yield command("note", "As typed", _write_text(item.stem))

    def _write_stimulus(self, stimulus: Stimulus, questions: Sequence[Question]) -> Iterator[str]:
        """The entry of a stimulus, set as wide as its first question is."""
        setting = self._find_setting(questions[0].item)
        assert setting is not None
        columns, heights = setting
        pieces = heights.stimuli.get(stimulus.id, ())
        yield command("columns", columns) + self._start_entry(stimulus, pieces)
        if stimulus.text:
            block = self.block_writer.write_stimulus(stimulus, self._room, questions)
            yield self._write_pieces(block, pieces)
        yield _write_attributes(stimulus)

    def _write_question(self, question: Question) -> Iterator[str]:
        """The entry of an item: the question, and then its key, attributes and rationale."""
        item = question.item
        setting = self._find_setting(item)
        assert setting is not None
        columns, heights = setting
        pieces = heights.pieces(item.id)
        yield command("columns", columns) + self._start_entry(item, pieces)
        if item.has_text:
            try:
                block = self.block_writer.write_question(question, self._room)
            except Diagnostic as error:
                raise InputError(f"{item.source}: item {item.id}: {error}") from None
            yield self._write_pieces(block, pieces)
        yield _write_key(question)
        if advice := suggest_response_type(item):
            yield command("note", "Check", _write_text(f"This is a written response. {advice}."))
        yield _write_attributes(item)
        if rationale := self.rationales.get(item.id):
            self.images.extend(rationale.images)
            yield command("note", "Rationale", _write_cause(rationale.fault or ""))
            latex = attach_cited_passage(self.problem.bank, item, rationale.latex, columns)
            yield rf"\nobreak{{{latex}}}"

    def _find_setting(self, item: Item) -> tuple[int, Heights] | None:
        """The columns and heights of the page, or else of a section, in which the item prints."""
        spec, all_heights = self.problem.spec, self.problem.heights
        if all_heights is None:
            return None
        for section in (None, *spec.sections):
            heights = all_heights.of(section.name if section else None)
            if item.id in heights.items:
                return spec.columns_of(section), heights
        return None

    @property
    def _room(self) -> int:
        """The most lines in a piece, as in a booklet."""
        return self.problem.spec.page.lines or COLUMN

    def _start_entry(self, owner: Item | Stimulus, pieces: Sequence[int]) -> str:
        """Number a new entry, and write its heading: the id, the lines and the bank's row."""
        if isinstance(owner, Item):
            name = owner.id
            self.subjects.append(f"item {name}")
        else:
            name = f"Stimulus {owner.id}"
            self.subjects.append(name)
        facts = []
        if pieces:
            unit = "lines" if sum(pieces) > 1 else "line"
            facts.append(f"{' + '.join(map(str, pieces))} {unit}")
        facts.append(str(owner.source))
        heading = command("entry", _write_text(name), _write_facts(facts))
        return command("about", len(self.subjects)) + heading

    def _write_pieces(self, block: LatexBlock, pieces: Sequence[int]) -> str:
        """The block of the current entry, cut as in a booklet."""
        self.images.extend(block.images)
        return block.write_source(len(self.subjects)) + command("shown") * len(pieces)


def _has_enough_labels(question: Question) -> bool:
    """Whether every option has a label. Items are measured with A to J, whatever the spec has."""
    prompts = (question.body, *question.slots)
    return all(len(prompt.labels) == len(prompt.letters) for prompt in prompts)


def _bring_sets_together(items: Sequence[Item]) -> list[Item]:
    """The items in the order given, except that those of a set follow its first."""
    groups: dict[tuple[str, str], list[Item]] = {}
    for item in items:
        key = ("stimulus", item.stimulus) if item.stimulus else ("item", item.id)
        groups.setdefault(key, []).append(item)
    return [item for group in groups.values() for item in group]


def _write_key(question: Question) -> str:
    """The note with a question's key, its type and its points."""
    item = question.item
    key = KeyRow.from_question(question).whole_key or "none"
    unit = "point" if item.points == 1 else "points"
    facts = [key, item.response_type, f"{format_value(item.points)} {unit}"]
    if not question.scored:
        facts.append("unscored")
    return command("note", "Key", _write_facts(facts, longest=None))


def _write_attributes(owner: Item | Stimulus) -> str:
    """The note with the cells that the entry does not show elsewhere, if there are any."""
    facts = [
        f"{column}: {format_value(value)}"
        for column, value in owner.cells.items()
        if not _SHOWN_OTHERWISE.fullmatch(column)
    ]
    return command("note", "Attributes", _write_facts(facts)) if facts else ""


def _write_facts(facts: Sequence[str], longest: int | None = _LONGEST_VALUE) -> str:
    """Plain texts in a row, with a dot between them."""
    return command("separator").join(command("fact", _write_text(fact, longest)) for fact in facts)


def _write_cause(cause: str) -> str:
    """A cause in full, starting with a capital."""
    return _write_text(cause[:1].upper() + cause[1:], longest=None)


def _write_text(text: str, longest: int | None = _LONGEST_VALUE) -> str:
    """Plain text as one paragraph of at most `longest` characters.

    It prints whatever it holds, since it may be the very text that an item fails on.
    """
    text = " ".join(text.split())
    if longest and len(text) > longest:
        text = text[:longest] + "…"
    return add_character_names(escape(text))
