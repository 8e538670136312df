"""Other programs' IRT parameters, held to each program's own formula."""

import random
from math import exp

import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.items.irt import evaluate_curves
from sphinx_testform.items.item import Parameters
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.spec.validation import find_calibration_doubts, find_unread_slopes
from tests.bank.files import column, problem, read, workbook, write

THETAS = (-2.5, -0.7, 0.0, 0.4, 1.9)
STEP = 1e-5


def logistic(logit):
    return 1 / (1 + exp(-logit))


def binary(logit, lower=0.0, upper=1.0):
    right = lower + (upper - lower) * logistic(logit)
    return [1 - right, right]


def graded(*logits):
    at_least = [1, *map(logistic, logits), 0]
    return [at_least[score] - at_least[score + 1] for score in range(len(logits) + 1)]


def by_total(*logits):
    return [exp(logit) / sum(map(exp, logits)) for logit in logits]


def adjacent(first, second):
    return by_total(0, first, first + second)


# Each case is a table, and the chance of each score of its item Q at theta t.
PROGRAMS = {
    "mirt 2PL": ('"","a1","d","g","u"\n"Q",1.3,0.6,0,1', lambda t: binary(1.3 * t + 0.6)),
    "mirt 4PL": (",a1,d,g,u\nQ,1.3,-6e-01,.2,.9", lambda t: binary(1.3 * t - 0.6, 0.2, 0.9)),
    "mirt 3PLu": (",a1,d,g,u\nQ,1.3,1,0,.9", lambda t: binary(1.3 * t + 1, 0, 0.9)),
    "mirt list": (",items.a1,items.d,F1\nQ,1.3,.6,0", lambda t: binary(1.3 * t + 0.6)),
    "mirt IRTpars": (",a,b,g,u\nQ,1.3,.6,.2,1", lambda t: binary(1.3 * (t - 0.6), 0.2)),
    "mirt graded": (
        ",a1,d,g,u,d1,d2,d3\nP,1,.5,0,1,NA,NA,NA\nQ,1.3,NA,NA,NA,2,0,NA",
        lambda t: graded(1.3 * t + 2, 1.3 * t),
    ),
    "mirt gpcm": (
        ",a1,ak0,ak1,ak2,d0,d1,d2\nQ,1.3,0,1,2,0,1.1,0.4",
        lambda t: by_total(0, 1.3 * t + 1.1, 2.6 * t + 0.4),
    ),
    "TAM item_irt": (
        ",item,alpha,beta,tau.Cat1,tau.Cat2\n1,Q,1.3,.2,-.5,.5\n2,P,.7,1,NA,NA",
        lambda t: adjacent(1.3 * (t - 0.2 + 0.5), 1.3 * (t - 0.2 - 0.5)),
    ),
    "TAM Rasch": ("item,alpha,beta\nQ,1,.2", lambda t: binary(t - 0.2)),
    "TAM 2PL": (
        "item,N,M,xsi.item,AXsi_.Cat1,B.Cat1.Dim1\nQ,90,.4,.6,.6,1.3",
        lambda t: binary(1.3 * t - 0.6),
    ),
    "TAM GPCM": (
        "item,xsi.item,AXsi_.Cat1,AXsi_.Cat2,B.Cat1.Dim1,B.Cat2.Dim1\nQ,.3,-.4,.6,1.3,2.6",
        lambda t: by_total(0, 1.3 * t + 0.4, 2.6 * t - 0.6),
    ),
    "TAM GPCM, rounded": (
        "item,AXsi_.Cat1,AXsi_.Cat2,B.Cat1.Dim1,B.Cat2.Dim1\nQ,-.4,.6,.34,.69",
        lambda t: by_total(0, 0.34 * t + 0.4, 0.68 * t - 0.6),
    ),
    "flexMIRT, c like a chance": (
        "Item,a,c,b\nQ,2,.5,-.25\nP,1.13,.31,-.27\nO,.8,.12,-.15",
        lambda t: binary(2 * t + 0.5),
    ),
    "flexMIRT 3PL": ("Item,a,c,b,g\nQ,2,.5,-.25,.2", lambda t: binary(2 * t + 0.5, 0.2)),
    "flexMIRT logit g": (
        "Item,a,c,logit g\nQ,2,.5,-1",
        lambda t: binary(2 * t + 0.5, logistic(-1)),
    ),
    "flexMIRT 2PL": ("Item,a,c\nQ,2,.5\nP,1,-1", lambda t: binary(2 * t + 0.5)),
    "flexMIRT graded": ("Item,a,c 1,c 2\nQ,2,1.5,0", lambda t: graded(2 * t + 1.5, 2 * t)),
    "ltm tpm": (",Gussng,Dffclt,Dscrmn\nQ,.2,.6,.8", lambda t: binary(0.8 * (t - 0.6), 0.2)),
    "ltm grm": (",Extrmt1,Extrmt2,Dscrmn\nQ,-1,1,2", lambda t: graded(2 * t + 2, 2 * t - 2)),
    "ltm gpcm": (",Catgr.1,Catgr.2,Dscrmn\nQ,1,-1,2", lambda t: adjacent(2 * t - 2, 2 * t + 2)),
    "irtQ DRM": (
        "id,cats,model,par.1,par.2,par.3\nQ,2,DRM,2,.5,.2",
        lambda t: binary(2 * (t - 0.5), 0.2),
    ),
    "irtQ GPCM": (
        "id,cats,model,par.1,par.2,par.3\nQ,3,GPCM,2,1,-1\nP,2,1PLM,1,0,NA",
        lambda t: adjacent(2 * (t - 1), 2 * (t + 1)),
    ),
    "catR PCM": ("id,deltaj1,deltaj2\nQ,1,-1", lambda t: adjacent(t - 1, t + 1)),
    "BILOG": (
        "item,intercept,slope,threshold,loading,asymptote\nQ,-.4,.8,.5,.62,.2",
        lambda t: binary(0.8 * (t - 0.5), 0.2),
    ),
    "Winsteps": ("id,MEASURE,DISCRIM\nQ,-.5,1.2", lambda t: binary(t + 0.5)),
    "u beside c": ("id,a,b,c,u\nQ,2,1,.2,.8", lambda t: binary(2 * (t - 1), 0.2, 0.8)),
    "u beside guess": ("id,a,b,guess,u\nQ,2,1,.2,.8", lambda t: binary(2 * (t - 1), 0.2, 0.8)),
    "u without g": ("id,a1,d,u\nQ,2,1,.8", lambda t: binary(2 * t + 1, 0, 0.8)),
    "a in some rows": (
        "id,a,discrimination,b\nP,1.2,1.2,0\nQ,,1.9,1\nR,,2.2,1",
        lambda t: binary(1.9 * (t - 1)),
    ),
    "b in some rows": (
        "id,slope,difficulty,b\nP,1.2,-.5,-.5\nQ,1.3,-1.9,",
        lambda t: binary(1.3 * (t + 1.9)),
    ),
    "a shift of 0": ("id,a1,d1,d2,intercept\nQ,2,1,-1,0", lambda t: graded(2 * t + 1, 2 * t - 1)),
    "flexMIRT graded, in both forms": (
        "Item,model,a,c 1,c 2,b 1,b 2\nQ,GR,2,1.5,0,-.75,0",
        lambda t: graded(2 * t + 1.5, 2 * t),
    ),
    "steps and their mean": (
        "id,model,slope,location,b1,b2\nQ,GPC,2,.25,-.5,1",
        lambda t: adjacent(2 * (t + 0.5), 2 * (t - 1)),
    ),
    "words": ("id,Discrimination,Difficulty\nQ,.8,.5\nP,2.1,-.3", lambda t: binary(0.8 * t - 0.4)),
    "slope and intercept": ("id;slope;intercept\nQ;0,8;-0,5", lambda t: binary(0.8 * t - 0.5)),
}
MAPPED = {
    "intercept": ("id,a,d\nQ,2,.5", {"d": "intercept"}, lambda t: binary(2 * t + 0.5)),
    "b_minus": (
        "id,model,a,b,d1,d2\nQ,GPC,2,.2,.5,-.5",
        {"d1": "b_minus1", "d2": "b_minus2"},
        lambda t: adjacent(2 * (t - 0.2 + 0.5), 2 * (t - 0.2 - 0.5)),
    ),
    "b_plus": (
        "id,b,tau1,tau2\nQ,.2,.5,-.5",
        {"tau1": "b_plus1", "tau2": "b_plus2"},
        lambda t: adjacent(t - 0.2 - 0.5, t - 0.2 + 0.5),
    ),
    "intercepts of scores": (
        "id,model,a,d1,d2\nQ,GPC,2,.5,-.5",
        {"d1": "intercept1", "d2": "intercept2"},
        lambda t: by_total(0, 2 * t + 0.5, 4 * t - 0.5),
    ),
    "numbers as row names": (",a1,d\nQ,2,.5\n1,1,1", {"": "id"}, lambda t: binary(2 * t + 0.5)),
}


