"""Writes the project that `testform init` starts a team with."""

import json
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_command, write_atomically
from sphinx_testform.common.messages import listing
from sphinx_testform.spec.schema import json_schema

_TEMPLATE = Path(__file__).with_name("template")


def write_starter(folder: Path) -> str:
    files = {
        name: (_TEMPLATE / name).read_text(encoding="utf-8")
        for name in ("index.rst", "bank.yaml", "spec.yaml")
    }
    files |= {
        "conf.py": (
            'project = "Test forms"\nextensions = ["sphinx_testform"]\n'
            'exclude_patterns = ["_build", ".venv"]\n'
        ),
        "spec.schema.json": json.dumps(json_schema(), indent=2) + "\n",
    }
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError(
            f"{folder} already has {listing(taken)}, so nothing was written. Name a new folder."
        )
    if not (folder / ".gitignore").exists():
        files[".gitignore"] = "_build/\n"
    for name, text in files.items():
        write_atomically(folder / name, text)
    build = shown_command([str(folder), str(folder / "_build")])
    return (
        f"Wrote {listing(files)} in {folder}. Next:\n"
        f"  sphinx-build -M booklets {build}\n"
        f"That prints the booklet, its answer sheet and its key. For a preview, use -M html.\n"
        "The first build writes forms/quiz.lock.json. Commit it."
    )
