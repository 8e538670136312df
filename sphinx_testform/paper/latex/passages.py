"""A passage as LaTeX, for itself and for the items that cite its lines."""

from collections.abc import Sequence

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import stimulus_content
from sphinx_testform.content.passages import question_ids, with_question_numbers
from sphinx_testform.edition.question import Question
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.runner import digest
from sphinx_testform.paper.latex.text import blocks_latex, command


def stimulus_latex(stimulus: Stimulus, content: Blocks, questions: Sequence[Question] = ()) -> str:
    has_words = bool(question_ids(content))
    if not (stimulus.numbered or has_words):
        return blocks_latex(content)
    numbers = {question.item.id: question.number for question in questions}
    text = blocks_latex(with_question_numbers(content, numbers))
    return command("passage", _name(content), stimulus.numbered or "", int(has_words), text)


def with_cited_passage(bank: Bank, item: Item, latex: str, columns: int = 0) -> str:
    """A text of the item, able to find its line numbers wherever it is set.

    They are those of a page with this many `columns`; by default, of the page that it is set on.
    """
    if "\\testformlineof" not in latex or item.stimulus is None:
        return latex
    stimulus = bank.stimuli[item.stimulus]
    content = stimulus_content(bank, stimulus)
    return command("citing", columns, _name(content), stimulus_latex(stimulus, content)) + latex


def _name(content: Blocks) -> str:
    return digest(blocks_latex(content))[:12]
