import pytest

from sphinx_testform.items.item import Item
from sphinx_testform.items.shuffling.restrictions import (
    find_broken_restriction,
    find_movable_options,
)
from tests.bank.files import read


def movable(*options, **fields):
    return find_movable_options(Item(id="Q1", options=options, **{"key": "A", **fields}))


@pytest.mark.parametrize(
    "last",
    [
        *("None of the above", "_All of the above._", "none\xa0of these", "Both", "All three"),
        *("All are correct", "No answer is correct", "None of the\nanswers listed", "I don't know"),
        *("Nenhuma das anteriores", "Ninguna es correcta", "Aucune de ces réponses", "以上都不对"),
        *(
            "Hiçbiri",
            "Ninguna de ellas",
            "Wszystkie powyższe",
            "Όλα τα παραπάνω",
            "Semua jawaban benar",
            "上記のすべて",
        ),
        *("Tất cả các đáp án trên", "جميع ما سبق", "Kaikki edellä mainitut", "Нет верного ответа"),
    ],
)
def test_an_option_about_the_others_stays_last(last):
    assert movable("x", "y", "z", last) == (0, 1, 2)


@pytest.mark.parametrize(
    "option",
    [
        *("Both A and B", "(a) or (c)", "Neither a nor b", "Both a and b are true", "A, B"),
        *("**A** and **C**", "A&B", "B only", "The same as option B"),
        *("a) y b) son correctas", "a y b", "A en B zijn juist", "A和B都对", "AB都对", "ＡとＢ"),
        *(
            "Верны А и Б",
            "верно а и в",
            "Верны А и В",
            "Σωστά τα α και β",
            "أ و ب",
            "أ وب",
            "א ו-ב",
        ),
        *("①と②", "①, ③", "ㄱ, ㄴ", "甲和乙", "アとイ", "ก และ ข", "क और ख दोनों", "A와 B 모두"),
        *("Options 1 and 2", "1 ja 2", "(1) và (3)", "1、2都对", "1,2,3", "١ و ٢", "Option 2"),
        *("Sowohl a als auch b", "Tanto la A como la B", "A+B", "a/b", "A–C", "$A$ i $B$", "a,b"),
        *("A on oikein, mutta ei kuitenkaan B", "Wie b), aber schneller", "Solo la B", "只有A"),
        *(
            "The first two answers are right",
            "Las dos primeras",
            "前两项都对",
            "I and II",
            "a i c",
            "The two above",
            "All but B",
            "#1 and #2",
            "⑴⑵",
        ),
    ],
)
def test_nothing_moves_when_an_option_names_others(option):
    assert movable("x", "y", "z", option) == ()


@pytest.mark.parametrize(
    "option",
    [
        *("All of the students left", "A dog and a cat", "$a + b$", "Vitamin A", "vitamin C"),
        *(
            "维生素C",
            "витамин В",
            "a música e a dança",
            "в Москве, а не в Киеве",
            "1.2",
            "1/2",
            "2 x 3",
        ),
        *("The first two years", "Hepatitis B", "25 °C", "f(a) = b", "C", "l'eau d'un lac", "1,2"),
    ],
)
def test_ordinary_options_move(option):
    assert movable("x", "y", option) == (0, 1, 2)


@pytest.mark.parametrize(
    ("stem", "options"),
    [
        ("I. Ice floats. II. Iron floats.", ("I only", "II only", "I and II")),
        ("Which are the roots?", ("1 and 2", "2 and 3", "1 and 6")),
        ("①水 ②油 ③酒", ("①②", "②③", "①③")),
        ("Which is in oranges?", ("vitamin A", "vitamin B", "vitamin C")),
        ("How many?", ("1", "2", "3")),
    ],
)
def test_labels_that_all_options_use_are_the_subject(stem, options):
    assert movable(*options, stem=stem) == (0, 1, 2)


@pytest.mark.parametrize(
    "pair",
    [
        "True/False",
        "No/Yes.",
        "**Sí**/**No**",
        "对/错",
        "Doğru/Yanlış",
        "Tosi/Epätosi",
        "Kweli/Si kweli",
    ],
)
def test_true_and_false_keep_their_order(pair):
    assert movable(*pair.split("/"), stem="Is it?") == ()


def test_a_pair_in_an_unknown_language_is_told_by_its_statement():
    assert movable("Egia", "Gezurra", stem="Ura polarra da.") == ()
    assert movable("iron", "wood", stem="Which is a metal?") == (0, 1)


def test_the_bank_shows_its_stock_options_in_any_language():
    rows = [f"P{n},Da?,Bai,Ez,,,{key}" for n, key in enumerate("AB")]
    rows += [f"N{n},Zein?,x{n},y,z{n},Bat ere ez,A" for n in range(4)]
    rows += ["O,Zein?,x,y,z,Egurra,A"]
    bank = read("id,stem,option_a,option_b,option_c,option_d,key\n" + "\n".join(rows))
    moves = [find_movable_options(bank.items[id_]) for id_ in ("P0", "N0", "O")]
    assert moves == [(), (0, 1, 2), (0, 1, 2, 3)]


def test_words_after_numbers_stay_last():
    assert movable("12", "$x^2$", "14 cm", "Bat ere ez") == (0, 1, 2)


def test_options_with_labels_of_their_own_keep_their_order():
    assert movable("а) медь", "б) цинк", "в) дуб") == movable("①", "②", "③") == ()


@pytest.mark.parametrize(
    "rationale", ["Jawabannya B.", "故选B", "Richtig ist b).", "Верен вариант 2", "Ответ: Б"]
)
def test_a_rationale_that_cites_the_key_keeps_the_order(rationale):
    assert movable("x", "y", "z", key="B", rationale=rationale) == ()


@pytest.mark.parametrize(
    ("options", "harm"),
    [
        (("x", "y", "A en B zijn juist"), "sure"),
        (("x", "y", "Options 1 and 2"), "sure"),
        (("x", "y", "الف و ب"), "sure"),
        (("x", "y", "Hepatitis A en B"), "possible"),
        (("x", "y", "a + b = $x^2$"), "possible"),
        (("x", "y", "I + II → $x^2$"), "possible"),
        (("True", "False", "Not given"), "none"),
    ],
)
def test_the_harm_of_a_shuffle(options, harm):
    item = Item(id="Q", options=options, key="A")
    assert find_broken_restriction(item, "BAC").harm == harm
    assert find_broken_restriction(item, "ABC") is None


def test_options_do_not_cross_one_that_refers_to_those_above():
    assert movable("x", "y", "All of the above", "z") == (0, 1)
    assert movable("x", "None of the above") == ()


def test_no_change_stays_first():
    assert movable("NO CHANGE", "x", "y") == (1, 2)


def test_letters_that_the_stem_or_rationale_cite_stay_true():
    assert movable("x", "y", stem="Look at option B first.") == ()
    assert movable("x", "y", rationale="A is correct, as x is less.") == ()
    assert movable("x", "y", stem="Points A and B lie on a line.") == (0, 1)
    assert movable("$A$", "$B$", "$C$") == ()


def test_opting_out():
    assert movable("x", "y", shuffle=False) == movable("x", "y", key="") == movable() == ()
