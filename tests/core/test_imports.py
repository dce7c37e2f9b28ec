"""No modules of the core import each other in a circle, even for types alone."""

import ast
import graphlib
from pathlib import Path

import rngbattery

ROOT = Path(rngbattery.__file__).parent


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_modules_can_be_put_in_order():
    graph = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): set(imported_by(path))
        for path in ROOT.rglob("*.py")
    }
    order = list(graphlib.TopologicalSorter(graph).static_order())  # It raises on a circle.
    assert order.index("rngbattery._model.catalogue") < order.index("rngbattery._model.source_info")
