"""A form's sections as a candidate meets them, on screen or in the preview."""

from dataclasses import dataclass

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.fixed_pages import directions
from sphinx_testform.edition.question import FormSection, Question
from sphinx_testform.screen.rendering import Renderer


@dataclass(frozen=True)
class ShownSection:
    """A form without sections is one with no `name`. `session` counts the STOPs before it."""

    questions: list[Question]
    name: str | None = None
    title: str = ""
    directions: str = ""
    minutes: float | None = None
    stop: bool = False
    session: int = 0

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)


def shown_sections(renderer: Renderer) -> list[ShownSection]:
    shown: list[ShownSection] = []
    for each in renderer.edition.sections(renderer.form):
        shown.append(_shown(renderer, each, sum(before.stop for before in shown)))
    return shown


def _shown(renderer: Renderer, each: FormSection, session: int) -> ShownSection:
    edition, section = renderer.edition, each.section
    if section is None:
        return ShownSection(each.questions)
    try:
        text = renderer.html(directions(edition.bank, edition.spec, section))
    except Diagnostic as error:
        raise InputError(
            f"{edition.spec.file}: the directions of {section.label}: {error}"
        ) from None
    title = section.heading or section.name
    return ShownSection(
        each.questions, section.name, title, text, section.minutes, section.stop, session
    )
