from pathlib import Path

from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Math
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import descendants


def markdown(text, folder=Path()):
    return parse(text, "markdown", folder, None)


def rst(text, folder=Path()):
    return parse(text, "rst", folder, None)


def html(blocks):
    return to_html(blocks, lambda image: image.path.name, tex_source=False)


def formulas(blocks):
    return [node.tex for node in descendants(blocks) if isinstance(node, Math)]
