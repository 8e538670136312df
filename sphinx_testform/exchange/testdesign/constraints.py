"""Translates TestDesign's constraints into the rules of a spec."""

import math
import re
from collections import defaultdict
from collections.abc import Collection

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Findings
from sphinx_testform.common.messages import join_names
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange.testdesign.attributes import Attribute, AttributeTable
from sphinx_testform.exchange.testdesign.conditions import translate
from sphinx_testform.exchange.testdesign.constraint_rows import (
    STIMULUS_WORDS,
    ConstraintRow,
    Rule,
    read_constraint_rows,
)
from sphinx_testform.exchange.testdesign.r_syntax import Call, Constant, Name, Node, parse_r
from sphinx_testform.exchange.testdesign.sheets import InputTable
from sphinx_testform.items.bank import Unit
from sphinx_testform.spec.expression import Expression

_PER_STIMULUS = [f"PER {word}" for word in STIMULUS_WORDS]
# Bounds are rounded to so many digits, which drops the noise that multiplying them leaves.
_BOUND_DIGITS = 12


class Translation:
    """A file of constraints, translated. Any faults in it are raised as one `InputError`.

    The constraint that gives the test's `length` is called `length_name`. The others are in
    `constraints`, each with its rules. The `notes` tell the user what was changed on the way.
    """

    length: int
    length_name: str

    def __init__(self, sheet: InputTable, attributes: dict[Unit, AttributeTable]) -> None:
        self.attributes = attributes
        self.notes: list[str] = []
        self.constraints = read_constraint_rows(sheet)
        self._take_length(sheet.file)
        self._translate_constraints()
        self._turn_off_earlier_orders()
        self._merge_friends()

    def _take_length(self, file: str) -> None:
        """Set the test's length, and take the constraint that gives it out of the list."""
        findings = Findings()
        length_row = self._find_overall_count("item")
        if length_row is None:
            # A constraint with a misspelt TYPE or WHAT may be the one that was meant.
            for row in self.constraints:
                fault = row.find_fault()
                if row.is_on and fault:
                    row.report(fault, findings)
            findings.refuse(
                file,
                "no constraint gives the test length. Add a row such as C1,Number,Item,,30,30.",
            )
        else:
            try:
                self.length = self._read_length(length_row)
            except Diagnostic as fault:
                length_row.report(fault, findings)
            self.length_name = length_row.name
            self.constraints.remove(length_row)
        findings.raise_problems()

    def _read_length(self, row: ConstraintRow) -> int:
        low, high = row.read_bounds()
        if low is None or not 1 <= low <= limits.FORM_LENGTH:
            raise Diagnostic(f"LB is the test length, from 1 to {limits.FORM_LENGTH:,}")
        if low != high:
            self.notes.append(f"{row.name}: a form has one length, which is LB, as in TestDesign.")
        return round(low)

    def _translate_constraints(self) -> None:
        """Give each constraint its rules. A fault in one that is off only leaves it with none."""
        findings = Findings()
        for row in self.constraints:
            try:
                row.rules = [{"name": row.name, **rule} for rule in self._translate_row(row)]
            except Diagnostic as fault:
                if row.is_on:
                    row.report(fault, findings)
        findings.raise_problems()
        if names_off := [row.name for row in self.constraints if not row.is_on]:
            self.notes.append(f"What is OFF is in the spec as a comment: {', '.join(names_off)}.")

    def _turn_off_earlier_orders(self) -> None:
        """Leave only the last Order of items on, and the last of stimuli."""
        for unit in self.attributes:
            for row in self._find_active("order", unit)[:-1]:
                row.is_on = False
                self.notes.append(f"{row.name} is a comment: only the last Order counts.")

    def _merge_friends(self) -> None:
        """Make one rule of the AllOrNone constraints that cover every value of a column.

        TestDesign needs a constraint for each group of items, where our rule can say `each`.
        """
        attributes = self.attributes["item"]
        rows_by_header: dict[str, dict[object, ConstraintRow]] = defaultdict(dict)
        for row in self._find_active("friends", "item"):
            match parse_r(row.condition):
                case (Call("==", (Name(name), Constant(value))),) if attributes.has(name):
                    rows_by_header[attributes.find(name).header][value] = row
        for header, rows_by_value in rows_by_header.items():
            column = attributes.find(header)
            if len(rows_by_value) < 2 or set(rows_by_value) != _collect_values(column):
                continue
            kept_row, *dropped_rows = rows_by_value.values()
            rule = kept_row.rules[0]
            del rule["where"]
            rule["each"] = column.name
            self.constraints = [row for row in self.constraints if row not in dropped_rows]
            names = join_names(row.name for row in rows_by_value.values())
            self.notes.append(
                f"{names} cover every {header}, so they are one rule, {kept_row.name}."
            )

    def _translate_row(self, row: ConstraintRow) -> list[Rule]:
        """The rules for one constraint, without their names."""
        if fault := row.find_fault():
            raise fault
        if row.unit not in self.attributes:
            raise Diagnostic("it is about stimuli, but no item has an STID")
        attributes = self.attributes[row.unit]
        base: Rule = {"rule": row.kind}
        if row.unit == "stimulus":
            base["unit"] = "stimulus"
        if row.kind == "order":
            return self._translate_order(row, base, attributes)
        if row.kind == "count":
            return self._translate_count(row, base, attributes)
        if row.kind in ("sum", "mean"):
            return [self._translate_total(row, base, attributes)]
        return [base | {"where": _translate_condition(row.condition, attributes)}]

    def _translate_count(
        self, row: ConstraintRow, base: Rule, attributes: AttributeTable
    ) -> list[Rule]:
        """The rules for a Number. A CONDITION that is only a column means each of its values."""
        low, high = row.read_bounds()
        if any(bound < 0 for bound in (low, high) if bound is not None):
            raise Diagnostic("a count's LB and UB cannot be negative")
        least = None if low is None else math.ceil(low)
        most = None if high is None else math.floor(high)
        bounds = _make_bound_fields(least, most)
        if row.is_overall_count:
            return [base | bounds]
        if row.condition.upper() in _PER_STIMULUS:
            if row.unit != "item" or "stimulus" not in self.attributes:
                raise Diagnostic(f"{row.condition} counts items, which need an STID")
            return [base | {"each": "stimulus"} | bounds]
        column = _find_bare_column(row.condition, attributes)
        if column is None:
            return [base | {"where": _translate_condition(row.condition, attributes)} | bounds]
        if column.name != "stimulus":
            return [base | {"each": column.name} | bounds]
        if row.unit == "stimulus":
            return [base | {"each": "id"} | bounds]
        rules = [base | {"each": "stimulus"} | bounds]
        # Per value of STID, the bounds hold for every stimulus, not only for those chosen.
        if least:
            rules.append({"rule": "include", "unit": "stimulus", "where": "present(stimulus)"})
        return rules

    def _translate_total(self, row: ConstraintRow, base: Rule, attributes: AttributeTable) -> Rule:
        """The rule for a Sum or an Average.

        TestDesign's Average divides by the size of the whole test. So it is a true mean only if
        it has no condition, and that size is not a range. Otherwise it becomes a sum.
        """
        column, where = _parse_total(row.condition, attributes)
        if column.kind != "number":
            raise Diagnostic(f"a total needs numbers, but {column.describe_first_text()}")
        low, high = row.read_bounds()
        rule = base | {"of": column.name}
        if where is not None:
            rule["where"] = where
        sizes = self._find_size_range(row.unit)
        has_size_range = sizes is not None and sizes[0] != sizes[1]
        is_true_mean = where is None and not has_size_range
        if row.kind == "sum" or is_true_mean:
            return rule | _make_bound_fields(low, high)
        if sizes is None:
            raise Diagnostic("an Average needs the Number of stimuli to divide by; add it")
        self.notes.append(
            f"{row.name}: TestDesign divides by the size of the whole test, whatever matches, so "
            'this Average is a sum with its bounds multiplied. For a true mean, use "rule: mean".'
        )
        smallest_size, largest_size = sizes
        if low is not None:
            low *= largest_size
        if high is not None:
            high *= smallest_size
        return rule | {"rule": "sum"} | _make_bound_fields(low, high)

    def _translate_order(
        self, row: ConstraintRow, base: Rule, attributes: AttributeTable
    ) -> list[Rule]:
        """The rules for an Order.

        In TestDesign an order only sorts what is chosen, so ours must rule nothing out. Items in
        sets are therefore sorted across the test only if that cannot break up or reorder a set.
        """
        column = attributes.find(row.condition)
        if row.unit == "stimulus" or "stimulus" not in self.attributes:
            return [base | {"by": column.name}]
        stimulus_by_item = attributes.find("STID").cells
        stimulus_value_pairs = {
            (stimulus_id, column.cells.get(item_id))
            for item_id, stimulus_id in stimulus_by_item.items()
        }
        has_one_value_per_set = len(stimulus_value_pairs) == len(set(stimulus_by_item.values()))
        if has_one_value_per_set and not self._find_active("order", "stimulus"):
            return [base | {"by": column.name}]
        self.notes.append(f"{row.name}: a set stays together, so items are sorted within each.")
        rules = [base | {"by": column.name, "within": "stimulus"}]
        has_items_outside_sets = len(stimulus_by_item) < len(attributes.find("ID").cells)
        if has_items_outside_sets:
            rules.append(base | {"where": "not present(stimulus)", "by": column.name})
        return rules

    def _find_active(self, kind: str, unit: Unit) -> list[ConstraintRow]:
        """The constraints of one kind and unit that are on."""
        return [
            row for row in self.constraints if row.is_on and row.kind == kind and row.unit == unit
        ]

    def _find_overall_count(self, unit: Unit) -> ConstraintRow | None:
        """The constraint on the number of all items, or of all stimuli. The last one counts."""
        rows = [row for row in self._find_active("count", unit) if row.is_overall_count]
        return rows[-1] if rows else None

    def _find_size_range(self, unit: Unit | None) -> tuple[int, int] | None:
        """The fewest and the most items, or stimuli, on the test. None unless both are given."""
        if unit == "item":
            return self.length, self.length
        row = self._find_overall_count("stimulus")
        if row is None:
            return None
        low, high = row.read_bounds()
        if not low or not high:
            return None
        return round(low), round(high)


