"""What each command does. Each imports only what it needs, as start-up time is felt."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx_testform.common.errors import InputError, TestformError
from sphinx_testform.common.messages import join_names, suggest_name

if TYPE_CHECKING:
    from sphinx_testform.edition.edition import Edition
    from sphinx_testform.extension.project import ProjectTest
    from sphinx_testform.workflow.inputs import Inputs
    from sphinx_testform.workflow.reporter import Reporter


_MOST_FORMS_LISTED = 30


def show_error(error: object) -> None:
    """Print an error on the standard error stream."""
    print(f"error: {error}", file=sys.stderr)


def _make_reporter(test: "ProjectTest | None" = None) -> "Reporter":
    """A reporter for the console. Given a test, it puts its name before warnings and results."""
    from sphinx_testform.workflow.reporter import Reporter

    prefix = f"{test.name}: " if test else ""
    return Reporter(
        progress=lambda message: print(message, file=sys.stderr, flush=True),
        show_warning=lambda diagnostic: print(f"warning: {prefix}{diagnostic}", file=sys.stderr),
        result=lambda message: print(prefix + message, flush=True),
    )


def _require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise InputError(f"{path}: give the name of a file that ends in {suffix}.")


# Commands that are given a bank and a spec


def _read_inputs(options: Namespace, lock: Path) -> "Inputs":
    """Read the bank and the spec that the options name."""
    from sphinx_testform.paper.typesetter import Typesetter
    from sphinx_testform.workflow.reading import read_inputs
    from sphinx_testform.workflow.sources import Sources, expand_globs

    sources = Sources(
        bank=expand_globs(options.bank),
        spec=options.spec,
        lock=lock,
        stimuli=expand_globs(options.stimuli),
        markup=options.markup,
        project=Path.cwd(),
    )
    typesetter = Typesetter.standalone(options.engine, options.cache)
    return read_inputs(sources, typesetter, _make_reporter())


def _run_model(options: Namespace) -> None:
    """Write the master problem as an LP file."""
    from sphinx_testform.assembly.export import build_master_model, format_as_lp
    from sphinx_testform.common.files import write_atomically
    from sphinx_testform.workflow.solving import report_unusable

    _require_suffix(options.to, ".lp")
    inputs = _read_inputs(options, lock=Path())
    problem = inputs.problem()
    report_unusable(problem, inputs.reporter)
    write_atomically(options.to, format_as_lp(build_master_model(problem)))
    print(f"wrote {options.to}")


def _run_assemble(options: Namespace) -> None:
    """Assemble forms into a lock. One that exists is kept, without --update or --fresh."""
    from sphinx_testform.workflow import locking

    inputs = _apply_solver_flags(_read_inputs(options, options.lock), options)
    if options.update or options.fresh:
        locking.update(inputs, fresh=options.fresh)
        return
    had_lock = options.lock.exists()
    locking.load_or_assemble(inputs, measure=False)
    if had_lock:
        print("Nothing was solved. To solve anew, add --fresh.")


def _apply_solver_flags(inputs: "Inputs", options: Namespace) -> "Inputs":
    """The inputs with the solver settings of the command line in place of the spec's."""
    flags = {"name": options.solver, "method": options.method, "time_limit": options.time_limit}
    given_flags = {name: value for name, value in flags.items() if value}
    solver = inputs.spec.solver.model_copy(update=given_flags)
    spec = inputs.spec.model_copy(update={"solver": solver})
    return replace(inputs, spec=spec)


# Commands that read a Sphinx project


@contextmanager
def _open_tests(options: Namespace) -> Iterator[list["ProjectTest"]]:
    """Read the project, and give the test that the command names, or else all its tests."""
    from sphinx_testform.extension.reading import open_project

    with open_project(options.srcdir, options.conf_dir, options.tag, dict(options.define)) as tests:
        name = getattr(options, "name", None)
        if name is None:
            yield list(tests.values())
        elif name in tests:
            yield [tests[name]]
        else:
            hint = suggest_name(name, tests) or f" It has {join_names(tests)}."
            raise InputError(f'{options.srcdir}: the project has no test "{name}".{hint}')


def _run_for_each_test(options: Namespace, action: Callable[["ProjectTest"], None]) -> int:
    """Act on each test that the command is for, and return the highest exit status.

    One test's failure does not hide another's.
    """
    status = 0
    with _open_tests(options) as tests:
        for test in tests:
            try:
                action(test)
            except TestformError as error:
                show_error(f"{test.name}: {error}")
                status = max(status, error.exit_status)
    return status


def _find_cache(options: Namespace) -> Path | None:
    """The folder for measured heights: the one given, or that of builds in the usual place."""
    if options.cache:
        return options.cache
    build_cache = options.srcdir / "_build/doctrees/testform"
    return build_cache if build_cache.is_dir() else None


def _read_family(test: "ProjectTest", options: Namespace) -> tuple["Inputs", list["Inputs"]]:
    """The inputs of the test that chooses this one's items, and those of all its twins."""
    height_cache = _find_cache(options)
    root = test.root
    inputs = root.read_inputs(_make_reporter(root), height_cache)
    return inputs, root.read_twin_inputs(inputs, _make_reporter, height_cache)


def _run_proof(options: Namespace) -> int:
    """Print items with their keys."""
    from sphinx_testform.workflow.proofing import write_proof

    _require_suffix(options.to, ".pdf")

    def proof_test(test: "ProjectTest") -> None:
        inputs = test.read_inputs(_make_reporter(test), _find_cache(options))
        write_proof(inputs, options.item_ids, options.to)

    return _run_for_each_test(options, proof_test)


