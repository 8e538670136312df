"""TeX's rules for the space between the nodes of a row, so that screen and paper agree.

Spacing goes by each node's role (see `symbols.Role`), which may also be "fenced". An empty role
is that of a space or a switch, or stands for either end of the row.
"""

from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.elements import NO_SPACING, Spacing
from sphinx_testform.content.maths.symbols import SYMBOLS
from sphinx_testform.content.maths.tree import Command, Fenced, Node, Scripted

THIN_SPACE = commands.SPACES[r"\thinspace"]
_MEDIUM_SPACE = commands.SPACES[r"\medspace"]
_THICK_SPACE = commands.SPACES[r"\thickspace"]
SPACING_BY_ROLE: dict[str, Spacing] = {
    "binary": (_MEDIUM_SPACE, _MEDIUM_SPACE),
    "relation": (_THICK_SPACE, _THICK_SPACE),
    "comma": (0, THIN_SPACE),
}

_ENDS_OPERAND = ("letter", "digit", "plain", "close", "fenced")
_OPERATORS = ("function", "large")
# The roles of \bigl, \bigr, \bigm and their kin, by their last letter.
_BIG_DELIMITER_ROLES = {"l": "open", "r": "close", "m": "relation"}


def is_number(node: Node) -> bool:
    """Whether a node is a digit, or digits that have been joined."""
    return isinstance(node, str) and node[0].isdigit()


def find_role(node: Node) -> str:
    """Return the role by which TeX spaces a node."""
    match node:
        case str() if node in SYMBOLS:
            return SYMBOLS[node].role
        case str():
            return "digit" if is_number(node) else ""
        case Scripted(base):
            return find_role(base)
        case Fenced():
            return "fenced"
        case Command(r"\not", ((symbol,),)):
            return find_role(symbol)
        case Command(r"\overset" | r"\underset", (_, (base,))):
            return find_role(base)
        case Command(name) if name in commands.ARROWS or name == r"\stackrel":
            return "relation"
        case Command(r"\color" | r"\hspace"):
            return ""
        case Command(name) if name in commands.BIG_DELIMITERS:
            return _BIG_DELIMITER_ROLES.get(name[-1], "plain")
        case Command(name):
            return commands.ROLES.get(name, "plain")
    return "plain"


def is_sign(previous_role: str, role: str, next_role: str) -> bool:
    """Whether a binary operator lacks an operand, as in -3, and so gets no space."""
    if role != "binary":
        return False
    return previous_role not in _ENDS_OPERAND or next_role in ("", "relation")


def is_thin_space_due(previous_role: str, role: str) -> bool:
    """Whether a thin space goes between two nodes, as on both sides of the sin in 2 sin x."""
    if role in _OPERATORS:
        return previous_role in _ENDS_OPERAND or previous_role in _OPERATORS
    return previous_role in _OPERATORS and role in ("letter", "digit", "plain", "fenced")


def find_spacing(previous_role: str, role: str, next_role: str) -> Spacing:
    """Return the space around a node. It has none towards a relation, a bracket or an end."""
    left, right = SPACING_BY_ROLE.get(role, NO_SPACING)
    if previous_role in ("", "relation", "open"):
        left = 0
    if next_role in ("", "relation", "close"):
        right = 0
    return left, right
