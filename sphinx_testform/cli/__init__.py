"""The `testform` command."""

import io
import sys
from collections.abc import Sequence

from sphinx_testform.cli import commands
from sphinx_testform.cli.arguments import make_parser
from sphinx_testform.errors import InputError, TestformError

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Ids that a code page cannot show.
    options = make_parser().parse_args(argv)
    try:
        return commands.COMMANDS[options.command](options) or 0
    except TestformError as error:
        commands.show_error(error)
        return error.exit_status
    except OSError as error:
        commands.show_error(f"{error.filename}: {error.strerror}." if error.filename else error)
        return InputError.exit_status
    except KeyboardInterrupt:
        commands.show_error("interrupted.")
        return INTERRUPTED
