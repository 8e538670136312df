"""One question as a QTI 2.1 item that stands alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.edition.question import Compound, Option, Question, Slot
from sphinx_testform.exchange.qti import names, scoring_writer, variables
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.items.responses import GAPS, MATCH
from sphinx_testform.spec.schema import Spec

# The most characters that QTI allows in a `label` attribute.
_LONGEST_LABEL = 256
# The width of a field to type in, in characters.
_ENTRY_WIDTH = "20"


@dataclass(frozen=True)
class ItemWriter:
    """Writes one question as a QTI item.

    Platforms number questions and label options, so ours are written only if the spec asks.
    """

    question: Question
    xhtml: XhtmlWriter
    spec: Spec

    def write_item(
        self, identifier: str, language: str, stimulus: Blocks, rationale: Blocks
    ) -> Element:
        """The whole `assessmentItem`."""
        declarations = scoring_writer.write_declarations(self.question)
        root = _write_root(identifier, self.question.item.id, language, *declarations)
        if rationale:
            kind = {"cardinality": "single", "baseType": "identifier"}
            root.append(Q.outcomeDeclaration(kind, identifier="FEEDBACK"))
        root.append(Q.stylesheet(href=names.STYLE_SHEET, type="text/css"))
        root.append(Q.itemBody(*self._write_stimulus(stimulus), *self._write_body()))
        root.extend(scoring_writer.write_processing(self.question))
        if rationale:
            # Nothing sets FEEDBACK, so a candidate never sees this unless the platform is told to.
            condition = {
                "outcomeIdentifier": "FEEDBACK",
                "identifier": "rationale",
                "showHide": "show",
            }
            root.append(Q.modalFeedback(*self.xhtml.write_blocks(rationale), condition))
        return root

    def _write_stimulus(self, text: Blocks) -> list[Element]:
        """The item's own copy of its stimulus: many platforms import items without the test."""
        if not text:
            return []
        stimulus_id = self.question.item.stimulus or ""
        attributes = {"class": names.STIMULUS_CLASS, "label": stimulus_id[:_LONGEST_LABEL]}
        return [Q.div(attributes, *self.xhtml.write_blocks(text))]

    def _write_body(self) -> list[Element]:
        """The stem and the interactions."""
        body = self.question.body
        if isinstance(body, Compound) and body.layout is GAPS:
            return self._write_gaps(body)
        text = self._add_number(self.xhtml.write_blocks(body.stem))
        # The stem is one <div>: Canvas keeps no list, table or listing that stands beside it.
        stem = [Q.div(*text)] if text else []
        if isinstance(body, Slot):
            return [*stem, self._write_interaction(body)]
        if body.layout is MATCH:
            return [*stem, self._write_match(body)]
        return [*stem, *map(self._write_part, body.slots)]

    def _add_number(self, stem: list[Element]) -> list[Element]:
        """The stem, after the question's number if a platform's own numbering would differ."""
        is_renumbered = any(section.first_number for section in self.spec.sections)
        return _prepend_label(f"{self.question.number}. ", stem) if is_renumbered else stem

    def _write_part(self, slot: Slot) -> Element:
        stem = _prepend_label(f"({slot.name}) ", self.xhtml.write_blocks(slot.stem))
        return Q.div({"class": names.PART_CLASS}, *stem, self._write_interaction(slot))

    def _write_interaction(self, slot: Slot) -> Element:
        """The interaction that takes the answer to a slot, as a block of its own."""
        name = variables.name_response(self.question, slot)
        if slot.options:
            return Q.choiceInteraction(
                *self._write_options("simpleChoice", slot.options),
                responseIdentifier=name,
                shuffle="false",
                maxChoices="0" if slot.response.takes_several else "1",
            )
        if not slot.response.is_marked_by_hand:
            return Q.p(_write_text_entry(name, slot))
        interaction = Q.extendedTextInteraction(responseIdentifier=name)
        if slot.answer_lines:
            interaction.set("expectedLines", str(slot.answer_lines))
        if slot.answer_space != "lines":
            interaction.set("class", names.CLASS + slot.answer_space)
        return interaction

    def _write_gaps(self, gaps: Compound) -> list[Element]:
        """A stem with a control in each blank.

        A menu holds plain text only. Other options follow the stem, under the gap's letter.
        """
        below = []

        def write_control(blank: nodes.Blank) -> Element:
            slot = gaps.slots[blank.index]
            name = variables.name_response(self.question, slot)
            if not slot.options:
                return _write_text_entry(name, slot)
            if all(_extract_plain_text(option.text) for option in slot.options):
                choices = (
                    Q.inlineChoice(_extract_plain_text(option.text), identifier=_identify(option))
                    for option in slot.options
                )
                return Q.inlineChoiceInteraction(*choices, responseIdentifier=name, shuffle="false")
            heading = Q.p(_write_label(f"({slot.name})"))
            below.append(Q.div(heading, self._write_interaction(slot)))
            return Q.span(f"({slot.name})\u00a0________", {"class": names.BLANK_CLASS})

        stem = self._add_number(self.xhtml.write_blocks(gaps.stem, write_control))
        return [Q.div({"class": names.GAPS_CLASS}, *stem), *below]

    def _write_options(self, tag_name: str, options: Sequence[Option]) -> list[Element]:
        """An element for each option, in printed order."""
        fixed = {} if self.question.item.shuffle else {"fixed": "true"}
        elements = []
        for option in options:
            label = [_write_label(f"{option.label}. ")] if self.spec.labels else []
            identifier = {"identifier": _identify(option)}
            elements.append(
                Q(tag_name, identifier, fixed, *label, *self.xhtml.write_flow(option.text))
            )
        return elements

    def _write_match(self, match: Compound) -> Element:
        """A match, in which a row takes one option, and an option may serve any number of rows."""
        tag_name = "simpleAssociableChoice"
        rows = [
            Q(tag_name, *self.xhtml.write_flow(row.stem), identifier=variables.name_row(index))
            for index, row in enumerate(match.slots)
        ]
        options = self._write_options(tag_name, match.options)
        for row in rows:
            row.set("matchMax", "1")
        for option in options:
            option.set("matchMax", str(len(rows)))
        return Q.matchInteraction(
            Q.simpleMatchSet(*rows),
            Q.simpleMatchSet(*options),
            responseIdentifier=variables.SOLE_RESPONSE,
            shuffle="false",
            maxAssociations=str(len(rows)),
        )


