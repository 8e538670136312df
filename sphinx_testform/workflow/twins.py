"""Twins: tests that put another's locked questions, from their own banks, on their own pages."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import CheckError
from sphinx_testform.common.messages import format_count, itemize, join_names
from sphinx_testform.common.values import format_value
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import read_directions
from sphinx_testform.forms.form import Assembly, Form, Outcome, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Part
from sphinx_testform.items.partial_credit import format_partial_credit
from sphinx_testform.items.shuffling.restrictions import (
    find_broken_restriction,
    find_movable_options,
)
from sphinx_testform.items.shuffling.stock_options import moves_stock_options
from sphinx_testform.verifier import Verdict, verify
from sphinx_testform.workflow.inputs import Inputs

_POINTS_DECIMALS = 6


def require_agreement(twin: Inputs, item_ids: Collection[str]) -> None:
    """Raise a `CheckError` if a twin's bank and its original's would score an item differently.

    No update mends this, since a key that is corrected in one bank must not just pull the item.
    """
    if faults := _describe_disagreements(twin, item_ids):
        raise CheckError(
            f"{faults}\nCorrect one of them, or pull such an item from both with testform replace."
        )


def warn_of_disagreement(twin: Inputs, item_ids: Collection[str]) -> None:
    """Warn, when a twin is scored, of a correction that was made for only one of the two tests."""
    if faults := _describe_disagreements(twin, item_ids):
        text = f"{faults}\nEach is scored by its own. Make the same correction in both."
        twin.reporter.warn(Diagnostic(text, Kind.CHANGED))


def _describe_disagreements(twin: Inputs, item_ids: Collection[str]) -> str | None:
    faults = [f"item {id_}: {text}" for id_ in item_ids for text in _find_disagreements(twin, id_)]
    if not faults:
        return None
    return f"the banks of {twin.root.name} and its twin {twin.name} disagree:\n{itemize(faults)}"


def _find_disagreements(twin: Inputs, item_id: str) -> Iterator[str]:
    """Each scoring fact of an item that both banks give, and that differs between them."""
    original = twin.root
    if item_id not in original.bank.items or item_id not in twin.bank.items:
        return
    original_facts = _list_scoring_facts(original, item_id)
    twin_facts = _list_scoring_facts(twin, item_id)
    for name, fact in original_facts.items():
        if name in twin_facts and twin_facts[name] != fact:
            yield f"{name} is {fact} in {original.name}, but {twin_facts[name]} in {twin.name}"


def _list_scoring_facts(test: Inputs, item_id: str) -> dict[str, str]:
    """The facts of an item that no translation may change, by their names in a message.

    An item without text does not have all of them.
    """
    item = test.bank.items[item_id]
    row = test.bank.rows()[item_id]
    facts = {
        "its stimulus": item.stimulus or "none",
        "its scoring": "on" if test.spec.is_scored(row) else "off (unscored)",
        "bonus": "yes" if test.spec.is_bonus(row) else "no",
    }
    if not item.has_text:
        if not item.responses[0].is_marked_by_hand:
            facts["the key"] = item.key
        if item.responses[0].has_options:
            facts["partial_credit"] = format_partial_credit(item.partial_credit) or "none"
            if len(item.key) > 1:  # The type says whether one of them is chosen, or all.
                facts["the type"] = item.response_type
        return facts
    facts |= _list_answer_facts(item)
    facts["the number of parts"] = str(len(item.parts))
    facts["answer_order"] = item.answer_order
    for number, part in enumerate(item.parts, 1):
        for name, fact in _list_answer_facts(part).items():
            facts[f"in part {number}, {name}"] = fact
    return facts


def _list_answer_facts(part: Part) -> dict[str, str]:
    """The facts of how an item, or one of its parts, is answered."""
    facts = {
        "the type": part.response_type,
        "the number of options": str(len(part.options)),
        "the number of points": format_value(round(float(part.points), _POINTS_DECIMALS)),
    }
    if part.response and (key := part.response.untranslatable_key):
        facts["the key"] = key
    if part.response and part.response.has_options:  # Typed answers may be translated.
        facts["partial_credit"] = format_partial_credit(part.partial_credit) or "none"
    return facts


def _find_unusable_items(twin: Inputs, item_ids: Collection[str]) -> dict[str, Diagnostic]:
    """The reason for each of these items of the original that the twin cannot take."""
    shared_ids = [id_ for id_ in item_ids if id_ in twin.bank.items]
    problem = twin.problem(shared_ids)
    left_out = dict(problem.left_out)
    for id_, reason in _find_misfits_in_sections(twin, problem, shared_ids):
        left_out.setdefault(id_, reason)

    missing = Diagnostic(f"missing from the bank of the twin {twin.name}", Kind.NOT_IN_TWIN)
    reasons = {id_: missing for id_ in item_ids if id_ not in twin.bank.items}
    for id_ in shared_ids:
        if id_ in left_out:
            reasons[id_] = left_out[id_].at(f"the twin {twin.name} cannot use it")
        elif disagreement := next(_find_disagreements(twin, id_), None):
            reasons[id_] = Diagnostic(disagreement, Kind.UNUSABLE_ITEM)
    return reasons


def _find_misfits_in_sections(
    twin: Inputs, problem: Problem, item_ids: Collection[str]
) -> Iterator[tuple[str, Diagnostic]]:
    """The items that the original may put in a section in whose columns the twin cannot print them.

    Each comes with its reason.
    """
    if not problem.heights:
        return
    original = twin.root
    rows = original.bank.rows()
    for name, heights in problem.heights.sections.items():
        text = f"it does not print in the columns of section {name}"
        for id_ in item_ids:
            if id_ not in heights.items and original.spec.section(name).matches(rows.get(id_, {})):
                yield id_, Diagnostic(text, Kind.UNUSABLE_ITEM)


def find_obstacles(twin: Inputs, assembly: Assembly) -> list[str]:
    """What keeps a twin from following these forms, until its original has others."""
    twin = _accept_shuffles(twin, assembly)
    reasons = _find_unusable_items(twin, assembly.item_ids)
    for form in assembly.forms.values():
        for placement in form.items:
            if not placement.options or placement.id in reasons:
                continue
            restriction = find_broken_restriction(twin.bank.items[placement.id], placement.options)
            if restriction:
                text = f"{twin.name} cannot shuffle its options: {restriction.reason}"
                reasons[placement.id] = Diagnostic(text)
    return [f"item {id_}: {reason}" for id_, reason in sorted(reasons.items())]


def _accept_shuffles(twin: Inputs, original: Assembly) -> Inputs:
    """The twin without its own guess at stock options, where it has its original's very options.

    That guess was made when the original was shuffled, and the bank may have grown since.
    """
    accepted = {}
    for id_, orders in original.option_orders.items():
        item, of_original = twin.bank.items.get(id_), twin.root.bank.items.get(id_)
        is_same = item and of_original and item.options == of_original.options
        if item and is_same and moves_stock_options(item, orders):
            accepted[id_] = replace(item, stock_options=0)
    if not accepted:
        return twin
    return replace(twin, bank=replace(twin.bank, items={**twin.bank.items, **accepted}))


def narrow_problem(problem: Problem, twins: Sequence[Inputs]) -> Problem:
    """The original's problem, with only the items and the shuffles that every twin can take."""
    items = dict(problem.bank.items)
    left_out = dict(problem.left_out)
    for twin in twins:
        usable_ids = [id_ for id_ in items if id_ not in left_out]
        left_out |= _find_unusable_items(twin, usable_ids)
        if not problem.spec.versions.shuffle_options:
            continue
        for id_ in items.keys() - left_out.keys():
            movable = set(find_movable_options(items[id_]))
            movable_in_twin = set(find_movable_options(twin.bank.items[id_]))
            if not movable <= movable_in_twin:
                items[id_] = replace(items[id_], shuffle=False)
    bank = replace(problem.bank, items=items)
    return replace(problem, bank=bank, left_out=dict(sorted(left_out.items())))


