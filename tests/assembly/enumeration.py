"""Every set of forms that a tiny problem has, judged by the verifier alone."""

from dataclasses import replace
from itertools import combinations, groupby, permutations, product

from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.spec.goals import MatchGoal
from sphinx_testform.spec.sections import get_length_bounds
from sphinx_testform.verifier import verify
from sphinx_testform.verifier.form_rules import FORM_RULES, check_form_rule
from sphinx_testform.verifier.goals import compute_goal_value
from sphinx_testform.verifier.sharing_rules import check_sharing_rule
from sphinx_testform.verifier.view import FormView


def orders(problem, name):
    """Each order in which sets stand together, of each selection that some order might suit."""
    spec, items, rows = problem.spec, problem.bank.items, problem.bank.rows()
    usable, sections = (
        [id_ for id_ in items if id_ not in problem.left_out],
        spec.sections or [None],
    )
    low, high = spec.length_of(name)
    bounds = [get_length_bounds(each and each.length) for each in sections]
    for sizes in product(*(range(a, min(b, len(usable)) + 1) for a, b in bounds)):
        names = [
            each and each.name
            for each, size in zip(sections, sizes, strict=True)
            for _ in range(size)
        ]
        for selection in combinations(usable, len(names)) if low <= len(names) <= high else ():
            if (
                _checks(problem, Form(name, tuple(map(Placement, selection))), _about_selection)
                is None
            ):
                continue
            for order in permutations(selection):
                pairs = list(zip(order, names, strict=True))
                stretches = [
                    s for (s, _), _ in groupby((items[i].stimulus, n) for i, n in pairs) if s
                ]
                qualify = all(n is None or spec.section(n).matches(rows[i]) for i, n in pairs)
                if qualify and len(stretches) == len(set(stretches)):
                    yield tuple(Placement(id_, section=section) for id_, section in pairs)


def pagings(problem, name, order, every=False):
    """The placements with every choice of page breaks that a rule could tell from the tightest."""
    spec = problem.spec
    if not spec.on_paper:
        yield Form(name, tuple(order))
        return
    blocks = []
    for section, members in groupby(order, lambda each: each.section):
        heights, own = problem.heights.of(section), []
        if heading := problem.heights.headings.get(section):
            own.append((("heading", section), heading))
        for stimulus, group in groupby(members, lambda each: problem.bank.items[each.id].stimulus):
            own += [(("stimulus", stimulus), lines) for lines in heights.stimuli.get(stimulus, ())]
            own += [
                (("item", each.id), lines) for each in group for lines in heights.pieces(each.id)
            ]
        start, columns = (
            section and spec.section(section).start,
            spec.columns_of(section and spec.section(section)),
        )
        blocks += [(*each, columns, None if n else start) for n, each in enumerate(own)]
    breaks_early = every or any(rule.needs_paper for rule in spec.rules)
    for spots in _spots(problem, blocks, breaks_early, Spot(1), 0, False):
        found = {"heading": {}, "stimulus": {}, "item": {}}
        for ((kind, id_), *_), spot in zip(blocks, spots, strict=True):
            found[kind][id_] = (*found[kind].get(id_, ()), spot)
        items = [replace(p, spot=(own := found["item"][p.id])[0], continued=own[1:]) for p in order]
        headings = {section: spot for section, (spot,) in found["heading"].items()}
        yield Form(name, tuple(items), found["stimulus"], headings=headings)


def _spots(problem, blocks, breaks_early, spot, used, is_kept):
    if not blocks:
        yield ()
        return
    ((kind, _), height, columns, start), *rest = blocks
    room, is_right = problem.heights.column_lines, problem.spec.booklet.is_right_page
    keeps = kind == "heading" and height + rest[0][1] <= room
    page = Spot(spot.page + bool(used))
    column = Spot(spot.page, spot.column + 1) if used and spot.column < columns else page
    fits = used + height + (rest[0][1] if keeps else 0) <= room
    options = {"page": [page], "column": [column]}.get(start, [spot if fits else column])
    if start == "right-page":
        options = [page if is_right(page.page) else Spot(page.page + 1)]
    elif breaks_early and used and not is_kept:
        has_spreads = any(getattr(rule, "within", None) == "spread" for rule in problem.spec.rules)
        options += [page, *[Spot(page.page + 1)] * (has_spreads and is_right(page.page))]
    for at in dict.fromkeys(options):
        for others in _spots(problem, rest, breaks_early, at, used * (at == spot) + height, keeps):
            yield (at, *others)


