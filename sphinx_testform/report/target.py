"""Where a report or a key is going."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class OutputTarget:
    """The format and the output folder of the builder that a report is made for.

    `format` is `html` or `latex`. Any other gets tables and words only.
    """

    format: str
    outdir: Path
