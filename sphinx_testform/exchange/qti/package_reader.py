"""Finds the items in a QTI file, folder or package, and what its manifest and tests add to them."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.files import format_path
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange.columns import choose_column_name
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft, parse_points
from sphinx_testform.exchange.package import Archive, Folder, Package, resolve_reference
from sphinx_testform.exchange.qti import names, version3
from sphinx_testform.exchange.qti.item_reader import ItemReader, is_for_candidates
from sphinx_testform.exchange.qti.package_text import make_html_reader
from sphinx_testform.exchange.qti.version1 import read_version1
from sphinx_testform.exchange.safe_xml import (
    Element,
    find_text,
    find_texts,
    get_tag_name,
    parse_required_xml,
    parse_xml,
)
from sphinx_testform.items.bank import STIMULUS_PREFIX
from sphinx_testform.items.partial_credit import parse_partial_credit
from sphinx_testform.tables.decoding import read_bytes

_ZIP_SIGNATURE = b"PK"
# How our manifest names a marking field of a part, as in parts.2.answer_unit.
_PART_FIELD = re.compile(
    r"parts\.(?P<number>[1-9][0-9]?)\.(?P<name>partial_credit|answer_case|answer_unit)"
)


def read_qti(path: Path, draft_bank: DraftBank) -> None:
    """Add the items of a folder, a zip archive or one XML file to the draft bank.

    One file brings with it the files beside it that it refers to.
    """
    if path.is_dir():
        reader = _PackageReader(Folder(path), draft_bank)
        reader.load_all_files()
    else:
        content = read_bytes(path)
        if content.startswith(_ZIP_SIGNATURE):
            reader = _PackageReader(Archive(content, format_path(path)), draft_bank)
            reader.load_all_files()
        else:
            reader = _PackageReader(Folder(path.parent), draft_bank)
            reader.add_file(path.name, parse_required_xml(content, format_path(path)))
    reader.read_items()


class _ItemReference(NamedTuple):
    """An <assessmentItemRef>, with the name of the test's file that it is in."""

    test_file: str
    element: Element


class _PackageReader:
    """Parses the XML files of a package, and then reads the items among them."""

    def __init__(self, package: Package, draft_bank: DraftBank) -> None:
        self.package = package
        self.draft_bank = draft_bank
        # All three are by the name of a file. The root of one that could not be parsed is None.
        self.roots: dict[str, Element | None] = {}
        self.manifest_resources: dict[str, Element] = {}
        self.test_references: dict[str, _ItemReference] = {}

    def load_all_files(self) -> None:
        """Parse every XML file of the package that is not hidden or in a hidden folder."""
        for name in self.package.list_files():
            is_hidden = "/." in f"/{name}"
            if name.lower().endswith((".xml", ".qti")) and not is_hidden:
                self._load_file(name)

    def add_file(self, name: str, root: Element) -> None:
        """Keep a parsed file. Of a manifest or a test, also record the files that it lists."""
        self.roots[name] = root
        version3.respell(root)
        if get_tag_name(root) == "manifest":
            resources = [
                resource
                for resource in root.iter("{*}resource")
                if resource.get("type", "").startswith("imsqti_")
            ]
            self.manifest_resources.update(self._resolve_links(name, resources))
        elif get_tag_name(root) in ("assessmentTest", "assessmentSection"):
            for target, element in self._resolve_links(name, root.iter("{*}assessmentItemRef")):
                self.test_references.setdefault(target, _ItemReference(name, element))

    def read_items(self) -> None:
        """Add every item to the draft bank.

        Items stand in the order of the tests, then of the manifest, then of their files' names.
        Those of QTI 1.2 come last.
        """
        # A file that is loaded here may list more.
        while unloaded := [name for name in self._list_linked_files() if name not in self.roots]:
            for name in unloaded:
                self._load_file(name)
        for name in dict.fromkeys([*self._list_linked_files(), *self.roots]):
            root = self.roots[name]
            if root is not None and get_tag_name(root) == "assessmentItem":
                self._read_item(name, root)
        parsed_roots = {name: root for name, root in self.roots.items() if root is not None}
        read_version1(parsed_roots, self.package, self.draft_bank)

    def _list_linked_files(self) -> list[str]:
        """The files that the tests list, and then those that the manifest lists."""
        return [*self.test_references, *self.manifest_resources]

    def _load_file(self, name: str) -> None:
        """Parse a file and keep it, or list it as skipped. No file is tried twice."""
        if name in self.roots:
            return
        self.roots[name] = None
        try:
            root = self._parse_file(name)
        except Diagnostic as reason:
            self._skip(Location(name), reason)
        else:
            self.add_file(name, root)

    def _parse_file(self, name: str) -> Element:
        """The root element of a file. A fault leaves out the file's name, which its label has."""
        content = self.package.read(name)
        if content is None:
            raise Diagnostic("the file is listed but missing")
        try:
            return parse_xml(content, name)
        except Diagnostic as fault:
            line = None
            if isinstance(fault.location, Location) and fault.location.number is not None:
                line = f"line {fault.location.number}"
            raise Diagnostic(fault.text, location=line) from None

    def _resolve_links(self, file: str, links: Iterable[Element]) -> Iterator[tuple[str, Element]]:
        """The name of the file that each link points to, with the link.

        A link that leads out of the package is listed as skipped.
        """
        for link in links:
            href_holder = link if link.get("href") else link.find("{*}file")
            if href_holder is None:
                continue
            base = link.get(f"{{{names.XML}}}base", "")
            try:
                target = resolve_reference(base + href_holder.get("href", ""), file)
            except Diagnostic as reason:
                self._skip(Location(file, link.sourceline), reason)
            else:
                yield target, link

    def _skip(self, location: Location, reason: Diagnostic) -> None:
        """List a file or a link as skipped, since it may have been a question."""
        self.draft_bank.skip(ItemDraft(location, name=""), reason)

    def _read_item(self, file: str, item: Element) -> None:
        """Add one item of QTI 2 or 3, with what its test and the manifest say of it."""
        if item.find(f"{{*}}itemBody[@class='{names.PAGE_CLASS}']") is not None:
            return  # A fixed page of ours, which belongs to a spec and not to a bank.
        title = item.get("title") or item.get("identifier", "")
        with self.draft_bank.add_question(Location(file), title) as draft:
            ItemReader(item, file, self.package, self.draft_bank, draft).read()
            if reference := self.test_references.get(file):
                _add_test_settings(draft, reference.element)
                self._add_section_rubrics(draft, reference)
            if file in self.manifest_resources:
                _add_metadata(draft, self.manifest_resources[file], names.is_our_export(item))

    def _add_section_rubrics(self, draft: ItemDraft, reference: _ItemReference) -> None:
        """Make the text that the item's sections show with it the start of its stimulus."""
        rubrics = _find_section_rubrics(reference.element)
        shown_rubrics = [rubric for rubric in rubrics if is_for_candidates(rubric)]
        if len(shown_rubrics) < len(rubrics):
            draft.notes.append("its section's notes for scorers or authors are not kept")
        reader = make_html_reader(self.draft_bank, self.package, reference.test_file, draft.notes)
        text: Blocks = ()
        for rubric in shown_rubrics:
            text += reader.read(rubric)
        if not text:
            return

        section_id = shown_rubrics[-1].getparent().get("identifier", "")
        item_stimulus = draft.stimulus or StimulusDraft(origin="", id=section_id, text=())
        draft.stimulus = StimulusDraft(
            origin=f"{reference.test_file} {section_id} {item_stimulus.origin}",
            id=item_stimulus.id,
            text=text + item_stimulus.text,
        )
        draft.notes.append("its section's rubric is its stimulus, which keeps those items together")


