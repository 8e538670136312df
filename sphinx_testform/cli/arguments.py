"""The command line's grammar."""

from argparse import ArgumentParser, ArgumentTypeError
from contextlib import suppress
from pathlib import Path
from typing import Any

from sphinx_testform import __version__

_EXIT_STATUS = (
    "Exit status: 0 done, 1 the spec cannot be met or a lock fails its check, "
    "2 bad input or usage, 3 time ran out before any form was found."
)
_LONGEST_TIME_LIMIT = 10**6
_IMPORT_FORMATS = {
    "qti": "a QTI 1.2, 2 or 3 item or package, such as a Canvas export",
    "moodle": "a Moodle XML export",
    "gift": "a GIFT file",
    "aiken": "an Aiken file",
}


def make_parser() -> ArgumentParser:
    """The parser of the whole command line. Help lists the commands in the order given here."""
    parser = ArgumentParser(
        prog="testform",
        description="Assemble test forms from an item bank, and keep their locks.",
        epilog=_EXIT_STATUS,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_init(commands)
    _add_model(commands)
    _add_assemble(commands)
    _add_proof(commands)
    _add_lock_commands(commands)
    _add_import(commands)
    _add_ids(commands)
    _add_score(commands)
    _add_export(commands)
    _add_command(commands, "schema", "print the spec's JSON Schema, for editors")
    return parser


def _add_command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    """Add a command that has no arguments yet, and return its parser."""
    # An abbreviation that works today would break when a later release adds a flag.
    return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)


def _add_project_command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    """Add a command that reads a Sphinx project, and return its parser."""
    parser = _add_command(commands, name, purpose)
    parser.add_argument("srcdir", type=Path, metavar="SOURCEDIR", help="the Sphinx source folder")
    sphinx = parser.add_argument_group("as for sphinx-build")
    sphinx.add_argument("-c", "--conf-dir", type=Path, metavar="DIR")
    sphinx.add_argument("-t", "--tag", action="append", default=[])
    sphinx.add_argument(
        "-D", "--define", action="append", default=[], type=_parse_setting, metavar="NAME=VALUE"
    )
    return parser


def _add_cache_option(parser: ArgumentParser) -> None:
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep measured heights here")


def _add_bank_command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    """Add a command that is given a bank and a spec, with no project, and return its parser."""
    parser = _add_command(commands, name, purpose)
    many_files: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "FILE"}
    parser.add_argument("--bank", required=True, **many_files)
    parser.add_argument("--spec", type=Path, required=True, metavar="FILE")
    parser.add_argument("--stimuli", default=[], **many_files)
    parser.add_argument("--markup", choices=["text", "markdown", "rst"], default="text")
    parser.add_argument("--engine", choices=["pdflatex", "xelatex", "lualatex"], default="pdflatex")
    _add_cache_option(parser)
    return parser


def _add_init(commands: Any) -> None:
    parser = _add_command(commands, "init", "write a small working project")
    parser.add_argument("folder", type=Path, metavar="DIR")


def _add_model(commands: Any) -> None:
    parser = _add_bank_command(commands, "model", "write the master problem, for any solver")
    parser.add_argument("--to", type=Path, required=True, metavar="FILE.lp")


def _add_assemble(commands: Any) -> None:
    purpose = "assemble forms into a lock, with no Sphinx project"
    parser = _add_bank_command(commands, "assemble", purpose)
    parser.add_argument("--lock", type=Path, required=True, metavar="FILE")
    parser.add_argument("--solver", metavar="NAME", help="glpk, highs, or a Pyomo solver")
    parser.add_argument("--method", choices=["simultaneous", "two-stage", "shadow", "reference"])
    parser.add_argument("--time-limit", type=_parse_seconds, metavar="SECONDS")
    existing_lock = parser.add_argument_group("if the lock exists, it is kept unless you say")
    choice = existing_lock.add_mutually_exclusive_group()
    choice.add_argument("--update", action="store_true", help="accept edits, with the least change")
    choice.add_argument("--fresh", action="store_true", help="solve anew")


