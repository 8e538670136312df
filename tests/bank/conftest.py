import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Files are written to, and named from, the working folder."""
    monkeypatch.chdir(tmp_path)
