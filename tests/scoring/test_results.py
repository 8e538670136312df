"""scores.csv, item-points.csv and the statistics, under each marking scheme."""

from math import sqrt
from pathlib import Path

import numpy as np
import pytest

from sphinx_testform.scoring import item_points
from tests.scoring.scored import CHOICES, edition, rows, scored

RASCH = CHOICES.replace("key:", "b: 0, key:")
ESSAYS = "".join(f"- {{id: W{n}, stem: Discuss., points: 10}}\n" for n in range(1, 5))
SCALE = {"slope": 100, "intercept": 500}


def strings(*responses):
    return "candidate,responses\n" + "".join(f"c{n},{s}\n" for n, s in enumerate(responses))


def columns(headers, matrix):
    lines = (",".join([f"c{n}", *map(str, row)]) for n, row in enumerate(matrix))
    return f"candidate,{headers}\n" + "\n".join(lines).replace("nan", "") + "\n"


def cells(table, name):
    return [row[name] for row in table]


def alpha(parts):
    """Cronbach's alpha, from the covariances between the parts."""
    covariances, count = np.cov(np.array(parts, float).T), np.shape(parts)[1]
    return count / (count - 1) * (1 - np.trace(covariances) / covariances.sum())


def two_sections(bank=CHOICES, offered="W1 W2 W3", choose=2, **spec):
    layout = "P/I Q/I R/I S/I " + " ".join(f"{id_}/II" for id_ in offered.split())
    second = {"name": "II", "length": len(offered.split()), "choose": choose}
    sections = [{"name": "I", "length": 4, "marking": {"levels": {"Good": "75%"}}}, second]
    return edition(bank + ESSAYS, {"A": layout}, length=None, sections=sections, **spec)


def test_levels_and_open_points_where_two_of_three_count():
    test = two_sections(marking={"levels": {"Pass": "50%", "Merit": 20}})
    table = "a,ABCD,8,,9\nb,ABAA,2,3,7\nc,ABC.,4,,\nd,....,,,\ne,AAAA,0,1,\n"
    found = scored(test, "candidate,responses,W1,W2,W3\n" + table)
    assert found.column("points") == [21, 12, 7, 0, 2]
    # Two more answers of 10 would take the place of c's 4.
    assert found.column("unmarked_points") == [0, 0, 16, 0, 0]
    assert cells(found.scores, "level") == ["Merit", "Pass", "", "", ""]
    assert cells(found.scores, "level_I") == ["Good", "", "Good", "", ""]
    assert "still need marks, for 1 candidate" in found.said
    assert Path("out/item-points.csv").read_text().splitlines() == [
        "candidate,P,Q,R,S,W1,W2,W3",
        "a,1,1,1,1,8,,9",
        "b,1,1,0,0,2,3,7",
        "c,1,1,1,0,4,,",
        "e,1,0,0,0,0,1,",
    ]
    assert (found.items["W3"]["n"], found.items["W3"]["p_value"]) == ("2", "0.8")


def test_new_columns_follow_the_released_ones():
    bank = RASCH + "- {id: W, stem: Why?, b: 0}\n"
    forms = {"A": "P Q R S W", "A-2": "W S R Q P"}
    test = edition(bank, forms, irt_scale=1, scale=SCALE, marking={"levels": {"Pass": 0}})
    found = scored(test, "candidate,form,responses,W\na,A,ABCA,1\nb,A-2,DCBA,\nc,A,....,\n")
    released = ["candidate", "form", "points", "max_points", "theta", "scale", "unmarked_points"]
    assert list(found.scores[0]) == [*released, "se", "scale_se", "level"]
    for name in ("theta", "scale", "se", "scale_se", "level"):
        assert list(map(bool, cells(found.scores, name))) == [True, False, False]


