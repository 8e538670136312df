"""Every set of forms that a tiny problem has, judged by the verifier alone."""

from dataclasses import replace
from itertools import combinations, groupby, permutations, product

from sphinx_testform.forms import Form, Placement, Spot
from sphinx_testform.spec.goals import MatchGoal
from sphinx_testform.verifier import verify
from sphinx_testform.verifier.form_rules import FORM_RULES
from sphinx_testform.verifier.goals import goal_value
from sphinx_testform.verifier.sharing_rules import SHARING_RULES
from sphinx_testform.verifier.view import FormView


def orders(problem, name):
    """Each order in which sets stand together, of each selection that some order might suit."""
    usable = [id_ for id_ in problem.bank.items if id_ not in problem.left_out]
    for selection in combinations(usable, problem.spec.length_of(name)):
        form = Form(name, tuple(map(Placement, selection)))
        if _checks(problem, form, _about_selection) is None:
            continue
        for order in permutations(selection):
            stimuli = [s for s, _ in groupby(problem.bank.items[i].stimulus for i in order) if s]
            if len(stimuli) == len(set(stimuli)):
                yield order


def pagings(problem, name, order, every=False):
    """The order with every choice of page breaks that a rule could tell from the tightest."""
    spec = problem.spec
    if not spec.on_paper:
        yield Form(name, tuple(map(Placement, order)))
        return
    blocks = []
    for stimulus, ids in groupby(order, lambda id_: problem.bank.items[id_].stimulus):
        blocks += [(None, stimulus, lines) for lines in problem.heights.stimuli.get(stimulus, ())]
        blocks += [(id_, None, lines) for id_ in ids for lines in problem.heights.pieces(id_)]
    turns = [0, 1] if every or any(rule.needs_paper for rule in spec.rules) else [0]
    if any(getattr(rule, "within", None) == "spread" for rule in spec.rules):
        turns.append(2)
    for spots in _spots(problem, [lines for *_, lines in blocks], turns, Spot(1), 0):
        items, stimuli = {}, {}
        for (id_, stimulus, _), spot in zip(blocks, spots, strict=True):
            own = stimuli if stimulus else items
            own[stimulus or id_] = (*own.get(stimulus or id_, ()), spot)
        placements = (Placement(id_, own[0], continued=own[1:]) for id_, own in items.items())
        yield Form(name, tuple(placements), stimuli)


def _spots(problem, heights, turns, spot, used):
    if not heights:
        yield ()
        return
    fits = used + heights[0] <= problem.heights.column_lines
    options = {Spot(spot.page + turn): 0 for turn in turns if turn and used}
    is_right = problem.spec.booklet.is_right_page
    options = {at: 0 for at in options if at.page == spot.page + 1 or not is_right(at.page)}
    if fits:
        options[spot] = used
    elif spot.column < problem.spec.page.columns:
        options[Spot(spot.page, spot.column + 1)] = 0
    else:
        options[Spot(spot.page + 1)] = 0
    for at, before in options.items():
        for rest in _spots(problem, heights[1:], turns, at, before + heights[0]):
            yield (at, *rest)


def _about_selection(rule):
    about_order = rule.rule in ("run", "order", "apart") or getattr(rule, "positions", None)
    return not about_order and not rule.needs_paper and not rule.is_soft


def _checks(problem, form, wanted):
    """The checks of some of a form's own rules, or `None` if it breaks one."""
    view = FormView(problem, form)
    rules = [r for r in problem.spec.rules if r.rule in FORM_RULES and r.covers(form.name)]
    checks = [check for r in filter(wanted, rules) for check in FORM_RULES[r.rule](view, r)]
    return None if any(check.miss and not check.rule.is_soft for check in checks) else checks


def _ordered_values(problem, form, checks):
    kinds = ("fewest_pages", "ideal_order", "soft_rules")
    goals = [goal for goal in problem.spec.goals if goal.goal in kinds and goal.covers(form.name)]
    return tuple(round(goal_value(goal, [FormView(problem, form)], checks), 9) for goal in goals)


def valid_forms(problem, name):
    """Each order and paging that meets the form's own rules, and what it does for the goals."""
    for order in orders(problem, name):
        form = Form(name, tuple(map(Placement, order)))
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
            alike = by_items.setdefault(frozenset(form.ids), {})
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
    return not any(check.miss for rule in rules for check in SHARING_RULES["anchors"](views, rule))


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
