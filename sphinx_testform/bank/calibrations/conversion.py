"""Converts one item's parameters from a calibration program's form to the bank's."""

import math
from collections import defaultdict
from collections.abc import Sequence, Set
from itertools import pairwise
from typing import Any

from sphinx_testform.bank.calibrations.cells import (
    Cell,
    list_columns,
    make_conflict_error,
    make_unsure_error,
    make_unsure_steps_error,
    sort_series,
)
from sphinx_testform.bank.calibrations.columns import ROUNDING, is_intercept
from sphinx_testform.bank.calibrations.headers import IrtRole
from sphinx_testform.bank.fields.parameters import FIXED_VALUES, parse_model_name
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import cite_setting

_OFFSETS = {IrtRole.ADDED_TO_DIFFICULTY: 1, IrtRole.TAKEN_FROM_DIFFICULTY: -1}
# The roles that place an item on the theta scale.
LOCATIONS = {
    *(IrtRole.DIFFICULTY, IrtRole.INTERCEPT, IrtRole.BY_POSITION),
    *(IrtRole.STEP, IrtRole.STEP_INTERCEPT, IrtRole.NEGATED_INTERCEPT, *_OFFSETS),
}
# These give no parameter. They only show whether the model is one that is supported.
_MODEL_CHECKS = (IrtRole.CATEGORY_SLOPE, IrtRole.CATEGORY_SCORE, IrtRole.OTHER_DIMENSION)
# How far a category's slope may be from its score times the item's, as a share of that.
_SLOPE_TOLERANCE = 0.01


