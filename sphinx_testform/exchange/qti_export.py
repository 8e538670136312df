"""Exports a form as a QTI 2.1 package. The same form always gives the same bytes."""

import hashlib
import re
import zipfile
from io import BytesIO
from pathlib import Path

from lxml import etree

from sphinx_testform.content.nodes import ContentError
from sphinx_testform.edition import Edition, Question
from sphinx_testform.errors import InputError
from sphinx_testform.exchange.qti import manifest_writer, names
from sphinx_testform.exchange.qti.item_writer import QTI_SCHEMA, Q, item_element, score_declaration
from sphinx_testform.exchange.qti.xhtml import STYLE_SHEET, XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.files import shown_path, write_atomically
from sphinx_testform.forms import Form

_TEST = "test.xml"
_UNIX = 3


def export_qti(edition: Edition, form: Form, to: Path) -> None:
    if to.is_file() and to.stat().st_size and to.suffix.lower() != ".zip":
        raise InputError(f"{shown_path(to)} exists, and is left as it is. Name a .zip file.")
    content = _zipped(_Package(edition, form).files())
    try:
        write_atomically(to, content)
    except OSError as error:
        raise InputError(f"{shown_path(to)}: cannot write there ({error.strerror}).") from None


class _Package:
    def __init__(self, edition: Edition, form: Form) -> None:
        self.edition, self.form = edition, form
        self.xhtml = XhtmlWriter()
        self.identifiers = {id_: _identifier(id_) for id_ in form.ids}
        self.documents: dict[str, Element] = {}
        self.resources: list[Element] = []

    def files(self) -> dict[str, bytes]:
        problems = []
        for question in self.edition.questions(self.form):
            item = question.item
            try:
                self._add_item(question)
            except ContentError as error:
                problems.append(f"{item.source}: item {item.id}: {error}.")
        if problems:
            raise InputError(*problems)
        try:
            test = self._test()
        except (ContentError, ValueError) as error:
            raise InputError(f"The title or instructions cannot be exported: {error}.") from None
        needs = map(manifest_writer.dependency, self.identifiers.values())
        listed = manifest_writer.resource("test", "_test", _TEST, test, *needs)
        manifest = manifest_writer.manifest_element("_manifest", [listed, *self.resources])
        documents = {names.MANIFEST: manifest, _TEST: test, **self.documents}
        return {
            **{name: _serialised(root) for name, root in documents.items()},
            names.STYLE_SHEET: STYLE_SHEET.encode(),
            **self.xhtml.images,
        }

    def _file(self, question: Question) -> str:
        return f"{question.number:03}-{self.identifiers[question.item.id]}.xml"

    def _add_item(self, question: Question) -> None:
        bank, item = self.edition.bank, question.item
        if not item.has_text:
            raise ContentError("it has no text to export. Join a file with its text to the bank")
        identifier, file = self.identifiers[item.id], self._file(question)
        language = "-".join(re.findall("[A-Za-z0-9]{1,8}", self.edition.language)[:2]) or "en"
        try:
            root = item_element(bank, question, identifier, language, self.xhtml)
            metadata = manifest_writer.item_metadata(bank, item)
        except ValueError:
            raise ContentError("a cell has a control character. Delete it") from None
        self.documents[file] = root
        self.resources.append(manifest_writer.resource("item", identifier, file, root, metadata))

    def _section(self, title: str) -> Element:
        section = Q.assessmentSection(identifier="_form", title=title, visible="true")
        if instructions := self.xhtml.elements(self.edition.instructions):
            marks = {"view": "candidate", "class": names.INSTRUCTIONS_CLASS}
            section.append(Q.rubricBlock(marks, *instructions))
        for group in self.edition.groups(self.form):
            references = [
                Q.assessmentItemRef(identifier=self.identifiers[q.item.id], href=self._file(q))
                for q in group.questions
            ]
            if group.stimulus is None:
                section.extend(references)
                continue
            marks = {"identifier": f"_set-{group.questions[0].number}", "title": group.stimulus.id}
            section.append(Q.assessmentSection(marks, *references, visible="false"))
        return section

    def _test(self) -> Element:
        title = f"{self.edition.title}, {self.form.name}"
        section = self._section(title)
        screen = self.edition.spec.screen
        limit = [Q.timeLimits(maxTime=f"{screen.minutes * 60:g}")] if screen.minutes else []
        navigation = {"navigationMode": "nonlinear" if screen.back else "linear"}
        total = Q.sum(Q.testVariables(variableIdentifier="SCORE"))
        return Q.assessmentTest(
            QTI_SCHEMA,
            score_declaration(),
            *limit,
            Q.stylesheet(href=names.STYLE_SHEET, type="text/css"),
            Q.testPart(navigation, section, identifier="_part", submissionMode="individual"),
            Q.outcomeProcessing(Q.setOutcomeValue(total, identifier="SCORE")),
            identifier="_" + _identifier("test-" + self.edition.file_stem(self.form)),
            title=title,
            toolName=names.TOOL,
        )


def _identifier(id_: str) -> str:
    """The id if QTI allows it. Only the package's own names start with an underscore."""
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,59}", id_):
        return id_
    digest = hashlib.sha256(id_.encode()).hexdigest()[:10]
    return f"item-{re.sub(r'[^A-Za-z0-9]+', '-', id_)[:30].strip('-')}-{digest}"


def _serialised(root: Element) -> bytes:
    """Not indented: between inline elements, white space would be text."""
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8"))


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
