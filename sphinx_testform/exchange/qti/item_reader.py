"""One QTI 2 or 3 item to a draft."""

import posixpath
import re
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import GAP, DraftBank, ItemDraft, PartDraft, StimulusDraft
from sphinx_testform.exchange.package import Package, resolve
from sphinx_testform.exchange.qti import interactions, keys, names, version3
from sphinx_testform.exchange.safe_xml import Element, detach, parse_xml, tag
from sphinx_testform.exchange.text import html_source
from sphinx_testform.exchange.text.html_reader import HtmlReader
from sphinx_testform.tables.decoding import decode_text

_FEEDBACK = ("feedbackInline", "feedbackBlock", "infoControl")
# Canvas starts the address of a file with this, and keeps the file in one of these folders.
_FILE_BASE = re.compile(r"\s*(?:\$|%24)IMS[-_]CC[-_]FILEBASE(?:\$|%24)/?")
_FILE_FOLDERS = ("web_resources/", "../web_resources/", "", "../")


def html_reader(
    draft_bank: DraftBank, package: Package, file: str, notes: list[str], is_exact: bool = False
) -> HtmlReader:
    def find_image(source: str) -> tuple[str, bytes | None]:
        if base := _FILE_BASE.match(source):
            name = resolve(source[base.end() :], "")
            places = (posixpath.join(posixpath.dirname(file), f, name) for f in _FILE_FOLDERS)
            inside = (each for each in map(posixpath.normpath, places) if each[:3] != "../")
            return name, next(filter(None, map(package.read, inside)), None)
        name = resolve(source, file)
        return name, package.read(name)

    return HtmlReader(draft_bank, find_image, notes, is_exact)


def is_for_candidates(rubric: Element) -> bool:
    return "candidate" in rubric.get("view", "").split()


def is_ours(item: Element) -> bool:
    return bool(item.get("toolName") == names.TOOL)


