"""Moodle XML."""

import html
import re
from functools import partial
from urllib.parse import quote

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.errors import InputError, Location
from sphinx_testform.exchange.drafts import Harvest, ItemDraft, Unfit, plain
from sphinx_testform.exchange.moodle import questions
from sphinx_testform.exchange.moodle.questions import GradedAnswer, TextReader
from sphinx_testform.exchange.package import Package
from sphinx_testform.exchange.safe_xml import Element, parse_xml, tag, text_at, texts_at

# What Moodle fills in by itself, in any language: a few words that say right or wrong.
_STOCK_FEEDBACK = re.compile(
    r"(<p>)?(\\\(\\\))?(\w+ ){0,4}(in)?(correc?t|richtig|falsch|corrett|errat)\w*\.?(</p>)?", re.I
)
_OVERALL_FEEDBACK = ("correctfeedback", "partiallycorrectfeedback", "incorrectfeedback")


def read_moodle_xml(content: bytes, file: str, folder: Package, harvest: Harvest) -> None:
    root = parse_xml(content, file)
    if tag(root) != "quiz":
        raise InputError(f"{file}: Moodle XML starts with <quiz>, and this has <{tag(root)}>.")
    category = ""
    for element in root.iterfind("{*}question"):
        if element.get("type") == "category":
            category = questions.category_name(text_at(element, "category/text"))
            continue
        name = html.unescape(text_at(element, "name/text"))
        with harvest.question(Location(file, element.sourceline), name) as draft:
            draft.id = text_at(element, "idnumber")
            tags = ", ".join(texts_at(element, "tags/tag/text"))
            draft.columns |= {"title": name, "category": category, "tags": tags}
            _XmlQuestion(element, draft, TextReader(harvest, folder, draft)).read()


class _XmlQuestion:
    def __init__(self, element: Element, draft: ItemDraft, reader: TextReader) -> None:
        self.element, self.draft, self.reader = element, draft, reader
        self.stem = element.find("{*}questiontext")
        self.format = "html" if self.stem is None else self.stem.get("format", "moodle")

    def read(self) -> None:
        kinds = {
            "multichoice": self.choice,
            "multichoiceset": self.choice_set,
            "truefalse": self.true_false,
            "shortanswer": self.short_answer,
            "numerical": self.numerical,
            "essay": self.essay,
        }
        kind = self.element.get("type", "untyped")
        if kind not in kinds:
            raise Unfit(f"{kind} questions are not imported")
        self.draft.stem = self.text(self.stem) + self.old_image()
        self.feedback("generalfeedback")
        kinds[kind]()
        self.feedback("graderinfo", *_OVERALL_FEEDBACK)
        if points := text_at(self.element, "defaultgrade"):
            self.draft.columns["points"] = re.sub(r"\.0*$|(\.\d*?)0+$", r"\1", points)
        if any(texts_at(self.element, "hint/text")):
            self.draft.notes.append("hints are not kept")
        if text_at(self.element, "hidden") == "1":
            self.draft.notes.append("it is hidden in Moodle, which may mean that it was withdrawn")

    def text(self, holder: Element | None) -> Blocks:
        if holder is None:
            return ()
        source = holder.find("{*}text")
        if source is not None and len(source):
            raise Unfit("its HTML is not inside CDATA, so Moodle would not read it either")
        files = {
            (file.get("path", "") + file.get("name", "")).lstrip("/"): file.text or ""
            for file in holder.iterfind("{*}file")
        }
        return self.reader.read(text_at(holder, "text"), holder.get("format", self.format), files)

    def old_image(self) -> Blocks:
        """Moodle 1.9 kept one image beside the text."""
        if not (name := text_at(self.element, "image")):
            return ()
        encoded = text_at(self.element, "image_base64")
        files = {name: encoded} if encoded else {}
        return self.reader.read(f'<img src="{quote(name, safe="/:")}">', "html", files)

    def feedback(self, *names: str) -> None:
        for name in names:
            holder = self.element.find(f"{{*}}{name}")
            if holder is not None and not _STOCK_FEEDBACK.fullmatch(text_at(holder, "text")):
                self.draft.add_feedback(partial(self.text, holder))

    def answers(self) -> list[GradedAnswer]:
        return [
            GradedAnswer(
                questions.percent(answer.get("fraction") or text_at(answer, "fraction") or "0"),
                text_at(answer, "text"),
                partial(self.text, answer),
                partial(self.text, answer.find("{*}feedback")),
            )
            for answer in self.element.iterfind("{*}answer")
        ]

    def is_off(self, setting: str) -> bool:
        return text_at(self.element, setting).lower() in ("0", "false")

    def choice(self) -> None:
        self.set_choice(self.answers(), single=not self.is_off("single"))

    def choice_set(self) -> None:
        """The all-or-nothing plugin gives every right option the full grade."""
        answers = self.answers()
        share = 100 / max(1, sum(answer.percent > 0 for answer in answers))
        self.set_choice([a._replace(percent=share * (a.percent > 0)) for a in answers], False)

    def set_choice(self, answers: list[GradedAnswer], single: bool) -> None:
        questions.set_choice(self.draft, answers, single)
        if self.is_off("shuffleanswers"):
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
        questions.set_true_false(self.draft, answers)

    def short_answer(self) -> None:
        questions.set_short_answer(self.draft, self.answers())

    def numerical(self) -> None:
        units = self.element.iterfind("{*}units/{*}unit")
        base = (u for u in units if re.fullmatch(r"1(\.0*)?", text_at(u, "multiplier")))
        unit = next((text_at(each, "unit_name") for each in base), "")
        answers = []
        for answer, element in zip(self.answers(), self.element.iterfind("{*}answer"), strict=True):
            number = questions.with_tolerance(answer.text, text_at(element, "tolerance"))
            text = answer.text if answer.text in ("", "*") else f"{number} {unit}".strip()
            answers.append(answer._replace(text=text))
        questions.set_short_answer(self.draft, answers)

    def essay(self) -> None:
        if re.fullmatch(r"[1-9][0-9]?", lines := text_at(self.element, "responsefieldlines")):
            self.draft.columns["answer_lines"] = lines
        if text_at(self.element, "responsetemplate/text"):
            self.draft.notes.append("the text that its answer box starts with is not kept")
