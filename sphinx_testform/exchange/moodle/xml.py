"""Moodle XML."""

import html
import re
from functools import partial
from urllib.parse import quote

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.descriptions import Descriptions
from sphinx_testform.exchange.drafts import (
    GAP,
    ItemDraft,
    PartDraft,
    line_count,
    plain,
    point_count,
)
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.moodle import cloze, questions
from sphinx_testform.exchange.moodle.questions import MoodleFile, TextReader
from sphinx_testform.exchange.safe_xml import (
    Element,
    html_within,
    parse_xml,
    tag,
    text_at,
    texts_at,
)

# What Moodle fills in by itself. Anything else is the writer's, however short.
_STOCK_FEEDBACK = re.compile(
    r"Your answer is (correct|partially correct|incorrect)"
    r"|(Die|Ihre) Antwort ist (richtig|teilweise richtig|falsch)"
    r"|Votre réponse est (correcte|partiellement correcte|incorrecte)"
    r"|(Su r|R)espuesta (es )?(correcta|parcialmente correcta|incorrecta)"
    r"|(A s|S)ua resposta está (correta|parcialmente correta|incorreta)"
    r"|Risposta (corretta|parzialmente esatta|parzialmente corretta|errata)"
)
_OVERALL_FEEDBACK = ("correctfeedback", "partiallycorrectfeedback", "incorrectfeedback")
_TEXT_WITH_TAGS = re.compile(rb"<text>((?:(?!</?text>|<!\[CDATA\[|\]\]>).)*+)</text>", re.DOTALL)


def read_moodle_xml(content: bytes, file: MoodleFile) -> None:
    root = _parsed(content, file.name)
    if tag(root) != "quiz":
        raise InputError(f"{file.name}: Moodle XML starts with <quiz>, and this has <{tag(root)}>.")
    category, descriptions = "", Descriptions(file.draft_bank)
    for element in root.iter("{*}question"):
        if element.get("type") == "category":
            path = text_at(element, "category/text")
            category = questions.category_name(file.in_one_language(path, []))
            descriptions.end()
            continue
        name = html.unescape(file.in_one_language(text_at(element, "name/text"), []))
        is_description = element.get("type") == "description"
        begin = descriptions.description if is_description else descriptions.question
        with begin(Location(file.name, element.sourceline), name) as draft:
            draft.id = text_at(element, "idnumber")
            tags = ", ".join(texts_at(element, "tags/tag/text"))
            draft.columns |= {"title": name, "category": category, "tags": tags}
            _XmlQuestion(element, draft, TextReader(file, draft)).read()
    descriptions.end()


def _parsed(content: bytes, file: str) -> Element:
    """Writers by hand and by script leave HTML outside CDATA, where <br> or x<y is no XML."""

    def enclosed(text: re.Match[bytes]) -> bytes:
        return b"<text><![CDATA[%s]]></text>" % text[1] if b"<" in text[1] else text[0]

    try:
        return parse_xml(content, file)
    except InputError:
        return parse_xml(_TEXT_WITH_TAGS.sub(enclosed, content), file)


def _source(holder: Element | None) -> str:
    text = None if holder is None else holder.find("{*}text")
    return "" if text is None else html_within(text)


def _files(holder: Element | None) -> dict[str, str]:
    return {
        (file.get("path", "") + file.get("name", "")).lstrip("/"): file.text or ""
        for file in (() if holder is None else holder.iterfind("{*}file"))
    }


