"""One question as a QTI 2.1 item that stands alone."""

from lxml.builder import ElementMaker

from sphinx_testform.bank.model import OPTION_LETTERS, Bank, Item
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import item_content, rationale_content, stimulus_content
from sphinx_testform.edition import Question
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.qti.xhtml import XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element

Q = ElementMaker(namespace=names.QTI, nsmap={None: names.QTI, "xsi": names.XSI})
QTI_SCHEMA = {
    f"{{{names.XSI}}}schemaLocation": (
        f"{names.QTI} http://www.imsglobal.org/xsd/qti/qtiv2p1/imsqti_v2p1.xsd"
    )
}
_MATCH_CORRECT = "http://www.imsglobal.org/question/qti_v2p1/rptemplates/match_correct"


def item_element(
    bank: Bank, question: Question, identifier: str, language: str, xhtml: XhtmlWriter
) -> Element:
    item = question.item
    content = item_content(bank, item)
    body = Q.itemBody(
        *_stimulus(bank, item, xhtml),
        *xhtml.elements(content.stem),
        _choices(question, content.options, xhtml) if item.options else _answer_box(item),
    )
    root = Q.assessmentItem(
        {**QTI_SCHEMA, f"{{{names.XML}}}lang": language},
        _response(item),
        score_declaration(_most_points(item)),
        identifier=identifier,
        title=item.id,
        toolName=names.TOOL,
        adaptive="false",
        timeDependent="false",
    )
    rationale = xhtml.elements(rationale_content(bank, item))
    if rationale:
        root.append(
            Q.outcomeDeclaration(identifier="FEEDBACK", cardinality="single", baseType="identifier")
        )
    root.extend([Q.stylesheet(href=names.STYLE_SHEET, type="text/css"), body])
    if item.options and item.key:
        root.append(Q.responseProcessing(template=_MATCH_CORRECT))
    if rationale:
        # Nothing sets FEEDBACK, so a candidate never sees this unless the platform is told to.
        shown = {"outcomeIdentifier": "FEEDBACK", "identifier": "rationale", "showHide": "show"}
        root.append(Q.modalFeedback(*rationale, shown))
    return root


def score_declaration(most: int | None = None) -> Element:
    return Q.outcomeDeclaration(
        Q.defaultValue(Q.value("0")),
        {"identifier": "SCORE", "cardinality": "single", "baseType": "float"},
        {"normalMaximum": str(most)} if most else {},
    )


def _most_points(item: Item) -> int:
    """A key is worth one point. A written response has as many as its model has steps."""
    return max(1, len(item.parameters.steps) if item.parameters and not item.options else 1)


def _has_several_keys(item: Item) -> bool:
    return bool(item.options) and len(item.key) > 1


def _response(item: Item) -> Element:
    right = [names.CHOICE_PREFIX + letter for letter in item.key] if item.options else [item.key]
    return Q.responseDeclaration(
        *([Q.correctResponse(*map(Q.value, right))] if item.key else []),
        identifier="RESPONSE",
        cardinality="multiple" if _has_several_keys(item) else "single",
        baseType="identifier" if item.options else "string",
    )


def _stimulus(bank: Bank, item: Item, xhtml: XhtmlWriter) -> list[Element]:
    """Each item holds its own copy: many platforms import items and leave the test behind."""
    text = stimulus_content(bank, bank.stimuli[item.stimulus]) if item.stimulus else ()
    marks = {"class": names.STIMULUS_CLASS, "label": (item.stimulus or "")[:256]}
    return [Q.div(marks, *xhtml.elements(text))] if text else []


def _choices(question: Question, options: tuple[Blocks, ...], xhtml: XhtmlWriter) -> Element:
    """In printed order, each named by its letter in the bank, so that versions score alike."""
    choices = (
        Q.simpleChoice(
            {"identifier": names.CHOICE_PREFIX + OPTION_LETTERS[index]},
            {} if question.item.shuffle else {"fixed": "true"},
            *xhtml.flow(options[index]),
        )
        for index in question.option_order
    )
    most = "0" if _has_several_keys(question.item) else "1"
    return Q.choiceInteraction(
        *choices, responseIdentifier="RESPONSE", shuffle="false", maxChoices=most
    )


def _answer_box(item: Item) -> Element:
    lines = {"expectedLines": str(item.answer_lines)} if item.answer_lines else {}
    return Q.extendedTextInteraction({"responseIdentifier": "RESPONSE"}, lines)
