"""What Moodle XML, GIFT and Aiken have in common: text formats, categories and grades."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from markdown_it import MarkdownIt

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading, item_types
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, PartDraft
from sphinx_testform.exchange.grading import FULL_CREDIT, GradedAnswer
from sphinx_testform.exchange.moodle.languages import LanguageFilter
from sphinx_testform.exchange.package import Package, resolve_reference
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.exchange.text import html_source, runs
from sphinx_testform.exchange.text.html_reader import HtmlReader, from_base64

# The files that come with a text in Moodle XML: their content in base64, by name.
EmbeddedFiles = Mapping[str, str]

_MARKDOWN = MarkdownIt("commonmark").enable("table")
_PLAIN_FORMATS = ("plain", "plain_text")
# One tag with no attributes, such as `<br>` or `</p>`.
_LONE_TAG = re.compile(r"</?\w+\s*/?>")
# A start tag that makes no sense without its end tag, such as `<b>`.
_NEEDS_CLOSING = re.compile(
    r"<([abiqsu]|em|strong|span|div|code|pre|su[bp]|h[1-6]|[ou]l|html|head|body|title|style)>"
)
# What Moodle puts before the writer's own categories, such as `$course$/top/`.
_CATEGORY_ROOT = re.compile(r"^(\$\w+\$(/|$))?(top(/|$))?")
# A grade such as `50`, `-100` or `33,33333`.
_PERCENTAGE = re.compile(r"[+-]?[0-9]{1,3}([.,][0-9]*)?")
# A * with no backslash before it.
_WILDCARD = re.compile(r"(?<!\\)\*")


@dataclass
class MoodleFile:
    """What all the questions of one file are read with. `name` is the file's name in messages."""

    name: str
    folder: Package
    draft_bank: DraftBank
    language_filter: LanguageFilter = field(default_factory=LanguageFilter)

    def translate_name(self, name: str) -> str:
        """A title or a category in one language. No note is made of the choice."""
        return self.language_filter.apply(name, notes=[])

    def parse_category(self, path: str) -> str:
        """The bank's name for a category: `$course$/top/Algebra/Roots` is `Algebra/Roots`."""
        path = self.translate_name(path).strip()
        return _CATEGORY_ROOT.sub("", path).replace("//", "/")


class TextReader:
    """Reads the texts of one question, and notes on its draft what is changed in them."""

    def __init__(self, file: MoodleFile, draft: ItemDraft) -> None:
        self.file = file
        self.draft = draft

    def keep_one_language(self, text: str) -> str:
        """The text without its translations into other languages."""
        return self.file.language_filter.apply(text, self.draft.notes)

    def read(
        self,
        text: str,
        text_format: str,
        files: EmbeddedFiles | None = None,
        is_option: bool = False,
    ) -> Blocks:
        """The content of a text in one of Moodle's formats.

        An image is among the embedded `files`, or lies in the folder of the imported file.
        """

        def find_image(source: str) -> tuple[str, bytes | None]:
            name = resolve_reference(source.strip().removeprefix("@@PLUGINFILE@@/"), "")
            if files and name in files:
                return name, from_base64(files[name])
            return name, self.file.folder.read(name)

        text = html_source.remove_margin(self.keep_one_language(text))
        if not text:
            return ()
        if _LONE_TAG.fullmatch(text):
            # An option that is nothing but a tag, such as <br>, is about that tag.
            if is_option:
                text_format = "plain"
        elif text_format not in (*_PLAIN_FORMATS, "markdown"):
            self._note_unclosed_tags(text)
        root = _parse_as_html(text, text_format)
        return HtmlReader(self.file.draft_bank, find_image, self.draft.notes).read(root)

    def read_menu_entry(self, text: str, files: EmbeddedFiles | None = None) -> Blocks:
        """The content of an option of a match or a gap, which has no format of its own."""
        return self.read(text, "html", files, is_option=True)

    def _note_unclosed_tags(self, text: str) -> None:
        """Note each tag that is never closed.

        In "the <b> tag", Moodle too shows no tag, but the writer may have meant it to.
        """
        text = text.lower()
        for name in dict.fromkeys(_NEEDS_CLOSING.findall(text)):
            if f"</{name}>" not in text:
                self.draft.notes.append(f"its <{name}> is never closed, and was read as HTML")


def _parse_as_html(text: str, text_format: str) -> Element:
    """The HTML tree of a text. An unknown format is Moodle's own: typed text with some tags."""
    if text_format == "markdown":
        return html_source.from_html(_MARKDOWN.render(runs.escape_maths(text)))
    if text_format in _PLAIN_FORMATS:
        return html_source.from_plain(text)
    if text_format == "html":
        return html_source.from_html(text)
    return html_source.from_loose_html(text)


def parse_percent(text: str) -> float:
    """The percentage in an answer's grade, which may have a decimal comma."""
    if not _PERCENTAGE.fullmatch(text.strip()):
        raise Diagnostic(f'the grade "{text}" is not a percentage')
    return float(text.replace(",", "."))


def grade_short_answer(
    draft: ItemDraft, answers: Sequence[GradedAnswer], is_gap: bool = False
) -> PartDraft:
    """A short answer, or a written one if a right answer has a wildcard.

    In Moodle a * stands for any text, which takes a person to mark. A gap cannot be a written
    answer, so its key keeps the * as a plain sign.
    """
    unescaped = [answer._replace(text=answer.text.replace("\\*", "*")) for answer in answers]
    response = grading.grade_short_answer(draft, unescaped)
    right_texts = [answer.text for answer in answers if answer.percent >= FULL_CREDIT]
    if any(_WILDCARD.search(text) for text in right_texts):
        if is_gap:
            outcome = "its key takes as a plain sign"
        else:
            outcome = "a person must now judge"
            item_types.leave_to_marker(draft, response)
        draft.notes.append(f"a * in its answer stood for any text, which {outcome}")
    return response


def grade_numerical(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    """A numeric response, from answers in the notation of GIFT and cloze questions."""
    converted = [answer._replace(text=_convert_to_number_key(answer.text)) for answer in answers]
    return grading.grade_number(draft, converted)


def _convert_to_number_key(text: str) -> str:
    """An answer as a key writes it: `3.14:0.01` is `3.14 ± 0.01`, and `3..4` is `3 to 4`."""
    value, _, tolerance = text.partition(":")
    ends = [grading.format_number_key(end) for end in value.split("..", 1)]
    return grading.format_number_key(" to ".join(ends), tolerance)
