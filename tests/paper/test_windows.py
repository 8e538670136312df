"""What differs on Windows, imitated."""

import ntpath
import os

import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.extension.manifest import Manifest
from sphinx_testform.paper.engine.process import TexResult
from tests.builders import make_bank
from tests.paper.helpers import choice, printed


def hold_open(monkeypatch, name):
    """Windows lets nobody delete or replace a file that a viewer has open."""
    for function in (os.unlink, os.replace):

        def refusing(*paths, function=function, **options):
            if str(paths[-1]).endswith(name):
                raise PermissionError(13, "The file is being used by another process")
            return function(*paths, **options)

        monkeypatch.setattr(os, function.__name__, refusing)


def test_an_open_booklet_is_named_and_no_old_key_is_left_beside_it(tmp_path, monkeypatch):
    for name in ("test-A.pdf", "test-A-key.pdf", "test-A-key.csv", "test-A-large.pdf"):
        (tmp_path / name).write_text("old")
    hold_open(monkeypatch, "test-A.pdf")
    with pytest.raises(InputError, match=r"test-A\.pdf cannot be written.*Close it"):
        printed(make_bank([choice("a")]), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["test-A.pdf"]


def test_an_old_file_that_was_open_is_deleted_by_a_later_build(tmp_path, monkeypatch):
    files = [tmp_path / name for name in ("open.pdf", "other.pdf")]
    for path in files:
        path.write_text("old")
    Manifest(tmp_path, "latex", tmp_path, tmp_path).record("t", files)
    with monkeypatch.context() as patch:
        hold_open(patch, "open.pdf")
        Manifest(tmp_path, "latex", tmp_path, tmp_path).forget("t")
    assert [path.exists() for path in files] == [True, False]
    Manifest(tmp_path, "latex", tmp_path, tmp_path).record("t", [])
    assert not files[0].exists()


def test_an_image_on_another_drive_is_watched(tmp_path, monkeypatch):
    image = tmp_path / "a.png"
    image.write_text("first")
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.relpath(r"D:\a.png", r"C:\site"))
    manifest = Manifest(tmp_path, "html", tmp_path / "site", tmp_path / "out")
    manifest.record("t", [], [image])
    manifest.mark_current("t", "")
    assert manifest.is_current("t", "")
    image.write_text("second")
    assert not manifest.is_current("t", "")


def test_ctrl_c_is_not_taken_for_a_fault_of_an_item():
    killed = [TexResult("job", "", status).was_killed for status in (0xC000013A, -2, 1, 0, None)]
    assert killed == [True, True, False, False, False]
