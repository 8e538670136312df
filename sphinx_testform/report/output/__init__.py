"""Turns a report's parts into nodes for one builder."""

from collections.abc import Sequence

from docutils import nodes

from sphinx_testform.report.parts import Part
from sphinx_testform.report.target import Target


def rendered(parts: Sequence[Part], target: Target, name: str) -> list[nodes.Node]:
    """`name` tells the files of this report from those of any other in the project."""
    if target.format == "html":
        from sphinx_testform.report.output.html import html_of

        # The class keeps keys and rationales out of the site's search index.
        return [nodes.raw("", html_of(parts), format="html", classes=["no-search"])]
    if target.format == "latex":
        from sphinx_testform.report.output.latex import latex_of

        return [nodes.raw("", latex_of(parts, target.outdir, name), format="latex")]
    from sphinx_testform.report.output.plain import plain_nodes

    return [nodes.container("", *plain_nodes(parts), classes=["no-search"])]
