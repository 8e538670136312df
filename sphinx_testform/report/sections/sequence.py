"""Keys, categories and difficulty, position by position."""

from collections.abc import Iterator, Sequence
from functools import partial

from sphinx_testform.bank.model import OPTION_LETTERS
from sphinx_testform.bank.values import as_number, shown, sort_key
from sphinx_testform.edition import Edition, Question
from sphinx_testform.forms import Form
from sphinx_testform.report.charts.sequence import Band, Strip, draw_strip, fits_as_label
from sphinx_testform.report.measures import Difficulty
from sphinx_testform.report.parts import Cell, Chart, Column, Part, Table, number_columns
from sphinx_testform.report.wording import NOTHING, fixed, joined, shortened

_MOST_CATEGORY_COLUMNS = 3
_MOST_CATEGORIES = 16
_MOST_ROWS = 32
_MOST_POSITIONS = 60
_NOT_CATEGORIES = {"id", "key", "stimulus", "stem", "p_value", "a", "b", "c", "d", "lines"}


def along_the_form(edition: Edition, forms: Sequence[Form]) -> Iterator[Part]:
    categories, difficulty = category_columns(edition), Difficulty.of(edition)
    for form in forms:
        questions = edition.questions(form)
        bands = [_key_band(edition, questions)]
        bands += [_band(edition, questions, *category) for category in categories.items()]
        bands = [band for band in bands if any(band.values)]
        if not bands and not difficulty:
            continue
        charts = -(-len(questions) // _MOST_POSITIONS)
        width = -(-len(questions) // charts)
        for start in range(0, len(questions), width):
            strip = _strip(questions, bands, difficulty, slice(start, start + width))
            span = f", positions {strip.positions[0]} to {strip.positions[-1]}" * (charts > 1)
            yield _chart(f"Form {form.name}{span}", strip, questions[start : start + width])


def category_columns(edition: Edition) -> dict[str, list[str]]:
    """The columns by which the spec groups items, the most used first, each with its values."""
    uses: dict[str, int] = {}
    for clause in edition.spec.clauses:
        tested = {column for each in clause.conditions for column, _ in each.literals}
        for column in (*clause.group_columns, *clause.sort_columns, *sorted(tested)):
            uses[column] = uses.get(column, 0) + 1
    rows = [edition.bank.rows()[id_] for id_ in edition.assembly.item_ids]
    found: dict[str, list[str]] = {}
    for column in sorted(uses, key=lambda column: -uses[column]):
        values = {value for row in rows if (value := row.get(column)) is not None}
        is_measure = any(isinstance(v, float) and (as_number(v) or 0) % 1 for v in values)
        room = min(_MOST_CATEGORIES, _MOST_ROWS - sum(map(len, found.values())))
        if column not in _NOT_CATEGORIES and not is_measure and 1 < len(values) <= room:
            found[column] = [
                shown(v) for v in sorted(values, key=lambda v: (sort_key(v), shown(v)))
            ]
    return dict(list(found.items())[:_MOST_CATEGORY_COLUMNS])


def _letters(question: Question) -> tuple[str, ...]:
    """A bank of statistics alone has keys but no options; a written answer is no letter."""
    item = question.item
    lettered = item.options or (not item.has_text and set(item.key) <= set(OPTION_LETTERS))
    return tuple(question.key) if lettered else ()


def _key_band(edition: Edition, questions: Sequence[Question]) -> Band:
    """Every letter on offer has a row, so that one which is never the key stands out."""
    keys = [_letters(question) for question in questions]
    offered = OPTION_LETTERS[: max(len(question.item.options) for question in questions)]
    return Band("key", sorted(set(offered).union(*keys)), keys)


def _band(edition: Edition, questions: Sequence[Question], column: str, levels: list[str]) -> Band:
    cells = (edition.bank.rows()[question.item.id].get(column) for question in questions)
    return Band(column, levels, [() if cell is None else (shown(cell),) for cell in cells])


def _strip(
    questions: Sequence[Question], bands: Sequence[Band], difficulty: Difficulty | None, part: slice
) -> Strip:
    questions = questions[part]
    paged = questions[0].placement.page is not None
    return Strip(
        positions=[question.number for question in questions],
        bands=[Band(band.name, band.levels, band.values[part]) for band in bands],
        measure=difficulty.name if difficulty else "",
        difficulties=[difficulty.value(q.item) for q in questions] if difficulty else [],
        stretches=[q.placement.page if paged else q.item.stimulus for q in questions],
    )


def _chart(caption: str, strip: Strip, questions: Sequence[Question]) -> Chart:
    notes = []
    if len(set(strip.stretches)) > 1:
        parted = "pages" if questions[0].placement.page else "item sets"
        notes.append(f"Vertical lines separate the {parted}.")
    stand_ins: dict[str, str] = {}
    for label in (label for band in strip.bands for label in (band.name, *band.levels)):
        if not fits_as_label(label) and label not in stand_ins:
            mark, start = f"({len(stand_ins) + 1})", shortened(label, 30)
            stand_ins[label] = f"{start} {mark}" if fits_as_label(start) else mark
            notes.append(f"{mark} {shortened(label)}.")
    shows = [band.name for band in strip.bands] + [strip.measure] * bool(strip.measure)
    return Chart(
        caption,
        f"{caption}: the {joined(shows)} of the item at each position.",
        partial(draw_strip, strip=strip, stand_ins=stand_ins),
        " ".join(notes),
        _values(caption, strip, questions),
    )


def _values(caption: str, strip: Strip, questions: Sequence[Question]) -> Table:
    columns = [Column("Position", "right"), Column("Item")]
    columns += [Column(band.name) for band in strip.bands]
    columns += number_columns(strip.measure) if strip.measure else []
    rows = []
    for index, question in enumerate(questions):
        row: list[Cell] = [str(question.number), question.item.id]
        row += [", ".join(band.values[index]) or NOTHING for band in strip.bands]
        if strip.measure:
            value = strip.difficulties[index]
            row.append(NOTHING if value is None else fixed(value))
        rows.append(row)
    return Table(caption, columns, rows)
