import subprocess
import sys
from itertools import permutations

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import ROOT, SENTENCE, choice, paper_spec, picture


def measure(bank, spec=None, cache=None, **settings):
    return Typesetter(Settings(**settings), cache).measure(bank, spec or paper_spec())


def test_heights_count_lines_options_and_the_gap():
    long = [f"{colour} {SENTENCE}" for colour in ("red", "green", "blue", "white")]
    grid = [f"a rather long option, {number}" for number in range(4)]
    bank = make_bank(
        [
            {"id": "bare", "stem": "One line.", "answer_lines": 0},
            {"id": "written", "stem": "One line."},
            {"id": "three", "stem": "One\nTwo\nThree", "answer_lines": 0},
            choice("row"),
            choice("grid", options=grid),
            choice("list", options=long),
            choice("several", key="AB"),
        ]
    )
    expected = {"bare": 2, "three": 4, "row": 4, "grid": 5, "several": 5, "list": 7, "written": 11}
    assert measure(bank).heights.items == expected


def test_height_does_not_depend_on_the_order_of_options(tmp_path):
    picture(tmp_path / "small.png", 40, 30)
    picture(tmp_path / "big.png", 200, 120)
    kinds = {
        "grid": (r"$\dfrac{1}{2}$ of a long option", r"$\dfrac{3}{4}$", "y", "1"),
        "list": (SENTENCE * 3, r"$\dfrac{1}{2}$", "![](small.png)", "one\n\ntwo"),
        "pictures": ("![](big.png)", "![](big.png)", "![](small.png)", "![](small.png)"),
    }
    rows = [
        choice(f"{kind} {number}", options=order)
        for kind, options in kinds.items()
        for number, order in enumerate(permutations(options))
    ]
    heights = measure(make_bank(rows, markup="markdown", folder=tmp_path)).heights.items
    assert len(heights) == len(rows)
    assert len({(id_.split()[0], lines) for id_, lines in heights.items()}) == len(kinds)


def test_each_bad_item_is_named_and_spoils_no_other():
    good = [choice(f"{number} good", SENTENCE * number) for number in range(1, 8)]
    bad = {
        "1 glyph": ("中", "U+4E2D"),
        "2 wide": ("m" * 200, "out of the margin"),
        "3 tall": ("| a |\n|-|\n| " + SENTENCE * 90 + "|", "cannot be split is too tall"),
        "4 image": ("![](gone.png)", "gone.png"),
        "5 hebrew": ("שלום", "right-to-left"),
        "6 forged mark": ("˙job: about 1˙! x˙".replace(" ", "\u00a0") + "m" * 99, "margin"),
        "6 endless": ("a\\\n" * 6000 + "end", "too tall"),
    }
    rows = good + [choice(id_, stem) for id_, (stem, _) in bad.items()] + [{"id": "7 empty"}]
    measurement = measure(make_bank(rows, markup="markdown"))
    assert measurement.heights == measure(make_bank(good, markup="markdown")).heights
    assert "no text" in measurement.unprintable.pop("7 empty")
    assert measurement.unprintable.keys() == bad.keys()
    for id_, (_, cause) in bad.items():
        assert cause in measurement.unprintable[id_]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (r"\nosuchmacro", r"Undefined control sequence \nosuchmacro"),
        (r"\begingroup\bgroup$\left(", "TeX error"),
        (r"\input{nosuchfile}", "not found"),
        (r"\input{OUTSIDE}", "not found"),
    ],
)
def test_a_tex_error_names_its_item_and_spoils_no_other(tmp_path, damage, cause):
    outside = tmp_path / "outside.tex"
    outside.write_text("readable")
    damage = damage.replace("OUTSIDE", outside.as_posix())
    elements = {"preamble": rf"\DeclareUnicodeCharacter{{2603}}{{{damage}}}"}
    bank = make_bank([choice("a"), choice("b", "☃"), choice("c", "Another?")])
    measurement = measure(bank, elements=elements)
    assert measurement.heights.items == {"a": 4, "c": 4}
    assert cause in measurement.unprintable["b"]


def test_stimuli_are_whole_or_split_into_pieces_that_fit():
    rows = [choice(name, stimulus=name) for name in ("short", "giant", "given", "none", "bad")]
    stimuli = [
        {"id": "short", "text": "One line."},
        {"id": "giant", "text": SENTENCE * 90},
        {"id": "given", "lines": 25},
        {"id": "bad", "text": "中"},
    ]
    measurement = measure(make_bank(rows, stimuli), paper_spec(page={"lines": 20}))
    pieces = dict(measurement.heights.stimuli)
    giant = pieces.pop("giant")
    assert pieces == {"short": (5,), "given": (20, 5), "none": ()}
    assert len(giant) == 4
    assert all(19 <= lines <= 20 for lines in giant[:-1])
    assert measurement.unprintable.keys() == {"bad"}
    assert measurement.unprintable["bad"].startswith("its stimulus bad: pdflatex has no")


