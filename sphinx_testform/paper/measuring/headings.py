"""Which sections have a heading that TeX sets. It needs no TeX itself."""

from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section


def measured_headings(bank: Bank, spec: Spec) -> list[Section]:
    """Any other takes the `lines` that it is given, or none."""
    if not spec.sections:
        return []
    if bank.guesses.has_text:
        return [each for each in spec.sections if each.heading or each.directions or each.minutes]
    return [each for each in spec.sections if each.directions and each.lines is None]


def given_headings(bank: Bank, spec: Spec) -> dict[str, int]:
    measured = {section.name for section in measured_headings(bank, spec)}
    return {each.name: each.lines or 0 for each in spec.sections if each.name not in measured}
