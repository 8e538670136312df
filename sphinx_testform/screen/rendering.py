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
from sphinx_testform.content.form_passages import passage_on_form
from sphinx_testform.content.html import labelled_blank, to_html
from sphinx_testform.content.images import portable
from sphinx_testform.content.nodes import Blank, Blocks, Image
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Group
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.words import fill, words_for

if TYPE_CHECKING:
    from jinja2 import Environment

# Without a maths font, brackets do not stretch. Its licence is beside it, and in its own metadata.
MATHS_FONT = Path(__file__).with_name("fonts") / "STIXTwoMath-Regular.ttf"
_STATIC = Path(__file__).with_name("static")
_RIGHT_TO_LEFT = ("ar", "fa", "he", "ur")


class Renderer:
    """Renders the texts and templates of one form, and gathers the files that they need."""

    def __init__(self, edition: Edition, form: Form, folder_url: str = "") -> None:
        self.edition, self.form = edition, form
        self.words = words_for("screen", edition.language, edition.spec.words)
        # The id of a field-test item often says what it is.
        self.hides_ids = edition.spec.screen.hide_ids or edition.spec.unscored is not None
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

    def macros(self, name: str) -> Any:
        return _templates().get_template(name).module

    def files(self, texts: dict[str, str]) -> dict[str, bytes]:
        """The images and font of all that was rendered, then these text files."""
        font = {"maths.ttf": MATHS_FONT.read_bytes()} if self._has_maths else {}
        return self._images | font | {name: text.encode() for name, text in texts.items()}

    def html(self, blocks: Blocks, blank: Callable[[Blank], str] = labelled_blank) -> Markup:
        html = to_html(blocks, self._image_url, tex_source=False, blank=blank)
        self._has_maths |= "<math" in html
        # An empty alt would tell a screen reader that the picture does not matter.
        return Markup(html.replace(' alt=""', f' alt="{escape(self.words["picture"])}"'))

    def instructions(self) -> Markup:
        try:
            return self.html(self.edition.instructions)
        except Diagnostic as error:
            raise InputError(f"the instructions of {self.edition.name}: {error}") from None

    def stimulus_content(self, stimulus: Stimulus) -> Blocks:
        spec, questions = self.edition.spec, self.edition.questions(self.form)
        numbers = {q.item.id: q.number for q in questions if q.item.stimulus == stimulus.id}
        is_practice = spec.screen.practice and not spec.on_paper
        return passage_on_form(self.edition.bank, stimulus, numbers, rationales=is_practice)

    def worth(self, points: float) -> str:
        """The words for some points, or none unless the spec shows them."""
        words = self.words
        digits = f"{points:.3f}" if points == round(points, 3) else f"{points:.2f}"
        digits = digits.rstrip("0").rstrip(".").replace(".", words["decimal_mark"])
        phrase = words["one_point" if points == 1 else "many_points"]
        return fill(phrase, points=digits) if self.edition.spec.booklet.points else ""

    def placeholder(self, phrase: str, id_: str) -> Markup:
        label = fill(self.words[phrase], id="…" if self.hides_ids else id_)
        return Markup('<p class="tf-placeholder">{}</p>').format(label)

    def passage_title(self, group: Group) -> str:
        first, last = group.questions[0].number, group.questions[-1].number
        phrase = self.words["passage_for_one" if first == last else "passage_for_many"]
        return fill(phrase, number=first, first=first, last=last)

    def file_url(self, content: bytes, suffix: str) -> str:
        name = hashlib.sha256(content).hexdigest()[:16] + suffix
        self._images[name] = content
        return self._base + name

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
    except Diagnostic as error:
        kind = "item" if isinstance(source, Item) else "stimulus"
        raise InputError(f"{source.source}: {kind} {source.id}: {error}") from None


def static_text(*names: str) -> str:
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


@cache
def _templates() -> "Environment":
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
