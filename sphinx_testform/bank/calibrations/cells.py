"""The cells that may hold an item's parameters, and the doubts that name them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sphinx_testform.bank.calibrations.headers import IrtRole, Meaning
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import cite_setting, join_names, quote
from sphinx_testform.common.values import as_number

# For each role with one column: the name to map it to, and what a message calls it.
_TARGETS = {
    IrtRole.SLOPE: ("a", "the IRT slope"),
    IrtRole.DIFFICULTY: ("b", "the IRT difficulty, on the theta scale"),
    IrtRole.GUESSING: ("c", "the chance of a guess, from 0 to 1 (for its logit, write logit_g)"),
    IrtRole.UPPER_ASYMPTOTE: ("upper_asymptote", "the upper asymptote"),
}
_RENAME_ADVICE = "If not, give it another name there."


@dataclass(slots=True)
class Cell:
    """A filled cell in a column that holds a parameter, or may do so."""

    column: str
    meaning: Meaning
    value: str | float

    @property
    def number(self) -> float:
        """The number in the cell, which must be one."""
        number = as_number(self.value)
        if number is None:
            raise Diagnostic(f"{self.column} is {quote(str(self.value))}, which is not a number.")
        return number


def sort_series(cells: Iterable[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: cell.meaning.number)


def list_columns(cells: Iterable[Cell]) -> str:
    return join_names([f'"{cell.column}"' for cell in cells])


def make_conflict_error(first: Cell, second: Cell) -> Diagnostic:
    return Diagnostic(
        f'"{first.column}" and "{second.column}" give one IRT parameter two values. '
        f"Give one of them another name with {cite_setting('columns: …')}."
    )


def make_unsure_error(cell: Cell) -> Diagnostic:
    """The doubt about a column that may be a parameter, with the setting that would settle it."""
    name, description = _TARGETS[cell.meaning.role]
    setting = cite_setting(f"columns: {{{cell.column}: {name}}}")
    advice = f"If it is {description}, set {setting}. {_RENAME_ADVICE}"
    if cell.meaning.spelling.startswith("xsi"):
        advice += " TAM's xsi is b only for right-or-wrong Rasch items; otherwise save item_irt."
    if cell.meaning.spelling.startswith(("slip", "inattention")):
        advice += " The upper asymptote is 1 minus the chance of a slip."
    return Diagnostic(f'the column "{cell.column}" can mean several things. {advice}')


def make_unsure_steps_error(cells: Sequence[Cell], has_difficulty: bool) -> Diagnostic:
    """The doubt about numbered columns, with a setting for each thing that they may be."""
    cells = sort_series(cells)

    def map_to(name: str) -> str:
        pairs = (f"{cell.column}: {name}{number}" for number, cell in enumerate(cells, 1))
        return f"columns: {{{', '.join(pairs)}}}"

    if has_difficulty:
        setting = cite_setting(map_to("b_minus"))
        advice = (
            f"If a step is b minus such a value, as in PARSCALE, set {setting}. "
            "If it is b plus the value, write b_plus1 and so on."
        )
    else:
        advice = (
            f"If they are steps or thresholds on the theta scale, set {cite_setting(map_to('b'))}. "
            "If they are intercepts, write intercept1 and so on."
        )
    return Diagnostic(
        f"{list_columns(cells)} can mean several things. {advice} Say GPC or GR in a column "
        '"model". If they are something else, give them other names.'
    )
