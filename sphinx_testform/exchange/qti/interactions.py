"""The interactions of a QTI 2 item, as the responses of a draft."""

import math
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, line_count
from sphinx_testform.exchange.qti import keys, names
from sphinx_testform.exchange.safe_xml import Element, detach, tag
from sphinx_testform.exchange.text.html_reader import HtmlReader

INLINE = ("textEntryInteraction", "inlineChoiceInteraction", "gapMatchInteraction")
KNOWN = (*INLINE, "choiceInteraction", "extendedTextInteraction", "matchInteraction")


@dataclass
class Matching:
    pairs: list[tuple[Blocks, Blocks]]
    options: list[Blocks]
    points: list[float | None]


@dataclass
class InteractionReader:
    """Leaves only its prompt and a `GAP` where each interaction was.

    `options` has the text of each option that was taken out, for the feedback that was in it.
    """

    item: Element
    draft: ItemDraft
    reader: HtmlReader
    is_ours: bool
    options: dict[Element, Blocks] = field(default_factory=dict)

    def responses(self, interaction: Element) -> list[PartDraft]:
        declaration = self._declaration(interaction)
        if tag(interaction) == "gapMatchInteraction":
            return self._word_gaps(interaction, declaration)
        if "hoice" in tag(interaction):
            response = self._choice(interaction, declaration)
        else:
            response = self._typed(interaction, declaration)
        response.points = keys.response_points(self.item, declaration)
        _leave_gap(interaction)
        return [response]

    def may_shuffle(self, interaction: Element) -> bool:
        is_fixed = any(is_on(each, "fixed") for each in interaction.iter())
        return (is_on(interaction, "shuffle") or self.is_ours) and not is_fixed

    def match(self, interaction: Element) -> Matching:
        declaration = self._declaration(interaction)
        sides = [self._options(side) for side in interaction.findall("{*}simpleMatchSet")]
        if len(sides) != 2:
            raise Diagnostic("its match does not have two sets")
        pairs = self._pairs(declaration)
        # Rows are the side that has each of its entries in just one pair.
        for side in (0, 1):
            rows, options = sides[side], sides[1 - side]
            by_row = {pair[side]: pair for pair in pairs}
            if len(by_row) == len(pairs) and set(by_row) == set(rows):
                break
        else:
            raise Diagnostic("its rows do not each have exactly one right option")
        if not {pair[1 - side] for pair in pairs} <= set(options):
            raise Diagnostic("its key is not among its options")
        for each in interaction.findall("{*}simpleMatchSet"):
            detach(each)
        interaction.tag = "div"
        return Matching(
            [(text, options[by_row[row][1 - side]]) for row, text in rows.items()],
            list(options.values()),
            [pairs[by_row[row]] for row in rows],
        )

    def _declaration(self, interaction: Element) -> Element:
        wanted = interaction.get("responseIdentifier")
        for declaration in self.item.iterfind("{*}responseDeclaration"):
            if declaration.get("identifier") == wanted:
                return declaration
        raise Diagnostic(f"its response {wanted} is not declared")

    def _options(self, holder: Element) -> dict[str, Blocks]:
        """By identifier. Ours are named so that they sort into the bank's order."""
        kinds = ("simpleChoice", "inlineChoice", "simpleAssociableChoice", "gapText")
        choices = [part for part in holder if tag(part) in kinds]
        if self.is_ours:
            choices.sort(key=lambda each: each.get("identifier", "").zfill(20))
        self.options |= {choice: self.reader.read(choice) for choice in choices}
        options = {choice.get("identifier", "").strip(): self.options[choice] for choice in choices}
        if len(options) < len(choices):
            raise Diagnostic("two of its options share an identifier")
        for choice in choices:
            detach(choice)
        return options

    def _choice(self, interaction: Element, declaration: Element) -> PartDraft:
        key = keys.choice_key(self.item, declaration, self.draft.notes)
        options = self._options(interaction)
        if not key <= set(options):
            raise Diagnostic("its key is not among its options")
        several = declaration.get("cardinality") != "single" and (
            len(key) > 1 or interaction.get("maxChoices") != "1"
        )
        return grading.keyed_options([*options.values()], [o in key for o in options], several)

    def _typed(self, interaction: Element, declaration: Element) -> PartDraft:
        is_essay = tag(interaction) == "extendedTextInteraction"
        response = keys.typed_response(self.item, declaration, self.draft, is_essay)
        response.answer_lines = line_count(interaction.get("expectedLines", ""))
        if self.is_ours:
            marks = interaction.get("class", "").split()
            spaces = (space for space in ("blank", "grid") if names.CLASS + space in marks)
            response.answer_space = next(spaces, "")
            if names.CLASS + "number" in marks:
                response.response_type = "number"
            for correct in declaration.iterfind("{*}correctResponse[@interpretation]"):
                response.key = correct.get("interpretation")
        elif self._minds_capitals(response):
            self.draft.notes.append(grading.CASE_IS_LOST)
        return response

    def _minds_capitals(self, response: PartDraft) -> bool:
        """In QTI they count unless the item says otherwise."""
        is_cased = (
            response.response_type == "short" and response.key.lower() != response.key.upper()
        )
        return is_cased and self.item.find(".//*[@caseSensitive='false']") is None

    def _pairs(self, declaration: Element) -> dict[tuple[str, ...], float | None]:
        key = keys.choice_key(self.item, declaration, [])
        gains = keys.mapped_gains(self.item, declaration)
        if not key or any(len(pair.split()) != 2 for pair in key):
            raise Diagnostic("the file does not say which pairs are right")
        if not gains and len(key) > 1 and not self.is_ours:
            self.draft.notes.append("each right pair now earns its share of the points")
        return {tuple(pair.split()): gains.get(pair) for pair in sorted(key)}

    def _word_gaps(self, interaction: Element, declaration: Element) -> list[PartDraft]:
        if interaction.find("{*}gapImg") is not None:
            raise Diagnostic("its gaps are filled with pictures")
        words, pairs, gaps = self._options(interaction), self._pairs(declaration), []
        options = list(dict.fromkeys(words.values()))
        for gap in list(interaction.iter("{*}gap")):
            own = [pair for pair in pairs if gap.get("identifier") in pair]
            right = {words[name] for pair in own for name in pair if name in words}
            if len(right) != 1:
                raise Diagnostic("its gaps do not each have exactly one right word")
            gaps.append(grading.keyed_options(options, [option in right for option in options]))
            gaps[-1].points = pairs[own[0]]
            gap.tag, gap.text = "span", GAP
        interaction.tag = "div"
        return gaps


def share_points(draft: ItemDraft) -> None:
    """The parts keep their own points only if those make up the item's."""
    points = [part.points for part in draft.parts]
    total = sum(each or 0 for each in points)
    if None in points or not math.isclose(total, total if draft.points is None else draft.points):
        for part in draft.parts:
            part.points = None


def is_on(element: Element, attribute: str) -> bool:
    return element.get(attribute, "").strip().lower() in ("true", "1")


def _leave_gap(interaction: Element) -> None:
    if tag(interaction) in INLINE:
        interaction.clear(keep_tail=True)
        interaction.tag, interaction.text = "span", GAP
    else:
        interaction.tag = "div"
        interaction.append(interaction.makeelement("p"))
        interaction[-1].text = GAP
