"""Figures for number, operations, patterns and reasoning. Each is named after its item."""

from sketch import DARK, GREY, LIGHT, Sketch


def _number_line(steps, labels):
    s = Sketch(2.4 / steps)
    s.arrow((-steps / 16, 0), (steps * 17 / 16, 0), "<|-|>")
    for step in range(steps + 1):
        s.dot((step, 0), "|", 9 if step in labels else 5)
        s.text((step, 0), labels.get(step, ""), dy=-11)
    return s


def _strip(widths, shaded):
    s = Sketch(1 / sum(widths))
    for index, width in enumerate(widths):
        s.box(sum(widths[:index]), 0, width, sum(widths) / 4, GREY if index < shaded else "none")
    return s


def nnr_005():
    s = _number_line(8, {0: "0", 4: "1", 8: "2"})
    s.dot((7, 0))
    s.text((7, 0), "$P$", dy=10)
    return s


def nnr_008():
    s = Sketch(0.12)
    for cell in range(100):
        s.box(cell // 10, -(cell % 10), fill=GREY if cell < 37 else "none")
    return s


def nnr_016():
    s = Sketch(0.5)
    for part in range(8):
        s.sector((0, 0), 1, 45 * part, 45 * part + 45, GREY if part < 3 else "none")
    return s


def nnr_022():
    s = _number_line(16, {5: "0.4", 15: "0.5"})
    for name, step in {"J": 1, "K": 6, "L": 9, "M": 11}.items():
        s.dot((step, 0))
        s.text((step, 0), f"${name}$", dy=10)
    return s


def nnr_028():
    return [_strip([1] * 7, 3), _strip([1] * 8, 4), _strip([1] * 8, 6), _strip([1, 1, 1, 3], 3)]


def nnr_036():
    s = Sketch(0.22)
    for cell in range(18):
        s.box(cell // 2 + cell // 6 * 0.7, -(cell % 2), fill=GREY if cell < 13 else "none")
    return s


def nnr_041():
    s = Sketch(0.28)
    for place, marker in enumerate("^os^o^s^o"):
        s.dot((place, 0), marker, 14, LIGHT)
    return s


def cne_023():
    s = Sketch(0.36)
    places = {"Gate": (0, 0), "Pond": (0.4, 1.9), "Lookout": (3.3, 2.3), "Camp": (4.1, 1.4)}
    s.line(*places.values(), (0, 0), ls="--")
    offsets = [(-14, -3), (-12, 7), (0, 9), (17, -3)]
    for (name, point), offset in zip(places.items(), offsets, strict=True):
        s.dot(point)
        s.text(point, name, *offset, weight="bold")
    s.text((0.2, 0.95), "1.8 km", -19)
    s.text((1.5, 2.05), "2.45 km", dy=8)
    s.text((3.7, 1.85), "0.9 km", 19, 3)
    s.text((2.05, 0.7), "3.6 km", 9, -8)
    return s


def oc_006():
    s = Sketch(0.09)
    for column in range(4):
        for row in range(3):
            fill = "none" if column == 3 else DARK if row < 2 else LIGHT
            s.box(3 * column, 4 * row, 3, 4, fill)
    return s


def oc_010():
    s = Sketch(0.3)
    parts = [(0, 1, 4.5, 2, "600"), (4.5, 1, 1.2, 2, "80"), (0, 0, 4.5, 1, "?")]
    for x, y, width, height, area in [*parts, (4.5, 0, 1.2, 1, "28")]:
        s.box(x, y, width, height)
        s.text((x + width / 2, y + height / 2), area)
    for point, side in {(2.25, 3.3): 30, (5.1, 3.3): 4, (-0.4, 2): 20, (-0.4, 0.5): 7}.items():
        s.text(point, side, weight="bold")
    return s


def oc_016():
    s = _number_line(15, {0: "0", 5: "0.5", 10: "1.0", 15: "1.5"})
    for start in range(0, 12, 3):
        s.arrow((start, 0.4), (start + 3, 0.4), connectionstyle="arc3,rad=-0.6")
    return s


def pfa_004():
    s = Sketch(0.32)
    for squares, left in {1: 0, 2: 2, 3: 5}.items():
        for x in range(left, left + squares + 1):
            s.line((x, 0.12), (x, 0.88), lw=1.6)
        for x in range(left, left + squares):
            for y in (0, 1):
                s.line((x + 0.12, y), (x + 0.88, y), lw=1.6)
        s.text((left + squares / 2, 0), f"Figure {squares}", dy=-10)
    return s


def pfa_007():
    s = Sketch(0.22)
    s.line((-3.3, 0), (-3.3, -0.6), (3.3, -0.6), (3.3, 0), lw=1.4)
    s.shape((0, -0.6), (-0.7, -1.7), (0.7, -1.7), fill=GREY)
    for middle in (-3.3, 3.3):
        s.box(middle - 2.8, 0, 5.6, 0.12, "black")
    for left in (-6, -4.85, -3.7):
        s.box(left, 0.12, fill=LIGHT)
    for middle, half, height, mass in [(-1.5, 0.9, 0.9, "2 kg"), (3.3, 1.4, 1.9, "14 kg")]:
        corners = [(-half, 0.12), (half, 0.12), (half * 0.8, height), (-half * 0.8, height)]
        s.shape(*((middle + x, y) for x, y in corners))
        s.text((middle, height / 2 + 0.08), mass)
    return s


def pfa_012():
    s = Sketch(0.28)
    for place, marker in enumerate("os^*" * 2):
        s.dot((place, 0), marker, 17 if marker == "*" else 14, LIGHT)
    s.text((8, 0), "…", size=12)
    return s


def psr_013():
    s = Sketch(0.3)
    for cell in range(9):
        s.box(*divmod(cell, 3))
    return s
