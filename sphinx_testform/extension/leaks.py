"""Stops a site from publishing the files that hold its keys."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.matching import Matcher

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.workflow.sources import Sources, file_of

_COPIED = ("html_static_path", "html_extra_path")


def refuse_published_sources(app: Sphinx, sources: Sources) -> None:
    """Sphinx copies these two kinds of folder whole. A `:download:` is the author's own choice."""
    is_excluded = Matcher(app.config.exclude_patterns)
    for setting in _COPIED:
        for entry in app.config[setting]:
            folder = Path(app.confdir, entry).resolve()
            for file in (file_of(path).resolve() for path in (*sources.bank, sources.lock)):
                if not file.is_relative_to(folder):
                    continue
                inside = file.relative_to(folder)
                if not any(is_excluded(part.as_posix()) for part in (inside, *inside.parents)):
                    # A failed build still runs to its end, and would copy these folders.
                    for each in _COPIED:
                        app.config[each] = []
                    raise InputError(
                        f"{shown_path(file)} holds keys, and {setting} would copy it into the "
                        "site. Move it out of that folder, or list it in exclude_patterns."
                    )
