"""How a job tells its user of progress, warnings and results."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.progress import Progress, silent


@dataclass(frozen=True)
class Reporter:
    """Where a job's messages go. `result` is told what became of the lock."""

    progress: Progress = silent
    warn: Callable[[Diagnostic], None] = lambda diagnostic: None
    result: Progress = silent

    def note(self, message: object) -> None:
        """Tell the user something that must not fail a build with `-W`."""
        self.progress(f"note: {message}")

    def ignoring(self, kind: Kind) -> "Reporter":
        """A reporter that drops the warnings of this kind."""

        def warn(diagnostic: Diagnostic) -> None:
            if diagnostic.kind is not kind:
                self.warn(diagnostic)

        return replace(self, warn=warn)
