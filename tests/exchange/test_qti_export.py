import zipfile

import pytest
import yaml
from lxml import etree

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.content.parsing import item_content, rationale_content, stimulus_content
from sphinx_testform.edition import Edition
from sphinx_testform.errors import InputError
from sphinx_testform.exchange.importing import import_items
from sphinx_testform.exchange.qti_export import export_qti
from sphinx_testform.forms import Assembly, Form, Placement
from sphinx_testform.problem import Problem
from sphinx_testform.spec.reader import parse_spec
from tests.builders import make_bank
from tests.exchange.samples import png

RICH = r"""### Data

Is $\frac{1}{2} < x$ for \$5, <u>not</u> ~~so~~, H<sub>2</sub>O and `a*b`?\
![a dot](answer-is-b.png){width=40px}

$$\begin{cases} \boxed{x} & \text{if } \binom{n}{k} \\ \phantom y\color{red} \bar{z} \end{cases}$$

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
]
STIMULI = [{"id": "tale 1", "text": "Once\n\n*upon* a time.", "genre": "fable"}, {"id": "group"}]
FORM = Form("A", (Placement("007", options="BCA"), *(Placement(i["id"]) for i in ITEMS[1:])))


def edition_of(bank, form=FORM):
    spec = parse_spec({"length": 1, "title": "<Test>", "screen": {"back": False, "minutes": 30}})
    instructions = (Paragraph((Text("Answer all."),)),)
    assembly = Assembly("feasible", (), {"A": form})
    return Edition("grade 5", Problem(bank, spec), assembly, instructions, "pt_BR")


@pytest.fixture
def bank(tmp_path):
    (tmp_path / "answer-is-b.png").write_bytes(png())
    (tmp_path / "bank.yaml").write_text(yaml.safe_dump({"items": ITEMS, "stimuli": STIMULI}))
    return read_bank([tmp_path / "bank.yaml"], markup="markdown")


@pytest.fixture
def package(bank, tmp_path):
    export_qti(edition_of(bank), FORM, tmp_path / "form.zip")
    return tmp_path / "form.zip"


def documents(package):
    with zipfile.ZipFile(package) as archive:
        names = [name for name in archive.namelist() if name.endswith(".xml")]
        return {name: etree.fromstring(archive.read(name)) for name in names}


def as_shown(bank, item):
    content = item_content(bank, item)
    texts = [content.stem, *content.options, rationale_content(bank, item)]
    cells = {name: cell for name, cell in item.cells.items() if name not in ("stem", "rationale")}
    return [to_html(text, lambda image: image.digest) for text in texts], cells


def test_importing_gives_the_same_items_back(bank, package, tmp_path):
    summary = import_items("qti", package, tmp_path / "back")
    back = read_bank([tmp_path / "back/bank.yaml"], markup="markdown")
    assert (summary.skipped, summary.notes) == ((), ())
    assert {id_: as_shown(back, item) for id_, item in back.items.items()} == {
        id_: as_shown(bank, item) for id_, item in bank.items.items()
    }
    assert back.sets == bank.sets
    tale = back.stimuli["tale 1"]
    assert stimulus_content(back, tale) == stimulus_content(bank, bank.stimuli["tale 1"])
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


def test_what_a_candidate_sees_gives_nothing_away(package):
    files = documents(package)
    bodies = b"".join(
        etree.tostring(b) for root in files.values() for b in root.iter("{*}itemBody")
    )
    assert b"Primes?" in bodies
    assert not any(hint in bodies for hint in (b"Because", b"It rains", b"answer-is-b"))


def test_the_manifest_lists_every_file(package):
    listed = {each.get("href") for each in documents(package)["imsmanifest.xml"].iter("{*}file")}
    with zipfile.ZipFile(package) as archive:
        assert listed == set(archive.namelist()) - {"imsmanifest.xml"}


def test_the_package_is_valid(shared, package):
    folder = shared / "formats/qti-schemas"
    qti, packaging = (
        etree.XMLSchema(etree.parse(folder / name))
        for name in ("qtiv2p1/imsqti_v2p1.xsd", "imscp_v1p1.xsd")
    )
    for name, root in documents(package).items():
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
