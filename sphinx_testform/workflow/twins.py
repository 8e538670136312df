"""Twins: tests that put another's locked questions, from their own banks, on their own pages."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import CheckError
from sphinx_testform.common.messages import bullets, listing
from sphinx_testform.common.values import shown
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import read_directions
from sphinx_testform.forms.form import Assembly, Form, Outcome, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import Part
from sphinx_testform.items.shuffling.restrictions import broken_restriction, movable_options
from sphinx_testform.verifier import verify
from sphinx_testform.workflow.inputs import Inputs


def require_agreement(twin: Inputs, item_ids: Collection[str]) -> None:
    """No update mends this: a key that is corrected in one bank must not just pull the item."""
    if found := [f"item {id_}: {text}" for id_ in item_ids for text in _disagreements(twin, id_)]:
        raise CheckError(
            f"the banks of {twin.root.name} and its twin {twin.name} disagree:\n{bullets(found)}\n"
            "Correct one of them, or pull such an item from both with testform replace."
        )


def _disagreements(twin: Inputs, id_: str) -> Iterator[str]:
    tests = (twin.root, twin)
    if not all(id_ in test.bank.items for test in tests):
        return
    theirs, ours = (_scoring(test, id_) for test in tests)
    for name in theirs:
        if ours.get(name, theirs[name]) != theirs[name]:
            yield f"{name} is {theirs[name]} in {twin.root.name}, but {ours[name]} in {twin.name}"


def _scoring(test: Inputs, id_: str) -> dict[str, str]:
    """What no translation may change. An item without text does not say all of it."""
    item = test.bank.items[id_]
    facts = {
        "its stimulus": item.stimulus or "none",
        "its scoring": "on" if test.spec.is_scored(test.bank.rows()[id_]) else "off (unscored)",
    }
    if not item.has_text:
        return facts | ({} if item.responses[0].is_marked_by_hand else {"the key": item.key})
    facts |= _answer_facts(item) | {"the number of parts": str(len(item.parts))}
    for number, part in enumerate(item.parts, 1):
        facts |= {f"in part {number}, {name}": fact for name, fact in _answer_facts(part).items()}
    return facts


def _answer_facts(asked: Part) -> dict[str, str]:
    facts = {
        "the type": asked.response_type,
        "the number of options": str(len(asked.options)),
        "the number of points": shown(round(float(asked.points), 6)),
    }
    if asked.response and (key := asked.response.untranslatable_key):
        facts["the key"] = key
    return facts


def _unusable(twin: Inputs, item_ids: Collection[str]) -> dict[str, Diagnostic]:
    """Of the original's items, those that the twin cannot take, each with the reason."""
    common = [id_ for id_ in item_ids if id_ in twin.bank.items]
    problem = twin.problem(common)
    left_out, rows = dict(problem.left_out), twin.root.bank.rows()
    for name, heights in problem.heights.sections.items() if problem.heights else ():
        for id_ in common:
            if id_ not in heights.items and twin.root.spec.section(name).matches(rows.get(id_, {})):
                left_out.setdefault(
                    id_,
                    Diagnostic(
                        f"it does not print in the columns of section {name}", Kind.UNUSABLE_ITEM
                    ),
                )
    missing = Diagnostic(f"missing from the bank of the twin {twin.name}", Kind.NOT_IN_TWIN)
    reasons = {id_: missing for id_ in item_ids if id_ not in twin.bank.items}
    for id_ in common:
        if id_ in left_out:
            reasons[id_] = left_out[id_].at(f"the twin {twin.name} cannot use it")
        elif disagreement := next(_disagreements(twin, id_), None):
            reasons[id_] = Diagnostic(disagreement, Kind.UNUSABLE_ITEM)
    return reasons


def find_obstacles(twin: Inputs, assembly: Assembly) -> list[str]:
    """What keeps a twin from following these forms, until its original has others."""
    reasons = _unusable(twin, assembly.item_ids)
    for each in (placement for form in assembly.forms.values() for placement in form.items):
        if each.options and each.id not in reasons:
            broken = broken_restriction(twin.bank.items[each.id], each.options)
            if broken:
                reasons[each.id] = Diagnostic(
                    f"{twin.name} cannot shuffle its options: {broken.reason}"
                )
    return [f"item {id_}: {reason}" for id_, reason in sorted(reasons.items())]


def narrow_problem(problem: Problem, twins: Sequence[Inputs]) -> Problem:
    """The original's problem, with only the items and the shuffles that every twin can take."""
    items, left_out = dict(problem.bank.items), dict(problem.left_out)
    for twin in twins:
        left_out |= _unusable(twin, [id_ for id_ in items if id_ not in left_out])
        for id_ in items.keys() - left_out.keys() if problem.spec.versions.shuffle_options else ():
            if not set(movable_options(items[id_])) <= set(movable_options(twin.bank.items[id_])):
                items[id_] = replace(items[id_], shuffle=False)
    bank = replace(problem.bank, items=items)
    return replace(problem, bank=bank, left_out=dict(sorted(left_out.items())))


