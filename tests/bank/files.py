"""Writes small bank files, and reads them back."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.items.item import Item


def write(name, content):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(name="bank.xlsx", formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    book.save(name)
    return Path(name)


def read(*files, stimuli=(), **bank_format):
    """A file is a path, or the content of a CSV file."""
    paths = [
        file if isinstance(file, Path) else write(f"bank{number or ''}.csv", file)
        for number, file in enumerate(files)
    ]
    return read_bank(paths, stimuli, bank_format=BankFormat(**bank_format))


def only_item(*files, **options):
    (item,) = read(*files, **options).items.values()
    return item


def problems(*files, **options):
    with pytest.raises(InputError) as refusal:
        read(*files, **options)
    return refusal.value.problems


def problem(*files, **options):
    (only,) = problems(*files, **options)
    return only


def warning(*files, **options):
    (only,) = read(*files, **options).warnings
    return only.text


def column(bank, name):
    return [item.cells.get(name) for item in bank.items.values()]


def content(bank):
    """The items without where they came from."""
    blank = Item(id="")
    return [replace(item, source=blank.source, folder=blank.folder) for item in bank.items.values()]
