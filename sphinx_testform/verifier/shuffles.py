"""Checks the order in which a form prints each item's options."""

from collections.abc import Iterable, Iterator

from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS, has_ordered_key
from sphinx_testform.items.shuffling.restrictions import (
    Restriction,
    find_broken_restriction,
    find_movable_options,
)
from sphinx_testform.spec.schema import Spec

# With fewer options that can move, a shuffle may well leave them in the bank's order.
_ENOUGH_OPTIONS_TO_TELL = 3


def find_shuffle_faults(problem: Problem, form: Form) -> Iterator[str]:
    """Yield the faults in a form's options: not shuffled as asked, or surely shuffled wrongly."""
    if _has_missed_shuffle(problem, form):
        yield "its options are in the bank's order, and the spec shuffles them all"
    for placement in form.items:
        if placement.options is not None:
            item = problem.bank.items[placement.id]
            yield from _find_option_faults(problem.spec, item, placement.options)


def _has_missed_shuffle(problem: Problem, form: Form) -> bool:
    """Whether the spec shuffles the first version too, and this is one with nothing shuffled."""
    if form.version_of is not None or problem.spec.versions.shuffle_options != "all":
        return False
    if any(placement.options for placement in form.items):
        return False
    items = [problem.bank.items[id_] for id_ in form.ids]
    return any(len(find_movable_options(item)) >= _ENOUGH_OPTIONS_TO_TELL for item in items)


def _find_option_faults(spec: Spec, item: Item, printed: str) -> Iterator[str]:
    """Yield a fault if an item may not have its options in this order."""
    letters = OPTION_LETTERS[: len(item.options)]
    if sorted(printed) != list(letters):
        yield f"item {item.id} has options {letters}, but is shuffled as {printed}"
        return

    # Asking every item for its response would slow a test with many versions.
    if has_ordered_key(item.declared_type) and item.responses[0].gives_key_away(printed):
        yield f"item {item.id} is shuffled as {printed}, which shows its answer"
        return

    if spec.versions.shuffle_options:
        restriction = find_broken_restriction(item, printed)
    else:
        all_options = frozenset(range(len(letters)))
        restriction = Restriction(all_options, "the spec shuffles none", "sure")
    if restriction is None or restriction.harm != "sure":
        return
    for index in sorted(restriction.options):
        if printed[index] != letters[index]:
            yield (
                f"option {letters[index]} of item {item.id} is shuffled, but must keep its place: "
                f"{restriction.reason}"
            )
            return


def find_doubtful_shuffles(problem: Problem, forms: Iterable[Form]) -> dict[str, Restriction]:
    """Return, by item, a restriction that the shuffle of its options breaks on some form.

    No new form may have such a shuffle, even where it is not surely wrong.
    """
    restrictions = {}
    for form in forms:
        for placement in form.items:
            if not placement.options:
                continue
            item = problem.bank.items[placement.id]
            if restriction := find_broken_restriction(item, placement.options):
                restrictions[placement.id] = restriction
    return restrictions
