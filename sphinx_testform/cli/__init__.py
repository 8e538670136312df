"""The `testform` command."""

import io
import os
import sys
from collections.abc import Sequence

from sphinx_testform.cli import commands
from sphinx_testform.cli.arguments import make_parser
from sphinx_testform.errors import InputError, TestformError

INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Ids that a code page cannot show.
    options = make_parser().parse_args(argv)
    try:
        status = commands.COMMANDS[options.command](options) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # The reader, such as head, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except TestformError as error:
        commands.show_error(error)
        return error.exit_status
    except OSError as error:
        commands.show_error(f"{error.filename}: {error.strerror}." if error.filename else error)
        return InputError.exit_status
    except KeyboardInterrupt:
        commands.show_error("interrupted.")
        return INTERRUPTED
