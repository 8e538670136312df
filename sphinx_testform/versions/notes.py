"""Notes on shuffled versions that share more keys than chance would give."""

from collections.abc import Iterator, Sequence
from math import ceil, factorial

from sphinx_testform.assembly.keys import movable_letters, possible_keys
from sphinx_testform.common.messages import join_names
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.forms.likeness import compare_versions, list_printed_keys
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Item

_MOST_NAMED = 5


def describe_shared_keys(
    problem: Problem, assembly: Assembly, locked_names: Sequence[str]
) -> Iterator[str]:
    """Yield a note for each form of which two shuffled versions share more keys than chance.

    If no key can move, only the keys at the same number are compared.
    """
    if not problem.spec.versions.shuffle_options:
        return
    for form in assembly.base_forms:
        names = [form.name, *problem.spec.version_names(form.name)]
        if len(names) < 2:
            continue
        likeness = compare_versions(problem.bank.items, [assembly.forms[name] for name in names])
        items = [problem.bank.items[id_] for id_ in form.ids]
        measures = [(likeness.same_key_by_number, "at the same number")]
        if not all(map(_has_fixed_key, items)):
            measures.insert(0, (likeness.same_key_by_item, "for the same item"))
        excesses = [
            (agreement, where)
            for agreement, where in measures
            if agreement.most > ceil(likeness.chance)
        ]
        if not excesses:
            continue
        agreement, where = max(excesses, key=lambda excess: excess[0].most)
        first, second = agreement.pair
        note = (
            f"versions {first} and {second} have the same key {where} in {agreement.most} of "
            f"{likeness.answer_count} answers, where chance would give {likeness.chance:.1f}"
        )
        if len(names) > 2:
            note += f". The mean over all pairs of versions is {agreement.mean:.1f}"
        limits = list(_list_limits(problem, form))
        if first in locked_names and second in locked_names:
            limits.insert(0, "both are locked, and stay as they are")
        elif len(names) > 2:
            limits.append(f"{len(names):,} versions must all differ from each other")
        yield f"{note}. What limits the shuffle: {'; '.join(limits)}" if limits else note


def _list_limits(problem: Problem, form: Form) -> Iterator[str]:
    """Yield each thing in the bank or the spec that keeps a form's keys from moving freely."""
    items = [problem.bank.items[id_] for id_ in sorted(form.ids)]
    keyed_items = [item for item in items if list_printed_keys(item, None)]
    if fixed := [item.id for item in keyed_items if _has_fixed_key(item)]:
        yield f"the keys of these items cannot move ({join_names(fixed, _MOST_NAMED)})"
    partly_fixed = [
        item.id
        for item in keyed_items
        if not _has_fixed_key(item) and len(movable_letters(item)) < len(item.options)
    ]
    if partly_fixed:
        yield f"some options of these items stay in place ({join_names(partly_fixed, _MOST_NAMED)})"
    rules = [
        rule for rule in problem.spec.rules if "key" in rule.columns and rule.covers(form.name)
    ]
    if rules:
        yield f"rules read the key ({join_names([rule.label for rule in rules], _MOST_NAMED)})"


def _has_fixed_key(item: Item) -> bool:
    return _count_variants(item) == 1


def _count_variants(item: Item) -> int:
    """Return in how many ways a shuffle can print an item's key, whatever the rules say."""
    if item.selected_letters:
        return max(len(possible_keys(item)), 1)
    return factorial(len(movable_letters(item)))