def find_drift(
    twin: Inputs, twin_forms: Mapping[str, Form], original_forms: Mapping[str, Form]
) -> Iterator[str]:
    """The first way in which each of a twin's forms differs from the original's."""
    original_name = twin.root.name
    if twin_forms.keys() != original_forms.keys():
        yield (
            f"it has the forms {join_names(twin_forms)}, "
            f"and {original_name} has {join_names(original_forms)}"
        )
    for name in twin_forms:
        if name not in original_forms:
            continue
        twin_items = _remove_paging(twin_forms[name]).items
        original_items = _remove_paging(original_forms[name]).items
        if difference := _describe_first_difference(twin_items, original_items):
            yield f"form {name}: {difference} on {original_name}"
        elif len(twin_items) != len(original_items):
            yield (
                f"form {name} has {len(twin_items)} items, "
                f"but {len(original_items)} on {original_name}"
            )


def _describe_first_difference(
    twin_items: Sequence[Placement], original_items: Sequence[Placement]
) -> str | None:
    """Words such as "position 3 has Q7, but Q9", or None if the shared positions are the same."""
    pairs = zip(twin_items, original_items, strict=False)
    for position, (in_twin, in_original) in enumerate(pairs, 1):
        if in_twin != in_original:
            return (
                f"position {position} has {_describe_placement(in_twin)}, "
                f"but {_describe_placement(in_original)}"
            )
    return None


def _describe_placement(placement: Placement) -> str:
    """An item's id, with its section and the order of its options if it has them."""
    text = placement.id
    if placement.section:
        text += f" in section {placement.section}"
    if placement.options:
        text += f" with its options as {placement.options}"
    return text


def _remove_paging(form: Form) -> Form:
    """A form without its pages and columns, which leaves what a twin shares with its original."""
    items = tuple(replace(placement, spot=None, continued=()) for placement in form.items)
    return replace(form, items=items, stimuli={}, headings={})


