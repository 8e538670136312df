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
    SectionNames,
    SortColumns,
    SortValues,
    SpecModel,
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


class Term(SpecModel):
    """A part of a goal. It takes from the goal the fields that it does not give."""

    of: Column | None = None
    theta: Numbers | None = None
    target: Target | None = None
    weights: Numbers | None = None
    where: Condition | None = None
    forms: FormNames | None = None
    sections: SectionNames | None = None


class SumGoal(BaseGoal):
    """A goal about sums over items: of a column, or of information or score at some thetas."""

    of: Column = "information"
    theta: Numbers | None = None
    target: Target | None = None
    weights: Numbers | None = None
    where: Condition | None = None
    forms: FormNames | None = None
    sections: SectionNames | None = None
    terms: Annotated[tuple[Term, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        for number, part in enumerate(self.parts, 1):
            try:
                part._check()
            except ValueError as error:
                raise ValueError(
                    f"in term {number}, {error}" if self.terms else str(error)
                ) from None
        return self

    def _check(self) -> None:
        if self.of == "information" and self.theta is None:
            raise ValueError("give the theta points at which information counts")
        if self.curve is None and self.theta:
            raise ValueError("theta goes together with information or score")
        if self.target is None and self.goal == "match":
            raise ValueError("give the target to match")
        if self.target is not None and self.goal in ("maximize", "minimize"):
            raise ValueError("a target goes with match or maximin")
        if min(self.point_weights) <= 0 and self.goal in ("match", "maximin"):
            raise ValueError(f"{self.goal}'s weights must be above zero")
        for form in self.target if isinstance(self.target, dict) else [""]:
            self.targets(form)

    @property
    def parts(self) -> tuple[Self, ...]:
        own = (
            {name: value for name, value in term if value is not None} for term in self.terms or ()
        )
        return tuple(self.model_copy(update={**each, "terms": None}) for each in own) or (self,)

    def targets(self, form: str) -> tuple[float, ...]:
        return target_for(self.target or (0.0,), form, self.theta or (0.0,))

    @property
    def point_weights(self) -> tuple[float, ...]:
        """One weight for each theta. A column counts as a single point."""
        return per_point(self.weights or (1.0,), self.theta or (0.0,), "weights")

    @property
    def curve(self) -> Literal["information", "score"] | None:
        if self.of == "information":
            return "information"
        return "score" if self.of == "score" and self.theta else None

    @property
    def number_columns(self) -> tuple[str, ...]:
        return () if self.curve else (self.of,)


class MatchGoal(SumGoal):
    """The largest absolute deviation from a target, over points and forms."""

    goal: Literal["match"]
    good_enough: Annotated[Number, Field(ge=0)] = 0.05


class TotalGoal(SumGoal):
    """The weighted sum over points and forms, or (maximin) the least value over its weight."""

    goal: Literal["maximize", "minimize", "maximin"]


class IdealOrderGoal(BaseGoal):
    """The number of pairs of items that stand the wrong way round, summed over forms."""

    goal: Literal["ideal_order"]
    by: SortColumns
    values: SortValues = ()
    forms: FormNames | None = None
    sections: SectionNames | None = None


class SoftRulesGoal(BaseGoal):
    """The weighted sum of the soft rules' misses."""

    goal: Literal["soft_rules"]


Goal = Annotated[
    FewestPagesGoal | MatchGoal | TotalGoal | IdealOrderGoal | SoftRulesGoal,
    Field(discriminator="goal"),
]