def test_absentees_change_no_statistic():
    test = edition(forms={"A": "P Q R S", "A-2": "S R Q P"})
    table = "candidate,form,responses\na,A,ABCD\nb,A,ABAA\nc,A,BBAD\nd,A,*...\n"
    present = scored(test, table)
    points = rows("out/item-points.csv")
    roster = scored(test, table + "x,A,....\ny,A-2,....\n")
    assert (roster.items, rows("out/item-points.csv")) == (present.items, points)
    assert roster.said.splitlines()[-1] == present.said.splitlines()[-1]
    assert "left out of the statistics: x, y\n" in roster.said
    assert roster.column("points") == [4, 2, 2, 0, 0, 0]


def test_a_class_of_absentees():
    found = scored(edition(), strings("....", "...."))
    assert (found.column("points"), found.items, found.refused) == ([0, 0], {}, "")


def test_penalties_are_in_the_points_and_not_in_p_value_or_theta():
    test = edition(RASCH, irt_scale=1, marking={"wrong": -0.5, "least_total": 0})
    found = scored(test, strings("ABAA", "AB..", "BAAD"))
    assert found.column("points") == [1, 2, 0]
    assert found.column("theta") == pytest.approx([0, 0, -np.log(3)], abs=1e-4)
    assert cells(rows("out/item-points.csv"), "R") == ["-0.5", "0", "-0.5"]
    assert cells(found.items.values(), "p_value") == ["0.666667", "0.666667", "0", "0.333333"]


def test_a_bonus_adds_points_and_no_theta_and_levels_go_by_the_limited_scale():
    bank = RASCH + "- {id: X, stem: Which?, options: [w, x], key: A}\n"
    levels = {"of": "scale", "Pass": 500, "Top": 650}
    spec = {"irt_scale": 1, "scale": SCALE | {"max": 650}, "marking": {"levels": levels}}
    found = scored(edition(bank, bonus='id == "X"', **spec), strings("ABAAA", "AAAAA", "ABCDA"))
    assert (found.column("points"), found.column("max_points")) == ([3, 2, 5], [4] * 3)
    assert found.column("scale") == [500, 390.14, 650]
    assert cells(found.scores, "level") == ["Pass", "", "Top"]
    assert "theta" not in found.said


def test_the_standard_error_of_equal_rasch_items():
    test = edition(RASCH, irt_scale=1.7, scale=SCALE)
    found = scored(test, strings("AAAA", "ABAA", "ABCD"))
    errors = [1 / (1.7 * sqrt(r * (4 - r) / 4)) for r in (1, 2, 3.7)]
    assert found.column("se") == pytest.approx(errors, abs=1e-3)
    assert found.column("scale_se") == pytest.approx([100 * error for error in errors], abs=0.1)


def test_the_standard_error_is_the_spread_of_theta_among_equal_candidates():
    chance = np.random.default_rng(1)
    a, b = np.tile([0.3, 0.3, 2], 20), chance.uniform(-1, 1, 60).round(2)
    bank = "".join(
        f"- {{id: I{n}, key: A, a: {a[n]}, b: {b[n]}, c: 0.2, points: {1 + (n % 3 == 0)}}}\n"
        for n in range(60)
    )
    logistic = 1 / (1 + np.exp(-1.7 * a * (0.2 - b)))
    right = 0.2 + 0.8 * logistic
    answers = np.where(chance.random((2000, 60)) < right, "A", "B")
    found = scored(edition(bank, irt_scale=1.7), strings(*map("".join, answers)))
    spread = np.std(found.column("theta"))
    assert np.mean(found.column("se")) == pytest.approx(spread, rel=0.1)
    # The test information would promise far more than a summed score can keep.
    information = ((1.7 * a * 0.8 * logistic * (1 - logistic)) ** 2 / (right * (1 - right))).sum()
    assert information**-0.5 < 0.7 * spread


def test_a_choice_of_questions_has_no_theta_and_says_why():
    test = two_sections(RASCH, irt_scale=1)
    found = scored(test, "candidate,responses,W1,W2\na,ABCD,1,2\n")
    assert "theta" not in found.scores[0]
    assert "choose their questions in section II" in found.said


def test_an_item_without_points_raises_no_doubt_about_theta():
    test = edition(CHOICES.replace("key: A", "key: A, points: 0"))
    assert "theta" not in scored(test, strings("ABCD")).said


