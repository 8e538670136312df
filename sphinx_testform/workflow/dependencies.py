"""Which of a project's tests rest on which: a twin on its original, any test on `earlier` locks."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import listing, suggestion
from sphinx_testform.common.yaml_reader import YamlMapping
from sphinx_testform.spec.document import read_document
from sphinx_testform.workflow.sources import Sources


class Dependencies:
    """`tests` has `None` for one whose directive is wrong.

    What cannot be read depends on nothing here. It is reported when its test's turn comes.
    """

    def __init__(self, tests: Mapping[str, Sources | None]) -> None:
        self._names = sorted(tests)
        self._same_as: dict[str, tuple[str, Location]] = {}
        self._earlier: dict[str, list[str]] = {}
        owners = {each.lock.resolve(): name for name, each in tests.items() if each}
        for name, sources in tests.items():
            with suppress(InputError, OSError, ValueError):
                if sources and isinstance(spec := read_document(sources.spec), YamlMapping):
                    self._note(name, sources.spec, spec, owners)

    def originals(self, name: str) -> list[str]:
        """The test that this one is the same as, then that test's own original, and so on."""
        chain = [name]
        while chain[-1] in self._same_as:
            original, place = self._same_as[chain[-1]]
            if original not in self._names:
                others = [each for each in self._names if each != chain[-1]]
                hint = suggestion(original, others) or f" It has {listing(self._names)}."
                raise InputError(f'{place}: same_as: the project has no test "{original}".{hint}')
            if original in chain:
                circle = " is the same as ".join([*chain[chain.index(original) :], original])
                raise InputError(
                    f"{place}: same_as goes round in a circle: {circle}. Take same_as out of the "
                    "spec that is to choose the items."
                )
            chain.append(original)
        return chain[1:]

    def twins(self, name: str) -> list[str]:
        """All that follow this test, each after its own original."""
        found: list[tuple[int, str]] = []
        for other in self._same_as:
            with suppress(InputError):
                if name in (originals := self.originals(other)):
                    found.append((len(originals), other))
        return [other for _, other in sorted(found)]

    def order(self) -> list[str]:
        """Each test after those that it rests on, and otherwise by name.

        Tests may name each other's locks under `earlier`, which works once one of them is there.
        """
        entered: set[str] = set()

        def visit(name: str) -> Iterator[str]:
            if name in entered or name not in self._names:
                return
            entered.add(name)
            if name in self._same_as:
                yield from visit(self._same_as[name][0])
            family = (name, *self.twins(name))  # Twins are read when their original is solved.
            for owner in (o for each in family for o in self._earlier.get(each, ())):
                if owner not in family:
                    yield from visit(owner)
            yield name

        return [each for name in self._names for each in visit(name)]

    def _note(self, name: str, path: Path, spec: YamlMapping, owners: Mapping[Path, str]) -> None:
        if isinstance(original := spec.get("same_as"), str) and original not in ("null", "~"):
            self._same_as[name] = original, Location(shown_path(path), spec.lines["same_as"])
        if isinstance(earlier := spec.get("earlier"), Mapping):
            files = (f for each in earlier.values() for f in _as_list(each) if isinstance(f, str))
            locks = ((path.resolve().parent / file).resolve() for file in files)
            self._earlier[name] = [owners[lock] for lock in locks if lock in owners]


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]
