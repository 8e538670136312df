"""Redraw the mathematics bank's figures: python example_site/tools/draw_figures.py

A function called `gss_001` draws gss-001.png. One that returns a list draws an item's options.
"""

import re
from pathlib import Path

import data_figures
import geometry_figures
import measurement_figures
import number_figures
from PIL import Image
from sketch import DPI

FOLDER = Path(__file__).parents[1] / "bank" / "mathematics" / "figures"
MARGIN = 24  # pixels
GREYS = 16


def save(images):
    """Pad to one size, so that no option stands out by its size."""
    width = max(image.width for image in images.values()) + MARGIN
    height = max(image.height for image in images.values()) + MARGIN
    step = 255 // (GREYS - 1)
    for name, image in images.items():
        padded = Image.new("L", (width, height), "white")
        padded.paste(image, ((width - image.width) // 2, (height - image.height) // 2))
        padded = padded.point(lambda grey: round(grey / step) * step)
        padded.save(FOLDER / f"{name}.png", dpi=(DPI, DPI), optimize=True)


def main():
    FOLDER.mkdir(exist_ok=True)
    for module in (number_figures, measurement_figures, geometry_figures, data_figures):
        for function, draw in vars(module).items():
            if not re.fullmatch(r"[a-z]+_\d{3}", function):
                continue
            name, drawn = function.replace("_", "-"), draw()
            if isinstance(drawn, list):
                save({f"{name}-{n}": option.image() for n, option in enumerate(drawn, 1)})
            else:
                save({name: drawn.image()})


if __name__ == "__main__":
    main()
