"""A spec's fixed pages and its sections' directions, for paper, screen and lock alike."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import image_bytes, shown_path
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import images
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section
from sphinx_testform.tables.decoding import decode_text, read_bytes

if TYPE_CHECKING:
    from sphinx_testform.content.drawings import Drawing

Side = Literal["front", "back"]


@dataclass(frozen=True)
class FixedPages:
    """One file, by its name in the spec: `text` in the bank's markup, or a PDF's `drawings`.

    `sources` is all that it is made from, the same whatever line endings git has given it.
    """

    side: Side
    name: str
    path: Path
    sources: tuple[bytes, ...]
    text: Blocks = ()
    drawings: "tuple[Drawing, ...]" = ()

    @property
    def files(self) -> list[Path]:
        return [self.path, *(image.path for image in images(self.text))]


@dataclass(frozen=True)
class Directions:
    """A section's, which may be empty. `sources` and `files` are as for `FixedPages`."""

    text: Blocks = ()
    sources: tuple[bytes, ...] = ()
    files: tuple[Path, ...] = ()


def directions(bank: Bank, spec: Spec, section: Section) -> Blocks:
    return read_directions(bank, spec, section).text


def read_directions(bank: Bank, spec: Spec, section: Section) -> Directions:
    written, files = section.directions, []
    try:
        if isinstance(written, str):
            if not written.strip():
                return Directions()
            text, sources = _parsed(bank, written, spec.folder, "its directions")
        else:
            files.append(path := spec.folder / written.file)
            typed = decode_text(read_bytes(path), shown_path(path), spec.bank.encoding)
            text, sources = _parsed(bank, typed, path.parent, shown_path(path))
    except InputError as error:
        place = Location(spec.file, section.line)
        raise InputError(f"{place}: section {section.name}: {error}") from None
    return Directions(text, sources, (*files, *(image.path for image in images(text))))


def fixed_pages(bank: Bank, spec: Spec) -> list[FixedPages]:
    """Those of the front, then those of the back."""
    sides: dict[Side, tuple[str, ...]] = {"front": spec.booklet.front, "back": spec.booklet.back}
    found = []
    for side, names in sides.items():
        for name in names:
            try:
                found.append(_read(bank, spec, side, name))
            except InputError as error:
                raise InputError(f"{spec.file}: booklet.{side}: {error}") from None
    return found


def _read(bank: Bank, spec: Spec, side: Side, name: str) -> FixedPages:
    path = spec.folder / name
    file, content = shown_path(path), read_bytes(path)
    if path.suffix.lower() == ".pdf":
        from sphinx_testform.content.drawings import pdf_pages

        try:
            return FixedPages(side, name, path, (content,), drawings=tuple(pdf_pages(content)))
        except Diagnostic as error:
            raise InputError(f"{file} {error}.") from None

    typed = decode_text(content, file, spec.bank.encoding)
    text, sources = _parsed(bank, typed, path.parent, file)
    if not text:
        raise InputError(f"{file} has nothing to print. Write its text, or take it off the list.")
    return FixedPages(side, name, path, sources, text)


def _parsed(bank: Bank, typed: str, folder: Path, name: str) -> tuple[Blocks, tuple[bytes, ...]]:
    from sphinx_testform.content.parsing import bank_text

    try:
        text = bank_text(bank, typed, folder)
    except Diagnostic as error:
        raise InputError(f"{name}: {error}.") from None
    return text, (typed.encode(), *(image_bytes(image.path) for image in images(text)))
