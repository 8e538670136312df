"""Finds what each column of a table of responses holds, from its header."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from string import ascii_lowercase

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.common.values import column_name
from sphinx_testform.edition.edition import Edition
from sphinx_testform.scoring.columns import is_numbered, strip_marks
from sphinx_testform.scoring.exports import Export, find_export, match_header
from sphinx_testform.tables.table import SourceTable, as_displayed

# The columns that are not a question's, each with the names it may have in order of preference.
_NAMES_BY_ROLE = {
    "candidate": (
        *("candidate", "candidate_id", "candidate_number", "student_id", "student_number"),
        *("student", "id", "name", "candidate_name", "student_name", "full_name", "candidate_no"),
        *("student_no", "pupil", "pupil_id", "pupil_number", "pupil_name", "learner", "learner_id"),
        *("learner_name", "examinee", "examinee_id", "roll_number", "roll_no", "username"),
        *("studentid", "sid", "roll", "id_number", "zipgrade_id"),
    ),
    "form": ("form", "version"),
    "responses": ("responses", "answers"),
    "test": ("test",),
}
# A column to suggest if none is known to name the candidates, such as `surname` or `seat_no`.
_LIKE_CANDIDATE = re.compile(r"name|student|pupil|candidate|mail|(?:^|_)(?:id|no|number)$")
# The start of a title that numbers its question, as in `Question 6: essay`.
_NUMBER_IN_TITLE = re.compile(r"(?:question|q)_?\d+(?:_?[a-z])?(?=_|$)")
# What a scanner writes for a candidate who filled in no number.
_NO_CANDIDATE = ("", "0", "--", "?")


def rename_header(header: str, columns: Mapping[str, str]) -> str | None:
    """The name that the spec's `responses.columns` gives to a header, or None.

    Case and punctuation do not count, except in a lone letter.
    """
    if header in columns:
        return columns[header]
    spelling = column_name(header)
    for written, name in columns.items():
        if "*" not in written and len(spelling) > 1 and column_name(written) == spelling:
            return name
    for written, name in columns.items():
        before, star, after = map(re.escape, written.partition("*"))
        if star and (match := match_header(f"{before}(.+){after}", header)):
            return name.replace("*", match[1])
    return None


def is_candidates_header(headers: Sequence[str], columns: Mapping[str, str]) -> bool:
    """Whether these are a scanner's headers, or one is that of a column of candidates."""
    names = (column_name(rename_header(header, columns) or header) for header in headers)
    return not set(_NAMES_BY_ROLE["candidate"]).isdisjoint(names) or bool(find_export(headers))


def choose_columns(headers: Sequence[str], columns: Mapping[str, str]) -> list[int] | None:
    """The columns of a scanner's export that are worth reading, or None for another table."""
    export = find_export(headers)
    if not export:
        return None
    return [
        column
        for column, header in enumerate(headers)
        if not match_header(export.unused, header) or rename_header(header, columns)
    ]


