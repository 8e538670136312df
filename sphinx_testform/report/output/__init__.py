"""Turns a report's elements into nodes for one builder."""

from collections.abc import Sequence

from docutils import nodes

from sphinx_testform.report.elements import Element
from sphinx_testform.report.target import OutputTarget


class _UnindexedRaw(nodes.raw, nodes.comment):
    """A node that is written as raw HTML, and that the search index skips as a comment.

    Sphinx 8.0 does not know the class `no-search`, and would index keys and rationales.
    """


def render(elements: Sequence[Element], target: OutputTarget, name: str) -> list[nodes.Node]:
    """The nodes that show these elements in the target's format.

    `name` tells the files of this report from those of any other in the project.
    """
    if target.format == "html":
        from sphinx_testform.report.output.html import render_html

        return [_UnindexedRaw("", render_html(elements), format="html")]
    if target.format == "latex":
        from sphinx_testform.report.output.latex import render_latex

        return [nodes.raw("", render_latex(elements, target.outdir, name), format="latex")]
    from sphinx_testform.report.output.plain import render_plain

    return [nodes.container("", *render_plain(elements), classes=["no-search"])]
