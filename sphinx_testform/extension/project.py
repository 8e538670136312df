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
from sphinx_testform.common.files import format_command, format_path, is_reserved_on_windows
from sphinx_testform.common.messages import suggest_name
from sphinx_testform.common.progress import silent
from sphinx_testform.extension.declarations import Declaration, get_declarations
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.workflow.dependencies import Dependencies
from sphinx_testform.workflow.sources import Sources, expand_globs

if TYPE_CHECKING:
    from sphinx_testform.edition.edition import Edition
    from sphinx_testform.items.bank import Markup
    from sphinx_testform.workflow.inputs import Inputs
    from sphinx_testform.workflow.reporter import Reporter

# A `testform` directive with any of these options defines its test. One without only shows it.
_DEFINING_OPTIONS = frozenset({"bank", "stimuli", "spec", "markup"})

_latex_settings: WeakKeyDictionary[Sphinx, Settings] = WeakKeyDictionary()


def record_latex_settings(app: Sphinx) -> None:
    """Remember the project's LaTeX settings as its conf.py gives them.

    This runs before other extensions add to them for one builder, so that all builders agree.
    """
    _latex_settings[app] = Settings.from_project(app)


@dataclass(frozen=True)
class ProjectTest:
    """One test of a project, with every directive that names it."""

    app: Sphinx
    name: str
    declarations: tuple[Declaration, ...]
    project: "Project" = field(repr=False, compare=False)

    @property
    def docnames(self) -> set[str]:
        """The documents that show its forms, its key or its report."""
        return {declaration.docname for declaration in self.declarations}

    @property
    def definition(self) -> Declaration:
        """The directive that names the bank and the spec or, failing that, the first."""
        candidates = self._definitions or self.declarations
        return candidates[0]

    @property
    def latex_settings(self) -> Settings:
        """The project's LaTeX settings, which are the same under every builder."""
        return _latex_settings[self.app]

    @cached_property
    def sources(self) -> Sources:
        """The files and settings that the directives give. Faults in them raise an `InputError`."""
        if faults := list(self._find_faults()):
            raise InputError(*faults)
        definition = self.definition
        srcdir = Path(self.app.srcdir)
        specs = expand_globs(definition.resolve_patterns("spec"), srcdir)
        if len(specs) != 1:
            raise InputError(f":spec: names {len(specs)} files. A test has one spec.")
        with_instructions = self._declaration_with_instructions
        return Sources(
            name=self.name,
            bank=expand_globs(definition.resolve_patterns("bank"), srcdir),
            stimuli=expand_globs(definition.resolve_patterns("stimuli"), srcdir),
            spec=specs[0],
            lock=self._lock_path,
            markup=cast("Markup", definition.options.get("markup", "text")),
            project=srcdir,
            instructions=with_instructions.instructions,
            written=with_instructions.written,
            expanded=with_instructions.expanded,
            language=self.app.config.language or "en",
            update_command=self._update_command,
        )

    @property
    def originals(self) -> list["ProjectTest"]:
        """The test that a twin names, and so on back to the one that chooses the items."""
        return [self.project.tests[name] for name in self.project.dependencies.originals(self.name)]

    @property
    def root(self) -> "ProjectTest":
        """The test that chooses the items: this one, unless it is a twin."""
        originals = self.originals
        return originals[-1] if originals else self

    @property
    def twins(self) -> list["ProjectTest"]:
        """The tests that follow this one, directly or not, each after its own original."""
        return [self.project.tests[name] for name in self.project.dependencies.twins(self.name)]

    def read_inputs(
        self, reporter: "Reporter", cache: Path | None = None, original: "Inputs | None" = None
    ) -> "Inputs":
        """Read the test's bank and spec. A twin's `original` is read too, unless it is given."""
        from sphinx_testform.paper.typesetter import Typesetter
        from sphinx_testform.workflow.reading import read_inputs
        from sphinx_testform.workflow.reporter import Reporter

        sources = self.sources
        if original is None and self.originals:
            original_test = self.originals[0]
            with _attribute_errors_to(f"its original {original_test.name}"):
                original = original_test.read_inputs(Reporter(), cache)
        return read_inputs(sources, Typesetter(self.latex_settings, cache), reporter, original)

    def read_twin_inputs(
        self,
        inputs: "Inputs",
        make_reporter: Callable[["ProjectTest"], "Reporter"],
        cache: Path | None,
    ) -> list["Inputs"]:
        """Read the bank and spec of each of this test's twins, given its own `inputs`."""
        inputs_by_name = {self.name: inputs}
        twins = self.twins
        for twin in twins:
            with _attribute_errors_to(f"its twin {twin.name}"):
                original = inputs_by_name[twin.originals[0].name]
                inputs_by_name[twin.name] = twin.read_inputs(make_reporter(twin), cache, original)
        return [inputs_by_name[twin.name] for twin in twins]

    def load_locked_edition(self, reporter: "Reporter") -> "Edition":
        """The locked forms, for commands that use them and never make or change them."""
        from sphinx_testform.workflow.locking import load

        inputs = self.read_inputs(replace(reporter, result=silent))
        return load(inputs, measure=False)

    @property
    def _update_command(self) -> str:
        """The command that updates this test, as it would be typed in the working folder."""
        app = self.app
        command = ["testform", "update", format_path(Path(app.srcdir)), self.name]
        if app.confdir != app.srcdir:
            command += ["--conf-dir", format_path(Path(app.confdir))]
        return format_command(command)

    @property
    def _lock_path(self) -> Path:
        return Path(self.app.confdir, "forms", f"{self.name}.lock.json")

    @property
    def _definitions(self) -> list[Declaration]:
        """The directives that say what the test is made from. They must all say the same."""
        return [
            declaration
            for declaration in self.declarations
            if declaration.shows == "form" and not _DEFINING_OPTIONS.isdisjoint(declaration.options)
        ]

    @property
    def _declaration_with_instructions(self) -> Declaration:
        """The first directive that has a text or, failing that, the definition."""
        for declaration in self.declarations:
            if declaration.written:
                return declaration
        return self.definition

    def _find_faults(self) -> Iterator[str]:
        """What is wrong with any one directive or, if nothing is, with them all together."""
        if directive_faults := list(self._find_directive_faults()):
            yield from directive_faults
            return
        other_names = self._list_other_names()
        if not self._definitions:
            yield (
                f'no testform directive gives a :bank: and a :spec: for "{self.name}".'
                f"{suggest_name(self.name, other_names)}"
            )
            return
        yield from self._find_name_faults(other_names)
        for option in ("bank", "spec"):
            if not self.definition.resolve_patterns(option):
                yield f"testform needs :{option}:."
        yield from self._find_conflicts()

    def _find_directive_faults(self) -> Iterator[str]:
        """The faults that the directives found in themselves.

        An error is logged at the definition, so a fault in another directive says where it is.
        """
        definition = self.definition
        for declaration in self.declarations:
            prefix = "" if declaration is definition else f"{self._locate(declaration)}: "
            for fault in declaration.faults:
                yield prefix + fault

    def _list_other_names(self) -> set[str]:
        """The names of the project's other tests."""
        names: set[str] = set()
        for declarations in get_declarations(self.app.env).values():
            names.update(declaration.test for declaration in declarations)
        return names - {self.name}

    def _find_name_faults(self, other_names: set[str]) -> Iterator[str]:
        """The reasons why the test's name cannot be that of its lock file."""
        lock = self._lock_path
        if is_reserved_on_windows(self.name) and not lock.is_file():
            yield f"Windows allows no file called {lock.name}. Give the test another name."
        namesakes = [name for name in other_names if name.casefold() == self.name.casefold()]
        # CONF.PY exists only where file names ignore case.
        if namesakes and Path(self.app.confdir, "CONF.PY").exists():
            namesake = min(namesakes)
            yield f'"{self.name}" and "{namesake}" would share one lock file here. Rename one.'

    def _find_conflicts(self) -> Iterator[str]:
        """A fault for each directive that gives the test other files, or other instructions."""
        sources = _normalize_source_options(self.definition)
        for declaration in self._definitions:
            if _normalize_source_options(declaration) != sources:
                yield (
                    f'{self._locate(declaration)} also defines "{self.name}", from other files. '
                    "Rename one; to show the same test twice, give only its name and :form:."
                )
        instructions = self._declaration_with_instructions.written
        for declaration in self.declarations:
            if declaration.written and declaration.written != instructions:
                place = self._locate(declaration)
                yield f"{place} has other instructions. Write them in one place."

    def _locate(self, declaration: Declaration) -> str:
        """A directive's file and line for a message, such as `index.rst:12`."""
        document = Path(self.app.env.doc2path(declaration.docname))
        return f"{format_path(document)}:{declaration.line}"


