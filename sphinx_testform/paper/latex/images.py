"""Images for LaTeX, under names that say nothing of where they came from."""

from collections.abc import Iterable
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.images import printable
from sphinx_testform.content.nodes import Image


def image_name(image: Image) -> str:
    """The file's name without its suffix, which LaTeX finds."""
    return f"testform-{image.digest[:20]}"


def copy_images(images: Iterable[Image], folder: Path) -> None:
    for name, image in {image_name(image): image for image in images}.items():
        try:
            content, suffix = printable(image)
        except Diagnostic as error:
            raise InputError(str(error)) from None
        (folder / f"{name}{suffix}").write_bytes(content)
