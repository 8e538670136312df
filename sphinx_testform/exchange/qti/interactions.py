"""Reads the interactions of a QTI 2 item as the responses of a draft."""

import math
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, parse_line_count
from sphinx_testform.exchange.qti import keys, names
from sphinx_testform.exchange.safe_xml import Element, detach, get_tag_name
from sphinx_testform.exchange.text.html_reader import HtmlReader

_INLINE_TAGS = ("textEntryInteraction", "inlineChoiceInteraction", "gapMatchInteraction")
IMPORTED_TAGS = (*_INLINE_TAGS, "choiceInteraction", "extendedTextInteraction", "matchInteraction")
_OPTION_TAGS = ("simpleChoice", "inlineChoice", "simpleAssociableChoice", "gapText")
# Longer than any identifier that we export.
_PADDED_IDENTIFIER_LENGTH = 20

# The identifiers of two things that belong together, such as a row and its option.
_Pair = tuple[str, ...]


@dataclass
class Matching:
    """A match: each row with its right option, all the options, and the points for each row."""

    pairs: list[tuple[Blocks, Blocks]]
    options: list[Blocks]
    points: list[float | None]


@dataclass
class InteractionReader:
    """Takes the interactions out of an item, leaving only a prompt and a `GAP` where each was.

    `is_ours` says that we exported the item. `option_texts` has the text of each option that was
    taken out, for the feedback that was in it.
    """

    item: Element
    draft: ItemDraft
    html_reader: HtmlReader
    is_ours: bool
    option_texts: dict[Element, Blocks] = field(default_factory=dict)

    def can_shuffle(self, interaction: Element) -> bool:
        """Whether the options may change places. Ask before the interaction is taken out."""
        if any(is_on(element, "fixed") for element in interaction.iter()):
            return False
        return self.is_ours or is_on(interaction, "shuffle")

    def take_responses(self, interaction: Element) -> list[PartDraft]:
        """Take out any interaction but a match. Only a gap match gives more than one response."""
        declaration = self._find_declaration(interaction)
        if get_tag_name(interaction) == "gapMatchInteraction":
            return self._take_word_gaps(interaction, declaration)
        if get_tag_name(interaction) in ("choiceInteraction", "inlineChoiceInteraction"):
            response = self._take_choice(interaction, declaration)
        else:
            response = self._read_typed_response(interaction, declaration)
        response.points = keys.find_response_points(self.item, declaration)
        _replace_with_gap(interaction)
        return [response]

    def take_match(self, interaction: Element) -> Matching:
        """Take out a <matchInteraction>, which leaves no gap."""
        declaration = self._find_declaration(interaction)
        match_sets = interaction.findall("{*}simpleMatchSet")
        sides = [self._take_options(match_set) for match_set in match_sets]
        if len(sides) != 2:
            raise Diagnostic("its match does not have two sets")
        points_by_pair = self._find_right_pairs(declaration)
        row_side = _choose_row_side(sides, list(points_by_pair))
        option_side = 1 - row_side
        rows, options = sides[row_side], sides[option_side]
        if any(pair[option_side] not in options for pair in points_by_pair):
            raise Diagnostic("its key is not among its options")
        for match_set in match_sets:
            detach(match_set)
        interaction.tag = "div"

        pairs_by_row = {pair[row_side]: pair for pair in points_by_pair}
        matching = Matching(pairs=[], options=list(options.values()), points=[])
        for row_id, row_text in rows.items():
            pair = pairs_by_row[row_id]
            matching.pairs.append((row_text, options[pair[option_side]]))
            matching.points.append(points_by_pair[pair])
        return matching

    def _find_declaration(self, interaction: Element) -> Element:
        """The <responseDeclaration> that belongs to the interaction."""
        response_id = interaction.get("responseIdentifier")
        for declaration in self.item.iterfind("{*}responseDeclaration"):
            if declaration.get("identifier") == response_id:
                return declaration
        raise Diagnostic(f"its response {response_id} is not declared")

    def _take_options(self, parent: Element) -> dict[str, Blocks]:
        """Take the options out of an element, and return their texts by identifier."""
        elements = [child for child in parent if get_tag_name(child) in _OPTION_TAGS]
        if self.is_ours:
            # Ours are named so that they sort into the bank's order.
            elements = sort_by_number(elements, "identifier")
        options = {}
        for element in elements:
            text = self.html_reader.read(element)
            self.option_texts[element] = text
            options[element.get("identifier", "").strip()] = text
        if len(options) < len(elements):
            raise Diagnostic("two of its options share an identifier")
        for element in elements:
            detach(element)
        return options

    def _take_choice(self, interaction: Element, declaration: Element) -> PartDraft:
        """Take the options out of a choice, and return the response that they make."""
        right_ids = keys.find_choice_key(self.item, declaration, self.draft.notes)
        options = self._take_options(interaction)
        if not right_ids <= options.keys():
            raise Diagnostic("its key is not among its options")
        # Some tools declare several values for a choice of one.
        is_limited_to_one = len(right_ids) <= 1 and interaction.get("maxChoices") == "1"
        allows_several = declaration.get("cardinality") != "single" and not is_limited_to_one
        is_right = [option_id in right_ids for option_id in options]
        return grading.build_choice(list(options.values()), is_right, allows_several)

    def _read_typed_response(self, interaction: Element, declaration: Element) -> PartDraft:
        """The response of a text entry or an essay."""
        is_essay = get_tag_name(interaction) == "extendedTextInteraction"
        response = keys.build_typed_response(self.item, declaration, self.draft, is_essay)
        response.answer_lines = parse_line_count(interaction.get("expectedLines", ""))
        if self.is_ours:
            _restore_exported_fields(response, interaction, declaration)
        elif self._is_case_lost(response) and _states_case(declaration):
            grading.keep_case(self.draft, response)
        elif self._is_case_lost(response):
            self.draft.notes.append(grading.CASE_IS_LOST)
        return response

    def _is_case_lost(self, response: PartDraft) -> bool:
        """Whether capitals counted in the item, and will not in the bank.

        In QTI they count unless the item says otherwise.
        """
        if not item_types.is_marked_ignoring_case(response):
            return False
        has_cased_letters = response.key.lower() != response.key.upper()
        return has_cased_letters and self.item.find(".//*[@caseSensitive='false']") is None

    def _find_right_pairs(self, declaration: Element) -> dict[_Pair, float | None]:
        """The right pairs of a match or a gap match, each with its points if it has any."""
        key = keys.find_choice_key(self.item, declaration, notes=[])
        gains = keys.find_mapped_gains(self.item, declaration)
        if not key or any(len(pair.split()) != 2 for pair in key):
            raise Diagnostic("the file does not say which pairs are right")
        if not gains and len(key) > 1 and not self.is_ours:
            self.draft.notes.append("each right pair now earns its share of the points")
        return {tuple(pair.split()): gains.get(pair) for pair in sorted(key)}

    def _take_word_gaps(self, interaction: Element, declaration: Element) -> list[PartDraft]:
        """Take out a <gapMatchInteraction>. Each of its gaps is a choice among all its words."""
        if interaction.find("{*}gapImg") is not None:
            raise Diagnostic("its gaps are filled with pictures")
        words = self._take_options(interaction)
        points_by_pair = self._find_right_pairs(declaration)
        options = list(dict.fromkeys(words.values()))
        responses = []
        for gap in list(interaction.iter("{*}gap")):
            gap_pairs = [pair for pair in points_by_pair if gap.get("identifier") in pair]
            right_words: set[Blocks] = set()
            for pair in gap_pairs:
                right_words.update(words[id_] for id_ in pair if id_ in words)
            if len(right_words) != 1:
                raise Diagnostic("its gaps do not each have exactly one right word")
            response = grading.build_choice(options, [option in right_words for option in options])
            response.points = points_by_pair[gap_pairs[0]]
            responses.append(response)
            gap.tag = "span"
            gap.text = GAP
        interaction.tag = "div"
        return responses


