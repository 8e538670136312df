"""Graphs and spinners. Each is named after its item."""

from itertools import pairwise

from sketch import DARK, GREY, LIGHT, Chart, Sketch, polar


def _spinner(unit, fills, labels=()):
    s = Sketch(unit)
    step = 360 / len(fills)
    for part, fill in enumerate(fills):
        s.sector((0, 0), 1, 90 + step * part, 90 + step * (part + 1), fill)
    for part, label in enumerate(labels):
        s.text(polar(0.7, 90 + step * (part + 0.5)), label)
    s.arrow((0, 0), polar(0.45 if labels else 0.75, 90 - step / 2), lw=1.2)
    s.dot((0, 0), size=3)
    return s


def dasp_001():
    chart = Chart("Cans Collected", "Room", "Number of cans", height=1.9)
    chart.axes.bar(list("1234"), [45, 70, 30, 55], 0.55, color=GREY, ec="black")
    chart.axes.set(yticks=range(0, 81, 10))
    chart.axes.xaxis.grid(False)
    return chart


def dasp_004():
    colours = ["red", "blue", "green", "red", "yellow", "blue", "red", "green"]
    return _spinner(0.75, ["none"] * 8, colours)


def dasp_006():
    chart = Chart("Morning Temperatures", "Time", "Temperature (°F)", height=1.7)
    chart.axes.plot(["8 a.m.", "9", "10", "11", "noon"], [48, 52, 60, 64, 66], "ko-", ms=3.5)
    chart.axes.set(yticks=range(44, 69, 4))
    return chart


def dasp_007():
    s = Sketch(0.5)
    s.arrow((-0.4, 0), (4.4, 0), "<|-|>")
    labels = ["0", r"$\dfrac{1}{4}$", r"$\dfrac{1}{2}$", r"$\dfrac{3}{4}$", "1"]
    for place, (label, count) in enumerate(zip(labels, [0, 2, 4, 3, 1], strict=True)):
        s.dot((place, 0), "|", 7)
        s.text((place, 0), label, dy=-11)
        for mark in range(count):
            s.dot((place, 0.27 + 0.25 * mark), "x", 5.5)
    s.text((2, 0), "Beetle length (inches)", dy=-33)
    return s


def dasp_008():
    s = Sketch(0.24)
    s.text((2, 1.1), "Books Read", weight="bold")
    for row, (name, books) in enumerate({"Ava": 12, "Eli": 18, "Kim": 8, "Raj": 14}.items()):
        s.box(-2, -row - 0.5, 2, 1)
        s.box(0, -row - 0.5, 6, 1)
        s.text((-1, -row), name)
        for place in range(books // 4):
            s.circle((0.8 + place, -row), 0.33, GREY)
        if books % 4:
            s.sector((0.8 + books // 4, -row), 0.33, 90, 270, GREY)
    s.text((0.2, -4.2), "Key:", ha="right")
    s.circle((0.8, -4.2), 0.33, GREY)
    s.text((1.4, -4.2), "= 4 books", ha="left")
    return s


def dasp_011():
    s = Sketch(0.7)
    s.text((0, 1.2), "Getting to School", weight="bold")
    fills = {"Bus": LIGHT, "Walk": "white", "Car": GREY, "Bike": "white"}
    for name, (start, end) in zip(fills, pairwise([90, 270, 360, 405, 450]), strict=True):
        s.sector((0, 0), 1, start, end, fills[name])
        s.text(polar(0.65, (start + end) / 2), name)
    return s


def dasp_017():
    s = Sketch(0.42)
    s.box(-2.2, -1.25, 4.4, 2.85)
    for x, name in {-0.6: "Cat", 0.6: "Dog"}.items():
        s.circle((x, 0), 1)
        s.text((x * 1.3, 1.25), name, weight="bold")
    for point, students in {(-1, 0): 6, (0, 0): 4, (1, 0): 9, (1.85, -0.9): 5}.items():
        s.text(point, students)
    return s


def dasp_020():
    chart = Chart("Games Won", "Season", "Number of games", width=1.75, height=1.7)
    teams = [("Hawks", [6, 10, 8], -0.17, DARK), ("Owls", [9, 7, 4], 0.17, "white")]
    for team, wins, shift, fill in teams:
        chart.axes.bar([x + shift for x in range(3)], wins, 0.34, fc=fill, ec="black", label=team)
    chart.axes.set_xticks(range(3), ["Spring", "Summer", "Fall"])
    chart.axes.set(yticks=range(0, 13, 2))
    chart.axes.xaxis.grid(False)
    chart.axes.legend(loc=(1.02, 0.6), frameon=False, handlelength=0.9, handletextpad=0.4)
    return chart


def dasp_026():
    chart = Chart("Noor’s Ride", "Time (minutes)", "Distance (miles)", height=1.1)
    chart.axes.plot([0, 20, 35, 60], [0, 4, 4, 8], "k", lw=1.5)
    chart.axes.set(xlim=(0, 60), ylim=(0, 10), xticks=range(0, 61, 10), yticks=range(0, 11, 2))
    return chart


def dasp_028():
    patterns = ["gww", "gggw", "gwggww", "gwgww"]
    return [_spinner(0.35, [GREY if part == "g" else "none" for part in p]) for p in patterns]


def pfa_016():
    chart = Chart("Ticket Costs", "Number of tickets", "Cost (dollars)", width=1.6)
    chart.axes.plot([1, 2, 3, 4], [5, 10, 15, 20], "ko", ms=4)
    chart.axes.set(xticks=range(6), yticks=range(0, 26, 5))
    return chart