class Conversion:
    """One item's parameters under the bank's names. A `Diagnostic` says why they are unsure.

    `values` has `model`, `a` to `d` and `b1`, `b2` and so on, for `read_parameters` to check.
    `used_cells` are those that they were made from.
    """

    def __init__(self, cells: Sequence[Cell], model_cell: str | None) -> None:
        self.values: dict[str, Any] = {"model": model_cell} if model_cell else {}
        self.step_columns: list[str] = []
        self.used_cells: list[Cell] = []
        self.is_logistic = False
        # The columns that were compared with a used one, or that yield to it.
        self._checked_columns: set[str] = set()
        self._model = parse_model_name(model_cell) if model_cell else None
        self._sure: dict[IrtRole, list[Cell]] = defaultdict(list)
        self._unsure: dict[IrtRole, list[Cell]] = defaultdict(list)
        for cell in cells:
            (self._sure if cell.meaning.is_sure else self._unsure)[cell.meaning.role].append(cell)

        roles = {*self._sure, *self._unsure}
        if LOCATIONS.isdisjoint(roles):
            return
        if self._sure[IrtRole.BY_POSITION] and not self._sure[IrtRole.SLOPE]:
            self._read_by_position()
        else:
            self._read_slope()
            has_series = max(roles) >= IrtRole.STEP  # Most items have none, and skip the search.
            if not (has_series and self._read_steps()):
                self._read_difficulty()
            self._read_asymptotes()
            self._check_dimensions()
        if len(self.used_cells) < len(cells):
            self._check_unused_cells(cells)

    def _use(self, cell: Cell) -> float:
        """The number in a cell, which is noted as used."""
        self.used_cells.append(cell)
        self.is_logistic |= cell.meaning.is_logistic
        return cell.value if isinstance(cell.value, float) else cell.number

    def _read_single(self, role: IrtRole) -> float | None:
        """The item's value for a role with one column, or None. The bank's own letter wins."""
        cells = self._sure[role]
        if not cells:
            return None
        if len(cells) == 1:  # A fast path.
            return self._use(cells[0])
        self._checked_columns.update(cell.column for cell in cells)
        lettered = [cell for cell in cells if len(cell.column) == 1]
        first, *others = lettered or cells
        for other in others:
            if other.number != first.number:
                raise make_conflict_error(first, other)
        return self._use(first)

    def _read_series(self, role: IrtRole) -> list[float]:
        """The item's values in a series of columns, from the one numbered 1."""
        cells = [cell for cell in sort_series(self._sure[role]) if cell.meaning.number]
        if role is IrtRole.STEP:  # The bank's own columns win.
            cells = [cell for cell in cells if cell.column == f"b{cell.meaning.number}"] or cells
        if [cell.meaning.number for cell in cells] != list(range(1, len(cells) + 1)):
            raise Diagnostic(
                f"{list_columns(cells)} must be numbered from 1, with none left out or repeated."
            )
        if cells and cells[0].meaning.model:
            self._imply_model(cells[0].meaning.model, cells)
        return [self._use(cell) for cell in cells]

    def _imply_model(self, model: str, cells: Sequence[Cell]) -> None:
        """Take the model that the cells' headers imply. The item must state no other."""
        if self._model not in (None, model) and (self._model, model) != ("PC", "GPC"):
            raise Diagnostic(
                f"by {list_columns(cells)} it is a {model} item, but its model is {self._model}. "
                "Correct the model or, if it is right, name these columns b1, b_plus1 or "
                f"intercept1 and so on with {cite_setting('columns: …')}."
            )
        is_partial_credit = model == "GPC" and "a" not in self.values
        self.values.setdefault("model", "PC" if is_partial_credit else model)

    def _read_slope(self) -> None:
        is_rasch = self._model in ("1PL", "PC")
        slope = self._read_single(IrtRole.SLOPE)
        if slope is None:
            unsure = [cell for cell in self._unsure[IrtRole.SLOPE] if cell.value != 1]
            # A Rasch item may have a point-biserial, but all items have not the same one.
            if unsure and (not is_rasch or unsure[0].meaning.is_shared):
                raise make_unsure_error(unsure[0])
            return
        cell = self.used_cells[-1]
        if is_rasch and cell.column != "a" and slope != 1:
            places = self._sure[IrtRole.DIFFICULTY] + self._sure[IrtRole.STEP]
            if any(place.column in ("b", "b1") for place in places):
                raise make_unsure_error(cell)  # The stated model speaks against it.
        self.values["a"] = slope

    def _read_difficulty(self) -> None:
        """Find b for an item without steps."""
        difficulty = self._read_single(IrtRole.DIFFICULTY)
        if difficulty is not None:
            self.values["b"] = difficulty
            self._check_spare_intercepts(self.used_cells[-1])
        elif (intercept := self._read_single(IrtRole.INTERCEPT)) is not None:
            (self.values["b"],) = self._convert_intercepts([intercept])
        elif unsure := self._unsure[IrtRole.DIFFICULTY]:
            raise make_unsure_error(unsure[0])
        elif by_position := self._unsure[IrtRole.BY_POSITION]:
            raise Diagnostic(
                f"the meaning of {list_columns(by_position)} differs between programs. For "
                "TestDesign's files, use testform import testdesign. Otherwise give each its name "
                f"with {cite_setting(f'columns: {{{by_position[0].column}: a, …}}')}."
            )

    def _check_spare_intercepts(self, difficulty: Cell) -> None:
        """Refuse an intercept that disagrees with the difficulty, unless that is the bank's b."""
        slope = self.values.get("a", 1.0)
        for cell in self._sure[IrtRole.INTERCEPT]:
            self._checked_columns.add(cell.column)
            if cell.column in ("c", "d"):  # It is read, in that it is not taken for an asymptote.
                self._use(cell)
            if difficulty.column != "b" and not is_intercept(cell.number, slope, difficulty.number):
                raise make_conflict_error(difficulty, cell)

    def _read_steps(self) -> bool:
        """Find the item's steps or thresholds, and return whether it has any."""
        steps = self._read_series(IrtRole.STEP)
        if steps:
            has_offsets = any(self._sure[role] for role in _OFFSETS)
            for cell in self._sure[IrtRole.DIFFICULTY]:
                if cell.column == "b" and not has_offsets:
                    self.values["b"] = cell.number  # It is refused, as the steps may be offsets.
        else:
            steps = self._read_offsets() or self._read_step_intercepts() or self._read_tam_steps()
        if not steps and self._unsure[IrtRole.STEP]:
            has_difficulty = bool(
                self._sure[IrtRole.DIFFICULTY] or self._unsure[IrtRole.DIFFICULTY]
            )
            raise make_unsure_steps_error(self._unsure[IrtRole.STEP], has_difficulty)
        self._set_steps(steps)
        return bool(steps)

    def _set_steps(self, steps: Sequence[float]) -> None:
        self.step_columns = [f"b{number}" for number in range(1, len(steps) + 1)]
        self.values.update(zip(self.step_columns, steps, strict=True))

    def _read_offsets(self) -> list[float]:
        """The steps of an item that gives them as distances from its difficulty."""
        for role, sign in _OFFSETS.items():
            if offsets := self._read_series(role):
                difficulty = self._read_single(IrtRole.DIFFICULTY)
                if difficulty is None:
                    raise Diagnostic(f"{list_columns(self._sure[role])} need a difficulty b.")
                return [difficulty + sign * offset for offset in offsets]
        return []

    def _read_step_intercepts(self) -> list[float]:
        """The steps of an item that has an intercept for each threshold, or for each score."""
        cells = sort_series(self._sure[IrtRole.STEP_INTERCEPT])
        intercepts = self._read_series(IrtRole.STEP_INTERCEPT)
        if not intercepts:
            return []
        has_score_zero = cells[0].meaning.number == 0
        if has_score_zero or self._sure[IrtRole.CATEGORY_SCORE]:
            self._imply_model("GPC", cells)
        elif cells[0].meaning.spelling == "d1":
            self._imply_model("GR", cells)
        if "model" not in self.values:
            raise Diagnostic(
                f"with {list_columns(cells)} it could be a GPC or a GR item. "
                'Say which in a "model" column.'
            )
        if parse_model_name(self.values["model"]) == "GR":
            if has_score_zero or any(low <= high for low, high in pairwise(intercepts)):
                raise make_unsure_steps_error(cells, has_difficulty=False)
            return self._convert_intercepts(intercepts)
        self._check_categories(IrtRole.CATEGORY_SCORE, len(intercepts), unit=1)
        first = self._use(cells[0]) if has_score_zero else 0.0
        return self._convert_score_intercepts([first, *intercepts])

    def _read_tam_steps(self) -> list[float]:
        """The steps in TAM's table of items. A right-or-wrong item has an intercept instead."""
        cells = [cell for cell in self._sure[IrtRole.NEGATED_INTERCEPT] if cell.meaning.number]
        if [cell.meaning.number for cell in cells] == [1]:
            meaning = cells[0].meaning
            self._sure[IrtRole.INTERCEPT] = [Cell(cells[0].column, meaning, -cells[0].number)]
            return []
        intercepts = [-value for value in self._read_series(IrtRole.NEGATED_INTERCEPT)]
        if not intercepts:
            return []
        steps = self._convert_score_intercepts([0.0, *intercepts])
        self._check_categories(IrtRole.CATEGORY_SLOPE, len(steps), unit=self.values["a"])
        return steps

    def _convert_score_intercepts(self, intercepts: Sequence[float]) -> list[float]:
        """The steps of a GPC item whose logit of score k is `k * a * theta + intercepts[k]`."""
        return self._convert_intercepts([high - low for low, high in pairwise(intercepts)])

    def _convert_intercepts(self, intercepts: Sequence[float]) -> list[float]:
        """The b of each logit `a * theta + intercept`."""
        self.is_logistic = True
        slope = self.values.get("a")
        if not slope or not all(math.isfinite(intercept / slope) for intercept in intercepts):
            raise Diagnostic("an intercept needs a slope a, which must not be 0.")
        for first, second in pairwise(self._sure[IrtRole.SLOPE]):
            if first.number != second.number:  # The intercept may belong to either.
                raise make_conflict_error(first, second)
        return [0.0 - intercept / slope for intercept in intercepts]  # This avoids -0.0.

    def _check_categories(self, role: IrtRole, step_count: int, unit: float) -> None:
        """Refuse a nominal item, whose categories' slopes are not 0, 1, 2 … times one unit."""
        for cell in self._sure[role]:
            score = cell.meaning.number
            rounding = (1 + score) * ROUNDING  # The unit's error is multiplied by the score.
            is_even = math.isclose(
                cell.number, score * unit, rel_tol=_SLOPE_TOLERANCE, abs_tol=rounding
            )
            if score <= step_count and not is_even:
                raise Diagnostic(
                    f'by "{cell.column}", its categories have slopes of their own, as in the '
                    "nominal model, which is not supported. Calibrate it as a GPC item."
                )

    def _read_asymptotes(self) -> None:
        guessing = self._read_single(IrtRole.GUESSING)
        if guessing is None:
            logit = self._read_single(IrtRole.LOGIT_GUESSING)
            if logit is not None:
                guessing = _convert_logit(logit)
            elif self._unsure[IrtRole.GUESSING]:
                raise make_unsure_error(self._unsure[IrtRole.GUESSING][0])
        upper = self._read_single(IrtRole.UPPER_ASYMPTOTE)
        if upper is None and IrtRole.LOGIT_UPPER_ASYMPTOTE in self._sure:
            logit = self._read_single(IrtRole.LOGIT_UPPER_ASYMPTOTE)
            upper = None if logit is None else _convert_logit(logit)
        if upper is None:
            for cell in self._unsure[IrtRole.UPPER_ASYMPTOTE]:
                if cell.value != FIXED_VALUES["d"]:
                    raise make_unsure_error(cell)
        elif guessing is None and self.used_cells[-1].meaning.spelling != "d":
            guessing = FIXED_VALUES["c"]
        # Programs print g = 0 and u = 1 for models that have neither.
        if upper is not None and (upper != FIXED_VALUES["d"] or self._model == "4PL"):
            self.values["d"] = upper
        needs_guessing = "d" in self.values or self._model == "3PL"
        if guessing is not None and (guessing != FIXED_VALUES["c"] or needs_guessing):
            self.values["c"] = guessing

    def _check_dimensions(self) -> None:
        """Refuse an item with a slope on a second dimension."""
        if IrtRole.OTHER_DIMENSION not in self._sure:
            return
        if all(cell.column == cell.meaning.spelling[0] for cell in self.used_cells):
            return  # It has the bank's own letters, so a2 is something else.
        for cell in self._sure[IrtRole.OTHER_DIMENSION]:
            if cell.number:
                raise Diagnostic(
                    f'"{cell.column}" seems to be a slope on another dimension, and only one is '
                    "supported. Calibrate each dimension on its own. If it is something else, "
                    f"give it another name with {cite_setting('columns: …')}."
                )

    def _check_unused_cells(self, cells: Sequence[Cell]) -> None:
        """Refuse an item with a parameter that its reading has neither used nor checked."""
        used_columns = {cell.column for cell in self.used_cells}
        for cell in cells:
            if not cell.meaning.is_sure or cell.meaning.role in _MODEL_CHECKS:
                continue
            if cell.column in used_columns or cell.column in self._checked_columns:
                continue
            if not (self._is_overruled(cell, used_columns) or self._is_redundant(cell)):
                raise Diagnostic(
                    f'"{cell.column}" seems to be an IRT parameter, but no supported model has it '
                    f"beside {list_columns(self.used_cells)}. Work it into those, as a rating "
                    "scale's shift goes into each step. If it is something else, give it another "
                    f"name with {cite_setting('columns: …')}."
                )

    def _is_overruled(self, cell: Cell, used_columns: Set[str]) -> bool:
        """Whether the bank's own columns give what a cell would give."""
        role = cell.meaning.role
        if role is IrtRole.LOGIT_GUESSING:
            return "c" in used_columns and "c" in self.values
        if role is IrtRole.DIFFICULTY:  # With offsets, it is one more way to give the steps.
            return "b1" in used_columns and any(self._sure[offsets] for offsets in _OFFSETS)
        return role >= IrtRole.STEP and ("b1" if self.step_columns else "b") in used_columns

    def _is_redundant(self, cell: Cell) -> bool:
        """Whether a cell only repeats what was read, or is a 0 that shifts nothing."""
        role, place = cell.meaning.role, cell.meaning.number
        steps = [self.values[name] for name in self.step_columns]
        if role is IrtRole.LOGIT_GUESSING:
            return abs(_convert_logit(cell.number) - self.values.get("c", 0)) <= 2 * ROUNDING
        if role is IrtRole.LOGIT_UPPER_ASYMPTOTE:
            return abs(_convert_logit(cell.number) - self.values.get("d", 1)) <= 2 * ROUNDING
        if role is IrtRole.DIFFICULTY and steps:
            return not cell.number or abs(cell.number - sum(steps) / len(steps)) <= 2 * ROUNDING
        if role is IrtRole.STEP_INTERCEPT and 0 < place <= len(steps):
            return is_intercept(cell.number, self.values.get("a", 1.0), steps[place - 1])
        return not cell.number and not place

    def _read_by_position(self) -> None:
        """Read irtQ's parameters: a, and then either b and c, or the steps."""
        self.values["a"], *others = self._read_series(IrtRole.BY_POSITION) or [1.0]
        if self._model in ("PC", "GPC", "GR"):
            self._set_steps(others)
            return
        self.values.update(zip("bcd", others, strict=False))
        if self.values.get("model") == "DRM":  # Its name for any right-or-wrong model.
            del self.values["model"]


def _convert_logit(logit: float) -> float:
    """The chance that has this logit."""
    return (1 + math.tanh(logit / 2)) / 2
