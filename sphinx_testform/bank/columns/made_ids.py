"""Ids for items that have none, made from their text so that row order never matters."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.tables.table import as_displayed

_NAMING_COLUMNS = ("stem", *OPTION_COLUMNS, "stimulus")
_HEX_DIGITS = 10
_MADE_ID = re.compile(rf"q[0-9a-f]{{{_HEX_DIGITS}}}(?:-\d+)?")

NO_IDS = 'Items have no ids, so an edited one counts as new. To keep ids, run "testform ids" on'


def missing_id_note(missing: Iterable[str]) -> str:
    """A line that explains why these ids have left the bank, if they were made."""
    if not any(map(_MADE_ID.fullmatch, missing)):
        return ""
    return (
        "\nThe bank has no ids, so they are made from the text: a question whose stem or options "
        'were edited is a new item. To keep its id, run "testform ids" before the edit.'
    )


def made_ids(columns: Mapping[str, Sequence[str]], taken: Counter[str]) -> list[str]:
    """An id for each row; none for a row with no text. `taken` counts those made for other files.

    Rows with the same text are numbered in the order of their other cells.
    """
    texts = [columns[name] for name in _NAMING_COLUMNS if name in columns]
    ids = [_id([as_displayed(cell) for cell in row if cell]) for row in zip(*texts, strict=True)]
    repeated = {id_ for id_, uses in Counter(ids).items() if id_ and uses + taken[id_] > 1}
    rows = (index for index, id_ in enumerate(ids) if id_ in repeated)
    taken.update(id_ for id_ in ids if id_ not in repeated)
    for index in sorted(rows, key=lambda index: [columns[name][index] for name in sorted(columns)]):
        taken[ids[index]] += 1
        if (copy := taken[ids[index]]) > 1:
            ids[index] += f"-{copy}"
    return ids


def _id(texts: list[str]) -> str:
    # Locks hold these ids, so the recipe must never change.
    digest = hashlib.sha256("\0".join(" ".join(text.split()) for text in texts).encode())
    return "q" + digest.hexdigest()[:_HEX_DIGITS] if texts else ""
