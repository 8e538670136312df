"""A paper form page by page, in the booklet's own words. It needs no TeX."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.content.parsing import stimulus_content
from sphinx_testform.edition import Group, Question
from sphinx_testform.forms import Spot
from sphinx_testform.screen.pieces import pieces
from sphinx_testform.screen.rendering import Renderer, ShownQuestion, naming, static_text
from sphinx_testform.words import fill, words_for

# An id's weight outranks any theme's rule for p, table or img, without needing an id.
_SCOPE, _WEIGHTY_SCOPE = ".tf ", ".tf-preview:not(#none) "


@dataclass(frozen=True)
class _PageEntry:
    """A question, or a piece of a passage. `share` is how much of a column a placeholder fills."""

    spot: Spot
    question: ShownQuestion | None = None
    answer_lines: int = 0
    lead: str = ""
    passage: str = ""
    share: float = 0


def preview_files(renderer: Renderer) -> dict[str, bytes]:
    page = renderer.template("preview_page.html", preview=Markup(preview_fragment(renderer)))
    style = static_text("preview.css", "content.css").replace(_SCOPE, _WEIGHTY_SCOPE)
    return renderer.files({"preview.css": style, "index.html": page})


def preview_fragment(renderer: Renderer) -> str:
    edition, form = renderer.edition, renderer.form
    spec = edition.spec
    words = words_for("booklet", edition.language, spec.words)
    pages: list[list[list[_PageEntry]]] = [
        [[] for _ in range(spec.page.columns)] for _ in range(form.pages)
    ]
    for group in edition.groups(form):
        questions = (_question(renderer, question) for question in group.questions)
        for block in (*_passage(renderer, group, words), *questions):
            pages[block.spot.page - 1][block.spot.column - 1].append(block)
    fields = spec.booklet.candidate_fields
    html = renderer.template(
        "preview.html",
        booklet=words,
        fields=filter(None, (words["name"], words["candidate_id"]) if fields is None else fields),
        instructions=renderer.instructions(),
        total=len(form.items),
        pages=pages,
        blank_pages=-(form.pages + 1) % spec.booklet.pad_to,
    )
    # With no script to see which of these overflow, each must be open to the keyboard.
    for wide in ('<div class="tf-table"', '<div class="tf-formula"'):
        html = html.replace(wide, f'{wide} tabindex="0"')
    return html


def _question(renderer: Renderer, question: Question) -> _PageEntry:
    item, spot = question.item, question.placement.spot or Spot(1)
    shown = renderer.question(question)
    if not item.has_text:
        return _PageEntry(spot, shown, share=_share(renderer, item.lines or 0))
    usual_lines = renderer.edition.spec.booklet.answer_lines
    return _PageEntry(spot, shown, usual_lines if item.answer_lines is None else item.answer_lines)


def _passage(renderer: Renderer, group: Group, words: dict[str, str]) -> Iterator[_PageEntry]:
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
            parts = pieces(stimulus_content(renderer.edition.bank, stimulus), lines)
            for spot, lead, part in zip(spots, leads, parts, strict=True):
                yield _PageEntry(spot, lead=lead, passage=renderer.html(part))
    else:
        label = renderer.placeholder("no_passage_text", stimulus.id)
        for spot, lead, height in zip(spots, leads, lines, strict=True):
            yield _PageEntry(spot, lead=lead, passage=label, share=_share(renderer, height))


def _share(renderer: Renderer, lines: int) -> float:
    heights = renderer.edition.problem.heights
    return round(lines / heights.column_lines, 3) if heights else 0