class _XmlQuestion:
    def __init__(self, element: Element, draft: ItemDraft, reader: TextReader) -> None:
        self.element, self.draft, self.reader = element, draft, reader
        self.holder = element.find("{*}questiontext")
        self.format = "html" if self.holder is None else self.holder.get("format", "moodle")

    def read(self) -> None:
        kinds = {
            **dict.fromkeys(["multichoice", "multichoiceset", "oumultiresponse"], self.choice),
            "truefalse": self.true_false,
            "shortanswer": self.short_answer,
            "numerical": self.numerical,
            **dict.fromkeys(["essay", "description"], self.essay),
            **dict.fromkeys(["matching", "match", "ddmatch"], self.match),
            **dict.fromkeys(["cloze", "multianswer"], self.cloze),
            **dict.fromkeys(["gapselect", "ddwtos"], self.word_gaps),
        }
        kind = self.element.get("type", "untyped")
        if kind not in kinds:
            raise Diagnostic(f"{kind} questions are not imported")
        self.draft.points = point_count(text_at(self.element, "defaultgrade"))
        self.feedback("generalfeedback")
        kinds[kind]()
        self.feedback("graderinfo", *_OVERALL_FEEDBACK)
        if any(texts_at(self.element, "hint/text")):
            self.draft.notes.append("hints are not kept")
        if text_at(self.element, "hidden") == "1":
            self.draft.notes.append("it is hidden in Moodle, which may mean that it was withdrawn")

    def text(self, holder: Element | None) -> Blocks:
        format_ = self.format if holder is None else holder.get("format", self.format)
        return self.reader.read(_source(holder), format_, _files(holder))

    def stem(self, source: str | None = None) -> Blocks:
        source = _source(self.holder) if source is None else source
        return self.reader.read(source, self.format, _files(self.holder)) + self.old_image()

    def old_image(self) -> Blocks:
        """Moodle 1.9 kept one image beside the text."""
        if not (name := text_at(self.element, "image")):
            return ()
        encoded = text_at(self.element, "image_base64")
        files = {name: encoded} if encoded else {}
        return self.reader.read(f'<img src="{quote(name, safe="/:")}">', "html", files)

    def feedback(self, *names: str) -> None:
        def unless_stock(name: str) -> Blocks:
            text = self.text(self.element.find(f"{{*}}{name}"))
            is_stock = _STOCK_FEEDBACK.fullmatch(plain_text(text).removesuffix("."))
            return () if is_stock and name in _OVERALL_FEEDBACK else text

        for name in names:
            self.draft.add_feedback(partial(unless_stock, name))

    def answers(self) -> list[GradedAnswer]:
        return [
            GradedAnswer(
                questions.percent(answer.get("fraction") or text_at(answer, "fraction") or "0"),
                _source(answer).strip(),
                partial(self.text, answer),
                partial(self.text, answer.find("{*}feedback")),
            )
            for answer in self.element.iterfind("{*}answer")
        ]

    def is_on(self, setting: str, default: bool = False) -> bool:
        value = text_at(self.element, setting).lower()
        return value not in ("0", "false") if value else default

    def ask(self, response: PartDraft) -> None:
        item_types.set_single(self.draft, self.stem(), response)

    def choice(self) -> None:
        if self.element.get("type") == "multichoice":
            answers, single = self.answers(), self.is_on("single", default=True)
        else:  # These plugins give every right option the full grade.
            answers, single = grading.shared_equally(self.answers()), False
        self.ask(grading.choice(self.draft, answers, single))
        if not self.is_on("shuffleanswers"):
            self.draft.columns["shuffle"] = "no"

    def true_false(self) -> None:
        answers = self.answers()
        by_word = {answer.text.lower(): answer for answer in answers}
        # Old files have the two words in the site's language, and those stay as they are.
        if len(answers) == 2 and set(by_word) == {"true", "false"}:
            answers = [
                by_word[word.lower()]._replace(shown=partial(plain, word))
                for word in ("True", "False")
            ]
        self.ask(grading.choice(self.draft, answers))
        self.draft.columns["shuffle"] = "no"

    def short_answer(self) -> None:
        answers = [
            answer._replace(text=" ".join(self.reader.in_one_language(answer.text).split()))
            for answer in self.answers()
        ]
        self.ask(questions.short_answer(self.draft, answers))
        if self.is_on("usecase") and self.draft.response_type == "short":
            self.draft.notes.append(grading.CASE_IS_LOST)

    def numerical(self) -> None:
        tolerances = (text_at(each, "tolerance") for each in self.element.iterfind("{*}answer"))
        answers = [
            answer._replace(text=grading.with_tolerance(answer.text, tolerance))
            for answer, tolerance in zip(self.answers(), tolerances, strict=True)
        ]
        self.ask(grading.number(self.draft, answers))
        units = self.element.iterfind("{*}units/{*}unit")
        base = (u for u in units if re.fullmatch(r"1(\.0*)?", text_at(u, "multiplier")))
        if not (unit := next((text_at(each, "unit_name") for each in base), "")):
            return
        if self.is_on("unitgradingtype") or not re.search(
            rf"\b(in|en|em)\s+{re.escape(unit)}(?!\w)|[(\[]{re.escape(unit)}[)\]]",
            plain_text(self.draft.stem),
        ):
            self.draft.key = " | ".join(f"{each} {unit}" for each in self.draft.key.split(" | "))
            self.draft.response_type = "written"
            self.draft.notes.append(
                "its answer has a unit, so a person marks it; to make it a number, ask for that "
                "unit in the stem and take it out of the key"
            )

    def essay(self) -> None:
        self.ask(PartDraft(answer_lines=line_count(text_at(self.element, "responsefieldlines"))))
        if text_at(self.element, "responsetemplate/text"):
            self.draft.notes.append("the text that its answer box starts with is not kept")

    def match(self) -> None:
        """Moodle always shuffles the options; its setting is for the rows."""
        pairs = []
        for row in self.element.iterfind("{*}subquestion"):
            answer = row.find("{*}answer")
            pairs.append((self.text(row), self.reader.menu_entry(_source(answer), _files(answer))))
        rows, options = [pair for pair in pairs if pair[0]], [pair[1] for pair in pairs if pair[1]]
        item_types.set_match(self.draft, self.stem(), rows, options)

    def cloze(self) -> None:
        """Its points are those of its gaps."""
        source = self.reader.in_one_language(_source(self.holder))
        source, gaps = cloze.take_gaps(source, self.reader, _files(self.holder))
        self.draft.points = None
        item_types.set_gaps(self.draft, self.stem(source), gaps)

    def word_gaps(self) -> None:
        """[[2]] takes the second word, and offers all the words of its group."""
        words = [
            (text_at(word, "group"), self.reader.menu_entry(_source(word)))
            for word in self.element.iterchildren("{*}selectoption", "{*}dragbox")
        ]
        pieces = re.split(
            r"\[\[([0-9]{1,4})\]\]", self.reader.in_one_language(_source(self.holder))
        )
        gaps = []
        for number in map(int, pieces[1::2]):
            if not 1 <= number <= len(words) or not words[number - 1][1]:
                raise Diagnostic(f"its gap [[{number}]] names a word that it does not have")
            group, right = words[number - 1]
            options = list(dict.fromkeys(word for each, word in words if each == group and word))
            gap = grading.keyed_options(options, [option == right for option in options])
            gaps.append(grading.reordered(gap) if self.is_on("shuffleanswers") else gap)
        if not gaps:
            raise Diagnostic("it has no gap such as [[1]]")
        item_types.set_gaps(self.draft, self.stem(GAP.join(pieces[::2])), gaps)
