"""A form's sections as a candidate meets them, on screen or in the preview."""

from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.fixed_pages import parse_directions
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import count_announced_points
from sphinx_testform.screen.rendering import Renderer
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class ShownSection:
    """A section with its questions, and its directions as HTML.

    A form without sections has one of these, with no `name`. `session` counts the STOPs before it.
    `choice` says how many questions to answer, and `rules` how its marking differs from the test's.
    """

    questions: list[Question]
    name: str | None = None
    title: str = ""
    directions: str = ""
    choice: str = ""
    rules: str = ""
    minutes: float | None = None
    stop: bool = False
    session: int = 0

    @property
    def points(self) -> float:
        """The points that a candidate is told it is worth."""
        return count_announced_points(self.questions)


def render_sections(renderer: Renderer) -> list[ShownSection]:
    """The form's sections, in order."""
    shown_sections = []
    session = 0
    for form_section in renderer.edition.sections(renderer.form):
        section = form_section.section
        if section is None:
            shown_sections.append(ShownSection(form_section.questions))
            continue
        shown_section = ShownSection(
            questions=form_section.questions,
            name=section.name,
            title=section.heading or section.name,
            directions=_render_directions(renderer, section),
            choice=renderer.notices.describe_choice(section, form_section.questions),
            rules=renderer.notices.describe_section(section),
            minutes=section.minutes,
            stop=section.stop,
            session=session,
        )
        shown_sections.append(shown_section)
        if section.stop:
            session += 1
    return shown_sections


def _render_directions(renderer: Renderer, section: Section) -> Markup:
    bank, spec = renderer.edition.bank, renderer.edition.spec
    try:
        return renderer.render_text(parse_directions(bank, spec, section))
    except Diagnostic as error:
        raise InputError(f"{spec.file}: the directions of {section.label}: {error}") from None
