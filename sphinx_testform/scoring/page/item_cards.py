"""An item's card: its plot by score group, its figures, and its options."""

from collections.abc import Iterator, Sequence
from html import escape

from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.report.wording import NOTHING, format_fixed, format_percent, shorten
from sphinx_testform.scoring.page.groups import GroupAnswers
from sphinx_testform.scoring.page.plots import Trace, draw_traces
from sphinx_testform.scoring.statistics import ItemStatistics

_LONGEST_STEM = 110
_LONGEST_OPTION = 60
_TICK = "✓"


def render_card(statistics: ItemStatistics, answers: GroupAnswers, *, is_doubted: bool) -> str:
    """The card of an item that at least one candidate has a mark for."""
    question = statistics.question
    tags = {"check": is_doubted, "unscored": not question.scored, "bonus": question.is_bonus}
    tag_list = "".join(f' <span class="tag">{tag}</span>' for tag, holds in tags.items() if holds)
    correlation = statistics.point_biserial
    figures = (
        f"n {statistics.n:,}, p {format_fixed(statistics.p_value or 0)}, "
        f"r {NOTHING if correlation is None else format_fixed(correlation)}"
    )
    return (
        f'<figure class="card{" doubted" * is_doubted}">'
        f"<figcaption><b>{escape(statistics.item.id)}</b>{tag_list} "
        f"<small>{escape(statistics.printed_as)}</small>"
        f'<span dir="auto">{escape(shorten(statistics.item.stem, _LONGEST_STEM))}</span>'
        f"</figcaption>{draw_traces(list(_list_traces(statistics, answers)), answers.sizes)}"
        f"<div><small>{figures}</small>{_render_options(statistics)}</div></figure>"
    )


def arrange_cards(cards: Sequence[str]) -> str:
    """The cards in rows."""
    return '<div class="cards">\n' + "\n".join(cards) + "\n</div>"


def _list_traces(statistics: ItemStatistics, answers: GroupAnswers) -> Iterator[Trace]:
    """Yield a line for each option that is right or was chosen, or else for the points earned."""
    for index, share in enumerate(statistics.option_shares):
        letter = OPTION_LETTERS[index]
        if letter in statistics.key:
            yield Trace(f"{letter} {_TICK}", answers.options[index], "key")
        elif share:
            yield Trace(letter, answers.options[index], "option")
    if not statistics.option_shares:
        yield Trace("points", answers.earned, "key")
    if (answers.blank > 0).any():
        yield Trace("blank", answers.blank, "blank")


def _render_options(statistics: ItemStatistics) -> str:
    """Each option with the share who chose it, or else the key of a typed answer."""
    response = statistics.question.response
    if not statistics.option_shares:
        if response is None or not response.is_marked_by_key:
            return ""
        return f"<small>Key: <bdi>{escape(shorten(response.key, _LONGEST_OPTION))}</bdi></small>"
    texts = dict(zip(OPTION_LETTERS, statistics.item.options, strict=False))
    rows = []
    for letter, share in zip(OPTION_LETTERS, statistics.option_shares, strict=False):
        is_key = letter in statistics.key
        text = escape(shorten(texts.get(letter, ""), _LONGEST_OPTION))
        rows.append(
            f"<li{' class=key' * is_key}><span>{letter}{f' {_TICK}' * is_key}</span> "
            f"<bdi>{text}</bdi> <span>{escape(format_percent(share, 1))}</span></li>"
        )
    return f"<ul>{''.join(rows)}</ul>"
