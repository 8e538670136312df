"""What the rest of the product asks of the screen."""

import shutil
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from sphinx_testform.bank.model import Bank
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Blocks, ContentError
from sphinx_testform.content.parsing import item_content, stimulus_content
from sphinx_testform.edition import Edition
from sphinx_testform.files import write_atomically
from sphinx_testform.forms import Form
from sphinx_testform.screen.player import player_files
from sphinx_testform.screen.preview import preview_files, preview_fragment
from sphinx_testform.screen.rendering import Renderer


def write_form(edition: Edition, form: Form, folder: Path) -> None:
    """Makes `folder` hold the computer form, or a paper form's preview, and nothing else."""
    renderer = Renderer(edition, form)
    files = preview_files(renderer) if edition.spec.on_paper else player_files(renderer)
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name not in files or path.is_symlink():
            path.unlink()
    for name, content in files.items():
        path = folder / name
        if not path.exists() or path.read_bytes() != content:
            write_atomically(path, content)


def preview_html(edition: Edition, form: Form, folder_url: str) -> str:
    """The preview for a page of the site. `folder_url` leads to what `write_form` wrote."""
    return preview_fragment(Renderer(edition, form, folder_url))


def player_html(edition: Edition, form: Form, folder_url: str) -> str:
    """The computer form framed in a page of the site."""
    return Renderer(edition, form, folder_url).template("embedded.html")


def unshowable(bank: Bank, item_ids: Iterable[str]) -> dict[str, str]:
    """The cause, for each item that a browser cannot show faithfully."""

    def item_texts(id_: str) -> tuple[Blocks, ...]:
        content = item_content(bank, bank.items[id_])
        return (content.stem, *content.options)

    @cache
    def stimulus_fault(id_: str) -> str | None:
        stimulus = bank.stimuli[id_]
        fault = _fault(lambda: [stimulus_content(bank, stimulus)])
        return fault and f"its stimulus {id_} ({stimulus.source}): {fault}"

    def item_fault(id_: str) -> str | None:
        stimulus = bank.items[id_].stimulus
        return _fault(lambda: item_texts(id_)) or (stimulus and stimulus_fault(stimulus))

    return {id_: fault for id_ in item_ids if (fault := item_fault(id_))}


def _fault(texts: Callable[[], Iterable[Blocks]]) -> str | None:
    try:
        for blocks in texts():
            to_html(blocks, lambda image: "", tex_source=False)
    except ContentError as error:
        return str(error)
    return None
