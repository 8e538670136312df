"""What each rule asks of one form."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sphinx_testform.common.values import shown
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


def _groups(view: FormView, rule: rules.Grouped) -> Iterator[tuple[str, list[Entry]]]:
    """Each group that a rule is about: words for it, and its entries on the form."""
    scope, own = view.scope(rule), defaultdict[Any, list[Entry]](list)
    for entry in scope:
        own[entry.page if rule.needs_paper else entry.row.get(rule.each or "")].append(entry)
    if rule.each is None:
        yield "", scope
    elif rule.needs_paper:
        for page in dict.fromkeys(entry.page for entry in view.in_positions(rule)):
            yield f" on page {page}", own[page]
    elif rule.each == "stimulus":
        # A condition on stimulus attributes alone says which stimuli the rule is about.
        where = getattr(rule, "where", None)
        picks = where and where.columns <= view.problem.bank.stimulus_attributes
        for id_ in dict.fromkeys(
            map(view.stimulus_of, scope if picks else view.in_positions(rule))
        ):
            if id_ is not None:
                yield (
                    f" of stimulus {id_}",
                    [each for each in scope if view.stimulus_of(each) == id_],
                )
    else:
        for value in sorted(view.bank.values(rule, view.sections).union(own) - {None}, key=shown):
            yield f" with {rule.each} {shown(value)}", own[value]


def _count(view: FormView, rule: rules.CountRule) -> Iterator[Check]:
    for words, entries in _groups(view, rule):
        yield _bounded(view, rule, _plural(rule) + words, len(entries))


def _total(view: FormView, rule: rules.TotalRule) -> Iterator[Check]:
    unit = precision(rule.min, rule.max, view.bank.largest(rule, rule.of))
    for words, entries in _groups(view, rule):
        if size := len(entries) if rule.rule == "mean" else 1:
            subject = f"{rule.rule} of {rule.of}" + (
                f" over {_plural(rule)}{words}" if words else ""
            )
            check = _bounded(view, rule, subject, view.total(rule, rule.of, entries) / size)
            yield replace(check, miss_factor=size, unit=unit)


def _require(view: FormView, rule: rules.RequireRule) -> Iterator[Check]:
    is_placed = rule.reads_position(view.problem.bank)
    failing = (
        entry.id
        for entry in view.scope(rule)
        if not rule.that.holds(
            {**entry.row, "position": float(entry.position)} if is_placed else entry.row
        )
    )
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
    rows, present, fewer = view.bank.matches(rule), view.scope(rule), []
    for value in dict.fromkeys(entry.row.get(rule.each or "") for entry in present):
        if value is not None or rule.each is None:
            there = [entry.id for entry in present if entry.row.get(rule.each or "") == value]
            friends = (id_ for id_, row in rows.items() if row.get(rule.each or "") == value)
            absent = [id_ for id_ in friends if id_ not in there]
            fewer += absent if len(absent) <= len(there) else there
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
    pairs = (
        (a, b)
        for a, b in pairwise(scope)
        if not rule.within or view.stimulus_of(a) == view.stimulus_of(b)
    )
    steps_back = (b.id for a, b in pairs if rank[b.id] < rank[a.id])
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


def form_checks(view: FormView, rule: rules.BaseRule) -> Iterator[Check]:
    for own in view.seen_by(rule):
        sections = tuple(section.name for section in own.sections)
        checks = FORM_RULES[rule.rule](own, rule)
        yield from (replace(each, sections=sections) for each in checks) if sections else checks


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
