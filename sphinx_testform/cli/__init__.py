"""The `testform` command."""

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence

from sphinx_testform.cli import commands
from sphinx_testform.cli.arguments import make_parser
from sphinx_testform.common.errors import InputError, TestformError
from sphinx_testform.common.files import file_failure

INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Ids that a code page cannot show.
    options, thresholds = make_parser().parse_args(argv), gc.get_threshold()
    # Nearly all that a command makes lives to its end, so collections find little.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        status = commands.COMMANDS[options.command](options) or 0
        sys.stdout.flush()
        return status
    except TestformError as error:
        commands.show_error(error)
        return error.exit_status
    except OSError as error:
        if _is_closed_pipe(error):  # The reader, such as head, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED
        commands.show_error(file_failure(error))
        return InputError.exit_status
    except KeyboardInterrupt:
        commands.show_error("interrupted.")
        return INTERRUPTED
    finally:
        gc.set_threshold(*thresholds)


def _is_closed_pipe(error: OSError) -> bool:
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)
