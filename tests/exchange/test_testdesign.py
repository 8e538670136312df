import tempfile
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from sphinx_testform.assembly.solve import solve
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.exchange.testdesign import import_testdesign
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Parameters
from sphinx_testform.spec.reader import load_spec

POOL = """ID,MODEL,PAR1,PAR2,PAR3
I1,1PL,0.5,,
I2,2PL,1.2,-1,NA
I3,3PL,1.5,0,0.2
I4,PC,-1,1,
I5,GPC,0.9,-1,1
I6,GR,1.1,-0.5,0.5
"""
ATTRIBUTES = """ID,STID,Level,Time.Sec,B,NOTE,PVALUE
I1,S1,1,30,x,=1+1,55
I2,S1,2,40,y,NA,60
I3,S2,1,50,x,,45
I4,S2,2,60,y,ok,70
I5,N/A,1,70,x,ok,30
I6,,2,80,y,ok,20
"""
STIMULI = "STID,LEVEL,WORDS\nS1,9,200\nS2,8,300\n"
LENGTH = "CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB,ONOFF\nC1,Number,Item,,4,4,\n"
ON_STIMULI = {"unit": "stimulus"}


def run(folder, rows="", pool=POOL, attributes=ATTRIBUTES, stimuli=STIMULI, head=LENGTH):
    texts = {"pool": pool, "attributes": attributes, "constraints": head + rows, "stimuli": stimuli}
    paths = {name: text and folder / f"{name}.csv" for name, text in texts.items()}
    for name, text in texts.items():
        if text:
            paths[name].write_text(text, "utf-8")
    return import_testdesign(**paths, to=folder / "out")


def rules_in(folder):
    return yaml.safe_load((folder / "out/spec.yaml").read_text("utf-8"))["rules"]


def solved(folder, with_stimuli=False):
    bank = read_bank([folder / "bank.csv"], [folder / "stimuli.csv"] if with_stimuli else [])
    return solve(Problem(bank, load_spec(folder / "spec.yaml")))


def test_parameters_are_named_by_model_and_attributes_keep_their_values(tmp_path):
    summary = run(tmp_path)
    bank = read_bank([tmp_path / "out/bank.csv"], [tmp_path / "out/stimuli.csv"])
    assert [item.parameters for item in bank.items.values()] == [
        Parameters("1PL", b=0.5),
        Parameters("2PL", 1.2, -1),
        Parameters("3PL", 1.5, 0, 0.2),
        Parameters("PC", steps=(-1, 1)),
        Parameters("GPC", 0.9, steps=(-1, 1)),
        Parameters("GR", 1.1, steps=(-0.5, 0.5)),
    ]
    assert bank.sets == {"S1": ("I1", "I2"), "S2": ("I3", "I4")}
    cells = bank.items["I1"].cells
    assert [cells[name] for name in ("attr_b", "note", "attr_pvalue")] == ["x", "=1+1", 55]
    assert ",=1+1" not in (tmp_path / "out/bank.csv").read_text()
    assert "B is called attr_b" in str(summary)
    spec = load_spec(tmp_path / "out/spec.yaml")
    assert (spec.length, spec.irt_scale, spec.delivery) == (4, 1.0, "computer")


