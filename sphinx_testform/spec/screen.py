"""The spec's settings for the computer form."""

import re
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from sphinx_testform.spec.fields import SpecModel


def _web_address(address: str) -> str:
    parts = urlsplit(address)
    is_absolute = parts.scheme in ("http", "https") and parts.hostname
    is_relative = not (parts.scheme or address.startswith(("//", "www."))) and parts.path
    if not (is_absolute or is_relative) or re.search(r"[\x00-\x20\\]", address):
        raise ValueError("expected an address that starts with https:// or http://, or a path")
    if "@" in parts.netloc:
        raise ValueError("every candidate can read this address: take the user and password out")
    return address


def _field_labels(labels: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(labels)) < len(labels) or not all(label.strip() for label in labels):
        raise ValueError("give each field a label of its own")
    return labels


class Screen(SpecModel):
    """How the computer form behaves. `hide_ids` keeps item ids and bank letters out of it."""

    candidate_fields: Annotated[tuple[str, ...], AfterValidator(_field_labels)] | None = None
    back: bool = True
    minutes: Annotated[float, Field(gt=0, le=10_000)] | None = None
    practice: bool = False
    post_to: Annotated[str, AfterValidator(_web_address)] | None = None
    hide_ids: bool = False
