import random
import statistics
from math import exp, log, sqrt
from pathlib import Path

import pytest

from sphinx_testform.edition.score_table import build_score_table
from tests.bank.files import column, read, write
from tests.scoring.scored import CHOICES, edition, scored


def table(strings, form="A"):
    return "candidate,form,responses\n" + "".join(
        f"c{n},{form},{s}\n" for n, s in enumerate(strings)
    )


def test_values_worked_by_hand():
    found = scored(edition(), table(["ABCD", "ABCA", "ABAA", "ACAA", "B.AA"]))
    assert found.column("points") == [4, 3, 2, 1, 0]
    assert [row["p_value"] for row in found.items.values()] == ["0.8", "0.6", "0.4", "0.2"]
    # P is 1 1 1 1 0 against 3 2 1 0 0: the covariance is 0.24, and the variances 0.16 and 1.36.
    assert float(found.items["P"]["point_biserial"]) == pytest.approx(
        0.24 / sqrt(0.16 * 1.36), 1e-5
    )
    # KR-20 is 4/3 (1 - 0.8 / 2), and the deviation sqrt(10 / 4).
    assert (
        "5 candidates, mean 2.00 of 4, standard deviation 1.58, reliability (Cronbach's alpha) "
        "0.800, standard error of measurement 0.71"
    ) in found.said


def simulated(count, keys, seed):
    """What candidates of normal ability choose, in the bank's letters."""
    chance = random.Random(seed)
    abilities = [chance.gauss(0.3, 1) for _ in range(count)]
    return [
        [
            k if chance.random() < 1 / (1 + exp(-1.7 * theta)) else chance.choice("ABCD.")
            for k in keys
        ]
        for theta in abilities
    ]


def twelve_items(keys):
    return "".join(
        f"- {{id: I{n:02}, stem: Which?, options: [w, x, y, z], key: {key}, points: {1 + n % 3}}}\n"
        for n, key in enumerate(keys)
    )


def test_two_versions_against_the_standard_library():
    keys = "ABCD" * 3
    chosen = simulated(200, keys, seed=1)
    ids = [f"I{n:02}" for n in range(12)]
    forms = {"A": " ".join(ids), "A-2": " ".join(f"{id_}:BCDA" for id_ in reversed(ids))}
    printed = ["".join(row[::-1]).translate(str.maketrans("BCDA", "ABCD")) for row in chosen[90:]]
    test = edition(twelve_items(keys), forms, unscored='id == "I00"')
    found = scored(test, table(map("".join, chosen[:90])), table(printed, "A-2"))

    right = [[int(given == key) for given, key in zip(row, keys, strict=True)] for row in chosen]
    points = [[(1 + n % 3) * x * (n > 0) for n, x in enumerate(row)] for row in right]
    totals = list(map(sum, points))
    assert found.column("points") == totals
    for n, id_ in enumerate(ids):
        own, rest = [row[n] for row in right], [sum(row) - row[n] for row in points]
        shares = [sum(row[n] == letter for row in chosen) / 200 for letter in "ABCD"]
        expected = [200, statistics.mean(own), statistics.correlation(own, rest), *shares]
        assert list(map(float, list(found.items[id_].values())[1:8])) == pytest.approx(
            expected, abs=1e-6
        )
    spread = sum(map(statistics.variance, zip(*points, strict=True)))
    assert f"alpha) {11 / 10 * (1 - spread / statistics.variance(totals)):.3f}" in found.said
    assert "Check these" not in found.said


def test_a_wrong_key_is_named_with_the_likely_one():
    responses = table(map("".join, simulated(40, "ABCD" * 3, seed=2)))
    said = scored(edition(twelve_items("ABCDACCDABCD")), responses).said
    assert (
        'item I05 (question 6 on A; "Which?"): the key is C "y", but those who did well chose B "x"'
    ) in said
    assert said.count("the key is") == 1


def test_guessing_seldom_casts_doubt_on_a_key():
    test, chance = edition(twelve_items("ABCD" * 6)), random.Random(3)
    classes = [["".join(chance.choices("ABCD", k=24)) for _ in range(20)] for _ in range(30)]
    assert sum("the key is" in scored(test, table(each)).said for each in classes) <= 3