def test_models_may_be_numbered(tmp_path):
    run(tmp_path)
    numbered = POOL
    for code, model in enumerate(["1PL", "2PL", "3PL", "PC", "GPC", "GR"], 1):
        numbered = numbered.replace(f",{model},", f",{code},")
    (tmp_path / "numbered").mkdir()
    run(tmp_path / "numbered", pool=numbered)
    assert "PL" not in numbered
    bank = (tmp_path / "numbered/out/bank.csv").read_text()
    assert bank == (tmp_path / "out/bank.csv").read_text()


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ("Count,Passage,Per Test,1,2", {"rule": "count", **ON_STIMULI, "min": 1, "max": 2}),
        ("Number,Item,Per Stimulus,1,2", {"rule": "count", "each": "stimulus", "min": 1, "max": 2}),
        ("number,item,level,0.5,Inf", {"rule": "count", "each": "level", "min": 1}),
        ("Number,Item,B == 'x',,2", {"rule": "count", "where": 'attr_b == "x"', "max": 2}),
        ("Number,Set,LEVEL,0,1", {"rule": "count", **ON_STIMULI, "each": "stimulus_level"}),
        ("Sum,Item,TIME.SEC,100,200", {"rule": "sum", "of": "time_sec", "min": 100, "max": 200}),
        ('Sum,Item,"TIME.SEC, LEVEL %in% c(1, 2)",0,9', {"where": "level in [1, 2]", "max": 9}),
        ("Sum,Testlet,WORDS[LEVEL > 8],0,9", {"of": "words", "where": "stimulus_level > 8"}),
        ("Mean,Item,TIME.SEC,40,50", {"rule": "mean", "min": 40, "max": 50}),
        ("Average,Item,TIME.SEC[LEVEL == 1],10,20.1", {"rule": "sum", "min": 40, "max": 80.4}),
        ("Include,Stimulus,STID == 'S1',,", {"rule": "include", "where": 'stimulus == "S1"'}),
        ("Not Include,Item,PVALUE < 40,,", {"rule": "exclude", "where": "attr_pvalue < 40"}),
        ("Not,Item,is.na(STID),,", {"rule": "exclude", "where": "not present(stimulus)"}),
        ("All Or None,Item,LEVEL == 1,,", {"rule": "friends"}),
        ("IIF,Stimulus,WORDS > 1,,", {"rule": "friends", **ON_STIMULI}),
        ("XOR,Item,LEVEL == 1,,", {"rule": "enemies"}),
        ("MutuallyExclusive,Stimulus,WORDS > 1,,", {"rule": "enemies", **ON_STIMULI}),
        ("Order,Passage,LEVEL,,", {"rule": "order", **ON_STIMULI, "by": "stimulus_level"}),
    ],
)
def test_each_kind_of_constraint(tmp_path, row, rule):
    run(tmp_path, f"C2,{row},\n")
    (written,) = rules_in(tmp_path)
    assert written.items() >= {"name": "C2", **rule}.items()


def test_an_average_over_stimuli_divides_by_their_number(tmp_path):
    run(tmp_path, "C2,Number,Stimulus,,2,2,\nC3,Average,Stimulus,WORDS[LEVEL == 9],50,150,\n")
    assert rules_in(tmp_path)[1].items() >= {"rule": "sum", "min": 100, "max": 300}.items()


@pytest.mark.parametrize(
    ("conditions", "rules"),
    [
        (["STID == 'S1'", "STID == 'S2'"], [{"each": "stimulus"}]),
        (["LEVEL == 2", "LEVEL == 1"], [{"each": "level"}]),
        (["B == 'x'", "B == 'z'"], [{"where": 'attr_b == "x"'}, {"where": 'attr_b == "z"'}]),
    ],
)
def test_friends_for_every_value_of_a_column_are_one_rule(tmp_path, conditions, rules):
    run(tmp_path, "".join(f"F,AllOrNone,Item,{each},,,\n" for each in conditions))
    assert rules_in(tmp_path) == [{"name": "F", "rule": "friends", **rule} for rule in rules]


def test_only_off_disables_a_row(tmp_path):
    run(
        tmp_path,
        'C2,Order,Item,B,,,off\nC3,Odd,Item,"a\nlength: 1",,,OFF\nC4,Not,Item,B=="x",,,no\n',
    )
    assert [rule["name"] for rule in rules_in(tmp_path)] == ["C4"]
    assert "# - {name: C2, rule: order" in (tmp_path / "out/spec.yaml").read_text()
    assert load_spec(tmp_path / "out/spec.yaml").length == 4


@pytest.mark.parametrize("with_stimuli", [False, True])
def test_orders_sort_sets_and_the_items_in_them_and_rule_nothing_out(tmp_path, with_stimuli):
    rows = "C2,Order,Stimulus,LEVEL,,,\nC3,Order,Item,LEVEL,,,\nC4,Number,Item,Per Set,2,2,\n"
    run(tmp_path, rows + "C5,Number,Item,STID,1,2,\n")
    assert solved(tmp_path / "out", with_stimuli).forms["A"].ids == ["I3", "I4", "I1", "I2"]


