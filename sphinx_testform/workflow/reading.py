"""Reads a test's files. Where it has a lock, the bank is read as it was when that was made."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import RELEASE
from sphinx_testform.common.errors import InputError
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.guesses import BankGuesses
from sphinx_testform.lock.earlier import refuse_own_lock
from sphinx_testform.lock.guesses import restore_guesses
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec.reader import load_spec
from sphinx_testform.spec.schema import Spec
from sphinx_testform.workflow.decimal_marks import note_corrected_grids, note_corrected_keys
from sphinx_testform.workflow.inputs import Inputs, complete_bank, warn_of_mismatches
from sphinx_testform.workflow.marking_warnings import warn_of_barred_keys
from sphinx_testform.workflow.old_readings import LAST_FORMAT_OF_SECOND_RELEASE, choose_old_reading
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.sources import Sources


def read_inputs(
    sources: Sources, typesetter: Typesetter, reporter: Reporter, original: Inputs | None = None
) -> Inputs:
    """Read a test's spec and bank, and warn of what is doubtful in them."""
    spec = load_spec(sources.spec, original.spec if original else None)
    refuse_own_lock(spec, sources.lock)
    lock = _peek_at_lock(sources)
    original_as_locked = original
    # The first release had no twins. The second had, and converted the parameters of neither.
    is_unconverted = lock is not None and lock.format <= LAST_FORMAT_OF_SECOND_RELEASE
    if original and not (is_unconverted and original.bank.calibration.columns):
        original = drop_old_reading(original)
    if lock:
        reporter = reporter.for_release(lock.chosen_by)
    bank_as_read: Bank | InputError
    try:
        bank_as_read = _read_bank(sources, spec, original)
    except InputError as error:
        bank_as_read = error
    bank, note = bank_as_read, None
    read_old = partial(_read_bank, sources, spec, original_as_locked)
    if lock and (old := choose_old_reading(lock, spec, bank, read_old)):
        bank, note = old.bank, old.note
        bank_as_read = old.refusal or bank_as_read
        original = original_as_locked  # The two must agree on their items.
    if isinstance(bank, InputError):
        raise bank
    if lock:
        bank = restore_guesses(bank, lock)
    test = Inputs(bank, spec, typesetter, reporter, sources, original, bank_as_read, note)
    for warning in bank.warnings:
        reporter.warn(warning)
    warn_of_barred_keys(bank, reporter)
    warn_of_mismatches(test)
    if lock:
        note_corrected_keys(bank, lock, reporter)
        note_corrected_grids(test, lock)
    return test


def drop_old_reading(test: Inputs) -> Inputs:
    """The test with its bank read as this release reads it, unless it is refused so."""
    if test.original:
        test = replace(test, original=drop_old_reading(test.original))
    lock = _peek_at_lock(test.sources) if test.old_reading_note else None
    bank = test.bank_as_read
    if lock is None or not isinstance(bank, Bank):
        return test
    return replace(test, bank=restore_guesses(bank, lock), old_reading_note=None)


def prepare_to_solve(test: Inputs, *, fresh: bool) -> Inputs:
    """The test as it is when this release chooses its forms.

    For `fresh` forms everything is guessed again. Forms that are mended keep their guesses, but
    any item may come to stand on them, so they look to the whole bank for text and for keys.
    """
    require_current_reading(test)
    bank = drop_old_reading(test).bank
    if fresh and isinstance(test.bank_as_read, Bank):
        bank = test.bank_as_read
    elif recorded := bank.recorded_guesses:
        guesses = BankGuesses.from_items(bank.items.values())
        bank = replace(bank, recorded_guesses=replace(guesses, option_count=recorded.option_count))
    return replace(
        test,
        bank=bank,
        reporter=test.reporter.for_release(RELEASE),
        original=test.original and prepare_to_solve(test.original, fresh=fresh),
        old_reading_note=None,
    )


def require_current_reading(test: Inputs) -> None:
    """Raise the bank's faults, if this release refuses it and only an old reading lets it pass."""
    if isinstance(test.bank_as_read, InputError):
        raise test.bank_as_read


def _read_bank(
    sources: Sources,
    spec: Spec,
    original: Inputs | None,
    *,
    as_first_release: bool = False,
    joins_lists: bool = False,
    ignores_marking: bool = False,
    prefers_own_parameters: bool = False,
) -> Bank:
    bank = read_bank(
        sources.bank,
        sources.stimuli,
        markup=sources.markup,
        bank_format=spec.bank,
        project=sources.project,
        as_first_release=as_first_release,
        joins_lists=joins_lists,
        ignores_marking=ignores_marking,
        prefers_own_parameters=prefers_own_parameters or spec.irt_scale is None,
    )
    return complete_bank(bank, spec, original, sources.language)


def _peek_at_lock(sources: Sources) -> Lock | None:
    """The test's lock, if it can be read. A damaged one is reported when it is used."""
    with suppress(InputError):
        return read_lock(sources.lock)
    return None
