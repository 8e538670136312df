"""Answers in any order are paired with keys so that they earn the most."""

import itertools
import random

import pytest

from sphinx_testform.items.any_order import pair_with_keys


def total(credits, keys):
    return sum(row[key] for row, key in zip(credits, keys, strict=True))


def test_no_other_pairing_earns_more():
    draw = random.Random(1)
    for _ in range(500):
        size = draw.randint(1, 5)
        shares = draw.choice([(0, 1), (0, 0, 0, 1), (-1, -0.25, 0, 1 / 3, 0.5, 1)])
        credits = tuple(tuple(draw.choices(shares, k=size)) for _ in range(size))
        keys = pair_with_keys(credits)
        assert sorted(keys) == list(range(size))
        best = max(total(credits, other) for other in itertools.permutations(range(size)))
        assert total(credits, keys) == pytest.approx(best)


def test_the_first_of_two_equal_entries_takes_the_key():
    assert pair_with_keys(((0, 1), (0, 1))) == (1, 0)
