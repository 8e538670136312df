"""The page's tables: reliability, levels, items to check, and typed answers."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.edition import totals
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Strong,
    TableColumn,
    make_number_columns,
)
from sphinx_testform.report.wording import (
    NOTHING,
    format_fixed,
    format_number,
    format_percent,
    shorten,
)
from sphinx_testform.scoring.analysis import Analysis
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.reliability import Reliability
from sphinx_testform.scoring.reported import ReportedScores
from sphinx_testform.scoring.wrong_answers import WrongAnswer
from sphinx_testform.spec.marking import Marking

_MOST_FORMS = 100
_MOST_TYPED_ROWS = 400
# Of each question's unreadable answers, and of its wrong ones.
_MOST_ANSWERS = 5
_MOST_CANDIDATES = 2
_LONGEST_ANSWER = 80


def tabulate_reliability(forms: Sequence[Reliability]) -> DataTable:
    """A row for each form with its versions, and below it one for each of its sections."""
    rows = []
    for form in forms[:_MOST_FORMS]:
        rows.append([form.name, "All", f"{form.candidates:,}", *_format_figures(form)])
        rows += [["", section.name, "", *_format_figures(section)] for section in form.sections]
    titles = ("Candidates", "Maximum", "Mean", "Standard deviation", "Alpha", "Standard error")
    columns = [TableColumn("Form"), TableColumn("Section"), *make_number_columns(*titles)]
    if not any(form.sections for form in forms):
        del columns[1]
        rows = [[name, *figures] for name, _, *figures in rows]
    note = (
        "Cronbach's alpha says how consistently the questions rank candidates: 1 is perfect, and "
        "few questions or few candidates make it low or unsure. It leaves out questions that await "
        "marks. About two scores in three lie within one standard error of the true score."
    )
    if len(forms) > _MOST_FORMS:
        note += f" These are the first {_MOST_FORMS} of {len(forms):,} forms."
    return DataTable("Points and reliability", columns, rows, note)


def _format_figures(reliability: Reliability) -> list[str]:
    figures = reliability.mean, reliability.deviation, reliability.alpha, reliability.standard_error
    cells = [NOTHING if figure is None else format_fixed(figure) for figure in figures]
    return [format_number(reliability.max_points), *cells]


def tabulate_levels(reports: Sequence[ReportedScores]) -> Iterator[DataTable]:
    """Yield a table of the candidates at each level, for the test and for each section."""
    by_section = group_pairs((section, report) for report in reports for section in report.levels)
    for section, section_reports in by_section.items():
        counts: Counter[str | None] = Counter()
        starts: dict[str | None, str] = {}
        for report in section_reports:
            counts.update(report.levels[section][row] for row in report.form.present_rows)
            starts |= _describe_starts(report, section)
        names = {"": "Below these", None: "Not yet known"}
        starts |= {level: "" for level in names if counts[level]}
        rows = [
            [
                names.get(level) or level or "",
                start,
                f"{counts[level]:,}",
                format_percent(counts[level], counts.total()),
            ]
            for level, start in starts.items()
        ]
        columns = [TableColumn("Level"), *make_number_columns("From", "Candidates", "Share")]
        yield DataTable(f"Levels in section {section}" if section else "Levels", columns, rows)


def _describe_starts(report: ReportedScores, section_name: str) -> dict[str | None, str]:
    """Where each level starts, as the spec gives it, from the highest level down."""
    questions = report.form.sheet.questions
    marking: Marking = report.form.sheet.edition.spec.marking
    for section, indexes in totals.split_sections(report.form.sheet.questions):
        if section and section.name == section_name:
            marking = section.marking
            questions = tuple(questions[index] for index in indexes)
    unit = "on the scale" if marking.has_scale_levels else "points"
    starts: dict[str | None, str] = {}
    for name, _ in reversed(totals.resolve_levels(marking, totals.count_max_points(questions))):
        least = marking.thresholds[name]
        starts[name] = least if isinstance(least, str) else f"{format_number(least)} {unit}"
    return starts


def tabulate_doubts(analysis: Analysis) -> DataTable:
    """A row for each item whose key looks wrong, or that has answers which cannot be read."""
    unreadable_counts: Counter[str] = Counter()
    for answer in analysis.wrong_answers:
        unreadable_counts[answer.place.item_id] += answer.count * answer.is_unreadable
    rows = []
    for statistics in analysis.items:
        reasons = []
        if doubt := analysis.key_doubts.get(statistics.item.id):
            reasons.append(f"{doubt[0].upper()}{doubt[1:]}.")
        if count := unreadable_counts[statistics.item.id]:
            reasons.append(f"{format_count(count, 'typed answer')} could not be read.")
        if reasons:
            rows.append([statistics.item.id, statistics.printed_as, "\n".join(reasons)])
    columns = list(map(TableColumn, ("Item", "Printed as", "Why")))
    note = "Letters are the bank's, before any shuffling."
    return DataTable(format_count(len(rows), "item"), columns, rows, note)


def tabulate_typed_answers(analysis: Analysis, file_name: str) -> DataTable:
    """The commonest unreadable and wrong answers to each question or part."""
    rows: list[list[Cell]] = []
    by_place = group_pairs((answer.place, answer) for answer in analysis.wrong_answers)
    for place, answers in by_place.items():
        name = place.name
        if analysis.has_twins:
            name += f" in {join_names(sorted({test for entry in answers for test in entry.tests}))}"
        heading = [name, shorten(place.key, _LONGEST_ANSWER)]
        for alike in group_pairs((answer.is_unreadable, answer) for answer in answers).values():
            for answer in alike[:_MOST_ANSWERS]:
                rows.append([*heading, *_format_answer(answer)])
                heading = ["", ""]
    columns = list(map(TableColumn, ("Item", "Key", "Answer", "Problem")))
    columns += [TableColumn("Count", "right"), TableColumn("Candidates")]
    note = f"{file_name} has every unreadable answer, and more of the wrong ones."
    return DataTable("Answers that earned nothing", columns, rows[:_MOST_TYPED_ROWS], note)


def _format_answer(answer: WrongAnswer) -> list[Cell]:
    return [
        shorten(answer.list_spellings()[0], _LONGEST_ANSWER),
        Strong(answer.problem) if answer.is_unreadable else answer.problem,
        f"{answer.count:,}",
        answer.name_candidates(_MOST_CANDIDATES),
    ]
