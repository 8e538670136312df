"""Reads a Sphinx project's directives for a command, and writes nothing into the project."""

import io
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import docutils_namespace, patch_docutils

from sphinx_testform.common.errors import InputError
from sphinx_testform.extension.build import READING_TAG
from sphinx_testform.extension.project import Project, ProjectTest


@contextmanager
def open_project(
    srcdir: Path, confdir: Path | None, tags: Sequence[str], overrides: Mapping[str, str]
) -> Iterator[dict[str, ProjectTest]]:
    confdir = confdir or srcdir
    if not (confdir / "conf.py").is_file():
        raise InputError(f"{confdir}: there is no conf.py here. Give the project's source folder.")
    sys.dont_write_bytecode = True  # For the project's own extensions.
    temporary = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    with temporary as scratch, patch_docutils(confdir), docutils_namespace():
        try:
            app = Sphinx(
                srcdir,
                confdir,
                Path(scratch, "out"),
                Path(scratch, "doctrees"),
                "dummy",
                confoverrides=dict(overrides),
                status=None,
                warning=io.StringIO(),
                tags=[*tags, READING_TAG],
            )
            app.builder.read()
        except SphinxError as error:
            cause = str(error).strip().splitlines()[-1]
            raise InputError(f"{srcdir}: Sphinx cannot read the project: {cause}") from None
        if "sphinx_testform" not in app.extensions:
            raise InputError(f'{confdir / "conf.py"}: add "sphinx_testform" to extensions.')
        if not (tests := Project(app).tests):
            raise InputError(f"{srcdir}: no document has a testform directive.")
        yield tests
