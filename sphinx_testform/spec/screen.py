"""The spec's settings for the computer form."""

import re
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from sphinx_testform.spec.field_types import SpecModel

# A control character, a space or a backslash.
_NOT_IN_ADDRESS = re.compile(r"[\x00-\x20\\]")


def _check_web_address(address: str) -> str:
    """Accept an http or https address, or a path on the same site, without a user or password."""
    parts = urlsplit(address)
    is_absolute = parts.scheme in ("http", "https") and bool(parts.hostname)
    starts_with_host = address.startswith(("//", "www."))
    is_relative = not parts.scheme and not starts_with_host and bool(parts.path)
    if not (is_absolute or is_relative) or _NOT_IN_ADDRESS.search(address):
        raise ValueError("expected an address that starts with https:// or http://, or a path")
    if "@" in parts.netloc:
        raise ValueError("every candidate can read this address: take the user and password out")
    return address


def _check_field_labels(labels: tuple[str, ...]) -> tuple[str, ...]:
    has_repeat = len(set(labels)) < len(labels)
    has_blank = any(not label.strip() for label in labels)
    if has_repeat or has_blank:
        raise ValueError("give each field a label of its own")
    return labels


class Screen(SpecModel):
    """Settings for the computer form, such as its time limit and where responses are sent.

    `hide_ids` keeps the items' ids, and their options' letters in the bank, out of the form.
    """

    candidate_fields: Annotated[tuple[str, ...], AfterValidator(_check_field_labels)] | None = None
    back: bool = True
    minutes: Annotated[float, Field(gt=0, le=10_000)] | None = None
    practice: bool = False
    post_to: Annotated[str, AfterValidator(_check_web_address)] | None = None
    hide_ids: bool = False
