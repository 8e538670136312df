"""What candidates are told of the marking scheme, on paper and on screen, as plain sentences.

Nothing here depends on which options are right or on which questions are scored. Nor does it tell
which questions have several right options or partial credit.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import split_sections
from sphinx_testform.items.scheme import Scheme
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section
from sphinx_testform.words import fill, format_exact


@dataclass(frozen=True)
class Notices:
    """Writes the notices of one test. `phrases` are the booklet's fixed words."""

    spec: Spec
    phrases: Mapping[str, str]

    def list_for_cover(self, questions: Sequence[Question]) -> list[str]:
        """The rules of a whole form. One that differs between sections follows each one's title."""
        responses = [slot.response for question in questions for slot in question.slots]
        lines = [
            *self._list_scheme_rules(questions, takes_several=False),
            *self._list_scheme_rules(questions, takes_several=True),
        ]
        if any(share < 0 for response in responses for _, share in response.partial_credit):
            lines.append(self.phrases["some_answers_cost"])
        for section, indexes in split_sections(questions):
            if section is None:
                continue
            sentences = [self._describe_least_total(section.marking.least_total)]
            if choice := self.describe_choice(section, [questions[index] for index in indexes]):
                sentences = [choice, self.phrases["best_answers_count"], *sentences]
            lines.append(self._name_section(section, _join(sentences)))
        if any(question.is_bonus for question in questions):
            lines.append(self.phrases["bonus_rule"])
        lines.append(self._describe_least_total(self.spec.marking.least_total))
        return [line for line in lines if line]

    def describe_choice(self, section: Section, questions: Sequence[Question]) -> str:
        """How many of a section's questions to answer, or nothing if it has no `choose`."""
        if not section.choose:
            return ""
        count = sum(not question.is_bonus for question in questions)
        phrase = "choose_questions" if count == len(questions) else "choose_besides_bonus"
        return fill(self.phrases[phrase], choose=min(section.choose, count), count=count)

    def describe_section(self, section: Section) -> str:
        """Where a section is marked otherwise than the test.

        It depends on the spec alone, since a heading is measured before its questions are chosen.
        """
        scheme, usual = self.spec.scheme_of(section), self.spec.scheme_of(None)
        sentences = []
        if scheme.wrong != usual.wrong:
            sentences.append(self._describe_scheme(scheme, takes_several=False))
        if scheme.is_multiple_partial != usual.is_multiple_partial:
            sentences.append(self._describe_scheme(scheme, takes_several=True))
        return _join(sentences)

    def describe_question(self, question: Question) -> str:
        """What stands under a question's stem. It is the same in any section and on any form."""
        sentences = []
        if question.is_bonus:
            sentences.append(self.phrases["bonus_question"])
        if question.is_any_order:
            sentences.append(self.phrases["any_order"])
        texts = [slot for slot in question.slots if slot.response.is_text]
        exact_names = [f"({slot.name})" for slot in texts if slot.response.is_case_exact]
        if exact_names:
            # Where answers may be in any order, exact case belongs to a key, and not to a gap.
            is_for_all = len(exact_names) == len(texts) or question.is_any_order
            phrase = self.phrases["exact_case" if is_for_all else "exact_case_in"]
            sentences.append(fill(phrase, parts=", ".join(exact_names)))
        return _join(sentences)

    def _list_scheme_rules(
        self, questions: Sequence[Question], *, takes_several: bool
    ) -> Iterator[str]:
        """The rule for choosing one option, or several, unless it is the plain one throughout."""
        rules = []
        for section, indexes in split_sections(questions):
            responses = (slot.response for index in indexes for slot in questions[index].slots)
            if any(r.is_selection and r.takes_several == takes_several for r in responses):
                scheme = self.spec.scheme_of(section)
                rules.append((section, self._describe_scheme(scheme, takes_several=takes_several)))
        distinct_rules = {rule for _, rule in rules}
        if len(distinct_rules) > 1:
            yield from (self._name_section(section, rule) for section, rule in rules if section)
        else:
            yield from distinct_rules - {
                self._describe_scheme(Scheme(), takes_several=takes_several)
            }

    def _describe_scheme(self, scheme: Scheme, *, takes_several: bool) -> str:
        if takes_several:
            return self.phrases[
                "multiple_partial" if scheme.is_multiple_partial else "multiple_whole"
            ]
        if not scheme.wrong:
            return self.phrases["wrong_is_free"]
        percent = format_exact(round(-100 * scheme.wrong, 2), self.phrases["decimal_mark"])
        return fill(self.phrases["wrong_costs"], percent=percent)

    def _describe_least_total(self, least: float | None) -> str:
        if least is None:
            return ""
        points = format_exact(least, self.phrases["decimal_mark"])
        return fill(self.phrases["least_total"], points=points)

    def _name_section(self, section: Section, rule: str) -> str:
        title = section.heading or section.name
        return rule and fill(self.phrases["section_rule"], section=title, rule=rule)


def _join(sentences: Sequence[str]) -> str:
    """Sentences as a paragraph. A spec can empty any of them."""
    return " ".join(filter(None, sentences))
