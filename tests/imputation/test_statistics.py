"""With nothing missing the values are exact, and sampled sources are unbiased."""

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._data.observation import Observation
from nx_misssbm._imputation.measure import Workload, sources_of
from nx_misssbm._imputation.statistics import STATISTICS
from nx_misssbm._imputation.whole import Whole
from tests.imputation.networks import school
from tests.links.samples import geometric, seen_in, two_sided


def by_networkx(G):
    U, n = nx.Graph(G), len(G)
    closeness = nx.harmonic_centrality(G.reverse() if G.is_directed() else G)
    sent = G.out_degree if G.is_directed() else G.degree
    directed = {"reciprocity": nx.reciprocity(G)}
    for name in ("in_degree", "out_degree") if G.is_directed() else ():
        directed[name] = dict(getattr(G, name))
        directed[f"{name}_spread"] = np.std(list(directed[name].values()))
    return (directed if G.is_directed() else {}) | {
        "density": nx.density(G),
        "mean_degree": np.mean([degree for _, degree in sent]),
        "transitivity": nx.transitivity(U),
        "clustering": nx.average_clustering(U),
        "efficiency": nx.global_efficiency(U),
        "degree_spread": np.std([degree for _, degree in G.degree]),
        "giant_component": max(map(len, nx.connected_components(U))) / n,
        "degree": dict(G.degree),
        "betweenness": nx.betweenness_centrality(G, normalized=False),
        "closeness": {node: x / (n - 1) for node, x in closeness.items()},
        "pagerank": nx.pagerank(G, tol=1e-13, max_iter=1000),
        "homophily:colour": nx.attribute_assortativity_coefficient(
            G.subgraph(list(G)[5:]), "colour"
        ),
        "homophily:age": nx.numeric_assortativity_coefficient(G, "age"),
    }


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_each_statistic_is_what_networkx_computes(kind, library):
    G = kind(school(40))
    G.add_node("alone", colour="r")
    nx.set_node_attributes(G, {node: 20 + i * 1.5 for i, node in enumerate(G)}, "age")
    nx.set_node_attributes(G, dict.fromkeys(list(G)[:5]), "colour")
    graph = G if library == "networkx" else ig.Graph.from_networkx(G)
    result, expected = ms.estimate(graph, homophily=["colour", "age"]), by_networkx(G)
    assert result.keys() == expected.keys()
    for name, (value, low, high) in result.items():
        right = expected[name]
        assert value == pytest.approx([right[u] for u in result.nodes] if np.ndim(value) else right)
        assert np.array_equal([low, high], [value, value])
    assert "exact" in str(result)


def test_two_sides_have_their_own_density_and_no_triangles():
    result = ms.estimate(G := two_sided())
    assert result["density"].value == G.number_of_edges() / 60**2
    assert "transitivity" not in result


@pytest.mark.parametrize("name", ["efficiency", "betweenness", "closeness"])
def test_sampled_sources_are_unbiased(name):
    seen, rng = seen_in(geometric(60)), np.random.default_rng(0)
    edges, function = np.array([seen.source, seen.target]), STATISTICS[name].function
    mean = np.mean([function(Whole(seen, edges, sources_of(seen, 20, rng))) for _ in range(300)], 0)
    assert mean == pytest.approx(
        function(Whole(seen, edges, None)), rel=0.15, abs=0.01 * mean.max()
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "n_edges"), [(2, 1), (65, 40), (150, 170), (131, 900)])
def test_paths_and_triangles_are_igraphs(n, n_edges, directed):
    """With more nodes than a word has bits, long paths and several components."""
    g = ig.Graph.from_networkx(nx.gnm_random_graph(n, n_edges, seed=0, directed=directed))
    result, skeleton = ms.estimate(g), g.as_undirected()
    assert result["betweenness"].value == pytest.approx(g.betweenness())
    assert result["closeness"].value == pytest.approx(g.harmonic_centrality(mode="out"))
    assert result["pagerank"].value == pytest.approx(g.pagerank())
    assert result["clustering"].value == pytest.approx(
        skeleton.transitivity_avglocal_undirected(mode="zero")
    )
    assert result["giant_component"].value == max(skeleton.components().sizes()) / n


@pytest.mark.parametrize(("n", "n_draws"), [(99_000, 20), (1_000_000, 6)])
def test_a_large_graph_gets_enough_draws(n, n_draws):
    source = np.arange(n, dtype=np.int32).repeat(1 if n > 1e5 else 10)
    seen = Observation(
        np.arange(n) % 2 > 0, source, source, np.zeros(len(source), np.int8), True, "row"
    )
    assert Workload.of(seen, None).n_draws == n_draws


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_statistics_on_request(kind):
    G = kind(school(40))
    G.add_node("alone", colour="r")
    nx.set_node_attributes(G, {v: ["no", "yes"][k % 3 == 0] for k, v in enumerate(G)}, "adopted")
    asked = ["eigenvector", "degree_distribution", "mixing:colour", "exposure:adopted"]
    result = ms.estimate(G, statistics=asked)

    vector = abs(np.linalg.eigh(nx.to_numpy_array(nx.Graph(G)))[1][:, -1])
    assert result["eigenvector"].value == pytest.approx(vector / vector.max(), abs=1e-8)
    shares = {k: count / 41 for k, count in enumerate(nx.degree_histogram(G)) if count}
    assert result["degree_distribution"].value.to_dict() == pytest.approx(shares)
    mixing = nx.attribute_mixing_matrix(G, "colour", mapping={"g": 0, "r": 1})
    assert result["mixing:colour[g, r]"].value == pytest.approx(
        mixing[0, 1] * (2 - G.is_directed())
    )
    assert result["mixing:colour"].value.sum() == pytest.approx(1)
    means = [np.mean([G.nodes[w]["adopted"] == "yes" for w in G[v]]) for v in list(G)[:-1]]
    assert result["exposure:adopted"].value == pytest.approx([*means, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("exposure:colour", "holds '[rg]'"),
        ("mixing:size", "few categories"),
        ("mixing:x", "no node"),
    ],
)
def test_an_attribute_of_the_wrong_kind_is_refused(name, words):
    G = school(40)
    nx.set_node_attributes(G, {v: k / 7 for k, v in enumerate(G)}, "size")
    with pytest.raises(ms.InputError, match=words):
        ms.estimate(G, statistics=name)


def test_the_error_of_sampled_sources_is_in_the_interval(monkeypatch):
    """With hardly a pair missing, the sources are all the error there is."""
    monkeypatch.setattr("nx_misssbm._imputation.measure.PATH_STEPS", 0)
    monkeypatch.setattr("nx_misssbm._imputation.measure.FEWEST_SOURCES", 5)
    network = geometric(100)
    G, truth = ms.observe(network, "node", 0, rho=0.93), nx.global_efficiency(network)
    fit = ms.fit_sbm(G, 1, "node")
    for seed in range(6):
        value, low, high = ms.estimate(G, fit, statistics="efficiency", n_draws=20, seed=seed)[
            "efficiency"
        ]
        assert low < truth < high
        assert low < 0.99 * value
