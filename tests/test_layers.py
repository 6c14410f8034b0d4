"""What import-linter cannot see: the layers of the C++, and words that belong to one folder."""

import ast
import graphlib
import re
from pathlib import Path

from vapora._methods import METHODS

SOURCE = Path(__file__).parents[1] / "src"
PACKAGE = SOURCE / "python/vapora"
LAYERS = [
    "simd parallel columns",
    "chem curves",
    "groups network bank fit",
    "screening",
    "bindings",
]


def texts_in(node):
    return [n.value for n in ast.walk(node) if isinstance(getattr(n, "value", None), str)]


def modules_outside(folder):
    for path in PACKAGE.rglob("*.py"):
        if folder not in path.parts:
            yield path.name, ast.parse(path.read_text())


def test_a_folder_of_the_core_includes_only_from_those_below_it():
    level = {folder: n for n, folders in enumerate(LAYERS) for folder in folders.split()}
    for path in (SOURCE / "cpp").rglob("*.[ch]pp"):
        own, text = path.relative_to(SOURCE / "cpp").parts[0], path.read_text()
        for other in set(re.findall(r'#include "(\w+)/', text)) - {own}:
            assert level[other] < level[own], path
        assert own == "bindings" or "pybind11" not in text, path


def test_no_jobs_import_each_other_in_a_circle():
    def name_of(path):
        return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)

    def imported(statement):
        return {statement.module, *(f"{statement.module}.{each.name}" for each in statement.names)}

    graph = {
        name_of(path): {
            name
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom)
            for name in imported(node)
        }
        for path in (PACKAGE / "_jobs").rglob("*.py")
    }
    assert set(graphlib.TopologicalSorter(graph).static_order()) > set(graph)


def test_only_the_command_line_names_a_flag():
    for name, tree in modules_outside("_cli"):
        assert [text for text in texts_in(tree) if re.search(r"(^|\s)--[a-z]", text)] == [], name


def test_nothing_outside_the_methods_tests_for_the_name_of_one():
    for name, tree in modules_outside("_methods"):
        for comparison in (node for node in ast.walk(tree) if isinstance(node, ast.Compare)):
            assert set(texts_in(comparison)).isdisjoint(METHODS), name
