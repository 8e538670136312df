"""What the code imports is what pyproject.toml declares."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def canonical(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def declared(*extras):
    optional = (each for extra in extras for each in PROJECT["optional-dependencies"][extra])
    return set(map(canonical, [*PROJECT["dependencies"], *optional]))


def imported(folder):
    """The distributions, with imports inside functions too."""
    modules = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    modules -= {*sys.stdlib_module_names, "sphinx_testform", "tests", "benchmarks"}
    distributions = packages_distributions()
    return {canonical(distributions.get(module, [module])[0]) for module in modules}


def test_the_package_declares_what_it_imports_and_no_more():
    assert imported("sphinx_testform") == declared("highs")


def test_the_tests_import_only_what_is_declared():
    assert imported("tests") - declared("dev") == set()


def test_every_dependency_has_a_floor():
    assert [each for each in PROJECT["dependencies"] if ">=" not in each] == []


def test_every_font_ships_with_its_licence():
    licensed = {
        (ROOT / name).parent for name in PROJECT["license-files"] if (ROOT / name).is_file()
    }
    fonts = list((ROOT / "sphinx_testform").rglob("*.[ot]tf"))
    assert fonts
    assert {font.parent for font in fonts} <= licensed
