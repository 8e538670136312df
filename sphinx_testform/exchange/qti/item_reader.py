"""One QTI 2.1 or 2.2 item to a draft."""

import re
from functools import partial
from pathlib import PurePosixPath

from sphinx_testform.bank.decoding import decode_text
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.errors import InputError
from sphinx_testform.exchange.drafts import BLANK, Harvest, ItemDraft, Passage, Unfit
from sphinx_testform.exchange.package import Package, resolve
from sphinx_testform.exchange.qti import keys, names
from sphinx_testform.exchange.safe_xml import Element, parse_xml, tag
from sphinx_testform.exchange.text import html_source
from sphinx_testform.exchange.text.html_reader import HtmlReader

_CHOICES = ("choiceInteraction", "inlineChoiceInteraction")
_WRITTEN = ("extendedTextInteraction", "textEntryInteraction")
_FEEDBACK = ("feedbackInline", "feedbackBlock", "infoControl")


def html_reader(
    harvest: Harvest, package: Package, file: str, notes: list[str], finds_tex: bool = True
) -> HtmlReader:
    def find_image(source: str) -> tuple[str, bytes | None]:
        name = resolve(source, file)
        return name, package.read(name)

    return HtmlReader(harvest, find_image, notes, finds_tex)


def is_for_candidates(rubric: Element) -> bool:
    return "candidate" in rubric.get("view", "").split()


def is_ours(item: Element) -> bool:
    return bool(item.get("toolName") == names.TOOL)


