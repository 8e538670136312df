"""What each folder and module of the package may import. docs/architecture.md draws it."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import sphinx_testform

PACKAGE = Path(sphinx_testform.__file__).parent
# Any other may import these. They import at most each other.
FOUNDATIONS = {"common", "words"}
PROBLEM = "items spec forms"
EDITION = f"{PROBLEM} content edition"
ALLOWED = {
    "tables": "",
    "items": "",
    "bank": "tables items",
    "content": "items",
    "spec": "items bank tables",
    "forms": "items spec",
    "edition": f"{PROBLEM} content tables",
    "verifier": PROBLEM,
    "assembly": PROBLEM,
    "infeasibility": f"{PROBLEM} assembly",
    "versions": f"{PROBLEM} assembly",
    # What is made of locked forms never reaches a solver.
    "lock": EDITION,
    "paper": f"{EDITION} bank tables",
    "screen": EDITION,
    "exchange": f"{EDITION} bank tables",
    "scoring": f"{EDITION} bank tables screen",
    "report": f"{EDITION} lock paper verifier",
    "workflow": f"{EDITION} bank assembly infeasibility versions verifier lock paper screen",
    "extension": f"{EDITION} workflow verifier lock paper screen report",
    "api": f"{PROBLEM} bank workflow assembly verifier lock paper",
    "cli": f"{EDITION} bank tables extension workflow assembly lock paper exchange scoring",
    "__main__": "cli",
}


@cache
def modules():
    """Each module's syntax tree, with the folder or top-level module that it belongs to."""
    paths = (path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py")
    return [
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), ast.parse(path.read_bytes()))
        for path in paths
    ]


def imported_names(tree):
    """Those inside functions, and those for types alone, count too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@cache
def imports():
    found = {owner: set() for owner, _ in modules()}
    for owner, tree in modules():
        ours = (n.split(".")[1] for n in imported_names(tree) if n.startswith("sphinx_testform."))
        found[owner] |= set(ours) - {owner, "__version__"}
    return found


def test_each_folder_imports_only_what_it_may():
    assert imports().keys() == ALLOWED.keys() | FOUNDATIONS
    unexpected = {
        owner: sorted(extra)
        for owner, used in imports().items()
        if (extra := used - FOUNDATIONS - set(ALLOWED.get(owner, "").split()))
    }
    assert unexpected == {}


def test_what_is_allowed_has_no_cycle():
    graph = {owner: {*names.split(), *FOUNDATIONS} for owner, names in ALLOWED.items()}
    graph |= {owner: imports()[owner] for owner in FOUNDATIONS}
    assert set(TopologicalSorter(graph).static_order()) == imports().keys()


def test_the_verifier_shares_no_paging_logic_with_what_it_verifies():
    used = {
        name for owner, tree in modules() if owner == "verifier" for name in imported_names(tree)
    }
    assert "sphinx_testform.forms.form.Form" in used
    assert [name for name in used if "pagination" in name] == []