def simulate_essays(count, loading, seed):
    chance = np.random.default_rng(seed)
    ability = chance.normal(size=(count, 1))
    marks = (5 + loading * ability + chance.normal(0, 1.5, (count, 4))).round().clip(0, 10)
    return chance, ability, marks


def test_alpha_of_each_section_and_of_the_form_with_a_choice_and_a_bonus():
    chance, ability, marks = simulate_essays(300, loading=1.5, seed=2)
    right = chance.logistic(size=(300, 4)) < 1.5 * ability
    labels = np.where(right, list("ABCD"), list("BAAA"))
    marks[np.arange(300), chance.integers(3, size=300)] = np.nan
    test = two_sections(offered="W1 W2 W3 W4", bonus='id == "W4"')
    found = scored(test, columns("P,Q,R,S,W1,W2,W3,W4", np.hstack([labels, marks])))
    answered = marks[~np.isnan(marks)].reshape(300, 3)
    assert f"alpha) {alpha(np.hstack([right, answered])):.3f}" in found.said
    assert f"by section: I {alpha(right):.3f}, II {alpha(answered):.3f}" in found.said

    chose = ~np.isnan(marks[:, 0])
    own = marks[chose, 0]
    rest = (right.sum(axis=1) + answered.sum(axis=1))[chose] - own
    figures = [float(found.items["W1"][name]) for name in ("n", "p_value", "point_biserial")]
    expected = [chose.sum(), own.mean() / 10, np.corrcoef(own, rest)[0, 1]]
    assert figures == pytest.approx(expected, abs=1e-6)


def test_random_marks_do_not_look_consistent_when_spare_answers_are_dropped():
    _, _, marks = simulate_essays(2000, loading=0, seed=3)
    sections = [{"name": "I", "length": 4, "choose": 2}]
    test = edition(ESSAYS, {"A": "W1/I W2/I W3/I W4/I"}, length=None, sections=sections)
    found = scored(test, columns("W1,W2,W3,W4", marks))
    assert all(abs(float(r)) < 0.06 for r in cells(found.items.values(), "point_biserial"))
    assert abs(float(found.said.split("alpha) ")[1].partition(",")[0])) < 0.15


@pytest.mark.parametrize(
    "key, is_doubted",
    [
        ("key: A", True),
        ("key: A | B, response_type: choice", False),
        ("key: A, partial_credit: 'B: 0.5'", False),
    ],
)
def test_an_option_that_earns_points_casts_no_doubt_on_the_key(key, is_doubted):
    chance = np.random.default_rng(4)
    knows = chance.logistic(size=(300, 10)) < 2 * chance.normal(size=(300, 1))
    labels = np.where(knows, "B", chance.choice(list("ACD"), knows.shape))
    bank = "".join(
        f"- {{id: I{n}, stem: Which?, options: [w, x, y, z], {'key: B' if n else key}}}\n"
        for n in range(10)
    )
    found = scored(edition(bank, marking={"wrong": -1}), strings(*map("".join, labels)))
    assert ("Check these keys" in found.said) == is_doubted


def test_item_points_of_several_forms_in_either_layout(monkeypatch):
    test = edition(forms={"A": "Q P", "B": "R Q"}, unscored='id == "R"')
    table = 'candidate,form,responses\n"Lee, ""Zoë""",B,CA\n=1+1,A,BA\n100%s,B,.B\n'
    scored(test, table)
    assert [list(row.values()) for row in rows("out/item-points.csv")] == [
        ['Lee, "Zoë"', "", "0", "1"],
        ["'=1+1", "1", "1", ""],
        ["100%s", "", "1", "0"],
    ]
    monkeypatch.setattr(item_points, "_MOST_WIDE_CELLS", 0)
    monkeypatch.setattr(item_points, "_LEAST_FILLED_SHARE", 1)
    scored(test, table)
    long_rows = rows("out/item-points-long.csv")
    assert [row["item"] + row["points"] for row in long_rows] == [
        "Q0",
        "R1",
        "P1",
        "Q1",
        "Q1",
        "R0",
    ]
    assert long_rows[0]["candidate"] == 'Lee, "Zoë"'