class ItemReader:
    """Takes the item's tree apart as it goes, so that what remains of the body is the stem."""

    def __init__(
        self, item: Element, file: str, package: Package, draft_bank: DraftBank, draft: ItemDraft
    ):
        self.item, self.file, self.package = item, file, package
        self.draft_bank, self.draft = draft_bank, draft
        self.reader = html_reader(draft_bank, package, file, draft.notes, is_ours(item))
        self.interactions = interactions.InteractionReader(item, draft, self.reader, is_ours(item))

    def read(self) -> None:
        body = self.item.find("{*}itemBody")
        if body is None:
            raise Diagnostic("it has no body")
        self._stand_in_for_media(body)
        found = self._interactions(body)
        feedback = self._take_feedback(body)
        self._take_passage(body)
        for label in _of_class(body, names.LABEL_CLASS) if is_ours(self.item) else ():
            detach(label)
        self.draft.points = keys.outcome_maximum(self.item)
        if tag(found[0]) == "matchInteraction":
            self._match(body, found[0])
        else:
            self._responses(body, found)
        interactions.share_points(self.draft)
        for part, choice in feedback:
            about = self.interactions.options.get(choice, ())
            self.draft.add_feedback(partial(self.reader.read, part), about)
        for part in self.item.iterfind("{*}modalFeedback"):
            self.draft.add_feedback(partial(self.reader.read, part))
        if self.draft.parts and self.item.find(".//{*}lookupOutcomeValue") is not None:
            self.draft.notes.append("its parts share its points; its table of scores is not kept")
        self._identify()

    def _match(self, body: Element, interaction: Element) -> None:
        may_shuffle = self.interactions.may_shuffle(interaction)
        match = self.interactions.match(interaction)
        stem, reorder = self.reader.read(body), may_shuffle and not is_ours(self.item)
        item_types.set_match(self.draft, stem, match.pairs, match.options, reorder)
        for part, points in zip(self.draft.parts, match.points, strict=True):
            part.points = points
        if not may_shuffle:
            self.draft.columns["shuffle"] = "no"

    def _responses(self, body: Element, found: list[Element]) -> None:
        are_inline = all(tag(each) in interactions.INLINE for each in found)
        is_one = len(found) == 1 and tag(found[0]) != "gapMatchInteraction"
        has_parts = _of_class(body, names.GAPS_CLASS) or _of_class(body, names.PART_CLASS)
        if is_ours(self.item) and has_parts:
            self._own_parts(body, found)
            return
        responses: list[PartDraft] = []
        for interaction in found:
            may_shuffle = self.interactions.may_shuffle(interaction)
            is_sorted = may_shuffle and not is_one
            for response in self.interactions.responses(interaction):
                responses.append(grading.reordered(response) if is_sorted else response)
        stem = self.reader.read(body)
        if not is_one:
            set_type = item_types.set_gaps if are_inline else item_types.set_parts
            set_type(self.draft, stem, responses)
            return
        if not are_inline:
            stem = item_types.without_gaps(stem)
        item_types.set_single(self.draft, stem, responses[0])
        if self.draft.options and not may_shuffle:
            self.draft.columns["shuffle"] = "no"

    def _own_parts(self, body: Element, found: list[Element]) -> None:
        """What we exported says where each part starts, and what it is worth."""
        parts = []
        for interaction in sorted(found, key=lambda e: e.get("responseIdentifier", "").zfill(20)):
            score = names.score_of(interaction.get("responseIdentifier", ""))
            parts += self.interactions.responses(interaction)
            parts[-1].points = keys.outcome_maximum(self.item, score) or 0
        for stem in _of_class(body, names.GAPS_CLASS):
            for blank in _of_class(stem, names.BLANK_CLASS):
                blank.text = GAP
            item_types.set_gaps(self.draft, self.reader.read(stem), parts)
            return
        holders = _of_class(body, names.PART_CLASS)
        if len(holders) != len(parts):
            raise Diagnostic("its parts do not each have one interaction")
        for part, holder in zip(parts, holders, strict=True):
            part.stem = item_types.without_gaps(self.reader.read(holder))
            detach(holder)
        self.draft.stem, self.draft.parts = self.reader.read(body), parts

    def _identify(self) -> None:
        title = self.item.get("title", "")
        if is_ours(self.item):
            self.draft.id = title
            if self.draft.points == 1 and not self.draft.parts:
                self.draft.points = None
        else:
            self.draft.id = self.item.get("identifier", "")
            self.draft.columns["title"] = title
        if not is_ours(self.item) and self.item.find("{*}stylesheet") is not None:
            self.draft.notes.append("its style sheet is not applied")

    def _stand_in_for_media(self, body: Element) -> None:
        """As an image that is missing, a recording keeps its item off every form until mended."""
        for player in list(body.iter("{*}mediaInteraction")):
            sources = (each.get("src") or each.get("data") for each in player.iter())
            name = PurePosixPath(next(filter(None, sources), "recording")).name
            for media in [part for part in player if tag(part) != "prompt"]:
                detach(media)
            player.tag = "div"
            marks = {"src": f"still-from-{quote(name.replace('.', '-'))}.png", "alt": name}
            player.append(player.makeelement("img", marks))
            self.draft.notes.append(
                "it plays a recording, which a form cannot; supply the image that stands in its "
                "place, or reword the item"
            )

    def _interactions(self, body: Element) -> list[Element]:
        if any(tag(part).startswith("template") for part in self.item):
            raise Diagnostic("it is a template, whose text and key vary")
        if interactions.is_on(self.item, "adaptive"):
            raise Diagnostic("it is adaptive: it changes as it is answered")
        found = [part for part in body.iter() if tag(part).endswith("Interaction")]
        if not found:
            raise Diagnostic("it is text with no question in it")
        for interaction in found:
            if tag(interaction) not in interactions.KNOWN:
                raise Diagnostic(f"{tag(interaction)} is not imported")
            if tag(interaction) == "matchInteraction" and len(found) > 1:
                raise Diagnostic("it has a match among other interactions")
            for outer in interaction.iterancestors():
                if _is_feedback(outer) or outer in found:
                    raise Diagnostic("an interaction is inside feedback, or inside another")
        if len({each.get("responseIdentifier") for each in found}) < len(found):
            raise Diagnostic(f"its {len(found)} interactions do not each have their own response")
        return found

    def _take_feedback(self, body: Element) -> list[tuple[Element, Element | None]]:
        """Each piece of feedback, with the option that it was in."""
        taken = []
        for part in [each for each in body.iter() if _is_feedback(each)]:
            if part.get("showHide") == "hide":
                raise Diagnostic(
                    "it has feedback that shows until it is hidden, and may be its text"
                )
            option = next(part.iterancestors("{*}simpleChoice", "{*}inlineChoice"), None)
            taken.append((part, option))
            detach(part)
        return taken

    def _take_passage(self, body: Element) -> None:
        """Text that the item takes from a file of its own is text that items can share."""
        passages = [
            self._passage_in_file(reference.get("href", ""))
            for reference in self.item.iterfind("{*}assessmentStimulusRef")
        ]
        for part in list(body.iter("{*}object", "{*}include", "{*}div")):
            if tag(part) == "include" or "html" in part.get("type", ""):
                passages.append(self._passage_in_file(part.get("data") or part.get("href", "")))
            elif names.STIMULUS_CLASS in part.get("class", "").split():
                id_ = part.get("label", "")
                passages.append(StimulusDraft(id_, id_, self.reader.read(part)))
            else:
                continue
            detach(part)
        if passages:
            origin = " ".join(passage.origin for passage in passages)
            text = tuple(block for passage in passages for block in passage.text)
            self.draft.passage = StimulusDraft(origin, passages[0].id, text)

    def _passage_in_file(self, reference: str) -> StimulusDraft:
        name = resolve(reference, self.file)
        if (content := self.package.read(name)) is None:
            raise Diagnostic(f"its shared text {name} is missing")
        id_ = PurePosixPath(name).stem
        try:
            if name.lower().endswith((".html", ".htm")):
                root = html_source.from_html(decode_text(content, name))
            else:
                root = parse_xml(content, name)
        except InputError as error:
            raise Diagnostic(str(error).rstrip(".")) from None
        version3.respell(root)
        if tag(root) == "assessmentStimulus":
            id_ = root.get("identifier", id_)
        for part in [each for each in root.iterdescendants() if _is_feedback(each)]:
            detach(part)
            self.draft.notes.append("feedback and scorers' notes in its shared text are not kept")
        reader = html_reader(self.draft_bank, self.package, name, self.draft.notes)
        return StimulusDraft(name, id_, reader.read(root))


def _of_class(holder: Element, name: str) -> list[Element]:
    return [each for each in holder.iter() if name in each.get("class", "").split()]


def _is_feedback(element: Element) -> bool:
    name = tag(element)
    return name in _FEEDBACK or (name == "rubricBlock" and not is_for_candidates(element))
