"""What the rules ask of forms taken together: which items they may and must share."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

from sphinx_testform.errors import listing
from sphinx_testform.spec import rules
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import FormView, bank_matches

Views = Sequence[FormView]


def _covered(views: Views, rule: rules.BaseRule) -> list[FormView]:
    return [view for view in views if rule.covers(view.form.base_name)]


def _names(views: Views) -> tuple[str, ...]:
    return tuple(view.form.name for view in views)


def _common(views: Views, rule: rules.BaseRule) -> set[str]:
    return set.intersection(*({entry.id for entry in view.scope(rule)} for view in views))


def anchor_ids(views: Views, rule: rules.AnchorsRule) -> set[str]:
    return _common(_covered(views, rule), rule)


def _anchors(views: Views, rule: rules.AnchorsRule) -> Iterator[Check]:
    covered = _covered(views, rule)
    anchors = anchor_ids(views, rule)
    yield Check(rule, _names(covered), "items on every form", len(anchors), rule.count, rule.count)
    if rule.same_position:
        moved = tuple(
            id_ for id_ in sorted(anchors) if len({v.form.ids.index(id_) for v in covered}) > 1
        )
        yield Check(rule, _names(covered), "anchors that move", len(moved), None, 0, moved)


def _usage(views: Views, rule: rules.UsageRule) -> Iterator[Check]:
    problem = views[0].problem
    anchor_rules = [each for each in problem.spec.rules if isinstance(each, rules.AnchorsRule)]
    exempt: set[str | None] = {id_ for each in anchor_rules for id_ in anchor_ids(views, each)}
    if rule.unit == "stimulus":
        exempt = {problem.bank.items[id_].stimulus for id_ in exempt if id_}
    covered = _covered(views, rule)
    uses = Counter(entry.id for view in covered for entry in view.scope(rule))
    by_uses: dict[int, list[str]] = {}
    for id_ in bank_matches(problem, rule) if rule.min else sorted(uses):
        if id_ not in exempt:
            by_uses.setdefault(uses[id_], []).append(id_)
    for number, ids in sorted(by_uses.items()):
        subject = f"uses each of {len(ids)} {'items' if rule.unit == 'item' else 'stimuli'}"
        yield Check(
            rule, _names(covered), subject, number, rule.min, rule.max, tuple(ids), len(ids)
        )


def _overlap(views: Views, rule: rules.OverlapRule) -> Iterator[Check]:
    for pair in combinations(_covered(views, rule), 2):
        shared = tuple(sorted(_common(pair, rule)))
        yield Check(rule, _names(pair), "items shared", len(shared), rule.min, rule.max, shared)


SHARING_RULES: dict[str, Callable[[Views, Any], Iterator[Check]]] = {
    "usage": _usage,
    "overlap": _overlap,
    "anchors": _anchors,
}


def unlicensed_sharing(views: Views) -> Iterator[str]:
    """Two forms share an item only as an anchor, or under a usage or overlap rule about it."""
    spec = views[0].problem.spec
    for pair in combinations(views, 2):
        shared = set(pair[0].form.ids) & set(pair[1].form.ids)
        for rule in spec.rules:
            if not shared or len(_covered(pair, rule)) < 2:
                continue
            if isinstance(rule, rules.AnchorsRule):
                shared -= anchor_ids(views, rule)
            elif rule.rule in ("usage", "overlap") and rule.unit_counted == "item":
                shared -= _common(pair, rule)
        if shared:
            yield (
                f"forms {' and '.join(_names(pair))} share {listing(sorted(shared))}, "
                "which no anchors, usage or overlap rule allows"
            )


def moved_anchors(views: Views, version: FormView) -> Iterator[str]:
    base = next(view.form for view in views if view.form.name == version.form.version_of)
    for rule in version.problem.spec.rules:
        if isinstance(rule, rules.AnchorsRule) and rule.same_position and rule.covers(base.name):
            for id_ in sorted(anchor_ids(views, rule)):
                if base.ids.index(id_) != version.form.ids.index(id_):
                    yield f"form {version.form.name}: anchor {id_} is not in its position"