def assert_curves(bank, chances):
    assert not bank.warnings and not bank.calibration.doubts
    parameters = [bank.items["Q"].parameters]
    scores, information = [], []
    for theta in THETAS:
        scores.append(sum(score * chance for score, chance in enumerate(chances(theta))))
        triples = zip(chances(theta - STEP), chances(theta), chances(theta + STEP), strict=True)
        information.append(sum(((high - low) / STEP / 2) ** 2 / at for low, at, high in triples))
    assert evaluate_curves("score", parameters, THETAS, 1)[0] == pytest.approx(scores)
    assert evaluate_curves("information", parameters, THETAS, 1)[0] == pytest.approx(information)


@pytest.mark.parametrize("name", PROGRAMS)
def test_curves_are_those_of_the_program(name):
    table, chances = PROGRAMS[name]
    assert_curves(read(table), chances)


@pytest.mark.parametrize("name", MAPPED)
def test_a_mapping_says_what_a_header_cannot(name):
    table, columns, chances = MAPPED[name]
    assert_curves(read(table, columns=columns), chances)


@pytest.mark.parametrize("name", PROGRAMS)
def test_an_items_cells_read_back_as_the_same_parameters(name):
    """An export writes them all: the file's own, and those that were converted."""
    items = read(PROGRAMS[name][0]).items.values()
    names = sorted({name for item in items for name in item.cells})
    rows = [names, *([str(item.cells.get(name, "")) for name in names] for item in items)]
    again = read("\n".join(map(",".join, rows))).items.values()
    assert [item.parameters for item in again] == [item.parameters for item in items]


