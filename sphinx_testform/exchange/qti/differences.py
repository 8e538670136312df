"""Names the items and settings that a platform will not mark as `testform score` does.

What is said of Canvas comes from its importer, instructure/qti. That takes one interaction from an
item, and reads its `correctResponse` but none of its rules.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Compound, Question, Slot
from sphinx_testform.exchange.qti import totals_writer, typed_writer, variables
from sphinx_testform.exchange.qti.scoring_writer import MOST_PAIRED
from sphinx_testform.exchange.summary import format_list
from sphinx_testform.forms.form import Form
from sphinx_testform.items.responses import Response


def describe_differences(edition: Edition, form: Form) -> list[str]:
    """A list of the differences in any QTI engine, and one of those in Canvas, unless empty."""
    questions = edition.questions(form)
    lines_by_heading = {
        "A QTI engine such as TAO marks differently": [
            *_group_items(questions, _describe_in_engine),
            *_describe_levels(edition, form),
        ],
        "Canvas imports or marks differently": [
            *_group_items(questions, _describe_in_canvas),
            *_describe_test_in_canvas(edition),
        ],
    }
    return [format_list(heading, lines) for heading, lines in lines_by_heading.items() if lines]


def _group_items(
    questions: Sequence[Question], describe: Callable[[Question], Iterator[str]]
) -> list[str]:
    """A line for each difference, with all the items that have it."""
    ids_by_difference: dict[str, list[str]] = {}
    for question in questions:
        for difference in dict.fromkeys(describe(question)):
            ids_by_difference.setdefault(difference, []).append(question.item.id)
    return [f"{text}: {', '.join(ids)}" for text, ids in ids_by_difference.items()]


def _describe_in_engine(question: Question) -> Iterator[str]:
    for slot in question.slots:
        if not slot.response.is_numeric or not slot.response.is_marked_by_key:
            continue
        if variables.takes_float(question, slot):
            yield 'only a plain decimal is read, and not "7/2", "3,5", "1,000" or "25%"'
        else:
            yield "a right number in an unusual form earns nothing, as 24/2, ¾ or 60.2e22 may"
    if question.is_any_order and len(question.slots) > MOST_PAIRED and _has_rival_keys(question):
        yield (
            f"with over {MOST_PAIRED} answers in any order, one answer may count for two keys, "
            "and a penalty may be missed"
        )


def _has_rival_keys(question: Question) -> bool:
    """Whether some entry has a penalty, or earns points with two of a question's keys."""
    responses = [slot.response for slot in question.slots]
    if any(min(response.possible_points(0)) < 0 for response in responses):
        return True
    return any(
        second.credit(entry)
        for pair in combinations(responses, 2)
        for first, second in (pair, pair[::-1])
        for entry in _list_earning_entries(first)
    )


def _list_earning_entries(response: Response) -> Iterator[str]:
    """Entries that earn points: enough to tell whether another key shares any."""
    if response.has_options:
        yield from filter(response.credit, [*response.labels, response.printed_key])
        return
    for answer in [response, *(answer for answer, _ in response.partial_answers)]:
        yield from typed_writer.list_spellings(answer)
        for key in typed_writer.list_number_keys(answer):
            yield from (str(key.low), str(key.high))


def _describe_levels(edition: Edition, form: Form) -> Iterator[str]:
    marking = edition.spec.marking
    if marking.has_scale_levels and not totals_writer.list_test_levels(edition, form):
        yield "no level is given: the levels go by the scale, which here does not follow the total"
    markings = [marking, *(section.marking for section in edition.spec.sections)]
    slots = (slot for question in edition.questions(form) for slot in question.slots)
    if any(m.thresholds for m in markings) and not all(s.response.is_marked_by_key for s in slots):
        yield "a level is given at once, with 0 for each answer that waits for a marker"


def _describe_in_canvas(question: Question) -> Iterator[str]:
    slots = question.slots
    if len(slots) > 1 and not variables.is_match(question):
        yield "not imported, as an item may have only one gap or part"
        return
    if (
        isinstance(question.body, Compound)
        and question.body.layout.fills_blanks
        and slots[0].options
    ):
        yield "not imported, as a gap may have no menu"
        return
    if len({slot.response.key[:1] for slot in slots}) < len(slots):
        yield "a match in which rows share an option becomes a categorization question"
    if question.is_any_order:
        yield "the answers must be in the key's order"
    for slot in slots:
        yield from _describe_slot_in_canvas(slot)
    if not question.scored:
        yield "an unscored item counts"
    elif question.is_bonus:
        yield "a bonus item counts in the maximum"


def _describe_slot_in_canvas(slot: Slot) -> Iterator[str]:
    response = slot.response
    if not response.is_marked_by_key:
        return
    if not response.has_options:
        yield "only one spelling of the first answer is right"
    elif not response.takes_several and len(response.key) > 1:
        yield "only the first of the right options is right"
    if any(key.low < key.high for key in typed_writer.list_number_keys(response)):
        yield "the tolerance or range is dropped"
    if response.is_case_exact:
        yield "answer_case is dropped"
    if response.possible_points(0) - {0, response.points}:
        yield "partial credit and penalties are dropped"


def _describe_test_in_canvas(edition: Edition) -> Iterator[str]:
    spec = edition.spec
    markings = [spec.marking, *(section.marking for section in spec.sections)]
    is_set_by_name = {
        "choose": any(section.choose for section in spec.sections),
        "least_total": any(marking.least_total is not None for marking in markings),
        "levels": any(marking.thresholds for marking in markings),
        "booklet.front": bool(spec.booklet.front),
        "booklet.back": bool(spec.booklet.back),
    }
    if settings := [name for name, is_set in is_set_by_name.items() if is_set]:
        yield f"these settings are dropped: {', '.join(settings)}"
