"""The spec's settings for paper."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from sphinx_testform.spec.field_types import SpecModel, allow_single_value

_PAGE_SUFFIXES = (".md", ".markdown", ".rst", ".txt", ".pdf")


def _check_page_file(name: str) -> str:
    if not name.lower().endswith(_PAGE_SUFFIXES) or not name.isprintable():
        raise ValueError(
            "name a file of text in the bank's markup (.md, .rst or .txt), or a .pdf; "
            "an image goes inside such a text"
        )
    return name


def _parse_page_multiple(value: Any) -> Any:
    """Turn the text of a valid `pad_to` into its number, as pydantic does not for a `Literal`."""
    if value in ("1", "2", "4"):
        return int(value)
    return value


_PageFile = Annotated[str, AfterValidator(_check_page_file)]
PageFiles = Annotated[tuple[_PageFile, ...], Field(max_length=50), allow_single_value(str)]


class Page(SpecModel):
    """The room for items on a printed page, which decides where pages break.

    `lines` is the number of lines in one column. The default is as many as the column holds.
    """

    lines: Annotated[int, Field(ge=1, le=1000)] | None = None
    columns: Annotated[int, Field(ge=1, le=2)] = 1


class Booklet(SpecModel):
    """Settings for the printed booklet, such as its cover, extra pages and answer sheet."""

    candidate_fields: tuple[str, ...] | None = None
    pad_to: Annotated[Literal[1, 2, 4], BeforeValidator(_parse_page_multiple)] = 1
    answer_lines: Annotated[int, Field(ge=0, le=100)] = 4
    large_print: bool = False
    two_sided: bool = False
    points: bool = False
    front: PageFiles = ()
    back: PageFiles = ()
    answer_sheet: Literal["separate", "attached"] = "separate"

    def is_right_page(self, page: int) -> bool:
        """Whether the item page with this number is a right-hand page.

        Page 1 is on the left, on the back of the cover, unless the booklet is two-sided.
        """
        if self.two_sided:
            return page % 2 == 1
        return page % 2 == 0

    def spread(self, page: int) -> int:
        """Return the number of a page's spread. Pages that face each other have the same one."""
        if self.two_sided:
            return page // 2
        return (page + 1) // 2
