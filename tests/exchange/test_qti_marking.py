"""The marks that an exported package gives. Every expected value is worked out by hand."""

import random
import re
import zipfile
from fractions import Fraction
from typing import NamedTuple

import pytest
import yaml
from lxml import etree

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.edition.edition import Edition
from sphinx_testform.exchange.importing import import_items
from sphinx_testform.exchange.qti import patterns
from sphinx_testform.exchange.qti.differences import describe_differences
from sphinx_testform.exchange.qti_export import export_qti
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.reader import parse_spec
from tests.exchange.qti_engine import score, total

OPTIONS = ["w", "x", "y", "z"]


def choice(key, **fields):
    return {"options": OPTIONS, "key": key, **fields}


def number(key, **fields):
    return {"response_type": "number", "key": key, **fields}


def short(key, **fields):
    return {"response_type": "short", "key": key, **fields}


def gaps(*parts, **fields):
    stem = ", ".join(["____"] * len(parts))
    return {"response_type": "gaps", "stem": stem, "parts": list(parts), **fields}


def match(*keys, **fields):
    rows = [{"stem": f"row {index}", "key": key} for index, key in enumerate(keys)]
    return {"response_type": "match", "options": OPTIONS, "parts": rows, "points": 2, **fields}


ITEMS = {
    "plain": choice("B"),
    "either": choice("A | C", response_type="choice"),
    "graded": choice("A", partial_credit="B: 0.5; D: -1", points=2),
    "all": choice("A, C, D", points=3),
    "all-graded": choice("A, C", partial_credit="A, B: 0.25"),
    "rows": match("A | B", "C"),
    "rows-any": match("A", "B", answer_order="any"),
    "pi": number("3.14 ± 0.01"),
    "near": number("10", partial_credit="9 to 11: 0.5; 100: -0.5"),
    "twelve": number("12", partial_credit="twelve: 1"),
    "fraction": number("3/4"),
    "speed": number("-9.8 ± 0.1", answer_unit="m/s²"),
    "price": number("1234.5", answer_unit="$"),
    "share": number("24 to 26%"),
    "mole": number("6.02 × 10^23 ± 1%"),
    "water": short("H₂O"),
    "quote": short("don’t"),
    "cobalt": short("Co", answer_case="exact"),
    "sum": short("2x + 2³", partial_credit="2x: 0.5"),
    "colours": gaps(short("red | pink"), short("pink"), answer_order="any", points=2),
    "menus": gaps(
        choice("A"), choice("B | C", response_type="choice"), answer_order="any", points=2
    ),
    "six": gaps(*map(short, "abcdef"), answer_order="any", points=6),
    "mixed": gaps(
        number("5", answer_unit="kg"),
        short("Co", answer_case="exact", partial_credit="CO: 0.5"),
        points=2,
    ),
}
SCHEME = {"marking": {"wrong": -0.25, "multiple": "partial"}, "language": "de"}


class Export(NamedTuple):
    bank: object
    package: object
    test: object
    items: dict
    summary: list


def export(folder, items, **settings):
    entries = [{"id": id_, "stem": "Say.", **item} for id_, item in items.items()]
    (folder / "bank.yaml").write_text(yaml.safe_dump(entries))
    bank = read_bank([folder / "bank.yaml"], markup="markdown")
    form = Form("A", tuple(Placement(id_, section=item.get("part")) for id_, item in items.items()))
    spec = parse_spec({"length": len(items), "delivery": "computer"} | settings)
    assembly = Assembly("feasible", (), {"A": form})
    edition = Edition("quiz", Problem(bank, spec), assembly, (), settings.get("language", "en"))
    export_qti(edition, form, folder / "form.zip")
    with zipfile.ZipFile(folder / "form.zip") as archive:
        names = [name for name in archive.namelist() if name.endswith(".xml")]
        roots = {name: etree.fromstring(archive.read(name)) for name in names}
    by_title = {root.get("title"): root for root in roots.values()}
    summary = describe_differences(edition, form)
    return Export(bank, folder / "form.zip", roots["test.xml"], by_title, summary)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return export(tmp_path_factory.mktemp("plain"), ITEMS)