def test_a_row_that_is_not_in_the_pool_changes_no_column(tmp_path):
    summary = run(tmp_path, "C2,Sum,Item,LEVEL,1,9,", attributes=ATTRIBUTES + "Total,,n=6,,,,\n")
    assert rules_in(tmp_path)[0]["of"] == "level"
    assert "Not in the pool, so not in the bank: Total." in summary.notes


def test_semicolons_and_decimal_commas_give_the_same_files(tmp_path):
    texts = {"pool": POOL, "attributes": "ID,W\n" + "".join(f"I{n},1.{n}25\n" for n in range(1, 7))}
    texts |= {"rows": "C2,Sum,Item,W,0.5,7.125,\n", "head": LENGTH}
    run(tmp_path, stimuli=None, **texts)
    continental = {name: text.replace(",", ";").replace(".", ",") for name, text in texts.items()}
    assert run(tmp_path, stimuli=None, **continental).files == ("bank.csv", "spec.yaml")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"rows": "C2,Nmber,Item,,1,2,\nC3,Sum,Item,B,1,2,"}, r"(?s)row 3.*Number.*row 4.*numbers"),
        ({"rows": "C2,Number,Item,LEVL == 1,1,2,"}, 'C2: .*no column LEVL. Did you mean "LEVEL"'),
        ({"rows": "C2,Number,Item,LEVEL == 1,3,2,"}, "between LB and UB"),
        ({"rows": "C2,Sum,Stimulus,WORDS,1,2,", "stimuli": None}, "--stimuli"),
        ({"head": LENGTH.replace("Item", "Set")}, "test length"),
        ({"pool": POOL.replace("1PL,0.5,,", "1PL,1,0.5,0")}, "row 2: item I1: a 1PL item has b"),
        ({"pool": POOL.replace("-0.5,0.5", "0.5,-0.5")}, "row 7: item I6: .*must rise"),
        ({"pool": POOL + "I1,1PL,0,,"}, "I1 is listed twice"),
        ({"pool": POOL + "I7,1PL,0,,"}, "attributes.csv: there is no row for I7"),
        ({"head": LENGTH.replace("Number", "Nombre")}, 'row 2: .*Did you mean "Number"'),
        ({"rows": "C2,Number,Item,LEVEL == 1,1,#REF!,"}, 'UB is "#REF!"'),
        ({"pool": ATTRIBUTES}, "lacks MODEL"),
        ({"stimuli": "STID\nS1\n"}, "no row for S2"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, **files)
    assert not (tmp_path / "out").exists()


@given(
    st.sampled_from(["pool", "attributes", "stimuli", "rows"]),
    st.integers(0, 200),
    st.integers(0, 6),
    st.sampled_from([*",;\n\"'[(-.\x01é", "", "NA", "ID", "1e999"]),
)
def test_a_damaged_file_gives_a_spec_or_an_error(name, place, cut, piece):
    rows = "C2,Average,Item,TIME.SEC[B == 'x'],1,90,\nC3,Order,Item,B,,,\nC4,Count,Set,WORDS,0,1,\n"
    texts = {"pool": POOL, "attributes": ATTRIBUTES, "stimuli": STIMULI, "rows": rows}
    place %= len(texts[name])
    texts[name] = texts[name][:place] + piece + texts[name][place + cut :]
    with tempfile.TemporaryDirectory() as folder:
        try:
            run(Path(folder), **texts)
        except InputError:
            assert not Path(folder, "out").exists()
        else:
            assert load_spec(Path(folder, "out/spec.yaml")).length == 4


@pytest.mark.parametrize(("case", "optimum"), [("science", 44.913319), ("reading", 32.428673)])
def test_real_files_reach_testdesigns_optimum(shared, tmp_path, case, optimum):
    folder = shared / "cases" / case / "testdesign"
    files = [folder / f"{name}.csv" for name in ("itempool", "itemattrib", "constraints")]
    import_testdesign(*files, next(folder.glob("stimattrib.csv"), None), tmp_path)
    assembly = solved(tmp_path)
    assert assembly.status == "optimal"
    assert assembly.objectives[0].value == pytest.approx(optimum, abs=1e-6)
