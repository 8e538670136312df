"""A paper form page by page, in the booklet's own words. It needs no TeX."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.edition.fixed_pages import FixedPages
from sphinx_testform.edition.foot_marks import choose_foot_mark
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.edition.totals import count_announced_points
from sphinx_testform.forms.form import Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.screen.fixed_pages import render_fixed_pages
from sphinx_testform.screen.pieces import cut_text
from sphinx_testform.screen.questions import ShownQuestion
from sphinx_testform.screen.rendering import Renderer, locate_errors, read_static_files
from sphinx_testform.screen.run_on import cut_question
from sphinx_testform.screen.sections import ShownSection, render_sections
from sphinx_testform.spec.sections import Section
from sphinx_testform.words import fill, load_words

# The selector that starts each rule of content.css, and what the preview puts in its place.
# `:not(#none)` has the weight of an id, so it outranks any theme's rule for p, table or img.
_SCOPE = ".tf "
_WEIGHTY_SCOPE = ".tf-preview:not(#none) "
# The start of each element that scrolls sideways if it is too wide.
_SCROLLING_TAGS = ('<div class="tf-table"', '<div class="tf-formula"')
_COVER_PAGES = 1


@dataclass(frozen=True)
class _PageEntry:
    """A section's heading, or a piece of a question or of a passage.

    `lead` is the line above the piece. `share` is how much of a column a placeholder fills.
    `runs_on` is whether the question has another piece after this.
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
    """A numbered page, with the entries of each column. A blank page has no columns.

    `mark` names the phrase at its foot. `section` is the title of its section, if it has just one.
    """

    columns: list[list[_PageEntry]]
    mark: str
    section: str


def build_preview_files(renderer: Renderer, fixed: Sequence[FixedPages]) -> dict[str, bytes]:
    """The files of the preview's folder, by name."""
    preview = Markup(render_preview(renderer, fixed))
    page = renderer.render_template("preview_page.html", preview=preview)
    style = read_static_files("preview.css", "content.css").replace(_SCOPE, _WEIGHTY_SCOPE)
    return renderer.gather_files({"preview.css": style, "index.html": page})


def render_preview(renderer: Renderer, fixed: Sequence[FixedPages]) -> str:
    """The whole booklet as HTML that can stand inside any page."""
    form, booklet = renderer.form, renderer.edition.spec.booklet
    questions = renderer.edition.questions(form)
    item_pages = _lay_out_pages(renderer)
    words = _load_booklet_words(renderer)
    fields = booklet.candidate_fields
    if fields is None:
        fields = (words["name"], words["candidate_id"])
    fixed_pages = render_fixed_pages(renderer, fixed)
    front_page_count = sum(page.side == "front" for page in fixed_pages)
    # The cover is a right-hand page, and so is a two-sided booklet's page 1.
    has_blank_before = booklet.two_sided and front_page_count % 2 == 0
    page_count = _COVER_PAGES + len(fixed_pages) + int(has_blank_before) + form.pages
    html = renderer.render_template(
        "preview.html",
        booklet=words,
        fields=[label for label in fields if label],
        instructions=renderer.render_instructions(),
        total=len(questions),
        points=count_announced_points(questions),
        notices=renderer.notices.list_for_cover(questions),
        worth=renderer.describe_points,
        fixed=fixed_pages,
        blank_before=has_blank_before,
        two_sided=booklet.two_sided,
        pages=item_pages,
        blank_pages=-page_count % booklet.pad_to,
    )
    # With no script to see which of these overflow, each must be open to the keyboard.
    for tag in _SCROLLING_TAGS:
        html = html.replace(tag, f'{tag} tabindex="0"')
    return html


