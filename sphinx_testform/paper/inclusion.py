"""A finished booklet inside the project's own PDF."""

from pathlib import Path

from pypdf import PdfReader


def write_booklet_inclusion(booklet: Path) -> str:
    """The LaTeX that puts every page of a booklet into the project's PDF.

    After it, the project's page numbers have counted only the booklet's numbered pages. The
    numbers of its other pages are thus used twice, so its pages get no anchors.
    """
    unnumbered_pages = sum(not label.isdigit() for label in PdfReader(booklet).page_labels)
    return (
        r"\clearpage\begingroup\hypersetup{pageanchor=false}"
        rf"\includepdf[pages=-,fitpaper]{{{booklet.name}}}"
        rf"\endgroup\addtocounter{{page}}{{-{unnumbered_pages}}}"
    )
