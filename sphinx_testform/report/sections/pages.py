"""How full each page is."""

from collections.abc import Iterator, Sequence
from functools import partial

from sphinx_testform.edition import Edition
from sphinx_testform.errors import counted
from sphinx_testform.forms import Form
from sphinx_testform.report.charts.pages import Block, Sheet, draw_sheets
from sphinx_testform.report.parts import Chart, Column, Paragraph, Part, Table, number_columns
from sphinx_testform.report.wording import NOTHING, percent

_MOST_SHEETS = 40


def page_fill(edition: Edition, forms: Sequence[Form]) -> Iterator[Part]:
    heights = edition.problem.heights
    if heights is None:
        return
    columns = edition.spec.page.columns
    room = counted(heights.column_lines, "line")
    shaded = any(spots for form in forms for spots in form.stimuli.values())
    yield Paragraph(
        f"An item page holds {room if columns == 1 else f'{columns} columns of {room}'}. "
        "Each item is drawn to scale with its number, the space after it included; "
        f"{'dark blocks are stimuli, and ' if shaded else ''}white is spare room."
    )
    for form in forms:
        sheets = sheets_of(edition, form)
        used, held = sum(s.used for s in sheets), sum(s.capacity for s in sheets)
        caption = f"Form {form.name}: {counted(form.pages, 'page')}, {percent(used, held)} full"
        for start in range(0, len(sheets), _MOST_SHEETS):
            yield _chart(caption + ", continued" * bool(start), sheets[start:][:_MOST_SHEETS])


def sheets_of(edition: Edition, form: Form) -> list[Sheet]:
    heights = edition.problem.heights
    assert heights is not None
    sheets = [
        Sheet(page, edition.spec.page.columns, heights.column_lines, [])
        for page in range(1, form.pages + 1)
    ]
    for group in edition.groups(form):
        pieces = heights.stimuli.get(group.stimulus.id, ()) if group.stimulus else ()
        for spot, lines in zip(group.stimulus_spots, pieces, strict=True):
            sheets[spot.page - 1].blocks.append(Block(spot.column, lines, None))
        for question in group.questions:
            assert question.placement.spot is not None
            page, column = question.placement.spot
            block = Block(column, heights.items[question.item.id], question.number)
            sheets[page - 1].blocks.append(block)
    return sheets


def _chart(caption: str, sheets: Sequence[Sheet]) -> Chart:
    fills = [percent(sheet.used, sheet.capacity) for sheet in sheets]
    rows = [
        [str(sheet.page), _positions(sheet), str(sheet.used), fill]
        for sheet, fill in zip(sheets, fills, strict=True)
    ]
    return Chart(
        caption,
        f"{caption}. The pages, in order, are {', '.join(fills)} full.",
        partial(draw_sheets, sheets=sheets),
        values=Table(caption, [Column("Page"), *number_columns("Items", "Lines", "Full")], rows),
    )


def _positions(sheet: Sheet) -> str:
    numbers = [str(block.number) for block in sheet.blocks if block.number]
    return "–".join(dict.fromkeys(numbers[:1] + numbers[-1:])) or NOTHING
