"""The tests of a Sphinx project: each name with the directives that mention it."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast
from weakref import WeakKeyDictionary

from sphinx.application import Sphinx

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import is_reserved_on_windows, shown_command, shown_path
from sphinx_testform.common.messages import suggestion
from sphinx_testform.common.progress import silent
from sphinx_testform.extension.declarations import Declaration, declared
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.workflow.dependencies import Dependencies
from sphinx_testform.workflow.sources import Sources, expand_globs

if TYPE_CHECKING:
    from sphinx_testform.edition.edition import Edition
    from sphinx_testform.items.bank import Markup
    from sphinx_testform.workflow.inputs import Inputs
    from sphinx_testform.workflow.reporter import Reporter

_latex_settings: WeakKeyDictionary[Sphinx, Settings] = WeakKeyDictionary()


def note_latex_settings(app: Sphinx) -> None:
    """Runs before other extensions add to them for one builder, so that all builders agree."""
    _latex_settings[app] = Settings.of_project(app)


@dataclass(frozen=True)
class ProjectTest:
    app: Sphinx
    name: str
    declarations: tuple[Declaration, ...]
    project: "Project" = field(repr=False, compare=False)

    @property
    def docnames(self) -> set[str]:
        return {declaration.docname for declaration in self.declarations}

    @property
    def definition(self) -> Declaration:
        """The directive that names the bank and the spec; failing that, the first."""
        return next(iter(self._definitions), self.declarations[0])

    @property
    def latex_settings(self) -> Settings:
        return _latex_settings[self.app]

    @cached_property
    def sources(self) -> Sources:
        if faults := list(self._faults()):
            raise InputError(*faults)
        definition, folder = self.definition, Path(self.app.srcdir)
        specs = expand_globs(definition.patterns("spec"), folder)
        if len(specs) != 1:
            raise InputError(f":spec: names {len(specs)} files. A test has one spec.")
        return Sources(
            name=self.name,
            bank=expand_globs(definition.patterns("bank"), folder),
            stimuli=expand_globs(definition.patterns("stimuli"), folder),
            spec=specs[0],
            lock=self._lock,
            markup=cast("Markup", definition.options.get("markup", "text")),
            project=folder,
            instructions=self._instructing.instructions,
            written=self._instructing.written,
            expanded=self._instructing.expanded,
            language=self.app.config.language or "en",
            update_command=self._update_command(),
        )

    @property
    def originals(self) -> list["ProjectTest"]:
        """For a twin, the test that it names, and so on back to the one that chooses the items."""
        return [self.project.tests[name] for name in self.project.dependencies.originals(self.name)]

    @property
    def twins(self) -> list["ProjectTest"]:
        return [self.project.tests[name] for name in self.project.dependencies.twins(self.name)]

    def inputs(
        self, reporter: "Reporter", cache: Path | None = None, original: "Inputs | None" = None
    ) -> "Inputs":
        """A twin's `original` is read too, unless it is given."""
        from sphinx_testform.paper.typesetter import Typesetter
        from sphinx_testform.workflow.reading import read_inputs
        from sphinx_testform.workflow.reporter import Reporter

        sources = self.sources
        if original is None and self.originals:
            with _naming(f"its original {self.originals[0].name}"):
                original = self.originals[0].inputs(Reporter(), cache)
        return read_inputs(sources, Typesetter(self.latex_settings, cache), reporter, original)

    def twin_inputs(
        self, own: "Inputs", reporter_of: Callable[["ProjectTest"], "Reporter"], cache: Path | None
    ) -> list["Inputs"]:
        read = {self.name: own}
        for twin in self.twins:
            with _naming(f"its twin {twin.name}"):
                original = read[twin.originals[0].name]
                read[twin.name] = twin.inputs(reporter_of(twin), cache, original)
        return list(read.values())[1:]

    def locked_edition(self, reporter: "Reporter") -> "Edition":
        """For commands that use the locked forms, and never make or change them."""
        from sphinx_testform.workflow.locking import load

        return load(self.inputs(replace(reporter, result=silent)), measure=False)

    def _update_command(self) -> str:
        app = self.app
        command = ["testform", "update", shown_path(Path(app.srcdir)), self.name]
        if app.confdir != app.srcdir:
            command += ["--conf-dir", shown_path(Path(app.confdir))]
        return shown_command(command)

    @property
    def _lock(self) -> Path:
        return Path(self.app.confdir, "forms", f"{self.name}.lock.json")

    @property
    def _definitions(self) -> list[Declaration]:
        files = {"bank", "stimuli", "spec", "markup"}
        return [d for d in self.declarations if d.shows == "form" and files & d.options.keys()]

    @property
    def _instructing(self) -> Declaration:
        return next((each for each in self.declarations if each.written), self.definition)

    def _faults(self) -> Iterator[str]:
        first = self.definition
        for each in self.declarations:
            prefix = "" if each is first else f"{self._place(each)}: "
            yield from (prefix + fault for fault in each.faults)
        if any(each.faults for each in self.declarations):
            return
        names = {d.test for ds in declared(self.app.env).values() for d in ds} - {self.name}
        if not self._definitions:
            yield (
                f'no testform directive gives a :bank: and a :spec: for "{self.name}".'
                f"{suggestion(self.name, names)}"
            )
            return
        yield from self._name_faults(names)
        yield from (f"testform needs :{o}:." for o in ("bank", "spec") if not first.patterns(o))
        for other in self._definitions:
            if _files(other) != _files(first):
                yield (
                    f'{self._place(other)} also defines "{self.name}", from other files. Rename '
                    "one; to show the same test twice, give only its name and :form:."
                )
        for other in self.declarations:
            if other.written not in ("", self._instructing.written):
                yield f"{self._place(other)} has other instructions. Write them in one place."

    def _name_faults(self, others: set[str]) -> Iterator[str]:
        if is_reserved_on_windows(self.name) and not self._lock.is_file():
            yield f"Windows allows no file called {self._lock.name}. Give the test another name."
        alike = sorted(name for name in others if name.casefold() == self.name.casefold())
        if alike and Path(self.app.confdir, "CONF.PY").exists():  # File names ignore case here.
            yield f'"{self.name}" and "{alike[0]}" would share one lock file here. Rename one.'

    def _place(self, declaration: Declaration) -> str:
        return f"{shown_path(Path(self.app.env.doc2path(declaration.docname)))}:{declaration.line}"


def _files(declaration: Declaration) -> list[object]:
    paths = (declaration.patterns(option) for option in ("bank", "stimuli", "spec"))
    markup = declaration.options.get("markup", "text")
    return [markup, *(sorted(map(os.path.normpath, each)) for each in paths)]


@contextmanager
def _naming(relative: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{relative} cannot be read: {error}") from None


class Project:
    """`tests` has each test after those that it depends on."""

    def __init__(self, app: Sphinx) -> None:
        by_name: dict[str, list[Declaration]] = {}
        for _, declarations in sorted(declared(app.env).items()):
            for declaration in declarations:
                by_name.setdefault(declaration.test, []).append(declaration)
        tests = {name: ProjectTest(app, name, tuple(each), self) for name, each in by_name.items()}
        sources: dict[str, Sources | None] = dict.fromkeys(tests)
        for name, test in tests.items():
            with suppress(InputError, OSError):
                sources[name] = test.sources
        self.dependencies = Dependencies(sources)
        self.tests = {name: tests[name] for name in self.dependencies.order()}
