"""Exports a form as a QTI 2.1 package. The same form always gives the same bytes."""

import hashlib
import re
import zipfile
from io import BytesIO
from pathlib import Path

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path, write_atomically
from sphinx_testform.content.form_passages import passage_on_form
from sphinx_testform.content.rationales import shown_rationale
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import FixedPages, fixed_pages
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.exchange.qti import manifest_writer, names
from sphinx_testform.exchange.qti.assessment_writer import AssessmentWriter, ItemFile
from sphinx_testform.exchange.qti.item_writer import ItemWriter, page_element
from sphinx_testform.exchange.qti.xhtml import STYLE_SHEET, XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms.form import Form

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
        self.language = "-".join(re.findall("[A-Za-z0-9]{1,8}", edition.language)[:2]) or "en"
        self.item_files: dict[str, ItemFile] = {}
        self.documents: dict[str, Element] = {}
        self.resources: list[Element] = []

    def files(self) -> dict[str, bytes]:
        problems = []
        for group in self.edition.groups(self.form):
            for question in group.questions:
                try:
                    self._add_item(question, group)
                except Diagnostic as error:
                    problems.append(f"{question.item.source}: item {question.item.id}: {error}.")
        if problems:
            raise InputError(*problems)
        try:
            test = self._test()
        except (Diagnostic, ValueError) as error:
            raise InputError(
                f"The title, directions or fixed pages cannot be exported: {error}."
            ) from None
        needs = map(manifest_writer.dependency, [each.get("identifier") for each in self.resources])
        listed = manifest_writer.resource("test", "_test", _TEST, test, *needs)
        manifest = manifest_writer.manifest_element("_manifest", [listed, *self.resources])
        documents = {names.MANIFEST: manifest, _TEST: test, **self.documents}
        return {
            **{name: _serialised(root) for name, root in documents.items()},
            names.STYLE_SHEET: STYLE_SHEET.encode(),
            **self.xhtml.images,
        }

    def _add_item(self, question: Question, group: Group) -> None:
        bank, item = self.edition.bank, question.item
        if not item.has_text:
            raise Diagnostic("it has no text to export. Join a file with its text to the bank")
        identifier = _identifier(item.id)
        file = ItemFile(identifier, f"{question.position:03}-{identifier}.xml")
        numbers = {each.item.id: each.number for each in group.questions}
        stimulus = passage_on_form(bank, group.stimulus, numbers) if group.stimulus else ()
        rationale = shown_rationale(bank, item)
        writer = ItemWriter(question, self.xhtml, self.edition.spec)
        try:
            root = writer.element(identifier, self.language, stimulus, rationale)
            metadata = manifest_writer.item_metadata(bank, item)
        except ValueError:
            raise Diagnostic("a cell has a control character. Delete it") from None
        self.item_files[item.id] = self._add(file, root, metadata)

    def _add(self, file: ItemFile, root: Element, *metadata: Element) -> ItemFile:
        self.documents[file.name] = root
        listed = manifest_writer.resource("item", file.identifier, file.name, root, *metadata)
        self.resources.append(listed)
        return file

    def _shown(self, pages: FixedPages) -> list[Element]:
        return [*self.xhtml.elements(pages.text), *map(self.xhtml.drawing, pages.drawings)]

    def _test(self) -> Element:
        sides: dict[str, list[ItemFile]] = {"front": [], "back": []}
        always_shown = []
        for number, pages in enumerate(fixed_pages(self.edition.bank, self.edition.spec), 1):
            # Where there is no going back, a formula sheet at the end would come too late.
            if pages.side == "back" and not self.edition.spec.screen.back:
                always_shown += self._shown(pages)
                continue
            file = ItemFile(f"_page-{number}", f"page-{number}.xml")
            root = page_element(file.identifier, pages.path.stem, self.language, self._shown(pages))
            sides[pages.side].append(self._add(file, root))
        writer = AssessmentWriter(
            self.edition,
            self.form,
            self.item_files,
            sides["front"],
            sides["back"],
            always_shown,
            self.xhtml,
        )
        identifier = "_" + _identifier("test-" + self.edition.file_stem(self.form))
        return writer.element(identifier)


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
