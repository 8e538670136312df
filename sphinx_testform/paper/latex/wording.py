"""A booklet's fixed words as LaTeX."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.edition.question import Question
from sphinx_testform.paper.latex.text import escape
from sphinx_testform.words import fill


@dataclass(frozen=True)
class Wording:
    """The fixed words of a booklet. `phrases` are plain text, by their names in booklet.yaml."""

    phrases: Mapping[str, str]

    def __call__(self, name: str, **values: object) -> str:
        """A phrase as LaTeX, with these values filled in."""
        return escape(fill(self.phrases[name], **values))

    def format_number(self, value: float) -> str:
        """A number as plain text, with the language's decimal mark.

        It has up to three decimals if that is exact, and otherwise two: a third is 0.33.
        """
        digits = f"{value:.3f}" if value == round(value, 3) else f"{value:.2f}"
        return digits.rstrip("0").rstrip(".").replace(".", self.phrases["decimal_mark"])

    def write_points(self, value: float) -> str:
        """What something is worth, such as "2 points"."""
        phrase = "one_point" if value == 1 else "many_points"
        return self(phrase, points=self.format_number(value))

    def write_question_range(self, questions: Sequence[Question]) -> str:
        """The words that name a run of questions by their numbers."""
        if len(questions) == 1:
            return self("question_number", number=questions[0].number)
        return self("question_range", first=questions[0].number, last=questions[-1].number)

    def write_page_label(self, number: str) -> str:
        """The footer's words round a page number. `number` is the LaTeX that prints it."""
        return number.join(map(escape, self.phrases["page_number"].split("{page}")))


def join_facts(facts: Iterable[str]) -> str:
    """Short phrases in a row, which breaks between them if it can. Empty ones are left out."""
    return r"\testformseparator{}".join(rf"\testformfact{{{fact}}}" for fact in facts if fact)
