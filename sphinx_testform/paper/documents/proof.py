"""The proof sheet: items as they will print, each with all that the bank says of it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from sphinx_testform.bank.doubts import type_doubt
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import counted
from sphinx_testform.common.progress import Progress
from sphinx_testform.common.values import shown
from sphinx_testform.content.nodes import Image
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.key_table import KeyRow
from sphinx_testform.edition.question import Question
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import BANK_ORDER
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.latex.passages import with_cited_passage
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.measuring.rationales import (
    PrintedRationale,
    printed_rationales,
    with_character_names,
)
from sphinx_testform.paper.measuring.texts import writer_for

_MACROS = Path(__file__).parents[1] / "tex" / "proof.tex"
_SHOWN_OTHERWISE = re.compile(
    rf"id|stem|text|key|rationale|options?(_[a-j])?|stimulus|{BANK_ORDER}"
)
_LONGEST_VALUE = 300


def proof_pdf(
    runner: LatexRunner,
    cache: Path | None,
    problem: Problem,
    title: str,
    item_ids: Sequence[str],
    progress: Progress,
) -> bytes:
    """The problem's heights must cover these items."""
    items = [problem.bank.items[id_] for id_ in item_ids]
    rationales = printed_rationales(runner, cache, problem.bank, items, progress)
    headings = problem.heights.headings if problem.heights else {}
    writer = writer_for(runner, problem.bank, problem.spec, headings)
    sheet = _ProofWriter(problem, writer, rationales)
    body = _MACROS.read_text(encoding="utf-8") + "".join(sheet.body(title, items))
    source = runner.document(body, problem.spec.page.columns, title=f"{title} (proof)")
    progress(f"printing {counted(len(items), 'item')} with {runner.settings.engine}")
    with runner.work_folder() as folder:
        copy_images(sheet.images, folder)
        with runner.running(folder, [source], pdf=True) as runs:
            _, run, transcript = next(runs)
        path = folder / f"{run.name}.pdf"
        if run.status != 0 or not path.is_file():
            number, cause = next(iter(transcript.faults.items()), (0, "TeX gave no reason"))
            raise InputError(f"the proof cannot be printed: {sheet.subject(number)}: {cause}")
        return path.read_bytes()


