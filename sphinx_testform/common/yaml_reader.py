"""Reads YAML with every scalar kept as typed (`007`, `No`, `1.50`), and with line numbers."""

import re
from typing import Any

import yaml

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.errors import InputError

# Only the parser is used, so YAML 1.1's guesses at types never apply. libyaml's is the quick one.
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"null", "Null", "NULL", "~"})
_STANDARD_TAG_PREFIX = "tag:yaml.org,2002:"
_MERGE_KEY = "<<"
# A comment that is more likely the rest of a text: " #1 in the list", or " # of sides?".
_TEXT_AS_COMMENT = re.compile(r" #(?:[^\s#]|.*\?$).*", re.MULTILINE)
# A value such as 2.5 or B. What follows one of these is taken for a real comment.
_NUMBER_OR_LETTER = re.compile(r"[-+.\d]+|\w")
_SPLIT_NUMBER = re.compile(r"\d,\d")
# A tab or no-break space in an indent, or a no-break space after a colon.
_WRONG_SPACE = re.compile(r"^[ -]*[\t\xa0]|:\xa0", re.MULTILINE)
_SPLIT_VALUE_ADVICE = (
    'Inside braces a comma starts a new field, written "name: value". Give a list brackets and a '
    "number a decimal point, and put any other value that holds a comma in quotes"
)
# Against the limit on aliases a long text counts as many values, since each copy is read in full.
_CHARACTERS_PER_VALUE = 100
_QUOTED_COMMENT_CHARACTERS = 40
_QUOTED_NAME_CHARACTERS = 60


class YamlMapping(dict[str, Any]):
    """A mapping, with the `line` on which it starts and the `lines` of its keys, from 1."""

    line: int
    lines: dict[str, int]


class YamlList(list[Any]):
    """A list, with the `line` on which it starts and the `lines` of its entries, from 1."""

    line: int
    lines: list[int]


class YamlNull(str):
    """The word `null` or `~` without quotes.

    It stands for no value, except where the word itself may be meant.
    """


def read_yaml(
    text: str, file: str, findings: Findings | None = None, most_entries: int | None = None
) -> Any:
    """The document as `YamlMapping`, `YamlList`, `str`, and `None` where nothing was typed.

    Wherever YAML seems to have swallowed part of a text, a warning goes to `findings`.
    A list with more than `most_entries` entries is refused.
    """
    try:
        return _DocumentBuilder(text, file, findings, most_entries).read_document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_describe_syntax_error(error, text, file)) from None
    except (yaml.reader.ReaderError, UnicodeError):
        location = _locate_control_character(text, file)
        raise InputError(
            f"{location}: YAML cannot hold the control character here. Remove it."
        ) from None


def _describe_syntax_error(error: Any, text: str, file: str) -> str:
    """The message for an error that the parser raised, with its line and what to do."""
    if "nesting depth" in str(error.problem):  # libyaml looks ahead, to a limit of its own.
        return f"{file}: nested more than {limits.YAML_DEPTH} levels deep."
    problem = str(error.problem)
    location = Location(file)
    line_index = 0
    if error.problem_mark:
        line_index = error.problem_mark.line
        location = Location(file, line_index + 1)
        if error.context_mark and error.context_mark.line < line_index:
            problem += f", from line {error.context_mark.line + 1}"
    return f"{location}: not valid YAML ({problem}). {_choose_advice(text, line_index)}."


def _choose_advice(text: str, line_index: int) -> str:
    """What to do about a syntax error, judged by its line and the one before."""
    nearby_lines = text.split("\n")[max(line_index - 1, 0) : line_index + 1]
    if _WRONG_SPACE.search("\n".join(nearby_lines)):
        return "Use plain spaces, not tabs or no-break spaces, to indent and after a colon"
    return (
        "Check the indentation, and put single quotes round any value that holds a comma, colon, "
        "bracket or backslash, or starts with a quote"
    )


def _locate_control_character(text: str, file: str) -> Location:
    match = yaml.reader.Reader.NON_PRINTABLE.search(text)
    if match is None:
        return Location(file)
    return Location(file, text.count("\n", 0, match.start()) + 1)


