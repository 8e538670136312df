"""Drafts: questions on their way from another tool's file into a bank.

A reader that cannot import a question raises a `Diagnostic`. Its text is a clause about "it", with
no full stop, because the summary prints it after the question's label. Notes have the same form.
"""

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
from sphinx_testform.items.responses import PartialCredit

# A Unicode noncharacter that marks the place of a response in a text, until the item has its type.
GAP = "\ufde0"

_LONGEST_NAME_IN_LABEL = 70
_MOST_POINTS = 10**6
# A whole number from 1 to 99.
_LINE_COUNT = re.compile(r"[1-9][0-9]?")

_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff")
_DRAWING_SUFFIXES = (".svg", ".pdf")
# The first bytes of a PNG, a JPEG, a GIF and a PDF.
_IMAGE_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF-")
# Windows cannot hold a file with one of these names, whatever its suffix.
_DEVICE_NAMES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST_IMAGE_STEM = 60
_DIGEST_DIGITS = 12


@dataclass
class StimulusDraft:
    """A text that several questions may share.

    `id` is the id that it would like to have. `origin` tells it from other stimuli that would like
    the same one.
    """

    origin: str
    id: str
    text: Blocks
    columns: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class PartDraft:
    """One response with its text and key: what a part and a whole item have in common.

    If there are options, `key` holds the letters of the right ones, such as `AC`.
    """

    stem: Blocks = ()
    response_type: str = "written"
    options: tuple[Blocks, ...] = ()
    key: str = ""
    points: float | None = None
    answer_lines: int | None = None
    answer_space: str = ""
    partial_credit: PartialCredit = ()
    answer_case: str = ""
    answer_unit: str = ""


@dataclass
class ItemDraft(PartDraft):
    """A whole question, which a reader fills in step by step.

    `id` is empty if the file gives none. `notes` tell the user what was changed or lost.
    """

    location: Location
    name: str
    id: str = ""
    parts: list[PartDraft] = field(default_factory=list)
    rationale: list[Blocks] = field(default_factory=list)
    stimulus: StimulusDraft | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        """The question as messages name it, such as `"Roots" (quiz.xml, line 12)`."""
        name = self.name
        if not name:
            return str(self.location)
        if len(name) > _LONGEST_NAME_IN_LABEL:
            name = name[: _LONGEST_NAME_IN_LABEL - 1] + "…"
        return f'"{name}" ({self.location})'

    def forbid_shuffling(self) -> None:
        """Keep the options in the same order on every form."""
        self.columns["shuffle"] = "no"

    def add_feedback(self, read_feedback: Callable[[], Blocks], answer: Blocks = ()) -> None:
        """Add a piece of feedback to the rationale. One that cannot be read only leaves a note.

        Feedback on one `answer` quotes that answer, since shuffling would change its letter.
        """
        try:
            feedback = read_feedback()
        except Diagnostic as reason:
            self.notes.append(f"some feedback is left out, because {reason}")
            return
        if not feedback:
            return
        feedback = _quote_answer(answer, feedback)
        if feedback not in self.rationale:
            self.rationale.append(feedback)


def _quote_answer(answer: Blocks, feedback: Blocks) -> Blocks:
    """The feedback with its answer before it: in bold on the same line, if that is possible."""
    match answer, feedback:
        case (Paragraph(answer_words),), (Paragraph(feedback_words), *later_blocks):
            opening = Paragraph((Styled("strong", answer_words), Text(": "), *feedback_words))
            return (opening, *later_blocks)
    return answer + feedback


class DraftBank:
    """All that a reader finds: the drafts, their images, and why other questions were skipped.

    The location of each diagnostic in `skipped` is the label of its question. An image whose
    content is `None` was referred to but not supplied.
    """

    def __init__(self) -> None:
        self.drafts: list[ItemDraft] = []
        self.skipped: list[Diagnostic] = []
        self.images: dict[Path, bytes | None] = {}
        self._paths_by_image: dict[tuple[str, bytes | None], Path] = {}
        self._digests_by_file_name: dict[str, bytes] = {}

    @contextlib.contextmanager
    def add_question(self, location: Location, name: str = "") -> Iterator[ItemDraft]:
        """Give the `with` block a draft to fill in, and keep it afterwards.

        If the block raises a `Diagnostic`, the question is skipped and the import goes on.
        """
        self.check_room(location)
        draft = ItemDraft(location, name)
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

    def check_room(self, location: Location) -> None:
        """Stop the whole import if one more question would be too many for a bank."""
        if len(self.drafts) + len(self.skipped) >= limits.ITEMS:
            raise InputError(f"{location}: a file may hold {limits.ITEMS:,} questions.")

    def skip(self, draft: ItemDraft, reason: Diagnostic) -> None:
        """Record why a question is not imported."""
        self.skipped.append(reason.at(draft.label))

    def add_image(self, name: str, content: bytes | None) -> Path:
        """Keep an image, and return the path that it will have beside the bank."""
        image = (name, content)
        if image not in self._paths_by_image:
            path = self._choose_image_path(name, content)
            self._paths_by_image[image] = path
            self.images[path] = content
        return self._paths_by_image[image]

    def _choose_image_path(self, name: str, content: bytes | None) -> Path:
        """A path that any system can hold, and that no other image has."""
        given_path = PurePosixPath(name)
        safe_stem = re.sub(r"[^A-Za-z0-9_-]+", "-", given_path.stem).strip("-")
        stem = safe_stem[:_LONGEST_IMAGE_STEM] or "image"
        suffix = given_path.suffix.lower()
        if suffix not in _IMAGE_SUFFIXES + _DRAWING_SUFFIXES:
            # Without this check, a question could have any file beside it copied into the project.
            if content is not None and not content.startswith(_IMAGE_SIGNATURES):
                raise Diagnostic(f"its image {name} is not a picture")
            suffix = ""

        digest = hashlib.sha256(name.encode() if content is None else content).digest()
        # In lower case, because some file systems take A.png and a.png for one file.
        first_digest = self._digests_by_file_name.setdefault((stem + suffix).lower(), digest)
        if first_digest != digest or _DEVICE_NAMES.fullmatch(stem):
            stem += f"-{digest.hex()[:_DIGEST_DIGITS]}"
        return Path("images", stem + suffix)


def parse_line_count(text: str) -> int | None:
    """The number of answer lines that a setting asks for, or `None` if it is not usable."""
    if _LINE_COUNT.fullmatch(text.strip()):
        return int(text)
    return None


def parse_points(text: str) -> float | None:
    """The number of points that a setting gives, or `None` if it is not usable."""
    points = as_number(text.strip())
    if points is not None and 0 <= points <= _MOST_POINTS:
        return points
    return None


def make_plain_blocks(text: str) -> Blocks:
    """One paragraph of unformatted text, with each run of white space made one space."""
    return (Paragraph((Text(" ".join(text.split())),)),)
