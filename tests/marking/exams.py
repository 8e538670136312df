"""Random exams: a bank and a spec for the product, and what they mean for the marker."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import cycle

from tests.marking.marker import (
    Answer,
    Number,
    Phrase,
    Place,
    Question,
    Range,
    Scheme,
    Section,
    mark_question,
    mark_test,
)
from tests.marking.spelling import (
    PHRASES,
    UNITS,
    UNREADABLE,
    is_terminating,
    spell_key_value,
    spell_number,
    spell_phrase,
    write_decimal,
)

LETTERS = "ABCDE"
OPTIONS = ("cedar", "maple", "birch", "willow", "spruce")
SHARES = {"0.5": "1/2", "0,25": "1/4", "1/3": "1/3", "75%": "3/4", "-1": "-1", "-0.5": "-1/2"}
LAYOUTS = [
    *["choice", "multiple", "short"] * 2,
    *["number"] * 7,
    *["match", "gaps", "parts", "any choice", "any number", "any short"],
]


@dataclass(frozen=True)
class Setting:
    """A test's language, the decimal mark that the manual gives it, and its bank's `decimal`."""

    language: str
    mark: str
    bank_mark: str | None
    sets_mark: bool = False


@dataclass
class Exam:
    bank: list
    spec: dict
    sections: list
    scheme: Scheme
    candidates: list

    @property
    def questions(self):
        return {q.id: q for section in self.sections for q in section.questions}


class ItemWriter:
    """Draws questions, each with its fields in the bank."""

    def __init__(self, chance, mark):
        self.chance, self.mark = chance, mark

    def draw_value(self):
        whole = self.chance.randint
        values = [
            Fraction(whole(-60, 60)),
            Fraction(whole(1, 40), self.chance.choice([2, 3, 4, 7])),
            Fraction(whole(-100, 100), 100),
            Fraction(whole(1001, 99_999), 1000),
            Fraction(whole(1001, 99_999)),
            Fraction(whole(10**6, 10**8), 10),
            Fraction(10) ** whole(-3, 6),
        ]
        return self.chance.choice(values)

    def draw_range(self, unit):
        """One answer of a number's key, and its spelling."""

        def spell(value):
            return spell_key_value(Fraction(value), self.mark, self.chance)

        value = self.draw_value()
        gap, percent = Fraction(self.chance.randint(1, 30), 20), self.chance.randint(2, 150)
        keys = [(Range(value, value), spell(value))] * 4
        if is_terminating(value):
            sign = self.chance.choice(["±", "+/-", "+-"])
            margin = abs(value) / 20
            keys += [
                (Range(value - gap, value + gap), f"{spell(value)} {sign} {spell(gap)}"),
                (Range(value - margin, value + margin), f"{spell(value)} ± 5%"),
                (Range(value - 1, value + 2), f"{spell(value)} (-1, +2)"),
                (Range(value, value + gap), f"{spell(value)} to {spell(value + gap)}"),
            ]
        if not unit:
            low, middle, high = (Fraction(percent + step, 100) for step in (-1, 0, 1))
            band = self.chance.choice(
                [f"{percent}% ± 1%", f"{percent}% ± 1", f"{percent - 1} to {percent + 1}%"]
            )
            keys += [(Range(middle, middle, True), f"{percent}%"), (Range(low, high, True), band)]
        return self.chance.choice(keys)

    def draw_place(self, type_, like=None):
        """A place and its fields. It has the options, unit, case and phrases of `like`."""
        chance = self.chance
        place = replace(like) if like else Place(type_, [])
        fields = {"response_type": type_}
        key_count = chance.choice([1, 1, 2])
        if type_ == "written":
            return place, fields
        if type_ in ("choice", "multiple"):
            place.options = place.options or OPTIONS[: chance.randint(3, 5)]
            fields["options"] = place.options
            letters = LETTERS[: len(place.options)]
            if type_ == "choice":
                sets = chance.sample(letters, 3)
            else:
                sizes, key_count = chance.sample([1, 2, 3], 3), 1
                sets = [sorted(chance.sample(letters, size)) for size in sizes]
            answers = [(frozenset(chosen), ", ".join(chosen)) for chosen in sets]
        elif type_ == "number":
            if not like:
                place.unit = chance.choice(["", "", "", "", *UNITS])
            fields["answer_unit"] = place.unit
            answers = [self.draw_range(place.unit) for _ in range(key_count)]
            credited = self.draw_range(place.unit or "no percentage")
            # The bank refuses partial credit for a right answer.
            if not any(key.low <= credited[0].low <= key.high for key, _ in answers):
                answers.append(credited)
        else:
            if not like:
                place.is_exact = chance.random() < 0.4
            fields["answer_case"] = "exact" if place.is_exact else "any"
            family = find_family(like) if like else chance.choice(PHRASES)
            answers = [(Phrase(name), name) for name in chance.sample(list(family), 3)]
        place.key = [meaning for meaning, _ in answers[:key_count]]
        fields["key"] = " | ".join(text for _, text in answers[:key_count])
        credited = [(*answer, chance.choice(list(SHARES))) for answer in answers[key_count:]]
        credited = credited[: chance.choice([0, 1, 2])]
        place.credit = [(meaning, Fraction(SHARES[share])) for meaning, _, share in credited]
        fields["partial_credit"] = "; ".join(f"{text}: {share}" for _, text, share in credited)
        return place, {name: value for name, value in fields.items() if value}

    def draw_parts(self, layout):
        count = self.chance.randint(2, 4)
        if layout in ("gaps", "parts"):
            types = ["choice", "number", "short", *["multiple"] * (layout == "parts")]
            return [self.draw_place(self.chance.choice(types)) for _ in range(count)]
        type_ = "choice" if layout == "match" else layout.removeprefix("any ")
        first = self.draw_place(type_)
        return [first, *(self.draw_place(type_, first[0]) for _ in range(count - 1))]

    def draw_question(self, id_, layout):
        chance = self.chance
        points = chance.choice([None, 2, 3, Fraction(3, 2)])
        row = {"id": id_, "stem": f"Answer {id_} now."}
        if points:
            row["points"] = float(points)
        if layout in ("choice", "multiple", "number", "short", "written"):
            place, fields = self.draw_place(layout)
            place.points = Fraction(points or 1)
            return Question(id_, layout, [place]), row | fields

        places, parts = map(list, zip(*self.draw_parts(layout), strict=True))
        is_any_order = layout.startswith("any ")
        for place, part in zip(places, parts, strict=True):
            place.points = Fraction(
                points or (len(places) if layout == "parts" else 1), len(places)
            )
            if layout in ("match", "parts"):
                part["stem"] = "This one?"
            if layout == "match":
                row["options"] = part.pop("options")
                del part["response_type"]
        if layout in ("gaps", "parts") and not points and chance.random() < 0.5:
            for place in places:
                place.points = Fraction(1)
            parts[0]["points"], places[0].points = 2, Fraction(2)
        if layout == "match":
            row["response_type"] = "match"
            is_any_order = chance.random() < 0.3
        elif layout != "parts":
            row |= {"response_type": "gaps", "stem": row["stem"] + " Fill ____ in." * len(places)}
        if is_any_order:
            row["answer_order"] = "any"
        return Question(id_, layout, places, is_any_order), row | {"parts": parts}