def _run_check(options: Namespace) -> int:
    """Fail if any test differs from its lock."""
    from sphinx_testform.workflow.locking import check

    def check_test(test: "ProjectTest") -> None:
        check(test.read_inputs(_make_reporter(test)))

    return _run_for_each_test(options, check_test)


def _run_update(options: Namespace) -> int:
    """Accept edits into the locks, and mend the forms that no longer hold."""
    from sphinx_testform.workflow import locking

    def update_test(test: "ProjectTest") -> None:
        if not test.originals:
            original, twins = _read_family(test, options)
            locking.update(original, twins, fresh=options.fresh)
        elif options.name:  # A twin that is not named is updated with its original.
            update_twin(test)

    def update_twin(test: "ProjectTest") -> None:
        twin = test.read_inputs(_make_reporter(test), _find_cache(options))
        if locking.can_follow(twin):
            locking.update(twin, fresh=options.fresh)
        else:
            # The original must change too, but --fresh was not asked of it.
            original, twins = _read_family(test, options)
            locking.update(original, twins)

    return _run_for_each_test(options, update_test)


def _run_replace(options: Namespace) -> int:
    """Pull items from a test and from its original or twins, and find substitutes."""
    from sphinx_testform.workflow.locking import replace_items

    def replace_in_test(test: "ProjectTest") -> None:
        original, twins = _read_family(test, options)
        replace_items(original, options.item_ids, twins)

    return _run_for_each_test(options, replace_in_test)


def _run_export(options: Namespace) -> int:
    """Write one locked form as a QTI package."""
    from sphinx_testform.exchange.qti.differences import describe_differences
    from sphinx_testform.exchange.qti_export import export_qti

    def export_test(test: "ProjectTest") -> None:
        reporter = _make_reporter(test)
        edition = test.load_locked_edition(reporter)
        form_names = list(edition.assembly.forms)
        if options.form is None and len(form_names) > 1:
            raise InputError(
                f"choose one of {join_names(form_names, _MOST_FORMS_LISTED)} with --form."
            )
        form = edition.form(options.form or form_names[0])
        export_qti(edition, form, options.to)
        reporter.result(f"wrote form {form.name} to {options.to}")
        for differences in describe_differences(edition, form):
            reporter.result(differences)

    return _run_for_each_test(options, export_test)


def _run_score(options: Namespace) -> int:
    """Score responses to a test, which may include some to its original or its twins."""
    from sphinx_testform.common.diagnostics import Kind
    from sphinx_testform.scoring.command import score
    from sphinx_testform.workflow.locking import load_as_taken
    from sphinx_testform.workflow.sources import expand_globs

    def make_reporter(test: "ProjectTest") -> "Reporter":
        return _make_reporter(test).ignoring(Kind.GENERATED_IDS)

    def score_test(test: "ProjectTest") -> None:
        reporter = make_reporter(test)
        family = {member.name: member for member in (test.root, *test.root.twins)}

        @cache
        def load_relative(name: str) -> "Edition | None":
            if name not in family:
                return None
            relative = family[name]
            return load_as_taken(relative.read_inputs(make_reporter(relative)))

        edition = load_as_taken(test.read_inputs(reporter))
        files = expand_globs(options.responses)
        twins = [name for name in family if name != test.name]
        score(edition, files, options.to, reporter.result, reporter.warn, load_relative, twins)

    return _run_for_each_test(options, score_test)


# Commands that need no test


def _run_diff(options: Namespace) -> None:
    """Say what differs between two locks."""
    from sphinx_testform.lock.diff import describe_difference
    from sphinx_testform.lock.storage import read_lock

    print(describe_difference(read_lock(options.old), read_lock(options.new)))


def _run_import(options: Namespace) -> None:
    """Convert another tool's files into a bank, and print a summary."""
    if options.kind == "testdesign":
        from sphinx_testform.exchange.testdesign import import_testdesign

        summary = import_testdesign(
            options.pool, options.attributes, options.constraints, options.stimuli, options.to
        )
        print(summary)
    else:
        from sphinx_testform.exchange.importing import import_items

        language = getattr(options, "language", None)  # QTI has no such flag.
        print(import_items(options.kind, options.file, options.to, language))


def _run_ids(options: Namespace) -> None:
    """Copy a table that has no ids, with a column of those that are made for it."""
    from sphinx_testform.bank.loader import read_rows_with_ids
    from sphinx_testform.spec.reader import load_spec
    from sphinx_testform.tables.csv_writer import write_csv

    if options.to.exists() or options.to.suffix.lower() != ".csv":
        raise InputError(f"{options.to}: give the name of a new file that ends in .csv.")
    bank_format = load_spec(options.spec).bank if options.spec else None
    write_csv(options.to, read_rows_with_ids(options.file, bank_format))
    print(
        f"wrote {options.to}. Use it in place of {options.file}, or paste its id column into that."
    )


def _run_init(options: Namespace) -> None:
    """Write a small working project."""
    from sphinx_testform.cli.starter import write_starter

    print(write_starter(options.folder))


def _run_schema(options: Namespace) -> None:
    """Print the spec's JSON Schema."""
    from sphinx_testform.spec.schema import build_json_schema

    print(json.dumps(build_json_schema(), indent=2))


# Each command returns its exit status, or None for 0.
COMMANDS: dict[str, Callable[[Namespace], int | None]] = {
    "assemble": _run_assemble,
    "model": _run_model,
    "proof": _run_proof,
    "check": _run_check,
    "update": _run_update,
    "replace": _run_replace,
    "diff": _run_diff,
    "import": _run_import,
    "export": _run_export,
    "score": _run_score,
    "ids": _run_ids,
    "init": _run_init,
    "schema": _run_schema,
}
