"""The settings of a Sphinx project that its booklets depend on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path

if TYPE_CHECKING:
    from sphinx.application import Sphinx

Package = tuple[str, str | None]

# These dress the project's own PDF, and never reach a booklet.
_UNUSED_ELEMENTS = frozenset(
    {
        *("title", "author", "release", "releasename", "date", "maketitle", "contentsname"),
        *("tableofcontents", "tocdepth", "secnumdepth", "makeindex", "printindex", "atendofbody"),
        *("transition", "figure_align", "shorthandoff", "fncychap"),
    }
)
_ELEMENT_NAMES = {"papersize": "paper", "pointsize": "type size"}
_LONGEST_SHOWN = 40
_OUR_FOLDER = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Settings:
    """The defaults are those of an empty conf.py."""

    engine: str = "pdflatex"
    language: str = "en"
    elements: Mapping[str, str] = field(default_factory=dict)
    theme: str = "manual"
    theme_path: tuple[Path, ...] = ()
    docclass: Mapping[str, str] = field(default_factory=dict)
    packages: tuple[Package, ...] = ()
    late_packages: tuple[Package, ...] = ()
    additional_files: tuple[Path, ...] = ()
    templates_path: tuple[Path, ...] = ()

    @classmethod
    def of_project(cls, app: "Sphinx") -> "Settings":
        """As they stand now: what other extensions add later, for one builder, is not seen."""
        config, folder = app.config, Path(app.confdir)
        elements = {**config.latex_elements, **config.latex_theme_options}
        documents = [entry for entry in config.latex_documents if len(entry) > 4]
        files = (folder / name for name in config.latex_additional_files)
        return cls(
            engine=config.latex_engine,
            language=config.language,
            elements={k: str(v) for k, v in elements.items() if k not in _UNUSED_ELEMENTS},
            theme=documents[0][4] if documents else config.latex_theme,
            theme_path=tuple(Path(app.srcdir, path) for path in config.latex_theme_path),
            docclass=dict(config.latex_docclass),
            packages=_theirs(app.registry.latex_packages),
            late_packages=_theirs(app.registry.latex_packages_after_hyperref),
            additional_files=tuple(f for f in files if not f.resolve().is_relative_to(_OUR_FOLDER)),
            templates_path=tuple(folder / path for path in config.templates_path),
        )

    def style_files(self) -> list[Path]:
        optional = [path / self.theme / "theme.conf" for path in self.theme_path] + [
            path / name
            for path in self.templates_path
            for name in ("latex.tex.jinja", "latex.tex_t")
        ]
        return [*self.additional_files, *(path for path in optional if path.is_file())]

    def described(self) -> dict[str, str]:
        described = {
            "engine": self.engine,
            "paper": "letterpaper",
            "type size": "10pt",
            "language": self.language,
        }
        for name, value in sorted(self.elements.items()):
            if value or name not in _ELEMENT_NAMES:
                described[_ELEMENT_NAMES.get(name, f"latex_elements {name}")] = shown(value)
        if self.theme != "manual":
            described["theme"] = self.theme
        if self.theme in self.docclass:
            described["document class"] = self.docclass[self.theme]
        for name, options in self.packages + self.late_packages:
            described[f"package {name}"] = shown(options or "loaded")
        for path in self.style_files():
            # Git may check a file out with either line ending.
            described[f"file {path.name}"] = _hash(read_style(path).replace(b"\r\n", b"\n"))
        return described


def read_style(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{shown_path(path)} cannot be read: {error.strerror}. "
            "Check latex_additional_files in conf.py."
        ) from None


def shown(value: str) -> str:
    """The value if it is short and holds no path, else a hash of it."""
    is_plain = len(value) <= _LONGEST_SHOWN and value.isprintable() and "/" not in value
    return value if is_plain else _hash(value.encode())


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _theirs(packages: list[Any]) -> tuple[Package, ...]:
    """Without those that only bring our pages and reports into the project's own PDF."""
    return tuple(
        (name, options)
        for name, options in packages
        if name != "pdfpages" and not name.startswith("testform")
    )
