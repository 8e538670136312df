"""Wires the directives and the build into Sphinx."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_testform import __version__
from sphinx_testform.extension import declarations, directives, project
from sphinx_testform.extension.build import Build
from sphinx_testform.extension.builder import BookletsBuilder

# Placeholders are filled after `ifconfig` has dropped what is not to be shown, which matters most
# for keys and reports.
_AFTER_IFCONFIG = 900


def setup(app: Sphinx) -> ExtensionMetadata:
    """Register the setting, the builder, the directives and the event handlers."""
    app.add_config_value("testform_update", False, "", types=bool)
    app.add_builder(BookletsBuilder)
    app.add_node(directives.placeholder)
    app.add_directive("testform", directives.FormDirective)
    app.add_directive("testform-key", directives.KeyDirective)
    app.add_directive("testform-report", directives.ReportDirective)
    # Preambles often load it with "final", which would clash if it were loaded here without.
    app.add_latex_package("pdfpages", "final")

    app.add_transform(declarations.KeepTypedPunctuation)
    app.connect("builder-inited", project.record_latex_settings, priority=0)
    app.connect(
        "doctree-read", declarations.collect_declarations, priority=declarations.BEFORE_IMAGES
    )
    app.connect("env-purge-doc", declarations.purge_declarations)
    app.connect("env-merge-info", declarations.merge_declarations)

    build = Build(app)
    app.connect("env-updated", build.prepare)
    app.connect("doctree-resolved", build.fill_placeholders, priority=_AFTER_IFCONFIG)
    app.connect("build-finished", build.finish)
    return {
        "version": __version__,
        "env_version": 2,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
