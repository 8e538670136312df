"""The keys that a shuffle of options can give an item."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import find_movable_options
from sphinx_testform.spec.schema import Spec

# Multiple response can have hundreds of keys, and a few are choice enough.
_MOST_KEYS = 12


def movable_letters(item: Item) -> list[str]:
    return [OPTION_LETTERS[index] for index in find_movable_options(item)]


def possible_keys(item: Item) -> list[str]:
    movable = movable_letters(item)
    if not item.selected_letters:
        return [item.key_for_rules] if movable else []
    fixed = [letter for letter in item.key_for_rules if letter not in movable]
    choices = list(combinations(movable, len(item.key_for_rules) - len(fixed)))
    spread = choices[:: -(-len(choices) // _MOST_KEYS)]
    return ["".join(sorted([*fixed, *letters])) for letters in spread] if movable else []


def has_choice_of_keys(spec: Spec) -> bool:
    """Whether keys are chosen along with the items: all forms are shuffled, and keys matter."""
    shuffles_all = spec.versions.shuffle_options == "all"
    return shuffles_all and any("key" in clause.columns for clause in spec.clauses)


def offered_keys(
    problem: Problem, ids: Sequence[str], earlier: Iterable[Form]
) -> dict[str, list[str]]:
    """By id, the keys other than the bank's that rules let it print."""
    items, rows = problem.bank.items, problem.bank.rows()
    keys = {id_: set(possible_keys(items[id_])) for id_ in ids}
    for placement in (each for form in earlier for each in form.items if each.id in keys):
        keys[placement.id].add(placement.key_for_rules(items[placement.id]))
    reading = [r for r in problem.spec.rules if "key" in r.columns and r.unit_counted == "item"]
    filters = [kind_of(rule).key_filter(problem) for rule in reading]
    return {
        id_: [
            key
            for key in sorted(own - {items[id_].key_for_rules})
            if all(accepts(rows[id_], {**rows[id_], "key": key}) for accepts in filters)
        ]
        for id_, own in keys.items()
    }


def options_for(item: Item, key: str, deck: Sequence[str]) -> str:
    """The order of options that prints this key, with the movable ones dealt from a deck."""
    selected = item.selected_letters
    places = key if selected else ""
    piles = {right: [c for c in deck[::-1] if (c in selected) == right] for right in (True, False)}
    letters = OPTION_LETTERS[: len(item.options)]
    return "".join(piles[at in places].pop() if at in deck else at for at in letters)


def plainest_options(item: Item, key: str) -> str:
    return options_for(item, key, movable_letters(item))
