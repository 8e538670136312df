"""The kinds of field that rules and goals are made of."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    WithJsonSchema,
)

from sphinx_testform.common import limits
from sphinx_testform.common.values import Row, column_name, shown
from sphinx_testform.items.bank import STIMULUS_PREFIX, Bank, Unit
from sphinx_testform.spec.expression import Expression

_FIELDS_FIRST = ("each", "unit", "of", "that", "by", "where")


class SpecModel(BaseModel):
    """A part of a spec. It is read-only, and a field that it does not know is an error."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def one_or_many(kind: Any) -> BeforeValidator:
    """Lets a list of one be written without its brackets."""
    return BeforeValidator(
        lambda value: value if isinstance(value, list | tuple) else [value],
        json_schema_input_type=kind | list[kind],
    )


def _expression(value: Any) -> Expression:
    if isinstance(value, Expression):
        return value
    if not isinstance(value, str):
        raise ValueError("expected a condition; put quotes round the whole of it")
    return Expression(value)


def _positions(value: Any) -> frozenset[int]:
    parts = value if isinstance(value, list | tuple | frozenset) else [value]
    positions: set[int] = set()
    for part in ",".join(map(str, parts)).split(","):
        found = re.fullmatch(r"\s*([0-9]{1,6})(?:\s*[-–]\s*([0-9]{1,6}))?\s*", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= limits.FORM_LENGTH:
            raise ValueError("write positions, counted from 1, as 3, 1-10 or [1-5, 20]")
        positions.update(range(first, last + 1))
    return frozenset(positions)


def _positions_text(positions: frozenset[int]) -> str:
    starts = sorted(position for position in positions if position - 1 not in positions)
    ends = sorted(position for position in positions if position + 1 not in positions)
    return ",".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))


def _column(name: str) -> str:
    prefix = STIMULUS_PREFIX if name.startswith(STIMULUS_PREFIX) else ""
    return prefix + column_name(name.removeprefix(prefix))


def _sort_column(name: str) -> str:
    return "-" + _column(name[1:]) if name.startswith("-") else _column(name)


def _form_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", name):
        raise ValueError(
            "a form's name goes into file names: use up to 40 of A-Z, a-z, 0-9, - and _"
        )
    return name


def _section_name(name: str) -> str:
    if name == "each":
        raise ValueError('"each" stands alone, for every section in turn, and cannot be a name')
    if not name.strip() or len(name) > 40 or not name.isprintable():
        raise ValueError("a section's name has 1 to 40 characters, on one line")
    return name


def _each_or_many(value: Any) -> Any:
    return value if value == "each" or isinstance(value, list | tuple) else [value]


Condition = Annotated[
    Expression,
    PlainValidator(_expression),
    PlainSerializer(str),
    WithJsonSchema({"type": "string"}),
]
Positions = Annotated[
    frozenset[int],
    PlainValidator(_positions),
    PlainSerializer(_positions_text),
    WithJsonSchema({"type": ["string", "integer", "array"]}),
]
Column = Annotated[str, AfterValidator(_column)]
SortColumns = Annotated[
    tuple[Annotated[str, AfterValidator(_sort_column)], ...], Field(min_length=1), one_or_many(str)
]
SortValues = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: value, json_schema_input_type=list[str | float])
]
Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Numbers = Annotated[tuple[Number, ...], Field(min_length=1), one_or_many(float)]
Count = Annotated[int, Field(ge=0, le=10**9)]
FormName = Annotated[str, AfterValidator(_form_name)]
FormNames = Annotated[
    tuple[FormName, ...], Field(min_length=1, max_length=limits.FORMS), one_or_many(str | int)
]
SectionName = Annotated[str, AfterValidator(_section_name)]
SectionNames = Annotated[
    Literal["each"] | Annotated[tuple[SectionName, ...], Field(min_length=1)],
    BeforeValidator(_each_or_many, json_schema_input_type=str | int | list[str | int]),
]
Target = Numbers | dict[FormName, Numbers]


