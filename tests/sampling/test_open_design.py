"""What is made of a sample whose design nobody named."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from nx_misssbm._sampling.instrument import shift_test_of
from tests.imputation.networks import quick_fit, school
from tests.inside import variational_fit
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


@pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")  # one block fits none of them
@pytest.mark.parametrize("case", SNOWBALLS | OTHERS)
def test_snowballs_are_recognised_and_nothing_else_is(case):
    samples = map((SNOWBALLS | OTHERS)[case], range(20))
    found = [quick_fit(G, "auto", 1, model="plain").design == "snowball" for G in samples]
    assert sum(found) >= 18 if case in SNOWBALLS else not any(found)


def test_a_fit_names_the_snowball():
    assert quick_fit(SNOWBALLS["two waves"](0), "auto", 2).design == "snowball"


@pytest.mark.parametrize(
    ("design", "rates", "is_shifted"),
    [
        ("node", {"rho": 0.5}, False),
        ("degree", {"a": -1.5, "b": 0.2}, True),
        ("dyad", {"rho": 0.6}, False),
        ("double-standard", {"rho0": 0.4, "rho1": 0.8}, True),
        ("double-standard", {"rho0": 0.7, "rho1": 0.4}, True),
    ],
)
def test_an_instrument_is_calibrated_on_a_network_that_is_no_block_model(design, rates, is_shifted):
    network, misses, evidence = nx.powerlaw_cluster_graph(200, 4, 0.7, seed=0), [], []
    for seed in range(20):
        G = ms.observe(network, design, seed, **rates)
        shift = shift_test_of(seen_in(G), design in ("node", "degree"))
        misses.append(
            (np.log1p(n_hidden(network, G)) - shift.shifted.centre) / shift.shifted.spread
        )
        evidence.append(shift.evidence)
    assert np.mean(np.abs(misses) < 2) >= 0.85
    assert np.std(misses) > 0.4
    assert (np.median(evidence) > 0) == is_shifted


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
    halves = [set(list(G)[::2]), set(list(G)[1::2])]  # which tell nothing, and stay so
    with pytest.warns(ms.FitWarning, match="hidden edges is in doubt.*name the design"):
        fit = variational_fit(G, model="degree-corrected", init=halves, max_iter=5000, seed=0)
    line = re.search(r"hidden edges: (\d+) \(95% interval (\d+) to (\d+)\)", fit.summary())
    expected, low, high = map(int, line.groups())
    seen = ms.describe(G)
    at_random = seen.n_edges * (1 / seen.sampling_rate - 1)
    assert n_hidden(network, G) / 2 < low <= n_hidden(network, G)
    assert high == pytest.approx(at_random, rel=0.01)
    links = ms.fit_links(G, fit, seed=0)
    assert sum(p for *_, p in links.predict()) == pytest.approx(expected, rel=0.05)
    drawn = [H.number_of_edges() for H in ms.draw_graphs(G, links, 20, seed=0)]
    assert np.median(drawn) - ms.describe(G).n_edges == pytest.approx(expected, rel=0.15)


def met_by_season(seed):
    """Two species meet if they are out on one day, and some are out on many more than others."""
    rng = np.random.default_rng(seed)
    plants, insects = rng.lognormal(0, 1, (40, 1)), rng.lognormal(0, 1, (90, 1))
    out = [rng.random((len(each), 30)) < 0.07 * each for each in (plants, insects)]
    return out[0] @ out[1].T, rng.random((40, 90)) < 0.1 * np.sqrt(plants * insects.T)


@pytest.mark.parametrize("seed", range(3))
def test_pairs_that_never_met_are_taken_at_random(seed):
    met, web = met_by_season(seed)
    names = [f"plant {i}" for i in range(40)], [f"insect {i}" for i in range(90)]
    G = ms.read_graph(pd.DataFrame(np.where(met, web, np.nan), *names), layout="bipartite")
    links = ms.fit_links(G, seed=0)
    assert links.fit.design == "dyad"
    assert 0.6 < sum(p for *_, p in links.predict()) / web[~met].sum() < 1.8


@pytest.mark.filterwarnings("ignore:No pair was observed between")
@pytest.mark.parametrize("directed", [False, True])
def test_groups_that_were_observed_apart_are_taken_at_random(directed):
    A = nx.to_numpy_array(nx.gnp_random_graph(45, 0.3, seed=0, directed=directed))
    group = np.arange(45) // 15
    G = ms.from_adjacency(np.where(group == group[:, None], A, np.nan), directed=directed)
    value, low, high = ms.estimate(G, statistics="density", n_draws=20, seed=0)["density"]
    assert value == pytest.approx(0.3, abs=0.06)
    assert 0.15 < low < 0.3 < high < 0.45


@pytest.mark.filterwarnings("ignore::nx_misssbm.ConvergenceWarning")
def test_blocks_of_a_random_survey_are_not_its_respondents():
    for seed in range(12):
        G = ms.observe(nx.gnp_random_graph(90, 0.1, seed=seed), "node", seed, rho=0.5)
        assert ms.adjusted_rand(G, ms.fit_sbm(G, 2, seed=0), "observed") < 0.3


def test_those_who_are_listed_for_being_named_do_not_show_a_design():
    network = nx.gnp_random_graph(600, 0.012, seed=0)
    G = ms.observe(network, "node", 0, rho=0.2)
    G.remove_nodes_from([v for v in nx.isolates(G.copy()) if not G.nodes[v]["observed"]])
    fit = quick_fit(G, "auto", 2)
    assert fit.design == "node"
    assert "weighed" not in fit.summary()


@pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")
def test_an_interval_reaches_the_answer_at_random_unless_the_design_is_named():
    network = geometric()
    G = ms.observe(network, "double-standard", 0, rho0=0.4, rho1=0.8)
    found = {
        design: ms.estimate(G, design=design, statistics="density", n_draws=20, seed=0)["density"]
        for design in ("dyad", "double-standard", None)
    }
    assert found[None].value == pytest.approx(nx.density(network), rel=0.1)
    assert found[None].high > 0.95 * found["dyad"].value > found["double-standard"].high


def test_a_gap_that_no_shift_explains_gives_none_any_weight():
    """Respondents name one another far more than the rest, however many names they give."""
    network = nx.planted_partition_graph(2, 80, 0.1, 0.02, seed=0, directed=True)
    G = ms.observe(network, "block-node", 0, rho=[0.8, 0.2], blocks="block", reveals="row")
    summary = quick_fit(G, "auto", 1).summary()
    assert "'node' 100%" in summary
    assert "'degree'" not in summary
