"""Surveys with no roster, and people with no row of nominations."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from nx_misssbm._data.population import Naming
from tests.links.samples import seen_in
from tests.surveys.samples import density, who_names_whom

pytestmark = pytest.mark.filterwarnings("ignore:The sample is too thin")
NAMED = who_names_whom(500, 0.08)


def without_roster(named, directed=False, **options):
    """A fifth respond, and the table has only them and those whom they named."""
    ties = pd.DataFrame([(u, v) for u, v in named.edges if u % 5 == 0], columns=["ego", "alter"])
    return ms.read_graph(ties, observed_nodes="sources", directed=directed, **options)


@pytest.mark.parametrize("kind", ["reports", "agreeing", "directed"])
def test_the_population_is_estimated(kind):
    ratios, sizes = [], []
    for seed in range(5):
        named = who_names_whom(500, 0.08 if kind != "agreeing" else 0.065, seed=seed)
        named = named.to_undirected().to_directed() if kind == "agreeing" else named
        G = without_roster(named, kind == "directed")
        if kind == "directed":
            G.graph["reveals"] = "row"
        result = ms.estimate(G, statistics=["density", "degree"], n_draws=8, seed=0)
        assert len(result["degree"].value) == len(result.nodes) == len(G) < 450
        truth = nx.density(named if kind == "directed" else nx.Graph(named))
        ratios.append(result["density"].value / truth)
        sizes.append(int(re.search(r"estimated at (\d+)", " ".join(str(result).split()))[1]))
    assert np.mean(ratios) == pytest.approx(1, abs=0.12)
    assert np.mean(sizes) == pytest.approx(500, rel=0.08)


def test_a_known_population_is_used():
    G = without_roster(NAMED)
    given = density(G, population=500)
    assert given.value == pytest.approx(nx.density(nx.Graph(NAMED)), rel=0.15)
    assert density(G, population=len(G)).value > 1.25 * given.value


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_the_users_functions_and_attributes_meet_the_unnamed(library):
    G = without_roster(NAMED, library=library)
    n_listed = ms.describe(G).n_nodes
    if library == "igraph":
        G.vs["team"] = [k % 3 for k in range(n_listed)]
        own = {"size": lambda H: H.vcount(), "own": lambda H: H.degree()}
    else:
        nx.set_node_attributes(G, {v: k % 3 for k, v in enumerate(G)}, "team")
        own = {"size": len, "own": nx.degree}
    options = {"homophily": "team", "population": 500, "n_draws": 30, "seed": 0}
    result = ms.estimate(G, statistics=own | {"degree": "degree"}, related=G, **options)
    assert result["size"].value == 500
    assert result["own"].value == pytest.approx(result["degree"].value)
    assert abs(result["homophily:team"].value) < 0.2
    assert ms.describe(G).n_nodes == n_listed


def test_a_roster_is_not_taken_for_none():
    network = nx.Graph(NAMED)
    for seed in range(5):
        G = ms.observe(network, "node", seed, rho=0.2)
        assert "roster" not in str(ms.estimate(G, design="node", statistics="density", n_draws=2))


def test_respondents_who_never_name_one_another_need_a_population():
    stars = nx.DiGraph((5 * u, 5 * (4 * u + k) + 1) for u in range(30) for k in range(4))
    with pytest.raises(ms.InputError, match=r"any size.*population=.*150"):
        ms.estimate(without_roster(stars))


@pytest.mark.parametrize(("population", "words"), [(10, "has 34 nodes"), (50, "no such survey")])
def test_a_population_that_cannot_be_is_refused(population, words):
    with pytest.raises(ms.InputError, match=words):
        ms.estimate(nx.karate_club_graph(), population=population)


def test_one_who_has_no_row_of_nominations_did_not_answer(tmp_path):
    (path := tmp_path / "class.csv").write_text("ego,friend1,friend2\nAna,Bo,Cy\nBo,,\n")
    roster = pd.DataFrame({"name": ["Ana", "Bo", "Cy", "Dee"]})
    G = ms.read_graph(path, layout="nominations", nodes=roster, directed=True)
    assert dict(G.nodes(data="observed")) == {"Ana": True, "Bo": True, "Cy": False, "Dee": False}
    assert ms.describe(G).n_missing == 2 * 3


def test_a_population_leaves_pairs_missing_where_the_graph_had_none():
    G = nx.gnp_random_graph(40, 0.3, seed=0)
    G.nodes[0]["observed"] = False
    assert ms.estimate(G, statistics="density").n_draws == 0
    assert density(G, population=45).value < nx.density(G)


def test_the_populations_interval_allows_for_returned_ties():
    """A tie names both its ends at once. Without that, the interval holds in five of six."""
    held = []
    for seed in range(100):
        G = nx.fast_gnp_random_graph(400, 0.015, seed=seed)
        nx.set_node_attributes(G, {v: v < 50 for v in G}, "observed")
        G.remove_edges_from([edge for edge in G.edges if min(edge) >= 50])
        G.remove_nodes_from([v for v in nx.isolates(G) if v >= 50])
        naming = Naming.of(seen_in(G))
        held.append(naming.quantile(0.025) <= 400 - len(G) <= naming.quantile(0.975))
    assert np.mean(held) >= 0.91
