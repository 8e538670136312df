"""The look that all charts share, and their way out as SVG or PDF."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]

WIDTH = 468  # In points, as every length here: the text width of a Letter page.
INK, GREY, PALE, ACCENT = "#1a1a1a", "#6b6b6b", "#d9d9d9", "#1f4e79"
FONT = "DejaVu Sans"  # Comes with matplotlib, so that charts are the same on every machine.

_EM = 10
_STYLE: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": 7.5,
    "text.parse_math": False,
    "text.color": INK,
    "axes.linewidth": 0.5,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
_SVG, _LINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}href"


def resize(figure: "Figure", height: float, width: float = WIDTH) -> None:
    figure.set_size_inches(width / 72, height / 72)


def axes_at(figure: "Figure", left: float, bottom: float, width: float, height: float) -> "Axes":
    """Axes are placed by hand: a layout engine would draw everything twice."""
    across, up = figure.get_size_inches() * 72
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


@cache
def drawable_characters() -> frozenset[str]:
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    font = FT2Font(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf")
    return frozenset(map(chr, font.get_charmap()))


@contextmanager
def _own_style() -> Iterator[None]:
    """Neither follows nor disturbs the settings of a project that draws its own plots."""
    import matplotlib

    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def _drawn(drawing: Drawing) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(dpi=72)
    drawing(figure)
    return figure


def as_pdf(drawings: Sequence[Drawing]) -> bytes:
    """A page for each drawing, in one file so that the font is embedded once."""
    from matplotlib.backends.backend_pdf import PdfPages

    stream = io.BytesIO()
    undated = {"CreationDate": None, "Creator": None, "Producer": None}
    with _own_style(), PdfPages(stream, metadata=undated) as pages:
        for drawing in drawings:
            pages.savefig(_drawn(drawing), facecolor="none")
    return stream.getvalue()


def as_svg(drawing: Drawing, description: str) -> str:
    """Markup to stand in a page beside any number of others: it has no ids and no style sheet.

    Nothing is clipped then, so a drawing has to keep its data within its axes.
    """
    stream = io.BytesIO()
    with _own_style():
        _drawn(drawing).savefig(stream, format="svg")
    root = ElementTree.fromstring(stream.getvalue())
    shapes = {f"#{shape.get('id')}": shape for shape in root.iter(f"{_SVG}path")}
    for parent in list(root.iter()):
        parent[:] = [
            child for child in parent if child.tag not in (f"{_SVG}defs", f"{_SVG}metadata")
        ]
    for element in root.iter():
        element.tag = element.tag.removeprefix(_SVG)
        element.attrib.pop("id", None)
        element.attrib.pop("clip-path", None)
        if element.tag == "use":
            element.tag = "path"
            element.set("d", shapes[element.attrib.pop(_LINK)].get("d", ""))
            x, y = element.attrib.pop("x", 0), element.attrib.pop("y", 0)
            element.set("transform", f"translate({x} {y})")
        if element.tag == "path":
            element.set("d", " ".join(element.get("d", "").split()))
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": description}
    return ElementTree.tostring(root, encoding="unicode")


def text_width(text: str, size: float | None = None) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0]


def draw_glyph(figure: "Figure", glyph: str) -> None:
    """One character in a box 1.4 em high, its baseline 0.4 em up, for TeX to set in a line."""
    size = 0.9 * _EM  # This font is large for its size.
    resize(figure, 1.4 * _EM, max(text_width(glyph, size), 0.1))
    figure.text(0, 0.4 / 1.4, glyph, size=size)
