"""What each section of the exam holds."""

from collections.abc import Callable, Iterator, Sequence

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection, Question
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import DataTable, Element, TableColumn, number_columns
from sphinx_testform.report.measures import Difficulty
from sphinx_testform.report.wording import NOTHING, bounds, distinct_forms, fixed, number, span
from sphinx_testform.spec.sections import Section

# A section's questions on each form.
OnForms = Sequence[Sequence[Question]]


def by_section(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    spec, distinct = edition.spec, distinct_forms(forms)
    if not spec.sections:
        return
    found = [[each.questions for each in edition.sections(form)] for form in distinct]
    held: list[OnForms] = list(zip(*found, strict=True))

    def spans(measure: Callable[[Sequence[Question]], float]) -> list[str]:
        return [span(map(measure, on_forms)) for on_forms in held]

    columns = {"Numbers": list(map(_numbers, held)), "Items": spans(len)}
    if any(isinstance(section.length, dict) for section in spec.sections):
        columns["Asked"] = list(map(_asked, spec.sections))
    if spec.unscored is not None:
        columns["Unscored"] = spans(lambda questions: sum(not q.scored for q in questions))
    if spec.booklet.points:
        columns["Points"] = spans(lambda questions: sum(q.scored_points for q in questions))
    if any(section.minutes for section in spec.sections):
        columns["Minutes"] = [number(s.minutes) if s.minutes else NOTHING for s in spec.sections]
    if spec.on_paper:
        by_form = [map(_page_count, edition.sections(form)) for form in distinct]
        columns["Pages"] = list(map(span, zip(*by_form, strict=True)))
    if difficulty := Difficulty.of(edition):
        columns[f"Mean {difficulty.name}"] = [
            span((difficulty.mean([q.item for q in each if q.scored]) for each in on_forms), fixed)
            for on_forms in held
        ]
    names = {"Section": [section.name for section in spec.sections]}
    if any(titles := list(map(_title, spec.sections))):
        names["Title"] = titles
    rows = list(zip(*names.values(), *columns.values(), strict=True))
    notes = "A range runs over the forms. " * (len(distinct) > 1)
    notes += "A page that two sections share counts for both." * spec.on_paper
    headings = [*map(TableColumn, names), *number_columns(*columns)]
    yield DataTable("Each section", headings, rows, notes.strip())


def _title(section: Section) -> str:
    return " ".join(filter(None, [section.title, "(STOP)" * section.stop]))


def _asked(section: Section) -> str:
    if isinstance(section.length, dict):
        return bounds(section.length.get("min"), section.length.get("max"))
    return str(section.length or NOTHING)


def _numbers(on_forms: OnForms) -> str:
    first, last = min(each[0].number for each in on_forms), max(e[-1].number for e in on_forms)
    return f"{first}–{last}" if first < last else str(first)


def _page_count(section: FormSection) -> int:
    spots = [spot for group in section.groups for spot in group.stimulus_spots]
    spots += [spot for question in section.questions for spot in question.placement.spots]
    return max(spots).page - (section.spot or min(spots)).page + 1
