"""A passage as LaTeX, for itself and for the items that cite its lines."""

from collections.abc import Sequence

from sphinx_testform.bank.model import Bank, Item, Stimulus
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import read_passage
from sphinx_testform.content.passages import Passage, has_roles, with_question_numbers
from sphinx_testform.edition import Question
from sphinx_testform.paper.latex import blocks_latex, command
from sphinx_testform.paper.runner import digest

_LINE_REFERENCE = "\\testformlineof"


def stimulus_latex(
    bank: Bank, stimulus: Stimulus, content: Blocks, questions: Sequence[Question]
) -> str:
    if not (stimulus.numbered or has_roles(stimulus.text)):
        return blocks_latex(content)
    passage = read_passage(bank, stimulus)
    numbers = {question.item.id: question.number for question in questions}
    return _latex(passage, blocks_latex(with_question_numbers(passage.blocks, numbers)))


def with_cited_passage(bank: Bank, item: Item, latex: str) -> str:
    """An item's LaTeX, able to find its line numbers wherever it is set."""
    if _LINE_REFERENCE not in latex or item.stimulus is None:
        return latex
    passage = read_passage(bank, bank.stimuli[item.stimulus])
    return command("citing", _name(passage), _latex(passage, blocks_latex(passage.blocks))) + latex


def _latex(passage: Passage, text: str) -> str:
    has_words = int(bool(passage.question_ids))
    return command("passage", _name(passage), passage.numbered or "", has_words, text)


def _name(passage: Passage) -> str:
    return digest(blocks_latex(passage.blocks))[:12]
