"""An independent marker, written from docs/marking.md and docs/typed-answers.md alone.

It parses nothing. Each key and answer was drawn as a meaning and then spelled, so the marker
compares meanings, in exact fractions, while the product has only the spellings.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations


@dataclass(frozen=True)
class Number:
    """A typed number. Its unit is "", "%", the item's unit or a foreign one."""

    value: Fraction
    unit: str = ""


@dataclass(frozen=True)
class Range:
    """The values that one answer of a number's key accepts, with both ends."""

    low: Fraction
    high: Fraction
    is_percentage: bool = False


@dataclass(frozen=True)
class Phrase:
    """A short answer, named by its key."""

    name: str
    has_other_capitals: bool = False


@dataclass(frozen=True)
class Answer:
    """What a candidate means, and types.

    The meaning is None for a blank, a set of the bank's letters for options, a Number, a Phrase,
    or a person's mark for a written answer.
    """

    meaning: object = None
    text: str = ""
    notations: tuple = ()


@dataclass
class Place:
    """A question, part, row or gap. `credit` has pairs of an answer and its share."""

    type: str
    key: list
    credit: list = field(default_factory=list)
    options: tuple = ()
    unit: str = ""
    is_exact: bool = False
    points: Fraction = Fraction(1)


@dataclass
class Question:
    id: str
    layout: str
    places: list
    is_any_order: bool = False
    is_bonus: bool = False
    is_unscored: bool = False

    @property
    def points(self):
        return sum(place.points for place in self.places)


@dataclass
class Scheme:
    """The `marking` of a test or section. A level is points, or a text such as "60%"."""

    wrong: Fraction | None = None
    multiple: str | None = None
    least_total: Fraction | None = None
    levels: dict = field(default_factory=dict)


@dataclass
class Section:
    """A test without sections has one with no name."""

    name: str
    questions: list
    scheme: Scheme = field(default_factory=Scheme)
    choose: int | None = None


@dataclass
class Total:
    points: Fraction
    maximum: Fraction
    level: str


@dataclass
class Marks:
    """One candidate's result, and the names of the rules that decided it."""

    total: Total | None = None
    sections: dict = field(default_factory=dict)
    questions: dict = field(default_factory=dict)
    rules: set = field(default_factory=set)


def read_value(number, place):
    """The value of a number in this place, or None if its unit makes it unreadable."""
    if number.unit in ("", place.unit):
        return number.value
    if number.unit != "%" or place.unit:
        return None
    is_proportion = any(key.is_percentage for key in place.key) or all(
        abs(key.low + key.high) <= 2 for key in place.key
    )
    return number.value / 100 if is_proportion else number.value


def is_agreeing(meaning, wanted, place):
    if isinstance(wanted, Range):
        value = read_value(meaning, place) if isinstance(meaning, Number) else None
        return value is not None and wanted.low <= value <= wanted.high
    if isinstance(wanted, Phrase) and isinstance(meaning, Phrase):
        return meaning.name == wanted.name and not (place.is_exact and meaning.has_other_capitals)
    return meaning == wanted


def mark_answer(place, meaning, scheme):
    """The share that an answer earns, and the line of the manual's table that gives it."""
    if meaning is None:
        return 0, "blank"
    if place.type == "written":
        return meaning / place.points, "marked"
    if place.type == "choice" and len(meaning) > 1:
        return 0, "double mark"
    for index, wanted in enumerate(place.key):
        if is_agreeing(meaning, wanted, place):
            return 1, "second key" if index else "key"
    for wanted, share in place.credit:
        if is_agreeing(meaning, wanted, place):
            return share, "credit" if share >= 0 else "negative credit"
    if place.type == "choice" and scheme.wrong:
        return scheme.wrong, "penalty"
    if place.type == "multiple" and scheme.multiple == "partial":
        (key,) = place.key
        return max(0, Fraction(len(meaning & key) - len(meaning - key), len(key))), "partial"
    if place.is_exact and Phrase(meaning.name) in place.key:
        return 0, "capitals"
    return 0, "wrong"


def mark_question(question, answers, scheme, rules):
    """The points of a question. Answers in any order are tried in every order."""

    def mark_in_order(ordered):
        points, lines = Fraction(0), set()
        for place, answer in zip(question.places, ordered, strict=True):
            share, line = mark_answer(place, answer.meaning, scheme)
            points += share * place.points
            lines.add(f"{place.type}: {line}")
            if line == "key":
                lines.update(answer.notations)
        return points, lines

    orders = permutations(answers) if question.is_any_order else [answers]
    results = [mark_in_order(order) for order in orders]
    points, lines = max(results, key=lambda result: result[0])
    rules.update(lines)
    if points > results[0][0]:
        rules.add(f"reordered: {question.places[0].type}")
    if points > 0:
        rules.add(f"layout: {question.layout}")
    return points


def finish_total(points, maximum, scheme, scope, rules):
    """A total with its floor and its level."""
    if scheme.least_total is not None and points < scheme.least_total:
        points = scheme.least_total
        rules.add(f"{scope}: floor")
    if points < 0:
        rules.add(f"{scope}: negative")
    reached = []
    for name, least in scheme.levels.items():
        if isinstance(least, str):
            least = Fraction(least.removesuffix("%")) * maximum / 100
        if points >= least:
            reached.append((least, name))
        if points == least:
            rules.add(f"{scope}: exactly at a level")
    if scheme.levels:
        rules.add(f"{scope}: level" if reached else f"{scope}: no level")
    return Total(points, maximum, max(reached)[1] if reached else "")


def mark_test(sections, scheme, answers):
    """The marks of one candidate, whose answers are listed by item id."""
    marks = Marks()
    for section in sections:
        local = Scheme(
            wrong=scheme.wrong if section.scheme.wrong is None else section.scheme.wrong,
            multiple=section.scheme.multiple or scheme.multiple,
        )
        earned, worth, bonus = [], [], 0
        for question in section.questions:
            points = mark_question(question, answers[question.id], local, marks.rules)
            marks.questions[question.id] = points
            if question.is_unscored:
                marks.rules.add("unscored")
            elif question.is_bonus:
                bonus += points
            else:
                earned.append(points)
                worth.append(question.points)
        best = sum(sorted(earned, reverse=True)[: section.choose])
        maximum = sum(sorted(worth, reverse=True)[: section.choose])
        if best != sum(earned):
            marks.rules.add(
                "choose: dropped a gain" if best < sum(earned) else "choose: dropped a loss"
            )
        if bonus:
            marks.rules.add("bonus beside choose" if section.choose else "bonus")
        marks.sections[section.name] = finish_total(
            best + bonus, maximum, section.scheme, "section", marks.rules
        )
    points = sum(total.points for total in marks.sections.values())
    maximum = sum(total.maximum for total in marks.sections.values())
    marks.total = finish_total(points, maximum, scheme, "test", marks.rules)
    return marks
