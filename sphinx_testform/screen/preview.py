"""A paper form page by page, in the booklet's own words. It needs no TeX."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.edition import Group, Question
from sphinx_testform.fixed_pages import FixedPages
from sphinx_testform.forms import Spot
from sphinx_testform.screen.pieces import pieces
from sphinx_testform.screen.questions import ShownQuestion, shown_question
from sphinx_testform.screen.reference import shown_pages
from sphinx_testform.screen.rendering import Renderer, naming, static_text
from sphinx_testform.words import fill, words_for

# An id's weight outranks any theme's rule for p, table or img, without needing an id.
_SCOPE, _WEIGHTY_SCOPE = ".tf ", ".tf-preview:not(#none) "


@dataclass(frozen=True)
class _PageEntry:
    """A question, or a piece of a passage. `share` is how much of a column a placeholder fills."""

    spot: Spot
    question: ShownQuestion | None = None
    lead: str = ""
    passage: str = ""
    share: float = 0


def preview_files(renderer: Renderer, fixed: Sequence[FixedPages]) -> dict[str, bytes]:
    page = renderer.template("preview_page.html", preview=Markup(preview_fragment(renderer, fixed)))
    style = static_text("preview.css", "content.css").replace(_SCOPE, _WEIGHTY_SCOPE)
    return renderer.files({"preview.css": style, "index.html": page})


def preview_fragment(renderer: Renderer, fixed: Sequence[FixedPages]) -> str:
    edition, form = renderer.edition, renderer.form
    spec = edition.spec
    pages: list[list[list[_PageEntry]]] = [
        [[] for _ in range(spec.page.columns)] for _ in range(form.pages)
    ]
    for group in edition.groups(form):
        questions = (_question(renderer, question) for question in group.questions)
        for block in (*_passage(renderer, group), *questions):
            pages[block.spot.page - 1][block.spot.column - 1].append(block)
    words, fields = _words(renderer), spec.booklet.candidate_fields
    html = renderer.template(
        "preview.html",
        booklet=words,
        fields=filter(None, (words["name"], words["candidate_id"]) if fields is None else fields),
        instructions=renderer.instructions(),
        total=len(form.items),
        points=sum(question.points for question in edition.questions(form)),
        worth=renderer.worth,
        usual_lines=spec.booklet.answer_lines,
        fixed=list(shown_pages(renderer, fixed)),
        pages=pages,
        blank_pages=-(form.pages + 1) % spec.booklet.pad_to,
    )
    # With no script to see which of these overflow, each must be open to the keyboard.
    for wide in ('<div class="tf-table"', '<div class="tf-formula"'):
        html = html.replace(wide, f'{wide} tabindex="0"')
    return html


def _words(renderer: Renderer) -> dict[str, str]:
    return words_for("booklet", renderer.edition.language, renderer.edition.spec.words)


def _question(renderer: Renderer, question: Question) -> _PageEntry:
    item, spot = question.item, question.placement.spot or Spot(1)
    share = 0 if item.has_text else _share(renderer, item.lines or 0)
    return _PageEntry(spot, shown_question(renderer, question), share=share)


def _passage(renderer: Renderer, group: Group) -> Iterator[_PageEntry]:
    words = _words(renderer)
    stimulus, spots = group.stimulus, group.stimulus_spots
    if stimulus is None or not spots:
        return
    heights = renderer.edition.problem.heights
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