# Only these are checked before orders are enumerated, so a new kind is safe by default.
_ON_SELECTION = {
    "count",
    "sum",
    "mean",
    "require",
    "include",
    "exclude",
    "enemies",
    "friends",
    "information",
    "score",
}


def _about_selection(rule):
    about_order = rule.rule not in _ON_SELECTION or getattr(rule, "positions", None)
    about_order = about_order or rule.sections or "position" in rule.columns
    return not about_order and not rule.needs_paper and not rule.is_soft


def _checks(problem, form, wanted):
    """The checks of some of a form's own rules, or `None` if it breaks one."""
    view = FormView(problem, form)
    rules = [r for r in problem.spec.rules if r.rule in FORM_RULES and r.covers(form.name)]
    checks = [check for r in filter(wanted, rules) for check in check_form_rule(view, r)]
    return None if any(check.miss and not check.rule.is_soft for check in checks) else checks


def _ordered_values(problem, form, checks):
    kinds = ("fewest_pages", "ideal_order", "soft_rules")
    goals = [goal for goal in problem.spec.goals if goal.goal in kinds and goal.covers(form.name)]
    return tuple(
        round(compute_goal_value(goal, [FormView(problem, form)], checks), 9) for goal in goals
    )


def valid_forms(problem, name):
    """Each order and paging that meets the form's own rules, and what it does for the goals."""
    for order in orders(problem, name):
        form = Form(name, order)
        checks = _checks(problem, form, lambda r: not r.needs_paper and not _about_selection(r))
        for form in () if checks is None else pagings(problem, name, order):
            if (more := _checks(problem, form, lambda rule: rule.needs_paper)) is not None:
                yield _ordered_values(problem, form, checks + more), form


def solutions(problem, mark=lambda form: ()):
    """Each set of forms that holds, with its values.

    Of orders that no goal tells apart, nor `mark`, one is enough.
    """
    spec = problem.spec
    pinned = [rule for rule in spec.rules if getattr(rule, "same_position", False)]
    choices = []
    for name in spec.forms:
        by_items = {}
        for values, form in valid_forms(problem, name):
            alike = by_items.setdefault(
                frozenset((each.id, each.section) for each in form.items), {}
            )
            alike.setdefault((values, mark(form)), []).append(FormView(problem, form))
        choices.append([list(alike.values()) for alike in by_items.values()])
    may_share = any(rule.rule not in FORM_RULES for rule in spec.rules)
    for selections in product(*choices):
        first = [kinds[0][0] for kinds in selections]
        ids = [id_ for view in first for id_ in view.form.ids]
        if len(set(ids)) < len(ids) and not may_share:
            continue
        if any("anchors that move" not in fault for fault in _verdict(problem, first).violations):
            continue
        for kinds in product(*selections):
            views = next((each for each in product(*kinds) if _in_place(pinned, each)), None)
            if views:
                verdict = _verdict(problem, views)
                assert not verdict.violations
                yield verdict.values, {view.form.name: view.form for view in views}


def _verdict(problem, views):
    return verify(problem, {view.form.name: view.form for view in views})


def _in_place(rules, views):
    return not any(check.miss for rule in rules for check in check_sharing_rule(views, rule))


def ranking(problem, values):
    """Lower is better, and all that is good enough is equal."""
    return tuple(
        max(value, goal.good_enough)
        if isinstance(goal, MatchGoal)
        else value * (-1) ** goal.is_maximised
        for goal, value in zip(problem.spec.goals, values, strict=True)
    )


def lowest(rankings):
    """The first in order of priority, where values that differ only by rounding are equal."""
    return min(rankings, key=lambda values: [round(value, 7) for value in values], default=None)


def optimum(problem):
    return lowest(ranking(problem, values) for values, _ in solutions(problem))


def with_solver(problem, **settings):
    solver = problem.spec.solver.model_copy(update=settings)
    return replace(problem, spec=problem.spec.model_copy(update={"solver": solver}))
