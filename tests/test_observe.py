import networkx as nx
import numpy as np
import pytest
from scipy.special import expit

import nx_misssbm as ms
from tests.graphs.libraries import column, contents, in_both, in_library, is_pair, matrix
from tests.simulated import ASSORTATIVE, CYCLIC, DESIGNS, NODE_CENTRED, planted, sampling_of

either_way = pytest.mark.parametrize("directed", [False, True])


def population(design, n, directed, library="igraph"):
    connectivity = CYCLIC if directed else ASSORTATIVE
    G = planted(n, connectivity, np.random.default_rng(0), library=library)
    blocks = {"blocks": "block"} if "block" in design else {}
    return G, sampling_of(design, n * connectivity.mean()) | blocks


def chances(G, design, p):
    """The chance that each node, or each pair, is observed, from the design's definition."""
    A, z, x = matrix(G), column(G, "block"), column(G, "x")
    return {
        "dyad": lambda: np.full(A.shape, p["rho"]),
        "double-standard": lambda: np.where(A, p["rho1"], p["rho0"]),
        "block-dyad": lambda: p["rho"][np.ix_(z, z)],
        "covar-dyad": lambda: expit(p["intercept"] - p["x"] * abs(x[:, None] - x)),
        "node": lambda: np.full(len(A), p["rho"]),
        "block-node": lambda: p["rho"][z],
        "degree": lambda: expit(p["a"] + p["b"] * A.sum(axis=1)),
        "covar-node": lambda: expit(p["intercept"] + p["x"] * x),
    }[design]()


def assert_rates(observed, chance, groups=()):
    for group in (chance >= 0, chance < chance.mean(), chance > chance.mean(), *groups):
        error = np.sqrt(np.sum(chance[group] * (1 - chance[group])))
        assert abs(observed[group].sum() - chance[group].sum()) <= 4.5 * error


@either_way
@pytest.mark.parametrize("design", [d for d in NODE_CENTRED if d != "snowball"])
def test_nodes_are_observed_at_the_designs_rates(design, directed):
    G, parameters = population(design, 60, directed)
    rng = np.random.default_rng(1)
    observed = [ms.observe(G, design, rng, **parameters).vs["observed"] for _ in range(60)]
    assert_rates(np.concatenate(observed), np.tile(chances(G, design, parameters), 60))


@either_way
@pytest.mark.parametrize("design", [d for d in DESIGNS if d not in NODE_CENTRED])
def test_pairs_are_observed_at_the_designs_rates(design, directed):
    G, parameters = population(design, 150, directed)
    if design == "block-dyad" and directed:
        parameters["rho"][0, 1] = 0.9
    pairs, edges = is_pair(150, directed), matrix(G) == 1
    observed = ~np.isnan(matrix(ms.observe(G, design, 1, **parameters)))
    groups = edges[pairs], ~edges[pairs]
    assert_rates(observed[pairs], chances(G, design, parameters)[pairs], groups)


@either_way
def test_a_sparse_sample_lists_the_tested_pairs_instead(directed):
    n = 1500 if directed else 2100  # so that over two million pairs are missing
    G = nx.gnm_random_graph(n, 3000, seed=0, directed=directed)
    H = ms.observe(G, "double-standard", 1, rho0=0.005, rho1=0.6)
    A, seen, pairs = matrix(G), matrix(H), is_pair(n, directed)
    assert H.number_of_edges() == np.isfinite(seen[pairs]).sum()
    assert ((seen == A) | np.isnan(seen)).all()
    assert_rates(np.isfinite(seen[pairs]), np.where(A, 0.6, 0.005)[pairs])


@pytest.mark.parametrize("reveals", [None, "both", "row"])
def test_each_wave_of_a_snowball_adds_the_neighbours_it_was_told_of(reveals):
    G = nx.gnp_random_graph(300, 0.006, seed=0, directed=bool(reveals))
    told = matrix(G) if reveals == "row" else matrix(G) + matrix(G).T
    waves = [
        column(ms.observe(G, "snowball", 0, rho=0.1, waves=k, reveals=reveals), "observed")
        for k in (1, 2, 3)
    ]
    assert_rates(waves[0], np.full(300, 0.1))
    for k in (1, 2):
        np.testing.assert_equal(waves[k], waves[k - 1] | (waves[k - 1] @ told > 0))


