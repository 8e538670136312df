"""One question as a QTI 2.1 item that stands alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, ItemContent
from sphinx_testform.edition.edition import Question
from sphinx_testform.exchange.qti import names, scoring_writer
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element, tag
from sphinx_testform.items.item import OPTION_LETTERS, Answerable
from sphinx_testform.spec.schema import Spec


@dataclass(frozen=True)
class ItemWriter:
    """Platforms number questions and label options, so ours are written only if the spec asks."""

    question: Question
    content: ItemContent
    xhtml: XhtmlWriter
    spec: Spec

    def element(
        self, identifier: str, language: str, stimulus: Blocks, rationale: Blocks
    ) -> Element:
        item = self.question.item
        root = _item(identifier, item.id, language, *scoring_writer.declarations(item))
        if rationale:
            kind = {"cardinality": "single", "baseType": "identifier"}
            root.append(Q.outcomeDeclaration(kind, identifier="FEEDBACK"))
        root.append(Q.stylesheet(href=names.STYLE_SHEET, type="text/css"))
        root.append(Q.itemBody(*self._stimulus(stimulus), *self._body()))
        root.extend(scoring_writer.response_processing(item))
        if rationale:
            # Nothing sets FEEDBACK, so a candidate never sees this unless the platform is told to.
            shown = {"outcomeIdentifier": "FEEDBACK", "identifier": "rationale", "showHide": "show"}
            root.append(Q.modalFeedback(*self.xhtml.elements(rationale), shown))
        return root

    def _stimulus(self, text: Blocks) -> list[Element]:
        """Each item holds its own copy: many platforms import items and leave the test behind."""
        marks = {"class": names.STIMULUS_CLASS, "label": (self.question.item.stimulus or "")[:256]}
        return [Q.div(marks, *self.xhtml.elements(text))] if text else []

    def _body(self) -> list[Element]:
        """The stem is one <div>: Canvas keeps no list, table or listing that stands beside it."""
        item = self.question.item
        if item.response_type == "gaps":
            return self._gaps()
        text = self._numbered(self.xhtml.elements(self.content.stem))
        stem = [Q.div(*text)] if text else []
        if item.response_type == "match":
            return [*stem, self._match()]
        if item.parts:
            return [*stem, *map(self._part, range(len(item.parts)))]
        if item.options:
            order, labels = self.question.option_order, self.question.labels
            return [*stem, self._choices("RESPONSE", item, self.content.options, order, labels)]
        return [*stem, _answer_box("RESPONSE", item)]

    def _numbered(self, stem: list[Element]) -> list[Element]:
        is_renumbered = any(section.first_number for section in self.spec.sections)
        return _labelled(f"{self.question.number}. ", stem) if is_renumbered else stem

    def _part(self, index: int) -> Element:
        stem = self.xhtml.elements(self.content.parts[index].stem)
        stem = _labelled(f"({self.question.parts[index].letter}) ", stem)
        return Q.div({"class": names.PART_CLASS}, *stem, self._part_response(index))

    def _part_response(self, index: int) -> Element:
        printed, options = self.question.parts[index], self.content.parts[index].options
        name = f"RESPONSE_{index + 1}"
        if not options:
            return _answer_box(name, printed.part)
        return self._choices(name, printed.part, options, range(len(options)), printed.labels)

    def _gaps(self) -> list[Element]:
        """A menu holds plain text only. Other options follow the stem, under the gap's number."""
        below = []

        def control(blank: nodes.Blank) -> Element:
            name, part = f"RESPONSE_{blank.index + 1}", self.question.item.parts[blank.index]
            if not part.options:
                return _field(name, part)
            words = list(map(_as_words, self.content.parts[blank.index].options))
            if all(words):
                choices = (
                    Q.inlineChoice(text, identifier=names.CHOICE_PREFIX + letter)
                    for letter, text in zip(OPTION_LETTERS, words, strict=False)
                )
                return Q.inlineChoiceInteraction(*choices, responseIdentifier=name, shuffle="false")
            heading = Q.p(_label(f"({blank.label})"))
            below.append(Q.div(heading, self._part_response(blank.index)))
            return Q.span(f"({blank.label})\u00a0________", {"class": names.BLANK_CLASS})

        stem = self._numbered(self.xhtml.elements(self.content.stem, control))
        return [Q.div({"class": names.GAPS_CLASS}, *stem), *below]

    def _options(
        self, kind: str, options: Sequence[Blocks], order: Sequence[int], labels: str
    ) -> list[Element]:
        """In printed order, each named by its letter in the bank, so that versions score alike."""
        return [
            Q(
                kind,
                {"identifier": names.CHOICE_PREFIX + OPTION_LETTERS[index]},
                {} if self.question.item.shuffle else {"fixed": "true"},
                *([_label(f"{label}. ")] if self.spec.labels else []),
                *self.xhtml.flow(options[index]),
            )
            for index, label in zip(order, labels, strict=True)
        ]

    def _choices(
        self,
        name: str,
        asked: Answerable,
        options: Sequence[Blocks],
        order: Sequence[int],
        labels: str,
    ) -> Element:
        return Q.choiceInteraction(
            *self._options("simpleChoice", options, order, labels),
            responseIdentifier=name,
            shuffle="false",
            maxChoices="0" if asked.response_type == "multiple" else "1",
        )

    def _match(self) -> Element:
        """A row takes one option, and an option may serve any number of rows."""
        kind, question = "simpleAssociableChoice", self.question
        rows = [
            Q(kind, *self.xhtml.flow(row.stem), identifier=scoring_writer.row_identifier(index))
            for index, row in enumerate(self.content.parts)
        ]
        options = self._options(kind, self.content.options, question.option_order, question.labels)
        for side, most in ((rows, 1), (options, len(rows))):
            for choice in side:
                choice.set("matchMax", str(most))
        return Q.matchInteraction(
            Q.simpleMatchSet(*rows),
            Q.simpleMatchSet(*options),
            responseIdentifier="RESPONSE",
            shuffle="false",
            maxAssociations=str(len(rows)),
        )


