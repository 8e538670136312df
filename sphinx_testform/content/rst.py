"""Parses reStructuredText, and refuses a text of which docutils would lose a part."""

import re
from functools import cache
from types import SimpleNamespace
from typing import Any

from docutils import frontend, nodes, statemachine, utils
from docutils.parsers.rst import Parser, languages, states
from docutils.transforms.references import Footnotes

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.limits import TEXT_CHARACTERS
from sphinx_testform.content.characters import SHORT_EXCERPT, abbreviate, excerpt
from sphinx_testform.content.doctree import DoctreeConverter
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.limits import RST_UNBROKEN_CHARACTERS, RST_UNCLOSED_MARKS
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.rst_dialect import make_inliner, make_state_classes
from sphinx_testform.items.conventions import TextConventions

# Levels of docutils' messages. No message reaches `_SILENT_LEVEL`.
_WARNING_LEVEL = 2
_SILENT_LEVEL = 5
# docutils reports these, and keeps the characters as they were typed.
_HARMLESS_WARNING = re.compile(
    r"Inline .* start-string without end-string|Title (under|over)line too"
)
# A backslash that escapes nothing, and that docutils would drop. It marks each with a null.
_LOST_BACKSLASH = re.compile(
    r"\x00[^\W\d_]+"  # \frac
    r"|(?<=.)\x00\d+"  # \1
    r"|(?<=\w )\x00 (?=\w)"  # A \ B
    r"|\x00\((?:[^\x00]*\x00\))?"  # \(x\)
    r"|\x00\[[^\x00=^+]*[=^+][^\x00]*\x00\]"  # \[x = 1\]
)
# What may follow a sign: nothing, or a number such as 5, 0.5 or 1/2.
_NUMBER_OR_NOTHING = re.compile(r"[\d.,/ ]*")


def parse_rst(text: str, finder: ImageFinder, conventions: TextConventions) -> Blocks:
    """Parse a text in reStructuredText. One line has only inline markup, or is a directive."""
    longest_word = max(map(len, text.split()))
    if longest_word > RST_UNBROKEN_CHARACTERS:
        raise Diagnostic(f"it has over {RST_UNBROKEN_CHARACTERS:,} characters with no space")
    document = utils.new_document("item", _make_settings())
    document.reporter.attach_observer(_WarningObserver())
    try:
        if "\n" in text or text.startswith(".. "):
            _parse_blocks(text, document)
        else:
            _parse_line(text, document)
    except RecursionError:
        raise Diagnostic("lists or quotes are nested too deep") from None
    _refuse_comments(document)
    _refuse_lost_backslashes(document)
    _expand_substitutions(document)
    _restore_signs(document)
    return DoctreeConverter(finder, conventions).convert_blocks(document.children)


@cache
def _make_settings() -> Any:
    """Return settings under which docutils prints nothing, never halts, and reads no file."""
    settings = frontend.get_default_settings(Parser)
    settings.report_level = _SILENT_LEVEL
    settings.halt_level = _SILENT_LEVEL
    settings.file_insertion_enabled = False
    settings.raw_enabled = False
    return settings


class _WarningObserver:
    """Turns docutils' warnings about one text into a diagnostic, but for a few harmless ones."""

    def __init__(self) -> None:
        self._warning_count = 0

    def __call__(self, message: nodes.system_message) -> None:
        if message["level"] < _WARNING_LEVEL:
            return
        self._warning_count += 1
        if self._warning_count > RST_UNCLOSED_MARKS:
            raise Diagnostic(f"over {RST_UNCLOSED_MARKS} marks such as * are never closed")
        complaint = " ".join(message[0].astext().split())
        if not _HARMLESS_WARNING.match(complaint):
            place = f" on line {message['line']} of the text" if message.get("line") else ""
            raise Diagnostic(f"the reStructuredText is faulty{place}: {complaint}")


def _parse_blocks(text: str, document: nodes.document) -> None:
    """Parse a text into the document, and number its footnotes."""
    lines = statemachine.string2lines(text, tab_width=4)
    machine = states.RSTStateMachine(make_state_classes(), "Body")
    machine.run(lines, document, inliner=make_inliner())
    Footnotes(document).apply()


def _parse_line(text: str, document: nodes.document) -> None:
    """Parse only the inline markup of a text, and add it to the document as one paragraph."""
    inliner = make_inliner()
    inliner.init_customizations(document.settings)
    language = languages.get_language("en")
    memo = SimpleNamespace(document=document, reporter=document.reporter, language=language)
    children, _messages = inliner.parse(text, 1, memo, document)
    document.append(nodes.paragraph(text, "", *children))


def _refuse_comments(document: nodes.document) -> None:
    for comment in document.findall(nodes.comment):
        if comment.astext().strip():
            raise Diagnostic(
                f"{excerpt('.. ' + comment.astext())} is a comment, and would not print; "
                "a directive needs two colons, and a remark belongs in another column"
            )


def _refuse_lost_backslashes(document: nodes.document) -> None:
    for text in document.findall(nodes.Text):
        if match := _LOST_BACKSLASH.search(str(text)):
            typed = abbreviate(match[0].replace("\0", "\\"), SHORT_EXCERPT)
            raise Diagnostic(
                rf"{typed} would lose its backslash; put a formula in :math:`…`, "
                r"or write \\ for a backslash"
            )


def _expand_substitutions(document: nodes.document) -> None:
    """Replace each `|name|` with its definition. One that is not defined stays as typed.

    A definition may not use another, so that text cannot multiply.
    """
    added_characters = 0
    for reference in list(document.findall(nodes.substitution_reference)):
        definition = document.substitution_defs.get(reference["refname"])
        if definition is None:
            reference.replace_self(nodes.Text(reference.rawsource))
            continue
        added_characters += len(definition.rawsource)
        if added_characters > TEXT_CHARACTERS or definition.next_node(nodes.substitution_reference):
            raise Diagnostic("substitutions are nested, or add too much text; write it out")
        reference.replace_self([child.deepcopy() for child in definition.children])


def _restore_signs(document: nodes.document) -> None:
    """Turn a cell or paragraph such as `-` or `- 5` back into text, from a list of one entry."""
    for bullet_list in list(document.findall(nodes.bullet_list)):
        if len(bullet_list) == 1 and _NUMBER_OR_NOTHING.fullmatch(bullet_list.astext()):
            typed = f"{bullet_list['bullet']} {bullet_list.astext()}".rstrip()
            bullet_list.replace_self(nodes.paragraph("", typed))
