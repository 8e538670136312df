"""The items that forms share."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sphinx_testform.common.messages import counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import DataTable, Element, Prose, TableColumn, number_columns
from sphinx_testform.report.many_forms import are_many
from sphinx_testform.report.wording import NOTHING, distinct_forms, percent

# For each item, the index of each form that has it, and its position there.
Places = Mapping[str, Mapping[int, int]]


def overlap(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    chosen = {form.base_name: form for form in distinct_forms(forms)}
    everyone = [chosen.get(base.name, base) for base in edition.assembly.base_forms]
    if len(everyone) == 1:
        return
    places: dict[str, dict[int, int]] = {id_: {} for form in chosen.values() for id_ in form.ids}
    for index, form in enumerate(everyone):
        for position, id_ in enumerate(form.ids, 1):
            if id_ in places:
                places[id_][index] = position
    shared = {id_: found for id_, found in places.items() if len(found) > 1}
    among = f"the {len(places)} items" + (
        f" of form {forms[0].name}" if len(chosen) == 1 else " in use"
    )
    if not shared:
        yield Prose(f"None of {among} is on more than one form.")
        return
    verb = "is" if len(shared) == 1 else "are"
    yield Prose(f"Of {among}, {len(shared)} {verb} on more than one form.")
    shown = [index for index, form in enumerate(everyone) if form.base_name in chosen]
    yield from (_distributions if are_many(everyone) else _listed)(everyone, shown, shared)


def _in_common(everyone: Sequence[Form], index: int, shared: Places) -> list[int]:
    """How many items one form has in common with each form."""
    holders = [list(shared[id_]) for id_ in everyone[index].ids if id_ in shared]
    return np.bincount(np.concatenate([[index], *holders]), minlength=len(everyone)).tolist()


def _listed(everyone: Sequence[Form], shown: Sequence[int], shared: Places) -> Iterator[DataTable]:
    rows = []
    for index in shown:
        cells = list(map(str, _in_common(everyone, index, shared)))
        cells[index] = NOTHING
        rows.append([everyone[index].name, *cells])
    names = [form.base_name for form in everyone]
    columns = [TableColumn("Form"), *number_columns(*names)]
    yield from DataTable("Items in common", columns, rows).in_strips()
    rows = [
        [id_, ", ".join(f"{everyone[i].name}\N{NO-BREAK SPACE}{at}" for i, at in found.items())]
        for id_, found in shared.items()
    ]
    columns = [TableColumn("Item"), TableColumn("Form and position")]
    yield DataTable(counted(len(shared), "shared item"), columns, rows)


def _distributions(
    everyone: Sequence[Form], shown: Sequence[int], shared: Places
) -> Iterator[DataTable]:
    pairs: Counter[int] = Counter()
    for index in shown:
        counts = _in_common(everyone, index, shared)
        pairs.update(counts[index + 1 :] + (counts[:index] if len(shown) == 1 else []))
    rows = [[str(n), f"{pairs[n]:,}", percent(pairs[n], pairs.total())] for n in sorted(pairs)]
    yield DataTable("Items in common", number_columns("Items", "Pairs of forms", "Share"), rows)
    most_used = sorted(shared, key=lambda id_: (-len(shared[id_]), id_))[:10]
    rows = [
        [id_, f"{len(shared[id_]):,}", percent(len(shared[id_]), len(everyone))]
        for id_ in most_used
    ]
    columns = [TableColumn("Item"), *number_columns("Forms", "Exposure")]
    yield DataTable("The items on most forms", columns, rows)
