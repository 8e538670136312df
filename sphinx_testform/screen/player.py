"""The computer form: one page that holds every screen, and the script that runs it."""

import hashlib
from collections.abc import Sequence

from sphinx_testform.edition.fixed_pages import FixedPages
from sphinx_testform.edition.key_table import has_scheme
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import count_announced_points
from sphinx_testform.screen.fingerprint import hash_form
from sphinx_testform.screen.fixed_pages import render_fixed_pages
from sphinx_testform.screen.item_sets import (
    Identity,
    ShownItemSet,
    identify_items,
    render_item_sets,
)
from sphinx_testform.screen.practice import Feedback, describe_scheme, render_feedback
from sphinx_testform.screen.rendering import Renderer, read_static_files
from sphinx_testform.screen.sections import ShownSection, render_sections

# They are joined in this order into one script, and share one scope.
_SCRIPTS = (
    "passages.js",
    "attempt.js",
    "typed.js",
    "marking.js",
    "totals.js",
    "sections.js",
    "responses.js",
    "controls.js",
    "view.js",
    "player.js",
)
_RELEASE_DIGITS = 8


def build_player_files(renderer: Renderer, fixed: Sequence[FixedPages]) -> dict[str, bytes]:
    """The files of the computer form's folder, by name."""
    screen = renderer.edition.spec.screen
    questions = renderer.edition.questions(renderer.form)
    item_sets = render_item_sets(renderer)
    feedback = []
    if screen.practice:
        feedback = [render_feedback(renderer, question) for question in questions]
    sections = render_sections(renderer)
    fields = screen.candidate_fields
    if fields is None:
        fields = (renderer.words["name"],)
    style = read_static_files("content.css", "player.css")
    script = read_static_files(*_SCRIPTS)
    page = renderer.render_template(
        "player.html",
        sets=item_sets,
        sections=sections,
        last_numbers=_find_last_numbers(sections),
        total=len(questions),
        points=count_announced_points(questions),
        notices=renderer.notices.list_for_cover(questions),
        worth=renderer.describe_points,
        screen=screen,
        fields=fields,
        instructions=renderer.render_instructions(),
        reference=render_fixed_pages(renderer, fixed),
        feedback=feedback,
        settings=_build_settings(renderer, item_sets, sections, feedback),
        # It follows the addresses of both files, so that a browser does not use older copies.
        release=hashlib.sha256((style + script).encode()).hexdigest()[:_RELEASE_DIGITS],
    )
    return renderer.gather_files({"player.css": style, "player.js": script, "index.html": page})


def _build_settings(
    renderer: Renderer,
    item_sets: Sequence[ShownItemSet],
    sections: Sequence[ShownSection],
    feedback: Sequence[Feedback],
) -> dict[str, object]:
    """The JSON that the script knows as `settings`."""
    edition, screen = renderer.edition, renderer.edition.spec.screen
    questions = edition.questions(renderer.form)
    identities = identify_items(renderer)
    keys = [question_feedback.marking for question_feedback in feedback]
    return {
        "test": edition.name,
        "form": renderer.form.name,
        "fingerprint": hash_form(renderer, item_sets),
        "sections": list(map(_build_section_settings, sections)),
        "items": list(map(_build_item_settings, questions, identities)),
        "back": screen.back,
        "minutes": screen.minutes,
        "postTo": screen.post_to,
        "keys": keys if screen.practice else None,
        "scheme": describe_scheme(edition, renderer.form) if screen.practice else None,
        "points": edition.spec.booklet.points or (screen.practice and has_scheme(edition)),
        "words": renderer.words,
    }


def _build_item_settings(question: Question, identity: Identity) -> dict[str, object]:
    return {
        **identity,
        "section": question.placement.section,
        "number": question.number,
        "labels": question.all_labels,
    }


def _build_section_settings(section: ShownSection) -> dict[str, object]:
    """A section for the script, which counts positions from 0. `end` is one past its last."""
    return {
        "name": section.name,
        "title": section.title,
        "first": section.questions[0].position - 1,
        "end": section.questions[-1].position,
        "minutes": section.minutes,
        "session": section.session,
        "hasDirections": bool(section.directions or section.choice or section.rules),
    }


def _find_last_numbers(sections: Sequence[ShownSection]) -> dict[int, int]:
    """The last number before the next STOP or new numbering, by each question's position.

    It is the 20 of "Question 3 of 20".
    """
    runs: list[list[Question]] = []
    previous_run = None
    for section in sections:
        for question in section.questions:
            # While the numbering goes on, a number keeps its distance from the position.
            current_run = section.session, question.number - question.position
            if current_run != previous_run:
                runs.append([])
            runs[-1].append(question)
            previous_run = current_run
    return {question.position: run[-1].number for run in runs for question in run}