def write_page(identifier: str, title: str, language: str, content: list[Element]) -> Element:
    """A fixed page, as an item that asks nothing."""
    sheet = Q.stylesheet(href=names.STYLE_SHEET, type="text/css")
    body = Q.itemBody(Q.div(*content), {"class": names.PAGE_CLASS})
    return _write_root(identifier, title, language, sheet, body)


def _write_root(identifier: str, title: str, language: str, *children: Element) -> Element:
    """An `assessmentItem` with these children."""
    return Q.assessmentItem(
        {**names.QTI_SCHEMA, f"{{{names.XML}}}lang": language},
        *children,
        identifier=identifier,
        title=title,
        toolName=names.TOOL,
        adaptive="false",
        timeDependent="false",
    )


def _write_label(text: str) -> Element:
    return Q.span(text, {"class": names.LABEL_CLASS})


def _prepend_label(text: str, blocks: list[Element]) -> list[Element]:
    """The blocks after a label, which starts the first paragraph or has one to itself."""
    if not blocks or get_tag_name(blocks[0]) != "p":
        blocks = [Q.p(), *blocks]
    label = _write_label(text)
    label.tail, blocks[0].text = blocks[0].text, None
    blocks[0].insert(0, label)
    return blocks


def _extract_plain_text(option: Blocks) -> str:
    """The text of an option that is one paragraph without markup, or else nothing."""
    match option:
        case (nodes.Paragraph((nodes.Text(words),)),):
            return words
    return ""


def _identify(option: Option) -> str:
    """An option's identifier. It holds the bank's letter, so that all versions score alike."""
    return names.CHOICE_PREFIX + option.letter


def _write_text_entry(name: str, slot: Slot) -> Element:
    """A field to type in, with any unit after it. All are as wide, so none hints at its answer."""
    attributes = {"class": names.CLASS + slot.response.name}
    entry = Q.textEntryInteraction(attributes, responseIdentifier=name, expectedLength=_ENTRY_WIDTH)
    unit = slot.response.unit
    return Q.span(entry, _write_label(f"\u00a0{unit}")) if unit else entry
