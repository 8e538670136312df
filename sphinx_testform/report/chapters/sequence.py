"""Keys, categories and difficulty, position by position."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from sphinx_testform.common.lists import list_entries
from sphinx_testform.common.values import Value, format_value, sort_key
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.forms.form import Form
from sphinx_testform.report.charts.sequence import PositionPlot, Track, can_be_label, draw_positions
from sphinx_testform.report.elements import Chart, DataTable, Element, TableColumn
from sphinx_testform.report.many_forms import note_sample, pick_sample
from sphinx_testform.report.measures import Difficulty
from sphinx_testform.report.wording import NOTHING, format_fixed, join_with_and, shorten

_MOST_CATEGORY_COLUMNS = 3
# The most rows of marks for one column, and for all the columns together.
_MOST_CATEGORIES = 16
_MOST_CATEGORY_ROWS = 32
_MOST_POSITIONS_IN_A_CHART = 60
# A label that a chart cannot show is cut to this many characters, and given in the note.
_SHORT_LABEL_LENGTH = 30
_KEY_TRACK = "key"
_NOT_CATEGORIES = {"id", "key", "stimulus", "stem", "p_value", "a", "b", "c", "d", "lines"}


def describe_positions(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter that charts each form from its first position to its last."""
    categories = find_category_columns(edition)
    difficulty = Difficulty.choose(edition)
    charts: list[Chart] = []
    for form in pick_sample(forms):
        charts += _chart_form(edition, form, categories, difficulty)
    if charts:
        yield from note_sample(forms)
        yield from charts


def find_category_columns(edition: Edition) -> dict[str, list[str]]:
    """The columns by which the spec groups items, the most used first, each with its values."""
    bank_rows = edition.bank.rows()
    rows = [bank_rows[id_] for id_ in edition.assembly.item_ids]
    categories: dict[str, list[str]] = {}
    rows_left = _MOST_CATEGORY_ROWS
    for column, _ in _count_column_uses(edition).most_common():
        cells = (row.get(column) for row in rows)
        values = {value for cell in cells for value in list_entries(cell)}
        if column in _NOT_CATEGORIES or any(map(_is_fractional, values)):
            continue
        if 1 < len(values) <= min(_MOST_CATEGORIES, rows_left):
            sorted_values = sorted(values, key=lambda value: (sort_key(value), format_value(value)))
            categories[column] = [format_value(value) for value in sorted_values]
            rows_left -= len(values)
        if len(categories) == _MOST_CATEGORY_COLUMNS:
            break
    return categories


def _count_column_uses(edition: Edition) -> Counter[str]:
    """How often the spec's rules and goals group by, sort by or test each column."""
    uses: Counter[str] = Counter()
    for clause in edition.spec.clauses:
        tested_columns: set[str] = set()
        for condition in clause.conditions:
            tested_columns.update(column for column, _ in condition.literals)
        uses.update([*clause.group_columns, *clause.sort_columns, *sorted(tested_columns)])
    return uses


def _is_fractional(value: Value) -> bool:
    """Whether a cell holds a number that is not whole, which makes its column a measure."""
    return isinstance(value, float) and value % 1 != 0


def _chart_form(
    edition: Edition, form: Form, categories: Mapping[str, list[str]], difficulty: Difficulty | None
) -> Iterator[Chart]:
    """The charts of one form, over which its positions are shared about evenly."""
    questions = edition.questions(form)
    tracks = _make_tracks(edition, questions, categories)
    if not tracks and not difficulty:
        return
    chart_count = math.ceil(len(questions) / _MOST_POSITIONS_IN_A_CHART)
    chart_width = math.ceil(len(questions) / chart_count)
    for start in range(0, len(questions), chart_width):
        part = slice(start, start + chart_width)
        tracks_in_part = [replace(track, values=track.values[part]) for track in tracks]
        plot = _make_plot(questions[part], tracks_in_part, difficulty)
        caption = f"Form {form.name}"
        if chart_count > 1:
            caption += f", positions {plot.positions[0]} to {plot.positions[-1]}"
        yield _make_chart(caption, plot, questions[part])


