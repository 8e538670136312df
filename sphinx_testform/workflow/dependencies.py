"""Which of a project's tests rest on which: a twin on its original, any test on `earlier` locks."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import join_names, suggest_name
from sphinx_testform.common.yaml_reader import YamlMapping
from sphinx_testform.spec.document import read_document
from sphinx_testform.workflow.sources import Sources

# The spec is not validated here, so YAML's ways to write nothing are still text.
_YAML_NULLS = ("null", "~")


class Dependencies:
    """The dependencies among a project's tests, from their specs' `same_as` and `earlier`.

    `tests` has the sources of each test by name, or `None` for one whose directive is wrong.
    A test that cannot be read depends on nothing here. It is reported when its turn comes.
    """

    def __init__(self, tests: Mapping[str, Sources | None]) -> None:
        self._names = sorted(tests)
        # For each twin, its original and the place where its spec names that.
        self._same_as: dict[str, tuple[str, Location]] = {}
        # For each test, those whose locks it names under `earlier`.
        self._earlier: dict[str, list[str]] = {}

        readable = {name: sources for name, sources in tests.items() if sources}
        names_by_lock = {sources.lock.resolve(): name for name, sources in readable.items()}
        for name, sources in readable.items():
            with suppress(InputError, OSError, ValueError):
                self._read_spec(name, sources.spec, names_by_lock)

    def originals(self, name: str) -> list[str]:
        """The test that this one is the same as, then that test's own original, and so on."""
        chain = [name]
        while chain[-1] in self._same_as:
            twin = chain[-1]
            original, location = self._same_as[twin]
            if original not in self._names:
                candidates = [candidate for candidate in self._names if candidate != twin]
                hint = suggest_name(original, candidates) or f" It has {join_names(self._names)}."
                raise InputError(
                    f'{location}: same_as: the project has no test "{original}".{hint}'
                )
            if original in chain:
                cycle = [*chain[chain.index(original) :], original]
                cycle_text = " is the same as ".join(cycle)
                raise InputError(
                    f"{location}: same_as goes round in a circle: {cycle_text}. Take same_as out "
                    "of the spec that is to choose the items."
                )
            chain.append(original)
        return chain[1:]

    def twins(self, name: str) -> list[str]:
        """The tests that follow this one, directly or not, each after its own original."""
        depths: dict[str, int] = {}
        for twin in self._same_as:
            with suppress(InputError):
                originals = self.originals(twin)
                if name in originals:
                    depths[twin] = len(originals)
        return sorted(depths, key=lambda twin: (depths[twin], twin))

    def order(self) -> list[str]:
        """The names of all tests, each after those that it depends on, and otherwise sorted.

        A cycle is no fault: tests may name each other's locks under `earlier`, which works once
        one of the locks is there.
        """
        ordered: list[str] = []
        visited: set[str] = set()

        def visit(name: str) -> None:
            if name in visited or name not in self._names:
                return
            visited.add(name)
            for prerequisite in self._find_prerequisites(name):
                visit(prerequisite)
            ordered.append(name)

        for name in self._names:
            visit(name)
        return ordered

    def _find_prerequisites(self, name: str) -> Iterator[str]:
        """The tests to build before this one: its original, and those whose locks it needs."""
        if name in self._same_as:
            original, _ = self._same_as[name]
            yield original
        # Twins are read when their original is solved, so it needs their earlier locks too.
        family = (name, *self.twins(name))
        for member in family:
            for earlier_test in self._earlier.get(member, ()):
                if earlier_test not in family:
                    yield earlier_test

    def _read_spec(self, name: str, path: Path, names_by_lock: Mapping[Path, str]) -> None:
        """Record the tests that one test's spec names."""
        spec = read_document(path)
        if not isinstance(spec, YamlMapping):
            return
        original = spec.get("same_as")
        if isinstance(original, str) and original not in _YAML_NULLS:
            self._same_as[name] = original, Location(format_path(path), spec.lines["same_as"])
        earlier = spec.get("earlier")
        if isinstance(earlier, Mapping):
            locks = _resolve_earlier_locks(earlier, path.resolve().parent)
            self._earlier[name] = [names_by_lock[lock] for lock in locks if lock in names_by_lock]


def _resolve_earlier_locks(earlier: Mapping[str, object], spec_folder: Path) -> Iterator[Path]:
    """The paths in a spec's `earlier`, which gives one lock or a list for each column."""
    for value in earlier.values():
        files = value if isinstance(value, list) else [value]
        for file in files:
            if isinstance(file, str):
                yield (spec_folder / file).resolve()
