"""The spec's settings for paper."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from sphinx_testform.spec.fields import SpecModel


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

    def is_right_page(self, page: int) -> bool:
        """Page 1 is on the left, on the back of the cover, unless the booklet is two-sided."""
        return (page % 2 == 1) == self.two_sided

    def spread(self, page: int) -> int:
        """Pages that face each other have the same spread."""
        return (page + (not self.two_sided)) // 2