def _lay_out_pages(renderer: Renderer) -> list[_ItemPage]:
    """The form's item pages in order, blank ones included."""
    edition, form = renderer.edition, renderer.form
    columns_by_page: dict[int, list[list[_PageEntry]]] = {}
    sections_by_page: dict[int, list[Section | None]] = {}
    sections = zip(edition.sections(form), render_sections(renderer), strict=True)
    for form_section, shown_section in sections:
        column_count = edition.spec.columns_of(form_section.section)
        for entry in _render_entries(renderer, form_section, shown_section):
            page, column = entry.spot
            columns = columns_by_page.setdefault(page, [[] for _ in range(column_count)])
            columns[column - 1].append(entry)
            sections_by_page.setdefault(page, []).append(form_section.section)
    return [
        _ItemPage(
            columns=columns_by_page.get(page, []),
            mark=choose_foot_mark(page, sections_by_page),
            section=_find_sole_title(sections_by_page.get(page, [])),
        )
        for page in range(1, form.pages + 1)
    ]


def _find_sole_title(sections: Sequence[Section | None]) -> str:
    """The title that these sections all have, or nothing if they differ."""
    titles = {section.heading if section else "" for section in sections}
    return titles.pop() if len(titles) == 1 else ""


def _render_entries(
    renderer: Renderer, form_section: FormSection, shown_section: ShownSection
) -> Iterator[_PageEntry]:
    """All the entries of one section, in order."""
    if form_section.spot:
        yield _PageEntry(form_section.spot, heading=shown_section)
    for group in form_section.groups:
        yield from _render_passage_entries(renderer, group)
        for question in group.questions:
            yield from _render_question_entries(renderer, question)


def _render_question_entries(renderer: Renderer, question: Question) -> Iterator[_PageEntry]:
    """An entry for each piece of a question. Most questions have one."""
    spots = question.placement.spots
    heights = _find_heights(renderer, question)
    piece_lines = heights.pieces(question.item.id) if heights else (1,) * len(spots)
    pieces = cut_question(renderer, question, piece_lines)
    for index, (spot, lines, piece) in enumerate(zip(spots, piece_lines, pieces, strict=True)):
        yield _PageEntry(
            spot,
            question=piece,
            lead=_load_booklet_words(renderer)["continued"] if index else "",
            share=0 if question.item.has_text else _measure_share(renderer, lines),
            runs_on=index < len(spots) - 1,
        )


def _render_passage_entries(renderer: Renderer, group: Group) -> Iterator[_PageEntry]:
    """An entry for each piece of a group's stimulus, if it prints anything."""
    stimulus, spots = group.stimulus, group.stimulus_spots
    if stimulus is None or not spots:
        return
    heights = _find_heights(renderer, group.questions[0])
    piece_lines = heights.stimuli.get(stimulus.id) if heights else None
    if not piece_lines:
        piece_lines = (1,) * len(spots)
    leads = _write_leads(renderer, group)
    if stimulus.text:
        with locate_errors(stimulus):
            pieces = cut_text(renderer.read_passage(stimulus), piece_lines)
            passages = [renderer.render_text(piece) for piece in pieces]
        for spot, lead, passage in zip(spots, leads, passages, strict=True):
            yield _PageEntry(spot, lead=lead, passage=passage)
    else:
        placeholder = renderer.render_placeholder("no_passage_text", stimulus.id)
        for spot, lead, lines in zip(spots, leads, piece_lines, strict=True):
            share = _measure_share(renderer, lines)
            yield _PageEntry(spot, lead=lead, passage=placeholder, share=share)


def _write_leads(renderer: Renderer, group: Group) -> list[str]:
    """The line above each piece of a passage. The first gives the numbers of its questions."""
    words = _load_booklet_words(renderer)
    first, last = group.questions[0].number, group.questions[-1].number
    phrase = words["refer_one" if first == last else "refer_many"]
    later_leads = [words["continued"] for _ in group.stimulus_spots[1:]]
    return [fill(phrase, number=first, first=first, last=last), *later_leads]


def _find_heights(renderer: Renderer, question: Question) -> Heights | None:
    """The printed heights in the columns of a question's section, if they are known."""
    heights = renderer.edition.problem.heights
    return heights.of(question.placement.section) if heights else None


def _measure_share(renderer: Renderer, lines: int) -> float:
    """The share of a column that some lines fill."""
    heights = renderer.edition.problem.heights
    return round(lines / heights.column_lines, 3) if heights else 0


def _load_booklet_words(renderer: Renderer) -> dict[str, str]:
    return load_words("booklet", renderer.edition.language, renderer.edition.spec.words)
