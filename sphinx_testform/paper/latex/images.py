"""Images for LaTeX, under names that say nothing of where they came from."""

from collections.abc import Iterable
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.images import convert_for_print
from sphinx_testform.content.nodes import Image


def name_image(image: Image) -> str:
    """The name of an image's file for LaTeX, without the suffix, which LaTeX finds by itself."""
    return f"testform-{image.digest[:20]}"


def copy_images(images: Iterable[Image], folder: Path) -> None:
    """Write each image into the folder once, in a format that TeX can include."""
    images_by_name = {name_image(image): image for image in images}
    for name, image in images_by_name.items():
        try:
            content, suffix = convert_for_print(image)
        except Diagnostic as error:
            raise InputError(str(error)) from None
        (folder / f"{name}{suffix}").write_bytes(content)
