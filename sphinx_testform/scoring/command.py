"""The `testform score` command: from files of responses to the files of results."""

from collections.abc import Callable, Sequence
from pathlib import Path

from sphinx_testform.bank.loader import pause_garbage_collector
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import format_count, itemize
from sphinx_testform.edition.edition import Edition
from sphinx_testform.scoring import results, summary
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.item_points import format_item_points
from sphinx_testform.scoring.outputs import ITEMS, SCORES, OutputFolder
from sphinx_testform.scoring.reading import find_files, read_files
from sphinx_testform.scoring.reported import report_scores
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.statistics import compute_item_statistics
from sphinx_testform.tables.csv_writer import format_csv


@pause_garbage_collector()
def score(
    edition: Edition,
    paths: Sequence[Path],
    folder: Path,
    tell: Callable[[str], None],
    warn: Callable[[Diagnostic], None],
    twins: Callable[[str], Edition | None] = lambda name: None,
    twin_names: Sequence[str] = (),
) -> None:
    """Score the responses in some files or folders, and write the results into `folder`.

    Every row that fits its form is scored. An `InputError` then names any that do not. `twins`
    gives the edition of a test that shares this one's items, or None for any other name.
    `twin_names` lists those tests.
    """
    output_folder = OutputFolder(folder)
    output_folder.check_main_tables()
    response_set = ResponseSet(edition, twins, twin_names)
    read_files(list(find_files(paths, output_folder)), response_set)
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
    for note in response_set.notes:
        tell(note)
    if problems:
        raise InputError(
            f"{format_count(len(problems), 'row or file is', 'rows or files are')} not scored. "
            f"Correct what is named, and score again:\n{itemize(problems)}"
        )


def _score_forms(response_set: ResponseSet) -> list[FormScores]:
    """The scores on each form that has a sitting which was not refused."""
    by_sheet = group_pairs((cohort.sheet, cohort) for cohort in response_set.cohorts)
    forms = [FormScores(sheet, cohorts) for sheet, cohorts in by_sheet.items()]
    return [form for form in forms if form.sittings]
