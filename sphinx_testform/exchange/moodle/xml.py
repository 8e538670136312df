"""Reads Moodle XML."""

import html
import re
from functools import partial
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.descriptions import QuestionSequence
from sphinx_testform.exchange.drafts import (
    GAP,
    ItemDraft,
    PartDraft,
    make_plain_blocks,
    parse_line_count,
    parse_points,
)
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.moodle import cloze, questions
from sphinx_testform.exchange.moodle.questions import EmbeddedFiles, MoodleFile, TextReader
from sphinx_testform.exchange.safe_xml import (
    Element,
    find_text,
    find_texts,
    get_tag_name,
    parse_required_xml,
    parse_xml,
    read_inner_html,
)

# The feedback that Moodle fills in by itself. Anything else is the writer's, however short.
_STOCK_FEEDBACK = re.compile(
    r"Your answer is (correct|partially correct|incorrect)"
    r"|(Die|Ihre) Antwort ist (richtig|teilweise richtig|falsch)"
    r"|Votre réponse est (correcte|partiellement correcte|incorrecte)"
    r"|(Su r|R)espuesta (es )?(correcta|parcialmente correcta|incorrecta)"
    r"|(A s|S)ua resposta está (correta|parcialmente correta|incorreta)"
    r"|Risposta (corretta|parzialmente esatta|parzialmente corretta|errata)"
)
# The elements that may hold stock feedback.
_OVERALL_FEEDBACK = ("correctfeedback", "partiallycorrectfeedback", "incorrectfeedback")
# A <text> element with no CDATA in it.
_BARE_TEXT = re.compile(rb"<text>((?:(?!</?text>|<!\[CDATA\[|\]\]>).)*+)</text>", re.DOTALL)
# A gap such as `[[2]]`.
_NUMBERED_GAP = re.compile(r"\[\[([0-9]{1,4})\]\]")


def read_moodle_xml(content: bytes, file: MoodleFile) -> None:
    """Add the questions of a Moodle XML file to its draft bank."""
    root = _parse_quiz(content, file.name)
    if get_tag_name(root) != "quiz":
        raise InputError(
            f"{file.name}: Moodle XML starts with <quiz>, and this has <{get_tag_name(root)}>."
        )
    category = ""
    sequence = QuestionSequence(file.draft_bank)
    for element in root.iter("{*}question"):
        if element.get("type") == "category":
            category = file.parse_category(find_text(element, "category/text"))
            sequence.end_group()
            continue
        location = Location(file.name, element.sourceline)
        name = html.unescape(file.translate_name(find_text(element, "name/text")))
        is_description = element.get("type") == "description"
        with sequence.add_entry(location, name, is_description) as draft:
            draft.id = find_text(element, "idnumber")
            tags = ", ".join(find_texts(element, "tags/tag/text"))
            draft.columns |= {"title": name, "category": category, "tags": tags}
            _QuestionReader(element, draft, TextReader(file, draft)).read()
    sequence.end_group()


def _parse_quiz(content: bytes, file: str) -> Element:
    """The root element of the file. If it does not parse, its texts are tried again as CDATA.

    Writers by hand and by script leave HTML outside CDATA, where <br> or x<y is no XML.
    """

    def enclose_in_cdata(text: re.Match[bytes]) -> bytes:
        if b"<" in text[1]:
            return b"<text><![CDATA[%s]]></text>" % text[1]
        return text[0]

    try:
        return parse_xml(content, file)
    except Diagnostic:
        return parse_required_xml(_BARE_TEXT.sub(enclose_in_cdata, content), file)


def _find_source(holder: Element | None) -> str:
    """The unparsed content of an element's <text>; empty if either is missing."""
    if holder is None:
        return ""
    text = holder.find("{*}text")
    if text is None:
        return ""
    return read_inner_html(text)


def _find_files(holder: Element | None) -> EmbeddedFiles:
    """The files that are embedded beside an element's <text>."""
    if holder is None:
        return {}
    files = {}
    for file in holder.iterfind("{*}file"):
        path = file.get("path", "") + file.get("name", "")
        files[path.lstrip("/")] = file.text or ""
    return files


