"""Stops a site from publishing the files that hold its keys."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.matching import Matcher

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.workflow.sources import Sources, strip_sheet_name

# The settings that list folders which Sphinx copies whole into a site.
_COPYING_SETTINGS = ("html_static_path", "html_extra_path")


def refuse_published_sources(app: Sphinx, sources: Sources) -> None:
    """Raise if Sphinx would copy a test's bank or lock into the site with a whole folder.

    A `:download:` is the author's own choice, and is allowed.
    """
    for setting in _COPYING_SETTINGS:
        file = _find_copied_source(app, setting, sources)
        if file is None:
            continue
        # A failed build still runs to its end, and would copy these folders.
        for name in _COPYING_SETTINGS:
            app.config[name] = []
        raise InputError(
            f"{format_path(file)} holds keys, and {setting} would copy it into the "
            "site. Move it out of that folder, or list it in exclude_patterns."
        )


def _find_copied_source(app: Sphinx, setting: str, sources: Sources) -> Path | None:
    """The first bank file or lock that is in one of a setting's folders, and is not excluded."""
    is_excluded = Matcher(app.config.exclude_patterns)
    for entry in app.config[setting]:
        folder = Path(app.confdir, entry).resolve()
        for path in (*sources.bank, sources.lock):
            file = strip_sheet_name(path).resolve()
            if not file.is_relative_to(folder):
                continue
            inner_path = file.relative_to(folder)
            if not any(is_excluded(part.as_posix()) for part in (inner_path, *inner_path.parents)):
                return file
    return None
