"""Holds a lock against today's bank, spec and layout, without solving."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Outcome
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import Restriction
from sphinx_testform.lock.changes import Change, Effect, compare_heights, compare_sources
from sphinx_testform.lock.forms import find_broken_seals
from sphinx_testform.lock.model import VALUE_TOLERANCE, Lock
from sphinx_testform.lock.records import make_lock
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.verifier import Verdict, verify
from sphinx_testform.workflow.decimal_marks import find_respelt_keys
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.proofs import (
    drop_proofs,
    find_meeting_value,
    list_proof_faults,
    read_standing_assembly,
)
from sphinx_testform.workflow.upgrades import (
    add_rationale_images,
    has_corrected_item,
    has_old_heights,
    restore_lists,
)

# The rules that range over the whole bank, so that a new item can break a form that stands.
_BANK_WIDE_RULES = {"count", "usage"}


@dataclass(frozen=True)
class LockCheck:
    """The result of holding a lock against its sources."""

    # The locked forms, with today's text, keys and goal values.
    edition: Edition
    # The edits since the forms were locked.
    changes: tuple[str, ...]
    # The reasons why the forms no longer hold.
    faults: tuple[str, ...] = ()
    # The rules that are broken only by what the bank has gained since.
    outgrown: tuple[str, ...] = ()
    # The heights that an upgrade has changed, where nothing was edited.
    upgraded_heights: tuple[str, ...] = ()
    # Whether the faults come from an upgrade, and not from an edit.
    is_corrected: bool = False
    # By item, the shuffles that may be wrong since that item, or the lock, was edited.
    spoiled_shuffles: Mapping[str, Restriction] = field(default_factory=dict)
    # By item, the shuffles that an earlier release allowed and this one would not make.
    outdated_shuffles: Mapping[str, Restriction] = field(default_factory=dict)


def check_lock(test: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    """Compare a lock with its sources, and verify its forms.

    Without `measure`, the lock's heights are trusted unless an edit may have changed them.
    """
    assembly = _read_standing_claims(test, lock)
    item_ids = [id_ for id_ in assembly.item_ids if id_ in test.bank.items]
    problem = test.problem(item_ids, lock.withdrawn, lock.heights(), lock.items)
    changes = find_edits(test, lock, test.edition(problem, assembly))
    edited = {change.subject for change in changes if not change.effect & Effect.MARKS}

    upgraded_heights: list[Change] = []
    if test.spec.on_paper and (measure or _has_effect(changes, Effect.HEIGHTS)):

        def measure_bank(bank: Bank) -> Problem:
            return replace(test, bank=bank).problem(item_ids, lock.withdrawn, locked=lock.items)

        resized = {c.subject for c in changes if c.subject and c.effect & Effect.HEIGHTS}
        problem = restore_lists(lock, measure_bank(test.bank), resized, measure_bank)
        assert problem.heights is not None
        height_changes = list(compare_heights(lock.heights(), problem.heights))
        if has_old_heights(lock) and not changes:
            upgraded_heights = height_changes
        else:
            changes += height_changes

    verdict = verify(problem, assembly.forms)
    result = LockCheck(
        test.edition(problem, assembly),
        tuple(change.text for change in changes),
        upgraded_heights=tuple(change.text for change in upgraded_heights),
    )
    if verdict.violations and (
        _has_effect(changes, Effect.RULES) or not _is_only_outgrown(problem, assembly, verdict)
    ):
        is_corrected = not changes and (bool(upgraded_heights) or has_corrected_item(lock, problem))
        return replace(result, faults=verdict.violations, is_corrected=is_corrected)

    shuffles = verdict.doubtful_shuffles
    is_lock_edited = bool(shuffles and find_broken_seals(lock))
    spoiled = {id_ for id_ in shuffles if is_lock_edited or ("item", id_) in edited}
    return replace(
        result,
        edition=test.edition(problem, _revalue(assembly, problem, verdict.values, changes)),
        outgrown=verdict.violations,
        spoiled_shuffles={id_: shuffles[id_] for id_ in shuffles if id_ in spoiled},
        outdated_shuffles={id_: shuffles[id_] for id_ in shuffles if id_ not in spoiled},
    )


def _read_standing_claims(test: Inputs, lock: Lock) -> Assembly:
    """The locked forms without any doubtful proof. A twin's status rests on its original's."""
    if not test.original:
        return read_standing_assembly(lock)
    assembly, original = lock.assembly(), read_lock(test.root.sources.lock)
    if list_proof_faults(original) and read_standing_assembly(original).status != "optimal":
        return replace(assembly, status="feasible")
    return assembly


def find_edits(test: Inputs, lock: Lock, edition: Edition) -> list[Change]:
    """The edits to a lock's sources, and to the lock itself. `edition` has its forms."""
    current = make_lock(edition, test.layout, lock.withdrawn)
    changes = compare_sources(add_rationale_images(lock, current, edition.bank), current)
    for id_ in sorted(current.items.keys() - lock.items.keys()):
        text = f"item {id_}: it is on a form, but the lock has no record of its content"
        changes.append(Change(text, Effect.HEIGHTS | Effect.RULES, ("item", id_)))
    edited = {change.subject for change in changes}
    # Such a key differs on the forms, though nobody has edited it. A note names it.
    edited |= {("item", item.id) for item, _, _ in find_respelt_keys(edition.bank, lock)}
    changes += [change for change in _compare_keys(lock, current) if change.subject not in edited]
    for name in find_broken_seals(lock):
        changes.append(Change(f"form {name} was edited in the lock itself", Effect.RULES))
    return changes


