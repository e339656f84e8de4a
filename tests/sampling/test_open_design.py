"""What is made of a sample whose design nobody named."""

import re

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._observations.tilt import tilt_of
from nx_misssbm._observations.waves import is_snowball
from tests.draws.networks import quick_fit, school
from tests.links.samples import geometric, seen_in


def n_hidden(network, G):
    return network.number_of_edges() - ms.describe(G).n_edges


def with_refusals(network, seed):
    rng = np.random.default_rng(seed)
    willing = {node for node in network if rng.random() > 0.03}
    first = {node for node in willing if rng.random() < 0.05}
    asked = first | nx.node_boundary(network, first, willing)
    G = nx.create_empty_copy(network)
    G.add_edges_from(network.edges(asked))
    nx.set_node_attributes(G, {node: node in asked for node in G}, "observed")
    return G


HUBS = nx.powerlaw_cluster_graph(400, 4, 0.6, seed=0)
NAMED = nx.gnp_random_graph(400, 0.02, seed=0, directed=True)
SNOWBALLS = {
    "two waves": lambda seed: ms.observe(HUBS, "snowball", seed, rho=0.07),
    "three waves": lambda seed: ms.observe(
        NAMED, "snowball", seed, rho=0.02, waves=3, reveals="row"
    ),
    "directed": lambda seed: ms.observe(NAMED, "snowball", seed, rho=0.04),
    "refusals": lambda seed: with_refusals(HUBS, seed),
}
OTHERS = {
    "few": lambda seed: ms.observe(HUBS, "node", seed, rho=0.1),
    "most": lambda seed: ms.observe(HUBS, "node", seed, rho=0.95),
    "hubs": lambda seed: ms.observe(HUBS, "degree", seed, a=-3, b=0.6),
    "nominations": lambda seed: ms.observe(school(), "node", seed, rho=0.8, reveals="row"),
    "communities": lambda seed: ms.observe(
        nx.planted_partition_graph(3, 50, 0.2, 0.01, seed=0),
        "block-node",
        seed,
        rho=[1, 0.5, 0.1],
        blocks="block",
    ),
}


@pytest.mark.parametrize("case", SNOWBALLS | OTHERS)
def test_snowballs_are_recognised_and_nothing_else_is(case):
    found = [is_snowball(seen_in((SNOWBALLS | OTHERS)[case](seed))) for seed in range(20)]
    assert sum(found) >= 18 if case in SNOWBALLS else not any(found)


def test_a_fit_names_the_snowball():
    assert quick_fit(SNOWBALLS["two waves"](0), "auto", 2).design == "snowball"


@pytest.mark.parametrize(
    ("design", "rates", "tilts"),
    [
        ("node", {"rho": 0.5}, False),
        ("degree", {"a": -1.5, "b": 0.2}, True),
        ("dyad", {"rho": 0.6}, False),
        ("double-standard", {"rho0": 0.4, "rho1": 0.8}, True),
        ("double-standard", {"rho0": 0.7, "rho1": 0.4}, True),
    ],
)
def test_an_instrument_is_calibrated_on_a_network_that_is_no_block_model(design, rates, tilts):
    network, misses, evidence = nx.powerlaw_cluster_graph(200, 4, 0.7, seed=0), [], []
    for seed in range(20):
        G = ms.observe(network, design, seed, **rates)
        tilt = tilt_of(seen_in(G), design in ("node", "degree"))
        misses.append((np.log1p(n_hidden(network, G)) - tilt.tilted.centre) / tilt.tilted.spread)
        evidence.append(tilt.evidence)
    assert np.mean(np.abs(misses) < 2) >= 0.85
    assert np.std(misses) > 0.4
    assert (np.median(evidence) > 0) == tilts


def test_even_degrees_are_not_taken_for_sampling_by_degree():
    network = nx.random_regular_graph(10, 150, seed=0)
    fits = [quick_fit(ms.observe(network, "node", s, rho=0.5), "auto", 1) for s in range(6)]
    fooled = [fit for fit in fits if min(fit.candidates, key=lambda c: c.icl).design == "degree"]
    assert fooled
    assert {fit.design for fit in fits} == {"node"}
    assert "Passed over" in fooled[0].summary()


def test_the_summary_and_the_links_expect_the_hidden_edges():
    network = geometric()
    G = ms.observe(network, "double-standard", 0, rho0=0.4, rho1=0.8)
    with pytest.warns(ms.FitWarning, match="hidden edges is in doubt.*name the design"):
        fit = quick_fit(G, "auto", 2, init=[set(list(G)[::2]), set(list(G)[1::2])], max_iter=5000)
    line = re.search(r"hidden edges: (\d+) \(95% interval (\d+) to (\d+)\)", fit.summary())
    expected, low, high = map(int, line.groups())
    assert low <= n_hidden(network, G) <= high < 3 * low
    links = ms.fit_links(G, fit, seed=0)
    assert sum(p for *_, p in links.predict()) == pytest.approx(expected, rel=0.05)
    drawn = [H.number_of_edges() for H in ms.draw_graphs(G, links, 20, seed=0)]
    assert np.median(drawn) - ms.describe(G).n_edges == pytest.approx(expected, rel=0.15)


def test_designs_that_cannot_be_told_apart_widen_the_estimate():
    """In a random graph, nothing shows whether edges are seen more often than non-edges."""
    network = nx.gnp_random_graph(80, 0.1, seed=0)
    G, widths = ms.observe(network, "dyad", 0, rho=0.6), []
    for design in "dyad", "auto":
        fit = quick_fit(G, design, 1)
        value, low, high = ms.estimate(G, fit, statistics="density", n_draws=60, seed=0)["density"]
        assert value == pytest.approx(nx.density(network), rel=0.1)
        widths.append(high - low)
    assert widths[1] > 1.5 * widths[0]
