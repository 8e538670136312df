"""The ways to write a number, a unit or a phrase, from docs/typed-answers.md."""

import re
from decimal import Decimal
from fractions import Fraction

from tests.marking.marker import Answer, Phrase

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SCRIPTS = ["０１２３４５６７８９", "٠١٢٣٤٥٦٧٨٩", "०१२३४५६७८९"]
VULGAR = {Fraction(1, 2): "½", Fraction(1, 4): "¼", Fraction(3, 4): "¾", Fraction(1, 3): "⅓"}
HAS_TWO_MEANINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}").fullmatch
UNREADABLE = ["2^3", "1.5/3", "1/0", "a dozen", "1+1", "1,2,3"]

# Each unit's spellings, and a unit that is not the same.
UNITS = {
    "m/s^2": (["m/s²", "m / s^2", "m/s2", "M/S^2"], "m/s"),
    "kg": (["kg", "KG", "Kg"], "g"),
    "mW": (["mW"], "MW"),
    "N·m": (["N·m", "Nm", "N m"], "nm"),
    "€": (["€"], "$"),
    "%": (["%"], "kg"),
    "": ([""], "cm"),
}

# Each family has keys that differ in meaning but look alike, each with its right spellings.
PHRASES = [
    {"osmosis": ["osmosis"], "osmosis.": ["osmosis."], "osmose": ["osmose"]},
    {"Maße": ["Maße"], "Masse": ["Masse"], "Mase": ["Mase"]},
    {"a part": ["a part", "a   part"], "apart": ["apart"], "a-part": ["a-part", "a – part"]},
    {"élève": ["élève", "e\u0301le\u0300ve"], "eleve": ["eleve"], "élevé": ["élevé"]},
    {"2³": ["2³", "2^3", "2^(3)", "2 ^ {3}"], "23": ["23", "２３"], "2 3": ["2 3", "2  3"]},
    {"1 1/2": ["1½", "1 1 / 2"], "11/2": ["11/2", "11 / 2"], r"$\frac{1}{2}$": ["1/2", "1 / 2"]},
    {"xⁿ⁺¹": ["xⁿ⁺¹", "x^(n+1)"], "x^n+1": ["x^n + 1", "xⁿ+1"], "$x^{2} + 1$": ["x²+1", "x^2 +1"]},
    {"101₂": ["101₂", "101_2"], "1012": ["1012"], "101²": ["101^2", "101²"]},
    {r"$\ce{H2O}$": ["H₂O", "H2O"], "H₂O₂": ["H2O2", "H_2O_2"], "Ca²⁺": ["Ca2+", "Ca²⁺"]},
    {"a×b": ["a * b", "a·b", "a × b"], "axb": ["axb"], "a ≤ b": ["a<=b", "a≤b"]},
    {"don’t": ["don't", "don’t"], "dont": ["dont", "do\u200bnt"], "**fin**": ["fin", "ﬁn"]},
    {"P(A|B)": ["P(A|B)", "P( A | B )"], "P(A)": ["P(A)"], r"ls \| wc": ["ls | wc", "ls|wc"]},
    {"Co": ["Co", "Ｃo"], "Cu": ["Cu"], "Na⁺": ["Na+", "Na^+", "Na⁺"]},
]


def is_terminating(value):
    return (value * 10**12).denominator == 1


def write_decimal(value, mark="."):
    value = Fraction(value)
    assert is_terminating(value)
    return f"{Decimal(value.numerator) / value.denominator:f}".replace(".", mark)


def list_decimals(size, mark, chance):
    """The spellings of a terminating value as a decimal, by notation."""
    other = ",."[mark == ","]
    plain = write_decimal(size, mark)
    whole, _, decimals = plain.partition(mark)
    spellings = {"decimal": plain, "padded": f"00{whole}{mark}{decimals}0"}
    if decimals and not HAS_TWO_MEANINGS(plain):
        spellings["other mark"] = plain.replace(mark, other)
    if 0 < size < 1:
        spellings["no zero"] = plain[1:]
    if HAS_TWO_MEANINGS(three_places := f"{whole}{mark}{decimals:0<3}"):
        spellings["three decimals"] = three_places
    if size >= 1000:
        tail = mark + decimals if decimals else ""
        grouped = f"{int(whole):,}"
        spellings["thousands"] = grouped.replace(",", other) + tail
        spellings["spaced thousands"] = grouped.replace(",", chance.choice(" '’")) + tail
    if size >= 100_000:
        lakhs = re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole)
        spellings["Indian groups"] = lakhs + ("." + decimals if decimals else "")
    return spellings


