"""The source of a booklet: its cover, and every block on its planned page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sphinx_testform.content.walk import images
from sphinx_testform.edition import Edition, Group
from sphinx_testform.forms import Form, Spot
from sphinx_testform.paper.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.document import Document, PagePlan, Piece
from sphinx_testform.paper.latex import blocks_latex, command, escape
from sphinx_testform.paper.runner import LatexRunner

LARGE_TYPE_POINTS = 18


@dataclass(frozen=True)
class PlacedBlock:
    """A block of a booklet, with the spot and the lines of each of its pieces."""

    subject: str
    block: LatexBlock
    spots: tuple[Spot, ...]
    lines: tuple[int, ...]


def planned_blocks(edition: Edition, form: Form, writer: BlockWriter) -> Iterator[PlacedBlock]:
    heights = edition.problem.heights
    assert heights is not None
    for group in edition.groups(form):
        if group.stimulus is not None:
            lines = heights.stimuli.get(group.stimulus.id, ())
            yield from _stimulus_blocks(group, lines, writer)
        for question in group.questions:
            item, spot = question.item, question.placement.spot
            assert spot is not None
            height = heights.items[item.id]
            if item.has_text:
                block = writer.question(item, question.number, question.option_order)
            else:
                block = writer.question_placeholder(item, question.number, height)
            yield PlacedBlock(f"item {item.id}", block, (spot,), (height,))


def _stimulus_blocks(
    group: Group, lines: tuple[int, ...], writer: BlockWriter
) -> Iterator[PlacedBlock]:
    stimulus = group.stimulus
    assert stimulus is not None
    subject = f"stimulus {stimulus.id}"
    if stimulus.text:
        block = writer.stimulus(stimulus, writer.spec.page.lines or COLUMN, group.questions)
        yield PlacedBlock(subject, block, group.stimulus_spots, lines)
        return
    for spot, height in zip(group.stimulus_spots, lines, strict=True):
        block = writer.stimulus_placeholder(stimulus, height, group.questions)
        yield PlacedBlock(subject, block, (spot,), (height,))


def booklet(
    runner: LatexRunner,
    edition: Edition,
    form: Form,
    writer: BlockWriter,
    entries: Sequence[PlacedBlock],
    *,
    large: bool = False,
) -> Document:
    pieces = tuple(
        Piece(number, spot, lines)
        for number, entry in enumerate(entries, 1)
        for spot, lines in zip(entry.spots, entry.lines, strict=True)
    )
    spec = edition.spec
    columns = 1 if large else spec.page.columns
    plan = PagePlan(pieces, pieces[-1].spot.page, columns, spec.booklet.pad_to, large)
    label = writer.word("form", form=form.name)
    body = [
        command("cover", writer.word("blank"), _cover(edition, form, writer, plan)),
        command("running", escape(edition.title), label),
        f"\\def\\testformpagelabel#1{{{page_label(writer, '#1')}}}\n",
        *_pages(plan, entries, writer),
        command("pad", plan.pad_to, writer.word("blank")),
    ]
    return Document(
        file=edition.file_stem(form) + ("-large.pdf" if large else ".pdf"),
        source=runner.document(
            "".join(body), columns, LARGE_TYPE_POINTS if large else 0, pdf_title(edition, form)
        ),
        subjects={number: entry.subject for number, entry in enumerate(entries, 1)},
        images=(*images(edition.instructions), *(i for e in entries for i in e.block.images)),
        plan=plan,
    )


def pdf_title(edition: Edition, form: Form) -> str:
    return f"{edition.title} ({form.name})"


def page_label(writer: BlockWriter, number: str) -> str:
    """The footer's words round a page number that TeX fills in."""
    return number.join(map(escape, writer.words["page_number"].split("{page}")))


def candidate_fields(writer: BlockWriter) -> str:
    fields = writer.spec.booklet.candidate_fields
    if fields is None:
        fields = tuple(filter(None, (writer.words[name] for name in ("name", "candidate_id"))))
    return "".join(command("field", escape(name)) for name in fields)


def _cover(edition: Edition, form: Form, writer: BlockWriter, plan: PagePlan) -> str:
    facts = [
        writer.word("large_print") if plan.is_large else "",
        writer.word("question_count", count=len(form.items)),
        writer.word("page_count", count=plan.pages),
    ]
    label = writer.word("form", form=form.name)
    facts_line = r"\quad\textperiodcentered\quad ".join(filter(None, facts))
    cover = command("covertitle", escape(edition.title), label, facts_line)
    cover += candidate_fields(writer)
    instructions = warning = ""
    if edition.instructions:
        text = blocks_latex(edition.instructions)
        instructions = command("instructions", writer.word("instructions"), text)
    if words := writer.word("do_not_open"):
        warning = command("warning", words)
    # In large print the instructions may run on, and the warning must stay on the front.
    return cover + (warning + instructions if plan.is_large else instructions + warning)


def _pages(plan: PagePlan, entries: Sequence[PlacedBlock], writer: BlockWriter) -> Iterator[str]:
    columns: dict[Spot, str] = defaultdict(str)
    begun = set()
    for piece in plan.pieces:
        if piece.text not in begun:
            begun.add(piece.text)
            columns[piece.spot] += entries[piece.text - 1].block.source(piece.text)
        columns[piece.spot] += command("piece", piece.text)
    for page in range(1, plan.pages + 1):
        macro, word = ("stop", "stop") if page == plan.pages else ("goon", "go_on")
        mark = command(macro, writer.word(word)) if writer.words[word] else ""
        filled = [columns[Spot(page, column)] for column in range(1, plan.columns + 1)]
        if any(filled):
            yield command("page", mark, "".join(command("column", each) for each in filled))
        else:
            yield command("blankpage", mark, writer.word("blank"))
