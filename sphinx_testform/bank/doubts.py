"""Warnings about items that can be read, but are probably not what their writers meant."""

import re
from collections.abc import Collection, Iterator, Mapping

from sphinx_testform.bank.findings import Findings, in_spec, quoted
from sphinx_testform.bank.joining import Record
from sphinx_testform.bank.model import OPTION_LETTERS, Item
from sphinx_testform.bank.parameters import implausible

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_MADE_A_DATE = re.compile(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d")
_SHEET_ERROR = re.compile(r"#(?:NAME\?|VALUE!|REF!|DIV/0!|NUM!)")
_GARBLED = re.compile("\ufffd|Ã[\xa1-\xbf]|Â[\xa0-\xbf]|â€")
_LIKE_OPTIONS = re.compile(
    r"distract[eo]r|foil|^(?:op[tc]|choice|alternativ|answer|response).*_?[a-e1-5]$"
)


def warn_of_doubts(
    items: Mapping[str, Item],
    records: Mapping[str, Record],
    columns: Collection[str],
    findings: Findings,
) -> None:
    expects_options = any(map(_LIKE_OPTIONS.search, columns))
    for id_, item in items.items():
        record = records[id_]
        for doubt, name, value in implausible(item.parameters) if item.parameters else ():
            findings.warn(
                f"Implausible IRT parameters: {doubt}. Check",
                record.case(name, f"{name} = {value:g}"),
            )
        for enemy in item.enemies:
            if enemy not in items:
                findings.warn(
                    "Enemies that are not in the bank have no effect. Correct or remove them",
                    record.case("enemies", quoted(enemy)),
                )
        for doubt, detail in _text_doubts(item, expects_options) if item.has_text else ():
            findings.warn(doubt, record.case("stem", detail))


def _text_doubts(item: Item, expects_options: bool) -> Iterator[tuple[str, str]]:
    if item.options and not item.key:
        yield "Items have options but no key, so the answer key will have gaps. Give a key for", ""
    if len(item.options) == 1:
        yield "Items have only one option. Add the others to", ""
    if expects_options and not item.options and item.key in tuple(OPTION_LETTERS):
        yield (
            "Items have a letter as key but no options, and will print as written responses. "
            f"Add the options, or name their columns with {in_spec('columns: …')}",
            "",
        )
    dates = [option for option in item.options if _MADE_A_DATE.fullmatch(option)]
    if 0 < len(dates) < len(item.options):
        yield "A spreadsheet seems to have turned an option into a date. Retype", quoted(dates[0])
    for text in (item.stem, *item.options):
        if found := _SHEET_ERROR.fullmatch(text):
            yield "A spreadsheet seems to have taken text for a formula. Retype", quoted(found[0])
        elif not text.isascii() and (found := _GARBLED.search(text)):
            yield "Text seems garbled by a wrong encoding in the past. Retype", quoted(found[0])
            break
