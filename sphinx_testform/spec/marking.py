"""The spec's settings for marking and scoring."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from sphinx_testform.common.values import as_number
from sphinx_testform.items.partial_credit import parse_share
from sphinx_testform.spec.bounds import is_percentage, parse_percentage
from sphinx_testform.spec.field_types import Number, SpecModel

# Under `levels`, this says what the others are levels of. It names no level.
_OF = "of"
_MEASURES = ("points", "scale")

# The least score for each level, by its name: a number, or a percentage such as `60%`.
Thresholds = Mapping[str, float | str]


def _parse_levels(value: Any) -> dict[str, float | str]:
    """Return the levels with each threshold as a number or a percentage, and `of` if need be."""
    if not isinstance(value, dict) or not value.keys() - {_OF}:
        raise ValueError("give the least score for each level, as in {Pass: 12, Merit: 16}")
    measure = value.get(_OF, "points")
    if measure not in _MEASURES:
        raise ValueError("of may be points or scale")
    levels = {str(name): _parse_threshold(least) for name, least in value.items() if name != _OF}
    if len(set(levels.values())) < len(levels):
        raise ValueError("two levels start at the same score. Change one")
    if measure == "points":
        return levels
    if any(map(is_percentage, levels.values())):
        raise ValueError("a percentage is one of the points. Give levels of the scale as numbers")
    return {_OF: measure, **levels}


def _parse_threshold(value: Any) -> float | str:
    if is_percentage(value):
        return parse_percentage(value)
    number = as_number(str(value))
    if number is None:
        raise ValueError("give each level a number, or a percentage such as 60%")
    return number


def _parse_penalty(value: Any) -> float:
    """Return the share that a wrong choice earns, which may be written as -1/3 or -25%."""
    share = value if isinstance(value, float) else parse_share(str(value))
    if share is not None and 0 < share <= 1:
        raise ValueError(
            f"this would reward a wrong choice. To take points off, write -{str(value).lstrip('+')}"
        )
    if share is None or not -1 <= share <= 0:
        raise ValueError("give a share of the points from -1 to 0, such as -0.25, -1/3 or -25%")
    return share


_Penalty = Annotated[
    float,
    PlainValidator(
        _parse_penalty, json_schema_input_type=Annotated[float, Field(ge=-1, le=0)] | str
    ),
]
_Levels = Annotated[
    dict[str, float | str],
    PlainValidator(_parse_levels, json_schema_input_type=dict[str, float | str]),
]


class Marking(SpecModel):
    """The marking scheme of a test, or of one section.

    `wrong` is the share of its points that a wrong choice earns. With `multiple: partial`, a
    choose-all question can earn part of its points. A section takes these two from the test
    unless it gives its own.

    No total falls below `least_total`. `levels` gives the least score for each level. These two
    apply to the total of the test or the section in which they stand.
    """

    wrong: _Penalty | None = None
    multiple: Literal["all-or-nothing", "partial"] | None = None
    least_total: Number | None = None
    levels: _Levels | None = None

    @property
    def thresholds(self) -> Thresholds:
        """The least score for each level, by its name."""
        return {name: least for name, least in (self.levels or {}).items() if name != _OF}

    @property
    def has_scale_levels(self) -> bool:
        """Whether the levels go by the reported scale, and not by points."""
        return _OF in (self.levels or {})
