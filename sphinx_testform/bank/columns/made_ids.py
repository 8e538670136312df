"""Makes ids for items that have none, from their text, so that row order never matters."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.tables.table import as_displayed

_HASHED_COLUMNS = ("stem", *OPTION_COLUMNS, "stimulus")
_HEX_DIGITS = 10
# Such as q3fa85f6457, or q3fa85f6457-2 for the second row with the same text.
_MADE_ID = re.compile(rf"q[0-9a-f]{{{_HEX_DIGITS}}}(?:-\d+)?")

NO_IDS_WARNING = (
    'Items have no ids, so an edited one counts as new. To keep ids, run "testform ids" on'
)


def explain_missing_made_ids(missing_ids: Iterable[str]) -> str:
    """A line that explains why these ids have left the bank, or "" if none of them was made."""
    if not any(map(_MADE_ID.fullmatch, missing_ids)):
        return ""
    return (
        "\nThe bank has no ids, so they are made from the text: a question whose stem or options "
        'were edited is a new item. To keep its id, run "testform ids" before the edit.'
    )


def make_ids(columns: Mapping[str, Sequence[str]], id_counts: Counter[str]) -> list[str]:
    """An id for each row, which is empty for a row with no text.

    Rows with the same text are numbered in the order of their other cells. `id_counts` says how
    many rows of other files have had each id, and this file's rows are added to it.
    """
    text_columns = [columns[name] for name in _HASHED_COLUMNS if name in columns]
    ids = [_make_id(cells) for cells in zip(*text_columns, strict=True)]
    repeated_ids = {id_ for id_, uses in Counter(ids).items() if id_ and uses + id_counts[id_] > 1}
    id_counts.update(id_ for id_ in ids if id_ not in repeated_ids)

    sorted_columns = [columns[name] for name in sorted(columns)]
    repeated_rows = [index for index, id_ in enumerate(ids) if id_ in repeated_ids]
    repeated_rows.sort(key=lambda index: [cells[index] for cells in sorted_columns])
    for index in repeated_rows:
        id_ = ids[index]
        id_counts[id_] += 1
        if id_counts[id_] > 1:
            ids[index] = f"{id_}-{id_counts[id_]}"
    return ids


def _make_id(cells: Sequence[str]) -> str:
    """The id of a row with these cells of text, or "" if they are all empty."""
    # Locks hold these ids, so the recipe must never change.
    texts = [" ".join(as_displayed(cell).split()) for cell in cells if cell]
    if not texts:
        return ""
    digest = hashlib.sha256("\0".join(texts).encode())
    return "q" + digest.hexdigest()[:_HEX_DIGITS]
