"""`sphinx-build -M booklets`: the files for the printer, and nothing else."""

from collections.abc import Collection, Mapping
from pathlib import Path

from sphinx.builders.dummy import DummyBuilder
from sphinx.util import logging

from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import join_names

logger = logging.getLogger(__name__)

CANDIDATES_FOLDER = "candidates"
KEYS_FOLDER = "keys"
_HEADINGS = {CANDIDATES_FOLDER: "For candidates", KEYS_FOLDER: "Keys, for staff only"}
_MOST_FILES_LISTED = 6


class BookletsBuilder(DummyBuilder):
    """A builder that writes no document. Each test prints its own files, as it does for LaTeX."""

    name = "booklets"

    def get_outdated_docs(self) -> set[str]:
        """No documents, since none is ever written."""
        return set()

    def report_files(self, files_by_test: Mapping[str, Collection[Path]]) -> None:
        """End the log with the files of each test, and warn of other files beside them."""
        lines = []
        for folder_name, heading in _HEADINGS.items():
            folder = Path(self.outdir, folder_name)
            written_names: set[str] = set()
            test_lines = []
            for files in files_by_test.values():
                if names := _list_names_in(folder, files):
                    test_lines.append(f"  {join_names(names, _MOST_FILES_LISTED)}")
                    written_names.update(names)
            if test_lines:
                lines += [f"{heading}, in {format_path(folder)}:", *test_lines]
            _warn_of_strays(folder, written_names)

        computer_tests = [test for test, files in files_by_test.items() if not files]
        if computer_tests:
            lines.append(f"Given by computer, so built by -M html: {join_names(computer_tests)}.")
        text = "\n".join(lines) or "No document has a testform directive."
        # Sphinx uses the epilog as a format string.
        self.epilog = text.replace("%", "%%")  # type: ignore[misc]


def _list_names_in(folder: Path, files: Collection[Path]) -> list[str]:
    """The names of those files that are in a folder.

    The shortest come first, which puts booklets before the rest, and form 2 before form 10.
    """
    names = [file.name for file in files if file.parent == folder]
    return sorted(names, key=lambda name: (len(name), name))


def _warn_of_strays(folder: Path, written_names: Collection[str]) -> None:
    """Warn of the PDFs and tables in a folder that this build did not make.

    They are not ours to delete, but must not go to the printer unnoticed.
    """
    names = (path.name for path in folder.glob("*") if path.suffix in (".pdf", ".csv"))
    strays = sorted(name for name in names if name not in written_names)
    if strays:
        logger.warning(
            "%s also holds %s, which this build did not make. Delete what is out of date.",
            format_path(folder),
            join_names(strays),
            type="testform",
            subtype="stray",
        )
