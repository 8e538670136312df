"""What a test adds to an item's own key when an answer is marked."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Scheme:
    """The marking scheme for the answers in one section of a test.

    `wrong` is the share of its points that a wrong choice earns, from -1 to 0.
    `is_multiple_partial` is whether a choose-all question can earn part of its points.
    `decimal_mark` is that of the test's language, by which a typed `2,500` is read.
    """

    wrong: float = 0.0
    is_multiple_partial: bool = False
    decimal_mark: str = "."


PLAIN_SCHEME = Scheme()
