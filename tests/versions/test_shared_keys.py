"""What a neighbour could copy of the keys, counted here without the product's own measure."""

from collections import Counter
from dataclasses import replace
from itertools import combinations
from statistics import fmean

import pytest

from sphinx_testform.assembly.solve import solve
from sphinx_testform.forms.likeness import compare_versions
from sphinx_testform.items.item import Part
from sphinx_testform.versions.notes import describe_shared_keys
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.solving import solve_and_verify
from tests.versions.helpers import OPTIONS, keys, matches, problem_of, rows, versioned

BALANCED = [{"rule": "count", "each": "key", "min": 10}, {"rule": "run", "of": "key", "max": 2}]
SORTED = [{"rule": "order", "by": "level"}]


def two_option_rows(options):
    return [row | {"key": "AB"[row["level"] % 2], "options": options} for row in rows(40)]


def keys_by_item(problem, form):
    return [key for _, key in sorted(zip(form.ids, keys(problem, form), strict=True))]


def count_shared(problem, forms, list_keys):
    """For each pair of versions, how many keys they share."""
    sequences = [list_keys(problem, form) for form in forms.values()]
    return [matches(pair) for pair in combinations(sequences, 2)]


def with_parts(problem, **fields):
    items = {id_: replace(item, key="", **fields) for id_, item in problem.bank.items.items()}
    return replace(problem, bank=replace(problem.bank, items=items))


def notes(problem, previous=None):
    lines = []
    solve_and_verify(problem, Reporter(lines.append), previous)
    return [line for line in lines if line.startswith("note: versions")]


@pytest.mark.parametrize("count", [2, 6])
@pytest.mark.parametrize("shuffle", [True, "all"])
@pytest.mark.parametrize(
    "rules", [[], BALANCED, SORTED, BALANCED + SORTED], ids=["free", "keys", "sorted", "both"]
)
def test_no_pair_shares_more_than_chance_and_no_shift_gives_the_keys(count, shuffle, rules):
    problem = problem_of(rows(40), count, shuffle, rules=rules)
    forms = versioned(problem)
    for list_keys in (keys_by_item, keys):
        assert max(count_shared(problem, forms, list_keys)) <= 10
        for first, second in combinations([list_keys(problem, f) for f in forms.values()], 2):
            shifts = Counter((ord(a) - ord(b)) % 4 for a, b in zip(first, second, strict=True))
            assert max(shifts.values()) <= 24


def test_many_versions_share_a_chance_share_on_average_and_no_pair_far_more():
    problem = problem_of(rows(24), 60, True)
    forms = versioned(problem)
    for list_keys in (keys_by_item, keys):
        shared = count_shared(problem, forms, list_keys)
        assert fmean(shared) <= 6
        # Among so many pairs, independent shuffles reach about 14.
        assert max(shared) <= 10


@pytest.mark.parametrize("rules", [[], SORTED], ids=["free", "sorted"])
def test_two_options_are_not_simply_swapped(rules):
    problem = problem_of(two_option_rows(("a cat", "the dog")), 3, True, rules=rules)
    forms = versioned(problem)
    assert all(16 <= shared <= 20 for shared in count_shared(problem, forms, keys_by_item))
    assert all(10 <= shared <= 20 for shared in count_shared(problem, forms, keys))


@pytest.mark.parametrize("shuffle", [False, True])
def test_true_does_not_always_stand_where_another_version_has_false(shuffle):
    problem = problem_of(two_option_rows(("True", "False")), 2, shuffle)
    (shared,) = count_shared(problem, versioned(problem), keys)
    assert 8 <= shared <= 20


def with_fixed_keys(fixed_count, version_count, **fields):
    items = rows(40)
    for row in items[:fixed_count]:
        row["shuffle"] = False
    return problem_of(items, version_count, True, **fields)


def test_other_keys_make_up_for_a_few_that_cannot_move():
    problem = with_fixed_keys(2, 2)
    assert 9 <= count_shared(problem, versioned(problem), keys_by_item)[0] <= 10
    assert notes(problem) == []


@pytest.mark.parametrize("rules", [[], SORTED], ids=["free", "sorted"])
@pytest.mark.parametrize(("fixed", "least", "most"), [(8, 6, 8), (10, 5, 7), (20, 3, 5)])
def test_keys_that_can_move_agree_by_chance_beside_fixed_ones(fixed, least, most, rules):
    problem = with_fixed_keys(fixed, 4, rules=rules)
    shared = count_shared(problem, versioned(problem), keys_by_item)
    assert least <= min(shared) - fixed <= max(shared) - fixed <= most


