"""Runs TeX: shut in its work folder, on every core, and never for ever."""

import os
import shutil
import subprocess
import time
from collections import deque
from collections.abc import Generator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing

SECONDS_WITHOUT_PROGRESS = 120
_MOST_OUTPUT_BYTES = 50 * 2**20
_MOST_WORKERS = 4
_LEFTOVERS = (".tex", ".log", ".terminal", ".xdv", ".aux", ".out")
_DEBIAN_PACKAGES = {"pdflatex": "", "xelatex": " texlive-xetex", "lualatex": " texlive-luatex"}
_ENVIRONMENT = {
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    "max_print_line": "10000",
    "FORCE_SOURCE_DATE": "1",
}


@dataclass(frozen=True)
class TexResult:
    """What a job wrote to its terminal, and its exit status: `None` if it timed out."""

    name: str
    output: str
    status: int | None

    @property
    def was_killed(self) -> bool:
        """By a signal, or on Windows by Ctrl-C or a crash (a status from 0xC0000000)."""
        return not 0 <= (self.status or 0) < 2**30 or "\n! Interruption." in self.output


def workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def program(engine: str) -> Path:
    if engine not in _DEBIAN_PACKAGES:
        raise InputError(
            f'booklets cannot be printed with latex_engine "{engine}". '
            f"Set it in conf.py to one of {listing(_DEBIAN_PACKAGES)}."
        )
    found = shutil.which(engine)
    if found is None:
        raise InputError(
            f"{engine} is not installed, and a paper form needs it. {install_advice(engine)}"
        )
    return Path(found).absolute()


def fingerprint(engine: str) -> bytes:
    """Changes with the program's version. On Windows the program only loads a library beside it."""
    path = program(engine)
    libraries = sorted(path.parent.glob("*tex.dll")) if path.suffix.lower() == ".exe" else []
    return path.read_bytes() + repr([each.stat().st_mtime for each in libraries]).encode()


def install_advice(engine: str) -> str:
    fonts = "" if engine == "pdflatex" else " fonts-freefont-otf"
    return (
        "Install TeX Live, MacTeX or MiKTeX; on Debian or Ubuntu: sudo apt install latexmk "
        "texlive-latex-recommended texlive-latex-extra texlive-fonts-recommended tex-gyre"
        f"{_DEBIAN_PACKAGES[engine]}{fonts}"
    )


def typeset(
    engine: str, folder: Path, sources: Mapping[str, str], *, pdf: bool
) -> Generator[TexResult, None, None]:
    """Runs each source in the folder under its name, and yields the runs as they end.

    Close the iterator to stop those still running. TeX lists the folder whenever it looks for a
    file, so a job's files are there only while it runs, and the caller moves its PDF away.
    """
    waiting = deque(sources)
    running: list[_Job] = []
    ended: deque[TexResult] = deque()
    try:
        while waiting or running or ended:
            for job in list(running):
                if result := job.outcome():
                    running.remove(job)
                    ended.append(result)
            # The next jobs start first, so that they run while the caller reads this result.
            while waiting and len(running) < workers():
                name = waiting.popleft()
                (folder / f"{name}.tex").write_bytes(sources[name].encode())
                running.append(job := _Job(name, folder, _commands(engine, name, pdf)))
                job.start_next()
            if ended:
                yield ended.popleft()
            else:
                time.sleep(0.01)
    finally:
        for job in running:
            job.stop()


def _commands(engine: str, name: str, pdf: bool) -> list[list[str]]:
    tex = [str(program(engine)), "-no-shell-escape", "-interaction=nonstopmode"]
    if engine != "xelatex":
        return [[*tex, *([] if pdf else ["-draftmode"]), f"{name}.tex"]]
    # XeTeX would start its driver as a child of its own, which we could not stop.
    driver = shutil.which("xdvipdfmx", path=program(engine).parent) or "xdvipdfmx"
    convert = [driver, "-q", "-E", "-z", "6", f"{name}.xdv"]
    return [[*tex, "-no-pdf", f"{name}.tex"], *([convert] if pdf else [])]


def _environment() -> dict[str, str]:
    """Windows ignores the case of names, so the user's OPENOUT_ANY would compete with ours."""
    ours = ("TEXMF_OUTPUT", *map(str.upper, _ENVIRONMENT))
    return {k: v for k, v in os.environ.items() if not k.upper().startswith(ours)} | _ENVIRONMENT


class _Job:
    """Commands that run one after another, while each succeeds."""

    def __init__(self, name: str, folder: Path, commands: list[list[str]]) -> None:
        self._name = name
        self._folder = folder
        self._commands = deque(commands)
        self._terminal = folder / f"{name}.terminal"
        self._process: subprocess.Popen[bytes] | None = None
        self._size = 0
        self._last_progress = time.monotonic()

    def start_next(self) -> None:
        command = self._commands.popleft()
        with self._terminal.open("ab") as terminal:
            try:
                self._process = subprocess.Popen(
                    command,
                    cwd=self._folder,
                    env=_environment(),
                    stdin=subprocess.DEVNULL,
                    stdout=terminal,
                    stderr=subprocess.STDOUT,
                )
            except OSError as error:
                raise InputError(f"{command[0]} cannot be run: {error.strerror}.") from None

    def outcome(self) -> TexResult | None:
        assert self._process is not None
        status = self._process.poll()
        if status == 0 and self._commands:
            self.start_next()
            return None
        if status is None and not self._is_stuck():
            return None
        self.stop()
        output = self._terminal.read_text(encoding="utf-8", errors="replace")
        for suffix in _LEFTOVERS:
            with suppress(OSError):
                (self._folder / f"{self._name}{suffix}").unlink()
        return TexResult(self._name, output, status)

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def _is_stuck(self) -> bool:
        size = self._terminal.stat().st_size
        if size != self._size:
            self._size, self._last_progress = size, time.monotonic()
        idle = time.monotonic() - self._last_progress
        return idle > SECONDS_WITHOUT_PROGRESS or size > _MOST_OUTPUT_BYTES
