"""`testform score`: from files of responses to scores.csv and items.csv."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sphinx_testform.bank.loader import collector_paused
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import bullets, counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.scoring import results
from sphinx_testform.scoring.attempts import (
    Attempt,
    attempts_in_json,
    attempts_in_table,
    enter_attempts,
    is_attempt_header,
)
from sphinx_testform.scoring.sittings import Register, grouped
from sphinx_testform.scoring.statistics import FormScores, item_statistics, reliabilities
from sphinx_testform.scoring.tables import CandidateTable, is_candidates_header
from sphinx_testform.tables.csv_writer import write_csv
from sphinx_testform.tables.decoding import read_bytes, read_text
from sphinx_testform.tables.reader import read_table

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_OUTPUTS = {"scores.csv": results.SCORE_COLUMNS, "items.csv": results.ITEM_COLUMNS}


@collector_paused()
def score(
    edition: Edition,
    paths: Sequence[Path],
    folder: Path,
    tell: Callable[[str], None],
    warn: Callable[[Diagnostic], None],
    twins: Callable[[str], Edition | None] = lambda name: None,
) -> None:
    """Writes the scores of every row that fits its form, and then raises for any that do not."""
    _check_outputs(folder)
    register = Register(edition, twins)
    _read(list(_files(paths, folder)), register)
    by_sheet = grouped((cohort.sheet, cohort) for cohort in register.cohorts)
    forms = [FormScores(sheet, cohorts) for sheet, cohorts in by_sheet.items()]
    forms = [form for form in forms if form.sittings]
    problems = list(map(str, register.findings.problems))
    problems += [each.problem for each in register.sittings if each.misfit]
    if not forms:
        raise InputError(*problems or ["the files hold no responses."])
    items = item_statistics(forms)
    write_csv(folder / "scores.csv", results.score_rows(forms))
    write_csv(folder / "items.csv", results.item_rows(items))
    for doubt in results.warnings(forms, items):
        register.warn(doubt)
    for warning in register.findings.warnings:
        warn(warning)
    candidates = counted(sum(len(form.sittings) for form in forms), "candidate")
    wrote = f"scored {candidates}; wrote {' and '.join(shown_path(folder / n) for n in _OUTPUTS)}"
    tell(
        "\n".join(
            [wrote, *results.double_marks(forms), *results.summary(reliabilities(forms), items)]
        )
    )
    if problems:
        raise InputError(
            f"{counted(len(problems), 'row or file is', 'rows or files are')} not scored. Correct "
            f"what is named, and score again:\n{bullets(problems)}"
        )


def _check_outputs(folder: Path) -> None:
    """A bank may well be called items.csv."""
    for name, columns in _OUTPUTS.items():
        path = folder / name
        header = ",".join(columns).encode()
        if path.exists() and not read_bytes(path).removeprefix(b"\xef\xbb\xbf").startswith(header):
            raise InputError(
                f"{shown_path(path)}: this file was not written by testform score, and would be "
                "replaced. Give another folder with --to."
            )


def _files(paths: Sequence[Path], output: Path) -> Iterator[Path]:
    """A folder stands for the files in it."""
    written = {(output / name).resolve() for name in _OUTPUTS}
    for path in paths:
        found = sorted(path.iterdir()) if path.is_dir() else [path]
        for file in found:
            is_data = file.suffix.lower() in _JSON_SUFFIXES + _TABLE_SUFFIXES
            is_wanted = file == path or (is_data and not file.name.startswith((".", "~$")))
            if is_wanted and not (file.name in _OUTPUTS and file.resolve() in written):
                yield file


def _read(files: Sequence[Path], register: Register) -> None:
    findings = register.findings
    attempts: list[Attempt] = []
    of_marks: list[CandidateTable] = []
    for path in dict.fromkeys(files):
        try:
            if path.suffix.lower() in _JSON_SUFFIXES:
                attempts += attempts_in_json(read_text(path), shown_path(path), findings)
                continue
            table = read_table(path, is_header=_is_header, findings=findings, exact=True)
            if is_attempt_header(table.headers):
                attempts += attempts_in_table(table)
            elif (candidates := CandidateTable(table, register)).has_responses:
                candidates.enter()
            else:
                of_marks.append(candidates)
        except InputError as error:
            for problem in error.problems:
                findings.refuse(None, problem)
    enter_attempts(attempts, register)
    for marks in of_marks:
        marks.enter_marks()


def _is_header(row: Sequence[str]) -> bool:
    return is_attempt_header(row) or is_candidates_header(row)
