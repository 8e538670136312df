"""Ever larger changes to one field of a spec, and the search for the least that works."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sphinx_testform.infeasibility.case import Case, Demand
from sphinx_testform.infeasibility.oracle import Decision, FeasibilityOracle

# Where a larger change may fail though a smaller one works, this many steps are tried one by one.
_STEPS_ONE_BY_ONE = 6
# After that, each step that is tried is about this many times as far from the first.
_STEP_GROWTH = 3


@dataclass(frozen=True)
class Remedy:
    """A change to one demand.

    `text` tells the user what to do, and `case` has the change made. `size` is relative, so that
    it ranks changes to different demands. `field` tells apart the changes to one demand.
    `is_least` is false if a smaller change could not be ruled out.
    """

    demand: Demand
    text: str
    case: Case
    size: float
    field: str = ""
    is_least: bool = True


@dataclass(frozen=True)
class RemedySearch:
    """A series of ever larger changes, in which the least that works is sought.

    It is a rule's `Relaxation` in terms of remedies. `make_remedy` turns one of the `values` into
    a remedy, and a *step* is an index into `values`. Each value allows all that those before it
    do, unless the series `shifts` what is asked for. In that case `make_case_up_to`, if there is
    one, gives a case that allows what a value or any before it does.
    """

    values: Sequence[Any]
    make_remedy: Callable[[Any], Remedy]
    shifts: bool = False
    make_case_up_to: Callable[[Any], Case] | None = None

    @classmethod
    def from_remedy(cls, remedy: Remedy) -> "RemedySearch":
        """Return a search that has only this remedy to try."""
        return cls([remedy], lambda value: value)

    @property
    def _can_rule_out_earlier_steps(self) -> bool:
        """Whether one refuted case can show that a step and all those before it fail."""
        return not self.shifts or self.make_case_up_to is not None

    def make_remedy_at(self, step: int) -> Remedy:
        """Return the remedy for the value with this index."""
        return self.make_remedy(self.values[step])

    def sample_steps(self, first_step: int) -> Iterator[int]:
        """Yield steps from `first_step` to the last one, with ever wider gaps."""
        last_step = len(self.values) - 1
        one_by_one = 1 if self._can_rule_out_earlier_steps else _STEPS_ONE_BY_ONE
        offset = 0
        while first_step + offset < last_step:
            yield first_step + offset
            if offset < one_by_one:
                offset += 1
            else:
                offset = _STEP_GROWTH * offset + 1
        yield last_step

    def find_first_unrefuted(self, oracle: FeasibilityOracle) -> int | None:
        """Return the lowest step that linear programs do not rule out, if there is any."""
        if not self._can_rule_out_earlier_steps:
            return 0

        def is_unrefuted(value: Any) -> bool:
            if self.make_case_up_to:
                return not oracle.can_refute(self.make_case_up_to(value))
            return not oracle.can_refute(self.make_remedy(value).case)

        last_step = len(self.values) - 1
        if not is_unrefuted(self.values[last_step]):
            return None
        if last_step == 0 or is_unrefuted(self.values[0]):
            return 0
        return bisect_left(self.values, True, lo=1, hi=last_step, key=is_unrefuted)

    def find_least(self, oracle: FeasibilityOracle, first_step: int) -> Remedy | None:
        """Return the least remedy, from `first_step` on, for which forms are found.

        Steps are sampled until one works. The gap below that step is then bisected.
        """
        undecided_steps = set()

        def has_forms(step: int) -> bool:
            case = self.make_remedy_at(step).case
            if step == len(self.values) - 1:
                decision = oracle.decide_with_full_effort(case)
            else:
                decision = oracle.decide(case)
            if decision is Decision.UNKNOWN:
                undecided_steps.add(step)
            return decision is Decision.POSSIBLE

        failing_step = first_step - 1
        for step in self.sample_steps(first_step):
            if has_forms(step):
                working_step = step
                break
            failing_step = step
        else:
            return None

        # Just above a step that could not be decided, the others are as hard.
        while working_step - failing_step > 1 and failing_step not in undecided_steps:
            middle_step = (failing_step + working_step) // 2
            if has_forms(middle_step):
                working_step = middle_step
            else:
                failing_step = middle_step
        is_least = failing_step not in undecided_steps
        return replace(self.make_remedy_at(working_step), is_least=is_least)
