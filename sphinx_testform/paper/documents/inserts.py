"""What a booklet holds besides its cover and its planned pages."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.content.nodes import Image
from sphinx_testform.content.walk import find_images
from sphinx_testform.edition.fixed_pages import FixedPages, Side
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.text import command, format_length, write_blocks


@dataclass(frozen=True)
class Insert:
    """LaTeX that makes whole pages of its own.

    `subject` is what messages call it. `files` holds the page of a PDF that it places, if any.
    """

    subject: str
    latex: str
    images: tuple[Image, ...] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)


def write_fixed_inserts(fixed_files: Iterable[FixedPages], side: Side) -> Iterator[Insert]:
    """The inserts at the front or the back: one for each text file, and each page of a PDF."""
    for file in fixed_files:
        if file.side != side:
            continue
        path = format_path(file.path)
        if file.text:
            latex = write_blocks(file.text)
            try:
                check_direction(latex)
            except Diagnostic as error:
                raise InputError(f"{path}: {error}") from None
            yield Insert(path, command("fixedtext", latex), tuple(find_images(file.text)))
        for number, page in enumerate(file.drawings, 1):
            name = f"testform-{digest(page.pdf)[:20]}.pdf"
            latex = command("fixedpdf", name, format_length(page.width), format_length(page.height))
            yield Insert(f"page {number} of {path}", latex, files={name: page.pdf})
