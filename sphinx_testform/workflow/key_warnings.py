"""Keys and options that are right, yet would mislead a candidate or help one to guess."""

from collections import Counter
from collections.abc import Mapping, Sequence

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import itemize, join_names
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.items.guesses import USUAL_OPTION_COUNT
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import find_letter_citation
from sphinx_testform.workflow.reporter import Reporter

# A key is lopsided if two things hold. First, one place has its own share of the answers, and at
# least this part of those that chance would give to the other places.
_LEAST_EXCESS = 0.3
# Second, keys drawn at random would be so uneven at most this often. Five of five is enough.
_SIGNIFICANCE_LEVEL = 0.005

_QuestionsByForm = Mapping[str, Sequence[Question]]


def warn_of_keys(edition: Edition, reporter: Reporter) -> None:
    """Warn of options that cite the wrong labels, of unread points, and of lopsided keys."""
    forms = {name: edition.questions(form) for name, form in edition.assembly.forms.items()}
    questions = [question for form_questions in forms.values() for question in form_questions]
    _warn_of_cited_letters(questions, reporter)
    if edition.spec.booklet.points:
        _warn_of_unread_points(questions, reporter)
    if not edition.spec.same_as:  # A twin's original has the same keys, and can mend them.
        _warn_of_lopsided_keys(edition, forms, reporter)


def _warn_of_cited_letters(questions: Sequence[Question], reporter: Reporter) -> None:
    """Warn of items that cite their options by letter, and are printed with other labels.

    An option that reads "A and B" names nothing among options labelled F, G, H, J.
    """
    cases = []
    for question in questions:
        has_usual_labels = OPTION_LETTERS.startswith(question.all_labels.upper())
        if has_usual_labels:
            continue
        item = question.item
        if citation := find_letter_citation(item):
            cases.append(f"{item.source}: item {item.id}: {citation}")
    if cases:
        distinct_cases = list(dict.fromkeys(cases))
        text = (
            "items name their options by letter, but are printed with other labels. Reword "
            f"or replace them, or change the spec's labels:\n{itemize(distinct_cases)}"
        )
        reporter.warn(Diagnostic(text, Kind.CITED_LETTERS))


def _warn_of_unread_points(questions: Sequence[Question], reporter: Reporter) -> None:
    """Warn of items whose `points` is not a number."""
    item_ids = [question.item.id for question in questions if question.item.has_unread_points]
    if item_ids:
        text = (
            f"points is not a number for {join_names(dict.fromkeys(item_ids))}, so it is not used."
        )
        reporter.warn(Diagnostic(text, Kind.UNREAD_POINTS))


def _warn_of_lopsided_keys(edition: Edition, forms: _QuestionsByForm, reporter: Reporter) -> None:
    """Give one warning, which describes the first lopsided key and names the other such forms."""
    imbalances = {}
    for name, questions in forms.items():
        if imbalance := _describe_imbalance(questions):
            imbalances[name] = imbalance
    if not imbalances:
        return
    first_form, *other_forms = imbalances
    text = f"the key of form {first_form} is lopsided: {imbalances[first_form]}."
    if other_forms:
        text += f" So it is on {join_names(other_forms)}."
    reporter.warn(Diagnostic(f"{text} {_advise_on_spreading(edition)}", Kind.LOPSIDED_KEY))


def _describe_imbalance(questions: Sequence[Question]) -> str | None:
    """Words such as "9 of its 10 answers are C" if a form's key is lopsided, or else None.

    Only the questions with exactly one right option count.
    """
    keyed = [question for question in questions if len(question.key_places) == 1]
    if not keyed:
        return None
    key_places = [question.key_places[0] for question in keyed]
    commonest_place, count = Counter(key_places).most_common(1)[0]

    assumed_option_count = max(USUAL_OPTION_COUNT, max(key_places) + 1)
    option_counts = [len(question.item.options) or assumed_option_count for question in keyed]
    # The chance that a random key is at that place, for each question that has such a place.
    chances = [1 / options for options in option_counts if options > commonest_place]
    expected_count = sum(chances)
    expected_elsewhere = len(chances) - expected_count
    if count - expected_count < _LEAST_EXCESS * expected_elsewhere:
        return None
    # Any of the places could have been the commonest (Bonferroni's correction).
    p_value = max(option_counts) * _compute_upper_tail(count, chances)
    if p_value > _SIGNIFICANCE_LEVEL:
        return None

    labels = dict.fromkeys(
        question.all_labels[commonest_place]
        for question in keyed
        if question.key_places == (commonest_place,)
    )
    return f"{count} of its {len(keyed)} answers are {' or '.join(labels)}"


def _compute_upper_tail(successes: int, chances: Sequence[float]) -> float:
    """The probability of at least so many successes in independent trials with these chances.

    This is the upper tail of the Poisson binomial distribution.
    """
    # The probability of each number of successes in the trials so far.
    distribution = [1.0]
    for chance in chances:
        after_failure = [*distribution, 0.0]
        after_success = [0.0, *distribution]
        distribution = [
            failure * (1 - chance) + success * chance
            for failure, success in zip(after_failure, after_success, strict=True)
        ]
    return sum(distribution[successes:])


def _advise_on_spreading(edition: Edition) -> str:
    """The sentences that say how to even out a lopsided key."""
    rule = "a rule such as {rule: count, each: key, min: 2}"
    if edition.spec.versions.shuffle_options == "all":
        return f"To spread the keys, add {rule}."
    return (
        'To spread the keys, set "shuffle_options: all" under versions, or add '
        f"{rule}. Then update, with --fresh if nothing is printed yet."
    )
