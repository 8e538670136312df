"""Turns a report's elements into nodes for one builder."""

from collections.abc import Sequence

from docutils import nodes

from sphinx_testform.report.elements import Element
from sphinx_testform.report.target import OutputTarget


class _Unindexed(nodes.raw, nodes.comment):
    """Written as raw, and skipped by the search index as a comment.

    Sphinx 8.0 does not know the class `no-search`, and would index keys and rationales.
    """


def rendered(elements: Sequence[Element], target: OutputTarget, name: str) -> list[nodes.Node]:
    """`name` tells the files of this report from those of any other in the project."""
    if target.format == "html":
        from sphinx_testform.report.output.html import html_of

        return [_Unindexed("", html_of(elements), format="html")]
    if target.format == "latex":
        from sphinx_testform.report.output.latex import latex_of

        return [nodes.raw("", latex_of(elements, target.outdir, name), format="latex")]
    from sphinx_testform.report.output.plain import plain_nodes

    return [nodes.container("", *plain_nodes(elements), classes=["no-search"])]
