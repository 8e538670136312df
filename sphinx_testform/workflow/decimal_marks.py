"""Names the questions whose decimal mark is not their test's, and keys that are now read anew."""

import re
from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Part
from sphinx_testform.items.number_keys import find_sure_decimals, parse_number_key
from sphinx_testform.lock.model import PART_PREFIX, Lock
from sphinx_testform.words import find_decimal_mark
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.old_readings import LAST_FORMAT_OF_SECOND_RELEASE
from sphinx_testform.workflow.reporter import Reporter

_MOST_LISTED = 10
# Earlier releases gave a comma to the grids of these languages, in any region, and of no others.
_OLD_COMMA_LANGUAGE = re.compile(r"(?:de|es|fr|pt)(?:[_-]|$)")


def warn_of_other_marks(edition: Edition, reporter: Reporter) -> None:
    """Warn of the items on the forms whose decimals all have another mark than the test.

    The mark matters only where a number is asked for. Other questions may mean a figure or a
    version by 2.1, so they count only if no question has the test's own mark.
    """
    if not any(map(_asks_for_number, edition.items)):
        return
    mark = find_decimal_mark(edition.language, edition.spec.words)
    decimals_by_id = {item.id: find_sure_decimals("\n".join(item.texts)) for item in edition.items}
    ids_with_mark = {id_ for id_, decimals in decimals_by_id.items() if mark in "".join(decimals)}
    cases = [
        f"{item.id} ({decimals_by_id[item.id][0]})"
        for item in edition.items
        if decimals_by_id[item.id]
        and item.id not in ids_with_mark
        and (_asks_for_number(item) or not ids_with_mark)
    ]
    if cases and mark in (".", ","):
        other_mark = "," if mark == "." else "."
        text = (
            f'Grids and keys have the decimal mark "{mark}", and an answer of 2{other_mark}500 is '
            f'read as 2500, but these questions have "{other_mark}": '
            f"{join_names(cases, _MOST_LISTED)}. Rewrite them, or set the spec's language and "
            f'region, or set words: {{decimal_mark: "{other_mark}"}}.'
        )
        reporter.warn(Diagnostic(text, Kind.OTHER_DECIMAL_MARK))


def _asks_for_number(item: Item) -> bool:
    return any(response.is_numeric for response in item.responses)


def find_respelt_keys(bank: Bank, lock: Lock) -> Iterator[tuple[Item, str, Part]]:
    """Yield each number's key that an earlier release locked as written, and that we spell anew.

    Each comes as its item, the name of its part with a space or else nothing, and that part.
    """
    if lock.format > LAST_FORMAT_OF_SECOND_RELEASE:
        return
    for id_ in sorted(lock.items.keys() & bank.items.keys()):
        item = bank.items[id_]
        for number, part in enumerate((item, *item.parts)):
            prefix = f"{PART_PREFIX}{number} " if number else ""
            if part.written_key == lock.items[id_].get(f"{prefix}key"):
                yield item, prefix, part


def note_corrected_keys(bank: Bank, lock: Lock, reporter: Reporter) -> None:
    """Name each locked key that has another value than the release which locked it gave it."""
    cases = [
        f"{item.id} {prefix}({quote(part.written_key)} is now {part.key})"
        for item, prefix, part in find_respelt_keys(bank, lock)
        if parse_number_key(part.written_key) != parse_number_key(part.key)
    ]
    if cases:
        reporter.note(
            "the release that locked these forms misread some keys, as it ignored the bank's "
            "decimal mark and rounded a workbook's cells: "
            f"{join_names(cases, _MOST_LISTED)}. Keys and scores now have the right values."
        )


def note_corrected_grids(test: Inputs, lock: Lock) -> None:
    """Say so if an earlier release printed a lock's grids with another mark than answers follow."""
    spec = test.spec
    is_old = lock.format <= LAST_FORMAT_OF_SECOND_RELEASE
    if not (is_old and spec.on_paper) or "decimal_mark" in spec.words:
        return
    language = spec.language or test.sources.language
    old_mark = "," if _OLD_COMMA_LANGUAGE.match(language) else "."
    items = (test.bank.items[id_] for id_ in lock.items if id_ in test.bank.items)
    if any(map(_asks_for_number, items)) and find_decimal_mark(language, {}) != old_mark:
        test.reporter.note(
            f'the release that locked these forms printed grids with the mark "{old_mark}", '
            f"which is not that of {language}. To score sheets that it printed, set "
            f'words: {{decimal_mark: "{old_mark}"}}, or 2{old_mark}500 will be read as 2500.'
        )
