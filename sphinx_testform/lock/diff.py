"""Two locks compared, in words for a reviewer."""

from collections.abc import Iterator, Mapping, Sequence

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.common.values import format_value
from sphinx_testform.forms.form import number_questions
from sphinx_testform.lock.changes import compare_heights, compare_sources
from sphinx_testform.lock.choices import format_key, read_choice_type
from sphinx_testform.lock.guesses import read_guesses
from sphinx_testform.lock.model import (
    INSTRUCTIONS_IN_FULL,
    PART_PREFIX,
    Lock,
    LockedForm,
    LockedItem,
    LockedOutcome,
    LockedPiece,
)

_MOST_FORMS_LISTED = 30
_MOST_UNCHANGED_LISTED = 3


def describe_difference(old: Lock, new: Lock) -> str:
    """The differences between two locks: in each form, in the sources and in the result."""
    form_names = dict.fromkeys([*old.forms, *new.forms])
    form_lines = {name: list(_compare_form(old, new, name)) for name in form_names}
    edits = [*compare_sources(old, new), *compare_heights(old.heights(), new.heights())]
    lines_by_heading = {f"Form {name}": lines for name, lines in form_lines.items()}
    lines_by_heading["Edits"] = [change.text for change in edits]
    lines_by_heading["Result"] = list(_compare_results(old, new))
    if not any(lines_by_heading.values()):
        return "No differences."

    # A few unchanged forms keep their own places. Many share one heading, at the end.
    unchanged_names = [name for name in new.forms if not form_lines[name]]
    if len(unchanged_names) > _MOST_UNCHANGED_LISTED:
        unchanged_headings = [f"Forms {join_names(unchanged_names)}"]
    else:
        unchanged_headings = [f"Form {name}" for name in unchanged_names]
    for heading in unchanged_headings:
        lines_by_heading[heading] = ["Same items, order and keys."]

    report = []
    for heading, lines in lines_by_heading.items():
        if lines:
            report.append(f"{heading}:")
            report += [f"  {line}" for line in lines]
    return "\n".join(report)


def summarize_lock(lock: Lock) -> str:
    """A line with a lock's status and goals, and a line with the size of each form."""
    form_lines = [f"form {name}: {_describe_size(form)}" for name, form in lock.forms.items()]
    if len(form_lines) > _MOST_FORMS_LISTED:
        listed = _MOST_FORMS_LISTED - 1
        form_lines = [*form_lines[:listed], f"and {len(form_lines) - listed} more forms"]
    goals = [f"{outcome.goal} {_describe_value(outcome)}" for outcome in lock.objectives]
    result = "; ".join(goals) or "every rule holds"
    return "\n".join([f"{lock.status}: {result}", *form_lines])


def _describe_value(outcome: LockedOutcome) -> str:
    """A goal's value with its bound, such as "8 (bound 7)"."""
    bound = "no bound" if outcome.bound is None else f"bound {format_value(outcome.bound)}"
    return f"{format_value(outcome.value)} ({bound})"


def _count_pages(form: LockedForm) -> int:
    """The last page that any piece of an item is on, which is 0 for a computer form."""
    pages = [0]
    for item in form.items:
        pages.append(item.page or 0)
        if item.continued:
            pages += [piece.page for piece in item.continued]
    return max(pages)


def _describe_size(form: LockedForm) -> str:
    """Words such as "40 items on 8 pages"."""
    size = format_count(len(form.items), "item")
    if pages := _count_pages(form):
        size += f" on {format_count(pages, 'page')}"
    return size


def _describe_place(entry: LockedItem | LockedPiece) -> str:
    """Words such as "page 3, column 2"."""
    if entry.column:
        return f"page {entry.page}, column {entry.column}"
    return f"page {entry.page}"


def _get_spot(entry: LockedItem | LockedPiece) -> tuple[int | None, int]:
    """The page and the column of an entry. A lock gives no column where there is only one."""
    return entry.page, entry.column or 1


def _number_items(lock: Lock, form: LockedForm) -> dict[str, LockedItem]:
    """A form's items by their printed numbers, which name their sections too if they repeat."""
    first_numbers = {
        str(section.get("name")): section["first_number"]
        for section in lock.spec.sections
        if isinstance(section.get("first_number"), int)
    }
    numbers = number_questions([item.section for item in form.items], first_numbers)
    numbered_items = zip(numbers, form.items, strict=True)
    has_repeats = len(set(numbers)) < len(numbers)
    if has_repeats:
        return {f"{number} of section {item.section}": item for number, item in numbered_items}
    return {str(number): item for number, item in numbered_items}


def _compare_form(old_lock: Lock, new_lock: Lock, name: str) -> Iterator[str]:
    """A line for each change to the form of this name, which at least one of the locks has."""
    if name not in new_lock.forms:
        yield f"Removed, with {_describe_size(old_lock.forms[name])}."
        return
    if name not in old_lock.forms:
        yield f"New, with {_describe_size(new_lock.forms[name])}."
        return
    old, new = old_lock.forms[name], new_lock.forms[name]
    if _describe_size(old) != _describe_size(new):
        yield f"Was {_describe_size(old)}, is now {_describe_size(new)}."
    old_items = _number_items(old_lock, old)
    new_items = _number_items(new_lock, new)
    yield from _compare_items(old_items, new_items)
    yield from _compare_pieces("stimulus", old.stimuli, new.stimuli)
    yield from _compare_pieces("the heading of section", old.headings, new.headings)
    yield from _compare_keys(old_lock, old_items, new_lock, new_items)


