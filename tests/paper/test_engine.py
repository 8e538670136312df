import os
import signal
import subprocess
import sys
import time

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.forms.problem import Heights
from sphinx_testform.paper import printing
from sphinx_testform.paper.engine import process as engine
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import ROOT, choice, edition_of, paper_spec

ENDLESS_SNOWMAN = r"\def\spin{\spin}\DeclareUnicodeCharacter{2603}{\spin}"


def measure(preamble="", rows=None, cache=None, **settings):
    typesetter = Typesetter(Settings(elements={"preamble": preamble}, **settings), cache)
    return typesetter.measure(make_bank(rows or [choice("a")]), paper_spec())


def test_missing_tex_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"xelatex is not installed.*apt install.*texlive-xetex"):
        measure(engine="xelatex")


@pytest.mark.parametrize(
    ("preamble", "message"),
    [
        (r"\usepackage{nosuchpackage}", r"nosuchpackage\.sty' not found.*latex_additional_files"),
        (r"\nosuchmacro", r"Undefined control sequence \\nosuchmacro.*Check latex_elements"),
        (r"\makeatletter\l@elvish", r"apt install texlive-lang-"),
        (r"\newcommand\testformfont{\nosuchmacro}", r"\\nosuchmacro"),
    ],
)
def test_a_broken_preamble_is_not_blamed_on_items(preamble, message):
    with pytest.raises(InputError, match=message):
        measure(preamble)


def test_other_engines_and_missing_style_files_are_named(tmp_path):
    with pytest.raises(InputError, match='latex_engine "uplatex"'):
        measure(engine="uplatex")
    with pytest.raises(InputError, match=r"gone\.sty cannot be read"):
        measure(additional_files=(tmp_path / "gone.sty",))


def test_tex_has_no_shell_and_cannot_write_outside_its_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("shell_escape", "t")
    monkeypatch.setenv("openout_any", "a")
    assert measure(r"\ifnum\pdfshellescape>0 \errmessage{has a shell}\fi").heights.items
    target = tmp_path / "written.txt"
    with pytest.raises(InputError, match="can't write"):
        measure(rf"\newwrite\out\immediate\openout\out={target.as_posix()} ")
    assert not target.exists()


def test_an_item_that_never_ends_is_named_and_not_remembered(monkeypatch, tmp_path):
    monkeypatch.setattr(engine, "SECONDS_WITHOUT_PROGRESS", 4)
    rows = [choice("a"), choice("b", "☃"), choice("c", "Another?")]
    measurement = measure(ENDLESS_SNOWMAN, rows, tmp_path)
    assert measurement.unprintable == {"b": "TeX did not finish in time"}
    assert measurement.heights.items == {"a": 4, "c": 4}
    (cache,) = tmp_path.iterdir()
    assert "in time" not in cache.read_text()


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_leaves_no_process_and_no_work_folder(tmp_path):
    script = (
        "from tests.paper.test_engine import *\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "measure(ENDLESS_SNOWMAN, [choice('b', '\\u2603')])"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    while process.poll() is None and not list(tmp_path.glob("*/*.aux")):
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert not list(tmp_path.iterdir())
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_the_work_folder_does_not_grow_with_the_number_of_files(tmp_path, monkeypatch):
    """TeX lists it for every file that it looks for, so time would grow with their square."""
    jobs_there, popen = [], subprocess.Popen

    def counting(command, **options):
        jobs_there.append(len({path.stem for path in options["cwd"].glob("job-*")}))
        return popen(command, **options)

    monkeypatch.setattr(subprocess, "Popen", counting)
    monkeypatch.setattr(engine, "count_workers", lambda: 1)
    monkeypatch.setattr(printing, "_FEWEST_BETWEEN_REPORTS", 2)
    bank, spec, told = make_bank([choice("a")]), paper_spec(), []
    edition = edition_of(bank, spec, Heights(50, {"a": 4}))
    Typesetter.standalone().print_edition(edition, tmp_path, told.append)
    assert jobs_there == [1, 2, 2]  # The one that starts, and the one that is being checked.
    assert told[-1] == "printed 2 of 3"
