"""Imports point one way, even those inside functions."""

import ast
from pathlib import Path

import networkx as nx
import pytest

PACKAGE = Path(__file__).parents[1] / "nx_misssbm"


@pytest.fixture(scope="module")
def imports():
    """From each module to those that it imports relatively, as tuples of their paths' parts."""
    files = {
        tuple(part for part in path.with_suffix("").parts if part != "__init__"): path
        for path in (each.relative_to(PACKAGE) for each in PACKAGE.rglob("*.py"))
    }
    G = nx.DiGraph()
    for module, path in files.items():
        for node in ast.walk(ast.parse((PACKAGE / path).read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*path.parts[: -node.level], *filter(None, (node.module or "").split(".")))
                named = ((*base, alias.name) for alias in node.names)
                G.add_edges_from((module, each if each in files else base) for each in named)
    assert G.has_edge(("_results", "fit"), ("_results", "summary"))
    return G


@pytest.mark.parametrize("depth", [1, None], ids=["folder", "module"])
def test_nothing_is_in_a_cycle(imports, depth):
    G = nx.relabel_nodes(imports, lambda module: module[:depth])
    assert [group for group in nx.strongly_connected_components(G) if len(group) > 1] == []


def test_the_stored_formats_know_nothing_of_the_results(imports):
    assert {module[0] for module in nx.descendants(imports, ("_stored",))} == {"_base"}
