"""Two locks compared, in words for a reviewer."""

from collections.abc import Iterator
from itertools import chain

from sphinx_testform.common.messages import counted, listing
from sphinx_testform.common.values import shown
from sphinx_testform.forms.form import number_questions
from sphinx_testform.lock.changes import compare_heights, compare_sources
from sphinx_testform.lock.model import Lock, LockedForm, LockedItem, LockedOutcome, LockedPiece

_MOST_FORMS_LISTED = 30
_MOST_UNCHANGED_LISTED = 3


def describe_difference(old: Lock, new: Lock) -> str:
    parts = {
        f"Form {name}": list(_form_lines(old, new, name)) for name in {**old.forms, **new.forms}
    }
    edits = (*compare_sources(old, new), *compare_heights(old.heights(), new.heights()))
    parts["Edits"] = [change.text for change in edits]
    parts["Result"] = list(_result_lines(old, new))
    if not any(parts.values()):
        return "No differences."
    same = [name for name in new.forms if not parts[f"Form {name}"]]
    headings = [f"Form {name}" for name in same]
    if len(same) > _MOST_UNCHANGED_LISTED:
        headings = [f"Forms {listing(same)}"]
    parts |= {heading: ["Same items, order and keys."] for heading in headings}
    return "\n".join(
        "\n  ".join([f"{heading}:", *lines]) for heading, lines in parts.items() if lines
    )


def summarize(lock: Lock) -> str:
    forms = [f"form {name}: {_size(form)}" for name, form in lock.forms.items()]
    if len(forms) > _MOST_FORMS_LISTED:
        forms[_MOST_FORMS_LISTED - 1 :] = [f"and {len(forms) - _MOST_FORMS_LISTED + 1} more forms"]
    goals = [f"{each.goal} {_reached(each)}" for each in lock.objectives]
    return "\n".join([f"{lock.status}: {'; '.join(goals) or 'every rule holds'}", *forms])


def _reached(outcome: LockedOutcome) -> str:
    bound = "no bound" if outcome.bound is None else f"bound {shown(outcome.bound)}"
    return f"{shown(outcome.value)} ({bound})"


def _pages(form: LockedForm) -> int:
    pieces = (piece for item in form.items for piece in item.continued or ())
    return max(chain((item.page or 0 for item in form.items), (p.page for p in pieces)), default=0)


def _size(form: LockedForm) -> str:
    items = counted(len(form.items), "item")
    return f"{items} on {counted(_pages(form), 'page')}" if _pages(form) else items


def _place(entry: LockedItem | LockedPiece) -> str:
    return f"page {entry.page}" + (f", column {entry.column}" if entry.column else "")


def _numbers(lock: Lock, form: LockedForm) -> list[str]:
    """As printed, and with the section where that is needed to tell them apart."""
    first_numbers = {
        str(section.get("name")): section["first_number"]
        for section in lock.spec.sections
        if isinstance(section.get("first_number"), int)
    }
    numbers = number_questions([item.section for item in form.items], first_numbers)
    repeat = len(set(numbers)) < len(numbers)
    return [
        f"{number} of section {item.section}" if repeat else str(number)
        for number, item in zip(numbers, form.items, strict=True)
    ]


def _form_lines(old_lock: Lock, new_lock: Lock, name: str) -> Iterator[str]:
    old, new = old_lock.forms.get(name), new_lock.forms.get(name)
    if old is None or new is None:
        if only := old or new:
            yield f"{'Removed' if new is None else 'New'}, with {_size(only)}."
        return
    if _size(old) != _size(new):
        yield f"Was {_size(old)}, is now {_size(new)}."
    old_items = dict(zip(_numbers(old_lock, old), old.items, strict=True))
    new_items = dict(zip(_numbers(new_lock, new), new.items, strict=True))
    before = {item.id: (number, item) for number, item in old_items.items()}
    after = {item.id: (number, item) for number, item in new_items.items()}
    for id_, (number, _) in before.items():
        if id_ not in after:
            yield f"Out: {id_}, which was question {number}."
    for id_, (number, item) in after.items():
        if id_ not in before:
            yield f"In: {id_}, as question {number}{f' on {_place(item)}' if item.page else ''}."
    for id_, (number, item) in after.items():
        if id_ in before:
            yield from _kept_item_lines(*before[id_], number, item)
    yield from _piece_lines("stimulus", old.stimuli, new.stimuli)
    yield from _piece_lines("the heading of section", old.headings, new.headings)
    for number, other in new_items.items():
        if (one := old_items.get(number)) and one.shown_key != other.shown_key:
            yield (
                f"Key changed: question {number} ({other.id}), "
                f"from {one.shown_key} to {other.shown_key}."
            )


def _piece_lines(kind: str, old: list[LockedPiece], new: list[LockedPiece]) -> Iterator[str]:
    for id_ in dict.fromkeys(piece.id for piece in new):
        sides = [[piece for piece in side if piece.id == id_] for side in (old, new)]
        before, after = ([(p.page, p.column or 1) for p in side] for side in sides)
        if before and before != after:
            was, now = (" and ".join(map(_place, side)) for side in sides)
            yield f"Page changed: {kind} {id_}, from {was} to {now}."


def _kept_item_lines(was: str, old: LockedItem, now: str, new: LockedItem) -> Iterator[str]:
    if was != now:
        yield f"Moved: {new.id}, from question {was} to {now}."
    if old.section and new.section and old.section != new.section:
        yield f"Section changed: {new.id}, from {old.section} to {new.section}."
    if old.page and new.page and (old.page, old.column or 1) != (new.page, new.column or 1):
        yield f"Page changed: {new.id} (question {now}), from {_place(old)} to {_place(new)}."
    if old.options != new.options:
        orders = [item.options or "the bank's order" for item in (old, new)]
        yield f"Options reordered: {new.id} (question {now}), from {orders[0]} to {orders[1]}."


def _result_lines(old: Lock, new: Lock) -> Iterator[str]:
    if old.format < new.format:
        yield f"The lock had format {old.format}, and gained the records of format {new.format}."
    if old.status != new.status:
        yield f"Status was {old.status}, is now {new.status}."
    for before, after in zip(old.objectives, new.objectives, strict=False):
        if before.goal == after.goal and before != after:
            yield f"{after.goal} was {_reached(before)}, is now {_reached(after)}."
    if pulled := sorted(set(new.withdrawn) - set(old.withdrawn)):
        yield f"Withdrawn from all later forms of this test: {listing(pulled, len(pulled))}."
    if restored := sorted(set(old.withdrawn) - set(new.withdrawn)):
        yield f"No longer withdrawn: {listing(restored, len(restored))}."
