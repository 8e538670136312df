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

# The priority at which declarations are collected. Sphinx's image collector comes later, since
# it rewrites image paths, and must not copy the images of instructions.
BEFORE_IMAGES = 400
# Sphinx's defaults for `smartquotes` and `smartquotes_action`.
_USUAL_SMART_QUOTES = (True, "qDe")
_IMAGE_SIZES = ("width", "height", "scale")
_ENV_ATTRIBUTE = "testform_declarations"


@dataclass(frozen=True)
class Declaration:
    """One directive of a document.

    `shows` is "form", "key" or "report". `written` is the directive's text as typed, and
    `instructions` is that text parsed. `expanded` is the text with its includes and substitutions,
    before Sphinx restyles its punctuation.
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
        """The directive's document and line, as Sphinx's logger takes them."""
        return (self.docname, self.line)

    def resolve_patterns(self, option: str) -> list[str]:
        """The paths or globs in an option, made relative to the source folder.

        As for `include`, a path starts from the document's folder, or with a "/" from the source
        folder.
        """
        document_folder = Path(self.docname).parent
        patterns = []
        for entry in self.options.get(option, "").replace("\n", ",").split(","):
            pattern = entry.strip().replace("\\", "/")
            if pattern.startswith("/"):
                patterns.append(pattern[1:])
            elif pattern:
                patterns.append((document_folder / pattern).as_posix())
        return patterns


class KeepTypedPunctuation(SphinxTransform):
    """A transform that records each directive's instructions just before Sphinx's smart quotes."""

    default_priority = SphinxSmartQuotes.default_priority - 1

    def apply(self, **kwargs: object) -> None:
        """Give each placeholder its `expanded` text, with any unusual smart quote settings."""
        for node in self.document.findall(placeholder):
            text = "".join(_find_shown_texts(node))
            # Where a line is wrapped makes no difference to what is printed.
            text = " ".join(text.split())
            settings = (self.config.smartquotes, self.config.smartquotes_action)
            if text and settings != _USUAL_SMART_QUOTES:
                text += f" {settings}"
            node["expanded"] = text


def _find_shown_texts(node: nodes.Node) -> Iterator[str]:
    """The texts and the images' sizes under a node, but for comments and docutils' messages."""
    if isinstance(node, nodes.Text):
        yield node.astext()
    elif isinstance(node, nodes.image):
        yield from (f" {name}={node[name]} " for name in _IMAGE_SIZES if name in node)
    elif not isinstance(node, nodes.Invisible | nodes.system_message):
        for child in node.children:
            yield from _find_shown_texts(child)


def get_declarations(env: BuildEnvironment) -> dict[str, list[Declaration]]:
    """The environment's store of declarations, by document name."""
    return vars(env).setdefault(_ENV_ATTRIBUTE, {})


def collect_declarations(app: Sphinx, doctree: nodes.document) -> None:
    """Store a declaration for each placeholder in a document that has just been read."""
    env = app.env
    for node in list(doctree.findall(placeholder)):
        faults = list(node["faults"])
        try:
            instructions = _read_instructions(app, node)
        except Diagnostic as error:
            instructions = ()
            faults.append(f"the instructions cannot be shown: {error}")
        if app.builder.name != "gettext":  # Its catalogue is to hold the instructions.
            node.clear()
        declaration = Declaration(
            shows=node["shows"],
            test=node["test"],
            docname=env.docname,
            line=node.line,
            options=node["options"],
            written=node["written"],
            expanded=node.get("expanded", ""),
            instructions=instructions,
            faults=tuple(faults),
        )
        get_declarations(env).setdefault(env.docname, []).append(declaration)


def _read_instructions(app: Sphinx, node: placeholder) -> Blocks:
    """The text of a directive as content blocks. The document comes to depend on its images."""
    if not node.children:
        return ()
    from sphinx_testform.content.doctree import from_doctree

    for image in node.findall(nodes.image):
        _, absolute_path = app.env.relfn2path(image["uri"])
        app.env.note_dependency(absolute_path)
    document_folder = Path(app.srcdir, app.env.docname).parent
    return from_doctree(node.children, document_folder, Path(app.srcdir))


def purge_declarations(app: Sphinx, env: BuildEnvironment, docname: str) -> None:
    """Drop the declarations of a document that was removed, or is about to be read again."""
    get_declarations(env).pop(docname, None)


def merge_declarations(
    app: Sphinx, env: BuildEnvironment, docnames: Collection[str], worker_env: BuildEnvironment
) -> None:
    """Take over the declarations of the documents that a parallel process has read."""
    merged = get_declarations(env)
    for docname, declarations in get_declarations(worker_env).items():
        if docname in docnames:
            merged[docname] = declarations
