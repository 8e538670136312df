"""Small banks, specs and forms made in memory."""

from pathlib import Path

from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Parameters, Stimulus
from sphinx_testform.spec.reader import parse_spec

SHARED = Path(__file__).resolve().parents[2] / "shared"
_ITEM_FIELDS = ("stem", "key", "rationale", "stimulus", "lines", "answer_lines")


def _cells(row):
    return {
        name: value if isinstance(value, str) else float(value)
        for name, value in row.items()
        if value is not None
    }


def make_item(id, options=(), enemies=(), shuffle=True, folder=Path(), **columns):
    logistic = {name: columns[name] for name in "abcd" if columns.get(name) is not None}
    return Item(
        id=id,
        options=tuple(options),
        enemies=tuple(enemies),
        shuffle=shuffle,
        folder=folder,
        parameters=Parameters(f"{len(logistic)}PL", **logistic) if logistic else None,
        cells=_cells({"id": id, **columns}),
        **{name: columns[name] for name in _ITEM_FIELDS if columns.get(name) is not None},
    )


def make_bank(rows, stimuli=(), markup="text", folder=Path()):
    items = {row["id"]: make_item(folder=folder, **row) for row in rows}
    given = {item.stimulus: {"id": item.stimulus} for item in items.values() if item.stimulus}
    given |= {row["id"]: row for row in stimuli}
    passages = {
        id_: Stimulus(
            id_,
            row.get("text", ""),
            row.get("lines"),
            _cells(row),
            folder=folder,
            numbered=row.get("numbered"),
        )
        for id_, row in given.items()
    }
    return Bank(items, passages, markup)


def make_problem(rows, stimuli=(), **spec_fields):
    """On paper, heights come from the `lines` column and `page.lines`."""
    bank = make_bank(rows, stimuli)
    spec = parse_spec({"delivery": "paper" if "page" in spec_fields else "computer", **spec_fields})
    if not spec.on_paper:
        return Problem(bank, spec)
    column = spec.page.lines
    pieces = {
        id_: tuple(min(column, left) for left in range(stimulus.lines or 0, 0, -column))
        for id_, stimulus in bank.stimuli.items()
    }
    lines = {id_: item.lines for id_, item in bank.items.items()}
    headings = {section.name: section.lines or 0 for section in spec.sections}
    return Problem(bank, spec, Heights(column, lines, pieces, headings=headings))


def make_form(layout, name="A", **fields):
    """`"a b c"` is a computer form; `"a b | c"` and `"a b |"` are paper, with | ending a page."""
    placements = [
        Placement(id_, Spot(page) if "|" in layout else None)
        for page, ids in enumerate(layout.split("|"), 1)
        for id_ in ids.split()
    ]
    return Form(name, tuple(placements), **fields)
