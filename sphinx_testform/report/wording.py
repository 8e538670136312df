"""Numbers and names as a report writes them."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from sphinx_testform.common.messages import counted, listing
from sphinx_testform.forms.form import Form
from sphinx_testform.spec.fields import Clause, value_text

NOTHING = "–"
CURVE_NAMES = {"information": "Test information", "score": "Expected score"}
# Fields that read on as one phrase, in this order. Any others follow with commas.
_RUNNING_FIELDS = [
    "of",
    "each",
    "that",
    "by",
    "within",
    "theta",
    "where",
    "positions",
    "sections",
    "forms",
    "terms",
]


def fixed(value: float, places: int = 2) -> str:
    return f"{value:z.{places}f}".replace("-", "−") if math.isfinite(value) else NOTHING


def number(value: float) -> str:
    """Up to three decimals, and more where a small value would otherwise read as zero."""
    places = 3 if abs(value) >= 0.01 or abs(value) < 1e-6 else 6
    return fixed(value, places).rstrip("0").removesuffix(".")


def reached(value: float) -> str:
    """A whole number as it is, and any other to three decimals, so that a column lines up."""
    return number(value) if value == int(value) or abs(value) < 0.01 else fixed(value, 3)


def span(values: Iterable[float], shown: Callable[[float], str] = number) -> str:
    """The lowest and the highest, or one of them if they read alike."""
    known = sorted(value for value in values if not math.isnan(value))
    return " to ".join(dict.fromkeys(map(shown, known[:1] + known[-1:]))) or NOTHING


def percent(part: float, whole: float) -> str:
    """It reads 0% only for none, and 100% only for all."""
    share = round(100 * part / whole)
    if 0 < part < whole and share in (0, 100):
        return "<1%" if share == 0 else ">99%"
    return f"{share}%"


def bounds(low: float | None, high: float | None) -> str:
    if low is None:
        return "none" if not high else f"at most {number(high)}"
    if high is None:
        return f"at least {number(low)}"
    return f"exactly {number(low)}" if low == high else f"{number(low)} to {number(high)}"


def joined(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def form_names(forms: Sequence[Form]) -> str:
    names = [form.name for form in forms]
    if len(names) == 1:
        return f"Form {names[0]}"
    return f"Forms {joined(names) if len(names) <= 12 else listing(names)}"


def distinct_forms(forms: Sequence[Form]) -> list[Form]:
    """One version of each form, for whatever does not depend on the order of its items."""
    first: dict[str, Form] = {}
    for form in forms:
        first.setdefault(form.base_name, form)
    return list(first.values())


def shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def scope(clause: Clause, sections: Sequence[str] = ()) -> str:
    """Words to follow "items", saying which ones a rule or goal sees in these sections."""
    fields = clause.model_dump(include={"where", "positions"}, exclude_none=True)
    fields |= {"sections": sections} if sections else {}
    return "".join(f" {_field_words(name, value)}" for name, value in fields.items())


def clause_words(clause: Clause, leaving: Collection[str] = ()) -> str:
    """Any rule or goal, from the fields that the spec gives it. No kind is known here by name."""
    fields = clause.model_dump(exclude_defaults=True, exclude={"weight", *leaving})
    name, words = fields.pop("name", None), fields.pop("rule", None)
    if words is None:  # A goal's kind is a verb, with `of` as its object.
        fields.pop("of", None)
        words = f"{fields.pop('goal')} {'' if 'terms' in fields else getattr(clause, 'of', '')}"
    kind, _, rest = words.partition(" ")
    words = f"{kind.replace('_', ' ').capitalize()} {rest}".strip()
    for field in sorted(fields, key=[*_RUNNING_FIELDS, *fields].index):
        words += " " if field in _RUNNING_FIELDS else ", "
        words += _field_words(field, fields[field])
    return f"{name}: {words}" if name else words


def _field_words(name: str, value: Any) -> str:
    match name:
        case "theta":
            return f"at θ = {', '.join(map(number, value))}"
        case "positions":
            plural = "" if value.isdigit() else "s"
            return f"in position{plural} {value.replace('-', '–').replace(',', ', ')}"
        case "sections":
            if value == "each":
                return "in each section"
            return f"in section{'s' * (len(value) > 1)} {joined(value)}"
        case "forms":
            return f"on form{'s' * (len(value) > 1)} {listing(value)}"
        case "terms":
            return f"over {counted(len(value), 'term')}"
        case "by":
            columns = (f"falling {each[1:]}" if each[0] == "-" else each for each in value)
            return f"by {', then '.join(columns)}"
    words = name.replace("_", " ")
    return words if value is True else shortened(f"{words} {value_text(value)}")
