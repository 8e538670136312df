"""Checks a spec against a bank, for misspellings and for items that lack what a rule needs."""

from collections.abc import Collection, Iterator, Mapping

from sphinx_testform.bank.columns.headers import find_usual_name
from sphinx_testform.bank.doubts import suggest_points_column
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.messages import (
    cite_setting,
    format_count,
    join_names,
    quote,
    suggest_name,
)
from sphinx_testform.common.values import (
    Row,
    as_number,
    column_name,
    format_value,
    group_similar_spellings,
)
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec import rules
from sphinx_testform.spec.blueprint_checks import find_misread_totals
from sphinx_testform.spec.expression import is_equal
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.schema import Spec

_MOST_COLUMNS_LISTED = 30
# These columns do not hold categories, so values that look alike are no sign of a slip.
_FREE_TEXT_COLUMNS = {"id", "stem", "key", "rationale"}


def check_columns(bank: Bank, spec: Spec) -> None:
    """Raise an `InputError` if the spec reads columns that are missing, or of the wrong type."""
    new_names = {
        column_name(old): find_usual_name(new, "item") for old, new in spec.bank.columns.items()
    }
    findings = Findings()
    for clause in spec.clauses:
        for fault in _find_column_faults(bank, clause, new_names):
            findings.refuse(Location(spec.file, clause.line), fault)
    findings.raise_problems()


def _find_column_faults(bank: Bank, clause: Clause, new_names: Mapping[str, str]) -> Iterator[str]:
    """Yield the faults of one clause. `new_names` has the columns that the spec renames."""
    if clause.is_about_stimuli and not bank.sets:
        yield 'this rule is about stimuli, but no item fills a "stimulus" column.'
        return
    bank_columns = bank.columns(clause.unit_counted)
    for column in sorted(clause.columns - bank_columns - _find_form_columns(bank, clause)):
        advice = _advise_on_unknown_column(bank, clause, column, new_names)
        yield f'the bank has no column "{column}".{advice}'
    yield from _find_type_faults(bank, clause)
    if isinstance(clause, rules.CountRule):
        yield from find_misread_totals(bank, clause)
    if clause.curve and not any(item.parameters for item in bank.items.values()):
        advice = " ".join(map(str, bank.calibration.doubts)) or (
            f"Add columns a, b and c, or name yours with {cite_setting('columns: {Yours: b}')}."
        )
        yield f"{clause.curve} needs IRT parameters, and no item has any. {advice}"


def _advise_on_unknown_column(
    bank: Bank, clause: Clause, column: str, new_names: Mapping[str, str]
) -> str:
    """Return the most specific advice for a column that the bank lacks, after a space."""
    bank_columns = bank.columns(clause.unit_counted)
    new_name = new_names.get(column)
    if new_name in bank_columns:
        return f' The spec\'s "bank: columns" renames it, so it is now called {new_name}.'
    table = getattr(clause, "table", None)
    if table and column in table.columns:
        hint = suggest_name(column, bank_columns) or " If it has notes, start the header with #."
        return f" It is a header in {table.path}.{hint}"
    if column == "page" and column in clause.group_columns and isinstance(clause, rules.CountRule):
        return ' To count by page, write "each: page" alone.'
    if column == "position":
        return " A question's place on the form can be named only in the that of require."
    if column == "score" and column in clause.number_columns:
        return " For the expected score, give the theta points at which it counts."
    if column == "points":
        advice = suggest_points_column(bank)
        if advice:
            return advice
    if hint := suggest_name(column, bank_columns):
        return hint
    names = join_names(sorted(bank_columns), _MOST_COLUMNS_LISTED)
    return f" Put text in quotes. The columns are {names}."


def _find_form_columns(bank: Bank, clause: Clause) -> set[str]:
    """Return the columns of a clause whose values come from the form, and not from the bank.

    That can only be `position`, and only if the clause's `where` does not read it.
    """
    if not clause.reads_position(bank):
        return set()
    where = getattr(clause, "where", None)
    if where is not None and "position" in where.columns:
        return set()
    return {"position"}


