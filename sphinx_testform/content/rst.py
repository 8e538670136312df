"""Parses reStructuredText with our own directives and roles.

docutils keeps both in global registries, which a running Sphinx fills with its own. The parser
here never reads or writes those.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count
from types import SimpleNamespace
from typing import Any, ClassVar

from docutils import frontend, nodes, statemachine, utils
from docutils.parsers.rst import Directive, Parser, directives, languages, states
from docutils.parsers.rst.directives import admonitions, body, images, misc, tables
from docutils.transforms.references import Footnotes

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.limits import TEXT_CHARACTERS
from sphinx_testform.common.messages import listing
from sphinx_testform.content.building import PASSAGE_ROLES
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.doctree import DoctreeConverter
from sphinx_testform.content.emphasis import CONTEXT, is_emphasis
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.limits import RST_UNBROKEN_CHARACTERS, RST_UNCLOSED_MARKS
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.items.conventions import TextConventions


class _CodeDirective(Directive):
    optional_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        return [nodes.literal_block("", "\n".join(self.content))]


class _MathDirective(Directive):
    has_content = True
    option_spec: ClassVar = {"label": directives.unchanged, "name": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        return [nodes.math_block("", "\n".join(self.content))]


_DIRECTIVES: dict[str, type[Directive]] = {
    "image": images.Image,
    "figure": images.Figure,
    "math": _MathDirective,
    "code": _CodeDirective,
    "code-block": _CodeDirective,
    "table": tables.RSTTable,
    "list-table": tables.ListTable,
    "csv-table": tables.CSVTable,
    "rubric": body.Rubric,
    "epigraph": body.Epigraph,
    "admonition": admonitions.Admonition,
    "note": admonitions.Note,
    "replace": misc.Replace,
    "unicode": misc.Unicode,
}
_ROLES: dict[str, Callable[[str, str], nodes.Element]] = {
    **dict.fromkeys(("", "emphasis", "title-reference", "title"), nodes.emphasis),
    **dict.fromkeys(("sub", "subscript"), nodes.subscript),
    **dict.fromkeys(("sup", "superscript"), nodes.superscript),
    **dict.fromkeys(("code", "literal"), nodes.literal),
    "strong": nodes.strong,
    "math": nodes.math,
    **{role: partial(nodes.inline, passage_role=role) for role in PASSAGE_ROLES},
}
# docutils reports these, and keeps the characters as they were typed.
_HARMLESS = re.compile(r"Inline .* start-string without end-string|Title (under|over)line too")
# Underscores are a blank to fill in. docutils would take them for a rule or a link's target.
_NOT_A_BLANK = dict.fromkeys(("line", "underline", "anonymous"), "(?!_)")
# docutils marks a backslash with a null. These escape nothing: \frac, \1, A \ B, \(x\), \[x = 1\].
_NO_ESCAPE = re.compile(
    r"\x00[^\W\d_]+|(?<=.)\x00\d+|(?<=\w )\x00 (?=\w)"
    r"|\x00\((?:[^\x00]*\x00\))?|\x00\[[^\x00=^+]*[=^+][^\x00]*\x00\]"
)


def parse_rst(text: str, finder: ImageFinder, conventions: TextConventions) -> Blocks:
    if max(map(len, text.split())) > RST_UNBROKEN_CHARACTERS:
        raise Diagnostic(f"it has over {RST_UNBROKEN_CHARACTERS:,} characters with no space")
    document = utils.new_document("item", _settings())
    document.reporter.attach_observer(partial(_refuse_fault, count(1)))
    inliner: Any = states.Inliner()
    inliner.interpreted = _interpreted
    inliner.dispatch = {**inliner.dispatch, "*": _emphasis, "**": _emphasis}
    try:
        if "\n" in text or text.startswith(".. "):
            lines = statemachine.string2lines(text, tab_width=4)
            machine = states.RSTStateMachine(_state_classes(), "Body")
            machine.run(lines, document, inliner=inliner)
            Footnotes(document).apply()
        else:
            inliner.init_customizations(document.settings)
            language = languages.get_language("en")
            memo = SimpleNamespace(document=document, reporter=document.reporter, language=language)
            document += nodes.paragraph(text, "", *inliner.parse(text, 1, memo, document)[0])
    except RecursionError:
        raise Diagnostic("lists or quotes are nested too deep") from None
    _refuse_lost_text(document)
    _substitute(document)
    _restore_signs(document)
    return DoctreeConverter(finder, conventions).blocks(document.children)


@cache
def _settings() -> Any:
    settings = frontend.get_default_settings(Parser)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.raw_enabled = False
    return settings


@cache
def _state_classes() -> list[type]:
    classes: list[type] = []
    constructs = [
        (_directive if method.__name__ == "directive" else method, pattern)
        for method, pattern in states.Body.explicit.constructs
    ]
    explicit = SimpleNamespace(**{**vars(states.Body.explicit), "constructs": constructs})
    idle_machines: list[Any] = []

    class OwnDirectives:
        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            super().__init__(*arguments, **keywords)
            self.nested_sm_kwargs = {"state_classes": classes, "initial_state": "Body"}

    members = {"directive": _directive, "explicit": explicit, "nested_sm_cache": idle_machines}
    classes += (
        type(base.__name__, (OwnDirectives, base), members | {"patterns": _patterns(base)})
        for base in states.state_classes
    )
    return classes


def _patterns(state: Any) -> dict[str, str]:
    """docutils compiles a state's patterns in place, when it first runs."""
    return {
        name: _NOT_A_BLANK.get(name, "") + getattr(pattern, "pattern", pattern)
        for name, pattern in state.patterns.items()
    }


