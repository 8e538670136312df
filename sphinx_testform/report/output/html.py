"""The report as HTML that refers to no other file, so that none outlives its page."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import convert_for_screen
from sphinx_testform.content.nodes import Image
from sphinx_testform.report.charts.canvas import render_svg
from sphinx_testform.report.elements import (
    LONGEST_UNBROKEN_TEXT,
    Cell,
    ChapterTitle,
    Chart,
    DataTable,
    Element,
    Prose,
    Rich,
    Strong,
    Title,
    cell_text,
    is_continuation,
)
from sphinx_testform.report.output.widths import share_out_width


def render_html(elements: Sequence[Element]) -> str:
    """One block of HTML with these elements and their style sheet."""
    return wrap_blocks(map(render_element, elements))


def wrap_blocks(blocks: Iterable[str]) -> str:
    """These blocks of HTML as one, with the report's style sheet."""
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    body = "\n".join(blocks)
    # The last two classes keep MathJax from reading users' dollar signs and brackets as maths.
    classes = "testform-review tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}">\n<style>\n{style}</style>\n{body}\n</div>\n'


def render_element(element: Element) -> str:
    """The HTML of one element."""
    match element:
        case Title(text, subtitle):
            return f'<h2>{escape(text)}</h2>\n<p class="review-subtitle">{escape(subtitle)}</p>'
        case ChapterTitle(text):
            return f"<h3>{escape(text)}</h3>"
        case Prose(text):
            return f"<p>{escape(text)}</p>"
        case DataTable():
            return _render_table(element)
        case Chart():
            return _render_chart(element)


def _render_note(text: str) -> str:
    return f'<p class="review-note">{escape(text)}</p>' if text else ""


def _render_chart(chart: Chart) -> str:
    """A figure with the chart as SVG, and any table of its values folded away below."""
    values = ""
    if chart.values:
        values = f"<details><summary>As a table</summary>{_render_table(chart.values)}</details>"
    return (
        f"<figure><figcaption>{escape(chart.caption)}</figcaption>"
        f"{render_svg(chart.draw, chart.description)}{_render_note(chart.note)}{values}</figure>"
    )


def _render_table(table: DataTable) -> str:
    """A table with its caption, followed by any note."""
    align_classes = [f"review-{column.align}" for column in table.columns]
    shares = share_out_width(table)
    table_share = sum(shares)
    head = ""
    for column, align_class, share in zip(table.columns, align_classes, shares, strict=True):
        style = f"width:{share / table_share:.0%}"
        head += f'<th scope="col" class="{align_class}" style="{style}">{escape(column.title)}</th>'
    rows = "\n".join(_render_row(row, align_classes) for row in table.rows)
    caption = escape(table.caption)
    # On a phone a table may scroll sideways, which takes the keyboard's focus.
    return (
        f'<div class="review-table" role="group" aria-label="{caption}" tabindex="0">'
        f'<table style="width:{table_share:.0%}"><caption>{caption}</caption>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}\n</tbody></table></div>"
        f"{_render_note(table.note)}"
    )


def _render_row(row: Sequence[Cell], align_classes: Sequence[str]) -> str:
    start_tag = '<tr class="review-continued">' if is_continuation(row) else "<tr>"
    cells = "".join(map(_render_cell, row, align_classes))
    return f"{start_tag}{cells}</tr>"


def _render_cell(cell: Cell, align_class: str) -> str:
    """One cell, with a class that lets it wrap if it has a long line."""
    if isinstance(cell, Rich):
        return f'<td class="review-rich">{to_html(cell.blocks, _make_data_url)}</td>'
    text = cell_text(cell)
    markup = escape(text).replace("\n", "<br>")
    if isinstance(cell, Strong):
        markup = f"<strong>{markup}</strong>"
    classes = align_class
    if any(len(line) > LONGEST_UNBROKEN_TEXT for line in text.split("\n")):
        classes += " review-long"
    return f'<td class="{classes}">{markup}</td>'


def _make_data_url(image: Image) -> str:
    """A URL that holds the image itself."""
    content, suffix = convert_for_screen(image)
    subtype = "jpeg" if suffix == ".jpg" else "png"
    return f"data:image/{subtype};base64,{base64.b64encode(content).decode()}"
