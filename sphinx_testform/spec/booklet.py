"""The spec's settings for paper."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from sphinx_testform.spec.fields import SpecModel, one_or_many

_PAGE_SUFFIXES = (".md", ".markdown", ".rst", ".txt", ".pdf")


def _page_file(name: str) -> str:
    if not name.lower().endswith(_PAGE_SUFFIXES) or not name.isprintable():
        raise ValueError(
            "name a file of text in the bank's markup (.md, .rst or .txt), or a .pdf; "
            "an image goes inside such a text"
        )
    return name


PageFiles = Annotated[
    tuple[Annotated[str, AfterValidator(_page_file)], ...], Field(max_length=50), one_or_many(str)
]


class Page(SpecModel):
    """What the page plan rests on. `lines` is for one column; the default is all that it holds."""

    lines: Annotated[int, Field(ge=1, le=1000)] | None = None
    columns: Annotated[int, Field(ge=1, le=2)] = 1


class Booklet(SpecModel):
    """How the printed booklet is dressed."""

    candidate_fields: tuple[str, ...] | None = None
    pad_to: Annotated[
        Literal[1, 2, 4], BeforeValidator(lambda n: int(n) if n in ("1", "2", "4") else n)
    ] = 1
    answer_lines: Annotated[int, Field(ge=0, le=100)] = 4
    large_print: bool = False
    two_sided: bool = False
    points: bool = False
    front: PageFiles = ()
    back: PageFiles = ()
    answer_sheet: Literal["separate", "attached"] = "separate"

    def is_right_page(self, page: int) -> bool:
        """Page 1 is on the left, on the back of the cover, unless the booklet is two-sided."""
        return (page % 2 == 1) == self.two_sided

    def spread(self, page: int) -> int:
        """Pages that face each other have the same spread."""
        return (page + (not self.two_sided)) // 2
