"""What the rules ask of forms taken together: which items they may and must share."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from sphinx_testform.common.messages import listing
from sphinx_testform.spec import rules
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import FormView

Views = Sequence[FormView]

_MANY_FORMS = 200


def _covered(views: Views, rule: rules.BaseRule) -> list[FormView]:
    return [view for view in views if rule.covers(view.form.base_name)]


def _names(views: Views) -> tuple[str, ...]:
    return tuple(view.form.name for view in views)


def _common(views: Views, rule: rules.BaseRule) -> set[str]:
    return set.intersection(*({entry.id for entry in view.scope(rule)} for view in views))


def _scoped(views: Views, rule: rules.BaseRule) -> list[list[FormView]]:
    """For each scope of the rule, its forms."""
    return [
        list(own) for own in zip(*(v.seen_by(rule) for v in _covered(views, rule)), strict=True)
    ]


def anchor_ids(views: Views, rule: rules.AnchorsRule) -> set[str]:
    return {id_ for own in _scoped(views, rule) for id_ in _common(own, rule)}


def _anchors(views: Views, covered: Views, rule: rules.AnchorsRule) -> Iterator[Check]:
    anchors = _common(covered, rule)
    yield Check(rule, _names(covered), "items on every form", len(anchors), rule.count, rule.count)
    if rule.same_position:
        moved = tuple(
            id_ for id_ in sorted(anchors) if len({v.form.ids.index(id_) for v in covered}) > 1
        )
        yield Check(rule, _names(covered), "anchors that move", len(moved), None, 0, moved)


def _usage(views: Views, covered: Views, rule: rules.UsageRule) -> Iterator[Check]:
    problem = views[0].problem
    anchor_rules = [each for each in problem.spec.rules if isinstance(each, rules.AnchorsRule)]
    exempt: set[str | None] = {id_ for each in anchor_rules for id_ in anchor_ids(views, each)}
    if rule.unit == "stimulus":
        exempt = {problem.bank.items[id_].stimulus for id_ in exempt if id_}
    uses = Counter(entry.id for view in covered for entry in view.scope(rule))
    by_uses: dict[int, list[str]] = {}
    for id_ in views[0].bank.matches(rule, covered[0].sections) if rule.min else sorted(uses):
        if id_ not in exempt:
            by_uses.setdefault(uses[id_], []).append(id_)
    for number, ids in sorted(by_uses.items()):
        subject = f"uses of each {rule.unit}"
        yield Check(
            rule, _names(covered), subject, number, rule.min, rule.max, tuple(ids), len(ids)
        )


def _bits(views: Views, rule: rules.BaseRule) -> list[int]:
    """Each form's items as the bits of a number, since many forms make a great many pairs."""
    bit: dict[str, int] = {}
    entries = (view.scope(rule) for view in views)
    return [sum({1 << bit.setdefault(each.id, len(bit)) for each in own}) for own in entries]


def _overlap(views: Views, covered: Views, rule: rules.OverlapRule) -> Iterator[Check]:
    """Among many forms, of the pairs that are in bounds only one is listed for each count."""
    listed = set()
    is_many, low, high = len(covered) > _MANY_FORMS, rule.min or 0, rule.max
    for (one, mine), (other, theirs) in combinations(
        zip(covered, _bits(covered, rule), strict=True), 2
    ):
        count = (mine & theirs).bit_count()
        if not (is_many and count in listed):
            if count >= low and (high is None or count <= high):
                listed.add(count)
            shared = tuple(sorted(_common((one, other), rule)))
            yield Check(
                rule, _names((one, other)), "items shared", count, rule.min, rule.max, shared
            )


SHARING_RULES: dict[str, Callable[[Views, Views, Any], Iterator[Check]]] = {
    "usage": _usage,
    "overlap": _overlap,
    "anchors": _anchors,
}


def sharing_checks(views: Views, rule: rules.BaseRule) -> Iterator[Check]:
    for covered in _scoped(views, rule):
        sections = tuple(section.name for section in covered[0].sections)
        yield from (
            replace(each, sections=sections)
            for each in SHARING_RULES[rule.rule](views, covered, rule)
        )


def unlicensed_sharing(views: Views) -> Iterator[str]:
    """Two forms share an item only as an anchor, or under a usage or overlap rule about it."""
    leaves: list[dict[str, set[str]]] = []
    for rule in views[0].problem.spec.rules:
        for covered in _scoped(views, rule) if rule.rule in SHARING_RULES else ():
            if isinstance(rule, rules.AnchorsRule):
                leaves.append(dict.fromkeys(_names(covered), _common(covered, rule)))
            elif rule.rule in ("usage", "overlap") and rule.unit_counted == "item":
                leaves.append(
                    {view.form.name: {e.id for e in view.scope(rule)} for view in covered}
                )
    holders: dict[str, list[str]] = {}
    for view in views:
        for id_ in view.form.ids:
            holders.setdefault(id_, []).append(view.form.name)
    by_pair: dict[tuple[str, str], list[str]] = {}
    for id_, names in holders.items():
        allowed = [{name for name in names if id_ in leave.get(name, ())} for leave in leaves]
        for pair in () if set(names) in allowed else combinations(names, 2):
            if not any(each.issuperset(pair) for each in allowed):
                by_pair.setdefault(pair, []).append(id_)
    for pair, shared in by_pair.items():
        yield (
            f"forms {' and '.join(pair)} share {listing(sorted(shared))}, "
            "which no anchors, usage or overlap rule allows"
        )


def moved_anchors(views: Views, version: FormView) -> Iterator[str]:
    base = next(view.form for view in views if view.form.name == version.form.version_of)
    for rule in version.problem.spec.rules:
        if isinstance(rule, rules.AnchorsRule) and rule.same_position and rule.covers(base.name):
            for id_ in sorted(anchor_ids(views, rule)):
                if base.ids.index(id_) != version.form.ids.index(id_):
                    yield f"form {version.form.name}: anchor {id_} is not in its position"
