"""The computer form: one page that holds every screen, and the script that runs it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from markupsafe import Markup

from sphinx_testform.content.nodes import Blank
from sphinx_testform.edition.fixed_pages import FixedPages
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.screen.practice import render_feedback
from sphinx_testform.screen.questions import ShownQuestion, ShownSlot, render_question
from sphinx_testform.screen.reference import shown_pages
from sphinx_testform.screen.rendering import Renderer, naming, static_text
from sphinx_testform.screen.sections import ShownSection, shown_sections
from sphinx_testform.words import fill

_SCRIPTS = (
    "passages.js",
    "attempt.js",
    "marking.js",
    "sections.js",
    "responses.js",
    "controls.js",
    "view.js",
    "player.js",
)
_LINES = Markup(
    '<div class="tf-lines">{}<div class="tf-line-numbers" aria-hidden="true"></div></div>'
)

Identity = dict[str, str | None]


@dataclass(frozen=True)
class _Set:
    title: str
    passage: Markup
    questions: list[ShownQuestion]


def player_files(renderer: Renderer, fixed: Sequence[FixedPages]) -> dict[str, bytes]:
    edition, screen = renderer.edition, renderer.edition.spec.screen
    questions = edition.questions(renderer.form)
    sets, identities = _sets(renderer), _identities(renderer, questions)
    answers = [render_feedback(renderer, question) for question in questions if screen.practice]
    sections = shown_sections(renderer)
    fields = screen.candidate_fields
    settings = {
        "test": edition.name,
        "form": renderer.form.name,
        "fingerprint": _fingerprint(sets, identities, questions),
        "sections": list(map(_section_settings, sections)),
        "items": list(map(_item_settings, questions, identities)),
        "back": screen.back,
        "minutes": screen.minutes,
        "postTo": screen.post_to,
        "keys": [each.marking for each in answers] if screen.practice else None,
        "points": edition.spec.booklet.points,
        "words": renderer.words,
    }
    style, script = static_text("content.css", "player.css"), static_text(*_SCRIPTS)
    page = renderer.template(
        "player.html",
        sets=sets,
        sections=sections,
        last_numbers=_last_numbers(sections),
        total=len(questions),
        points=sum(question.points for question in questions),
        worth=renderer.worth,
        screen=screen,
        fields=(renderer.words["name"],) if fields is None else fields,
        instructions=renderer.instructions(),
        reference=list(shown_pages(renderer, fixed)),
        feedback=answers,
        settings=settings,
        release=hashlib.sha256((style + script).encode()).hexdigest()[:8],
    )
    return renderer.files({"player.css": style, "player.js": script, "index.html": page})


def player_fingerprint(renderer: Renderer) -> str:
    questions = renderer.edition.questions(renderer.form)
    return _fingerprint(_sets(renderer), _identities(renderer, questions), questions)


def _sets(renderer: Renderer) -> list[_Set]:
    return [_set(renderer, group) for group in renderer.edition.groups(renderer.form)]


def _set(renderer: Renderer, group: Group) -> _Set:
    def gap(blank: Blank, slot: ShownSlot) -> str:
        name = fill(renderer.words["gap"], label=slot.name)
        return renderer.macros("controls.html").gap(slot, blank, name)

    stimulus, passage = group.stimulus, Markup()
    if stimulus and stimulus.text:
        with naming(stimulus):
            passage = renderer.html(renderer.stimulus_content(stimulus))
        if stimulus.numbered == "lines":
            passage = _LINES.format(passage)
    elif stimulus and stimulus.lines:
        passage = renderer.placeholder("no_passage_text", stimulus.id)
    questions = [render_question(renderer, question, gap) for question in group.questions]
    return _Set(renderer.passage_title(group), passage, questions)


def _identities(renderer: Renderer, questions: Sequence[Question]) -> list[Identity]:
    """Each item's id, and the bank's letters in printed order, as far as they may be told."""
    if renderer.hides_ids:
        return [{"id": None, "letters": None} for _ in questions]
    # Teams that shuffle often write the key first. The bank's letter would then be the answer.
    favours_one_key = renderer.edition.bank.guesses.favours_one_key
    hides_letters = favours_one_key and any(question.placement.options for question in questions)

    def letters(question: Question) -> str | None:
        order = question.placement.options
        # A match is often written with its options in the order of its rows.
        return None if hides_letters or (order and question.item.parts) else order or OPTION_LETTERS

    return [{"id": question.item.id, "letters": letters(question)} for question in questions]


def _item_settings(question: Question, identity: Identity) -> dict[str, object]:
    section = question.placement.section
    return {
        **identity,
        "section": section,
        "number": question.number,
        "labels": question.all_labels,
    }


def _section_settings(section: ShownSection) -> dict[str, object]:
    return {
        "name": section.name,
        "title": section.title,
        "first": section.questions[0].position - 1,
        "end": section.questions[-1].position,
        "minutes": section.minutes,
        "session": section.session,
        "hasDirections": bool(section.directions),
    }


def _last_numbers(sections: Sequence[ShownSection]) -> dict[int, int]:
    """For "Question 3 of 20", by position: the last number before a STOP or a new numbering."""
    placed = ((each.session, question) for each in sections for question in each.questions)
    grouped = groupby(placed, lambda pair: (pair[0], pair[1].number - pair[1].position))
    runs = ([question for _, question in run] for _, run in grouped)
    return {question.position: run[-1].number for run in runs for question in run}


def _fingerprint(
    sets: Sequence[_Set], identities: Sequence[Identity], questions: Sequence[Question]
) -> str:
    """Of what candidates see, and never of the keys, which could be found from it by trial.

    Saved attempts and response files hold it, so the text that is hashed keeps its spelling.
    """
    described = ", ".join(
        f"_Set(title={each.title!r}, passage={each.passage!r}, "
        f"questions=[{', '.join(map(_described, each.questions))}])"
        for each in sets
    )
    sections = "".join(f" {q.section.name}" for q in questions if q.section)
    return hashlib.sha256(f"([{described}], {identities!r}){sections}".encode()).hexdigest()[:16]


def _described(question: ShownQuestion) -> str:
    kinds = ["single" if p.type_name == "choice" else p.type_name for p in question.slots]
    options, kind = question.slots[0].options, kinds[0]
    if question.layout != "single":
        parts = [(slot.stem, slot.options.html) for slot in question.slots]
        kind = repr((question.layout, kinds, parts))
    return (
        f"ShownQuestion(number={question.number}, kind={kind!r}, stem={question.stem!r}, "
        f"options={options.html!r}, option_size={options.size!r})"
    )