@pytest.fixture(scope="module")
def with_scheme(tmp_path_factory):
    return export(tmp_path_factory.mktemp("scheme"), ITEMS, **SCHEME)


def mark(item, answer):
    """The points for an answer, which has `;` between its parts and letters for options."""
    entries = answer.split(";")
    if item.find(".//{*}matchInteraction") is not None:
        pairs = {f"row_{row:03} option_{text}" for row, text in enumerate(entries, 1) if text}
        return score(item, {"RESPONSE": pairs})
    responses = {}
    for declaration, text in zip(item.iterfind("{*}responseDeclaration"), entries, strict=True):
        if text and declaration.get("cardinality") == "multiple":
            responses[declaration.get("identifier")] = {f"option_{letter}" for letter in text}
        elif text:
            prefix = "option_" if declaration.get("baseType") == "identifier" else ""
            responses[declaration.get("identifier")] = prefix + text
    return score(item, responses)


PLAIN_POINTS = {
    "either": {"A": 1, "C": 1, "B": 0, "": 0},
    "graded": {"A": 2, "B": 1, "C": 0, "D": -2},
    "all": {"ACD": 3, "AC": 0},
    "all-graded": {"AC": 1, "AB": 0.25, "A": 0},
    "rows": {"B;C": 2, "A;D": 1, "C;": 0},
    "rows-any": {"B;A": 2, "A;A": 1, "C;D": 0},
    "pi": {"3.13": 1, "3.151": 0},
    "near": {"10": 1, "9": 0.5, "100": -0.5, "12": 0},
    "twelve": {"12.0": 1, "Twelve": 1, "120": 0},
    "fraction": {
        "3/4": 1,
        "6 / 8": 1,
        ".75": 1,
        "0,750": 1,
        "75%": 1,
        "4/3": 0,
        "7.5e-1": 1,
        "0.751": 0,
    },
    "speed": {"-9.7": 1, "−9.9 m/s^2": 1, "-9.85m/s²": 1, "9.8": 0, "-9.8 m/s": 0, "-9,800": 0},
    "price": {"$1,234.50": 1, "1234,5 $": 1, "1234": 0, "1.234,5": 1, "£1234.5": 0},
    "share": {"24%": 1, "25.5 %": 1, "0.26": 1, "26.1%": 0, "25": 0},
    "mole": {"6.022e23": 1, "6,05 x 10^23": 1, "6×10²³": 1, "6.1e23": 0, "6.02e22": 0},
    "water": {"H2O": 1, "h₂o": 1, " H2O ": 1, "H20": 0, "": 0},
    "quote": {"don't": 1, "DON’T": 1, "dont": 0},
    "cobalt": {"Co": 1, "CO": 0},
    "sum": {"2x+2^3": 1, "2x +2³": 1, "2x+23": 0, "2X": 0.5},
    "colours": {"pink;red": 2, "pink;pink": 2, "red;red": 1, ";pink": 1},
    "six": {"f;e;d;c;b;a": 6, "a;a;b;;x;f": 3},
    "mixed": {"5 kg;Co": 2, "5 g;CO": 0.5},
}
SCHEME_POINTS = {
    "plain": {"B": 1, "A": -0.25, "": 0},
    "graded": {"B": 1, "C": -0.5, "D": -2},
    "all": {"ACD": 3, "AC": 2, "ABC": 1, "AB": 0, "B": 0, "": 0},
    "all-graded": {"AC": 1, "AB": 0.25, "A": 0.5, "ABC": 0.5, "BD": 0, "": 0},
    "rows": {"A;D": 0.75, "D;": -0.25},
    "menus": {"C;A": 2, "A;A": 0.75, "D;": -0.25, ";B": 1},
    "pi": {"3,14": 1, "3.14": 1, "3,140": 1, "3.140": 0, "3,16": 0},
    "price": {"1.234,50 $": 1, "1.234": 0},
}


@pytest.mark.parametrize(
    ("name", "id_", "points"),
    [("plain", *case) for case in PLAIN_POINTS.items()]
    + [("with_scheme", *case) for case in SCHEME_POINTS.items()],
)
def test_an_item_gives_the_points(name, id_, points, request):
    item = request.getfixturevalue(name).items[id_]
    assert {answer: mark(item, answer) for answer in points} == pytest.approx(points)


