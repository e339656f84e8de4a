"""What a release wrote opens in every later one. Add files to released/, and never change them."""

import json
from pathlib import Path

import pytest

import nx_misssbm as ms

FIRST = Path(__file__).with_name("released") / "0.1.0.graphml"


def test_the_first_releases_output_opens_whole():
    G = ms.read_graph(FIRST)
    assert list(G) == ["Björn", "007", "NA", "=Eve", "Q&A", *"fghijkl"]
    assert G.nodes["Q&A"] == {
        "observed": False,
        "side": "a",
        "age": 24,
        "sbm_block": 0,
        "sbm_confidence": pytest.approx(1),
    }
    assert G.edges["007", "NA"] == {
        "observed": True,
        "present": True,
        "kg": 1.5,
        "sbm_probability": pytest.approx(1),
    }
    assert G.edges["Björn", "g"]["present"] is False
    assert (G.graph["title"], G.graph["sbm_design"], G.graph["sbm_n_blocks"]) == (
        "Two cliques",
        "node",
        2,
    )
    assert json.loads(G.graph["sbm_sampling"]) == {"rho": pytest.approx(8 / 12)}
    counts = ms.describe(G)
    assert (counts.n_edges, counts.n_missing, counts.n_unobserved_nodes) == (28, 6, 4)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_the_first_releases_output_resumes(library):
    G = ms.read_graph(FIRST, library=library)
    fit = ms.fit_sbm(G, design="node", init="sbm_block", write=False)
    assert ms.adjusted_rand(G, fit, "sbm_block") == 1
    assert (fit.n_blocks, fit.converged) == (2, True)
