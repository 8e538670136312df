"""Warnings about items that can be read, but are probably not what their writers meant."""

import re
from collections.abc import Collection, Iterator, Mapping

from sphinx_testform.bank.columns.headers import OPTION_LISTS, OTHER_OPTION_LISTS, is_text
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.option_lists import option_list, picks_an_option
from sphinx_testform.bank.fields.parameters import implausible
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.common.values import as_number, given_points, shown
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.numbers import is_missing
from sphinx_testform.tables.table import is_mangled_date

_SHEET_ERROR = re.compile(r"#(?:NAME\?|VALUE!|REF!|DIV/0!|NUM!)")
_GARBLED = re.compile("\ufffd|Ã[\xa1-\xbf]|Â[\xa0-\xbf]|â€")
_SYMBOL_FONT = re.compile("[\uf020-\uf0ff]")
_LIKE_OPTIONS = re.compile(r"distract|(?:op[tc]|choice|alternativ|answer|resp).*(?:_[a-e]|[1-5])$")
# What calibration programs call c.
_LIKE_GUESSING = ("g", "guess", "guessing", "gussng")
_LIKE_POINTS = re.compile(
    r"(?:(?:max|maximum|total|item)_?)?(?:marks?|points?|pts|score|weight|worth)"
)
_LIKE_KEY = re.compile(r"(?:^|_)(?:right|correct|answers?|ans|key|solution)(?:_|$)")
_TRUE_OR_FALSE = ("true", "false")
_FILLERS = ("NA", "NaN", "nan", "null", "NULL", "~")
_PASSAGE_WORDS = 15


def warn_of_doubts(
    items: Mapping[str, Item],
    records: Mapping[str, Record],
    columns: Collection[str],
    findings: Findings,
) -> None:
    expects_options = any(map(_LIKE_OPTIONS.match, columns))
    for id_, item in items.items():
        record = records[id_]
        for doubt, name, value in implausible(item.parameters) if item.parameters else ():
            findings.warn(
                Kind.DOUBTFUL_NUMBER,
                f"Implausible IRT parameters: {doubt}. Check",
                record.case(name, f"{name} = {value:g}"),
            )
        if column := _unread_guessing(item):
            findings.warn(
                Kind.DOUBTFUL_NUMBER,
                f'The column "{column}" is not read as an IRT parameter. If it is the chance of a '
                f"guess, set {in_spec(f'columns: {{{column}: c}}')}; if not, rename it. It is in",
                record.case(column),
            )
        for enemy in item.enemies:
            if enemy not in items:
                findings.warn(
                    Kind.UNKNOWN_ENEMY,
                    "Enemies that are not in the bank have no effect. Correct or remove them",
                    record.case("enemies", quoted(enemy)),
                )
        for kind, doubt, detail in _text_doubts(item, expects_options) if item.has_text else ():
            findings.warn(kind, doubt, record.case("stem", detail))
    padded = [id_ for id_, item in items.items() if item.options and item.options[-1] in _FILLERS]
    for id_ in padded if len(padded) > 3 + len(items) // 20 else ():
        findings.warn(
            Kind.INCOMPLETE_ITEM,
            "Many items end in an option such as NA or null, which will be printed. "
            "Empty it where there is no such option",
            records[id_].case("option_a"),
        )


def warn_of_unprinted_stimuli(
    items: Mapping[str, Item], stimuli: Mapping[str, Stimulus], findings: Findings
) -> None:
    if all(item.stimulus is None for item in items.values()):
        for id_ in stimuli:
            findings.warn(
                Kind.UNPRINTED_STIMULUS,
                'No item has a "stimulus" column that names one of the stimuli',
                id_,
            )
    for id_, stimulus in stimuli.items():
        passages = [name for name, cell in stimulus.cells.items() if is_passage(shown(cell))]
        if passages and not stimulus.text:
            findings.warn(
                Kind.UNPRINTED_STIMULUS,
                f'Stimuli have no "text", and only that is printed. If "{passages[0]}" is their '
                f"text, set {in_spec(f'columns: {{{passages[0]}: text}}')}",
                f"{id_} ({stimulus.source})",
            )


def unread_points(bank: Bank, *, printed: bool) -> str | None:
    """If no item is given points, though they are `printed` or a column seems to hold them."""
    if any(map(_is_given_points, bank.items.values())):
        return None
    lead = "The bank gives no points, so each question counts 1."
    if advice := points_advice(bank):
        return lead + advice
    return f'{lead} Add a column "points", or take points out of booklet.' if printed else None


def points_advice(bank: Bank) -> str:
    """A sentence that offers the column that seems to hold the points, if there is one."""
    for name in filter(_LIKE_POINTS.fullmatch, sorted(bank.columns() - {"points"})):
        if any(given_points(item.cells.get(name)) for item in bank.items.values()):
            setting = in_spec(f"columns: {{{name}: points}}")
            return f' If the column "{name}" holds the points, set {setting}.'
    return ""


