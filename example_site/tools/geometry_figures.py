"""Figures for geometry. Each is named after its item."""

from sketch import LIGHT, Sketch, polar


def _plane(size, points):
    s = Sketch(0.21)
    s.grid(size, size)
    s.arrow((0, 0), (size + 0.6, 0))
    s.arrow((0, 0), (0, size + 0.6))
    s.text((size + 0.6, 0), "$x$", 5)
    s.text((0, size + 0.6), "$y$", dy=7)
    for number in range(size + 1):
        s.text((number, 0), number, dy=-8)
        s.text((0, number), number, -7)
    backing = {"fc": "white", "ec": "none", "pad": 0.5}
    for name, point in points.items():
        s.dot(point)
        s.text(point, name, 3, 7, ha="left", bbox=backing)
    return s


def _angle(degrees):
    s = Sketch(0.5)
    s.arrow((0, 0), (1, 0))
    s.arrow((0, 0), polar(1, degrees))
    return s


def _net(row, others):
    s = Sketch(0.18)
    for cell in [*((x, 0) for x in range(row)), *others]:
        s.box(*cell, fill=LIGHT)
    return s


def _outline(*corners):
    s = Sketch(0.25)
    s.shape(*corners, fill=LIGHT)
    return s


def gss_001():
    return _plane(6, {"$Q$": (1, 3), "$R$": (2, 5), "$S$": (5, 2)})


def gss_002():
    return [_angle(degrees) for degrees in (90, 30, 70, 130)]


def gss_005():
    s = Sketch(0.18)
    top = polar(6.655, 65)
    s.shape((0, 0), (10, 0), top)
    s.text((0, 0), "65°", 16, 7)
    s.text((10, 0), "40°", -25, 7)
    s.text(top, "$x$", 2, -11)
    return s


def gss_006():
    s = Sketch(0.3)
    s.shape(*(polar(1, turn) for turn in range(45, 360, 90)), fill=LIGHT)
    for turn in range(0, 360, 90):
        s.shape(polar(1, turn - 45), polar(2, turn), polar(1, turn + 45), fill=LIGHT)
    return s


def gss_008():
    return _outline((0, 0), (5, 0), (5, 2.4), (0, 2.4))


def gss_010():
    s = Sketch(0.17)
    s.grid(12, 6)
    letter = [(5, 1), (2, 1), (2, 2), (4, 2), (4, 5), (5, 5)]
    for number, side in {1: -1, 2: 1}.items():
        s.shape(*((6 + side * x, y) for x, y in letter), fill=LIGHT)
        s.text((6 + side * 4.5, 1.5), number)
    s.line((6, -0.4), (6, 6.4), ls="--")
    return s


def gss_012():
    s = Sketch(0.27)
    streets = [
        ("Oak Street", (0, 4), 9, 0, 3.3),
        ("Elm Street", (0, 0.6), 9, 0, 3.9),
        ("Pine Street", (1, -0.2), 5, 90, 2.5),
        ("Lake Road", (1.8, -0.2), 6.1, 55, 3),
        ("Hill Road", (8.6, -0.2), 5.5, 115, 2.8),
    ]
    for name, start, length, angle, along in streets:
        s.line(start, polar(length, angle, start), color=LIGHT, lw=11, solid_capstyle="butt")
        label = {"rotation": angle - 180 * (angle > 90), "rotation_mode": "anchor"}
        s.text(polar(along, angle, start), name, **label)
    return s


def gss_014():
    return _plane(7, {"$J$": (1, 2), "$K$": (1, 6), "$L$": (5, 6)})


def gss_015():
    return [
        _net(3, [(0, 1), (1, 1), (2, 1)]),
        _net(4, [(1, 1), (2, -1)]),
        _net(4, [(0, 1), (3, 1)]),
        _net(5, [(2, 1)]),
    ]


def gss_017():
    s = Sketch(0.55)
    s.circle((0, 0), 1)
    for name, angle in {"P": 170, "Q": -10, "R": 65, "S": 215, "T": 310}.items():
        s.dot(polar(1, angle), size=3)
        s.text(polar(1.2, angle), f"${name}$")
    s.line(polar(1, 170), polar(1, -10))
    s.line((0, 0), polar(1, 65))
    s.line(polar(1, 215), polar(1, 310))
    s.dot((0, 0), size=3)
    s.text((0, 0), "$O$", -2, -8)
    return s


def gss_019():
    s = Sketch(0.17)
    s.grid(15, 5)
    for number, (x, width, height) in enumerate([(1, 2, 3), (4, 2, 2), (7, 3, 2), (11, 3, 3)], 1):
        s.box(x, 1, width, height, LIGHT)
        s.text((x + width / 2, 1 + height / 2), number)
    return s


def gss_021():
    s = Sketch(0.24)
    for back in (1, 0):
        for x in range(3):
            for y in range(3 - x):
                s.block(x, y, back=back)
    return s


def gss_023():
    s = Sketch(1)
    for angle in (0, 35, 90):
        s.arrow((0, 0), polar(1.05, angle))
    s.arc((0, 0), 0.35, 0, 35)
    s.arc((0, 0), 0.27, 35, 90)
    s.text(polar(0.53, 16), "35°")
    s.text(polar(0.38, 62), "$n$")
    for name, point in {"P": (0, 0.8), "Q": (0, 0), "R": (0.8, 0)}.items():
        s.dot(point, size=3)
        s.text(point, f"${name}$", -7 * (name != "R"), -8 * (name != "P"))
    return s


def gss_025():
    circle = Sketch(0.25)
    circle.circle((1.5, 1), 1, LIGHT)
    figures = [
        _outline((0.3, 0), (2.7, 0), (1.5, 2)),
        _outline((0, 0), (2.2, 0), (3, 2), (0.8, 2)),
        circle,
        _outline((0, 0), (3, 0), (2.2, 2), (0.8, 2)),
    ]
    upright = [(1.5, -0.4), (1.5, 2.4)]
    folds = [upright, upright, [(1.95, -0.4), (1.95, 2.4)], [(-0.2, 1), (3.2, 1)]]
    for figure, fold in zip(figures, folds, strict=True):
        figure.line(*fold, ls="--")
    return figures


def gss_027():
    s = Sketch(0.13)
    for left, scale, base in [(0, 1, "4 cm"), (9, 2, "$x$")]:
        s.shape((left, 0), (left + 4 * scale, 0), (left, 3 * scale))
        s.box(left, 0, 0.55, 0.55)
        s.text((left, 1.5 * scale), f"{3 * scale} cm", -14)
        s.text((left + 2 * scale, 0), base, dy=-8)
    return s


def gss_030():
    return _plane(7, {"Gate": (1, 1), "Lions": (2, 5), "Seals": (6, 4), "Cafe": (5, 2)})


def gss_032():
    curved = Sketch(0.25)
    curved.sector((0, 0), 1.4, 0, 180, LIGHT)
    return [
        _outline((0, 0), (2.6, 0), (0.6, 2)),
        _outline((0, 0), (2.4, 0), (2.4, 0.8), (0.9, 0.8), (0.9, 2), (0, 2)),
        _outline(*(polar(1.1, 90 + 72 * corner) for corner in range(5))),
        curved,
    ]


def gss_035():
    s = Sketch(0.14)
    s.shape((0, 0), (12, 0), (0, 5))
    s.box(0, 0, 0.6, 0.6)
    s.text((0, 2.5), "5 cm", -14)
    s.text((6, 0), "12 cm", dy=-8)
    s.text((6, 2.5), "13 cm", 10, 7)
    return s
