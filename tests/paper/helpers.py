"""Plans, prints and reads booklets, without the solver."""

import csv
import io
import subprocess
from pathlib import Path

from PIL import Image

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement, Spot
from sphinx_testform.forms.problem import Problem
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec.reader import parse_spec

ENGINES = ("pdflatex", "xelatex", "lualatex")
ROOT = Path(__file__).parents[2]
SENTENCE = "The quick brown fox jumps over the lazy dog and keeps on running. "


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
        first, *others = map(place, heights.pieces(id_))
        placements.append(Placement(id_, first, (options or {}).get(id_), tuple(others)))
    return Form(name, tuple(placements), stimuli, version_of)


def edition_of(bank, spec, heights, forms=None, **fields):
    forms = forms or [paged(bank, spec, heights, heights.items)]
    assembly = Assembly("feasible", (), {form.name: form for form in forms})
    return Edition("test", Problem(bank, spec, heights), assembly, **fields)


def page_texts(pdf, order="-layout"):
    """Each page's words, as another program than ours reads them."""
    command = ["pdftotext", order, "-enc", "UTF-8", str(pdf), "-"]
    text = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def paper_spec(**fields):
    return parse_spec({"length": 1, **fields})


def choice(id, stem="Which is it?", options=("red", "green", "blue", "white"), key="A", **columns):
    return {"id": id, "stem": stem, "options": options, "key": key, **columns}


def printed(bank, folder, spec=None, typesetter=None, **fields):
    """Measures the bank and prints all of it that can be. Returns the measurement."""
    spec, typesetter = spec or paper_spec(), typesetter or Typesetter.standalone()
    measurement = typesetter.measure(bank, spec)
    typesetter.print_edition(edition_of(bank, spec, measurement.heights, **fields), folder)
    return measurement


def picture(path, width, height):
    Image.new("RGB", (width, height), "grey").save(path)


def pdf_of_pages(*sizes):
    """Grey pages of these sizes, in points."""
    first, *others = (Image.new("L", size, "grey") for size in sizes)
    first.save(stream := io.BytesIO(), "PDF", save_all=True, append_images=others)
    return stream.getvalue()


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
