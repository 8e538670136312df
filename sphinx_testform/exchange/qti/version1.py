"""The quizzes and question banks of a QTI 1.2 package, such as Canvas exports."""

import posixpath
from collections.abc import Mapping

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange.descriptions import Descriptions
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, StimulusDraft, point_count
from sphinx_testform.exchange.package import Package
from sphinx_testform.exchange.qti.item_reader import html_reader
from sphinx_testform.exchange.qti.version1_item import Version1Item, is_description, metadata
from sphinx_testform.exchange.safe_xml import Element, tag, text_at
from sphinx_testform.exchange.text import html_source

_PARENT = "parent_stimulus_item_ident"
_GROUPS = ("{*}assessment", "{*}objectbank", "{*}section")


def read_version1(roots: Mapping[str, Element], package: Package, draft_bank: DraftBank) -> None:
    """`roots` are all the XML files of the package, by name."""
    files = {name: root for name, root in roots.items() if tag(root) == "questestinterop"}
    # A course export has each quiz twice, and only the .qti file has every kind of question.
    whole = {_ident(root) for name, root in files.items() if name.endswith(".qti")} - {None}
    known = {each.get("ident") for root in files.values() for each in root.iter()}
    settings = {root.get("identifier"): root for root in roots.values() if tag(root) == "quiz"}
    first = len(draft_bank.drafts)
    originals: dict[int, str] = {}
    for name, root in files.items():
        if name.endswith(".qti") or _ident(root) not in whole:
            quiz = _Quiz(name, package, draft_bank, settings.get(_ident(root)))
            originals |= quiz.read(root)
            quiz.name_what_is_elsewhere(root, known)
    _drop_copies(draft_bank, first, originals)


def _ident(root: Element) -> str | None:
    return next((each.get("ident") for each in root.iter(*_GROUPS)), None)


def _drop_copies(draft_bank: DraftBank, first: int, originals: dict[int, str]) -> None:
    """A quiz has its own copy of a question from a bank, and a form must not draw both."""

    def content(draft: ItemDraft) -> tuple[object, ...]:
        return draft.stem, draft.options, draft.key, draft.parts, draft.passage

    seen: dict[str, ItemDraft] = {}
    drafts, draft_bank.drafts[first:] = draft_bank.drafts[first:], []
    for draft in drafts:
        earlier = seen.setdefault(originals.get(id(draft)) or draft.id, draft)
        if earlier is not draft and content(earlier) == content(draft):
            draft_bank.skip(draft, Diagnostic(f"it is a copy of {earlier.id}, which was imported"))
        else:
            draft_bank.drafts.append(draft)


class _Quiz:
    def __init__(
        self, file: str, package: Package, draft_bank: DraftBank, settings: Element | None
    ) -> None:
        self.file, self.package, self.draft_bank = file, package, draft_bank
        self.shuffles = settings is not None and text_at(settings, "shuffle_answers") == "true"
        description = "" if settings is None else text_at(settings, "description")
        self.notes = [
            f"the description of its quiz, in {posixpath.dirname(file) or file}, is not kept"
        ] * bool(description)

    def read(self, root: Element) -> dict[int, str]:
        """Gives the bank question that each draft was copied from, by the draft's `id()`."""
        items = list(root.iter("{*}item"))
        by_ident = {item.get("ident"): item for item in items}
        parents = {item: by_ident.get(_parent(item) or "") for item in items}
        linked = set(parents.values())
        descriptions, group, originals = Descriptions(self.draft_bank), None, {}
        for item in items:
            fields, place = metadata(item), Location(self.file, item.sourceline)
            if group is not (group := next(item.iterancestors(*_GROUPS[:2]), None)):
                descriptions.end()
            if is_description(item) and item in linked:
                descriptions.end()
                continue
            begin = descriptions.description if is_description(item) else descriptions.question
            with begin(place, item.get("title") or item.get("ident", "")) as draft:
                self._fill(draft, item)
                self._describe(draft, item, fields)
                if (parent := parents[item]) is not None and is_description(parent):
                    text = ItemDraft(place, "", notes=draft.notes)
                    self._fill(text, parent)
                    origin = f"{self.file} {parent.get('ident')}"
                    draft.passage = StimulusDraft(origin, parent.get("title", ""), text.stem)
                elif _parent(item):
                    draft.notes.append("its stimulus is not in the file")
                originals[id(draft)] = fields.get("assessment_question_identifierref", "")
        descriptions.end()
        return originals

    def name_what_is_elsewhere(self, root: Element, known: set[str | None]) -> None:
        """Canvas exports a quiz without the question banks that it draws from."""
        for link in root.iter("{*}sourcebank_ref", "{*}itemref", "{*}bankentry_item"):
            target = link.get("item_ref") or link.get("linkrefid") or (link.text or "").strip()
            if target not in known:
                reason = "it draws from a question bank that is not here. Export the whole course"
                draft = ItemDraft(Location(self.file, link.sourceline), target)
                self.draft_bank.skip(draft, Diagnostic(reason))

    def _fill(self, draft: ItemDraft, item: Element) -> None:
        reader = html_reader(self.draft_bank, self.package, self.file, draft.notes)

        def read_html(source: str) -> Blocks:
            return reader.read(html_source.from_html(source))

        Version1Item(item, draft, read_html, self.shuffles).read()

    def _describe(self, draft: ItemDraft, item: Element, fields: dict[str, str]) -> None:
        groups = list(item.iterancestors(*_GROUPS))
        titles = (metadata(group).get("bank_title") or group.get("title") for group in groups)
        draft.id = item.get("ident", "")
        draft.columns["title"] = item.get("title", "")
        draft.columns["category"] = "/".join(filter(None, reversed(list(titles))))
        path = "selection_ordering/selection/selection_extension/points_per_item"
        given = [text_at(group, path) for group in groups[:1]]
        given += [fields.get(name, "") for name in ("points_possible", "cc_weighting")]
        draft.points = point_count(next(filter(None, given), ""))
        draft.notes += self.notes


def _parent(item: Element) -> str | None:
    holders = (each.get(_PARENT) for each in item.iterancestors("{*}section"))
    return metadata(item).get(_PARENT) or next(filter(None, holders), None)
