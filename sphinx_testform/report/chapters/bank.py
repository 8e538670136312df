"""The forms beside the bank that they came from, and the items that could not be chosen."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from statistics import fmean, median

from sphinx_testform.common.messages import format_count
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Heights
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item
from sphinx_testform.lock.images import find_image_files
from sphinx_testform.report.charts.heights import draw_heights
from sphinx_testform.report.elements import (
    Chart,
    DataTable,
    Element,
    Prose,
    TableColumn,
    make_table,
)
from sphinx_testform.report.many_forms import are_many, pick_first_versions
from sphinx_testform.report.measures import Difficulty, list_items
from sphinx_testform.report.wording import format_fixed, format_number, format_percent, shorten

# A row cannot run over a printed page.
_IDS_IN_A_ROW = 40
_LONGEST_REASON = 600
# Mean heights that differ by less than this share of the bank's are about the same.
_LEAST_DIFFERENCE = 0.01
# A mean height below this share of the bank's calls for a check of the content.
_DOUBTFUL_HEIGHT_RATIO = 0.9
_ALL_FORMS = "The forms"


def compare_with_bank(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter that sets the items on paper forms beside those of the usable bank.

    Fewest pages favours short items, which may not be typical of what the test measures.
    """
    heights = edition.problem.heights
    if heights is None:
        return
    left_out = edition.problem.left_out
    usable = [item for id_, item in edition.bank.items.items() if id_ not in left_out]
    first_versions = pick_first_versions(forms)
    chosen_ids = dict.fromkeys(id_ for form in first_versions for id_ in form.ids)
    chosen = [edition.bank.items[id_] for id_ in chosen_ids]
    if are_many(first_versions):
        groups = {_ALL_FORMS: chosen}
    else:
        groups = {f"Form {form.name}": list_items(edition, form) for form in first_versions}

    lines_by_id = _sum_item_heights(heights)
    if all(item.id in lines_by_id for item in usable):
        label = next(iter(groups)) if len(groups) == 1 else _ALL_FORMS
        chosen_heights = [lines_by_id[item.id] for item in chosen]
        bank_heights = [lines_by_id[item.id] for item in usable]
        yield from _compare_item_heights(label, chosen_heights, bank_heights)
        yield from _compare_stimulus_heights(heights, chosen, usable)
    else:
        lines_by_id = {}
        yield Prose(
            "Heights are not compared with the bank's: measuring the whole bank needs TeX, "
            "which was not found."
        )
    yield _tabulate_profile(edition, usable, groups, lines_by_id)


def _sum_item_heights(heights: Heights) -> dict[str, int]:
    """Each item's height, at the page's own width unless it is measured only at a section's."""
    lines_by_id = {}
    for heights_at_width in (*heights.sections.values(), heights):
        for id_ in heights_at_width.items:
            lines_by_id[id_] = sum(heights_at_width.pieces(id_))
    return lines_by_id


def _compare_item_heights(
    label: str, chosen: Sequence[int], bank: Sequence[int]
) -> Iterator[Element]:
    """A paragraph and a histogram on the heights of the chosen items and of the bank's."""
    contrast = _contrast_means("items", chosen, bank)
    yield contrast
    yield Chart(
        "Item heights",
        f"The share of items at each height. {contrast.text}",
        partial(draw_heights, label=label, chosen=chosen, bank=bank),
    )


def _compare_stimulus_heights(
    heights: Heights, chosen: Sequence[Item], usable: Sequence[Item]
) -> Iterator[Prose]:
    """A paragraph on the heights of the stimuli, if the forms print any."""
    if chosen_heights := _sum_stimulus_heights(heights, chosen):
        yield _contrast_means("stimuli", chosen_heights, _sum_stimulus_heights(heights, usable))


def _sum_stimulus_heights(heights: Heights, items: Sequence[Item]) -> list[int]:
    """The height of each stimulus of these items that prints anything."""
    ids = {item.stimulus for item in items if item.stimulus}
    return [sum(heights.stimuli[id_]) for id_ in ids if heights.stimuli.get(id_)]


