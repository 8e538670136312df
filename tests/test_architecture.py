"""What each folder and module of the package may import. docs/architecture.md draws it."""

import ast
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import sphinx_testform

PACKAGE = Path(sphinx_testform.__file__).parent
# Any other may import these. They import at most each other.
FOUNDATIONS = {"errors", "files", "limits", "progress", "words", "yaml_reader"}
PROBLEM = "bank spec irt forms problem"
EDITION = f"{PROBLEM} content edition fixed_pages conversion"
ALLOWED = {
    "bank": "",
    "content": "bank",
    "spec": "bank",
    "irt": "bank",
    "forms": "bank spec",
    "problem": "bank spec",
    "pagination": PROBLEM,
    "fixed_pages": "bank content spec",
    "edition": f"{PROBLEM} content",
    "conversion": f"{PROBLEM} edition",
    # The verifier shares no logic with what it verifies.
    "verifier": PROBLEM,
    "assembly": f"{PROBLEM} pagination",
    "infeasibility": f"{PROBLEM} assembly",
    "versions": f"{PROBLEM} assembly",
    # What is made of locked forms never reaches a solver.
    "lock": EDITION,
    "paper": f"{EDITION} pagination",
    "screen": EDITION,
    "exchange": EDITION,
    "scoring": f"{EDITION} screen",
    "report": f"{EDITION} lock paper verifier",
    "workflow": f"{EDITION} assembly infeasibility versions verifier lock paper screen",
    "extension": f"{EDITION} workflow verifier lock paper screen report",
    "api": f"{PROBLEM} workflow assembly verifier lock paper",
    "cli": f"{EDITION} extension workflow assembly lock paper exchange scoring",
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


def test_no_class_name_is_defined_twice():
    nodes = (node for _, tree in modules() for node in ast.walk(tree))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert len(names) > 100
    assert [name for name, uses in names.items() if uses > 1] == []
