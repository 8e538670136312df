import zipfile
from dataclasses import replace

import pytest
import yaml
from lxml import etree
from PIL import Image

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.content.parsing import parse_item, parse_rationale, parse_stimulus
from sphinx_testform.edition.edition import Edition
from sphinx_testform.exchange.importing import import_items
from sphinx_testform.exchange.qti_export import export_qti
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.reader import parse_spec
from tests.builders import make_bank
from tests.exchange.qti_engine import name_of, score
from tests.exchange.samples import png
from tests.scoring.totals import score_item

RICH = r"""### Data

Is $\frac{1}{2} < x$ for \$5, <u>not *at* all</u> ~~so~~, H<sub>2</sub>O and `a*b`?\
![a dot](answer-is-b.png){width=40px}

$$\begin{cases} \boxed{x} & \text{if } \binom{n}{k} \\ \phantom y\color{red} \bar{z} \end{cases}$$

$\cancel{a} \mathscr{L}$ and $\ce{^{14}_6C + SO4^2- <=>[\Delta] H2O(l) ^}$

| n | $\lvert x \rvert$ |
| :-: | --: |
| 1 | **2** |

1. one
2. two

> quoted

```
if a < b:
    pass
```
"""
ITEMS = [
    {"id": "007", "stem": RICH, "options": ["$x^2$", "None", "1.50"], "key": "B", "a": 1.25}
    | {"b": -0.3, "c": 0.2, "category": "Algebra & more", "rationale": "Because *so*."},
    {"id": "a b/é", "stem": "Primes?", "options": ["2", "4", "5"], "key": "AC", "shuffle": "no"},
    {"id": "a_b", "stem": "Why?", "key": "It rains.", "answer_lines": 4, "stimulus": "tale 1"}
    | {"model": "GPC", "a": 0.8, "b1": -1, "b2": 1},
    {"id": "A_B", "stem": r"\\(not maths\\)", "options": ["- 5", "1."], "key": "A"}
    | {"stimulus": "tale 1", "enemies": "007"},
    {"id": "_test", "stem": "Grouped.", "stimulus": "group"},
    {"id": "one", "stem": "Even?", "options": ["1", "2"], "key": "B", "response_type": "multiple"},
    {"id": "dear", "stem": "Even?", "options": ["1", "2"], "key": "B", "points": 2.5, "new": "yes"},
    {"id": "pi", "stem": "Pi?", "key": "3.14 ± 0.01 | 7/2", "response_type": "number", "points": 2},
    {"id": "third", "stem": "A third?", "key": "2/6", "response_type": "number"},
    {
        "id": "word",
        "stem": "It is ____.",
        "key": "Osmosis | osmosis | flow",
        "response_type": "short",
    },
    {"id": "match", "stem": "Match.", "options": ["$x$", "y", "z"], "response_type": "match"}
    | {"parts": [{"stem": f"row *{key}*", "key": key} for key in "CAC"]},
    {
        "id": "gaps",
        "response_type": "gaps",
        "stem": "A ________ <u>b ________</u>\n\n```\nf(________)\n  ________\n```",
    }
    | {
        "parts": [
            {"response_type": "number", "key": "3 to 4", "points": 2},
            {"options": ["$x^2$", "y"], "key": "A"},
            {"options": ["a < b", "c"], "key": "B"},
            {"response_type": "short", "key": "end", "points": 0},
        ]
    },
    {"id": "parts", "stem": "A sample burns."}
    | {
        "parts": [
            {"stem": "Which?\n\nSay.", "options": ["p", "q"], "key": "A, B", "points": 2},
            {"stem": "- Sketch\n- it", "answer_lines": 8, "answer_space": "grid", "key": "Up."},
            {"stem": "Name it.", "response_type": "short", "key": "ash", "points": 3},
        ]
    },
]
STIMULI = [{"id": "tale 1", "text": "Once\n\n*upon* a time.", "genre": "fable"}, {"id": "group"}]
ORDERS = {"007": "BCA", "match": "CAB"}
FORM = Form("A", tuple(Placement(item["id"], options=ORDERS.get(item["id"])) for item in ITEMS))

SECTIONS = [
    {"name": "I", "title": "Part <I>", "length": 4, "directions": "Work *alone*.", "minutes": 2.5},
    {"name": "II", "length": 4, "stop": True},
    {"name": "III", "length": 5, "first_number": 91},
]
IN_SECTIONS = {"length": 13, "sections": SECTIONS, "labels": ["ABCD", "FGHJ"]}
NAMES = [section["name"] for section in SECTIONS for _ in range(section["length"])]
EXAM = Form("A", tuple(replace(p, section=name) for p, name in zip(FORM.items, NAMES, strict=True)))