def _find_type_faults(bank: Bank, clause: Clause) -> Iterator[str]:
    """Yield a fault wherever a clause uses text as a number, or compares text with numbers.

    Text never equals a number, so `key != C`, which reads the parameter c, would always hold.
    """
    number_columns = set(clause.number_columns)
    compared_pairs = []
    for condition in clause.conditions:
        number_columns |= condition.as_numbers
        compared_pairs += condition.pairs

    for column in sorted(number_columns):
        if _find_column_type(bank, clause, column) == "text":
            yield (
                f"{column} is used as a number, but that column holds only text. "
                "Correct the column, or put the text that it is compared with in quotes."
            )
    for left, right in dict.fromkeys(compared_pairs):
        left_type = _find_column_type(bank, clause, left)
        right_type = _find_column_type(bank, clause, right)
        if left_type and right_type and left_type != right_type:
            yield (
                f"this compares the column {left} ({left_type}) with the column {right} "
                f"({right_type}). If a value is meant, put it in quotes."
            )


def _find_column_type(bank: Bank, clause: Clause, column: str) -> str | None:
    """Return `text` or `numbers` if a column holds only that, or `None` if it is mixed or empty."""
    cells = {row.get(column) for row in bank.rows(clause.unit_counted).values()} - {None}
    types = {"text" if as_number(cell) is None else "numbers" for cell in cells}
    return types.pop() if len(types) == 1 else None


def find_calibration_doubts(bank: Bank, spec: Spec) -> Iterator[Diagnostic]:
    """Yield the doubts about the bank's IRT parameters, if the spec uses them."""
    if spec.irt_scale is None:
        return
    yield from bank.calibration.doubts
    columns = bank.calibration.logistic_columns
    if columns and spec.irt_scale != 1:
        yield Diagnostic(
            f"{spec.file}: irt_scale is {spec.irt_scale:g}, but programs that write "
            f"{join_names(columns)} use the logistic metric, so every slope is taken "
            f'{spec.irt_scale:g} times as steep as they meant. Set "irt_scale: 1.0". If you have '
            "rescaled the parameters, give them as a, b and c.",
            Kind.DOUBTFUL_CALIBRATION,
        )


