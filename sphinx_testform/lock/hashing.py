"""The hashes that a lock holds in place of texts and files."""

import hashlib
from dataclasses import fields, is_dataclass

from sphinx_testform.common.files import read_image_bytes
from sphinx_testform.content.nodes import Blocks, Image, Text
from sphinx_testform.content.walk import find_images, plain_text

_HASH_DIGITS = 12


def hash_parts(*parts: str | bytes) -> str:
    """A short hash of some texts or files, which tells where one ends and the next starts."""
    total = hashlib.sha256()
    for part in parts:
        content = part.encode() if isinstance(part, str) else part
        total.update(hashlib.sha256(content).digest())
    return total.hexdigest()[:_HASH_DIGITS]


def hash_instructions(written: str, instructions: Blocks) -> str:
    """A hash of the directive's own text, of the letters that it prints, and of its images."""
    pictures = (read_image_bytes(image.path) for image in find_images(instructions))
    return hash_parts(written, _keep_letters(plain_text(instructions)), *pictures)


def hash_instructions_in_full(expanded: str, instructions: Blocks) -> str:
    """A hash of every sign and every style of the instructions, included text too.

    Sphinx restyles punctuation for some builders and not for others. So the signs are taken from
    `expanded`, which is the text before that, and the tree gives only its letters and its shape.
    """
    return hash_parts(expanded, repr(_describe_shape(instructions)))


def _describe_shape(node: object) -> object:
    """A tree of text as plain values, with no punctuation and no path."""
    if isinstance(node, Text):
        return _keep_letters(node.text)
    if isinstance(node, Image):
        # Its size is computed, and `expanded` has what was typed of it.
        return [Image.__name__, node.alt]
    if isinstance(node, tuple):
        return [_describe_shape(child) for child in node]
    if is_dataclass(node):
        # Fields at their defaults are left out, so that a node can gain one and keep its hash.
        values = ((field, getattr(node, field.name)) for field in fields(node))
        given = [_describe_shape(value) for field, value in values if value != field.default]
        return [type(node).__name__, *given]
    return node


def _keep_letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))
