"""A project's LaTeX set-up, ready to run documents of ours."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.paper.engine import process, sphinx_latex
from sphinx_testform.paper.engine.causes import USE_XELATEX
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.engine.process import TexResult
from sphinx_testform.paper.engine.settings import Settings, read_style
from sphinx_testform.paper.engine.transcript import PREAMBLE, Transcript, read_transcript
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.scripts import add_cjk_breaks
from sphinx_testform.paper.latex.text import STYLE_FILE

_PACKAGES = "testformpages,testformmessages,testformscripts,testformpassages"
# The ending of the name of Debian's texlive-lang package, by language code.
_LANGUAGE_PACKS = {
    "pt": "portuguese",
    "es": "spanish",
    "fr": "french",
    "de": "german",
    "ru": "cyrillic",
    "uk": "cyrillic",
    "bg": "cyrillic",
}
# What TeX says when it lacks something that a preamble needs. \l@NAME is a language's hyphenation.
_MISSING_LANGUAGE = re.compile(r"babel|polyglossia|\\l@")
_MISSING_FONT = re.compile("font.*cannot be found")
_MISSING_FILE = re.compile("not found|cannot be found|not loadable|can't find")


class LatexRunner:
    """Wraps LaTeX in a project's preamble, and runs it with the project's engine and files."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        process.find_program(settings.engine)  # Fails early if it is not installed.
        self._preamble = sphinx_latex.render_preamble(settings)
        our_styles = sorted(STYLE_FILE.parent.glob("*.sty"))
        self._files = {
            path.name: read_style(path) for path in (*our_styles, *settings.additional_files)
        }

    @cached_property
    def digest(self) -> str:
        """A hash of all that decides how a source prints: the engine, preamble and style files."""
        parts = [process.fingerprint_program(self.settings.engine), self._preamble.encode()]
        for name, content in self._files.items():
            parts += [name.encode(), content]
        return digest(*parts, sphinx_latex.VERSION)

    def write_source(self, body: str, columns: int = 1, type_size: int = 0, title: str = "") -> str:
        """A whole LaTeX document with this body.

        A `type_size`, in points, magnifies the pages until the text is that large. `title` is for
        the PDF's metadata. Raises a `Diagnostic` if the body has right-to-left text.
        """
        check_direction(body)
        if self.settings.engine != "pdflatex" and not body.isascii():
            body = add_cjk_breaks(body)
        pdf_title = re.sub(r"[^A-Za-z0-9]", lambda match: rf"\unichar{{{ord(match[0])}}}", title)
        return (
            f"{self._preamble}\n\\usepackage{{{_PACKAGES}}}\\testformsetup\n"
            f"\\hypersetup{{pdftitle={{{pdf_title}}},pdfpagelabels=false,pdfpagemode=UseNone}}\n"
            f"\\begin{{document}}\\testformbegin{{{columns}}}{{{type_size}}}\\testformabout0\n"
            f"{body}\\end{{document}}\n"
        )

    @contextmanager
    def open_work_folder(self) -> Iterator[Path]:
        """A temporary folder that holds the style files of Sphinx, of ours and of the project."""
        # On Windows a virus scanner may still hold a file that TeX has just written.
        with tempfile.TemporaryDirectory(prefix="testform-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            sphinx_latex.write_support_files(self.settings, folder)
            for file, content in self._files.items():
                (folder / file).write_bytes(content)
            yield folder

    @contextmanager
    def run_sources(
        self, folder: Path, sources: Iterable[str], *, pdf: bool
    ) -> Iterator[Iterator[tuple[str, TexResult, Transcript]]]:
        """Run the sources, and give each with its result and its transcript as its run ends.

        Leaving the `with` block stops those that are still running.
        """
        # A job's name signs the marks and reaches the PDF's id, so it follows from the source.
        jobs = {f"job-{digest(source)[:16]}": source for source in sources}
        with closing(process.typeset(self.settings.engine, folder, jobs, pdf=pdf)) as runs:
            yield ((jobs[run.name], run, self._read_run(run)) for run in runs)

    def _read_run(self, run: TexResult) -> Transcript:
        """A run's transcript. Raises `InputError` if it was killed, or failed in the preamble."""
        if run.was_killed:
            raise InputError(f"{self.settings.engine} was stopped from outside. Build again.")
        transcript = read_transcript(run)
        if cause := transcript.faults.get(PREAMBLE):
            raise InputError(
                f"{self.settings.engine} cannot load the project's LaTeX preamble. {cause}. "
                + self._advise_on_preamble(cause.tex_message)
            )
        return transcript

    def _advise_on_preamble(self, tex_message: str) -> str:
        """What to do about an error that TeX gave in the preamble."""
        engine, language = self.settings.engine, self.settings.language
        if _MISSING_LANGUAGE.search(tex_message):
            pack = _LANGUAGE_PACKS.get(language[:2], "all")
            advice = (
                f'Install TeX\'s support for the language "{language}" (on Debian or '
                f"Ubuntu: sudo apt install texlive-lang-{pack})."
            )
            if engine == "pdflatex":
                advice += f" Or {USE_XELATEX}."
            return advice
        if _MISSING_FONT.search(tex_message):
            return (
                "Install that font, or name one that is installed. Sphinx's own choice is GNU "
                "FreeFont (on Debian or Ubuntu: sudo apt install fonts-freefont-otf)."
            )
        if _MISSING_FILE.search(tex_message):
            return (
                "If it is a file of yours, list it in latex_additional_files and load it by its "
                f"bare name. Otherwise TeX lacks it. {process.advise_install(engine)}"
            )
        return "Check latex_elements in conf.py, and the style files that it loads."
