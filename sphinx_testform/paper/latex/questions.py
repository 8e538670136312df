"""The look of each type of question, as LaTeX for testformquestions.sty."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, Image, ItemContent
from sphinx_testform.content.walk import descendants, inline_text
from sphinx_testform.edition.edition import Question, QuestionPart
from sphinx_testform.items.item import Answerable
from sphinx_testform.paper.latex.text import (
    GAP,
    KEEP,
    SMALL_GAP,
    blocks_latex,
    command,
    escape,
    gap_beside,
    inline_latex,
    points,
)
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.spec.booklet import Booklet

_LONGEST_SHORT_OPTION = 400
# In characters: what half a wide column is sure to hold on one line.
_LONGEST_WORD_IN_HALF = 18


@dataclass(frozen=True)
class QuestionWriter:
    booklet: Booklet
    word: Wording

    def latex(self, question: Question, content: ItemContent) -> str:
        """All but its number. Its height is the same with any labels and order of options."""
        item = question.item
        options = [content.options[index] for index in question.option_order]
        stem = self._stem(content.stem, item.points)
        if not item.parts:
            return stem + self._response(item, content.stem, options, question.labels)
        if item.response_type == "match":
            below = _match(question, content, options)
        elif item.response_type == "gaps":
            below = GAP.join(_gap_options(question, content))
        else:
            below = GAP.join(self._parts(question, content))
        return stem + (KEEP + gap_beside(*content.stem[-1:]) if stem and below else "") + below

    def _stem(self, stem: Blocks, worth: float) -> str:
        """The points end its last paragraph."""
        if not self.booklet.points:
            return blocks_latex(stem)
        mark = command("worth", self.word.points(worth))
        last = max((n for n, block in enumerate(stem) if _is_running_text(block)), default=None)
        if last is None:
            return blocks_latex(stem) + KEEP + command("paragraph", mark)
        above, paragraph, below = stem[:last], stem[last], stem[last + 1 :]
        assert isinstance(paragraph, nodes.Paragraph)
        return (
            (blocks_latex(above) + gap_beside(above[-1]) if above else "")
            + command("paragraph", inline_latex(paragraph.children) + mark)
            + (gap_beside(below[0]) + blocks_latex(below) if below else "")
        )

    def _parts(self, question: Question, content: ItemContent) -> Iterator[str]:
        for part, text in zip(question.parts, content.parts, strict=True):
            response = self._response(part.part, text.stem, text.options, part.labels)
            yield command("part", part.letter, self._stem(text.stem, part.part.points) + response)

    def _response(
        self, asked: Answerable, stem: Blocks, options: Sequence[Blocks], labels: str
    ) -> str:
        if options:
            latex = gap_beside(stem[-1]) if stem else ""
            if asked.response_type == "multiple":
                hint = self.word("choose_all")
                latex += "\\testformsquares\n" + (command("hint", hint) + GAP if hint else "")
            return command("options", latex + _options(options, labels))
        is_written = asked.response_type not in ("number", "short")
        usual = self.booklet.answer_lines if is_written else 0
        lines = usual if asked.answer_lines is None else asked.answer_lines
        space = command(f"answer{asked.answer_space}", lines) if lines else ""
        if is_written:
            return space
        return space + command(f"{asked.response_type}answer", self.word("answer_prompt"))


def _is_running_text(block: nodes.Block) -> bool:
    match block:
        case nodes.Paragraph((Image(),)):
            return False
    return isinstance(block, nodes.Paragraph)


def _gap_options(question: Question, content: ItemContent) -> Iterator[str]:
    """Gaps that have the same options share one list, as a word bank."""
    sharing: dict[tuple[Blocks, ...], list[QuestionPart]] = {}
    for part, text in zip(question.parts, content.parts, strict=True):
        if text.options:
            sharing.setdefault(text.options, []).append(part)
    for options, parts in sharing.items():
        listed = command("options", _options(options, parts[0].labels))
        if len(parts) == 1:
            yield command("part", parts[0].letter, listed)
        else:
            yield command("wordbank", ", ".join(f"({part.letter})" for part in parts), listed)


def _match(question: Question, content: ItemContent, options: Sequence[Blocks]) -> str:
    stems = [part.stem for part in content.parts]
    rows = GAP.join(
        command("matchrow", part.letter, blocks_latex(stem))
        for part, stem in zip(question.parts, stems, strict=True)
    )
    if _is_narrow([*stems, *options]):
        return command("match", rows, _option_list(options, question.labels, GAP))
    return command("matchabove", rows, _options(options, question.labels))


def _is_narrow(texts: Iterable[Blocks]) -> bool:
    """Whether these are short words and formulas alone, which wrap in half a column."""
    lines = [_one_line(text) for text in texts]
    return all(
        line is not None
        and not any(isinstance(node, Image) for node in descendants(line))
        and all(
            len(word) <= _LONGEST_WORD_IN_HALF
            for word in (
                *inline_text(line).split(),
                *(node.tex for node in descendants(line) if isinstance(node, nodes.Math)),
            )
        )
        for line in lines
    )


def _options(options: Sequence[Blocks], labels: str) -> str:
    lines = [_one_line(option) for option in options]
    if all(line is not None for line in lines):
        written = [inline_latex(line or ()) for line in lines]
        listed = "".join(
            f"\\do{{{escape(label)}}}{{{latex}}}%\n"
            for label, latex in zip(labels, written, strict=True)
        )
        pictures = [line[0] for line in lines if line and len(line) == 1]
        widths = [each.width for each in pictures if isinstance(each, Image)]
        if len(widths) == len(options):
            return command("pictureoptions", points(max(widths)), listed)
        if max(map(len, written)) <= _LONGEST_SHORT_OPTION:
            return command("shortoptions", listed)
    return _option_list(options, labels, SMALL_GAP)


def _option_list(options: Sequence[Blocks], labels: str, gap: str) -> str:
    return gap.join(
        command("option", escape(label), blocks_latex(option))
        for label, option in zip(labels, options, strict=True)
    )


def _one_line(option: Blocks) -> nodes.Inlines | None:
    match option:
        case ():
            return ()
        case (nodes.Figure(image, ()),):
            return (image,)
        case (nodes.Paragraph(inlines),) if nodes.LineBreak() not in descendants(inlines):
            return inlines
    return None
