"""What import-linter cannot say: no circle among modules, and no private name across them."""

import ast
from graphlib import TopologicalSorter

from shared_cases import ROOT

TREES = {
    ".".join(path.relative_to(ROOT / folder).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for folder in ("core", "algorithms", "backends", "frontends")
    for path in (ROOT / folder).rglob("*.py")
}


def imports_of(tree):
    """All of them, also in functions and for type checking."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in names)


def test_no_import_circle():
    graph = {name: TREES.keys() & imports_of(tree) for name, tree in TREES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES) > 100


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in ("_replace", "_exit", "_asdict")


def test_no_private_name_crosses_a_module():
    crossing = []
    for name, tree in TREES.items():
        nodes = list(ast.walk(tree))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        own |= {
            node.attr for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        }
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)} - own
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.module in TREES:
                used.update(alias.name for alias in node.names)
        crossing += [(name, word) for word in used if is_private(word)]
    assert crossing == []


def test_few_modules_lie_loose_in_the_core():
    assert len(list((ROOT / "core/umop").glob("*.py"))) <= 7
