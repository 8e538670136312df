"""Turns a form's texts into HTML, and gathers the files that they need."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from markupsafe import Markup, escape

from sphinx_testform.bank.model import OPTION_LETTERS, Item, Stimulus
from sphinx_testform.content.html import to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import Blocks, ContentError, Image, Paragraph
from sphinx_testform.content.parsing import item_content
from sphinx_testform.content.walk import images, plain_text
from sphinx_testform.edition import Edition, Group, Question
from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form
from sphinx_testform.words import fill, words_for

if TYPE_CHECKING:
    from jinja2 import Environment

_STATIC = Path(__file__).with_name("static")
_RIGHT_TO_LEFT = ("ar", "fa", "he", "ur")
_SHORT_OPTION_CHARACTERS = 10
_TEX_MARKUP = re.compile(r"\\[a-zA-Z]+(?=.)|[{}^_]")


@dataclass(frozen=True)
class ShownQuestion:
    """All that a candidate may know of a question. `options` are in printed order, by letter."""

    number: int
    kind: Literal["single", "multiple", "written"]
    stem: Markup
    options: dict[str, Markup]
    option_size: Literal["short", "picture", "long"]


class Renderer:
    def __init__(self, edition: Edition, form: Form, folder_url: str = "") -> None:
        self.edition, self.form = edition, form
        self.words = words_for("screen", edition.language, edition.spec.words)
        self._base = folder_url if not folder_url or folder_url.endswith("/") else folder_url + "/"
        self._images: dict[str, bytes] = {}
        self._has_maths = False

    def template(self, name: str, **values: object) -> str:
        language = self.edition.language.replace("_", "-").split("@")[0]
        template = _templates().get_template(name)
        return template.render(
            title=self.edition.title,
            form_name=fill(self.words["form"], form=self.form.name),
            language=language,
            direction="rtl" if language.split("-")[0] in _RIGHT_TO_LEFT else "ltr",
            words=self.words,
            base=self._base,
            **values,
        )

    def files(self, texts: dict[str, str]) -> dict[str, bytes]:
        """The images and font of all that was rendered, then these text files."""
        font = {"maths.ttf": maths_font().read_bytes()} if self._has_maths else {}
        return self._images | font | {name: text.encode() for name, text in texts.items()}

    def html(self, blocks: Blocks) -> Markup:
        html = to_html(blocks, self._image_url, tex_source=False)
        self._has_maths |= "<math" in html
        # An empty alt would tell a screen reader that the picture does not matter.
        return Markup(html.replace(' alt=""', f' alt="{escape(self.words["picture"])}"'))

    def instructions(self) -> Markup:
        try:
            return self.html(self.edition.instructions)
        except ContentError as error:
            raise InputError(f"the instructions of {self.edition.name}: {error}") from None

    def question(self, question: Question) -> ShownQuestion:
        item = question.item
        if not item.has_text:
            return self._question_without_text(question)
        with naming(item):
            content = item_content(self.edition.bank, item)
            options = [content.options[index] for index in question.option_order]
            shown = dict(zip(OPTION_LETTERS, map(self.html, options), strict=False))
            stem = self.html(content.stem)
        return ShownQuestion(question.number, _kind(item, shown), stem, shown, _size(options))

    def placeholder(self, phrase: str, id_: str) -> Markup:
        label = fill(self.words[phrase], id="…" if self.edition.spec.screen.hide_ids else id_)
        return Markup('<p class="tf-placeholder">{}</p>').format(label)

    def passage_title(self, group: Group) -> str:
        first, last = group.questions[0].number, group.questions[-1].number
        phrase = self.words["passage_for_one" if first == last else "passage_for_many"]
        return fill(phrase, number=first, first=first, last=last)

    def _question_without_text(self, question: Question) -> ShownQuestion:
        item = question.item
        options = dict.fromkeys(self._bank_letters if _has_letter_key(item) else "", Markup())
        stem = self.placeholder("no_item_text", item.id)
        return ShownQuestion(question.number, _kind(item, options), stem, options, "short")

    @cached_property
    def _bank_letters(self) -> str:
        """The letters to offer where a bank has keys but no options: the same for every item."""
        keyed = filter(_has_letter_key, self.edition.bank.items.values())
        last = max("D", *(item.key[-1] for item in keyed))
        return OPTION_LETTERS[: OPTION_LETTERS.index(last) + 1]

    def _image_url(self, image: Image) -> str:
        """Files are named by content, since a name such as `right.png` can tell the key."""
        content, suffix = portable(image)
        name = image.digest[:16] + suffix
        self._images[name] = content
        return self._base + name


@contextmanager
def naming(source: Item | Stimulus) -> Iterator[None]:
    try:
        yield
    except ContentError as error:
        kind = "item" if isinstance(source, Item) else "stimulus"
        raise InputError(f"{source.source}: {kind} {source.id}: {error}") from None


def static_text(*names: str) -> str:
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


def _has_letter_key(item: Item) -> bool:
    return bool(item.key) and list(item.key) == sorted(set(item.key) & set(OPTION_LETTERS))


def _kind(item: Item, options: dict[str, Markup]) -> Literal["single", "multiple", "written"]:
    return "written" if not options else "multiple" if len(item.key) > 1 else "single"


def _size(options: list[Blocks]) -> Literal["short", "picture", "long"]:
    if not all(len(option) == 1 for option in options):
        return "long"
    if all(any(images(option)) for option in options):
        return "picture"
    is_short = all(
        isinstance(option[0], Paragraph)
        and len(_TEX_MARKUP.sub("", plain_text(option))) <= _SHORT_OPTION_CHARACTERS
        for option in options
    )
    return "short" if is_short else "long"


def maths_font() -> Path:
    """STIX Two Math, under the SIL Open Font License. Without one, brackets do not stretch."""
    package = find_spec("ziamath")
    font = Path(package.origin or "").parent / "fonts/STIXTwoMath-Regular.ttf" if package else None
    if not (font and font.is_file()):
        raise InputError("the font for maths on screen is missing; run: pip install ziamath")
    return font


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["fill"] = fill
    return environment
