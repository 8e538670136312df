"""A booklet's fixed words as LaTeX."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.edition.question import Question
from sphinx_testform.paper.latex.text import escape
from sphinx_testform.words import fill


@dataclass(frozen=True)
class Wording:
    """`phrases` are plain text, by their names in booklet.yaml."""

    phrases: Mapping[str, str]

    def __call__(self, name: str, **values: object) -> str:
        return escape(fill(self.phrases[name], **values))

    def number(self, value: float) -> str:
        """As plain text. A third of a point is 0.33."""
        digits = f"{value:.3f}" if value == round(value, 3) else f"{value:.2f}"
        return digits.rstrip("0").rstrip(".").replace(".", self.phrases["decimal_mark"])

    def points(self, value: float) -> str:
        return self("one_point" if value == 1 else "many_points", points=self.number(value))

    def questions(self, questions: Sequence[Question]) -> str:
        if len(questions) == 1:
            return self("question_number", number=questions[0].number)
        return self("question_range", first=questions[0].number, last=questions[-1].number)

    def page_label(self, number: str) -> str:
        """The footer's words round a page number that TeX fills in."""
        return number.join(map(escape, self.phrases["page_number"].split("{page}")))


def facts_latex(facts: Iterable[str]) -> str:
    """Short phrases in a row, which breaks between them if it can."""
    return r"\testformseparator{}".join(rf"\testformfact{{{fact}}}" for fact in facts if fact)
