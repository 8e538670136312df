"""The errors that users see. Each carries a finished message and the command's exit status."""

from sphinx_testform.common.messages import itemize


class TestformError(Exception):
    """The base class of every error that is the user's to mend. It is shown with no traceback."""

    __test__ = False  # Keeps pytest from collecting it in users' test modules.
    exit_status = 2


class InputError(TestformError):
    """A bank, spec, lock or option is wrong, or a needed program is missing.

    Each of its `problems` is a complete message. Several are shown as a list.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return f"{len(self.problems)} problems:\n{itemize(self.problems)}"


class InfeasibleError(TestformError):
    """It is proven that no form meets the spec."""

    exit_status = 1


class CheckError(TestformError):
    """A form fails a check: against its spec, its lock or its printed pages."""

    exit_status = 1


class TimeLimitError(TestformError):
    """Time ran out before any form was found. One may still exist."""

    exit_status = 3
