"""What the rest of the product asks of the screen: folders of files, and HTML for a site."""

import shutil
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.files import write_atomically
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import parse_item, parse_stimulus
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import read_fixed_pages
from sphinx_testform.forms.form import MOST_FORMS_SHOWN, Form
from sphinx_testform.items.bank import Bank
from sphinx_testform.screen.fingerprint import hash_form
from sphinx_testform.screen.item_sets import render_item_sets
from sphinx_testform.screen.player import build_player_files
from sphinx_testform.screen.preview import build_preview_files, render_preview
from sphinx_testform.screen.rendering import Renderer


def write_forms(edition: Edition, folders: Iterable[tuple[Form, Path]]) -> None:
    """Make each folder hold its computer form, or a paper form's preview, and nothing else."""
    fixed = read_fixed_pages(edition.bank, edition.spec)
    build_files = build_preview_files if edition.spec.on_paper else build_player_files
    # The first file of each name, with its content.
    originals: dict[str, tuple[Path, bytes]] = {}
    for form, folder in folders:
        files = build_files(Renderer(edition, form), fixed)
        folder.mkdir(parents=True, exist_ok=True)
        _remove_other_files(folder, files.keys())
        for name, content in files.items():
            path = folder / name
            original, original_content = originals.setdefault(name, (path, content))
            is_copy = original != path and original_content == content
            _write_file(path, content, link_to=original if is_copy else None)


def write_form(edition: Edition, form: Form, folder: Path) -> None:
    """Make one folder hold one form, as `write_forms` does."""
    write_forms(edition, [(form, folder)])


def _remove_other_files(folder: Path, kept_names: Collection[str]) -> None:
    """Remove all but the plain files with these names. A symbolic link is never followed."""
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name not in kept_names or path.is_symlink():
            path.unlink()


def _write_file(path: Path, content: bytes, link_to: Path | None) -> None:
    """Write a file unless it is up to date. `link_to` is another with the same content.

    Folders share a file by a hard link where they can: the font alone is over a megabyte.
    """
    if path.exists() and path.read_bytes() == content:
        return
    if link_to is not None:
        with suppress(OSError):
            path.unlink(missing_ok=True)
            path.hardlink_to(link_to)
            return
    write_atomically(path, content)


def embed_forms(edition: Edition, forms: Sequence[tuple[Form, str]]) -> str:
    """The HTML that shows forms in a page of the site. Of many, it shows one and links to all.

    Each form comes with the address of the folder that `write_forms` wrote.
    """
    embed = embed_preview if edition.spec.on_paper else embed_player
    if len(forms) <= MOST_FORMS_SHOWN:
        return "".join(embed(edition, form, url) for form, url in forms)
    first_form, first_url = forms[0]
    links = [(form.name, url.rstrip("/") + "/index.html") for form, url in forms]
    link_list = Renderer(edition, first_form).render_template("form_list.html", links=links)
    return link_list + embed(edition, first_form, first_url)


def embed_preview(edition: Edition, form: Form, folder_url: str) -> str:
    """The HTML of a paper form's preview, for a page of the site."""
    fixed = read_fixed_pages(edition.bank, edition.spec)
    return render_preview(Renderer(edition, form, folder_url), fixed)


def embed_player(edition: Edition, form: Form, folder_url: str) -> str:
    """The HTML of a frame that holds the computer form, for a page of the site."""
    return Renderer(edition, form, folder_url).render_template("embedded.html")


def compute_fingerprint(edition: Edition, form: Form) -> str:
    """The hash that the computer form writes into its responses.

    Any edit to its questions changes it.
    """
    renderer = Renderer(edition, form)
    return hash_form(renderer, render_item_sets(renderer))


def find_unshowable_items(bank: Bank, item_ids: Iterable[str]) -> dict[str, str]:
    """The cause, by id, for each of these items that a browser cannot show faithfully."""

    @cache
    def find_stimulus_fault(stimulus_id: str) -> str | None:
        stimulus = bank.stimuli[stimulus_id]
        fault = _find_fault(lambda: [parse_stimulus(bank, stimulus)])
        if not fault:
            return None
        return f"its stimulus {stimulus_id} ({stimulus.source}): {fault}"

    def find_item_fault(item_id: str) -> str | None:
        item = bank.items[item_id]
        fault = _find_fault(lambda: parse_item(bank, item).texts)
        if not fault and item.stimulus:
            return find_stimulus_fault(item.stimulus)
        return fault

    faults = {item_id: find_item_fault(item_id) for item_id in item_ids}
    return {item_id: fault for item_id, fault in faults.items() if fault}


def _find_fault(parse_texts: Callable[[], Iterable[Blocks]]) -> str | None:
    """The first fault met in parsing some texts and writing them as HTML, if there is any."""
    try:
        for blocks in parse_texts():
            to_html(blocks, lambda image: "", tex_source=False)
    except Diagnostic as error:
        return str(error)
    return None