def reconcile_part_points(draft: ItemDraft) -> None:
    """Clear the points of the parts, unless all have some and those make up the item's."""
    points = [part.points for part in draft.parts if part.points is not None]
    all_have_points = len(points) == len(draft.parts)
    is_total_right = draft.points is None or math.isclose(sum(points), draft.points)
    if not all_have_points or not is_total_right:
        for part in draft.parts:
            part.points = None


def is_on(element: Element, attribute: str) -> bool:
    """Whether a Boolean attribute is there and is true."""
    return element.get(attribute, "").strip().lower() in ("true", "1")


def is_inline(interaction: Element) -> bool:
    """Whether the interaction's responses stand inside sentences."""
    return get_tag_name(interaction) in _INLINE_TAGS


def sort_by_number(elements: list[Element], attribute: str) -> list[Element]:
    """The elements in the order of an identifier of ours, with RESPONSE_2 before RESPONSE_10."""
    return sorted(
        elements, key=lambda element: element.get(attribute, "").zfill(_PADDED_IDENTIFIER_LENGTH)
    )


def _choose_row_side(sides: list[dict[str, Blocks]], pairs: list[_Pair]) -> int:
    """The index of the side of a match that is its rows: each entry is in just one right pair."""
    for index, side in enumerate(sides):
        paired_ids = {pair[index] for pair in pairs}
        if len(paired_ids) == len(pairs) and paired_ids == set(side):
            return index
    raise Diagnostic("its rows do not each have exactly one right option")


def _states_case(declaration: Element) -> bool:
    """Whether a response's mapping says, of each of its answers, that capitals count."""
    entries = declaration.findall("{*}mapping/{*}mapEntry")
    return {entry.get("caseSensitive") for entry in entries} == {"true"}


def _restore_exported_fields(
    response: PartDraft, interaction: Element, declaration: Element
) -> None:
    """Put back what our export keeps beside QTI's own fields: answer space, type and typed key."""
    classes = interaction.get("class", "").split()
    for answer_space in ("blank", "grid"):
        if names.CLASS + answer_space in classes:
            response.answer_space = answer_space
            break
    if names.CLASS + "number" in classes:
        response.response_type = "number"
    response.key = keys.find_interpretation(declaration) or response.key


def _replace_with_gap(interaction: Element) -> None:
    """Turn an interaction into HTML: a gap in its sentence, or its prompt with a gap below."""
    if is_inline(interaction):
        interaction.clear(keep_tail=True)
        interaction.tag = "span"
        interaction.text = GAP
    else:
        interaction.tag = "div"
        gap_paragraph = interaction.makeelement("p")
        gap_paragraph.text = GAP
        interaction.append(gap_paragraph)