def test_only_the_items_asked_for_are_measured():
    bank = make_bank([choice("a"), choice("b", stimulus="s")], [{"id": "s", "text": "Text."}])
    heights = Typesetter.standalone().measure(bank, paper_spec(), ["a"]).heights
    assert (heights.items, heights.stimuli) == ({"a": 4}, {})


@pytest.mark.parametrize(
    ("paper", "size", "holds"),
    [("letterpaper", "10pt", 54), ("a4paper", "10pt", 58), ("letterpaper", "11pt", 50)],
)
def test_a_column_holds_fifty_lines(paper, size, holds):
    elements = {"papersize": paper, "pointsize": size}
    measurement = measure(make_bank([{"id": "a", "lines": 3}]), elements=elements)
    assert measurement.heights.column_lines == holds


def test_more_lines_than_the_page_holds_is_refused():
    with pytest.raises(InputError, match=r"page\.lines is 55, but the page holds only 54"):
        measure(make_bank([choice("a")]), paper_spec(page={"lines": 55}))


def test_a_bank_without_text_needs_neither_tex_nor_sphinx():
    script = """
import sys
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank, parse_spec
bank = make_bank([{"id": "a", "lines": 7}, {"id": "b", "lines": 51}])
spec = parse_spec({"length": 1, "page": {"lines": 50}})
typesetter = Typesetter.standalone()
found = typesetter.measure(bank, spec)
print(found.heights.items, found.heights.continued, typesetter.layout(spec)["engine"])
print(typesetter.is_installed(), "sphinx" in sys.modules)
"""
    command = [sys.executable, "-c", f"import os; os.environ['PATH'] = ''\n{script}"]
    output = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert output.splitlines() == ["{'a': 7, 'b': 50} {'b': (1,)} pdflatex", "False False"]


def test_only_what_changed_is_measured_again(tmp_path, tex_runs):
    def bank(stem):
        rows = [choice("a", "First ![](p.png)", rationale="secret"), choice("b", stem)]
        return make_bank([*rows, choice("c", "中")], markup="markdown", folder=tmp_path)

    cache = tmp_path / "cache"
    picture(tmp_path / "p.png", 20, 20)
    first = measure(bank("Second"), cache=cache)
    picture(tmp_path / "p.png", 20, 20)
    assert measure(bank("Second"), cache=cache) == first
    assert len(tex_runs) == 1

    measure(bank("Edited"), cache=cache)
    assert "Edited" in tex_runs[1]
    assert "First" not in tex_runs[1]

    picture(tmp_path / "p.png", 20, 200)
    assert measure(bank("Edited"), cache=cache).heights.items["a"] > first.heights.items["a"]
    stored = "".join(path.read_text() for path in cache.iterdir())
    assert "U+4E2D" in stored
    assert not any(word in stored for word in ("secret", "First", "green"))


@pytest.mark.parametrize(
    "damage", [lambda text: text[:40], lambda text: text.replace("[4]", "[9]"), lambda _: "[]"]
)
def test_a_damaged_cache_is_forgotten(tmp_path, damage):
    cache, path = Cache(tmp_path, "heights"), tmp_path / "heights.json"
    cache.write({"a": [4]})
    assert cache.read() == {"a": [4]}
    path.write_text(damage(path.read_text()))
    assert cache.read() == {}
    cache.add({"b": [5]})
    assert cache.read() == {"b": [5]}


def test_measuring_follows_a_style_file(tmp_path):
    style = tmp_path / "house.sty"
    settings = {"elements": {"preamble": r"\usepackage{house}"}, "additional_files": (style,)}
    heights = []
    for lines in (1, 4):
        style.write_text(rf"\newcommand\testformitemgap{{{lines}\baselineskip}}")
        measurement = measure(make_bank([choice("a")]), cache=tmp_path / "cache", **settings)
        heights.append(measurement.heights.items["a"])
    assert heights == [4, 7]


def test_a_large_bank_is_shared_between_runs():
    rows = [choice(f"{n:03}", f"Item {n}." + "\nmore" * (n % 5)) for n in range(400)]
    assert measure(make_bank(rows)).heights.items == {f"{n:03}": 4 + n % 5 for n in range(400)}


def test_a_long_sum_breaks_over_lines_whatever_its_length():
    rows = [choice(f"i{terms}", f"${'123+' * terms}1$") for terms in range(8, 44, 2)]
    spec = paper_spec(page={"columns": 2})
    measurement = Typesetter.standalone().measure(make_bank(rows, markup="markdown"), spec)
    assert measurement.unprintable == {}
