"""How full each page is."""

from collections.abc import Iterator, Sequence
from functools import partial

from sphinx_testform.edition import Edition
from sphinx_testform.errors import counted
from sphinx_testform.forms import Form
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
from sphinx_testform.report.wording import NOTHING, percent

_MOST_PAGES = 40


def page_fill(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    heights = edition.problem.heights
    if heights is None:
        return
    columns = edition.spec.page.columns
    room = counted(heights.column_lines, "line")
    shaded = any(spots for form in forms for spots in form.stimuli.values())
    yield Prose(
        f"An item page holds {room if columns == 1 else f'{columns} columns of {room}'}. "
        "Each item is drawn to scale with its number, the space after it included; "
        f"{'dark blocks are stimuli, and ' if shaded else ''}white is spare room."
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
    pages = [
        PageFill(page, edition.spec.page.columns, heights.column_lines, [])
        for page in range(1, form.pages + 1)
    ]
    for group in edition.groups(form):
        pieces = heights.stimuli.get(group.stimulus.id, ()) if group.stimulus else ()
        for spot, lines in zip(group.stimulus_spots, pieces, strict=True):
            pages[spot.page - 1].blocks.append(PageBox(spot.column, lines, None))
        for question in group.questions:
            spots, pieces = question.placement.spots, heights.pieces(question.item.id)
            for spot, lines in zip(spots, pieces, strict=True):
                pages[spot.page - 1].blocks.append(PageBox(spot.column, lines, question.number))
    return pages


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