def _make_tracks(
    edition: Edition, questions: Sequence[Question], categories: Mapping[str, list[str]]
) -> list[Track]:
    """The tracks for keys, unscored items, sections and categories that have any mark."""
    scoring = [() if question.scored else ("unscored",) for question in questions]
    tracks = [_make_key_track(questions), Track("scoring", ["unscored"], scoring)]

    section_names = [section.name for section in edition.spec.sections]
    if len(section_names) <= _MOST_CATEGORIES:
        sections = [(question.section.name,) if question.section else () for question in questions]
        tracks.append(Track("section", section_names, sections))

    rows = edition.bank.rows()
    for column, levels in categories.items():
        cells = [rows[question.item.id].get(column) for question in questions]
        values = [tuple(map(format_value, list_entries(cell))) for cell in cells]
        tracks.append(Track(column, levels, values))
    return [track for track in tracks if any(track.values)]


def _make_key_track(questions: Sequence[Question]) -> Track:
    """A track with a row for each place among the options.

    A place that is never the key has a row too, so that it stands out.
    """
    with_options = [
        question for question in questions if question.key_places or question.item.options
    ]
    place_count = max(map(_count_option_places, with_options), default=0)
    label_sets = {question.all_labels for question in with_options}
    levels = []
    for place in range(place_count):
        labels = {label_set[place] for label_set in label_sets if place < len(label_set)}
        levels.append("/".join(sorted(labels)))
    keys = [tuple(levels[place] for place in question.key_places) for question in questions]
    return Track(_KEY_TRACK, levels, keys)


def _count_option_places(question: Question) -> int:
    """The number of a question's own options. An item without text has those up to its key."""
    option_count = 0 if question.has_parts else len(question.item.options)
    last_key_place = max(question.key_places, default=-1)
    return max(option_count, last_key_place + 1)


def _make_plot(
    questions: Sequence[Question], tracks: Sequence[Track], difficulty: Difficulty | None
) -> PositionPlot:
    """All that one chart draws of these questions."""
    stretches: list[object]
    if questions[0].placement.page is None:
        stretches = [question.item.stimulus for question in questions]
    else:
        stretches = [question.placement.page for question in questions]
    difficulties = []
    if difficulty:
        difficulties = [difficulty.read(question.item) for question in questions]
    positions = [question.position for question in questions]
    return PositionPlot(positions, tracks, difficulty, difficulties, stretches)


def _make_chart(caption: str, plot: PositionPlot, questions: Sequence[Question]) -> Chart:
    """The chart of a plot, with its notes and a table that can stand in for it."""
    notes = []
    if len(set(plot.stretches)) > 1:
        stretch_name = "pages" if questions[0].placement.page else "item sets"
        notes.append(f"Vertical lines separate the {stretch_name}.")
    short_labels: dict[str, str] = {}
    for label in plot.labels:
        if not can_be_label(label) and label not in short_labels:
            mark = f"({len(short_labels) + 1})"
            start = shorten(label, _SHORT_LABEL_LENGTH)
            short_labels[label] = f"{start} {mark}" if can_be_label(start) else mark
            notes.append(f"{mark} {shorten(label)}.")
    subjects = [track.name for track in plot.tracks]
    if plot.measure:
        subjects.append(plot.measure.name)
    return Chart(
        caption,
        f"{caption}: the {join_with_and(subjects)} of the item at each position.",
        partial(draw_positions, plot=plot, short_labels=short_labels),
        " ".join(notes),
        _tabulate_plot(caption, plot, questions),
    )


def _tabulate_plot(caption: str, plot: PositionPlot, questions: Sequence[Question]) -> DataTable:
    """A row for each position, with what the chart shows there."""
    is_renumbered = any(question.number != question.position for question in questions)
    columns = [TableColumn("Position", "right"), TableColumn("Item")]
    if is_renumbered:
        columns.append(TableColumn("Number", "right"))
    columns += [TableColumn(track.name) for track in plot.tracks]
    if plot.measure:
        columns.append(TableColumn(plot.measure.name, "right"))

    rows = []
    for index, question in enumerate(questions):
        row = [str(question.position), question.item.id]
        if is_renumbered:
            row.append(str(question.number))
        row += [_format_levels(track, index, question) for track in plot.tracks]
        if plot.measure:
            value = plot.difficulties[index]
            row.append(NOTHING if value is None else format_fixed(value))
        rows.append(row)
    return DataTable(caption, columns, rows)


def _format_levels(track: Track, index: int, question: Question) -> str:
    """The levels that the question with this index has in a track."""
    levels = track.values[index]
    if not levels:
        return NOTHING
    if track.name == _KEY_TRACK and question.response:
        # A level such as A/F stands for several labels, of which the question prints one.
        return question.response.spelled_key
    return ", ".join(levels)
