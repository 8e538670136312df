"""One test in one builder's output: its files, and what stands in the directives' places."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from docutils import nodes
from sphinx.util import logging, texescape
from sphinx.util.osutil import relative_uri

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import fixed_pages, read_directions
from sphinx_testform.extension.builder import CANDIDATES, KEYS
from sphinx_testform.extension.leaks import refuse_published_sources
from sphinx_testform.extension.outline import outline_nodes, where_given
from sphinx_testform.extension.project import ProjectTest
from sphinx_testform.forms.form import MOST_FORMS_SHOWN, Form
from sphinx_testform.forms.problem import Heights
from sphinx_testform.lock.images import find_image_files
from sphinx_testform.workflow import locking
from sphinx_testform.workflow.reporter import Reporter

logger = logging.getLogger(__name__)


def _reporter(test: ProjectTest, warn: Callable[[Diagnostic], None] = lambda *_: None) -> Reporter:
    """A twin that is read for its original's sake gives its warnings in its own turn."""

    def log(message: str) -> None:
        logger.info("testform %s: %s", test.name, message)

    return Reporter(log, warn, lambda message: log(message.replace("\n", "\n  ")))


def _overlaid(measured: Heights, locked: Heights) -> Heights:
    return replace(
        locked,
        items={**measured.items, **locked.items},
        stimuli={**measured.stimuli, **locked.stimuli},
        continued={**measured.continued, **locked.continued},
        sections={name: _overlaid(own, locked.of(name)) for name, own in measured.sections.items()},
    )


class Publication:
    def __init__(self, test: ProjectTest, cache: Path) -> None:
        self.test, self.cache = test, cache
        self.builder = test.app.builder
        self.outdir = Path(test.app.outdir)
        name = self.builder.name
        self.format = name if name in ("epub", "booklets") else self.builder.format
        self.prints = self.format in ("latex", "booklets")
        self.has_warned = False
        if self.format == "html":
            refuse_published_sources(test.app, test.sources)
        self.inputs = test.inputs(_reporter(test, self._warn), cache)
        read_twins = partial(test.twin_inputs, self.inputs, _reporter, cache)
        if test.app.config.testform_update:
            twins = [] if test.originals else read_twins()
            self.edition = locking.update(self.inputs, twins, measure=self.prints)
        else:
            self.edition = locking.load_or_assemble(self.inputs, read_twins, measure=self.prints)
        for declaration in test.declarations:
            self._forms(declaration.options)

    def write(self) -> list[Path]:
        edition = self.edition
        if self.prints and edition.spec.on_paper:
            outdir = keys_dir = self.outdir
            if self.format == "booklets":
                outdir, keys_dir = outdir / CANDIDATES, outdir / KEYS
            reporter = self.inputs.reporter
            typesetter = self.inputs.typesetter
            return typesetter.print_edition(
                edition, outdir, reporter.progress, reporter.warn, keys_dir
            )
        if self.format != "html":
            return []
        from sphinx_testform.screen.output import write_forms

        forms = edition.assembly.forms.values()
        folders = [self.outdir / self._folder(form) for form in forms]
        write_forms(edition, zip(forms, folders, strict=True))
        return folders

    def watched_files(self) -> Iterator[Path]:
        """What the output depends on, besides the files that the directive names."""
        bank, spec = self.edition.bank, self.edition.spec
        items = [bank.items[id_] for id_ in self.edition.assembly.item_ids]
        for item in items:
            yield from find_image_files(bank, item.folder, [*item.texts, item.rationale])
        for stimulus in (bank.stimuli[id_] for id_ in {i.stimulus for i in items if i.stimulus}):
            yield from find_image_files(bank, stimulus.folder, [stimulus.text])
        for pages in fixed_pages(bank, spec):
            yield from pages.files
        for section in spec.sections:
            yield from read_directions(bank, spec, section).files
        for paths in spec.earlier_locks.values():
            yield from paths
        if spec.on_paper:
            yield from self.inputs.typesetter.style_files()

    def inserts(self) -> dict[str, str]:
        """Under a LaTeX builder, what shows each form: its booklet, or a note of where it is.

        Many computer forms also have one note for them all, under the empty name.
        """
        edition, inserts = self.edition, {}
        for name, form in edition.assembly.forms.items() if self.format == "latex" else ():
            if edition.spec.on_paper:
                from sphinx_testform.paper.inclusion import included_booklet

                latex = included_booklet(self.outdir / f"{edition.file_stem(form)}.pdf")
            else:
                latex = rf"\emph{{{texescape.escape(where_given(edition, form))}}}"
            inserts[name] = f"\n\n{latex}\n\n"
        if len(inserts) > MOST_FORMS_SHOWN and not edition.spec.on_paper:
            note = f"The {len(inserts)} forms of {edition.name} are given from the HTML edition."
            inserts[""] = f"\n\n\\emph{{{texescape.escape(note)}}}\n\n"
        return inserts

    def show(self, shows: str, options: Mapping[str, str], docname: str) -> list[nodes.Node]:
        forms = self._forms(options)
        if shows == "form":
            return self._form_nodes(forms, docname)
        from sphinx_testform.report.target import OutputTarget

        target = OutputTarget(self.format, self.outdir)
        if shows == "key":
            from sphinx_testform.report.key import key_nodes

            return key_nodes(self.edition, forms, target)
        from sphinx_testform.extension.comparison import two_stage_assembly
        from sphinx_testform.report.review import report_nodes

        edition = self._edition_with_whole_bank
        comparison = None
        if "compare" in options:
            comparison = two_stage_assembly(
                self.test, edition.problem, self.cache, self.inputs.reporter.progress
            )
        return report_nodes(edition, forms, target, comparison)

    def _forms(self, options: Mapping[str, str]) -> list[Form]:
        if "form" in options:
            return [self.edition.form(options["form"])]
        return list(self.edition.assembly.forms.values())

    def _folder(self, form: Form) -> str:
        return f"testforms/{self.edition.file_stem(form)}/"

    def _form_nodes(self, forms: list[Form], docname: str) -> list[nodes.Node]:
        if self.format != "html":
            return [node for form in forms for node in outline_nodes(self.edition, form)]
        from sphinx_testform.screen.output import forms_html

        page = self.builder.get_target_uri(docname)
        linked = [(form, relative_uri(page, self._folder(form))) for form in forms]
        return [nodes.raw("", forms_html(self.edition, linked), format="html")]

    @cached_property
    def _edition_with_whole_bank(self) -> Edition:
        """A report compares the forms with the bank, which on paper takes TeX."""
        from sphinx_testform.lock.storage import read_lock

        edition, locked = self.edition, self.edition.problem.heights
        if locked and not self.inputs.typesetter.is_installed():
            return edition
        problem = self.inputs.problem(withdrawn=read_lock(self.test.sources.lock).withdrawn)
        if locked and (measured := problem.heights):
            problem = replace(problem, heights=_overlaid(measured, locked))
        return replace(edition, problem=problem)

    def _warn(self, diagnostic: Diagnostic) -> None:
        category = diagnostic.kind.category
        suppressed = self.test.app.config.suppress_warnings
        self.has_warned |= not logging.is_suppressed_warning("testform", category, suppressed)
        location = self.test.definition.location
        logger.warning(
            "testform %s: %s",
            self.test.name,
            str(diagnostic),
            location=location,
            type="testform",
            subtype=category,
        )
