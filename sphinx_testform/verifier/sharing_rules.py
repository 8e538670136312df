"""The checks for rules about forms taken together: which items they may and must share."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from sphinx_testform.common.messages import join_names
from sphinx_testform.spec import rules
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import FormView

Views = Sequence[FormView]
# What one rule lets forms share: by the name of a form, the ids of its items that are covered.
_Licence = dict[str, set[str]]

# With more forms than this, `overlap` does not get a check for every pair.
_MANY_FORMS = 200


def check_sharing_rule(views: Views, rule: rules.BaseRule) -> Iterator[Check]:
    """Yield the checks of a rule across forms, for each group of sections that it applies to."""
    for covered in _group_by_scope(views, rule):
        section_names = covered[0].section_names
        for check in SHARING_RULES[rule.rule](views, covered, rule):
            yield replace(check, sections=section_names)


def _group_by_scope(views: Views, rule: rules.BaseRule) -> list[Views]:
    """Return, for each scope of a rule, the views of that scope on the forms that it covers."""
    by_form = [view.split_by_scope(rule) for view in views if rule.covers(view.form.base_name)]
    return list(zip(*by_form, strict=True))


def _list_form_names(views: Views) -> tuple[str, ...]:
    return tuple(view.form.name for view in views)


def _find_matching_ids(view: FormView, rule: rules.BaseRule) -> set[str]:
    return {entry.id for entry in view.scope(rule)}


def _find_common_ids(views: Views, rule: rules.BaseRule) -> set[str]:
    """Return the matching items that are on every one of these forms."""
    return set.intersection(*(_find_matching_ids(view, rule) for view in views))


def _find_anchors(views: Views, rule: rules.AnchorsRule) -> set[str]:
    """Return the items that are anchors under a rule, in any of its scopes."""
    anchors: set[str] = set()
    for covered in _group_by_scope(views, rule):
        anchors |= _find_common_ids(covered, rule)
    return anchors


def _check_anchors(views: Views, covered: Views, rule: rules.AnchorsRule) -> Iterator[Check]:
    names = _list_form_names(covered)
    anchors = _find_common_ids(covered, rule)
    yield Check(rule, names, "items on every form", len(anchors), min=rule.count, max=rule.count)
    if not rule.same_position:
        return
    moved = []
    for id_ in sorted(anchors):
        positions = {view.form.ids.index(id_) for view in covered}
        if len(positions) > 1:
            moved.append(id_)
    yield Check(rule, names, "anchors that move", len(moved), min=None, max=0, ids=tuple(moved))


def _check_usage(views: Views, covered: Views, rule: rules.UsageRule) -> Iterator[Check]:
    """Yield one check for each number of uses, which stands for all that are used so often."""
    uses: Counter[str] = Counter()
    for view in covered:
        uses.update(entry.id for entry in view.scope(rule))

    candidates = sorted(uses)
    if rule.min:
        # A minimum is also missed by the items that are on no form.
        candidates = list(views[0].bank.matches(rule, covered[0].sections))
    exempt = _find_exempt_from_usage(views, rule)
    ids_by_uses: dict[int, list[str]] = {}
    for id_ in candidates:
        if id_ not in exempt:
            ids_by_uses.setdefault(uses[id_], []).append(id_)

    names = _list_form_names(covered)
    quantity = f"uses of each {rule.unit}"
    for count, ids in sorted(ids_by_uses.items()):
        yield Check(
            rule, names, quantity, count, rule.min, rule.max, ids=tuple(ids), miss_factor=len(ids)
        )


def _find_exempt_from_usage(views: Views, rule: rules.UsageRule) -> set[str]:
    """Return the anchors, or their stimuli if those are what the rule counts."""
    problem = views[0].problem
    anchors: set[str] = set()
    for other_rule in problem.spec.rules:
        if isinstance(other_rule, rules.AnchorsRule):
            anchors |= _find_anchors(views, other_rule)
    if rule.unit == "item":
        return anchors
    stimuli = [problem.bank.items[id_].stimulus for id_ in anchors]
    return {stimulus for stimulus in stimuli if stimulus is not None}


def _check_overlap(views: Views, covered: Views, rule: rules.OverlapRule) -> Iterator[Check]:
    """Yield a check for each pair of forms.

    Among many forms, of the pairs that are in bounds only one is listed for each count.
    """
    has_many_forms = len(covered) > _MANY_FORMS
    counts_in_bounds = set()
    bit_sets = _encode_as_bit_sets(covered, rule)
    for first, second in combinations(range(len(covered)), 2):
        count = (bit_sets[first] & bit_sets[second]).bit_count()
        if has_many_forms and count in counts_in_bounds:
            continue
        if count >= (rule.min or 0) and (rule.max is None or count <= rule.max):
            counts_in_bounds.add(count)
        pair = (covered[first], covered[second])
        shared = tuple(sorted(_find_common_ids(pair, rule)))
        yield Check(rule, _list_form_names(pair), "items shared", count, rule.min, rule.max, shared)


def _encode_as_bit_sets(views: Views, rule: rules.BaseRule) -> list[int]:
    """Return each form's matching items as the bits of a number.

    This is a fast path for counting shared items, since many forms make a great many pairs.
    """
    bit_by_id: dict[str, int] = {}
    bit_sets = []
    for view in views:
        bit_set = 0
        for entry in view.scope(rule):
            bit = bit_by_id.setdefault(entry.id, len(bit_by_id))
            bit_set |= 1 << bit
        bit_sets.append(bit_set)
    return bit_sets


# Each takes all the forms, then the views of one scope on the forms that the rule covers.
SHARING_RULES: dict[str, Callable[[Views, Views, Any], Iterator[Check]]] = {
    "usage": _check_usage,
    "overlap": _check_overlap,
    "anchors": _check_anchors,
}


def find_unlicensed_sharing(views: Views) -> Iterator[str]:
    """Yield a fault for each pair of forms that share items without a rule that allows it.

    Two forms may share an item only as an anchor, or under a usage or overlap rule about it.
    """
    licences = list(_list_licences(views))
    forms_by_item: dict[str, list[str]] = {}
    for view in views:
        for id_ in view.form.ids:
            forms_by_item.setdefault(id_, []).append(view.form.name)

    shared_by_pair: dict[tuple[str, str], list[str]] = {}
    for id_, names in forms_by_item.items():
        # For each licence, the forms that may share this item under it.
        licensed_groups = []
        for licence in licences:
            licensed_groups.append({name for name in names if id_ in licence.get(name, ())})
        if set(names) in licensed_groups:
            continue  # A fast path: one licence covers all the pairs.
        for pair in combinations(names, 2):
            if not any(group.issuperset(pair) for group in licensed_groups):
                shared_by_pair.setdefault(pair, []).append(id_)

    for (first, second), shared in shared_by_pair.items():
        yield (
            f"forms {first} and {second} share {join_names(sorted(shared))}, "
            "which no anchors, usage or overlap rule allows"
        )


def _list_licences(views: Views) -> Iterator[_Licence]:
    """Yield a licence for each scope of each rule that lets forms share items."""
    for rule in views[0].problem.spec.rules:
        if isinstance(rule, rules.AnchorsRule):
            for covered in _group_by_scope(views, rule):
                yield dict.fromkeys(_list_form_names(covered), _find_common_ids(covered, rule))
        elif rule.rule in ("usage", "overlap") and rule.unit_counted == "item":
            for covered in _group_by_scope(views, rule):
                yield {view.form.name: _find_matching_ids(view, rule) for view in covered}


def find_moved_anchors(views: Views, version: FormView) -> Iterator[str]:
    """Yield a fault for each anchor that must keep its position, and has another in a version.

    `views` are the forms that the spec lists.
    """
    base = next(view.form for view in views if view.form.name == version.form.version_of)
    for rule in version.problem.spec.rules:
        if isinstance(rule, rules.AnchorsRule) and rule.same_position and rule.covers(base.name):
            for id_ in sorted(_find_anchors(views, rule)):
                if base.ids.index(id_) != version.form.ids.index(id_):
                    yield f"form {version.form.name}: anchor {id_} is not in its position"
