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
from sphinx_testform.common.files import describe_file_error
from sphinx_testform.extension.builder import BookletsBuilder
from sphinx_testform.extension.directives import move_out_of_boxes, placeholder
from sphinx_testform.extension.manifest import Manifest, hash_files
from sphinx_testform.extension.project import Project, ProjectTest

if TYPE_CHECKING:
    from sphinx_testform.extension.publication import Publication

logger = logging.getLogger(__name__)

# Commands read a project with this tag, and then act on its tests themselves.
READING_TAG = "testform_reading"
# The settings in conf.py whose change makes every test out of date.
_WATCHED_SETTINGS = (
    "html_static_path",
    "html_extra_path",
    "exclude_patterns",
    "suppress_warnings",
    "testform_update",
)


class Build:
    """The state of one Sphinx build, with the event handlers that share it.

    Forms and keys are held in memory only: nothing here is pickled.
    """

    def __init__(self, app: Sphinx) -> None:
        self.app = app

    def prepare(self, app: Sphinx, env: BuildEnvironment) -> list[str]:
        """Lock and write each test that has changed, and return the documents that show it."""
        self.tests = Project(app).tests
        self.publications: dict[str, Publication] = {}
        self.failed_names: set[str] = set()
        self.input_digests: dict[str, str] = {}
        if READING_TAG in app.tags:
            return []

        self.cache = Path(app.doctreedir, "testform")
        self.manifest = Manifest(self.cache, app.builder.name, Path(app.srcdir), Path(app.outdir))
        for removed_name in sorted(self.manifest.entries.keys() - self.tests.keys()):
            self.manifest.forget(removed_name)
        if app.builder.format == "latex" and self._has_key_or_report():
            _load_text_style(app)

        outdated_docnames: set[str] = set()
        for test in self.tests.values():
            with self._report_failure(test):
                self._require_built_originals(test)
                if not self.manifest.is_current(test.name, self._hash_inputs(test)):
                    self._publish(test)
            if test.name in self.publications or test.name in self.failed_names:
                outdated_docnames |= test.docnames
        return sorted(outdated_docnames)

    def fill_placeholders(self, app: Sphinx, doctree: nodes.document, docname: str) -> None:
        """Replace each placeholder in a document with its forms, key or report."""
        # The first writes no documents, and no question or key may enter the second's catalogue.
        if app.builder.name in ("booklets", "gettext"):
            return
        if app.builder.format == "latex":
            move_out_of_boxes(doctree)
        for node in list(doctree.findall(placeholder)):
            test = self.tests[node["test"]]
            content: list[nodes.Node] = [nodes.paragraph(text=f'"{test.name}" could not be built.')]
            if test.name not in self.failed_names:
                with self._report_failure(test, node):
                    content = self._make_nodes(test, node["shows"], node["options"], docname)
            if node["ids"]:
                # A container takes over the ids of any label that points at the directive.
                node.replace_self(nodes.container("", *content))
            else:
                node.replace_self(content)

    def finish(self, app: Sphinx, exception: Exception | None) -> None:
        """Mark the tests that were built as current, and list the files for the printer.

        A test with warnings is never marked current, so that they come up on every build.
        """
        if exception is not None:
            return
        for name, publication in self.publications.items():
            if name not in self.failed_names and not publication.has_warned:
                self.manifest.mark_current(name, self.input_digests[name])
        if isinstance(app.builder, BookletsBuilder) and not self.failed_names:
            app.builder.report_files({name: self.manifest.get_outputs(name) for name in self.tests})

    def _has_key_or_report(self) -> bool:
        """Whether any document shows the key or the report of any test."""
        return any(
            declaration.shows in ("key", "report")
            for test in self.tests.values()
            for declaration in test.declarations
        )

    def _require_built_originals(self, test: ProjectTest) -> None:
        """Raise for a twin whose original has failed. The error names the furthest such test."""
        for original in reversed(test.originals):
            if original.name in self.failed_names:
                raise CheckError(f"it is a twin of {original.name}, which could not be built.")

    def _make_nodes(
        self, test: ProjectTest, shows: str, options: Mapping[str, str], docname: str
    ) -> list[nodes.Node]:
        """The nodes that stand in the place of one directive.

        The LaTeX builder writes every document on every build. So its forms come from the
        manifest, and need no bank.
        """
        if shows == "form" and (inserts := self.manifest.get_inserts(test.name)):
            form_name = options.get("form", "")
            form_names = [form_name] if form_name in inserts else list(inserts)
            return [nodes.raw("", inserts[name], format="latex") for name in form_names]
        return self._publish(test).make_nodes(shows, options, docname)

    def _publish(self, test: ProjectTest) -> "Publication":
        """Lock a test and write its files, unless this build has, and return its publication."""
        if test.name in self.publications:
            return self.publications[test.name]
        from sphinx_testform.extension.publication import Publication

        # The digest is taken first, so that a file that is edited during the build is out of date.
        self.input_digests[test.name] = self._hash_inputs(test)
        # The test's entry keeps its old files, but is no longer current.
        self.manifest.record(test.name, self.manifest.get_outputs(test.name))
        old_lock_digest = hash_files([test.sources.lock])
        publication = Publication(test, self.cache)
        if hash_files([test.sources.lock]) != old_lock_digest:
            self.input_digests[test.name] = self._hash_inputs(test)

        outputs = publication.write()
        self._refuse_clashes(test, outputs)
        self.manifest.record(
            test.name, outputs, publication.find_watched_files(), publication.make_latex_inserts()
        )
        self.publications[test.name] = publication
        return publication

    def _refuse_clashes(self, test: ProjectTest, outputs: list[Path]) -> None:
        """Raise if two outputs, of this test or of any, have the same path but for case."""
        taken_paths: set[str] = set()
        for name in self.manifest.entries.keys() - {test.name}:
            taken_paths.update(str(path).casefold() for path in self.manifest.get_outputs(name))
        for path in outputs:
            if str(path).casefold() in taken_paths:
                raise InputError(f"two forms would both be written to {path.name}. Rename one.")
            taken_paths.add(str(path).casefold())

    def _hash_inputs(self, test: ProjectTest) -> str:
        """A digest of the settings and files that a test is known to need before it is read."""
        config = self.app.config
        settings = [
            __version__,
            test.declarations,
            replace(test.sources, update_command=""),  # The command depends on the working folder.
            sorted(self.app.tags),
            os.environ.get("SOURCE_DATE_EPOCH"),
            [config[name] for name in _WATCHED_SETTINGS],
            test.latex_settings,
        ]
        files = list(test.sources.files)
        for original in test.originals:
            files += original.sources.files
        if config.testform_update:
            # The banks and specs of twins limit which items an update can choose.
            for twin in test.twins:
                files += [file for file in twin.sources.files if file != twin.sources.lock]
        return hash_files(files, repr(settings))

    @contextmanager
    def _report_failure(self, test: ProjectTest, node: nodes.Node | None = None) -> Iterator[None]:
        """Log an error that is raised in the block, and fail the test and the build.

        The error is not raised again, since Sphinx shows any exception as a crash.
        """
        try:
            yield
        except (TestformError, OSError) as error:
            location = test.definition.location if node is None else node
            message = describe_file_error(error) if isinstance(error, OSError) else error
            logger.error("testform %s: %s", test.name, message, location=location)
            self.app.statuscode = 1
            self.failed_names.add(test.name)
            self.manifest.forget(test.name)  # No booklet from an older build may pass for this one.


def _load_text_style(app: Sphinx) -> None:
    """Add the style that keys and reports need to set users' text in the project's own PDF."""
    from sphinx_testform.paper.latex import text as latex

    latex.copy_style(Path(app.outdir))
    app.add_latex_package(latex.STYLE_FILE.stem)
