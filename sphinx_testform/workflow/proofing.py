"""`testform proof`: a look at items before they are on any form."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_testform.bank.doubts import type_doubt
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import write_atomically
from sphinx_testform.common.messages import counted, listing, suggestion
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.reading import drop_old_reading


def write_proof(test: Inputs, item_ids: Sequence[str], path: Path) -> None:
    """With no ids, of the whole bank in its files' order. A computer test is shown on paper."""
    test = drop_old_reading(test)
    items = test.bank.items
    if strangers := [id_ for id_ in item_ids if id_ not in items]:
        raise InputError(*(f"the bank has no item {i}.{suggestion(i, items)}" for i in strangers))
    ids = list(dict.fromkeys(item_ids)) or sorted(items, key=lambda id_: items[id_].bank_order)
    test = replace(test, spec=test.spec.model_copy(update={"delivery": "paper"}))
    problem = test.problem(ids)
    title = test.spec.title or test.name
    write_atomically(path, test.typesetter.proof(problem, title, ids, test.reporter.progress))
    findings = Findings()
    for item in map(items.__getitem__, ids):
        if advice := type_doubt(item):
            doubt = f"Items with no options print as written responses. {advice}. See"
            findings.warn(Kind.DOUBTFUL_TYPE, doubt, f"{item.id} ({item.source})")
    for warning in findings.warnings:
        test.reporter.warn(warning)
    unusable = [id_ for id_ in ids if id_ in problem.left_out]
    note = f"; {len(unusable)} cannot be used: {listing(unusable)}" if unusable else ""
    test.reporter.result(f"wrote {path}, with {counted(len(ids), 'item')}{note}")
