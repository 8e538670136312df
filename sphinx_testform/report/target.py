"""Where a report or a key is going."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class OutputTarget:
    """`format` is `html` or `latex`; any other gets tables and words only."""

    format: str
    outdir: Path
