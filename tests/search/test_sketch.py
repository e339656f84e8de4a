"""The sketch of a small graph's partitions, against dense counts."""

import numpy as np
import pytest
from scipy.special import xlogy

import nx_misssbm as ms
from nx_misssbm._search.sketch import Sketch
from tests.inside import model_of
from tests.simulated import planted_model


def dense_loglik(G, labels, reveals):
    """Of the plain model, with the labels' own term."""
    A, asked = np.array(G.get_adjacency().data), np.array(G.vs["observed"])
    seen = (asked[:, None] | (asked & (reveals == "both"))) & ~np.eye(len(A), dtype=bool)
    Z = np.eye(labels.max() + 1)[labels]
    edges, pairs, sizes = Z.T @ A @ Z, Z.T @ seen @ Z + 1e-12, Z.sum(axis=0)
    cells = xlogy(edges, edges / pairs) + xlogy(pairs - edges, 1 - edges / pairs)
    return cells.sum() / (1 if G.is_directed() else 2) + xlogy(sizes, sizes).sum()


@pytest.mark.parametrize(("directed", "reveals"), [(False, "both"), (True, "both"), (True, "row")])
def test_the_losses_of_a_sketch_differ_as_the_icls_of_its_partitions(directed, reveals):
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 90, 15, rng, directed=directed)
    G = ms.observe(whole, "node", rng, rho=0.6, reveals=reveals)
    model = model_of(G, "node")
    sketch = Sketch(model, range(1, 7), rng)
    sketch.begin(patience=3)
    gaps = [
        model.penalty(np.zeros(Q, int))
        - 2 * dense_loglik(G, sketch.labels(Q), reveals)
        - sketch._best[Q].loss
        for Q in range(1, 7)
    ]
    assert np.ptp(gaps) < 0.1
    assert ms.adjusted_rand(whole, sketch.labels(sketch.leaders()[0]), "block") > 0.8
