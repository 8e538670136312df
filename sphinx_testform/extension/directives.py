"""The three directives. Each leaves a placeholder, so that no key ever enters a doctree."""

import re
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx import addnodes
from sphinx.util.docutils import SphinxDirective

from sphinx_testform.common.messages import join_names, suggest_name

# A name that can go into file names, such as "grade5" or "maths-2.es".
_TEST_NAME = re.compile(r"\w[\w.-]{0,99}")
_CHOICES = {"markup": ("text", "markdown", "rst"), "compare": ("two-stage",)}
# The nodes that LaTeX sets in a box.
_BOXES: Any = (
    nodes.Admonition,
    nodes.topic,
    nodes.sidebar,
    nodes.table,
    nodes.figure,
    addnodes.hlist,
)


class placeholder(nodes.General, nodes.Element):
    """A node that stands where a form, a key or a report will be shown."""


def move_out_of_boxes(doctree: nodes.document) -> None:
    """Move each placeholder that LaTeX would set in a box to just after that box.

    Inside a box no page can end, so a booklet's pages would print over one another.
    """
    # Going backwards keeps the placeholders of one box in their order.
    for node in reversed(list(doctree.findall(placeholder))):
        box = _find_outermost_box(node)
        if box is not None:
            node.parent.remove(node)
            box.parent.insert(box.parent.index(box) + 1, node)


def _find_outermost_box(node: nodes.Element) -> nodes.Element | None:
    outermost: nodes.Element | None = None
    ancestor = node.parent
    while ancestor is not None:
        if isinstance(ancestor, _BOXES):
            outermost = ancestor
        ancestor = ancestor.parent
    return outermost


class _LenientOptionSpec(dict[str, Callable[[str], Any]]):
    """An option spec that lets unknown options through, so that the directive can refuse them.

    Docutils would report a wrong option, and then let the build pass.
    """

    def __missing__(self, name: str) -> Callable[[str], Any]:
        return directives.unchanged


def _make_option_spec(*names: str) -> _LenientOptionSpec:
    return _LenientOptionSpec(dict.fromkeys(names, directives.unchanged))


class _TestDirective(SphinxDirective):
    """The base of the directives. Their one argument is the name of a test."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    shows: ClassVar[str]

    def run(self) -> list[nodes.Node]:
        """Return a placeholder that holds what the directive says, and what is wrong with it."""
        test_name = self.arguments[0].strip() if self.arguments else ""
        options = {name: (value or "").strip() for name, value in self.options.items()}
        written = "\n".join(self.content).strip()
        node = placeholder(shows=self.shows, test=test_name, options=options, written=written)
        node["faults"] = list(self._find_faults(test_name, options))
        self.set_source_info(node)
        if self.shows == "form":
            node += self.parse_content_to_nodes()
        return [node]

    def _find_faults(self, test_name: str, options: dict[str, str]) -> Iterator[str]:
        """What is wrong with the directive's name, its options and its text."""
        if not _TEST_NAME.fullmatch(test_name):
            yield (
                f'{self.name} needs a name of letters, digits, "-" and "_", such as grade5, since '
                "the name goes into file names. Leave a blank line between options and text."
            )
        known_options = list(self.option_spec or ())
        for name, value in options.items():
            choices = _CHOICES.get(name)
            if name not in known_options:
                advice = (
                    suggest_name(name, known_options) or f" It has {join_names(known_options)}."
                )
                yield f"{self.name} has no option :{name}:.{advice}"
            elif not value:
                yield f":{name}: needs a value."
            elif choices and value not in choices:
                yield f':{name}: cannot be "{value}". The choices are {join_names(choices)}.'
        if self.shows != "form" and any(self.content):
            yield f"{self.name} takes no text. Move it out of the directive."


class FormDirective(_TestDirective):
    """`testform`, which defines a test and shows its forms. Its text is the instructions."""

    shows = "form"
    option_spec = _make_option_spec("bank", "stimuli", "spec", "markup", "form")


class KeyDirective(_TestDirective):
    """`testform-key`, which shows a test's answer key."""

    shows = "key"
    option_spec = _make_option_spec("form")


class ReportDirective(_TestDirective):
    """`testform-report`, which shows a test's review report."""

    shows = "report"
    option_spec = _make_option_spec("form", "compare")