def _compare_items(
    old_items: Mapping[str, LockedItem], new_items: Mapping[str, LockedItem]
) -> Iterator[str]:
    """Lines for the items that left a form, then those that joined it, then those that stayed."""
    old_numbers = {item.id: number for number, item in old_items.items()}
    new_numbers = {item.id: number for number, item in new_items.items()}
    for id_, number in old_numbers.items():
        if id_ not in new_numbers:
            yield f"Out: {id_}, which was question {number}."
    for id_, number in new_numbers.items():
        if id_ not in old_numbers:
            item = new_items[number]
            place = f" on {_describe_place(item)}" if item.page else ""
            yield f"In: {id_}, as question {number}{place}."
    for id_, number in new_numbers.items():
        if id_ in old_numbers:
            old_number = old_numbers[id_]
            yield from _compare_kept_item(
                old_number, old_items[old_number], number, new_items[number]
            )


def _compare_kept_item(
    old_number: str, old: LockedItem, new_number: str, new: LockedItem
) -> Iterator[str]:
    """Lines for the changes to an item's number, section, page and order of options."""
    if old_number != new_number:
        yield f"Moved: {new.id}, from question {old_number} to {new_number}."
    if old.section and new.section and old.section != new.section:
        yield f"Section changed: {new.id}, from {old.section} to {new.section}."
    question = f"{new.id} (question {new_number})"
    if old.page and new.page and _get_spot(old) != _get_spot(new):
        yield f"Page changed: {question}, from {_describe_place(old)} to {_describe_place(new)}."
    if old.options != new.options:
        old_order = old.options or "the bank's order"
        new_order = new.options or "the bank's order"
        yield f"Options reordered: {question}, from {old_order} to {new_order}."


def _compare_pieces(
    noun: str, old: Sequence[LockedPiece], new: Sequence[LockedPiece]
) -> Iterator[str]:
    """A line for each stimulus, or each heading, that is on both forms but in other places."""
    for id_ in dict.fromkeys(piece.id for piece in new):
        old_pieces = [piece for piece in old if piece.id == id_]
        new_pieces = [piece for piece in new if piece.id == id_]
        old_spots = [_get_spot(piece) for piece in old_pieces]
        new_spots = [_get_spot(piece) for piece in new_pieces]
        if old_spots and old_spots != new_spots:
            old_places = " and ".join(map(_describe_place, old_pieces))
            new_places = " and ".join(map(_describe_place, new_pieces))
            yield f"Page changed: {noun} {id_}, from {old_places} to {new_places}."


def _compare_keys(
    old_lock: Lock,
    old_items: Mapping[str, LockedItem],
    new_lock: Lock,
    new_items: Mapping[str, LockedItem],
) -> Iterator[str]:
    """A line for each question number whose key has changed, whichever items stand there."""
    for number, new_item in new_items.items():
        old_item = old_items.get(number)
        if old_item and old_item.shown_key != new_item.shown_key:
            yield (
                f"Key changed: question {number} ({new_item.id}), "
                f"from {_show_key(old_lock, old_item)} to {_show_key(new_lock, new_item)}."
            )


def _show_key(lock: Lock, item: LockedItem) -> str:
    """An item's key or its parts' keys as printed, with bars where either option is right."""
    record = lock.items.get(item.id, {})
    keys = {f"{PART_PREFIX}{number} ": key for number, key in enumerate(item.part_keys or (), 1)}
    return "; ".join(
        format_key(key, read_choice_type(record, prefix)) or "none"
        for prefix, key in (keys or {"": item.key or ""}).items()
    )


def _compare_guesses(old: Lock, new: Lock) -> Iterator[str]:
    """A line for each guess about the bank that has been made again, and differently."""
    before, after = read_guesses(old), read_guesses(new)
    if before.option_count != after.option_count:
        counts = f"{after.option_count} options on screen, not {before.option_count}"
        yield f"An item without text has {counts}."
    if before.has_text != after.has_text:
        yield f"The bank {'has gained its' if after.has_text else 'no longer has'} text."
    if before.favours_one_key != after.favours_one_key:
        verb = "hide" if after.favours_one_key else "tell"
        yield f"Shuffled computer forms now {verb} the bank's letters."


def _compare_results(old: Lock, new: Lock) -> Iterator[str]:
    """Lines for the changes to the format, the status, the goals and the withdrawn items."""
    if old.format < new.format:
        yield f"The lock had format {old.format}, and gained the records of format {new.format}."
    elif old.format == new.format and old.guesses != new.guesses:
        yield from _compare_guesses(old, new)
    is_shuffled = any(item.options for form in new.forms.values() for item in form.items)
    is_on_screen = new.column_lines is None
    if (
        old.format < new.format
        and is_on_screen
        and is_shuffled
        and read_guesses(new).favours_one_key
    ):
        yield "Shuffled computer forms hide the bank's letters."
    if old.format == new.format and INSTRUCTIONS_IN_FULL in new.layout.keys() - old.layout.keys():
        yield "The lock gained a record of the instructions."
    if old.status != new.status:
        yield f"Status was {old.status}, is now {new.status}."
    for before, after in zip(old.objectives, new.objectives, strict=False):
        if before.goal == after.goal and before != after:
            yield f"{after.goal} was {_describe_value(before)}, is now {_describe_value(after)}."
    if withdrawn := sorted(set(new.withdrawn) - set(old.withdrawn)):
        yield f"Withdrawn from all later forms of this test: {', '.join(withdrawn)}."
    if restored := sorted(set(old.withdrawn) - set(new.withdrawn)):
        yield f"No longer withdrawn: {', '.join(restored)}."
