"""A spec's file as plain YAML. Light to import, as every build reads it to order its tests."""

from pathlib import Path
from typing import Any

from sphinx_testform.common import limits
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.yaml_reader import read_yaml


def read_document(path: Path) -> Any:
    file = shown_path(path)
    try:
        if path.stat().st_size > limits.SPEC_BYTES:
            raise InputError(f"{file}: a spec may be {limits.SPEC_BYTES // 2**20} MB at most.")
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{file}: cannot read the spec ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: the spec is not UTF-8 text. Save it as UTF-8.") from None
    return read_yaml(text, file)
