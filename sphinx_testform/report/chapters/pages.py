"""How full each page is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from sphinx_testform.common.messages import format_count
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.report.charts.pages import PageBox, PageFill, draw_pages
from sphinx_testform.report.elements import Chart, Element, Prose, make_table
from sphinx_testform.report.many_forms import (
    note_sample,
    pick_sample,
)
from sphinx_testform.report.wording import NOTHING, format_percent, join_with_and

_MOST_PAGES_IN_A_CHART = 40


def describe_pages(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter that draws each form's pages, if the test is on paper."""
    heights = edition.problem.heights
    if heights is None:
        return
    yield _explain_charts(edition, heights, forms)
    yield from note_sample(forms)
    for form in pick_sample(forms):
        pages = _fill_pages(edition, heights, form)
        used = sum(page.used_lines for page in pages)
        capacity = sum(page.capacity for page in pages)
        fullness = format_percent(used, capacity)
        caption = f"Form {form.name}: {format_count(form.pages, 'page')}, {fullness} full"
        for start in range(0, len(pages), _MOST_PAGES_IN_A_CHART):
            chart_caption = f"{caption}, continued" if start else caption
            yield _make_chart(chart_caption, pages[start : start + _MOST_PAGES_IN_A_CHART])


def _explain_charts(edition: Edition, heights: Heights, forms: Sequence[Form]) -> Prose:
    """A paragraph on what a page holds, and on what the shades in the charts mean."""
    spec = edition.spec
    column_counts = {spec.columns_of(section) for section in spec.sections or [None]}
    room = format_count(heights.column_lines, "line")
    if column_counts != {1}:
        alternatives = " or ".join(map(str, sorted(column_counts)))
        room = f"{alternatives} columns of {room}"

    dark_blocks = []
    if any(any(form.stimuli.values()) for form in forms):
        dark_blocks.append("stimuli")
    if any(form.headings for form in forms):
        dark_blocks.append("the headings of sections")
    shades = "white is spare room"
    if dark_blocks:
        shades = f"dark blocks are {join_with_and(dark_blocks)}, and {shades}"
    return Prose(
        f"An item page holds {room}. "
        "Each item is drawn to scale, the space after it included, with its number if that fits; "
        f"{shades}."
    )


def _fill_pages(edition: Edition, heights: Heights, form: Form) -> list[PageFill]:
    """Each item page of a form, with the boxes that stand on it."""
    spec = edition.spec
    pages = [
        PageFill(number, spec.page.columns, heights.column_lines, [])
        for number in range(1, form.pages + 1)
    ]
    for form_section in edition.sections(form):
        columns = spec.columns_of(form_section.section)
        for spots, piece_heights, question_number in _list_blocks(form_section, heights):
            for spot, height in zip(spots, piece_heights, strict=True):
                index = spot.page - 1
                pages[index] = replace(pages[index], columns=columns)
                pages[index].boxes.append(PageBox(spot.column, height, question_number))
    return pages


def _list_blocks(
    form_section: FormSection, heights: Heights
) -> Iterator[tuple[Sequence[Spot], Sequence[int], int | None]]:
    """The spots and heights of each block's pieces, and its number if it is a question."""
    section = form_section.section
    section_heights = heights.of(section.name if section else None)
    if section and form_section.spot:
        yield [form_section.spot], [heights.headings[section.name]], None
    for group in form_section.groups:
        if group.stimulus:
            yield group.stimulus_spots, section_heights.stimuli.get(group.stimulus.id, ()), None
        for question in group.questions:
            piece_heights = section_heights.pieces(question.item.id)
            yield question.placement.spots, piece_heights, question.number


def _make_chart(caption: str, pages: Sequence[PageFill]) -> Chart:
    """The thumbnails of some pages, with a table that can stand in for them."""
    percentages = [format_percent(page.used_lines, page.capacity) for page in pages]
    columns = {
        "Items": [_format_question_numbers(page) for page in pages],
        "Lines": [str(page.used_lines) for page in pages],
        "Full": percentages,
    }
    page_numbers = [str(page.number) for page in pages]
    return Chart(
        caption,
        f"{caption}. The pages, in order, are {', '.join(percentages)} full.",
        partial(draw_pages, pages=pages),
        values=make_table(caption, {"Page": page_numbers}, columns),
    )


def _format_question_numbers(page: PageFill) -> str:
    """The numbers of the first and the last question on a page."""
    numbers = [box.number for box in page.boxes if box.number]
    if not numbers:
        return NOTHING
    first, last = numbers[0], numbers[-1]
    return str(first) if first == last else f"{first}–{last}"
