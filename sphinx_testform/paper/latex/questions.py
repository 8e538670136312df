"""The look of each type of question, as LaTeX for testformquestions.sty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, Image
from sphinx_testform.content.walk import inline_text, walk_nodes
from sphinx_testform.edition.question import Compound, Option, Slot, WordBank
from sphinx_testform.items.responses import GAPS, MATCH
from sphinx_testform.paper.latex.text import (
    GAP,
    KEEP,
    SMALL_GAP,
    command,
    escape,
    format_length,
    gap_beside,
    write_blocks,
    write_inlines,
)
from sphinx_testform.paper.latex.wording import Wording

# In characters of LaTeX. TeX tries options up to this long side by side.
_LONGEST_SHORT_OPTION = 400
# In characters: what half a wide column is sure to hold on one line.
_LONGEST_WORD_IN_HALF = 18


@dataclass(frozen=True)
class QuestionWriter:
    """Writes questions as LaTeX. The height of one is the same with any labels and any shuffle."""

    word: Wording
    shows_points: bool

    def write(self, prompt: Slot | Compound, notice: str = "") -> str:
        """A question without its number, or one of its parts without its letter.

        `notice` is LaTeX that says how it is marked, and stands under its stem.
        """
        stem = self._write_stem(prompt.stem, prompt.points)
        if notice:
            stem += KEEP + gap_beside(*prompt.stem[-1:]) if stem else ""
            stem += command("hint", notice)
        if isinstance(prompt, Slot):
            return stem + self._write_response(prompt)
        parts = self._write_parts(prompt)
        if stem and parts:
            return stem + KEEP + gap_beside(*prompt.stem[-1:]) + parts
        return stem + parts

    def _write_stem(self, stem: Blocks, worth: float) -> str:
        """A stem. Its points, if they are shown, end its last paragraph of running text."""
        if not self.shows_points:
            return write_blocks(stem)
        mark = command("worth", self.word.write_points(worth))
        text_indexes = [index for index, block in enumerate(stem) if _is_running_text(block)]
        if not text_indexes:
            return write_blocks(stem) + KEEP + command("paragraph", mark)
        last = text_indexes[-1]
        above, paragraph, below = stem[:last], stem[last], stem[last + 1 :]
        assert isinstance(paragraph, nodes.Paragraph)
        latex = command("paragraph", write_inlines(paragraph.children) + mark)
        if above:
            latex = write_blocks(above) + gap_beside(above[-1]) + latex
        if below:
            latex += gap_beside(below[0]) + write_blocks(below)
        return latex

    def _write_parts(self, compound: Compound) -> str:
        """What stands under the stem of a question that has parts."""
        if compound.layout is MATCH:
            return _write_match(compound)
        if compound.layout is GAPS:
            return GAP.join(map(_write_word_bank, compound.word_banks))
        return GAP.join(command("part", part.name, self.write(part)) for part in compound.parts)

    def _write_response(self, slot: Slot) -> str:
        """What stands under the stem of a place to answer: its options, or room for the answer."""
        if slot.options:
            latex = gap_beside(slot.stem[-1]) if slot.stem else ""
            if slot.shows_several:
                latex += "\\testformsquares\n"
                if hint := self.word("choose_all"):
                    latex += command("hint", hint) + GAP
            return command("options", latex + _write_options(slot.options))
        space = command(f"answer{slot.answer_space}", slot.space_lines) if slot.space_lines else ""
        if slot.response.is_marked_by_hand:
            return space
        if unit := slot.response.unit:
            return space + command("answerwithunit", self.word("answer_prompt"), escape(unit))
        # Each typed response has a box of its own, such as \testformnumberanswer.
        return space + command(f"{slot.response.name}answer", self.word("answer_prompt"))


def _is_running_text(block: nodes.Block) -> bool:
    """Whether a block is a paragraph that is more than one image."""
    match block:
        case nodes.Paragraph((Image(),)):
            return False
    return isinstance(block, nodes.Paragraph)


def _write_word_bank(bank: WordBank) -> str:
    options = command("options", _write_options(bank.options))
    if len(bank.gaps) == 1:
        return command("part", bank.gaps[0].name, options)
    return command("wordbank", ", ".join(f"({gap.name})" for gap in bank.gaps), options)


def _write_match(match: Compound) -> str:
    """The rows of a match, beside their options if both are narrow, and otherwise above them."""
    rows = GAP.join(command("matchrow", row.name, write_blocks(row.stem)) for row in match.parts)
    texts = [*(row.stem for row in match.parts), *(option.text for option in match.options)]
    if all(map(_is_narrow, texts)):
        return command("match", rows, _write_option_list(match.options, GAP))
    return command("matchabove", rows, _write_options(match.options))


def _is_narrow(text: Blocks) -> bool:
    """Whether a text has only short words and formulas, which wrap in half a column."""
    line = _as_one_line(text)
    if line is None or any(isinstance(node, Image) for node in walk_nodes(line)):
        return False
    formulas = [node.tex for node in walk_nodes(line) if isinstance(node, nodes.Math)]
    words = inline_text(line).split()
    return all(len(word) <= _LONGEST_WORD_IN_HALF for word in (*words, *formulas))


def _write_options(options: Sequence[Option]) -> str:
    """Options as a row of pictures, as short ones that may stand side by side, or as a list."""
    lines = [line for option in options if (line := _as_one_line(option.text)) is not None]
    if len(lines) < len(options):
        return _write_option_list(options, SMALL_GAP)
    texts = list(map(write_inlines, lines))
    entries = "".join(
        f"\\do{{{escape(option.label)}}}{{{text}}}%\n"
        for option, text in zip(options, texts, strict=True)
    )
    pictures = [line[0] for line in lines if len(line) == 1 and isinstance(line[0], Image)]
    if len(pictures) == len(options):
        widest = max(image.width for image in pictures)
        return command("pictureoptions", format_length(widest), entries)
    if max(map(len, texts)) <= _LONGEST_SHORT_OPTION:
        return command("shortoptions", entries)
    return _write_option_list(options, SMALL_GAP)


def _write_option_list(options: Iterable[Option], gap: str) -> str:
    """Options one under another."""
    return gap.join(
        command("option", escape(option.label), write_blocks(option.text)) for option in options
    )


def _as_one_line(text: Blocks) -> nodes.Inlines | None:
    """The inlines of a text that is one picture or one unbroken paragraph, and otherwise None."""
    match text:
        case ():
            return ()
        case (nodes.Figure(image, ()),):
            return (image,)
        case (nodes.Paragraph(inlines),) if nodes.LineBreak() not in walk_nodes(inlines):
            return inlines
    return None
