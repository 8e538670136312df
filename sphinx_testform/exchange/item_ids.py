"""Chooses the ids of imported items and stimuli."""

import re
from collections import Counter
from collections.abc import Container

from sphinx_testform.exchange.drafts import ItemDraft
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.numbers import is_missing

_LONGEST_TITLE_AS_ID = 60


def choose_item_ids(drafts: list[ItemDraft], prefix: str) -> list[str]:
    """A distinct id for each draft: the file's own, else a title that no other has, else a number.

    The first two stay the same when the file is edited and imported again. A number comes after
    `prefix`, as in `quiz-007`.
    """
    titles = [_slugify(draft.columns.get("title", "")) for draft in drafts]
    title_counts = Counter(titles)
    given_ids = [clean_text(draft.id) for draft in drafts]
    # A new id must not be one that the file gives to a later question.
    reserved_ids = set(given_ids)
    used_ids: set[str] = set()
    ids = []
    for index, draft in enumerate(drafts):
        id_ = given_ids[index]
        title = titles[index]
        number = index + 1
        if id_ in used_ids:
            draft.notes.append(f'another item has the id "{id_}", so this one has a new id')
            id_ = _find_free_id(f"{id_}-{number}", reserved_ids)
        elif not id_:
            if 0 < len(title) <= _LONGEST_TITLE_AS_ID and title_counts[title] == 1:
                wanted_id = title
            else:
                wanted_id = f"{_slugify(prefix) or 'item'}-{number:03}"
            id_ = _find_free_id(wanted_id, reserved_ids)
        reserved_ids.add(id_)
        used_ids.add(id_)
        ids.append(id_)
    return ids


def choose_stimulus_id(wanted_id: str, used_ids: Container[str]) -> str:
    """An unused id close to the wanted one, which a bank will not take for an empty cell."""
    wanted_id = " ".join(clean_text(wanted_id).split())
    if is_missing(wanted_id):
        wanted_id = f"stimulus {wanted_id}".strip()
    return _find_free_id(wanted_id, used_ids)


def _slugify(name: str) -> str:
    """The name with a hyphen for each run of spaces and signs: `Q 1: roots` is `Q-1-roots`."""
    return re.sub(r"[^\w.]+", "-", clean_text(name)).strip("-.")


def _find_free_id(name: str, taken_ids: Container[str]) -> str:
    """The first of `name`, `name-2`, `name-3` and so on that is not taken."""
    candidate = name
    number = 1
    while candidate in taken_ids:
        number += 1
        candidate = f"{name}-{number}"
    return candidate