def edition_of(bank, form=FORM, **settings):
    screen = {"back": False, "minutes": 30}
    spec = parse_spec({"length": 1, "title": "<Test>", "screen": screen} | settings)
    instructions = (Paragraph((Text("Answer all."),)),)
    assembly = Assembly("feasible", (), {"A": form})
    return Edition("grade 5", Problem(bank, spec), assembly, instructions, "pt_BR")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("export")


@pytest.fixture(scope="module")
def bank(folder):
    (folder / "answer-is-b.png").write_bytes(png())
    (folder / "bank.yaml").write_text(yaml.safe_dump({"items": ITEMS, "stimuli": STIMULI}))
    return read_bank([folder / "bank.yaml"], markup="markdown")


@pytest.fixture(scope="module")
def package(bank, folder):
    export_qti(edition_of(bank), FORM, folder / "form.zip")
    return folder / "form.zip"


@pytest.fixture(scope="module")
def exam(bank, folder):
    """With sections, labels, an unscored item and fixed pages."""
    (folder / "samples.md").write_text("Sample *one*.")
    Image.new("RGB", (40, 60)).save(folder / "formulas.pdf")
    pages = {"front": [str(folder / "samples.md")], "back": [str(folder / "formulas.pdf")]}
    settings = {"unscored": "new", "booklet": pages, "screen": {}}
    export_qti(edition_of(bank, EXAM, **settings, **IN_SECTIONS), EXAM, folder / "exam.zip")
    return folder / "exam.zip"


def documents(package):
    with zipfile.ZipFile(package) as archive:
        names = [name for name in archive.namelist() if name.endswith(".xml")]
        return {name: etree.fromstring(archive.read(name)) for name in names}


def by_title(package):
    return {root.get("title"): root for root in documents(package).values()}


def as_shown(bank, item):
    texts = [*parse_item(bank, item).texts, parse_rationale(bank, item)]
    cells = {name: cell for name, cell in item.cells.items() if name not in ("stem", "rationale")}
    answers = [(item.response_type, item.points), *(replace(p, stem="") for p in item.parts)]
    return [to_html(text, lambda image: image.digest) for text in texts], cells, answers


@pytest.mark.parametrize("name", ["package", "exam"])
def test_importing_gives_the_same_items_back(bank, name, request, tmp_path):
    package = request.getfixturevalue(name)
    summary = import_items("qti", package, tmp_path / "back")
    back = read_bank([tmp_path / "back/bank.yaml"], markup="markdown")
    assert (summary.skipped, summary.notes) == ((), ())
    assert {id_: as_shown(back, item) for id_, item in back.items.items()} == {
        id_: as_shown(bank, item) for id_, item in bank.items.items()
    }
    assert back.sets == bank.sets
    tale = back.stimuli["tale 1"]
    assert parse_stimulus(back, tale) == parse_stimulus(bank, bank.stimuli["tale 1"])
    assert tale.cells["genre"] == "fable"
    written = yaml.safe_load((tmp_path / "back/bank.yaml").read_text("utf-8"))
    assert [item["id"] for item in written["items"]] == FORM.ids


def test_items_and_options_stand_as_printed_with_the_right_key(package):
    files = documents(package)
    items = [files[ref.get("href")] for ref in files["test.xml"].iter("{*}assessmentItemRef")]
    assert [item.get("title") for item in items] == FORM.ids
    choices = {each.get("identifier"): each.text for each in items[0].iter("{*}simpleChoice")}
    assert list(choices.values())[:2] == ["None", "1.50"]
    assert choices[items[0].findtext(".//{*}correctResponse/{*}value")] == "None"
    assert items[0].find(".//{*}choiceInteraction").get("shuffle") == "false"
    assert items[0].find("{*}responseProcessing").get("template").endswith("match_correct")
    assert items[1].find("{*}responseDeclaration").get("cardinality") == "multiple"
    assert files["test.xml"].find("{*}timeLimits").get("maxTime") == "1800"
    assert files["test.xml"].find("{*}testPart").get("navigationMode") == "linear"


