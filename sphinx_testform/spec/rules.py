"""The schema of every rule kind."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sphinx_testform.common.values import Row
from sphinx_testform.items.bank import Bank, Unit
from sphinx_testform.spec.fields import (
    Clause,
    Column,
    Condition,
    Count,
    FormNames,
    Number,
    Numbers,
    Positions,
    SectionNames,
    SortColumns,
    SortValues,
    Target,
    per_point,
    target_for,
)

Band = tuple[float | None, float | None]


class BaseRule(Clause):
    rule: str
    where: Condition | None = None
    forms: FormNames | None = None
    sections: SectionNames | None = None
    name: str | None = None
    weight: Annotated[Number, Field(gt=0)] | None = None

    @property
    def is_soft(self) -> bool:
        return self.weight is not None


class PositionRule(BaseRule):
    positions: Positions | None = None


class Bounded(Clause):
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        _check_band((self.min, self.max))
        return self


class BoundedCount(Bounded):
    min: Count | None = None
    max: Count | None = None


def _check_band(band: Band) -> None:
    low, high = band
    if low is None and high is None:
        raise ValueError("give min, max or both")
    if low is not None and high is not None and low > high:
        raise ValueError(f"min {low:g} is above max {high:g}")


class Grouped(Clause):
    """With `each`, the rule holds for each value of a column, or each stimulus on the form."""

    each: Column | None = None
    unit: Unit = "item"

    @model_validator(mode="after")
    def _check_unit(self) -> Self:
        if self.unit == "stimulus" and self.each and not self.group_columns:
            raise ValueError(f'"each: {self.each}" counts items; remove "unit: stimulus"')
        return self

    @property
    def group_columns(self) -> tuple[str, ...]:
        return (
            () if self.each is None or self.each == "stimulus" or self.needs_paper else (self.each,)
        )


class CountRule(BoundedCount, Grouped, PositionRule):
    """The number of matching items, or stimuli, is in bounds."""

    rule: Literal["count"]

    @property
    def needs_paper(self) -> bool:
        return self.each == "page"


class TotalRule(Bounded, Grouped, PositionRule):
    """The sum, or the mean, of an attribute is in bounds."""

    rule: Literal["sum", "mean"]
    of: Column

    @property
    def number_columns(self) -> tuple[str, ...]:
        return (self.of,)


class RequireRule(PositionRule):
    """Every matching item on the form satisfies a condition."""

    rule: Literal["require"]
    that: Condition
    unit: Unit = "item"

    def reads_position(self, bank: Bank) -> bool:
        is_named = self.unit == "item" and "position" in self.that.columns
        return is_named and "position" not in bank.columns()


class MembershipRule(PositionRule):
    """All of the matching items are on the form (include), none (exclude), or one at most."""

    rule: Literal["include", "exclude", "enemies"]
    where: Condition
    unit: Unit = "item"


class FriendsRule(Grouped, BaseRule):
    """All of the matching items are on the form, or none."""

    rule: Literal["friends"]

    @model_validator(mode="after")
    def _check_named(self) -> Self:
        if self.where is None and self.each is None:
            raise ValueError("say which items are friends, with where or each")
        return self


class CurveRule(PositionRule):
    """Test information, or expected score, is in its band at each theta."""

    rule: Literal["information", "score"]
    theta: Numbers
    target: Target | None = None
    tolerance: Numbers | None = None
    min: Numbers | None = None
    max: Numbers | None = None

    @model_validator(mode="after")
    def _check_bands(self) -> Self:
        has_bounds = self.min is not None or self.max is not None
        if (self.target is None) != (self.tolerance is None) or has_bounds == bool(self.target):
            raise ValueError("give target with tolerance, or else min, max or both")
        if self.tolerance and min(self.tolerance) < 0:
            raise ValueError("tolerance cannot be negative")
        for form in self.target if isinstance(self.target, dict) else [""]:
            for band in self.bands(form):
                _check_band(band)
        return self

    def bands(self, form: str) -> list[Band]:
        """The lowest and highest value allowed at each theta."""
        if self.target is not None and self.tolerance is not None:
            targets = target_for(self.target, form, self.theta)
            tolerances = per_point(self.tolerance, self.theta, "tolerance")
            return [(mid - off, mid + off) for mid, off in zip(targets, tolerances, strict=True)]
        unbounded = (None,) * len(self.theta)
        lows = per_point(self.min, self.theta, "min") if self.min else unbounded
        highs = per_point(self.max, self.theta, "max") if self.max else unbounded
        return list(zip(lows, highs, strict=True))

    @property
    def curve(self) -> Literal["information", "score"]:
        return self.rule


class RunRule(PositionRule):
    """No more than `max` neighbours share a value."""

    rule: Literal["run"]
    of: Column
    max: Annotated[Count, Field(ge=1)]

    @property
    def group_columns(self) -> tuple[str, ...]:
        return (self.of,)


class OrderRule(PositionRule):
    """The matching items, or stimuli, are sorted."""

    rule: Literal["order"]
    by: SortColumns
    values: SortValues = ()
    unit: Unit = "item"
    within: Literal["stimulus"] | None = None

    @model_validator(mode="after")
    def _check_within(self) -> Self:
        if self.within and self.unit == "stimulus":
            raise ValueError('"within: stimulus" sorts items; remove "unit: stimulus"')
        return self

    def matches(self, row: Row) -> bool:
        return super().matches(row) and not (self.within and row.get("stimulus") is None)


class ApartRule(PositionRule):
    """Matching items are at least `distance` positions apart, or on different pages."""

    rule: Literal["apart"]
    where: Condition
    distance: Annotated[Count, Field(ge=1)] | None = None
    page: bool = False

    @model_validator(mode="after")
    def _check_measure(self) -> Self:
        if self.distance is None and not self.page:
            raise ValueError('give a distance, or "page: true"')
        return self

    @property
    def needs_paper(self) -> bool:
        return self.page


class TogetherRule(BaseRule):
    """Each matching stimulus stands with all its items on one page, or one facing spread."""

    rule: Literal["together"]
    within: Literal["page", "spread"] = "page"
    unit: Literal["stimulus"] = "stimulus"

    @property
    def needs_paper(self) -> bool:
        return True


class UsageRule(BoundedCount, BaseRule):
    """Each matching item, or stimulus, is on that many forms. Anchors are exempt."""

    rule: Literal["usage"]
    unit: Unit = "item"


class OverlapRule(BoundedCount, BaseRule):
    """Any two forms share that many matching items, anchors included."""

    rule: Literal["overlap"]


class AnchorsRule(BaseRule):
    """Exactly `count` matching items are on every form."""

    rule: Literal["anchors"]
    count: Count
    same_position: bool = False

    @model_validator(mode="after")
    def _check_hard(self) -> Self:
        if self.is_soft:
            raise ValueError("anchors cannot be soft; remove the weight, or use overlap")
        return self


Rule = Annotated[
    CountRule
    | TotalRule
    | RequireRule
    | MembershipRule
    | FriendsRule
    | CurveRule
    | RunRule
    | OrderRule
    | ApartRule
    | TogetherRule
    | UsageRule
    | OverlapRule
    | AnchorsRule,
    Field(discriminator="rule"),
]
