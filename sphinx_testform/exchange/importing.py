"""Imports the questions in a QTI, Moodle XML, GIFT or Aiken file as a YAML bank."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import counted, listing
from sphinx_testform.content.parsing import item_content, stimulus_content
from sphinx_testform.content.rationales import rationale_fault
from sphinx_testform.exchange.bank_document import BankDocument
from sphinx_testform.exchange.destination import deliver, read_back, staging_folder
from sphinx_testform.exchange.drafts import DraftBank
from sphinx_testform.exchange.moodle.aiken import read_aiken
from sphinx_testform.exchange.moodle.gift import read_gift
from sphinx_testform.exchange.moodle.languages import LanguageFilter
from sphinx_testform.exchange.moodle.questions import MoodleFile
from sphinx_testform.exchange.moodle.xml import read_moodle_xml
from sphinx_testform.exchange.package import Folder
from sphinx_testform.exchange.qti.package_reader import read_qti
from sphinx_testform.exchange.summary import ImportSummary, command, saved_lists, section
from sphinx_testform.items.bank import Bank
from sphinx_testform.tables.decoding import read_bytes, read_text

Kind = Literal["qti", "moodle", "gift", "aiken"]

_BANK = "bank.yaml"
_FORMATS = {"qti": "QTI", "moodle": "Moodle XML", "gift": "GIFT", "aiken": "Aiken"}


def import_items(kind: Kind, file: Path, to: Path, language: str | None = None) -> ImportSummary:
    """`language` is the one to keep of a Moodle text that has several."""
    draft_bank = _read_questions(kind, file, language)
    document = BankDocument(draft_bank, file.resolve().name.split(".")[0])
    if not document.items:
        failure = f"nothing was written: it has no {_FORMATS[kind]} question that can be imported."
        reasons = [section("Skipped", draft_bank.skipped)] if draft_bank.skipped else []
        raise InputError("\n".join([f"{shown_path(file)}: {failure}", *reasons]))
    files = {_BANK: document.text().encode(), **document.images}
    with staging_folder(files) as folder:
        bank = read_back(folder, _BANK)
        notes = _grouped([*document.notes, *_unprintable(bank)])
    files |= saved_lists(draft_bank.skipped, notes, file)
    deliver(files, to)
    sets = f" and {counted(len(bank.stimuli), 'stimulus', 'stimuli')}" if bank.stimuli else ""
    return ImportSummary(
        to,
        counted(len(bank.items), "item") + sets,
        tuple(files),
        tuple(draft_bank.skipped),
        notes,
        'The text is Markdown. Give the testform directive ":markup: markdown", or run\n\n'
        f"  {command('testform assemble --markup markdown', {'--bank': _BANK}, to)}"
        " --spec SPEC --lock LOCK",
    )


def _read_questions(kind: Kind, file: Path, language: str | None) -> DraftBank:
    draft_bank = DraftBank()
    moodle = MoodleFile(shown_path(file), Folder(file.parent), draft_bank, LanguageFilter(language))
    if kind == "qti":
        read_qti(file, draft_bank)
    elif kind == "moodle":
        read_moodle_xml(read_bytes(file), moodle)
    else:
        {"gift": read_gift, "aiken": read_aiken}[kind](read_text(file), moodle)
    return draft_bank


def _unprintable(bank: Bank) -> Iterator[tuple[str, str]]:
    for id_, item in bank.items.items():
        try:
            item_content(bank, item)
        except Diagnostic as error:
            yield id_, f"it cannot be printed until this is mended in its {error}"
        if fault := rationale_fault(bank, item):
            yield id_, f"its rationale will show as typed until this is mended: {fault}"
    for id_, stimulus in bank.stimuli.items():
        try:
            stimulus_content(bank, stimulus)
        except Diagnostic as error:
            yield f"stimulus {id_}", f"it cannot be printed until this is mended: {error}"


def _grouped(notes: list[tuple[str, str]]) -> tuple[str, ...]:
    ids: dict[str, list[str]] = defaultdict(list)
    for id_, note in dict.fromkeys(notes):
        ids[note].append(id_)
    return tuple(f"{listing(named, len(named))}: {note}." for note, named in ids.items())
