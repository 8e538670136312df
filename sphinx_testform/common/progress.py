"""The callback through which long steps tell the user what they are doing."""

from collections.abc import Callable

# Takes one line of text for the user.
Progress = Callable[[str], None]


def silent(message: str) -> None:
    """The progress callback that shows nothing."""