def _contrast_means(noun: str, chosen: Sequence[int], bank: Sequence[int]) -> Prose:
    """A paragraph that sets the mean of the chosen heights against the bank's."""
    chosen_mean = fmean(chosen)
    bank_mean = fmean(bank)
    difference = abs(chosen_mean - bank_mean)
    if bank_mean > 0 and difference >= _LEAST_DIFFERENCE * bank_mean:
        direction = "shorter" if chosen_mean < bank_mean else "taller"
        finding = f"{difference / bank_mean:.0%} {direction}"
    else:
        finding = "about the same"
    words = (
        f"The chosen {noun} average {format_fixed(chosen_mean, 1)} lines against "
        f"{format_fixed(bank_mean, 1)} in the usable bank, which is {finding}."
    )
    if chosen_mean < _DOUBTFUL_HEIGHT_RATIO * bank_mean:
        words += f" Check that the longer {noun} do not measure something that is now missing."
    return Prose(words)


def _tabulate_profile(
    edition: Edition,
    usable: Sequence[Item],
    chosen_groups: Mapping[str, Sequence[Item]],
    lines_by_id: Mapping[str, int],
) -> DataTable:
    """A row of statistics for the usable bank, and one for each named group of chosen items."""
    names = ["Usable bank", *chosen_groups]
    groups = [usable, *chosen_groups.values()]
    columns = {"Items": [str(len(items)) for items in groups]}
    if lines_by_id:
        heights_by_group = [[lines_by_id[item.id] for item in items] for items in groups]
        columns["Mean lines"] = [format_fixed(fmean(heights), 1) for heights in heights_by_group]
        columns["Median lines"] = [format_number(median(heights)) for heights in heights_by_group]
        columns["Tallest"] = [str(max(heights)) for heights in heights_by_group]

    if illustrated_ids := _find_illustrated(edition.bank, usable):
        columns["With a figure"] = [
            format_percent(sum(item.id in illustrated_ids for item in items), len(items))
            for items in groups
        ]
        note = "A figure in an item's stimulus counts for the item." if edition.bank.sets else ""
    elif any(item.has_text for item in usable):
        note = "No usable item has a figure."
    else:
        note = "The bank holds no item text, so figures cannot be counted."

    if difficulty := Difficulty.choose(edition):
        means = [difficulty.average(items) for items in groups]
        columns[f"Mean {difficulty.name}"] = [format_fixed(mean) for mean in means]
    return make_table("Profile of the items", {"Source": names}, columns, note)


def _find_illustrated(bank: Bank, items: Sequence[Item]) -> set[str]:
    """The ids of the items that have an image, of their own or in their stimulus."""
    illustrated_stimuli = {
        stimulus.id
        for stimulus in bank.stimuli.values()
        if find_image_files(bank, stimulus.folder, [stimulus.text])
    }
    return {
        item.id
        for item in items
        if item.stimulus in illustrated_stimuli or find_image_files(bank, item.folder, item.texts)
    }


def tabulate_left_out(edition: Edition) -> Iterator[Element]:
    """The chapter that lists the items which could not be chosen, the commonest reason first."""
    ids_by_reason: dict[str, list[str]] = {}
    for id_, diagnostic in sorted(edition.problem.left_out.items()):
        if id_ in edition.bank.items:
            ids_by_reason.setdefault(str(diagnostic), []).append(id_)
    if not ids_by_reason:
        return
    rows = []
    for reason in sorted(ids_by_reason, key=lambda reason: -len(ids_by_reason[reason])):
        ids = ids_by_reason[reason]
        for start in range(0, len(ids), _IDS_IN_A_ROW):
            listed_ids = ", ".join(ids[start : start + _IDS_IN_A_ROW])
            if start == 0:
                rows.append([shorten(reason, _LONGEST_REASON), str(len(ids)), listed_ids])
            else:
                rows.append(["", "", listed_ids])
    total = sum(map(len, ids_by_reason.values()))
    columns = [TableColumn("Reason"), TableColumn("Count", "right"), TableColumn("Items")]
    yield DataTable(f"{format_count(total, 'item')} that could not be chosen", columns, rows)
