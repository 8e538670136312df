"""The spec's settings for reading files of responses."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, field_validator

from sphinx_testform.common.values import column_name
from sphinx_testform.spec.field_types import SpecModel, allow_single_value

# The characters of a field, counted from 1: `10`, `11-60`, or `11-` for the rest of the line.
_SPAN = re.compile(r"(?P<first>[1-9][0-9]{0,3})(?P<rest>[-–](?P<last>[1-9][0-9]{0,3})?)?")


def _parse_span(text: str) -> slice:
    match = _SPAN.fullmatch(text.replace(" ", ""))
    if not match or (match["last"] and int(match["last"]) < int(match["first"])):
        raise ValueError("give its first and last character, counted from 1, as in 11-60")
    last = match["last"] if match["rest"] else match["first"]
    return slice(int(match["first"]) - 1, int(last) if last else None)


def _check_span(value: Any) -> str:
    _parse_span(str(value))
    return str(value)


def _check_labels(labels: str) -> str:
    if not (labels.isalnum() and len(set(labels.upper())) == len(labels) >= 2):
        raise ValueError('write one letter or digit for each option, all different, as in "0123"')
    return labels


_Span = Annotated[str, PlainValidator(_check_span, json_schema_input_type=str | int)]


class ResponseFormat(SpecModel):
    """Settings for reading files of responses that do not explain themselves.

    `columns` maps a header in the file to the name that it stands for. A `*` in a header stands
    for any text, which takes the place of a `*` in the name.

    `fields` gives the characters that hold each column of fixed-width text, as in `11-60`.

    `forms` maps a file's name for a form to the name on the booklet.

    `labels` are what the files write for the first option, the second and so on. `blank` lists
    further signs for no answer.
    """

    columns: dict[str, str] = Field(default_factory=dict)
    fields: dict[str, _Span] = Field(default_factory=dict)
    forms: dict[str, str] = Field(default_factory=dict)
    labels: Annotated[str, AfterValidator(_check_labels)] | None = None
    blank: Annotated[tuple[str, ...], allow_single_value(str | int)] = ()

    @property
    def spans(self) -> dict[str, slice]:
        """The slice of a line that holds each of the `fields`."""
        return {name: _parse_span(span) for name, span in self.fields.items()}

    @field_validator("columns")
    @classmethod
    def _check_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        for header, name in columns.items():
            if header.count("*") > 1 or name.count("*") > header.count("*"):
                raise ValueError(f'"{header}" may have one *, and its name one only if it does')
            if not column_name(name) and "*" not in name:
                raise ValueError(f'give the name that "{header}" stands for, such as candidate')
        return columns

    @field_validator("fields")
    @classmethod
    def _check_fields(cls, fields: dict[str, str]) -> dict[str, str]:
        if fields and "candidate" not in fields:
            raise ValueError("say where the candidate is, as in {candidate: 1-9, responses: 11-60}")
        return fields