class Headers:
    """The meaning of a table's columns: by the spec, then by a scanner's patterns, then by name.

    `roles` has the column of the form, the test and the string of responses, where there is one.
    `names` has the `column_name` of each column that could be a question's, in our own words.
    `scanner_points` has the columns of a scanner's own points, each with the most that it could
    give, where the header says so.
    """

    def __init__(self, table: SourceTable, edition: Edition) -> None:
        self._table = table
        self._edition = edition
        self._sections = {column_name(section.name) for section in edition.spec.sections}
        self.export = _find_table_export(table)
        self.names = dict(enumerate(map(column_name, table.headers)))
        self.scanner_points: dict[int, float | None] = {}
        self._renamed: set[int] = set()
        for column, header in enumerate(table.headers):
            if name := rename_header(header, edition.spec.responses.columns):
                self.names[column] = column_name(name)
                self._renamed.add(column)

        self.roles = self._find_roles()
        self._candidate_groups = self._find_candidate_groups()
        if not self._candidate_groups:
            raise InputError(_describe_missing_candidates(table))
        self.candidate_columns = {column for group in self._candidate_groups for column in group}
        taken = self.candidate_columns.union(self.roles.values())
        self.names = {
            column: name for column, name in self.names.items() if name and column not in taken
        }
        if self.export:
            self._translate(self.export)

    @cached_property
    def candidates(self) -> list[str]:
        """The candidate of each row. A scanner's next column stands in for a missing number."""
        first_group, *other_groups = self._candidate_groups
        rows = self._table.rows
        candidates = [_join_cells(row, first_group) for row in rows]
        for group in other_groups:
            for index, candidate in enumerate(candidates):
                if candidate in _NO_CANDIDATE:
                    candidates[index] = _join_cells(rows[index], group) or candidate
        return candidates

    def _list_named(self, role: str) -> list[int]:
        """The columns with a role: all to which the spec gives it, or else the best named."""
        for spelling in _NAMES_BY_ROLE[role]:
            if renamed := [col for col in sorted(self._renamed) if self.names[col] == spelling]:
                return renamed
        for spelling in _NAMES_BY_ROLE[role]:
            for column, name in self.names.items():
                if name == spelling:
                    return [column]
        return []

    def _list_matching(self, pattern: str) -> list[int]:
        """The columns that match one of an export's patterns, less any that the spec names."""
        return [
            column
            for column, header in enumerate(self._table.headers)
            if column not in self._renamed and match_header(pattern, header)
        ]

    def _find_roles(self) -> dict[str, int]:
        columns = {role: self._list_named(role) for role in ("form", "responses", "test")}
        if self.export and not columns["form"]:
            columns["form"] = self._list_matching(self.export.form)
        return {role: found[0] for role, found in columns.items() if found}

    def _find_candidate_groups(self) -> list[list[int]]:
        """The columns that name a candidate together, for each way to name one, the best first."""
        named = self._list_named("candidate")
        patterns = self.export.candidates if self.export else ()
        groups = [group for group in map(self._list_matching, patterns) if group]
        # The user's own column wins over the scanner's, unless it is one of those.
        is_scanners = any(named[0] in group for group in groups) if named else True
        return groups if is_scanners else [named]

    def _translate(self, export: Export) -> None:
        """Put the names of an export's columns of questions into our own words."""
        points = {}
        for column in sorted(self.names.keys() - self._renamed):
            header = self._table.headers[column]
            if match_header(export.unused, header):
                del self.names[column]
            elif match := match_header(export.response, header):
                group = column_name(match.groupdict().get("group", ""))
                is_ours = group.rpartition("_")[2] in self._sections or is_numbered(group)
                if not (is_ours or self._is_item(self.names[column])):
                    self.names[column] = column_name(match["question"])
            elif (match := match_header(export.points, header)) and not _is_persons(header):
                points[column] = match.groupdict()
        titles = [_find_number(groups.get("title", "")) for groups in points.values()]
        for (column, groups), number in zip(points.items(), titles, strict=True):
            # A program's own numbers count its outline, which may leave out some of our questions.
            title = column_name(groups.get("title", ""))
            if all(titles):
                question = number
            elif self._is_item(title):
                question = title
            else:
                question = _letter_part(groups["question"])
            self.names[column] = f"points_{question}"
            self.scanner_points[column] = float(groups["most"]) if "most" in groups else None

    @cached_property
    def question_columns(self) -> set[int]:
        """The columns whose headers name a question, for its answer or its mark, on any form."""
        return {
            column
            for column, name in self.names.items()
            if is_numbered(name) or self._is_in_section(name) or self._is_item(strip_marks(name))
        }

    def _is_in_section(self, name: str) -> bool:
        """Whether a name is that of a section and a question, as in `ii_3`."""
        section, _, number = strip_marks(name).rpartition("_")
        return section.rpartition("_")[2] in self._sections and is_numbered(number)

    def _is_item(self, name: str) -> bool:
        """Whether a name is the id of an item, perhaps with the letter of a part."""
        return name in self._item_names or name[:-1].rstrip("_") in self._item_names

    @cached_property
    def _item_names(self) -> set[str]:
        ids = {id_ for form in self._edition.assembly.forms.values() for id_ in form.ids}
        return set(map(column_name, ids)) - {""}


def _find_table_export(table: SourceTable) -> Export | None:
    """The export that a table is. One that should hold only points, but has letters, is none."""
    export = find_export(table.headers)
    if export and export.points and not export.response:
        for column, header in enumerate(table.headers):
            is_question = match_header(export.points, header) and is_numbered(column_name(header))
            if is_question and any(
                len(row[column]) == 1 and row[column].isalpha() for row in table.rows
            ):
                return None
    return export


def _is_persons(header: str) -> bool:
    """Whether a column that was added to an export holds a person's marks."""
    return re.search(r"^marks?[_\d]|_marks?$", column_name(header)) is not None


def _find_number(title: str) -> str:
    """The number of the question that a title gives, as in `6a` or `Q6: essay`, or else ""."""
    name = column_name(title)
    if is_numbered(name):
        return name
    match = _NUMBER_IN_TITLE.match(name)
    return match[0] if match else ""


def _letter_part(question: str) -> str:
    """A question's `column_name`, with `3.2` written as `3b`."""
    match = re.fullmatch(r"([0-9]+)\.([0-9]{1,2})", question)
    if match and 1 <= int(match[2]) <= len(ascii_lowercase):
        return match[1] + ascii_lowercase[int(match[2]) - 1]
    return column_name(question)


def _join_cells(row: Sequence[str], columns: Sequence[int]) -> str:
    """The cells of some columns as one name. Those of a grid have one character each."""
    if len(columns) == 1:
        return as_displayed(row[columns[0]])
    cells = [as_displayed(row[column]) for column in columns]
    if all(len(cell) <= 1 for cell in cells):
        # A digit that was left out must not make the number another candidate's.
        return "".join(cell or "_" for cell in cells).strip("_")
    return " ".join(filter(None, cells))


def _describe_missing_candidates(table: SourceTable) -> str:
    message = (
        f'{table.file}: there is no "candidate" column among '
        f"{join_names(map(quote, table.headers))}. Give the table the columns candidate, "
        "form, and either responses or one for each question."
    )
    likely = [header for header in table.headers if _LIKE_CANDIDATE.search(column_name(header))]
    if likely:
        message += (
            f" If {quote(likely[0])} names the candidates, rename it, or put "
            f"responses: {{columns: {{{quote(likely[0])}: candidate}}}} in the spec."
        )
    return message