def _normalize_source_options(declaration: Declaration) -> dict[str, object]:
    """A directive's files and markup, in a form that is equal for two that mean the same."""
    options: dict[str, object] = {"markup": declaration.options.get("markup", "text")}
    for option in ("bank", "stimuli", "spec"):
        options[option] = sorted(map(os.path.normpath, declaration.resolve_patterns(option)))
    return options


@contextmanager
def _attribute_errors_to(related_test: str) -> Iterator[None]:
    """Say that an `InputError` in the block is about another test, such as "its twin spanish"."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{related_test} cannot be read: {error}") from None


class Project:
    """The tests that a project's documents declare.

    `tests` has them by name, each after those that it depends on.
    """

    def __init__(self, app: Sphinx) -> None:
        tests = {
            name: ProjectTest(app, name, tuple(declarations), self)
            for name, declarations in _group_declarations_by_test(app).items()
        }
        sources: dict[str, Sources | None] = dict.fromkeys(tests)
        for name, test in tests.items():
            with suppress(InputError, OSError):  # It is reported when the test's turn comes.
                sources[name] = test.sources
        self.dependencies = Dependencies(sources)
        self.tests = {name: tests[name] for name in self.dependencies.order()}


def _group_declarations_by_test(app: Sphinx) -> dict[str, list[Declaration]]:
    """The declarations of each test, in the order of their documents' names."""
    by_document = get_declarations(app.env)
    by_test: dict[str, list[Declaration]] = {}
    for docname in sorted(by_document):
        for declaration in by_document[docname]:
            by_test.setdefault(declaration.test, []).append(declaration)
    return by_test
