"""Questions and stimuli as blocks of LaTeX. The same source is measured and printed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Image
from sphinx_testform.content.parsing import parse_stimulus
from sphinx_testform.content.walk import find_images
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.fixed_pages import parse_directions
from sphinx_testform.edition.notices import Notices
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import count_announced_points
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import attach_cited_passage, write_stimulus_text
from sphinx_testform.paper.latex.questions import QuestionWriter
from sphinx_testform.paper.latex.text import GAP, command, escape, write_blocks
from sphinx_testform.paper.latex.wording import Wording, join_facts
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section

# Besides a number of lines, a block's `room` can be unlimited, or the height of a column.
WHOLE = -1
COLUMN = 0

# Ranges of question numbers as wide as any that a form may have. The longer numbers are for tests
# in which a section starts above `_HIGH_FIRST_NUMBER`.
_WIDE_RANGE = (808, 888)
_WIDE_HIGH_RANGE = (888_808, 888_888)
_HIGH_FIRST_NUMBER = 500


@dataclass(frozen=True)
class LatexBlock:
    """Text that TeX cuts into pieces of at most `room` lines.

    `continued` heads each piece but the first, and `continues` ends each but the last. The
    first piece leaves `reserve` lines free, unless that would cut a question that fits.
    """

    latex: str
    room: int = WHOLE
    continued: str = ""
    continues: str = ""
    images: tuple[Image, ...] = ()
    reserve: int = 0

    def write_source(self, number: int) -> str:
        """The LaTeX that sets the block, ready to be cut. TeX reports on it under this number."""
        block = command("block", self.room, self.continued, self.continues, self.latex)
        reserve = command("reserve", self.reserve) if self.reserve else ""
        return command("about", number) + reserve + block


@dataclass(frozen=True)
class BlockWriter:
    """Writes the headings, stimuli and questions of a test as blocks.

    Its methods raise a `Diagnostic` for text that cannot be printed. `headings` has the lines of
    each section's heading, so that a block which is cut can start under one.
    """

    bank: Bank
    spec: Spec
    word: Wording
    headings: Mapping[str, int] = field(default_factory=dict)

    def write_heading(
        self, section: Section, room: int, questions: Sequence[Question] = ()
    ) -> LatexBlock:
        """A section's title, facts and directions. It is measured without its `questions`."""
        content = parse_directions(self.bank, self.spec, section)
        facts = self._write_section_facts(section, questions)
        texts = [write_blocks(content)]
        if section.choose:
            choice = self._notices.describe_choice(section, questions)
            texts.insert(0, command("choosing", escape(choice)))
        if rules := self._notices.describe_section(section):
            texts.append(command("paragraph", escape(rules)))
        directions = GAP.join(filter(None, texts))
        latex = command("sectionheading", escape(section.heading), facts, directions)
        check_direction(latex)
        return LatexBlock(latex, room, self._write_continued(), images=tuple(find_images(content)))

    def write_item(self, item: Item, room: int) -> LatexBlock:
        """An item's block as it is measured, before it has a place on a form."""
        question = QuestionBuilder(self.bank, self.spec).build_unplaced(item)
        if self.spec.booklet.points and not question.points and not question.scored:
            raise Diagnostic(
                "it is unscored, and its 0 points would tell a candidate so; give it the "
                "points that it should seem to have, which count for nothing"
            )
        return self.write_question(question, room)

    def write_question(self, question: Question, room: int) -> LatexBlock:
        """A question with its number."""
        item, number = question.item, question.number
        notice = escape(self._notices.describe_question(question))
        body = QuestionWriter(self.word, self.spec.booklet.points).write(question.body, notice)
        latex = attach_cited_passage(self.bank, item, command("question", number, body))
        check_direction(latex)
        all_text = tuple(block for text in question.texts for block in text)
        return LatexBlock(
            latex,
            room,
            continued=command("question", number, self._write_continued()),
            continues=command("continues", self.word("continues", number=number)),
            images=tuple(find_images(all_text)),
            reserve=self._find_tallest_heading([item.id]),
        )

    def write_stimulus(
        self, stimulus: Stimulus, room: int, questions: Sequence[Question] = ()
    ) -> LatexBlock:
        """A stimulus, under the line that names its `questions`. It is measured without them."""
        content = parse_stimulus(self.bank, stimulus)
        text = write_stimulus_text(stimulus, content, questions)
        latex = self._write_lead_in(questions) + text + command("endstimulus")
        check_direction(latex)
        return LatexBlock(
            latex,
            room,
            continued=self._write_continued(),
            images=tuple(find_images(content)),
            reserve=self._find_tallest_heading(self.bank.sets.get(stimulus.id, ())),
        )

    def write_heading_placeholder(
        self, section: Section, lines: int, questions: Sequence[Question]
    ) -> LatexBlock:
        """A box of this many lines, in place of a heading that TeX does not set."""
        title = rf"\textbf{{{escape(section.heading)}}}"
        choice = escape(self._notices.describe_choice(section, questions))
        label = join_facts([title, self._write_section_facts(section, questions), choice])
        return LatexBlock(command("placeholder", lines, label))

    def write_question_placeholder(
        self, question: Question, lines: int, *, is_continued: bool = False
    ) -> LatexBlock:
        """A numbered box of this many lines, in place of one piece of an item without text."""
        label = self.word("item_placeholder", id=question.item.id)
        if is_continued:
            label += " " + self.word("continued")
        elif self.spec.booklet.points:
            label += rf"\quad{{\testformpoints{{{self.word.write_points(question.points)}}}}}"
        if not is_continued and (notice := self._notices.describe_question(question)):
            label += rf"\quad\textit{{{escape(notice)}}}"
        placeholder = command("placeholder", lines, label)
        return LatexBlock(command("question", question.number, placeholder))

    def write_stimulus_placeholder(
        self, stimulus: Stimulus, lines: int, questions: Sequence[Question]
    ) -> LatexBlock:
        """A box of this many lines, in place of one piece of a stimulus without text."""
        reference = self._write_reference(questions[0].number, questions[-1].number)
        label = self.word("stimulus_placeholder", id=stimulus.id)
        return LatexBlock(command("placeholder", lines, f"{reference} {label}"))

    @property
    def _notices(self) -> Notices:
        return Notices(self.spec, self.word.phrases)

    def _write_section_facts(self, section: Section, questions: Sequence[Question]) -> str:
        """The line under a section's title: its questions, its time and its points."""
        word = self.word
        facts = []
        if questions:
            facts.append(word.write_question_range(questions))
        if section.minutes:
            facts.append(word("time_allowed", minutes=word.format_number(section.minutes)))
        if self.spec.booklet.points:
            facts.append(word.write_points(count_announced_points(questions)))
        return join_facts(facts)

    def _write_lead_in(self, questions: Sequence[Question]) -> str:
        """The line above a stimulus that says which questions refer to it.

        Room is kept for the widest numbers, unless the spec has emptied both wordings.
        """
        starts_high = any(
            (section.first_number or 0) > _HIGH_FIRST_NUMBER for section in self.spec.sections
        )
        first, last = _WIDE_HIGH_RANGE if starts_high else _WIDE_RANGE
        widest = [self._write_reference(last, last), self._write_reference(first, last)]
        if not any(widest):
            return ""
        reference = ""
        if questions:
            reference = self._write_reference(questions[0].number, questions[-1].number)
        return command("refer", reference, *widest)

    def _write_reference(self, first: int, last: int) -> str:
        """The words that tie a stimulus to the questions with these numbers."""
        if first == last:
            return self.word("refer_one", number=first)
        return self.word("refer_many", first=first, last=last)

    def _find_tallest_heading(self, item_ids: Sequence[str]) -> int:
        """The lines of the tallest heading that any of these items may follow."""
        rows = self.bank.rows()
        tallest = 0
        for section in self.spec.sections:
            if section.name not in self.headings:
                continue
            if any(section.matches(rows[item_id]) for item_id in item_ids):
                tallest = max(tallest, self.headings[section.name])
        return tallest

    def _write_continued(self) -> str:
        return command("continued", self.word("continued"))
