"""Each kind of study, from the sample to the completed graphs and back from a file."""

import pickle
import warnings
from itertools import product

import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import contents, in_library
from tests.graphs.planted import ONE_KIND, TWO_KINDS, planted
from tests.simulated import MODELS

ONE_SIDE = {"blocks": "kind", "rho": {"plant": 0.6, "insect": 0}}
#: The network, how it is sampled, and the design to fit.
STUDIES = {
    "roster": (ONE_KIND, "node", {"rho": 0.6, "reveals": "induced"}, "auto"),
    "both sides surveyed": (TWO_KINDS, "node", {"rho": 0.6}, "node"),
    "one side surveyed": (TWO_KINDS, "block-node", ONE_SIDE, "auto"),
    "roster of two kinds": (TWO_KINDS, "node", {"rho": 0.7, "reveals": "induced"}, "auto"),
    "pairs of two kinds": (TWO_KINDS, "dyad", {"rho": 0.6}, "dyad"),
}


@pytest.mark.parametrize(("directed", "model"), list(product([False, True], MODELS)))
@pytest.mark.parametrize("study", STUDIES)
def test_a_study_from_end_to_end(study, directed, model, tmp_path):
    connectivity, drawn, parameters, design = STUDIES[study]
    network, Q = planted(connectivity, directed), len(connectivity)
    library = ["networkx", "igraph"][(MODELS.index(model) + directed) % 2]
    sides = "kind" if Q == 4 else None
    G = ms.observe(in_library(network, library), drawn, 0, bipartite=sides, **parameters)
    options = {"weight": "visits", "init": "block"} if directed else {}
    fit = ms.fit_sbm(G, Q, design, model=model, seed=0, **options)
    counts, kind = ms.describe(G), dict(network.nodes(data="kind"))

    with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
        assert ms.adjusted_rand(G, fit, "block") > 0.9
    np.testing.assert_allclose(fit.proportions, 1 / Q, atol=0.1)
    low, high = fit.intervals(0.9999)["connectivity"]
    assert np.all(np.sort(low, None) <= np.sort(connectivity, None))
    assert np.all(np.sort(high, None) >= np.sort(connectivity, None))

    chances = {(u, v): p for u, v, p in fit.predict()}
    assert len(chances) == counts.n_missing
    assert [p for *_, p in fit.top_missing(5)] == pytest.approx(sorted(chances.values())[:-6:-1])
    hidden = len(network.edges) - counts.n_edges
    assert sum(chances.values()) == pytest.approx(hidden, rel=0.2)
    assert ms.describe(ms.impute(G, fit)).n_edges - counts.n_edges == sum(
        p > 0.5 for p in chances.values()
    )
    (draw,) = ms.draw_graphs(G, fit, 1, seed=0)
    added = {(u, v) for u, v, flags in contents(draw)[2] if flags["sbm_imputed"]}
    assert len(added) == pytest.approx(hidden, rel=0.3)
    assert all(pair in chances or (not directed and pair[::-1] in chances) for pair in added)
    assert not sides or all(kind[u] != kind[v] for u, v in chances)

    assert pickle.loads(pickle.dumps(fit)).summary() == fit.summary()
    ms.write_graph(G, tmp_path / "sample.graphml")
    assert ms.describe(ms.read_graph(tmp_path / "sample.graphml")) == counts


def test_communities_of_two_kinds_have_a_rate_for_each_direction():
    connectivity = TWO_KINDS.copy()
    connectivity[2, 1] = connectivity[3, 0] = 0.12
    G = planted(connectivity, directed=True)
    fit = ms.fit_sbm(G, model="communities", bipartite="kind", init="block", max_iter=50)
    np.testing.assert_allclose(fit.connectivity[[0, 3], [3, 0]], [0.05, 0.12], atol=0.025)
