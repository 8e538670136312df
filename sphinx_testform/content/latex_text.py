"""Running text as LaTeX reads it, for a bank with `latex_text`."""

import re

from sphinx_testform.content.nodes import Block, Inline, Text

_SIGNS = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "'": "’"}
_SIGN = re.compile(r"(?<!-)---?(?!-)|``?|''?| ?~[~ ]*")


def typeset(text: str) -> str:
    return _SIGN.sub(lambda found: _SIGNS.get(found[0], " "), text)


def typeset_node(node: Block | Inline) -> list[Block | Inline]:
    return [Text(typeset(node.text)) if isinstance(node, Text) else node]
