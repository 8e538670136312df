"""The `testform score` command: from files of responses to the files of results."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sphinx_testform.bank.loader import pause_garbage_collector
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import format_count, itemize
from sphinx_testform.edition.edition import Edition
from sphinx_testform.scoring import results, summary
from sphinx_testform.scoring.attempts import enter_attempts
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.item_points import format_item_points
from sphinx_testform.scoring.outputs import ITEMS, SCORES, OutputFolder
from sphinx_testform.scoring.records import (
    Attempt,
    is_attempt_header,
    read_json_attempts,
    read_table_attempts,
)
from sphinx_testform.scoring.reported import report_scores
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.statistics import compute_item_statistics
from sphinx_testform.scoring.tables import CandidateTable, is_candidates_header
from sphinx_testform.tables.csv_writer import format_csv
from sphinx_testform.tables.decoding import read_text
from sphinx_testform.tables.reader import read_table

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
# Hidden files, and those that Excel keeps beside an open workbook.
_IGNORED_PREFIXES = (".", "~$")


@pause_garbage_collector()
def score(
    edition: Edition,
    paths: Sequence[Path],
    folder: Path,
    tell: Callable[[str], None],
    warn: Callable[[Diagnostic], None],
    twins: Callable[[str], Edition | None] = lambda name: None,
) -> None:
    """Score the responses in some files or folders, and write the results into `folder`.

    Every row that fits its form is scored. An `InputError` then names any that do not. `twins`
    gives the edition of a test that shares this one's items, or None for any other name.
    """
    output_folder = OutputFolder(folder)
    output_folder.check_main_tables()
    response_set = ResponseSet(edition, twins)
    _read_files(list(_find_files(paths, output_folder)), response_set)
    forms = _score_forms(response_set)
    problems = list(map(str, response_set.findings.problems))
    problems += [sitting.problem for sitting in response_set.sittings if sitting.refusal]
    if not forms:
        if problems:
            raise InputError(*problems)
        raise InputError("the files hold no responses.")

    items = compute_item_statistics(forms)
    points_name, points = format_item_points(forms)
    texts = {
        SCORES: format_csv(results.tabulate_scores(report_scores(forms))),
        ITEMS: format_csv(results.tabulate_items(items)),
        output_folder.choose_name(points_name): points,
    }
    output_folder.replace_outputs(texts)

    for doubt in summary.find_doubts(forms, items):
        response_set.warn(doubt)
    for warning in response_set.findings.warnings:
        warn(warning)
    candidates = format_count(sum(len(form.sittings) for form in forms), "candidate")
    outputs = " and ".join(format_path(folder / name) for name in (SCORES, ITEMS))
    tell("\n".join([f"scored {candidates}; wrote {outputs}", *summary.summarise(forms, items)]))
    if problems:
        raise InputError(
            f"{format_count(len(problems), 'row or file is', 'rows or files are')} not scored. "
            f"Correct what is named, and score again:\n{itemize(problems)}"
        )


def _find_files(paths: Sequence[Path], output_folder: OutputFolder) -> Iterator[Path]:
    """The files to read, less scoring's own outputs. A folder stands for the data files in it."""
    for path in paths:
        files = [path]
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if _is_data_file(file)]
        yield from (file for file in files if not output_folder.is_output(file))


def _is_data_file(path: Path) -> bool:
    has_known_suffix = path.suffix.lower() in _JSON_SUFFIXES + _TABLE_SUFFIXES
    return has_known_suffix and not path.name.startswith(_IGNORED_PREFIXES)


def _read_files(files: Sequence[Path], response_set: ResponseSet) -> None:
    """Enter what each file holds. One that cannot be read does not stop the others.

    Attempts wait for the last file, since copies of one may be in several. Tables of marks come
    after that, since they add to sittings that other files hold.
    """
    findings = response_set.findings
    attempts: list[Attempt] = []
    mark_tables: list[CandidateTable] = []
    for path in dict.fromkeys(files):
        try:
            if path.suffix.lower() in _JSON_SUFFIXES:
                attempts += read_json_attempts(read_text(path), format_path(path), findings)
                continue
            table = read_table(path, is_header=_is_header, findings=findings, exact=True)
            if is_attempt_header(table.headers):
                attempts += read_table_attempts(table)
                continue
            candidate_table = CandidateTable(table, response_set)
            if candidate_table.has_responses:
                candidate_table.enter_responses()
            else:
                mark_tables.append(candidate_table)
        except InputError as error:
            for problem in error.problems:
                findings.refuse(None, problem)
    enter_attempts(attempts, response_set)
    for mark_table in mark_tables:
        mark_table.enter_marks()


def _is_header(row: Sequence[str]) -> bool:
    return is_attempt_header(row) or is_candidates_header(row)


def _score_forms(response_set: ResponseSet) -> list[FormScores]:
    """The scores on each form that has a sitting which was not refused."""
    by_sheet = group_pairs((cohort.sheet, cohort) for cohort in response_set.cohorts)
    forms = [FormScores(sheet, cohorts) for sheet, cohorts in by_sheet.items()]
    return [form for form in forms if form.sittings]
