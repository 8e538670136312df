"""The spec's settings for reading bank files that do not explain themselves."""

import re
from itertools import accumulate
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from sphinx_testform.common.values import column_name
from sphinx_testform.items.conventions import TextConventions

KeyStyle = Literal["letters", "from-1", "from-0", "option-text"]

_MOST_MACROS = 2_000
_MACRO_CHARACTERS = 1_000
_STRUCTURAL_COMMANDS = ("begin", "end", "left", "right", "text")


class BankFormat(BaseModel):
    """`columns` maps a header in the file to the name that it stands for.

    `prefer` names the files that win where files disagree, the strongest first.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    columns: dict[str, str] = Field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    keys: KeyStyle = "letters"
    prefer: tuple[str, ...] = ()
    macros: dict[str, str] = Field(default_factory=dict)
    latex_text: bool = False

    @property
    def conventions(self) -> TextConventions:
        macros = frozenset(("\\" + name, tex) for name, tex in self.macros.items())
        return TextConventions(macros, self.latex_text)

    @field_validator("macros")
    @classmethod
    def _well_defined(cls, macros: dict[str, str]) -> dict[str, str]:
        if len(macros) > _MOST_MACROS:
            raise ValueError(f"there are more than {_MOST_MACROS:,} macros")
        named: dict[str, str] = {}
        for typed, tex in macros.items():
            name = typed.removeprefix("\\")
            if fault := "is defined twice" if name in named else _macro_fault(name, tex):
                raise ValueError(f'the macro "{name[:60]}" {fault}')
            named[name] = tex.strip("\n")
        return named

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


def _macro_fault(name: str, tex: str) -> str | None:
    if not re.fullmatch("[a-zA-Z]+", name):
        return "must be named with the letters a to z alone"
    if name in _STRUCTURAL_COMMANDS:
        return "cannot be redefined; give it another name"
    if len(tex) > _MACRO_CHARACTERS:
        return f"is longer than {_MACRO_CHARACTERS:,} characters"
    if re.search(r"[\x00-\x09\x0b-\x1f\x85]|\A\n[a-z]", tex):
        return "has lost a backslash, as happens in double quotes; put it in single quotes"
    bare = re.sub(r"(?s)\\.", "", tex)
    if re.search("#(?![1-9])", bare):
        return r"has a # by itself; write #1 to #9 for its arguments, or \# for the sign"
    depths = [0, *accumulate((sign == "{") - (sign == "}") for sign in bare)]
    if min(depths) < 0 or depths[-1] or bare.endswith("\\"):
        return "has braces that do not pair, or ends in a backslash"
    return None
