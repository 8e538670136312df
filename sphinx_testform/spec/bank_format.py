"""The spec's settings for reading bank files that do not explain themselves."""

from typing import Literal

from pydantic import Field

from sphinx_testform.spec.fields import Section


class BankFormat(Section):
    """`columns` maps a header in the file to the name that it stands for."""

    columns: dict[str, str] = Field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
