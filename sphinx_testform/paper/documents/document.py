"""A PDF that is about to be printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_testform.content.nodes import Image
from sphinx_testform.forms.form import Spot


@dataclass(frozen=True)
class Piece:
    """A block, or a part of one, with the spot and the lines that are planned for it."""

    block_number: int
    spot: Spot
    lines: int


@dataclass(frozen=True)
class PagePlan:
    """What a booklet must look like.

    `columns` has the number of columns on each planned page. `front` and `back` are the numbers
    of the blocks that come before and after those pages, of which the `whole_pages` may use the
    margins. `starts_right` is whether page 1 is a right-hand page, or None if that does not matter.
    Blank pages bring the number of all pages to a multiple of `pad_to`.
    """

    pieces: tuple[Piece, ...]
    columns: tuple[int, ...]
    pad_to: int
    is_large: bool
    starts_right: bool | None
    front: tuple[int, ...] = ()
    back: tuple[int, ...] = ()
    whole_pages: tuple[int, ...] = ()

    @property
    def page_count(self) -> int:
        """The number of planned pages, without the cover and the front and back pages."""
        return len(self.columns)


@dataclass(frozen=True)
class Document:
    """The LaTeX source of one PDF, with what it includes and what it is checked against.

    `file` is the PDF's name. `subjects` says what each numbered block is, for messages. `files` go
    beside the source. Only a booklet has a `plan`.
    """

    file: str
    source: str
    subjects: dict[int, str] = field(default_factory=dict)
    images: tuple[Image, ...] = ()
    plan: PagePlan | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def unmeasured_subjects(self) -> dict[int, str]:
        """The subjects that are first set in this document. A fault in one is the user's."""
        if self.plan is None:
            return self.subjects
        measured = {piece.block_number for piece in self.plan.pieces}
        return {number: name for number, name in self.subjects.items() if number not in measured}
