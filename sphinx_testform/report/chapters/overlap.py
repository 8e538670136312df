"""The items that forms share."""

from collections.abc import Iterator, Sequence

from sphinx_testform.edition import Edition
from sphinx_testform.errors import counted
from sphinx_testform.forms import Form
from sphinx_testform.report.elements import DataTable, Element, Prose, TableColumn, number_columns
from sphinx_testform.report.wording import NOTHING, distinct_forms


def overlap(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    everyone, shown = edition.assembly.base_forms, distinct_forms(forms)
    if len(everyone) == 1:
        return
    chosen = {form.base_name: form for form in shown}
    places: dict[str, list[str]] = {id_: [] for form in shown for id_ in form.ids}
    for form in (chosen.get(base.name, base) for base in everyone):
        for position, id_ in enumerate(form.ids, 1):
            if id_ in places:
                places[id_].append(f"{form.name}\N{NO-BREAK SPACE}{position}")
    shared = [[id_, ", ".join(found)] for id_, found in places.items() if len(found) > 1]
    among = f"the {len(places)} items" + (
        f" of form {shown[0].name}" if len(shown) == 1 else " in use"
    )
    if not shared:
        yield Prose(f"None of {among} is on more than one form.")
        return
    verb = "is" if len(shared) == 1 else "are"
    yield Prose(f"Of {among}, {len(shared)} {verb} on more than one form.")
    columns = [TableColumn("Form"), *number_columns(*(form.name for form in everyone))]
    rows = [[form.name, *(_in_common(form, other) for other in everyone)] for form in shown]
    yield from DataTable("Items in common", columns, rows).in_strips()
    caption = counted(len(shared), "shared item")
    yield DataTable(caption, [TableColumn("Item"), TableColumn("Form and position")], shared)


def _in_common(form: Form, other: Form) -> str:
    return NOTHING if form.base_name == other.name else str(len(set(form.ids) & set(other.ids)))
