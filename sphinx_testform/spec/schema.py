"""The spec as a whole."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PrivateAttr

from sphinx_testform import limits
from sphinx_testform.bank.model import OPTION_LETTERS
from sphinx_testform.bank.values import Row
from sphinx_testform.spec.bank_format import BankFormat
from sphinx_testform.spec.booklet import Booklet, Page
from sphinx_testform.spec.fields import (
    Clause,
    Column,
    Condition,
    FormName,
    FormNames,
    Number,
    SpecModel,
    one_or_many,
)
from sphinx_testform.spec.goals import FewestPagesGoal, Goal, SoftRulesGoal
from sphinx_testform.spec.rules import Rule
from sphinx_testform.spec.screen import Screen

Method = Literal["simultaneous", "two-stage", "shadow", "reference"]
Length = Annotated[int, Field(ge=1, le=limits.FORM_LENGTH)]


def _labels(labels: str) -> str:
    if not (labels.isalnum() and 2 <= len(labels) == len(set(labels.casefold()))):
        raise ValueError(
            "write one letter or digit for each option, all different and with nothing between "
            'them, as in [ABCD, FGHJ] or ["1234"]'
        )
    return labels


def _language(code: str) -> str:
    if not re.fullmatch(r"[a-z]{2,3}([_-][A-Za-z0-9]{2,8})?", code):
        raise ValueError("expected a language code, such as es or pt_BR")
    return code


class Scale(SpecModel):
    """A reported score is `slope * theta + intercept`."""

    slope: Annotated[float, Field(gt=0, le=1e12)]
    intercept: Number


class Solver(SpecModel):
    """`name` is glpk, highs, or any solver that Pyomo knows. `time_limit` is in seconds."""

    name: str = "glpk"
    time_limit: Annotated[float, Field(gt=0, le=10**6)] = 60
    method: Method = "simultaneous"


class Versions(SpecModel):
    """How many orders of each form there are, the form itself included."""

    count: Annotated[int, Field(ge=1, le=26)] = 1
    shuffle_options: bool = False


class Spec(SpecModel):
    """A test specification for sphinx-testform."""

    title: str = ""
    delivery: Literal["paper", "computer"] = "paper"
    length: Length | dict[FormName, Length]
    forms: FormNames = ("A",)
    irt_scale: Annotated[float, Field(gt=0, le=10)] | None = None
    scale: Scale | None = None
    unscored: Condition | None = None
    labels: Annotated[tuple[Annotated[str, AfterValidator(_labels)], ...], one_or_many(str)] = ()
    language: Annotated[str, AfterValidator(_language)] | None = None
    same_as: str | None = None
    page: Page = Field(default_factory=Page)
    rules: tuple[Rule, ...] = ()
    objectives: tuple[Goal, ...] = ()
    solver: Solver = Field(default_factory=Solver)
    versions: Versions = Field(default_factory=Versions)
    earlier: dict[Column, Annotated[tuple[str, ...], one_or_many(str)]] = Field(
        default_factory=dict
    )
    bank: BankFormat = Field(default_factory=BankFormat)
    booklet: Booklet = Field(default_factory=Booklet)
    screen: Screen = Field(default_factory=Screen)
    words: dict[str, str] = Field(default_factory=dict)

    _file: str = PrivateAttr("spec")
    _folder: Path = PrivateAttr(Path())

    @property
    def file(self) -> str:
        return self._file

    @property
    def folder(self) -> Path:
        """Where the paths in the spec start from."""
        return self._folder

    @property
    def earlier_locks(self) -> dict[str, list[Path]]:
        return {
            column: [self._folder / path for path in paths]
            for column, paths in self.earlier.items()
        }

    @property
    def on_paper(self) -> bool:
        return self.delivery == "paper"

    @property
    def goals(self) -> tuple[Goal, ...]:
        """The objectives in force: those written, and those that go without saying."""
        goals = list(self.objectives)
        listed = any(isinstance(goal, SoftRulesGoal) for goal in goals)
        if not listed and any(rule.is_soft for rule in self.rules):
            goals.append(SoftRulesGoal(goal="soft_rules"))
        if self.on_paper and not self.objectives:
            goals.append(FewestPagesGoal(goal="fewest_pages"))
        return tuple(goals)

    @property
    def clauses(self) -> tuple[Rule | Goal, ...]:
        return (*self.rules, *self.goals)

    def is_scored(self, row: Row) -> bool:
        """Whether the item with this row counts for points, information and expected score."""
        return self.unscored is None or not self.unscored.holds(row)

    def labels_for(self, number: int) -> str:
        """The option labels on offer to the question with this printed number."""
        return self.labels[(number - 1) % len(self.labels)] if self.labels else OPTION_LETTERS

    def length_of(self, form: str) -> int:
        return self.length[form] if isinstance(self.length, dict) else self.length

    def most_items(self, clause: Clause) -> int:
        """The most items that a rule or goal can see on any one of its forms."""
        return max(self.length_of(form) for form in self.forms if clause.covers(form))

    def is_everywhere(self, clause: Clause) -> bool:
        """Whether it covers every position of every form."""
        return not getattr(clause, "positions", None) and all(map(clause.covers, self.forms))

    def version_names(self, form: str) -> list[str]:
        """The names of a form's other versions."""
        return [f"{form}-{number}" for number in range(2, self.versions.count + 1)]


def json_schema() -> dict[str, Any]:
    """For editors, which complete and check a spec with it."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Spec.model_json_schema()}
