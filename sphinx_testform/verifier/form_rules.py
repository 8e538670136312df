"""What each rule asks of one form."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sphinx_testform.bank.values import shown
from sphinx_testform.spec import rules
from sphinx_testform.spec.fields import precision
from sphinx_testform.spec.sorting import sort_ranks
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import Entry, FormView


def _bounded(view: FormView, rule: Any, subject: str, reached: float) -> Check:
    return Check(rule, (view.form.name,), subject, reached, rule.min, rule.max)


def _none_of(view: FormView, rule: rules.BaseRule, subject: str, ids: Iterable[str]) -> Check:
    ids = tuple(ids)
    return Check(rule, (view.form.name,), subject, len(ids), None, 0, ids)


def _plural(rule: rules.BaseRule) -> str:
    return "items" if rule.unit_counted == "item" else "stimuli"


def _count(view: FormView, rule: rules.CountRule) -> Iterator[Check]:
    scope = view.scope(rule)
    if rule.each is None:
        yield _bounded(view, rule, _plural(rule), len(scope))
    elif rule.each == "page":
        per_page = Counter(entry.page for entry in scope)
        for page in dict.fromkeys(entry.page for entry in view.in_positions(rule)):
            yield _bounded(view, rule, f"items on page {page}", per_page[page])
    elif rule.each == "stimulus":
        # A condition on stimulus attributes alone says which stimuli the rule is about.
        picks = rule.where and rule.where.columns <= view.problem.bank.stimulus_attributes
        per_stimulus = Counter(map(view.stimulus_of, scope))
        for id_ in dict.fromkeys(
            map(view.stimulus_of, scope if picks else view.in_positions(rule))
        ):
            if id_ is not None:
                yield _bounded(view, rule, f"items of stimulus {id_}", per_stimulus[id_])
    else:
        per_value = Counter(entry.row.get(rule.each) for entry in scope)
        values = {row.get(rule.each) for row in view.bank.matches(rule).values()}
        for value in sorted(values.union(per_value) - {None}, key=shown):
            subject = f"{_plural(rule)} with {rule.each} {shown(value)}"
            yield _bounded(view, rule, subject, per_value[value])


def _total(view: FormView, rule: rules.TotalRule) -> Iterator[Check]:
    size = len(view.scope(rule)) if rule.rule == "mean" else 1
    if size:
        check = _bounded(view, rule, f"{rule.rule} of {rule.of}", view.total(rule, rule.of) / size)
        unit = precision(rule.min, rule.max, view.bank.largest(rule, rule.of))
        yield replace(check, miss_factor=size, unit=unit)


def _require(view: FormView, rule: rules.RequireRule) -> Iterator[Check]:
    failing = (entry.id for entry in view.scope(rule) if not rule.that.holds(entry.row))
    yield _none_of(view, rule, f"{_plural(rule)} that fail it", failing)


def _absent(view: FormView, rule: rules.BaseRule) -> list[str]:
    present = {entry.id for entry in view.scope(rule)}
    return [id_ for id_ in view.bank.matches(rule) if id_ not in present]


def _include(view: FormView, rule: rules.MembershipRule) -> Iterator[Check]:
    yield _none_of(view, rule, f"{_plural(rule)} missing", _absent(view, rule))


def _exclude(view: FormView, rule: rules.MembershipRule) -> Iterator[Check]:
    yield _none_of(view, rule, f"{_plural(rule)} present", (e.id for e in view.scope(rule)))


def _enemies(view: FormView, rule: rules.MembershipRule) -> Iterator[Check]:
    ids = tuple(entry.id for entry in view.scope(rule))
    yield Check(rule, (view.form.name,), f"{_plural(rule)} present", len(ids), None, 1, ids)


def _friends(view: FormView, rule: rules.FriendsRule) -> Iterator[Check]:
    fewer = min(_absent(view, rule), [entry.id for entry in view.scope(rule)], key=len)
    yield _none_of(view, rule, f"{_plural(rule)} parted from the rest", fewer)


def _curve(view: FormView, rule: rules.CurveRule) -> Iterator[Check]:
    points = zip(
        rule.theta, view.curve(rule, rule.theta), rule.bands(view.form.base_name), strict=True
    )
    for theta, reached, (low, high) in points:
        subject, unit = f"{rule.rule} at theta {theta:g}", precision(low, high, 1)
        yield Check(rule, (view.form.name,), subject, reached, low, high, unit=unit)


def _run(view: FormView, rule: rules.RunRule) -> Iterator[Check]:
    beyond = []
    length = 0
    previous: Entry | None = None
    for entry in view.scope(rule):
        value = entry.row.get(rule.of)
        continues = (
            previous is not None
            and previous.position == entry.position - 1
            and value is not None
            and previous.row.get(rule.of) == value
        )
        length = length + 1 if continues else 1
        if length > rule.max:
            beyond.append(entry.id)
        previous = entry
    yield _none_of(view, rule, f"items beyond a run of {rule.max}", beyond)


def _order(view: FormView, rule: rules.OrderRule) -> Iterator[Check]:
    scope = view.scope(rule)
    rank = sort_ranks({entry.id: entry.row for entry in scope}, rule.by, rule.values)
    steps_back = (b.id for a, b in pairwise(scope) if rank[b.id] < rank[a.id])
    yield _none_of(view, rule, "steps back in the order", steps_back)


def _apart(view: FormView, rule: rules.ApartRule) -> Iterator[Check]:
    neighbours = list(pairwise(view.scope(rule)))
    if rule.distance is not None:
        close = (b.id for a, b in neighbours if b.position - a.position < rule.distance)
        yield _none_of(view, rule, "items too close to the one before", close)
    if rule.page:
        sharing = (b.id for a, b in neighbours if a.page == b.page)
        yield _none_of(view, rule, "items on the page of the one before", sharing)


def _together(view: FormView, rule: rules.TogetherRule) -> Iterator[Check]:
    split = []
    sheet = view.problem.spec.booklet.spread if rule.within == "spread" else int
    for stimulus in view.scope(rule):
        members = view.problem.bank.sets[stimulus.id]
        spots = [spot for item in view.form.items if item.id in members for spot in item.spots]
        spots += view.form.stimuli.get(stimulus.id, ())
        if len({sheet(spot.page) for spot in spots}) > 1:
            split.append(stimulus.id)
    yield _none_of(view, rule, f"sets that run over one {rule.within}", split)


FORM_RULES: dict[str, Callable[[FormView, Any], Iterator[Check]]] = {
    "count": _count,
    "sum": _total,
    "mean": _total,
    "require": _require,
    "include": _include,
    "exclude": _exclude,
    "enemies": _enemies,
    "friends": _friends,
    "information": _curve,
    "score": _curve,
    "run": _run,
    "order": _order,
    "apart": _apart,
    "together": _together,
}
