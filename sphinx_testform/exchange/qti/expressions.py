"""The numbers, outcomes and rules from which QTI's scoring of an item or a test is made."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element

# A condition, and the value that an outcome takes if it holds.
Case = tuple[Element, Element]


def declare_outcome(name: str, most: float = 0, default: float = 0) -> Element:
    """The declaration of a score."""
    return Q.outcomeDeclaration(
        Q.defaultValue(Q.value(format_number(default))),
        {"identifier": name, "cardinality": "single", "baseType": "float"},
        {"normalMaximum": format_number(most)} if most else {},
    )


def set_outcome(name: str, value: Element) -> Element:
    """The rule that gives an outcome a value."""
    return Q.setOutcomeValue(value, identifier=name)


def set_by_cases(
    name: str, cases: Sequence[Case], otherwise: Element, processing: str = "response"
) -> Element:
    """The rule that sets an outcome by the first case that holds.

    `processing` is `response` in an item, and `outcome` in a test.
    """
    if not cases:
        return set_outcome(name, otherwise)
    rule = Q(processing + "Condition")
    for condition, value in cases:
        branch = "ElseIf" if len(rule) else "If"
        rule.append(Q(processing + branch, condition, set_outcome(name, value)))
    rule.append(Q(processing + "Else", set_outcome(name, otherwise)))
    return rule


def combine(operator: str, operands: Sequence[Element]) -> Element:
    """An operator such as `or` or `max` over some operands. A lone operand stands for itself."""
    return Q(operator, *operands) if len(operands) > 1 else operands[0]


def write_variable(name: str) -> Element:
    """The value of a response or an outcome."""
    return Q.variable(identifier=name)


def write_float(value: float | Fraction) -> Element:
    """A constant."""
    return Q.baseValue(format_number(value), baseType="float")


def format_number(value: float | Fraction) -> str:
    """A number as XML spells it."""
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    # Adding zero turns -0.0 into 0.0.
    return repr(value + 0.0).removesuffix(".0")
