"""Writes YAML that reads well in a diff, and that any YAML reader takes as we mean it."""

from typing import Any

import yaml

# A line width that no text reaches, so that none is folded.
_NO_FOLDING = 10**9


class _Dumper(yaml.SafeDumper):
    """PyYAML's safe dumper, set to write as a person would."""

    def ignore_aliases(self, data: Any) -> bool:
        """Write a repeated value in full, and never as an anchor and an alias."""
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        """Indent a list under its key too."""
        super().increase_indent(flow, indentless=False)


def _represent_text(dumper: _Dumper, text: str) -> Any:
    """The YAML node of a string: a literal block if it has several lines."""
    style = "|" if "\n" in text else None
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _represent_text)


def format_yaml(document: Any, on_one_line: bool = False) -> str:
    """The document as YAML, with its keys in their given order.

    With `on_one_line`, it is in flow style, such as `{min: 1, max: 3}`, and has no line end.
    """
    text: str = yaml.dump(
        document,
        Dumper=_Dumper,
        allow_unicode=True,
        sort_keys=False,
        width=_NO_FOLDING,
        default_flow_style=on_one_line,
    )
    return text.strip() if on_one_line else text
