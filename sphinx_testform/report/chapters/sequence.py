"""Keys, categories and difficulty, position by position."""

from collections.abc import Iterator, Sequence
from functools import partial

from sphinx_testform.common.values import as_number, shown, sort_key
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.forms.form import Form
from sphinx_testform.report.charts.sequence import (
    PositionPlot,
    Track,
    draw_positions,
    fits_as_label,
)
from sphinx_testform.report.elements import (
    Cell,
    Chart,
    DataTable,
    Element,
    TableColumn,
    number_columns,
)
from sphinx_testform.report.many_forms import sample, sample_note
from sphinx_testform.report.measures import Difficulty
from sphinx_testform.report.wording import NOTHING, fixed, joined, shortened

_MOST_CATEGORY_COLUMNS = 3
_MOST_CATEGORIES = 16
_MOST_ROWS = 32
_MOST_POSITIONS = 60
_NOT_CATEGORIES = {"id", "key", "stimulus", "stem", "p_value", "a", "b", "c", "d", "lines"}


def along_the_form(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    if charts := list(_charts(edition, sample(forms))):
        yield from sample_note(forms)
        yield from charts


def _charts(edition: Edition, forms: Sequence[Form]) -> Iterator[Chart]:
    categories, difficulty = category_columns(edition), Difficulty.of(edition)
    for form in forms:
        questions = edition.questions(form)
        tracks = [_key_track(questions)]
        tracks += [
            Track("scoring", ["unscored"], [("unscored",) * (not q.scored) for q in questions])
        ]
        names = [section.name for section in edition.spec.sections]
        places = [(q.section.name,) if q.section else () for q in questions]
        tracks += [Track("section", names, places)] * (len(names) <= _MOST_CATEGORIES)
        tracks += [_track(edition, questions, *category) for category in categories.items()]
        tracks = [track for track in tracks if any(track.values)]
        if not tracks and not difficulty:
            continue
        charts = -(-len(questions) // _MOST_POSITIONS)
        width = -(-len(questions) // charts)
        for start in range(0, len(questions), width):
            plot = _plot(questions, tracks, difficulty, slice(start, start + width))
            span = f", positions {plot.positions[0]} to {plot.positions[-1]}" * (charts > 1)
            yield _chart(f"Form {form.name}{span}", plot, questions[start : start + width])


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


def _key_track(questions: Sequence[Question]) -> Track:
    """A row for each place among the options, so that one which is never the key stands out."""
    chosen = [question for question in questions if question.key_places or question.item.options]
    counts = (
        max(len(q.item.options) * (not q.has_parts), *(index + 1 for index in q.key_places), 0)
        for q in chosen
    )
    levels = [
        "/".join(sorted({q.all_labels[index : index + 1] for q in chosen} - {""}))
        for index in range(max(counts, default=0))
    ]
    return Track("key", levels, [tuple(levels[i] for i in q.key_places) for q in questions])


def _track(
    edition: Edition, questions: Sequence[Question], column: str, levels: list[str]
) -> Track:
    cells = (edition.bank.rows()[question.item.id].get(column) for question in questions)
    return Track(column, levels, [() if cell is None else (shown(cell),) for cell in cells])


def _plot(
    questions: Sequence[Question],
    tracks: Sequence[Track],
    difficulty: Difficulty | None,
    part: slice,
) -> PositionPlot:
    questions = questions[part]
    paged = questions[0].placement.page is not None
    return PositionPlot(
        positions=[question.position for question in questions],
        tracks=[Track(track.name, track.levels, track.values[part]) for track in tracks],
        measure=difficulty.name if difficulty else "",
        difficulties=[difficulty.value(q.item) for q in questions] if difficulty else [],
        stretches=[q.placement.page if paged else q.item.stimulus for q in questions],
    )


def _chart(caption: str, plot: PositionPlot, questions: Sequence[Question]) -> Chart:
    notes = []
    if len(set(plot.stretches)) > 1:
        parted = "pages" if questions[0].placement.page else "item sets"
        notes.append(f"Vertical lines separate the {parted}.")
    short_labels: dict[str, str] = {}
    for label in (label for track in plot.tracks for label in (track.name, *track.levels)):
        if not fits_as_label(label) and label not in short_labels:
            mark, start = f"({len(short_labels) + 1})", shortened(label, 30)
            short_labels[label] = f"{start} {mark}" if fits_as_label(start) else mark
            notes.append(f"{mark} {shortened(label)}.")
    shows = [track.name for track in plot.tracks] + [plot.measure] * bool(plot.measure)
    return Chart(
        caption,
        f"{caption}: the {joined(shows)} of the item at each position.",
        partial(draw_positions, plot=plot, short_labels=short_labels),
        " ".join(notes),
        _values(caption, plot, questions),
    )


def _values(caption: str, plot: PositionPlot, questions: Sequence[Question]) -> DataTable:
    columns = [TableColumn("Position", "right"), TableColumn("Item")]
    is_renumbered = any(question.number != question.position for question in questions)
    columns += number_columns("Number") * is_renumbered
    columns += [TableColumn(track.name) for track in plot.tracks]
    columns += number_columns(plot.measure) if plot.measure else []
    rows = []
    for index, question in enumerate(questions):
        row: list[Cell] = [str(question.position), question.item.id]
        row += [str(question.number)] * is_renumbered
        for track in plot.tracks:
            values: Sequence[str] = track.values[index]
            if track.name == "key" and question.response:
                values = question.response.printed_key
            row.append(", ".join(values) if track.values[index] else NOTHING)
        if plot.measure:
            value = plot.difficulties[index]
            row.append(NOTHING if value is None else fixed(value))
        rows.append(row)
    return DataTable(caption, columns, rows)