@dataclass(frozen=True)
class _ProofWriter:
    """`images` and `subjects` grow as the body is written."""

    problem: Problem
    writer: BlockWriter
    rationales: Mapping[str, PrintedRationale]
    images: list[Image] = field(default_factory=list)
    subjects: list[str] = field(default_factory=list)

    def subject(self, number: int) -> str:
        return self.subjects[number - 1] if 0 < number <= len(self.subjects) else "its first page"

    def body(self, title: str, items: Sequence[Item]) -> Iterator[str]:
        word, left_out = self.writer.word, self.problem.left_out
        yield command("running", _text(title), "Proof")
        yield command("foot", word.page_label(r"\thepage{}"), word("confidential"))
        yield command("top", f"Proof of {counted(len(items), 'item')}")
        if unusable := [item for item in items if item.id in left_out]:
            yield command("section", f"{counted(len(unusable), 'item')} cannot be used")
            for item in unusable:
                yield self._entry(item, [])
                yield command("note", "Why", _text(_sentence(str(left_out[item.id])), None))
                yield command("note", "As typed", _text(item.stem)) if item.stem else ""
        printable = [item for item in items if self._setting(item)]
        if unusable and printable:
            yield command("section", "As they will print")
        builder = QuestionBuilder(self.problem.bank, self.problem.spec)
        labels = self.problem.spec.labels_for(1)
        questions = (
            builder.build_unplaced(item, number, labels)
            for number, item in enumerate(_sets_together(printable), 1)
        )
        for stimulus, group in groupby(questions, lambda question: question.item.stimulus):
            members = list(group)
            if stimulus is not None:
                yield from self._stimulus(self.problem.bank.stimuli[stimulus], members)
            for question in members:
                yield from self._question(question)

    def _stimulus(self, stimulus: Stimulus, questions: Sequence[Question]) -> Iterator[str]:
        setting = self._setting(questions[0].item)
        assert setting is not None
        columns, heights = setting
        pieces = heights.stimuli.get(stimulus.id, ())
        yield command("columns", columns) + self._entry(stimulus, pieces)
        if stimulus.text:
            yield self._pieces(self.writer.stimulus(stimulus, self._room, questions), pieces)
        yield _attributes(stimulus)

    def _question(self, question: Question) -> Iterator[str]:
        item = question.item
        setting = self._setting(item)
        assert setting is not None
        columns, heights = setting
        pieces = heights.pieces(item.id)
        yield command("columns", columns) + self._entry(item, pieces)
        if item.has_text:
            try:
                yield self._pieces(self.writer.question(question, self._room), pieces)
            except Diagnostic as error:
                raise InputError(f"{item.source}: item {item.id}: {error}") from None
        facts = [KeyRow.from_question(question).whole_key or "none", item.response_type]
        facts.append(f"{shown(item.points)} point{'' if item.points == 1 else 's'}")
        facts += [] if question.scored else ["unscored"]
        yield command("note", "Key", _facts(facts, None))
        if advice := type_doubt(item):
            yield command("note", "Check", _text(f"This is a written response. {advice}."))
        yield _attributes(item)
        if rationale := self.rationales.get(item.id):
            self.images.extend(rationale.images)
            yield command("note", "Rationale", _text(_sentence(rationale.fault or ""), None))
            text = with_cited_passage(self.problem.bank, item, rationale.latex, columns)
            yield rf"\nobreak{{{text}}}"

    def _setting(self, item: Item) -> tuple[int, Heights] | None:
        """The columns and heights of the page, or else of a section, in which the item prints."""
        spec, heights = self.problem.spec, self.problem.heights
        for section in (None, *spec.sections):
            if heights and item.id in (own := heights.of(section.name if section else None)).items:
                return spec.columns_of(section), own
        return None

    @property
    def _room(self) -> int:
        return self.problem.spec.page.lines or COLUMN

    def _entry(self, owner: Item | Stimulus, pieces: Sequence[int]) -> str:
        name = owner.id if isinstance(owner, Item) else f"Stimulus {owner.id}"
        self.subjects.append(f"item {name}" if isinstance(owner, Item) else name)
        facts = [str(owner.source)]
        if pieces:
            facts.insert(0, f"{' + '.join(map(str, pieces))} line{'s' * (sum(pieces) > 1)}")
        return command("about", len(self.subjects)) + command("entry", _text(name), _facts(facts))

    def _pieces(self, block: LatexBlock, pieces: Sequence[int]) -> str:
        self.images.extend(block.images)
        return block.source(len(self.subjects)) + command("shown") * len(pieces)


def _sets_together(items: Sequence[Item]) -> list[Item]:
    """In the order given, but for each set's items, which follow its first."""
    groups: dict[tuple[str | None, str], list[Item]] = {}
    for item in items:
        groups.setdefault((item.stimulus, "" if item.stimulus else item.id), []).append(item)
    return [item for group in groups.values() for item in group]


def _attributes(owner: Item | Stimulus) -> str:
    cells = (pair for pair in owner.cells.items() if not _SHOWN_OTHERWISE.fullmatch(pair[0]))
    facts = [f"{name}: {shown(value)}" for name, value in cells]
    return command("note", "Attributes", _facts(facts)) if facts else ""


def _facts(facts: Sequence[str], longest: int | None = _LONGEST_VALUE) -> str:
    return command("separator").join(command("fact", _text(each, longest)) for each in facts)


def _sentence(cause: str) -> str:
    return cause[:1].upper() + cause[1:]


def _text(text: str, longest: int | None = _LONGEST_VALUE) -> str:
    """Prints whatever it holds, since it may be the very text that an item fails on."""
    text = " ".join(text.split())
    if longest and len(text) > longest:
        text = text[:longest] + "…"
    return with_character_names(escape(text))
