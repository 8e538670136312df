"""Sets up docutils to read our dialect of reStructuredText, with our own directives and roles.

docutils keeps both in global registries, which a running Sphinx fills with its own. The states
and the inliner that are made here never read or write those.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import Directive, directives, states
from docutils.parsers.rst.directives import admonitions, body, images, misc, tables

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names
from sphinx_testform.content.building import PASSAGE_ROLES
from sphinx_testform.content.emphasis import CONTEXT, is_emphasis


class _CodeDirective(Directive):
    """A block of code. Its language may be given, and is ignored."""

    optional_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        """Return the content as a literal block."""
        self.assert_has_content()
        return [nodes.literal_block("", "\n".join(self.content))]


class _MathDirective(Directive):
    """Displayed maths. A label or a name may be given, and is ignored."""

    has_content = True
    option_spec: ClassVar = {"label": directives.unchanged, "name": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        """Return the content as a block of maths."""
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
# What makes each role's node, from the role as typed and its text.
_ROLES: dict[str, Callable[[str, str], nodes.Element]] = {
    "": nodes.emphasis,  # Backticks without a role.
    "emphasis": nodes.emphasis,
    "title-reference": nodes.emphasis,
    "title": nodes.emphasis,
    "sub": nodes.subscript,
    "subscript": nodes.subscript,
    "sup": nodes.superscript,
    "superscript": nodes.superscript,
    "code": nodes.literal,
    "literal": nodes.literal,
    "strong": nodes.strong,
    "math": nodes.math,
    **{role: partial(nodes.inline, passage_role=role) for role in PASSAGE_ROLES},
}
# Roles in which a backslash escapes nothing.
_VERBATIM_ROLES = ("math", "code", "literal")
_MOST_NAMES_LISTED = 20
# Underscores are a blank to fill in. These patterns of docutils would take them for a rule or a
# link's target.
_PATTERNS_THAT_MATCH_BLANKS = ("line", "underline", "anonymous")


def make_inliner() -> Any:
    """Return a parser of inline markup that knows our roles, and keeps the stars of arithmetic."""
    inliner: Any = states.Inliner()
    inliner.interpreted = _run_role
    inliner.dispatch = {**inliner.dispatch, "*": _parse_emphasis, "**": _parse_emphasis}
    return inliner


@cache
def make_state_classes() -> list[type]:
    """Return a subclass of each state of docutils' parser, which runs our directives only."""
    state_classes: list[type] = []

    class NestsOurStates:
        """Makes a state parse nested blocks with these classes too."""

        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            super().__init__(*arguments, **keywords)
            self.nested_sm_kwargs = {"state_classes": state_classes, "initial_state": "Body"}

    shared_members = {
        "directive": _run_directive,
        "explicit": _make_explicit_markup(),
        # docutils keeps idle state machines here for reuse. Ours must not mix with its own.
        "nested_sm_cache": [],
    }
    for base in states.state_classes:
        members = {**shared_members, "patterns": _make_patterns(base)}
        state_classes.append(type(base.__name__, (NestsOurStates, base), members))
    return state_classes


def _make_explicit_markup() -> SimpleNamespace:
    """Return docutils' table of the constructs that start with "..", with our directives in it."""
    constructs = []
    for method, pattern in states.Body.explicit.constructs:
        if method.__name__ == "directive":
            constructs.append((_run_directive, pattern))
        else:
            constructs.append((method, pattern))
    explicit = SimpleNamespace(**vars(states.Body.explicit))
    explicit.constructs = constructs
    return explicit


def _make_patterns(state_class: Any) -> dict[str, str]:
    """Return a state's patterns, changed so that none takes a blank for markup."""
    patterns = {}
    for name, pattern in state_class.patterns.items():
        # docutils compiles a state's patterns in place, when it first runs.
        source = getattr(pattern, "pattern", pattern)
        if name in _PATTERNS_THAT_MATCH_BLANKS:
            source = "(?!_)" + source
        patterns[name] = source
    return patterns


def _run_directive(state: Any, match: re.Match[str], **option_presets: Any) -> Any:
    """Run one of our directives, or refuse any other. This replaces `Body.directive`."""
    name = match[1].lower()
    if name not in _DIRECTIVES:
        allowed = join_names(_DIRECTIVES, _MOST_NAMES_LISTED)
        raise Diagnostic(f'the directive "{name}" is not allowed; use {allowed}')
    return state.run_directive(_DIRECTIVES[name], match, name, option_presets)


def _run_role(typed: str, text: str, role: str, line: int) -> tuple[list[Any], list[Any]]:
    """Return the nodes and messages of one of our roles. This replaces `Inliner.interpreted`."""
    role = role.lower()
    if role not in _ROLES:
        allowed = join_names([name for name in _ROLES if name], _MOST_NAMES_LISTED)
        raise Diagnostic(f'the role "{role}" is not allowed; use {allowed}')
    if role in _VERBATIM_ROLES:
        text = text.replace("\0", "\\")  # docutils marks a backslash with a null.
    return [_ROLES[role](typed, text)], []


def _parse_emphasis(inliner: Any, match: re.Match[str], line: int) -> tuple[Any, ...]:
    """Parse `*` or `**` as docutils does, but leave stars that are not emphasis in the text.

    Returns the text before, the nodes, the text after, and any messages.
    """
    mark = match["start"]
    parse = inliner.strong if mark == "**" else inliner.emphasis
    before, parsed, after, messages = parse(match, line)
    is_paired = parsed and isinstance(parsed[0], nodes.emphasis | nodes.strong)
    if is_paired and not is_emphasis(before[-CONTEXT:], mark, parsed[0].astext(), after[:CONTEXT]):
        mark_end = match.end("start")
        return match.string[:mark_end], [], match.string[mark_end:], []
    return before, parsed, after, messages
