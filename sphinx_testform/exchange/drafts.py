"""Questions on their way from another tool's file into a bank."""

import contextlib
import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.values import as_number
from sphinx_testform.content.nodes import Blocks, Paragraph, Styled, Text
from sphinx_testform.items.item import ResponseType

BLANK = "________"
# Marks the place of a response in a text, until the item has its type.
GAP = "\ufde0"

_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff")
_DRAWING_SUFFIXES = (".svg", ".pdf")
_IMAGE_STARTS = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF-")
_DEVICE_NAMES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@dataclass
class StimulusDraft:
    """A stimulus. `origin` tells it from others that would like the same id."""

    origin: str
    id: str
    text: Blocks
    columns: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class PartDraft:
    """What a part and a whole item have in common. `key` is letters if there are options."""

    stem: Blocks = ()
    response_type: ResponseType = "written"
    options: tuple[Blocks, ...] = ()
    key: str = ""
    points: float | None = None
    answer_lines: int | None = None
    answer_space: str = ""


@dataclass
class ItemDraft(PartDraft):
    """`id` is empty if the file gives none. `notes` say what was changed or lost."""

    place: Location
    name: str
    id: str = ""
    parts: list[PartDraft] = field(default_factory=list)
    rationale: list[Blocks] = field(default_factory=list)
    passage: StimulusDraft | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        name = self.name if len(self.name) <= 70 else self.name[:69] + "…"
        return f'"{name}" ({self.place})' if name else str(self.place)

    def add_feedback(self, read: Callable[[], Blocks], about: Blocks = ()) -> None:
        """Feedback on an option quotes it, since shuffling would change its letter."""
        try:
            feedback = read()
        except Diagnostic as reason:
            self.notes.append(f"some feedback is left out, because {reason}")
            return
        if not feedback:
            return
        match about, feedback:
            case (Paragraph(option),), (Paragraph(first), *rest):
                feedback = (Paragraph((Styled("strong", option), Text(": "), *first)), *rest)
            case _:
                feedback = about + feedback
        if feedback not in self.rationale:
            self.rationale.append(feedback)


class DraftBank:
    """All that a reader finds. An image that is `None` was referred to but not supplied."""

    def __init__(self) -> None:
        self.drafts: list[ItemDraft] = []
        self.skipped: list[str] = []
        self.images: dict[Path, bytes | None] = {}
        self._paths: dict[tuple[str, bytes | None], Path] = {}
        self._digests: dict[str, bytes] = {}

    @contextlib.contextmanager
    def question(self, place: Location, name: str = "") -> Iterator[ItemDraft]:
        """Keeps the draft, or lists it as skipped if it cannot be imported."""
        self.check_room(place)
        draft = ItemDraft(place, name)
        try:
            yield draft
            if not draft.stem and not draft.options and not draft.parts:
                raise Diagnostic("it has no text")
            if len(draft.parts) > limits.PARTS:
                raise Diagnostic(f"an item may have {limits.PARTS} parts, not {len(draft.parts)}")
        except Diagnostic as reason:
            self.skip(draft, reason)
        else:
            self.drafts.append(draft)

    def check_room(self, place: Location) -> None:
        if len(self.drafts) + len(self.skipped) >= limits.ITEMS:
            raise InputError(f"{place}: a file may hold {limits.ITEMS:,} questions.")

    def skip(self, draft: ItemDraft, reason: Diagnostic) -> None:
        self.skipped.append(f"{draft.label}: {reason}.")

    def add_image(self, name: str, content: bytes | None) -> Path:
        """Where the image goes, under a name that any system can hold and no other image has."""
        if (name, content) not in self._paths:
            path = self._paths[name, content] = self._free_path(name, content)
            self.images[path] = content
        return self._paths[name, content]

    def _free_path(self, name: str, content: bytes | None) -> Path:
        given = PurePosixPath(name)
        stem = re.sub(r"[^A-Za-z0-9_-]+", "-", given.stem).strip("-")[:60] or "image"
        suffix = given.suffix.lower()
        if suffix not in _IMAGE_SUFFIXES + _DRAWING_SUFFIXES:
            # Or a question could have any file beside it copied into the project.
            if content is not None and not content.startswith(_IMAGE_STARTS):
                raise Diagnostic(f"its image {name} is not a picture")
            suffix = ""
        digest = hashlib.sha256(name.encode() if content is None else content).digest()
        taken = self._digests.setdefault((stem + suffix).lower(), digest) != digest
        if taken or _DEVICE_NAMES.fullmatch(stem):
            stem += f"-{digest.hex()[:12]}"
        return Path("images", stem + suffix)


def line_count(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[1-9][0-9]?", text.strip()) else None


def point_count(text: str) -> float | None:
    points = as_number(text.strip())
    return points if points is not None and 0 <= points <= 10**6 else None


def plain(text: str) -> Blocks:
    return (Paragraph((Text(" ".join(text.split())),)),)
