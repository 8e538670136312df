"""Questions and stimuli as LaTeX. The same source is measured and printed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.bank.model import OPTION_LETTERS, Bank, Item, Stimulus
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, Image
from sphinx_testform.content.parsing import item_content, stimulus_content
from sphinx_testform.content.walk import descendants, images
from sphinx_testform.edition import Question
from sphinx_testform.paper.characters import check_direction
from sphinx_testform.paper.latex import (
    GAP,
    SMALL_GAP,
    blocks_latex,
    command,
    escape,
    gap_beside,
    inline_latex,
    points,
)
from sphinx_testform.spec.schema import Spec
from sphinx_testform.words import fill

# Besides a number of lines, a block's `room` can be one of these.
WHOLE = -1
COLUMN = 0

_WIDEST_NUMBER = 888
_LONGEST_SHORT_OPTION = 400


@dataclass(frozen=True)
class LatexBlock:
    """Text that TeX cuts into pieces of at most `room` lines."""

    latex: str
    room: int = WHOLE
    continued: str = ""
    images: tuple[Image, ...] = ()

    def source(self, number: int) -> str:
        return command("about", number) + command("block", self.room, self.continued, self.latex)


@dataclass(frozen=True)
class BlockWriter:
    """Its methods raise `ContentError` for text that cannot be printed."""

    bank: Bank
    spec: Spec
    words: Mapping[str, str]

    def word(self, name: str, **values: object) -> str:
        return escape(fill(self.words[name], **values))

    def question(
        self, item: Item, number: int = 1, order: Sequence[int] | None = None, room: int = WHOLE
    ) -> LatexBlock:
        content = item_content(self.bank, item)
        options = [content.options[index] for index in order or range(len(content.options))]
        parts = []
        if options and len(item.key) > 1 and self.words["choose_all"]:
            parts.append(command("hint", self.word("choose_all")))
        parts.append(_options(options) if options else self._answer_lines(item))
        stem, response = blocks_latex(content.stem), GAP.join(filter(None, parts))
        gap = gap_beside(content.stem[-1]) if stem and options else ""
        latex = command("question", number, stem + gap + response)
        return self._block(latex, room, sum(options, content.stem))

    def stimulus(
        self, stimulus: Stimulus, room: int, questions: Sequence[Question] = ()
    ) -> LatexBlock:
        content = stimulus_content(self.bank, stimulus)
        lead = command(
            "refer",
            self._refer_to(questions) if questions else "",
            self._refer(_WIDEST_NUMBER, _WIDEST_NUMBER),
            self._refer(_WIDEST_NUMBER - 80, _WIDEST_NUMBER),
        )
        return self._block(lead + blocks_latex(content) + command("endstimulus"), room, content)

    def question_placeholder(self, item: Item, number: int, lines: int) -> LatexBlock:
        box = command("placeholder", lines, self.word("item_placeholder", id=item.id))
        return LatexBlock(command("question", number, box))

    def stimulus_placeholder(
        self, stimulus: Stimulus, lines: int, questions: Sequence[Question]
    ) -> LatexBlock:
        label = self.word("stimulus_placeholder", id=stimulus.id)
        return LatexBlock(command("placeholder", lines, f"{self._refer_to(questions)} {label}"))

    def _refer_to(self, questions: Sequence[Question]) -> str:
        return self._refer(questions[0].number, questions[-1].number)

    def _refer(self, first: int, last: int) -> str:
        if first == last:
            return self.word("refer_one", number=first)
        return self.word("refer_many", first=first, last=last)

    def _answer_lines(self, item: Item) -> str:
        lines = self.spec.booklet.answer_lines if item.answer_lines is None else item.answer_lines
        return command("answerline") * lines

    def _block(self, latex: str, room: int, content: Blocks) -> LatexBlock:
        check_direction(latex)
        continued = "" if room == WHOLE else self.word("continued")
        return LatexBlock(latex, room, continued, tuple(images(content)))


def _options(options: Sequence[Blocks]) -> str:
    lettered = list(zip(OPTION_LETTERS, options, strict=False))
    lines = [_one_line(option) for option in options]
    if all(line is not None for line in lines):
        written = [inline_latex(line or ()) for line in lines]
        listed = "".join(
            f"\\do{{{letter}}}{{{latex}}}%\n"
            for letter, latex in zip(OPTION_LETTERS, written, strict=False)
        )
        pictures = [line[0] for line in lines if line and len(line) == 1]
        widths = [each.width for each in pictures if isinstance(each, Image)]
        if len(widths) == len(options):
            return command("pictureoptions", points(max(widths)), listed)
        if max(map(len, written)) <= _LONGEST_SHORT_OPTION:
            return command("shortoptions", listed)
    return SMALL_GAP.join(
        command("option", letter, blocks_latex(option)) for letter, option in lettered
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
