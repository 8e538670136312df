"""How a table's width is shared among its columns."""

from sphinx_testform.report.parts import UNBROKEN, Table, cell_text

_LINE = 100  # About as many characters as a printed line of a table holds.
_GUTTER = 3
_LEAST_SHARE = 0.5


def follows_numbers(table: Table, index: int) -> bool:
    """Text after right-aligned numbers needs a wider gap."""
    return [column.align for column in table.columns[index - 1 : index + 1]] == ["right", "left"]


def column_shares(table: Table) -> list[float]:
    """Each column's share of the line. Short cells stay whole; long ones share what is left."""
    least, most = [], []
    for index, column in enumerate(table.columns):
        texts = [cell_text(row[index]) for row in table.rows]
        words = [word for text in (column.title, *texts) for word in text.split()]
        longest = max(map(len, [column.title, *texts]))
        word = min(UNBROKEN, max(map(len, words), default=1))
        whole = max(map(len, texts), default=0)
        gutter = _GUTTER + 2 * follows_numbers(table, index)
        least.append(gutter + max(word, whole if whole <= UNBROKEN else 0))
        most.append(gutter + max(1, min(longest, _LINE)))
    if sum(most) <= _LINE:
        line = _LINE if sum(most) > 0.4 * _LINE else _LEAST_SHARE * _LINE
        return [(width + (line - sum(most)) / len(most)) / _LINE for width in most]
    if sum(least) >= _LINE:
        return [width / sum(least) for width in least]
    growth = (_LINE - sum(least)) / (sum(most) - sum(least))
    return [(low + growth * (high - low)) / _LINE for low, high in zip(least, most, strict=True)]
