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
    """Reads bank files, or globs. Pass the spec if its `bank` section says how to read them."""
    if markup not in ("text", "markdown", "rst"):
        raise InputError(f'markup cannot be "{markup}". The choices are text, markdown, rst.')
    bank = read_bank(
        _paths(files),
        _paths(stimuli),
        markup=markup,
        bank_format=spec.bank if spec else None,
        project=Path.cwd(),
    )
    for warning in bank.warnings:
        _warn(warning)
    return bank


def load_spec(source: File | Mapping[str, Any]) -> Spec:
    """Reads a spec from a YAML file, or from a dict with the same fields."""
    if isinstance(source, Mapping):
        return reader.parse_spec(_plain(source))
    return reader.load_spec(Path(source))


def load_lock(file: File) -> Assembly:
    """The forms that a lock holds."""
    return read_lock(Path(file)).assembly()


def assemble(
    bank: Bank, spec: Spec, *, engine: str = "pdflatex", progress: Progress = silent
) -> Assembly:
    """Finds forms that meet the spec, and verifies them. On paper, `engine` measures the text."""
    inputs = _inputs(bank, spec, engine, progress)
    problem = inputs.problem()
    assembly = solve_and_verify(problem, inputs.reporter)
    edition = inputs.edition(problem, assembly)
    warn_of_keys(edition, inputs.reporter)
    warn_of_content(inputs, edition, is_new=True)
    return assembly


def build_model(bank: Bank, spec: Spec, *, engine: str = "pdflatex") -> Any:
    """The master problem for the spec's first goal, as a Pyomo model. Its optimum is a bound."""
    from sphinx_testform.assembly.export import master_model

    inputs = _inputs(bank, spec, engine, silent)
    problem = inputs.problem()
    report_unusable(problem, inputs.reporter)
    return master_model(problem)


def verify(bank: Bank, spec: Spec, assembly: Assembly, *, engine: str = "pdflatex") -> list[str]:
    """Every way in which the forms fail the spec. The list is empty when they hold."""
    item_ids = [id_ for id_ in assembly.item_ids if id_ in bank.items]
    problem = _inputs(bank, spec, engine, silent).problem(item_ids)
    return list(verifier.verify(problem, assembly.forms).violations)


def _inputs(bank: Bank, spec: Spec, engine: str, progress: Progress) -> Inputs:
    if spec.bank.conventions != NO_CONVENTIONS:  # The bank may have been loaded without the spec.
        bank = replace(bank, conventions=spec.bank.conventions)
    typesetter, reporter = Typesetter.standalone(engine), Reporter(progress, _warn)
    inputs = Inputs(complete_bank(bank, spec), spec, typesetter, reporter)
    warn_of_mismatches(inputs)
    return inputs


def _plain(value: Any) -> Any:
    """A notebook has arrays, ranges and paths where YAML has lists and text."""
    if isinstance(value, Mapping):
        return {name: _plain(part) for name, part in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(part) for part in value]
    return fspath(value) if isinstance(value, PathLike) else value


def _paths(files: File | Sequence[File]) -> tuple[Path, ...]:
    return expand_globs(map(Path, [files] if isinstance(files, str | PathLike) else files))


def _warn(diagnostic: Diagnostic) -> None:
    warnings.warn(str(diagnostic), UserWarning, stacklevel=2)
