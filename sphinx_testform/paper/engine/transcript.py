"""Reads what TeX said: the marks that our macros write, and each fault with its text."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from sphinx_testform.paper.engine.process import TexResult
from sphinx_testform.paper.latex.scripts import USE_XELATEX, missing_character

# Texts are numbered from 1. The preamble comes before any number.
PREAMBLE = -1
FURNITURE = 0

_EVENT = re.compile(
    r"^(?P<job>[\w-]+): (?P<mark>[a-z]+)(?P<numbers>[ 0-9-]*)$"
    r"|^! ?(?P<error>.*(?:\n(?:\(\w+\)| {10,}) *\S.*)*)(?:\n(?P<context>.*))?"
    r"|Missing character: There is no (?P<missing>.*)"
    r"|^LaTeX Warning: Reference `(?P<reference>.*)' on page .* undefined"
    r"|^Overfull \\(?P<box>[hv])box \((?P<excess>[0-9.]+)pt",
    re.MULTILINE,
)
_CODE_POINT = re.compile(r'\((?:U\+|")([0-9A-F]+)\)')


@dataclass
class Transcript:
    """`marks` holds the numbers of each mark, by its name and the text that it came under."""

    marks: dict[tuple[str, int], list[tuple[int, ...]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    faults: dict[int, str] = field(default_factory=dict)
    was_cut_short: bool = False

    def all_marks(self, name: str) -> list[tuple[int, ...]]:
        return [each for (kind, _), found in self.marks.items() if kind == name for each in found]


def read_transcript(run: TexResult) -> Transcript:
    """Keeps the first fault of each text, since the others mostly follow from it."""
    transcript = Transcript()
    about = PREAMBLE
    for event in _EVENT.finditer(run.output):
        if event["job"] not in (None, run.name):
            continue
        if event["mark"] == "about":
            about = int(event["numbers"])
        elif event["mark"]:
            transcript.marks[event["mark"], about].append(tuple(map(int, event["numbers"].split())))
        elif about != PREAMBLE or event["error"]:
            transcript.faults.setdefault(about, _cause(event))
    if run.status is None:
        transcript.faults[about] = "TeX did not finish in time"
        transcript.was_cut_short = True
    elif run.status != 0 and not transcript.faults:
        last_words = run.output.strip().rpartition("\n")[2][-200:]
        transcript.faults[about] = f"TeX stopped early: {last_words}"
        transcript.was_cut_short = True
    return transcript


def _cause(event: re.Match[str]) -> str:
    if event["box"]:
        excess = f"{float(event['excess']):.0f} pt"
        if event["box"] == "v":
            return f"it runs {excess} over the foot of the page"
        return f"it runs {excess} out of the margin; shorten its widest word, formula or table"
    if event["reference"]:
        return f'the reference to "{event["reference"]}" would print as ??, since TeX runs once'
    if lacking := event["missing"]:
        if found := _CODE_POINT.search(lacking):
            return missing_character(chr(int(found[1], 16)), engine_lacks_it=False)
        character = lacking.partition(" in font")[0]
        return f"the font has no character {character}; replace it, or set another font"
    message = " ".join(re.sub(r"\n\(\w+\)", " ", event["error"]).split()).rstrip(".")
    if "Unicode character" in message and (found := _CODE_POINT.search(message)):
        return missing_character(chr(int(found[1], 16)), engine_lacks_it=True)
    if message == "Undefined control sequence":
        message += " " + "".join(re.findall(r"\\[A-Za-z@]+", event["context"] or "")[-1:])
    elif "unavailable in encoding" in message:
        message += f"; replace that character, or {USE_XELATEX}"
    return f"TeX error: {message.removeprefix('LaTeX Error: ')[:300]}"
