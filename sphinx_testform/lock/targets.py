"""Works out the targets that name an earlier lock, such as `target: last_year`.

The earlier form's items are read from today's bank, so that old and new forms are on one scale.
The lock says which section each stood in, and whether it was scored.
"""

from collections.abc import Sequence
from typing import Any

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names
from sphinx_testform.common.values import Row, as_number
from sphinx_testform.items import irt
from sphinx_testform.items.bank import Bank
from sphinx_testform.lock.model import Lock, LockedItem
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.spec.field_types import Scope
from sphinx_testform.spec.fields import EarlierSums, Targeted, format_setting
from sphinx_testform.spec.schema import Spec

# Later digits depend on the machine's arithmetic.
_SIGNIFICANT_DIGITS = 9
_MOST_IDS_LISTED = 200


def resolve_targets(bank: Bank, spec: Spec) -> Spec:
    """Return the spec with the numbers that each name of an earlier lock stands for."""
    if not _list_named_targets(spec):
        return spec

    def resolve(clause: Any) -> Any:
        if not isinstance(clause, Targeted):
            return clause
        return clause.with_earlier_sums(_sum_by_scope(bank, spec, part) for part in clause.parts)

    rules = tuple(map(resolve, spec.rules))
    objectives = tuple(map(resolve, spec.objectives))
    return spec.model_copy(update={"rules": rules, "objectives": objectives})


def record_targets(spec: Spec) -> dict[str, list[float]]:
    """Return the numbers of each resolved target, under words that say what was summed."""
    record = {}
    for clause in _list_named_targets(spec):
        fields = clause.model_dump(include={"theta", "where", "positions"}, exclude_none=True)
        for scope, sums in clause.earlier_sums.items():
            sections = {"sections": _name_sections(spec, scope)} if scope else {}
            details = [f"{name} {format_setting(v)}" for name, v in (fields | sections).items()]
            subject = ", ".join([clause.curve or clause.of, *details])
            record[f"{clause.earlier_name} ({subject})"] = list(sums)
    return dict(sorted(record.items()))


def _list_named_targets(spec: Spec) -> list[Any]:
    """Return the rules, goals and terms whose target is an earlier lock."""
    return [c for c in spec.clauses if isinstance(c, Targeted) and c.earlier_name]


def _name_sections(spec: Spec, scope: Scope) -> list[str]:
    return [spec.sections[number].name for number in scope or ()]


def _sum_by_scope(bank: Bank, spec: Spec, clause: Targeted) -> EarlierSums:
    """Return what the earlier form reaches in each scope of a clause, if that names one."""
    if not clause.earlier_name:
        return {}
    (path,) = spec.earlier_locks[clause.earlier_name]
    form = _EarlierForm(bank, spec, clause, read_lock(path))
    return {scope: form.sum(scope) for scope in spec.scopes(clause)}


class _EarlierForm:
    """The first form of an earlier lock, as one rule, goal or term sees it."""

    def __init__(self, bank: Bank, spec: Spec, clause: Any, lock: Lock) -> None:
        self.bank = bank
        self.spec = spec
        self.clause = clause
        self.lock = lock
        self.entries = next((form.items for form in lock.forms.values()), [])

    def sum(self, scope: Scope) -> tuple[float, ...]:
        """Return the form's sum in these sections, at each theta point."""
        rows = self._find_rows(self._list_counted_entries(scope))
        sums = self._sum_curve(list(rows)) if self.clause.curve else [self._sum_column(rows)]
        return tuple(float(f"{total:.{_SIGNIFICANT_DIGITS}g}") for total in sums)

    def _list_counted_entries(self, scope: Scope) -> list[LockedItem]:
        """Return the items in the clause's sections and positions, less any that count for 0."""
        entries = self.entries
        if names := _name_sections(self.spec, scope):
            known_names = {entry.section for entry in entries}
            if unknown := [name for name in names if name not in known_names]:
                raise self._refuse(f"has no section {join_names(unknown)}", "Name one that it has")
            entries = [entry for entry in entries if entry.section in names]
        if positions := getattr(self.clause, "positions", None):
            entries = [entry for place, entry in enumerate(entries, 1) if place in positions]
        if self.clause.curve or self.clause.of == "points":
            records = self.lock.items
            entries = [e for e in entries if records.get(e.id, {}).get("scored") != "no"]
            entries = [e for e in entries if "bonus" not in records.get(e.id, {})]
        return entries

    def _find_rows(self, entries: Sequence[LockedItem]) -> dict[str, Row]:
        """Return today's rows of the items that match the clause, with their keys as printed."""
        bank_rows = self.bank.rows()
        self._require_none(
            [entry.id for entry in entries if entry.id not in bank_rows],
            "that are not in the bank",
            "Put them back, with an exclude rule if they are retired",
        )
        rows = {}
        for entry in entries:
            row = bank_rows[entry.id]
            if entry.options and entry.key:
                row = {**row, "key": entry.key}
            if self.clause.matches(row):
                rows[entry.id] = row
        if not rows:
            raise self._refuse("has no item that counts here", "Let more items count")
        return rows

    def _sum_curve(self, ids: Sequence[str]) -> list[float]:
        known = {id_: p for id_ in ids if (p := self.bank.items[id_].parameters)}
        lacking = [id_ for id_ in ids if id_ not in known]
        self._require_none(lacking, "without IRT parameters", "Give them theirs")
        assert self.spec.irt_scale is not None
        curves = irt.evaluate_curves(
            self.clause.curve, list(known.values()), self.clause.theta, self.spec.irt_scale
        )
        return curves.sum(axis=0).tolist()

    def _sum_column(self, rows: dict[str, Row]) -> float:
        numbers = {id_: as_number(row.get(self.clause.of)) for id_, row in rows.items()}
        lacking = [id_ for id_, number in numbers.items() if number is None]
        self._require_none(lacking, f"without a number in {self.clause.of}", "Fill it in")
        return sum(number or 0.0 for number in numbers.values())

    def _require_none(self, ids: Sequence[str], fault: str, advice: str) -> None:
        if ids:
            raise self._refuse(f"has items {fault}: {join_names(ids, _MOST_IDS_LISTED)}", advice)

    def _refuse(self, fault: str, advice: str) -> InputError:
        return InputError(
            f"{Location(self.spec.file, self.clause.line)}: target: the first form of "
            f"{self.clause.earlier_name} {fault}. {advice}, or give the target in numbers."
        )