def _is_given_points(item: Item) -> bool:
    if item.parts:
        return item.points not in (1, len(item.parts))
    return "points" in item.cells or item.points != 1


def type_doubt(item: Item) -> str | None:
    """What to write, if an item is a written response only because nothing says otherwise."""
    is_implied = item.stem and not (item.declared_type or item.options or item.parts)
    if not is_implied or item.answer_lines is not None:
        return None
    if item.key.casefold() in _TRUE_OR_FALSE:
        return "For true or false, give the options True and False, and the key A or B"
    if as_number(item.key) is not None:
        return 'To have a number marked by its key, put "number" in a column response_type'
    return None


def _unread_key(item: Item) -> str | None:
    names = (name for name in item.cells if not is_text(name) and _LIKE_KEY.search(name))
    return min(names, key=lambda name: (len(shown(item.cells[name])), name), default=None)


def _unread_guessing(item: Item) -> str | None:
    if item.parameters is None or item.parameters.model != "2PL":
        return None
    chances = ((name, item.cells.get(name)) for name in _LIKE_GUESSING)
    return next((name for name, p in chances if isinstance(p, float) and 0 < p < 1), None)


def _unread_options(item: Item) -> str | None:
    picks_one = picks_an_option(item.key)
    for name, cell in item.cells.items():
        if not isinstance(cell, str) or is_text(name) or is_missing(cell):
            continue
        if name in OPTION_LISTS and as_number(cell) is None:
            return name
        if picks_one and name in (*OTHER_OPTION_LISTS, "answers"):
            return name
        if picks_one and cell.startswith(("[", "{", "A.", "A)")) and option_list(cell):
            return name
    return None


def is_passage(text: str) -> bool:
    return text.count(" ") >= _PASSAGE_WORDS


def _text_doubts(item: Item, expects_options: bool) -> Iterator[tuple[Kind, str, str]]:
    if item.options and not item.key and not item.parts:
        advice = "Give a key for"
        if column := _unread_key(item):
            setting = in_spec(f"columns: {{{column}: key}}")
            advice = f'If the column "{column}" holds it, set {setting}. See'
        yield (
            Kind.INCOMPLETE_ITEM,
            f"Items have options but no key, so the answer key will have gaps. {advice}",
            "",
        )
    if not item.stem and item.stimulus is None and not item.parts:
        yield (
            Kind.INCOMPLETE_ITEM,
            "Items have options but no stem. Add it, or name its column with "
            f"{in_spec('columns: …')}",
            "",
        )
    if len(set(item.options)) < len(item.options):
        lettered = list(zip(OPTION_LETTERS, item.options, strict=False))
        right = {option for letter, option in lettered if letter in item.key}
        if any(option in right for letter, option in lettered if letter not in item.key):
            yield (
                Kind.INCOMPLETE_ITEM,
                "A wrong option reads the same as the right one. Change it in",
                "",
            )
    if len(item.options) == 1:
        yield (
            Kind.INCOMPLETE_ITEM,
            "Items have only one option, which will be printed. If it is the answer, make it the "
            "key; if not, add the others. See",
            "",
        )
    if expects_options and not item.options and item.key in tuple(OPTION_LETTERS):
        yield (
            Kind.INCOMPLETE_ITEM,
            "Items have a letter as key but no options, and will print as written responses. "
            f"Add the options, or name their columns with {in_spec('columns: …')}",
            "",
        )
    elif not item.options and not item.parts and (column := _unread_options(item)):
        yield (
            Kind.UNREAD_COLUMN,
            f'Items have no options and will print as written responses, as the column "{column}" '
            f'is not read. If it holds them, write lists such as ["one", "two"] in it, and set '
            f"{in_spec(f'columns: {{{column}: options}}')}. See",
            "",
        )
    elif not item.options and any(name.startswith("distract") for name in item.cells):
        yield (
            Kind.INCOMPLETE_ITEM,
            "Items have distractors but no options, and will print as written responses. Put the "
            "answer and the distractors in option_a, option_b and so on, for",
            "",
        )
    dates = [option for option in item.options if is_mangled_date(option)]
    if 0 < len(dates) < len(item.options):
        yield (
            Kind.DAMAGED_TEXT,
            "A spreadsheet seems to have turned an option into a date. Retype",
            quoted(dates[0]),
        )
    for text in (item.stem, *item.options):
        if found := _SHEET_ERROR.fullmatch(text):
            yield (
                Kind.DAMAGED_TEXT,
                "A spreadsheet seems to have taken text for a formula. Retype",
                quoted(found[0]),
            )
        elif not text.isascii() and (found := _GARBLED.search(text)):
            yield (
                Kind.DAMAGED_TEXT,
                "Text seems garbled by a wrong encoding in the past. Retype",
                quoted(found[0]),
            )
            break
        elif not text.isascii() and _SYMBOL_FONT.search(text):
            yield (
                Kind.SYMBOL_FONT,
                "Text was pasted from a font such as Symbol, and has lost its signs. Retype",
                "",
            )
            break