def list_spellings(size, mark, chance):
    """The spellings of a value that is not negative, by notation."""
    factor = chance.randint(1, 3)
    slash = chance.choice(["/", " / "])
    spellings = {"fraction": f"{size.numerator * factor}{slash}{size.denominator * factor}"}
    whole, rest = divmod(size, 1)
    if whole and rest:
        spellings["mixed number"] = f"{whole} {rest}"
    if rest in VULGAR:
        spellings["vulgar fraction"] = f"{whole or ''}{VULGAR[rest]}"
    if not is_terminating(size):
        return spellings
    spellings |= list_decimals(size, mark, chance)
    digits = str.maketrans("0123456789", chance.choice(SCRIPTS))
    spellings["other digits"] = spellings["decimal"].translate(digits)
    exponent = chance.randint(-3, 3)
    if is_terminating(mantissa := size / Fraction(10) ** exponent):
        # Before a power of ten, either mark is a decimal mark.
        start = write_decimal(mantissa, chance.choice(".,"))
        times = chance.choice(["x", " X ", "×", " * ", "·", "⋅"])
        spellings["e notation"] = start + chance.choice([f"e{exponent}", f"E{exponent:+}"])
        spellings["times ten"] = start + times + spell_power(exponent, chance)
    for exponent in range(-6, 9):
        if size == Fraction(10) ** exponent:
            spellings["power of ten"] = spell_power(exponent, chance)
    return spellings


def spell_power(exponent, chance):
    raised = str(exponent).translate(RAISED)
    return "10" + chance.choice([f"^{exponent}", f"^({exponent})", f"^{{{exponent}}}", raised])


def spell_number(number, mark, chance):
    """A candidate's spelling of a number, where `mark` is the test's decimal mark."""
    spellings = list_spellings(abs(number.value), mark, chance)
    # The notations that few values have, and those that depend on the mark, come more often.
    favoured = ["Indian groups", "power of ten", "vulgar fraction"]
    favoured += ["three decimals", "thousands", "other mark"]
    weights = [6 if name in favoured else 1 for name in spellings]
    (notation,) = chance.choices(list(spellings), weights)
    text, notations = spellings[notation], [notation, f"{notation} with {mark}"]
    if number.unit == "€" and chance.random() < 0.5:
        text = "€" + text
    elif number.unit:
        units = UNITS[number.unit][0] if number.unit in UNITS else [number.unit]
        text += chance.choice(["", " "]) + chance.choice(units)
    if number.unit:
        notations.append("percent" if number.unit == "%" else "unit")
    sign = chance.choice(["-", "−", "–", "- "] if number.value < 0 else ["", "", "", "+", " "])
    return Answer(number, sign + text, tuple(notations))


def spell_key_value(value, mark, chance):
    """A value in a bank whose `decimal` is `mark`, or is not set."""
    if not is_terminating(value):
        return str(value)
    spellings = list_decimals(abs(value), mark or ".", chance)
    names = ["decimal", "three decimals", *(["thousands"] if mark else [])]
    return "-" * (value < 0) + chance.choice([spellings[n] for n in names if n in spellings])


def spell_phrase(name, family, chance):
    text = chance.choice(family[name])
    typed = text
    if chance.random() < 0.35:
        # Only A to Z change, since "ß" in capitals is another word.
        typed = "".join(letter.swapcase() if letter.isascii() else letter for letter in text)
    notations = ("other capitals",) * (typed != text) + ("respelled",) * (text != name)
    padding = chance.choice(["", "", " "])
    return Answer(Phrase(name, typed != text), padding + typed + padding, notations)