def test_importers_find_the_key_without_reading_rules(plain):
    def declared(id_):
        item = plain.items[id_]
        keys = [entry.get("mapKey") for entry in item.iter("{*}mapEntry")]
        return item[0].get("baseType"), item.findtext(".//{*}correctResponse/*"), keys

    assert declared("pi") == ("float", "3.14", [])
    assert declared("fraction") == ("string", "3/4", ["3/4"])
    assert declared("water") == ("string", "H2O", ["H₂O", "H2O"])
    assert declared("quote") == ("string", "don't", ["don’t", "don't"])
    assert declared("either") == ("identifier", "option_A", ["option_A", "option_C"])
    for id_ in ("plain", "either", "graded", "rows"):
        assert plain.items[id_].find("{*}responseProcessing").get("template")


def test_the_unit_follows_the_box(plain):
    assert plain.items["speed"].find(".//{*}textEntryInteraction").getnext().text == "\xa0m/s²"


@pytest.mark.parametrize("name", ["plain", "with_scheme"])
def test_importing_gives_the_same_marking_back(name, request, tmp_path):
    exported = request.getfixturevalue(name)
    assert import_items("qti", exported.package, tmp_path / "back").skipped == ()
    back = read_bank([tmp_path / "back/bank.yaml"], markup="markdown")
    for id_, item in exported.bank.items.items():
        assert back.items[id_].responses == item.responses
        assert back.items[id_].answer_order == item.answer_order


def test_a_pattern_takes_just_the_decimals_of_its_range():
    rng = random.Random(1)
    for _ in range(150):
        scale = 10 ** rng.randrange(5)
        ends = sorted(rng.choice([0, 10, 100, rng.randrange(3000)]) for _ in range(2))
        pattern = patterns.describe_decimals(*(Fraction(end, scale) for end in ends), "[.]")
        near_ends = [10 * end + step for end in ends for step in (-10, -1, 0, 1, 10)]
        for tenths in [*near_ends, *rng.sample(range(30000), 10)]:
            text = f"{abs(tenths) / scale / 10:.6f}"
            is_within = 10 * ends[0] <= abs(tenths) <= 10 * ends[1]
            for spelling in (text, text.lstrip("0"), text.rstrip("0").rstrip(".")):
                assert bool(re.fullmatch(pattern, spelling)) == is_within, (pattern, spelling)
        assert not re.fullmatch(pattern, "") and not re.fullmatch(pattern, ".")


def test_a_pattern_keeps_clear_of_a_fault_in_tao():
    assert patterns.suit_tao(r"\s*é/a") == " *é/a"
    assert patterns.suit_tao(r"é\^/\\s") == r"é[\^]()/\\s"


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exam")
    (folder / "facts.md").write_text("Facts.")
    first = {"a": {"points": 4}, "void": {}, "SCORE": {}, "testform-page-1": {}}
    second = {"p": {"points": 2}, "q": {"points": 3}, "r": {}, "extra": {}}
    items = {id_: choice("A", part="I", **fields) for id_, fields in first.items()}
    items |= {id_: choice("A", part="II", **fields) for id_, fields in second.items()}
    own = {"least_total": -1, "levels": {"Fair": 3}}
    return export(
        folder,
        items,
        sections=[
            {"name": "I", "length": 4},
            {"name": "II", "length": 4, "choose": 2, "marking": own},
        ],
        marking={"wrong": -1, "least_total": 0, "levels": {"Pass": 4, "Merit": "100%"}},
        unscored='id == "void"',
        bonus='id == "extra"',
        booklet={"back": [str(folder / "facts.md")]},
    )


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ({}, (0, None, 0, None)),
        ({"a": 4, "void": 1}, (4, "Pass", 0, None)),
        ({"p": 2, "q": 3, "r": 1}, (5, "Pass", 5, "Fair")),
        ({"a": 4, "p": -2, "q": -3, "r": 1}, (3, None, -1, None)),
        ({"q": -3, "r": 1, "extra": 1}, (2, None, 2, None)),
        ({"a": 4, "p": -2, "q": -3, "r": -1}, (3, None, -1, None)),
        ({"a": -4, "r": 1}, (0, None, 1, None)),
        ({"a": 5, "p": 2, "q": 3, "r": 1, "extra": 1}, (11, "Merit", 6, "Fair")),
    ],
)
def test_the_test_follows_choose_bonus_floors_and_levels(exam, scores, expected):
    outcomes = total(exam.test, scores)
    assert tuple(outcomes[name] for name in ("SCORE", "LEVEL", "SCORE_2", "LEVEL_2")) == expected
    assert outcomes["MAXSCORE"] == 11