def _collect_values(column: Attribute) -> Collection[object]:
    """The set of a column's values, as the constants of an R condition would give them."""
    if column.kind == "number":
        return {as_number(cell) for cell in column.cells.values()}
    return set(column.cells.values())


def _find_bare_column(condition: str, attributes: AttributeTable) -> Attribute | None:
    """The column, if the condition is nothing but the name or the header of one."""
    is_r_name = re.fullmatch(r"[\w.]+", condition) is not None
    is_header = any(column.header == condition.upper() for column in attributes.columns)
    if (is_r_name or is_header) and attributes.has(condition):
        return attributes.find(condition)
    return None


def _parse_total(condition: str, attributes: AttributeTable) -> tuple[Attribute, str | None]:
    """The column that a Sum or an Average is of, and our condition on its rows if it has one.

    TestDesign takes `COLUMN`, `COLUMN[condition]` and `COLUMN, condition`.
    """
    if column := _find_bare_column(condition, attributes):
        return column, None
    match parse_r(condition):
        case (Name(name),):
            return attributes.find(name), None
        case (Name(name), test) | (Call("[", (Name(name), test)),):
            return attributes.find(name), _translate_and_check(test, attributes)
    raise Diagnostic("write COLUMN, or COLUMN[condition]")


def _translate_condition(condition: str, attributes: AttributeTable) -> str:
    """Our condition for the text of one in R."""
    expressions = parse_r(condition)
    if len(expressions) > 1:
        raise Diagnostic("join conditions with & or |, not with a comma")
    return _translate_and_check(expressions[0], attributes)


def _translate_and_check(condition: Node, attributes: AttributeTable) -> str:
    """Our condition for a parsed one in R. It is a fault if a spec would not accept the result."""
    text = translate(condition, attributes)
    try:
        return Expression(text).text
    except ValueError as error:
        raise Diagnostic(str(error)) from None


def _make_bound_fields(low: float | None, high: float | None) -> Rule:
    """The `min` and `max` of a rule, each only if it is given, and whole numbers as integers."""
    if low is not None and high is not None and low > high:
        raise Diagnostic("no value lies between LB and UB")
    fields: Rule = {}
    for name, bound in (("min", low), ("max", high)):
        if bound is not None:
            rounded = float(f"{bound:.{_BOUND_DIGITS}g}")
            fields[name] = int(rounded) if rounded.is_integer() else rounded
    return fields
