r"""Reads what TeX said: the marks that our macros write, and the fault of each block.

A mark is a line such as `job-1f2e: piece 4`, with the job's name, a word and some numbers. The
mark of `\testformabout{N}` says that whatever follows belongs to block N.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from sphinx_testform.paper.engine.causes import USE_XELATEX, Cause, explain_missing_character
from sphinx_testform.paper.engine.process import TexResult

# Blocks are numbered from 1. These stand for the preamble, which comes before any number, and for
# all that is outside the blocks, such as the cover and the running heads.
PREAMBLE = -1
FURNITURE = 0

_EVENT = re.compile(
    # One of our marks.
    r"^(?P<job>[\w-]+): (?P<mark>[a-z]+)(?P<numbers>[ 0-9-]*)$"
    # "! Undefined control sequence.", any lines that continue it, and the line of source after it.
    r"|^! ?(?P<error>.*(?:\n(?:\(\w+\)| {10,}) *\S.*)*)(?:\n(?P<context>.*))?"
    r"|Missing character: There is no (?P<missing>.*)"
    r"|^LaTeX Warning: Reference `(?P<reference>.*)' on page .* undefined"
    r"|^Overfull \\(?P<box>[hv])box \((?P<excess>[0-9.]+)pt",
    re.MULTILINE,
)
# (U+0416) or ("416), depending on the engine.
_CODE_POINT = re.compile(r'\((?:U\+|")([0-9A-F]+)\)')
# A package starts each further line of its message with its name, as in "(fontspec)".
_CONTINUATION = re.compile(r"\n\(\w+\)")
_CONTROL_WORD = re.compile(r"\\[A-Za-z@]+")
# In characters: how much of TeX's own words is quoted.
_LONGEST_ERROR = 300
_LONGEST_LAST_LINE = 200


@dataclass
class Transcript:
    """What one run of TeX reported.

    `marks` has the numbers of each mark, by its name and the number of the block that it came
    under. `faults` is by block number. `was_cut_short` is whether the run timed out, or failed
    without naming a fault.
    """

    marks: dict[tuple[str, int], list[tuple[int, ...]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    faults: dict[int, Cause] = field(default_factory=dict)
    was_cut_short: bool = False

    def find_marks(self, name: str) -> list[tuple[int, ...]]:
        """The numbers of every mark with this name, under whichever block."""
        numbers = []
        for (mark_name, _), marks in self.marks.items():
            if mark_name == name:
                numbers += marks
        return numbers

    @property
    def column_lines(self) -> int:
        """The number of lines that a column has room for."""
        return self.find_marks("holds")[0][0]


def read_transcript(run: TexResult) -> Transcript:
    """The marks and faults in a run's output.

    Only the first fault of each block is kept, since the others mostly follow from it.
    """
    transcript = Transcript()
    block_number = PREAMBLE
    for event in _EVENT.finditer(run.output):
        if event["job"] not in (None, run.name):
            continue
        if event["mark"] == "about":
            block_number = int(event["numbers"])
        elif event["mark"]:
            numbers = tuple(map(int, event["numbers"].split()))
            transcript.marks[event["mark"], block_number].append(numbers)
        elif block_number != PREAMBLE or event["error"]:
            transcript.faults.setdefault(block_number, _explain_event(event))
    if run.status is None:
        transcript.faults[block_number] = Cause("TeX did not finish in time")
        transcript.was_cut_short = True
    elif run.status != 0 and not transcript.faults:
        last_line = run.output.strip().rpartition("\n")[2][-_LONGEST_LAST_LINE:]
        transcript.faults[block_number] = Cause(f"TeX stopped early: {last_line}", last_line)
        transcript.was_cut_short = True
    return transcript


def _explain_event(event: re.Match[str]) -> Cause:
    """The cause for a match of `_EVENT` that is not a mark."""
    if event["box"]:
        return _explain_overfull_box(event["box"], float(event["excess"]))
    if reference := event["reference"]:
        return Cause(f'the reference to "{reference}" would print as ??, since TeX runs once')
    if event["missing"]:
        return _explain_missing_glyph(event["missing"])
    return _explain_error(event["error"], event["context"] or "")


def _explain_overfull_box(direction: str, excess_points: float) -> Cause:
    excess = f"{excess_points:.0f} pt"
    if direction == "v":
        return Cause(f"it runs {excess} over the foot of the page")
    return Cause(f"it runs {excess} out of the margin; shorten its widest word, formula or table")


def _explain_missing_glyph(tex_words: str) -> Cause:
    """The cause for the rest of TeX's line "Missing character: There is no"."""
    if character := _find_character(tex_words):
        return explain_missing_character(character, engine_lacks_it=False)
    glyph = tex_words.partition(" in font")[0]
    return Cause(f"the font has no character {glyph}; replace it, or set another font")


def _explain_error(error: str, context: str) -> Cause:
    """The cause for one of TeX's errors. `context` is the source that TeX had read up to it."""
    tex_message = " ".join(_CONTINUATION.sub(" ", error).split()).rstrip(".")
    character = _find_character(tex_message)
    if character and "Unicode character" in tex_message:
        return explain_missing_character(character, engine_lacks_it=True)
    advice = ""
    if tex_message == "Undefined control sequence":
        control_words = _CONTROL_WORD.findall(context)
        undefined = control_words[-1] if control_words else ""
        tex_message += f" {undefined}"
    elif "unavailable in encoding" in tex_message:
        advice = f"; replace that character, or {USE_XELATEX}"
    tex_message = tex_message.removeprefix("LaTeX Error: ")[:_LONGEST_ERROR]
    explanation = (tex_message + advice)[:_LONGEST_ERROR]
    return Cause(f"TeX error: {explanation}", tex_message)


def _find_character(tex_words: str) -> str | None:
    """The character whose code point TeX gives, if it gives one."""
    match = _CODE_POINT.search(tex_words)
    return chr(int(match[1], 16)) if match else None
