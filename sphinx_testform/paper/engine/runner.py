"""A project's LaTeX set-up, ready to run documents of ours."""

import hashlib
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.paper.engine import process as engine
from sphinx_testform.paper.engine import sphinx_latex
from sphinx_testform.paper.engine.process import TexResult
from sphinx_testform.paper.engine.settings import Settings, read_style
from sphinx_testform.paper.engine.transcript import PREAMBLE, Transcript, read_transcript
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.scripts import USE_XELATEX, with_cjk_breaks
from sphinx_testform.paper.latex.text import STYLE_FILE

_PACKAGES = "testformpages,testformmessages,testformscripts,testformpassages"
_LANGUAGE_PACKS = {
    "pt": "portuguese",
    "es": "spanish",
    "fr": "french",
    "de": "german",
} | dict.fromkeys(("ru", "uk", "bg"), "cyrillic")


class LatexRunner:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        engine.program(settings.engine)  # Fails early if it is not installed.
        self._preamble = sphinx_latex.preamble(settings)
        self._files = {
            path.name: read_style(path)
            for path in (*sorted(STYLE_FILE.parent.glob("*.sty")), *settings.additional_files)
        }

    @cached_property
    def digest(self) -> str:
        """Stands for all that decides how a document prints."""
        parts = [engine.fingerprint(self.settings.engine), self._preamble.encode()]
        for name, content in self._files.items():
            parts += [name.encode(), content]
        return digest(*parts, sphinx_latex.VERSION)

    def document(self, body: str, columns: int = 1, type_size: int = 0, title: str = "") -> str:
        """A `type_size` magnifies the pages until the text is that large."""
        check_direction(body)
        if self.settings.engine != "pdflatex" and not body.isascii():
            body = with_cjk_breaks(body)
        spelled = re.sub(r"[^A-Za-z0-9]", lambda found: rf"\unichar{{{ord(found[0])}}}", title)
        return (
            f"{self._preamble}\n\\usepackage{{{_PACKAGES}}}\\testformsetup\n"
            f"\\hypersetup{{pdftitle={{{spelled}}},pdfpagelabels=false,pdfpagemode=UseNone}}\n"
            f"\\begin{{document}}\\testformbegin{{{columns}}}{{{type_size}}}\\testformabout0\n"
            f"{body}\\end{{document}}\n"
        )

    @contextmanager
    def work_folder(self) -> Iterator[Path]:
        # On Windows a virus scanner may still hold a file that TeX has just written.
        with tempfile.TemporaryDirectory(prefix="testform-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            sphinx_latex.write_support_files(self.settings, folder)
            for file, content in self._files.items():
                (folder / file).write_bytes(content)
            yield folder

    @contextmanager
    def running(
        self, folder: Path, sources: Iterable[str], *, pdf: bool
    ) -> Iterator[Iterator[tuple[str, TexResult, Transcript]]]:
        """Each source with its run, as that ends. Leaving the block stops the rest."""
        # A job's name signs the marks and reaches the PDF's id, so it follows from the source.
        jobs = {f"job-{digest(source)[:16]}": source for source in sources}
        with closing(engine.typeset(self.settings.engine, folder, jobs, pdf=pdf)) as runs:
            yield ((jobs[run.name], run, self._read(run)) for run in runs)

    def _read(self, run: TexResult) -> Transcript:
        if run.was_killed:
            raise InputError(f"{self.settings.engine} was stopped from outside. Build again.")
        transcript = read_transcript(run)
        if fault := transcript.faults.get(PREAMBLE):
            raise InputError(
                f"{self.settings.engine} cannot load the project's LaTeX preamble. {fault}. "
                + self._advice(fault)
            )
        return transcript

    def _advice(self, fault: str) -> str:
        if re.search(r"babel|polyglossia|\\l@", fault):  # \l@NAME is a language's hyphenation.
            pack = _LANGUAGE_PACKS.get(self.settings.language[:2], "all")
            return (
                f'Install TeX\'s support for the language "{self.settings.language}" (on Debian or '
                f"Ubuntu: sudo apt install texlive-lang-{pack})."
            ) + (f" Or {USE_XELATEX}." if self.settings.engine == "pdflatex" else "")
        if re.search("font.*cannot be found", fault):
            return (
                "Install that font, or name one that is installed. Sphinx's own choice is GNU "
                "FreeFont (on Debian or Ubuntu: sudo apt install fonts-freefont-otf)."
            )
        if re.search("not found|cannot be found|not loadable|can't find", fault):
            return (
                "If it is a file of yours, list it in latex_additional_files and load it by its "
                f"bare name. Otherwise TeX lacks it. {engine.install_advice(self.settings.engine)}"
            )
        return "Check latex_elements in conf.py, and the style files that it loads."


def digest(*parts: bytes | str) -> str:
    encoded = (p.encode(errors="surrogatepass") if isinstance(p, str) else p for p in parts)
    return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in encoded)).hexdigest()[:32]
