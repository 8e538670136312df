"""Reads a spec's file as plain YAML.

This module is light to import, because every build reads the specs to put its tests in order.
"""

import codecs
from pathlib import Path
from typing import Any

from sphinx_testform.common import limits
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.yaml_reader import read_yaml

_MEGABYTE = 2**20


def read_document(path: Path) -> Any:
    """Return the YAML document in a spec's file, without checking it against the schema."""
    file = format_path(path)
    try:
        if path.stat().st_size > limits.SPEC_BYTES:
            raise InputError(f"{file}: a spec may be {limits.SPEC_BYTES // _MEGABYTE} MB at most.")
        text = _decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: cannot read the spec ({error.strerror}).") from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: the spec is not UTF-8 text. Save it as UTF-8.") from None
    return read_yaml(text, file)


def _decode(content: bytes) -> str:
    """Decode a file as UTF-8, or as UTF-16 if its byte order mark says so."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    return content.decode("utf-8-sig")
