"""How a table's width is shared among its columns."""

from sphinx_testform.report.elements import UNBROKEN, DataTable, cell_text

_LINE = 105  # About as many small letters as a printed line of a table holds.
_GUTTER = 3
_LEAST_SHARE = 0.5


def follows_numbers(table: DataTable, index: int) -> bool:
    """Text after right-aligned numbers needs a wider gap."""
    return [column.align for column in table.columns[index - 1 : index + 1]] == ["right", "left"]


def column_shares(table: DataTable) -> list[float]:
    """Each column's share of the line. Short cells stay whole; long ones share what is left."""
    needs = [_least_and_most(table, index) for index in range(len(table.columns))]
    least, most = zip(*needs, strict=True)
    if sum(most) <= _LINE:
        line = _LINE if sum(most) > 0.4 * _LINE else _LEAST_SHARE * _LINE
        return [(width + (line - sum(most)) / len(most)) / _LINE for width in most]
    if sum(least) >= _LINE:
        return [width / sum(least) for width in least]
    # The narrower columns get all that they want first, so that only the widest wrap.
    capped = ([max(low, min(high, cap)) for low, high in needs] for cap in range(_LINE + 10))
    widths = next((each for each in capped if sum(each) >= _LINE), list(most))
    return [width / sum(widths) for width in widths]


def _least_and_most(table: DataTable, index: int) -> tuple[float, float]:
    title = table.columns[index].title
    texts = {line for row in table.rows for line in cell_text(row[index]).split("\n")}
    unbroken = [word[:UNBROKEN] for text in (title, *texts) for word in text.split()]
    if all(len(text) <= UNBROKEN for text in texts):
        unbroken += texts
    gutter = _GUTTER + 2 * follows_numbers(table, index)
    least = max(map(_length, unbroken), default=1)
    return gutter + least, gutter + min(_LINE, max(least, *map(_length, (title, *texts))))


def _length(text: str) -> float:
    return sum(1.4 if each.isupper() or each in "mw" else 1.05 for each in text[:_LINE])
