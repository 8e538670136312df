"""What a conflict says of the cells of a blueprint, and the changes that it offers."""

import random
from itertools import combinations

import pytest

from sphinx_testform.infeasibility.case import Case
from sphinx_testform.infeasibility.shortages import ShortageFinder
from tests.builders import make_problem
from tests.infeasibility.test_messages import rows, why

ITEMS = rows(dok=lambda number: 1 + number % 2)


def count(**fields):
    return {"rule": "count", **fields}


def test_each_short_cell_is_counted_over_all_forms():
    message = why(count(each=["topic", "dok"], min=1), items=ITEMS, forms=2)
    line = "topic = c, dok = 1: 2 forms need 2 items, the bank has 1 usable: 1 more is needed"
    assert f"    - {line}" in message.splitlines()
    assert "topic = b" not in message


def test_barred_items_and_sharing_count_though_they_are_not_in_the_conflict():
    rules = count(each="topic", min={"c": 3}), {"rule": "usage", "max": 2}
    message = why(*rules, {"rule": "exclude", "where": 'id == "i11"'}, forms=3)
    assert (
        "topic = c: 3 forms need 5 items even if they share all that they may, "
        "the bank has 2 usable, of which other rules bar 1: 4 more are needed"
    ) in message
    assert "c in 2 usable items" in message and "perhaps fewer" not in message


def test_new_items_that_could_be_shared_are_allowed_for():
    usage = {"rule": "usage", "max": 3, "where": 'topic == "a" or id == "new"'}
    message = why(count(each="topic", min={"c": 2}), usage, forms=3)
    assert "4 more are needed, or perhaps fewer of a kind that the forms may share" in message


def test_only_the_values_that_a_section_admits_are_added_up():
    sections = [{"name": "one", "length": 3, "where": 'topic != "c"'}, {"name": "two", "length": 3}]
    message = why(count(each="topic", min="50%", sections=["one"]), sections=sections)
    assert "topic has 2 values" in message and "the minimums add up to 4" in message
    message = why(count(each="topic", min=2, sections=["one"]), sections=sections)
    assert "so this takes 4 items" in message
    message = why(count(each="topic", max=1, sections=["one"]), sections=sections)
    assert "so this allows 2 items at most" in message
    message = why(count(each="topic", max="40%", sections=["one"]), sections=sections)
    assert "the maximums add up to 2" in message


def test_a_bound_by_value_is_lowered_for_that_value_alone():
    message = why(count(each="topic", min={"a": 1, "c": "50%"}))
    assert "topic = c: the form needs 3 items, the bank has 2 usable" in message
    assert "change `min: {a: 1, c: 50%}` to `min: {a: 1, c: 33%}`" in message
    assert "change `length: 6` to `length: 4`" in message


def test_the_rows_of_a_table_are_named(tmp_path):
    table = tmp_path / "plan.csv"
    table.write_text("topic,dok,min\na,1,1\nb,2,3\nc,*,3\nTotal,,6\n")
    message = why(count(table=str(table)), items=ITEMS)
    assert "the minimums add up to 7" in message
    assert (
        "plan.csv: change min in row 3 (topic = b, dok = 2) from 3 to 2; "
        "in row 4 (topic = c) from 3 to 2"
    ) in message


@pytest.mark.parametrize(
    ("cells", "binding"),
    [
        ("a,*,1,2\nb,*,1,2\nTotal,,2,4", ["row 4 (in all) binds, with min 2 and max 4"]),
        ("a,*,,40%\nb,*,,40%\nTotal,,,80%", ["row 4 (in all) binds, with max 80%"]),
        (
            "a,1,1,\na,2,1,\na,Total,,1\nb,1,1,\nb,Total,1,\nTotal,,3,",
            ["row 4 (topic = a) binds, with max 1"],
        ),
        ("a,*,1,\nc,*,3,\nTotal,,4,", []),
    ],
)
def test_a_row_of_totals_is_named_only_if_it_binds(tmp_path, cells, binding):
    table = tmp_path / "plan.csv"
    table.write_text(f"topic,dok,min,max\n{cells}\n")
    lines = why(count(table=str(table)), items=ITEMS).splitlines()
    assert [line.strip(" -").partition(". If")[0] for line in lines if "binds" in line] == binding


def test_a_percentage_that_no_whole_number_meets():
    message = why(count(where='topic == "a"', min="40%", max="45%"))
    assert "of 6 items, 40% is 2.4, 45% is 2.7" in message
    assert "change `max: 45%` to `max: 50%`" in message
    assert "change `length: 6` to `length: 7`" in message


def test_sections_compete_for_a_cell():
    sections = [{"name": name, "length": 3} for name in ("one", "two")]
    message = why(count(each="topic", min={"c": 2}, sections="each"), sections=sections)
    assert "topic = c, in sections one, two: the form needs 4 items, the bank has 2" in message


def test_shuffled_items_count_for_every_key_that_they_can_print():
    items = rows(key=lambda _: "A", stem=lambda n: f"Question {n}", options=lambda _: ["x", "y"])
    message = why(count(each="key", min=4), items=items, versions={"shuffle_options": "all"})
    assert "key has 2 values (A in 12, B in 12 usable items, as their options" in message
    assert "so this takes 8 items" in message and "needed" not in message