def page_element(identifier: str, title: str, language: str, shown: list[Element]) -> Element:
    """A fixed page, as an item that asks nothing."""
    sheet = Q.stylesheet(href=names.STYLE_SHEET, type="text/css")
    body = Q.itemBody(Q.div(*shown), {"class": names.PAGE_CLASS})
    return _item(identifier, title, language, sheet, body)


def _item(identifier: str, title: str, language: str, *children: Element) -> Element:
    return Q.assessmentItem(
        {**names.QTI_SCHEMA, f"{{{names.XML}}}lang": language},
        *children,
        identifier=identifier,
        title=title,
        toolName=names.TOOL,
        adaptive="false",
        timeDependent="false",
    )


def _label(text: str) -> Element:
    return Q.span(text, {"class": names.LABEL_CLASS})


def _labelled(text: str, blocks: list[Element]) -> list[Element]:
    """The label starts the first paragraph, or has one to itself."""
    if not blocks or tag(blocks[0]) != "p":
        blocks = [Q.p(), *blocks]
    label = _label(text)
    label.tail, blocks[0].text = blocks[0].text, None
    blocks[0].insert(0, label)
    return blocks


def _as_words(option: Blocks) -> str:
    match option:
        case (nodes.Paragraph((nodes.Text(words),)),):
            return words
    return ""


def _field(name: str, asked: Answerable) -> Element:
    """Every field is as wide as the next, so that none hints at its answer."""
    marks = {"class": names.CLASS + asked.response_type}
    return Q.textEntryInteraction(marks, responseIdentifier=name, expectedLength="20")


def _answer_box(name: str, asked: Answerable) -> Element:
    if asked.response_type != "written":
        return Q.p(_field(name, asked))
    return Q.extendedTextInteraction(
        {"responseIdentifier": name},
        {"expectedLines": str(asked.answer_lines)} if asked.answer_lines else {},
        {} if asked.answer_space == "lines" else {"class": names.CLASS + asked.answer_space},
    )
