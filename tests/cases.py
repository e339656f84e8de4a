"""The reference networks, and missSBM's results on them, which lie outside the project."""

import json
import runpy
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np

import nx_misssbm as ms

SHARED = Path(__file__).parents[2] / "shared"


@cache
def peer():
    return json.loads((SHARED / "peer" / "missSBM.json").read_text())


@cache
def truth():
    return json.loads((SHARED / "data" / "simulated" / "truth.json").read_text())


@cache
def matrix(case):
    """A case's adjacency matrix, with NaN at the missing pairs."""
    if case in truth():
        return np.genfromtxt(SHARED / "data" / "simulated" / f"{case}.csv.gz", delimiter=",")
    if case != "esr1_35":
        return as_matrix(nx.read_graphml(SHARED / "data" / f"{case}.graphml"))
    scored = ms.read_graph(SHARED / "data" / "esr1_scores.csv")
    scored.remove_nodes_from(["ESR1", "ZNF44"])
    return as_matrix(ms.from_scores(scored, 0.35), sorted(scored))


def as_matrix(G, nodes=None):
    """An undirected NetworkX graph's matrix of 0, 1 and NaN."""
    place = {node: i for i, node in enumerate(nodes or G)}
    hidden = np.array([not G.nodes[node].get("observed", True) for node in place])
    A = np.where(np.outer(hidden, hidden), np.nan, 0.0)
    for u, v, flags in G.edges(data=True):
        value = flags.get("present", True) if flags.get("observed", True) else np.nan
        A[place[u], place[v]] = A[place[v], place[u]] = value
    np.fill_diagonal(A, 0)
    return A


def graph(case, library="networkx"):
    directed = truth().get(case, {}).get("directed", False)
    return ms.from_adjacency(matrix(case), directed=directed, library=library)


def score(A, labels, design):
    """The ICL of a hard partition, by a dense formula that is neutral between programs."""
    return runpy.run_path(str(SHARED / "peer" / "score.py"))["icl"](A, np.asarray(labels), design)
