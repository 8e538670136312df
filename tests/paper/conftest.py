import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def tex_runs(monkeypatch):
    """The source of every document that TeX is started on, which still runs for real."""
    sources = []
    popen = subprocess.Popen

    def recording(command, **options):
        if command[-1].endswith(".tex"):
            sources.append(Path(options["cwd"], command[-1]).read_text(encoding="utf-8"))
        return popen(command, **options)

    monkeypatch.setattr(subprocess, "Popen", recording)
    return sources
