"""A PDF that is about to be printed."""

from dataclasses import dataclass, field

from sphinx_testform.content.nodes import Image
from sphinx_testform.forms import Spot


@dataclass(frozen=True)
class Piece:
    """A question, or a part of a stimulus, as planned. `text` is its block's number."""

    text: int
    spot: Spot
    lines: int


@dataclass(frozen=True)
class PagePlan:
    """What a booklet must look like. `pages` leaves out covers and padding."""

    pieces: tuple[Piece, ...]
    pages: int
    columns: int
    pad_to: int
    is_large: bool


@dataclass(frozen=True)
class Document:
    """`subjects` names each numbered text, for messages."""

    file: str
    source: str
    subjects: dict[int, str] = field(default_factory=dict)
    images: tuple[Image, ...] = ()
    plan: PagePlan | None = None
