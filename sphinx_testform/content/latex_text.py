"""Reads dashes, quotation marks and ties as LaTeX does, for a bank with `latex_text`."""

import re

from sphinx_testform.content.nodes import Block, Inline, Text

_PUNCTUATION = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "'": "’"}
# Two or three hyphens but no more, quotation marks, or ties with the spaces around them.
_PUNCTUATION_OR_TIE = re.compile(r"(?<!-)---?(?!-)|``?|''?| ?~[~ ]*")


def typeset(text: str) -> str:
    """Return the text with real dashes and quotation marks, and a space for each run of ties."""
    return _PUNCTUATION_OR_TIE.sub(lambda match: _PUNCTUATION.get(match[0], " "), text)


def typeset_node(node: Block | Inline) -> list[Block | Inline]:
    """Apply `typeset` to a node if it is text. This is a callback for rewriting a whole tree."""
    if isinstance(node, Text):
        return [Text(typeset(node.text))]
    return [node]