def _add_test_settings(draft: ItemDraft, reference: Element) -> None:
    """Give the draft the category that its test gives it, and note a weight that is lost."""
    if category := reference.get("category"):
        draft.columns["category"] = category
    weights = [parse_points(weight.get("value", "")) for weight in reference.iterfind("{*}weight")]
    test = reference.getroottree().getroot()
    if any(weight != 1 for weight in weights) and not names.is_our_export(test):
        draft.notes.append("its weight in the test is not kept; its points are its own")


def _find_section_rubrics(reference: Element) -> list[Element]:
    """The rubrics of the sections around an item, outermost first, without our own instructions."""
    sections = list(reference.iterancestors("{*}assessmentSection"))
    rubrics = []
    for section in reversed(sections):
        for rubric in section.iterfind("{*}rubricBlock"):
            if rubric.get("class") != names.INSTRUCTIONS_CLASS:
                rubrics.append(rubric)
    return rubrics


def _add_metadata(draft: ItemDraft, resource: Element, is_ours: bool) -> None:
    """Make columns of the LOM classifications and keywords in an item's entry in the manifest.

    Only in a package that we exported may they be keys, parameters and the like.
    """
    if is_ours and not draft.parts:
        draft.points = None  # It had none of its own unless that is among the columns.
    for taxon_path in resource.iterfind("{*}metadata//{*}taxonPath"):
        source = find_text(taxon_path, "source")
        value = "/".join(entry for entry in find_texts(taxon_path, "taxon/entry") if entry)
        if is_ours:
            _restore_column(draft, source, value)
        else:
            _add_classification(draft, source, value)
    keywords = [
        " ".join("".join(keyword.itertext()).split())
        for keyword in resource.iterfind("{*}metadata//{*}keyword")
    ]
    if tags := ", ".join(keywords):
        draft.columns["tags"] = tags


def _restore_column(draft: ItemDraft, column: str, value: str) -> None:
    """Put back a column that we exported, which may be the item's or its stimulus's."""
    if column == "stimulus":
        text = draft.stimulus.text if draft.stimulus else ()
        draft.stimulus = StimulusDraft(origin=value, id=value, text=text)
    elif column.startswith(STIMULUS_PREFIX) and draft.stimulus:
        draft.stimulus.columns[column.removeprefix(STIMULUS_PREFIX)] = value
    elif field := _PART_FIELD.fullmatch(column):
        for part in draft.parts[int(field["number"]) - 1 :][:1]:
            if field["name"] == "partial_credit":
                part.partial_credit = parse_partial_credit(value)
            else:
                setattr(part, field["name"], value)
    else:
        draft.columns[column] = value


def _add_classification(draft: ItemDraft, source: str, value: str) -> None:
    """Add another tool's classification to the column that is named after its source.

    A source may be a URI, such as `http://example.org/terms#Subject`. Its last word is the name.
    """
    last_word = source.rpartition("#")[2].rpartition("/")[2]
    column = choose_column_name(last_word or "category")
    values = [draft.columns.get(column, ""), value]
    draft.columns[column] = ", ".join(filter(None, values))