@pytest.mark.parametrize(
    ("id_", "given", "points"),
    [
        ("007", ["B"], 1),
        ("007", ["A"], 0),
        ("one", ["B"], 1),
        ("one", ["AB"], 0),
        ("dear", ["B"], 2.5),
        ("dear", [""], 0),
        ("pi", ["3.13"], 2),
        ("pi", ["3.15"], 2),
        ("pi", ["3.151"], 0),
        ("pi", ["3.5"], 2),
        ("third", ["1/3"], 1),
        ("third", ["0.33"], 0),
        ("word", ["OSMOSIS"], 1),
        ("word", ["flow"], 1),
        ("word", ["mosis"], 0),
        ("match", ["C", "A", "C"], 1),
        ("match", ["C", "B", ""], 1 / 3),
        ("gaps", ["4", "A", "B", "end"], 4),
        ("gaps", ["5", "", "B", ""], 1),
        ("parts", ["AB", "", "Ash"], 5),
        ("parts", ["A", "", ""], 0),
    ],
)
def test_a_platform_gives_the_points_that_we_give(bank, package, id_, given, points):
    item, responses = bank.items[id_], {}
    for number, (asked, text) in enumerate(zip(item.parts or [item], given, strict=True), 1):
        chosen = {f"option_{letter}" for letter in text}
        if text and id_ == "match":
            responses.setdefault("RESPONSE", set()).add(f"row_{number:03} option_{text}")
        elif text:
            value = {"choice": min(chosen), "multiple": chosen}.get(asked.response_type, text)
            responses[f"RESPONSE_{number}" if item.parts else "RESPONSE"] = value
    assert score(by_title(package)[id_], responses) == pytest.approx(points)
    assert score_item(item, given) == pytest.approx(points)


def test_the_stem_needs_neither_a_style_sheet_nor_more_than_a_div(package):
    stem, choices = by_title(package)["007"].find("{*}itemBody")
    assert (name_of(stem), name_of(choices)) == ("div", "choiceInteraction")
    assert {"ol", "pre", "table", "blockquote"} <= set(map(name_of, stem.iter()))
    lines = {
        each[0].text: each.get("notation") for each in stem.iterfind(".//{*}menclose[@notation]")
    }
    assert lines.items() >= {"not": "bottom", "at": "bottom", "so": "horizontalstrike"}.items()


def test_options_carry_the_labels_of_the_booklet(exam):
    def options(id_, kind):
        return ["".join(each.itertext()) for each in by_title(exam)[id_].iter("{*}" + kind)]

    assert options("a b/é", "simpleChoice") == ["F. 2", "G. 4", "H. 5"]
    assert options("007", "simpleChoice")[:2] == ["A. None", "B. 1.50"]
    assert options("match", "simpleAssociableChoice")[3] == "A. z"


def test_an_unscored_item_counts_for_nothing_and_is_like_any_other(bank, exam, tmp_path):
    test = documents(exam)["test.xml"]
    weights = {w.getparent().get("identifier"): dict(w.attrib) for w in test.iter("{*}weight")}
    assert weights == {"dear": {"identifier": "WEIGHT", "value": "0"}}
    assert test.find(".//{*}testVariables").get("weightIdentifier") == "WEIGHT"
    most = sum(item.points for item in bank.items.values()) - 2.5
    assert float(test.find("{*}outcomeDeclaration").get("normalMaximum")) == most
    export_qti(edition_of(bank, EXAM, **IN_SECTIONS), EXAM, tmp_path / "scored.zip")
    as_scored = by_title(tmp_path / "scored.zip")["dear"]
    assert etree.tostring(by_title(exam)["dear"]) == etree.tostring(as_scored)


def test_sections_keep_their_directions_time_stop_and_numbers(exam):
    test = documents(exam)["test.xml"]
    parts = [part.findall("*/{*}assessmentSection") for part in test.iter("{*}testPart")]
    assert [[each.get("title") for each in part] for part in parts] == [["Part <I>", "II"], ["III"]]
    (first, second), (third,) = parts
    assert first.find("{*}timeLimits").get("maxTime") == "150"
    assert "".join(first.find("{*}rubricBlock").itertext()) == "Work alone."
    assert second.find("{*}timeLimits") is None and second.find("{*}rubricBlock") is None
    for section, count in ((first, 4), (second, 4), (third, 5)):
        *items, page = (each.get("href") for each in section.iter("{*}assessmentItemRef"))
        assert (len(items), page) == (count, "page-2.xml")
    identifiers = [each.get("identifier") for each in test.iterfind(".//*[@href][@identifier]")]
    assert len(set(identifiers)) == len(identifiers)
    assert "".join(by_title(exam)["third"].find(".//{*}p").itertext()) == "91. A third?"


