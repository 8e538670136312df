"""Reads fixed-width text, which has a line for each sheet and no header, into a table."""

from collections.abc import Mapping, Sequence

from sphinx_testform.common.errors import InputError
from sphinx_testform.scoring.field_finder import LONGEST_LINE, SCANNER_PREFIX, detect_fields
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.tables.table import SourceTable, check_size, remember_padding


def read_fixed_width(text: str, file: str, response_set: ResponseSet) -> SourceTable:
    """The table in fixed-width text, by the spec's `responses.fields` or else as it plainly is.

    Raises an `InputError` if the spec gives no fields and they are in doubt.
    """
    numbered = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    # A batch may end with a line that has only the scanner's own prefix.
    numbered = [
        pair for pair in numbered if not SCANNER_PREFIX.fullmatch(pair[1].rstrip().ljust(40))
    ]
    if not numbered:
        raise InputError(f"{file}: the file is empty.")
    lines = [line for _, line in numbered]
    check_size(file, len(lines), 1)
    spans = response_set.edition.spec.responses.spans
    width = 0
    if not spans:
        spans, width = detect_fields(lines, file, response_set)
        response_set.note(
            f"{file}: read as fixed-width text, with fields: {_describe_fields(spans)}. If that is "
            "wrong, give responses.fields in the spec"
        )
    columns = [_cut_field(lines, name, span, width) for name, span in spans.items()]
    if "responses" in spans and "candidate" in spans:
        _name_key_lines(lines, columns[list(spans).index("candidate")], spans["responses"])
    rows = [list(row) for row in zip(*columns, strict=True)]
    return SourceTable(file, list(spans), rows, [number for number, _ in numbered], "line")


def _cut_field(lines: Sequence[str], name: str, span: slice, least_width: int) -> list[str]:
    """Each line's cell. A string of responses regains the blanks that a line lost at its end."""
    cells = [line[span] for line in lines]
    if name != "responses":
        return [" ".join(cell.split()) for cell in cells]
    width = span.stop - span.start if span.stop else min(max(map(len, cells)), LONGEST_LINE)
    width = max(width, least_width)
    # A bracket would make one place of several characters, and so shift the rest.
    cells = [cell.replace("(", "?").replace("[", "?").ljust(width) for cell in cells]
    return [remember_padding(cell.strip(), cell) for cell in cells]


def _name_key_lines(lines: Sequence[str], candidates: list[str], responses: slice) -> None:
    """Where a line has no candidate, but says KEY in another field, make that its name."""
    for index, candidate in enumerate(candidates):
        if not candidate.strip("0") and "KEY" in lines[index][: responses.start].upper().split():
            candidates[index] = "KEY"


def _describe_fields(spans: Mapping[str, slice]) -> str:
    """The fields as the spec would give them."""
    fields = [
        f"{name}: {span.stop}"
        if span.stop == span.start + 1
        else f"{name}: {span.start + 1}-{span.stop}"
        for name, span in spans.items()
    ]
    return "{" + ", ".join(fields) + "}"
