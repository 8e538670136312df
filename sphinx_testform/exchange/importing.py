"""Imports the questions in a QTI, Moodle XML, GIFT or Aiken file as a YAML bank."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import format_count
from sphinx_testform.content.parsing import parse_item, parse_stimulus
from sphinx_testform.content.rationales import find_rationale_fault
from sphinx_testform.exchange.bank_document import BankDocument
from sphinx_testform.exchange.destination import deliver, read_back, stage_files
from sphinx_testform.exchange.drafts import DraftBank
from sphinx_testform.exchange.moodle.aiken import read_aiken
from sphinx_testform.exchange.moodle.gift import read_gift
from sphinx_testform.exchange.moodle.languages import LanguageFilter
from sphinx_testform.exchange.moodle.questions import MoodleFile
from sphinx_testform.exchange.moodle.xml import read_moodle_xml
from sphinx_testform.exchange.package import Folder
from sphinx_testform.exchange.qti.package_reader import read_qti
from sphinx_testform.exchange.summary import ImportSummary, build_notes_file, command, format_list
from sphinx_testform.items.bank import Bank
from sphinx_testform.tables.decoding import read_bytes, read_text

SourceFormat = Literal["qti", "moodle", "gift", "aiken"]

_BANK_FILE = "bank.yaml"
_FORMAT_NAMES = {"qti": "QTI", "moodle": "Moodle XML", "gift": "GIFT", "aiken": "Aiken"}


def import_items(
    kind: SourceFormat, file: Path, to: Path, language: str | None = None
) -> ImportSummary:
    """Write the questions of a file as a bank in the folder `to`, and return what to tell the user.

    Where a Moodle text is in several languages, `language` is the one to keep.
    """
    draft_bank = _read_questions(kind, file, language)
    document = BankDocument(draft_bank, id_prefix=file.resolve().name.split(".")[0])
    skipped = tuple(f"{reason}." for reason in draft_bank.skipped)
    if not document.items:
        raise _explain_empty_import(kind, file, skipped)

    files = {_BANK_FILE: document.format_yaml().encode(), **document.images}
    with stage_files(files) as folder:
        bank = read_back(folder, _BANK_FILE)
        notes = _group_notes([*document.notes, *_find_printing_faults(bank)])
    files |= build_notes_file(skipped, notes, file)
    deliver(files, to)
    return ImportSummary(
        to=to,
        contents=_describe_contents(bank),
        files=tuple(files),
        skipped=skipped,
        notes=notes,
        usage=_describe_usage(to),
    )


def _read_questions(kind: SourceFormat, file: Path, language: str | None) -> DraftBank:
    """The drafts that the reader of this format finds in the file."""
    draft_bank = DraftBank()
    if kind == "qti":
        read_qti(file, draft_bank)
        return draft_bank
    moodle_file = MoodleFile(
        format_path(file), Folder(file.parent), draft_bank, LanguageFilter(language)
    )
    if kind == "moodle":
        read_moodle_xml(read_bytes(file), moodle_file)
    else:
        read_format = {"gift": read_gift, "aiken": read_aiken}[kind]
        read_format(read_text(file), moodle_file)
    return draft_bank


def _explain_empty_import(kind: SourceFormat, file: Path, skipped: tuple[str, ...]) -> InputError:
    """The error for a file that gives no item, with the reason for each skipped question."""
    message = (
        f"{format_path(file)}: nothing was written: "
        f"it has no {_FORMAT_NAMES[kind]} question that can be imported."
    )
    if skipped:
        message += "\n" + format_list("Skipped", skipped)
    return InputError(message)


def _find_printing_faults(bank: Bank) -> Iterator[tuple[str, str]]:
    """An id and a note for each text that is in the bank, but that a build could not print."""
    for id_, item in bank.items.items():
        try:
            parse_item(bank, item)
        except Diagnostic as error:
            yield id_, f"it cannot be printed until this is mended in its {error}"
        if fault := find_rationale_fault(bank, item):
            yield id_, f"its rationale will show as typed until this is mended: {fault}"
    for id_, stimulus in bank.stimuli.items():
        try:
            parse_stimulus(bank, stimulus)
        except Diagnostic as error:
            yield f"stimulus {id_}", f"it cannot be printed until this is mended: {error}"


def _group_notes(notes: list[tuple[str, str]]) -> tuple[str, ...]:
    """One sentence for each distinct note, which starts with all the ids that it is about."""
    ids_by_note: dict[str, list[str]] = defaultdict(list)
    for id_, note in dict.fromkeys(notes):
        ids_by_note[note].append(id_)
    return tuple(f"{', '.join(ids)}: {note}." for note, ids in ids_by_note.items())


def _describe_contents(bank: Bank) -> str:
    """The size of the bank in words, such as `12 items and 2 stimuli`."""
    contents = format_count(len(bank.items), "item")
    if bank.stimuli:
        contents += f" and {format_count(len(bank.stimuli), 'stimulus', 'stimuli')}"
    return contents


def _describe_usage(folder: Path) -> str:
    """How to assemble a form from the bank that was written to this folder."""
    assemble = command("testform assemble --markup markdown", {"--bank": _BANK_FILE}, folder)
    return (
        'The text is Markdown. Give the testform directive ":markup: markdown", or run\n\n'
        f"  {assemble} --spec SPEC --lock LOCK"
    )
