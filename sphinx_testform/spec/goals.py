"""The schema of every goal."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sphinx_testform.spec.fields import (
    Clause,
    Column,
    Condition,
    FormNames,
    Number,
    Numbers,
    SortColumns,
    SortValues,
    Target,
    per_point,
    target_for,
)


class BaseGoal(Clause):
    goal: str
    name: str | None = None

    @property
    def is_maximised(self) -> bool:
        return self.goal in ("maximize", "maximin")

    @property
    def reads_order(self) -> bool:
        """Whether the same items in another order could fare otherwise."""
        return self.goal in ("fewest_pages", "ideal_order", "soft_rules")


class FewestPagesGoal(BaseGoal):
    """Item pages, summed over forms."""

    goal: Literal["fewest_pages"]

    @property
    def needs_paper(self) -> bool:
        return True


class MatchGoal(BaseGoal):
    """The largest absolute deviation from a target curve, over points and forms."""

    goal: Literal["match"]
    of: Literal["information", "score"] = "information"
    theta: Numbers
    target: Target
    good_enough: Annotated[Number, Field(ge=0)] = 0.05
    where: Condition | None = None
    forms: FormNames | None = None

    @model_validator(mode="after")
    def _check_targets(self) -> Self:
        for form in self.target if isinstance(self.target, dict) else [""]:
            self.targets(form)
        return self

    def targets(self, form: str) -> tuple[float, ...]:
        return target_for(self.target, form, self.theta)

    @property
    def curve(self) -> Literal["information", "score"]:
        return self.of


class TotalGoal(BaseGoal):
    """The weighted sum over points and forms, or (maximin) the least value over its weight."""

    goal: Literal["maximize", "minimize", "maximin"]
    of: Column = "information"
    theta: Numbers | None = None
    weights: Numbers | None = None
    where: Condition | None = None
    forms: FormNames | None = None

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if self.of == "information" and self.theta is None:
            raise ValueError("give the theta points at which information counts")
        if self.curve is None and (self.theta or self.weights):
            raise ValueError("theta and weights go together with information or score")
        if min(self.point_weights) <= 0 and self.goal == "maximin":
            raise ValueError("maximin's weights must be above zero")
        return self

    @property
    def point_weights(self) -> tuple[float, ...]:
        """One weight for each theta. An attribute counts as a single point."""
        return per_point(self.weights or (1.0,), self.theta or (0.0,), "weights")

    @property
    def curve(self) -> Literal["information", "score"] | None:
        if self.of == "information":
            return "information"
        return "score" if self.of == "score" and self.theta else None

    @property
    def number_columns(self) -> tuple[str, ...]:
        return () if self.curve else (self.of,)


class IdealOrderGoal(BaseGoal):
    """The number of pairs of items that stand the wrong way round, summed over forms."""

    goal: Literal["ideal_order"]
    by: SortColumns
    values: SortValues = ()
    forms: FormNames | None = None


class SoftRulesGoal(BaseGoal):
    """The weighted sum of the soft rules' misses."""

    goal: Literal["soft_rules"]


Goal = Annotated[
    FewestPagesGoal | MatchGoal | TotalGoal | IdealOrderGoal | SoftRulesGoal,
    Field(discriminator="goal"),
]
