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
from sphinx_testform.common.messages import listing, suggestion

if TYPE_CHECKING:
    from sphinx_testform.edition.edition import Edition
    from sphinx_testform.extension.project import ProjectTest
    from sphinx_testform.workflow.inputs import Inputs
    from sphinx_testform.workflow.reporter import Reporter


def show_error(error: object) -> None:
    print(f"error: {error}", file=sys.stderr)


def _reporter(test: "ProjectTest | None" = None) -> "Reporter":
    from sphinx_testform.workflow.reporter import Reporter

    prefix = f"{test.name}: " if test else ""
    return Reporter(
        progress=lambda message: print(message, file=sys.stderr, flush=True),
        show_warning=lambda diagnostic: print(f"warning: {prefix}{diagnostic}", file=sys.stderr),
        result=lambda message: print(prefix + message, flush=True),
    )


def _read_inputs(options: Namespace, lock: Path) -> "Inputs":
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
    return read_inputs(sources, Typesetter.standalone(options.engine, options.cache), _reporter())


def _model(options: Namespace) -> None:
    from sphinx_testform.assembly.export import lp_text, master_model
    from sphinx_testform.common.files import write_atomically
    from sphinx_testform.workflow.solving import report_unusable

    if options.to.suffix.lower() != ".lp":
        raise InputError(f"{options.to}: give the name of a file that ends in .lp.")
    inputs = _read_inputs(options, options.to)
    report_unusable(problem := inputs.problem(), inputs.reporter)
    write_atomically(options.to, lp_text(master_model(problem)))
    print(f"wrote {options.to}")


def _assemble(options: Namespace) -> None:
    from sphinx_testform.workflow import locking

    inputs = _read_inputs(options, options.lock)
    flags = {"name": options.solver, "method": options.method, "time_limit": options.time_limit}
    solver = inputs.spec.solver.model_copy(update={k: v for k, v in flags.items() if v})
    inputs = replace(inputs, spec=inputs.spec.model_copy(update={"solver": solver}))
    if options.update or options.fresh:
        locking.update(inputs, fresh=options.fresh)
        return
    had_lock = options.lock.exists()
    locking.load_or_assemble(inputs, measure=False)
    if had_lock:
        print("Nothing was solved. To solve anew, add --fresh.")


@contextmanager
def _tests(options: Namespace) -> Iterator[list["ProjectTest"]]:
    """The test that the command names, or else all of the project's."""
    from sphinx_testform.extension.reading import open_project

    with open_project(options.srcdir, options.conf_dir, options.tag, dict(options.define)) as tests:
        name = getattr(options, "name", None)
        if name is not None and name not in tests:
            hint = suggestion(name, tests) or f" It has {listing(tests)}."
            raise InputError(f'{options.srcdir}: the project has no test "{name}".{hint}')
        yield list(tests.values()) if name is None else [tests[name]]


def _for_each_test(options: Namespace, action: Callable[["ProjectTest"], object]) -> int:
    """One test's failure does not hide another's."""
    status = 0
    with _tests(options) as tests:
        for test in tests:
            try:
                if isinstance(message := action(test), str):
                    print(f"{test.name}: {message}", flush=True)
            except TestformError as error:
                show_error(f"{test.name}: {error}")
                status = max(status, error.exit_status)
    return status


def _proof(options: Namespace) -> int:
    from sphinx_testform.workflow.proofing import write_proof

    if options.to.suffix.lower() != ".pdf":
        raise InputError(f"{options.to}: give the name of a file that ends in .pdf.")

    def proof(test: "ProjectTest") -> None:
        write_proof(test.inputs(_reporter(test), _cache(options)), options.item_ids, options.to)

    return _for_each_test(options, proof)


def _cache(options: Namespace) -> Path | None:
    """By default that of the project's builds, if it is in the usual place."""
    usual = options.srcdir / "_build/doctrees/testform"
    return options.cache or (usual if usual.is_dir() else None)


def _check(options: Namespace) -> int:
    from sphinx_testform.workflow.locking import check

    return _for_each_test(options, lambda test: check(test.inputs(_reporter(test))))


def _family(test: "ProjectTest", cache: Path | None) -> tuple["Inputs", list["Inputs"]]:
    """The test that chooses this one's items, and all its twins."""
    root = (test, *test.originals)[-1]
    inputs = root.inputs(_reporter(root), cache)
    return inputs, root.twin_inputs(inputs, _reporter, cache)


