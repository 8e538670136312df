"""The spec as a whole."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common import limits
from sphinx_testform.common.values import Row
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.scheme import Scheme
from sphinx_testform.spec.booklet import Booklet, Page
from sphinx_testform.spec.bounds import BlueprintTable
from sphinx_testform.spec.field_types import (
    Column,
    Condition,
    FormName,
    FormNames,
    Number,
    Scope,
    SpecModel,
    allow_single_value,
)
from sphinx_testform.spec.fields import Clause, Filter
from sphinx_testform.spec.goals import FewestPagesGoal, Goal, SoftRulesGoal
from sphinx_testform.spec.marking import Marking
from sphinx_testform.spec.responses import ResponseFormat
from sphinx_testform.spec.rules import CountRule, Rule
from sphinx_testform.spec.screen import Screen
from sphinx_testform.spec.sections import Length, LengthRange, Section, get_length_bounds
from sphinx_testform.tables.reader import split_sheet

Method = Literal["simultaneous", "two-stage", "shadow", "reference"]

# A language, and perhaps a region or script: "es", "pt_BR", "zh-Hans".
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}([_-][A-Za-z0-9]{2,8})?")
# A longer number of forms is refused before it is converted, as `int` fails on very long text.
_MOST_DIGITS = 6


def _check_option_labels(labels: str) -> str:
    are_distinct = len(labels) == len(set(labels.casefold()))
    if not (labels.isalnum() and len(labels) >= 2 and are_distinct):
        raise ValueError(
            "write one letter or digit for each option, all different and with nothing between "
            'them, as in [ABCD, FGHJ] or ["1234"]'
        )
    return labels


def _check_language(code: str) -> str:
    if not _LANGUAGE_CODE.fullmatch(code):
        raise ValueError("expected a language code, such as es or pt_BR")
    return code


class Scale(SpecModel):
    """The scale on which scores are reported: `slope * theta + intercept`.

    A reported score is held between `min` and `max`.
    """

    slope: Annotated[float, Field(gt=0, le=1e12)]
    intercept: Number
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_limits_alone(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and fields and fields.keys() <= {"min", "max"}:
            raise ValueError(
                "min and max only limit the scores of a scale. Add how theta becomes a score, as "
                "in {slope: 100, intercept: 500, min: 200, max: 800}"
            )
        return fields

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError(f"min {self.min:g} is not below max {self.max:g}")
        return self


class Solver(SpecModel):
    """The solver that assembles the forms, and how long it searches.

    `name` is glpk, highs, or any solver that Pyomo knows. `time_limit` is in seconds. The search
    stops once its best value is within `gap` of the proven bound, as a share of that bound.
    """

    name: str = "glpk"
    time_limit: Annotated[float, Field(gt=0, le=10**6)] = 60
    method: Method = "simultaneous"
    gap: Annotated[float, Field(ge=0, le=1)] = 0


class Versions(SpecModel):
    """The versions of each form, which have the same items in different orders.

    `count` includes the form itself, and so do `names`.
    """

    count: Annotated[int, Field(ge=1, le=limits.VERSIONS)] = 1
    names: Annotated[tuple[FormName, ...], Field(max_length=limits.VERSIONS)] = ()
    shuffle_options: bool | Literal["all"] = False

    @model_validator(mode="after")
    def _count_names(self) -> Self:
        """Set `count` to the number of names, if there are any."""
        if not self.names:
            return self
        if "count" in self.model_fields_set and self.count != len(self.names):
            raise ValueError(f"count is {self.count}, but there are {len(self.names)} names")
        self.__dict__["count"] = len(self.names)  # The model is frozen.
        return self


def _expand_form_count(forms: Any) -> Any:
    """Return the forms as a list of names. A number alone says how many forms there are."""
    if isinstance(forms, list | tuple):
        return forms
    if not re.fullmatch("[0-9]+", str(forms)):
        return [forms]
    if len(str(forms)) > _MOST_DIGITS or not 1 <= int(forms) <= limits.FORMS:
        raise ValueError(f"there can be 1 to {limits.FORMS:,} forms")
    return [str(number) for number in range(1, int(forms) + 1)]


_FormNamesOrCount = Annotated[
    FormNames,
    BeforeValidator(_expand_form_count, json_schema_input_type=str | int | list[str | int]),
]
_OptionLabels = Annotated[str, AfterValidator(_check_option_labels)]
_LockPaths = Annotated[tuple[str, ...], allow_single_value(str)]


class Spec(SpecModel):
    """A test specification for sphinx-testform.

    It says what a test's forms must be, and what makes one form better than another.
    """

    title: str = ""
    delivery: Literal["paper", "computer"] = "paper"
    length: Length | dict[FormName, Length | LengthRange] | None = None
    forms: _FormNamesOrCount = ("A",)
    sections: Annotated[tuple[Section, ...], Field(max_length=limits.SECTIONS)] = ()
    irt_scale: Annotated[float, Field(gt=0, le=10)] | None = None
    scale: Scale | None = None
    unscored: Condition | None = None
    bonus: Condition | None = None
    marking: Marking = Field(default_factory=Marking)
    labels: Annotated[tuple[_OptionLabels, ...], allow_single_value(str)] = ()
    language: Annotated[str, AfterValidator(_check_language)] | None = None
    same_as: str | None = None
    page: Page = Field(default_factory=Page)
    rules: tuple[Rule, ...] = ()
    objectives: tuple[Goal, ...] = ()
    solver: Solver = Field(default_factory=Solver)
    versions: Versions = Field(default_factory=Versions)
    earlier: dict[Column, _LockPaths] = Field(default_factory=dict)
    bank: BankFormat = Field(default_factory=BankFormat)
    responses: ResponseFormat = Field(default_factory=ResponseFormat)
    booklet: Booklet = Field(default_factory=Booklet)
    screen: Screen = Field(default_factory=Screen)
    words: dict[str, str] = Field(default_factory=dict)

    # The reader sets these. `_lines` has the line of each top-level field.
    _file: str = PrivateAttr("spec")
    _folder: Path = PrivateAttr(Path())
    _lines: dict[str, int] = PrivateAttr(default_factory=dict)

    @property
    def file(self) -> str:
        """The spec's file, as messages name it."""
        return self._file

    @property
    def folder(self) -> Path:
        """The folder from which the paths in the spec start."""
        return self._folder

    @property
    def earlier_locks(self) -> dict[str, list[Path]]:
        """The paths of the lock files behind each column that `earlier` defines."""
        return {
            column: [self._folder / path for path in paths]
            for column, paths in self.earlier.items()
        }

    @property
    def tables(self) -> list[BlueprintTable]:
        """The tables that `count` rules name."""
        return [rule.table for rule in self.rules if isinstance(rule, CountRule) and rule.table]

    @property
    def table_files(self) -> list[Path]:
        """The files that hold those tables."""
        return [split_sheet(self._folder / table.path)[0] for table in self.tables]

    @property
    def on_paper(self) -> bool:
        """Whether the forms are printed, and so have pages."""
        return self.delivery == "paper"

    @property
    def goals(self) -> tuple[Goal, ...]:
        """The objectives in force: those written, and those that go without saying."""
        goals = list(self.objectives)
        lists_soft_rules = any(isinstance(goal, SoftRulesGoal) for goal in goals)
        if not lists_soft_rules and any(rule.is_soft for rule in self.rules):
            goals.append(SoftRulesGoal(goal="soft_rules"))
        if self.on_paper and not self.objectives:
            goals.append(FewestPagesGoal(goal="fewest_pages"))
        return tuple(goals)

    @property
    def clauses(self) -> tuple[Any, ...]:
        """Everything that reads the bank: rules, goals or their terms, and other conditions."""
        clauses: list[Clause] = list(self.rules)
        for goal in self.goals:
            clauses += goal.parts
        if self.unscored is not None:
            clauses.append(Filter.from_condition(self.unscored, self._lines.get("unscored")))
        if self.bonus is not None:
            clauses.append(Filter.from_condition(self.bonus, self._lines.get("bonus")))
        clauses += [section.filter for section in self.sections if section.where is not None]
        return tuple(clauses)

    def is_scored(self, row: Row) -> bool:
        """Whether the item with this row earns points."""
        return self.unscored is None or not self.unscored.holds(row)

    def is_bonus(self, row: Row) -> bool:
        """Whether the item with this row earns points that are not in the maximum."""
        return self.bonus is not None and self.bonus.holds(row)

    def is_in_maximum(self, row: Row) -> bool:
        """Whether the item with this row counts in sums of points, information and score."""
        return self.is_scored(row) and not self.is_bonus(row)

    def scheme_of(self, section: Section | None) -> Scheme:
        """Return how answers are marked in a section, or in a form without any."""
        own = section.marking if section else self.marking
        wrong = self.marking.wrong if own.wrong is None else own.wrong
        multiple = own.multiple or self.marking.multiple
        return Scheme(wrong=wrong or 0.0, is_multiple_partial=multiple == "partial")

    def labels_for(self, number: int) -> str:
        """Return the option labels of the question with this printed number."""
        if not self.labels:
            return OPTION_LETTERS
        return self.labels[(number - 1) % len(self.labels)]

    @property
    def is_length_by_form(self) -> bool:
        """Whether `length` gives each form its own length.

        A mapping with only `min` and `max` is a range instead, unless a form has such a name.
        """
        if not isinstance(self.length, dict):
            return False
        range_keys = {"min", "max"} - set(self.forms)
        is_range = bool(self.length) and self.length.keys() <= range_keys
        return not is_range

    def length_of(self, form: str) -> tuple[int, int]:
        """Return the fewest and the most items that `length` lets a form have."""
        length: Any = self.length
        if self.is_length_by_form:
            length = length.get(form)
        return get_length_bounds(length)

    def section_lengths(self, form: str) -> list[tuple[int, int]]:
        """Return the fewest and the most items in each section of a form.

        A form without sections counts as one section. Each range is narrowed to what the other
        sections leave of the form's own length, unless that leaves some section no length at all.
        """
        form_low, form_high = self.length_of(form)
        written = [get_length_bounds(section.length) for section in self.sections]
        if not written:
            written = [(form_low, form_high)]
        total_low = sum(low for low, _ in written)
        total_high = sum(high for _, high in written)

        narrowed = []
        for low, high in written:
            others_low = total_low - low
            others_high = total_high - high
            narrowed.append((max(low, form_low - others_high), min(high, form_high - others_low)))
        if all(low <= high for low, high in narrowed):
            return narrowed
        return written

    def section(self, name: str) -> Section:
        """Return the section with this name, which must exist."""
        return next(section for section in self.sections if section.name == name)

    def columns_of(self, section: Section | None) -> int:
        """Return the number of columns on a section's pages, or on those of a form without any."""
        if section is not None and section.columns:
            return section.columns
        return self.page.columns

    def scopes(self, clause: Clause) -> list[Scope]:
        """Return the groups of sections that a rule or goal applies to, once for each group."""
        names = getattr(clause, "sections", None)
        if not names:
            return [None]
        if names == "each":
            return [(number,) for number in range(len(self.sections))]
        numbers = [number for number, section in enumerate(self.sections) if section.name in names]
        return [tuple(numbers) or None]

    def may_see(self, clause: Clause, row: Row) -> bool:
        """Whether the item with this row may stand in a section that a rule or goal covers."""
        if not getattr(clause, "sections", None):
            return True
        for scope in self.scopes(clause):
            if scope and any(self.sections[number].matches(row) for number in scope):
                return True
        return False

    def most_items(self, clause: Clause) -> int:
        """Return the most items that a rule or goal can see at once."""
        forms = [form for form in self.forms if clause.covers(form)]
        if not self.is_length_by_form:
            forms = forms[:1]  # A fast path: all forms have the same lengths.
        counts = []
        for form in forms:
            _, form_high = self.length_of(form)
            section_highs = [high for _, high in self.section_lengths(form)]
            for scope in self.scopes(clause):
                numbers = scope or range(len(section_highs))
                scope_high = sum(section_highs[number] for number in numbers)
                counts.append(min(form_high, scope_high))
        return max(counts)

    def is_everywhere(self, clause: Clause) -> bool:
        """Whether a rule or goal covers every position of every form."""
        if getattr(clause, "positions", None) or getattr(clause, "sections", None):
            return False
        return all(clause.covers(form) for form in self.forms)

    def version_names(self, form: str) -> list[str]:
        """Return the names of a form's other versions."""
        if self.versions.names:
            first_name, *other_names = self.versions.names
            prefix = form.removesuffix(first_name)
            return [prefix + name for name in other_names]
        return [f"{form}-{number}" for number in range(2, self.versions.count + 1)]

    def without_clauses(self) -> "Spec":
        """Return a copy that has no rules and no objectives."""
        return self.model_copy(update={"rules": (), "objectives": ()})

    def with_named_versions(self) -> "Spec":
        """Return the spec with each form named after the first version, if versions have names.

        Where there are several forms, the version's name follows the form's own, as in `A-blue`.
        """
        if not self.versions.names:
            return self
        first_name = self.versions.names[0]
        if len(self.forms) > 1:
            suffix = f"-{first_name}"
            new_names = {form: form.removesuffix(suffix) + suffix for form in self.forms}
        else:
            new_names = dict.fromkeys(self.forms, first_name)
        return _rename_forms(self, new_names)


def _rename_forms(model: Any, new_names: Mapping[str, str]) -> Any:
    """Return a copy of a spec, rule, goal or term, with new names wherever it names a form."""
    changes: dict[str, Any] = {}
    for field, value in model:
        if not value:
            continue
        if field in ("rules", "objectives", "terms"):
            changes[field] = tuple(_rename_forms(part, new_names) for part in value)
        elif field in ("target", "length") and isinstance(value, dict):
            # The keys of a length may be `min` and `max`, which stay.
            changes[field] = {new_names.get(key, key): entry for key, entry in value.items()}
        elif field == "forms":
            changes[field] = tuple(new_names[form] for form in value)
    return model.model_copy(update=changes)


def build_json_schema() -> dict[str, Any]:
    """Return the spec's JSON Schema, with which editors complete and check a spec."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Spec.model_json_schema()}
