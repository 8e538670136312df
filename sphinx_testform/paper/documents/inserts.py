"""What a booklet holds besides its cover and its planned pages."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.content.nodes import Image
from sphinx_testform.content.walk import images
from sphinx_testform.edition.fixed_pages import FixedPages, Side
from sphinx_testform.paper.engine.runner import digest
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.text import blocks_latex, command, points


@dataclass(frozen=True)
class Insert:
    """LaTeX that ships whole pages. `files` holds the page of a PDF that it places."""

    subject: str
    latex: str
    images: tuple[Image, ...] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)


def fixed_inserts(fixed: Iterable[FixedPages], side: Side) -> Iterator[Insert]:
    for each in (each for each in fixed if each.side == side):
        file = shown_path(each.path)
        if each.text:
            latex = blocks_latex(each.text)
            try:
                check_direction(latex)
            except Diagnostic as error:
                raise InputError(f"{file}: {error}") from None
            yield Insert(file, command("fixedtext", latex), tuple(images(each.text)))
        for number, page in enumerate(each.drawings, 1):
            name = f"testform-{digest(page.pdf)[:20]}.pdf"
            latex = command("fixedpdf", name, points(page.width), points(page.height))
            yield Insert(f"page {number} of {file}", latex, files={name: page.pdf})
