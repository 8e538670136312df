"""YAML with every scalar kept as typed (`007`, `No`, `1.50`), and with line numbers."""

import re
from typing import Any

import yaml

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.errors import InputError

# Only the parser is used, so YAML 1.1's guesses at types never apply. libyaml's is the quick one.
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"null", "Null", "NULL", "~"})
_TEXT_AS_COMMENT = re.compile(r" #(?:[^\s#]|.*\?$).*", re.MULTILINE)
_NUMBER_OR_LETTER = re.compile(r"[-+.\d]+|\w")
_SPLIT_NUMBER = re.compile(r"\d,\d")
_SPLIT_VALUE = (
    'Inside braces a comma starts a new field, written "name: value". Give a list brackets and a '
    "number a decimal point, and put any other value that holds a comma in quotes"
)


class YamlMapping(dict[str, Any]):
    line: int
    lines: dict[str, int]


class YamlList(list[Any]):
    line: int
    lines: list[int]


class YamlNull(str):
    """`null` or `~` without quotes: no value, except where the word itself may be meant."""


def read_yaml(
    text: str, file: str, findings: Findings | None = None, most_entries: int | None = None
) -> Any:
    """The document as `YamlMapping`, `YamlList`, `str`, and `None` where nothing was typed.

    `findings` is warned wherever YAML seems to have swallowed part of a text.
    """
    try:
        return _Builder(text, file, findings, most_entries).document()
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):  # libyaml looks ahead, to a limit of its own.
            raise InputError(f"{file}: nested more than {limits.YAML_DEPTH} levels deep.") from None
        mark, start = error.problem_mark, error.context_mark
        since = f", from line {start.line + 1}" if start and mark and start.line < mark.line else ""
        where = Location(file, mark.line + 1 if mark else None)
        advice = _advice(text, mark.line if mark else 0)
        raise InputError(f"{where}: not valid YAML ({error.problem}{since}). {advice}.") from None
    except (yaml.reader.ReaderError, UnicodeError):
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, found.start()) + 1 if found else None
        raise InputError(
            f"{Location(file, line)}: YAML cannot hold the control character here. Remove it."
        ) from None


def _advice(text: str, line: int) -> str:
    nearby = "\n".join(text.split("\n")[max(line - 1, 0) : line + 1])
    if re.search(r"^[ -]*[\t\xa0]|:\xa0", nearby, re.MULTILINE):
        return "Use plain spaces, not tabs or no-break spaces, to indent and after a colon"
    return (
        "Check the indentation, and put single quotes round any value that holds a comma, colon, "
        "bracket or backslash, or starts with a quote"
    )


class _Builder:
    def __init__(
        self, text: str, file: str, findings: Findings | None, most_entries: int | None
    ) -> None:
        self.text = text.removeprefix("\ufeff")
        self.next_event = _Parser(self.text).get_event
        self.file = file
        self.findings = findings
        self.most_entries = most_entries
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0
        self.aliased_values = 0

    def document(self) -> Any:
        found = None
        for event in iter(self.next_event, None):
            if isinstance(event, yaml.NodeEvent):
                value = self.node(event, depth=0)
                if found is not None and value is not None:
                    raise self.refusal(event, 'a second document starts here. Remove the "---"')
                found = value if found is None else found
        return found

    def node(self, event: Any, depth: int) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            return self.alias(event)
        if event.tag and not event.tag.startswith("tag:yaml.org,2002:"):
            raise self.refusal(event, 'a "!" starts a tag in YAML. Put the text in quotes')
        values_before = self.values
        self.values += 1
        value: Any
        if kind is yaml.ScalarEvent:
            value = event.value if event.style else self.plain(event)
        elif depth >= limits.YAML_DEPTH:
            raise self.refusal(event, f"nested more than {limits.YAML_DEPTH} levels deep")
        elif kind is yaml.SequenceStartEvent:
            value = self.sequence(event, depth)
        else:
            value = self.mapping(event, depth)
        if event.anchor:
            # A long text counts as many values, since each copy is read in full.
            size = len(value) // 100 if isinstance(value, str) else 0
            self.anchors[event.anchor] = (value, size + self.values - values_before)
        return value

    def plain(self, event: Any) -> str | None:
        lost = self.findings and _TEXT_AS_COMMENT.match(self.text, event.end_mark.index)
        if self.findings and lost and not _NUMBER_OR_LETTER.fullmatch(event.value):
            self.findings.warn(
                Kind.UNREAD_TEXT,
                'YAML drops all after " #" as a comment. Put the text in quotes, or put two '
                "spaces before a comment",
                f'"{lost[0].strip()[:40]}" ({self.place(event)})',
            )
        return YamlNull(event.value) if event.value in _NULLS else event.value or None

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.refusal(event, f"*{event.anchor} refers to nothing. Put text in quotes")
        value, size = self.anchors[event.anchor]
        self.values += size
        self.aliased_values += size
        if self.aliased_values > limits.YAML_ALIASED_VALUES:
            raise self.refusal(event, f"aliases repeat over {limits.YAML_ALIASED_VALUES:,} values")
        return value

    def sequence(self, start: Any, depth: int) -> YamlList:
        result = YamlList()
        result.line, result.lines = start.start_mark.line + 1, []
        gaps: list[str] = []
        while type(event := self.next_event()) is not yaml.SequenceEndEvent:
            if len(result) == self.most_entries:
                raise self.refusal(event, f"a list may have {self.most_entries:,} entries")
            if start.flow_style and result:
                gaps.append(self.text[event.start_mark.index - 2 : event.start_mark.index + 1])
            result.append(self.node(event, depth + 1))
            result.lines.append(event.start_mark.line + 1)
        if self.findings and 0 < sum(bool(_SPLIT_NUMBER.match(gap)) for gap in gaps) < len(gaps):
            self.findings.warn(
                Kind.UNREAD_TEXT,
                "A comma inside brackets splits a number such as 1,000 in two. Put the number in "
                "quotes, or a space after the comma",
                str(self.place(start)),
            )
        return result

    def mapping(self, start: Any, depth: int) -> YamlMapping:
        result = YamlMapping()
        result.line, result.lines = start.start_mark.line + 1, {}
        merged: list[YamlMapping] = []
        while type(event := self.next_event()) is not yaml.MappingEndEvent:
            name = self.node(event, depth + 1)
            value = self.node(following := self.next_event(), depth + 1)
            if not isinstance(name, str):
                raise self.refusal(event, "expected a field name. Put text with braces in quotes")
            if (
                start.flow_style
                and value is None
                and ":" not in self.text[event.end_mark.index : following.start_mark.index]
            ):
                raise self.refusal(event, f'"{name[:60]}" stands alone. {_SPLIT_VALUE}')
            if name in result:
                raise self.refusal(event, f'"{name}" is given twice. Keep one')
            if name == "<<":
                merged = value if isinstance(value, list) else [value]
                if not all(isinstance(defaults, YamlMapping) for defaults in merged):
                    raise self.refusal(event, '"<<" must be given sets of fields')
            else:
                result[name], result.lines[name] = value, event.start_mark.line + 1
        for defaults in merged:
            for name, value in defaults.items():
                result.setdefault(name, value)
                result.lines.setdefault(name, defaults.lines[name])
        return result

    def place(self, event: Any) -> Location:
        return Location(self.file, event.start_mark.line + 1)

    def refusal(self, event: Any, problem: str) -> InputError:
        return InputError(f"{self.place(event)}: {problem}.")
