"""The page of results for staff."""

import re
from html import unescape
from pathlib import Path

import pytest

from tests.scoring.scored import CHOICES, edition, scored
from tests.scoring.test_statistics import simulated, table, twelve_items


def page():
    return Path("out/results.html").read_text(encoding="utf-8")


def text():
    body = page().rpartition("</style>")[2]
    return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())


def test_the_plot_of_an_item_has_the_shares_of_each_score_group():
    low, high = ["BAAA"] * 4 + ["AAAA"] * 2 + [".BAA"] * 2, ["ABCD"] * 6 + ["CBCD"] * 2
    scored(edition(), table([*low, *high, "...."]))
    plot = re.search('<b>P</b>.*?aria-label="(.*?)"', page())[1]
    assert plot.endswith("A ✓: 25%, 75%. B: 50%, 0%. C: 0%, 25%. blank: 25%, 0%.")
    assert "Points from 0 to 4, with a median of 2." in page()
    assert "16 candidates and 1 absentee" in text() and "none of the figures: c16." in text()


def test_levels_warnings_and_items_to_check():
    test = edition(twelve_items("ABCDACCDABCD"), marking={"levels": {"Pass": 12}})
    found = scored(test, table([*map("".join, simulated(40, "ABCD" * 3, seed=2)), "AB"]))
    passes = sum(points >= 12 for points in found.column("points"))
    assert re.search(f"Pass 12 points {passes} ..% Below these {40 - passes} ", text())
    assert 'I05 question 6 on A The key is C "y", but those who did well chose B' in text()
    assert 'Not scored: in.csv, row 42: candidate "c40"' in text()


def test_users_text_stays_text_and_nothing_is_fetched():
    tag = "<img src=x>"
    bank = (
        f"- {{id: P, stem: '{tag}', options: ['{tag}', b], key: A}}\n"
        f"- {{id: N, response_type: number, stem: How many?, key: 1}}\n"
        f"- {{id: S, response_type: short, stem: Which?, key: '{tag}'}}\n"
    )
    test = edition(bank, name=tag, marking={"levels": {tag: 1}})
    scored(test, f"candidate,P,N,S\n{tag},A,{tag},{tag}!\n{tag}2,,,\n{tag}3,{tag},,\n")
    assert text().count(tag) >= 12
    assert not re.search(r"<(img|script|link)|url\(|href=", page())


@pytest.mark.parametrize(
    "bank, responses",
    [
        (CHOICES, "responses\nc,ABCD"),
        (CHOICES, "responses\nc,BAAA"),
        (CHOICES.replace("key:", "points: 0, key:"), "responses\nc,ABCD"),
        (CHOICES.replace("key:", "points: 0.001, key:"), "responses\nc,ABCD\nd,AAAA"),
        (CHOICES.replace("key:", "points: 5000, key:"), "responses\nc,ABCD\nd,AAAA"),
        ("- {id: W, stem: Why?, parts: [{stem: So?}, {stem: And?}]}", "Wa,Wb\nc,1,"),
    ],
)
def test_odd_classes_have_a_page(bank, responses):
    scored(edition(bank, marking={"wrong": -1}), f"candidate,{responses}\n")
    assert page().count('class="bar"') == responses.count("\n")
    assert not re.search(r"\b(nan|inf)\b", page())