def test_identifiers_start_with_a_letter_and_differ(exam):
    kinds = (
        "assessmentTest",
        "outcomeDeclaration",
        "testPart",
        "assessmentSection",
        "assessmentItemRef",
    )
    identifiers = [e.get("identifier") for e in exam.test.iter(*("{*}" + kind for kind in kinds))]
    assert len(set(identifiers)) == len(identifiers)
    identifiers += [root.get("identifier") for root in exam.items.values()]
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_-]*", identifier) for identifier in identifiers)


def test_levels_of_the_scale_become_points_unless_there_are_penalties(tmp_path):
    # With four equal items, 2 points are theta 0, and 3 points are theta ln 3.
    items = {id_: choice("A", a=1, b=0) for id_ in "abcd"}
    settings = {"irt_scale": 1, "scale": {"slope": 100, "intercept": 500}}
    marking = {"levels": {"of": "scale", "Pass": 550}}
    test = export(tmp_path, items, marking=marking, **settings).test
    assert [total(test, {"a": points})["LEVEL"] for points in (2, 3)] == [None, "Pass"]
    penalised = export(tmp_path, items, marking=marking | {"wrong": -1}, **settings)
    assert "LEVEL" not in total(penalised.test, {})
    assert "no level is given" in penalised.summary[0]


def find_named(differences, words):
    (line,) = (line for line in differences.splitlines() if words in line)
    return line.rpartition(": ")[2]


def test_the_summary_names_what_is_marked_differently(plain, exam, tmp_path):
    engine, canvas = plain.summary
    assert find_named(engine, "plain decimal") == "pi, near"
    assert (
        find_named(engine, "unusual form") == "twelve, fraction, speed, price, share, mole, mixed"
    )
    assert find_named(canvas, "not imported") == "colours, menus, six, mixed"
    assert find_named(canvas, "tolerance") == "pi, speed, share, mole"
    assert find_named(canvas, "right options") == "either, rows"
    assert find_named(canvas, "partial credit") == "graded, all-graded, near, sum"
    (canvas,) = exam.summary
    assert find_named(canvas, "settings") == "choose, least_total, levels, booklet.back"
    assert (find_named(canvas, "unscored"), find_named(canvas, "bonus")) == ("void", "extra")
    assert (
        export(tmp_path, {"a": choice("A"), "b": choice("A, B"), "c": match("A", "B")}).summary
        == []
    )


def test_many_answers_in_any_order_are_named_only_if_keys_overlap(tmp_path):
    items = {
        keys: gaps(*map(short, keys), answer_order="any") for keys in ("abcdef", "abcdea", "aab")
    }
    assert find_named(export(tmp_path, items).summary[0], "any order") == "abcdea"


def test_an_item_without_a_key_is_left_to_a_marker(tmp_path):
    items = {"a": choice(""), "b": number("", answer_unit="m"), "c": number(""), "d": short("")}
    exported = export(tmp_path, items, marking={"wrong": -1, "levels": {"Pass": 1}})
    assert [exported.items[id_].find("{*}responseProcessing") for id_ in items] == [None] * 4
    assert "waits for a marker" in exported.summary[0]


def test_the_packages_are_valid(shared, plain, with_scheme, exam):
    schema = etree.XMLSchema(etree.parse(shared / "formats/qti-schemas/qtiv2p1/imsqti_v2p1.xsd"))
    for exported in (plain, with_scheme, exam):
        for title, root in exported.items.items():
            if title:
                schema.assertValid(root)