def find_unread_slopes(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield one note if columns could be slopes that items lack, and the spec uses parameters.

    It is no warning, since it goes by the values alone, which times and weights may have too.
    """
    if spec.irt_scale is None:
        return
    named = set(map(column_name, spec.bank.columns.values()))
    if columns := [name for name in bank.calibration.possible_slopes if name not in named]:
        yield (
            f"{spec.file}: items with a difficulty and no slope are taken as Rasch items, but "
            f"{join_names(map(quote, columns))} could hold slopes. To read a column so, set "
            f"{cite_setting(f'columns: {{{columns[0]}: a}}')}. If they are Rasch items, write "
            'Rasch (or PC, for items with steps) in a column "model", or give the column another '
            "name in that setting."
        )


def find_unread_columns(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield one note if a calibration file has numbers that neither the bank nor the spec reads."""
    if spec.irt_scale is None:
        return
    named = {*map(column_name, spec.bank.columns.values()), *bank.calibration.possible_slopes}
    named.update(*(clause.columns for clause in spec.clauses))
    if columns := [name for name in bank.calibration.unread_columns if name not in named]:
        yield (
            f"{spec.file}: beside the IRT parameters, these columns are not read: "
            f"{join_names(map(quote, columns))}. If one is a parameter, say which with "
            f"{cite_setting(f'columns: {{{columns[0]}: …}}')}. If not, give it another name there."
        )


def find_unknown_values(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield a warning for each value in the spec that matches nothing, or is ambiguous."""
    values_by_column: dict[tuple[str, str], set[str | float | None]] = {}
    for clause in spec.clauses:
        unit = clause.unit_counted
        for column, literal in _list_literals(clause):
            if column in spec.earlier or column in _find_form_columns(bank, clause):
                continue
            if (unit, column) not in values_by_column:
                rows = bank.rows(unit).values()
                values_by_column[unit, column] = {row.get(column) for row in rows}
            doubt = _explain_literal(unit, column, literal, values_by_column[unit, column])
            if doubt:
                yield f"{Location(spec.file, clause.line)}: {doubt}"


def _list_literals(clause: Clause) -> list[tuple[str, str | float]]:
    """Return the (column, value) pairs in a clause's conditions and `values`, without repeats."""
    literals = []
    for condition in clause.conditions:
        literals += condition.literals
    for value in getattr(clause, "values", ()):
        literals.append((clause.sort_columns[0], value))
    return list(dict.fromkeys(literals))


def _explain_literal(
    unit: str, column: str, literal: str | float, bank_values: set[str | float | None]
) -> str | None:
    """Return a warning if a value in the spec matches none of a column's values, or several.

    A number can stand for several codes: 1.1 matches both "1.1" and "1.10".
    """
    if literal in bank_values:
        return None
    matches = sorted(
        f'"{format_value(value)}"' for value in bank_values if is_equal(value, literal)
    )
    if len(matches) == 1:
        return None
    if matches:
        return (
            f"the number {format_value(literal)} matches {column} {join_names(matches)}. "
            "Put the one that is meant in quotes."
        )
    texts = sorted(format_value(value) for value in bank_values if value is not None)
    advice = suggest_name(format_value(literal), texts)
    if not advice:
        advice = f" It has {join_names(texts) or 'none'}."
    return f'no {unit} in the bank has {column} "{format_value(literal)}".{advice}'


def find_similar_spellings(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield a warning for values such as `Algebra` and `algebra`, which differ to a rule."""
    columns: set[str] = set()
    for clause in spec.clauses:
        columns |= clause.columns
    for column in sorted(columns - _FREE_TEXT_COLUMNS):
        values = {row.get(column) for row in bank.rows().values()}
        for spellings in group_similar_spellings(values):
            quoted = " and ".join(f'"{spelling}"' for spelling in spellings)
            yield f"{spec.file}: to a rule, {column} {quoted} are different. Spell them alike."


def find_lacking_items(bank: Bank, spec: Spec) -> dict[str, str]:
    """Return the items that lack a value which a rule or goal needs, each with the reason.

    They cannot be chosen, since the value would have to be guessed.
    """
    reasons: dict[str, str] = {}
    for clause in spec.clauses:
        for id_, missing in _find_incomplete_rows(bank, spec, clause):
            if clause.unit_counted == "stimulus":
                owner = f"its stimulus {id_}"
                item_ids = list(bank.sets[id_])
            else:
                owner = "it"
                item_ids = [id_]
            reason = f"{owner} has no {join_names(missing)}, which {clause.label} needs"
            for item_id in item_ids:
                reasons.setdefault(item_id, reason)
    return reasons


def _find_incomplete_rows(
    bank: Bank, spec: Spec, clause: Clause
) -> Iterator[tuple[str, list[str]]]:
    """Yield each item or stimulus that a clause is about and cannot read, with what it lacks."""
    # These are read once, because the loop runs over the whole bank.
    number_columns = clause.number_columns
    sort_columns = clause.sort_columns
    needs_parameters = bool(clause.curve)
    counts_items = clause.unit_counted == "item"
    if not (needs_parameters or number_columns or sort_columns):
        return

    if not (number_columns or sort_columns) and all(
        item.parameters for item in bank.items.values()
    ):
        return  # A fast path.

    for id_, row in bank.rows(clause.unit_counted).items():
        without_number = [name for name in number_columns if as_number(row.get(name)) is None]
        without_value = [name for name in sort_columns if row.get(name) is None]
        lacks_parameters = needs_parameters and bank.items[id_].parameters is None
        if not (without_number or without_value or lacks_parameters):
            continue  # A fast path: most rows lack nothing.

        if counts_items and not spec.is_in_maximum(row):
            # An unscored or bonus item counts for no points, information or expected score.
            without_number = [name for name in without_number if name != "points"]
            lacks_parameters = False
        missing = [f"number in {name}" for name in without_number] + without_value
        if lacks_parameters:
            missing.append("IRT parameters")

        if not missing or not clause.matches(row):
            continue
        if not counts_items or spec.may_see(clause, row):
            yield id_, missing


def find_blind_spots(bank: Bank, spec: Spec, ignored: Collection[str]) -> Iterator[str]:
    """Yield a warning for each column whose empty cells quietly change what a rule does.

    They make a comparison false, or keep an item out of every group. The `ignored` ids are not
    reported.
    """
    reported: set[tuple[str, str]] = set()
    for clause in spec.clauses:
        unit = clause.unit_counted
        compared_columns: set[str] = set()
        for condition in clause.conditions:
            compared_columns |= condition.as_numbers - condition.guarded
        columns = compared_columns | _find_columns_that_group_all(bank, clause)

        for column in sorted(columns - _find_form_columns(bank, clause)):
            if (unit, column) in reported:
                continue
            is_compared = column in compared_columns
            gaps = _find_gaps(bank, spec, clause, column, needs_number=is_compared)
            ids = [id_ for id_ in gaps if id_ not in ignored]
            if not ids:
                continue
            reported.add((unit, column))
            plural = "stimuli" if unit == "stimulus" else "items"
            effect = "comparisons are false" if is_compared else "they are in no group"
            yield (
                f"{Location(spec.file, clause.line)}: {column} is missing for "
                f"{format_count(len(ids), unit, plural)} ({join_names(ids)}), so {effect}. "
                f"Fill it in, or add present({column}) to the rule's condition to say that this "
                "is meant."
            )


def _find_columns_that_group_all(bank: Bank, clause: Clause) -> set[str]:
    """Return the columns by which a clause groups, and in which an empty cell is suspect."""
    if isinstance(clause, rules.FriendsRule):
        return set()  # An item need not have friends.
    columns = set(clause.group_columns)
    if isinstance(clause, rules.CountRule) and clause.table:
        columns = {column for cell in clause.cells for column, _ in cell.values}
    # Written responses have no key, and discrete items no stimulus: neither is a gap.
    return columns - {"key"} - bank.stimulus_attributes


def _find_gaps(
    bank: Bank, spec: Spec, clause: Clause, column: str, *, needs_number: bool
) -> Iterator[str]:
    """Yield the items or stimuli for which a clause reads a column, and finds no usable value."""
    unit = clause.unit_counted
    where = getattr(clause, "where", None)
    if where is not None and column in where.as_numbers - where.guarded:
        where = None  # The gap may be the very reason that `where` is false, so all rows count.
    for id_, row in bank.rows(unit).items():
        value = row.get(column)
        if needs_number and isinstance(value, str):
            value = as_number(value)
        if value is not None:
            continue
        if where is not None and not where.holds(row):
            continue
        if unit == "stimulus" or spec.may_see(clause, row):
            yield id_


def is_barred(spec: Spec, row: Row) -> bool:
    """Whether the sections, or a hard rule, keep the item with this row off every form."""
    if spec.sections and not any(section.matches(row) for section in spec.sections):
        return True
    return any(_is_barred_by_rule(spec, rule, row) for rule in spec.rules)


def _is_barred_by_rule(spec: Spec, rule: rules.BaseRule, row: Row) -> bool:
    if rule.rule not in ("exclude", "require") or rule.unit_counted != "item" or rule.is_soft:
        return False
    if not spec.is_everywhere(rule):
        return False
    if "position" in rule.columns and "position" not in row:
        return False  # The answer depends on where the item would stand.
    if not rule.matches(row):
        return False
    if isinstance(rule, rules.RequireRule):
        return not rule.that.holds(row)
    return True


def find_required_but_left_out(
    bank: Bank, spec: Spec, left_out: Mapping[str, Diagnostic]
) -> Iterator[str]:
    """Yield a fault for each item or stimulus that a hard rule includes, but cannot be used.

    A stimulus cannot be used if all of its items are left out.
    """
    for rule in spec.rules:
        if rule.rule != "include" or rule.is_soft:
            continue
        for id_, row in bank.rows(rule.unit_counted).items():
            item_ids = bank.sets[id_] if rule.unit_counted == "stimulus" else [id_]
            if all(item_id in left_out for item_id in item_ids) and rule.matches(row):
                reason = str(left_out[item_ids[0]]).rstrip(".")
                yield (
                    f"{spec.file}: rule {rule.label} requires {id_}, which cannot be used: "
                    f"{reason}."
                )
