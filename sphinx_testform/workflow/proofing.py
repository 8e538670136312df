"""`testform proof`: a look at items before they are on any form."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_testform.bank.doubts import suggest_response_type
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import write_atomically
from sphinx_testform.common.messages import format_count, join_names, suggest_name
from sphinx_testform.items.bank import Bank
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.reading import drop_old_reading


def write_proof(test: Inputs, item_ids: Sequence[str], path: Path) -> None:
    """Write a PDF of items with their keys. A computer test's items are shown on paper too.

    With no ids it has the whole bank, in the order of its files.
    """
    test = drop_old_reading(test)
    item_ids = _select_items(test.bank, item_ids)
    paper_spec = test.spec.model_copy(update={"delivery": "paper"})
    test = replace(test, spec=paper_spec)
    problem = test.problem(item_ids)
    title = test.spec.title or test.name
    pdf = test.typesetter.proof(problem, title, item_ids, test.reporter.progress)
    write_atomically(path, pdf)

    _warn_of_doubtful_types(test, item_ids)
    message = f"wrote {path}, with {format_count(len(item_ids), 'item')}"
    unusable_ids = [id_ for id_ in item_ids if id_ in problem.left_out]
    if unusable_ids:
        message += f"; {len(unusable_ids)} cannot be used: {join_names(unusable_ids)}"
    test.reporter.result(message)


def _select_items(bank: Bank, item_ids: Sequence[str]) -> list[str]:
    """The ids that were asked for, each once, or else all. An unknown id raises an `InputError`."""
    problems = [
        f"the bank has no item {id_}.{suggest_name(id_, bank.items)}"
        for id_ in item_ids
        if id_ not in bank.items
    ]
    if problems:
        raise InputError(*problems)
    if item_ids:
        return list(dict.fromkeys(item_ids))
    return sorted(bank.items, key=lambda id_: bank.items[id_].bank_order)


def _warn_of_doubtful_types(test: Inputs, item_ids: Sequence[str]) -> None:
    """Warn of items that print as written responses, but seem to be meant as another type."""
    findings = Findings()
    for id_ in item_ids:
        item = test.bank.items[id_]
        if advice := suggest_response_type(item):
            doubt = f"Items with no options print as written responses. {advice}. See"
            findings.warn(Kind.DOUBTFUL_TYPE, doubt, f"{item.id} ({item.source})")
    for warning in findings.warnings:
        test.reporter.warn(warning)