class _DocumentBuilder:
    """Builds a document from the parser's events, and holds it to the limits as it goes."""

    def __init__(
        self, text: str, file: str, findings: Findings | None, most_entries: int | None
    ) -> None:
        self.text = text.removeprefix("\ufeff")
        self.next_event = _Parser(self.text).get_event
        self.file = file
        self.findings = findings
        self.most_entries = most_entries
        # Each anchor's value, and the number of values that a copy of it counts for.
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.value_count = 0
        self.aliased_value_count = 0

    def read_document(self) -> Any:
        """The value of the text's one document. Empty documents beside it are ignored."""
        document = None
        for event in iter(self.next_event, None):
            if not isinstance(event, yaml.NodeEvent):
                continue
            value = self._read_node(event, depth=0)
            if value is None:
                continue
            if document is not None:
                raise self._make_error(event, 'a second document starts here. Remove the "---"')
            document = value
        return document

    def _read_node(self, event: Any, depth: int) -> Any:
        """The scalar, list or mapping that starts with this event."""
        event_type = type(event)
        if event_type is yaml.AliasEvent:
            return self._resolve_alias(event)
        if event.tag and not event.tag.startswith(_STANDARD_TAG_PREFIX):
            raise self._make_error(event, 'a "!" starts a tag in YAML. Put the text in quotes')
        count_before = self.value_count
        self.value_count += 1
        value: Any
        if event_type is yaml.ScalarEvent:
            # A scalar has a style if it is in quotes or is a block.
            value = event.value if event.style else self._read_plain_scalar(event)
        elif depth >= limits.YAML_DEPTH:
            raise self._make_error(event, f"nested more than {limits.YAML_DEPTH} levels deep")
        elif event_type is yaml.SequenceStartEvent:
            value = self._read_list(event, depth)
        else:
            value = self._read_mapping(event, depth)
        if event.anchor:
            size = self.value_count - count_before
            if isinstance(value, str):
                size += len(value) // _CHARACTERS_PER_VALUE
            self.anchors[event.anchor] = (value, size)
        return value

    def _read_plain_scalar(self, event: Any) -> str | None:
        """The text of a scalar without quotes, with a warning if a "#" seems to cut it short."""
        if self.findings:
            comment = _TEXT_AS_COMMENT.match(self.text, event.end_mark.index)
            if comment and not _NUMBER_OR_LETTER.fullmatch(event.value):
                lost_text = comment[0].strip()[:_QUOTED_COMMENT_CHARACTERS]
                self.findings.warn(
                    Kind.UNREAD_TEXT,
                    'YAML drops all after " #" as a comment. Put the text in quotes, or put two '
                    "spaces before a comment",
                    f'"{lost_text}" ({self._locate(event)})',
                )
        if event.value in _NULLS:
            return YamlNull(event.value)
        return event.value or None

    def _resolve_alias(self, event: Any) -> Any:
        """The value that an alias such as `*defaults` repeats."""
        if event.anchor not in self.anchors:
            raise self._make_error(event, f"*{event.anchor} refers to nothing. Put text in quotes")
        value, size = self.anchors[event.anchor]
        self.value_count += size
        self.aliased_value_count += size
        if self.aliased_value_count > limits.YAML_ALIASED_VALUES:
            problem = f"aliases repeat over {limits.YAML_ALIASED_VALUES:,} values"
            raise self._make_error(event, problem)
        return value

    def _read_list(self, start: Any, depth: int) -> YamlList:
        entries = YamlList()
        entries.line = start.start_mark.line + 1
        entries.lines = []
        joints: list[str] = []
        while type(event := self.next_event()) is not yaml.SequenceEndEvent:
            if len(entries) == self.most_entries:
                raise self._make_error(event, f"a list may have {self.most_entries:,} entries")
            if start.flow_style and entries:
                position = event.start_mark.index
                joints.append(self.text[position - 2 : position + 1])
            entries.append(self._read_node(event, depth + 1))
            entries.lines.append(event.start_mark.line + 1)
        if self.findings and _has_split_number(joints):
            self.findings.warn(
                Kind.UNREAD_TEXT,
                "A comma inside brackets splits a number such as 1,000 in two. Put the number in "
                "quotes, or a space after the comma",
                str(self._locate(start)),
            )
        return entries

    def _read_mapping(self, start: Any, depth: int) -> YamlMapping:
        mapping = YamlMapping()
        mapping.line = start.start_mark.line + 1
        mapping.lines = {}
        merged_mappings: list[YamlMapping] = []
        while type(name_event := self.next_event()) is not yaml.MappingEndEvent:
            name = self._read_node(name_event, depth + 1)
            value_event = self.next_event()
            value = self._read_node(value_event, depth + 1)
            if not isinstance(name, str):
                problem = "expected a field name. Put text with braces in quotes"
                raise self._make_error(name_event, problem)
            if start.flow_style and value is None:
                self._require_colon(name, name_event, value_event)
            if name in mapping:
                raise self._make_error(name_event, f'"{name}" is given twice. Keep one')
            if name == _MERGE_KEY:
                merged_mappings = value if isinstance(value, list) else [value]
                if not all(isinstance(defaults, YamlMapping) for defaults in merged_mappings):
                    raise self._make_error(name_event, '"<<" must be given sets of fields')
            else:
                mapping[name] = value
                mapping.lines[name] = name_event.start_mark.line + 1
        for defaults in merged_mappings:
            for name, value in defaults.items():
                mapping.setdefault(name, value)
                mapping.lines.setdefault(name, defaults.lines[name])
        return mapping

    def _require_colon(self, name: str, name_event: Any, value_event: Any) -> None:
        """Refuse a name with no colon inside braces, such as the `5` of `{max: 1,5}`."""
        between = self.text[name_event.end_mark.index : value_event.start_mark.index]
        if ":" not in between:
            problem = f'"{name[:_QUOTED_NAME_CHARACTERS]}" stands alone. {_SPLIT_VALUE_ADVICE}'
            raise self._make_error(name_event, problem)

    def _locate(self, event: Any) -> Location:
        return Location(self.file, event.start_mark.line + 1)

    def _make_error(self, event: Any, problem: str) -> InputError:
        return InputError(f"{self._locate(event)}: {problem}.")


def _has_split_number(joints: list[str]) -> bool:
    """Whether a list in brackets seems to split a number, as `[500, 1,000]` does.

    A joint is the three characters where two entries meet, such as `1,0`. If every joint is like
    that, as in `[1,2,3]`, the writer just puts no space after commas.
    """
    between_digits = sum(1 for joint in joints if _SPLIT_NUMBER.match(joint))
    return 0 < between_digits < len(joints)
