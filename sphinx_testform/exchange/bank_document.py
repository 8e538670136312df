"""Drafts as the entries of a YAML bank, each with an id of its own."""

import math
import re
from collections import Counter
from collections.abc import Container
from itertools import chain, count
from pathlib import Path
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks, Paragraph, Text
from sphinx_testform.content.walk import images
from sphinx_testform.exchange.destination import staging_folder
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, PartDraft, StimulusDraft
from sphinx_testform.exchange.text.markdown_writer import stand_in_files, to_markdown
from sphinx_testform.exchange.yaml_writer import yaml_text
from sphinx_testform.items.item import BLANK
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.numbers import is_missing

Entry = dict[str, Any]

_LONGEST_NAME = 60


class BankDocument:
    """`notes` pair an id with what was changed. A draft that fails joins the skipped questions."""

    def __init__(self, draft_bank: DraftBank, prefix: str) -> None:
        self.items: dict[str, Entry] = {}
        self.stimuli: dict[str, Entry] = {}
        self.images: dict[str, bytes] = {}
        self.notes: list[tuple[str, str]] = []
        self._draft_bank = draft_bank
        self._stimulus_ids: dict[str, str] = {}
        with staging_folder(stand_in_files()) as folder:
            for draft, id_ in zip(draft_bank.drafts, _ids(draft_bank.drafts, prefix), strict=True):
                try:
                    self._add(draft, id_, folder)
                except Diagnostic as reason:
                    draft_bank.skip(draft, reason)

    def text(self) -> str:
        items = list(self.items.values())
        stimuli = list(self.stimuli.values())
        return yaml_text({"items": items, "stimuli": stimuli} if stimuli else items)

    def _add(self, draft: ItemDraft, id_: str, folder: Path) -> None:
        entry = {"id": id_, **_asked(draft, folder), **_parts(draft, folder)}
        rationale = tuple(chain.from_iterable(draft.rationale))
        try:
            entry["rationale"] = to_markdown(rationale, folder)
        except Diagnostic as reason:
            rationale = ()
            draft.notes.append(f"its feedback is left out, because {reason}")
        if draft.passage:
            entry["stimulus"] = self._stimulus(draft.passage, folder)
        self.items[id_] = _filled(entry, draft.columns)
        for asked in (draft, *draft.parts):
            for text in (asked.stem, *asked.options):
                self._keep_images(text)
            if len(set(asked.options)) < len(asked.options):
                draft.notes.append("two of its options read the same")
        self._keep_images(rationale)
        match draft.stem:
            case (Paragraph((Text(start), *_)), *_) if re.match(r"[0-9]{1,3}[.)] ?[^\W\d]", start):
                draft.notes.append("its text starts with a number, which prints beside the form's")
        self.notes += [(id_, note) for note in draft.notes]

    def _stimulus(self, passage: StimulusDraft, folder: Path) -> str:
        if passage.origin not in self._stimulus_ids:
            text = to_markdown(passage.text, folder)
            wanted = " ".join(clean_text(passage.id).split())
            id_ = _free(
                f"stimulus {wanted}".strip() if is_missing(wanted) else wanted, self.stimuli
            )
            self._stimulus_ids[passage.origin] = id_
            self.stimuli[id_] = _filled({"id": id_, "text": text}, passage.columns)
            self._keep_images(passage.text)
        return self._stimulus_ids[passage.origin]

    def _keep_images(self, text: Blocks) -> None:
        for image in images(text):
            if (content := self._draft_bank.images[image.path]) is not None:
                self.images[image.path.as_posix()] = content


def _asked(asked: PartDraft, folder: Path) -> Entry:
    """The type is written only where options and key do not imply it."""
    is_choice = asked.response_type in ("choice", "multiple")
    is_implied = asked.response_type in ("choice", "written") or (is_choice and len(asked.key) > 1)
    return {
        "response_type": "" if is_implied else asked.response_type,
        "stem": to_markdown(asked.stem, folder),
        "options": [to_markdown(option, folder) for option in asked.options],
        # With commas, so that the key AB is never taken for the text of an option.
        "key": ", ".join(asked.key) if is_choice else asked.key,
        "points": _tidy(asked.points),
        "answer_lines": asked.answer_lines,
        "answer_space": asked.answer_space,
    }


def _parts(draft: ItemDraft, folder: Path) -> Entry:
    """Equal parts leave their points to the item, which shares them out again."""
    if not draft.parts:
        return {}
    parts = [_asked(part, folder) for part in draft.parts]
    has_gaps = draft.response_type == "gaps"
    if has_gaps and len(BLANK.findall(to_markdown(draft.stem, folder))) != len(parts):
        raise Diagnostic("it has underscores in a formula or an image, which would count as a gap")
    points = [part.points for part in draft.parts]
    total = draft.points
    if None not in points:
        total = round(math.fsum(each or 0 for each in points), 9)
    if None in points or len(set(points)) == 1:
        parts = [part | {"points": None} for part in parts]
    return {"parts": [_filled(part, {}) for part in parts], "points": _tidy(total)}


def _tidy(points: float | None) -> float | None:
    return int(points) if points is not None and points == int(points) else points


def _filled(entry: Entry, columns: dict[str, str]) -> Entry:
    """Whole numbers and decimals are written bare where that changes none of their digits."""
    entry = {name: value for name, value in entry.items() if value not in ("", [], None)}
    for name, cell in columns.items():
        if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", cell):
            entry.setdefault(name, int(cell))
        elif re.fullmatch(r"-?[0-9]+\.[0-9]+", cell) and repr(float(cell)) == cell:
            entry.setdefault(name, float(cell))
        else:
            entry.setdefault(name, cell)
    return {name: value for name, value in entry.items() if value != ""}


def _ids(drafts: list[ItemDraft], prefix: str) -> list[str]:
    """The file's own id, else a title that no other has, else a number.

    The first two stay the same when the file is edited and imported again.
    """
    titles = [_slug(draft.columns.get("title", "")) for draft in drafts]
    uses = Counter(titles)
    given = [clean_text(draft.id) for draft in drafts]
    taken, seen, ids = set(given), set(), []
    for number, (draft, id_, title) in enumerate(zip(drafts, given, titles, strict=True), 1):
        if id_ in seen:
            draft.notes.append(f'another item has the id "{id_}", so this one has a new id')
            id_ = _free(f"{id_}-{number}", taken)
        elif not id_:
            is_apt = 0 < len(title) <= _LONGEST_NAME and uses[title] == 1
            id_ = _free(title if is_apt else f"{_slug(prefix) or 'item'}-{number:03}", taken)
        taken.add(id_)
        seen.add(id_)
        ids.append(id_)
    return ids


def _slug(name: str) -> str:
    return re.sub(r"[^\w.]+", "-", clean_text(name)).strip("-.")


def _free(name: str, taken: Container[str]) -> str:
    return next(
        each for each in chain([name], (f"{name}-{n}" for n in count(2))) if each not in taken
    )
