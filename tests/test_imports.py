"""No module imports itself by way of others, even from inside a function.

import-linter compares siblings, so it misses a cycle through a package's own `__init__`.
"""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imported(path, modules):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which this test cannot follow"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in modules else node.module


def in_order(*roots):
    modules = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for root in roots
        for path in root.rglob("*.py")
    }
    graph = {name: set(imported(path, modules)) for name, path in modules.items()}
    return list(TopologicalSorter(graph).static_order())


def test_the_source_has_no_import_cycle():
    order = in_order(ROOT / "schemas", ROOT / "journal", ROOT / "services")
    assert order.index("strikelog.matcher.engine") < order.index("strikelog.matcher")


def test_a_lazy_import_of_the_parent_is_a_cycle(tmp_path):
    (tmp_path / "parent").mkdir()
    (tmp_path / "parent/__init__.py").write_text("from parent import child\nNAME = 1")
    (tmp_path / "parent/child.py").write_text("def late():\n    from parent import NAME")
    with pytest.raises(CycleError):
        in_order(tmp_path)
