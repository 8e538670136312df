"""The time limit, and word to the user while it runs."""

import time
from collections.abc import Callable

from sphinx_testform.common.progress import Progress, silent

REPORT_EVERY = 3.0


class OutOfTime(Exception):
    """Unwinds a search. What it had found by then stands."""


class Clock:
    """`deadline` is on the scale of `time.monotonic`. `state` says how far the search has come."""

    def __init__(self, deadline: float, progress: Progress = silent) -> None:
        self.deadline = deadline
        self.state: Callable[[], str] = lambda: "preparing"
        self._progress = progress
        self._started = self._reported = time.monotonic()

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def expired(self) -> bool:
        now = time.monotonic()
        if now - self._reported >= REPORT_EVERY:
            self._reported = now
            self._progress(f"assembling, {now - self._started:.0f} s: {self.state()}")
        return now >= self.deadline

    def check(self) -> None:
        if self.expired():
            raise OutOfTime
