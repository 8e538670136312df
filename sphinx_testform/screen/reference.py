"""A spec's fixed pages, such as samples or a formula sheet, for a browser."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.edition.fixed_pages import FixedPages, Side
from sphinx_testform.screen.rendering import Renderer

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing


@dataclass(frozen=True)
class ShownPage:
    """A whole text as `html`, or one page of a PDF as a `picture` with its `words`."""

    side: Side
    html: str = ""
    picture: str = ""
    words: str = ""


def shown_pages(renderer: Renderer, files: Sequence[FixedPages]) -> Iterator[ShownPage]:
    for file in files:
        try:
            if file.text:
                yield ShownPage(file.side, Markup(renderer.html(file.text)))
            for drawing in file.drawings:
                url = renderer.file_url(_png(drawing), ".png")
                yield ShownPage(file.side, picture=url, words=drawing.text.strip())
        except Diagnostic as error:
            raise InputError(f"{shown_path(file.path)}: {error}.") from None


@lru_cache(maxsize=128)
def _png(drawing: "Drawing") -> bytes:
    """Every form has the same pages."""
    return drawing.png()
