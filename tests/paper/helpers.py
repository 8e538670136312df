"""Plans, prints and reads booklets, without the solver."""

import subprocess

from sphinx_testform.edition import Edition
from sphinx_testform.forms import Assembly, Form, Placement, Spot
from sphinx_testform.problem import Problem

ENGINES = ("pdflatex", "xelatex", "lualatex")


def paged(bank, spec, heights, ids, name="A", options=None, version_of=None):
    """The items in this order, each in the first column that has room."""
    column, used = 0, 0

    def place(lines):
        nonlocal column, used
        if used + lines > heights.column_lines:
            column, used = column + 1, 0
        used += lines
        return Spot(column // spec.page.columns + 1, column % spec.page.columns + 1)

    placements, stimuli = [], {}
    for id_ in ids:
        stimulus = bank.items[id_].stimulus
        if stimulus and stimulus not in stimuli:
            stimuli[stimulus] = tuple(map(place, heights.stimuli[stimulus]))
        placements.append(Placement(id_, place(heights.items[id_]), (options or {}).get(id_)))
    return Form(name, tuple(placements), stimuli, version_of)


def edition_of(bank, spec, heights, forms=None, **fields):
    forms = forms or [paged(bank, spec, heights, heights.items)]
    assembly = Assembly("feasible", (), {form.name: form for form in forms})
    return Edition("test", Problem(bank, spec, heights), assembly, **fields)


def page_texts(pdf):
    """Each page's words, as another program than ours reads them."""
    command = ["pdftotext", "-layout", "-enc", "UTF-8", str(pdf), "-"]
    text = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]
