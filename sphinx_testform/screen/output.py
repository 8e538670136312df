"""What the rest of the product asks of the screen."""

import shutil
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.files import write_atomically
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import item_content, stimulus_content
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import fixed_pages
from sphinx_testform.forms.form import MOST_FORMS_SHOWN, Form
from sphinx_testform.items.bank import Bank
from sphinx_testform.screen.player import player_files, player_fingerprint
from sphinx_testform.screen.preview import preview_files, preview_fragment
from sphinx_testform.screen.rendering import Renderer


def write_forms(edition: Edition, folders: Iterable[tuple[Form, Path]]) -> None:
    """Makes each folder hold its computer form, or a paper form's preview, and nothing else."""
    fixed = fixed_pages(edition.bank, edition.spec)
    make_files = preview_files if edition.spec.on_paper else player_files
    originals: dict[str, tuple[Path, bytes]] = {}
    for form, folder in folders:
        files = make_files(Renderer(edition, form), fixed)
        folder.mkdir(parents=True, exist_ok=True)
        for path in folder.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name not in files or path.is_symlink():
                path.unlink()
        for name, content in files.items():
            original, same = originals.setdefault(name, (folder / name, content))
            _write(folder / name, content, original if same == content else folder / name)


def write_form(edition: Edition, form: Form, folder: Path) -> None:
    write_forms(edition, [(form, folder)])


def _write(path: Path, content: bytes, original: Path) -> None:
    """Folders share a file by a hard link where they can: the font alone is over a megabyte."""
    if path.exists() and path.read_bytes() == content:
        return
    if original != path:
        with suppress(OSError):
            path.unlink(missing_ok=True)
            path.hardlink_to(original)
            return
    write_atomically(path, content)


def forms_html(edition: Edition, forms: Sequence[tuple[Form, str]]) -> str:
    """For a page of the site. Each form comes with the address of what `write_forms` wrote."""
    show = preview_html if edition.spec.on_paper else player_html
    if len(forms) <= MOST_FORMS_SHOWN:
        return "".join(show(edition, form, url) for form, url in forms)
    links = [(form.name, url.rstrip("/") + "/index.html") for form, url in forms]
    listed = Renderer(edition, forms[0][0]).template("form_list.html", links=links)
    return listed + show(edition, *forms[0])


def preview_html(edition: Edition, form: Form, folder_url: str) -> str:
    fixed = fixed_pages(edition.bank, edition.spec)
    return preview_fragment(Renderer(edition, form, folder_url), fixed)


def player_html(edition: Edition, form: Form, folder_url: str) -> str:
    """The computer form in a frame."""
    return Renderer(edition, form, folder_url).template("embedded.html")


def fingerprint(edition: Edition, form: Form) -> str:
    """What the computer form writes into its responses. Any edit to its questions changes it."""
    return player_fingerprint(Renderer(edition, form))


def unshowable(bank: Bank, item_ids: Iterable[str]) -> dict[str, str]:
    """The cause, for each item that a browser cannot show faithfully."""

    @cache
    def stimulus_fault(id_: str) -> str | None:
        stimulus = bank.stimuli[id_]
        fault = _fault(lambda: [stimulus_content(bank, stimulus)])
        return fault and f"its stimulus {id_} ({stimulus.source}): {fault}"

    def item_fault(id_: str) -> str | None:
        stimulus = bank.items[id_].stimulus
        return _fault(lambda: item_content(bank, bank.items[id_]).texts) or (
            stimulus and stimulus_fault(stimulus)
        )

    return {id_: fault for id_ in item_ids if (fault := item_fault(id_))}


def _fault(texts: Callable[[], Iterable[Blocks]]) -> str | None:
    try:
        for blocks in texts():
            to_html(blocks, lambda image: "", tex_source=False)
    except Diagnostic as error:
        return str(error)
    return None
