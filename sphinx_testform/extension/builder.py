"""`sphinx-build -M booklets`: the files for the printer, and nothing else."""

from collections.abc import Collection, Mapping
from pathlib import Path

from sphinx.builders.dummy import DummyBuilder
from sphinx.util import logging

from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import listing

logger = logging.getLogger(__name__)

CANDIDATES, KEYS = "candidates", "keys"
_HEADINGS = {CANDIDATES: "For candidates", KEYS: "Keys, for staff only"}
_MOST_FILES_LISTED = 6


class BookletsBuilder(DummyBuilder):
    """Writes no document. Each test prints its own files, as under the LaTeX builder."""

    name = "booklets"

    def get_outdated_docs(self) -> set[str]:
        return set()

    def sum_up(self, files: Mapping[str, Collection[Path]]) -> None:
        """Ends the log with the files of each test."""
        lines = []
        for name, heading in _HEADINGS.items():
            folder = Path(self.outdir, name)
            found = [[p.name for p in own if p.parent == folder] for own in files.values()]
            for each in found:
                each.sort(key=lambda file: (len(file), file))  # Booklets first, and 2 before 10.
            if any(found):
                lines.append(f"{heading}, in {shown_path(folder)}:")
                lines += [f"  {listing(each, _MOST_FILES_LISTED)}" for each in found if each]
            _warn_of_strays(folder, {file for each in found for file in each})
        if on_screen := [test for test, own in files.items() if not own]:
            lines.append(f"Given by computer, so built by -M html: {listing(on_screen)}.")
        text = "\n".join(lines) or "No document has a testform directive."
        self.epilog = text.replace("%", "%%")  # type: ignore[misc]


def _warn_of_strays(folder: Path, written: Collection[str]) -> None:
    """They are not ours to delete, but must not go to the printer unnoticed."""
    printed = (path.name for path in folder.glob("*") if path.suffix in (".pdf", ".csv"))
    if strays := sorted(name for name in printed if name not in written):
        logger.warning(
            "%s also holds %s, which this build did not make. Delete what is out of date.",
            shown_path(folder),
            listing(strays),
            type="testform",
            subtype="stray",
        )
