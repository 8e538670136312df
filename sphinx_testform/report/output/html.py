"""The report as HTML that refers to no other file, so that none outlives its page."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path

from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import Image
from sphinx_testform.report.charts.canvas import as_svg
from sphinx_testform.report.elements import (
    UNBROKEN,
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
    continues,
)
from sphinx_testform.report.output.widths import column_shares


def html_of(elements: Sequence[Element]) -> str:
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    body = "\n".join(map(_element, elements))
    # The last two classes keep MathJax from reading users' dollar signs and brackets as maths.
    classes = "testform-review tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}">\n<style>\n{style}</style>\n{body}\n</div>\n'


def _element(element: Element) -> str:
    match element:
        case Title(text, subtitle):
            return f'<h2>{escape(text)}</h2>\n<p class="review-subtitle">{escape(subtitle)}</p>'
        case ChapterTitle(text):
            return f"<h3>{escape(text)}</h3>"
        case Prose(text):
            return f"<p>{escape(text)}</p>"
        case DataTable():
            return _table(element)
        case Chart():
            return _chart(element)


def _note(text: str) -> str:
    return f'<p class="review-note">{escape(text)}</p>' if text else ""


def _chart(chart: Chart) -> str:
    values = ""
    if chart.values:
        values = f"<details><summary>As a table</summary>{_table(chart.values)}</details>"
    return (
        f"<figure><figcaption>{escape(chart.caption)}</figcaption>"
        f"{as_svg(chart.draw, chart.description)}{_note(chart.note)}{values}</figure>"
    )


def _table(table: DataTable) -> str:
    aligns = [f"review-{column.align}" for column in table.columns]
    shares = column_shares(table)
    head = "".join(
        f'<th scope="col" class="{align}" style="width:{share / sum(shares):.0%}">'
        f"{escape(column.title)}</th>"
        for column, align, share in zip(table.columns, aligns, shares, strict=True)
    )
    rows = "\n".join(
        ('<tr class="review-continued">' if continues(row) else "<tr>")
        + "".join(map(_cell, row, aligns))
        + "</tr>"
        for row in table.rows
    )
    caption = escape(table.caption)
    # On a phone a table may scroll sideways, which takes the keyboard's focus.
    return (
        f'<div class="review-table" role="group" aria-label="{caption}" tabindex="0">'
        f'<table style="width:{sum(shares):.0%}"><caption>{caption}</caption>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}\n</tbody></table></div>{_note(table.note)}"
    )


def _cell(cell: Cell, align: str) -> str:
    if isinstance(cell, Rich):
        return f'<td class="review-rich">{to_html(cell.blocks, _data_url)}</td>'
    text = cell_text(cell)
    markup = f"<strong>{escape(text)}</strong>" if isinstance(cell, Strong) else escape(text)
    markup = markup.replace("\n", "<br>")
    classes = align + " review-long" * (max(map(len, text.split("\n"))) > UNBROKEN)
    return f'<td class="{classes}">{markup}</td>'


def _data_url(image: Image) -> str:
    content, suffix = portable(image)
    kind = "jpeg" if suffix == ".jpg" else "png"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
