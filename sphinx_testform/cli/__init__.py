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
from sphinx_testform.common.files import describe_file_error

# The exit statuses that a shell gives for SIGINT and for SIGPIPE.
INTERRUPTED = 130
PIPE_CLOSED = 141
# Nearly all that a command makes lives to its end, so frequent collections would find little.
_ALLOCATIONS_PER_COLLECTION = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Ids may have characters that the console's code page cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = make_parser().parse_args(argv)
    usual_thresholds = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)  # This spares the last collection, as the interpreter shuts down.
    try:
        run_command = commands.COMMANDS[options.command]
        status = run_command(options) or 0
        sys.stdout.flush()
        return status
    except TestformError as error:
        commands.show_error(error)
        return error.exit_status
    except OSError as error:
        if _is_closed_pipe(error):  # The reader, such as head, has seen enough.
            # Python flushes the stream again when it exits, which must not fail too.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED
        commands.show_error(describe_file_error(error))
        return InputError.exit_status
    except KeyboardInterrupt:
        commands.show_error("interrupted.")
        return INTERRUPTED
    finally:
        gc.set_threshold(*usual_thresholds)


def _is_closed_pipe(error: OSError) -> bool:
    """Whether an error comes of writing to a closed pipe, which on Windows is EINVAL."""
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)
