"""A spec's fixed pages and its sections' directions, for paper, screen and lock alike."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, read_image_bytes
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import find_images
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section
from sphinx_testform.tables.decoding import decode_text, read_bytes

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing

Side = Literal["front", "back"]


@dataclass(frozen=True)
class FixedPages:
    """One file of pages that stand at the front or the back of every form.

    `name` is the file's name in the spec. A file in the bank's markup has `text`, and a PDF has
    `drawings`. `sources` holds all the bytes that it is made from, and is the same whatever line
    endings git has given the file.
    """

    side: Side
    name: str
    path: Path
    sources: tuple[bytes, ...]
    text: Blocks = ()
    drawings: "tuple[Drawing, ...]" = ()

    @property
    def files(self) -> list[Path]:
        """The file itself, and the images that its text shows."""
        return [self.path, *(image.path for image in find_images(self.text))]


@dataclass(frozen=True)
class Directions:
    """The parsed directions of one section.

    They may be empty. `sources` and `files` are as for `FixedPages`.
    """

    text: Blocks = ()
    sources: tuple[bytes, ...] = ()
    files: tuple[Path, ...] = ()


def parse_directions(bank: Bank, spec: Spec, section: Section) -> Blocks:
    """The parsed text of a section's directions."""
    return read_directions(bank, spec, section).text


def read_directions(bank: Bank, spec: Spec, section: Section) -> Directions:
    """A section's directions, from the spec itself or from the file that it names."""
    setting = section.directions
    files = []
    try:
        if isinstance(setting, str):
            if not setting.strip():
                return Directions()
            text, sources = _parse_text(bank, setting, spec.folder, "its directions")
        else:
            path = spec.folder / setting.file
            files.append(path)
            typed = decode_text(read_bytes(path), format_path(path), spec.bank.encoding)
            text, sources = _parse_text(bank, typed, path.parent, format_path(path))
    except InputError as error:
        location = Location(spec.file, section.line)
        raise InputError(f"{location}: section {section.name}: {error}") from None
    files += [image.path for image in find_images(text)]
    return Directions(text, sources, tuple(files))


def read_fixed_pages(bank: Bank, spec: Spec) -> list[FixedPages]:
    """The fixed pages that the spec lists: those of the front, then those of the back."""
    sides: dict[Side, tuple[str, ...]] = {"front": spec.booklet.front, "back": spec.booklet.back}
    pages = []
    for side, names in sides.items():
        for name in names:
            try:
                pages.append(_read_fixed_pages(bank, spec, side, name))
            except InputError as error:
                raise InputError(f"{spec.file}: booklet.{side}: {error}") from None
    return pages


def _read_fixed_pages(bank: Bank, spec: Spec, side: Side, name: str) -> FixedPages:
    """One file of fixed pages, which is a PDF or else text in the bank's markup."""
    path = spec.folder / name
    file = format_path(path)
    content = read_bytes(path)
    if path.suffix.lower() == ".pdf":
        from sphinx_testform.content.drawings import read_pdf_pages

        try:
            drawings = tuple(read_pdf_pages(content))
        except Diagnostic as error:
            raise InputError(f"{file} {error}.") from None
        return FixedPages(side, name, path, (content,), drawings=drawings)

    typed = decode_text(content, file, spec.bank.encoding)
    text, sources = _parse_text(bank, typed, path.parent, file)
    if not text:
        raise InputError(f"{file} has nothing to print. Write its text, or take it off the list.")
    return FixedPages(side, name, path, sources, text)


def _parse_text(
    bank: Bank, typed: str, folder: Path, name: str
) -> tuple[Blocks, tuple[bytes, ...]]:
    """A parsed text, and the bytes of it and of its images. `name` stands for it in errors."""
    from sphinx_testform.content.parsing import parse_bank_text

    try:
        text = parse_bank_text(bank, typed, folder)
    except Diagnostic as error:
        raise InputError(f"{name}: {error}.") from None
    image_sources = [read_image_bytes(image.path) for image in find_images(text)]
    return text, (typed.encode(), *image_sources)
