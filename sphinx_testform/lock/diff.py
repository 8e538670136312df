"""Two locks compared, in words for a reviewer."""

from collections.abc import Iterator

from sphinx_testform.bank.values import shown
from sphinx_testform.errors import counted, listing
from sphinx_testform.lock.changes import height_changes, source_changes
from sphinx_testform.lock.model import Lock, LockedForm, LockedItem, LockedOutcome, LockedPiece


def describe_difference(old: Lock, new: Lock) -> str:
    sections = {
        f"Form {name}": list(_form_lines(old.forms.get(name), new.forms.get(name)))
        for name in {**old.forms, **new.forms}
    }
    edits = (*source_changes(old, new), *height_changes(old.heights(), new.heights()))
    sections["Edits"] = [change.text for change in edits]
    sections["Result"] = list(_result_lines(old, new))
    if not any(sections.values()):
        return "No differences."
    for name in new.forms:
        sections[f"Form {name}"] = sections[f"Form {name}"] or ["Same items, order and keys."]
    return "\n".join(
        "\n  ".join([f"{heading}:", *lines]) for heading, lines in sections.items() if lines
    )


def summary(lock: Lock) -> str:
    forms = [f"form {name}: {_size(form)}" for name, form in lock.forms.items()]
    goals = [f"{each.goal} {_reached(each)}" for each in lock.objectives]
    return "\n".join([f"{lock.status}: {'; '.join(goals) or 'every rule holds'}", *forms])


def _reached(outcome: LockedOutcome) -> str:
    bound = "no bound" if outcome.bound is None else f"bound {shown(outcome.bound)}"
    return f"{shown(outcome.value)} ({bound})"


def _pages(form: LockedForm) -> int:
    return max((item.page or 0 for item in form.items), default=0)


def _size(form: LockedForm) -> str:
    items = counted(len(form.items), "item")
    return f"{items} on {counted(_pages(form), 'page')}" if _pages(form) else items


def _place(entry: LockedItem | LockedPiece) -> str:
    return f"page {entry.page}" + (f", column {entry.column}" if entry.column else "")


def _form_lines(old: LockedForm | None, new: LockedForm | None) -> Iterator[str]:
    if old is None or new is None:
        if only := old or new:
            yield f"{'Removed' if new is None else 'New'}, with {_size(only)}."
        return
    if _size(old) != _size(new):
        yield f"Was {_size(old)}, is now {_size(new)}."
    before = {item.id: (number, item) for number, item in enumerate(old.items, 1)}
    after = {item.id: (number, item) for number, item in enumerate(new.items, 1)}
    for id_, (number, _) in before.items():
        if id_ not in after:
            yield f"Out: {id_}, which was question {number}."
    for id_, (number, item) in after.items():
        if id_ not in before:
            yield f"In: {id_}, as question {number}{f' on {_place(item)}' if item.page else ''}."
    for id_, (number, item) in after.items():
        if id_ in before:
            yield from _kept_item_lines(*before[id_], number, item)
    for id_ in dict.fromkeys(piece.id for piece in new.stimuli):
        was, now = (
            " and ".join(_place(piece) for piece in form.stimuli if piece.id == id_)
            for form in (old, new)
        )
        if was and was != now:
            yield f"Page changed: stimulus {id_}, from {was} to {now}."
    for number, (one, other) in enumerate(zip(old.items, new.items, strict=False), 1):
        if one.shown_key != other.shown_key:
            yield (
                f"Key changed: question {number} ({other.id}), "
                f"from {one.shown_key} to {other.shown_key}."
            )


def _kept_item_lines(was: int, old: LockedItem, now: int, new: LockedItem) -> Iterator[str]:
    if was != now:
        yield f"Moved: {new.id}, from question {was} to {now}."
    if old.page and new.page and (old.page, old.column or 1) != (new.page, new.column or 1):
        yield f"Page changed: {new.id} (question {now}), from {_place(old)} to {_place(new)}."
    if old.options != new.options:
        orders = [item.options or "the bank's order" for item in (old, new)]
        yield f"Options reordered: {new.id} (question {now}), from {orders[0]} to {orders[1]}."


def _result_lines(old: Lock, new: Lock) -> Iterator[str]:
    if old.status != new.status:
        yield f"Status was {old.status}, is now {new.status}."
    for before, after in zip(old.objectives, new.objectives, strict=False):
        if before.goal == after.goal and before != after:
            yield f"{after.goal} was {_reached(before)}, is now {_reached(after)}."
    if pulled := sorted(set(new.withdrawn) - set(old.withdrawn)):
        yield f"Withdrawn from all later forms of this test: {listing(pulled, len(pulled))}."
    if restored := sorted(set(old.withdrawn) - set(new.withdrawn)):
        yield f"No longer withdrawn: {listing(restored, len(restored))}."
