"""Everything that one run of scoring finds, for its tables, its summary and its page."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.key_checks import check_key
from sphinx_testform.scoring.reliability import Reliability, compute_reliabilities
from sphinx_testform.scoring.reported import ReportedScores, report_scores
from sphinx_testform.scoring.sittings import Sitting
from sphinx_testform.scoring.statistics import ItemStatistics, compute_item_statistics
from sphinx_testform.scoring.wrong_answers import WrongAnswer, list_wrong_answers


@dataclass(frozen=True)
class Analysis:
    """The scores on every form, and their statistics.

    `key_doubts` says why an item's key looks wrong, by the item's id.
    """

    forms: Sequence[FormScores]
    reports: Sequence[ReportedScores]
    items: Sequence[ItemStatistics]
    reliabilities: Sequence[Reliability]
    key_doubts: dict[str, str]
    wrong_answers: Sequence[WrongAnswer]
    absentees: Sequence[Sitting]

    @property
    def has_twins(self) -> bool:
        """Whether the forms are those of more than one test."""
        return len({form.sheet.edition.name for form in self.forms}) > 1


def analyse(forms: Sequence[FormScores]) -> Analysis:
    """The analysis of the scores on these forms."""
    items = compute_item_statistics(forms)
    doubts = {statistics.item.id: check_key(statistics, len(items)) for statistics in items}
    absentees = [sitting for form in forms for sitting in compress(form.sittings, ~form.is_present)]
    return Analysis(
        forms=forms,
        reports=report_scores(forms),
        items=items,
        reliabilities=compute_reliabilities(forms),
        key_doubts={item_id: doubt for item_id, doubt in doubts.items() if doubt},
        wrong_answers=list_wrong_answers(forms),
        absentees=sorted(absentees, key=lambda sitting: sitting.order),
    )
