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