def _add_proof(commands: Any) -> None:
    parser = _add_project_command(commands, "proof", "print items with their keys; needs no lock")
    parser.add_argument("name", metavar="NAME", help="the test whose bank and page are used")
    parser.add_argument("item_ids", nargs="*", metavar="ITEM_ID", help="the default is all")
    parser.add_argument("--to", type=Path, required=True, metavar="FILE.pdf")
    _add_cache_option(parser)


def _add_lock_commands(commands: Any) -> None:
    """Add check, update, replace and diff."""
    _add_project_command(commands, "check", "fail on any difference from the locks; writes nothing")

    update = _add_project_command(
        commands, "update", "accept edits, and mend with the least change"
    )
    update.add_argument("name", nargs="?", metavar="NAME", help="one test; the default is all")
    update.add_argument("--fresh", action="store_true", help="solve anew")
    _add_cache_option(update)

    replace = _add_project_command(commands, "replace", "pull flawed items, and find substitutes")
    replace.add_argument("name", metavar="NAME", help="the test")
    replace.add_argument("item_ids", nargs="+", metavar="ITEM_ID")
    _add_cache_option(replace)

    diff = _add_command(commands, "diff", "say what differs between two locks")
    diff.add_argument("old", type=Path, metavar="OLD.lock.json")
    diff.add_argument("new", type=Path, metavar="NEW.lock.json")


def _add_import(commands: Any) -> None:
    """Add the import command, which has a command of its own for each format."""
    import_parser = _add_command(commands, "import", "bring in a bank from another tool")
    formats = import_parser.add_subparsers(dest="kind", required=True)

    testdesign = _add_command(formats, "testdesign", "the CSV files of the R package TestDesign")
    for flag in ("--pool", "--attributes", "--constraints"):
        testdesign.add_argument(flag, type=Path, required=True, metavar="FILE")
    testdesign.add_argument("--stimuli", type=Path, metavar="FILE")
    testdesign.add_argument("--to", type=Path, required=True, metavar="DIR")

    for name, purpose in _IMPORT_FORMATS.items():
        parser = _add_command(formats, name, purpose)
        parser.add_argument("file", type=Path, metavar="FILE")
        if name != "qti":
            parser.add_argument(
                "--language",
                metavar="CODE",
                help="the one to keep of a text in several languages; default the first",
            )
        parser.add_argument("--to", type=Path, required=True, metavar="DIR")


def _add_ids(commands: Any) -> None:
    parser = _add_command(commands, "ids", "copy a table that has no ids, with those made for it")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--spec", type=Path, metavar="FILE", help="if it has a bank section")
    parser.add_argument("--to", type=Path, required=True, metavar="NEW.csv")


def _add_score(commands: Any) -> None:
    parser = _add_project_command(
        commands, "score", "score responses, and work out item statistics"
    )
    parser.add_argument("name", metavar="NAME", help="the test")
    parser.add_argument(
        "responses",
        nargs="+",
        metavar="RESPONSES",
        help="tables, the computer form's files, or folders",
    )
    parser.add_argument(
        "--to", type=Path, required=True, metavar="DIR", help="for scores.csv and other results"
    )


def _add_export(commands: Any) -> None:
    export_parser = _add_command(commands, "export", "hand a form on to a delivery platform")
    formats = export_parser.add_subparsers(required=True)
    qti = _add_project_command(formats, "qti", "a QTI 2.1 package")
    qti.add_argument("name", metavar="NAME", help="the test")
    qti.add_argument("--form", help="needed when the test has several forms")
    qti.add_argument("--to", type=Path, required=True, metavar="FILE.zip")


def _parse_seconds(text: str) -> float:
    """The value of --time-limit, as a number of seconds."""
    with suppress(ValueError):
        seconds = float(text)
        if 0 < seconds <= _LONGEST_TIME_LIMIT:
            return seconds
    raise ArgumentTypeError(
        f"expected a number of seconds, above 0 and up to {_LONGEST_TIME_LIMIT}"
    )


def _parse_setting(text: str) -> tuple[str, str]:
    """The name and the value in an argument of -D, such as `language=es`."""
    name, equals_sign, value = text.partition("=")
    if not equals_sign:
        raise ArgumentTypeError("expected NAME=VALUE")
    return name, value
