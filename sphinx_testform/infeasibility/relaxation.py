"""Ever larger changes to one field of a spec, and the search for the least that works."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sphinx_testform.infeasibility.case import Case, Demand
from sphinx_testform.infeasibility.oracle import Decision, FeasibilityOracle

_STEPS_ONE_BY_ONE = 6


@dataclass(frozen=True)
class Remedy:
    """`case` has it made. `size` is relative, and ranks changes to different demands."""

    demand: Demand
    text: str
    case: Case
    size: float
    field: str = ""
    is_least: bool = True


@dataclass(frozen=True)
class RemedySearch:
    """Looks through a `Relaxation`, given as remedies, for the least that works."""

    values: Sequence[Any]
    change: Callable[[Any], Remedy]
    shifts: bool = False
    up_to: Callable[[Any], Case] | None = None

    def at(self, step: int) -> Remedy:
        return self.change(self.values[step])

    def strides(self, first: int) -> Iterator[int]:
        """Steps from `first` to the top, with ever wider gaps."""
        near = _STEPS_ONE_BY_ONE if self.shifts and not self.up_to else 1
        gap = 0
        while first + gap < len(self.values) - 1:
            yield first + gap
            gap = gap + 1 if gap < near else 3 * gap + 1
        yield len(self.values) - 1

    def first_unrefuted(self, oracle: FeasibilityOracle) -> int | None:
        """The lowest step that linear programs do not rule out."""

        def is_unrefuted(value: Any) -> bool:
            return not oracle.refutes(self.up_to(value) if self.up_to else self.change(value).case)

        if self.shifts and not self.up_to:
            return 0
        if not is_unrefuted(self.values[-1]):
            return None
        if len(self.values) == 1 or is_unrefuted(self.values[0]):
            return 0
        return bisect_left(self.values, True, 1, len(self.values) - 1, key=is_unrefuted)

    def least(self, oracle: FeasibilityOracle, first: int) -> Remedy | None:
        """The lowest step from `first` for which forms are found."""
        decisions: dict[int, Decision] = {}

        def works(step: int) -> bool:
            ask = oracle.final_decision if step == len(self.values) - 1 else oracle.decision
            decisions[step] = ask(self.at(step).case)
            return decisions[step] is Decision.POSSIBLE

        below = first - 1
        for step in self.strides(first):
            if works(step):
                break
            below = step
        else:
            return None
        # Just above a step that could not be settled, the others are as hard.
        while step - below > 1 and decisions.get(below) is not Decision.UNKNOWN:
            middle = (below + step) // 2
            below, step = (below, middle) if works(middle) else (middle, step)
        return replace(self.at(step), is_least=decisions.get(below) is not Decision.UNKNOWN)