def _update(options: Namespace) -> int:
    from sphinx_testform.workflow import locking

    def update(test: "ProjectTest") -> None:
        if not test.originals:
            locking.update(*_family(test, _cache(options)), fresh=options.fresh)
        elif options.name:  # Otherwise it is updated with its original.
            twin = test.inputs(_reporter(test), _cache(options))
            if locking.can_follow(twin):
                locking.update(twin, fresh=options.fresh)
            else:
                locking.update(*_family(test, _cache(options)))

    return _for_each_test(options, update)


def _replace(options: Namespace) -> int:
    from sphinx_testform.workflow.locking import replace_items

    def pull(test: "ProjectTest") -> None:
        original, twins = _family(test, _cache(options))
        replace_items(original, options.item_ids, twins)

    return _for_each_test(options, pull)


def _diff(options: Namespace) -> None:
    from sphinx_testform.lock.diff import describe_difference
    from sphinx_testform.lock.storage import read_lock

    print(describe_difference(read_lock(options.old), read_lock(options.new)))


def _import(options: Namespace) -> None:
    if options.kind == "testdesign":
        from sphinx_testform.exchange.testdesign import import_testdesign

        files = (options.pool, options.attributes, options.constraints, options.stimuli)
        print(import_testdesign(*files, options.to))
    else:
        from sphinx_testform.exchange.importing import import_items

        language = getattr(options, "language", None)
        print(import_items(options.kind, options.file, options.to, language))


def _export(options: Namespace) -> int:
    from sphinx_testform.exchange.qti_export import export_qti

    def export(test: "ProjectTest") -> str:
        edition = test.locked_edition(_reporter(test))
        forms = edition.assembly.forms
        if options.form is None and len(forms) > 1:
            raise InputError(f"choose one of {listing(forms, 30)} with --form.")
        form = edition.form(options.form or next(iter(forms)))
        export_qti(edition, form, options.to)
        return f"wrote form {form.name} to {options.to}"

    return _for_each_test(options, export)


def _score(options: Namespace) -> int:
    from sphinx_testform.common.diagnostics import Kind
    from sphinx_testform.scoring.command import score
    from sphinx_testform.workflow.locking import load_as_taken
    from sphinx_testform.workflow.sources import expand_globs

    def score_test(test: "ProjectTest") -> None:
        reporter, original = (
            _reporter(test).ignoring(Kind.GENERATED_IDS),
            [test, *test.originals][-1],
        )
        twins = {each.name: each for each in (original, *original.twins)}

        @cache
        def twin(name: str) -> "Edition | None":
            return (
                load_as_taken(
                    twins[name].inputs(_reporter(twins[name]).ignoring(Kind.GENERATED_IDS))
                )
                if name in twins
                else None
            )

        edition, files = load_as_taken(test.inputs(reporter)), expand_globs(options.responses)
        score(edition, files, options.to, reporter.result, reporter.warn, twin)

    return _for_each_test(options, score_test)


def _ids(options: Namespace) -> None:
    from sphinx_testform.bank.loader import rows_with_ids
    from sphinx_testform.spec.reader import load_spec
    from sphinx_testform.tables.csv_writer import write_csv

    if options.to.exists() or options.to.suffix.lower() != ".csv":
        raise InputError(f"{options.to}: give the name of a new file that ends in .csv.")
    rows = rows_with_ids(options.file, load_spec(options.spec).bank if options.spec else None)
    write_csv(options.to, rows)
    print(
        f"wrote {options.to}. Use it in place of {options.file}, or paste its id column into that."
    )


def _init(options: Namespace) -> None:
    from sphinx_testform.cli.starter import write_starter

    print(write_starter(options.folder))


def _schema(options: Namespace) -> None:
    from sphinx_testform.spec.schema import json_schema

    print(json.dumps(json_schema(), indent=2))


COMMANDS: dict[str, Callable[[Namespace], int | None]] = {
    "assemble": _assemble,
    "model": _model,
    "proof": _proof,
    "check": _check,
    "update": _update,
    "replace": _replace,
    "diff": _diff,
    "import": _import,
    "export": _export,
    "score": _score,
    "ids": _ids,
    "init": _init,
    "schema": _schema,
}
