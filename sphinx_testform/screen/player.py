"""The computer form: one page that holds every screen, and the script that runs it."""

import hashlib
from collections import Counter
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.bank.model import OPTION_LETTERS, Bank
from sphinx_testform.content.parsing import rationale_content, stimulus_content
from sphinx_testform.edition import Group, Question
from sphinx_testform.screen.rendering import Renderer, ShownQuestion, naming, static_text

_SCRIPTS = ("attempt.js", "responses.js", "view.js", "player.js")
_TELLING_KEY_SHARE = 0.6
_TELLING_KEY_COUNT = 4


@dataclass(frozen=True)
class _Set:
    title: str
    passage: Markup
    questions: list[ShownQuestion]


@dataclass(frozen=True)
class _Feedback:
    key: str
    rationale: Markup


def player_files(renderer: Renderer) -> dict[str, bytes]:
    edition, screen = renderer.edition, renderer.edition.spec.screen
    questions = edition.questions(renderer.form)
    sets = [_set(renderer, group) for group in edition.groups(renderer.form)]
    items = _items(renderer, questions)
    feedback = [_feedback(renderer, question) for question in questions if screen.practice]
    fields = screen.candidate_fields
    settings = {
        "test": edition.name,
        "form": renderer.form.name,
        # Of what candidates see, and never of the keys, which could be found from it by trial.
        "fingerprint": hashlib.sha256(repr((sets, items)).encode()).hexdigest()[:16],
        "items": items,
        "back": screen.back,
        "minutes": screen.minutes,
        "postTo": screen.post_to,
        "keys": [each.key for each in feedback] if screen.practice else None,
        "words": renderer.words,
    }
    style, script = static_text("content.css", "player.css"), static_text(*_SCRIPTS)
    page = renderer.template(
        "player.html",
        sets=sets,
        total=len(questions),
        screen=screen,
        fields=(renderer.words["name"],) if fields is None else fields,
        instructions=renderer.instructions(),
        feedback=feedback,
        settings=settings,
        release=hashlib.sha256((style + script).encode()).hexdigest()[:8],
    )
    return renderer.files({"player.css": style, "player.js": script, "index.html": page})


def _set(renderer: Renderer, group: Group) -> _Set:
    stimulus, passage = group.stimulus, Markup()
    if stimulus and stimulus.text:
        with naming(stimulus):
            passage = renderer.html(stimulus_content(renderer.edition.bank, stimulus))
    elif stimulus and stimulus.lines:
        passage = renderer.placeholder("no_passage_text", stimulus.id)
    questions = list(map(renderer.question, group.questions))
    return _Set(renderer.passage_title(group), passage, questions)


def _items(renderer: Renderer, questions: list[Question]) -> list[dict[str, str | None]]:
    """Each item's id, and the bank's letters in printed order, as far as they may be told."""
    if renderer.edition.spec.screen.hide_ids:
        return [{"id": None, "letters": None} for _ in questions]
    is_shuffled = any(question.placement.options for question in questions)
    hides_letters = is_shuffled and _favours_one_key(renderer.edition.bank)
    return [
        {
            "id": question.item.id,
            "letters": None if hides_letters else question.placement.options or OPTION_LETTERS,
        }
        for question in questions
    ]


def _favours_one_key(bank: Bank) -> bool:
    """Teams that shuffle often write the key first. The bank's letter would then be the answer."""
    counts = Counter(item.key for item in bank.items.values() if item.options)
    most = max(counts.values(), default=0)
    return most >= _TELLING_KEY_COUNT and most > _TELLING_KEY_SHARE * counts.total()


def _feedback(renderer: Renderer, question: Question) -> _Feedback:
    with naming(question.item):
        rationale = renderer.html(rationale_content(renderer.edition.bank, question.item))
    return _Feedback(question.key, rationale)
