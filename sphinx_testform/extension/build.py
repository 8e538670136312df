"""One Sphinx build: which tests need work, and how their failures reach the user."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from sphinx_testform import __version__
from sphinx_testform.common.errors import CheckError, InputError, TestformError
from sphinx_testform.common.files import file_failure
from sphinx_testform.extension.builder import BookletsBuilder
from sphinx_testform.extension.directives import move_out_of_boxes, placeholder
from sphinx_testform.extension.manifest import Manifest, files_digest
from sphinx_testform.extension.project import Project, ProjectTest

if TYPE_CHECKING:
    from sphinx_testform.extension.publication import Publication

logger = logging.getLogger(__name__)

# Commands read a project with this tag, and then act on its tests themselves.
READING_TAG = "testform_reading"
_WATCHED_SETTINGS = (
    "html_static_path",
    "html_extra_path",
    "exclude_patterns",
    "suppress_warnings",
    "testform_update",
)


class Build:
    """Holds forms and keys in memory only: nothing here is pickled."""

    def __init__(self, app: Sphinx) -> None:
        self.app = app

    def prepare(self, app: Sphinx, env: BuildEnvironment) -> list[str]:
        """Locks and writes each test that has changed, and names the documents that show it."""
        self.tests = Project(app).tests
        self.publications: dict[str, Publication] = {}
        self.failed: set[str] = set()
        self.inputs_digests: dict[str, str] = {}
        if READING_TAG in app.tags:
            return []
        self.cache = Path(app.doctreedir, "testform")
        self.manifest = Manifest(self.cache, app.builder.name, Path(app.srcdir), Path(app.outdir))
        for name in sorted(self.manifest.entries.keys() - self.tests.keys()):
            self.manifest.forget(name)
        shown = {each.shows for test in self.tests.values() for each in test.declarations}
        if app.builder.format == "latex" and shown & {"key", "report"}:
            _load_text_style(app)
        outdated: set[str] = set()
        for test in self.tests.values():
            with self._reporting(test):
                if failed := [each.name for each in test.originals if each.name in self.failed]:
                    raise CheckError(f"it is a twin of {failed[-1]}, which could not be built.")
                if not self.manifest.is_current(test.name, self._inputs_digest(test)):
                    self._publication(test)
            if test.name in self.publications or test.name in self.failed:
                outdated |= test.docnames
        return sorted(outdated)

    def fill_placeholders(self, app: Sphinx, doctree: nodes.document, docname: str) -> None:
        if app.builder.name in ("booklets", "gettext"):  # No question or key enters a catalogue.
            return
        if app.builder.format == "latex":
            move_out_of_boxes(doctree)
        for node in list(doctree.findall(placeholder)):
            test = self.tests[node["test"]]
            shown: list[nodes.Node] = [nodes.paragraph(text=f'"{test.name}" could not be built.')]
            if test.name not in self.failed:
                with self._reporting(test, node):
                    shown = self._shown(test, node["shows"], node["options"], docname)
            # A container takes over the ids of any label that points at the directive.
            node.replace_self(nodes.container("", *shown) if node["ids"] else shown)

    def finish(self, app: Sphinx, exception: Exception | None) -> None:
        """A test with warnings is never marked current, so that they come up on every build."""
        if exception is not None:
            return
        for name, publication in self.publications.items():
            if name not in self.failed and not publication.has_warned:
                self.manifest.mark_current(name, self.inputs_digests[name])
        if isinstance(app.builder, BookletsBuilder) and not self.failed:
            app.builder.sum_up({name: self.manifest.outputs(name) for name in self.tests})

    def _shown(
        self, test: ProjectTest, shows: str, options: Mapping[str, str], docname: str
    ) -> list[nodes.Node]:
        """The LaTeX builder writes every document on every build, so its forms need no bank."""
        if shows == "form" and (inserts := self.manifest.inserts(test.name)):
            name = options.get("form", "")
            forms = [name] if name in inserts else inserts
            return [nodes.raw("", inserts[form], format="latex") for form in forms]
        return self._publication(test).show(shows, options, docname)

    def _publication(self, test: ProjectTest) -> "Publication":
        if test.name not in self.publications:
            from sphinx_testform.extension.publication import Publication

            # Taken first, so that a file which is edited during the build counts as changed.
            self.inputs_digests[test.name] = self._inputs_digest(test)
            self.manifest.record(test.name, self.manifest.outputs(test.name))
            lock_before = files_digest([test.sources.lock])
            publication = Publication(test, self.cache)
            if files_digest([test.sources.lock]) != lock_before:
                self.inputs_digests[test.name] = self._inputs_digest(test)
            outputs = publication.write()
            self._refuse_clashes(test, outputs)
            self.manifest.record(
                test.name, outputs, publication.watched_files(), publication.inserts()
            )
            self.publications[test.name] = publication
        return self.publications[test.name]

    def _refuse_clashes(self, test: ProjectTest, outputs: list[Path]) -> None:
        others = self.manifest.entries.keys() - {test.name}
        taken = {str(path).casefold() for name in others for path in self.manifest.outputs(name)}
        for path in outputs:
            if str(path).casefold() in taken:
                raise InputError(f"two forms would both be written to {path.name}. Rename one.")
            taken.add(str(path).casefold())

    def _inputs_digest(self, test: ProjectTest) -> str:
        config = self.app.config
        settings = [
            __version__,
            test.declarations,
            replace(test.sources, update_command=""),  # It depends on the working folder.
            sorted(self.app.tags),
            os.environ.get("SOURCE_DATE_EPOCH"),
            [config[name] for name in _WATCHED_SETTINGS],
            test.latex_settings,
        ]
        files = [file for each in (test, *test.originals) for file in each.sources.files]
        for twin in test.twins if config.testform_update else ():  # They limit the choice.
            files += (file for file in twin.sources.files if file != twin.sources.lock)
        return files_digest(files, repr(settings))

    @contextmanager
    def _reporting(self, test: ProjectTest, node: nodes.Node | None = None) -> Iterator[None]:
        """Fails the build without raising, since Sphinx shows any exception as a crash."""
        try:
            yield
        except (TestformError, OSError) as error:
            location = test.definition.location if node is None else node
            message = file_failure(error) if isinstance(error, OSError) else error
            logger.error("testform %s: %s", test.name, message, location=location)
            self.app.statuscode = 1
            self.failed.add(test.name)
            self.manifest.forget(test.name)  # No booklet from an older build may pass for this one.


def _load_text_style(app: Sphinx) -> None:
    """Keys and reports set users' text in the project's own PDF."""
    from sphinx_testform.paper.latex import text as latex

    latex.copy_style(Path(app.outdir))
    app.add_latex_package(latex.STYLE_FILE.stem)
