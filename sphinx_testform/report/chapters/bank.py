"""The forms beside the bank that they came from, and the items that could not be chosen."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from statistics import fmean, median

from sphinx_testform.common.messages import counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item
from sphinx_testform.lock.images import image_files
from sphinx_testform.report.charts.heights import draw_heights
from sphinx_testform.report.elements import (
    Chart,
    DataTable,
    Element,
    Prose,
    TableColumn,
    number_columns,
)
from sphinx_testform.report.many_forms import are_many
from sphinx_testform.report.measures import Difficulty, items_of
from sphinx_testform.report.wording import distinct_forms, fixed, number, percent, shortened

# A row cannot run over a printed page.
_IDS_IN_A_ROW = 40


def against_the_bank(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """Fewest pages favours short items, which may not be typical of what the test measures."""
    problem = edition.problem
    if problem.heights is None:
        return
    usable = [item for id_, item in edition.bank.items.items() if id_ not in problem.left_out]
    groups = {f"Form {form.name}": items_of(edition, form) for form in distinct_forms(forms)}
    chosen = list({item.id: item for items in groups.values() for item in items}.values())
    if are_many(groups):
        groups = {"The forms": chosen}
    # At the page's own width, unless an item is measured only at a section's.
    widths = [*problem.heights.sections.values(), problem.heights]
    lines = {id_: sum(heights.pieces(id_)) for heights in widths for id_ in heights.items}
    is_measured = all(item.id in lines for item in usable)
    if is_measured:
        label = next(iter(groups)) if len(groups) == 1 else "The forms"
        yield from _heights(label, [lines[i.id] for i in chosen], [lines[i.id] for i in usable])
        yield from _stimulus_heights(problem.heights.stimuli, chosen, usable)
    else:
        yield Prose(
            "Heights are not compared with the bank's: measuring the whole bank needs TeX, "
            "which was not found."
        )
    yield from _profile(edition, {"Usable bank": usable, **groups}, lines if is_measured else {})


def _contrast(what: str, chosen: Sequence[int], bank: Sequence[int]) -> Prose:
    ours, theirs = fmean(chosen), fmean(bank)
    difference = "about the same"
    if abs(ours - theirs) >= 0.01 * theirs > 0:
        direction = "shorter" if ours < theirs else "taller"
        difference = f"{abs(ours - theirs) / theirs:.0%} {direction}"
    words = (
        f"The chosen {what} average {fixed(ours, 1)} lines against {fixed(theirs, 1)} in the "
        f"usable bank, which is {difference}."
    )
    advice = f" Check that the longer {what} do not measure something that is now missing."
    return Prose(words + advice * (ours < 0.9 * theirs))


def _stimulus_heights(
    pieces: Mapping[str, Sequence[int]], chosen: Sequence[Item], usable: Sequence[Item]
) -> Iterator[Prose]:
    ours, theirs = (
        [sum(pieces[id_]) for id_ in {item.stimulus for item in items} if id_ and pieces.get(id_)]
        for items in (chosen, usable)
    )
    if ours:
        yield _contrast("stimuli", ours, theirs)


def _heights(label: str, chosen: Sequence[int], bank: Sequence[int]) -> Iterator[Element]:
    yield (contrast := _contrast("items", chosen, bank))
    yield Chart(
        "Item heights",
        f"The share of items at each height. {contrast.text}",
        partial(draw_heights, label=label, chosen=chosen, bank=bank),
    )


def _profile(
    edition: Edition, groups: Mapping[str, Sequence[Item]], lines: Mapping[str, int]
) -> Iterator[DataTable]:
    columns = {"Items": [str(len(items)) for items in groups.values()]}
    if lines:
        heights = [[lines[item.id] for item in items] for items in groups.values()]
        columns["Mean lines"] = [fixed(fmean(each), 1) for each in heights]
        columns["Median lines"] = [number(median(each)) for each in heights]
        columns["Tallest"] = [str(max(each)) for each in heights]
    note = "No usable item has a figure."
    if illustrated := _illustrated(edition.bank, groups["Usable bank"]):
        columns["With a figure"] = [
            percent(sum(item.id in illustrated for item in items), len(items))
            for items in groups.values()
        ]
        note = "A figure in an item's stimulus counts for the item." if edition.bank.sets else ""
    elif not any(item.has_text for item in groups["Usable bank"]):
        note = "The bank holds no item text, so figures cannot be counted."
    if difficulty := Difficulty.of(edition):
        columns[f"Mean {difficulty.name}"] = [fixed(difficulty.mean(g)) for g in groups.values()]
    rows = list(zip(groups, *columns.values(), strict=True))
    yield DataTable(
        "Profile of the items", [TableColumn("Source"), *number_columns(*columns)], rows, note
    )


def _illustrated(bank: Bank, items: Sequence[Item]) -> set[str]:
    stimuli = {s.id for s in bank.stimuli.values() if image_files(bank, s.folder, [s.text])}
    return {
        item.id
        for item in items
        if item.stimulus in stimuli or image_files(bank, item.folder, item.texts)
    }


def left_out(edition: Edition) -> Iterator[Element]:
    by_reason: dict[str, list[str]] = {}
    for id_, diagnostic in sorted(edition.problem.left_out.items()):
        if id_ in edition.bank.items:
            by_reason.setdefault(str(diagnostic), []).append(id_)
    rows = []
    for reason, ids in sorted(by_reason.items(), key=lambda pair: -len(pair[1])):
        for start in range(0, len(ids), _IDS_IN_A_ROW):
            lead = ["", ""] if start else [shortened(reason, 600), str(len(ids))]
            rows.append([*lead, ", ".join(ids[start : start + _IDS_IN_A_ROW])])
    if rows:
        caption = f"{counted(sum(map(len, by_reason.values())), 'item')} that could not be chosen"
        yield DataTable(
            caption,
            [TableColumn("Reason"), TableColumn("Count", "right"), TableColumn("Items")],
            rows,
        )
