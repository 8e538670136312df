"""Makes stimuli from joined records, and checks the stimuli that items name."""

from collections.abc import Mapping

from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.reserved import ReservedColumns
from sphinx_testform.bank.fields.line_counts import read_line_count
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.messages import MOST_PROBLEMS_SHOWN, quote, suggest_name
from sphinx_testform.items.item import Stimulus

_LEAST_SPACES_IN_PASSAGE = 15


def make_stimuli(
    records: Mapping[str, Record], reserved: ReservedColumns, findings: Findings
) -> dict[str, Stimulus]:
    """The stimulus that each record describes, by id."""
    stimuli = {}
    for id_, record in records.items():
        origin = record.find_origin("text")
        stimuli[id_] = Stimulus(
            id=id_,
            text=record.cells.get("text", ""),
            lines=read_line_count(record, "lines", least=0, findings=findings),
            cells=record.cells,
            source=origin.location,
            folder=origin.source.folder,
            numbered=reserved.read_word(record, "numbered"),
        )
    return stimuli


def make_groups(item_records: Mapping[str, Record], findings: Findings) -> dict[str, Stimulus]:
    """A stimulus without text for each id in the items' `stimulus` column.

    This is for a bank that is given no stimuli, where that column only groups items.
    """
    groups: dict[str, Stimulus] = {}
    for record in item_records.values():
        id_ = record.cells.get("stimulus")
        if id_ is None or id_ in groups:
            continue
        origin = record.find_origin("stimulus")
        groups[id_] = Stimulus(
            id=id_, cells={"id": id_}, source=origin.location, folder=origin.source.folder
        )
        if is_passage(id_):
            findings.refuse(
                origin.description,
                f"stimulus is {quote(id_)}, which is a text and would not be printed. "
                "Move it to a stimuli file, and give its id here.",
            )
    return groups


def check_stimulus_ids(
    item_records: Mapping[str, Record], stimuli: Mapping[str, Stimulus], findings: Findings
) -> None:
    """Refuse each item that names a stimulus that the bank lacks."""
    for record in item_records.values():
        id_ = record.cells.get("stimulus")
        if id_ is None or id_ in stimuli:
            continue
        # A search of every id for every row would make a wrong file slow to refuse.
        will_be_shown = len(findings.problems) < MOST_PROBLEMS_SHOWN
        hint = suggest_name(id_, stimuli) if will_be_shown else ""
        findings.refuse(
            record.find_origin("stimulus").description,
            f"there is no stimulus {quote(id_)}. Add it to the stimuli, or correct the id.{hint}",
        )


def is_passage(text: str) -> bool:
    """Whether a cell has so many words that it is a text to read, and not an id or a label."""
    return text.count(" ") >= _LEAST_SPACES_IN_PASSAGE