def warn_if_untranslated(twin: Inputs) -> None:
    """Warn if a twin in another language has the directions of its original."""
    original = twin.root
    if _get_language(twin) == _get_language(original):
        return
    untranslated = []
    for section in twin.spec.sections:
        directions = read_directions(twin.bank, twin.spec, section)
        if not directions.sources:
            continue
        original_section = original.spec.section(section.name)
        original_directions = read_directions(original.bank, original.spec, original_section)
        if directions.sources == original_directions.sources:
            untranslated.append(section.name)
    if untranslated:
        text = (
            f"{twin.spec.file}: section {join_names(untranslated)} has the directions of "
            f"{original.name}, whose language is another. List the sections here, each with its "
            "own directions."
        )
        twin.reporter.warn(Diagnostic(text, Kind.UNTRANSLATED_DIRECTIONS))


def _get_language(test: Inputs) -> str:
    """The language of a test's spec, or else that of its project."""
    return test.spec.language or test.sources.language


def follow(twin: Inputs, original: Assembly, previous: Mapping[str, Form]) -> Edition:
    """A twin's edition of its original's forms, paged and verified.

    Forms that are as in `previous` keep their pages, unless that breaks a rule.
    """
    cannot_follow = f"{twin.name} cannot follow the locked forms of {twin.root.name}"
    if obstacles := find_obstacles(twin, original):
        raise CheckError(
            f"{cannot_follow}:\n{itemize(obstacles)}\n"
            f"Mend its bank, or change the forms of both with: {twin.sources.update_command}"
        )
    problem = _accept_shuffles(twin, original).problem(original.item_ids)
    forms = {name: _remove_paging(form) for name, form in original.forms.items()}
    unchanged_forms = {
        name: form for name, form in previous.items() if _remove_paging(form) == forms.get(name)
    }
    if twin.spec.on_paper:
        forms = _paginate(twin, problem, forms)
    best_verdict = verify(problem, forms)
    if best_verdict.violations:
        raise CheckError(
            f"{cannot_follow}:\n{itemize(best_verdict.violations)}\n"
            "A twin chooses no items, so a rule that is to steer the choice belongs in "
            f"{twin.root.spec.file}. If that spec has changed, update it first."
        )

    verdict = best_verdict
    if unchanged_forms:
        with_old_pages = forms | unchanged_forms
        verdict_with_old_pages = verify(problem, with_old_pages)
        if not verdict_with_old_pages.violations:
            forms, verdict = with_old_pages, verdict_with_old_pages
    outcomes = tuple(_make_outcomes(twin, verdict, best_verdict))
    is_proven = all(outcome.value == outcome.bound for outcome in outcomes)
    status = original.status if is_proven else "feasible"
    return twin.edition(problem, Assembly(status, outcomes, forms))


def _make_outcomes(twin: Inputs, verdict: Verdict, best_verdict: Verdict) -> Iterator[Outcome]:
    """The value of each of a twin's goals. `best_verdict` is that of the best paging.

    With the items and their order given, only the number of pages was left to prove. So no other
    goal has a bound, and nor has that one where a soft rule may have bought itself a page.
    """
    has_fewest_pages = not any(rule.is_soft and rule.needs_paper for rule in twin.spec.rules)
    for goal, value, best in zip(twin.spec.goals, verdict.values, best_verdict.values, strict=True):
        bound = best if goal.goal == "fewest_pages" and has_fewest_pages else None
        yield Outcome(goal.goal, value, bound)


def _paginate(twin: Inputs, problem: Problem, forms: Mapping[str, Form]) -> dict[str, Form]:
    """The forms on the twin's own pages. A `CheckError` lists the rules if they allow none."""
    from sphinx_testform.assembly.mending import paginate_forms

    paged_forms = paginate_forms(problem, forms)
    failed_names = [name for name, form in paged_forms.items() if form is None]
    if failed_names:
        rules = [rule.label for rule in twin.spec.rules if rule.needs_paper and not rule.is_soft]
        rules += [f"where of {section.label}" for section in twin.spec.sections if section.where]
        raise CheckError(
            f"{twin.spec.file}: with the items and order of {twin.root.name}, form "
            f"{join_names(failed_names)} cannot meet all of these. Take one out:\n{itemize(rules)}"
            f"{_describe_needed_pages(problem, {name: forms[name] for name in failed_names})}"
        )
    return {name: form for name, form in paged_forms.items() if form}


def _describe_needed_pages(problem: Problem, forms: Mapping[str, Form]) -> str:
    """A line on the pages that these forms take without the twin's budgets, if it has any."""
    from sphinx_testform.assembly.mending import paginate_forms

    other_rules = tuple(rule for rule in problem.spec.rules if rule.rule != "pages")
    if len(other_rules) == len(problem.spec.rules):
        return ""
    spec = problem.spec.model_copy(update={"rules": other_rules})
    sizes = [
        f"form {name} takes {format_count(form.pages, 'page')}"
        for name, form in paginate_forms(replace(problem, spec=spec), forms).items()
        if form
    ]
    return f"\nWithout a rule on its number of pages, {join_names(sizes)}." if sizes else ""
