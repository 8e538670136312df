"""What each section of the exam holds."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection
from sphinx_testform.edition.totals import count_max_points
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import Element, make_table
from sphinx_testform.report.many_forms import pick_first_versions
from sphinx_testform.report.measures import Difficulty
from sphinx_testform.report.wording import (
    NOTHING,
    format_bounds,
    format_fixed,
    format_number,
    format_range,
)
from sphinx_testform.spec.sections import Section


def describe_sections(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter that has a row for each section, if the spec has sections."""
    spec = edition.spec
    if not spec.sections:
        return
    first_versions = pick_first_versions(forms)
    sections_by_form = [edition.sections(form) for form in first_versions]
    # Each entry is one section of the spec, as it stands on each of the forms.
    instances_by_section = list(zip(*sections_by_form, strict=True))

    def make_column(
        measure: Callable[[FormSection], float],
        format_value: Callable[[float], str] = format_number,
    ) -> list[str]:
        """The range of a measure over the forms, for each section."""
        return [
            format_range(map(measure, instances), format_value)
            for instances in instances_by_section
        ]

    text_columns = {"Section": [section.name for section in spec.sections]}
    titles = [_format_title(section) for section in spec.sections]
    if any(titles):
        text_columns["Title"] = titles

    columns = {
        "Numbers": [_format_question_numbers(instances) for instances in instances_by_section],
        "Items": make_column(lambda section: len(section.questions)),
    }
    if any(isinstance(section.length, dict) for section in spec.sections):
        columns["Asked"] = [_format_length(section) for section in spec.sections]
    if spec.unscored is not None:
        columns["Unscored"] = make_column(_count_unscored)
    if spec.booklet.points:
        columns["Points"] = make_column(_sum_points)
    if any(section.minutes for section in spec.sections):
        columns["Minutes"] = [_format_minutes(section) for section in spec.sections]
    if spec.on_paper:
        columns["Pages"] = make_column(_count_pages)
    if difficulty := Difficulty.choose(edition):
        average = partial(_average_difficulty, difficulty)
        columns[f"Mean {difficulty.name}"] = make_column(average, format_fixed)

    notes = []
    if len(first_versions) > 1:
        notes.append("A range runs over the forms.")
    if spec.on_paper:
        notes.append("A page that two sections share counts for both.")
    yield make_table("Each section", text_columns, columns, " ".join(notes))


def _format_title(section: Section) -> str:
    """A section's title, if it has one, and whether candidates must stop at its end."""
    words = [section.title] if section.title else []
    if section.stop:
        words.append("(STOP)")
    return " ".join(words)


def _format_length(section: Section) -> str:
    """The number of items that the spec asks of a section."""
    if isinstance(section.length, dict):
        return format_bounds(section.length.get("min"), section.length.get("max"))
    return str(section.length or NOTHING)


def _format_minutes(section: Section) -> str:
    return format_number(section.minutes) if section.minutes else NOTHING


def _format_question_numbers(instances: Sequence[FormSection]) -> str:
    """The lowest and the highest question number that a section has on any form."""
    first = min(section.questions[0].number for section in instances)
    last = max(section.questions[-1].number for section in instances)
    return f"{first}–{last}" if first < last else str(first)


def _count_unscored(section: FormSection) -> int:
    return sum(not question.scored for question in section.questions)


def _sum_points(section: FormSection) -> float:
    return count_max_points(section.questions)


def _average_difficulty(difficulty: Difficulty, section: FormSection) -> float:
    """The mean difficulty of a section's scored items."""
    return difficulty.average([question.item for question in section.questions if question.scored])


def _count_pages(section: FormSection) -> int:
    """The number of pages from a section's heading, or else its first block, to its last block."""
    spots = [spot for group in section.groups for spot in group.stimulus_spots]
    spots += [spot for question in section.questions for spot in question.placement.spots]
    first_spot = section.spot or min(spots)
    return max(spots).page - first_spot.page + 1
