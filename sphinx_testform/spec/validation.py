"""Does this spec fit this bank? Finds misspellings, and items that lack what a rule needs."""

from collections.abc import Collection, Iterator, Mapping

from sphinx_testform.bank.columns.headers import usual_name
from sphinx_testform.bank.doubts import points_advice
from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import counted, listing, suggestion
from sphinx_testform.common.values import Row, as_number, column_name, shown
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec import rules
from sphinx_testform.spec.expression import equal
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.schema import Spec


def check_columns(bank: Bank, spec: Spec) -> None:
    renamed = {column_name(old): usual_name(new, "item") for old, new in spec.bank.columns.items()}
    problems = [
        f"{Location(spec.file, clause.line)}: {fault}"
        for clause in spec.clauses
        for fault in _column_faults(bank, clause, renamed)
    ]
    if problems:
        raise InputError(*dict.fromkeys(problems))


def _column_faults(bank: Bank, clause: Clause, renamed: Mapping[str, str]) -> Iterator[str]:
    fields = (getattr(clause, name, None) for name in ("unit", "each", "within"))
    if not bank.sets and "stimulus" in fields:
        yield 'this rule is about stimuli, but no item fills a "stimulus" column.'
        return
    known = bank.columns(clause.unit_counted)
    for column in sorted(clause.columns - known - _own_columns(bank, clause)):
        advice = suggestion(column, known) or (
            f" Put text in quotes. The columns are {listing(sorted(known), 30)}."
        )
        if column == "position":
            advice = " A question's place on the form can be named only in the that of require."
        if column == "score" and column in clause.number_columns:
            advice = " For the expected score, give the theta points at which it counts."
        if column == "points":
            advice = points_advice(bank) or advice
        if (name := renamed.get(column)) in known:
            advice = f' The spec\'s "bank: columns" renames it, so it is now called {name}.'
        yield f'the bank has no column "{column}".{advice}'
    yield from _kind_faults(bank, clause)
    if clause.curve and not any(item.parameters for item in bank.items.values()):
        yield f"{clause.curve} needs IRT parameters, and no item has any. Add columns a, b and c."


def _own_columns(bank: Bank, clause: Clause) -> set[str]:
    """Those that the form gives, not the bank."""
    where = getattr(clause, "where", None)
    return (
        {"position"} - set(where.columns if where else ()) if clause.reads_position(bank) else set()
    )


def _kind_faults(bank: Bank, clause: Clause) -> Iterator[str]:
    """Text never equals a number, so `key != C`, which reads the parameter c, would always hold."""

    def kinds(column: str) -> set[str]:
        cells = {row.get(column) for row in bank.rows(clause.unit_counted).values()} - {None}
        return {"text" if as_number(cell) is None else "numbers" for cell in cells}

    for column in sorted(
        {*clause.number_columns}.union(*(c.as_numbers for c in clause.conditions))
    ):
        if kinds(column) == {"text"}:
            yield (
                f"{column} is used as a number, but that column holds only text. "
                "Correct the column, or put the text that it is compared with in quotes."
            )
    for one, other in dict.fromkeys(pair for each in clause.conditions for pair in each.pairs):
        first, second = kinds(one), kinds(other)
        if len(first) == len(second) == 1 and first != second:
            yield (
                f"this compares the column {one} ({first.pop()}) with the column {other} "
                f"({second.pop()}). If a value is meant, put it in quotes."
            )


def unknown_values(bank: Bank, spec: Spec) -> Iterator[str]:
    """Values in conditions that nothing in the bank has, or that stand for several codes."""
    present: dict[tuple[str, str], set[str | float | None]] = {}
    for clause in spec.clauses:
        unit = clause.unit_counted
        literals = [pair for condition in clause.conditions for pair in condition.literals]
        literals += [(clause.sort_columns[0], value) for value in getattr(clause, "values", ())]
        for column, literal in dict.fromkeys(literals):
            if (unit, column) not in present:
                present[unit, column] = {row.get(column) for row in bank.rows(unit).values()}
            values = present[unit, column]
            if column in (*spec.earlier, *_own_columns(bank, clause)) or literal in values:
                continue
            found = sorted(f'"{shown(value)}"' for value in values if equal(value, literal))
            if len(found) > 1:
                yield (
                    f"{Location(spec.file, clause.line)}: the number {shown(literal)} matches "
                    f"{column} {listing(found)}. Put the one that is meant in quotes."
                )
            elif not found:
                texts = sorted(shown(value) for value in values if value is not None)
                advice = suggestion(shown(literal), texts) or f" It has {listing(texts) or 'none'}."
                yield (
                    f"{Location(spec.file, clause.line)}: no {unit} in the bank has "
                    f'{column} "{shown(literal)}".{advice}'
                )


