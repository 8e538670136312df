"""Questions and stimuli as blocks of LaTeX. The same source is measured and printed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks, Image
from sphinx_testform.content.parsing import stimulus_content
from sphinx_testform.content.walk import images
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.fixed_pages import directions
from sphinx_testform.edition.question import Question
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import stimulus_latex, with_cited_passage
from sphinx_testform.paper.latex.questions import QuestionWriter
from sphinx_testform.paper.latex.text import blocks_latex, command, escape
from sphinx_testform.paper.latex.wording import Wording, facts_latex
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section

# Besides a number of lines, a block's `room` can be one of these.
WHOLE = -1
COLUMN = 0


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

    def source(self, number: int) -> str:
        block = command("block", self.room, self.continued, self.continues, self.latex)
        reserve = command("reserve", self.reserve) if self.reserve else ""
        return command("about", number) + reserve + block


@dataclass(frozen=True)
class BlockWriter:
    """Its methods raise `Diagnostic` for text that cannot be printed.

    `headings` has the lines of each section's heading, so that what is cut can start under one.
    """

    bank: Bank
    spec: Spec
    word: Wording
    headings: Mapping[str, int] = field(default_factory=dict)

    def heading(
        self, section: Section, room: int, questions: Sequence[Question] = ()
    ) -> LatexBlock:
        content = directions(self.bank, self.spec, section)
        facts = self._section_facts(section, questions)
        latex = command("sectionheading", escape(section.heading), facts, blocks_latex(content))
        return _block(latex, room, self._continued(), "", content)

    def heading_placeholder(
        self, section: Section, lines: int, questions: Sequence[Question]
    ) -> LatexBlock:
        label = facts_latex(
            [rf"\textbf{{{escape(section.heading)}}}", self._section_facts(section, questions)]
        )
        return LatexBlock(command("placeholder", lines, label))

    def _section_facts(self, section: Section, questions: Sequence[Question]) -> str:
        word = self.word
        facts = [word.questions(questions) if questions else ""]
        if section.minutes:
            facts.append(word("time_allowed", minutes=word.number(section.minutes)))
        if self.spec.booklet.points:
            facts.append(word.points(sum(question.points for question in questions)))
        return facts_latex(facts)

    def item(self, item: Item, room: int) -> LatexBlock:
        """An item's block as it is measured, before it has a place on a form."""
        question = QuestionBuilder(self.bank, self.spec).build_unplaced(item)
        if self.spec.booklet.points and not question.points and not question.scored:
            raise Diagnostic(
                "it is unscored, and its 0 points would tell a candidate so; give it the "
                "points that it should seem to have, which count for nothing"
            )
        return self.question(question, room)

    def question(self, question: Question, room: int) -> LatexBlock:
        latex = QuestionWriter(self.word, self.spec.booklet.points).write(question.body)
        return _block(
            with_cited_passage(
                self.bank, question.item, command("question", question.number, latex)
            ),
            room,
            command("question", question.number, self._continued()),
            command("continues", self.word("continues", number=question.number)),
            sum(question.texts, ()),
            self._reserve([question.item.id]),
        )

    def stimulus(
        self, stimulus: Stimulus, room: int, questions: Sequence[Question] = ()
    ) -> LatexBlock:
        content = stimulus_content(self.bank, stimulus)
        text = stimulus_latex(stimulus, content, questions)
        latex = self._lead(questions) + text + command("endstimulus")
        reserve = self._reserve(self.bank.sets.get(stimulus.id, ()))
        return _block(latex, room, self._continued(), "", content, reserve)

    def question_placeholder(self, question: Question, lines: int, piece: int = 0) -> LatexBlock:
        label = self.word("item_placeholder", id=question.item.id)
        if piece:
            label += " " + self.word("continued")
        elif self.spec.booklet.points:
            label += rf"\quad{{\testformpoints{{{self.word.points(question.points)}}}}}"
        return LatexBlock(
            command("question", question.number, command("placeholder", lines, label))
        )

    def stimulus_placeholder(
        self, stimulus: Stimulus, lines: int, questions: Sequence[Question]
    ) -> LatexBlock:
        label = self.word("stimulus_placeholder", id=stimulus.id)
        return LatexBlock(command("placeholder", lines, f"{self._refer_to(questions)} {label}"))

    def _lead(self, questions: Sequence[Question]) -> str:
        """Room is kept for the widest numbers, unless both wordings are empty."""
        starts_high = any((each.first_number or 0) > 500 for each in self.spec.sections)
        last = 888_888 if starts_high else 888
        widest = [self._refer(last, last), self._refer(last - 80, last)]
        if not any(widest):
            return ""
        return command("refer", self._refer_to(questions) if questions else "", *widest)

    def _refer_to(self, questions: Sequence[Question]) -> str:
        return self._refer(questions[0].number, questions[-1].number)

    def _refer(self, first: int, last: int) -> str:
        if first == last:
            return self.word("refer_one", number=first)
        return self.word("refer_many", first=first, last=last)

    def _reserve(self, item_ids: Sequence[str]) -> int:
        """The tallest heading that these items may follow."""
        rows = self.bank.rows()
        sections = (each for each in self.spec.sections if each.name in self.headings)
        followed = (each for each in sections if any(each.matches(rows[id_]) for id_ in item_ids))
        return max((self.headings[each.name] for each in followed), default=0)

    def _continued(self) -> str:
        return command("continued", self.word("continued"))


def _block(
    latex: str, room: int, continued: str, continues: str, content: Blocks, reserve: int = 0
) -> LatexBlock:
    check_direction(latex)
    return LatexBlock(latex, room, continued, continues, tuple(images(content)), reserve)
