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
    """Read a project's documents, and give its tests by name for the length of the block.

    `tags` and `overrides` are what sphinx-build takes with -t and -D.
    """
    confdir = confdir or srcdir
    if not (confdir / "conf.py").is_file():
        raise InputError(f"{confdir}: there is no conf.py here. Give the project's source folder.")
    sys.dont_write_bytecode = True  # The project's own extensions would leave a __pycache__.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        patch_docutils(confdir),
        docutils_namespace(),
    ):
        app = _read_documents(srcdir, confdir, Path(scratch), tags, overrides)
        if "sphinx_testform" not in app.extensions:
            raise InputError(f'{confdir / "conf.py"}: add "sphinx_testform" to extensions.')
        tests = Project(app).tests
        if not tests:
            raise InputError(f"{srcdir}: no document has a testform directive.")
        yield tests


def _read_documents(
    srcdir: Path, confdir: Path, scratch: Path, tags: Sequence[str], overrides: Mapping[str, str]
) -> Sphinx:
    """A silent Sphinx application that has read every document, and writes only to `scratch`."""
    try:
        app = Sphinx(
            srcdir,
            confdir,
            outdir=scratch / "out",
            doctreedir=scratch / "doctrees",
            buildername="dummy",
            confoverrides=dict(overrides),
            status=None,
            warning=io.StringIO(),
            tags=[*tags, READING_TAG],
        )
        app.builder.read()
    except SphinxError as error:
        # The message may hold a whole traceback, whose last line is the cause.
        cause = str(error).strip().splitlines()[-1]
        raise InputError(f"{srcdir}: Sphinx cannot read the project: {cause}") from None
    return app
