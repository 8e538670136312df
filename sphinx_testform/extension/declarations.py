"""What each document's directives ask for, kept in the environment between builds."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxSmartQuotes, SphinxTransform

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.extension.directives import placeholder

# Sphinx's image collector rewrites image paths, and must not copy those of instructions.
BEFORE_IMAGES = 400
_USUAL_SMART_QUOTES = (True, "qDe")
_ATTRIBUTE = "testform_declarations"


@dataclass(frozen=True)
class Declaration:
    """One directive of a document.

    `written` is its text as typed, and `instructions` is that text parsed. `expanded` is the text
    with its includes and substitutions, before Sphinx restyles its punctuation.
    """

    shows: str
    test: str
    docname: str
    line: int | None
    options: Mapping[str, str]
    written: str
    expanded: str
    instructions: Blocks
    faults: tuple[str, ...]

    @property
    def location(self) -> tuple[str, int | None]:
        return (self.docname, self.line)

    def patterns(self, option: str) -> list[str]:
        """The paths in an option, from the source folder. They resolve as for `include`."""
        written = self.options.get(option, "").replace("\n", ",").split(",")
        folder = Path(self.docname).parent
        paths = (path.strip().replace("\\", "/") for path in written)
        return [
            path[1:] if path[0] == "/" else (folder / path).as_posix() for path in paths if path
        ]


class KeepTypedPunctuation(SphinxTransform):
    """Notes the text of each directive's instructions, just before Sphinx's smart quotes."""

    default_priority = SphinxSmartQuotes.default_priority - 1

    def apply(self, **kwargs: object) -> None:
        for node in self.document.findall(placeholder):
            # Where a line is wrapped makes no difference to what is printed.
            text = " ".join("".join(_find_shown_texts(node)).split())
            settings = (self.config.smartquotes, self.config.smartquotes_action)
            if text and settings != _USUAL_SMART_QUOTES:
                text += f" {settings}"
            node["expanded"] = text


def _find_shown_texts(node: nodes.Node) -> Iterator[str]:
    """The pieces of text under a node, but for comments, definitions and docutils' messages."""
    if isinstance(node, nodes.Text):
        yield node.astext()
    elif not isinstance(node, nodes.Invisible | nodes.system_message):
        for child in node.children:
            yield from _find_shown_texts(child)


def declared(env: BuildEnvironment) -> dict[str, list[Declaration]]:
    """By document."""
    return vars(env).setdefault(_ATTRIBUTE, {})


def collect(app: Sphinx, doctree: nodes.document) -> None:
    env = app.env
    for node in list(doctree.findall(placeholder)):
        faults = list(node["faults"])
        try:
            instructions = _instructions(app, node)
        except Diagnostic as error:
            instructions = ()
            faults.append(f"the instructions cannot be shown: {error}")
        if app.builder.name != "gettext":  # Its catalogue is to hold the instructions.
            node.clear()
        declaration = Declaration(
            node["shows"],
            node["test"],
            env.docname,
            node.line,
            node["options"],
            node["written"],
            node.get("expanded", ""),
            instructions,
            tuple(faults),
        )
        declared(env).setdefault(env.docname, []).append(declaration)


def _instructions(app: Sphinx, node: placeholder) -> Blocks:
    if not node.children:
        return ()
    from sphinx_testform.content.doctree import from_doctree

    for image in node.findall(nodes.image):
        app.env.note_dependency(app.env.relfn2path(image["uri"])[1])
    folder = Path(app.srcdir, app.env.docname).parent
    return from_doctree(node.children, folder, Path(app.srcdir))


def purge(app: Sphinx, env: BuildEnvironment, docname: str) -> None:
    declared(env).pop(docname, None)


def merge(
    app: Sphinx, env: BuildEnvironment, docnames: Collection[str], other: BuildEnvironment
) -> None:
    declared(env).update(
        {name: found for name, found in declared(other).items() if name in docnames}
    )
