"""Ever larger changes to one field of a spec, and the search for the least that works."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sphinx_testform.assembly.diagnosis.case import Case, Demand
from sphinx_testform.assembly.diagnosis.judge import Judge, Verdict

# Added to the size of a change that is offered only if no finer change to its demand works.
LAST_RESORT = 10
_STEPS_ONE_BY_ONE = 6


@dataclass(frozen=True)
class Change:
    """`case` has it made. `size` is relative, and ranks changes to different demands."""

    demand: Demand
    text: str
    case: Case
    size: float
    field: str = ""
    is_least: bool = True


@dataclass(frozen=True)
class Ladder:
    """A rung allows all that those below it do, unless the ladder `shifts` what it asks for.

    Then `up_to`, if there is one, is a case that allows what a rung or any below it does.
    """

    values: Sequence[Any]
    change: Callable[[Any], Change]
    shifts: bool = False
    up_to: Callable[[Any], Case] | None = None

    def rung(self, step: int) -> Change:
        return self.change(self.values[step])

    def strides(self, first: int) -> Iterator[int]:
        """Steps from `first` to the top, with ever wider gaps."""
        near = _STEPS_ONE_BY_ONE if self.shifts and not self.up_to else 1
        gap = 0
        while first + gap < len(self.values) - 1:
            yield first + gap
            gap = gap + 1 if gap < near else 3 * gap + 1
        yield len(self.values) - 1

    def first_hope(self, judge: Judge) -> int | None:
        """The lowest rung that linear programs do not rule out."""

        def has_hope(value: Any) -> bool:
            return not judge.refutes(self.up_to(value) if self.up_to else self.change(value).case)

        if self.shifts and not self.up_to:
            return 0
        if not has_hope(self.values[-1]):
            return None
        if len(self.values) == 1 or has_hope(self.values[0]):
            return 0
        return bisect_left(self.values, True, 1, len(self.values) - 1, key=has_hope)

    def climb(self, judge: Judge, first: int) -> Change | None:
        """The lowest rung from `first` for which forms are found."""
        verdicts: dict[int, Verdict] = {}

        def works(step: int) -> bool:
            ask = judge.final_verdict if step == len(self.values) - 1 else judge.verdict
            verdicts[step] = ask(self.rung(step).case)
            return verdicts[step] is Verdict.POSSIBLE

        below = first - 1
        for step in self.strides(first):
            if works(step):
                break
            below = step
        else:
            return None
        # Just above a rung that could not be settled, the others are as hard.
        while step - below > 1 and verdicts.get(below) is not Verdict.UNKNOWN:
            middle = (below + step) // 2
            below, step = (below, middle) if works(middle) else (middle, step)
        return replace(self.rung(step), is_least=verdicts.get(below) is not Verdict.UNKNOWN)


class Grid(Sequence[float]):
    """The multiples of `step` from just past `start` as far as `end`."""

    def __init__(self, start: float, end: float, step: float) -> None:
        self.step = step if end > start else -step
        first, last = (round(each / self.step, 6) for each in (start, end))
        self.multiples = range(math.floor(first) + 1, math.ceil(last) + 1)

    def __len__(self) -> int:
        return len(self.multiples)

    def __getitem__(self, index: Any) -> Any:
        return float(f"{self.multiples[index] * self.step:.10g}") + 0


def round_step(size: float) -> float:
    """The largest of ..., 0.05, 0.1, 0.5, 1, ... that is no more than `size`."""
    power = 10.0 ** math.floor(math.log10(size or 1))
    return 5 * power if size >= 5 * power else power


def relative(old: float, new: float) -> float:
    return abs(new - old) / max(abs(old), abs(new), 1e-9)
