"""Holds a lock against today's bank, spec and layout, without solving."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Outcome
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import Restriction
from sphinx_testform.lock.changes import Change, Effect, height_changes, source_changes
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.records import make_lock
from sphinx_testform.spec.goals import Goal, MatchGoal
from sphinx_testform.verifier import Verdict, verify
from sphinx_testform.workflow.inputs import Inputs


@dataclass(frozen=True)
class LockCheck:
    """`changes` are edits since locking, and `faults` the reasons why the forms no longer hold.

    `edition` has the locked forms with today's goal values.
    `outgrown` are rules that are broken only by what the bank has gained since.
    """

    edition: Edition
    changes: tuple[str, ...]
    faults: tuple[str, ...]
    outgrown: tuple[str, ...] = ()
    doubtful_shuffles: Mapping[str, Restriction] = field(default_factory=dict)


def check_lock(inputs: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    """Without `measure`, the lock's heights are trusted unless an edit may have changed them."""
    assembly = lock.assembly()
    ids = [id_ for id_ in assembly.item_ids if id_ in inputs.bank.items]
    problem = inputs.problem(ids, lock.withdrawn, lock.heights(), lock.items)
    current = make_lock(inputs.edition(problem, assembly), inputs.layout, lock.withdrawn)
    changes = source_changes(lock, current) + list(_unrecorded(lock, current))
    if inputs.spec.on_paper and (measure or _any(changes, Effect.HEIGHTS)):
        problem = inputs.problem(ids, lock.withdrawn, locked=lock.items)
        assert problem.heights is not None
        changes += height_changes(lock.heights(), problem.heights)
    if not changes:
        changes += _miskeyed(lock, current)

    verdict = verify(problem, assembly.forms)
    texts = tuple(change.text for change in changes)
    if verdict.violations and (
        _any(changes, Effect.RULES) or not _only_outgrown(problem, assembly, verdict)
    ):
        return LockCheck(inputs.edition(problem, assembly), texts, verdict.violations)
    assembly = _revalued(assembly, problem.spec.goals, verdict.values, changes)
    return LockCheck(
        inputs.edition(problem, assembly), texts, (), verdict.violations, verdict.doubtful_shuffles
    )


def edits_since(lock: Lock, current: Lock) -> list[str]:
    return [change.text for change in source_changes(lock, current) or _miskeyed(lock, current)]


def unscorable(edition: Edition) -> Iterator[str]:
    """What keeps a response to the locked forms from being traced to the bank."""
    for form in edition.assembly.forms.values():
        for placement in form.items:
            item, order = edition.bank.items.get(placement.id), placement.options
            if placement.section not in (None, *(each.name for each in edition.spec.sections)):
                yield f"section {placement.section} is not in the spec"
            elif item is None:
                yield f"item {placement.id} is not in the bank"
            elif order and sorted(order) != list(OPTION_LETTERS[: len(item.options)]):
                yield f"item {item.id} has {len(item.options)} options, but is shuffled as {order}"


def _any(changes: Sequence[Change], effect: Effect) -> bool:
    return any(change.effect & effect for change in changes)


def _unrecorded(lock: Lock, current: Lock) -> Iterator[Change]:
    for id_ in sorted(current.items.keys() - lock.items.keys()):
        text = f"item {id_}: it is on a form, but the lock has no record of its content"
        yield Change(text, Effect.HEIGHTS | Effect.RULES)


def _miskeyed(lock: Lock, current: Lock) -> Iterator[Change]:
    """With no edit to explain it, a key that differs means that the lock itself was edited."""
    for name, form in lock.forms.items():
        for was, now in zip(form.items, current.forms[name].items, strict=True):
            if was.key != now.key and now.id in current.items:
                text = f"form {name}: item {now.id} prints with key {now.key}, not {was.key}"
                yield Change(text, Effect.RULES)


def _only_outgrown(problem: Problem, assembly: Assembly, verdict: Verdict) -> bool:
    """`each` and `usage` range over the whole bank, so new items can break a form that stands."""
    broken = {check.rule.rule for check in verdict.checks if check.miss and not check.rule.is_soft}
    if not broken or not broken <= {"count", "usage"}:
        return False
    locked_items = {id_: problem.bank.items[id_] for id_ in assembly.item_ids}
    as_locked = replace(problem, bank=replace(problem.bank, items=locked_items))
    return not verify(as_locked, assembly.forms).violations


def _revalued(
    assembly: Assembly, goals: Sequence[Goal], values: Sequence[float], changes: Sequence[Change]
) -> Assembly:
    """A proof holds for the numbers that it was made with; after an edit only the plain ones do."""
    same_values = len(values) == len(assembly.objectives) and all(
        abs(value - outcome.value) < 1e-5
        for value, outcome in zip(values, assembly.objectives, strict=True)
    )
    if same_values and not _any(changes, Effect.RULES | Effect.PAGING):
        return assembly
    floors = [_floor(goal) for goal in goals]
    outcomes = tuple(
        Outcome(goal.goal, value, None if floor is None else 0)
        for goal, value, floor in zip(goals, values, floors, strict=True)
    )
    proven = all(f is not None and value <= f for value, f in zip(values, floors, strict=True))
    return Assembly("optimal" if proven else "feasible", outcomes, assembly.forms)


def _floor(goal: Goal) -> float | None:
    """The value at or under which a goal is met, where that needs no solver to tell."""
    if isinstance(goal, MatchGoal):
        return goal.good_enough
    return 0 if goal.goal in ("ideal_order", "soft_rules") else None
