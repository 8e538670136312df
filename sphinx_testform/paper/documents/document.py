"""A PDF that is about to be printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_testform.content.nodes import Image
from sphinx_testform.forms.form import Spot


@dataclass(frozen=True)
class Piece:
    """A block, or a part of one, as planned. `text` is the block's number."""

    text: int
    spot: Spot
    lines: int


@dataclass(frozen=True)
class PagePlan:
    """What a booklet must look like.

    `columns` has the number of columns on each planned page. `front` and `back` are the numbers
    of the texts that come before and after those pages, of which the `whole_pages` may use the
    margins. `starts_right` is the side of page 1, where that matters.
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
    def pages(self) -> int:
        return len(self.columns)


@dataclass(frozen=True)
class Document:
    """`subjects` names each numbered text, for messages. `files` go beside the source."""

    file: str
    source: str
    subjects: dict[int, str] = field(default_factory=dict)
    images: tuple[Image, ...] = ()
    plan: PagePlan | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def unmeasured(self) -> dict[int, str]:
        """The subjects that are first set in this document, so that a fault is the writer's."""
        planned = {piece.text for piece in self.plan.pieces} if self.plan else set()
        return {number: name for number, name in self.subjects.items() if number not in planned}
