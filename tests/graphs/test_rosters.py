"""Ties known among the participants only, and non-response among skipped answers."""

import re

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import contents, in_both, in_library
from tests.graphs.planted import ONE_KIND, planted

pytestmark = in_both


def roster(directed=False):
    """The first half of the nodes took part, and the graph does not say that it is a roster."""
    G = planted(ONE_KIND, directed)
    nx.set_node_attributes(G, {node: i < 60 for i, node in enumerate(G)}, "observed")
    G.remove_edges_from([e for e in G.edges if not all(G.nodes[v]["observed"] for v in e)])
    return G


@pytest.mark.parametrize("directed", [False, True])
def test_a_pair_is_seen_only_if_both_its_nodes_are(library, directed):
    network = planted(ONE_KIND, directed)
    G = ms.observe(in_library(network, library), "node", 0, rho=0.5, reveals="induced")
    _, nodes, edges = contents(G)
    took_part = [node for node, flags in nodes if flags["observed"]]
    k = len(took_part)
    assert len(edges) == len(network.subgraph(took_part).edges)
    assert ms.describe(G).n_missing == (120 * 119 - k * (k - 1)) // (2 - directed)


def test_a_roster_is_counted_without_listing_its_missing_pairs(library):
    G = nx.empty_graph(100_000)
    nx.add_path(G, range(3))
    nx.set_node_attributes(G, dict.fromkeys(range(3), True), "observed")
    counts = ms.describe(in_library(G, library), reveals="induced")
    assert counts.n_missing == 100_000 * 99_999 // 2 - 3


@pytest.mark.parametrize("strays", [0, 2])
@pytest.mark.parametrize("directed", [False, True])
def test_a_survey_that_reaches_no_other_node_is_a_roster(library, directed, strays):
    G = roster(directed)
    G.add_edges_from((f"n{i}", "n100") for i in range(strays))
    G = in_library(G, library)
    with pytest.warns(ms.DataWarning, match="No tie touches.*reveals='induced'"):
        assert ms.describe(G) == ms.describe(G, reveals="induced")
    assert ms.describe(G, reveals="both").n_missing == 60 * 59 / (2 - directed)


def test_a_small_snowball_in_a_large_graph_is_no_roster(library):
    G = nx.empty_graph(20_000)
    G.update(nx.ring_of_cliques(3, 10))
    nx.set_node_attributes(G, dict.fromkeys(range(20), True), "observed")
    assert ms.describe(in_library(G, library)).n_unobserved_nodes == 19_980


@pytest.mark.parametrize("design", ["block-node", "degree"])
def test_designs_that_need_to_see_the_others_are_refused(library, design):
    with pytest.raises(ms.InputError, match="not identified under reveals='induced'"):
        ms.fit_sbm(in_library(roster(), library), 2, design, reveals="induced")


@pytest.mark.parametrize("skipped", [0.001, 0.03])
@pytest.mark.parametrize(
    ("directed", "reveals"),
    [(False, "both"), (False, "induced"), (True, "both"), (True, "row"), (True, "induced")],
)
def test_non_respondents_are_recognised_among_skipped_answers(library, directed, reveals, skipped):
    A, rng = nx.to_numpy_array(planted(ONE_KIND, directed), weight=None), np.random.default_rng(0)
    absent, lost = np.arange(120) < 40, rng.random(A.shape) < skipped
    row, column = absent[:, None], absent[None]
    unasked = {"both": row & column, "row": row, "induced": row | column}[reveals]
    A[unasked | (lost if directed else np.triu(lost) | np.triu(lost).T)] = np.nan
    np.fill_diagonal(A, 0)
    G = ms.from_adjacency(A, directed=directed, library=library)
    assert ms.describe(G).n_missing == np.isnan(A).sum() / (2 - directed)
    assert ms.fit_sbm(G, 1, "node").sampling["rho"] == pytest.approx(80 / 120)


def test_pairs_lost_at_random_make_no_node_unobserved(library):
    G = ms.observe(in_library(planted(ONE_KIND), library), "dyad", 0, rho=0.3)
    assert ms.describe(G).n_unobserved_nodes == 0


@pytest.mark.parametrize(
    ("reverse", "message"),
    [(False, "No tie leaves .*reveals='row'"), (True, "No tie leads to .* come to them")],
)
def test_nominations_are_recognised(library, reverse, message):
    G = ms.observe(planted(ONE_KIND, True), "node", 0, rho=0.6, reveals="row")
    hidden = sum(p for *_, p in ms.fit_sbm(G, 1, "node", write=False).predict())
    del G.graph["reveals"]
    with pytest.warns(ms.DataWarning, match=message) as caught:
        fit = ms.fit_sbm(in_library(G.reverse() if reverse else G, library), 1, "node")
    assert len(caught) == 1
    assert re.search(message, fit.summary())
    assert sum(p for *_, p in fit.predict()) == pytest.approx(hidden, rel=0.02)


@pytest.mark.parametrize("sampled", [0, 1])
def test_ties_that_all_run_from_one_side_to_the_other_give_no_warning(library, sampled):
    G = nx.DiGraph(list(nx.bipartite.random_graph(40, 40, 0.3, seed=0).edges))
    for node, data in G.nodes(data=True):
        data.update(side=node // 40, observed=node // 40 != sampled or node % 2 == 0)
    assert ms.describe(in_library(G, library), bipartite="side").n_unobserved_nodes == 20
