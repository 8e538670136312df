"""Runs a command in a process of its own, forked from one that has done the slow imports."""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
_SLOW_IMPORTS = [
    "pytest",
    "pypdf",
    "pyomo.environ",
    "filelock",
    "sphinx.cmd.build",
    "sphinx.builders.html",
    "sphinx.builders.latex",
    "sphinx.builders.linkcheck",
    "sphinx.domains.c",
    "sphinx.domains.cpp",
    "sphinx.domains.python",
    "sphinx_testform.api",
    "sphinx_testform.screen.output",
    "sphinx_testform.paper.printing",
]


def run_module(module, arguments, folder, env):
    """As `python -m module`: the exit status, and all that was printed."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_SLOW_IMPORTS)
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "output")
        process = context.Process(target=_main, args=(module, arguments, folder, env, log))
        process.start()
        process.join()
        return process.exitcode, log.read_text(encoding="utf-8")


def _main(module, arguments, folder, env, log):
    with log.open("ab") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    sys.stdout.reconfigure(line_buffering=True)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(folder)
    sys.argv = [module, *map(str, arguments)]
    runpy.run_module(module, run_name="__main__")