class _QuestionReader:
    """Fills in a draft from one <question>."""

    def __init__(self, element: Element, draft: ItemDraft, reader: TextReader) -> None:
        self.element = element
        self.draft = draft
        self.reader = reader
        self.question_text = element.find("{*}questiontext")
        # The format of the stem, and of every other text that does not name its own.
        self.text_format = "html"
        if self.question_text is not None:
            self.text_format = self.question_text.get("format", "moodle")

    def read(self) -> None:
        """Read the question by the method for its Moodle type, with its points and feedback."""
        methods_by_type = {
            "multichoice": self._read_multichoice,
            "multichoiceset": self._read_multichoice,
            "oumultiresponse": self._read_multichoice,
            "truefalse": self._read_true_false,
            "shortanswer": self._read_short_answer,
            "numerical": self._read_numerical,
            "essay": self._read_essay,
            "description": self._read_essay,
            "matching": self._read_match,
            "match": self._read_match,
            "ddmatch": self._read_match,
            "cloze": self._read_cloze,
            "multianswer": self._read_cloze,
            "gapselect": self._read_word_gaps,
            "ddwtos": self._read_word_gaps,
        }
        moodle_type = self.element.get("type", "untyped")
        if moodle_type not in methods_by_type:
            raise Diagnostic(f"{moodle_type} questions are not imported")
        self.draft.points = parse_points(find_text(self.element, "defaultgrade"))
        self.draft.add_feedback(partial(self._read_feedback, "generalfeedback"))
        methods_by_type[moodle_type]()
        for name in ("graderinfo", *_OVERALL_FEEDBACK):
            self.draft.add_feedback(partial(self._read_feedback, name))
        if any(find_texts(self.element, "hint/text")):
            self.draft.notes.append("hints are not kept")
        if find_text(self.element, "hidden") == "1":
            self.draft.notes.append("it is hidden in Moodle, which may mean that it was withdrawn")

    def _read_text(self, holder: Element | None) -> Blocks:
        """The content of an element's <text>, with its embedded images."""
        if holder is None:
            return ()
        text_format = holder.get("format", self.text_format)
        return self.reader.read(_find_source(holder), text_format, _find_files(holder))

    def _read_stem(self, source: str | None = None) -> Blocks:
        """The content of the question's text, or of `source` in its place."""
        if source is None:
            source = _find_source(self.question_text)
        stem = self.reader.read(source, self.text_format, _find_files(self.question_text))
        return stem + self._read_old_image()

    def _read_old_image(self) -> Blocks:
        """The one image that Moodle 1.9 kept beside the text, if there is one."""
        name = find_text(self.element, "image")
        if not name:
            return ()
        encoded = find_text(self.element, "image_base64")
        files = {name: encoded} if encoded else {}
        return self.reader.read(f'<img src="{quote(name, safe="/:")}">', "html", files)

    def _read_feedback(self, name: str) -> Blocks:
        """The feedback in the element of this name, unless Moodle filled it in by itself."""
        feedback = self._read_text(self.element.find(f"{{*}}{name}"))
        is_stock = _STOCK_FEEDBACK.fullmatch(plain_text(feedback).removesuffix("."))
        if is_stock and name in _OVERALL_FEEDBACK:
            return ()
        return feedback

    def _read_answers(self) -> list[GradedAnswer]:
        """The question's <answer> elements, each with its grade."""
        answers = []
        for element in self.element.iterfind("{*}answer"):
            grade = element.get("fraction") or find_text(element, "fraction") or "0"
            answer = GradedAnswer(
                questions.parse_percent(grade),
                _find_source(element).strip(),
                read_option=partial(self._read_text, element),
                read_feedback=partial(self._read_text, element.find("{*}feedback")),
            )
            answers.append(answer)
        return answers

    def _is_on(self, setting: str, default: bool = False) -> bool:
        """Whether a setting such as <single> is on. One that is missing or empty is `default`."""
        value = find_text(self.element, setting).lower()
        if not value:
            return default
        return value not in ("0", "false")

    def _set_response(self, response: PartDraft) -> None:
        """Make the draft the question's text with this one response."""
        item_types.set_single(self.draft, self._read_stem(), response)

    def _read_multichoice(self) -> None:
        """Read a choice of one option or of several."""
        answers = self._read_answers()
        if self.element.get("type") == "multichoice":
            allows_several = not self._is_on("single", default=True)
        else:
            # These plugins give every right option the full grade.
            answers = grading.share_credit_equally(answers)
            allows_several = True
        self._set_response(grading.grade_choice(self.draft, answers, allows_several))
        if not self._is_on("shuffleanswers"):
            self.draft.forbid_shuffling()

    def _read_true_false(self) -> None:
        """Read a choice between True and False, in that order.

        Old files have the two words in the site's language, and those stay as they are.
        """
        answers = self._read_answers()
        answers_by_word = {answer.text.lower(): answer for answer in answers}
        if len(answers) == 2 and set(answers_by_word) == {"true", "false"}:
            answers = [
                answers_by_word[word.lower()]._replace(read_option=partial(make_plain_blocks, word))
                for word in ("True", "False")
            ]
        self._set_response(grading.grade_choice(self.draft, answers))
        self.draft.forbid_shuffling()

    def _read_short_answer(self) -> None:
        """Read a question that is answered with a word or phrase."""
        answers = []
        for answer in self._read_answers():
            text = self.reader.keep_one_language(answer.text)
            answers.append(answer._replace(text=" ".join(text.split())))
        self._set_response(questions.grade_short_answer(self.draft, answers))
        if self._is_on("usecase") and item_types.is_marked_ignoring_case(self.draft):
            grading.keep_case(self.draft, self.draft)

    def _read_numerical(self) -> None:
        """Read a question that is answered with a number, and perhaps a unit."""
        elements = self.element.findall("{*}answer")
        answers = []
        for answer, element in zip(self._read_answers(), elements, strict=True):
            key = grading.format_number_key(answer.text, find_text(element, "tolerance"))
            answers.append(answer._replace(text=key))
        self._set_response(grading.grade_number(self.draft, answers))

        unit = self._find_base_unit()
        if not unit:
            return
        if not self._is_on("unitgradingtype"):
            self.draft.answer_unit = unit
        else:
            numbers = self.draft.key.split(" | ")
            self.draft.key = " | ".join(f"{number} {unit}" for number in numbers)
            item_types.leave_to_marker(self.draft, self.draft)
            self.draft.notes.append(
                "the unit of its answer is graded, so a person marks it; to make it a number, move "
                "the unit from the key to answer_unit"
            )

    def _find_base_unit(self) -> str:
        """The unit that the answers are in, whose multiplier is 1; empty if there is none."""
        for unit in self.element.iterfind("{*}units/{*}unit"):
            if re.fullmatch(r"1(\.0*)?", find_text(unit, "multiplier")):
                return find_text(unit, "unit_name")
        return ""

    def _read_essay(self) -> None:
        """Read a question that a person marks, or the text of a description."""
        answer_lines = parse_line_count(find_text(self.element, "responsefieldlines"))
        self._set_response(PartDraft(answer_lines=answer_lines))
        if find_text(self.element, "responsetemplate/text"):
            self.draft.notes.append("the text that its answer box starts with is not kept")

    def _read_match(self) -> None:
        """Read a matching question. A row with no text only adds a wrong option.

        Moodle always shuffles the options; its setting is for the rows.
        """
        pairs = []
        options = []
        for subquestion in self.element.iterfind("{*}subquestion"):
            row = self._read_text(subquestion)
            answer = subquestion.find("{*}answer")
            option = self.reader.read_menu_entry(_find_source(answer), _find_files(answer))
            if row:
                pairs.append((row, option))
            if option:
                options.append(option)
        item_types.set_match(self.draft, self._read_stem(), pairs, options)

    def _read_cloze(self) -> None:
        """Read a text with embedded answers. Its points are those of its gaps."""
        source = self.reader.keep_one_language(_find_source(self.question_text))
        source, gaps = cloze.take_gaps(source, self.reader, _find_files(self.question_text))
        self.draft.points = None
        item_types.set_gaps(self.draft, self._read_stem(source), gaps)

    def _read_word_gaps(self) -> None:
        """Read a text whose gaps, such as [[2]], are filled from a list of words."""
        words = [
            (find_text(element, "group"), self.reader.read_menu_entry(_find_source(element)))
            for element in self.element.iterchildren("{*}selectoption", "{*}dragbox")
        ]
        source = self.reader.keep_one_language(_find_source(self.question_text))
        pieces = _NUMBERED_GAP.split(source)
        texts_between, numbers = pieces[::2], pieces[1::2]
        gaps = [self._build_word_gap(int(number), words) for number in numbers]
        if not gaps:
            raise Diagnostic("it has no gap such as [[1]]")
        item_types.set_gaps(self.draft, self._read_stem(GAP.join(texts_between)), gaps)

    def _build_word_gap(self, number: int, words: list[tuple[str, Blocks]]) -> PartDraft:
        """The gap that takes the word of this number, and offers all the words of its group.

        Each of `words` is the name of a group and a word.
        """
        if not 1 <= number <= len(words) or not words[number - 1][1]:
            raise Diagnostic(f"its gap [[{number}]] names a word that it does not have")
        right_group, right_word = words[number - 1]
        group_words = [word for group, word in words if group == right_group and word]
        options = list(dict.fromkeys(group_words))
        gap = grading.build_choice(options, [option == right_word for option in options])
        if self._is_on("shuffleanswers"):
            grading.sort_part_options(gap)
        return gap
