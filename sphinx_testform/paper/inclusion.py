"""A finished booklet inside the project's own PDF."""

from pathlib import Path

from pypdf import PdfReader


def included_booklet(booklet: Path) -> str:
    """LaTeX after which the project's page numbers have counted only the booklet's numbered pages.

    The numbers of its other pages are used twice, so its pages get no anchors.
    """
    uncounted = sum(not label.isdigit() for label in PdfReader(booklet).page_labels)
    return (
        r"\clearpage\begingroup\hypersetup{pageanchor=false}"
        rf"\includepdf[pages=-,fitpaper]{{{booklet.name}}}"
        rf"\endgroup\addtocounter{{page}}{{-{uncounted}}}"
    )