class ItemReader:
    """Takes the item's tree apart as it goes, so that what remains of the body is the stem."""

    def __init__(
        self, item: Element, file: str, package: Package, harvest: Harvest, draft: ItemDraft
    ):
        self.item, self.file, self.package = item, file, package
        self.harvest, self.draft = harvest, draft
        self.reader = html_reader(harvest, package, file, draft.notes, not is_ours(item))

    def read(self) -> None:
        body = self.item.find("{*}itemBody")
        if body is None:
            raise Unfit("it has no body")
        interaction = self._interaction(body)
        declaration = self._declaration(interaction)
        feedback = self._take_feedback(body)
        options = {}
        if tag(interaction) in _CHOICES:
            options = self._take_choices(interaction, declaration)
        else:
            keys.set_written_key(self.item, declaration, self.draft)
            if re.fullmatch(r"[1-9][0-9]?", lines := interaction.get("expectedLines", "")):
                self.draft.columns["answer_lines"] = lines
        for part, choice in feedback:
            self.draft.add_feedback(partial(self.reader.read, part), options.get(choice, ()))
        for part in self.item.iterfind("{*}modalFeedback"):
            self.draft.add_feedback(partial(self.reader.read, part))
        self._take_passage(body)
        self._leave_prompt(interaction)
        self.draft.stem = self.reader.read(body)
        self._identify()

    def _identify(self) -> None:
        title = self.item.get("title", "")
        if is_ours(self.item):
            self.draft.id = title
        else:
            self.draft.id = self.item.get("identifier", "")
            self.draft.columns["title"] = title
        if not is_ours(self.item) and self.item.find("{*}stylesheet") is not None:
            self.draft.notes.append("its style sheet is not applied")

    def _interaction(self, body: Element) -> Element:
        if any(tag(part).startswith("template") for part in self.item):
            raise Unfit("it is a template, whose text and key vary")
        if _is_on(self.item, "adaptive"):
            raise Unfit("it is adaptive: it changes as it is answered")
        found = [part for part in body.iter() if tag(part).endswith("Interaction")]
        if len(found) != 1:
            raise Unfit(f"it has {len(found) or 'no'} interactions, where an item has one")
        if tag(found[0]) not in _CHOICES + _WRITTEN:
            raise Unfit(f"{tag(found[0])} is not imported")
        if any(map(_is_feedback, found[0].iterancestors())):
            raise Unfit("its interaction is inside feedback")
        return found[0]

    def _declaration(self, interaction: Element) -> Element:
        wanted = interaction.get("responseIdentifier")
        for declaration in self.item.iterfind("{*}responseDeclaration"):
            if declaration.get("identifier") == wanted:
                return declaration
        raise Unfit(f"its response {wanted} is not declared")

    def _take_feedback(self, body: Element) -> list[tuple[Element, Element | None]]:
        """Each piece of feedback, with the option that it was in."""
        taken = []
        for part in [each for each in body.iter() if _is_feedback(each)]:
            if part.get("showHide") == "hide":
                raise Unfit("it has feedback that shows until it is hidden, and may be its text")
            option = next(part.iterancestors("{*}simpleChoice", "{*}inlineChoice"), None)
            taken.append((part, option))
            _detach(part)
        return taken

    def _take_choices(self, interaction: Element, declaration: Element) -> dict[Element, Blocks]:
        choices = [part for part in interaction if tag(part) in ("simpleChoice", "inlineChoice")]
        if is_ours(self.item):
            choices.sort(key=lambda choice: choice.get("identifier", ""))
        identifiers = [choice.get("identifier", "").strip() for choice in choices]
        key = keys.choice_key(self.item, declaration, self.draft.notes)
        if len(set(identifiers)) < len(identifiers) or not key <= set(identifiers):
            raise Unfit("its key is not among its options, or two options share an identifier")
        options = [self.reader.read(choice) for choice in choices]
        self.draft.set_choices(options, [identifier in key for identifier in identifiers])
        may_move = _is_on(interaction, "shuffle") or is_ours(self.item)
        if not may_move or any(_is_on(choice, "fixed") for choice in choices):
            self.draft.columns["shuffle"] = "no"
        for choice in choices:
            _detach(choice)
        return dict(zip(choices, options, strict=True))

    def _leave_prompt(self, interaction: Element) -> None:
        if tag(interaction) in ("textEntryInteraction", "inlineChoiceInteraction"):
            interaction.clear(keep_tail=True)
            interaction.tag, interaction.text = "span", BLANK
        else:
            interaction.tag = "div"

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
                passages.append(Passage(id_, id_, self.reader.read(part)))
            else:
                continue
            _detach(part)
        if passages:
            origin = " ".join(passage.origin for passage in passages)
            text = tuple(block for passage in passages for block in passage.text)
            self.draft.passage = Passage(origin, passages[0].id, text)

    def _passage_in_file(self, reference: str) -> Passage:
        name = resolve(reference, self.file)
        if (content := self.package.read(name)) is None:
            raise Unfit(f"its shared text {name} is missing")
        id_ = PurePosixPath(name).stem
        try:
            if name.lower().endswith((".html", ".htm")):
                root = html_source.from_html(decode_text(content, name))
            else:
                root = parse_xml(content, name)
        except InputError as error:
            raise Unfit(str(error).rstrip(".")) from None
        if tag(root) == "assessmentStimulus":
            id_ = root.get("identifier", id_)
        for part in [each for each in root.iterdescendants() if _is_feedback(each)]:
            _detach(part)
            self.draft.notes.append("feedback and scorers' notes in its shared text are not kept")
        reader = html_reader(self.harvest, self.package, name, self.draft.notes)
        return Passage(name, id_, reader.read(root))


def _is_on(element: Element, attribute: str) -> bool:
    return element.get(attribute, "").strip().lower() in ("true", "1")


def _is_feedback(element: Element) -> bool:
    name = tag(element)
    return name in _FEEDBACK or (name == "rubricBlock" and not is_for_candidates(element))


def _detach(element: Element) -> None:
    """Takes the element out, and leaves the text that follows it."""
    parent, before = element.getparent(), element.getprevious()
    if before is None:
        parent.text = (parent.text or "") + (element.tail or "")
    else:
        before.tail = (before.tail or "") + (element.tail or "")
    parent.remove(element)
