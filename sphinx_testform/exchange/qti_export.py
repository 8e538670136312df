"""Exports a form as a QTI 2.1 package. The same form always gives the same bytes."""

import hashlib
import re
import zipfile
from io import BytesIO
from pathlib import Path

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, write_atomically
from sphinx_testform.content.form_passages import prepare_passage
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import FixedPages, read_fixed_pages
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.exchange.qti import manifest_writer, names
from sphinx_testform.exchange.qti.assessment_writer import AssessmentWriter, ItemFile
from sphinx_testform.exchange.qti.item_writer import ItemWriter, write_page
from sphinx_testform.exchange.qti.xhtml import STYLE_SHEET, XhtmlWriter
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.forms.form import Form

_TEST_FILE = "test.xml"
# One part of a language tag, such as `pt` or `BR` in `pt_BR`.
_LANGUAGE_SUBTAG = re.compile("[A-Za-z0-9]{1,8}")

# An id that can be an identifier as it is, such as `ALG-012`.
_PLAIN_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,59}")
# The package's own identifiers, and the names of the test's variables. No item may take one.
_RESERVED = re.compile(rf"{names.PACKAGE_PREFIX}.*|(SCORE|LEVEL)(_\d+)?|MAXSCORE|duration")
# Any other id gives an identifier with this much of its text, and of its hash.
_SLUG_CHARACTERS = 30
_HASH_DIGITS = 10

# Every entry of the zip is a Unix file with the mode rw-r--r--, whatever system writes it.
_UNIX = 3
_FILE_ATTRIBUTES = 0o100644 << 16


def export_qti(edition: Edition, form: Form, to: Path) -> None:
    """Write a form's package to a file. Only a .zip file or an empty one is replaced."""
    if to.is_file() and to.stat().st_size and to.suffix.lower() != ".zip":
        raise InputError(f"{format_path(to)} exists, and is left as it is. Name a .zip file.")
    content = _zip_files(_PackageWriter(edition, form).write_files())
    try:
        write_atomically(to, content)
    except OSError as error:
        raise InputError(f"{format_path(to)}: cannot write there ({error.strerror}).") from None


class _PackageWriter:
    """Writes the files of one form's package: its items, its test and the manifest of them."""

    def __init__(self, edition: Edition, form: Form) -> None:
        self.edition = edition
        self.form = form
        self.xhtml = XhtmlWriter()
        subtags = _LANGUAGE_SUBTAG.findall(edition.language)
        self.language = "-".join(subtags[:2]) or "en"
        self.files_by_item_id: dict[str, ItemFile] = {}
        # The QTI items, fixed pages included: by file name, and as the manifest lists them.
        self.documents: dict[str, Element] = {}
        self.resources: list[Element] = []

    def write_files(self) -> dict[str, bytes]:
        """The content of each file, by its name in the package."""
        self._add_questions()
        try:
            test = self._write_test()
        except (Diagnostic, ValueError) as error:
            raise InputError(
                f"The title, directions or fixed pages cannot be exported: {error}."
            ) from None
        manifest = manifest_writer.write_manifest(_TEST_FILE, test, self.resources)
        documents = {names.MANIFEST: manifest, _TEST_FILE: test, **self.documents}
        files = {name: _serialise(root) for name, root in documents.items()}
        files[names.STYLE_SHEET] = STYLE_SHEET.encode()
        return files | self.xhtml.images

    def _add_questions(self) -> None:
        """Add an item for each question, or raise an `InputError` that names all that fail."""
        problems = []
        for group in self.edition.groups(self.form):
            for question in group.questions:
                try:
                    self._add_question(question, group)
                except Diagnostic as error:
                    problems.append(f"{question.item.source}: item {question.item.id}: {error}.")
        if problems:
            raise InputError(*problems)

    def _add_question(self, question: Question, group: Group) -> None:
        bank, item = self.edition.bank, question.item
        if not item.has_text:
            raise Diagnostic("it has no text to export. Join a file with its text to the bank")
        identifier = _make_identifier(item.id)
        stimulus = self._read_passage(group)
        rationale = prepare_rationale(bank, item)
        writer = ItemWriter(question, self.xhtml, self.edition.spec)
        try:
            root = writer.write_item(identifier, self.language, stimulus, rationale)
            metadata = manifest_writer.write_item_metadata(bank, item)
        except ValueError:  # This is how lxml refuses a character that XML cannot hold.
            raise Diagnostic("a cell has a control character. Delete it") from None
        file = ItemFile(identifier, f"{question.position:03}-{identifier}.xml")
        self._add_document(file, root, metadata)
        self.files_by_item_id[item.id] = file

    def _read_passage(self, group: Group) -> Blocks:
        """The parsed text of a group's stimulus, with the numbers of its questions."""
        if group.stimulus is None:
            return ()
        numbers = {question.item.id: question.number for question in group.questions}
        return prepare_passage(self.edition.bank, group.stimulus, numbers)

    def _add_document(self, file: ItemFile, root: Element, metadata: Element | None = None) -> None:
        self.documents[file.name] = root
        resource = manifest_writer.write_item_resource(file.identifier, file.name, root, metadata)
        self.resources.append(resource)

    def _write_test(self) -> Element:
        """The `assessmentTest`. The fixed pages that it refers to are added as items on the way."""
        spec = self.edition.spec
        pages_by_side: dict[str, list[ItemFile]] = {"front": [], "back": []}
        always_shown = []
        for number, pages in enumerate(read_fixed_pages(self.edition.bank, spec), 1):
            content = self._write_page_content(pages)
            # Where there is no going back, a formula sheet at the end would come too late.
            if pages.side == "back" and not spec.screen.back:
                always_shown += content
                continue
            file = ItemFile(f"{names.PACKAGE_PREFIX}page-{number}", f"page-{number}.xml")
            root = write_page(file.identifier, pages.path.stem, self.language, content)
            self._add_document(file, root)
            pages_by_side[pages.side].append(file)
        writer = AssessmentWriter(
            edition=self.edition,
            form=self.form,
            files_by_item_id=self.files_by_item_id,
            front_pages=pages_by_side["front"],
            back_pages=pages_by_side["back"],
            always_shown=always_shown,
            xhtml=self.xhtml,
        )
        identifier = names.PACKAGE_PREFIX + _make_identifier(
            "test-" + self.edition.file_stem(self.form)
        )
        return writer.write_test(identifier)

    def _write_page_content(self, pages: FixedPages) -> list[Element]:
        text = self.xhtml.write_blocks(pages.text)
        return [*text, *map(self.xhtml.write_drawing, pages.drawings)]


def _make_identifier(name: str) -> str:
    """A QTI identifier for a name, which is the name itself if that is allowed and free."""
    if _PLAIN_IDENTIFIER.fullmatch(name) and not _RESERVED.fullmatch(name):
        return name
    slug = re.sub(r"[^A-Za-z0-9]+", "-", name)[:_SLUG_CHARACTERS].strip("-")
    digest = hashlib.sha256(name.encode()).hexdigest()[:_HASH_DIGITS]
    return f"item-{slug}-{digest}"


def _serialise(root: Element) -> bytes:
    """An XML file, not indented: between inline elements, white space would be text."""
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8"))


def _zip_files(files: dict[str, bytes]) -> bytes:
    """A zip archive that holds no date or other trace of where it was made."""
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = _UNIX
            entry.external_attr = _FILE_ATTRIBUTES
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
