"""The rows of TestDesign's constraints file, and what their cells say."""

import re
from dataclasses import dataclass, field
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.messages import quote
from sphinx_testform.exchange.testdesign.attributes import diagnose_unknown_name
from sphinx_testform.exchange.testdesign.sheets import Cells, InputTable
from sphinx_testform.items.bank import Unit
from sphinx_testform.tables.numbers import DecimalMark, parse_number

# The fields of one rule, as a spec has them.
Rule = dict[str, Any]

# TestDesign's words for a stimulus.
STIMULUS_WORDS = ("STIMULUS", "PASSAGE", "SET", "TESTLET")
# The kind of our rule for each of TestDesign's types of constraint.
_RULE_KINDS = {
    **dict.fromkeys(["Number", "Count"], "count"),
    "Sum": "sum",
    **dict.fromkeys(["Average", "Mean"], "mean"),
    "Include": "include",
    **dict.fromkeys(["Exclude", "Not", "Not Include"], "exclude"),
    **dict.fromkeys(["AllOrNone", "All Or None", "IIF"], "friends"),
    **dict.fromkeys(["Enemy", "XOR", "MutuallyExclusive", "Mutually Exclusive"], "enemies"),
    "Order": "order",
}
_RULE_KINDS_BY_CAPITALS = {spelling.upper(): kind for spelling, kind in _RULE_KINDS.items()}
# Such as 1,200, whose comma marks thousands unless the file has decimal commas.
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_LARGEST_BOUND = 1e9


@dataclass
class ConstraintRow:
    """One constraint, with the `rules` that it is translated to.

    One that is off stays in the spec as a comment.
    """

    location: Location
    name: str
    cells: Cells
    is_on: bool
    has_decimal_commas: bool
    rules: list[Rule] = field(default_factory=list)

    @property
    def kind(self) -> str | None:
        """The kind of rule that its TYPE stands for, or None if that is unknown."""
        type_in_capitals = " ".join(self.cells["TYPE"].upper().split())
        return _RULE_KINDS_BY_CAPITALS.get(type_in_capitals)

    @property
    def unit(self) -> Unit | None:
        """The unit that its WHAT names, or None if that is unknown."""
        what = self.cells["WHAT"].upper()
        if what == "ITEM":
            return "item"
        if what in STIMULUS_WORDS:
            return "stimulus"
        return None

    @property
    def condition(self) -> str:
        """The text of its CONDITION, which is empty where R wrote NA."""
        condition = self.cells["CONDITION"]
        return "" if condition == "NA" else condition

    @property
    def is_overall_count(self) -> bool:
        """Whether it counts all the items, or all the stimuli, of the test."""
        return self.kind == "count" and self.condition.upper() in ("", "TEST", "PER TEST")

    def find_fault(self) -> Diagnostic | None:
        """What is wrong with its TYPE or its WHAT, if anything."""
        if self.kind is None:
            type_ = self.cells["TYPE"]
            return diagnose_unknown_name(f"TYPE {quote(type_)} is unknown", type_, _RULE_KINDS)
        if self.unit is None:
            return Diagnostic(f"WHAT is {quote(self.cells['WHAT'])}; write Item or Stimulus")
        return None

    def report(self, fault: Diagnostic, findings: Findings) -> None:
        """Note a fault of this constraint, with its place, its name and closing punctuation."""
        punctuation = "?" if fault.kind is Kind.MISSPELT_NAME else "."
        findings.refuse(self.location, f"constraint {self.name}: {fault}{punctuation}")

    def read_bounds(self) -> tuple[float | None, float | None]:
        """Its LB and UB, with None for no bound. At least one must be given."""
        low = self._read_bound("LB", unbounded="-INF")
        high = self._read_bound("UB", unbounded="INF")
        if low is None and high is None:
            raise Diagnostic("give LB and UB")
        return low, high

    def _read_bound(self, header: str, unbounded: str) -> float | None:
        cell = self.cells.get(header, "")
        if cell.upper() in ("", "NA", unbounded):
            return None
        mark: DecimalMark = "."
        if "," in cell and (self.has_decimal_commas or not _THOUSANDS.fullmatch(cell)):
            mark = ","
        number = parse_number(cell, mark)
        if number is None or abs(number) > _LARGEST_BOUND:
            raise Diagnostic(f"{header} is {quote(cell)}; give a number, up to a billion")
        return number


def read_constraint_rows(sheet: InputTable) -> list[ConstraintRow]:
    """The constraints of a file. One with no id is named by its place: C1, C2 and so on."""
    rows = []
    for number, (location, cells) in enumerate(sheet.rows, 1):
        name = cells.get("CONSTRAINT_ID") or f"C{number}"
        is_on = cells.get("ONOFF", "").upper() != "OFF"
        rows.append(ConstraintRow(location, name, cells, is_on, sheet.has_decimal_commas))
    return rows
