"""TestDesign's constraints as the rules of a spec."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing, quoted, suggestion
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange.testdesign.attributes import Attribute, AttributeTable
from sphinx_testform.exchange.testdesign.conditions import translate
from sphinx_testform.exchange.testdesign.r_syntax import Call, Constant, Name, parse_r
from sphinx_testform.exchange.testdesign.sheets import Cells, InputTable
from sphinx_testform.items.bank import Unit
from sphinx_testform.spec.expression import Expression
from sphinx_testform.tables.numbers import read_number

Rule = dict[str, Any]
Bounds = tuple[float | None, float | None]

_KINDS = {
    **dict.fromkeys(["Number", "Count"], "count"),
    "Sum": "sum",
    **dict.fromkeys(["Average", "Mean"], "mean"),
    "Include": "include",
    **dict.fromkeys(["Exclude", "Not", "Not Include"], "exclude"),
    **dict.fromkeys(["AllOrNone", "All Or None", "IIF"], "friends"),
    **dict.fromkeys(["Enemy", "XOR", "MutuallyExclusive", "Mutually Exclusive"], "enemies"),
    "Order": "order",
}
_KINDS_BY_CAPITALS = {spelling.upper(): kind for spelling, kind in _KINDS.items()}
_SETS = ("STIMULUS", "PASSAGE", "SET", "TESTLET")


@dataclass
class ConstraintRow:
    """A row of the file. One that is off stays in the spec as a comment."""

    place: Location
    name: str
    cells: Cells
    is_on: bool
    rules: list[Rule] = field(default_factory=list)

    @property
    def kind(self) -> str | None:
        return _KINDS_BY_CAPITALS.get(" ".join(self.cells["TYPE"].upper().split()))

    @property
    def unit(self) -> Unit | None:
        what = self.cells["WHAT"].upper()
        return "item" if what == "ITEM" else "stimulus" if what in _SETS else None

    @property
    def fault(self) -> Diagnostic | None:
        if self.kind is None:
            hint = suggestion(self.cells["TYPE"], _KINDS).rstrip("?")
            return Diagnostic(f"TYPE {quoted(self.cells['TYPE'])} is unknown.{hint}".strip("."))
        if self.unit is None:
            return Diagnostic(f"WHAT is {quoted(self.cells['WHAT'])}; write Item or Stimulus")
        return None

    @property
    def condition(self) -> str:
        return "" if self.cells["CONDITION"] == "NA" else self.cells["CONDITION"]

    @property
    def is_total(self) -> bool:
        return self.kind == "count" and self.condition.upper() in ("", "TEST", "PER TEST")


class Translation:
    """`constraints` are those that became rules; the one that gives the `length` is not there."""

    def __init__(self, sheet: InputTable, attributes: dict[Unit, AttributeTable]) -> None:
        self.sheet, self.attributes = sheet, attributes
        self.notes: list[str] = []
        self.constraints = [
            ConstraintRow(
                place,
                cells.get("CONSTRAINT_ID") or f"C{number}",
                cells,
                is_on=cells.get("ONOFF", "").upper() != "OFF",
            )
            for number, (place, cells) in enumerate(sheet.rows, 1)
        ]
        self.length_name, self.length = self._take_length()
        self._translate_all()

    def _last_total(self, unit: Unit) -> ConstraintRow | None:
        totals = [c for c in self.constraints if c.is_on and c.is_total and c.unit == unit]
        return totals[-1] if totals else None

    def _take_length(self) -> tuple[str, int]:
        if (row := self._last_total("item")) is None:
            raise InputError(
                *(_problem(c, c.fault) for c in self.constraints if c.is_on and c.fault),
                f"{self.sheet.file}: no constraint gives the test length. "
                "Add a row such as C1,Number,Item,,30,30.",
            )
        try:
            low, high = self._bounds(row)
            if low is None or not 1 <= low <= limits.FORM_LENGTH:
                raise Diagnostic(f"LB is the test length, from 1 to {limits.FORM_LENGTH:,}")
        except Diagnostic as error:
            raise InputError(_problem(row, error)) from None
        if low != high:
            self.notes.append(f"{row.name}: a form has one length, which is LB, as in TestDesign.")
        self.constraints.remove(row)
        return row.name, round(low)

    def _translate_all(self) -> None:
        problems = []
        for row in self.constraints:
            try:
                row.rules = [{"name": row.name, **rule} for rule in self._rules(row)]
            except Diagnostic as error:
                if row.is_on:
                    problems.append(_problem(row, error))
        if problems:
            raise InputError(*problems)
        if off := [row.name for row in self.constraints if not row.is_on]:
            self.notes.append(f"What is OFF is in the spec as a comment: {', '.join(off)}.")
        for unit in self.attributes:
            for row in self._orders(unit)[:-1]:
                row.is_on = False
                self.notes.append(f"{row.name} is a comment: only the last Order counts.")
        self._join_friends()

    def _join_friends(self) -> None:
        """TestDesign needs a row for each group. Rows for every value of a column are one rule."""
        attributes = self.attributes["item"]
        groups: dict[str, dict[object, ConstraintRow]] = defaultdict(dict)
        for row in self.constraints:
            if row.is_on and row.kind == "friends" and row.unit == "item":
                match parse_r(row.condition):
                    case (Call("==", (Name(name), Constant(value))),) if attributes.has(name):
                        groups[attributes.find(name).header][value] = row
        for header, rows in groups.items():
            column = attributes.find(header)
            cells = set(column.cells.values())
            values = {as_number(cell) for cell in cells} if column.kind == "number" else cells
            if len(rows) < 2 or set(rows) != values:
                continue
            first, *others = rows.values()
            del first.rules[0]["where"]
            first.rules[0]["each"] = column.name
            self.constraints = [row for row in self.constraints if row not in others]
            joined = listing([row.name for row in rows.values()])
            self.notes.append(f"{joined} cover every {header}, so they are one rule, {first.name}.")

    def _rules(self, row: ConstraintRow) -> list[Rule]:
        if fault := row.fault:
            raise fault
        if row.unit not in self.attributes:
            raise Diagnostic("it is about stimuli, but no item has an STID")
        attributes = self.attributes[row.unit]
        head: Rule = {"rule": row.kind} | ({"unit": row.unit} if row.unit == "stimulus" else {})
        if row.kind == "order":
            return self._order(row, head, attributes)
        if row.kind == "count":
            return self._count(row, head, attributes)
        if row.kind in ("sum", "mean"):
            return [head | self._total(row, attributes)]
        return [head | {"where": _where(row.condition, attributes)}]

    def _bounds(self, row: ConstraintRow) -> Bounds:
        def bound(header: str) -> float | None:
            cell = row.cells.get(header, "")
            if cell.upper() in ("", "NA", "-INF" if header == "LB" else "INF"):
                return None
            is_comma = "," in cell and (
                self.sheet.has_decimal_commas or not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
            )
            number = read_number(cell, "," if is_comma else ".")
            if number is None or abs(number) > 1e9:
                raise Diagnostic(f"{header} is {quoted(cell)}; give a number, up to a billion")
            return number

        low, high = bound("LB"), bound("UB")
        if low is None and high is None:
            raise Diagnostic("give LB and UB")
        return low, high

    def _count(self, row: ConstraintRow, head: Rule, attributes: AttributeTable) -> list[Rule]:
        low, high = self._bounds(row)
        if min(low or 0, high or 0) < 0:
            raise Diagnostic("a count's LB and UB cannot be negative")
        bounds = _min_max(low and math.ceil(low), high and math.floor(high))
        if row.is_total:
            return [head | bounds]
        if row.condition.upper() in [f"PER {word}" for word in _SETS]:
            if row.unit != "item" or "stimulus" not in self.attributes:
                raise Diagnostic(f"{row.condition} counts items, which need an STID")
            return [head | {"each": "stimulus"} | bounds]
        if (column := _bare_column(row.condition, attributes)) is None:
            return [head | {"where": _where(row.condition, attributes)} | bounds]
        if column.name != "stimulus":
            return [head | {"each": column.name} | bounds]
        if row.unit == "stimulus":
            return [head | {"each": "id"} | bounds]
        # Per value of STID, the bounds hold for every stimulus, not only for those chosen.
        every = {"rule": "include", "unit": "stimulus", "where": "present(stimulus)"}
        return [head | {"each": "stimulus"} | bounds, *([every] if low else [])]

    def _total(self, row: ConstraintRow, attributes: AttributeTable) -> Rule:
        column, where = _bare_column(row.condition, attributes), {}
        if column is None:
            match parse_r(row.condition):
                case (Name(name),):
                    column = attributes.find(name)
                case (Name(name), test) | (Call("[", (Name(name), test)),):
                    column = attributes.find(name)
                    where = {"where": _checked(translate(test, attributes))}
                case _:
                    raise Diagnostic("write COLUMN, or COLUMN[condition]")
        if column.kind != "number":
            raise Diagnostic(f"a total needs numbers, but {column.first_text}")
        low, high = self._bounds(row)
        rule: Rule = {"of": column.name, **where}
        sizes = self._sizes(row.unit)
        if row.kind == "sum" or (not where and (sizes is None or sizes[0] == sizes[1])):
            return rule | _min_max(low, high)
        if sizes is None:
            raise Diagnostic("an Average needs the Number of stimuli to divide by; add it")
        self.notes.append(
            f"{row.name}: TestDesign divides by the size of the whole test, whatever matches, so "
            'this Average is a sum with its bounds multiplied. For a true mean, use "rule: mean".'
        )
        return {"rule": "sum"} | rule | _min_max(low and low * sizes[1], high and high * sizes[0])

    def _sizes(self, unit: Unit | None) -> tuple[int, int] | None:
        """The fewest and the most items, or stimuli, on the test."""
        if unit == "item":
            return self.length, self.length
        row = self._last_total("stimulus")
        low, high = self._bounds(row) if row else (None, None)
        return (round(low), round(high)) if low and high else None

    def _orders(self, unit: Unit) -> list[ConstraintRow]:
        return [c for c in self.constraints if c.is_on and c.kind == "order" and c.unit == unit]

    def _order(self, row: ConstraintRow, head: Rule, attributes: AttributeTable) -> list[Rule]:
        """In TestDesign an order only sorts what is chosen, so ours must rule nothing out."""
        column = attributes.find(row.condition)
        if row.unit == "stimulus" or "stimulus" not in self.attributes:
            return [head | {"by": column.name}]
        sets = self.attributes["item"].find("STID").cells
        outer = self._orders("stimulus")
        values = {(stimulus, column.cells.get(id_)) for id_, stimulus in sets.items()}
        if not outer and len(values) == len(set(sets.values())):
            return [head | {"by": column.name}]
        self.notes.append(f"{row.name}: a set stays together, so items are sorted within each.")
        rules = [head | {"by": column.name, "within": "stimulus"}]
        if len(sets) < len(attributes.find("ID").cells):
            rules.append(head | {"where": "not present(stimulus)", "by": column.name})
        return rules


def _problem(row: ConstraintRow, error: Diagnostic) -> str:
    end = "?" if "Did you mean" in str(error) else "."
    return f"{row.place}: constraint {row.name}: {error}{end}"


def _bare_column(condition: str, attributes: AttributeTable) -> Attribute | None:
    headers = (column.header for column in attributes.columns)
    is_name = re.fullmatch(r"[\w.]+", condition) or condition.upper() in headers
    return attributes.find(condition) if is_name and attributes.has(condition) else None


def _where(condition: str, attributes: AttributeTable) -> str:
    test, *more = parse_r(condition)
    if more:
        raise Diagnostic("join conditions with & or |, not with a comma")
    return _checked(translate(test, attributes))


def _checked(where: str) -> str:
    try:
        return Expression(where).text
    except ValueError as error:
        raise Diagnostic(str(error)) from None


def _min_max(low: float | None, high: float | None) -> Rule:
    if low is not None and high is not None and low > high:
        raise Diagnostic("no value lies between LB and UB")
    given = {"min": low, "max": high}
    tidy = {name: float(f"{bound:.12g}") for name, bound in given.items() if bound is not None}
    return {name: int(bound) if bound.is_integer() else bound for name, bound in tidy.items()}
