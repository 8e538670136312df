"""Writes drafts as the entries of a YAML bank."""

import math
import re
from itertools import chain
from pathlib import Path
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks, Paragraph, Text
from sphinx_testform.content.walk import find_images
from sphinx_testform.exchange import item_types
from sphinx_testform.exchange.destination import stage_files
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, PartDraft, StimulusDraft
from sphinx_testform.exchange.item_ids import choose_item_ids, choose_stimulus_id
from sphinx_testform.exchange.text.markdown_writer import make_stand_in_files, to_markdown
from sphinx_testform.exchange.yaml_writer import format_yaml
from sphinx_testform.items.item import BLANK
from sphinx_testform.items.partial_credit import format_partial_credit

# The fields of an item, a part or a stimulus, by name.
Entry = dict[str, Any]

# A number that was typed before a question, as in "12. Which" or "3)Name", but not in "1.5 kg".
_QUESTION_NUMBER = re.compile(r"[0-9]{1,3}[.)] ?[^\W\d]")
# No leading zero, and few enough digits for any YAML reader to hold exactly.
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL_NUMBER = re.compile(r"-?[0-9]+\.[0-9]+")
# Rounding a sum of points to this many decimals makes 0.1 + 0.2 come out as 0.3.
_POINTS_DECIMALS = 9


class BankDocument:
    """The entries and images of a bank, made from drafts.

    A draft that cannot be written joins the skipped questions of the draft bank. `notes` pair the
    id of an item with what was changed in it.
    """

    def __init__(self, draft_bank: DraftBank, id_prefix: str) -> None:
        self.items: dict[str, Entry] = {}
        self.stimuli: dict[str, Entry] = {}
        self.images: dict[str, bytes] = {}
        self.notes: list[tuple[str, str]] = []
        self._draft_bank = draft_bank
        self._stimulus_ids_by_origin: dict[str, str] = {}
        ids = choose_item_ids(draft_bank.drafts, id_prefix)
        with stage_files(make_stand_in_files()) as folder:
            for draft, id_ in zip(draft_bank.drafts, ids, strict=True):
                try:
                    self._add_item(draft, id_, folder)
                except Diagnostic as reason:
                    draft_bank.skip(draft, reason)

    def format_yaml(self) -> str:
        """The text of the bank file: a bare list of items, unless there are stimuli."""
        items = list(self.items.values())
        if not self.stimuli:
            return format_yaml(items)
        return format_yaml({"items": items, "stimuli": list(self.stimuli.values())})

    def _add_item(self, draft: ItemDraft, id_: str, folder: Path) -> None:
        """Add the item's entry, with its stimulus, images and notes."""
        entry = {"id": id_, **_build_response_fields(draft, folder)}
        if draft.parts:
            entry |= _build_parts_fields(draft, folder)
        rationale = tuple(chain.from_iterable(draft.rationale))
        try:
            entry["rationale"] = to_markdown(rationale, folder)
        except Diagnostic as reason:
            rationale = ()
            draft.notes.append(f"its feedback is left out, because {reason}")
        if draft.stimulus:
            entry["stimulus"] = self._add_stimulus(draft.stimulus, folder)
        self.items[id_] = _finish_entry(entry, draft.columns)

        for part in (draft, *draft.parts):
            for text in (part.stem, *part.options):
                self._keep_images(text)
            if len(set(part.options)) < len(part.options):
                draft.notes.append("two of its options read the same")
        self._keep_images(rationale)
        if _has_question_number(draft.stem):
            draft.notes.append("its text starts with a number, which prints beside the form's")
        self.notes += [(id_, note) for note in draft.notes]

    def _add_stimulus(self, stimulus: StimulusDraft, folder: Path) -> str:
        """Add the stimulus, unless an earlier item has done so, and return its id."""
        if stimulus.origin not in self._stimulus_ids_by_origin:
            text = to_markdown(stimulus.text, folder)
            id_ = choose_stimulus_id(stimulus.id, self.stimuli)
            self._stimulus_ids_by_origin[stimulus.origin] = id_
            self.stimuli[id_] = _finish_entry({"id": id_, "text": text}, stimulus.columns)
            self._keep_images(stimulus.text)
        return self._stimulus_ids_by_origin[stimulus.origin]

    def _keep_images(self, text: Blocks) -> None:
        """Put the images of this text among the files to write, if they were supplied."""
        for image in find_images(text):
            content = self._draft_bank.images[image.path]
            if content is not None:
                self.images[image.path.as_posix()] = content


def _has_question_number(stem: Blocks) -> bool:
    """Whether the stem opens with the number that it had in another test."""
    match stem:
        case (Paragraph((Text(opening), *_)), *_):
            return bool(_QUESTION_NUMBER.match(opening))
    return False


def _build_response_fields(part: PartDraft, folder: Path) -> Entry:
    """The fields that a part and a whole item have in common."""
    return {
        "response_type": "" if item_types.is_type_implied(part) else part.response_type,
        "stem": to_markdown(part.stem, folder),
        "options": [to_markdown(option, folder) for option in part.options],
        "key": item_types.format_key(part),
        "points": _simplify_points(part.points),
        "answer_lines": part.answer_lines,
        "answer_space": part.answer_space,
        "partial_credit": format_partial_credit(part.partial_credit),
        "answer_case": part.answer_case,
        "answer_unit": part.answer_unit,
    }


def _build_parts_fields(draft: ItemDraft, folder: Path) -> Entry:
    """The `parts` and `points` of an item that has parts.

    Parts of equal worth leave their points to the item, which shares them out again.
    """
    entries = [_build_response_fields(part, folder) for part in draft.parts]
    if item_types.has_gaps(draft):
        blanks = BLANK.findall(to_markdown(draft.stem, folder))
        if len(blanks) != len(entries):
            raise Diagnostic(
                "it has underscores in a formula or an image, which would count as a gap"
            )

    part_points = [part.points for part in draft.parts if part.points is not None]
    all_have_points = len(part_points) == len(draft.parts)
    total = draft.points
    if all_have_points:
        total = round(math.fsum(part_points), _POINTS_DECIMALS)
    if not all_have_points or len(set(part_points)) == 1:
        for entry in entries:
            entry["points"] = None
    return {
        "parts": [_finish_entry(entry, {}) for entry in entries],
        "points": _simplify_points(total),
    }


def _simplify_points(points: float | None) -> float | None:
    """The points as an integer if they are whole, so that YAML has `2` and not `2.0`."""
    if points is not None and points == int(points):
        return int(points)
    return points


def _finish_entry(fields: Entry, columns: dict[str, str]) -> Entry:
    """The fields that are not empty, and then the columns that are not empty or among them."""
    entry = {name: value for name, value in fields.items() if value not in ("", [], None)}
    for name, cell in columns.items():
        if cell and name not in entry:
            entry[name] = _parse_cell(cell)
    return entry


def _parse_cell(cell: str) -> int | float | str:
    """The cell as a number, which YAML writes bare, if that changes none of its digits."""
    if _WHOLE_NUMBER.fullmatch(cell):
        return int(cell)
    if _DECIMAL_NUMBER.fullmatch(cell) and repr(float(cell)) == cell:
        return float(cell)
    return cell
