"""What builds and commands say of a lock that they have checked."""

from collections.abc import Mapping

from sphinx_testform.bank.columns.made_ids import explain_missing_made_ids
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import itemize
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.shuffling.restrictions import Restriction
from sphinx_testform.lock.forms import find_broken_seals
from sphinx_testform.lock.guesses import has_form_with_favoured_key
from sphinx_testform.lock.model import INSTRUCTIONS, INSTRUCTIONS_IN_FULL, Lock
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.lock_check import LockCheck
from sphinx_testform.workflow.proofs import list_proof_faults, read_standing_assembly

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def name_lock(test: Inputs) -> str:
    """The path of a test's lock, as messages give it."""
    return format_path(test.sources.lock)


def describe_changes(test: Inputs, lock: Lock, result: LockCheck) -> str:
    """The message for forms that have been edited, and still hold."""
    sameness = "" if find_broken_seals(lock) else ", with the same items, order and pages"
    reading, action = "", "accept it"
    if test.old_reading_note:
        reading = " as an earlier release read the bank"
        action = "accept it, and mend any form that breaks a rule as the bank is read today,"
    return (
        f"{name_lock(test)}: the forms still hold{reading}{sameness}. "
        f"{_list_changes(test, lock, result)}"
        f"If that is meant, {action} with: {test.sources.update_command}"
    )


def describe_faults(test: Inputs, lock: Lock, result: LockCheck) -> str:
    """The message for forms that no longer hold."""
    command = test.sources.update_command
    faults = (
        f"{name_lock(test)}: the locked forms no longer hold:\n"
        f"{itemize([*result.faults, *result.upgraded_heights])}"
        f"{explain_missing_ids(result.edition)}\n"
    )
    if result.is_corrected:
        return (
            f"{faults}Nothing was edited: an upgrade of sphinx-testform corrected how these "
            "items are read or shuffled. Copies that were made before may have a misprint or a "
            f"wrong key. Mend the forms with: {command}"
        )
    changes = _list_changes(test, lock, result) if result.changes else ""
    return f"{faults}{changes}Undo the edit, or mend the forms with: {command}"


def explain_missing_ids(edition: Edition) -> str:
    """A sentence on locked items that have left the bank, if we made their ids from their text."""
    return explain_missing_made_ids(set(edition.assembly.item_ids) - edition.bank.items.keys())


def report_doubts(test: Inputs, result: LockCheck) -> None:
    """Tell of what is doubtful in forms that hold, or has come with an upgrade."""
    reporter, file = test.reporter, name_lock(test)
    if test.old_reading_note:
        reporter.note(f"{file}: {test.old_reading_note}")
    if result.upgraded_heights:
        reporter.note(
            f"{file}: the forms have the same items on the same pages, but an upgrade has changed "
            f"how some text is set:\n{itemize(result.upgraded_heights)}"
        )
    if result.outdated_shuffles:
        reporter.note(
            f"{_list_shuffles(test, result.outdated_shuffles)}If the forms have not been given "
            f'yet, give such an item "shuffle: no", and run: {test.sources.update_command}'
        )
    if result.spoiled_shuffles:
        text = (
            f"{_list_shuffles(test, result.spoiled_shuffles)}If the forms have not been given "
            f"yet, put them back with: {test.sources.update_command}"
        )
        if any(restriction.harm != "none" for restriction in result.spoiled_shuffles.values()):
            reporter.warn(Diagnostic(text, Kind.DOUBTFUL_SHUFFLE))
        else:
            reporter.note(text)


def note_doubtful_proof(test: Inputs, lock: Lock) -> None:
    """Say so if the lock claims an optimum or a bound that its release may have got wrong."""
    if test.original or read_standing_assembly(lock) == lock.assembly():
        return
    claim = "that they are optimal" if lock.status == "optimal" else "that none can pass its bound"
    causes = ", or ".join(list_proof_faults(lock))
    test.reporter.note(
        f"{name_lock(test)}: the forms meet every rule, but the lock's claim {claim} may be wrong. "
        f"An earlier release could miss better forms {causes}. "
        f"If they have not been given yet, solve again with: {test.sources.fresh_command}"
    )


def note_unguarded_instructions(test: Inputs, lock: Lock) -> None:
    """Say so if the lock was written by a command that could not see the instructions."""
    expected = INSTRUCTIONS_IN_FULL if lock.release else INSTRUCTIONS
    if test.sources.written and expected not in lock.layout:
        test.reporter.note(
            f"{name_lock(test)}: it was written without the Sphinx project, so an edit to the "
            f"instructions may pass. Record them with: {test.sources.update_command}"
        )


def note_telling_letters(test: Inputs, edition: Edition) -> None:
    """Say so if an older lock's screens show letters of the bank that give their keys away."""
    spec = edition.spec
    is_exempt = spec.on_paper or spec.screen.practice
    is_hidden = spec.screen.hide_ids or spec.unscored is not None
    if is_exempt or is_hidden or edition.bank.guesses.favours_one_key:
        return
    assembly = edition.assembly
    if assembly.option_orders and has_form_with_favoured_key(assembly, edition.bank.items):
        test.reporter.note(
            f"{name_lock(test)}: one letter of the bank is the key to most questions, and the "
            "source of the page tells where each shuffle has put it. Set "
            f'"screen: {{hide_ids: true}}" in the spec, and run: {test.sources.update_command}'
        )


def warn_if_outgrown(test: Inputs, result: LockCheck) -> None:
    """Warn of the rules that only the bank's new items break."""
    if result.outgrown:
        text = (
            f"{name_lock(test)}: the forms are kept, but the bank has gained items or values that "
            f"a rule now asks for. Narrow the rule with where.\n{itemize(result.outgrown)}"
        )
        test.reporter.warn(Diagnostic(text, Kind.OUTGROWN_RULE))


def _list_changes(test: Inputs, lock: Lock, result: LockCheck) -> str:
    text = f"Changed since it was locked:\n{itemize(result.changes)}\n"
    files = [file.suffix.lower() for file in test.sources.files]
    if lock.format == 1 and any(suffix in _WORKBOOK_SUFFIXES for suffix in files):
        # The lock cannot tell this from an edit.
        text += (
            "If a text was not edited, an upgrade of sphinx-testform has corrected a misprint: a "
            "workbook's letters in the Symbol font are now read as the signs that they show.\n"
        )
    return text


def _list_shuffles(test: Inputs, shuffles: Mapping[str, Restriction]) -> str:
    items = [f"item {id_}: {restriction.reason}" for id_, restriction in shuffles.items()]
    return (
        f"{name_lock(test)}: the forms are as locked, but shuffle options that should keep their "
        f"order:\n{itemize(items)}\n"
    )
