"""How full each page is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from sphinx_testform.common.messages import counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.report.charts.pages import PageBox, PageFill, draw_pages
from sphinx_testform.report.elements import (
    Chart,
    DataTable,
    Element,
    Prose,
    TableColumn,
    number_columns,
)
from sphinx_testform.report.many_forms import sample, sample_note
from sphinx_testform.report.wording import NOTHING, joined, percent

_MOST_PAGES = 40


def page_fill(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    heights = edition.problem.heights
    if heights is None:
        return
    counts = {edition.spec.columns_of(each) for each in edition.spec.sections or [None]}
    room = counted(heights.column_lines, "line")
    if counts != {1}:
        room = f"{' or '.join(map(str, sorted(counts)))} columns of {room}"
    dark = ["stimuli"] * any(spots for form in forms for spots in form.stimuli.values())
    dark += ["the headings of sections"] * any(form.headings for form in forms)
    yield Prose(
        f"An item page holds {room}. "
        "Each item is drawn to scale with its number, the space after it included; "
        f"{f'dark blocks are {joined(dark)}, and ' if dark else ''}white is spare room."
    )
    yield from sample_note(forms)
    for form in sample(forms):
        pages = page_fills(edition, form)
        used, held = sum(s.used for s in pages), sum(s.capacity for s in pages)
        caption = f"Form {form.name}: {counted(form.pages, 'page')}, {percent(used, held)} full"
        for start in range(0, len(pages), _MOST_PAGES):
            yield _chart(caption + ", continued" * bool(start), pages[start:][:_MOST_PAGES])


def page_fills(edition: Edition, form: Form) -> list[PageFill]:
    heights = edition.problem.heights
    assert heights is not None
    columns, lines = edition.spec.page.columns, heights.column_lines
    pages = [PageFill(page, columns, lines, []) for page in range(1, form.pages + 1)]
    for each in edition.sections(form):
        for spots, pieces, number in _placed(each, heights):
            for spot, height in zip(spots, pieces, strict=True):
                page = replace(pages[spot.page - 1], columns=edition.spec.columns_of(each.section))
                page.blocks.append(PageBox(spot.column, height, number))
                pages[spot.page - 1] = page
    return pages


def _placed(
    each: FormSection, heights: Heights
) -> Iterator[tuple[Sequence[Spot], Sequence[int], int | None]]:
    """The spots and heights of each block's pieces, and its number if it is a question."""
    own = heights.of(each.section.name if each.section else None)
    if each.section and each.spot:
        yield [each.spot], [heights.headings[each.section.name]], None
    for group in each.groups:
        if group.stimulus:
            yield group.stimulus_spots, own.stimuli.get(group.stimulus.id, ()), None
        for question in group.questions:
            yield question.placement.spots, own.pieces(question.item.id), question.number


def _chart(caption: str, pages: Sequence[PageFill]) -> Chart:
    fills = [percent(page.used, page.capacity) for page in pages]
    rows = [
        [str(page.number), _positions(page), str(page.used), fill]
        for page, fill in zip(pages, fills, strict=True)
    ]
    return Chart(
        caption,
        f"{caption}. The pages, in order, are {', '.join(fills)} full.",
        partial(draw_pages, pages=pages),
        values=DataTable(
            caption, [TableColumn("Page"), *number_columns("Items", "Lines", "Full")], rows
        ),
    )


def _positions(page: PageFill) -> str:
    numbers = [str(block.number) for block in page.blocks if block.number]
    return "–".join(dict.fromkeys(numbers[:1] + numbers[-1:])) or NOTHING
