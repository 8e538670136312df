"""The command line's grammar."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from sphinx_testform import __version__

_EXIT_STATUS = (
    "Exit status: 0 done, 1 the spec cannot be met or a lock fails its check, "
    "2 bad input or usage, 3 time ran out before any form was found."
)


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="testform",
        description="Assemble test forms from an item bank, and keep their locks.",
        epilog=_EXIT_STATUS,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    init = _command(commands, "init", "write a small working project")
    init.add_argument("folder", type=Path, metavar="DIR")
    _add_assemble(commands)
    _add_proof(commands)
    _add_lock_commands(commands)
    _add_import(commands)
    _add_ids(commands)
    _add_score(commands)
    formats = _command(commands, "export", "hand a form on to a delivery platform")
    qti = _project_command(formats.add_subparsers(required=True), "qti", "a QTI 2.1 package")
    qti.add_argument("name", metavar="NAME", help="the test")
    qti.add_argument("--form", help="needed when the test has several forms")
    qti.add_argument("--to", type=Path, required=True, metavar="FILE.zip")
    _command(commands, "schema", "print the spec's JSON Schema, for editors")
    return parser


def _command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    # An abbreviation that works today would break when a later release adds a flag.
    return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)


def _project_command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    parser = _command(commands, name, purpose)
    parser.add_argument("srcdir", type=Path, metavar="SOURCEDIR", help="the Sphinx source folder")
    sphinx = parser.add_argument_group("as for sphinx-build")
    sphinx.add_argument("-c", "--conf-dir", type=Path, metavar="DIR")
    sphinx.add_argument("-t", "--tag", action="append", default=[])
    sphinx.add_argument(
        "-D", "--define", action="append", default=[], type=_setting, metavar="NAME=VALUE"
    )
    return parser


def _add_cache(parser: ArgumentParser) -> None:
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep measured heights here")


def _bank_command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    parser = _command(commands, name, purpose)
    files: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "FILE"}
    parser.add_argument("--bank", required=True, **files)
    parser.add_argument("--spec", type=Path, required=True, metavar="FILE")
    parser.add_argument("--stimuli", default=[], **files)
    parser.add_argument("--markup", choices=["text", "markdown", "rst"], default="text")
    parser.add_argument("--engine", choices=["pdflatex", "xelatex", "lualatex"], default="pdflatex")
    _add_cache(parser)
    return parser


def _add_assemble(commands: Any) -> None:
    model = _bank_command(commands, "model", "write the master problem, for any solver")
    model.add_argument("--to", type=Path, required=True, metavar="FILE.lp")
    purpose = "assemble forms into a lock, with no Sphinx project"
    parser = _bank_command(commands, "assemble", purpose)
    parser.add_argument("--lock", type=Path, required=True, metavar="FILE")
    parser.add_argument("--solver", metavar="NAME", help="glpk, highs, or a Pyomo solver")
    parser.add_argument("--method", choices=["simultaneous", "two-stage", "shadow", "reference"])
    parser.add_argument("--time-limit", type=_seconds, metavar="SECONDS")
    existing = parser.add_argument_group("if the lock exists, it is kept unless you say")
    choice = existing.add_mutually_exclusive_group()
    choice.add_argument("--update", action="store_true", help="accept edits, with the least change")
    choice.add_argument("--fresh", action="store_true", help="solve anew")


def _add_proof(commands: Any) -> None:
    parser = _project_command(commands, "proof", "print items with their keys; needs no lock")
    parser.add_argument("name", metavar="NAME", help="the test whose bank and page are used")
    parser.add_argument("item_ids", nargs="*", metavar="ITEM_ID", help="the default is all")
    parser.add_argument("--to", type=Path, required=True, metavar="FILE.pdf")
    _add_cache(parser)


def _add_lock_commands(commands: Any) -> None:
    _project_command(commands, "check", "fail on any difference from the locks; writes nothing")
    update = _project_command(commands, "update", "accept edits, and mend with the least change")
    update.add_argument("name", nargs="?", metavar="NAME", help="one test; the default is all")
    update.add_argument("--fresh", action="store_true", help="solve anew")
    _add_cache(update)
    replace = _project_command(commands, "replace", "pull flawed items, and find substitutes")
    replace.add_argument("name", metavar="NAME", help="the test")
    replace.add_argument("item_ids", nargs="+", metavar="ITEM_ID")
    _add_cache(replace)
    diff = _command(commands, "diff", "say what differs between two locks")
    diff.add_argument("old", type=Path, metavar="OLD.lock.json")
    diff.add_argument("new", type=Path, metavar="NEW.lock.json")


def _add_import(commands: Any) -> None:
    importing = _command(commands, "import", "bring in a bank from another tool")
    kinds = importing.add_subparsers(dest="kind", required=True)
    testdesign = _command(kinds, "testdesign", "the CSV files of the R package TestDesign")
    for name in ("pool", "attributes", "constraints", "stimuli"):
        testdesign.add_argument(f"--{name}", type=Path, required=name != "stimuli", metavar="FILE")
    parsers = [testdesign]
    for name, purpose in (
        ("qti", "a QTI 1.2, 2 or 3 item or package, such as a Canvas export"),
        ("moodle", "a Moodle XML export"),
        ("gift", "a GIFT file"),
        ("aiken", "an Aiken file"),
    ):
        parsers.append(_command(kinds, name, purpose))
        parsers[-1].add_argument("file", type=Path, metavar="FILE")
        if name != "qti":
            purpose = "the one to keep of a text in several languages; default the first"
            parsers[-1].add_argument("--language", metavar="CODE", help=purpose)
    for parser in parsers:
        parser.add_argument("--to", type=Path, required=True, metavar="DIR")


def _add_ids(commands: Any) -> None:
    parser = _command(commands, "ids", "copy a table that has no ids, with those made for it")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--spec", type=Path, metavar="FILE", help="if it has a bank section")
    parser.add_argument("--to", type=Path, required=True, metavar="NEW.csv")


def _add_score(commands: Any) -> None:
    parser = _project_command(commands, "score", "score responses, and work out item statistics")
    parser.add_argument("name", metavar="NAME", help="the test")
    parser.add_argument(
        "responses",
        nargs="+",
        metavar="RESPONSES",
        help="tables, the computer form's files, or folders",
    )
    parser.add_argument(
        "--to", type=Path, required=True, metavar="DIR", help="for scores.csv and items.csv"
    )


def _seconds(text: str) -> float:
    try:
        if 0 < (seconds := float(text)) <= 10**6:
            return seconds
    except ValueError:
        pass
    raise ArgumentTypeError("expected a number of seconds, above 0 and up to 1000000")


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("expected NAME=VALUE")
    return name, value
