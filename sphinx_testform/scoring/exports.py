"""The headers that scanning programs write, as patterns. To read another program, add it here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache


@dataclass(frozen=True)
class Export:
    """One program's table. Each pattern matches a whole header, in any case.

    A table is of this kind if each of the `signs` matches one of its headers. `response` and
    `points` match the columns of a question's answer and of the program's own points. Their group
    `question` names it; `title` may name it better, and `most` is what the program thinks it worth.
    Columns that match `unused` are never read.

    A row's candidate is the first of `candidates` that it fills. Several columns that match one
    pattern are joined. `has_boxes` is whether an answer may be a 0 or 1 for each option.
    """

    name: str
    signs: tuple[str, ...]
    candidates: tuple[str, ...]
    form: str = ""
    response: str = ""
    points: str = ""
    unused: str = ""
    has_boxes: bool = False


@cache
def _compile(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE | re.DOTALL)


def match_header(pattern: str, header: str) -> re.Match[str] | None:
    """The match of one of an export's patterns. An empty pattern matches nothing."""
    return _compile(pattern).fullmatch(header) if pattern else None


_FULL_NAME = r"(student ?)?(first|last) ?name"
_ZIPGRADE_CANDIDATES = (r"(student|zipgrade) ?id", r"(external|custom) ?(id|ref)", _FULL_NAME)
_GRADESCOPE_CANDIDATES = (r"sid|student id", "email", "name", _FULL_NAME)
# FormScanner heads its first column in the language of its menus.
_FILE_NAME = (
    "file name|dateiname|nom du fichier|nome file|nombre de archivo|nome do arquivo|bestandsnaam"
    "|nazwa pliku|όνομα αρχείου|اسم الملف|نام فايل|ファイル名"
)
# The user names FormScanner's groups of fields, so these go by the words in the name.
_ID_GROUP = (
    r"(?![^.]*(answer|respon|question))"
    r"([^.]*(student|candidate|roll|matri)[^.]*|([^.]*[ _])?id([ _][^.]*)?)\..+"
)
_FORM_GROUP = r"(.*\.)?((exam|test) ?)?(version|form)( ?0*1)?(\..+)?"

EXPORTS = (
    Export(
        "ZipGrade",
        signs=(r"stu\d+",),
        candidates=_ZIPGRADE_CANDIDATES,
        form=r"key ?version",
        response=r"stu(?P<question>\d+)",
        points=r"(points|earnedpt)(?P<question>\d+)",
        unused=r"(prikey|key|mark|posspt)\d+",
    ),
    Export(
        "ZipGrade",
        signs=(r"#\d+ student response",),
        candidates=_ZIPGRADE_CANDIDATES,
        form=r"key ?version",
        response=r"#(?P<question>\d+) student response",
        points=r"#(?P<question>\d+) points earned",
        unused=r"#\d+ (?!student response|points earned).*",
    ),
    Export(
        "ZipGrade",
        signs=("num questions", "num correct"),
        candidates=_ZIPGRADE_CANDIDATES,
        form=r"key ?version",
        points=r"q(?P<question>\d+)",
    ),
    Export(
        "Gradescope",
        signs=(r"question \d+ student response\(s\)",),
        candidates=_GRADESCOPE_CANDIDATES,
        response=r"question (?P<question>\d+) student response\(s\)",
        points=r"question (?P<question>\d+) score",
        unused=r"question \d+ (weight|correct response)",
    ),
    Export(
        "Gradescope",
        signs=(r"[\d.]+:.*\([\d.]+ pts?\)",),
        candidates=_GRADESCOPE_CANDIDATES,
        points=r"(?P<question>\d+(\.\d\d?)?):(?P<title>.*)\((?P<most>\d+(\.\d+)?) pts?\)",
    ),
    Export(
        "AMC",
        signs=("ticked:.+",),
        candidates=(r"a:\D+", "name|nom|nombre|nome", "exam|copie"),
        response="ticked:(?P<question>.+)",
        points="(?P<question>.+)",
        has_boxes=True,
    ),
    Export(
        "AMC",
        signs=(r"a:\D+", "exam|copie|examen|prüfung", "mark|note|nota"),
        candidates=(r"a:\D+", "name|nom|nombre|nome", "exam|copie"),
        points="(?P<question>.+)",
    ),
    Export(
        "OMRChecker",
        signs=("file_id", "input_path"),
        candidates=(r"roll[ _]?(no|number)?", "file_id"),
    ),
    Export(
        "FormScanner",
        signs=(_FILE_NAME,),
        candidates=(_ID_GROUP, _FILE_NAME),
        form=_FORM_GROUP,
        response=r"(?P<group>[^.]*[^.\d][^.]*)\.\D*(?P<question>\d+[a-z]?)",
    ),
)


def find_export(headers: Sequence[str]) -> Export | None:
    """The export that has these headers, if any does."""
    for export in EXPORTS:
        if all(any(map(_compile(sign).fullmatch, headers)) for sign in export.signs):
            return export
    return None
