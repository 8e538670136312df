"""A spec's fixed pages, such as samples or a formula sheet, rendered for a browser."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.edition.fixed_pages import FixedPages, Side
from sphinx_testform.screen.rendering import Renderer

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing


@dataclass(frozen=True)
class ShownPage:
    """A fixed page: a whole text as `html`, or a PDF's page as a `picture` with its `words`."""

    side: Side
    html: str = ""
    picture: str = ""
    words: str = ""


def render_fixed_pages(renderer: Renderer, files: Sequence[FixedPages]) -> list[ShownPage]:
    """The pages of all these files, in order."""
    pages: list[ShownPage] = []
    for file in files:
        try:
            pages += _render_file(renderer, file)
        except Diagnostic as error:
            raise InputError(f"{format_path(file.path)}: {error}.") from None
    return pages


def _render_file(renderer: Renderer, file: FixedPages) -> Iterator[ShownPage]:
    if file.text:
        yield ShownPage(file.side, html=renderer.render_text(file.text))
    for drawing in file.drawings:
        url = renderer.add_file(_draw_png(drawing), ".png")
        yield ShownPage(file.side, picture=url, words=drawing.text.strip())


@lru_cache(maxsize=128)
def _draw_png(drawing: "Drawing") -> bytes:
    """A page of a PDF as a picture. It is cached because every form has the same pages."""
    return drawing.png()
