"""Load, assemble and verify from a notebook or a script."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from sphinx_testform import verifier
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.lists import read_list
from sphinx_testform.common.progress import Progress, silent
from sphinx_testform.forms.form import Assembly
from sphinx_testform.items.bank import Bank, Markup
from sphinx_testform.items.conventions import NO_CONVENTIONS
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec import reader
from sphinx_testform.spec.schema import Spec
from sphinx_testform.workflow.content_warnings import warn_of_content
from sphinx_testform.workflow.inputs import Inputs, complete_bank, warn_of_mismatches
from sphinx_testform.workflow.key_warnings import warn_of_keys
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.solving import report_unusable, solve_and_verify
from sphinx_testform.workflow.sources import expand_globs

File = str | PathLike[str]


def load_bank(
    files: File | Sequence[File],
    *,
    stimuli: File | Sequence[File] = (),
    markup: Markup = "text",
    spec: Spec | None = None,
) -> Bank:
    """Read a bank from files, which may be given as globs.

    Pass the spec if its `bank` section says how to read them.
    """
    if markup not in ("text", "markdown", "rst"):
        raise InputError(f'markup cannot be "{markup}". The choices are text, markdown, rst.')
    bank = read_bank(
        _expand_files(files),
        _expand_files(stimuli),
        markup=markup,
        bank_format=spec.bank if spec else None,
        project=Path.cwd(),
        prefers_own_parameters=spec is not None and spec.irt_scale is None,
    )
    for warning in bank.warnings:
        _warn(warning)
    return bank


def load_spec(source: File | Mapping[str, Any]) -> Spec:
    """Read a spec from a YAML file, or from a dict with the same fields."""
    if isinstance(source, Mapping):
        return reader.parse_spec(_convert_to_yaml_types(source))
    return reader.load_spec(Path(source))


def load_lock(file: File) -> Assembly:
    """Read the forms that a lock file holds, with the status and bounds that it claims."""
    return read_lock(Path(file)).assembly()


def assemble(
    bank: Bank, spec: Spec, *, engine: str = "pdflatex", progress: Progress = silent
) -> Assembly:
    """Find forms that meet the spec, and verify them.

    For a test on paper, `engine` is the TeX engine that measures the text.
    """
    inputs = _make_inputs(bank, spec, engine, progress)
    problem = inputs.problem()
    assembly = solve_and_verify(problem, inputs.reporter)
    edition = inputs.edition(problem, assembly)
    warn_of_keys(edition, inputs.reporter)
    warn_of_content(inputs, edition, is_new=True)
    return assembly


def build_model(bank: Bank, spec: Spec, *, engine: str = "pdflatex") -> Any:
    """Build the master problem for the spec's first goal, as a Pyomo model.

    The model's optimum is a bound on what any forms can reach.
    """
    from sphinx_testform.assembly.export import build_master_model

    inputs = _make_inputs(bank, spec, engine, silent)
    problem = inputs.problem()
    report_unusable(problem, inputs.reporter)
    return build_master_model(problem)


def verify(bank: Bank, spec: Spec, assembly: Assembly, *, engine: str = "pdflatex") -> list[str]:
    """List every way in which the forms fail the spec. The list is empty if they meet it."""
    item_ids = [id_ for id_ in assembly.item_ids if id_ in bank.items]
    problem = _make_inputs(bank, spec, engine, silent).problem(item_ids)
    return list(verifier.verify(problem, assembly.forms).violations)


def _make_inputs(bank: Bank, spec: Spec, engine: str, progress: Progress) -> Inputs:
    """A bank and a spec as a test outside any project, which gives Python warnings."""
    if spec.bank.conventions != NO_CONVENTIONS:  # The bank may have been loaded without the spec.
        bank = replace(bank, conventions=spec.bank.conventions)
    if unsplit := [name for name in spec.bank.lists if not bank.has_lists(name)]:
        rows = (*bank.rows().values(), *bank.rows("stimulus").values())
        cells = (row.get(name) for row in rows for name in unsplit)
        if any(isinstance(cell, float) and cell % 1 for cell in cells):  # It may have been 3,4.
            raise InputError('The spec has "bank: lists". Pass it to load_bank, as spec=spec.')
        bank = bank.with_converted_cells(unsplit, read_list)
    typesetter = Typesetter.standalone(engine)
    reporter = Reporter(progress, _warn)
    inputs = Inputs(complete_bank(bank, spec), spec, typesetter, reporter)
    warn_of_mismatches(inputs)
    return inputs


def _convert_to_yaml_types(value: Any) -> Any:
    """A value with lists and text in place of a notebook's arrays, ranges and paths."""
    if isinstance(value, Mapping):
        return {name: _convert_to_yaml_types(entry) for name, entry in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars, and pandas' series.
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_convert_to_yaml_types(entry) for entry in value]
    if isinstance(value, PathLike):
        return fspath(value)
    return value


def _expand_files(files: File | Sequence[File]) -> tuple[Path, ...]:
    """The files that one path or glob names, or that several do."""
    if isinstance(files, str | PathLike):
        files = [files]
    return expand_globs(map(Path, files))


def _warn(diagnostic: Diagnostic) -> None:
    warnings.warn(str(diagnostic), UserWarning, stacklevel=2)