def _compare_keys(lock: Lock, current: Lock) -> Iterator[Change]:
    """The keys on the locked forms that are not those of their items, as they are shuffled."""
    for name, form in lock.forms.items():
        for was, now in zip(form.items, current.forms[name].items, strict=True):
            if (was.key, was.part_keys) != (now.key, now.part_keys) and now.id in current.items:
                text = f"item {now.id} prints with key {now.shown_key}, not {was.shown_key}"
                yield Change(f"form {name}: {text}", Effect.RULES, ("item", now.id))


def find_scoring_obstacles(edition: Edition) -> Iterator[str]:
    """What keeps a response to the locked forms from being traced to the bank."""
    sections = {None, *(section.name for section in edition.spec.sections)}
    for form in edition.assembly.forms.values():
        for placement in form.items:
            item, order = edition.bank.items.get(placement.id), placement.options
            if placement.section not in sections:
                yield f"section {placement.section} is not in the spec"
            elif item is None:
                yield f"item {placement.id} is not in the bank"
            elif order and sorted(order) != list(OPTION_LETTERS[: len(item.options)]):
                yield f"item {item.id} has {len(item.options)} options, but is shuffled as {order}"


def _has_effect(changes: Sequence[Change], effect: Effect) -> bool:
    return any(change.effect & effect for change in changes)


def _is_only_outgrown(problem: Problem, assembly: Assembly, verdict: Verdict) -> bool:
    """Whether the forms would hold in a bank of their own items."""
    broken = {check.rule.rule for check in verdict.checks if check.miss and not check.rule.is_soft}
    if not broken or not broken <= _BANK_WIDE_RULES:
        return False
    locked_items = {id_: problem.bank.items[id_] for id_ in assembly.item_ids}
    as_locked = replace(problem, bank=replace(problem.bank, items=locked_items))
    return not verify(as_locked, assembly.forms).violations


def _revalue(
    assembly: Assembly, problem: Problem, values: Sequence[float], changes: Sequence[Change]
) -> Assembly:
    """The forms with today's goal values.

    A proof holds for the numbers that it was made with. After an edit to those, a goal is proven
    only if it is plainly met.
    """
    has_same_values = len(values) == len(assembly.objectives) and all(
        abs(value - outcome.value) < VALUE_TOLERANCE
        for value, outcome in zip(values, assembly.objectives, strict=True)
    )
    if has_same_values and not _has_effect(changes, Effect.RULES | Effect.PAGING):
        return assembly
    goals = problem.spec.goals
    outcomes = [Outcome(goal.goal, value, None) for goal, value in zip(goals, values, strict=True)]
    meeting_values = [
        find_meeting_value(goal.goal, getattr(goal, "good_enough", None)) for goal in goals
    ]
    return drop_proofs(assembly, outcomes, meeting_values)
