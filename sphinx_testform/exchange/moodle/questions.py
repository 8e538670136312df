"""What Moodle XML, GIFT and Aiken have in common: text formats, categories and grades."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from markdown_it import MarkdownIt

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.exchange import drafts
from sphinx_testform.exchange.drafts import Harvest, ItemDraft, Unfit
from sphinx_testform.exchange.package import Package, resolve
from sphinx_testform.exchange.text import html_source, runs
from sphinx_testform.exchange.text.html_reader import HtmlReader, from_base64

_MARKDOWN = MarkdownIt("commonmark").enable("table")
# Moodle's grades are rounded, so that three right options have 33.33333 each, or 33.
_ROUNDING = 1.5


class GradedAnswer(NamedTuple):
    """`text` is as typed; `shown` and `feedback` read formatted text when it is needed."""

    percent: float
    text: str
    shown: Callable[[], Blocks]
    feedback: Callable[[], Blocks]


class TextReader:
    """Reads the texts of one question. An image is embedded, or lies in the file's folder."""

    def __init__(self, harvest: Harvest, folder: Package, draft: ItemDraft) -> None:
        self.harvest, self.folder, self.draft = harvest, folder, draft

    def read(self, text: str, format_: str, files: Mapping[str, str] | None = None) -> Blocks:
        def find_image(source: str) -> tuple[str, bytes | None]:
            name = resolve(source.strip().removeprefix("@@PLUGINFILE@@/"), "")
            encoded = (files or {}).get(name)
            return name, self.folder.read(name) if encoded is None else from_base64(encoded)

        if not text.strip():
            return ()
        if format_ == "markdown":
            root = html_source.from_html(_MARKDOWN.render(runs.shielded_from_markdown(text)))
        elif format_ in ("plain", "plain_text"):
            root = html_source.from_plain(text)
        elif format_ == "html":
            root = html_source.from_html(text)
        else:
            root = html_source.from_loose_html(text)
        return HtmlReader(self.harvest, find_image, self.draft.notes).read(root)


def category_name(path: str) -> str:
    """`$course$/top/Algebra/Roots` is `Algebra/Roots`."""
    return re.sub(r"^(\$\w+\$(/|$))?(top(/|$))?", "", path.strip()).replace("//", "/")


def percent(text: str) -> float:
    if not re.fullmatch(r"[+-]?[0-9]{1,3}([.,][0-9]*)?", text.strip()):
        raise Unfit(f'the grade "{text}" is not a percentage')
    return float(text.replace(",", "."))


def set_choice(draft: ItemDraft, answers: Sequence[GradedAnswer], single: bool) -> None:
    gains = [answer.percent for answer in answers if answer.percent > 0]
    if not gains:
        raise Unfit("no option is marked as right")
    if single and sum(gain >= 100 for gain in gains) > 1:
        raise Unfit("any of several options earns full credit, which a key cannot express")
    if single and gains != [100]:
        raise Unfit(drafts.PARTIAL_CREDIT)
    if abs(sum(gains) - 100) > _ROUNDING:
        raise Unfit(f"the grades of its right options add up to {sum(gains):g}%, not 100%")
    options = [answer.shown() for answer in answers]
    draft.set_choices(options, [answer.percent > 0 for answer in answers])
    if not single:
        draft.notes.append(drafts.ALL_OR_NOTHING if len(gains) > 1 else drafts.ONE_OF_MANY)
    if any(answer.percent < 0 for answer in answers):
        draft.notes.append("penalties for wrong options are not kept")
    for answer, option in zip(answers, options, strict=True):
        draft.add_feedback(answer.feedback, option)


def set_true_false(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> None:
    set_choice(draft, answers, single=True)
    draft.columns["shuffle"] = "no"


def set_short_answer(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> None:
    """A person marks it, so answers that earn part of the credit go in the rationale."""
    right = [answer.text for answer in answers if answer.percent >= 100 and answer.text]
    if not right:
        raise Unfit("no answer earns full credit")
    draft.set_written_key(right)
    for answer in answers:
        about = "Any other answer" if answer.text in ("", "*") else answer.text
        if 0 < answer.percent < 100:
            draft.rationale.append(drafts.plain(f"{about}: {answer.percent:g}% of the credit."))
        draft.add_feedback(answer.feedback, drafts.plain(about))


def with_tolerance(number: str, tolerance: str) -> str:
    return number if re.fullmatch(r"[0.,]*", tolerance) else f"{number} ± {tolerance}"