def test_a_wrong_key_is_found_in_a_class_of_thirty():
    test = edition(twelve_items("C" + ("ABCD" * 6)[1:]))
    classes = (map("".join, simulated(30, "ABCD" * 6, seed)) for seed in range(20))
    assert sum("item I00" in scored(test, table(each)).said for each in classes) >= 18


def test_items_are_named_by_number_and_stem():
    test = edition(forms={"A": "P Q R S", "A-2": "S R Q P:DCBA"})
    row = scored(test, table(["ABCD"]), table(["DCBD"], "A-2")).items["P"]
    assert list(row.values())[-3:] == ["A", "question 1 on A, 4 on A-2", "Which?"]


def test_double_marks_are_counted():
    found = scored(edition(), "Student Name,1,2,3,4\nc1,AB,B,*,D\nc2,A,B,C,\n")
    assert found.column("points") == [2, 3]
    assert "2 double marks earned nothing" in found.said and "the answers of c1\n" in found.said


def test_the_likely_columns_of_candidates_and_of_points_are_named():
    assert '"Surname" names the' in scored(edition(), "Surname,responses\nc,ABCD\n").refused
    test = edition(CHOICES.replace("key:", "marks: 2, key:"))
    assert "columns: {marks: points}" in scored(test, table(["ABCD"])).said


def test_what_does_not_vary_has_no_correlation():
    found = scored(edition(), table(["ABCD", "ABCD"]))
    assert found.items["P"]["point_biserial"] == "" and "too little data" in found.said


def test_the_statistics_join_the_bank():
    scored(edition(), table(["ABCD", "ABAA"]))
    old = write("old.csv", "id,p_value\nP,0.1\nR,0.1\nT,0.1\n")
    bank = read(Path("bank.yaml"), old, Path("out/items.csv"), prefer=["out/items.csv"])
    assert (column(bank, "p_value"), bank.warnings) == ([1, 1, 0.5, 0.5, 0.1], ())


def test_theta_and_scale_of_equal_rasch_items():
    test = edition(
        CHOICES.replace("key:", "b: 0.5, key:"),
        irt_scale=1.7,
        scale={"slope": 100, "intercept": 500},
    )
    found = scored(test, table(["BAAA", "AAAA", "ABAA", "ABCA", "ABCD"]))
    # The curve is 4 P, so theta is b + ln(r / (4 - r)) / D. None and all count as 0.3 and 3.7.
    theta = [0.5 + log(r / (4 - r)) / 1.7 for r in (0.3, 1, 2, 3, 3.7)]
    assert found.column("theta") == pytest.approx(theta, abs=1e-4)
    assert found.column("scale") == pytest.approx([100 * each + 500 for each in theta], abs=0.01)
    rows = build_score_table(test, test.form("A")).rows()
    assert [(row.points, row.is_extreme) for row in rows] == [(r, r in (0, 4)) for r in range(5)]
    assert [row.theta for row in rows] == pytest.approx(theta, abs=1e-4)


def test_the_curve_weighs_points_and_steps_and_starts_at_chance():
    bank = (
        "- {id: P, key: A, a: 1.5, b: -1, c: 0.25, points: 5}\n- {id: Q, b1: -0.5, b2: 1}\n"
        "- {id: R, key: A, a: 0.8, b: 1, c: 0.2}\n- {id: S, key: A, trial: yes}\n"
    )

    def curve(t):
        one, two = exp(t + 0.5), exp(2 * t - 0.5)
        p, r = 0.25 + 0.75 / (1 + exp(-1.5 * (t + 1))), 0.2 + 0.8 / (1 + exp(-0.8 * (t - 1)))
        return 5 * p + (one + 2 * two) / (1 + one + two) + r

    test = edition(bank, unscored="trial", irt_scale=1)
    rows = build_score_table(test, test.form("A")).rows()
    assert [row.points for row in rows] == [0, 1, 2, 3, 5, 6, 7, 8]
    # Chance is 1.45, and the lowest theta is that of half the way from there to 2.
    expected = [1.725, 1.725, 2, 3, 5, 6, 7, 7.7]
    assert [curve(row.theta) for row in rows] == pytest.approx(expected, abs=1e-4)
    assert build_score_table(edition(bank, irt_scale=1), test.form("A")) is None


def test_the_scale_constant_is_never_guessed():
    found = scored(edition(CHOICES.replace("key:", "b: 0, key:")), table(["ABCD"]))
    assert "theta" not in found.scores[0] and "gives no irt_scale" in found.said