def test_fixed_pages_are_within_reach(bank, exam, folder, tmp_path):
    files = documents(exam)
    first, *_, last = (files[r.get("href")] for r in files["test.xml"].iter("{*}assessmentItemRef"))
    assert "".join(first.itertext()) == "Sample one."
    with zipfile.ZipFile(exam) as archive:
        assert archive.read(last.find(".//{*}img").get("src")).startswith(b"\x89PNG")
    linear = edition_of(bank, booklet={"back": [str(folder / "samples.md")]})
    export_qti(linear, FORM, tmp_path / "linear.zip")
    rubric = documents(tmp_path / "linear.zip")["test.xml"].find(".//{*}rubricBlock")
    assert list(rubric.itertext()) == ["Answer all.", "Sample ", "one", "."]


def test_a_passage_keeps_what_its_questions_cite(tmp_path):
    passage = {"id": "p", "numbered": "lines", "text": "A {mark}`m`wary {question}`old fox <b>`."}
    items = [
        {"id": "a", "stem": "See line {line}`m`.", "rationale": r"$\nosuch$"},
        {"id": "b", "stem": "So?"},
    ]
    document = {"items": [item | {"stimulus": "p"} for item in items], "stimuli": [passage]}
    (tmp_path / "bank.yaml").write_text(yaml.safe_dump(document))
    bank = read_bank([tmp_path / "bank.yaml"], markup="markdown")
    form = Form("A", (Placement("a"), Placement("b")))
    export_qti(edition_of(bank, form), form, tmp_path / "form.zip")
    item = by_title(tmp_path / "form.zip")["a"]
    stimulus, stem, _ = ("".join(each.itertext()) for each in item.find("{*}itemBody"))
    assert (stimulus.replace("\u2060", ""), stem) == ("A [a]wary 2old fox.", "See line [a].")
    assert b"data-" not in etree.tostring(item)
    assert item.findtext("{*}modalFeedback/{*}p") == r"$\nosuch$"


def test_a_drawing_goes_as_a_picture(tmp_path):
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><circle r="9"/></svg>'
    (tmp_path / "dot.svg").write_text(svg)
    (tmp_path / "bank.yaml").write_text("- {id: a, stem: '![a dot](dot.svg)'}")
    bank, form = (
        read_bank([tmp_path / "bank.yaml"], markup="markdown"),
        Form("A", (Placement("a"),)),
    )
    export_qti(edition_of(bank, form), form, tmp_path / "form.zip")
    image = by_title(tmp_path / "form.zip")["a"].find(".//{*}img")
    with zipfile.ZipFile(tmp_path / "form.zip") as archive:
        picture = Image.open(archive.open(image.get("src")))
    assert (picture.format, image.get("width"), image.get("alt")) == ("PNG", "90", "a dot")


def test_what_a_candidate_sees_gives_nothing_away(package):
    files = documents(package)
    bodies = b"".join(
        etree.tostring(b) for root in files.values() for b in root.iter("{*}itemBody")
    )
    assert b"Primes?" in bodies
    assert not any(hint in bodies for hint in (b"Because", b"It rains", b"answer-is-b", b"smosis"))


def test_the_manifest_lists_every_file(exam):
    listed = {each.get("href") for each in documents(exam)["imsmanifest.xml"].iter("{*}file")}
    with zipfile.ZipFile(exam) as archive:
        assert listed == set(archive.namelist()) - {"imsmanifest.xml"}


def test_the_package_is_valid(shared, package, exam):
    folder = shared / "formats/qti-schemas"
    qti, packaging = (
        etree.XMLSchema(etree.parse(folder / name))
        for name in ("qtiv2p1/imsqti_v2p1.xsd", "imscp_v1p1.xsd")
    )
    for name, root in [*documents(package).items(), *documents(exam).items()]:
        (packaging if name == "imsmanifest.xml" else qti).assertValid(root)


def test_the_same_form_gives_the_same_bytes(bank, package, tmp_path):
    export_qti(edition_of(bank), FORM, tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == package.read_bytes()
    with zipfile.ZipFile(package) as archive:
        assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}


def test_items_that_cannot_be_exported_are_named_and_nothing_is_written(tmp_path):
    rows = [{"id": "bare"}, {"id": "lost", "stem": "![](gone.png)"}]
    bank = make_bank([*rows, {"id": "odd", "stem": "x", "note": "\x01"}], markup="markdown")
    form = Form("A", tuple(map(Placement, bank.items)))
    with pytest.raises(InputError, match=r"(?s)bare: it has no text.*lost.*missing.*odd.*control"):
        export_qti(edition_of(bank, form), form, tmp_path / "form.zip")
    assert not list(tmp_path.iterdir())
