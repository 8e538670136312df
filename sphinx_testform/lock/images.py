"""Finds the image files that a text shows."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.items.bank import Bank


def find_image_files(bank: Bank, folder: Path, texts: Iterable[str]) -> list[Path]:
    """The files of the images in some texts, in order.

    A text that cannot be parsed shows none. It is named where items are checked for use.
    """
    texts = [text for text in texts if text]
    if bank.markup == "text" or not texts:
        return []
    from sphinx_testform.content.parsing import parse_bank_text
    from sphinx_testform.content.walk import find_images

    files: list[Path] = []
    for text in texts:
        with suppress(Diagnostic):
            files += [image.path for image in find_images(parse_bank_text(bank, text, folder))]
    return files
