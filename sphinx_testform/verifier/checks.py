"""One comparison of what a form reaches with what a rule asks."""

from dataclasses import dataclass

from sphinx_testform.spec.rules import BaseRule

# Solvers meet a bound on real numbers only to about this precision, in a check's `unit`.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Check:
    """`subject` says what `reached` measures. `ids` are the items at fault, where some are."""

    rule: BaseRule
    forms: tuple[str, ...]
    subject: str
    reached: float
    min: float | None
    max: float | None
    ids: tuple[str, ...] = ()
    miss_factor: float = 1.0
    unit: float = 1.0
    sections: tuple[str, ...] = ()

    @property
    def miss(self) -> float:
        """How far outside its bounds the value is."""
        under = 0.0 if self.min is None else self.min - self.reached
        over = 0.0 if self.max is None else self.reached - self.max
        distance = max(under, over)
        return distance * self.miss_factor if distance > TOLERANCE * self.unit else 0.0

    @property
    def asked(self) -> str:
        if self.min is None:
            return "none" if self.max == 0 else f"at most {self.max:g}"
        if self.max is None:
            return f"at least {self.min:g}"
        return f"exactly {self.min:g}" if self.min == self.max else f"{self.min:g} to {self.max:g}"
