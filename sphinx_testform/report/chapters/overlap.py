"""The items that forms share."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from sphinx_testform.common.messages import format_count
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import (
    DataTable,
    Element,
    Prose,
    TableColumn,
    make_number_columns,
)
from sphinx_testform.report.many_forms import (
    are_many,
    pick_first_versions,
)
from sphinx_testform.report.wording import NOTHING, format_percent

# For each item's id, the index of each form that has it, and its position there.
Places = Mapping[str, Mapping[int, int]]

_MOST_ITEMS_LISTED = 10


def describe_overlap(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter on the items that these forms share with any form of the test."""
    shown_forms = {form.base_name: form for form in pick_first_versions(forms)}
    # A version in the report stands for its form, so that the positions are its own.
    all_forms = [shown_forms.get(form.name, form) for form in edition.assembly.base_forms]
    if len(all_forms) == 1:
        return
    places = _locate_items(shown_forms.values(), all_forms)
    shared = {id_: positions for id_, positions in places.items() if len(positions) > 1}
    if len(shown_forms) == 1:
        among = f"the {len(places)} items of form {forms[0].name}"
    else:
        among = f"the {len(places)} items in use"
    if not shared:
        yield Prose(f"None of {among} is on more than one form.")
        return
    verb = "is" if len(shared) == 1 else "are"
    yield Prose(f"Of {among}, {len(shared)} {verb} on more than one form.")

    shown_indexes = [index for index, form in enumerate(all_forms) if form.base_name in shown_forms]
    if are_many(all_forms):
        yield _tabulate_distribution(all_forms, shown_indexes, shared)
        yield _tabulate_most_used(all_forms, shared)
    else:
        yield from _tabulate_pairs(all_forms, shown_indexes, shared).split_into_strips()
        yield _tabulate_shared_items(all_forms, shared)


def _locate_items(shown_forms: Iterable[Form], all_forms: Sequence[Form]) -> Places:
    """The places, on all the forms, of each item that is on a shown form."""
    places: dict[str, dict[int, int]] = {id_: {} for form in shown_forms for id_ in form.ids}
    for index, form in enumerate(all_forms):
        for position, id_ in enumerate(form.ids, 1):
            if id_ in places:
                places[id_][index] = position
    return places


def _count_common_items(all_forms: Sequence[Form], index: int, shared: Places) -> list[int]:
    """How many items one form has in common with each form. Its count with itself is not used."""
    holders_by_item = [list(shared[id_]) for id_ in all_forms[index].ids if id_ in shared]
    # NumPy keeps this fast for thousands of forms. The form's own index keeps the array from
    # being empty.
    holders = np.concatenate([[index], *holders_by_item])
    return np.bincount(holders, minlength=len(all_forms)).tolist()


def _tabulate_pairs(
    all_forms: Sequence[Form], shown_indexes: Sequence[int], shared: Places
) -> DataTable:
    """A row for each shown form, with the number of items it has in common with each form."""
    rows = []
    for index in shown_indexes:
        cells = [str(count) for count in _count_common_items(all_forms, index, shared)]
        cells[index] = NOTHING
        rows.append([all_forms[index].name, *cells])
    names = [form.base_name for form in all_forms]
    return DataTable("Items in common", [TableColumn("Form"), *make_number_columns(*names)], rows)


def _tabulate_shared_items(all_forms: Sequence[Form], shared: Places) -> DataTable:
    """A row for each shared item, with its position on each form that has it."""
    rows = []
    for id_, positions in shared.items():
        places = [
            f"{all_forms[index].name}\N{NO-BREAK SPACE}{position}"
            for index, position in positions.items()
        ]
        rows.append([id_, ", ".join(places)])
    columns = [TableColumn("Item"), TableColumn("Form and position")]
    return DataTable(format_count(len(shared), "shared item"), columns, rows)


def _tabulate_distribution(
    all_forms: Sequence[Form], shown_indexes: Sequence[int], shared: Places
) -> DataTable:
    """How many pairs of forms have each number of items in common."""
    pairs_by_overlap: Counter[int] = Counter()
    for index in shown_indexes:
        overlaps = _count_common_items(all_forms, index, shared)
        # A pair is counted once, at its earlier form, unless only the later one is shown.
        pairs_by_overlap.update(overlaps[index + 1 :])
        if len(shown_indexes) == 1:
            pairs_by_overlap.update(overlaps[:index])
    total = pairs_by_overlap.total()
    rows = [
        [str(overlap), f"{pair_count:,}", format_percent(pair_count, total)]
        for overlap, pair_count in sorted(pairs_by_overlap.items())
    ]
    return DataTable(
        "Items in common", make_number_columns("Items", "Pairs of forms", "Share"), rows
    )


def _tabulate_most_used(all_forms: Sequence[Form], shared: Places) -> DataTable:
    """The items that are on most forms, each with its share of all the forms."""
    ids = sorted(shared, key=lambda id_: (-len(shared[id_]), id_))
    rows = []
    for id_ in ids[:_MOST_ITEMS_LISTED]:
        form_count = len(shared[id_])
        rows.append([id_, f"{form_count:,}", format_percent(form_count, len(all_forms))])
    columns = [TableColumn("Item"), *make_number_columns("Forms", "Exposure")]
    return DataTable("The items on most forms", columns, rows)
