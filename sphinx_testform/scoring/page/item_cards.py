"""An item's card: its plot by score group, its figures, and its options."""

from collections.abc import Sequence
from html import escape

from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.report.wording import NOTHING, format_fixed, format_percent, shorten
from sphinx_testform.scoring.page.groups import GroupAnswers
from sphinx_testform.scoring.page.plots import Trace, draw_sample, draw_traces
from sphinx_testform.scoring.statistics import ItemStatistics

_LONGEST_STEM = 110
_LONGEST_OPTION = 40
_TICK = "✓"


def render_card(statistics: ItemStatistics, answers: GroupAnswers, *, is_doubted: bool) -> str:
    """The card of an item that at least one candidate has a mark for."""
    question = statistics.question
    tags = {"check": is_doubted, "unscored": not question.scored, "bonus": question.is_bonus}
    tag_list = "".join(f' <span class="tag">{tag}</span>' for tag, holds in tags.items() if holds)
    option_traces = _trace_options(statistics, answers)
    traces = list(option_traces.values()) or [Trace("points", answers.earned, "key")]
    if (answers.blank > 0).any():
        traces.append(Trace("blank", answers.blank, "blank"))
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
        f"</figcaption>{draw_traces(traces, answers.sizes)}"
        f"<div><small>{figures}</small>{_render_options(statistics, option_traces)}</div></figure>"
    )


def arrange_cards(cards: Sequence[str]) -> str:
    """The cards in rows."""
    return '<div class="cards">\n' + "\n".join(cards) + "\n</div>"


def _trace_options(statistics: ItemStatistics, answers: GroupAnswers) -> dict[str, Trace]:
    """A line for each option that is right or was chosen, by its letter."""
    traces = {}
    for index, share in enumerate(statistics.option_shares):
        letter = OPTION_LETTERS[index]
        if letter in statistics.key:
            traces[letter] = Trace(f"{letter} {_TICK}", answers.options[index], "key")
        elif share:
            traces[letter] = Trace(letter, answers.options[index], "option", style=index)
    return traces


def _render_options(statistics: ItemStatistics, traces: dict[str, Trace]) -> str:
    """Each option with its line and the share who chose it, or else the key of a typed answer."""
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
        sample = draw_sample(traces[letter]) if letter in traces else "<span></span>"
        rows.append(
            f"<li{' class=key' * is_key}>{sample}<span>{letter}{f' {_TICK}' * is_key}</span> "
            f"<bdi>{text}</bdi> <span>{escape(format_percent(share, 1))}</span></li>"
        )
    return f"<ul>{''.join(rows)}</ul>"
