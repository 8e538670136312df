"""Users' text through real TeX, read back from the PDF."""

import random
import string
import subprocess
import unicodedata

import pytest

from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import find_images
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.latex.characters import MATHS
from sphinx_testform.paper.latex.images import copy_images
from sphinx_testform.paper.latex.text import copy_style, escape, write_text
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import ENGINES, SENTENCE, choice, page_texts, paper_spec, picture, printed

TRAPS = ["--", "---", "``", "''", "<<", ">>", ",,", "!`", "?`", "^^5c", r"\input{x}", '"a', "%"]
STRUCTURES = """\
.. figure:: plot.png

   A caption

Note this. [#]_

.. [#] A footnote

.. code-block:: python

   x = a --b  # it's 5%

Is −3 ≤ 2?
"""


def squeezed(text):
    return "".join(unicodedata.normalize("NFKC", text).split())


def table(rows):
    lines = "".join(f"   * - {row}\n     - r{row}\n" for row in range(rows))
    return f".. list-table::\n   :header-rows: 1\n\n{lines}"


@pytest.mark.parametrize("engine", ENGINES)
def test_random_text_prints_as_typed(engine, tmp_path):
    chance = random.Random(7)
    atoms = [*string.punctuation * 2, *"abcXYZ019éñßç–—“”‘’«»¿£", *TRAPS * 2, *" " * 25]
    stems = ["".join(chance.choices(atoms, k=chance.randint(1, 30))) for _ in range(150)]
    stems = [f"S{number}:{stem}:E" for number, stem in enumerate(stems + TRAPS)]
    bank = make_bank({"id": stem, "stem": stem, "answer_lines": 0} for stem in stems)
    measurement = printed(bank, tmp_path, typesetter=Typesetter.standalone(engine))
    assert not measurement.unprintable
    text = squeezed("".join(page_texts(tmp_path / "test-A.pdf", "-raw")))
    assert [stem for stem in stems if squeezed(stem) not in text] == []


@pytest.mark.parametrize("engine", ENGINES)
def test_structures_and_symbols_print_or_are_named(engine, tmp_path):
    picture(tmp_path / "plot.png", 1500, 400)
    symbols = [*MATHS, *"²⁴⁻ⁿ₀₂₊½⅔⅝①Ⅳ（．ẽ", "x̄", "p̂", "5\u2009000\u202fm\u2003a\u200bb\u00adc"]
    rows = [
        choice("structures", STRUCTURES),
        choice("symbols", " ".join(symbols)),
        choice("symbols in bold", f"**{' '.join(symbols)}**"),
        choice("table of 40", table(40)),
        choice("table of 80", table(80)),
        choice("unknown", "A 中 sign"),
    ]
    bank = make_bank(rows, markup="rst", folder=tmp_path)
    measurement = printed(bank, tmp_path, typesetter=Typesetter.standalone(engine))
    assert measurement.unprintable.keys() == {"unknown"}
    assert measurement.heights.continued.keys() == {"table of 80"}
    assert "U+4E2D" in measurement.unprintable["unknown"]
    text = " ".join(page_texts(tmp_path / "test-A.pdf"))
    for words in ("A caption", "A footnote", "x = a --b # it's 5%", "Is −3 ≤ 2?", "79 r79"):
        assert words in text


def test_spaces_survive_beside_maths_images_and_rules(tmp_path):
    picture(tmp_path / "dot.png", 1, 1)
    stem = "an $12$ by <u>co do</u> el ~~fa~~ go `hi` it![](dot.png) jo " + "ré& %a " * 300 + "end"
    printed(make_bank([choice("a", stem)], markup="markdown", folder=tmp_path), tmp_path)
    page = page_texts(tmp_path / "test-A.pdf")[1]
    assert "an 12 by co do el fa go hi it jo " + "ré& %a " * 300 + "end" in page


def test_wide_things_are_wrapped_or_shrunk_to_the_column(tmp_path):
    fractions = " + ".join([r"\frac{1}{11 \times 16}"] * 7)
    stems = [
        f"| a | b |\n|--|--|\n| {SENTENCE * 3} | {SENTENCE} |",
        "|" + "123456|" * 6 + "\n" + "|-" * 6 + "|",
        rf"$\left( {fractions} \right)$",
        "$" + ", ".join(["123"] * 40) + "$",
        "See https://example.org/" + "a/long-path_" * 12,
        f"```\n{SENTENCE * 2}\n```",
    ]
    bank = make_bank([choice(str(n), stem) for n, stem in enumerate(stems)], markup="markdown")
    assert not printed(bank, tmp_path, paper_spec(page={"columns": 2})).unprintable


def test_ligatures_stay_off_in_a_font_that_has_them(tmp_path):
    fonts = {"fontpkg": r"\setmainfont{FreeSerif.otf}[Ligatures=TeX]"}
    stem = " ".join(TRAPS)
    typesetter = Typesetter(Settings("xelatex", language="pt", elements=fonts))
    printed(make_bank([choice("a", stem)]), tmp_path, typesetter=typesetter)
    cover, page = page_texts(tmp_path / "test-A.pdf")
    assert squeezed(stem) in squeezed(page)
    assert "Caderno A" in cover


def test_text_needs_only_its_own_package(tmp_path):
    picture(tmp_path / "plot.png", 300, 100)
    blocks = parse(STRUCTURES + "\n" + table(3), "rst", tmp_path, None)
    copy_style(tmp_path)
    copy_images(find_images(blocks), tmp_path)
    (tmp_path / "own.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,testformtext}"
        rf"\begin{{document}}\section{{{escape('R&D ≤ 5%')}}}"
        rf"\begin{{itemize}}\item {write_text(blocks)}\end{{itemize}}\end{{document}}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "own.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert b"Overfull" not in log
    (page,) = page_texts(tmp_path / "own.pdf")
    assert "R&D ≤ 5%" in page
    assert "2 r2" in page
