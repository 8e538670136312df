from pathlib import Path

from lxml import etree

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.html import to_html
from sphinx_testform.content.maths.mathml import to_mathml
from sphinx_testform.content.nodes import Math
from sphinx_testform.content.parsing import parse
from sphinx_testform.content.walk import walk_nodes
from sphinx_testform.items.conventions import TextConventions


def conventions(latex_text=False, **macros):
    return TextConventions(
        frozenset(("\\" + name, tex) for name, tex in macros.items()), latex_text
    )


def markdown(text, folder=Path(), **settings):
    return parse(text, "markdown", folder, None, conventions(**settings))


def rst(text, folder=Path(), **settings):
    return parse(text, "rst", folder, None, conventions(**settings))


def html(blocks):
    return to_html(blocks, lambda image: image.path.name, tex_source=False)


def formulas(blocks):
    return [node.tex for node in walk_nodes(blocks) if isinstance(node, Math)]


def signs(tex):
    """What a checked formula shows on screen, with _ and ^ before its scripts."""
    root = etree.fromstring(to_mathml(tex, False, False))
    etree.strip_elements(root, "{*}mphantom")
    for element in root.iter("{*}msub", "{*}msup", "{*}msubsup"):
        marks = {"msub": "_", "msup": "^", "msubsup": "_^"}[etree.QName(element).localname]
        for mark, script in zip(marks, element[1:], strict=True):
            script.text, script.tail = mark + "{", "}"
    return "".join(root.itertext())


def accepted(read, texts):
    """Each text that `read` takes, with its result. Any other must be refused with a cause."""
    results = {}
    for text in texts:
        try:
            results[text] = read(text)
        except Diagnostic as error:
            assert len(str(error).split()) >= 4, text
    return results
