"""Writes the project that `testform init` starts a team with."""

import json
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_command, write_atomically
from sphinx_testform.common.messages import join_names
from sphinx_testform.spec.schema import build_json_schema

_TEMPLATE_FOLDER = Path(__file__).with_name("template")
_TEMPLATE_FILES = ("index.rst", "bank.yaml", "spec.yaml")
_CONF_PY = """\
project = "Test forms"
extensions = ["sphinx_testform"]
exclude_patterns = ["_build", ".venv"]
"""


def write_starter(folder: Path) -> str:
    """Write the project into a folder, and return a message that says what to do next.

    No file is ever overwritten.
    """
    files = {
        name: (_TEMPLATE_FOLDER / name).read_text(encoding="utf-8") for name in _TEMPLATE_FILES
    }
    files["conf.py"] = _CONF_PY
    files["spec.schema.json"] = json.dumps(build_json_schema(), indent=2) + "\n"
    existing = [name for name in files if (folder / name).exists()]
    if existing:
        raise InputError(
            f"{folder} already has {join_names(existing)}, so nothing was written. "
            "Name a new folder."
        )
    if not (folder / ".gitignore").exists():
        files[".gitignore"] = "_build/\n"
    for name, text in files.items():
        write_atomically(folder / name, text)

    build_arguments = format_command([str(folder), str(folder / "_build")])
    return (
        f"Wrote {join_names(files)} in {folder}. Next:\n"
        f"  sphinx-build -M booklets {build_arguments}\n"
        "That prints the booklet, its answer sheet and its key. For a preview, use -M html.\n"
        "The first build writes forms/quiz.lock.json. Commit it."
    )
