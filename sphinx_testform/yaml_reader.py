"""YAML with every scalar kept as typed (`007`, `No`, `1.50`), and with line numbers."""

from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from sphinx_testform import limits
from sphinx_testform.errors import InputError, Location


class YamlMapping(dict[str, Any]):
    line: int
    lines: dict[str, int]


class YamlList(list[Any]):
    line: int
    lines: list[int]


def read_yaml(text: str, file: str) -> Any:
    """The document as `YamlMapping`, `YamlList`, `str`, and `None` where nothing was typed."""
    try:
        return _Builder(iter(YAML(typ="safe").parse(text)), file).document()
    except MarkedYAMLError as error:
        mark = error.problem_mark
        raise InputError(
            f"{Location(file, mark.line + 1 if mark else None)}: not valid YAML "
            f"({error.problem}). Check the indentation, and put quotes round any value that "
            "holds a comma, colon or bracket, or starts with a quote."
        ) from None
    except YAMLError as error:
        raise InputError(f"{file}: not valid YAML ({' '.join(str(error).split())}).") from None


class _Builder:
    def __init__(self, stream: Iterator[Any], file: str) -> None:
        self.stream = stream
        self.file = file
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0
        self.aliased_values = 0

    def document(self) -> Any:
        found = None
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                value = self.node(event, depth=0)
                if found is not None and value is not None:
                    raise self.refusal(event, 'a second document starts here. Remove the "---"')
                found = value if found is None else found
        return found

    def node(self, event: Any, depth: int) -> Any:
        if depth > limits.YAML_DEPTH:
            raise self.refusal(event, f"nested more than {limits.YAML_DEPTH} levels deep")
        if isinstance(event, events.AliasEvent):
            return self.alias(event)
        values_before = self.values
        self.values += 1
        value: Any
        if isinstance(event, events.ScalarEvent):
            value = event.value if event.value or event.style else None
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(event, depth)
        else:
            value = self.mapping(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - values_before)
        return value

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
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            result.append(self.node(event, depth + 1))
            result.lines.append(event.start_mark.line + 1)
        return result

    def mapping(self, start: Any, depth: int) -> YamlMapping:
        result = YamlMapping()
        result.line, result.lines = start.start_mark.line + 1, {}
        merged: list[YamlMapping] = []
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            name = self.node(event, depth + 1)
            value = self.node(next(self.stream), depth + 1)
            if not isinstance(name, str):
                raise self.refusal(event, "expected a field name. Put text with braces in quotes")
            if name in result:
                raise self.refusal(event, f'"{name}" is given twice. Keep one')
            if name == "<<" and isinstance(value, YamlMapping):
                merged.append(value)
            else:
                result[name], result.lines[name] = value, event.start_mark.line + 1
        for defaults in merged:
            for name, value in defaults.items():
                result.setdefault(name, value)
                result.lines.setdefault(name, defaults.lines[name])
        return result

    def refusal(self, event: Any, problem: str) -> InputError:
        return InputError(f"{Location(self.file, event.start_mark.line + 1)}: {problem}.")
