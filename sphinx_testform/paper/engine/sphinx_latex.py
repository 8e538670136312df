"""Sphinx's own preamble and support files. Every half-internal call to Sphinx is here.

The LaTeX builder gets a stand-in for the application, since it would add its tags to the real
one, and must work when another builder is running or there is no project at all.
"""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import sphinx
from docutils.utils import new_document
from sphinx.builders import latex
from sphinx.config import Config, init_numfig_format
from sphinx.util.logging import suppress_logging
from sphinx.util.tags import Tags
from sphinx.writers.latex import LaTeXTranslator

from sphinx_testform.paper.engine.settings import Settings

VERSION = sphinx.__version__
_SUPPORT_FOLDER = Path(sphinx.__file__).with_name("texinputs")
# Sphinx's defaults for Japanese, which none of our engines can load.
_PTEX_CLASSES = ("jsbook", "jreport")


def render_preamble(settings: Settings) -> str:
    """The LaTeX before the document begins, with no title, author, release or date."""
    with suppress_logging():
        builder = _make_builder(settings, _SUPPORT_FOLDER)
        theme = builder.themes.get(settings.theme)
        builder.update_doc_context("", "", theme)
        builder.context |= {
            "date": "",
            "makeindex": "",
            "packages": settings.packages,
            "packages_after_hyperref": settings.late_packages,
        }
        translator = LaTeXTranslator(new_document("booklet"), builder, theme)
        source = translator.render("latex.tex.jinja", translator.elements | {"fncychap": ""})
    source = source.rpartition("\\begin{document}")[0]
    if "fontenc" not in settings.elements:
        # Sphinx asks for xeCJK for Chinese. It comes in a very large pack, and we can do without.
        wanted, fallback = r"\usepackage{xeCJK}", r"\usepackage{fontspec}"
        if_installed = rf"\IfFileExists{{xeCJK.sty}}{{{wanted}}}{{{fallback}}}"
        source = source.replace(wanted, if_installed, 1)
    return source


def write_support_files(settings: Settings, folder: Path) -> None:
    """Put the classes and packages that Sphinx's preamble loads into a folder."""
    for path in _SUPPORT_FOLDER.iterdir():
        if path.suffix in (".sty", ".cls"):
            (folder / path.name).write_bytes(path.read_bytes())
    with suppress_logging():
        builder = _make_builder(settings, folder)
        builder.write_stylesheet()
        builder.write_message_catalog()


def _make_builder(settings: Settings, folder: Path) -> latex.LaTeXBuilder:
    """A LaTeX builder that writes to this folder, on stand-ins for the application and its env."""
    registry = SimpleNamespace()
    app: Any = SimpleNamespace(
        srcdir=folder,
        confdir=folder,
        outdir=folder,
        doctreedir=folder,
        config=_make_config(settings),
        events=None,
        registry=registry,
        tags=Tags(),
    )
    env: Any = SimpleNamespace(set_versioning_method=_ignore, domains=None, _registry=registry)
    builder = latex.LaTeXBuilder(app, env)
    builder.init()
    return builder


def _make_config(settings: Settings) -> Config:
    """A Sphinx configuration with these settings, and the LaTeX builder's defaults for the rest."""
    docclass = {
        theme: name for theme, name in settings.docclass.items() if name not in _PTEX_CLASSES
    }
    config = Config(
        {
            "language": settings.language,
            "today": "none",
            "latex_engine": settings.engine,
            "latex_elements": dict(settings.elements),
            "latex_docclass": docclass,
            "latex_theme_path": [str(path.absolute()) for path in settings.theme_path],
            "templates_path": [str(path.absolute()) for path in settings.templates_path],
        }
    )

    def add_config_value(name: str, default: Any, rebuild: Any, types: Any = ()) -> None:
        config.add(name, default, rebuild, types)

    app: Any = SimpleNamespace(
        add_config_value=add_config_value,
        setup_extension=_ignore,
        add_builder=_ignore,
        connect=_ignore,
    )
    latex.setup(app)
    init_numfig_format(app, config)
    return config


def _ignore(*arguments: object, **options: object) -> None:
    """Stand in for a method whose work is not needed."""