def find_family(place):
    return next(family for family in PHRASES if place.key[0].name in family)


def draw_number(place, wanted, is_right, mark, chance):
    """A number in a range, or a near miss: just outside, or misread by a sign, mark or percent."""
    if not is_right and chance.random() < 0.1:
        return Answer("unreadable", chance.choice(UNREADABLE))
    value = chance.choice([wanted.low, wanted.high, (wanted.low + wanted.high) / 2])
    unit = chance.choice(["", place.unit])
    if not is_right:
        step = Fraction(1, 10 ** chance.randint(1, 7))
        misses = [wanted.low - step, wanted.high + step, value * 1000, value / 1000, -value]
        value = chance.choice([*misses, value * 100, round(value, 3), value])
        unit = chance.choice([unit, unit, unit, "%", UNITS[place.unit][1]])
    elif not place.unit and chance.random() < 0.3:
        value, unit = value * (100 if abs(value) < 2 else 1), "%"
    return spell_number(Number(value, unit), mark, chance)


def draw_answer(place, skill, mark, is_on_paper, chance):
    if place.type == "written":
        points = place.points * chance.randint(0, 2) / 2
        return Answer(points, write_decimal(points))
    if chance.random() < 0.12:
        return Answer()
    is_right = chance.random() < skill
    wanted = chance.choice(place.key)
    if not is_right and place.credit and chance.random() < 0.4:
        wanted, is_right = chance.choice(place.credit)[0], True
    if place.type == "number":
        return draw_number(place, wanted, is_right, mark, chance)
    if place.type == "short":
        family = find_family(place)
        return spell_phrase(
            wanted.name if is_right else chance.choice(list(family)), family, chance
        )
    if is_right:
        return Answer(wanted)
    letters = LETTERS[: len(place.options)]
    count = chance.randint(1, len(letters)) if place.type == "multiple" else 1
    if place.type == "choice" and is_on_paper and chance.random() < 0.15:
        count = 2
    return Answer(frozenset(chance.sample(letters, count)))