def test_a_note_says_when_fixed_keys_push_the_whole_above_chance():
    (note,) = notes(with_fixed_keys(10, 2))
    assert "for the same item" in note
    assert "cannot move (i00, i01, i02, i03, i04 and 5 more)" in note


def test_the_keys_of_choose_all_change():
    problem = problem_of(rows(24, key="AC"), 4, True)
    forms = versioned(problem)
    assert max(count_shared(problem, forms, keys_by_item)) <= 24 / 6


def test_the_keys_of_the_rows_of_a_match_change():
    match_rows = tuple(Part(stem="Row", key=key, declared_type="choice") for key in "CAD")
    problem = with_parts(problem_of(rows(12), 6, True), parts=match_rows)

    def list_row_keys(problem, form):
        placements = sorted(form.items, key=lambda placement: placement.id)
        return [(p.options or "ABCD").index(key) for p in placements for key in "CAD"]

    forms = versioned(problem)
    shared = count_shared(problem, forms, list_row_keys)
    assert max(shared) <= 36 / 4
    likeness = compare_versions(problem.bank.items, list(forms.values()))
    assert (likeness.answer_count, likeness.chance) == (36, 9)
    assert likeness.same_key_by_item.mean == pytest.approx(fmean(shared))


def test_tests_of_one_length_are_not_dealt_the_same_keys():
    problems = [problem_of(rows(40, key="A", stem=stem), 2, "all") for stem in ("Why?", "How?")]
    for name in ("A", "A-2"):
        assert matches([keys(problem, versioned(problem)[name]) for problem in problems]) < 20


def test_an_added_version_is_unlike_the_locked_ones_which_stay():
    locked = versioned(problem_of(rows(40), 3, False))
    problem = problem_of(rows(40), 4, True)
    forms = versioned(problem, previous=locked)
    assert {name: forms[name] for name in locked} == locked
    for name, form in locked.items():
        assert count_shared(problem, {name: form, "new": forms["A-4"]}, keys_by_item)[0] <= 10
    assembly = replace(solve(problem), forms=forms)
    (note,) = describe_shared_keys(problem, assembly, list(locked))
    assert "A and A-2 have the same key for the same item in 40 of 40" in note
    assert "both are locked" in note


def test_a_note_names_the_items_whose_keys_cannot_move():
    parts = (Part(stem="First", options=OPTIONS, key="B"), Part(stem="Explain."))
    assert notes(with_parts(problem_of(rows(4), 2, True), options=(), parts=parts)) == [
        "note: versions A and A-2 have the same key at the same number in 4 of 4 answers, where "
        "chance would give 1.0. What limits the shuffle: the keys of these items cannot move "
        "(i00, i01, i02, i03)"
    ]


def test_a_note_names_the_rules_that_hold_keys_in_place():
    rule = {"rule": "require", "that": 'key == "A"', "positions": "1-4", "name": "A first"}
    (note,) = notes(problem_of(rows(8, key="A"), 2, True, rules=[rule]))
    assert "in 4 of 8 answers" in note
    assert 'rules read the key ("A first")' in note


@pytest.mark.parametrize("shuffle", [False, True])
def test_the_key_is_not_the_one_letter_that_the_other_versions_lack(shuffle):
    problem = problem_of(rows(40), 4, shuffle)
    sequences = [keys(problem, form) for form in versioned(problem).values()]
    # Independent keys give four different letters at 9% of the numbers, which is about 4.
    assert sum(len(set(letters)) == 4 for letters in zip(*sequences, strict=True)) <= 10


@pytest.mark.parametrize("length", [10, 20])
@pytest.mark.parametrize(
    ("options", "shuffle"),
    [(("True", "False"), False), (("True", "False"), True), (("a cat", "the dog"), True)],
)
def test_about_half_of_two_keys_agree_at_the_same_number(length, options, shuffle):
    problem = problem_of(two_option_rows(options)[:length], 4, shuffle)
    shared = count_shared(problem, versioned(problem), keys)
    assert 0.4 * length <= min(shared) <= max(shared) <= 0.5 * length


@pytest.mark.parametrize(
    "items",
    [
        two_option_rows(("True", "False")),
        rows(40, options=()),
        two_option_rows(("a cat", "the dog")),
    ],
    ids=["true or false", "no text", "two options"],
)
def test_there_is_no_note_where_the_search_met_its_limits(items):
    assert notes(problem_of(items, 2, True)) == []
