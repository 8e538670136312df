"""Turns a form's texts into HTML, and gathers the files that they need."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup, escape

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.content.form_passages import prepare_passage
from sphinx_testform.content.html import to_html, write_labelled_blank
from sphinx_testform.content.images import convert_for_screen
from sphinx_testform.content.nodes import Blank, Blocks, Image
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.notices import Notices
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.words import fill, load_words

if TYPE_CHECKING:
    from jinja2 import Environment

# Without a maths font, brackets do not stretch. Its licence is beside it, and in its own metadata.
MATHS_FONT = Path(__file__).with_name("fonts") / "STIXTwoMath-Regular.ttf"
_STATIC = Path(__file__).with_name("static")
_RIGHT_TO_LEFT = ("ar", "fa", "he", "ur")
# How many hex digits of a picture's hash make its file name.
_NAME_DIGITS = 16


class Renderer:
    """Renders the texts and templates of one form, and gathers the files that they need.

    `folder_url` is the address of the form's folder, for HTML that stands in a page outside it.
    """

    def __init__(self, edition: Edition, form: Form, folder_url: str = "") -> None:
        self.edition = edition
        self.form = form
        self.words = load_words("screen", edition.language, edition.spec.words)
        self.notices = Notices(
            edition.spec, load_words("booklet", edition.language, edition.spec.words)
        )
        # The id of a field-test item often says what it is.
        self.hides_ids = edition.spec.screen.hide_ids or edition.spec.unscored is not None
        if folder_url and not folder_url.endswith("/"):
            folder_url += "/"
        self._folder_url = folder_url
        self._images: dict[str, bytes] = {}
        self._has_maths = False

    def render_template(self, name: str, **values: object) -> str:
        """A template filled with these values, and with the form's title, language and words."""
        # Sphinx has names such as pt_BR and sr@latin, where HTML wants pt-BR and sr.
        language = self.edition.language.replace("_", "-").split("@")[0]
        is_right_to_left = language.split("-")[0] in _RIGHT_TO_LEFT
        template = _create_environment().get_template(name)
        return template.render(
            title=self.edition.title,
            form_name=fill(self.words["form"], form=self.form.name),
            language=language,
            direction="rtl" if is_right_to_left else "ltr",
            words=self.words,
            base=self._folder_url,
            **values,
        )

    def render_text(
        self, blocks: Blocks, write_blank: Callable[[Blank], str] = write_labelled_blank
    ) -> Markup:
        """A parsed text as HTML. `write_blank` gives the markup that stands in each of its gaps."""
        html = to_html(blocks, self._add_image, tex_source=False, blank=write_blank)
        if "<math" in html:
            self._has_maths = True
        # An empty alt would tell a screen reader that the picture does not matter.
        return Markup(html.replace(' alt=""', f' alt="{escape(self.words["picture"])}"'))

    def render_instructions(self) -> Markup:
        """The test's instructions as HTML."""
        try:
            return self.render_text(self.edition.instructions)
        except Diagnostic as error:
            raise InputError(f"the instructions of {self.edition.name}: {error}") from None

    def render_placeholder(self, phrase_name: str, source_id: str) -> Markup:
        """The note that stands for an item or a stimulus whose text is not in the bank."""
        label = fill(self.words[phrase_name], id="…" if self.hides_ids else source_id)
        return Markup('<p class="tf-placeholder">{}</p>').format(label)

    def read_passage(self, stimulus: Stimulus) -> Blocks:
        """The parsed text of a stimulus, with the numbers that its questions have on this form."""
        numbers = {
            question.item.id: question.number
            for question in self.edition.questions(self.form)
            if question.item.stimulus == stimulus.id
        }
        spec = self.edition.spec
        is_practice = spec.screen.practice and not spec.on_paper
        return prepare_passage(self.edition.bank, stimulus, numbers, rationales=is_practice)

    def describe_points(self, points: float) -> str:
        """The words for some points, such as `2.5 points`, or none unless the spec shows them."""
        if not self.edition.spec.booklet.points:
            return ""
        # An eighth is shown exactly, as 0.125, and a third as 0.33.
        decimals = 3 if points == round(points, 3) else 2
        digits = f"{points:.{decimals}f}".rstrip("0").rstrip(".")
        phrase = self.words["one_point" if points == 1 else "many_points"]
        return fill(phrase, points=digits.replace(".", self.words["decimal_mark"]))

    def add_file(self, content: bytes, suffix: str) -> str:
        """Add a picture to the form's files, and return its address."""
        return self._store(hashlib.sha256(content).hexdigest(), suffix, content)

    def gather_files(self, texts: dict[str, str]) -> dict[str, bytes]:
        """The images and font of all that was rendered, and then these texts, by file name."""
        files = dict(self._images)
        if self._has_maths:
            files["maths.ttf"] = MATHS_FONT.read_bytes()
        for name, text in texts.items():
            files[name] = text.encode()
        return files

    def _add_image(self, image: Image) -> str:
        """Add an image of the bank to the form's files, and return its address."""
        content, suffix = convert_for_screen(image)
        return self._store(image.digest, suffix, content)

    def _store(self, digest: str, suffix: str, content: bytes) -> str:
        """Keep a file under its hash, since a name such as `right.png` can tell the key."""
        name = digest[:_NAME_DIGITS] + suffix
        self._images[name] = content
        return self._folder_url + name


@contextmanager
def locate_errors(source: Item | Stimulus) -> Iterator[None]:
    """Turn a `Diagnostic` raised within into an `InputError` that names this item or stimulus."""
    try:
        yield
    except Diagnostic as error:
        noun = "item" if isinstance(source, Item) else "stimulus"
        raise InputError(f"{source.source}: {noun} {source.id}: {error}") from None


def read_static_files(*names: str) -> str:
    """The text of some files of `static/`, one after another."""
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


def load_macros(template_name: str) -> Any:
    """An object whose attributes are the macros of a template."""
    return _create_environment().get_template(template_name).module


@cache
def _create_environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["fill"] = fill
    return environment
