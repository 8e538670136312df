"""The `testform score` command: from files of responses to the files of results."""

from collections.abc import Callable, Sequence
from pathlib import Path

from sphinx_testform.bank.loader import pause_garbage_collector
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import format_count, itemize
from sphinx_testform.edition.edition import Edition
from sphinx_testform.report.wording import join_with_and
from sphinx_testform.scoring import results, summary
from sphinx_testform.scoring.analysis import Analysis, analyse
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.item_points import format_item_points
from sphinx_testform.scoring.outputs import ITEMS, SCORES, OutputFolder
from sphinx_testform.scoring.page.document import PAGE_NAME, render_page
from sphinx_testform.scoring.reading import find_files, read_files
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.wrong_answers import WRONG_ANSWERS_NAME, tabulate_wrong_answers
from sphinx_testform.scoring.wrong_forms import find_wrong_forms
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
    read_files(list(find_files(paths, output_folder, response_set.warn)), response_set)
    forms = _score_forms(response_set)
    problems = list(map(str, response_set.findings.problems))
    problems += [sitting.problem for sitting in response_set.sittings if sitting.refusal]
    if not forms:
        if problems:
            raise InputError(*problems)
        raise InputError("the files hold no responses.")

    analysis = analyse(forms)
    for doubt in (*find_wrong_forms(forms), *summary.find_doubts(forms, analysis.items)):
        response_set.warn(doubt)
    warnings = response_set.findings.warnings
    notices = [f"Not scored: {problem}" for problem in problems]
    notices += [*map(str, warnings), *response_set.notes]
    lines = _write_results(edition.name, analysis, notices, output_folder)
    for warning in warnings:
        warn(warning)
    tell("\n".join(lines))
    for note in response_set.notes:
        tell(note)
    if problems:
        raise InputError(
            f"{format_count(len(problems), 'row or file is', 'rows or files are')} not scored. "
            f"Correct what is named, and score again:\n{itemize(problems)}"
        )


def _write_results(
    test_name: str, analysis: Analysis, warnings: Sequence[str], folder: OutputFolder
) -> list[str]:
    """Write every file of results, and return the lines of the summary."""
    has_twins = analysis.has_twins
    points_name, points = format_item_points(analysis.forms)
    texts = {
        SCORES: results.format_scores(analysis.reports, has_twins=has_twins),
        ITEMS: format_csv(results.tabulate_items(analysis.items)),
        points_name: points,
    }
    if answers := analysis.wrong_answers:
        texts[WRONG_ANSWERS_NAME] = format_csv(tabulate_wrong_answers(answers, has_twins=has_twins))
    answers_name = folder.choose_name(WRONG_ANSWERS_NAME)
    warnings = [*warnings, *summary.describe_lost_answers(analysis, answers_name)]
    texts[PAGE_NAME] = render_page(test_name, analysis, warnings, answers_name)
    names = folder.replace_outputs(texts)

    candidates = format_count(sum(len(form.sittings) for form in analysis.forms), "candidate")
    tables = " and ".join(format_path(folder.path / name) for name in (SCORES, ITEMS))
    others = [name for name in names.values() if name not in (SCORES, ITEMS)]
    lines = [f"scored {candidates}; wrote {tables}", f"beside them are {join_with_and(others)}"]
    lines += [
        f"{usual_name} is kept, as it is not a file that testform score wrote, or has been edited. "
        f"The results are in {name}"
        for usual_name, name in names.items()
        if name != usual_name
    ]
    return [*lines, *summary.summarise(analysis, answers_name)]


def _score_forms(response_set: ResponseSet) -> list[FormScores]:
    """The scores on each form that has a sitting which was not refused."""
    by_sheet = group_pairs((cohort.sheet, cohort) for cohort in response_set.cohorts)
    forms = [FormScores(sheet, cohorts) for sheet, cohorts in by_sheet.items()]
    return [form for form in forms if form.sittings]
