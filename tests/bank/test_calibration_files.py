"""Calibration files beside old parameters, and columns of theirs that are not read."""

import pytest

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.items.item import Parameters
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.spec.validation import find_unread_columns
from tests.bank.files import column, read, write

NEW = ("bank1.csv",)
TWO_PL = Parameters("2PL", 2, -0.5)
THREE_PL = Parameters("3PL", 2, -0.5, 0.2)
GRADED = Parameters("GR", 2, steps=(-1, 1))


def only_doubt(bank):
    (doubt,) = bank.calibration.doubts
    return doubt.text


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a,b\nQ,1,1", "Dffclt,Dscrmn\nQ,-.5,2", TWO_PL),
        ("b\nQ,1", "Dffclt,Dscrmn\nQ,-.5,2", TWO_PL),
        ("a,b\nQ,1,1", "discrimination,difficulty\nQ,2,-.5\nR,.7,1", TWO_PL),
        ("a,b,c,model\nQ,1,1,.3,3PL", "a1,d,g,u\nQ,2,1,0,1", TWO_PL),
        ("a1,d,g,u\nQ,1,1,.3,1", "Dffclt,Dscrmn\nQ,-.5,2", TWO_PL),
        ("Gussng,Dffclt,Dscrmn\nQ,.3,1,1", "a,b\nQ,2,-.5", TWO_PL),
        ("a,b\nQ,1,1", "slope,threshold,asymptote\nQ,2,-.5,.2", THREE_PL),
        ("a,b,c\nQ,1,1,.3", "a,b,guessing\nQ,2,-.5,.2", THREE_PL),
        ("a,b,c\nQ,2,-.5,.3", "guessing\nQ,.2", THREE_PL),
        ("a,b,c\nQ,2,1,.2", "b\nQ,-.5", THREE_PL),
        ("a,b\nQ,2,-.5", "difficulty,discrimination\nQ,.6,.3", TWO_PL),
        ("a,b1,b2,b3,model\nQ,1,0,1,2,GPC", "a1,d1,d2\nQ,2,2,-2", GRADED),
        ("a,b1,b2,model\nQ,1,0,2,GR", "slope,b1,b2\nQ,2,-1,1", GRADED),
    ],
)
def test_the_preferred_file_wins(old, new, expected):
    bank = read(f"id,{old}", f"id,{new}", prefer=NEW)
    assert bank.items["Q"].parameters == expected
    cells = bank.items["Q"].cells
    assert (cells["a"], cells.get("c", 0)) == (2, expected.c)
    assert not bank.calibration.doubts


def test_an_item_that_the_new_file_lacks_keeps_its_parameters_and_so_does_the_old_reading():
    files = [
        write("old.csv", "id,a,b\nP,1,0\nQ,1,1"),
        write("new.csv", "id,Dffclt,Dscrmn\nQ,-.5,2"),
    ]
    bank_format = BankFormat(prefer=("new.csv",))
    bank = read_bank(files, bank_format=bank_format)
    assert column(bank, "b") == [0, -0.5]
    assert bank.calibration.columns == ("dffclt", "dscrmn")
    old_bank = read_bank(files, bank_format=bank_format, prefers_own_parameters=True)
    assert column(old_bank, "b") == [0, 1]


@pytest.mark.parametrize(
    ("old", "new", "prefer", "words"),
    [
        ("a,b\nQ,1,1", "Dffclt,Dscrmn\nQ,-.5,2", (), "the files disagree"),
        ("a,b\nQ,1,1", "slope\nQ,2", (), "the files disagree"),
        ("a,b,c\nQ,1,1,.2", "a,b\nQ,2,0", NEW, "has no c"),
        ("a,b\nQ,2,1", "Dffclt\nQ,0", NEW, "gives no slope"),
        ("model\nQ,GPC", "Extrmt1,Extrmt2,Dscrmn\nQ,-1,1,2", (), "GR item, but its model is GPC"),
        ("model\nQ,GPC", "a1,d1,d2\nQ,2,1,-1", (), "GR item, but its model is GPC"),
        ("model\nQ,GR", "alpha,beta,tau.Cat1,tau.Cat2\nQ,1.4,0,-1,1", (), "but its model is GR"),
    ],
)
def test_a_clash_is_named(old, new, prefer, words):
    assert words in only_doubt(read(f"id,{old}", f"id,{new}", prefer=prefer))


def test_a_lone_difficulty_does_not_displace_a_calibration():
    bank = read("id,a,b,c\nQ,2,-.5,.2\nR,1,1,0", "id,difficulty\nQ,-1.8\nR,.4", prefer=NEW)
    assert bank.items["Q"].parameters == THREE_PL
    assert "does not displace" in only_doubt(bank)


def test_an_item_that_only_the_new_file_has_is_read_like_the_others():
    bank = read("id,a,b\nP,1,1", ",a1,d,g,u\nP,1,0,0,1\nQ,2,1,0,1", prefer=NEW)
    assert bank.items["Q"].parameters == TWO_PL and not bank.calibration.doubts


def test_the_asymptotes_of_winsteps_are_no_parameters():
    bank = read("id,MEASURE,LOWER,UPPER\nQ,-.5,.1,.9")
    assert bank.items["Q"].parameters == Parameters("1PL", 1, -0.5)


def test_files_that_agree_need_no_preference():
    bank = read("id,a,b\nQ,2,-.5", "id,Dffclt,Dscrmn\nQ,-.5004,2.003")
    assert bank.items["Q"].parameters == TWO_PL and not bank.calibration.doubts


@pytest.mark.parametrize(
    "header", ["lower", "pseudo-chance", "gamma", "c_3pl", "Guessing (c)", "upper", "slip"]
)
def test_a_plain_word_for_an_asymptote_is_named(header):
    assert "can mean several things" in only_doubt(read(f"id,a,b,{header}\nQ,2,0,.2"))


@pytest.mark.parametrize("prefix", ["dj", "category", "F"])
def test_steps_under_other_names_are_named(prefix):
    assert "b_minus1" in only_doubt(read(f"id,a,b,{prefix}1,{prefix}2\nQ,2,0,.5,-.5"))


def test_a_slope_that_rasch_items_share_is_named():
    bank = read("id,discrimination,b,model\nP,.8,0,1PL\nQ,.8,1,1PL")
    assert "{discrimination: a}" in only_doubt(bank)


def test_the_logit_of_the_upper_asymptote_is_read():
    bank = read(",a1,d,logit(g),logit(u)\nP,2,1,-999,999\nQ,2,1,-999,0")
    assert bank.items["P"].parameters == TWO_PL
    assert bank.items["Q"].parameters == Parameters("4PL", 2, -0.5, 0, 0.5)


def test_tams_headers_are_logistic():
    assert read("item,alpha,beta\nQ,1.4,.3").calibration.logistic_columns == ("alpha", "beta")


def test_flexmirt_may_repeat_its_headers():
    bank = read("Item,P#,a,s.e.,P#,c,s.e.,b,s.e.\nQ,2,2,.3,1,1,.2,-.5,.1\nR,4,1,.3,3,-1,.2,1,.1")
    assert bank.items["Q"].parameters == TWO_PL and not bank.calibration.unread_columns


def test_a_note_names_what_a_calibration_file_has_left():
    spec = parse_spec({"delivery": "computer", "length": 1, "irt_scale": 1.0})
    bank = read("id,area,minutes\nQ,x,1.5", ",a1,d,g,u,logS,se_a1,infit,N\nQ,2,1,0,1,.4,.1,.9,80")
    (note,) = find_unread_columns(bank, spec)
    assert 'not read: "logs".' in note
