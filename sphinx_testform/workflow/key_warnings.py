"""Keys and options that are right, yet would mislead a candidate or help one to guess."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import bullets, listing
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import letter_citation
from sphinx_testform.workflow.reporter import Reporter

# A key is lopsided if one place holds this much of what chance would give to the others,
_EXCESS = 0.3
# and keys drawn at random would do so at most this often. Five of five is enough.
_CHANCE = 0.005


def warn_of_keys(edition: Edition, reporter: Reporter) -> None:
    forms = {name: edition.questions(form) for name, form in edition.assembly.forms.items()}
    if cited := list(dict.fromkeys(t for each in forms.values() for t in _relabelled(each))):
        reporter.warn(
            Diagnostic(
                "items name their options by letter, but are printed with other labels. Reword "
                f"or replace them, or change the spec's labels:\n{bullets(cited)}",
                Kind.CITED_LETTERS,
            ),
        )
    items = (question.item for each in forms.values() for question in each)
    if edition.spec.booklet.points and (unread := {i.id: i for i in items if i.has_unread_points}):
        reporter.warn(
            Diagnostic(
                f"points is not a number for {listing(unread)}, so it is not used.",
                Kind.UNREAD_POINTS,
            )
        )
    found = {name: text for name, each in forms.items() if (text := _lopsided(each))}
    if found and not edition.spec.same_as:  # Its original has the same keys, and can mend them.
        first, *others = found
        likewise = f" So it is on {listing(others)}." if others else ""
        reporter.warn(
            Diagnostic(
                f"the key of form {first} is lopsided: {found[first]}.{likewise} {_advice(edition)}",
                Kind.LOPSIDED_KEY,
            ),
        )


def _relabelled(questions: Sequence[Question]) -> Iterator[str]:
    """An option that reads "A and B" names nothing among options labelled F, G, H, J."""
    for each in questions:
        is_relabelled = not OPTION_LETTERS.startswith(each.all_labels.upper())
        if is_relabelled and (reason := letter_citation(each.item)):
            yield f"{each.item.source}: item {each.item.id}: {reason}"


def _lopsided(questions: Sequence[Question]) -> str | None:
    keyed = [each for each in questions if len(each.key_places) == 1]
    if not keyed:
        return None
    place, times = Counter(each.key_places[0] for each in keyed).most_common(1)[0]
    usual = max(4, *(each.key_places[0] + 1 for each in keyed))  # For a bank without text.
    sizes = [len(each.item.options) or usual for each in keyed]
    chances = [1 / size for size in sizes if size > place]
    expected = sum(chances)
    if times - expected < _EXCESS * (len(chances) - expected):
        return None
    if max(sizes) * _chance_of_at_least(times, chances) > _CHANCE:
        return None
    labels = " or ".join(
        dict.fromkeys(q.all_labels[place] for q in keyed if q.key_places == (place,))
    )
    return f"{times} of its {len(keyed)} answers are {labels}"


def _chance_of_at_least(times: int, chances: Sequence[float]) -> float:
    """The upper tail of the Poisson binomial distribution."""
    exactly = [1.0]
    for chance in chances:
        pairs = zip([*exactly, 0.0], [0.0, *exactly], strict=True)
        exactly = [same * (1 - chance) + fewer * chance for same, fewer in pairs]
    return sum(exactly[times:])


def _advice(edition: Edition) -> str:
    rule = "a rule such as {rule: count, each: key, min: 2}"
    if edition.spec.versions.shuffle_options == "all":
        return f"To spread the keys, add {rule}."
    return (
        'To spread the keys, set "shuffle_options: all" under versions, or add '
        f"{rule}. Then update, with --fresh if nothing is printed yet."
    )
