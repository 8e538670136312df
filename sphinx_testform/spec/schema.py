"""The spec as a whole."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common import limits
from sphinx_testform.common.values import Row
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.spec.booklet import Booklet, Page
from sphinx_testform.spec.fields import (
    Clause,
    Column,
    Condition,
    Filter,
    FormName,
    FormNames,
    Number,
    SpecModel,
    one_or_many,
)
from sphinx_testform.spec.goals import FewestPagesGoal, Goal, SoftRulesGoal
from sphinx_testform.spec.rules import Rule
from sphinx_testform.spec.screen import Screen
from sphinx_testform.spec.sections import Length, LengthRange, Section, length_bounds

Method = Literal["simultaneous", "two-stage", "shadow", "reference"]
# The sections, by number, that a rule or goal sees together. `None` is the whole form.
Scope = tuple[int, ...] | None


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
    """`name` is glpk, highs, or any solver that Pyomo knows. `time_limit` is in seconds.

    The search stops once it is within `gap` of its bound, as a share of that.
    """

    name: str = "glpk"
    time_limit: Annotated[float, Field(gt=0, le=10**6)] = 60
    method: Method = "simultaneous"
    gap: Annotated[float, Field(ge=0, le=1)] = 0


class Versions(SpecModel):
    """How many orders of each form there are, the form itself included."""

    count: Annotated[int, Field(ge=1, le=limits.VERSIONS)] = 1
    names: Annotated[tuple[FormName, ...], Field(max_length=limits.VERSIONS)] = ()
    shuffle_options: bool | Literal["all"] = False

    @model_validator(mode="after")
    def _count_names(self) -> Self:
        if self.names and "count" in self.model_fields_set and self.count != len(self.names):
            raise ValueError(f"count is {self.count}, but there are {len(self.names)} names")
        self.__dict__["count"] = len(self.names) or self.count
        return self


def _numbered(forms: Any) -> Any:
    """A number alone is how many forms there are."""
    if isinstance(forms, list | tuple) or not re.fullmatch("[0-9]+", str(forms)):
        return forms if isinstance(forms, list | tuple) else [forms]
    if len(str(forms)) > 6 or not 1 <= int(forms) <= limits.FORMS:
        raise ValueError(f"there can be 1 to {limits.FORMS:,} forms")
    return [str(number) for number in range(1, int(forms) + 1)]


class Spec(SpecModel):
    """A test specification for sphinx-testform."""

    title: str = ""
    delivery: Literal["paper", "computer"] = "paper"
    length: Length | dict[FormName, Length | LengthRange] | None = None
    forms: Annotated[
        FormNames, BeforeValidator(_numbered, json_schema_input_type=str | int | list[str | int])
    ] = ("A",)
    sections: Annotated[tuple[Section, ...], Field(max_length=limits.SECTIONS)] = ()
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
    _lines: dict[str, int] = PrivateAttr(default_factory=dict)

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
    def clauses(self) -> tuple[Any, ...]:
        """All that reads the bank: rules, goals or their terms, and the other conditions."""
        filters = [Filter.on_line(self.unscored, self._lines.get("unscored"))]
        filters += [section.filter for section in self.sections]
        terms = (part for goal in self.goals for part in goal.parts)
        return (*self.rules, *terms, *(each for each in filters if each.where))

    def is_scored(self, row: Row) -> bool:
        """Whether the item with this row counts for points, information and expected score."""
        return self.unscored is None or not self.unscored.holds(row)

    def labels_for(self, number: int) -> str:
        """The option labels on offer to the question with this printed number."""
        return self.labels[(number - 1) % len(self.labels)] if self.labels else OPTION_LETTERS

    @property
    def is_length_by_form(self) -> bool:
        """Else a mapping is a range. A form may be called `min` or `max`."""
        is_range = isinstance(self.length, dict) and self.length.keys() <= {"min", "max"} - {
            *self.forms
        }
        return isinstance(self.length, dict) and not (is_range and self.length)

    def length_of(self, form: str) -> tuple[int, int]:
        """The fewest and the most items that `length` lets a form have."""
        length: Any = self.length
        return length_bounds(length.get(form) if self.is_length_by_form else length)

    def section_lengths(self, form: str) -> list[tuple[int, int]]:
        """The same for each section. A form without sections is one."""
        low, high = self.length_of(form)
        own = [length_bounds(section.length) for section in self.sections] or [(low, high)]
        least, most = (sum(edges) for edges in zip(*own, strict=True))
        # What the others leave of the form's own length narrows each, unless that leaves nothing.
        narrowed = [(max(a, low - most + b), min(b, high - least + a)) for a, b in own]
        return narrowed if all(a <= b for a, b in narrowed) else own

    def section(self, name: str) -> Section:
        return next(section for section in self.sections if section.name == name)

    def columns_of(self, section: Section | None) -> int:
        return (section and section.columns) or self.page.columns

    def scopes(self, clause: Clause) -> list[Scope]:
        """A rule or goal applies once to each of these."""
        names = getattr(clause, "sections", None)
        if names == "each":
            return [(number,) for number in range(len(self.sections))]
        numbers = (
            number for number, each in enumerate(self.sections) if each.name in (names or ())
        )
        return [tuple(numbers) or None]

    def may_see(self, clause: Clause, row: Row) -> bool:
        """Whether the item with this row may stand in a section that a rule or goal covers."""
        seen = (self.sections[number] for scope in self.scopes(clause) for number in scope or ())
        return not getattr(clause, "sections", None) or any(each.matches(row) for each in seen)

    def most_items(self, clause: Clause) -> int:
        """The most items that a rule or goal can see at once."""
        forms = [form for form in self.forms if clause.covers(form)]
        return max(
            min(self.length_of(form)[1], sum(own[n][1] for n in scope or range(len(own))))
            for form in (forms if self.is_length_by_form else forms[:1])
            for own in [self.section_lengths(form)]
            for scope in self.scopes(clause)
        )

    def is_everywhere(self, clause: Clause) -> bool:
        """Whether it covers every position of every form."""
        is_partial = getattr(clause, "positions", None) or getattr(clause, "sections", None)
        return not is_partial and all(map(clause.covers, self.forms))

    def version_names(self, form: str) -> list[str]:
        """The names of a form's other versions."""
        if names := self.versions.names:
            return [form.removesuffix(names[0]) + name for name in names[1:]]
        return [f"{form}-{number}" for number in range(2, self.versions.count + 1)]

    def with_named_versions(self) -> "Spec":
        """Each form takes the first version's name, after its own if there are several forms."""
        if not self.versions.names:
            return self
        first = self.versions.names[0]
        new = {
            n: f"{n.removesuffix(f'-{first}')}-{first}" if len(self.forms) > 1 else first
            for n in self.forms
        }

        def renamed(model: Any) -> Any:
            fields = {name: value for name, value in model if value}
            changes: dict[str, Any] = {}
            for name in fields.keys() & {"rules", "objectives", "terms"}:
                changes[name] = tuple(map(renamed, fields[name]))
            for name in fields.keys() & {"target", "length"}:
                if isinstance(fields[name], dict):
                    changes[name] = {new.get(form, form): own for form, own in fields[name].items()}
            if "forms" in fields:
                changes["forms"] = tuple(new[form] for form in fields["forms"])
            return model.model_copy(update=changes)

        return renamed(self)


def json_schema() -> dict[str, Any]:
    """For editors, which complete and check a spec with it."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Spec.model_json_schema()}
