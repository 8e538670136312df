"""The item pool: the bank as arrays, numbered in the order of ids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.forms.pagination import Start, begin_section, place_box
from sphinx_testform.spec.sorting import natural_key

Ints = NDArray[Any]
Floats = NDArray[Any]
Mask = NDArray[Any]
# How many items each section of a form has.
Sizes = tuple[int, ...]
# The heights of the pieces of an item or a stimulus.
Shape = tuple[int, ...]

NONE = -1


class SectionStyle(NamedTuple):
    """How a section is paged. `heading` is in lines. A form without sections is one, unnamed."""

    name: str | None = None
    heading: int = 0
    start: Start = "page"
    columns: int = 1


@dataclass(frozen=True, eq=False)
class Pool:
    """Arrays are by item. One `qualifies` for its section, and is `usable` if a form may have it.

    A bank item is here once for each section that may have it and each key that it may print
    with. Those *copies* have one `origin`, which indexes `ids`; `keys` has the keys that are not
    the bank's. Likewise a set is the items of one stimulus in one section.

    A *shape* is the heights of the pieces of an item or a stimulus. Shape 0 prints nothing, and
    `set_shape` ends with it for items of no set. `column_lines` is 0 for a computer form, and
    `parity` is 1 if the first page is a right-hand page.
    """

    ids: tuple[str, ...]
    origin: Ints
    section: Ints
    keys: Mapping[int, str]
    qualifies: Mask
    usable: Mask
    stimulus: Ints
    stimulus_ids: tuple[str, ...]
    set_origin: Ints
    sections: tuple[SectionStyle, ...]
    shapes: Sequence[Shape]
    shape: Ints
    set_shape: Ints
    column_lines: int
    parity: int

    @property
    def size(self) -> int:
        return len(self.origin)

    @property
    def on_paper(self) -> bool:
        return self.column_lines > 0

    @property
    def has_copies(self) -> bool:
        return self.size > len(self.ids)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The origin that each id names."""
        return {id_: number for number, id_ in enumerate(self.ids)}

    @cached_property
    def copies(self) -> list[Ints]:
        """The items of each origin."""
        return groups_of(self.origin, len(self.ids))

    @cached_property
    def sets(self) -> list[Ints]:
        """The items of each set."""
        return groups_of(self.stimulus, len(self.set_origin))

    @cached_property
    def units(self) -> Ints:
        """A number by item that those of one stimulus share, and no others."""
        of_stimulus = len(self.ids) + np.append(self.set_origin, 0)[self.stimulus]
        return np.where(self.stimulus == NONE, self.origin, of_stimulus)

    @cached_property
    def natural_ranks(self) -> Ints:
        """By item, the place of its id in its set, where T2 comes before T10."""
        ranks = np.zeros(self.size, int)
        for items in self.sets:
            ids = [self.ids[origin] for origin in self.origin[items].tolist()]
            places = {id_: place for place, id_ in enumerate(sorted(set(ids), key=natural_key))}
            ranks[items] = [places[id_] for id_ in ids]
        return ranks

    @cached_property
    def shape_lines(self) -> Ints:
        return np.array([sum(shape) for shape in self.shapes], int)

    @cached_property
    def heights(self) -> Ints:
        return self.shape_lines[self.shape]

    @cached_property
    def pieces(self) -> Ints:
        """Heights by piece and shape, padded with 0."""
        table = np.zeros((max(1, *map(len, self.shapes)), len(self.shapes)), int)
        for number, shape in enumerate(self.shapes):
            table[: len(shape), number] = shape
        return table

    @cached_property
    def advance(self) -> Ints:
        """By shape and starting line, the lines that it takes with those it leaves empty."""
        ends = starts = np.tile(np.arange(self.column_lines), (len(self.shapes), 1))
        for heights in self.pieces:
            ends = place_box(ends, heights[:, None], self.column_lines)
        return ends - starts

    def section_groups(self, *joining: Start) -> list[range]:
        """The sections in runs, within which each but the first has one of these starts."""
        firsts = [n for n, each in enumerate(self.sections) if not n or each.start not in joining]
        return list(map(range, firsts, [*firsts[1:], len(self.sections)]))

    @cached_property
    def page_groups(self) -> list[range]:
        """The runs of sections that share no page with the others."""
        return self.section_groups("continue", "column")

    def page_lines(self, section: int) -> int:
        return self.column_lines * self.sections[section].columns

    def total_pages(self, pages: Sequence[int]) -> int:
        """The length of a booklet whose page groups take these pages, blank ones included."""
        total = 0
        for group, own in zip(self.page_groups, pages, strict=True):
            total = begin_section(total, self.sections[group[0]].start, 1, 1, 1, self.parity) + own
        return total

    def mask(self, items: Ints) -> Mask:
        mask = np.zeros(self.size, bool)
        mask[items] = True
        return mask

    def by_origin(self, chosen: Mask) -> Mask:
        """For a mask by item, or rows of them: whether it has any copy of each origin."""
        if not self.has_copies:
            return chosen
        return np.logical_or.reduceat(chosen, self._first_copies, axis=-1)

    @cached_property
    def _first_copies(self) -> Ints:
        return np.flatnonzero(np.diff(self.origin, prepend=NONE))

    def sizes(self, items: Ints | Mask) -> Sizes:
        return tuple(np.bincount(self.section[items], minlength=len(self.sections)).tolist())

    def sets_of(self, items: Ints | Mask) -> Ints:
        sets = self.stimulus[items]
        return distinct(sets[sets != NONE])

    def opens_set(self, order: Ints) -> Mask:
        """Which items of an order, or of each of many, are the first of their set."""
        stimulus = self.stimulus[order]
        opens = stimulus != NONE
        opens[..., 1:] &= stimulus[..., 1:] != stimulus[..., :-1]
        return opens


def union(masks: Any) -> Mask:
    """What is in any of several masks."""
    return np.logical_or.reduce(masks)


def distinct(values: Ints) -> Ints:
    """Like `np.unique`, which imports much of NumPy on its first call."""
    return np.array(sorted(set(values.tolist())), int)


def groups_of(codes: Ints, number: int | None = None) -> list[Ints]:
    """For each code from 0, the places where it stands."""
    number = codes.max(initial=NONE) + 1 if number is None else number
    order = np.argsort(codes, kind="stable")
    edges = np.searchsorted(codes[order], np.arange(number + 1)).tolist()
    return [order[edges[code] : edges[code + 1]] for code in range(number)]


def classes_of(traits: Sequence[Floats], items: Ints) -> list[Ints]:
    """The items in classes that agree in every trait."""
    if not traits or not len(items):
        return [items] if len(items) else []
    table = np.array([trait[items] for trait in traits], float)
    order = np.lexsort(table)
    edges = np.flatnonzero((np.diff(table[:, order], axis=1) != 0).any(axis=0)) + 1
    return np.split(items[order], edges)
