"""The look that all charts share, and their export as SVG or PDF.

Every length is in points.
"""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A function that draws one chart on an empty figure.
Drawing = Callable[["Figure"], None]

WIDTH = 468  # The text width of a Letter page.
INK = "#1a1a1a"
GREY = "#6b6b6b"
PALE = "#d9d9d9"
ACCENT = "#1f4e79"
FONT = "DejaVu Sans"  # Comes with matplotlib, so that charts are the same on every machine.

# The room beside and below a plot for its ticks and labels, and the widest that a plot can be.
LEFT_MARGIN = 38
BOTTOM_MARGIN = 30
FULL_PLOT_WIDTH = WIDTH - 44
# The top left corner of a legend, in shares of the figure.
LEGEND_ANCHOR = (34 / WIDTH, 1)
# The steps between ticks that read as round numbers.
TICK_STEPS = [1, 2, 5, 10]

_POINTS_PER_INCH = 72
# A glyph's box, in ems of this many points. `\reviewglyph` in report.tex has the same numbers.
_EM = 10
_GLYPH_HEIGHT = 1.4
_GLYPH_DEPTH = 0.4
_GLYPH_SIZE = 0.9  # This font is large for its size.
_LEAST_GLYPH_WIDTH = 0.1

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
_SVG = "{http://www.w3.org/2000/svg}"
_LINK = "{http://www.w3.org/1999/xlink}href"


def resize(figure: "Figure", height: float, width: float = WIDTH) -> None:
    """Set the size of a figure in points."""
    figure.set_size_inches(width / _POINTS_PER_INCH, height / _POINTS_PER_INCH)


def add_axes(figure: "Figure", left: float, bottom: float, width: float, height: float) -> "Axes":
    """New axes at this place on a figure, in points.

    Axes are placed by hand, because a layout engine would draw everything twice.
    """
    figure_width, figure_height = figure.get_size_inches() * _POINTS_PER_INCH
    shares = (
        left / figure_width,
        bottom / figure_height,
        width / figure_width,
        height / figure_height,
    )
    return figure.add_axes(shares)


@cache
def load_drawable_characters() -> frozenset[str]:
    """The characters that the charts' font has."""
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    font = FT2Font(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf")
    return frozenset(map(chr, font.get_charmap()))


def measure_text_width(text: str, size: float | None = None) -> float:
    """The width of a text in the current font, at its usual size unless one is given."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=size)
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return width


def draw_glyph(figure: "Figure", glyph: str) -> None:
    """Draw one character in a box of its own, for TeX to set in a line."""
    size = _GLYPH_SIZE * _EM
    width = max(measure_text_width(glyph, size), _LEAST_GLYPH_WIDTH)
    resize(figure, _GLYPH_HEIGHT * _EM, width)
    figure.text(0, _GLYPH_DEPTH / _GLYPH_HEIGHT, glyph, size=size)


def render_pdf(drawings: Sequence[Drawing]) -> bytes:
    """A PDF with a page for each drawing. They share one file so that the font is embedded once."""
    from matplotlib.backends.backend_pdf import PdfPages

    stream = io.BytesIO()
    no_metadata = {"CreationDate": None, "Creator": None, "Producer": None}
    with _use_chart_style(), PdfPages(stream, metadata=no_metadata) as pages:
        for drawing in drawings:
            pages.savefig(_make_figure(drawing), facecolor="none")
    return stream.getvalue()


def render_svg(drawing: Drawing, description: str) -> str:
    """SVG that can stand in a page beside any number of others: it has no ids and no style sheet.

    Without ids nothing is clipped, so a drawing has to keep its data within its axes.
    """
    stream = io.BytesIO()
    with _use_chart_style():
        _make_figure(drawing).savefig(stream, format="svg")
    root = ElementTree.fromstring(stream.getvalue())
    shapes_by_link = {f"#{shape.get('id')}": shape for shape in root.iter(f"{_SVG}path")}
    unwanted_tags = (f"{_SVG}defs", f"{_SVG}metadata")
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag not in unwanted_tags]
    for element in root.iter():
        _simplify_element(element, shapes_by_link)
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": description}
    return ElementTree.tostring(root, encoding="unicode")


def _simplify_element(
    element: ElementTree.Element, shapes_by_link: Mapping[str, ElementTree.Element]
) -> None:
    """Strip an SVG element of its namespace and id, and copy in any shape that it links to."""
    element.tag = element.tag.removeprefix(_SVG)
    element.attrib.pop("id", None)
    element.attrib.pop("clip-path", None)
    if element.tag == "use":
        shape = shapes_by_link[element.attrib.pop(_LINK)]
        element.tag = "path"
        element.set("d", shape.get("d", ""))
        x = element.attrib.pop("x", 0)
        y = element.attrib.pop("y", 0)
        element.set("transform", f"translate({x} {y})")
    if element.tag == "path":
        element.set("d", " ".join(element.get("d", "").split()))


@contextmanager
def _use_chart_style() -> Iterator[None]:
    """Apply the charts' own settings for a while.

    They neither follow nor disturb the settings of a project that draws its own plots.
    """
    import matplotlib

    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def _make_figure(drawing: Drawing) -> "Figure":
    """A new figure with this drawing on it."""
    from matplotlib.figure import Figure

    figure = Figure(dpi=_POINTS_PER_INCH)
    drawing(figure)
    return figure