def per_point(numbers: Sequence[float], theta: Sequence[float], name: str) -> tuple[float, ...]:
    """One number for each theta; a single number serves for all of them."""
    if len(numbers) not in (1, len(theta)):
        raise ValueError(f"{name} has {len(numbers)} numbers for {len(theta)} theta points")
    return tuple(numbers) * (len(theta) // len(numbers))


def target_for(
    target: Sequence[float] | Mapping[str, Sequence[float]], form: str, theta: Sequence[float]
) -> tuple[float, ...]:
    return per_point(target[form] if isinstance(target, Mapping) else target, theta, "target")


class Clause(SpecModel):
    """What rules and goals share: a line in the file, and a description for messages."""

    _line: int | None = PrivateAttr(None)

    @property
    def line(self) -> int | None:
        return self._line

    @property
    def text(self) -> str:
        """The clause in one line, such as `count where key == "A", min 5`."""
        return clause_text(self.model_dump(exclude_defaults=True, exclude={"name"}))

    @property
    def label(self) -> str:
        """How messages refer to the clause: by its name or its text, and its line."""
        name = getattr(self, "name", None)
        words = f'"{name}"' if name else self.text
        if len(words) > 200:
            words = words[:199] + "…"
        return words if self.line is None else f"{words} (line {self.line})"

    def covers(self, form: str) -> bool:
        forms = getattr(self, "forms", None)
        return forms is None or form in forms

    @property
    def parts(self) -> tuple[Any, ...]:
        """The clauses that it is made of: itself, or one for each of a goal's terms."""
        return (self,)

    def reads_position(self, bank: Bank) -> bool:
        """Whether `position` in it means the place on the form, as the bank has no such column."""
        return False

    def matches(self, row: Row) -> bool:
        where: Expression | None = getattr(self, "where", None)
        return where is None or where.holds(row)

    @property
    def unit_counted(self) -> Unit:
        return getattr(self, "unit", "item")

    @property
    def conditions(self) -> list[Expression]:
        return [field for _, field in self if isinstance(field, Expression)]

    @property
    def columns(self) -> set[str]:
        """Every column that the clause reads."""
        named = {*self.number_columns, *self.sort_columns, *self.group_columns}
        return named.union(*(condition.columns for condition in self.conditions))

    @property
    def curve(self) -> Any:
        """`information` or `score` if the clause reads IRT parameters, else `None`."""
        return None

    @property
    def number_columns(self) -> tuple[str, ...]:
        """Columns that must hold a number for every matching item or stimulus on a form."""
        return ()

    @property
    def sort_columns(self) -> tuple[str, ...]:
        """Columns that must be filled for every matching item or stimulus on a form."""
        return tuple(name.removeprefix("-") for name in getattr(self, "by", ()))

    @property
    def group_columns(self) -> tuple[str, ...]:
        """Columns whose values form groups. An empty cell is in no group."""
        return ()

    @property
    def needs_paper(self) -> bool:
        return False


class Filter(Clause):
    """A condition that is no rule: a section's, or that of `unscored`."""

    where: Condition | None

    @classmethod
    def on_line(cls, where: Expression | None, line: int | None) -> "Filter":
        made = cls(where=where)
        made._line = line
        return made


def clause_text(fields: Mapping[str, Any]) -> str:
    kind = fields.get("rule") or fields.get("goal")
    names = sorted(fields.keys() - {"rule", "goal"}, key=[*_FIELDS_FIRST, *fields].index)
    return f"{kind} {', '.join(f'{name} {value_text(fields[name])}' for name in names)}".strip()


def value_text(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {value_text(part)}" for name, part in value.items()) + "}"
    if isinstance(value, list | tuple):
        return value_text(value[0]) if len(value) == 1 else f"[{', '.join(map(value_text, value))}]"
    return str(value).lower() if isinstance(value, bool) else shown(value)


def require_each_kind(union: Any, known: Iterable[str], what: str) -> None:
    """Fails on import unless the schema and another part have the same kinds of rule or goal."""
    models = get_args(get_args(union)[0])
    tags = (model.__annotations__.get("rule") or model.__annotations__["goal"] for model in models)
    kinds, known = {kind for tag in tags for kind in get_args(tag)}, set(known)
    for missing, need in ((kinds - known, what), (known - kinds, "a place in its schema's union")):
        if missing:
            raise NotImplementedError(f"{', '.join(sorted(missing))} needs {need}")


def precision(low: float | None, high: float | None, largest: float) -> float:
    """The unit in which bounds on a sum are met to a millionth: 1, unless they are tiny.

    Where the bounds are all zero, the `largest` value in the bank decides.
    """
    sizes = [abs(edge) for edge in (low, high) if edge and math.isfinite(edge)] or [largest or 1]
    return min(1.0, max(100 * min(sizes), 1e-9 * largest))