def find_drift(twin: Inputs, ours: Mapping[str, Form], theirs: Mapping[str, Form]) -> Iterator[str]:
    """The first way in which each of a twin's forms differs from the original's."""
    original = twin.root.name
    if ours.keys() != theirs.keys():
        yield f"it has the forms {listing(ours)}, and {original} has {listing(theirs)}"
    for name in (name for name in ours if name in theirs):
        own, other = _unpaged(ours[name]).items, _unpaged(theirs[name]).items
        pairs = enumerate(zip(own, other, strict=False), 1)
        if differing := next(((n, a, b) for n, (a, b) in pairs if a != b), None):
            position, a, b = differing
            yield f"form {name}: position {position} has {_named(a)}, but {_named(b)} on {original}"
        elif len(own) != len(other):
            yield f"form {name} has {len(own)} items, but {len(other)} on {original}"


def _named(placement: Placement) -> str:
    section = f" in section {placement.section}" if placement.section else ""
    options = f" with its options as {placement.options}" if placement.options else ""
    return placement.id + section + options


def _unpaged(form: Form) -> Form:
    items = tuple(replace(each, spot=None, continued=()) for each in form.items)
    return replace(form, items=items, stimuli={}, headings={})


def warn_if_untranslated(twin: Inputs) -> None:
    """Warn if a twin in another language has the directions of its original."""
    original = twin.root
    languages = {each.spec.language or each.sources.language for each in (twin, original)}
    same = [
        section.name
        for section in (twin.spec.sections if len(languages) > 1 else ())
        if (sources := read_directions(twin.bank, twin.spec, section).sources)
        and sources
        == read_directions(
            original.bank, original.spec, original.spec.section(section.name)
        ).sources
    ]
    if same:
        text = (
            f"{twin.spec.file}: section {listing(same)} has the directions of {original.name}, "
            "whose language is another. List the sections here, each with its own directions."
        )
        twin.reporter.warn(Diagnostic(text, Kind.UNTRANSLATED_DIRECTIONS))


def follow(twin: Inputs, original: Assembly, previous: Mapping[str, Form]) -> Edition:
    """The original's forms, verified. Those that are as in `previous` keep their pages."""
    if found := find_obstacles(twin, original):
        raise CheckError(
            f"{twin.name} cannot follow the locked forms of {twin.root.name}:\n{bullets(found)}\n"
            f"Mend its bank, or change the forms of both with: {twin.sources.update_command}"
        )
    problem = twin.problem(original.item_ids)
    forms = {name: _unpaged(form) for name, form in original.forms.items()}
    kept = {name: old for name, old in previous.items() if _unpaged(old) == forms.get(name)}
    if twin.spec.on_paper:
        forms = _paged(twin, problem, forms)
    best = verify(problem, forms)
    if best.violations:
        raise CheckError(
            f"{twin.name} cannot follow the locked forms of {twin.root.name}:\n"
            f"{bullets(best.violations)}\nA twin chooses no items, so a rule that is to steer the "
            f"choice belongs in {twin.root.spec.file}. If that spec has changed, update it first."
        )
    verdict = verify(problem, forms | kept) if kept else best
    forms, verdict = (forms, best) if verdict.violations else (forms | kept, verdict)
    # With the items and their order given, only the number of pages was left to prove.
    outcomes = tuple(
        Outcome(goal.goal, value, bound if goal.goal == "fewest_pages" else None)
        for goal, value, bound in zip(twin.spec.goals, verdict.values, best.values, strict=True)
    )
    is_proven = all(each.value == each.bound for each in outcomes)
    return twin.edition(
        problem, Assembly(original.status if is_proven else "feasible", outcomes, forms)
    )


def _paged(twin: Inputs, problem: Problem, forms: Mapping[str, Form]) -> dict[str, Form]:
    from sphinx_testform.assembly.mending import paginate_forms

    paged = paginate_forms(problem, forms)
    if failed := [name for name, form in paged.items() if form is None]:
        rules = [rule.label for rule in twin.spec.rules if rule.needs_paper and not rule.is_soft]
        rules += (f"where of {section.label}" for section in twin.spec.sections if section.where)
        raise CheckError(
            f"{twin.spec.file}: with the items and order of {twin.root.name}, form "
            f"{listing(failed)} cannot meet all of these. Take one out:\n{bullets(rules)}"
        )
    return {name: form for name, form in paged.items() if form}
