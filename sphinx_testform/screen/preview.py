"""A paper form page by page, in the booklet's own words. It needs no TeX."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.edition.fixed_pages import FixedPages
from sphinx_testform.edition.foot_marks import choose_foot_mark
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.forms.form import Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.screen.pieces import pieces
from sphinx_testform.screen.questions import ShownQuestion
from sphinx_testform.screen.reference import shown_pages
from sphinx_testform.screen.rendering import Renderer, naming, static_text
from sphinx_testform.screen.run_on import question_pieces
from sphinx_testform.screen.sections import ShownSection, shown_sections
from sphinx_testform.spec.sections import Section
from sphinx_testform.words import fill, words_for

# An id's weight outranks any theme's rule for p, table or img, without needing an id.
_SCOPE, _WEIGHTY_SCOPE = ".tf ", ".tf-preview:not(#none) "


@dataclass(frozen=True)
class _PageEntry:
    """A section's heading, or a piece of a question or of a passage.

    `share` is how much of a column a placeholder fills.
    """

    spot: Spot
    question: ShownQuestion | None = None
    lead: str = ""
    passage: str = ""
    share: float = 0
    runs_on: bool = False
    heading: ShownSection | None = None


@dataclass(frozen=True)
class _ItemPage:
    """`mark` names the phrase at its foot, and `section` the one section that it holds, if so."""

    columns: list[list[_PageEntry]]
    mark: str
    section: str


def preview_files(renderer: Renderer, fixed: Sequence[FixedPages]) -> dict[str, bytes]:
    page = renderer.template("preview_page.html", preview=Markup(preview_fragment(renderer, fixed)))
    style = static_text("preview.css", "content.css").replace(_SCOPE, _WEIGHTY_SCOPE)
    return renderer.files({"preview.css": style, "index.html": page})


def preview_fragment(renderer: Renderer, fixed: Sequence[FixedPages]) -> str:
    edition, form = renderer.edition, renderer.form
    spec = edition.spec
    pages = _pages(renderer)
    words, fields = _words(renderer), spec.booklet.candidate_fields
    shown = list(shown_pages(renderer, fixed))
    # The cover is a right-hand page, and so is a two-sided booklet's page 1.
    blank_before = spec.booklet.two_sided and sum(page.side == "front" for page in shown) % 2 == 0
    html = renderer.template(
        "preview.html",
        booklet=words,
        fields=filter(None, (words["name"], words["candidate_id"]) if fields is None else fields),
        instructions=renderer.instructions(),
        total=len(form.items),
        points=sum(question.points for question in edition.questions(form)),
        worth=renderer.worth,
        fixed=shown,
        blank_before=blank_before,
        two_sided=spec.booklet.two_sided,
        pages=pages,
        blank_pages=-(1 + len(shown) + blank_before + form.pages) % spec.booklet.pad_to,
    )
    # With no script to see which of these overflow, each must be open to the keyboard.
    for wide in ('<div class="tf-table"', '<div class="tf-formula"'):
        html = html.replace(wide, f'{wide} tabindex="0"')
    return html


def _pages(renderer: Renderer) -> list[_ItemPage]:
    """The form's item pages in order, blank ones included."""
    edition, form = renderer.edition, renderer.form
    columns_by_page: dict[int, list[list[_PageEntry]]] = {}
    sections_by_page: dict[int, list[Section | None]] = {}
    for on_form, shown in zip(edition.sections(form), shown_sections(renderer), strict=True):
        entries = [_PageEntry(on_form.spot, heading=shown)] if on_form.spot else []
        for group in on_form.groups:
            entries += _passage(renderer, group)
            for question in group.questions:
                entries += _question(renderer, question)
        column_count = edition.spec.columns_of(on_form.section)
        for entry in entries:
            page, column = entry.spot
            columns = columns_by_page.setdefault(page, [[] for _ in range(column_count)])
            columns[column - 1].append(entry)
            sections_by_page.setdefault(page, []).append(on_form.section)
    pages = []
    for page in range(1, form.pages + 1):
        titles = {section.heading if section else "" for section in sections_by_page.get(page, ())}
        title = titles.pop() if len(titles) == 1 else ""
        mark = choose_foot_mark(page, sections_by_page)
        pages.append(_ItemPage(columns_by_page.get(page, []), mark, title))
    return pages


def _heights(renderer: Renderer, question: Question) -> Heights | None:
    heights = renderer.edition.problem.heights
    return heights and heights.of(question.placement.section)


def _words(renderer: Renderer) -> dict[str, str]:
    return words_for("booklet", renderer.edition.language, renderer.edition.spec.words)


def _question(renderer: Renderer, question: Question) -> Iterator[_PageEntry]:
    heights, spots = _heights(renderer, question), question.placement.spots
    lines = heights.pieces(question.item.id) if heights else (1,) * len(spots)
    shown = question_pieces(renderer, question, lines)
    for index, (spot, height, piece) in enumerate(zip(spots, lines, shown, strict=True)):
        lead = _words(renderer)["continued"] if index else ""
        share = 0 if question.item.has_text else _share(renderer, height)
        yield _PageEntry(spot, piece, lead, share=share, runs_on=index < len(spots) - 1)


def _passage(renderer: Renderer, group: Group) -> Iterator[_PageEntry]:
    words = _words(renderer)
    stimulus, spots = group.stimulus, group.stimulus_spots
    if stimulus is None or not spots:
        return
    heights = _heights(renderer, group.questions[0])
    lines = (heights and heights.stimuli.get(stimulus.id)) or (1,) * len(spots)
    first, last = group.questions[0].number, group.questions[-1].number
    phrase = words["refer_one" if first == last else "refer_many"]
    leads = [fill(phrase, number=first, first=first, last=last)]
    leads += [words["continued"]] * (len(spots) - 1)
    if stimulus.text:
        with naming(stimulus):
            parts = pieces(renderer.stimulus_content(stimulus), lines)
            for spot, lead, part in zip(spots, leads, parts, strict=True):
                yield _PageEntry(spot, lead=lead, passage=renderer.html(part))
    else:
        label = renderer.placeholder("no_passage_text", stimulus.id)
        for spot, lead, height in zip(spots, leads, lines, strict=True):
            yield _PageEntry(spot, lead=lead, passage=label, share=_share(renderer, height))


def _share(renderer: Renderer, lines: int) -> float:
    heights = renderer.edition.problem.heights
    return round(lines / heights.column_lines, 3) if heights else 0
