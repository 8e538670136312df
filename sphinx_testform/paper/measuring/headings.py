"""Which sections have a heading that TeX sets. It needs no TeX itself."""

from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section


def list_measured_sections(bank: Bank, spec: Spec) -> list[Section]:
    """The sections whose heading TeX sets. Any other takes its given `lines`, or none."""
    if not spec.sections:
        return []
    if bank.guesses.has_text:
        return [
            section
            for section in spec.sections
            if section.heading or section.directions or section.minutes or section.choose
        ]
    return [section for section in spec.sections if section.directions and section.lines is None]


def read_given_heading_lines(bank: Bank, spec: Spec) -> dict[str, int]:
    """The lines of each heading that TeX does not set, by the name of its section."""
    measured_names = {section.name for section in list_measured_sections(bank, spec)}
    return {
        section.name: section.lines or 0
        for section in spec.sections
        if section.name not in measured_names
    }