@pytest.mark.parametrize(
    "header", ["slope", "a1", "discrimination", "alpha", "a_par", "aPar", "IRT slope", "Dscrmn"]
)
def test_a_slope_is_read_and_stays_an_attribute(header):
    bank = read(f"id,{header},b\nP,0.5,0\nQ,1.8,0.4\n")
    assert bank.items["Q"].parameters == Parameters("2PL", 1.8, 0.4)
    (name,) = bank.calibration.columns
    assert column(bank, name) == column(bank, "a") == [0.5, 1.8]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("a,b,discrimination,difficulty,alpha\nQ,2,1,.3,.6,.8", Parameters("2PL", 2, 1)),
        ("a,b,slope,intercept,a2\nQ,2,1,3,4,5", Parameters("2PL", 2, 1)),
        ("a,b,c,d_value\nQ,2,1,.2,.4", Parameters("3PL", 2, 1, 0.2)),
        ("a,b,c\nQ,1,-.2,.2", Parameters("3PL", 1, -0.2, 0.2)),
        ("a,b,g,d1,d2,c1\nQ,2,1,5,0,1,3", Parameters("2PL", 2, 1)),
        ("b,se_slope,alpha_if_deleted,a1\nQ,1,.1,.8,iron", Parameters("1PL", 1, 1)),
        ("model,b,discrimination\nQ,Rasch,1,.3", Parameters("1PL", 1, 1)),
        ("a,b,c,u\nQ,2,1,.2,3", Parameters("3PL", 2, 1, 0.2)),
        ("slope,a1,a2\nQ,3,4,5", None),
    ],
)
def test_other_statistics_are_left_alone(table, expected):
    bank = read(f"id,{table}")
    assert bank.items["Q"].parameters == expected
    assert not (bank.warnings or bank.calibration.doubts or bank.calibration.columns)


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("b,discrimination\nQ,1,.3", "{discrimination: a}"),
        ("b,discrimination\nQ,1,35.5", "{discrimination: a}"),
        ("b,DISCRIM\nQ,1,1.3", "{discrim: a}"),
        ("model,b,slope\nQ,1PL,1,1.3", "{slope: a}"),
        ("difficulty\nQ,.6", "{difficulty: b}"),
        ("xsi,se.xsi\nQ,-.6,.1", "{xsi: b}"),
        ("a,b,g\nQ,1,1,-1.4", "logit_g"),
        ("b,g\nQ,1,.2", "as read from g, it has b and c but no a"),
        ("a,b,d1,d2\nQ,2,0,1,-1", "{d1: b_minus1, d2: b_minus2}"),
        ("a,b,d1,d2,d3\nQ,2,0,0,.5,-.5", "{d2: b_minus1, d3: b_minus2}"),
        ("slope,step1,step2\nQ,2,-.5,.5", "{step1: b1, step2: b2}"),
        ("slope,b1,b2\nQ,2,-.5,.5", "GPC or a GR"),
        ("a1,d1,d2\nQ,2,-.5,.5", "{d1: b1, d2: b2}"),
        ("a1,d1,d3\nQ,2,.5,-.5", "none left out"),
        ("a1,a2,b\nQ,2,.7,0", '"a2" seems to be a slope on another dimension'),
        ("a1,ak0,ak1,ak2,d0,d1,d2\nQ,1,0,1.4,2,0,1,1", "nominal"),
        ("a1,slope,b\nQ,2,1.2,0", "two values"),
        ("slope,intercept,difficulty\nQ,2,1,-1.5", "two values"),
        ("slope,intercept\nQ,0,1", "must not be 0"),
        ("slope,b\nQ,steep,1\nP,1,1\nO,2,1", "not a number"),
        ("model,PAR1,PAR2\nQ,2PL,1,0", "testform import testdesign"),
        ("slope,b\nQ,-2,0", "Implausible"),
        ("a,discrimination,b\nQ,,1.9,1\nP,1.2,1.7,0", "{discrimination: a}"),
        ("a,discrimination,b\nQ,,.4,1\nP,1.2,.3,0", "{discrimination: a}"),
        ("b,difficulty\nQ,,.4\nP,1.2,.3", "{difficulty: b}"),
        ("a,b,u\nQ,1,0,.8", "{u: upper_asymptote}"),
        ("a,b,c,u\nQ,1,0,.2,.4", "{u: upper_asymptote}"),
        ("a1,d1,d2,intercept\nQ,1.2,1,-1,-1.5", '"intercept" seems to be an IRT parameter'),
        ("model,a,location,b1,b2\nQ,GPC,2,.7,-1,1", '"location" seems to be'),
        ("AXsi_.Cat1,AXsi_.Cat2,B.Cat1.Dim1\nQ,NA,.6,1.3", "must be numbered from 1"),
        ("slope,b,g,logit_g\nQ,1,0,.2,1", '"logit_g" seems to be'),
    ],
)
def test_an_unsure_column_is_named(table, advice):
    bank = read(f"id,{table}")
    (doubt,) = bank.calibration.doubts
    assert advice in doubt.text and "bank.csv, row 2" in doubt.text
    assert not bank.warnings


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("id,a1,a2,d\nQ,1,.7,.5", "another dimension"),
        ("id,a,d\nQ,1,.5", "{d: intercept}"),
        ("id,a1,d1,d2,c\nP,1.2,1,-1,0\nQ,1.2,1,-1,-1.5", '"c" seems to be an IRT parameter'),
        ("id,a,c\nQ,1,.5", "{c: intercept}"),
        ("id,a,d1,d2\nQ,1,.5,-.5", "intercept1"),
        (",a1,d\n1,1,.5\n2,1,0", 'its header there is ""'),
    ],
)
def test_a_refusal_says_what_to_write(table, advice):
    assert advice in problem(table)