def _directive(state: Any, match: re.Match[str], **presets: Any) -> Any:
    name = match[1].lower()
    if name not in _DIRECTIVES:
        raise Diagnostic(f'the directive "{name}" is not allowed; use {listing(_DIRECTIVES, 20)}')
    return state.run_directive(_DIRECTIVES[name], match, name, presets)


def _interpreted(typed: str, text: str, role: str, line: int) -> tuple[list[Any], list[Any]]:
    role = role.lower()
    if role not in _ROLES:
        known = listing(filter(None, _ROLES), 20)
        raise Diagnostic(f'the role "{role}" is not allowed; use {known}')
    is_verbatim = role in ("math", "code", "literal")
    return [_ROLES[role](typed, text.replace("\0", "\\") if is_verbatim else text)], []


def _emphasis(inliner: Any, match: re.Match[str], line: int) -> tuple[Any, ...]:
    mark, source, end = match["start"], match.string, match.end("start")
    before, found, after, messages = (inliner.strong if mark == "**" else inliner.emphasis)(
        match, line
    )
    is_paired = found and isinstance(found[0], nodes.emphasis | nodes.strong)
    if is_paired and not is_emphasis(before[-CONTEXT:], mark, found[0].astext(), after[:CONTEXT]):
        return source[:end], [], source[end:], []
    return before, found, after, messages


def _refuse_fault(tally: Iterator[int], message: nodes.system_message) -> None:
    if message["level"] >= 2 and next(tally) > RST_UNCLOSED_MARKS:
        raise Diagnostic(f"over {RST_UNCLOSED_MARKS} marks such as * are never closed")
    complaint = " ".join(message[0].astext().split())
    if message["level"] >= 2 and not _HARMLESS.match(complaint):
        line = f" on line {message['line']} of the text" if message.get("line") else ""
        raise Diagnostic(f"the reStructuredText is faulty{line}: {complaint}")


def _refuse_lost_text(document: nodes.document) -> None:
    for comment in document.findall(nodes.comment):
        if comment.astext().strip():
            raise Diagnostic(
                f"{excerpt('.. ' + comment.astext())} is a comment, and would not print; "
                "a directive needs two colons, and a remark belongs in another column"
            )
    for text in document.findall(nodes.Text):
        if found := _NO_ESCAPE.search(str(text)):
            typed = excerpt(found[0].replace("\0", "\\"), 30)[1:-1]
            raise Diagnostic(
                rf"{typed} would lose its backslash; put a formula in :math:`…`, "
                r"or write \\ for a backslash"
            )


def _restore_signs(document: nodes.document) -> None:
    """A cell or paragraph such as `-` or `- 5` is not a list of one."""
    for bullets in list(document.findall(nodes.bullet_list)):
        if len(bullets) == 1 and re.fullmatch(r"[\d.,/ ]*", bullets.astext()):
            typed = f"{bullets['bullet']} {bullets.astext()}".rstrip()
            bullets.replace_self(nodes.paragraph("", typed))


def _substitute(document: nodes.document) -> None:
    """One level only, so that text cannot multiply. An undefined `|x|` stays as typed."""
    added = 0
    for reference in list(document.findall(nodes.substitution_reference)):
        definition = document.substitution_defs.get(reference["refname"])
        if definition is None:
            reference.replace_self(nodes.Text(reference.rawsource))
            continue
        added += len(definition.rawsource)
        if added > TEXT_CHARACTERS or definition.next_node(nodes.substitution_reference):
            raise Diagnostic("substitutions are nested, or add too much text; write it out")
        reference.replace_self([child.deepcopy() for child in definition.children])
