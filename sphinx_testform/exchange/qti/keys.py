"""Finds an item's key in its response declaration, and checks it against the scoring rules."""

from collections.abc import Iterator

from sphinx_testform.bank.values import as_number
from sphinx_testform.exchange import drafts
from sphinx_testform.exchange.drafts import ItemDraft, Unfit
from sphinx_testform.exchange.safe_xml import Element, tag, texts_at

_RULES_DIFFER = "its scoring rules give credit in a way that a key cannot express"
_TESTS = frozenset({"match", "member", "and"})


def choice_key(item: Element, declaration: Element, notes: list[str]) -> set[str]:
    """The identifiers of the right options."""
    several = declaration.get("cardinality") != "single"
    gains = _gains(item, declaration)
    rewarded = list(_rewarded(item, declaration.get("identifier")))
    key = set(texts_at(declaration, "correctResponse/value")) or set(gains)
    if not key and len(rewarded) == 1:
        key = rewarded[0]
    if gains and set(gains) != key:
        raise Unfit(drafts.PARTIAL_CREDIT if set(gains) > key else _RULES_DIFFER)
    if any(named != key for named in rewarded) or (len(key) > 1 and not several):
        raise Unfit(_RULES_DIFFER)
    if not key:
        notes.append("the file gives it no key")
    elif several and len(key) == 1:
        notes.append(drafts.ONE_OF_MANY)
    elif several and gains:
        notes.append(drafts.ALL_OR_NOTHING)
    return key


def set_written_key(item: Element, declaration: Element, draft: ItemDraft) -> None:
    """A person marks it, so answers that earn part of the credit go in the rationale."""
    gains = _gains(item, declaration)
    most = max(gains.values(), default=0)
    right = [*texts_at(declaration, "correctResponse/value")]
    right += [answer for answer, gain in gains.items() if gain == most]
    margin = next(_tolerances(item), "")
    draft.set_written_key([answer + margin for answer in right if answer])
    for answer, gain in gains.items():
        if answer not in right:
            draft.rationale.append(drafts.plain(f"{answer}: {gain / most:.0%} of the credit."))
    if any(_conditions_on_values(item, declaration.get("identifier"))):
        draft.notes.append("its scoring rules accept answers that the key may not list")


def _gains(item: Element, declaration: Element) -> dict[str, float]:
    """What the mapping rewards, unless the item is scored by its correct response alone."""
    if any("match_correct" in r.get("template", "") for r in item.iter("{*}responseProcessing")):
        return {}
    gains = {}
    for mapping in declaration.iterfind("{*}mapping"):
        if _number(mapping.get("defaultValue", "0")) > 0:
            raise Unfit(_RULES_DIFFER)
        for entry in mapping.iterfind("{*}mapEntry"):
            gains[entry.get("mapKey", "").strip()] = _number(entry.get("mappedValue", ""))
    return {answer: gain for answer, gain in gains.items() if gain > 0}


def _number(text: str) -> float:
    if (number := as_number(text.strip())) is None:
        raise Unfit(f'its score "{text}" is not a number')
    return number


def _tolerances(item: Element) -> Iterator[str]:
    for test in item.iter("{*}equal"):
        unit = {"absolute": "", "relative": "%"}.get(test.get("toleranceMode"))
        if unit is not None and (sides := test.get("tolerance", "").split()):
            below, above = sides[0] + unit, sides[-1] + unit
            yield f" ± {below}" if below == above else f" (−{below}, +{above})"


def _conditions_on_values(item: Element, response: str) -> Iterator[Element]:
    """The conditions that give credit by comparing the response with values written in them."""
    for branch in item.iter("{*}responseIf", "{*}responseElseIf"):
        if not len(branch) or not any(map(_gives_credit, branch[1:])):
            continue
        reads = any(each.get("identifier") == response for each in branch[0].iter("{*}variable"))
        if reads and branch[0].find(".//{*}baseValue") is not None:
            yield branch[0]


def _gives_credit(rule: Element) -> bool:
    for setting in rule.iter("{*}setOutcomeValue"):
        if setting.get("identifier", "").upper().startswith("SCORE") and len(setting):
            amount = as_number((setting[0].text or "").strip())
            if tag(setting[0]) != "baseValue" or amount is None or amount > 0:
                return True
    return False


def _rewarded(item: Element, response: str) -> Iterator[set[str]]:
    for condition in _conditions_on_values(item, response):
        plain = _TESTS | {"variable", "baseValue", "multiple"}
        if any(tag(part) not in plain for part in condition.iter()):
            raise Unfit(_RULES_DIFFER)
        values = condition.iter("{*}baseValue")
        yield {word for value in values for word in (value.text or "").split()}