def list_doubts(table, **fields):
    spec = parse_spec({"delivery": "computer", "length": 1, "irt_scale": 1.0, **fields})
    bank = read_bank([write("bank.csv", table)], bank_format=spec.bank)
    warnings = [doubt.text for doubt in find_calibration_doubts(bank, spec)]
    return [*warnings, *find_unread_slopes(bank, spec)]


def test_one_odd_slope_does_not_hide_its_column_nor_does_a_rule_that_reads_it():
    table = "id,b,steepness\nP,0,1.8\nQ,1,.6\nR,1,1.3\nS,0,-.05"
    (doubt,) = list_doubts(table, rules=[{"rule": "require", "that": "steepness > 0.5"}])
    assert '"steepness" could hold slopes' in doubt


def test_a_long_column_of_slopes_is_named_though_the_bank_is_sorted_by_it():
    lines = [f"Q{number},0,{0.4 + number / 4000}" for number in range(4000)]
    (doubt,) = list_doubts("\n".join(["id,b,steepness", *lines]))
    assert '"steepness" could hold slopes' in doubt


@pytest.mark.parametrize("header", ["Trennschärfe", "item_slope_2024", "steepness", "a2"])
@pytest.mark.parametrize("difficulty", ["b", "Dffclt", "b1"])
def test_a_slope_under_any_header_is_named(header, difficulty):
    (doubt,) = list_doubts(f"id,{difficulty},{header},grade\nP,0,.7,3\nQ,1,1.9,4")
    assert header.lower() in doubt and "grade" not in doubt


