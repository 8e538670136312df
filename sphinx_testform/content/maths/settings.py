"""Reads and checks the arguments in a formula that are not maths, such as colours and lengths.

Each function takes the argument that comes next. `command` is what it belongs to, for messages.
"""

import re

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names
from sphinx_testform.content.limits import LONGEST_SPACE_EMS
from sphinx_testform.content.maths import commands
from sphinx_testform.content.maths.advice import find_advice
from sphinx_testform.content.maths.symbols import DELIMITERS
from sphinx_testform.content.maths.tokens import Tokens

# A length such as 2em, -0.5 cm or .4pt.
_LENGTH = re.compile(r" *(?P<number>-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)) *(?P<unit>[a-z]{2}) *")


def read_delimiter(tokens: Tokens, command: str) -> str:
    """Return the character of a delimiter, which is empty for a dot."""
    token = tokens.take()
    if token not in DELIMITERS:
        raise Diagnostic(rf"{command} needs a bracket after it, such as ( or \{{, or a dot")
    return DELIMITERS[token]


def read_colour(tokens: Tokens, command: str) -> str:
    """Return the name of a colour that both TeX and CSS know."""
    colour = tokens.take_setting(command)
    if colour not in commands.COLOURS:
        raise Diagnostic(f"{command} takes one of {join_names(commands.COLOURS)}")
    return colour


def read_length(tokens: Tokens, command: str, opener: str = "{", closer: str = "}") -> str:
    """Return a length as a number of ems, to three decimal places."""
    length = _LENGTH.fullmatch(tokens.take_setting(command, opener, closer))
    if not length or not _is_valid_unit(length["unit"], command):
        example = "9mu" if command == r"\mspace" else "2em or 1cm"
        raise Diagnostic(f"{command} needs a length such as {example}")
    ems = float(length["number"]) * commands.EMS_PER_UNIT[length["unit"]]
    if not -1 <= ems <= LONGEST_SPACE_EMS:
        raise Diagnostic(f"{command} takes lengths from -1em to {LONGEST_SPACE_EMS}em")
    return f"{ems:.3f}"


def _is_valid_unit(unit: str, command: str) -> bool:
    r"""Whether a command takes this unit. `\mspace` takes only mu, and no other command does."""
    if command == r"\mspace":
        return unit == "mu"
    return unit in commands.EMS_PER_UNIT and unit != "mu"


def read_environment_name(tokens: Tokens, command: str) -> str:
    """Return the name of an environment, and respell it as one that works inside a formula."""
    start = tokens.output_length
    name = tokens.take_setting(command).removesuffix("*")
    name = commands.INNER_ENVIRONMENTS.get(name, name)
    if name not in commands.ENVIRONMENTS:
        advice = find_advice(name) or f"use one of {join_names(commands.ENVIRONMENTS)}"
        raise Diagnostic(f'the environment "{name}" is not allowed; {advice}')
    tokens.erase_from(start)
    tokens.write(f"{{{name}}}")
    return name


def read_array_columns(tokens: Tokens) -> str:
    """Return the columns of an array, such as `r|l`."""
    columns = tokens.take_setting(r"\begin{array}").replace(" ", "")
    max_columns = commands.ENVIRONMENTS["array"].max_columns
    if not re.fullmatch(rf"\|*([lcr]\|*){{1,{max_columns}}}", columns):
        raise Diagnostic("the columns of an array may be only l, c, r and |")
    return columns
