"""How a job tells its user of progress, warnings and results."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sphinx_testform.common.diagnostics import RELEASE, Diagnostic, Kind
from sphinx_testform.common.progress import Progress, silent


@dataclass(frozen=True)
class Reporter:
    """Where a job's messages go. `result` is told what became of the lock.

    `release` is the one that chose the test's forms. Advice that is newer than that is a note, so
    that an upgrade does not fail a build with `-W`.
    """

    progress: Progress = silent
    show_warning: Callable[[Diagnostic], None] = lambda diagnostic: None
    result: Progress = silent
    release: int = RELEASE
    ignored: frozenset[Kind] = frozenset()

    def warn(self, diagnostic: Diagnostic) -> None:
        """Give a warning, or a note if its kind is newer than the forms."""
        if diagnostic.kind in self.ignored:
            return
        if diagnostic.kind.since > self.release:
            self.note(diagnostic)
        else:
            self.show_warning(diagnostic)

    def note(self, message: object) -> None:
        """Tell the user something that must not fail a build with `-W`."""
        self.progress(f"note: {message}")

    def for_release(self, release: int) -> "Reporter":
        """A reporter for forms that this release chose."""
        return replace(self, release=release)

    def ignoring(self, kind: Kind) -> "Reporter":
        """A reporter that drops the warnings of this kind."""
        return replace(self, ignored=self.ignored | {kind})
