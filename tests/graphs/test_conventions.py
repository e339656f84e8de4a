"""What the users of each library take for granted."""

import pickle
import random
from collections import UserDict
from dataclasses import dataclass, field

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.planted import ONE_KIND, planted


def named_by_integers(first=0):
    """A fitted igraph graph whose vertices' names are their indices, shuffled."""
    edges = list(nx.convert_node_labels_to_integers(planted(ONE_KIND), first).edges)
    random.Random(0).shuffle(edges)
    g = igraph.Graph.TupleList(edges)
    return g, ms.fit_sbm(g, 2, seed=0)


def test_integers_that_could_be_indices_are_names_with_a_warning():
    g, fit = named_by_integers()
    clustering = fit.vertex_clustering(g)
    with pytest.warns(ms.DataWarning, match="pass the VertexClustering itself"):
        assert ms.adjusted_rand(g, fit, list(clustering)) < 0.5
    for unmistakable in (clustering, clustering.membership, fit.communities()):
        assert ms.adjusted_rand(g, fit, unmistakable) == 1


def test_integers_that_can_only_be_indices_are_taken_so():
    g, fit = named_by_integers(first=1)
    assert ms.adjusted_rand(g, fit, list(fit.vertex_clustering(g))) == 1


def test_predict_takes_indices_on_request_and_warns_where_it_may_have_been_given_some():
    g, fit = named_by_integers()
    fit, indices = pickle.loads(pickle.dumps(fit)), g.get_edgelist()
    names = [tuple(g.vs[pair]["name"]) for pair in indices]
    for pairs, flag in ((indices, True), (names, False)):
        found = list(fit.predict(pairs, indices=flag))
        assert [pair[:2] for pair in found] == pairs
        assert [p for *_, p in found] == pytest.approx(g.es["sbm_probability"])
    with pytest.warns(ms.DataWarning, match="indices=True") as caught:
        assert list(fit.predict(names)) == found
    assert len(caught) == 1


def test_pythons_own_generator_is_a_seed():
    network = planted(ONE_KIND)
    first, again, other = (
        ms.observe(network, "node", random.Random(k), rho=0.5) for k in (1, 1, 2)
    )
    assert nx.utils.graphs_equal(first, again)
    assert not nx.utils.graphs_equal(first, other)
    assert ms.fit_sbm(first, 2, "node", seed=random.Random(1)).n_blocks == 2


def test_a_view_warns_and_leaves_its_parents_graph_attributes_alone():
    G = planted(ONE_KIND)
    ms.fit_sbm(G, 2, seed=0)
    before, view = dict(G.graph), G.subgraph(list(G)[:40])
    ms.fit_sbm(view, 1, write=False)
    G.__networkx_cache__["backends"] = {}
    with pytest.warns(ms.DataWarning, match=r"is a view.*\.copy\(\)"):
        ms.fit_sbm(view, 1)
    assert (G.graph, view.graph["sbm_n_blocks"]) == (before, 1)
    assert G.__networkx_cache__ == {}


@dataclass(frozen=True)
class Salted:
    """A node whose hash changes with the salt, as that of text does with PYTHONHASHSEED."""

    number: int
    salt: int = field(compare=False)

    def __hash__(self):
        return hash((self.salt, self.number))


def test_a_view_gives_one_result_in_whatever_order_it_lists_its_nodes():
    def results(salt):
        G = nx.relabel_nodes(nx.gnp_random_graph(100, 0.3, seed=0), lambda v: Salted(v, salt))
        nx.set_node_attributes(G, {node: node.number % 7 for node in G}, "x")
        view = G.subgraph(list(G)[:40])
        fit = ms.fit_sbm(view, 4, covariates=["x"], seed=0, write=False)
        assert fit.nodes == list(view)
        sample = ms.observe(view, "node", 0, rho=0.5)
        labels = {node.number: q for node, q in zip(view, fit.labels.tolist(), strict=True)}
        np.testing.assert_array_equal(fit.membership.argmax(axis=1), fit.labels)
        return labels, fit.icl, {node.number for node, seen in sample.nodes("observed") if seen}

    first, second = results(1), results(2)
    assert list(first[0]) != list(second[0])
    assert first == second


