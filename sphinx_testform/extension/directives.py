"""The three directives. Each leaves a placeholder, so that no key ever enters a doctree."""

import re
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx import addnodes
from sphinx.util.docutils import SphinxDirective

from sphinx_testform.common.messages import listing, suggestion

_CHOICES = {"markup": ("text", "markdown", "rst"), "compare": ("two-stage",)}
_BOXES: Any = (
    nodes.Admonition,
    nodes.topic,
    nodes.sidebar,
    nodes.table,
    nodes.figure,
    addnodes.hlist,
)


class placeholder(nodes.General, nodes.Element):
    """Stands where a form, a key or a report will be shown."""


def move_out_of_boxes(doctree: nodes.document) -> None:
    """Inside a LaTeX box no page can end, and a booklet's pages would print over one another."""
    for node in reversed(list(doctree.findall(placeholder))):
        outermost: nodes.Element | None = None
        ancestor = node.parent
        while ancestor is not None:
            if isinstance(ancestor, _BOXES):
                outermost = ancestor
            ancestor = ancestor.parent
        if outermost is not None:
            node.parent.remove(node)
            outermost.parent.insert(outermost.parent.index(outermost) + 1, node)


class _AnyOption(dict[str, Callable[[str], Any]]):
    """Lets every option through. Docutils would report a wrong one, and then let the build pass."""

    def __missing__(self, name: str) -> Callable[[str], Any]:
        return directives.unchanged


def _options(*names: str) -> _AnyOption:
    return _AnyOption(dict.fromkeys(names, directives.unchanged))


class _TestDirective(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    shows: ClassVar[str]

    def run(self) -> list[nodes.Node]:
        node = placeholder(
            shows=self.shows,
            test=self.arguments[0].strip() if self.arguments else "",
            options={name: (value or "").strip() for name, value in self.options.items()},
            written="\n".join(self.content).strip(),
        )
        node["faults"] = list(self._faults(node["test"], node["options"]))
        self.set_source_info(node)
        if self.shows == "form":
            node += self.parse_content_to_nodes()
        return [node]

    def _faults(self, test: str, options: dict[str, str]) -> Iterator[str]:
        if not re.fullmatch(r"\w[\w.-]{0,99}", test):
            yield (
                f'{self.name} needs a name of letters, digits, "-" and "_", such as grade5, since '
                "the name goes into file names. Leave a blank line between options and text."
            )
        known = list(self.option_spec or ())
        for name, value in options.items():
            choices = _CHOICES.get(name)
            if name not in known:
                advice = suggestion(name, known) or f" It has {listing(known)}."
                yield f"{self.name} has no option :{name}:.{advice}"
            elif not value:
                yield f":{name}: needs a value."
            elif choices and value not in choices:
                yield f':{name}: cannot be "{value}". The choices are {listing(choices)}.'
        if self.shows != "form" and any(self.content):
            yield f"{self.name} takes no text. Move it out of the directive."


class FormDirective(_TestDirective):
    shows = "form"
    option_spec = _options("bank", "stimuli", "spec", "markup", "form")


class KeyDirective(_TestDirective):
    shows = "key"
    option_spec = _options("form")


class ReportDirective(_TestDirective):
    shows = "report"
    option_spec = _options("form", "compare")
