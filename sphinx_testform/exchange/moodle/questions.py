"""What Moodle XML, GIFT and Aiken have in common: text formats, categories and grades."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from markdown_it import MarkdownIt

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import DraftBank, ItemDraft, PartDraft
from sphinx_testform.exchange.grading import GradedAnswer
from sphinx_testform.exchange.moodle.languages import LanguageFilter
from sphinx_testform.exchange.package import Package, resolve
from sphinx_testform.exchange.text import html_source, runs
from sphinx_testform.exchange.text.html_reader import HtmlReader, from_base64

_MARKDOWN = MarkdownIt("commonmark").enable("table")
_LONE_TAG = re.compile(r"</?\w+\s*/?>")
_NEEDS_CLOSING = re.compile(
    r"<([abiqsu]|em|strong|span|div|code|pre|su[bp]|h[1-6]|[ou]l|html|head|body|title|style)>"
)


@dataclass
class MoodleFile:
    """What all the questions of one file are read with."""

    name: str
    folder: Package
    draft_bank: DraftBank
    in_one_language: LanguageFilter = field(default_factory=LanguageFilter)


class TextReader:
    """Reads the texts of one question. An image is embedded, or lies in the file's folder."""

    def __init__(self, file: MoodleFile, draft: ItemDraft) -> None:
        self.file, self.draft = file, draft
        self.in_one_language = partial(file.in_one_language, notes=draft.notes)

    def read(
        self,
        text: str,
        format_: str,
        files: Mapping[str, str] | None = None,
        is_option: bool = False,
    ) -> Blocks:
        """An option that is nothing but a tag, such as <br>, is about that tag."""

        def find_image(source: str) -> tuple[str, bytes | None]:
            name = resolve(source.strip().removeprefix("@@PLUGINFILE@@/"), "")
            encoded = (files or {}).get(name)
            return name, self.file.folder.read(name) if encoded is None else from_base64(encoded)

        text = html_source.trimmed(self.in_one_language(text))
        if not text:
            return ()
        if _LONE_TAG.fullmatch(text):
            format_ = "plain" if is_option else format_
        elif format_ not in ("plain", "plain_text", "markdown"):
            self._check_tags(text)
        if format_ == "markdown":
            root = html_source.from_html(_MARKDOWN.render(runs.shielded_from_markdown(text)))
        elif format_ in ("plain", "plain_text"):
            root = html_source.from_plain(text)
        elif format_ == "html":
            root = html_source.from_html(text)
        else:
            root = html_source.from_loose_html(text)
        return HtmlReader(self.file.draft_bank, find_image, self.draft.notes).read(root)

    def menu_entry(self, text: str, files: Mapping[str, str] | None = None) -> Blocks:
        return self.read(text, "html", files, is_option=True)

    def _check_tags(self, text: str) -> None:
        """In "the <b> tag", Moodle too shows no tag, but the writer may have meant it to."""
        for name in dict.fromkeys(_NEEDS_CLOSING.findall(text.lower())):
            if f"</{name}>" not in text.lower():
                self.draft.notes.append(f"its <{name}> is never closed, and was read as HTML")


def category_name(path: str) -> str:
    """`$course$/top/Algebra/Roots` is `Algebra/Roots`."""
    return re.sub(r"^(\$\w+\$(/|$))?(top(/|$))?", "", path.strip()).replace("//", "/")


def percent(text: str) -> float:
    if not re.fullmatch(r"[+-]?[0-9]{1,3}([.,][0-9]*)?", text.strip()):
        raise Diagnostic(f'the grade "{text}" is not a percentage')
    return float(text.replace(",", "."))


def short_answer(
    draft: ItemDraft, answers: Sequence[GradedAnswer], is_gap: bool = False
) -> PartDraft:
    """In Moodle a * stands for any text, which takes a person to mark."""
    literal = [answer._replace(text=answer.text.replace("\\*", "*")) for answer in answers]
    part = grading.short_answer(draft, literal)
    if any(answer.percent >= 100 and re.search(r"(?<!\\)\*", answer.text) for answer in answers):
        outcome = "its key takes as a plain sign" if is_gap else "a person must now judge"
        draft.notes.append(f"a * in its answer stood for any text, which {outcome}")
        part.response_type = "short" if is_gap else "written"
    return part


def numerical(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    """For answers written as `3.14:0.01` or `3..4`."""

    def as_key(text: str) -> str:
        value, _, tolerance = text.partition(":")
        ends = [grading.with_tolerance(end, "") for end in value.split("..", 1)]
        return grading.with_tolerance(" to ".join(ends), tolerance)

    return grading.number(draft, [answer._replace(text=as_key(answer.text)) for answer in answers])
