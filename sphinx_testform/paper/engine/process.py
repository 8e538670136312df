"""Runs TeX processes in parallel, confined to their work folder and with a time limit."""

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
from sphinx_testform.common.messages import join_names

# A job is stopped if it writes nothing for this long, or writes more than this much.
SECONDS_WITHOUT_PROGRESS = 120
_MOST_OUTPUT_BYTES = 50 * 2**20
_MOST_WORKERS = 4
_POLL_SECONDS = 0.01
# On Windows, Ctrl-C and crashes give a status from 0xC0000000. TeX's own are far below this.
_LEAST_CRASH_STATUS = 2**30
_LEFTOVER_SUFFIXES = (".tex", ".log", ".terminal", ".xdv", ".aux", ".out")
# The engines that can be used, each with what it adds to the command that installs TeX.
_DEBIAN_PACKAGES = {"pdflatex": "", "xelatex": " texlive-xetex", "lualatex": " texlive-luatex"}
_ENVIRONMENT = {
    # "Paranoid": no file is opened by an absolute path, or in a parent folder.
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    # TeX would otherwise wrap its messages at 79 characters.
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
        """Whether a signal ended it, or on Windows Ctrl-C or a crash."""
        status = self.status or 0
        return status < 0 or status >= _LEAST_CRASH_STATUS or "\n! Interruption." in self.output


def count_workers() -> int:
    """The number of TeX processes to run at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def find_program(engine: str) -> Path:
    """The path of an engine. Raises `InputError` if it is unsupported or not installed."""
    if engine not in _DEBIAN_PACKAGES:
        raise InputError(
            f'booklets cannot be printed with latex_engine "{engine}". '
            f"Set it in conf.py to one of {join_names(_DEBIAN_PACKAGES)}."
        )
    path = shutil.which(engine)
    if path is None:
        raise InputError(
            f"{engine} is not installed, and a paper form needs it. {advise_install(engine)}"
        )
    return Path(path).absolute()


def fingerprint_program(engine: str) -> bytes:
    """Bytes that change with the version of an engine.

    On Windows the program only loads a library beside it, so the dates of those count too.
    """
    path = find_program(engine)
    libraries = sorted(path.parent.glob("*tex.dll")) if path.suffix.lower() == ".exe" else []
    dates = [library.stat().st_mtime for library in libraries]
    return path.read_bytes() + repr(dates).encode()


def advise_install(engine: str) -> str:
    """Advice on how to install TeX with this engine."""
    fonts = "" if engine == "pdflatex" else " fonts-freefont-otf"
    return (
        "Install TeX Live, MacTeX or MiKTeX; on Debian or Ubuntu: sudo apt install latexmk "
        "texlive-latex-recommended texlive-latex-extra texlive-fonts-recommended tex-gyre"
        f"{_DEBIAN_PACKAGES[engine]}{fonts}"
    )


def typeset(
    engine: str, folder: Path, sources: Mapping[str, str], *, pdf: bool
) -> Generator[TexResult, None, None]:
    """Run each source in the folder under its name, and yield the results as the runs end.

    Close the iterator to stop those still running. TeX lists the folder whenever it looks for a
    file, so a job's files are there only while it runs, and the caller moves its PDF away.
    """
    waiting = deque(sources)
    running: list[_Job] = []
    ended: deque[TexResult] = deque()
    try:
        while waiting or running or ended:
            for job in list(running):
                if result := job.poll():
                    running.remove(job)
                    ended.append(result)
            # The next jobs start first, so that they run while the caller reads this result.
            while waiting and len(running) < count_workers():
                name = waiting.popleft()
                (folder / f"{name}.tex").write_bytes(sources[name].encode())
                job = _Job(name, folder, _list_commands(engine, name, pdf))
                running.append(job)
                job.start_next()
            if ended:
                yield ended.popleft()
            else:
                time.sleep(_POLL_SECONDS)
    finally:
        for job in running:
            job.stop()


def _list_commands(engine: str, name: str, pdf: bool) -> list[list[str]]:
    """The commands that typeset one job, and make a PDF of it if one is wanted."""
    program = find_program(engine)
    tex = [str(program), "-no-shell-escape", "-interaction=nonstopmode"]
    if engine != "xelatex":
        if not pdf:
            tex.append("-draftmode")
        return [[*tex, f"{name}.tex"]]
    # XeTeX would start its driver as a child of its own, which we could not stop.
    commands = [[*tex, "-no-pdf", f"{name}.tex"]]
    if pdf:
        driver = shutil.which("xdvipdfmx", path=program.parent) or "xdvipdfmx"
        commands.append([driver, "-q", "-E", "-z", "6", f"{name}.xdv"])
    return commands


def _build_environment() -> dict[str, str]:
    """The user's environment, with our settings in place of any that would compete with them.

    Windows ignores the case of names, so the user's OPENOUT_ANY is dropped too.
    """
    reserved = ("TEXMF_OUTPUT", *map(str.upper, _ENVIRONMENT))
    inherited = {
        name: value for name, value in os.environ.items() if not name.upper().startswith(reserved)
    }
    return inherited | _ENVIRONMENT


class _Job:
    """Commands that run one after another, while each succeeds."""

    def __init__(self, name: str, folder: Path, commands: list[list[str]]) -> None:
        self._name = name
        self._folder = folder
        self._commands = deque(commands)
        self._terminal = folder / f"{name}.terminal"
        self._process: subprocess.Popen[bytes] | None = None
        self._output_size = 0
        self._last_progress = time.monotonic()

    def start_next(self) -> None:
        """Start the next command, with its output added to the job's terminal file."""
        command = self._commands.popleft()
        with self._terminal.open("ab") as terminal:
            try:
                self._process = subprocess.Popen(
                    command,
                    cwd=self._folder,
                    env=_build_environment(),
                    stdin=subprocess.DEVNULL,
                    stdout=terminal,
                    stderr=subprocess.STDOUT,
                )
            except OSError as error:
                raise InputError(f"{command[0]} cannot be run: {error.strerror}.") from None

    def poll(self) -> TexResult | None:
        """The result if the job has ended or is stuck, and otherwise None.

        It also starts the next command when one is due, and clears up after a job that has ended.
        """
        assert self._process is not None
        status = self._process.poll()
        if status == 0 and self._commands:
            self.start_next()
            return None
        if status is None and not self._is_stuck():
            return None
        self.stop()
        output = self._terminal.read_text(encoding="utf-8", errors="replace")
        for suffix in _LEFTOVER_SUFFIXES:
            with suppress(OSError):
                (self._folder / f"{self._name}{suffix}").unlink()
        return TexResult(self._name, output, status)

    def stop(self) -> None:
        """Kill the process, if it is still running."""
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def _is_stuck(self) -> bool:
        """Whether the job has been silent for too long, or has written far too much."""
        size = self._terminal.stat().st_size
        if size != self._output_size:
            self._output_size, self._last_progress = size, time.monotonic()
        idle_seconds = time.monotonic() - self._last_progress
        return idle_seconds > SECONDS_WITHOUT_PROGRESS or size > _MOST_OUTPUT_BYTES
