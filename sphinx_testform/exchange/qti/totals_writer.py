"""How a QTI 2.1 test adds up its items' scores. It says in QTI what `edition/totals.py` does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sphinx_testform.edition import totals
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.qti.expressions import (
    combine,
    declare_outcome,
    set_by_cases,
    set_outcome,
    write_float,
    write_variable,
)
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms.form import Form
from sphinx_testform.spec.marking import Marking
from sphinx_testform.spec.sections import Section

# The name of the weight, which is 0 for an unscored item.
WEIGHT = "WEIGHT"
_TABLE_ROUNDING = 1e-6


@dataclass
class TotalsWriter:
    """Collects the outcomes of a test, in `declarations`, and the `rules` that set them.

    `identifiers` has the QTI identifier of each item, by its id.
    """

    identifiers: Mapping[str, str]
    declarations: list[Element] = field(default_factory=list)
    rules: list[Element] = field(default_factory=list)

    def add_test(self, edition: Edition, form: Form) -> None:
        """Add the test's SCORE and LEVEL, and each section's if any has a rule for its total."""
        questions, sections = edition.questions(form), edition.sections(form)
        if any(_has_rule_for_total(form_section.section) for form_section in sections):
            terms = []
            for number, form_section in enumerate(sections, 1):
                section, members = form_section.section, form_section.questions
                assert section is not None
                section_total = self._sum_section(section, members, number)
                self._add_score(f"_{number}", section_total, members, section.marking)
                levels = totals.resolve_levels(section.marking, totals.count_max_points(members))
                self._add_level(f"_{number}", levels)
                terms.append(write_variable(f"SCORE_{number}"))
            total = Q.sum(*terms)
        else:
            total = _sum_scores(questions)
        self._add_score("", total, questions, edition.spec.marking)
        self._add_level("", list_test_levels(edition, form))
        self.declarations.append(
            declare_outcome("MAXSCORE", default=totals.count_max_points(questions))
        )

    def _add_score(
        self, suffix: str, total: Element, questions: Sequence[Question], marking: Marking
    ) -> None:
        """Add the score of the test or of a section."""
        score = "SCORE" + suffix
        if marking.least_total is not None:
            total = Q.max(total, write_float(marking.least_total))
        self.declarations.append(declare_outcome(score, totals.count_max_points(questions)))
        self.rules.append(set_outcome(score, total))

    def _add_level(self, suffix: str, levels: Sequence[tuple[str, float]]) -> None:
        """Add the level of the test or of a section, if it has levels. They run from the lowest."""
        if not levels:
            return
        score, level = "SCORE" + suffix, "LEVEL" + suffix
        cases = []
        for name, least in reversed(levels):
            rounding = {"roundingMode": "decimalPlaces", "figures": str(totals.TOTAL_DECIMALS)}
            is_reached = Q.gte(Q.roundTo(write_variable(score), rounding), write_float(least))
            cases.append((is_reached, Q.baseValue(name, baseType="string")))
        self.declarations.append(
            Q.outcomeDeclaration(identifier=level, cardinality="single", baseType="string")
        )
        self.rules.append(set_by_cases(level, cases, Q.null(), processing="outcome"))

    def _sum_section(self, section: Section, questions: list[Question], number: int) -> Element:
        """The sum of the scores that count in a section."""
        rivals = [question for question in questions if not question.is_bonus]
        if not section.choose or section.choose >= len(rivals):
            return _sum_scores(questions, sectionIdentifier=names.name_section(number))
        best = [f"{names.PACKAGE_PREFIX}best-{number}-{rank + 1}" for rank in range(section.choose)]
        self.declarations += map(declare_outcome, best)
        for index, question in enumerate(rivals):
            self._insert_score(question, best, seen=index)
        bonuses = [self._read_score(question) for question in questions if question.is_bonus]
        return Q.sum(*map(write_variable, best), *bonuses)

    def _insert_score(self, question: Question, best: Sequence[str], seen: int) -> None:
        """Put a score in its place among the `best` of the `seen` before it, highest first.

        QTI cannot sort, so this is one step of an insertion sort, made of `min` and `max`.
        """
        for rank in reversed(range(min(seen + 1, len(best)))):
            higher = [write_variable(best[rank - 1])] if rank else []
            holder = [write_variable(best[rank])] if rank < seen else []
            arrival = combine("min", [self._read_score(question), *higher])
            self.rules.append(set_outcome(best[rank], combine("max", [arrival, *holder])))

    def _read_score(self, question: Question) -> Element:
        """The points that a question adds."""
        if not question.scored:
            return write_float(0)
        return _sum_or_zero(write_variable(f"{self.identifiers[question.item.id]}.SCORE"))


def list_test_levels(edition: Edition, form: Form) -> list[tuple[str, float]]:
    """The name of each of the test's levels, with the least total that reaches it.

    Levels of the scale have none where theta does not follow from the total.
    """
    questions, marking = edition.questions(form), edition.spec.marking
    levels = totals.resolve_levels(marking, totals.count_max_points(questions))
    if not marking.has_scale_levels:
        return levels
    table = build_score_table(edition, form)
    markings = [marking, *(section.marking for section in edition.spec.sections)]
    has_floor = any((marking.least_total or 0) > 0 for marking in markings)
    if table is None or has_floor or any(map(_has_points_outside_theta, questions)):
        return []
    # The table rounds its scores, so two thirds of a point must reach 0.666667.
    return [
        (name, round(points - _TABLE_ROUNDING, totals.TOTAL_DECIMALS))
        for name, least in levels
        if (points := table.find_least_points(least)) is not None
    ]


def _has_points_outside_theta(question: Question) -> bool:
    has_penalty = any(min(slot.response.possible_points(0)) < 0 for slot in question.slots)
    return question.scored and (question.is_bonus or has_penalty)


def _has_rule_for_total(section: Section | None) -> bool:
    if section is None:
        return False
    marking = section.marking
    return bool(section.choose or marking.thresholds or marking.least_total is not None)


def _sum_scores(questions: Sequence[Question], **subset: str) -> Element:
    """The sum of the scores of some questions, which are the test's or those of the `subset`."""
    is_all_scored = all(question.scored for question in questions)
    weighting = {} if is_all_scored else {"weightIdentifier": WEIGHT}
    scores = Q.testVariables(weighting, subset, variableIdentifier="SCORE", baseType="float")
    return _sum_or_zero(scores)


def _sum_or_zero(scores: Element) -> Element:
    """A sum that is 0, and not NULL, if the items were never reached. A container drops NULL."""
    return Q.sum(Q.multiple(write_float(0), scores))
