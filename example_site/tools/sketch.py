"""Drawing to one scale, so that every figure has the same line weight and type size."""

import math

import matplotlib as mpl
from matplotlib import patches
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageOps

DPI = 300
ZOOM = 1.2  # prints the 8 pt labels at a size that suits 11 pt text
PAPER = 6  # inches, cropped to the ink afterwards
LIGHT, GREY, GRID, DARK = "0.87", "0.7", "0.55", "0.45"

mpl.rcParams.update({"font.size": 8, "lines.linewidth": 0.9, "patch.linewidth": 0.9})


def polar(radius, degrees, centre=(0, 0)):
    angle = math.radians(degrees)
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


class Sheet:
    def __init__(self):
        self.figure = Figure(figsize=(PAPER, PAPER), dpi=DPI * ZOOM)

    def image(self):
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()
        grey = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        grey = grey.convert("L")
        return grey.crop(ImageOps.invert(grey).getbbox())


class Chart(Sheet):
    """Axes of the given size in inches."""

    def __init__(self, title, x_label, y_label, width=2.2, height=1.25):
        super().__init__()
        self.axes = self.figure.add_axes((0.2, 0.2, width / PAPER, height / PAPER))
        self.axes.set_title(title, fontsize=8, fontweight="bold")
        self.axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
        self.axes.spines[["top", "right"]].set_visible(False)
        self.axes.grid(color=GRID, linewidth=0.4, clip_on=False)


class Sketch(Sheet):
    """A drawing in which one unit is `unit` inches long."""

    def __init__(self, unit):
        super().__init__()
        limits = (-2 / unit, (PAPER - 2) / unit)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=limits, ylim=limits)
        self.axes.set_axis_off()

    def line(self, *points, color="black", **style):
        self.axes.plot(*zip(*points, strict=True), color=color, zorder=1, **style)

    def shape(self, *points, fill="none"):
        self.axes.add_patch(patches.Polygon(points, fc=fill, ec="black", joinstyle="round"))

    def box(self, x, y, width=1, height=1, fill="none"):
        self.shape((x, y), (x + width, y), (x + width, y + height), (x, y + height), fill=fill)

    def circle(self, centre, radius, fill="none"):
        self.axes.add_patch(patches.Circle(centre, radius, fc=fill, ec="black"))

    def sector(self, centre, radius, start, end, fill="none"):
        wedge = patches.Wedge(centre, radius, start, end, fc=fill, ec="black", joinstyle="round")
        self.axes.add_patch(wedge)

    def arc(self, centre, radius, start, end):
        self.line(*(polar(radius, angle, centre) for angle in range(start, end + 1)), lw=0.6)

    def arrow(self, start, end, heads="-|>", **style):
        style |= {"arrowstyle": heads, "mutation_scale": 8, "shrinkA": 0, "shrinkB": 0}
        self.axes.add_patch(patches.FancyArrowPatch(start, end, color="black", **style))

    def dot(self, point, marker="o", size=4, fill="black"):
        self.axes.plot(*point, marker=marker, ms=size, mfc=fill, mec="black", mew=0.9)

    def text(self, point, text, dx=0, dy=0, ha="center", **style):
        """`dx` and `dy` move the label, in points."""
        style |= {"textcoords": "offset points", "ha": ha, "va": "center_baseline"}
        self.axes.annotate(text, point, (dx, dy), **style)

    def grid(self, width, height):
        for x in range(width + 1):
            self.line((x, 0), (x, height), color=GRID, lw=0.4)
        for y in range(height + 1):
            self.line((0, y), (width, y), color=GRID, lw=0.4)

    def block(self, x, y, width=1, height=1, depth=1, back=0):
        """A box seen from the front right. Draw from back to front, left to right, and upwards."""
        x, y, dx, dy = x + 0.45 * back, y + 0.35 * back, 0.45 * depth, 0.35 * depth
        right, top = x + width, y + height
        self.box(x, y, width, height, fill="white")
        self.shape((x, top), (right, top), (right + dx, top + dy), (x + dx, top + dy), fill=LIGHT)
        self.shape(
            (right, y), (right + dx, y + dy), (right + dx, top + dy), (right, top), fill=GREY
        )
