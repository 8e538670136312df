"""Reads the formatted text in a file of a QTI package, with the images that it refers to."""

import posixpath
import re

from sphinx_testform.exchange.drafts import DraftBank
from sphinx_testform.exchange.package import Package, resolve_reference
from sphinx_testform.exchange.text.html_reader import HtmlReader

# Canvas starts the address of a file with `$IMS-CC-FILEBASE$/`, which it may percent-encode.
_CANVAS_FILE_BASE = re.compile(r"\s*(?:\$|%24)IMS[-_]CC[-_]FILEBASE(?:\$|%24)/?")
# It keeps the file in one of these folders, as seen from the file that refers to it.
_CANVAS_FOLDERS = ("web_resources/", "../web_resources/", "", "../")


def make_html_reader(
    draft_bank: DraftBank, package: Package, file: str, notes: list[str], is_exact: bool = False
) -> HtmlReader:
    """A reader for the text in `file`, which looks for its images in the package."""

    def find_image(source: str) -> tuple[str, bytes | None]:
        if file_base := _CANVAS_FILE_BASE.match(source):
            name = resolve_reference(source[file_base.end() :], "")
            return name, _find_canvas_file(package, name, file)
        name = resolve_reference(source, file)
        return name, package.read(name)

    return HtmlReader(draft_bank, find_image, notes, is_exact)


def _find_canvas_file(package: Package, name: str, referring_file: str) -> bytes | None:
    """The content of the first file of this name in Canvas's folders that is not empty."""
    for folder in _CANVAS_FOLDERS:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(referring_file), folder, name))
        if path.startswith("../"):
            continue
        if content := package.read(path):
            return content
    return None
