"""The tree of parsed item text, which is the same for every markup.

What has no node here cannot reach a page.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True, slots=True)
class Text:
    """Characters to print as they are. It never holds a newline."""

    text: str


@dataclass(frozen=True, slots=True)
class Styled:
    """Inline content in one style, such as emphasis."""

    style: Literal["emphasis", "strong", "underline", "strike", "subscript", "superscript"]
    children: "Inlines"


@dataclass(frozen=True, slots=True)
class Code:
    """Code within a line, to print as typed in a fixed-width font."""

    text: str


@dataclass(frozen=True, slots=True)
class Math:
    """A formula within a line, as TeX that has passed the allow-list, without its dollar signs."""

    tex: str


@dataclass(frozen=True, slots=True)
class LineBreak:
    """A forced break within a paragraph."""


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
    """A reference to the `Note` with this label, which is at the end of the same text."""

    label: str


@dataclass(frozen=True, slots=True)
class Blank:
    """A blank in the stem of a `gaps` item.

    `index` is that of the part which is answered here. `length` is counted in underscores.
    `unit` is printed after it.
    """

    index: int
    length: int
    label: str
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Mark:
    """A name for the place of the next word in a passage. Its `tag` shows where lines flow."""

    name: str
    tag: str = ""


# The number of a reference that has not been looked up in its passage.
_UNRESOLVED = "?"


@dataclass(frozen=True, slots=True)
class MarkReference:
    """The number of the line or paragraph that holds a `Mark`, filled in once it is known."""

    unit: Literal["line", "paragraph"]
    name: str
    number: str = _UNRESOLVED

    @property
    def line_tag(self) -> str:
        """What stands for the line's number where lines are not fixed, such as `[a]`."""
        return f"[{self.name}]"

    @property
    def awaits_number(self) -> bool:
        """Whether `number` only stands in for one that typesetting will give.

        That is not so for a paragraph's number, or for a line that is cited by its first words.
        """
        return self.number in (_UNRESOLVED, self.line_tag)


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
    """A paragraph of inline content.

    The running text of a numbered passage has a `number`, which is 0 if none is shown.
    """

    children: Inlines
    number: int | None = None


@dataclass(frozen=True, slots=True)
class Heading:
    """A heading within a text."""

    children: Inlines


@dataclass(frozen=True, slots=True)
class DisplayMath:
    """A formula on a line of its own, as TeX."""

    tex: str


@dataclass(frozen=True, slots=True)
class CodeBlock:
    """Lines of code, to print as typed.

    In a `gaps` item, `blanks` stand for its runs of underscores, in order.
    """

    text: str
    blanks: tuple[Blank, ...] = ()


@dataclass(frozen=True, slots=True)
class Quote:
    """A block quotation."""

    children: "Blocks"


@dataclass(frozen=True, slots=True)
class ItemList:
    """A bulleted or numbered list.

    `labels` are the markers to print, such as `3.` or `(ii)`. None means bullets.
    """

    entries: "tuple[Blocks, ...]"
    labels: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Table:
    """A table of inline content. Every row has one cell for each alignment."""

    head: tuple[tuple[Inlines, ...], ...]
    body: tuple[tuple[Inlines, ...], ...]
    alignments: tuple[Literal["left", "center", "right"], ...]
    caption: Inlines = ()


@dataclass(frozen=True, slots=True)
class Figure:
    """An image that stands on its own, with any caption."""

    image: Image
    caption: Inlines = ()


@dataclass(frozen=True, slots=True)
class Divider:
    """A horizontal rule between blocks."""


@dataclass(frozen=True, slots=True)
class Note:
    """A footnote, to which a `NoteMark` with the same label refers."""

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
        """Its stem and its options, and then those of each part."""
        return (self.stem, *self.options, *(text for part in self.parts for text in part.texts))
