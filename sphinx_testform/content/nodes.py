"""All that item text can be, in any markup. What has no node here cannot reach a page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True, slots=True)
class Text:
    """Characters to print as they are. It never holds a newline."""

    text: str


@dataclass(frozen=True, slots=True)
class Styled:
    style: Literal["emphasis", "strong", "underline", "strike", "subscript", "superscript"]
    children: "Inlines"


@dataclass(frozen=True, slots=True)
class Code:
    text: str


@dataclass(frozen=True, slots=True)
class Math:
    """TeX that has passed the allow-list, without its dollar signs."""

    tex: str


@dataclass(frozen=True, slots=True)
class LineBreak:
    pass


@dataclass(frozen=True, slots=True)
class Image:
    """An image file that exists and may be used. Alone in a paragraph it is a figure.

    `width` and `height` are in points: its natural size, or the size that the writer asked for.
    `column_share` is set when the writer gave the width as a share of the column, from 0 to 1.
    """

    path: Path
    alt: str
    digest: str
    width: float
    height: float
    column_share: float | None = None


@dataclass(frozen=True, slots=True)
class NoteMark:
    """Refers to the `Note` with this label, at the end of the same text."""

    label: str


@dataclass(frozen=True, slots=True)
class Blank:
    """Where the part of a `gaps` item with this index is answered. `length` is in underscores."""

    index: int
    length: int
    label: str


@dataclass(frozen=True, slots=True)
class Mark:
    """Names the place of the next word in a passage. Only HTML shows its `tag`."""

    name: str
    tag: str = ""


@dataclass(frozen=True, slots=True)
class MarkReference:
    """The number of the line or paragraph that holds a `Mark`, filled in once it is known."""

    unit: Literal["line", "paragraph"]
    name: str
    number: str = "?"


@dataclass(frozen=True, slots=True)
class QuestionWords:
    """Words that an item asks about. They are plain until that item's `number` is filled in."""

    item_id: str
    children: "Inlines"
    number: str = ""


Inline = (
    Text
    | Styled
    | Code
    | Math
    | LineBreak
    | Image
    | NoteMark
    | Blank
    | Mark
    | MarkReference
    | QuestionWords
)
Inlines = tuple[Inline, ...]


@dataclass(frozen=True, slots=True)
class Paragraph:
    """The running text of a numbered passage has a `number`, which is 0 if none is shown."""

    children: Inlines
    number: int | None = None


@dataclass(frozen=True, slots=True)
class Heading:
    children: Inlines


@dataclass(frozen=True, slots=True)
class DisplayMath:
    tex: str


@dataclass(frozen=True, slots=True)
class CodeBlock:
    """In a `gaps` item, `blanks` stand for its runs of underscores, in order."""

    text: str
    blanks: tuple[Blank, ...] = ()


@dataclass(frozen=True, slots=True)
class Quote:
    children: "Blocks"


@dataclass(frozen=True, slots=True)
class ItemList:
    """`labels` are the markers to print, such as `3.` or `(ii)`; `None` means bullets."""

    entries: "tuple[Blocks, ...]"
    labels: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Table:
    """Every row has one cell for each alignment."""

    head: tuple[tuple[Inlines, ...], ...]
    body: tuple[tuple[Inlines, ...], ...]
    alignments: tuple[Literal["left", "center", "right"], ...]
    caption: Inlines = ()


@dataclass(frozen=True, slots=True)
class Figure:
    image: Image
    caption: Inlines = ()


@dataclass(frozen=True, slots=True)
class Divider:
    pass


@dataclass(frozen=True, slots=True)
class Note:
    label: str
    children: "Blocks"


Block = (
    Paragraph
    | Heading
    | DisplayMath
    | CodeBlock
    | Quote
    | ItemList
    | Table
    | Figure
    | Divider
    | Note
)
Blocks = tuple[Block, ...]


@dataclass(frozen=True, slots=True)
class ItemContent:
    """What a candidate sees of an item, with the options in the bank's order."""

    stem: Blocks
    options: tuple[Blocks, ...]
    parts: "tuple[ItemContent, ...]" = ()

    @property
    def texts(self) -> tuple[Blocks, ...]:
        return (self.stem, *self.options, *(text for part in self.parts for text in part.texts))
