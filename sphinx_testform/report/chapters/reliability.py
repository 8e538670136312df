"""Each form's predicted reliability, or the reason why there is none."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from math import isnan

from sphinx_testform.common.messages import join_names
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import Item
from sphinx_testform.report import reliability
from sphinx_testform.report.elements import (
    DataTable,
    Element,
    Prose,
    TableColumn,
    make_number_columns,
)
from sphinx_testform.report.many_forms import pick_first_versions, summarize_rows
from sphinx_testform.report.measures import list_scored_items
from sphinx_testform.report.wording import format_fixed, format_number, join_with_and


class _Basis:
    """The statistics that a report's predictions rest on, and the items that have them.

    All its forms share one basis, so that they can be compared: IRT, unless more of their items
    have classical statistics. `irt_scale` is None for the classical basis.
    """

    def __init__(self, edition: Edition, forms: Sequence[Form]) -> None:
        ids = dict.fromkeys(id_ for form in pick_first_versions(forms) for id_ in form.ids)
        self.scored = [item for item in list_scored_items(edition, ids) if item.points]
        classical = list(filter(reliability.has_classical_statistics, self.scored))
        calibrated = [item for item in self.scored if item.parameters]
        uses_irt = edition.spec.irt_scale is not None and len(calibrated) >= len(classical)
        self.irt_scale = edition.spec.irt_scale if uses_irt else None
        self.items = {item.id: item for item in (calibrated if uses_irt else classical)}

    def select_items(self, ids: Iterable[str]) -> list[Item]:
        """Return those of these items that a prediction counts."""
        return [self.items[id_] for id_ in ids if id_ in self.items]

    def predict(self, items: Sequence[Item]) -> reliability.Prediction:
        """Return the prediction for some of the items."""
        if self.irt_scale is None:
            return reliability.predict_from_classical(items)
        return reliability.predict_from_irt(items, self.irt_scale)


def describe_reliability(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter on predicted reliability, if any scored item has the statistics for it."""
    basis = _Basis(edition, forms)
    if not basis.items:
        return
    yield Prose(_describe_basis(basis))

    titles = ["Reliability of raw score", "Standard deviation", "Standard error"]
    if basis.irt_scale is not None:
        titles.append("Marginal reliability of\N{NO-BREAK SPACE}θ")
    values_by_form = {}
    for form in pick_first_versions(forms):
        items = basis.select_items(form.ids)
        prediction = basis.predict(items)
        values = [prediction.reliability, prediction.deviation, prediction.standard_error]
        if basis.irt_scale is not None:
            values.append(prediction.marginal_reliability)
        values_by_form[form.name] = [len(items), *values]

    note = "The standard deviation and the standard error are those of the raw score, in points."
    unpredicted = [name for name, values in values_by_form.items() if isnan(values[1])]
    if unpredicted:
        note += (
            f" There is no prediction for {join_names(unpredicted)}: too few items have "
            "statistics, or their correlations are too low to give one."
        )
    predicted = {name: values for name, values in values_by_form.items() if not isnan(values[1])}
    rows = [
        [name, format_number(count), *map(format_fixed, values)]
        for name, (count, *values) in summarize_rows(predicted or values_by_form).items()
    ]
    columns = [TableColumn("Form"), *make_number_columns("Items counted", *titles)]
    yield DataTable("Predicted reliability", columns, rows, note)


def explain_missing_reliability(edition: Edition, forms: Sequence[Form]) -> Iterator[Prose]:
    """A paragraph that says why no reliability is predicted, if none is."""
    basis = _Basis(edition, forms)
    if basis.items:
        return
    if not basis.scored:
        reason = "no item is scored."
    elif any(item.parameters for item in basis.scored):
        reason = "the items have IRT parameters, but the specification gives no irt_scale."
    else:
        reason = (
            "that takes IRT parameters, or right-or-wrong items with both a p_value and a "
            "point_biserial."
        )
    unread = reliability.list_unread_statistics(basis.scored)
    yield Prose(" ".join([f"No reliability is predicted: {reason}", *unread]))


def _describe_basis(basis: _Basis) -> str:
    """Sentences on what the prediction assumes, and on the items that it leaves out."""
    if basis.irt_scale is not None:
        lacking = "have no IRT parameters"
        words = (
            "Predicted from the scored items' IRT parameters, for candidates whose ability is "
            "standard normal on the bank's scale. A more uniform group gives a lower reliability."
        )
    else:
        lacking = "lack those statistics, or can earn part of their points"
        columns = {reliability.find_correlation_column(item) for item in basis.items.values()}
        readings = [
            f"{column} as the correlation with the total of the other items"
            if column in reliability.ITEM_REST_COLUMNS
            else f"{column} as the correlation with a total that includes the item"
            for column in sorted(filter(None, columns))
        ]
        words = (
            "KR-20, estimated from the scored items' p values and correlations, for candidates "
            f"like those who gave them. It reads {join_with_and(readings)}."
        )
        words += _describe_bias(columns)
    if left_out := [item.id for item in basis.scored if item.id not in basis.items]:
        words += (
            f" The figures are for a shorter test, without the items that {lacking}: "
            f"{join_names(left_out)}."
        )
    if basis.irt_scale is None:
        words = " ".join([words, *reliability.list_unread_statistics(basis.scored)])
    return words


def _describe_bias(columns: Collection[str | None]) -> str:
    """Sentences on how KR-20 errs for a form of another length than the statistics' test."""
    directions = [
        f"too {'high' if column in reliability.ITEM_REST_COLUMNS else 'low'} from {column}"
        for column in sorted(filter(None, columns))
    ]
    return (
        " The estimate holds only for a form about as long as the test that gave the statistics. "
        f"For a much shorter form it is {join_with_and(directions)}, and can be off by 0.1 or more."
    )
