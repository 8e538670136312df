"""What the foot of each page tells a candidate to do, in the booklet and in its preview."""

from collections.abc import Mapping, Sequence
from typing import Literal

from sphinx_testform.spec.sections import Section

# "wait" is a STOP that is followed by another section, and "stop" ends the test.
FootMark = Literal["go_on", "wait", "stop"]


def choose_foot_mark(page: int, sections: Mapping[int, Sequence[Section | None]]) -> FootMark:
    """The mark at the foot of a page.

    `sections` has, for each page that is not blank, the section of each of its blocks in order.
    A blank page repeats the mark of the page before, so that it sends nobody past a STOP.
    """
    later_pages = [number for number in sections if number > page]
    if not later_pages:
        return "stop"
    pages_so_far = [number for number in sections if number <= page]
    if not pages_so_far:
        return "go_on"
    ended = sections[max(pages_so_far)][-1]
    following = sections[min(later_pages)][0]
    return "wait" if ended and ended.stop and ended != following else "go_on"
