"""A passage as LaTeX, for itself and for the items that cite its lines."""

from collections.abc import Sequence

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import parse_stimulus
from sphinx_testform.content.passages import find_question_ids, with_question_numbers
from sphinx_testform.edition.question import Question
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.latex.text import command, write_blocks


def write_stimulus_text(
    stimulus: Stimulus, content: Blocks, questions: Sequence[Question] = ()
) -> str:
    """The text of a stimulus, with any numbers in its margin and under its underlined words.

    `questions` are those of its questions that are on the form.
    """
    has_question_words = bool(find_question_ids(content))
    if not (stimulus.numbered or has_question_words):
        return write_blocks(content)
    numbers = {question.item.id: question.number for question in questions}
    text = write_blocks(with_question_numbers(content, numbers))
    name = _name_passage(content)
    return command("passage", name, stimulus.numbered or "", int(has_question_words), text)


def attach_cited_passage(bank: Bank, item: Item, latex: str, columns: int = 0) -> str:
    """A text of an item, with its passage attached if it cites lines of that.

    TeX can then find the line numbers wherever the text is set. They are those of a page with this
    many `columns`, or by default of the page that the text is set on.
    """
    if "\\testformlineof" not in latex or item.stimulus is None:
        return latex
    stimulus = bank.stimuli[item.stimulus]
    content = parse_stimulus(bank, stimulus)
    passage = write_stimulus_text(stimulus, content)
    return command("citing", columns, _name_passage(content), passage) + latex


def _name_passage(content: Blocks) -> str:
    """The name under which TeX remembers a passage's line numbers."""
    return digest(write_blocks(content))[:12]
