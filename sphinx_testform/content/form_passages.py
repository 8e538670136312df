"""A passage as one form shows it outside a booklet."""

from collections.abc import Iterator, Mapping

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Block, Blocks, Inline
from sphinx_testform.content.parsing import parse_item, parse_stimulus
from sphinx_testform.content.passages import (
    find_cited_lines,
    has_roles,
    with_question_numbers,
    with_tags,
)
from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Stimulus


def prepare_passage(
    bank: Bank, stimulus: Stimulus, numbers: Mapping[str, int], *, rationales: bool = False
) -> Blocks:
    """A passage with the question numbers and line tags that it has on one form.

    `numbers` has the number of each of its items on the form, by id. The lines that those items
    cite are tagged. A mark that only a rationale cites may point at the answer, so it has no tag,
    and is kept only if `rationales` are shown.
    """
    blocks = parse_stimulus(bank, stimulus)
    if not has_roles(stimulus.text):
        return blocks
    items = [bank.items[id_] for id_ in numbers]
    question_blocks: list[Block] = []
    for item in items:
        for text in parse_item(bank, item).texts:
            question_blocks += text
    rationale_blocks: list[Block] = []
    if rationales:
        for item in items:
            rationale_blocks += prepare_rationale(bank, item)
    cited_by_questions = find_cited_lines(tuple(question_blocks))
    cited_by_rationales = find_cited_lines(tuple(rationale_blocks))
    blocks = with_tags(blocks, cited_by_questions, cited_by_rationales)
    return with_question_numbers(blocks, numbers)


def spell_out_marks(node: Block | Inline) -> Iterator[Block | Inline]:
    """The nodes that give one node's tag or number as ordinary text.

    This is a callback for `walk.replace_nodes`, for outputs that have no style to set those apart.
    """
    match node:
        case nodes.Mark(tag=tag):
            yield nodes.Text(tag)
        case nodes.QuestionWords(_, children, number) if number:
            yield from (nodes.Text(f"[{number}: "), *children, nodes.Text("]"))
        case nodes.Paragraph(children, int(paragraph_number)) if paragraph_number:
            yield nodes.Paragraph((nodes.Text(f"{paragraph_number} "), *children))
        case _:
            yield node