@either_way
@pytest.mark.parametrize("design", DESIGNS)
def test_a_sample_is_a_true_copy_and_the_same_in_both_libraries(design, directed):
    samples = []
    for library in ("networkx", "igraph"):
        G, parameters = population(design, 40, directed, library)
        before = contents(G)
        H = ms.observe(G, design, seed=0, **parameters)
        assert type(H) is type(G)
        samples.append(seen := matrix(H))
        assert ((seen == matrix(G)) | np.isnan(seen)).all()
        assert ms.describe(H).n_missing == np.isnan(seen[is_pair(40, directed)]).sum()
        np.testing.assert_equal(column(H, "x"), column(G, "x"))
        if design in NODE_CENTRED:
            assert all(data["observed"] for *_, data in contents(H)[2])
        ms.fit_sbm(H, 1, "dyad")  # writes to the copy
        assert contents(G) == before
    np.testing.assert_equal(*samples)


@in_both
def test_a_survey_of_rows_hides_all_that_leaves_the_others(library):
    G, _ = population("node", 40, True, library)
    H = ms.observe(G, "node", 0, rho=0.5, reveals="row")
    hidden = ~column(H, "observed")[:, None] & is_pair(40, True)
    np.testing.assert_equal(matrix(H), np.where(hidden, np.nan, matrix(G)))
    assert ms.describe(H).n_missing == hidden.sum()


def test_a_placeholder_does_not_tell_whether_it_hides_an_edge():
    H = ms.observe(nx.karate_club_graph(), "dyad", 0, rho=0.5)
    assert {tuple(data) for *_, data in H.edges(data=True) if not data["observed"]} == {
        ("observed",)
    }
    assert all("weight" in data for *_, data in H.edges(data=True) if data["observed"])


@in_both
@pytest.mark.parametrize("first", ["dyad", "node"])
@pytest.mark.parametrize("second", ["dyad", "node"])
def test_what_was_missing_stays_missing(library, first, second):
    G = ms.observe(in_library(nx.karate_club_graph(), library), first, 0, rho=0.6)
    np.testing.assert_equal(matrix(ms.observe(G, second, 1, rho=1)), matrix(G))
    again = matrix(ms.observe(G, second, 1, rho=0.6))
    assert ((again == matrix(G)) | np.isnan(again)).all()


@in_both
@pytest.mark.parametrize("design", ["dyad", "node"])
def test_parallel_edges_share_their_fate(library, design):
    G = nx.karate_club_graph()
    doubled = in_library(nx.MultiGraph([*G.edges, *G.edges]), library)
    H = ms.observe(doubled, design, 0, rho=0.5)
    assert 2 * ms.describe(H).n_edges == sum(data["observed"] for *_, data in contents(H)[2])


@in_both
def test_a_covariate_of_pairs_survives_where_its_pair_is_hidden(library):
    G = nx.complete_graph(20)
    nx.set_edge_attributes(G, {(u, v): {"gap": v - u, "present": u % 2} for u, v in G.edges})
    H = ms.observe(in_library(G, library), "covar-dyad", 0, intercept=450, gap=-100)
    edges = contents(H)[2]
    assert len(edges) == 190
    assert all((d["gap"], d["observed"]) == (v - u, v - u <= 4) for u, v, d in edges)


@pytest.mark.parametrize(
    ("design", "parameters", "message"),
    [
        ("census", {}, "Unknown design"),
        ("dyad", {}, "takes rho, but was given nothing"),
        ("double-standard", {"rho": 0.5}, "takes rho0, rho1, but was given rho"),
        ("node", {"rho": 50}, "rho is 50. Give one number from 0 to 1"),
        ("snowball", {"rho": 0.5, "waves": 0}, "waves is 0"),
        ("degree", {"a": 0, "b": np.nan}, "b is nan"),
        ("block-node", {"rho": [0.5] * 3, "blocks": "club"}, "Give 2 numbers"),
        ("block-dyad", {"rho": [[1, 0], [1, 1]], "blocks": "club"}, "not symmetric"),
        ("covar-node", {"intercept": 0, "age": 1}, "'age'"),
    ],
)
def test_bad_parameters_are_refused(design, parameters, message):
    with pytest.raises(ms.InputError, match=message):
        ms.observe(nx.karate_club_graph(), design, **parameters)


def test_rates_in_pandas_go_by_their_labels():
    pd, G = pytest.importorskip("pandas"), nx.karate_club_graph()
    rho = pd.Series({"Officer": 0, "Mr. Hi": 1})
    by_node = ms.observe(G, "block-node", rho=rho, blocks="club")
    assert (column(by_node, "observed") == (column(G, "club") == "Mr. Hi")).all()

    table = pd.DataFrame([[0, 0], [1, 0]], ["Officer", "Mr. Hi"], ["Officer", "Mr. Hi"])
    by_pair = ms.observe(G.to_directed(), "block-dyad", rho=table, blocks="club")
    seen = np.outer(column(G, "club") == "Mr. Hi", column(G, "club") == "Officer")
    assert (np.isfinite(matrix(by_pair)) == seen)[is_pair(len(G), True)].all()
