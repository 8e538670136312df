"""The spec's settings for reading bank files that do not explain themselves."""

from typing import Literal

from pydantic import Field, field_validator

from sphinx_testform.bank.values import column_name
from sphinx_testform.spec.fields import SpecModel

KeyStyle = Literal["letters", "from-1", "from-0", "option-text"]


class BankFormat(SpecModel):
    """`columns` maps a header in the file to the name that it stands for.

    `prefer` names the files that win where files disagree, the strongest first.
    """

    columns: dict[str, str] = Field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    keys: KeyStyle = "letters"
    prefer: tuple[str, ...] = ()

    @field_validator("prefer", mode="before")
    @classmethod
    def _one_or_several(cls, names: object) -> object:
        return [names] if isinstance(names, str) else names

    @field_validator("columns")
    @classmethod
    def _named(cls, columns: dict[str, str]) -> dict[str, str]:
        for header, name in columns.items():
            if not column_name(name):
                raise ValueError(f'give the name that "{header}" stands for, such as stem')
        return columns

    @field_validator("encoding")
    @classmethod
    def _known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(
                f'"{encoding}" is not an encoding. Use a name such as utf-8 or windows-1252'
            ) from None
        return encoding