@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("b,p,grade,infit,se\nP,0,.7,3,.9,.2\nQ,1,.4,4,1.1,1.01", {}),
        ("b,x,model\nP,0,.7,Rasch\nQ,1,1.9,1PL", {}),
        ("b,x,a\nP,0,.7,1\nQ,1,1.9,1", {}),
        ("b,x\nP,0,.7\nQ,1,19.5", {}),
        ("b,x\nP,0,.7\nQ,1,1.9", {"bank": {"columns": {"x": "minutes"}}}),
        ("b,x\nP,0,.7\nQ,1,1.9", {"bank": {"columns": {"x": "a"}}}),
    ],
)
def test_a_column_that_is_accounted_for_is_not_named(table, fields):
    assert list_doubts(f"id,{table}", **fields) == []


def test_each_file_has_its_own_meaning_of_c():
    bank = read("id,a,b,c\nP,1,0,.2\n", "id,a,c,b\nQ,2,.5,-.25\nR,1,-1,1\n")
    assert [item.parameters.c for item in bank.items.values()] == [0.2, 0, 0]


def test_a_statistic_is_known_by_a_slope_in_another_file():
    bank = read("id,discrimination,difficulty\nQ,.3,.6\n", ",a1,d\nQ,2,1\n")
    assert bank.items["Q"].parameters == Parameters("2PL", 2, -0.5)
    assert not bank.calibration.doubts


def test_workbooks_and_yaml_are_converted_too():
    sheet = workbook(items=[[None, "a1", "d"], ["Q", 2, 1]])
    document = write("bank.yaml", "- {id: Q, irt: {slope: 2, intercept: 1}}")
    for file in (sheet, document):
        assert read(file).items["Q"].parameters == Parameters("2PL", 2, -0.5)


def test_converting_refuses_no_bank_and_never_drops_a_slope_in_silence():
    generator = random.Random(1)
    headers = sorted(
        {name for table, _ in PROGRAMS.values() for name in table.split("\n")[0].split(",")[1:]}
        - {"item", "model", '"a1"', '"d"', '"g"', '"u"', "Item"}
    )
    likely = ["a", "a1", "slope", "b", "c", "d", "d0", "d1", "d2", "b1", "b_minus1", "intercept1"]
    cells = ["0", "1", ".3", "-.7", "1.8", "2", "NA", "", "1e308", "1e-320", "x"]
    slopes_checked = 0
    for trial in range(600):
        if trial % 2:
            names = sorted({*generator.sample(headers, 2), *generator.sample(likely, 2)})
            choices = cells
        else:  # Few of those banks can be read, so the others have a slope and plain numbers.
            names = sorted({"slope", generator.choice(headers), generator.choice(likely)})
            choices = [".3", "-.7", "1.8", "2"]
        rows = [[f"Q{n}", *generator.choices(choices, k=len(names))] for n in range(2)]
        path = write("bank.csv", "\n".join(map(",".join, [["id", *names], *rows])))
        try:
            bank = read_bank([path])
        except InputError:
            with pytest.raises(InputError):
                read_bank([path], prefers_own_parameters=True)
            continue
        slopes = column(bank, "slope")
        if "a" in names or bank.calibration.doubts or not all(type(s) is float for s in slopes):
            continue
        for item, slope in zip(bank.items.values(), slopes, strict=True):
            if item.parameters:
                assert item.parameters.a == slope
                slopes_checked += 1
    assert slopes_checked >= 20
