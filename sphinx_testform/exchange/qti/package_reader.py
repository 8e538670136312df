"""Finds the items in a QTI file, folder or package, and what its manifest and tests add to them."""

from collections.abc import Iterator
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.exchange.columns import attribute_name
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft, point_count
from sphinx_testform.exchange.package import Archive, Folder, Package, resolve
from sphinx_testform.exchange.qti import item_reader, names, version3
from sphinx_testform.exchange.qti.version1 import read_version1
from sphinx_testform.exchange.safe_xml import Element, parse_xml, tag, text_at, texts_at
from sphinx_testform.items.bank import STIMULUS_PREFIX
from sphinx_testform.tables.decoding import read_bytes


def read_qti(path: Path, draft_bank: DraftBank) -> None:
    shown = shown_path(path)
    if path.is_dir():
        package: Package = Folder(path)
    elif (content := read_bytes(path)).startswith(b"PK"):
        package = Archive(content, shown)
    else:
        reader = _PackageReader(Folder(path.parent), draft_bank)
        reader.add(path.name, parse_xml(content, shown))
        reader.read_items()
        return
    reader = _PackageReader(package, draft_bank)
    for name in package.names():
        if name.lower().endswith((".xml", ".qti")) and "/." not in f"/{name}":
            reader.load(name)
    reader.read_items()


class _PackageReader:
    def __init__(self, package: Package, draft_bank: DraftBank) -> None:
        self.package, self.draft_bank = package, draft_bank
        self.roots: dict[str, Element | None] = {}
        self.resources: dict[str, Element] = {}
        self.references: dict[str, tuple[str, Element]] = {}

    def load(self, name: str) -> None:
        if name in self.roots:
            return
        self.roots[name] = None
        try:
            if (content := self.package.read(name)) is None:
                raise Diagnostic("the file is listed but missing")
            root = self._parsed(content, name)
        except Diagnostic as reason:
            self.draft_bank.skip(ItemDraft(Location(name), ""), reason)
        else:
            self.add(name, root)

    def _parsed(self, content: bytes, name: str) -> Element:
        try:
            return parse_xml(content, name)
        except InputError as error:
            raise Diagnostic(str(error).removeprefix(name).strip(":,. ")) from None

    def add(self, name: str, root: Element) -> None:
        self.roots[name] = root
        version3.respell(root)
        if tag(root) == "manifest":
            resources = root.iter("{*}resource")
            listed = [each for each in resources if each.get("type", "").startswith("imsqti_")]
            self.resources |= dict(self._targets(name, listed))
        elif tag(root) in ("assessmentTest", "assessmentSection"):
            for target, reference in self._targets(name, list(root.iter("{*}assessmentItemRef"))):
                self.references.setdefault(target, (name, reference))

    def _targets(self, name: str, links: list[Element]) -> Iterator[tuple[str, Element]]:
        for link in links:
            file = link if link.get("href") else link.find("{*}file")
            if file is None:
                continue
            base = link.get(f"{{{names.XML}}}base", "")
            try:
                yield resolve(base + file.get("href", ""), name), link
            except Diagnostic as reason:
                self.draft_bank.skip(ItemDraft(Location(name, link.sourceline), ""), reason)

    def read_items(self) -> None:
        """Items stand in the order of the tests, then of the manifest, then of their names."""
        while unread := [n for n in (*self.references, *self.resources) if n not in self.roots]:
            for name in unread:
                self.load(name)
        for name in dict.fromkeys([*self.references, *self.resources, *self.roots]):
            root = self.roots[name]
            if root is not None and tag(root) == "assessmentItem":
                self._read_item(name, root)
        roots = {name: root for name, root in self.roots.items() if root is not None}
        read_version1(roots, self.package, self.draft_bank)

    def _read_item(self, name: str, item: Element) -> None:
        if item.find(f"{{*}}itemBody[@class='{names.PAGE_CLASS}']") is not None:
            return  # A fixed page of ours, which belongs to a spec and not to a bank.
        title = item.get("title") or item.get("identifier", "")
        with self.draft_bank.question(Location(name), title) as draft:
            item_reader.ItemReader(item, name, self.package, self.draft_bank, draft).read()
            if name in self.references:
                self._add_section(draft, *self.references[name])
            if name in self.resources:
                _add_metadata(draft, self.resources[name], item_reader.is_ours(item))

    def _add_section(self, draft: ItemDraft, test: str, reference: Element) -> None:
        """What a section shows with each of its items is their stimulus."""
        if category := reference.get("category"):
            draft.columns["category"] = category
        weights = {point_count(each.get("value", "")) for each in reference.iterfind("{*}weight")}
        if weights - {1} and reference.getroottree().getroot().get("toolName") != names.TOOL:
            draft.notes.append("its weight in the test is not kept; its points are its own")
        sections = reversed(list(reference.iterancestors("{*}assessmentSection")))
        rubrics = [rubric for section in sections for rubric in section.iterfind("{*}rubricBlock")]
        rubrics = [each for each in rubrics if each.get("class") != names.INSTRUCTIONS_CLASS]
        shown = [rubric for rubric in rubrics if item_reader.is_for_candidates(rubric)]
        if len(shown) < len(rubrics):
            draft.notes.append("its section's notes for scorers or authors are not kept")
        reader = item_reader.html_reader(self.draft_bank, self.package, test, draft.notes)
        if not (text := tuple(block for rubric in shown for block in reader.read(rubric))):
            return
        id_ = shown[-1].getparent().get("identifier", "")
        own = draft.passage or StimulusDraft("", id_, ())
        draft.passage = StimulusDraft(f"{test} {id_} {own.origin}", own.id, text + own.text)
        draft.notes.append("its section's rubric is its stimulus, which keeps those items together")


def _add_metadata(draft: ItemDraft, resource: Element, ours: bool) -> None:
    """LOM's classifications are columns. Only our own may be keys, parameters and the like."""
    if ours and not draft.parts:
        draft.points = None  # It had none of its own unless that is among the columns.
    for path in resource.iterfind("{*}metadata//{*}taxonPath"):
        source = text_at(path, "source")
        value = "/".join(filter(None, texts_at(path, "taxon/entry")))
        if not ours:
            column = attribute_name(source.rpartition("#")[2].rpartition("/")[2] or "category")
            draft.columns[column] = ", ".join(filter(None, [draft.columns.get(column), value]))
        elif source == "stimulus":
            draft.passage = StimulusDraft(value, value, draft.passage.text if draft.passage else ())
        elif source.startswith(STIMULUS_PREFIX) and draft.passage:
            draft.passage.columns[source.removeprefix(STIMULUS_PREFIX)] = value
        else:
            draft.columns[source] = value
    keywords = resource.iterfind("{*}metadata//{*}keyword")
    if tags := ", ".join(" ".join("".join(word.itertext()).split()) for word in keywords):
        draft.columns["tags"] = tags