def draw_candidate(questions, skill, mark, is_on_paper, chance):
    """A candidate's answers, by item id."""
    answers = {}
    for question in questions:
        places = question.places
        if question.is_any_order:
            # Drawn with replacement, a right answer may be given twice.
            draw = chance.choice([chance.sample, chance.choices])
            places = draw(places, k=len(places))
        # A candidate without skill gives the worst of several tries, to reach the floors.
        tries = [
            [draw_answer(place, skill, mark, is_on_paper, chance) for place in places]
            for _ in range(1 if skill else 3)
        ]
        answers[question.id] = min(
            tries, key=lambda given: mark_question(question, given, Scheme(wrong=-1), set())
        )
    return answers


def write_marking(scheme):
    fields = {name: value for name, value in vars(scheme).items() if value not in (None, {})}
    return {"marking": fields} if fields else {}


def draw_sections(questions, number, chance):
    """The last of three sections offers a choice. Every third exam has no sections."""
    if number % 3 == 2:
        return [Section("", questions)]
    second = Scheme(
        wrong=chance.choice([None, Fraction(0), Fraction(-1)]),
        multiple=chance.choice([None, "partial", "all-or-nothing"]),
        least_total=chance.choice([None, Fraction(0)]),
        levels={"Secure": "50%"},
    )
    third = Scheme(wrong=Fraction(-1, 2), least_total=chance.choice([None, Fraction(0)]))
    return [
        Section("I", questions[:-10]),
        Section("II", questions[-10:-5], second),
        Section("III", questions[-5:], third, choose=chance.randint(1, 3)),
    ]


def draw_exam(seed, number, setting, on_screen, on_paper):
    """An exam, whose first `on_screen` candidates give only answers that a screen can take."""
    chance = random.Random(f"{seed} {number}")
    writer = ItemWriter(chance, setting.bank_mark)
    has_extras = number % 4 == 3
    layouts = ["written"] * has_extras + chance.sample(LAYOUTS, len(LAYOUTS))
    drawn = [writer.draw_question(f"item{n:02}", layout) for n, layout in enumerate(layouts)]
    questions = [question for question, _ in drawn]
    questions[2].is_bonus = questions[-1].is_bonus = True
    questions[3].is_unscored = has_extras
    sections = draw_sections(questions, number, chance)
    scheme = Scheme(
        wrong=[Fraction(-1, 4), None, Fraction(-1)][number % 3],
        multiple=["partial", None][number % 2],
        least_total=[None, Fraction(0), Fraction(8)][number // 2 % 3],
    )
    skills = cycle([0, 0.9, 0.5, 0.7, 0.3])
    candidates = [
        draw_candidate(questions, next(skills), setting.mark, n >= on_screen, chance)
        for n in range(on_screen + on_paper)
    ]
    # One level starts exactly at a candidate's total, where rounding would show.
    totals = [mark_test(sections, scheme, answers).total for answers in candidates[:on_screen]]
    scheme.levels = {"Pass": "30%"}
    for total in totals:
        if is_terminating(total.points) and 0.31 < total.points / total.maximum <= 1:
            scheme.levels.setdefault("Merit", total.points)

    home = {question.id: section.name for section in sections for question in section.questions}
    bank = [
        row | {"area": home[q.id] or "all", "role": "extra" if q.is_bonus else "plain"}
        for q, row in drawn
    ]
    spec = write_spec(sections, scheme, setting, number)
    return Exam(bank, spec, sections, scheme, candidates)


def write_spec(sections, scheme, setting, number):
    questions = [question for section in sections for question in section.questions]
    spec = {
        "delivery": "computer",
        "language": setting.language,
        "length": len(questions),
        "bonus": 'role == "extra"',
        "labels": ["ABCDE", "FGHJK"][: 1 + number % 2],
        "versions": {"count": 2, "shuffle_options": "all"},
        "screen": {"practice": True, "candidate_fields": []},
        **write_marking(scheme),
    }
    if setting.bank_mark:
        spec["bank"] = {"decimal": setting.bank_mark}
    if setting.sets_mark:
        spec["words"] = {"decimal_mark": setting.mark}
    for question in questions:
        if question.is_unscored:
            spec["unscored"] = f'id == "{question.id}"'
    if sections[0].name:
        spec["sections"] = [
            {"name": s.name, "where": f'area == "{s.name}"', "length": len(s.questions)}
            | write_marking(s.scheme)
            | ({"choose": s.choose} if s.choose else {})
            for s in sections
        ]
    return spec
