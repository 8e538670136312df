"""Numbers and names as a report writes them."""

import math
from collections.abc import Iterable, Sequence

from sphinx_testform.errors import listing
from sphinx_testform.forms import Form
from sphinx_testform.spec.fields import Clause

NOTHING = "–"
CURVE_NAMES = {"information": "Test information", "score": "Expected score"}


def fixed(value: float, places: int = 2) -> str:
    return f"{value:z.{places}f}".replace("-", "−") if math.isfinite(value) else NOTHING


def number(value: float) -> str:
    """Up to three decimals, and more where a small value would otherwise read as zero."""
    places = 3 if abs(value) >= 0.01 or abs(value) < 1e-6 else 6
    return fixed(value, places).rstrip("0").removesuffix(".")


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


def scope(clause: Clause) -> str:
    """Words to follow "items", saying which ones a rule or goal is about."""
    fields = clause.model_dump(include={"where", "positions"}, exclude_none=True)
    words = f" where {shortened(fields['where'])}" if "where" in fields else ""
    if positions := fields.get("positions"):
        plural = "" if positions.isdigit() else "s"
        words += f" in position{plural} {positions.replace('-', '–').replace(',', ', ')}"
    return words


def sort_order(by: Sequence[str]) -> str:
    return ", then ".join(f"falling {name[1:]}" if name[0] == "-" else name for name in by)