def make_items(geo):
    return [
        {"id": f"i{n}", "area": "geo" if n < geo else "alg", "dok": 1 + n % 2} for n in range(30)
    ]


def geo(minimum, **fields):
    return count(where='area == "geo"', min=minimum, **fields)


SOME_FORMS_SHARE = [geo(4), {"rule": "usage", "max": 2, "forms": ["A", "B"]}]
SOME_ITEMS_ARE_SHARED = [geo(4), {"rule": "usage", "max": 3, "where": "dok == 1"}]
TWO_RULES = [geo(4, forms=["A"]), geo(3, forms=["B", "C"])]
TWO_SPELLINGS = [geo(4, forms=["A"]), count(each="area", min={"geo": 3}, forms=["B"])]


@pytest.mark.parametrize(
    ("rules", "usable", "ending"),
    [
        (SOME_FORMS_SHARE, 5, "3 more are needed"),
        (SOME_FORMS_SHARE, 7, "1 more is needed"),
        (TWO_RULES, 5, "5 more are needed"),
        (TWO_RULES, 9, "1 more is needed"),
        (TWO_SPELLINGS, 5, "2 more are needed"),
        (SOME_ITEMS_ARE_SHARED, 5, "at least 1 more is needed"),
        ([geo(4), {"rule": "overlap", "max": 1}], 5, "at least 4 more are needed"),
    ],
)
def test_a_shortage_allows_for_each_form_and_item(rules, usable, ending):
    message = why(*rules, items=make_items(usable), forms=["A", "B", "C"])
    assert f"the bank has {usable} usable: {ending}\n" in message


def test_cells_that_only_happen_to_have_the_same_items_are_not_added_up():
    rules = geo(4, forms=["A"]), count(where='area != "alg"', min=3, forms=["B"])
    assert "needed" not in why(*rules, items=make_items(5), forms=["A", "B"])


@pytest.mark.parametrize(
    ("first", "second", "is_one_cell"),
    [
        ('area == "geo"', "('geo' == `Area`)", True),
        ('area == "geo" and dok<3', "dok < 3 and area == 'geo'", True),
        ('area == "geo" and id != "a"', 'area == "geo" and id != "\'a"', False),
        ('area in "geo"', 'area in ("geo")', False),
    ],
)
def test_conditions_are_compared_as_parsed(first, second, is_one_cell):
    rules = [count(where=first, min=4, forms=["A"]), count(where=second, min=3, forms=["B"])]
    problem = make_problem(make_items(5), length=6, forms=["A", "B"], rules=rules)
    shortages = ShortageFinder(Case(problem), problem.spec.rules[0]).shortages
    assert [shortage.needed for shortage in shortages] == ([7] if is_one_cell else [])


def count_new_items(minimums, usages, doks):
    """Return the fewest new items, like present ones, by trying all ways to put items on forms."""

    def is_allowed(forms, dok):
        about = [u for u in usages if "where" not in u or dok == 1]
        pairs = combinations(forms, 2)
        is_licensed = all(any(set(pair) <= set(u["forms"]) for u in about) for pair in pairs)
        return is_licensed and all(len(set(forms) & set(u["forms"])) <= u["max"] for u in about)

    def place_item(states, choices):
        subsets = [forms for size in range(5) for forms in combinations("ABCD", size)]
        allowed = [forms for forms in subsets if any(is_allowed(forms, dok) for dok in choices)]
        return {
            tuple(max(left - (form in forms), 0) for form, left in zip("ABCD", state, strict=True))
            for state in states
            for forms in allowed
        }

    states = {minimums}
    for dok in doks:
        states = place_item(states, [dok])
    new_items = 0
    while (0, 0, 0, 0) not in states:
        states = place_item(states, set(doks))
        new_items += 1
    return new_items


@pytest.mark.parametrize("seed", range(150))
def test_a_shortage_is_a_lower_bound_and_exact_where_it_says_so(seed):
    rng = random.Random(seed)
    minimums = tuple(rng.randint(1, 3) for _ in "ABCD")
    usages = [
        {"rule": "usage", "max": rng.randint(1, 3), "forms": rng.sample("ABCD", rng.randint(2, 4))}
        | rng.choice([{}, {}, {"where": "dok == 1"}])
        for _ in range(rng.randint(0, 2))
    ]
    usable = rng.randint(1, 4)
    counts = [geo(minimum, forms=[form]) for form, minimum in zip("ABCD", minimums, strict=True)]
    problem = make_problem(make_items(usable), length=6, forms=list("ABCD"), rules=counts + usages)
    truth = count_new_items(minimums, usages, [1 + n % 2 for n in range(usable)])
    shortages = ShortageFinder(Case(problem), problem.spec.rules[0]).shortages
    assert shortages or usages or not truth
    for shortage in shortages:
        lacking = shortage.needed - shortage.usable
        assert lacking == truth if shortage.is_exact else lacking <= truth