def similar_spellings(bank: Bank, spec: Spec) -> Iterator[str]:
    """Values such as `Algebra` and `algebra`, which a rule takes for different ones."""
    read = {column for clause in spec.clauses for column in clause.columns}
    for column in sorted(read - {"id", "stem", "key", "rationale"}):
        spellings: dict[str, set[str]] = {}
        for value in {row.get(column) for row in bank.rows().values()}:
            if isinstance(value, str):
                spellings.setdefault(" ".join(value.casefold().split()), set()).add(value)
        for alike in sorted(sorted(each) for each in spellings.values() if len(each) > 1):
            quoted = " and ".join(f'"{value}"' for value in alike)
            yield f"{spec.file}: to a rule, {column} {quoted} are different. Spell them alike."


def lacking_items(bank: Bank, spec: Spec) -> dict[str, str]:
    """Items that cannot be chosen, since a rule or goal would have to guess a value of theirs."""
    reasons: dict[str, str] = {}
    for clause in spec.clauses:
        if not (clause.curve or clause.number_columns or clause.sort_columns):
            continue
        of_stimuli, has_curve = clause.unit_counted == "stimulus", bool(clause.curve)
        reads_columns = bool(clause.number_columns or clause.sort_columns)
        for id_, row in bank.rows(clause.unit_counted).items():
            lacks = _lacks(clause, row) if reads_columns else []
            if has_curve and bank.items[id_].parameters is None:
                lacks.append("IRT parameters")
            if lacks and not of_stimuli and not spec.is_scored(row):
                lacks = [
                    each for each in lacks if each not in ("IRT parameters", "number in points")
                ]
            if lacks and clause.matches(row) and (of_stimuli or spec.may_see(clause, row)):
                owner = f"its stimulus {id_}" if of_stimuli else "it"
                reason = f"{owner} has no {listing(lacks)}, which {clause.label} needs"
                for item_id in bank.sets[id_] if of_stimuli else [id_]:
                    reasons.setdefault(item_id, reason)
    return reasons


def _lacks(clause: Clause, row: Row) -> list[str]:
    numbers = [f"number in {c}" for c in clause.number_columns if as_number(row.get(c)) is None]
    return numbers + [column for column in clause.sort_columns if row.get(column) is None]


def blind_spots(bank: Bank, spec: Spec, ignored: Collection[str]) -> Iterator[str]:
    """Gaps that quietly make a condition false, or keep an item out of every group."""
    reported = set()
    for clause in spec.clauses:
        unit = clause.unit_counted
        compared = {c for each in clause.conditions for c in each.as_numbers - each.guarded}
        # Written responses have no key, and discrete items no stimulus: neither is a gap.
        grouped = set(clause.group_columns) - {"key"} - bank.stimulus_attributes
        grouped = grouped if getattr(clause, "rule", None) != "friends" else set()
        for column in sorted((compared | grouped) - _own_columns(bank, clause)):
            if (unit, column) in reported:
                continue
            ids = [
                id_
                for id_, row in bank.rows(unit).items()
                if (as_number(row.get(column)) if column in compared else row.get(column)) is None
                and id_ not in ignored
                and _is_concerned(clause, column, row)
                and (unit == "stimulus" or spec.may_see(clause, row))
            ]
            if ids:
                reported.add((unit, column))
                effect = "comparisons are false" if column in compared else "they are in no group"
                yield (
                    f"{Location(spec.file, clause.line)}: {column} is missing for "
                    f"{counted(len(ids), unit, 'stimuli' if unit == 'stimulus' else None)} "
                    f"({listing(ids)}), so {effect}. Fill it in, or add present({column}) to the "
                    "rule's condition to say that this is meant."
                )


def _is_concerned(clause: Clause, column: str, row: Row) -> bool:
    where = getattr(clause, "where", None)
    return where is None or column in where.as_numbers - where.guarded or where.holds(row)


def is_barred(spec: Spec, row: Row) -> bool:
    """Whether the sections, or a hard rule, keep this item off every form."""
    if spec.sections and not any(section.matches(row) for section in spec.sections):
        return True
    for rule in spec.rules:
        if rule.rule not in ("exclude", "require") or rule.unit_counted != "item" or rule.is_soft:
            continue
        if not spec.is_everywhere(rule) or ("position" in rule.columns and "position" not in row):
            continue
        if rule.matches(row) and not (isinstance(rule, rules.RequireRule) and rule.that.holds(row)):
            return True
    return False


def required_but_left_out(
    bank: Bank, spec: Spec, left_out: Mapping[str, Diagnostic]
) -> Iterator[str]:
    for rule in spec.rules:
        if rule.rule != "include" or rule.is_soft:
            continue
        for id_, row in bank.rows(rule.unit_counted).items():
            members = bank.sets[id_] if rule.unit_counted == "stimulus" else [id_]
            if all(member in left_out for member in members) and rule.matches(row):
                yield (
                    f"{spec.file}: rule {rule.label} requires {id_}, which cannot be used: "
                    f"{str(left_out[members[0]]).rstrip('.')}."
                )
