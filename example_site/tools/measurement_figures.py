"""Figures for measurement. Each is named after its item."""

from sketch import DARK, GREY, LIGHT, Sketch, polar


def m_001():
    s = Sketch(0.62)
    s.box(-0.15, -0.65, 4.4, 0.65)
    for quarter in range(17):
        s.line((quarter / 4, 0), (quarter / 4, -(0.25, 0.11, 0.18, 0.11)[quarter % 4]))
    for inch in range(5):
        s.text((inch, -0.38), inch)
    s.text((0.5, -0.52), "inches", size=7)
    s.shape((1.06, 0.17), (3.5, 0.17), (3.75, 0.23), (3.5, 0.29), (1.06, 0.29), fill=GREY)
    s.box(1, 0.08, 0.06, 0.3, GREY)
    s.line((3.75, 0), (3.75, 0.23), ls=":", lw=0.6)
    return s


def m_004():
    s = Sketch(0.11)
    s.box(0, 0, 14, 6)
    s.text((7, 0), "14 m", dy=-8)
    s.text((14, 3), "6 m", 13)
    return s


def m_005():
    s = Sketch(0.14)
    s.shape((0, 0), (10, 0), (10, 3), (4, 3), (4, 8), (0, 8), fill=LIGHT)
    for point, side in {(5, -0.8): 10, (-1.3, 4): 8, (2, 8.7): 4, (11.3, 1.5): 3}.items():
        s.text(point, f"{side} ft")
    return s


def m_006():
    s = Sketch(0.24)
    for back in (1, 0):
        for cell in range(12):
            s.block(*divmod(cell, 3), back=back)
    return s


def m_009():
    s = Sketch(0.04)
    s.box(-2, 35, 4, 48)
    s.box(-0.9, 35, 1.8, 31, DARK)
    s.circle((0, 33), 3.4, DARK)
    for degrees in range(40, 81, 2):
        s.line((2, degrees), (4 if degrees % 10 else 6, degrees), lw=0.6)
    for degrees in range(40, 81, 10):
        s.text((6, degrees), degrees, 9)
    s.text((-2, 80), "°F", -9)
    return s


def m_013():
    s = Sketch(0.0024)
    s.box(0, 0, 360, 350, LIGHT)
    s.line((-25, 580), (0, 550), (0, 0), (360, 0), (360, 550), (385, 580), lw=1.3)
    for level in range(50, 501, 50):
        s.line((360, level), (325 if level % 100 else 295, level), lw=0.7)
    for level in range(100, 501, 100):
        s.text((360, level), f"{level} mL", 4, ha="left")
    return s


def m_015():
    s = Sketch(1.25)
    s.sector((0, 0), 1, 0, 180)
    for degrees in range(0, 181, 10):
        s.line(polar(0.95, degrees), polar(1, degrees), lw=0.6)
    s.arrow((0, 0), polar(1.2, 0), lw=1.2)
    s.arrow((0, 0), polar(1.2, 120), lw=1.2)
    s.dot((0, 0))
    style = {"size": 7, "bbox": {"fc": "white", "ec": "none", "pad": 0.6}}
    for degrees in range(0, 181, 30):
        lift = 0 if degrees % 180 else 5
        s.text(polar(0.84, degrees), 180 - degrees, dy=lift, **style)
        s.text(polar(0.62, degrees), degrees, dy=lift, **style)
    return s


def m_016():
    s = Sketch(0.06)
    s.block(0, 0, 20, 12, 10)
    s.text((10, 0), "20 in.", dy=-8)
    s.text((0, 6), "12 in.", -16)
    s.text((22.5, 1.5), "10 in.", 15, -3)
    return s


def m_021():
    s = Sketch(0.65)
    s.circle((0, 0), 1)
    for minute in range(60):
        s.line(polar(0.95 if minute % 5 else 0.9, 6 * minute), polar(1, 6 * minute), lw=0.5)
    for hour in range(1, 13):
        s.text(polar(0.77, 90 - 30 * hour), hour)
    s.line((0, 0), polar(0.42, 90 - 30 * (4 + 50 / 60)), lw=2.2)
    s.line((0, 0), polar(0.64, 90 - 6 * 50), lw=1.2)
    s.dot((0, 0))
    return s


def m_024():
    s = Sketch(0.18)
    s.shape((1, 1), (7, 1), (1, 5), fill=LIGHT)
    s.grid(8, 6)
    s.shape((1, 1), (7, 1), (1, 5))
    return s
