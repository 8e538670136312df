"""The points that `testform score` gives for one item, to hold other markers against."""

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.sittings import Cohort, Sitting
from sphinx_testform.spec.reader import parse_spec


def score_item(item, entries):
    """The points for one entry, or for a list with one for each part. None if any awaits a mark."""
    form = Form("A", (Placement(item.id),))
    problem = Problem(Bank({item.id: item}), parse_spec({"length": 1, "delivery": "computer"}))
    sheet = AnswerSheet(Edition("test", problem, Assembly("optimal", (), {"A": form})), form)
    cohort = Cohort(sheet, [Sitting("candidate", Location("responses"), 0)])
    for index, entry in enumerate([entries] if isinstance(entries, str) else entries):
        cohort.enter_responses(index, [entry])
    scores = FormScores(sheet, [cohort])
    return None if scores.unmarked.any() else scores.totals.item()