@pytest.mark.parametrize("wrap", [lambda: np.random, lambda: nx.utils.PythonRandomInterface()])
def test_numpys_global_generator_is_a_seed(wrap):
    def respondents(k):
        np.random.seed(k)  # noqa: NPY002
        return dict(ms.observe(nx.path_graph(40), "node", wrap(), rho=0.5).nodes("observed"))

    assert respondents(1) == respondents(1) != respondents(2)


def views():
    multi = nx.MultiGraph(nx.karate_club_graph())
    multi.add_edges_from([(0, 1), (2, 3), (5, 6)], weight=7)
    arrows = nx.MultiDiGraph(list(multi.edges))
    arrows.add_edge(1, 0)
    return {
        "edges": multi.edge_subgraph(list(multi.edges)[::2]),
        "nodes": multi.subgraph(range(3, 20)),
        "hidden keys": nx.restricted_view(multi, [4], [(0, 1, 0), (0, 2, 0)]),
        "arrows": arrows.edge_subgraph(list(arrows.edges)[::2]),
        "reversed": arrows.reverse(copy=False),
        "undirected": nx.DiGraph(arrows).to_undirected(as_view=True),
        "directed": multi.to_directed(as_view=True),
    }


@pytest.mark.parametrize("name", views())
def test_a_view_is_read_as_its_copy_is(name):
    view = views()[name]
    assert ms.describe(view) == ms.describe(view.copy())
    assert nx.utils.edges_equal(ms.observe(view, "node", rho=1).edges, view.copy().edges)


class Ledger(nx.Graph):
    """None of its mappings is a dict."""

    node_dict_factory = node_attr_dict_factory = graph_attr_dict_factory = UserDict
    adjlist_outer_dict_factory = adjlist_inner_dict_factory = edge_attr_dict_factory = UserDict


def test_a_graph_of_other_mappings_than_dicts_gives_the_same_results():
    def results(kind):
        G = ms.observe(kind(planted(ONE_KIND)), "dyad", 0, rho=0.7)
        completed = ms.impute(G, ms.fit_sbm(G, 2, "dyad", seed=0), threshold=0.2)
        assert type(completed) is kind
        return dict(G.nodes("sbm_block")), list(completed.edges(data="sbm_probability"))

    assert results(Ledger) == results(nx.Graph)


def test_edges_that_share_their_attributes_are_copied_and_never_written_to():
    shared = {"weight": 1}

    class Thin(nx.Graph):
        edge_attr_dict_factory = staticmethod(lambda: shared)

    G, plain = Thin(nx.karate_club_graph().edges), nx.Graph(nx.karate_club_graph().edges)
    thin, usual = (ms.observe(each, "dyad", 0, rho=0.7) for each in (G, plain))
    assert list(thin.edges(data="observed")) == list(usual.edges(data="observed"))
    with pytest.warns(ms.DataWarning, match="No result was written to the edges"):
        fit = ms.fit_sbm(G, 2, seed=0)
    assert [block for _, block in G.nodes("sbm_block")] == fit.labels.tolist()
    assert ms.describe(ms.impute(G, fit)).n_edges == 78
    assert shared == {"weight": 1}


@pytest.mark.parametrize("dtype", [float, np.float32])
def test_a_matrixs_nan_is_not_silently_an_edge(dtype):
    A = nx.to_numpy_array(nx.cycle_graph(6), dtype=dtype)
    A[0, 3] = A[3, 0] = np.nan
    G = nx.from_numpy_array(A)
    for graph in (G, igraph.Graph.from_networkx(G)):
        with pytest.warns(ms.DataWarning, match=r"1 edge.*\(0, 3\).*from_adjacency"):
            ms.describe(graph)
    G.edges[0, 3]["observed"] = True
    G.edges[0, 1]["weight"] = None
    assert ms.describe(G).n_edges == 7
